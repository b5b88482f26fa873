"""A few thousand weighted values that have the same sums as a long table.

A likelihood adds up a smooth function of the values. Over a narrow run of values, such a function
is a parabola in ln x. So the run's first, middle and last value can stand for all of it, as in
Simpson's rule. Their weights give the run's own count, and its own sums of ln x and of (ln x)².
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import CACHE_BLOCK, Array, thin
from plcourse.numerics.batch import Batch, ranges
from plcourse.special.bounded_exponential import log_ratio

LONG_TABLE = 2**16  # values; a shorter one is summed as it is

_CUTS = 1500  # in each of ln x, the rank from the top and the rank from the bottom
_SHORTEST_RUN = 8
_FEWEST_RUNS = 500  # in a range; with fewer, a law fitted to it may change much within one


class Runs(NamedTuple):
    """For each run of one table, three of its values and their weights."""

    values: Array
    weights: Array

    @classmethod
    def of(cls, table: Batch) -> Self:
        """Condense a batch of one row. Runs that are short or lopsided are left out."""
        x, n = table.values, table.values.size
        from_bottom = np.geomspace(1, n, _CUTS).round().astype(np.intp) - 1
        cuts = np.union1d(thin(x, 2 * _CUTS), from_bottom)
        starts, stops = cuts[:-1], cuts[1:]
        values = x[np.array([starts, (starts + stops) // 2, stops - 1])]

        count, first, second = log_moments(table, cuts, highest=2)
        middle, last = log_ratio(values[1:], values[0])
        with np.errstate(all="ignore"):  # a short run may lack three values
            on_middle = (first * last - second) / (middle * (last - middle))
            on_last = (second - first * middle) / (last * (last - middle))
            weights = np.array([count - on_middle - on_last, on_middle, on_last])
        is_even = (stops - starts >= _SHORTEST_RUN) & (weights > 0).all(axis=0)
        return cls(values.T[is_even], weights.T[is_even])

    def condense(self, piece: Batch, edges: ArrayLike = ()) -> Batch:
        """Replace the runs inside a stretch of the table, except those that an edge would cut."""
        lows, _, highs = self.values.T
        inside = (lows > piece.values[0]) & (highs < piece.values[-1])
        inside &= np.searchsorted(edges, lows, "right") == np.searchsorted(edges, highs, "right")
        if np.count_nonzero(inside) < _FEWEST_RUNS:
            return piece
        starts, _, lasts = piece.values.searchsorted(self.values[inside].T)
        others, _ = ranges(np.append(0, lasts + 1), np.append(starts, piece.values.size))
        values = np.append(piece.values[others], self.values[inside])
        weights = np.append(piece.counts[others], self.weights[inside])
        order = np.argsort(values)
        return Batch(values[order], weights[order], np.array([0, values.size]))


def log_moments(table: Batch, edges: Array, highest: int) -> Array:
    """Sum each power of ln(x/first x), from the 0th up, over the runs between these positions."""
    # A few runs at a time stay in the processor's cache.
    groups = np.flatnonzero(np.diff(edges[:-1] // CACHE_BLOCK, prepend=-1, append=-1))
    sums = np.empty((highest + 1, edges.size - 1))
    for first, last in pairwise(groups.tolist()):
        runs = table.take(slice(edges[first], edges[last]), edges[first : last + 1] - edges[first])
        logs = log_ratio(runs.values, runs.spread(table.values[edges[first:last]]))
        terms = runs.counts.astype(float)
        for power in range(highest + 1):
            sums[power, first:last] = runs.sum(terms)
            terms *= logs
    return sums
