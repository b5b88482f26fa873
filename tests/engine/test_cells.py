"""Replicates in cells, held against the same replicates in full and against known laws."""

import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from plcourse.dependence.blocks import BlockResamples
from plcourse.engine import Resamples, SemiParametric, estimate_rows
from plcourse.engine.cells import Cells
from plcourse.numerics.batch import Batch

N, RARE = 24_000, 0.001


def pareto(rng, n=N):
    return 1 + rng.pareto(1.2, n)


def with_body(rng, n_tail):
    return np.r_[rng.random(N - n_tail), pareto(rng, n_tail)]


CASES = {
    "no body": (pareto, {}),
    "xmin given": (pareto, {"xmin": 1}),
    "xmax given": (pareto, {"xmin": 1, "xmax": 20}),
    "a short tail": (lambda rng: with_body(rng, 60), {}),
    "integers": (lambda rng: np.ceil(10_000 * pareto(rng)), {"xmin": 10_001}),
    "a short tail of integers": (lambda rng: np.ceil(10**6 * with_body(rng, 60)), {}),
    "ties": (lambda rng: np.r_[pareto(rng), pareto(rng, 8000).round(2)], {"xmin": 1}),
    "approaching": (lambda rng: rng.pareto(1.2, N), {}),
}


def fitted(name):
    draw, options = CASES[name]
    return pl.fit_power_law(draw(np.random.default_rng(1)), **options)


def in_cells(batch, cells):
    """Move each value of one row to the foot of its cell. The last foot begins no cell."""
    at = cells.holding(batch.values)
    feet = np.where(at == cells.feet.size - 1, batch.values, cells.feet[at])
    return Batch.from_table(feet[None], batch.counts[None])


@pytest.mark.parametrize("name", CASES)
def test_a_replicate_has_nearly_the_same_fit_when_it_is_put_into_cells(name):
    fit, rng = fitted(name), np.random.default_rng(2)
    full, quick = SemiParametric(fit), SemiParametric(fit, shortcut=True)
    errors = []
    for _ in range(60):
        batch, exact = full.fitted(1, rng)
        rough = estimate_rows(quick.procedure, in_cells(batch, quick.procedure.cells))
        errors.append(np.sqrt(fit.n_tail) * (rough.distance[0] - exact.distance[0]))
        if not fit.xmin_searched:
            assert abs(rough.models.alpha - exact.models.alpha) < 0.02 * fit.stderr
    # √n·D itself varies by about 0.15. Without the correction it would be 0.02 too small.
    assert abs(np.mean(errors)) < 0.01 and np.std(errors) < 0.03


@pytest.mark.parametrize("name", ["xmin given", "a short tail", "integers", "approaching"])
def test_the_test_and_the_bootstrap_draw_from_the_same_laws_in_both_ways(name):
    fit, options = fitted(name), {"n_resamples": 150, "rng": 3}
    tests = [pl.goodness_of_fit(fit, shortcut=way, **options) for way in (False, True)]
    spreads = [pl.bootstrap(fit, shortcut=way, **options) for way in (False, True)]
    assert [one.in_cells for one in tests + spreads] == [False, True] * 2
    assert "in cells" in str(tests[1]) and "in cells" in str(spreads[1])
    assert stats.ks_2samp(*(one.null_distribution for one in tests)).pvalue > RARE
    assert stats.ks_2samp(*(one.replicates["alpha"] for one in spreads)).pvalue > RARE


def test_a_trillion_draws_have_the_known_spread_of_alpha_and_of_the_distance():
    law, n = pl.PowerLaw(2.5), 10**12
    grid = law.ppf((np.arange(1000) + 0.5) / 1000)
    fit = pl.fit_power_law(pl.Sample(grid, np.full(1000, n // 1000)), xmin=1)
    _, found = SemiParametric(fit, shortcut=True).fitted(1000, np.random.default_rng(4))
    assert stats.kstest((found.models.alpha - fit.alpha) / fit.stderr, "norm").pvalue > RARE
    # The 10% point of √n·D for an exponential law with a fitted rate is 0.99.
    assert stats.binomtest(int(np.sum(np.sqrt(n) * found.distance > 0.99)), 1000, 0.1).pvalue > RARE
    logs = np.random.default_rng(5).exponential(size=(1000, 5000))
    plain = np.sqrt(5000) * stats.kstest(logs / logs.mean(1, keepdims=True), "expon", axis=1)[0]
    assert stats.ks_2samp(np.sqrt(n) * found.distance, plain).pvalue > RARE


@pytest.mark.parametrize(
    "law", [pl.PowerLaw(1.3, discrete=True), pl.PowerLaw(-1, 5, 300_000, discrete=True)]
)
def test_the_cells_of_a_law_for_integers_have_its_plain_sums(law):
    feet, counts, _, offsets = Cells.of_law(law, 20_000)
    k = np.arange(feet[0], feet[-1])
    shares, firsts = law.pmf(k), (feet[:-1] - feet[0]).astype(np.intp)
    assert counts.sum() == pytest.approx(20_000)
    assert counts[:-1] == pytest.approx(20_000 * np.add.reduceat(shares, firsts))
    means = np.add.reduceat(shares * np.log(k), firsts) / np.add.reduceat(shares, firsts)
    assert offsets[:-1] == pytest.approx(means - np.log(feet[:-1]), abs=1e-9)


def test_the_cells_of_data_keep_their_count_and_their_sum_of_logarithms():
    x = CASES["ties"][0](np.random.default_rng(5))
    sample = pl.Sample(x)
    cells = Cells.of_data(sample.batch, sample.values[777])
    assert cells.counts.sum() == x.size and sample.values[777] in cells.feet
    assert np.array_equal(cells.feet[-100:], sample.values[-100:])
    assert cells.counts @ (np.log(cells.feet) + cells.mean_offset) == pytest.approx(np.log(x).sum())


def test_blocks_in_cells_give_the_alpha_of_the_same_blocks_in_full():
    series = np.repeat(pareto(np.random.default_rng(6)), 2)
    fit = pl.fit_power_law(series, xmin=1.5, xmax=500)
    sources = [BlockResamples(fit, series, 7, way) for way in (False, True)]
    full, quick = (one.fitted(20, np.random.default_rng(7))[1] for one in sources)
    assert sources[1].in_cells and np.array_equal(full.n_tail, quick.n_tail)
    assert quick.models.alpha == pytest.approx(full.models.alpha, abs=0.02 * fit.stderr)


@pytest.mark.parametrize(
    "make",
    [
        lambda x: pl.fit_power_law(x[:9000]),
        lambda x: pl.fit_power_law(x, distance="kuiper"),
        lambda x: pl.fit_power_law(np.ceil(10**5 * x), xmin="bic"),
        lambda x: pl.fit_power_law(pl.Sample(x, weights=x[::-1])),
        lambda x: pl.fit_power_law(pl.Sample(x, cap=50)),
        lambda x: pl.fit_model(x, "lognormal", xmin=1),
        lambda x: pl.finite_sample.fit(x, xmin=1),
    ],
)
def test_other_fits_do_the_full_work_even_if_asked(make):
    fit = make(pareto(np.random.default_rng(8)))
    assert not SemiParametric(fit, shortcut=True).in_cells
    assert not Resamples(fit, shortcut=True).in_cells


def test_a_seed_gives_the_same_cells_for_any_number_of_workers():
    options = {"shortcut": True, "n_resamples": 150, "rng": 9}
    one, two = (pl.goodness_of_fit(fitted("no body"), n_jobs=n, **options) for n in (1, 2))
    assert np.array_equal(one.null_distribution, two.null_distribution)
