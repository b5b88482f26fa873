"""The keys of chapters 9 and 10, each computed again by another route."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy import stats
from scipy.optimize import brentq, minimize_scalar
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl
from plcourse import bounded


def test_9a_bisection():
    for g, _, score, bracket, error in versions("9a"):
        data = np.repeat([1, 2, 3], g.counts)
        n, h = data.size, 1e-4
        low, high = (
            g.counts @ stats.zipfian(g.middle + step, 3).logpmf([1, 2, 3]) for step in (-h, h)
        )
        slope = (high - low) / (2 * h)
        assert_number(score, slope, slips=[-slope, slope / n, slope / np.log(10)])
        fit = pl.fit_power_law(data, xmin=1, xmax=3, discrete=True)
        start = int(np.floor(fit.alpha))
        assert bracket.answer == f"From {start} to {start + 1}"
        slips = [2 / 2**g.halvings, np.sqrt(g.variance / n), 1 / (n * g.variance)]
        assert_number(error, fit.stderr, slips=slips, within=0.15)


@cache
def _limit_of_the_estimate(end, is_bounded):
    """The exponent of highest expected log-likelihood, for a true 1.5 on the integers to `end`."""
    k = np.arange(1, end + 1)
    truth = stats.zipfian(1.5, end).pmf(k)

    def loss(alpha):
        return -truth @ pl.PowerLaw(alpha, 1, end if is_bounded else None, discrete=True).logpdf(k)

    return minimize_scalar(loss, bounds=(1.1, 3)).x


def test_9b_avalanches():
    for g, _, regime, factor, laboratories in versions("9b"):
        middle = np.sum((g.sizes > 200) & (g.sizes <= 1000))
        huge = np.sum(g.sizes > 0.15 * g.units)
        assert_choice(
            regime,
            {
                "fewer": g.sizes.max() < 250,
                "close to": middle > 200 > 2 * huge,
                "more": huge > 2000 and middle < 50,
            },
        )
        units = brentq(lambda n, f: np.cbrt(n**2) - f * np.cbrt(1000**2), 1, 1e9, args=g.factor)
        assert_number(factor, units / 1000, slips=[g.factor, g.factor ** (2 / 3)])
        a, b = (_limit_of_the_estimate(end, "a bounded" in laboratories.ask) for end in g.ends)
        assert_choice(
            laboratories, {"of X": a > b + 0.05, "of Y": b > a + 0.05, "equal": abs(a - b) < 1e-3}
        )


def test_9c_two_ranges():
    rising = pl.PowerLaw(-1, 1, 100, discrete=True).rvs(500, rng=9)
    for g, _, ratio, verdict, claim in versions("9c"):
        contrast = np.array([-1, 1])
        difference = contrast @ g.alphas
        z = difference / np.sqrt(contrast @ np.diag(g.errors) ** 2 @ contrast)
        assert_number(
            ratio,
            z,
            slips=[difference / sum(g.errors), difference / g.errors[0]],
            accepted=[round(z, 2)],
        )
        failures, p = sum(value <= 0.1 for value in g.p), 2 * stats.norm.sf(abs(z))
        assert_choice(
            verdict,
            {
                "clearly differ": not failures and p < 0.01,
                "be equal": not failures and p > 0.15,
                "one range": failures == 1,
            },
        )
        xmax = 100 if "a bounded" in claim.ask else None
        can_be_lower = pl.fit_power_law(rising, xmin=1, xmax=xmax).alpha < 1
        below = stats.norm(*g.claim).cdf(1)
        assert_choice(
            claim,
            {
                "any data": not can_be_lower,
                "is many": can_be_lower and below < 0.001,
                "too few": can_be_lower and below > 0.15,
            },
        )


@cache
def _changes_of_width(ask):
    """The signs of the change in the winner's width, when the setting changes on random maps."""
    rng = np.random.default_rng(10)
    widths, p = np.linspace(1.2, 3, 10), rng.random((500, 10))
    if "table" in ask:  # the tabulated and the simulated p of fitted samples
        t = rng.exponential(size=(5000, 50))
        tests = stats.ks_1samp(
            t / t.mean(axis=1, keepdims=True), stats.expon.cdf, axis=1, method="asymp"
        )
        p = stats.rankdata(-tests.statistic).reshape(500, 10) / 5000
        passes = tests.pvalue.reshape(500, 10) > 0.1
    elif "level" in ask:
        passes = p > float(ask.partition("from 0.1 to ")[2].partition(". ")[0])
    else:
        passes = (p > 0.1) & (widths >= 1.5)
    before, after = (np.max(widths * mask, axis=1) for mask in (p > 0.1, passes))
    return set(np.sign(after - before)[before > 1.5])


def test_10a_a_map():
    for g, _, width, trust, change in versions("10a"):
        passing = [Fraction(int(high), int(low)) for low, high in g.ranges[g.passes]]
        assert passing.count(max(passing)) == 1
        low, high = g.ranges[g.passes][passing.index(max(passing))]
        slips = [np.log(high / low), np.log10(np.ptp(g.ranges[g.passes], axis=1).max())]
        assert_number(width, np.log10(high) - np.log10(low), slips=slips)
        inside = g.passes[(g.ranges[:, 0] >= low) & (g.ranges[:, 1] <= high)]
        assert_choice(
            trust, {"mostly pass": inside.mean() >= 0.8, "mostly fail": inside.mean() <= 0.2}
        )
        assert width.answer > 1.6
        signs = _changes_of_width(change.ask)
        assert_choice(
            change,
            {
                "not narrower": signs == {0, 1},
                "not wider": signs == {0, -1},
                "neither": signs == {0},
            },
        )


def test_10b_choosing_a_range():
    for g, _, winner, end, drift in versions("10b"):
        ranked = sorted(g.rows, key=lambda row: Fraction(row[0], row[1]))
        best = next(row for row in ranked if row[4] > 0.1)
        assert winner.answer == f"{best[0]} to {best[1]:,}"
        assert best[2] >= 50
        assert best != next(row for row in ranked if row[3] > 0.1)
        assert best != max(g.rows, key=lambda row: row[4])
        grid = bounded.grid([1, 10**6], min_decades=g.decades, discrete=True)
        first = grid[grid[:, 0] == g.start, 1].min()
        assert_number(end, first, slips=[g.start * 10**g.decades, first - g.start])
        weights = np.array(g.errors) ** -2.0
        p = stats.chi2(2).sf(weights @ (g.alphas - np.average(g.alphas, weights=weights)) ** 2)
        assert_choice(drift, {"stable": p > 0.2, "drifts": p < 1e-4})


def test_10c_controls():
    for g, _, share, p_value, verdict in versions("10c"):
        ratio = g.ends[0] / g.ends[1]
        assert_number(share, np.log10(ratio), slips=[np.log(ratio), np.log10(g.ends[0] / g.xmin)])
        wider = [
            sum(g.xmin * 10**w >= end for w in row)
            for end, row in zip(g.ends, g.widths, strict=True)
        ]
        assert max(wider) < 10  # so no control that the table leaves out can count
        whole, without = (np.mean([True] * (k + 1) + [False] * (39 - k)) for k in wider)
        assert_number(
            p_value, whole, slips=[wider[0] / 39, (wider[0] + 1) / 39, (wider[0] + 1) / 11]
        )
        assert_choice(
            verdict,
            {
                "even without": max(whole, without) < 0.08,
                "only from": whole < 0.08 and without > 0.15,
                "often gives": min(whole, without) > 0.15,
            },
        )
