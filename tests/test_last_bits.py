"""Rounding error in a probability or a bound changes nothing, and a real error is still refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.last_bits import each_way, moved
from support.models import EVERY_FAMILY

import plcourse as pl
from plcourse import finite_sample as fs
from plcourse.choice import contest
from plcourse.numerics.arrays import thin

MAGNITUDES = (1 + np.random.default_rng(1).exponential(0.5, 600)).round(1)
SIZES, LOW, HIGH = 10**MAGNITUDES, 10**1.3, 10**2.4
INSIDE = np.count_nonzero((MAGNITUDES > 1.25) & (MAGNITUDES < 2.45))
ABOVE = np.count_nonzero(MAGNITUDES > 1.25)
COUNTS = np.random.default_rng(1).zipf(2, 600)
ENDS = np.array([0, 0.3, 1])

TAKE_SHARES = {
    "u": [fs.ks_distance, fs.noise],
    "distance": [lambda d: fs.ks_percentile(d, 100)],
    "noise": [lambda d: fs.noise_percentile(d, 100)],
    "p_ks": [lambda p: fs.combined_pvalue(p, 0.5, 100) ** 2],
    "p_noise": [lambda p: fs.combined_pvalue(0.5, p, 100) ** 2],
    "p": [pl.PowerLaw(2, 1, 9).ppf],
    "q": [pl.PowerLaw(2, 1, 9).isf],
}
each_taker = pytest.mark.parametrize(
    ("name", "function"), [(name, f) for name, functions in TAKE_SHARES.items() for f in functions]
)


@each_way
@each_taker
def test_a_probability_may_overshoot_by_rounding(name, function, ulps):
    assert_allclose(function(moved(ENDS, ulps)), function(ENDS), atol=1e-9)


@each_taker
@pytest.mark.parametrize("wrong", [1.00000001, -1e-08, np.inf])
def test_a_real_error_is_refused_and_shown_in_full(name, function, wrong):
    with pytest.raises(ValueError, match=f"^{name} holds {wrong!r}, "):
        function([0.5, wrong])


@each_way
def test_the_limits_of_the_finite_sample_formulas(ulps):
    assert fs.predicted_bias(moved(0.0, ulps)) == pytest.approx(0, abs=1e-12)
    assert_allclose(fs.ks_quantile(moved([10.0, 90.0], ulps), 100), fs.ks_quantile([10, 90], 100))
    tail = np.array([5.0, 6, 7, 9, 40])
    exact, near = (fs.estimate(x, "power_law", xmin=5) for x in (tail, moved(tail, ulps)))
    assert_allclose(near, exact)
    with pytest.raises(ValueError, match=r"holds 4\.9999999, .* from 5 to"):
        fs.estimate([4.9999999, 6, 40], "power_law", xmin=5)


def test_a_fast_p_is_never_negative():
    assert fs.ks_percentile(np.linspace(0.1, 1, 5000), 10**9).max() <= 100


@each_way
@pytest.mark.parametrize("model", EVERY_FAMILY, ids=repr)
def test_quantiles_undo_the_cdf(model, ulps):
    x = model.ppf([0, 0.2, 0.6, 0.95])
    assert_allclose(model.ppf(moved(model.cdf(x), ulps)), x, rtol=1e-9)
    assert_allclose(model.isf(moved(model.sf(x), ulps)), x, rtol=1e-9)


@each_way
@pytest.mark.parametrize("what", ["the bounds", "the data"])
def test_a_bound_keeps_the_values_that_it_stands_for(what, ulps):
    x, (low, high) = SIZES, moved((LOW, HIGH), ulps)
    if what == "the data":
        x, low, high = moved(SIZES, ulps), LOW, HIGH
    assert pl.fit_power_law(x, xmin=low, xmax=high).n_tail == INSIDE
    assert pl.fit_model(x, "lognormal", xmin=low, xmax=high).n_tail == INSIDE
    assert pl.fit_power_law(x, xmin=(low, low)).n_tail == ABOVE
    assert pl.fit_power_laws([x, x], xmin=low, xmax=high).n_tail.tolist() == [INSIDE] * 2
    assert pl.scan_xmin(x, xmax=high).n_tail[0] == np.count_nonzero(MAGNITUDES < 2.45)
    assert fs.fit(x, xmin=low).n_tail == ABOVE
    near, exact = (
        pl.bayes.log_posterior(values, lam=0, xmin=xmin)(2.0)
        for values, xmin in [(x, low), (SIZES, SIZES[MAGNITUDES > 1.25].min())]
    )
    assert near == pytest.approx(exact)


@each_way
def test_a_bound_finds_its_edge_among_bins(ulps):
    bins = pl.BinnedSample.from_magnitudes(MAGNITUDES, 0.1)
    edge = moved(float(bins.edges[3]), ulps)
    for xmin in (edge, (edge, edge)):
        assert pl.fit_power_law(bins, xmin=xmin).n_tail == ABOVE


def test_a_bound_that_is_really_beyond_a_value_leaves_it_out():
    fit = pl.fit_power_law(SIZES, xmin=LOW * (1 + 1e-12), xmax=HIGH * (1 - 1e-12))
    assert fit.n_tail == np.count_nonzero((MAGNITUDES > 1.35) & (MAGNITUDES < 2.35)) < INSIDE


@each_way
def test_an_event_of_the_size_in_question_counts(ulps):
    x = np.append(SIZES, [1.7] * 200)
    found = pl.extremes.exceedance(x, moved(1.7, ulps), 1, n_resamples=5, rng=1)
    assert found.probability == pytest.approx(1)


@each_way
def test_the_ends_of_integers_stay_where_they_are(ulps):
    low, high = moved((3.0, 1000.0), ulps)
    assert 1000 not in COUNTS
    for model in (
        pl.PowerLaw(2, low, high, discrete=True),
        pl.fit_power_law(COUNTS, xmin=low, xmax=high).model,
        pl.fit_power_law(COUNTS, xmax=high, xmin=(low, low)).model,
    ):
        assert (model.xmin, model.xmax) == (3, 1000)
    assert pl.PowerLaw(2, 3.000001, discrete=True).xmin == 4


@each_way
def test_counts_may_come_from_shares(ulps):
    assert pl.Sample([1, 2], moved([29.0, 7.0], ulps)).counts.tolist() == [29, 7]
    with pytest.raises(ValueError, match=r"counts\[0\] is 28\.9999999,"):
        pl.Sample([1, 2], [28.9999999, 7])


@each_way
def test_a_value_on_the_edge_of_a_drawn_bin_stays_in_its_bin(ulps):
    exact, near = (pl.plots.density(x, bins_per_decade=10) for x in (SIZES, moved(SIZES, ulps)))
    widths = np.diff(10 ** np.arange(1, MAGNITUDES.max() + 0.05, 0.1))
    lowest = np.mean(MAGNITUDES == 1) / widths[0]
    assert near.lines[0].get_ydata()[0] == pytest.approx(lowest)
    assert_allclose(near.lines[0].get_xydata(), exact.lines[0].get_xydata())


@each_way
def test_thinning_finds_the_values_that_its_marks_fall_on(ulps):
    values = 10 ** np.linspace(0, 4, 41)
    near = np.r_[values[0], moved(values[1:-1], ulps), values[-1]]
    assert set(thin(near, 10)) >= {0, 10, 20, 30, 40}
    assert_array_equal(thin(near, 10), thin(values, 10))


@each_way
def test_the_starts_of_the_contest_leave_their_exact_shares(ulps, monkeypatch):
    monkeypatch.setattr(
        contest, "_FIRST_SHARES", moved(list(map(float, contest._FIRST_SHARES)), ulps)
    )
    sizes = contest.Contest(pl.fit_power_law(pl.PowerLaw(2).rvs(5000, rng=1))).sizes
    assert set(sizes) >= {5000, 4250, 3500, 2500, 1750, 1250, 750, 500, 200, 80}
