"""Holding a fitted law against the largest values, which a fit to all of them hardly notices."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from plcourse.engine import Fit
from plcourse.models import Model
from plcourse.numerics.arrays import thin
from plcourse.numerics.batch import Batch
from plcourse.samples import Sample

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


class TopCheck(NamedTuple):
    """A law's counts at the tenth largest value and at the largest."""

    tenth: Count
    largest: Count
    beyond: Count  # above the largest, where nothing was observed
    holds_to: float  # infinite if the law holds for all the values


def count_at_rank(model: Model, tail: Batch, rank: int = TOP_RANK) -> Count:
    """Count at the highest value that so many observations reach, under a law for all the tail."""
    value, observed = _at_rank(tail, rank)
    return Count(value, observed, float(tail.sizes[0] * model.ccdf(value)))


def check_top(fit: Fit) -> TopCheck:
    """Compare a fit with its largest values. If they disagree, find up to where it holds."""
    model, tail = fit.model, fit.tail
    with np.errstate(all="ignore"):
        tenth, largest = count_at_rank(model, tail), count_at_rank(model, tail, 1)
        beyond = Count(fit.largest, 0, float(fit.n_tail * model.sf(fit.largest)))
        if tenth.factor <= 2 and not (largest.is_unlikely or beyond.is_unlikely):
            return TopCheck(tenth, largest, beyond, math.inf)
        checked = thin(tail.values[tail.values <= tenth.value], _MOST_CHECKED)
        values = tail.values[checked]
        ratios = tail.at_or_above[checked] / (fit.n_tail * model.ccdf(values))
    holds_to = values[(ratios < _CLOSE) & (ratios > 1 / _CLOSE)].max(initial=values[0])
    return TopCheck(tenth, largest, beyond, float(holds_to))


def counts_at_the_top(expect: Callable[[float], float], sample: Sample) -> tuple[Count, ...]:
    """Count from the tenth largest, the third largest and the largest value upwards."""
    table = sample.batch
    distinct = dict(_at_rank(table, rank) for rank in (TOP_RANK, 3, 1))
    return tuple(Count(value, observed, expect(value)) for value, observed in distinct.items())


def _at_rank(table: Batch, rank: int) -> tuple[float, int]:
    """Return the highest value that so many observations reach, and how many do."""
    position = max(int(np.searchsorted(-table.at_or_above, -rank, "right")) - 1, 0)
    return float(table.values[position]), int(table.at_or_above[position])
