"""The keys of chapter 15, computed again from what the student sees."""

import numpy as np
from scipy import stats
from support.exam_keys import assert_choice, assert_number, versions

from plcourse import extremes


def test_15a_hill_and_the_two_trials():
    for given, _, estimate, remedy, method in versions("15a"):
        x, k = given.largest, given.k
        assert np.all(np.diff(x) < 0)
        xi, from_kth = (1 / stats.pareto.fit(x[:k], floc=0, fscale=x[j])[0] for j in (k, k - 1))
        assert_number(estimate, xi, slips=[from_kth, xi / np.log(10)])

        bias, variance = given.mean - given.truth, given.scatter**2
        bias_share = bias**2 / (bias**2 + variance)
        assert_choice(remedy, {"smaller k": bias_share > 0.9, "larger k": bias_share < 0.1})

        chances = {name: stats.binom.cdf(held, 200, 0.9) for name, held, _ in given.methods}
        assert not any(1e-6 < chance < 0.2 for chance in chances.values())
        honest = [(width, name) for name, _, width in given.methods if chances[name] > 0.2]
        assert method.answer == min(honest)[1]


def test_15b_the_package_reads_the_same_from_these_spacings():
    for given, _, estimate, bend, mean in versions("15b"):
        z = given.spacings
        k = len(z)
        x = np.exp(np.cumsum(np.append(0, (z / np.arange(1, k + 1))[::-1])))
        corrected, hill = (extremes.tail_index(x, method=m, k=k) for m in ("corrected", "hill"))
        assert abs(hill.xi - given.hill) < 0.0051
        gap = (hill.xi - corrected.xi) / corrected.xi_stderr
        assert_choice(bend, {"too low": gap > 3, "too high": gap < -3, "little": abs(gap) < 0.7})
        uncorrected = [1 + 1 / hill.xi] if abs(gap) > 3 else []
        assert_number(estimate, 1 + 1 / corrected.xi, slips=[1 / corrected.xi, *uncorrected])
        # The verdict must survive an error of 0.03 in reading the plot.
        for xi in corrected.xi + np.array([-0.03, 0.03]):
            score = (xi - 1) / corrected.xi_stderr
            assert_choice(
                mean, {"is finite": score < -2, "infinite": score > 2, "open": abs(score) < 1.95}
            )


def test_15c_the_forecast_and_its_checks():
    for given, _, chance, kind, limit in versions("15c"):
        n, events = given.n, given.events
        beyond = stats.genpareto.sf(given.size, given.xi, given.u, given.sigma)
        q = given.k / n * beyond
        without_share = 100 * stats.binom.sf(0, events, beyond)
        assert_number(
            chance, 100 * stats.binom.sf(0, events, q), slips=[100 * events * q, without_share]
        )

        score = given.xi / given.error
        assert_choice(
            kind, {"approaches": score > 2.4, "upper end": score < -2.4, "cannot": abs(score) < 1.5}
        )

        assert given.median < given.upper
        median, upper = stats.binom.pmf(0, n, [given.median, given.upper])
        assert_choice(
            limit,
            {
                "Neither": median > 0.6 and upper > 0.08,
                "Only the median": median < 0.4 and upper > 0.08,
                "Only the upper": median > 0.6 and upper < 0.02,
                "Both": median < 0.4 and upper < 0.02,
            },
        )
