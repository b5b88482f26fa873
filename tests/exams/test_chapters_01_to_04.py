"""The keys of chapters 1 to 4, computed again from what the student sees."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def peak_of(log_likelihood):
    found = optimize.minimize_scalar(lambda alpha: -log_likelihood(alpha), bounds=(1.01, 20))
    return found.x


def alpha_with_slope(picture, slope):
    """Search for the power law whose picture has this slope."""

    def slope_of(alpha):
        curve = {
            "density": lambda x: stats.pareto.pdf(x, alpha - 1),
            "CCDF": lambda x: stats.pareto.sf(x, alpha - 1),
            "rank plot": lambda rank: stats.pareto.isf(rank / 1000, alpha - 1),
        }[picture]
        return np.diff(np.log10(curve(np.array([10, 100]))))[0]

    return optimize.brentq(lambda alpha: slope_of(alpha) - slope, 1.2, 5, xtol=1e-4)


def test_1a_two_slopes():
    for given, _, exponent, comparison in versions("1a"):
        x_label, y_label = given.labels
        picture = "rank plot" if x_label == "rank" else "CCDF" if "least" in y_label else "density"
        slope = np.polyfit(np.log(given.ends), np.log(given.heights), 1)[0]
        alpha = alpha_with_slope(picture, slope)
        assert_number(exponent, alpha, slips=[1 - slope if picture == "density" else -slope])
        change = alpha_with_slope(given.other, given.slope) - alpha
        assert_choice(
            comparison,
            {"same": abs(change) < 0.03, "heavier": change < -0.5, "lighter": change > 0.5},
        )


def test_1b_claims():
    for given, _, count, drawn, averages in versions("1b"):
        alpha, xmin, size = given.alpha, given.xmin, given.size
        above, whole = (
            integrate.quad(np.power, start, np.inf, args=(-alpha,))[0] for start in (size / xmin, 1)
        )
        expected, slip = given.n * above / whole, given.n * (size / xmin) ** -alpha
        assert_number(count, expected, slips=[slip], accepted=[float(f"{expected:.3g}")])
        inverse, of_density = stats.pareto.isf(given.u, [alpha - 1, alpha], scale=xmin)
        assert_number(
            drawn, inverse, slips=[of_density, stats.pareto.ppf(given.u, alpha - 1, scale=xmin)]
        )
        mean, variance = np.isfinite(stats.pareto.stats(alpha - 1))
        assert_choice(
            averages, {"wider": not mean, "below 10": mean > variance, "about 10.": variance}
        )


def test_1c_straight_lines():
    for given, _, method, slope in versions("1c"):
        x, y, alpha = given.x, given.y, given.alpha
        fitted = np.polyfit(np.log(x), np.log(y), 1)[0]
        is_histogram = np.all(y == y.round()) and np.sum(y == 1) >= 3  # shows the flat row
        is_ccdf = np.allclose(y, (x >= x[:, None]).mean(axis=1))
        is_right = abs(1 - fitted - alpha) < 0.1
        assert_choice(
            method,
            {
                "shallow": is_histogram and -fitted < alpha - 0.5,
                "far too small": is_ccdf and is_right,
                "trusted": not is_ccdf and not is_histogram and is_right,
            },
        )
        near = given.at * np.exp([-1e-4, 1e-4])
        heights = stats.lognorm.logpdf(near, given.sigma, scale=np.exp(given.mu))
        derivative = np.diff(heights)[0] / 2e-4
        assert_number(slope, derivative, slips=[derivative + 1])


def test_2a_five_values():
    for given, _, sigma, distance in versions("2a"):
        x = given.x
        shape, _, scale = stats.lognorm.fit(x, floc=0)
        assert_number(sigma, shape, slips=[np.log(x).std(ddof=1), np.log10(x).std()])
        u = stats.lognorm.cdf(x, shape, scale=scale)
        assert given.u == pytest.approx(u, abs=6e-4)
        sides = [stats.kstest(u, "uniform", alternative=side)[0] for side in ("less", "greater")]
        assert_number(distance, max(sides), slips=[min(sides)], within=0.2)


def test_2b_a_simulated_test():
    for given, text, p_value, verdict in versions("2b"):
        null, distance = given.null, given.distance
        p = stats.percentileofscore(-np.append(null, distance), -distance, kind="weak") / 100
        assert_number(p_value, p, slips=[np.mean(null >= distance)])
        assert abs(null - distance).min() > 0.0005
        fair = "fitted to that replicate" in text
        assert_choice(
            verdict,
            {
                "is ruled out": p < 0.09,
                "does not": p > 0.15 and fair,
                "redone": p > 0.15 and not fair,
            },
        )


def test_2c_p_values():
    for given, _, source, wrong in versions("2c"):
        counts, true, false = given.counts, given.true, given.false
        assert counts.sum() == 1000
        assert_choice(
            source,
            {
                "in advance": np.all(abs(counts - 100) < 20),
                "was tested": counts[0] < 10 and counts[-1] > 200,
                "another sample": counts[0] > 2 * counts[-1],
            },
        )
        alarms = stats.binom.mean(true, np.repeat(np.arange(10) < 1, counts).mean())
        found = stats.binom.mean(false, given.power / 100)
        assert_number(wrong, alarms + false - found, slips=[alarms + found])


def test_3a_landslides():
    for given, _, pilot, error, moments in versions("3a"):
        x, xmin, n, total = given.pilot, given.xmin, given.n, given.total
        rate = stats.pareto.fit(x[x >= xmin], floc=0, fscale=xmin)[0]
        assert_number(pilot, 1 + rate, slips=[rate, 1 + rate * x.size / np.sum(x >= xmin)])
        alike = np.exp(total / n * np.linspace(0.5, 1.5, n))  # a tail with the same n and S
        fit = pl.fit_power_law(alike, xmin=1)
        slips = fit.alpha / n**0.5, (fit.alpha - 1) / given.everything**0.5
        assert_number(error, fit.stderr, slips=slips)
        low, high = 1 + stats.gamma.ppf([0.025, 0.975], n) / total  # the exact interval
        assert_choice(
            moments,
            {
                "mean may be": low < 2 < high < 3,
                "is finite. The variance is infinite": 2 < low < high < 3,
                "variance may be": 2 < low < 3 < high,
                "finite too": low > 3,
            },
        )


def test_3b_the_peak():
    for given, _, error, theory in versions("3b"):
        trials, heights, claimed = given.trials, given.heights, given.claimed
        spread = np.sqrt(np.cov(trials, aweights=np.exp(heights), ddof=0))
        best, inside = trials[heights.argmax()], trials[heights > -2]
        sides = abs(inside[[0, -1]] - best) / 2  # a student may read either side of the peak
        slips = [1.96 * spread, 2**0.5 * spread]
        assert_number(error, spread, slips=slips, accepted=sides, within=0.2)
        fall = -np.interp(claimed, trials, heights)
        assert fall < 7  # on the plot
        assert_choice(
            theory,
            {
                "plausible": fall < 1,
                "too low": fall > 3 and claimed < best,
                "too high": fall > 3 and claimed > best,
            },
        )


def test_3c_downloads():
    for given, _, shortcut, safe in versions("3c"):
        n, xmin = given.n, given.xmin
        mean_log = given.total / n + np.log(xmin)
        half, plain = (
            peak_of(lambda a, s=start, m=mean_log: np.log(a - 1) + (a - 1) * np.log(s) - a * m)
            for start in (xmin - 0.5, xmin)
        )
        exact = peak_of(lambda a, s=xmin, m=mean_log: -np.log(special.zeta(a, s)) - a * m)
        assert_number(shortcut, half, slips=[half - 1, *[plain] * (xmin < 100)])
        half, plain = abs(half - exact), abs(plain - exact)
        assert_choice(
            safe,
            {
                "Neither": min(half, plain) > 0.05,
                "The shortcut, but": half < 0.015 and plain > 0.05,
                "Both": max(half, plain) < 0.015,
            },
        )


def test_4a_six_candidates():
    for given, _, exponent, colleague in versions("4a"):
        starts, sizes, _, distances, _ = zip(*given.rows, strict=True)
        fits = [pl.fit_power_law(given.x, xmin=start, discrete=False) for start in starts]
        assert sizes == tuple(fit.n_tail for fit in fits)
        assert distances == pytest.approx([fit.distance for fit in fits], abs=6e-4)
        best, other = min(fits, key=lambda fit: fit.distance), fits[starts.index(given.other)]
        assert_number(exponent, best.alpha, slips=[best.alpha - 1, fits[0].alpha, fits[-1].alpha])
        errors_off = abs(other.alpha - best.alpha) / other.stderr
        assert_choice(
            colleague,
            {
                "does not show": other.xmin < best.xmin and errors_off > 10,
                "is larger": other.stderr > best.stderr and errors_off < 2,
            },
        )


def test_4b_bands():
    for given, _, law, local in versions("4b"):
        bands = pl.local_exponent(given.x, edges=given.edges)
        assert given.alphas == pytest.approx(bands.alpha, abs=0.005)
        halves = given.alphas[:4], given.alphas[3:]
        level = [np.ptp(half) < 0.2 for half in halves]
        climbs = [half[-1] > half[0] + 0.3 for half in halves]
        assert_choice(
            law,
            {
                "whole range": all(level),
                "larger values only": climbs[0] and level[1],
                "cutoff": level[0] and climbs[1],
                "lognormal": all(climbs),
            },
        )
        (a, b), x = given.band, np.array(given.values)
        inside, past = x[(a <= x) & (x < b)] / a, np.sum(x >= b)
        alpha = peak_of(
            lambda alpha, inside=inside, past=past, top=b / a: (
                stats.pareto.logpdf(inside, alpha - 1).sum()
                + past * stats.pareto.logsf(top, alpha - 1)
            )
        )
        assert_number(
            local, alpha, slips=[1 + 1 / np.log(inside).mean(), 1 + 3 / np.log(x[x >= a] / a).sum()]
        )


def test_4c_ties():
    for given, _, gap, cause in versions("4c"):
        n, tied, xmin, distance = given.n, given.tied, given.xmin, given.distance
        tail = xmin + np.maximum(0, np.arange(1, n + 1) - tied)
        floor = stats.ecdf(tail).cdf.evaluate(xmin) - stats.pareto.cdf(xmin, 1.5, scale=xmin)
        assert_number(gap, floor, slips=[tied / given.everything])
        chance = 1.1 / n**0.5
        assert_choice(
            cause,
            {
                "Chance:": 2 * floor < distance < 0.8 * chance,
                "Ties:": 2 * chance < floor <= distance < 1.1 * floor,
                "Misfit:": distance > 1.5 * (chance + floor),
            },
        )
