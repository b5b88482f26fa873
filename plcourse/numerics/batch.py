"""Many samples in one pair of arrays, so that one NumPy call serves them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import Array

_WIDER_TOP = 10  # times the weight


@dataclass(frozen=True, eq=False)
class Batch:
    """Samples laid end to end: row r is ``values[edges[r]:edges[r + 1]]``, sorted and distinct.

    The data are a batch of one row, and their replicates a batch of many. Both therefore pass
    through the very same code.

    `counts` and `sizes` count observations, as for ties, ranks and the length of a tail. `weights`
    say how much each value matters to a likelihood or a share. The `effective_` numbers say how
    much evidence there is, as for standard errors and tests. `masses` are the steps of the CCDF.
    Without weights or censoring, all are the counts.
    """

    values: Array
    counts: Array
    edges: Array
    # Two rows: the sum of the weights of each value's observations, and that of their squares.
    weight_sums: Array | None = None
    # Marks the values that mean "at least this". Such a one comes before an equal exact value.
    censored: Array | None = None

    @classmethod
    def from_table(
        cls,
        values: Array,
        counts: Array,
        weight_sums: Array | None = None,
        censored: Array | None = None,
    ) -> "Batch":
        """Pack a table with one ascending row a sample, dropping zero counts and merging ties."""
        present = np.flatnonzero(counts > 0)  # quicker to index with than an irregular mask
        edges = present.searchsorted(np.arange(len(counts) + 1) * counts.shape[1])
        values = np.broadcast_to(values, counts.shape).ravel().take(present)
        sums = None if weight_sums is None else weight_sums.reshape(2, -1)[:, present]
        if censored is not None:
            censored = _if_any(np.broadcast_to(censored, counts.shape).ravel().take(present))
        return cls(values, counts.ravel().take(present), edges, sums, censored).merged()

    def merged(self) -> "Batch":
        """Make one entry of each run of equal ones."""
        is_new = np.ones(self.values.size + 1, dtype=bool)
        np.not_equal(self.values[1:], self.values[:-1], out=is_new[1:-1])
        if self.censored is not None:
            is_new[1:-1] |= self.censored[1:] != self.censored[:-1]
        is_new[self.edges] = True
        if is_new.all():
            return self
        firsts, sums = np.flatnonzero(is_new[:-1]), self.weight_sums
        return Batch(
            self.values[firsts],
            _sums_of_runs(self.counts, firsts, is_new[:-1]),
            np.searchsorted(firsts, self.edges),
            None if sums is None else _sums_of_runs(sums, firsts, is_new[:-1]),
            None if self.censored is None else self.censored[firsts],
        )

    def __len__(self) -> int:
        return self.edges.size - 1

    @cached_property
    def lengths(self) -> Array:
        """The number of distinct values in each row."""
        return self.edges[1:] - self.edges[:-1]

    @cached_property
    def sizes(self) -> Array:
        """The number of observations in each row; no row may be empty."""
        return self.sum(self.counts)

    @cached_property
    def at_or_above(self) -> Array:
        """For each value, how many observations of its row are at least as large."""
        if len(self) == 1 and not self.has_ties:
            return np.arange(self.values.size, 0, -1, dtype=float)
        return self._counted_down(self.counts)

    @cached_property
    def exact_at_or_above(self) -> Array:
        """The same, without the censored observations."""
        if self.censored is None:
            return self.at_or_above
        return self._counted_down(self.counts * ~self.censored)

    def _counted_down(self, counts: Array) -> Array:
        running = np.cumsum(counts[::-1])[::-1]  # exact, so rows can share one sum
        later_rows = running[self.edges[1:] - 1] - counts[self.edges[1:] - 1]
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

    @property
    def exact_weights(self) -> Array:
        """The weight of each value, or 0 if it is censored."""
        return self.weights if self.censored is None else self.weights * ~self.censored

    @cached_property
    def inherited(self) -> Array:
        """The factor by which each weight grows when censored values hand theirs upwards.

        Each shares its weight out among all larger values, in proportion to their own. That gives
        the estimator of Kaplan and Meier.
        """
        if self.censored is None:
            return np.ones(self.values.size)
        hands_on = self.censored.copy()
        hands_on[self.edges[1:] - 1] = False
        at, logs = np.flatnonzero(hands_on), np.zeros(self.values.size)
        logs[at + 1] = np.log(self.weight_at_or_above[at] / self.weight_at_or_above[at + 1])
        np.cumsum(logs, out=logs)
        return np.exp(logs - self.spread(logs[self.edges[:-1]]))

    @property
    def masses(self) -> Array:
        """The step of the CCDF at each value, in units of weight."""
        return self.weights if self.censored is None else self.exact_weights * self.inherited

    @cached_property
    def mass_at_or_above(self) -> Array:
        """The CCDF at each value, in units of weight. It starts at `total_weights`."""
        remaining = self.weight_at_or_above
        return remaining if self.censored is None else remaining * self.inherited

    @property
    def unseen_masses(self) -> Array:
        """Where each row's CCDF ends. That is above 0 if the largest value is censored."""
        if self.censored is None:
            return np.zeros(len(self))
        lasts = self.edges[1:] - 1
        return self.mass_at_or_above[lasts] * self.censored[lasts]

    @cached_property
    def effective_at_or_above(self) -> Array:
        """For each value, the effective size of those in its row that are at least as large."""
        if self.weight_sums is None:
            return self.at_or_above
        return self.weight_at_or_above**2 / self.suffix_sums(self.weight_sums[1].copy())

    @cached_property
    def sizes_for_shares(self) -> Array:
        """For each value of one row, the size of a plain sample that gives its CCDF as precisely.

        Where the large values were oversampled, this is far more than there are observations. But
        they may lack a heavy row only by chance. So they count as no lighter than a wider top.
        """
        if self.weight_sums is None:
            return np.broadcast_to(self.spread(self.sizes), self.values.shape)
        share = self.mass_at_or_above / self.spread(self.total_weights)
        squares = self.spread(self.sum(self.weight_sums[1]))
        squares_below = squares - self.suffix_sums(self.weight_sums[1].copy())
        weight_below = self.spread(self.total_weights) - self.weight_at_or_above
        reaching = self.weight_at_or_above
        units = reaching / self.effective_at_or_above
        units = np.maximum(units, units[np.searchsorted(-reaching, -_WIDER_TOP * reaching)])
        with np.errstate(all="ignore"):
            spread = units / reaching + squares_below / weight_below**2
            sizes = 1 / (share * (1 - share) * spread)
        sizes[self.edges[:-1]] = self.effective_sizes
        return np.where((sizes > 0) & (sizes < np.inf), sizes, self.spread(self.effective_sizes))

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

    @property
    def can_be_fitted(self) -> Array:
        """Whether each row has two distinct values, and one that is not censored."""
        has_two = self.lengths >= 2
        if self.censored is not None:
            firsts, lasts = self.edges[:-1][has_two], self.edges[1:][has_two] - 1
            n_exact = np.append(0, np.cumsum(~self.censored))
            is_known = n_exact[lasts + 1] > n_exact[firsts]
            has_two[has_two] = is_known & (self.values[firsts] < self.values[lasts])
        return has_two

    @cached_property
    def has_ties(self) -> bool:
        """Whether any value occurs more than once."""
        return bool(self.sizes.sum() > self.values.size)

    def remaining_at(self, positions: Any) -> Array:
        """Return some of `at_or_above`. One row without ties needs none of the rest."""
        if len(self) > 1 or self.has_ties or isinstance(positions, slice):
            return self.at_or_above[positions]
        return np.subtract(self.values.size, positions, dtype=float)

    def mass_from(self, positions: Any) -> Array:
        """Do the same for `mass_at_or_above`."""
        is_plain = self.weight_sums is None and self.censored is None
        return self.remaining_at(positions) if is_plain else self.mass_at_or_above[positions]

    def positions_of_ranks(self, ranks: ArrayLike) -> Array:
        """In a batch of one row, find the highest value that so many observations reach."""
        if not self.has_ties:
            return np.maximum(self.values.size - np.ceil(ranks), 0).astype(np.intp)
        return np.maximum(np.searchsorted(-self.at_or_above, np.negative(ranks), "right") - 1, 0)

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
        censored = None if self.censored is None else _if_any(self.censored[positions])
        return Batch(self.values[positions], self.counts[positions], edges, sums, censored)

    def rows(self, chosen: Array) -> "Batch":
        """Keep the rows with the given ascending numbers."""
        if chosen.size == len(self):
            return self
        return self.pieces(self.edges[chosen], self.edges[chosen + 1])

    def between(self, low: float, high: float) -> "Batch":
        """Keep the values from `low` to `high`, both included."""
        if low <= 0 and high == np.inf:
            return self
        if self.censored is not None and self.values.max() > high:
            return self._without_censored().between(low, high)
        if len(self) == 1:  # a slice copies nothing
            start = self.values.searchsorted(low)
            stop = max(self.values.searchsorted(high, "right"), start)
            is_whole = stop - start == self.values.size
            return self if is_whole else self.take(slice(start, stop), np.array([0, stop - start]))
        return self.where((self.values >= low) & (self.values <= high))

    def _without_censored(self) -> "Batch":
        """A censored value may lie beyond an upper end, so the exact ones take over its weight."""
        assert self.censored is not None
        assert self.weight_sums is not None
        sums = self.weight_sums * self.inherited ** np.array([[1], [2]])
        return Batch(self.values, self.counts, self.edges, sums).where(~self.censored)

    def where(self, inside: Array) -> "Batch":
        """Keep the marked values."""
        if inside.all():
            return self
        kept = np.flatnonzero(inside)
        return self.take(kept, np.searchsorted(kept, self.edges))


def _if_any(marks: Array) -> Array | None:
    return marks if marks.any() else None


def joined(batches: Sequence[Batch]) -> Batch:
    """Make one batch of all the rows of several."""
    values = np.concatenate([one.values for one in batches])
    counts = np.concatenate([one.counts for one in batches])
    edges = edges_of(np.concatenate([one.lengths for one in batches]))
    if all(one.weight_sums is None for one in batches):
        return Batch(values, counts, edges)
    sums = [[one.counts] * 2 if one.weight_sums is None else one.weight_sums for one in batches]
    marks = [one.counts < 0 if one.censored is None else one.censored for one in batches]
    return Batch(values, counts, edges, np.hstack(sums), _if_any(np.concatenate(marks)))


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
    hits = np.flatnonzero(scores == lowest.repeat(edges[1:] - edges[:-1]))
    return hits[hits.searchsorted(edges[:-1])]


def _sums_of_runs(terms: Array, firsts: Array, is_first: Array) -> Array:
    """Add along the last axis. `reduceat` is slow on runs of one, so few repeats go one by one."""
    if 4 * firsts.size < 3 * is_first.size:
        return np.add.reduceat(terms, firsts, axis=-1)
    sums, repeats = terms.take(firsts, axis=-1), np.flatnonzero(~is_first)
    runs = repeats - np.arange(1, repeats.size + 1)
    for row, of_terms in zip(np.atleast_2d(sums), np.atleast_2d(terms), strict=True):
        np.add.at(row, runs, of_terms[repeats])
    return sums
