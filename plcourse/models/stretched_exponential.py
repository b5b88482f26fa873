"""The stretched exponential (Weibull) distribution, restricted to a range."""

from typing import Any

import numpy as np

from plcourse.inputs.arguments import positive_number
from plcourse.models.curved import CurvedModel, position
from plcourse.models.exponential import Exponential
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special import bounded_exponential
from plcourse.special.newton import Objective

_SMALL_BETA = 0.15


def _stretched(u: Array, beta: Array) -> Array:
    """Return (e^(βu) − 1)/β, in which the model is exponential. It tends to u as β → 0."""
    return np.where(np.isinf(u), u, np.expm1(np.minimum(beta * u, 600)) / beta)


class StretchedExponential(CurvedModel):
    r"""The distribution proportional to :math:`x^{\beta-1} e^{-\lambda x^\beta}` (chapter 6).

    It is exponential at beta = 1, and tends to a power law as beta → 0.

    Parameters
    ----------
    lam, beta : float
        Positive numbers. With an `xmax`, lam may be any real number.
    xmin, xmax, discrete
        As in `PowerLaw`, but a continuous model may start at 0, and does by default.

    Examples
    --------
    >>> from plcourse.models import StretchedExponential
    >>> print(f"{StretchedExponential(1, 0.5, xmin=4).ccdf(9):.4f}")
    0.3679
    """

    name = "stretched_exponential"
    label = "stretched exponential"
    contains = (Exponential,)
    may_start_at_zero = True

    def __init__(
        self,
        lam: float,
        beta: float,
        xmin: float | None = None,
        xmax: float | None = None,
        *,
        discrete: bool = False,
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        lam, beta = self._checked_decay(lam), positive_number("beta", beta)
        own_scale = -np.log(max(abs(lam), 1e-300)) / beta  # where λ·x^β is 1
        centre = float(np.clip(own_scale, position(self.xmin, np.zeros(())), np.log(self.xmax)))
        self._theta = (lam * beta * np.exp(beta * centre), beta, centre)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        rate, beta, centre = self._theta
        with np.errstate(over="ignore"):
            return {"lam": rate / beta * np.exp(-beta * centre), "beta": beta}

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, beta, centre = theta
        u = position(x, centre)
        return (beta - 1) * u - rate * _stretched(u, beta)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        rate, beta, centre = theta
        start, stop = (_stretched(position(x, centre), beta) for x in (low, high))
        return centre - rate * start + bounded_exponential.log_integral(rate, stop - start)

    @staticmethod
    def _peak(rate: Array, beta: Array) -> tuple[Array, Array]:
        return np.log((beta - 1) / rate) / beta, beta * (beta - 1)

    def _continuous_isf(self, log_share: Array) -> Array:
        rate, beta, centre = self._theta
        start, stop = (_stretched(position(x, centre), beta) for x in (self.xmin, self.xmax))
        w = start + bounded_exponential.inverse_survival(log_share, rate, stop - start)
        with np.errstate(divide="ignore"):
            return np.exp(centre + np.log1p(np.maximum(beta * w, -1)) / beta)

    @staticmethod
    def _starts(tails: Batch, u: Array, bounded: bool) -> list[tuple[Array, Array]]:
        # One far outlier must not make x^β astronomical.
        beta = np.minimum(0.5 / np.sqrt(tails.mean(u * u)), 4 / tails.max(u))
        starts = []
        # With an upper end the likelihood may have two peaks, one for each sign of lam. The
        # last guess is for a sharp top above a few far smaller values.
        for guess in (beta, beta / 10, beta * 4, 4 / tails.max(u)) if bounded else (beta,):
            w = _stretched(u, tails.spread(guess))
            starts.append((1 / (tails.mean(w) - w[tails.edges[:-1]]), guess))
        return starts

    @staticmethod
    def _mean_log_kernel(tails: Batch, u: Array) -> Objective:
        return lambda rate, beta: -rate * tails.mean(np.expm1(tails.spread(beta) * u)) / beta

    def _imitates_power_law(self) -> bool:
        return bool(self._theta[1] < _SMALL_BETA)

    def cautions(self) -> list[str]:
        rate, beta, centre = self._theta
        if rate and not 0 < abs(self.params["lam"]) < np.inf:
            return [
                f"With beta = {beta:.4g}, lam is beyond the range of floating point in this unit. "
                f"The fit is sound; to read lam, divide the data by {np.exp(centre):.4g}."
            ]
        return super().cautions()
