"""The power law with an exponential cutoff."""

from typing import Any, Self

import numpy as np

from plcourse.inputs.arguments import positive_number, real_number
from plcourse.models.base import Model
from plcourse.models.curved import CurvedModel, position
from plcourse.models.exponential import Exponential
from plcourse.models.power_law import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special.gamma import Hump, log_hump_integral
from plcourse.special.newton import Objective


class Cutoff(CurvedModel):
    r"""The distribution proportional to :math:`x^{-\alpha} e^{-\lambda x}` (chapters 6 and 11).

    Without an upper end its normaliser is
    :math:`\lambda^{\alpha-1}\,\Gamma(1-\alpha, \lambda x_\min)`.

    Parameters
    ----------
    alpha : float
        Any real number.
    lam : float
        A positive rate; the cutoff sets in near x = 1/lam.
    xmin, xmax, discrete
        As in `PowerLaw`.

    Examples
    --------
    >>> from plcourse.models import Cutoff
    >>> print(f"{Cutoff(2.2, 0.3, xmin=1.1).ccdf(5):.4f}")
    0.0281
    """

    name = "cutoff"
    label = "power law with cutoff"
    contains = (PowerLaw, Exponential)
    _rate_per_shape = -1.0  # on narrow data u and e^u − 1 nearly agree

    def __init__(
        self,
        alpha: float,
        lam: float,
        xmin: float = 1,
        xmax: float | None = None,
        *,
        discrete: bool = False,
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        rate, lam = real_number("alpha", alpha) - 1, positive_number("lam", lam)
        self._theta = (rate, lam * self.xmin, np.log(self.xmin))

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        rate, shape, centre = self._theta
        return {"alpha": rate + 1, "lam": shape * np.exp(-centre)}

    @classmethod
    def many(cls, alpha: Array, lam: Array, xmin: Array, discrete: bool) -> Self:
        """Return a model with a member for each set of parameters, in which lam may be 0.

        :meta private:
        """
        theta = alpha - 1, np.maximum(lam * xmin, 1e-300), np.log(xmin)
        return cls._build(theta, xmin, np.inf, discrete)

    def includes(self, other: Model) -> bool:
        """Leave out a bounded exponential that rises, as no cutoff does.

        :meta private:
        """
        return super().includes(other) and not (isinstance(other, Exponential) and other.rate < 0)

    def boundary_note(self, inner: Model) -> str:
        """Give the measured behaviour of the nested test against the power law.

        :meta private:
        """
        return (
            "The power law lies on the boundary of the cutoff family (lam = 0), which makes "
            "the nested test conservative for alpha above about 2: its p is too large, by up "
            "to a factor of two. For alpha near 1 it favours the cutoff too often, in up to a "
            "quarter of true power laws. method='simulated' is more accurate."
        )

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre = theta
        u = position(x, centre)
        with np.errstate(over="ignore"):
            return -(rate + 1) * u - shape * np.expm1(u)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        rate, shape, centre = theta
        ends = position(low, centre), position(high, centre)
        return centre + log_hump_integral(-rate, shape, *ends)

    @staticmethod
    def _peak(rate: Array, shape: Array) -> tuple[Array, Array]:
        return np.log(-(rate + 1) / shape), -(rate + 1)

    def _draw_continuous(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        rate, shape, centre = self._theta
        hump = Hump.of(-rate, shape, position(self.xmin, centre), position(self.xmax, centre))
        return self._clipped(np.exp(centre + hump.peak + hump.draw_steps(size, rng))).reshape(size)

    @staticmethod
    def _starts(tails: Batch, u: Array, bounded: bool) -> list[tuple[Array, Array]]:
        shape = 0.5 / tails.mean(np.expm1(u))  # about the fit of a gamma distribution
        return [(-shape, shape)]

    @staticmethod
    def _mean_log_kernel(tails: Batch, u: Array) -> Objective:
        mean = tails.mean(np.expm1(u) - u)  # u itself averages 0, but for rounding
        return lambda rate, shape: -shape * mean
