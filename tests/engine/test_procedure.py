"""Replicates are fitted many at a time, and must get the answers they would get alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import plcourse as pl
from plcourse.engine import estimate_rows
from plcourse.numerics.batch import Batch


def batch_of(samples):
    return Batch(
        np.concatenate([sample.values for sample in samples]),
        np.concatenate([sample.counts for sample in samples]),
        np.cumsum([0, *(sample.values.size for sample in samples)]),
    )


def mixed_samples(discrete):
    """Sound rows of several sizes, with rows too poor to fit first, last and in between."""
    rng = np.random.default_rng(0)
    sound = [1 + rng.lognormal(1, 1, n) for n in (200, 12, 60, 400, 30, 30, 90)]
    sound += [np.geomspace(1, 500, 150), np.round(sound[0], 1)]
    rows = [
        [3] * 20,
        *sound[:4],
        [1, 2, 4],
        [900, 901] * 8,
        [1] * 46 + [2, 2, 3, 5],
        *sound[4:],
        [7],
    ]
    return [pl.Sample(np.floor(row) if discrete else row, discrete=discrete) for row in rows]


SHARED = [
    {},
    {"xmin": 3},
    {"xmin": (2, 6)},
    {"xmax": 30},
    {"xmin": 2, "xmax": 30},
    {"min_tail": 40},
    {"bias_correction": True},
    {"bias_correction": True, "xmax": 30},
]


@pytest.mark.parametrize(
    ("discrete", "options"),
    [(False, options) for options in (*SHARED, {"ks": "two-sided"})]
    + [(True, options) for options in (*SHARED, {"xmin": "bic"}, {"method": "approximate"})],
    ids=str,
)
def test_a_batch_equals_its_rows_fitted_one_by_one(discrete, options):
    samples, alone = mixed_samples(discrete), {}
    for row, sample in enumerate(samples):
        try:
            alone[row] = pl.fit_power_law(sample, **options)
        except ValueError:
            continue
    assert 5 <= len(alone) < len(samples)

    found = estimate_rows(alone[1].procedure, batch_of(samples))
    assert found.rows.tolist() == list(alone)
    together = np.transpose([found.models.xmin, found.models.alpha, found.n_tail, found.distance])
    expected = [(fit.xmin, fit.alpha, fit.n_tail, fit.ks_distance) for fit in alone.values()]
    assert_allclose(together, expected, rtol=1e-7, atol=1e-9)


def test_a_batch_with_no_usable_row_gives_nothing():
    procedure = pl.fit_power_law(np.arange(1, 30)).procedure
    assert estimate_rows(procedure, batch_of([pl.Sample([2] * 20), pl.Sample([1, 2, 3])])) is None


def test_a_table_merges_ties_within_a_row_but_not_across_rows():
    values = np.array([[1.0, 1, 2], [2, 2, 2], [2, 3, 4]])
    batch = Batch.from_table(values, np.array([[1, 2, 3], [4, 0, 5], [6, 0, 7]]))
    assert batch.values.tolist() == [1, 2, 2, 2, 4]
    assert batch.counts.tolist() == [3, 3, 9, 6, 7]
    assert batch.edges.tolist() == [0, 2, 3, 5]
