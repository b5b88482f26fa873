"""Many samples in one pair of arrays, so that one NumPy call serves them all."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Batch:
    """Samples laid end to end: row r is ``values[edges[r]:edges[r + 1]]``, sorted and distinct.

    The data are a batch of one row, and their replicates a batch of many. Both therefore pass
    through the very same code.

    `counts` and `sizes` count observations, as for ties, ranks and the length of a tail. `weights`
    say how much each value matters to a likelihood or a share. The `effective_` numbers say how
    much evidence there is, as for standard errors and tests. Without weights, all are the counts.
    """

    values: Array
    counts: Array
    edges: Array
    # Two rows: the sum of the weights of each value's observations, and that of their squares.
    weight_sums: Array | None = None

    @classmethod
    def from_table(cls, values: Array, counts: Array, weight_sums: Array | None = None) -> "Batch":
        """Pack a table with one ascending row a sample, dropping zero counts and merging ties."""
        present = np.flatnonzero(counts > 0)  # quicker to index with than an irregular mask
        edges = present.searchsorted(np.arange(len(counts) + 1) * counts.shape[1])
        values = np.broadcast_to(values, counts.shape).ravel().take(present)
        sums = None if weight_sums is None else weight_sums.reshape(2, -1)[:, present]
        table = cls(values, counts.ravel().take(present), edges, sums)
        is_new = np.ones(values.size + 1, dtype=bool)
        np.not_equal(values[1:], values[:-1], out=is_new[1:-1])
        is_new[edges] = True
        if is_new.all():
            return table
        firsts = np.flatnonzero(is_new[:-1])
        sums = None if sums is None else np.add.reduceat(sums, firsts, axis=1)
        counts = np.add.reduceat(table.counts, firsts)
        return cls(values[firsts], counts, np.searchsorted(firsts, edges), sums)

    def recounted(self, counts: Array) -> "Batch":
        """Make a row for each row of new counts. Each observation keeps its value's mean weight."""
        each = None if self.weight_sums is None else (self.weight_sums / self.counts)[:, None]
        return Batch.from_table(self.values, counts, None if each is None else each * counts)

    def __len__(self) -> int:
        return self.edges.size - 1

    @cached_property
    def lengths(self) -> Array:
        """The number of distinct values in each row."""
        return np.diff(self.edges)

    @cached_property
    def sizes(self) -> Array:
        """The number of observations in each row; no row may be empty."""
        return self.sum(self.counts)

    @cached_property
    def at_or_above(self) -> Array:
        """For each value, how many observations of its row are at least as large."""
        if len(self) == 1 and not self.has_ties:
            return np.arange(self.values.size, 0, -1, dtype=float)
        running = np.cumsum(self.counts[::-1])[::-1]  # exact, so rows can share one sum
        later_rows = running[self.edges[:-1]] - self.sizes
        return np.subtract(running, self.spread(later_rows), dtype=float)

    @property
    def weights(self) -> Array:
        """The weight of each value. Only the ratios within a row matter."""
        return self.counts if self.weight_sums is None else self.weight_sums[0]

    @cached_property
    def total_weights(self) -> Array:
        """The weight of each row; no row may be empty."""
        return self.sizes if self.weight_sums is None else self.sum(self.weights)

    @cached_property
    def weight_at_or_above(self) -> Array:
        """For each value, the weight of those in its row that are at least as large."""
        return self.at_or_above if self.weight_sums is None else self.suffix_sums(self.weights + 0)

    @cached_property
    def effective_sizes(self) -> Array:
        """For each row, how many observations of equal weight would be as precise (Kish's size)."""
        sums = self.weight_sums
        return self.sizes if sums is None else self.total_weights**2 / self.sum(sums[1])

    @property
    def effective_counts(self) -> Array:
        """The weights, scaled to add up to `effective_sizes`. A log-likelihood uses these."""
        if self.weight_sums is None:
            return self.counts
        return self.weights * self.spread(self.effective_sizes / self.total_weights)

    @cached_property
    def has_ties(self) -> bool:
        """Whether any value occurs more than once."""
        return bool(self.sizes.sum() > self.values.size)

    def row_of(self, positions: Array) -> Array:
        """Return the row that each position belongs to."""
        return np.searchsorted(self.edges, positions, "right") - 1

    def spread(self, per_row: ArrayLike) -> Array:
        """Repeat one number a row so that it broadcasts against `values`."""
        array = np.asarray(per_row)
        return array if array.shape[-1:] in ((), (1,)) else np.repeat(array, self.lengths, axis=-1)

    def sum(self, per_value: Array) -> Array:
        """Add up over each row's values; no row may be empty."""
        return np.add.reduceat(per_value, self.edges[:-1], axis=-1)

    def mean(self, per_value: Array) -> Array:
        """Average over each row's observations, by their weights; no row may be empty."""
        return self.sum(per_value * self.weights) / self.total_weights

    def max(self, per_value: Array) -> Array:
        """Take the maximum over each row; no row may be empty."""
        return np.maximum.reduceat(per_value, self.edges[:-1])

    def suffix_sums(self, terms: Array) -> Array:
        """Replace each term, in place, by the sum from it to the end of its row."""
        for start, stop in pairwise(self.edges.tolist()):
            backwards = terms[start:stop][::-1]
            np.add.accumulate(backwards, out=backwards)
        return terms

    def pieces(self, starts: Array, stops: Array) -> "Batch":
        """Make a batch whose rows are the given stretches of this one."""
        return self.take(*ranges(starts, stops))

    def take(self, positions: Array | slice, edges: Array) -> "Batch":
        """Make a batch of the values at these positions, in rows with these edges."""
        sums = None if self.weight_sums is None else self.weight_sums[:, positions]
        return Batch(self.values[positions], self.counts[positions], edges, sums)

    def rows(self, chosen: Array) -> "Batch":
        """Keep the rows with the given ascending numbers."""
        if chosen.size == len(self):
            return self
        return self.pieces(self.edges[chosen], self.edges[chosen + 1])

    def between(self, low: float, high: float) -> "Batch":
        """Keep the values from `low` to `high`, both included."""
        if low <= 0 and high == np.inf:
            return self
        return self.where((self.values >= low) & (self.values <= high))

    def where(self, inside: Array) -> "Batch":
        """Keep the marked values."""
        if inside.all():
            return self
        kept = np.flatnonzero(inside)
        return self.take(kept, np.searchsorted(kept, self.edges))


def edges_of(lengths: Array) -> Array:
    """Return where rows of these lengths begin, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(lengths)))


def ranges(starts: Array, stops: Array) -> tuple[Array | slice, Array]:
    """Join the index ranges ``starts[i]:stops[i]``; return them and the edges between them."""
    edges = edges_of(stops - starts)
    if starts.size == 1:
        return slice(starts[0], stops[0]), edges  # a slice copies nothing
    return np.arange(edges[-1]) + np.repeat(starts - edges[:-1], stops - starts), edges


def first_minima(scores: Array, edges: Array) -> Array:
    """Return the position of the first smallest score in each non-empty stretch."""
    if edges.size == 2:
        return np.argmin(scores, keepdims=True)
    lowest = np.minimum.reduceat(scores, edges[:-1])
    hits = np.flatnonzero(scores == np.repeat(lowest, np.diff(edges)))
    return hits[np.searchsorted(hits, edges[:-1])]
