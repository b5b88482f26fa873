"""What the largest values say about larger ones, with the doubt about the threshold and the shape.

Above each of several thresholds, the excesses follow a generalised Pareto law. Its posterior is
computed on a grid, and the thresholds' draws are pooled. The draws are evenly spaced quantiles, so
no seed is needed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import betaincinv, exprel, gammaincinv

from plcourse.extremes.top import TOP_RANK
from plcourse.models.pareto_search import depth
from plcourse.numerics.arrays import Array
from plcourse.numerics.bounds import ROUNDING
from plcourse.samples import Sample

# The numbers of largest values used: multiples of √n, but no more than these. Real tails keep
# changing, so more data must move the thresholds up.
ROOT_MULTIPLES, MOST_USED = (0.5, 1, 2, 5), (100, 300, 1000, 3000)
# ln(ξ + 0.3) is normal with this mean and spread, which puts 95% of the prior from −0.05 to 2.4.
PRIOR_SHIFT, PRIOR_MEAN, PRIOR_SPREAD = 0.3, -0.2, 0.6
# So much more is spread evenly from −1 to 0, so that a clear end can overrule the rest.
PRIOR_OF_AN_END = 0.001

_DRAWS, _BENDS, _RATES, _ZOOMS = 1000, 120, 32, 3
_NEGLIGIBLE = 15  # in log posterior
_MOST_RANKS = 4000
_EVEN = (np.arange(_DRAWS) + 0.5) / _DRAWS
# The same probabilities in an order that is unrelated to their size.
_SHUFFLED = _EVEN[np.arange(_DRAWS) * 617 % _DRAWS]


class Draws(NamedTuple):
    """Laws for the excess y over a threshold: P(Y > y) = (1 + bend·y)^(−rate/bend)."""

    threshold: Array
    share: Array  # of the population, above the threshold
    rate: Array  # 1/σ
    bend: Array  # ξ/σ


@dataclass(frozen=True)
class PooledTail:
    """The pooled laws, held within what the data's own counts allow."""

    sample: Sample
    sizes: tuple[int, ...]  # how many values lie above each threshold
    draws: Draws

    @classmethod
    def of(cls, sample: Sample, sizes: Sequence[int] | None = None) -> Self:
        """Pool the thresholds below so many of the largest values; by default, multiples of √n."""
        sizes = sizes or list(map(round, usual_sizes(sample.n)))
        sizes = sorted({min(max(k, TOP_RANK), sample.n - 1) for k in sizes})
        thresholds = _at_ranks(sample, np.add(sizes, 1))
        parts = [_posterior(sample, k, u) for k, u in zip(sizes, thresholds, strict=True)]
        return cls(sample, tuple(sizes), Draws(*map(np.concatenate, zip(*parts, strict=True))))

    @classmethod
    def above(cls, sample: Sample, threshold: float, k: int) -> Self:
        """Use one threshold, which k values exceed."""
        foot = threshold - sample.discrete / 2
        return cls(sample, (k,), _posterior(sample, k, foot))

    def fitted_shares(self, size: float) -> Array:
        """Return each law's chance that one event reaches a size."""
        threshold, share, rate, bend = self.draws
        excess = np.maximum(size - self.sample.discrete / 2 - threshold, 0)
        return share * np.exp(-rate * depth(excess, bend))

    def fitted_levels(self, period: float) -> Array:
        """Return each law's size that is exceeded once in so many events."""
        threshold, share, rate, bend = self.draws
        wanted = np.maximum(np.log(share * period), 0) / rate
        with np.errstate(over="ignore"):
            levels = threshold + wanted * exprel(bend * wanted)
        return np.ceil(levels - 0.5) if self.sample.discrete else levels

    def shares(self, size: float) -> tuple[float, Array]:
        """Return the chance that one event reaches a size, and its quantiles.

        If c values reach the size, it lies between the c-th largest value and the next one. Under
        any law, the shares beyond those two have beta distributions, and they bound the answer.
        """
        size = math.ceil(size) if self.sample.discrete else size
        count, most_count, n = self.count_from(size)
        least = betaincinv(count, n - count + 1, self._probabilities) if count else 0
        most: Any = 1
        if most_count < n:
            most = betaincinv(most_count + 1, n - most_count, self._probabilities)
        if count >= TOP_RANK:  # the interval of Clopper and Pearson
            return float(count / n), np.where(self._probabilities < 0.5, least, most)
        quantiles = np.clip(np.sort(self.fitted_shares(size)), least, most)
        return float(np.median(quantiles)), quantiles

    def levels(self, period: float) -> tuple[float, Array]:
        """Return the size that is exceeded once in so many events, and its quantiles.

        The number of values above that size is binomial, which gives the bounds of `shares`.
        """
        from scipy.stats import binom  # slow to import

        chance = min(1 / period, 1 - ROUNDING)
        n, n_hidden = self.size_for(chance)
        above = binom.isf(self._probabilities, n, chance)
        least = self._observed(above + 1, n)
        most = np.where(above > n_hidden, self._observed(above, n), np.inf)
        if n / period >= TOP_RANK and (not n_hidden or above.min() > n_hidden):
            own = self._observed(n / period * (1 + ROUNDING) // 1 + 1, n)
            return float(own), np.where(self._probabilities < 0.5, least, most)
        fitted = np.sort(self.fitted_levels(period))
        quantiles = np.clip(fitted, least, most)
        return float(quantiles[quantiles.size // 2]), quantiles

    @property
    def top_share(self) -> float:
        """The part of the data above the highest threshold."""
        return self.sizes[0] / self.sample.n

    def count_from(self, size: float) -> tuple[float, float, float]:
        """Return the least and the most values that reach a size, and out of how many."""
        count = self.sample.counts[self.sample.values >= size].sum()
        return count, count, self.sample.n

    def size_for(self, chance: float) -> tuple[int, float]:
        """Return how many values tell of a size with this chance, and how many a cap hides."""
        return self.sample.n, 0

    @property
    def _probabilities(self) -> Array:
        return (np.arange(self.draws.share.size) + 0.5) / self.draws.share.size

    @cached_property
    def _reached(self) -> Array:
        return np.cumsum(self.sample.counts[::-1])

    def _observed(self, ranks: Array | float, n: int) -> Array:
        positions = self._reached.searchsorted(np.clip(ranks, 1, n))
        return self.sample.values[::-1][positions]


def usual_sizes(n: float) -> Array:
    """Return the numbers of largest values that the default pools."""
    return np.minimum(np.multiply(ROOT_MULTIPLES, math.sqrt(n)), MOST_USED)


def log_prior(xi: Array) -> Array:
    """Return the logarithm of the prior density of ξ."""
    with np.errstate(divide="ignore", invalid="ignore"):
        z = (np.log(xi + PRIOR_SHIFT) - PRIOR_MEAN) / PRIOR_SPREAD
        usual = -(z**2) / 2 - np.log((xi + PRIOR_SHIFT) * PRIOR_SPREAD * math.sqrt(2 * math.pi))
        abrupt = np.log(PRIOR_OF_AN_END * ((xi > -1) & (xi < 0)))
    return np.logaddexp(np.where(xi > -PRIOR_SHIFT, usual, -np.inf), abrupt)


def _at_ranks(sample: Sample, ranks: Array) -> Array:
    """Return the values of these ranks, with ties spread evenly, at most halfway to a neighbour."""
    largest = slice(-1, -int(ranks.max()) - 2, -1)
    values, counts = sample.values[largest], sample.counts[largest]
    reached, gaps = np.cumsum(counts), -np.diff(values)
    widths = np.minimum(np.append(gaps[0], gaps), np.append(gaps, gaps[-1]))
    at = reached.searchsorted(ranks)
    return values[at] + widths[at] * ((reached[at] - ranks + 0.5) / counts[at] - 0.5)


def _posterior(sample: Sample, k: int, threshold: float) -> Draws:
    """Draw laws for the k largest values."""
    ends = np.unique(np.geomspace(1, k + 1, _MOST_RANKS).round())  # far down, ranks are merged
    excess, counts = _at_ranks(sample, (ends[:-1] + ends[1:] - 1) // 2) - threshold, np.diff(ends)
    return draw_laws(threshold, excess, counts, counts, (k, sample.n))


def draw_laws(
    threshold: float, excess: Array, counts: Array, exact: Array, above: tuple[float, float]
) -> Draws:
    """Draw laws for these excesses, with a prior that is flat in ln σ.

    Of their `counts`, the `exact` are not censored. `above` is a count and what it is out of.

    For a given bend, let S be the sum of the depths. The likelihood of k exact values is then
    rate^k·exp(−(rate + bend)·S), and a censored value multiplies it by exp(−rate·depth). A prior
    flat in ξ and ln σ is 1/rate² in these variables, and makes the rate gamma with the shape k − 1.
    Its quantiles are the grid's second axis. The prior of ξ then weights each point.
    """
    unit, k = excess.max(), exact.sum()
    excess = np.maximum(excess / unit, 0)
    gammas = gammaincinv(k - 1, (np.arange(_RATES) + 0.5) / _RATES)
    low, high = -7.0, 10 - math.log(np.median(excess[excess > 0]))
    for _ in range(_ZOOMS):
        steps = np.linspace(low, min(high, 700), _BENDS)
        bend = np.expm1(steps)[:, None]  # from just above −1/largest, and dense near 0
        depths = depth(excess, bend)
        total, of_exact = (depths @ counts)[:, None], (depths @ exact)[:, None]
        rate = gammas / total
        height = steps[:, None] - (k - 1) * np.log(total) - bend * of_exact + log_prior(bend / rate)
        likely = np.flatnonzero(height.max(axis=1) > height.max() - _NEGLIGIBLE)
        low, high = steps[max(likely[0] - 1, 0)], steps[min(likely[-1] + 1, _BENDS - 1)]
    mass = np.cumsum(np.exp(height - height.max()))
    rows, columns = np.divmod(mass.searchsorted(_EVEN * mass[-1]), _RATES)
    share = betaincinv(above[0], above[1] - above[0] + 1, _SHUFFLED)
    return Draws(
        np.full(_DRAWS, threshold), share, rate[rows, columns] / unit, bend[rows, 0] / unit
    )
