"""Each rule of the verdict, and how often laws that are known get each verdict."""

import re
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from support.grids import levels

import plcourse as pl
from plcourse.analysis.verdict import judge


def quick(data, **options):
    return pl.analyze(data, n_resamples=29, rng=0, **options)


def quantiles(law, n):
    """A sample without noise, so that the rule that applies is not a matter of luck."""
    return law.ppf(levels(n))


def steepening(n):
    """A power law whose largest value lies further out, so that rivals can only copy it."""
    x = quantiles(pl.PowerLaw(2, xmin=1), n)
    x[-1] *= 10
    return x


@pytest.mark.parametrize(
    ("data", "verdict", "reason"),
    [
        (quantiles(pl.PowerLaw(6, xmin=1), 1000), "none", "less than a decade"),
        (quantiles(pl.models.Cutoff(1.5, 0.01, xmin=1), 2000), "with cutoff", "is ruled out"),
        (quantiles(pl.models.Cutoff(2, 0.01, xmin=1), 700), "with cutoff", "is not ruled out"),
        (quantiles(pl.models.Exponential(0.1, xmin=1), 1000), "none", "rules the power law out"),
        (quantiles(pl.models.Lognormal(3, 1, xmin=1), 3000), "none", "rules the power law out"),
        (quantiles(pl.models.Lognormal(-20, 5, xmin=1), 600), "moderate", "from the lognormal"),
        (steepening(499), "moderate", "too short"),
        (steepening(500), "good", "long tail"),
    ],
)
def test_each_rule(data, verdict, reason):
    result = quick(data, xmin=1)
    assert result.verdict == verdict
    assert reason in result.reason


def test_a_power_law_that_passes_the_test_but_loses_to_a_rival_has_no_support():
    fit = pl.fit_power_law(quantiles(pl.models.Exponential(0.1, xmin=1), 300), xmin=1)
    word, reason = judge(SimpleNamespace(fit=fit, ruled_out=False), pl.compare_all(fit))
    assert word == "none"
    assert "loses to the exponential" in reason


def test_the_report_gives_the_scale_of_the_cutoff():
    text = repr(quick(quantiles(pl.models.Cutoff(1.5, 0.01, xmin=1), 2000), xmin=1))
    assert float(re.search(r"1/lam\s=\s(\d+(\.\d+)?)", text)[1]) == pytest.approx(100, rel=0.03)


def test_a_cutoff_that_loses_to_a_rival_gives_no_support():
    result = quick(quantiles(pl.models.Lognormal(2, 1.5, xmin=1), 3000), xmin=1)
    rivals = pl.compare_all(result.comparisons["cutoff"].rival)
    assert result.comparisons["cutoff"].favored == rivals["exponential"].favored == "cutoff"
    assert (rivals["lognormal"].favored, result.verdict) == ("lognormal", "none")


def test_many_points_over_less_than_two_decades_are_not_good():
    x = quantiles(pl.PowerLaw(3.5, xmin=1), 1000)
    x[-1] = 99
    assert "too short" in quick(x, xmin=1).reason
    assert "1.99 decades" in repr(quick(x, xmin=1))
    x[-1] = 101
    assert quick(x, xmin=1).verdict == "good"


def test_exactly_one_decade_is_a_decade():
    # In floating point, log10(50) - log10(5) is just below 1.
    assert "decade" not in quick([5, 10, 50], xmin=5).reason
    assert "decade" in quick([5, 10, 49], xmin=5).reason


def verdicts(draw):
    rng = np.random.default_rng(0)
    return Counter(pl.analyze(draw(rng), n_resamples=19, rng=rng).verdict for _ in range(20))


def test_true_power_laws_are_mostly_supported():
    # Two tests at the 0.1 level lose at most a fifth; 9 of 20 has probability 0.01.
    found = verdicts(lambda rng: rng.zipf(2, 2000))
    assert found["good"] + found["moderate"] >= 12


def test_a_clear_cutoff_is_found():
    def draw(rng):
        x = 1 + rng.pareto(0.5, 2000)
        return x[rng.random(x.size) < np.exp(-x / 1000)]

    assert verdicts(draw)["with cutoff"] >= 17


def test_exponentials_have_no_support_and_lognormals_are_not_good():
    assert verdicts(lambda rng: rng.exponential(1, 500))["none"] >= 19
    assert verdicts(lambda rng: rng.lognormal(0, 2, 500))["good"] == 0


@pytest.mark.parametrize(
    ("change", "options", "expected"),
    [
        (lambda x: x, {}, []),
        (lambda x: x[::40], {}, ["holds only 25 points"]),
        (np.round, {"discrete": False}, ["share one value"]),
        (lambda x: x[x < 30], {}, ["finite_sample.fit (chapter 7)"]),
        (lambda x: np.floor(x[x < 30]), {}, ["bounded.search_range (chapter 10)"]),
        (lambda x: x[x < 30], {"xmax": 30}, []),
        (lambda x: np.minimum(x, 200), {}, ["upper bound", "5 points sit exactly"]),
    ],
)
def test_notes(change, options, expected):
    result = quick(change(quantiles(pl.PowerLaw(2, xmin=1), 1000)), xmin=1, **options)
    notes = [note for note in result.notes if "Monte Carlo" not in note]
    assert bool(notes) == bool(expected)
    for words in expected:
        assert any(words in note for note in notes)
