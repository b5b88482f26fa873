"""The keys of chapter 17, computed again from what the student sees."""

import numpy as np
from scipy import integrate, stats
from support.exam_keys import assert_choice, assert_number, versions


def test_17a_the_test_of_two_exponents_and_the_covariate():
    for given, _, ratio, verdict, by_age in versions("17a"):
        xi_x, xi_y = (
            {k: 1 / (alpha - 1) for k, alpha in zip(given.k, alphas, strict=True)}
            for alphas in given.alphas
        )
        k_x, k_y = (round(n * given.percent / 100) for n in given.sizes)
        value = xi_x[k_x] / xi_y[k_y]
        assert_number(ratio, value, slips=[1 / value, *(xi_x[k] / xi_y[k] for k in given.k)])
        # A ratio of two means of exponential numbers is a scaled beta prime variable.
        null = stats.betaprime(k_x, k_y, scale=k_y / k_x)
        np.testing.assert_allclose(given.limits, null.interval(0.95), atol=0.0051)
        below = null.cdf(value)
        assert_choice(
            verdict,
            {"X has": below > 0.985, "Y has": below < 0.015, "No difference": 0.04 < below < 0.96},
        )

        beta, young, age = given.beta, given.young, given.age
        path = integrate.solve_ivp(lambda _, a, b=beta: b * (a - 1), (10, age), [young], rtol=1e-8)
        assert_number(
            by_age,
            path.y[0, -1],
            slips=[young * np.exp(beta * (age - 10)), young + beta * (age - 10)],
        )


def test_17b_the_pattern_in_the_series():
    for given, _, plan, *_ in versions("17b"):
        x = given.series
        rise = np.median(x[-250:]) / np.median(x[:250])
        gaps = np.diff(np.flatnonzero(x >= np.sort(x)[-40]))
        theta = 2 * np.mean(gaps - 1) ** 2 / np.mean((gaps - 1) * (gaps - 2))
        steady = 0.6 < rise < 1.6
        assert_choice(
            plan,
            {"usual": steady and theta > 0.7, "block b": steady and theta < 0.5, "trend": rise > 4},
        )


def test_17b_floods_that_come_in_clusters():
    for given, _, _, chance, outcome in versions("17b"):
        q, days, memory = 1 / given.once_in, given.days, 1 - 1 / given.cluster
        # After a calm day, an ARMAX series stays low if every shock does.
        level = stats.invweibull.isf(q, 1)
        shock_is_low = stats.invweibull.cdf(level / (1 - memory), 1)
        after_a_calm_day = 100 * (1 - shock_is_low**days)
        from_any_day = 100 * (1 - (1 - q) * shock_is_low ** (days - 1))
        independent = 100 * stats.binom.sf(0, days, q)
        slips = [independent, 100 * days * q]
        assert_number(chance, after_a_calm_day, slips=slips, accepted=[from_any_day])

        n, block = given.record, given.block

        def variance(length, memory=memory):
            """Of the number of large values in so many days, whose correlation is memory**lag."""
            lags = np.arange(1, length)
            return length + 2 * (length - lags) @ memory**lags

        # A block from a circle of n days varies less, by the share of the circle that it covers.
        lengths = [block] * (n // block) + [n % block]
        replicates = {length: variance(length) * (1 - length / n) for length in set(lengths)}
        error = np.sqrt(sum(replicates[length] for length in lengths) / variance(n))
        assert_choice(
            outcome,
            {
                "cut through": error < 0.7 and block < given.cluster,
                "About right": 0.95 < error < 1.05,
                "hardly differ": error < 0.7 and block > n / 2,
            },
        )


def test_17c_the_thresholds_and_b_positive():
    for given, _, verdict, positive in versions("17c"):
        first, second = given.first, given.second
        scores = np.abs(first[:, 0] - second[:, 0]) / np.hypot(first[:, 1], second[:, 1])
        climbs = [year[2, 0] - year[0, 0] > 0.2 for year in (first, second)]
        fades = scores[0] > 10 and np.all(scores[2:] < 1.5)
        assert_choice(
            verdict,
            {
                "really changed": np.all(scores > 3) and not any(climbs),
                "first year's": fades and climbs[0],
                "second year's": fades and climbs[1],
            },
        )
        rises = np.diff(given.magnitudes)
        kept = rises[rises >= 0.2]
        b, from_zero = (1 / stats.expon.fit(kept, floc=d)[1] / np.log(10) for d in (0.2, 0))
        assert_number(positive, b, slips=[from_zero, b * np.log(10)])
