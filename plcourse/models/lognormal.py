"""The lognormal distribution, restricted to a range."""

from typing import Any

import numpy as np
from scipy.special import erf, erfcx, log_ndtr, ndtri_exp

from plcourse.inputs.arguments import positive_number, real_number
from plcourse.models.curved import CurvedModel, position
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special.newton import Objective

_FAR_TAIL_SIGMAS = 2


class Lognormal(CurvedModel):
    r"""The distribution proportional to :math:`x^{-1} e^{-(\ln x - \mu)^2 / 2\sigma^2}`.

    As sigma grows and mu falls it tends to a power law. See chapters 2 and 6.

    Parameters
    ----------
    mu, sigma : float
        The mean and standard deviation that ln x would have on the unrestricted range.
    xmin, xmax, discrete
        As in `PowerLaw`, but a continuous lognormal may start at 0, and does by default.

    Examples
    --------
    >>> from plcourse.models import Lognormal
    >>> print(f"{Lognormal(0, 1, xmin=1).ppf(0.5):.4f}")
    1.9630
    """

    name = "lognormal"
    label = "lognormal"
    may_start_at_zero = True

    def __init__(
        self,
        mu: float,
        sigma: float,
        xmin: float | None = None,
        xmax: float | None = None,
        *,
        discrete: bool = False,
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        mu, variance = real_number("mu", mu), positive_number("sigma", sigma) ** 2
        centre = float(np.clip(mu, position(self.xmin, np.zeros(())), np.log(self.xmax)))
        self._theta = ((centre - mu) / variance, 0.5 / variance, centre)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        rate, shape, centre = self._theta
        return {"mu": centre - rate / (2 * shape), "sigma": (2 * shape) ** -0.5}

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre = theta
        u = position(x, centre)
        return -(rate + 1 + shape * u) * u

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre = theta
        root = np.sqrt(shape)
        u_low, u_high = position(low, centre), position(high, centre)
        z_low, z_high = rate / (2 * root) + root * u_low, rate / (2 * root) + root * u_high

        def outward(u: Array, z: Array) -> Array:
            # The scaled error function holds its precision however far out in the tail.
            return -(rate + shape * u) * u + np.log(erfcx(np.abs(z)))

        with np.errstate(divide="ignore", invalid="ignore"):
            ends = outward(u_low, z_low), outward(u_high, z_high)
            one_side = np.maximum(*ends) + np.log(-np.expm1(-np.abs(ends[0] - ends[1])))
            central = rate**2 / (4 * shape) + np.log(np.abs(erf(z_high) - erf(z_low)))
        in_a_tail = (z_low > 1) | (z_high < -1)
        return centre + np.log(np.pi / 4 / shape) / 2 + np.where(in_a_tail, one_side, central)

    @staticmethod
    def _peak(rate: Array, shape: Array) -> tuple[Array, Array]:
        return -(rate + 1) / (2 * shape), 2 * shape

    def _standardised(self, x: Array) -> Array:
        rate, shape, centre = self._theta
        return (rate + 2 * shape * position(x, centre)) / np.sqrt(2 * shape)

    def _continuous_isf(self, log_share: Array) -> Array:
        rate, shape, centre = self._theta
        low, high = self._standardised(self.xmin), self._standardised(self.xmax)
        side = np.where(high < -low, 1, -1)  # work in the tail where probabilities are small
        with np.errstate(divide="ignore"):
            log_rest = np.log(-np.expm1(log_share))
        log_tail = np.logaddexp(log_share + log_ndtr(side * low), log_rest + log_ndtr(side * high))
        z = side * ndtri_exp(np.minimum(log_tail, 0))
        return np.exp(centre + (z * np.sqrt(2 * shape) - rate) / (2 * shape))

    @staticmethod
    def _starts(tails: Batch, u: Array, bounded: bool) -> list[tuple[Array, Array]]:
        return [(np.zeros(len(tails)), 0.5 / tails.mean(u * u))]

    @staticmethod
    def _mean_log_kernel(tails: Batch, u: Array) -> Objective:
        variance = tails.mean(u * u)
        return lambda rate, shape: -shape * variance

    def _imitates_power_law(self) -> bool:
        return bool(self._standardised(self.xmin) > _FAR_TAIL_SIGMAS)
