"""Observations one by one, each with a weight, a mark of censoring and a cluster (chapter 18)."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special.bounded_exponential import log_ratio

_LARGEST_LEVERAGE = 0.8
_LARGEST_SHORT = 2**15 - 1  # with a mark of censoring, this fills 16 bits


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows in the order of a `Batch`. The clusters are independent of one another."""

    values: Array
    weights: Array
    censored: Array
    clusters: Array | None  # numbers from 0 up; None if each row is a cluster of its own
    n_clusters: int  # in the whole sample, even if these are only some of its rows
    likeness: float = 1  # how many rows of a cluster are worth one independent row

    @classmethod
    def sorted(cls, values: Array, weights: Array, censored: Array, clusters: Array | None) -> Self:
        """Put the rows in order, and measure how alike those of a cluster are."""
        are_whole = values[0].is_integer() and np.array_equal(values, np.floor(values))
        order = (_integer_order if are_whole else row_order)(values, censored)
        n_clusters = values.size if clusters is None else int(clusters.max()) + 1
        rows = cls(values, weights, censored, clusters, n_clusters).take(order)
        if clusters is None:
            return rows
        firsts = rows.values.searchsorted(rows.values)  # tied rows share a rank
        ranks = np.log(np.cumsum(rows.weights[::-1])[::-1][firsts])
        terms = rows.weights * (ranks - np.average(ranks, weights=rows.weights))
        totals = rows.by_cluster(terms)
        likeness = float(totals @ totals / (terms @ terms)) if firsts[-1] else 1
        return replace(rows, likeness=max(likeness, 1))

    def with_ties_in_order(self) -> Self:
        """The quick sort leaves tied rows in an order that differs by processor. This does not."""
        if np.all(self.values[1:] > self.values[:-1]):
            return self
        labels = () if self.clusters is None else (self.clusters,)
        return self.take(np.lexsort((*labels, self.weights, ~self.censored, self.values)))

    def take(self, chosen: Array | slice) -> Self:
        """Keep some rows."""
        return replace(
            self,
            values=self.values[chosen],
            weights=self.weights[chosen],
            censored=self.censored[chosen],
            clusters=None if self.clusters is None else self.clusters[chosen],
        )

    def upwards_of(self, low: float) -> Self:
        """Keep the positive values from `low` up."""
        return self.take(slice(self.values.searchsorted(low, "left" if low else "right"), None))

    @property
    def weight_sums(self) -> Array:
        """The weights and their squares. The squares also count the likeness in a cluster."""
        sums = np.array([self.weights, self.weights])
        sums[1] *= self.likeness * self.weights
        return sums

    @cached_property
    def batch(self) -> Batch:
        """The empirical distribution."""
        size, censored = self.values.size, self.censored if self.censored.any() else None
        counts, edges = np.broadcast_to(np.int64(1), size), np.array([0, size])
        return Batch(self.values, counts, edges, self.weight_sums, censored).merged()

    def by_cluster(self, terms: Array) -> Array:
        """Add up a number for each row within each cluster."""
        return terms if self.clusters is None else np.bincount(self.clusters, terms)

    def behind(self, tail: Batch) -> Self:
        """Return the rows that make up a stretch of the batch."""
        first, stop = (
            self.values.searchsorted(tail.values[0]),
            self.values.searchsorted(tail.values[-1], "right"),
        )
        rows = self.take(slice(first, stop))
        keeps_all = tail.censored is not None or not rows.censored.any()
        return rows if keeps_all else rows.take(~rows.censored)

    def design_effect(self, tail: Batch, terms: Array) -> float:
        """Say how many times more Σ effective count × term varies than if those were true counts.

        There is one term for each value of the tail. An estimate's error is a sum of this kind, and
        it varies as the totals of the clusters do.
        """
        rows, counts = self.behind(tail), tail.counts
        in_value = np.add.reduceat(rows.weights, np.cumsum(counts) - counts)
        weights = rows.weights * np.repeat(tail.effective_counts / in_value, counts)
        centred = np.repeat(terms - tail.mean(terms), counts)
        as_counts = weights @ centred**2
        if not as_counts > 0 or (rows.clusters is not None and not np.ptp(rows.clusters)):
            return float(tail.effective_sizes[0])  # nothing shows a spread, so it counts as one
        return rows._variance(weights, centred) / float(as_counts)  # noqa: SLF001

    def _variance(self, weights: Array, terms: Array) -> float:
        """A heavy cluster pulls the fit towards itself. A jackknife enlarges its total likewise."""
        leverage = np.minimum(self.by_cluster(weights) / weights.sum(), _LARGEST_LEVERAGE)
        usual = min(1 / weights.size, _LARGEST_LEVERAGE)
        totals = self.by_cluster(weights * terms)
        totals /= 1 - leverage
        return float(totals @ totals) * (1 - usual) ** 2

    def weight_of_one(self, edges: Array) -> Array:
        """For each band of a local exponent, the weight that is worth one independent value.

        Few heavy rows may lie in a band, or by chance none. So its neighbours have a say too.
        """
        found = np.zeros((2, edges.size - 1))
        for band, (foot, top) in enumerate(pairwise(edges)):
            rows = self.upwards_of(foot)
            logs = log_ratio(np.minimum(rows.values, top), foot)
            ends_here = (rows.values < top) & ~rows.censored
            if (exposure := rows.weights @ logs) > 0:
                terms = ends_here - logs * (rows.weights @ ends_here) / exposure
                found[:, band] = rows._variance(rows.weights, terms), rows.weights @ terms**2  # noqa: SLF001
        window = np.ones(2 * (edges.size // 20) + 3)
        middle = slice(window.size // 2, -(window.size // 2))
        pooled = np.array([np.convolve(part, window)[middle] for part in found])
        with np.errstate(all="ignore"):
            units = np.fmax(found[0] / found[1], pooled[0] / pooled[1])
        return np.where(units > 0, units, self.likeness * self.weights.max())


def row_order(values: Array, censored: Array) -> Array:
    """Sort along the last axis, with a censored value before an equal one that is exact."""
    if not censored.any():
        return np.argsort(values)
    # The bits of positive floats are in their order, and leave room for the mark.
    keys = np.maximum(values, 0).view(np.uint64)
    keys <<= np.uint64(1)
    keys |= ~censored
    order = np.argsort(keys)
    if values.ndim == 1 and (n_low := np.count_nonzero(values <= 0)):
        low = order[:n_low]
        order[:n_low] = low[np.lexsort((~censored[low], values[low]))]
    return order


def _integer_order(values: Array, censored: Array) -> Array:
    """Give a `row_order` sooner. That one is slow on many ties, but 16 bits sort in linear time."""
    keys = np.clip(values, 0, _LARGEST_SHORT).astype(np.uint16) * 2 + ~censored
    order = np.argsort(keys, kind="stable")
    n_low, n_short = np.count_nonzero(values <= 0), np.count_nonzero(values < _LARGEST_SHORT)
    for clipped in order[:n_low], order[n_short:]:
        clipped[:] = clipped[row_order(values[clipped], censored[clipped])]
    return order
