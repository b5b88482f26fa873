"""The Poisson distribution, restricted to a range."""

from typing import Any, Self

import numpy as np
from scipy.special import gammaln, ndtri_exp

from plcourse.inputs.arguments import positive_number
from plcourse.models.base import Model
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special.bounded_exponential import log_ratio
from plcourse.special.gamma import log_hump_integral
from plcourse.special.roots import match_mean

_STIRLING_FROM = 100  # from here Stirling's series for ln x! is right to 1e-13


class Poisson(Model):
    r"""The distribution on the integers proportional to :math:`\mu^k / k!` (chapter 6).

    Parameters
    ----------
    mu : float
        The mean that it would have on the unrestricted range.
    xmin, xmax : float
        The ends of the range, both included; xmin is at least 1.

    Examples
    --------
    >>> from plcourse.models import Poisson
    >>> print(f"{Poisson(1).pdf(1):.4f}")
    0.5820
    """

    name = "poisson"
    label = "Poisson"
    integers_only = True

    def __init__(self, mu: float, xmin: float = 1, xmax: float | None = None) -> None:
        super().__init__(xmin, xmax, True)
        self._theta = (positive_number("mu", mu),)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        return {"mu": self._theta[0]}

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        """Return ln(e^−μ·μ^x / x!), arranged so that nothing cancels when x and μ are large."""
        (mu,) = theta
        small, large = np.minimum(x, _STIRLING_FROM), np.maximum(x, _STIRLING_FROM)
        exact = gammaln(small + 1) - small * (np.log(small) - 1)
        stirling = (np.log(2 * np.pi) + np.log(large)) / 2 + (1 - large**-2.0 / 30) / large / 12
        with np.errstate(over="ignore"):
            distance = log_ratio(np.maximum(x, mu), np.minimum(x, mu))
            deviance = x * np.copysign(distance, x - mu) - (x - mu)
        return -deviance - np.where(x < _STIRLING_FROM, exact, stirling)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        """Sum the kernel over low…high: the terms from k up, or below k, are incomplete gammas."""
        (mu,) = theta
        upward = high > mu  # take the side on which nothing cancels

        def beyond(k: Array) -> Array:
            finite = np.minimum(k, 1e300)
            above_mean = finite > mu
            ends = np.where(above_mean, -np.inf, 0), np.where(above_mean, 0, np.inf)
            share = np.log(finite) + log_hump_integral(finite, mu, *ends)
            outer = Poisson._log_kernel(finite, xmin, mu) + share  # the side away from the mean
            outer = np.minimum(outer, np.log(2 / 3))  # which never holds more, rounding aside
            return np.where(above_mean == upward, outer, np.log1p(-np.exp(outer)))

        if np.all(np.isinf(high)):
            return beyond(low)
        first, second = beyond(low), beyond(high + 1)
        with np.errstate(divide="ignore"):
            return np.maximum(first, second) + np.log(-np.expm1(-np.abs(first - second)))

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        return cls._log_integral(first, last, xmin, *theta)

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        def moments(minus_log_mu: Array) -> tuple[Array, Array]:
            # Summing (k + 1)·P(k + 1) = μ·P(k) over the range leaves only the two end terms.
            mu = np.exp(-minus_log_mu)
            model = cls._build((mu,), xmin, xmax, True)
            inflow = xmin * model.pdf(xmin)
            outflow = mu * model.pdf(np.asarray(xmax))
            mean = mu - xmin + inflow - outflow
            past_end = 0 if np.isinf(xmax) else outflow * (xmax + 1 - xmin - mean)
            return mean, mu - inflow * mean - past_end

        mean = tails.mean(tails.values - tails.spread(xmin))
        start = -np.log(mean + xmin * mean / (1 + mean))
        root = match_mean(moments, mean, xmax - xmin, start=start, floor=-np.inf)
        return cls._build((np.exp(-root),), xmin, xmax, True)

    def _guess_integers(self, log_share: Array) -> Array:
        (mu,) = self._theta
        z = -ndtri_exp(np.minimum(log_share + self.log_norm, -1e-300))
        return mu + np.sqrt(mu) * z + (z * z - 1) / 6  # the normal quantile, corrected for skew
