"""Choosing how many of the largest values to use (Danielsson and others 2001).

Two estimators of ξ differ by an amount whose mean square is least where bias and noise balance.
Resamples of two sizes, n₁ and n₂ = n₁²/n, give that place for each size. The trend from n₂ to n₁ is
then carried on to n.

Neighbouring values are merged into cells, so a resample is one multinomial draw whatever n is. The
mean square is taken at fixed thresholds, the feet of the cells, which also suits tied values.
"""

import math
from dataclasses import dataclass

import numpy as np

from plcourse.extremes.estimators import moments_xi
from plcourse.numerics.arrays import Array, thin
from plcourse.numerics.batch import Batch
from plcourse.numerics.resampling import replicate
from plcourse.numerics.thresholds import HALF_INTEGER_SAFE_FROM
from plcourse.samples import Sample

_MOST_CELLS = 800
_FEWEST_ABOVE = 15  # expected in a resample; with fewer the mean square is itself too noisy
_BIASED = 10  # times the least mean square so far


def choose_threshold(
    sample: Sample, method: str, n_resamples: int, rng: np.random.Generator
) -> float:
    """Return the threshold for "hill" or "moments". For integers it lies halfway between two."""
    cells = _Cells.of(sample)
    n1 = int(sample.n / math.sqrt(2))
    k1 = _best_k(cells, method, n1, math.inf, n_resamples, rng)
    k2 = _best_k(cells, method, n1**2 // sample.n, k1, n_resamples, rng)
    log_k, log_n = math.log(k1), math.log(n1)
    k = k1**2 / k2 * (log_k / (2 * log_n - log_k)) ** (2 - 2 * log_k / log_n)
    k_above = np.where(cells.usable, sample.n * cells.shares.cumsum(), np.inf)
    return float(cells.thresholds[abs(np.log(k_above / max(k, _FEWEST_ABOVE))).argmin()])


@dataclass(frozen=True)
class _Cells:
    """Runs of neighbouring values, the largest first. Each has a threshold just below it."""

    shares: Array
    depths: Array  # the mean of ln(largest value/x)
    thresholds: Array
    usable: Array
    largest: float

    @classmethod
    def of(cls, sample: Sample) -> "_Cells":
        values, feet = sample.values, thin(sample.values, _MOST_CELLS)
        runs = Batch(values, sample.counts, np.append(feet, values.size))
        depths = runs.mean(np.log(values[-1]) - np.log(values))
        thresholds, usable = values[np.maximum(feet - 1, 0)], feet > 0
        if sample.discrete:
            thresholds = values[feet] - 0.5
            safe = values[feet] >= HALF_INTEGER_SAFE_FROM
            usable = safe if runs.sizes[safe].sum() >= 3 * _FEWEST_ABOVE else np.ones_like(safe)
        return cls(
            (runs.sizes / sample.n)[::-1], depths[::-1], thresholds[::-1], usable[::-1], values[-1]
        )

    def squared_differences(self, counts: Array, method: str) -> Array:
        """Return the squared difference of two estimators, for each resample and threshold."""
        k, *sums = (np.cumsum(counts * self.depths**power, axis=1) for power in range(4))
        foot = np.log(self.largest) - np.log(self.thresholds)
        with np.errstate(all="ignore"):
            d1, d2, d3 = (total / k for total in sums)
            # The means of ln(x/threshold) = foot − depth, of its square and of its cube.
            m1, m2 = foot - d1, foot**2 - 2 * foot * d1 + d2
            if method == "hill":
                return (m2 / (2 * m1**2) - 1) ** 2  # relative, or a crowded top would win
            m3 = foot**3 - 3 * foot**2 * d1 + 3 * foot * d2 - d3
            other = np.sqrt(m2 / 2) + 1 - (2 / 3) / (1 - m1 * m2 / m3)
            return (moments_xi(m1, m2) - other) ** 2


def _best_k(
    cells: _Cells, method: str, size: int, most: float, n_resamples: int, rng: np.random.Generator
) -> float:
    """Return how many of a resample lie above the threshold of least mean square, on average."""

    def summed(n_rows: int, rng: np.random.Generator) -> Array:
        squares = cells.squared_differences(rng.multinomial(size, cells.shares, n_rows), method)
        finite = np.isfinite(squares)
        return np.array([[squares.sum(axis=0, where=finite), finite.sum(axis=0)]])

    total, n_finite = replicate(summed, n_resamples, values_each=cells.shares.size, rng=rng).sum(0)
    k = size * cells.shares.cumsum()
    allowed = cells.usable & (k >= _FEWEST_ABOVE) & (n_finite > 0)
    if not allowed.any():
        raise ValueError(
            "The data have too few distinct large values for the double bootstrap. Give k, or use "
            "method='corrected'."
        )
    allowed &= k <= max(most, k[allowed][0])  # the smaller resamples cannot call for more points
    mean_square = total[allowed] / n_finite[allowed]
    # Deep in the body the difference can pass through 0 by accident. Stop once bias has taken over.
    biased = np.logical_or.accumulate(mean_square > _BIASED * np.minimum.accumulate(mean_square))
    return float(k[allowed][np.argmin(mean_square[~biased])])
