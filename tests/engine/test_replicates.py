"""Replicates follow the law that they should, held against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import zeta
from support.grids import TABLE_COUNTS, TABLE_VALUES, integer_grid, power_law_grid

import plcourse as pl
from plcourse.engine.replicates import Resamples, SemiParametric
from plcourse.samples.draws import ModelTails, resample_counts

RARE = 0.001
BODY, BODY_COUNTS = np.array([1.5, 2.5, 4.5]), np.array([30, 20, 10])
DATA = np.r_[np.repeat(BODY, BODY_COUNTS), power_law_grid(40, 2.5, 5)]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def count_between(batch, low, high):
    inside = (batch.values >= low) & (batch.values <= high)
    return np.add.reduceat(batch.counts * inside, batch.edges[:-1])


def assert_shares(counts, shares):
    assert stats.chisquare(counts, np.sum(counts) * np.asarray(shares)).pvalue > RARE


def assert_binomial(draws, n, p):
    tops = np.unique(stats.binom.ppf([0.02, 0.2, 0.5, 0.8, 0.98], n, p))
    counts = np.bincount(np.searchsorted(tops, draws), minlength=tops.size + 1)
    assert_shares(counts, np.diff(np.r_[0, stats.binom.cdf(tops, n, p), 1]))


def pooled(blocks):
    values = np.concatenate([np.broadcast_to(v, c.shape)[c > 0] for v, c in blocks])
    return values, np.concatenate([c[c > 0] for _, c in blocks]).astype(float)


@pytest.mark.parametrize("counts", [[1, 3, 2, 1], [100, 300, 200, 100]], ids=["picked", "counted"])
def test_resampled_counts_are_multinomial(counts, rng):
    sizes = np.tile([50, 0, 7], 2000)
    table = resample_counts(np.array(counts), sizes, rng)
    assert table.sum(axis=1).tolist() == sizes.tolist()
    assert_shares(table.sum(axis=0), np.array([1, 3, 2, 1]) / 7)
    assert_binomial(table[::3, 1], 50, 3 / 7)


def test_a_replicate_is_the_resampled_body_and_a_tail_of_binomial_size(rng):
    fit = pl.fit_power_law(DATA, xmin=(5, 6))
    batch = SemiParametric(fit).draw(3000, rng)
    assert set(batch.sizes) == {100}
    assert_binomial(count_between(batch, fit.xmin, np.inf), 100, fit.n_tail / 100)
    for value, count in zip(BODY, BODY_COUNTS, strict=True):
        assert_binomial(count_between(batch, value, value), 100, count / 100)
    assert np.isin(batch.values[batch.values < fit.xmin], DATA).all()
    tail = batch.values[batch.values >= fit.xmin]
    assert stats.kstest(tail, stats.pareto(fit.alpha - 1, scale=fit.xmin).cdf).pvalue > RARE


def test_points_outside_a_given_range_only_thin_the_tail(rng):
    fit = pl.fit_power_law(DATA, xmin=5, xmax=12)
    batch = SemiParametric(fit).draw(3000, rng)
    assert_binomial(batch.sizes, 100, np.mean((DATA >= 5) & (DATA <= 12)))
    law = stats.truncpareto(fit.alpha - 1, 12 / 5, scale=5)
    assert 5 <= batch.values.min() < batch.values.max() <= 12
    assert stats.kstest(batch.values, law.cdf).pvalue > RARE


@pytest.mark.parametrize("source", [SemiParametric, Resamples])
@pytest.mark.parametrize("data", [DATA, integer_grid(300, 1.5, 10**4)], ids=["real", "integer"])
def test_every_row_is_sorted_and_distinct(source, data, rng):
    batch = source(pl.fit_power_law(data)).draw(100, rng)
    rows = np.split(batch.values, batch.edges[1:-1])
    assert len(rows) == 100
    assert all(np.all(np.diff(row) > 0) for row in rows)
    assert np.isfinite(batch.values).all()
    assert batch.counts.min() >= 1
    assert set(batch.sizes) == {data.size}


@pytest.mark.parametrize(
    ("alpha", "xmin", "xmax"),
    [(2.5, 1, None), (1.1, 1, None), (1.8, 7, None), (2, 5000, None), (1.1, 1, 100), (2, 3, 900)],
)
def test_integer_tails_are_right_in_the_head_at_its_seam_and_far_out(alpha, xmin, xmax, rng):
    tails = ModelTails(pl.PowerLaw(alpha, xmin, xmax, discrete=True), 1000)
    values, counts = pooled(tails.draw(np.full(200, 1000), rng))
    assert counts.sum() == 200_000
    assert np.all(values == np.floor(values))
    assert xmin <= values.min() < values.max() <= (xmax or np.inf)

    seam = xmin + tails.head.size + np.arange(-1, 3)
    starts = np.unique(np.r_[xmin + np.arange(3), seam, xmin * 10.0 ** np.arange(1, 25)])
    past_end = zeta(alpha, xmax + 1) if xmax else 0
    ccdf = (zeta(alpha, starts) - past_end) / (zeta(alpha, xmin) - past_end)
    kept = (starts >= xmin) & (ccdf > 1e-4)
    observed = np.bincount(np.searchsorted(starts[kept], values, "right") - 1, counts)
    assert_shares(observed, -np.diff(np.r_[ccdf[kept], 0]))


def test_a_head_may_rise_before_it_falls(rng):
    tails = ModelTails(pl.models.Poisson(15, 1), 1000)
    values, counts = pooled(tails.draw(np.full(200, 1000), rng))
    tops, law = np.arange(4, 31), stats.poisson(15)
    shares = np.diff(np.r_[law.cdf(0), law.cdf(tops), 1]) / law.sf(0)
    assert_shares(np.bincount(np.searchsorted(tops, values), counts), shares)


@pytest.mark.parametrize("discrete", [False, True])
def test_a_tail_may_be_empty(discrete, rng):
    tails = ModelTails(pl.PowerLaw(2.5, discrete=discrete), 3)
    for sizes in ([0, 0], [0, 4]):
        blocks = tails.draw(np.array(sizes), rng)
        assert sum(counts.sum(axis=1) for _, counts in blocks).tolist() == sizes


def test_the_ordinary_bootstrap_draws_each_observation_equally_often(rng):
    batch = Resamples(pl.fit_power_law(DATA, xmin=2)).draw(3000, rng)
    assert_binomial(batch.sizes, 100, 0.7)
    values, counts = np.unique(DATA[DATA >= 2], return_counts=True)
    assert np.array_equal(np.unique(batch.values), values)
    assert_shares(np.bincount(np.searchsorted(values, batch.values), batch.counts), counts / 70)


@pytest.mark.parametrize("source", [SemiParametric, Resamples])
def test_a_table_of_three_hundred_billion_is_never_expanded(source, rng):
    table = pl.Sample(TABLE_VALUES, np.array(TABLE_COUNTS) * 10**9)
    batch = source(pl.fit_power_law(table)).draw(2, rng)
    assert batch.sizes.tolist() == [3 * 10**11] * 2
    assert batch.values.size < 10**5


def test_a_continuous_tail_too_long_to_draw_is_refused():
    fit = pl.fit_power_law(pl.Sample([1.5, 2.5, 9.5], [10**9, 10**8, 10**7]), xmin=1)
    with pytest.raises(ValueError, match=r"1\.1e\+09 separate draws.*Raise xmin"):
        pl.goodness_of_fit(fit)
    assert pl.goodness_of_fit(fit, n_resamples=20, shortcut=True, rng=1).ruled_out
