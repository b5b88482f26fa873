"""The default forecast, against a plain grid, known laws, and real data."""

import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats
from support.grids import levels

import plcourse as pl
from plcourse.extremes import exceedance, return_level

X = np.random.default_rng(1).pareto(2, 1500)
ONE_FAMILY = {"model": "generalized_pareto", "n_resamples": 20, "rng": 1, "progress": False}


def slow_draws(x, k, size, rng):
    top = np.sort(x)[-k - 1 :]
    grid = np.meshgrid(np.linspace(-0.29, 3, 150), np.geomspace(0.1, 20, 150))
    xi, sigma = (axis.ravel() for axis in grid)
    height = stats.genpareto.logpdf(top[1:, None] - top[0], xi, scale=sigma).sum(axis=0)
    height += stats.lognorm.logpdf(xi + 0.3, 0.6, scale=np.exp(-0.2))
    weights = np.exp(height - height.max())
    at = rng.choice(xi.size, 50_000, p=weights / weights.sum())
    share = rng.beta(k, x.size - k + 1, at.size)
    return share * stats.genpareto.sf(size - top[0], xi[at], scale=sigma[at])


def test_far_out_it_is_the_pooled_posterior_of_a_plain_grid():
    rng, size = np.random.default_rng(2), 5 * X.max()
    found = exceedance(X, size, 1)
    assert found.thresholds == (19, 39, 77, 194)
    draws = [slow_draws(X, k, size, rng) for k in found.thresholds]
    assert (*found.interval(0.5), found.probability) == pytest.approx(
        np.quantile(draws, [0.25, 0.75, 0.5]), rel=0.08
    )


@pytest.mark.parametrize(
    "law", [stats.lomax(1.5), stats.lognorm(2), stats.expon(), stats.uniform(), stats.geom(0.02)]
)
def test_intervals_hold_a_known_share_and_are_of_some_use(law):
    rng, size = np.random.default_rng(3), law.isf(1 / 3000)
    truth = law.sf(size - isinstance(law.dist, stats.rv_discrete))
    found = [exceedance(law.rvs(1000, random_state=rng), size, 1) for _ in range(30)]
    low, high = np.transpose([one.interval(0.9) for one in found]) / truth
    assert np.sum((low < 1) & (high > 1)) >= 23 and np.median(high) < 10


def test_it_holds_on_real_fires_where_one_family_fails():
    fires, rng = np.asarray(pl.datasets.load("fires")), np.random.default_rng(4)
    truth, samples = np.mean(fires >= 1e5), rng.choice(fires, (8, 5000))
    ours, rigid = (
        np.array([exceedance(x, 1e5, 1, **options).interval(0.9) for x in samples]) / truth
        for options in ({}, ONE_FAMILY | {"model": "power_law"})
    )
    assert np.sum((ours[:, 0] < 1) & (ours[:, 1] > 1)) >= 7 > 2 * np.sum(rigid[:, 0] < 1)


@pytest.mark.parametrize("rank", [10, 45, 1500])
def test_inside_the_data_it_is_their_own_share(rank):
    found = exceedance(X, np.sort(X)[-rank], 1)
    assert found.probability == pytest.approx(rank / X.size)
    exact = stats.binomtest(rank, X.size).proportion_ci(0.9)
    assert found.interval(0.9) == pytest.approx(exact, rel=0.01)


AWKWARD = {
    "continuous": X,
    "integers": np.random.default_rng(5).zipf(2.5, 3000),
    "steep integers": np.random.default_rng(5).zipf(4.5, 3000),
    "rounded to tens": 10 * np.ceil(X),
    "a heap at the top": np.minimum(X, 4),
    "an outlier": np.append(X, 1e15),
    "tiny units": X * 1e-280,
    "fifty values": X[:50],
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_a_larger_size_is_never_more_likely_and_the_levels_agree(kind):
    x = AWKWARD[kind]
    sizes = np.max(x) * np.array([0.1, 0.3, 0.6, 1, 1.01, 2, 50])
    found = [exceedance(x, size, 1) for size in sizes]
    chances = np.array([(one.probability, *one.interval()) for one in found])
    assert np.all(np.diff(chances[:, 0]) <= 1e-12) and np.all(chances[:, 0] <= chances[:, 2])
    periods = len(x) * np.array([0.02, 0.1, 0.5, 1, 30, 1000])
    rare = return_level(x, periods)
    low, high = rare.interval()
    assert np.all(np.diff(rare.size) >= 0) and np.all((low <= rare.size) & (rare.size <= high))
    assert "nan" not in f"{found[-1]}{rare}"


@pytest.mark.parametrize("kind", ["continuous", "integers"])
def test_the_return_level_is_the_inverse(kind):
    size = return_level(AWKWARD[kind], 10**5).size
    assert exceedance(AWKWARD[kind], size, 1).probability == pytest.approx(1e-5, rel=0.05)


@pytest.mark.parametrize("options", [{}, ONE_FAMILY])
def test_several_periods_give_what_each_gives_alone(options):
    together = return_level(X, [100, 5000], **options)
    alone = [return_level(X, period, **options) for period in (100, 5000)]
    assert together.size == pytest.approx([one.size for one in alone])
    assert np.transpose(together.interval(0.8)) == pytest.approx(
        np.array([one.interval(0.8) for one in alone])
    )
    assert isinstance(alone[0].size, float) and "5,000" in repr(together)


def test_a_given_threshold_leaves_out_values_that_equal_it():
    x = np.round(X, 1)
    found = exceedance(x, 100, 1, xmin=2, **ONE_FAMILY)
    xi, _, sigma = stats.genpareto.fit(x[x > 2], floc=2)
    assert np.sum(x == 2) > 5 and found.thresholds == (np.sum(x > 2),)
    assert list(found.fit.params.values()) == pytest.approx([xi, sigma], rel=1e-3)
    assert exceedance(x, 100, 1, xmin=2).probability == pytest.approx(found.probability, rel=0.25)


def test_the_table_holds_the_cutoff():
    found = exceedance(pl.datasets.load("terrorism").without_largest(), 2749)
    assert found.by_family["cutoff"] == pytest.approx(0.0007, abs=5e-5)
    assert "as true" not in repr(found)


def test_a_note_says_when_the_largest_values_disagree():
    x = pl.models.Lognormal(0, 2).ppf(levels(20_000))
    rigid = exceedance(x, 1e4, xmin=5, **ONE_FAMILY | {"model": "power_law"})
    value, observed, expected = rigid.checks[0]
    assert (value, observed) == (x[-10], 10)
    assert expected == pytest.approx(
        rigid.fit.n_tail * (value / 5) ** (1 - rigid.fit.params["alpha"])
    )
    assert any("disagree" in note for note in rigid.notes) and "power law as true" in " ".join(
        repr(rigid).split()
    )
    assert not any("disagree" in note for note in exceedance(x, 1e4).notes)


def test_the_stability_plot_shows_each_thresholds_own_forecast():
    size, x = 5 * X.max(), np.sort(X)
    ax = pl.plots.forecast_stability(found := exceedance(X, size, 1))
    (ks, chances), answer = ax.lines[0].get_data(), ax.lines[1].get_ydata()[0]
    alone = exceedance(X, size, 1, xmin=x[-ks[8] - 1])
    assert (chances[8], answer) == pytest.approx((alone.probability, found.probability), rel=0.01)
    with pytest.raises(TypeError, match="exceedance"):
        pl.plots.forecast_stability(X)
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exceedance(X, 5, xmin=np.sort(X)[-5]), "leaves 4 values"),
        (lambda: exceedance(X, 5, xmin=-1), "xmin=-1"),
        (lambda: return_level(X, []), "empty"),
        (lambda: return_level(X, [10, 0.5]), "0.5 is below 1"),
        (lambda: pl.analyze(X, n_events=5), "size="),
        (lambda: pl.analyze(X, size=5, xmax=9), "xmax="),
        (lambda: pl.analyze(X, period=0.01), "period=0.01"),
        (
            lambda: pl.analyze(pl.BinnedSample(2 ** np.arange(6), [90, 40, 20, 9, 4]), size=9),
            "bins",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_report_answers_both_questions():
    result = pl.analyze(X, size=200, n_events=50, period=[100, 1e4], n_resamples=10, rng=1)
    chance, sizes = exceedance(X, 200, 50), return_level(X, [100, 1e4])
    entries = json.loads(result.to_json())["forecasts"]
    assert [entry["size"] for entry in entries] == [200, *sizes.size]
    assert (entries[0]["probability"], entries[0]["n_events"]) == (chance.probability, 50)
    assert repr(chance) in repr(result) and result.to_html().count("<img") == 8


def test_the_result_says_when_the_count_sets_the_estimate():
    attacks, said = pl.datasets.load("terrorism").without_largest(), "their own count sets"
    near, far = (exceedance(attacks, size) for size in (500, 2749))
    assert near.probability == pytest.approx(0.5, abs=0.01)  # that of a new record
    results = near, far, return_level(attacks, 9100), return_level(attacks, 10**5)
    assert [said in " ".join(repr(one).split()) for one in results] == [True, False, True, False]


def test_the_result_says_how_far_the_thresholds_disagree():
    flares = pl.datasets.load("flares")  # they end abruptly, which only the highest threshold sees
    text = " ".join(repr(exceedance(flares, 1e6)).split())
    highest, lowest = re.search(r"alone would give (\S+), and the lowest (\S+)\. ", text).groups()
    assert float(highest) < 0.1 and float(lowest) > 0.8
    assert "alone" not in repr(exceedance(flares, 1000))
