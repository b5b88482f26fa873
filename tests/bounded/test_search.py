"""The search against a plain double loop, and what can be done with its result."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from support.grids import integer_grid
from support.range_search import plain_grid, plain_search, simulated_p, tabulated_p

import plcourse as pl
from benchmarks.validation.bounded import bent, distorted, is_near, one_range_p
from plcourse.bounded import search_range

search = partial(search_range, rng=1, progress=False)


def ends(result):
    return result.best and (result.best.xmin, result.best.xmax)


def by_range(result):
    return {(c.xmin, c.xmax): c for c in result.candidates if not np.isnan(c.pvalue)}


def small_sample(seed, n=1500):
    return distorted(n, 1.5, 4, 100, np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, {}),
        (1, {"base": 1.6, "significance": 0.5}),
        (2, {"base": 3, "min_decades": 0.3, "min_points": 200}),
        (3, {"include_ends": False}),
        (4, {"min_decades": 2.1}),
    ],
)
def test_the_tabulated_search_equals_the_double_loop(seed, options):
    x = small_sample(seed)
    winner, scores = plain_search(x, tabulated_p, **options)
    whole = search(x, test="tabulated", score_all=True, **options)
    assert ends(whole) == ends(search(x, test="tabulated", **options)) == winner
    assert by_range(whole).keys() == scores.keys()
    for pair, found in by_range(whole).items():
        fit, p = scores[pair]
        measured = found.n_tail, found.alpha, found.ks_distance, found.pvalue
        assert measured == pytest.approx((fit.n_tail, fit.alpha, fit.distance, p), abs=1e-7)
        assert p == pytest.approx(stats.kstwo.sf(fit.distance, fit.n_tail), abs=0.005)
    assert "lenient" in str(whole)


@pytest.mark.parametrize(
    ("x", "expected"),
    [(small_sample(5, n=600), None), (np.r_[np.ones(900), integer_grid(600, 1.5, 36)], (2, 36))],
)
def test_the_simulated_search_equals_the_double_loop(x, expected):
    options = {"base": 3, "min_decades": 1.2}
    plain_p = partial(simulated_p, n_resamples=200, rng=np.random.default_rng(1))
    winner, scores = plain_search(x, plain_p, **options)
    found = by_range(search(x, score_all=True, stop_early=False, **options))
    assert found.keys() == scores.keys()
    for pair, (_, p) in scores.items():
        pooled = (p + 5 * found[pair].pvalue) / 6
        error = np.sqrt(pooled * (1 - pooled) * (1 / 200 + 1 / 1000))
        assert abs(found[pair].pvalue - p) <= 4 * error + 1 / 200
    assert ends(search(x, **options)) == winner == expected


@pytest.mark.parametrize(("seed", "significance"), [(6, 0.1), (7, 0.1), (8, 0.02), (9, 0.5)])
def test_stopping_early_drops_no_range_that_clearly_passes(seed, significance):
    x = small_sample(seed)
    run = partial(search, x, significance=significance, n_resamples=400)
    full = by_range(run(score_all=True, stop_early=False))
    quick = by_range(run(score_all=True))
    assert {c.status for c in full.values()} == {"passed", "failed"}
    assert {"passed", "screened out"} <= {c.status for c in quick.values()}
    for pair, c in quick.items():
        if c.status == "screened out":
            assert (c.n_resamples, full[pair].status) == (0, "failed")
            assert c.pvalue < significance / 100
        elif c.status == "stopped early":
            hits = round(c.pvalue * (1 + c.n_resamples)) - 1
            assert stats.binom.cdf(hits, c.n_resamples, significance) < 0.001
            assert full[pair].pvalue < 1.2 * significance
        else:
            assert c == full[pair]
    assert any(c.status == "stopped early" for c in quick.values()) or significance < 0.1
    winner, _ = plain_search(
        x, lambda fit, high: full[fit.xmin, high].pvalue, significance=significance
    )
    assert ends(run()) == winner


def test_cheap_replicates_stop_only_large_ranges_that_the_full_test_fails():
    rng, outcomes = np.random.default_rng(3), []
    for lam in np.linspace(0, 6e-4, 16):  # from a true power law to a clear bend
        run = partial(search, bent(10**5, rng, lam), min_decades=2.2, n_resamples=400)
        (quick,), (full,) = run().candidates, run(stop_early=False).candidates
        outcomes.append(quick.status)
        assert quick == full or full.pvalue < 0.1
    assert {"passed", "stopped early"} <= set(outcomes)


def test_a_run_that_ends_is_not_called_stopped_for_losing_degenerate_replicates():
    x = np.repeat([1, 40], [59, 1])
    result = search(x, n_resamples=70, significance=0.9, score_all=True)
    (candidate,) = by_range(result).values()
    assert candidate.n_resamples < 70
    assert candidate.status == "failed"


def test_candidates_are_the_whole_grid_widest_first_with_ties_to_more_points():
    x = integer_grid(3000, -0.5, 100).clip(2)
    x = np.append(x, 1)
    found = search(x, base=1.1, test="tabulated").candidates
    assert sorted((c.xmin, c.xmax) for c in found) == plain_grid(1, 100, base=1.1)
    keys = [(c.xmax / c.xmin, np.sum((x >= c.xmin) & (x <= c.xmax))) for c in found]
    assert keys == sorted(keys, reverse=True)
    assert len({ratio for ratio, _ in keys}) < len(set(keys))
    statuses = [c.status for c in found]
    assert set(statuses[statuses.index("passed") + 1 :]) <= {"not tried", "too few points"}


def test_a_seed_fixes_the_p_of_a_range_whatever_the_grid():
    x = pl.PowerLaw(1.5, 1, 100, discrete=True).rvs(500, rng=10)
    run = partial(search, x, score_all=True, n_resamples=100)
    coarse, fine = by_range(run(base=4)), by_range(run(base=2))
    assert coarse.items() <= fine.items()
    assert coarse != by_range(run(base=4, rng=2))


def test_an_almost_empty_range_cannot_win():
    x = np.r_[np.repeat([1, 2, 3], [10, 500, 10]), 20, 60, 200, 900]
    assert search(x).best is None
    assert search(x, min_points=3).best.n_tail <= 4


def test_two_integers_are_no_evidence():
    assert search(np.repeat([1, 2, 3], [10, 500, 10]), min_decades=0).best is None
    assert "only two integers" in search(np.repeat([1, 2], 50), min_decades=0).reason


def test_a_known_range_is_recovered_over_seeds():
    rng = np.random.default_rng(11)
    fits = [
        search(distorted(20_000, 1.5, 9, 1033, rng), n_resamples=200, rng=rng).best
        for _ in range(12)
    ]
    assert sum(is_near(fit, 9, 1033) for fit in fits) >= 9
    assert sum(fit is not None and abs(fit.alpha - 1.5) < 2 * fit.stderr for fit in fits) >= 9


def test_for_one_range_the_simulated_p_is_uniform_and_the_tabulated_one_lenient():
    rng, law = np.random.default_rng(12), pl.PowerLaw(1.5, 1, 100, discrete=True)
    samples = law.rvs((200, 300), rng=rng)
    simulated = [one_range_p(x, law, "simulated", rng) for x in samples]
    assert stats.kstest(simulated, "uniform").pvalue > 0.003
    assert sum(one_range_p(x, law, "tabulated", rng) <= 0.1 for x in samples) <= 2


@pytest.mark.parametrize(
    ("x", "reason"),
    [
        (np.repeat([2, 5, 20], 40), "run from 2 to 20"),
        (np.full(80, 7), "run from 7 to 7"),
        ([1, 3, 9, 500], "min_tail=50"),
        (np.repeat([1, 7, 12], [100, 900, 100]), "ranges tested has p above 0.1"),
    ],
)
def test_when_nothing_passes_the_result_says_why(x, reason):
    result = search(x)
    assert result.best is None
    assert result.pvalue is None
    assert reason in result.reason
    assert "No range passes" in str(result)
    assert "No range passes" in result._repr_html_()


def test_the_winner_can_be_tested_resampled_and_compared():
    x = small_sample(13, n=5000)
    result = search(x)
    best, quick = result.best, {"n_resamples": 1000, "rng": 2, "progress": False}
    given = pl.fit_power_law(x, xmin=best.xmin, xmax=best.xmax)
    assert result.reason is None
    assert "ignores how many were tried" in " ".join(str(result).split())
    test = pl.goodness_of_fit(best, **quick)
    assert test.pvalue == pl.goodness_of_fit(given, **quick).pvalue
    assert test.pvalue == pytest.approx(result.pvalue, abs=6 * test.mc_error)
    assert any("ignores how many" in note for note in test.notes)
    assert pl.bootstrap(best, **quick).stderr("alpha") == pytest.approx(best.stderr, rel=0.1)
    assert pl.compare(best, "exponential").favored == "power_law"
    for rival in ["lognormal", "cutoff"]:
        assert pl.compare(best, rival).pvalue == pl.compare(given, rival).pvalue


@pytest.mark.parametrize(
    "option",
    [{"significance": 10}, {"test": "ks"}, {"min_points": 1}, {"n_resamples": 5}, {"score_all": 2}],
)
def test_bad_arguments_are_named(option):
    with pytest.raises(ValueError, match=f"{next(iter(option))}="):
        search([1, 5, 100], **option)
