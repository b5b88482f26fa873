"""The distances between a tail and its model (chapters 4 and 5).

Each is made of the gaps between the data's share at or above x and the model's. Each shrinks as a
tail that fits grows longer, so the search for xmin can minimise any of them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import ClassVar, NamedTuple

import numpy as np

from plcourse.models import Model
from plcourse.numerics.arrays import CACHE_BLOCK, Array
from plcourse.numerics.batch import Batch
from plcourse.samples import Scheme

EVERY = slice(None)
_RUN_LENGTHS = 512, 64, 8
_SUSPECT_SHARE = 0.012  # with more runs than this for each point, it is quicker to take all points


class Convention(NamedTuple):
    """Which part of each step of the empirical CDF the KS distance compares with the model.

    At the i-th of n sorted points (from 0) that CDF steps from i/n to (i + 1)/n. The textbook
    statistic uses both levels; the paper only i/n. The fields are the observations skipped at
    the foot and at the top of each step. Integer models step too, and always use both levels.
    """

    skip_foot: int
    skip_top: int


TWO_SIDED = Convention(0, 0)
CONVENTIONS = {"paper": Convention(0, 1), "two-sided": TWO_SIDED}


@dataclass(frozen=True)
class Distance(ABC):
    """A way to measure how far each row of a batch lies from its own model."""

    name: ClassVar[str]
    label: ClassVar[str]
    symbol: ClassVar[str]

    convention: Convention = TWO_SIDED

    @abstractmethod
    def between(self, tails: Batch, models: Model) -> Array:
        """Return the distance of each row."""

    def text(self, distance: float) -> str:
        """Format a distance for a table."""
        return f"{distance:.4f}"


class GapDistance(Distance):
    """A sum of largest gaps. Any one gap then gives a lower bound, which the exact search needs.

    Between two observed values the data's CDF is flat and the model's rises, so the largest gap
    at a step is the largest anywhere, unobserved integers included.
    """

    @abstractmethod
    def terms(self, over: Array, under: Array) -> Array:
        """Stack the quantities whose maxima over the tail add up to the distance."""

    def levels(self, batch: Batch, at: Array | slice = EVERY) -> tuple[Array, Array]:
        """Return how many observations remain at the foot and at the top of each value's step."""
        how, remaining = self.convention, batch.mass_from(at)
        foot = remaining - how.skip_foot if how.skip_foot else remaining
        if not batch.has_ties and sum(how) == 1:
            return foot, foot
        top = remaining - batch.masses[at]
        top += how.skip_top
        return foot, top

    @staticmethod
    def gaps(foot: Array, top: Array, at_or_above: Array, above: Array) -> tuple[Array, Array]:
        """Return by how many observations the data run over, and under, the expected counts."""
        return foot - at_or_above, above - top

    def from_gaps(self, over: Array, under: Array, n_tail: Array) -> Array:
        """Return the distance, given the largest gap over and the largest gap under."""
        return total(self.terms(over, under)) / n_tail

    def between(self, tails: Batch, models: Model) -> Array:
        """Return the distance of each row."""
        if len(tails) > 1 or tails.values.size <= CACHE_BLOCK:
            return self.from_shares(tails, *models.spread(tails).step_shares(tails.values))
        n, size = tails.total_weights, tails.values.size

        def counts_at(points: Array) -> tuple[Array, ...]:
            at_or_above, above = models.step_shares(tails.values[points])
            return *self.levels(tails, points), n * at_or_above, n * above

        points = self.suspects(counts_at, 0, size)
        points = np.arange(size) if points is None else points
        # A model may need a dozen arrays as long as its input, so one long tail goes in blocks.
        blocks = np.array_split(points, 1 + points.size // CACHE_BLOCK)
        largest = [np.max(self.gaps(*counts_at(some)), axis=1) for some in blocks]
        over, under = np.max(largest, axis=0)[:, None]
        return self.from_gaps(over, under, seen_masses(tails))

    def suspects(
        self, counts_at: Callable[[Array], tuple[Array, ...]], start: int, stop: int
    ) -> Array | None:
        """Return the points of a long tail at which the largest gaps can lie; None if too many.

        `counts_at` gives the arguments of `gaps`. The observed and the expected counts both fall
        along the tail. So within a run of points, no gap exceeds one count at the start of the run
        less the other count at its end. Only the runs that pass this test are divided further.
        """
        firsts, length = np.array([start]), stop - start
        for step in _RUN_LENGTHS:
            ends = np.minimum(firsts[:, None] + np.arange(0, length + step, step), stop - 1)
            foot, top, at_or_above, above = (a.reshape(ends.shape) for a in counts_at(ends.ravel()))
            over, under = self.gaps(foot, top, at_or_above, above)
            most_over, most_under = self.gaps(
                foot[:, :-1], top[:, 1:], at_or_above[:, 1:], above[:, :-1]
            )
            rounding = 1e-9 * foot.max()
            is_clear = (most_over < over.max() - rounding) & (most_under < under.max() - rounding)
            firsts, length = ends[:, :-1][~is_clear], step
            if firsts.size > _SUSPECT_SHARE * (stop - start):
                return None
        return np.minimum(firsts[:, None] + np.arange(length + 1), stop - 1).ravel()

    def from_shares(self, tails: Batch, at_or_above: Array, above: Array) -> Array:
        """Return the distance of each row, given the model's shares before and after each step."""
        n = tails.spread(tails.total_weights)
        over, under = self.gaps(*self.levels(tails), n * at_or_above, n * above)
        return self.from_gaps(tails.max(over), tails.max(under), seen_masses(tails))


@dataclass(frozen=True)
class RecordedDistance(Distance):
    """Gaps at the two ends of what each value stands for. Only there is the data's CDF known."""

    scheme: Scheme = field(kw_only=True)
    gaps: GapDistance = field(kw_only=True)

    def __post_init__(self) -> None:
        vars(self).update(label=self.gaps.label + self.scheme.compared_at, symbol=self.gaps.symbol)

    def between(self, tails: Batch, models: Model) -> Array:
        """Return the distance of each row."""
        spread, tops = models.spread(tails), self.scheme.tops(tails.values)
        at_or_above, above = spread.step_shares(tails.values)
        above = np.where(tops > tails.values, spread.ccdf(tops), above)
        return self.gaps.from_shares(tails, at_or_above, above)


def seen_masses(tails: Batch) -> Array:
    """Return how far each row's CCDF falls, which is the unit of its gaps.

    Just below a cap it hardly falls at all. In another unit, the search for xmin would run there.
    """
    return tails.total_weights - tails.unseen_masses


def total(terms: Array) -> Array:
    """Add up the rows of `GapDistance.terms`. Unlike np.sum, this does not copy a single row."""
    return reduce(np.add, terms)


class KolmogorovSmirnov(GapDistance):
    """The largest gap, in either direction."""

    name, label, symbol = "ks", "KS distance", "D"

    def terms(self, over: Array, under: Array) -> Array:
        """Return the one term: the larger of the two gaps."""
        return np.maximum(over, under)[None]


class QuantileKS(KolmogorovSmirnov):
    """The KS distance, taken at only 400 quantiles of a long tail. Users cannot ask for it.

    It makes a test quick for a family whose CDF is slow to compute.
    """

    name, n_quantiles = "quantile_ks", 400

    def between(self, tails: Batch, models: Model) -> Array:
        """Return the distance of each row."""
        kept = self._quantiles(tails)
        few = tails.take(kept, np.searchsorted(kept, tails.edges))
        at_or_above, above = models.spread(few).step_shares(few.values)
        n = few.spread(tails.total_weights)
        over, under = self.gaps(*self.levels(tails, kept), n * at_or_above, n * above)
        return self.from_gaps(few.max(over), few.max(under), tails.total_weights)

    def _quantiles(self, tails: Batch) -> Array:
        """Return the first position of each row, and those at which a quantile is passed."""
        if len(tails) == 1 and tails.weight_sums is None and tails.values.size > CACHE_BLOCK:
            ranks = np.arange(1, self.n_quantiles + 1) * tails.sizes / self.n_quantiles
            return np.unique(tails.positions_of_ranks(ranks))
        n = tails.spread(tails.total_weights)
        passes_one = np.diff(self.n_quantiles * tails.weight_at_or_above // n, append=0) != 0
        kept = passes_one | tails.spread(tails.lengths <= self.n_quantiles)
        kept[tails.edges[:-1]] = True
        return np.flatnonzero(kept)


class Kuiper(GapDistance):
    """The largest gap over plus the largest gap under."""

    name, label, symbol = "kuiper", "Kuiper distance", "V"

    def terms(self, over: Array, under: Array) -> Array:
        """Return the two terms. Neither maximum is below 0, which the ends of the range give."""
        return np.maximum([over, under], 0)


class AndersonDarling(Distance):
    """A²/n: the mean under the model of gap²/(S·(1 − S)), where S is the model's share above x."""

    name, label, symbol = "anderson_darling", "Anderson–Darling distance", "A²/n"

    def between(self, tails: Batch, models: Model) -> Array:
        """Integrate over the stretches between observed values, and add the observed integers."""
        spread, n = models.spread(tails), tails.spread(tails.total_weights)
        log_before, log_after = spread.log_step_shares(tails.values)
        data_before, data_after = (
            tails.weight_at_or_above / n,
            (tails.weight_at_or_above - tails.weights) / n,
        )

        log_previous = np.roll(log_after, 1)
        log_previous[tails.edges[:-1]] = 0
        terms = _weighted_area(data_before, log_previous, log_before)
        if models.discrete:
            with np.errstate(all="ignore"):
                weight = np.expm1(log_before - log_after) / -np.expm1(log_after)
                terms += _finite(weight * (data_after - np.exp(log_after)) ** 2)
        lasts = tails.edges[1:] - 1
        terms[lasts] += _weighted_area(np.zeros(()), log_after[lasts], np.array(-np.inf))
        return tails.sum(terms)

    def text(self, distance: float) -> str:
        """Format a distance for a table."""
        return f"{distance:.3g} (A²/n)"


def _weighted_area(level: Array, log_high: Array, log_low: Array) -> Array:
    """Integrate (level − S)²/(S·(1 − S)) from S = exp(log_low) to exp(log_high).

    A value exactly at an end of the range, as a searched xmin always is, makes one of the two
    logarithms infinite. That term is left out.
    """
    with np.errstate(all="ignore"):
        below_high, below_low = -np.expm1(log_high), -np.expm1(log_low)
        far = _finite(level**2 * (log_high - log_low))
        near = _finite((1 - level) ** 2 * np.log(below_low / below_high))
    return np.maximum(far + near - (below_low - below_high), 0)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0)


DISTANCES: dict[str, type[Distance]] = {
    kind.name: kind for kind in (KolmogorovSmirnov, Kuiper, AndersonDarling)
}
EVERY_DISTANCE = DISTANCES | {QuantileKS.name: QuantileKS}
