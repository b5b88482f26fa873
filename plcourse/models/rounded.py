"""Continuous laws, rounded to integers. `analyze` uses them; they are not public.

A family's own version for integers gives k a probability proportional to the density at k. Counts
made by rounding differ from that at the first few integers, where most of the data may lie.
"""

from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from plcourse.models.base import Model
from plcourse.models.curved import CurvedModel
from plcourse.models.lognormal import Lognormal
from plcourse.models.power_law import PowerLaw
from plcourse.models.stretched_exponential import StretchedExponential
from plcourse.numerics.arrays import CACHE_BLOCK, Array
from plcourse.numerics.batch import Batch
from plcourse.special import bounded_exponential
from plcourse.special.roots import golden_peak

_STEEPEST_RATE = 50.0


class Rounded(Model):
    """The integer k stands for the values of a continuous law from k − below to k − below + 1."""

    family: ClassVar[type[Model]]
    below: ClassVar[float]
    integers_only = True

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "below"):
            direction = {1: " up", 0.5: "", 0: " down"}[cls.below]
            cls.label = f"{cls.family.label}, rounded{direction}"
            cls.name = f"{cls.family.name}_rounded{direction.replace(' ', '_')}"

    @classmethod
    def _log_kernel(cls, x: Array, xmin: Array, *theta: Array) -> Array:
        return cls._log_sum(x, x, xmin, *theta)

    @classmethod
    def _log_integral(cls, low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        return cls._log_sum(low + 0.5, high - 0.5, xmin, *theta)

    @classmethod
    def _mean_log_likelihood(cls, tails: Batch, xmin: Array, xmax: float, *theta: Array) -> Array:
        if theta[0].ndim > 2 and tails.values.size > CACHE_BLOCK:
            # A grid of trial parameters goes one line at a time, to save memory.
            lines = zip(*np.broadcast_arrays(*theta), strict=True)
            return np.array([cls._mean_log_likelihood(tails, xmin, xmax, *line) for line in lines])
        each = cls._log_kernel(tails.values, xmin, *map(tails.spread, theta))
        return tails.mean(each) - cls._log_sum(xmin, np.array(xmax), xmin, *theta)


class RoundedPowerLaw(Rounded):
    """Without these, a rounded curved family would win by running to its limit."""

    family = PowerLaw

    @property
    def params(self) -> dict[str, Any]:
        """The exponent of the continuous law."""
        return {"alpha": self._theta[0] + 1}

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        (rate,), foot = theta, first - cls.below
        with np.errstate(all="ignore"):  # rounded up to 1, the law would start at 0
            width = np.log1p((last - first + 1) / foot)
            return bounded_exponential.log_integral(rate, width) - rate * np.log(foot)

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        limit = np.full(len(tails), _STEEPEST_RATE)
        likelihood = partial(cls._mean_log_likelihood, tails, xmin, xmax)
        rate = golden_peak(likelihood, -limit * np.isfinite(xmax), limit)
        return cls._build((rate,), xmin, xmax, True)


class RoundedCurved(Rounded):
    """A lognormal or a stretched exponential, rounded."""

    family: ClassVar[type[CurvedModel]]

    @property
    def params(self) -> dict[str, Any]:
        """The parameters of the continuous law."""
        return self.family.of(self._theta).params

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        # Far out, a step of 1 is lost in rounding. The density at k is then the better value.
        law = cls.family.of(theta)
        area = law.log_area(first - cls.below, last + 1 - cls.below)
        return np.where((first == last) & (first > 1e5), law.log_kernel(first), area)

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        def mean_log_likelihood(rows: Array, some: Batch, *theta: Array) -> Array:
            return cls._mean_log_likelihood(some, xmin[rows], xmax, *theta)

        theta = cls.family.climb(tails, bool(np.isfinite(xmax)), mean_log_likelihood)
        return cls._build(theta, xmin, xmax, True)


class PowerLawUp(RoundedPowerLaw):
    below = 1


class PowerLawNearest(RoundedPowerLaw):
    below = 0.5


class PowerLawDown(RoundedPowerLaw):
    below = 0


class LognormalUp(RoundedCurved):
    family, below = Lognormal, 1


class LognormalDown(RoundedCurved):
    family, below = Lognormal, 0


class StretchedExponentialUp(RoundedCurved):
    family, below = StretchedExponential, 1


class StretchedExponentialDown(RoundedCurved):
    family, below = StretchedExponential, 0
