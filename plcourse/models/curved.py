"""Families that bend a power law downward on logarithmic axes."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np

from plcourse.models.base import Model
from plcourse.models.members import Likelihood
from plcourse.models.power_law import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.thresholds import NO_GAIN
from plcourse.special.newton import Objective, maximise

_ALMOST_ZERO = np.finfo(float).tiny
_NEARLY_STRAIGHT = 1e-8
_SHARP_WIDTH = 16  # a peak narrower than this many integers is summed term by term


def position(x: Array, centre: Array) -> Array:
    """Return u = ln x − centre, taking the smallest normal float for x = 0."""
    return np.log(np.maximum(x, _ALMOST_ZERO)) - centre


class CurvedModel(Model):
    """A family with parameters (rate, shape, centre) whose shape → 0 limit is a power law.

    The kernel is written in u = ln x − centre and tends to exp(−(rate + 1)·u). A fit puts the
    centre at the data's mean of ln x, so it does the same arithmetic in any unit. Where no
    member beats the limit, the fit is one too close to it to tell apart, marked `at_limit`.
    """

    limits = (PowerLaw,)
    _rate_per_shape: ClassVar[float] = 0.0  # see `maximise`

    @staticmethod
    @abstractmethod
    def _starts(tails: Batch, u: Array, bounded: bool) -> list[tuple[Array, Array]]:
        """Return guesses at rate and shape, enough to reach every peak of the likelihood."""

    @staticmethod
    @abstractmethod
    def _mean_log_kernel(tails: Batch, u: Array) -> Objective:
        """Return the mean of the log kernel in each row, as a function of rate and shape."""

    @staticmethod
    @abstractmethod
    def _peak(rate: Array, shape: Array, /) -> tuple[Array, Array]:
        """Return the u at which the log kernel peaks (NaN if nowhere), and its curvature there."""

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        # The rule adds single terms only at the ends of a range, so a sharp peak must be an end.
        rate, shape, centre = theta
        with np.errstate(all="ignore"):
            u, curvature = cls._peak(rate, shape)
            peak = np.floor(np.exp(centre + u))
            split = (first < peak) & (peak < last) & (peak < _SHARP_WIDTH * np.sqrt(curvature))
        total = super()._log_sum(np.where(split, peak, first), last, xmin, *theta)
        if split.any():
            before = super()._log_sum(*(a[split] for a in (first, peak - 1, xmin, *theta)))
            total[split] = np.logaddexp(total[split], before)
        return total

    @classmethod
    def of(cls, theta: tuple[Array, ...]) -> Self:
        """Return the continuous law with this rate, shape and centre, on no particular range.

        :meta private:
        """
        return cls._build(theta, 0.0, np.inf, False)

    def log_area(self, low: Array, high: Array) -> Array:
        """Return the logarithm of the kernel's integral.

        :meta private:
        """
        return self._log_integral(low, high, self.xmin, *self._theta)

    @classmethod
    def climb(
        cls, tails: Batch, bounded: bool, mean_log_likelihood: Callable[..., Array]
    ) -> tuple[Array, ...]:
        """Maximise ``mean_log_likelihood(rows, their tails, rate, shape, centre)`` in each row.

        :meta private:
        """
        centre = tails.mean(np.log(tails.values))

        def objective_for(rows: Array) -> Objective:
            some = tails.rows(rows)
            return lambda rate, shape: mean_log_likelihood(rows, some, rate, shape, centre[rows])

        return *cls._highest_peak(tails, centre, bounded, objective_for)[:2], centre

    @classmethod
    def _highest_peak(
        cls, tails: Batch, centre: Array, bounded: bool, objective_for: Callable[[Array], Objective]
    ) -> tuple[Array, Array, Array, Array]:
        """Climb from every start. Return the best rate, shape and height, and a typical shape."""
        u = position(tails.values, tails.spread(centre))
        with np.errstate(all="ignore"):  # trial steps may leave the family
            starts = cls._starts(tails, u, bounded)
            scale = 1 / np.sqrt(tails.mean(u * u))
            ends = np.array(
                [maximise(objective_for, *s, scale, cls._rate_per_shape) for s in starts]
            )
        highest = np.fmax(ends[:, 2], -np.inf).argmax(axis=0)
        rate, shape, best = ends[highest, :, np.arange(len(tails))].T
        return rate, shape, best, starts[0][1]

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        centre = tails.mean(np.log(tails.values))

        def objective_for(rows: Array) -> Objective:
            some = tails.rows(rows)
            kernel = cls._mean_log_kernel(some, position(some.values, some.spread(centre[rows])))

            def mean_log_likelihood(rate: Array, shape: Array) -> Array:
                model = cls._build((rate, shape, centre[rows]), xmin[rows], xmax, discrete)
                return kernel(rate, shape) - model.log_norm

            return mean_log_likelihood

        peak = cls._highest_peak(tails, centre, bool(np.isfinite(xmax).all()), objective_for)
        # Even from 0 the limit can win: with an upper end, alpha may be below 1.
        law = PowerLaw.fit_rows(tails, np.maximum(xmin, _ALMOST_ZERO), xmax, discrete)
        straight = law.alpha * position(xmin, centre) - law.log_norm
        return cls._peak_or_limit(peak, centre, law.on_range(xmin, xmax, discrete), straight)

    @classmethod
    def fit_by(
        cls, likelihood: Likelihood, tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Self:
        typical = likelihood.typical(tails)
        centre = typical.mean(np.log(typical.values))
        objective_for = cls._objective(likelihood, tails, xmin, xmax, discrete, centre)
        peak = cls._highest_peak(typical, centre, bool(np.isfinite(xmax)), objective_for)
        positive = replace(tails, values=np.maximum(tails.values, _ALMOST_ZERO))
        law = likelihood.fit(PowerLaw, positive, np.maximum(xmin, _ALMOST_ZERO), xmax, discrete)
        straight = tails.mean(likelihood.log_terms(law, positive))
        return cls._peak_or_limit(peak, centre, law.on_range(xmin, xmax, discrete), straight)

    @classmethod
    def _peak_or_limit(
        cls, peak: tuple[Array, ...], centre: Array, law: PowerLaw, straight: Array
    ) -> Self:
        """Take the peak where it beats the power law, whose mean log-likelihood is `straight`."""
        rate, shape, best, typical_shape = peak
        at_limit = ~(best > straight + NO_GAIN)
        rate = np.where(at_limit, law.rate, rate)
        shape = np.where(at_limit, _NEARLY_STRAIGHT * typical_shape, shape)
        model = cls._build((rate, shape, centre), law.xmin, law.xmax, law.discrete)
        model.at_limit = at_limit
        return model

    def _imitates_power_law(self) -> bool:
        """Say whether the parameters are so extreme that only the resemblance matters."""
        return False

    def cautions(self) -> list[str]:
        if self.at_limit:
            return [
                f"No {self.label} fits better than the family's limit, which is the power law "
                "itself. It only imitates a power law, and its parameters mean nothing (chapter 6)."
            ]
        if self._imitates_power_law():
            return [
                f"The best {self.label} bends so little on this range that it only imitates a "
                "power law. Its parameters are poorly determined (chapter 6)."
            ]
        return []
