"""The keys of chapter 19, computed again from what the student sees."""

from functools import cache

import numpy as np
from scipy import stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def test_19a_against_towns_that_lie_on_the_reported_line():
    for given, _, exponent, error, verdict in versions("19a"):
        ranks, slope = np.arange(given.n) + 0.5, given.slope
        towns = ranks ** (slope if given.vertical == r"$\ln x$" else 1 / slope)
        fit = pl.fit_ranks(towns)
        ccdf = stats.linregress(np.log(towns), np.log(ranks / given.n))
        assert_number(exponent, 1 - ccdf.slope, slips=[1 + fit.z, -ccdf.slope])
        assert_number(error, fit.stderr, slips=[given.stated, fit.z / np.sqrt(given.n)])
        score = (fit.z - 1) / fit.stderr
        assert_choice(
            verdict,
            {"heavier": score > 2.5, "lighter": score < -2.5, "not ruled": abs(score) < 1.5},
        )
        assert abs(slope + 1) > 3 * given.stated, "the spreadsheet's error should mislead"


def test_19b_the_slope_and_the_bend():
    for given, _, exponent, forecast, _ in versions("19b"):
        x, y = given.x, given.y
        fit = pl.fit_curve(x, y)
        assert_number(exponent, fit.b, slips=[1 / fit.b, fit.b + 1])
        left, middle, right = np.log(y / (fit.c * x**fit.b)).reshape(5, -1).mean(axis=1)[::2]
        ends = np.array([left, right]) - middle
        assert_choice(
            forecast,
            {
                "too much": np.all(ends < -0.4) and fit.bend_pvalue < 1e-6,
                "too little": np.all(ends > 0.4) and fit.bend_pvalue < 1e-6,
                "no bend": np.all(np.abs(ends) < 0.25) and fit.bend_pvalue > 0.1,
            },
        )


@cache
def simulated_bias(description):
    rng = np.random.default_rng(19)
    mass = rng.lognormal(0, 1.5, 50_000)
    seeds, error = mass**0.8, rng.lognormal(0, 0.7, len(mass))
    if "Each mass was measured" in description:
        mass = mass * error
    elif "Each number of seeds was measured" in description:
        seeds = seeds * error
    elif "were dropped" in description:
        counts = rng.poisson(seeds)
        mass, seeds = mass[counts > 0], counts[counts > 0]
    elif "overlooked" in description:
        seeds = np.where(mass < 1, seeds / 2, seeds)
    else:
        assert "follow a lognormal" in description
    return stats.linregress(np.log(mass), np.log(seeds)).slope - 0.8


def test_19b_each_flaw_by_simulation():
    for *_, effect in versions("19b"):
        bias = simulated_bias(effect.ask)
        assert_choice(effect, {"low": bias < -0.1, "high": bias > 0.1, "no bias": abs(bias) < 0.01})


def test_19c_new_pages():
    for given, _, new, *_ in versions("19c"):
        n, pages, once, more = given.n, given.pages, given.once, given.more
        # Run the curve backwards: how many pages are lost with `more` random requests? The other
        # pages' counts are not given, so they share the other requests equally.
        others = (n - once) // (pages - once)
        lost = np.array([once, pages - once]) @ stats.hypergeom.pmf(
            [1, others], n, [1, others], more
        )
        assert_number(new, lost, slips=[more * pages / n, more * once / pages])


def test_19c_the_kind_of_plot_and_the_spectrum():
    for given, _, _, kind, verdict in versions("19c"):
        assert_choice(
            kind,
            {
                "distribution": "place in the list" in kind.ask or "of each size" in kind.ask,
                "growth": "so far" in kind.ask,
                "pairs": "each of 300" in kind.ask,
                "spectrum": "frequency" in kind.ask,
            },
        )
        score = given.beta / given.error
        exponential = np.log(given.minutes) / stats.expon.median()
        heavy, light = given.largest > 10 * exponential, given.largest < exponential
        assert_choice(
            verdict,
            {
                "slow waves, and its values have a heavy": score > 5 and heavy,
                "slow waves, and its values have a light": score > 5 and light,
                "white noise, and its values have a heavy": score < 1.5 and heavy,
                "white noise, and its values have a light": score < 1.5 and light,
            },
        )
