"""The fast search, the scan and BIC against plain versions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support.grids import power_law_grid
from support.plain import plain_bic, plain_fit, plain_scan

import plcourse as pl

TOLERANCE = 1e-6  # the accuracy of the plain sums over integers

SHAPES = {
    "power law": lambda rng, n: 1 + rng.pareto(1.5, n),
    "lognormal": lambda rng, n: 1 + rng.lognormal(1, 1, n),
    "uniform": lambda rng, n: rng.uniform(1, 30, n),
    "body and tail": lambda rng, n: np.where(
        rng.random(n) < 0.5, rng.uniform(1, 5, n), 5 + 5 * rng.pareto(1.5, n)
    ),
    "even logarithms": lambda rng, n: np.geomspace(1, 200, n),
}


def assert_is_the_best_of(scan, fit):
    """Candidates whose distances agree to within rounding are equally right."""
    (plain,) = (candidate for candidate in scan if candidate.xmin == fit.xmin)
    assert plain.distance <= min(candidate.distance for candidate in scan) + TOLERANCE
    assert fit.ks_distance == pytest.approx(plain.distance, abs=TOLERANCE)
    assert fit.alpha == pytest.approx(plain.alpha, rel=TOLERANCE, abs=TOLERANCE)
    assert fit.n_tail == plain.n_tail


@pytest.mark.parametrize("bounded", [False, True], ids=["unbounded", "bounded"])
@pytest.mark.parametrize("kind", ["continuous", "tied", "integer", "counted", "counted integer"])
@settings(max_examples=35)
@given(
    shape=st.sampled_from(list(SHAPES)),
    seed=st.integers(0, 2**32),
    n=st.sampled_from([40, 80, 15, 3]),
    ks=st.sampled_from(["paper", "two-sided"]),
    limits=st.sampled_from([None, (1, 4), (2, 1000), (1.5, 9.5)]),
    min_tail=st.sampled_from([10, 2, 25]),
    xmax=st.sampled_from([25, 8, 300]),
)
def test_the_search_equals_the_plain_scan(
    kind, bounded, shape, seed, n, ks, limits, min_tail, xmax
):
    rng, discrete = np.random.default_rng(seed), "integer" in kind
    values = SHAPES[shape](rng, n)
    if discrete or kind == "tied":
        values = np.floor(values) if discrete else np.round(values, 1)
    counts = rng.geometric(0.2, n) if "counted" in kind else np.ones(n, dtype=int)
    sample = pl.Sample(values, counts, discrete=discrete)
    options = {"xmax": xmax if bounded else None, "ks": ks, "min_tail": min_tail}

    scan = plain_scan(np.repeat(values, counts), limits=limits, discrete=discrete, **options)
    if scan:
        assert_is_the_best_of(scan, pl.fit_power_law(sample, xmin=limits, **options))
    else:
        with pytest.raises(ValueError, match=r"two distinct values|min_tail"):
            pl.fit_power_law(sample, xmin=limits, **options)


@pytest.mark.parametrize("ks", ["paper", "two-sided"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_search_stays_exact_when_it_skips_many_candidates(shape, ks):
    x = SHAPES[shape](np.random.default_rng(0), 1500)
    assert_is_the_best_of(plain_scan(x, ks=ks), pl.fit_power_law(x, ks=ks))


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("xmax", [None, 2000])
@pytest.mark.parametrize("jitter", [0, 1e-3, 1e-2])
def test_the_search_stays_exact_when_all_candidates_are_about_as_good(jitter, xmax, discrete):
    x = np.geomspace(20, 1900, 400) * np.random.default_rng(0).lognormal(0, jitter, 400)
    x = np.round(x) if discrete else x
    scan = plain_scan(x, xmax=xmax, discrete=discrete)
    assert_is_the_best_of(scan, pl.fit_power_law(x, xmax=xmax))


def test_in_a_large_sample_no_near_or_far_candidate_beats_the_winner():
    x = np.sort(SHAPES["body and tail"](np.random.default_rng(0), 60_000))
    fit = pl.fit_power_law(x)
    winner = np.searchsorted(x, fit.xmin)
    rivals = {*range(winner - 100, winner + 100), *range(0, x.size - 10, 300)}
    assert_is_the_best_of([plain_fit(x, x[rival]) for rival in rivals], fit)


def test_the_search_evaluates_under_one_candidate_in_a_thousand():
    scan = pl.scan_xmin(SHAPES["body and tail"](np.random.default_rng(0), 10**5), max_candidates=4)
    assert scan.n_candidates == 10**5 - 9
    assert scan.n_evaluated < 100


def test_the_default_tail_keeps_ten_points():
    x = power_law_grid(30, 2.5)
    assert pl.fit_power_law(x, xmin=(x[20], None)).n_tail == 10
    with pytest.raises(ValueError, match="leaves 10 points"):
        pl.fit_power_law(x, xmin=(x[21], None))


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("xmax", [None, 40])
def test_the_scan_gives_the_plain_curves(discrete, xmax):
    x = np.floor(SHAPES["body and tail"](np.random.default_rng(0), 300))
    scan = pl.scan_xmin(x, discrete=discrete, xmax=xmax, max_candidates=None)
    curves = np.transpose([scan.xmin, scan.alpha, scan.n_tail, scan.ks_distance])
    assert_allclose(curves, plain_scan(x, discrete=discrete, xmax=xmax), atol=TOLERANCE)
    fit = pl.fit_power_law(x, xmin=scan.xmin[3], xmax=xmax, discrete=discrete)
    assert scan.stderr[3] == pytest.approx(fit.stderr)
    assert (scan.bic is not None) == discrete


@pytest.mark.parametrize("shape", SHAPES)
def test_bic_equals_its_definition(shape):
    x = np.floor(SHAPES[shape](np.random.default_rng(0), 200))
    scan = plain_scan(x, discrete=True)
    bic = [plain_bic(x, candidate) for candidate in scan]
    assert_allclose(pl.scan_xmin(x).bic, bic, rtol=TOLERANCE)
    assert_is_the_best_of([scan[np.argmax(bic)]], pl.fit_power_law(x, xmin="bic"))


def test_a_thinned_scan_keeps_both_winners():
    scan = pl.scan_xmin(pl.datasets.load("words"), max_candidates=4)
    assert scan.xmin.size <= 6 < scan.n_candidates
    assert (scan.xmin[scan.ks_distance.argmin()], scan.xmin[scan.bic.argmax()]) == (7, 3)


def test_a_distant_body_costs_the_tail_no_precision():
    tail = 1e15 + np.arange(30) ** 2
    alone = pl.fit_power_law(tail, discrete=False)
    with_body = pl.fit_power_law(np.r_[1, tail], xmin=(2, None), discrete=False)
    assert (with_body.xmin, with_body.alpha) == (alone.xmin, pytest.approx(alone.alpha, rel=1e-12))


def test_perfect_fits_tie_and_the_longest_tail_wins_at_once():
    scan = pl.scan_xmin(np.arange(1, 5001), xmax=5000, max_candidates=4)
    fit = pl.fit_power_law(np.arange(1, 5001), xmax=5000)
    assert (fit.xmin, fit.alpha) == (1, pytest.approx(0, abs=1e-8))
    assert scan.n_evaluated < 10


@pytest.mark.parametrize("distance", ["ks", "kuiper"])
@pytest.mark.parametrize("options", [{}, {"ks": "two-sided", "xmax": 1e4}])
def test_skipping_runs_of_points_changes_no_distance(monkeypatch, distance, options):
    rng = np.random.default_rng(1)
    samples = [
        rng.pareto(1.5, 6000),
        rng.lognormal(0, 2, 6000).round(2),
        np.ceil(rng.pareto(0.3, 9000)),
    ]
    for x in samples:
        whole = pl.scan_xmin(x, distance=distance, **options)
        with monkeypatch.context() as patch:
            patch.setattr("plcourse.engine.candidates._VERY_LONG_TAIL", 50)
            patch.setattr("plcourse.engine.distances._RUN_LENGTHS", (16, 4))
            patch.setattr("plcourse.engine.distances._SUSPECT_SHARE", 0.1)
            skipping = pl.scan_xmin(x, distance=distance, **options)
        assert np.array_equal(skipping.distance, whole.distance)
