"""The incomplete gamma function for any real first argument, in logarithms.

Substituting e^t for the variable turns its integrand into exp(s·t − z·e^t). That exponent is
concave, so nearly all the mass lies in one stretch round the peak, which Gauss–Legendre
quadrature covers in four panels. The same rule gives moments, and works on any interval.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import Array, blockwise

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_NEGLIGIBLE_DROP = 32.0  # exp(−32) is 1e-14
_BEFORE_CLIFF = (28.0, 6.0)  # the e^t term sets in over the last few units of t
_BLOCK = 512


class Hump(NamedTuple):
    """The exponent s·t − z·(e^t − 1) on [low, high], seen from its peak."""

    s: Array
    peak: Array
    steepness: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, s: Array, z: Array, low: Array, high: Array) -> "Hump":
        """Locate the peak."""
        log_z = np.log(z)
        peak = np.minimum(np.maximum(np.log(np.maximum(s, 1e-300)) - log_z, low), high)
        peak = np.where((s <= 0) & (low > -np.inf), low, peak)
        steepness = np.exp(np.minimum(np.maximum(log_z + peak, -700), 700))
        return cls(s, peak, steepness, low - peak, high - peak)

    def height(self, step: Array) -> Array:
        """Return the exponent at this step from the peak, less its value at the peak."""
        return self.s * step - self.steepness * np.expm1(step)

    def reach(self, drop: float) -> tuple[Array, Array]:
        """Return steps to the left and right that end the interval or lose at least `drop`."""
        # The tangent alone and the bend alone each bound the step; take the nearer.
        by_tangent = drop / np.maximum(np.abs(self.s - self.steepness), 1e-300)
        ratio = drop / self.steepness
        by_bend = ratio + np.sqrt(2 * ratio)
        left = np.maximum(-np.minimum(by_tangent, by_bend), self.low)
        return left, np.minimum(np.minimum(by_tangent, np.log1p(by_bend)), self.high)

    def quadrature(self) -> tuple[Array, Array]:
        """Return steps from the peak and the mass at each, a column for each element."""
        left, right = self.reach(_NEGLIGIBLE_DROP)
        knees = [np.maximum(right - distance, left) for distance in _BEFORE_CLIFF]
        edges = np.sort([left, *knees, np.zeros_like(left), right], axis=0)
        widths = edges[1:] - edges[:-1]
        is_used = widths.any(axis=1)  # often a panel is empty for every element
        widths = widths[is_used, None]
        steps = edges[:-1][is_used, None] + widths * _NODES[:, None]
        masses = np.exp(self.height(steps)) * (widths * _WEIGHTS[:, None])
        shape = (len(widths) * _NODES.size, left.size)
        return steps.reshape(shape), masses.reshape(shape)

    def draw_steps(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        """Draw steps from the peak, in a flat array, with the density of one hump.

        The log density is concave. So it lies under an envelope that is flat round the peak and
        then falls exponentially, which accepts about half the draws for any parameters.
        """
        left, right = self.reach(1.0)
        steps = np.empty(size).ravel()
        missing = np.arange(steps.size)
        while missing.size:
            side, part, along = rng.random((3, missing.size))
            is_flat = part < 1 / (1 + np.exp(-1))
            distance = np.where(is_flat, along, 1 - np.log1p(-along))
            step = distance * np.where(side * (right - left) < right, right, left)
            with np.errstate(over="ignore"):
                shortfall = np.where(is_flat, 0, -distance) - self.height(step)
            accepted = rng.standard_exponential(missing.size) > shortfall
            accepted &= (step >= self.low) & (step <= self.high)
            steps[missing[accepted]] = step[accepted]
            missing = missing[~accepted]
        return steps

    def log_peak(self, z: Array) -> Array:
        """Return the exponent at the peak."""
        near = z * np.expm1(np.minimum(self.peak, 1))
        return self.s * self.peak - np.where(self.peak < 1, near, self.steepness - z)


def log_hump_integral(s: ArrayLike, z: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
    """Return the logarithm of the integral of exp(s·t − z·(e^t − 1)) from `low` to `high`."""

    def integral(s: Array, z: Array, low: Array, high: Array) -> Array:
        hump = Hump.of(s, z, low, high)
        with np.errstate(divide="ignore"):
            return hump.log_peak(z) + np.log(hump.quadrature()[1].sum(axis=0))

    return blockwise(integral, s, z, low, high, size=_BLOCK)


def log_upper_gamma(s: ArrayLike, x: ArrayLike) -> Array:
    r"""Return :math:`\ln\Gamma(s, x) = \ln\int_x^\infty t^{s-1} e^{-t}\,dt` for any real s.

    It normalises the power law with cutoff (chapters 6 and 11), where s = 1 − alpha is usually
    negative and SciPy's function does not apply. The error is below 1e-10.

    Parameters
    ----------
    s, x : array_like
        Finite numbers that broadcast together; x must be positive.

    Examples
    --------
    >>> from plcourse.special import log_upper_gamma
    >>> print(f"{log_upper_gamma(-1.2, 0.33):.10f}")
    0.4163296276
    """
    s, x = np.broadcast_arrays(np.asarray(s, dtype=float), np.asarray(x, dtype=float))
    invalid = ~(np.isfinite(s) & np.isfinite(x) & (x > 0))
    if invalid.any():
        raise ValueError(
            f"s={s[invalid][0]}, x={x[invalid][0]} is outside the domain; give finite numbers "
            "with x > 0."
        )
    return (s * np.log(x) - x + log_hump_integral(s, x, 0.0, np.inf))[()]
