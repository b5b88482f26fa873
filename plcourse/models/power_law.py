"""The power law, continuous and on the integers."""

from typing import Any, Self

import numpy as np

from plcourse.inputs.arguments import real_number
from plcourse.models.one_mean import OneMeanModel
from plcourse.numerics.arrays import Array, blockwise, piecewise
from plcourse.special import bounded_exponential, zeta
from plcourse.special.bounded_exponential import log_ratio


class PowerLaw(OneMeanModel):
    r"""The distribution with density, or probability, proportional to :math:`x^{-\alpha}`.

    Without an upper end the density is :math:`(\alpha-1) x_\min^{\alpha-1} x^{-\alpha}`, and on
    the integers the probability is :math:`k^{-\alpha}/\zeta(\alpha, x_\min)`. See chapters 1 and 3.

    Parameters
    ----------
    alpha : float
        The exponent of the density: above 1, or any real number if there is an `xmax`.
    xmin, xmax : float
        The ends of the range, both included.
    discrete : bool
        Whether the values are integers.

    Examples
    --------
    >>> from plcourse import PowerLaw
    >>> law = PowerLaw(3, xmin=10)
    >>> print(f"{law.ccdf(100):.4f} {law.ppf(0.75):.1f}")
    0.0100 20.0
    >>> PowerLaw(2.5, discrete=True).rvs(1000, rng=1).shape
    (1000,)
    """

    name = "power_law"
    label = "power law"

    def __init__(
        self, alpha: float, xmin: float = 1, xmax: float | None = None, *, discrete: bool = False
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        self._theta = (real_number("alpha", alpha) - 1,)
        if alpha <= 1 and np.isinf(self.xmax):
            raise ValueError(
                f"alpha={alpha} gives an infinite total probability. Use alpha > 1, or an xmax."
            )

    @property
    def alpha(self) -> Any:
        """The exponent of the density."""
        return self.rate + 1

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        return {"alpha": self.alpha}

    @staticmethod
    def offset(x: Any, xmin: Any) -> Array:
        return log_ratio(x, xmin)

    @staticmethod
    def at_offset(t: Array, xmin: Array) -> Array:
        return xmin * np.exp(t)

    @staticmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        return -(theta[0] + 1) * log_ratio(x, xmin)

    @staticmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        (rate,) = theta
        from_low = bounded_exponential.log_integral(rate, log_ratio(high, low))
        return np.log(xmin) - rate * log_ratio(low, xmin) + from_low

    def _continuous_isf(self, log_share: Array) -> Array:
        t = bounded_exponential.inverse_survival(log_share, self.rate, self.width)
        return self.xmin * np.exp(t)

    @classmethod
    def _integer_rate(cls, mean: Array, xmin: Array, xmax: Any) -> Array:
        start = cls.half_integer(mean, xmin, xmax).rate
        if not np.all(np.isinf(xmax)):
            return blockwise(zeta.solve_rate, mean, xmin, xmax, start)
        return piecewise(
            zeta.series_holds(start, xmin),
            zeta.solve_far_rate,
            lambda mean, xmin, start: zeta.solve_rate(mean, xmin, np.array(np.inf), start),
            mean,
            xmin,
            start,
        )

    def _log_mass(self, low: Array, high: Array) -> Array:
        if not self.discrete:
            return super()._log_mass(low, high)
        return piecewise(
            zeta.series_holds(self.rate, low),
            zeta.log_far_sum,
            lambda rate, first, last, xmin: self._log_sum(first, last, xmin, rate),
            self.rate,
            low,
            high,
            self.xmin,
        )

    def step_shares(self, x: Array) -> tuple[Array, Array]:
        if not (self.discrete and np.all(np.isinf(self.xmax))):
            return super().step_shares(x)
        # The search for xmin spends most of its time here. Both shares are multiples of P(X = x).
        step = np.exp(self._smooth_logpdf(x))
        at_or_above = np.minimum(step * zeta.over_first_term(self.rate, x), 1)
        return at_or_above, at_or_above - step

    @classmethod
    def half_integer(cls, mean: Array, xmin: Array, xmax: Any) -> Self:
        """Approximate the fit to integers by treating them as rounded continuous values.

        :meta private:
        """
        edge = xmin - 0.5
        rate = bounded_exponential.solve_rate(
            mean + log_ratio(xmin, edge), log_ratio(xmax + 0.5, edge)
        )
        return cls._build((rate,), xmin, xmax, True)

    def log_moments(self) -> tuple[Array, Array]:
        """Return the mean and variance of ln(X/xmin); the variance is the Fisher information.

        :meta private:
        """
        if not self.discrete:
            return bounded_exponential.moments(self.rate, self.width)
        rate, xmin, xmax = np.broadcast_arrays(self.rate, self.xmin, self.xmax)
        mean, variance = zeta.moments_of_log(xmin.ravel(), xmax.ravel())(rate.ravel())
        return mean.reshape(rate.shape), variance.reshape(rate.shape)

    def without_bias(self, n: Array) -> Self:
        """Remove the bias of order 1/n, which is −(dI/dα)/(2nI²) for Fisher information I.

        :meta private:
        """
        if np.all(np.isinf(self.xmax)) and not self.discrete:
            return self.with_rate(self.rate * (n - 1) / n)  # the same formula, and exact
        information = self.log_moments()[1]
        step = 1e-4 / np.sqrt(np.maximum(information, 1e-8))
        below, above = (self.with_rate(self.rate + h).log_moments()[1] for h in (-step, step))
        slope = (above - below) / (2 * step)
        rate = self.rate + slope / (2 * n * information**2)
        # Where nearly all points tie at xmin the expansion overshoots; keep the law proper.
        return self.with_rate(np.where(np.isinf(self.xmax), np.fmax(rate, self.rate / 2), rate))

    def standard_error(self, n: Any) -> Array:
        """Return the standard error of alpha from n observations, with the range known.

        :meta private:
        """
        return 1 / np.sqrt(n * self.log_moments()[1])

    def with_rate(self, rate: Array) -> Self:
        """Return the power law on the same range with alpha = rate + 1.

        :meta private:
        """
        return self._build((rate,), self.xmin, self.xmax, self.discrete)
