"""Laws that only approach a power law. `analyze` uses them as rivals; they are not public.

They bend like a lognormal among the small values, and straighten into a power law among the large
ones. Of an `Approaching` family only alpha and a scale are fitted. A third number, beta, says how
quickly the bend dies away. It is set from the standard deviation of ln x, so that the bend ends
within the data, however many decades they span.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import betaln

from plcourse.models.base import Model
from plcourse.models.curved import position
from plcourse.models.power_law import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special import bounded_exponential
from plcourse.special.gamma import Hump, log_hump_integral
from plcourse.special.newton import Objective, maximise
from plcourse.special.roots import golden_peak

_YULE_RATES = 0.01, 20.0


class Approaching(Model):
    """A family with parameters (rate, shape, centre, beta), whose alpha is rate + 1."""

    limits = (PowerLaw,)
    formula: ClassVar[str]
    _beta_times_spread: ClassVar[float]
    _least_beta: ClassVar[float] = 0

    @property
    def params(self) -> dict[str, Any]:
        """The fitted parameters by name."""
        rate, shape, centre, beta = self._theta
        return {"alpha": rate + 1, "scale": np.exp(centre + np.log(shape) / beta)}

    @property
    def beta(self) -> Any:
        """How quickly the bend dies away."""
        return self._theta[3]

    @staticmethod
    @abstractmethod
    def _mean_log_kernel(tails: Batch, u: Array, beta: Array) -> Callable[[Array, Array], Array]:
        """Return the mean of the log kernel in each row, as a function of rate and shape."""

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        centre = tails.mean(np.log(tails.values))
        spread = np.sqrt(tails.mean(position(tails.values, tails.spread(centre)) ** 2))
        beta = np.maximum(cls._beta_times_spread / spread, cls._least_beta)

        def objective_for(rows: Array) -> Objective:
            some = tails.rows(rows)
            u = position(some.values, some.spread(centre[rows]))
            kernel = cls._mean_log_kernel(some, u, beta[rows])

            def mean_log_likelihood(rate: Array, shape: Array) -> Array:
                theta = rate, shape, centre[rows], beta[rows]
                return kernel(rate, shape) - cls._build(theta, xmin[rows], xmax, discrete).log_norm

            return mean_log_likelihood

        with np.errstate(all="ignore"):  # trial steps may leave the family
            start = 1.3 / spread, np.full(spread.size, 0.7)
            rate, shape, _ = maximise(objective_for, *start, 1 / spread, 0.0)
        return cls._build((rate, shape, centre, beta), xmin, xmax, discrete)


class InverseGamma(Approaching):
    """The generalised inverse gamma law, of which the Fréchet law is a case."""

    name, label = "inverse_gamma", "generalised inverse gamma"
    formula = "x^−alpha · exp(−(scale/x)^beta)"
    _beta_times_spread = 1.0

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre, beta = theta
        u = position(x, centre)
        with np.errstate(over="ignore"):
            return -(rate + 1) * u - shape * np.expm1(-beta * u)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        # In the variable −beta·u this is the integral that normalises the cutoff.
        rate, shape, centre, beta = theta
        ends = -beta * position(high, centre), -beta * position(low, centre)
        return centre - np.log(beta) + log_hump_integral(rate / beta, shape, *ends)

    @staticmethod
    def _mean_log_kernel(tails: Batch, u: Array, beta: Array) -> Objective:
        bend = tails.mean(np.expm1(-tails.spread(beta) * u))  # u itself averages 0
        return lambda rate, shape: -shape * bend

    def _draw_continuous(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        rate, shape, centre, beta = self._theta
        ends = -beta * position(self.xmax, centre), -beta * position(self.xmin, centre)
        hump = Hump.of(rate / beta, shape, *ends)
        with np.errstate(over="ignore"):
            x = np.exp(centre - (hump.peak + hump.draw_steps(size, rng)) / beta)
        return self._clipped(x).reshape(size)


class Burr(Approaching):
    """Burr's law of type XII, of which the log-logistic law is a case."""

    name, label = "burr", "Burr"
    formula = "x^(beta − 1) · (1 + (x/scale)^beta)^−(1 + (alpha − 1)/beta)"
    _beta_times_spread = 1.5

    @staticmethod
    def _depth(u: Array, shape: Array, beta: Array) -> Array:
        """Return ln(shape + e^(βu))/β, in which the law is exponential."""
        return np.logaddexp(np.log(shape), beta * u) / beta

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre, beta = theta
        u = position(x, centre)
        return (beta - 1) * u - (rate + beta) * Burr._depth(u, shape, beta)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre, beta = theta
        start, stop = (Burr._depth(position(x, centre), shape, beta) for x in (low, high))
        return centre - rate * start + bounded_exponential.log_integral(rate, stop - start)

    @staticmethod
    def _mean_log_kernel(tails: Batch, u: Array, beta: Array) -> Objective:
        # This is `_depth`, with the exponentials taken once. None of them can overflow.
        power = tails.spread(beta) * u
        above, below = np.maximum(power, 0), np.minimum(power, 0)
        falling, rising, base = np.exp(-above), np.exp(below), tails.mean(above)

        def mean(rate: Array, shape: Array) -> Array:
            depth = (base + tails.mean(np.log(tails.spread(shape) * falling + rising))) / beta
            return -(rate + beta) * depth

        return mean

    def _continuous_isf(self, log_share: Array) -> Array:
        rate, shape, centre, beta = self._theta
        start, stop = (
            self._depth(position(x, centre), shape, beta) for x in (self.xmin, self.xmax)
        )
        depth = start + bounded_exponential.inverse_survival(log_share, rate, stop - start)
        with np.errstate(divide="ignore"):
            shortfall = np.log1p(-np.minimum(shape * np.exp(-beta * depth), 1)) / beta
        return np.exp(centre + depth + shortfall)


class GentleBurr(Burr):
    """Burr's law with a bend that dies away more slowly."""

    name, label = "gentle_burr", "Burr"
    _beta_times_spread = 1.0
    _least_beta = 1.0  # with a slower bend still, it could not be told from a wide lognormal


class YuleSimon(Model):
    """The law of counts that grow by preferential attachment: P(k) ∝ B(k, alpha) (chapter 16)."""

    name, label = "yule_simon", "Yule–Simon"
    integers_only = True

    @property
    def params(self) -> dict[str, Any]:
        """The exponent that it approaches."""
        return {"alpha": self._theta[0] + 1}

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        return betaln(x, theta[0] + 1)

    @classmethod
    def _log_integral(cls, low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        return cls._log_sum(low + 0.5, high - 0.5, xmin, *theta)

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        # The terms from k upwards add up to B(k, alpha − 1).
        with np.errstate(all="ignore"):
            start, stop = (betaln(k, theta[0]) for k in (first, last + 1))
            total = start + np.log(-np.expm1(np.where(np.isinf(last), -np.inf, stop - start)))
        return np.where(first == last, cls._log_kernel(first, xmin, *theta), total)

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        def mean_log_likelihood(rate: Array) -> Array:
            each = cls._log_kernel(tails.values, xmin, tails.spread(rate))
            return tails.mean(each) - cls._log_sum(xmin, np.array(xmax), xmin, rate)

        limits = (np.full(len(tails), rate) for rate in _YULE_RATES)
        return cls._build((golden_peak(mean_log_likelihood, *limits),), xmin, xmax, True)
