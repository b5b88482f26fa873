"""The exponent band by band, against published values, slow versions and known truths."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import optimize, special, stats
from support.grids import levels

import plcourse as pl

INF = np.inf


@pytest.mark.parametrize(
    ("name", "edges", "counts", "alpha"),
    [
        ("flares", [300, 3000, 30_000, INF], [1536, 253, 50], [1.7958, 1.7718, 2.1655]),
        (
            "fires",
            [10, 100, 1000, 1e4, 1e5, INF],
            [17676, 6183, 1833, 302, 14],
            [1.4965, 1.585, 1.7751, 2.1987, 2.9529],
        ),
    ],
)
def test_real_data_give_the_values_that_were_computed_separately(name, edges, counts, alpha):
    bands = pl.local_exponent(pl.datasets.load(name), edges)
    assert (bands.edges.tolist(), bands.counts.tolist()) == (edges, counts)
    assert bands.alpha == pytest.approx(alpha, abs=1e-4)
    assert bands.stderr == pytest.approx((bands.alpha - 1) / np.sqrt(counts))


def best_alpha(log_likelihood):
    return optimize.minimize_scalar(lambda a: -log_likelihood(a), bounds=(1.01, 8)).x


def test_integers_get_the_censored_zeta_likelihood():
    x, edges = np.random.default_rng(1).geometric(0.1, 3000), [1, 2, 5, 20, INF]

    def slow(a, b):
        inside, n_beyond = x[(x >= a) & (x < b)], np.sum(x >= b)
        return best_alpha(
            lambda alpha: (
                -alpha * np.log(inside).sum()
                - (inside.size + n_beyond) * np.log(special.zeta(alpha, a))
                + (n_beyond and n_beyond * np.log(special.zeta(alpha, b)))
            )
        )

    expected = list(map(slow, edges[:-1], edges[1:]))
    assert pl.local_exponent(x, edges).alpha == pytest.approx(expected, abs=1e-4)


def test_bins_get_the_likelihood_of_their_counts():
    ends, counts = np.array([1, 2, 5, 10, 30, INF]), np.array([500, 300, 120, 60, 9])

    def slow(first, stop):
        def log_likelihood(alpha):
            above = (ends[first : stop + 1] / ends[first]) ** (1 - alpha)
            inside = counts[first:stop] @ np.log(-np.diff(above))
            return inside + special.xlogy(counts[stop:].sum(), above[-1])

        return best_alpha(log_likelihood)

    bands = pl.local_exponent(pl.BinnedSample(ends, counts), [1, 5, INF])
    assert bands.counts.tolist() == [800, 189]
    assert bands.alpha == pytest.approx([slow(0, 2), slow(2, 5)], abs=1e-4)


DOUBLINGS = np.append(2.0 ** np.arange(12), INF)
DRAWS = {
    "continuous": lambda rng: 1 + rng.pareto(1.2, 1500),
    "integers": lambda rng: rng.zipf(2.2, 1500),
    "bins": lambda rng: pl.BinnedSample(
        DOUBLINGS, np.histogram(1 + rng.pareto(1.2, 1500), DOUBLINGS)[0]
    ),
}


@pytest.mark.parametrize("kind", DRAWS)
def test_the_intervals_hold_the_truth_as_often_as_they_say(kind):
    rng = np.random.default_rng(2)
    found = [pl.local_exponent(DRAWS[kind](rng), [1, 2, 8, 32, INF]) for _ in range(300)]
    low, high = np.array([bands.interval(0.9) for bands in found]).transpose(1, 0, 2)
    for held in ((low < 2.2) & (high > 2.2)).sum(axis=0):
        assert stats.binomtest(held, 300, 0.9).pvalue > 0.001


def test_a_lognormal_climbs_as_its_hazard_does():
    bands = pl.local_exponent(pl.models.Lognormal(0, 2).ppf(levels(100_000)))
    z = np.log(bands.edges[1:-1]) / 2
    slopes = -np.diff(stats.norm.logsf(z)) / np.diff(2 * z)
    assert bands.alpha[1:-1] == pytest.approx(1 + slopes, rel=0.02)
    assert bands.counts.sum() == 100_000 and bands.counts.min() >= 10 and not bands.notes


@pytest.mark.parametrize("unit", [1e-250, 1e250])
def test_the_unit_does_not_matter(unit):
    x = DRAWS["continuous"](np.random.default_rng(3))
    assert pl.local_exponent(x * unit).alpha == pytest.approx(pl.local_exponent(x).alpha)


def test_a_band_that_no_value_reaches_has_no_exponent():
    bands = pl.local_exponent([1.5, 2.5, 3.5, 50.5], [1, 10, 20, 100, 200])
    assert bands.counts.tolist() == [3, 0, 1, 0]
    assert bands.alpha[1] == 1 and np.isnan(bands.alpha[3])
    assert "fewer than 10" in repr(bands) and "no exponent" in repr(bands)


@pytest.mark.parametrize(
    ("edges", "words"),
    [([5], "two or more"), ([3, 2], "ascending"), ([0, 2], "positive"), ([1.2, 1.7, 5], "1.7")],
)
def test_edges_that_mark_no_bands_are_refused(edges, words):
    with pytest.raises(ValueError, match=words):
        pl.local_exponent([1, 2, 2, 3, 9], edges)


@pytest.mark.parametrize("kind", DRAWS)
def test_the_plot_shows_every_band_and_the_answer(kind):
    data = DRAWS[kind](np.random.default_rng(4))
    bands, exponent = pl.local_exponent(data), pl.analyze(data, n_resamples=10, rng=1).exponent
    ax = pl.plots.local_exponent(data, exponent=exponent)
    points, answer = ax.lines
    bars = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert points.get_ydata() == pytest.approx(bands.alpha)
    assert pytest.approx(np.array(bands.interval())) == bars.T
    assert (answer.get_xdata()[0], answer.get_ydata()[0]) == (exponent.xmin, exponent.alpha)
    with pytest.raises(ValueError, match="already has its edges"):
        pl.plots.local_exponent(bands, [1, 2], ax=ax)
    plt.close(ax.figure)
