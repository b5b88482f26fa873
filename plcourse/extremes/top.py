"""Holding a fitted law against the largest values, which a fit to all of them hardly notices."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammainc

from plcourse.engine import Fit
from plcourse.models import Model
from plcourse.numerics.arrays import thin
from plcourse.numerics.batch import Batch

TOP_RANK = 10

_UNLIKELY = 0.01
_CLOSE = 1.5  # a law holds where it gives the count within this factor
_MOST_CHECKED = 1000


class Count(NamedTuple):
    """How many observations lie at or above a value, and how many a law expects there."""

    value: float
    observed: int
    expected: float

    @property
    def factor(self) -> float:
        """How many times the larger of the two numbers exceeds the smaller."""
        fewer, more = sorted([self.observed, self.expected])
        return more / fewer if fewer > 0 else math.inf

    @property
    def is_unlikely(self) -> bool:
        """Whether so many, or so few, would be rare under the law."""
        as_many = gammainc(self.observed, self.expected) if self.observed else 1
        return bool(min(as_many, 1 - gammainc(self.observed + 1, self.expected)) < _UNLIKELY)


class _CountOfRows(Count):
    """Rows of unequal weight, or in clusters. Each is `worth` less than an independent value."""

    worth: float

    @property
    def is_unlikely(self) -> bool:
        observed: Any = self.observed * self.worth
        return Count(self.value, observed, self.expected * self.worth).is_unlikely


class TopCheck(NamedTuple):
    """A law's counts at the tenth largest value and at the largest."""

    tenth: Count
    largest: Count
    beyond: Count  # above the largest, where nothing was observed
    holds_to: float  # infinite if the law holds for all the values


def count_at_rank(model: Model, tail: Batch, rank: int = TOP_RANK) -> Count:
    """Count at the highest value that so many observations reach, under a law for all the tail."""
    return _count(model.ccdf, tail, position_of_rank(tail, rank))


def count_beyond(fit: Fit) -> Count:
    """Count above the largest value, where nothing was observed."""
    top = position_of_rank(fit.tail, TOP_RANK)
    return _count(lambda _: fit.model.sf(fit.largest), fit.tail, top, beyond=fit.largest)


def check_top(fit: Fit) -> TopCheck:
    """Compare a fit with its largest values. If they disagree, find up to where it holds."""
    model, tail = fit.model, fit.tail
    with np.errstate(all="ignore"):
        tenth, largest = count_at_rank(model, tail), count_at_rank(model, tail, 1)
        beyond = count_beyond(fit)
        if tenth.factor <= 2 and not (largest.is_unlikely or beyond.is_unlikely):
            return TopCheck(tenth, largest, beyond, math.inf)
        checked = thin(tail.values[tail.values <= tenth.value], _MOST_CHECKED)
        values = tail.values[checked]
        ratios = tail.mass_at_or_above[checked] / (tail.total_weights * model.ccdf(values))
    holds_to = values[(ratios < _CLOSE) & (ratios > 1 / _CLOSE)].max(initial=values[0])
    return TopCheck(tenth, largest, beyond, float(holds_to))


def counts_at_the_top(
    share_from: Callable[[float], Any], table: Batch, ranks: Sequence[int] = (TOP_RANK, 3, 1)
) -> tuple[Count, ...]:
    """Count from the tenth largest, the third largest and the largest value upwards."""
    positions = dict.fromkeys(position_of_rank(table, rank) for rank in ranks)
    return tuple(_count(share_from, table, position) for position in positions)


def position_of_rank(table: Batch, rank: int) -> int:
    """Find the highest value that so many observations reach; with weights, effectively so many."""
    if table.weight_sums is None:
        return int(table.positions_of_ranks(rank))
    is_reached = table.effective_at_or_above >= rank * (1 - 1e-9) * (rank > 1)
    return int(table.values.searchsorted(table.values[is_reached].max(initial=0)))


def _count(
    share_from: Callable[[float], Any], table: Batch, position: int, beyond: float | None = None
) -> Count:
    """A law expects a share. That becomes a number of rows with the weights of those from here."""
    value, n_rows = float(table.values[position]), int(table.remaining_at(position))
    per_share = table.total_weights[0] * (n_rows / table.mass_from(position))
    expected = float(per_share * share_from(value))
    found = (value, n_rows, expected) if beyond is None else (beyond, 0, expected)
    if table.weight_sums is None:
        return Count(*found)
    count = _CountOfRows(*found)
    count.worth = float(table.effective_at_or_above[position]) / n_rows
    return count
