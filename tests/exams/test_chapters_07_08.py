"""The keys of chapters 7 and 8, each computed again by another route."""

from functools import cache

import numpy as np
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import minimize_scalar
from support.exam_keys import assert_choice, assert_number, versions

from plcourse import finite_sample as fs


def _best_rate(mean, width):
    """Maximise the likelihood of an exponential on a range. The rate may be negative."""
    t = np.linspace(0, width, 2001)
    return minimize_scalar(lambda rate: rate * mean + np.log(np.trapezoid(np.exp(-rate * t), t))).x


def test_7a_lost_calls():
    for g, _, adjusted, lost, other in versions("7a"):
        rate = _best_rate(g.mean, g.width)
        assert_number(adjusted, rate, slips=[1 / g.mean])
        laws = [stats.expon(scale=1 / r) for r in (rate, 1 / g.mean, rate - 0.005, rate + 0.005)]
        right, usual, *misread = (g.n * law.sf(g.width) / law.cdf(g.width) for law in laws)
        assert_number(lost, right, slips=[usual, g.n * laws[0].sf(g.width)], accepted=misread)
        rate = _best_rate(g.other, g.width)
        assert_choice(other, {"No positive": rate < -0.02, "below": 0.02 < rate < 1 / g.other})


@cache
def _best_estimate(lost, capped):
    """Which estimate is the least biased, on simulated samples with a true rate of 1?"""
    rng, limit = np.random.default_rng(7), 2
    t = stats.truncexpon(limit if lost else 50).rvs((400, 60), random_state=rng)
    t = np.minimum(t, limit) if capped else t
    rates = {
        "usual": 1 / t.mean(axis=1),
        "adjusted": fs.estimate(t, "exponential", xmin=0, no_root="nan").adjusted,
    }
    if capped:
        rates["censored"] = (t < limit).sum(axis=1) / t.sum(axis=1)
    return min(rates, key=lambda name: abs(np.nanmedian(rates[name]) - 1))


def test_7b_when_to_adjust():
    for g, _, beyond, warning, estimate in versions("7b"):
        law = stats.pareto(g.alpha - 1, scale=g.xmin)
        value = g.n * law.sf(g.largest)
        assert_number(beyond, value, slips=[value * g.xmin / g.largest], accepted=[round(value, 2)])
        empty = law.cdf(g.largest) ** g.n
        assert_choice(warning, {"either claims": empty < 0.01, "could still": empty > 0.15})
        assert (
            _best_estimate("no entry" in estimate.ask, "exactly" in estimate.ask) in estimate.answer
        )


def test_7c_gaps():
    for g, _, method, distance, verdict in versions("7c"):
        n, largest = g.sample.size, g.sample[-1]
        rate = _best_rate(g.sample.mean(), largest)
        laws = {
            "usual rate": stats.expon(scale=g.sample.mean()),
            "adjusted rate, without": stats.expon(scale=1 / rate),
            "adjusted rate, with ": stats.truncexpon(rate * largest, scale=1 / rate),
        }
        gaps = {name: law.cdf(g.sample) - np.arange(1, n + 1) / n for name, law in laws.items()}
        assert_choice(
            method, {name: np.allclose(gap, g.curve, atol=1e-4) for name, gap in gaps.items()}
        )
        hump, drop = g.curve.max() > 0.025, g.curve[-1] < -0.04  # what a student can see
        assert_choice(
            method, dict(zip(laws, (hump and drop, drop and not hump, not drop), strict=True))
        )
        stretched = fs.ks_distance(stats.uniform(0, g.u[-1]).cdf(g.u))
        assert_number(
            distance, stretched, slips=[fs.ks_distance(g.u)], accepted=[round(stretched, 2)]
        )
        assert_choice(verdict, {"is ruled out": g.after < 0.07, "not ruled out": g.after > 0.2})


def test_8a_three_tails():
    for g, _, worst, fast, verdict in versions("8a"):
        exact = stats.kstwo.sf(g.distances, g.sizes)
        assert worst.answer == f"Tail {'XYZ'[exact.argmin()]}"
        distance, n = g.distances[0], g.sizes[0]
        p = 1 - fs.ks_percentile(distance, n) / 100
        rounded = 1 / (1 + round(distance * n**0.492 * 1.315, 2) ** 5.68)
        assert_number(fast, p, slips=[1 - p], accepted=[rounded])
        fitted = "was fitted" in verdict.ask
        passes = min(p, exact[0]) > 0.2
        assert_choice(
            verdict,
            {
                "ruled out": max(p, exact[0]) < 0.08,
                "passes": passes and not fitted,
                "far lower": passes and fitted,
            },
        )


@cache
def _true_noise(n):
    u = np.random.default_rng(8).random((300, n))
    return fs.noise(u / u.max(axis=1, keepdims=True))


def test_8b_noise():
    for g, _, small, large, rounded in versions("8b"):
        widths = np.diff([0, *g.u])
        square = np.average((1 / (g.u.size * widths) - 1) ** 2, weights=widths**2)
        assert_number(small, np.sqrt(square), slips=[square], accepted=[round(np.sqrt(square), 2)])
        null = _true_noise(g.n)
        assert round(null.std(), 2) == 0.01
        z = (g.large - null.mean()) / null.std()
        assert_choice(
            large, {"About as": abs(z) < 1, "More unevenly": z > 4, "More evenly": z < -4}
        )
        share = stats.binomtest(g.noisier, 199).proportion_ci()
        assert_choice(rounded, {"noisier than": share.high < 0.1, "to explain": share.low > 0.1})


@cache
def _shares_ruled_out(cdf, n, ks_limit, noise_limit):
    uniform = np.sort(np.random.default_rng(8).random((60, n)))
    u = np.interp(uniform, cdf, np.linspace(0, 1, len(cdf)))
    noise = fs.noise(u / u[:, -1:])
    return np.mean(fs.ks_distance(u) > ks_limit), np.mean(noise > np.sqrt(0.5) + noise_limit)


def test_8c_ripples():
    for g, _, gap, tests in versions("8c"):
        cdf = cumulative_trapezoid(g.density, g.u, initial=0)
        largest = np.abs(cdf - g.u).max()
        assert_number(gap, largest, slips=[2 * largest, 2 * np.pi * largest], within=0.1)
        ks, noise = _shares_ruled_out(tuple(cdf), g.n, g.ks_limit, g.noise_limit)
        assert_choice(
            tests,
            {
                "Only the KS": ks > 0.75 and noise < 0.4,
                "Only the noise": ks < 0.4 and noise > 0.75,
                "Both": min(ks, noise) > 0.75,
                "Neither": max(ks, noise) < 0.4,
            },
        )
