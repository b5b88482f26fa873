"""The methods that users call on any model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import shares, whole_number
from plcourse.models.draws import Draws
from plcourse.numerics.arrays import Array, Seed
from plcourse.numerics.bounds import ROUNDING
from plcourse.special.moments import moment

# The moments are integrated piece by piece between the quantiles at these shares.
_KNOT_SHARES = np.append(np.geomspace(1e-17, 0.1, 17), [0.25, 0.5])
_FAR_KNOT_SHARES = np.append(np.geomspace(1e-20, 1e-300, 29), 0)
_NO_PROBABILITY = "that is not a probability, so write 10% as 0.1"


class Distribution(Draws):
    """Densities, shares, quantiles, draws and moments, all derived from the kernel."""

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the log density, or for integers the log probability; −inf out of range."""
        x = np.asarray(x, dtype=float)
        outside = (x < self.xmin) | (x > self.xmax) | np.isinf(x)
        if self.discrete:
            outside = outside | (np.floor(x) < x)
        return np.where(outside, -np.inf, self._smooth_logpdf(np.where(outside, self.xmin, x)))[()]

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density, or for integers the probability P(X = x)."""
        return np.exp(self.logpdf(x))

    def logpmf(self, k: ArrayLike) -> Array:
        """Return ln P(X = k), for a model on the integers."""
        if not self.discrete:
            raise ValueError(
                "This model is continuous, so every single value has probability 0. Use pdf, or "
                "make the model with discrete=True."
            )
        return self.logpdf(k)

    def pmf(self, k: ArrayLike) -> Array:
        """Return P(X = k), for a model on the integers."""
        return np.exp(self.logpmf(k))

    def logcdf(self, x: ArrayLike) -> Array:
        """Return ln P(X ≤ x), accurately where P is near 0 or near 1."""
        below, above = self._log_cdf(x), self._log_ccdf(self._next(x))
        with np.errstate(divide="ignore"):
            return np.where(above < below, np.log1p(-np.exp(above)), below)[()]

    def cdf(self, x: ArrayLike) -> Array:
        """Return P(X ≤ x)."""
        return np.exp(self._log_cdf(x))

    def ccdf(self, x: ArrayLike) -> Array:
        """Return P(X ≥ x), the curve that log–log plots show.

        SciPy's ``ccdf`` is P(X > x), which is `sf` here. For integers the two differ by P(X = x).
        """
        return np.exp(self._log_ccdf(x))

    def logsf(self, x: ArrayLike) -> Array:
        """Return ln P(X > x), even where P is too small for a float."""
        return self._log_ccdf(self._next(x))[()]

    def sf(self, x: ArrayLike) -> Array:
        """Return P(X > x), accurately far into the tail. For integers it differs from `ccdf`."""
        return self.ccdf(self._next(x))

    def ppf(self, p: ArrayLike) -> Array:
        """Return the quantiles: the smallest x with P(X ≤ x) ≥ p."""
        p = shares("p", p, _NO_PROBABILITY)
        if self.discrete:  # a step of the CDF that rounding leaves short still counts
            x = self._bisect(lambda k: self.cdf(k) >= p * (1 - ROUNDING), p.shape)
        else:
            x = self._inverse(np.log1p(-np.where(p < 1, p, 0)))
        return np.where(p == 1, self._largest, x)[()]

    def isf(self, q: ArrayLike) -> Array:
        """Return the smallest x with P(X > x) ≤ q, accurately for tiny q."""
        q = shares("q", q, _NO_PROBABILITY)
        if self.discrete:
            x = self._bisect(lambda k: self.sf(k) <= q * (1 + ROUNDING), q.shape)
        else:
            x = self._inverse(np.log(np.where(q > 0, q, 1)))
        return np.where(q == 0, self._largest, x)[()]

    def rvs(self, size: int | tuple[int, ...], *, rng: Seed = None) -> Array:
        """Draw exactly from the model.

        Integers come as whole floats, because a heavy tail overflows every integer type. A draw
        beyond the largest float, which takes alpha within about 0.03 of 1, is that float.
        """
        lengths = size if isinstance(size, tuple | list) else (size,)
        shape = tuple(whole_number("size", length, least=0) for length in lengths)
        generator = np.random.default_rng(rng)
        if self.discrete:
            return self._draw_integers(generator.standard_exponential(shape))
        return self._draw_continuous(shape, generator)

    def mean(self) -> float:
        """Return the mean. It is infinite for a power law with alpha ≤ 2 and no upper end."""
        return self._moment(1, about=0)

    def var(self) -> float:
        """Return the variance. It is infinite for a power law with alpha ≤ 3 and no upper end."""
        mean = self.mean()
        return mean if math.isinf(mean) else self._moment(2, about=mean)

    def log_step_shares(self, x: Array) -> tuple[Array, Array]:
        """Return the logarithms of `step_shares`, which is slower but keeps tiny shares.

        :meta private:
        """
        at_or_above = self._log_ccdf(x)
        return at_or_above, self.logsf(x) if self.discrete else at_or_above

    def _log_cdf(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        x = np.floor(x) if self.discrete else x
        share = self.log_share(self.xmin, self._clipped(x))
        return np.where(x < self.xmin, -np.inf, np.where(x >= self.xmax, 0.0, share))

    def _log_ccdf(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        x = np.ceil(x) if self.discrete else x
        share = np.where(x <= self.xmin, 0.0, self.log_share(self._clipped(x), self.xmax))
        return np.where((x > self.xmax) | (x == np.inf), -np.inf, share)

    def _next(self, x: ArrayLike) -> Array:
        """Return the y for which X ≥ y means X > x."""
        x = np.asarray(x, dtype=float)
        return np.floor(x) + 1 if self.discrete else x

    def _moment(self, power: int, about: float) -> float:
        knots = np.append(self.ppf(_KNOT_SHARES), self.isf([*_KNOT_SHARES, *_FAR_KNOT_SHARES]))
        return moment(self._smooth_logpdf, np.append(knots, self.xmin), self.discrete, power, about)
