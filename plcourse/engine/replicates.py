"""Synthetic samples, many to a batch. A value/count table is never expanded."""

from abc import ABC, abstractmethod

import numpy as np

from plcourse.arrays import CACHE_BLOCK, Array
from plcourse.batch import Batch
from plcourse.engine.bins import BinnedProcedure
from plcourse.engine.estimation import Estimates, estimate_rows
from plcourse.engine.results import Fit
from plcourse.models import Model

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
        cells = np.repeat(np.arange(counts.size), counts.astype(np.intp, copy=False))[cells]
    if sizes.size > 1:
        cells += np.repeat(np.arange(sizes.size) * counts.size, sizes.astype(np.intp))
    drawn = np.bincount(cells, minlength=sizes.size * counts.size).astype(np.int64, copy=False)
    return drawn.reshape(sizes.size, -1)


def _resample_in_blocks(counts: Array, sizes: Array, rng: np.random.Generator) -> Array:
    """Share the draws out among blocks, so that the counting stays in the processor's cache."""
    firsts = np.arange(0, counts.size, CACHE_BLOCK)
    totals = np.add.reduceat(counts, firsts)
    drawn = np.empty((sizes.size, counts.size), dtype=np.int64)
    for first, size in zip(firsts, rng.multinomial(sizes, totals / totals.sum()).T, strict=True):
        block = slice(first, first + CACHE_BLOCK)
        drawn[:, block] = resample_counts(counts[block], size, rng)
    return drawn


class Replicates(ABC):
    """A source of samples like those of one fit, which go through that fit's own procedure."""

    values_each: float  # the rough number of distinct values in a replicate

    def __init__(self, fit: Fit) -> None:
        self.procedure = fit.procedure

    @abstractmethod
    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""

    def fitted(self, size: int, rng: np.random.Generator) -> tuple[Batch, Estimates | None]:
        """Draw `size` replicates, and return them with their fits."""
        batch = self.draw(size, rng)
        return batch, estimate_rows(self.procedure, batch)

    def distances(self, size: int, rng: np.random.Generator) -> Array:
        """Draw `size` replicates, and return the distances of those that can be fitted."""
        _, found = self.fitted(size, rng)
        return np.empty(0) if found is None else found.distance


class Resamples(Replicates):
    """The ordinary bootstrap: observations drawn with replacement from the data.

    Values that the fit's procedure would discard unseen are drawn only as a total.
    """

    def __init__(self, fit: Fit) -> None:
        super().__init__(fit)
        seen = self.procedure.seen(Batch.of(fit.sample))
        self.values, self.counts, self.n = seen.values, seen.counts, fit.sample.n
        self.values_each = self.values.size

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        sizes = rng.binomial(self.n, self.counts.sum() / self.n, size)
        return Batch.from_table(self.values, resample_counts(self.counts, sizes, rng))


class SemiParametric(Replicates):
    """Samples in which the fit is true: the body resampled, and the tail drawn from the model.

    They are `scale` times the size of the data.
    """

    def __init__(self, fit: Fit, scale: float = 1) -> None:
        super().__init__(fit)
        seen = Resamples(fit)
        in_body = slice(seen.values.searchsorted(fit.xmin))  # a slice copies nothing
        self.body_values, self.body_counts = seen.values[in_body], seen.counts[in_body]
        parts = np.array([self.body_counts.sum(), fit.n_tail, seen.n - seen.counts.sum()])
        self.xmin = fit.xmin
        self.n, self.shares = round(scale * seen.n), parts / seen.n
        self.tail = (
            BinTails(*self.procedure.shares(fit.model))
            if isinstance(self.procedure, BinnedProcedure)
            else ModelTails(fit.model, round(scale * fit.n_tail))
        )
        self.values_each = self.body_values.size + self.tail.values_each

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        n_body, n_tail, _ = rng.multinomial(self.n, self.shares, size).T
        blocks = [(self.body_values, resample_counts(self.body_counts, n_body, rng))]
        blocks += self.tail.draw(n_tail, rng)
        values = np.hstack([np.broadcast_to(values, counts.shape) for values, counts in blocks])
        counts = np.hstack([counts for _, counts in blocks])
        del blocks  # on a large sample they would double the memory
        return Batch.from_table(values, counts)


class BinTails:
    """Counts in bins with given probabilities."""

    def __init__(self, feet: Array, shares: Array) -> None:
        self.feet, self.shares, self.values_each = feet, shares, feet.size

    def draw(self, sizes: Array, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """Return one block of bins and their counts, with a row for each size."""
        return [(self.feet, rng.multinomial(sizes, self.shares))]


class ModelTails:
    """Exact draws from a model. The common integers at its head are drawn as counts."""

    def __init__(self, model: Model, typical_size: int) -> None:
        self.model = model
        self.head = model.xmin + np.arange(_head_length(model, typical_size))
        self.beyond = float(model.sf(self.head[-1])) if self.head.size else 1.0
        shares = np.append(model.pdf(self.head), self.beyond)
        self.shares = shares / shares.sum()
        self.values_each = self.head.size + typical_size * self.beyond
        if self.values_each > _MOST_SINGLE_DRAWS:
            raise ValueError(
                f"Each replicate would need {self.values_each:.2g} separate draws, more than the "
                f"limit of {_MOST_SINGLE_DRAWS:.0e}. Raise xmin, or test a random subsample."
            )

    def draw(self, sizes: Array, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """Return blocks of ascending values and their counts, with a row for each size."""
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
