"""Kuiper's and Anderson and Darling's distances, against plain versions and SciPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from support.plain import integer_law, plain_alpha

import plcourse as pl
from plcourse.engine import estimate_rows
from plcourse.numerics.batch import Batch

NEW = ["kuiper", "anderson_darling"]


def body_and_tail(seed, n):
    rng = np.random.default_rng(seed)
    return np.where(rng.random(n) < 0.5, rng.uniform(1, 5, n), 5 + 5 * rng.pareto(1.5, n))


def plain_kuiper(x, xmin, xmax, discrete):
    tail = np.sort(x[(x >= xmin) & (x <= (xmax or np.inf))])
    alpha = plain_alpha(tail, xmin, xmax, discrete=discrete)
    if discrete:
        k, p, _ = integer_law(alpha, xmin, xmax, through=tail[-1])
        gaps = np.append(0, np.cumsum(p) - np.searchsorted(tail, k, "right") / tail.size)
        return gaps.max() - gaps.min()
    law = pl.PowerLaw(alpha, xmin, xmax)
    return sum(
        stats.kstest(tail, law.cdf, alternative=side).statistic for side in ("less", "greater")
    )


@pytest.mark.parametrize("xmax", [None, 40])
@pytest.mark.parametrize("kind", ["continuous", "tied", "integer"])
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32), n=st.sampled_from([30, 90]))
def test_the_kuiper_search_equals_the_plain_scan(kind, xmax, seed, n):
    x, discrete = body_and_tail(seed, n), kind == "integer"
    x = x if kind == "continuous" else np.floor(x) if discrete else x.round(1)
    inside = x[x <= (xmax or np.inf)]
    starts = [low for low in np.unique(inside)[:-1] if np.sum(inside >= low) >= 10]
    plain = {low: plain_kuiper(x, low, xmax, discrete) for low in starts}
    fit = pl.fit_power_law(x, xmax=xmax, discrete=discrete, distance="kuiper")
    assert_allclose([fit.distance, plain[fit.xmin]], min(plain.values()), atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_kuiper_search_stays_exact_while_it_skips_nearly_all(seed):
    x = body_and_tail(seed, 5000)
    scan = pl.scan_xmin(x, distance="kuiper", max_candidates=None)
    assert pl.fit_power_law(x, distance="kuiper").xmin == scan.xmin[scan.distance.argmin()]
    assert scan.n_evaluated < 100


@pytest.mark.parametrize("model", ["power_law", "lognormal"])
@pytest.mark.parametrize("decimals", [12, 1])
def test_anderson_darling_is_the_textbook_statistic_over_n(model, decimals):
    x = np.sort(np.append(2 + np.random.default_rng(0).lognormal(0, 1, 200), 900)).round(decimals)
    fit = pl.fit_model(x, model, xmin=1.9, distance="anderson_darling")
    weights = 2 * np.arange(1, x.size + 1) - 1
    textbook = -x.size - np.mean(weights * np.log(fit.model.cdf(x) * fit.model.sf(x)[::-1]))
    assert fit.distance * x.size == pytest.approx(textbook, rel=1e-8)


def test_anderson_darling_for_integers_is_the_sum_over_cells():
    counts = np.array([50, 31, 9, 12, 3, 4, 1, 2])
    sample = pl.Sample(np.arange(1, 9), counts)
    fit = pl.fit_power_law(sample, xmin=1, xmax=8, distance="anderson_darling")
    _, p, _ = integer_law(fit.alpha, 1, 8)
    model, data = np.cumsum(p)[:-1], np.cumsum(counts)[:-1] / counts.sum()
    assert fit.distance == pytest.approx(np.sum((data - model) ** 2 * p[:-1] / model / (1 - model)))


def test_the_anderson_darling_search_thins_and_says_so():
    x = body_and_tail(1, 400)
    thinned = pl.fit_power_law(x, distance="anderson_darling")
    full = pl.fit_power_law(x, distance="anderson_darling", max_candidates=None)
    each = [pl.fit_power_law(x, xmin=low, distance="anderson_darling") for low in np.sort(x)[:-9]]
    assert full.xmin == min(each, key=lambda fit: fit.distance).xmin
    assert 0 < full.distance <= thinned.distance < np.inf
    assert "At most 50 candidates" in str(thinned)
    assert "candidates" not in str(full)


@pytest.mark.parametrize("distance", NEW)
@pytest.mark.parametrize("options", [{}, {"xmin": "bic"}, {"xmin": 5, "xmax": 60}], ids=str)
def test_ks_distance_stays_ks_and_rows_are_fitted_as_if_alone(distance, options):
    samples = [np.floor(body_and_tail(seed, 300)) for seed in range(3)]
    fits = [pl.fit_power_law(x, distance=distance, **options) for x in samples]
    plain = pl.fit_power_law(samples[0], xmin=fits[0].xmin, xmax=fits[0].xmax)
    assert fits[0].ks_distance == pytest.approx(plain.ks_distance)
    assert (plain.distance, plain.distance_name) == (plain.ks_distance, "ks")
    together = Batch.from_table(np.sort(samples), np.ones((3, 300), dtype=int))
    assert_allclose(estimate_rows(fits[0].procedure, together).distance, [f.distance for f in fits])


@pytest.mark.parametrize("distance", NEW)
@pytest.mark.parametrize("discrete", [False, True])
def test_the_test_keeps_its_level_and_rejects_a_wrong_law(distance, discrete):
    rng = np.random.default_rng(0)

    def ruled_out(law):
        fit = pl.fit_power_law(law.rvs(150, rng=rng), xmin=2, distance=distance)
        return pl.goodness_of_fit(fit, n_resamples=39, rng=rng).ruled_out

    false_alarms = sum(ruled_out(pl.PowerLaw(2.5, 2, discrete=discrete)) for _ in range(200))
    assert stats.binomtest(false_alarms, 200, 0.1).pvalue > 1e-3
    assert all(ruled_out(pl.models.Exponential(0.1, 2, discrete=discrete)) for _ in range(5))


def test_results_and_figures_name_the_distance():
    x = body_and_tail(0, 200)
    test = pl.goodness_of_fit(pl.fit_power_law(x, distance="kuiper"), n_resamples=20, rng=1)
    assert "chosen by Kuiper distance" in str(test.fit)
    assert "KS" not in str(test)
    assert pl.plots.null_distribution(test).get_xlabel() == "Kuiper distance V"
    curve = pl.plots.xmin_curve(pl.scan_xmin(x, distance="kuiper"), "distance")
    assert (curve.get_ylabel(), curve.lines[1].get_xdata()) == ("Kuiper distance", test.fit.xmin)
    with pytest.raises(ValueError, match="distance='ad' is unknown; choose 'ks', 'kuiper'"):
        pl.fit_power_law(x, distance="ad")
