"""The generalised Pareto distribution: a shifted power law, an exponential, or a tail that ends."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from plcourse.inputs.arguments import positive_number, real_number
from plcourse.models.base import Model
from plcourse.models.exponential import Exponential
from plcourse.models.members import Likelihood
from plcourse.models.one_mean import OneMeanModel
from plcourse.models.pareto_search import Heights, ParetoSearch, depth
from plcourse.models.power_law import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.special import bounded_exponential


class GeneralizedPareto(Model):
    r"""The distribution proportional to :math:`(1 + \xi (x - x_\min)/\sigma)^{-1/\xi - 1}`.

    For xi > 0 it is a shifted power law, whose exponent tends to alpha = 1 + 1/xi. At xi = 0 it
    is exponential. For xi < 0 it ends at xmin + sigma/(−xi). A fit keeps xi at −1 or above,
    because below that the likelihood has no maximum. See chapter 6.

    Parameters
    ----------
    xi : float
        The shape, of any sign. SciPy calls it ``c``.
    sigma : float
        The scale, which is positive.
    xmin, xmax, discrete
        As in `PowerLaw`, but a continuous model may start at 0, and does by default.

    Examples
    --------
    >>> from plcourse.models import GeneralizedPareto
    >>> print(f"{GeneralizedPareto(0.5, 2, xmin=1).ccdf(5):.4f}")
    0.2500
    """

    name = "generalized_pareto"
    label = "generalised Pareto"
    contains = (PowerLaw, Exponential)
    may_start_at_zero = True

    def __init__(
        self,
        xi: float,
        sigma: float,
        xmin: float | None = None,
        xmax: float | None = None,
        *,
        discrete: bool = False,
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        rate = 1 / positive_number("sigma", sigma)
        self._theta = (rate, real_number("xi", xi) * rate)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        rate, bend = self._theta
        return {"xi": bend / rate, "sigma": 1 / rate}

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        rate, bend = theta
        t = depth(x - xmin, bend)
        with np.errstate(invalid="ignore", over="ignore"):
            return np.where(t == np.inf, -np.inf, -(rate + bend) * t)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        rate, bend = theta
        start, stop = depth(low - xmin, bend), depth(high - xmin, bend)
        with np.errstate(invalid="ignore", over="ignore"):
            area = -rate * start + bounded_exponential.log_integral(rate, stop - start)
        return np.where(start == np.inf, -np.inf, area)

    @staticmethod
    def _end(xmin: Any, bend: Any) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(bend < 0, xmin + np.divide(1, np.abs(bend)), np.inf)

    @property
    def _largest(self) -> Array:
        end = self._end(self.xmin, self._theta[1])
        return np.minimum(np.ceil(end) - 1 if self.discrete else end, self.xmax)

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        # The kernel is not smooth where it ends, so the sum must end there too.
        last = np.minimum(last, np.maximum(np.floor(cls._end(xmin, theta[1])), first))
        total = np.empty(first.shape)
        for some in (np.isinf(last), ~np.isinf(last)):
            if some.any():
                total[some] = super()._log_sum(*(a[some] for a in (first, last, xmin, *theta)))
        return total

    def _continuous_isf(self, log_share: Array) -> Array:
        rate, bend = self._theta
        width = depth(self.xmax - self.xmin, bend)
        t = bounded_exponential.inverse_survival(log_share, rate, width)
        with np.errstate(invalid="ignore"):
            return self.xmin + np.where(bend == 0, t, np.expm1(bend * t) / bend)

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        def likelihood(rows: Array) -> Callable[[Array, Array, Array], Array]:
            def height(rate: Array, bend: Array, mean_depth: Array) -> Array:
                model = cls._build((rate, bend), xmin[rows], xmax, discrete)
                return -(rate + bend) * mean_depth - model.log_norm

            return height

        laws = [family.fit_rows(tails, xmin, xmax, discrete) for family in _special_cases(xmin)]
        return cls._build(_best(tails, xmin, likelihood, laws), xmin, xmax, discrete)

    @classmethod
    def fit_by(
        cls, likelihood: Likelihood, tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Self:
        def height_for(rows: Array) -> Callable[[Array, Array, Array], Array]:
            height = cls._objective(likelihood, tails, xmin, xmax, discrete)(rows)
            return lambda rate, bend, _: height(rate, bend)

        laws = [likelihood.fit(one, tails, xmin, xmax, discrete) for one in _special_cases(xmin)]
        return cls._build(_best(tails, xmin, height_for, laws), xmin, xmax, discrete)

    @property
    def in_family(self) -> bool:
        return self._theta[0] > 0

    def includes(self, other: Model) -> bool:
        """Leave out the bounded laws that do not fall fast enough to be members.

        :meta private:
        """
        return isinstance(other, self.contains) and bool(other.rate > 0)

    def cautions(self) -> list[str]:
        """Say if the fit stopped at an edge of the family.

        :meta private:
        """
        xi = self.params["xi"]
        if xi < -0.5:
            return [
                f"With xi = {xi:.2g} the tail ends abruptly, near the largest value. The estimates "
                "depend mostly on that one value, and the usual tests do not apply."
            ]
        if xi > 10:
            return [
                f"With xi = {xi:.3g} the generalised Pareto does not describe a falling tail. The "
                "data may be flat, or piled up at xmin; its parameters mean little."
            ]
        return []


def _special_cases(xmin: Array) -> tuple[type[OneMeanModel], ...]:
    return (PowerLaw, Exponential) if np.all(xmin > 0) else (Exponential,)


def _best(
    tails: Batch, xmin: Array, likelihood: Heights, laws: list[OneMeanModel]
) -> tuple[Array, Array]:
    """Return the best rate and bend, given the fits of the special cases."""
    search = ParetoSearch(tails, xmin, likelihood)
    return search.best(
        (
            law.rate * law.mean_offset(tails, xmin),
            1 + search.reach / xmin if isinstance(law, PowerLaw) else np.ones(len(tails)),
        )
        for law in laws
    )
