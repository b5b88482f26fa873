"""Drawing observations as counts, so that a value/count table is never expanded."""

from itertools import pairwise
from typing import Protocol

import numpy as np

from plcourse.models import Model
from plcourse.numerics.arrays import CACHE_BLOCK, Array
from plcourse.numerics.batch import edges_of

_MOST_SINGLE_DRAWS = 5 * 10**7  # about 3 GB for each worker
_LONG_TABLE = 2**17
_LONGEST_HEAD = 2**22
_COUNTING_PAYS_FROM = 0.5  # expected observations of one integer


def resample_counts(counts: Array, sizes: Array, rng: np.random.Generator) -> Array:
    """Draw `sizes[r]` observations with replacement, and count them in row r. No count is 0."""
    total = counts.sum()
    if not counts.size:
        return np.zeros((sizes.size, 0), dtype=np.int64)
    if total > 6 * counts.size:
        return rng.multinomial(sizes, counts / total)
    if counts.size > _LONG_TABLE:
        return _resample_in_blocks(counts, sizes, rng)
    # With few ties, picking observations is quicker than a binomial draw for each value.
    cells = rng.integers(total, size=sizes.sum()).astype(np.intp, copy=False)
    if total > counts.size:
        cells = np.repeat(np.arange(counts.size), counts.astype(np.intp, copy=False)).take(cells)
    drawn = np.empty((sizes.size, counts.size), dtype=np.int64)
    for row, (start, stop) in zip(drawn, pairwise(edges_of(sizes).tolist()), strict=True):
        row[:] = np.bincount(cells[start:stop], minlength=counts.size)
    return drawn


def _resample_in_blocks(counts: Array, sizes: Array, rng: np.random.Generator) -> Array:
    """Share the draws out among blocks, so that the counting stays in the processor's cache."""
    firsts = np.arange(0, counts.size, CACHE_BLOCK)
    totals = np.add.reduceat(counts, firsts)
    drawn = np.empty((sizes.size, counts.size), dtype=np.int64)
    for first, size in zip(firsts, rng.multinomial(sizes, totals / totals.sum()).T, strict=True):
        block = slice(first, first + CACHE_BLOCK)
        drawn[:, block] = resample_counts(counts[block], size, rng)
    return drawn


class Tails(Protocol):
    """A source of tails from one model."""

    values_each: float  # the rough number of distinct values in one

    def draw(self, sizes: Array, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """Return blocks of ascending values and their counts, with a row for each size."""


class ModelTails:
    """Exact draws from a model. The common integers at its head are drawn as counts."""

    def __init__(self, model: Model, typical_size: int) -> None:
        self.model = model
        self.head = model.xmin + np.arange(_head_length(model, typical_size))
        self.beyond = float(model.sf(self.head[-1])) if self.head.size else 1.0
        shares = np.append(model.pdf(self.head), self.beyond)
        self.shares = shares / shares.sum()
        self.values_each = self.head.size + typical_size * self.beyond

    def draw(self, sizes: Array, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """Return blocks of ascending values and their counts, with a row for each size."""
        if self.values_each > _MOST_SINGLE_DRAWS:
            raise ValueError(
                f"Each replicate would need {self.values_each:.2g} separate draws, more than the "
                f"limit of {_MOST_SINGLE_DRAWS:.0e}. Raise xmin, or test a random subsample."
            )
        counts = rng.multinomial(sizes, self.shares)
        n_single = counts[:, -1]
        if self.head.size:
            draws = self.model.integers_above(self.head[-1], self.beyond, n_single.sum(), rng)
        else:
            draws = self.model.rvs(n_single.sum(), rng=rng)
        present = np.arange(n_single.max()) < n_single[:, None]
        singles = np.full(present.shape, np.inf)
        singles[present] = draws
        singles.sort(axis=1)
        return [(self.head, counts[:, :-1]), (singles, present)]


def _head_length(model: Model, size: int) -> int:
    if not model.discrete:
        return 0
    lengths = np.unique(np.geomspace(1, min(_LONGEST_HEAD, 2 * size), 60).astype(np.int64))
    lengths = np.minimum(lengths, model.xmax - model.xmin + 1)
    return int(
        lengths[size * model.pdf(model.xmin + lengths - 1) > _COUNTING_PAYS_FROM].max(initial=0)
    )
