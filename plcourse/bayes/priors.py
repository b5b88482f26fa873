"""One unknown parameter: its prior, the interval open to it, and a map from the real line."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, log_expit

from plcourse.numerics.arrays import Array

_JEFFREYS_STARTS = (1.01, 5)


@dataclass(frozen=True)
class SpreadIntegers:
    """A prior on the integers, with the probability of each k spread evenly from k − 1 to k."""

    law: Any

    def support(self) -> tuple[float, float]:
        """Return the ends."""
        low, high = self.law.support()
        return low - 1, high

    def logpdf(self, x: Array) -> Array:
        """Return the log density."""
        return self.law.logpmf(np.ceil(x))

    def cdf(self, x: Array) -> Array:
        """Return the CDF, which is exact at whole numbers."""
        return self.law.cdf(x)

    def ppf(self, p: Array) -> Array:
        """Return the middle of the stretch that holds each quantile."""
        return self.law.ppf(p) - 0.5


@dataclass(frozen=True)
class Unknown:
    """A parameter confined to (low, high). A `prior` of None is Jeffreys's, which joins later."""

    name: str
    prior: Any
    low: float
    high: float
    is_default: bool = False

    @classmethod
    def of(cls, name: str, prior: Any, low: float, high: float, why: str) -> "Unknown":
        """Restrict a frozen distribution to where the parameter is possible, for reason `why`."""
        if hasattr(prior, "freeze") or not all(hasattr(prior, a) for a in ("logpdf", "support")):
            raise TypeError(
                f"{name} is a {type(prior).__name__}. Give a number if it is known, or a frozen "
                "continuous scipy.stats distribution such as scipy.stats.uniform(1, 3)."
            )
        start, stop = prior.support()
        if np.ndim(start) or not start < stop:
            raise ValueError(f"The prior for {name} has invalid parameters; give one number each.")
        unknown = cls(name, prior, max(low, float(start)), min(high, float(stop)))
        if not prior.cdf(unknown.high) > prior.cdf(unknown.low):
            raise ValueError(
                f"The prior for {name}, on {start:g} to {stop:g}, has no weight from {low:g} to "
                f"{high:g}, where {name} must lie: {why}"
            )
        return unknown

    def describe(self) -> str:
        """Write the prior as it would be typed."""
        prior = self.prior.law if isinstance(self.prior, SpreadIntegers) else self.prior
        if prior is None:
            text = "Jeffreys"
        elif hasattr(prior, "dist"):
            given = [f"{value:.3g}" for value in prior.args]
            given += [f"{key}={value:.3g}" for key, value in prior.kwds.items()]
            text = f"{prior.dist.name or type(prior.dist).__name__}({', '.join(given)})"
        else:
            text = str(prior) if " at 0x" not in str(prior) else type(prior).__name__
        return f"{self.name} ~ {text}{' (default)' * self.is_default}"

    def log_prior(self, value: Array) -> Array | float:
        """Return the log prior, up to a constant."""
        return 0.0 if self.prior is None else self.prior.logpdf(value)

    def scatter(self, size: int, rng: np.random.Generator) -> Array:
        """Draw starting values from the prior, as points on the real line."""
        if self.prior is None:
            values = rng.uniform(*_JEFFREYS_STARTS, size)
        else:
            inverse = getattr(self.prior, "ppf", None) or self.prior.icdf
            first, last = self.prior.cdf([self.low, self.high])
            values = inverse(rng.uniform(first, last, size))
        return self.to_line(values)

    def to_line(self, value: Array) -> Array:
        """Map the interval onto the real line, where a sampler meets no wall."""
        with np.errstate(divide="ignore", invalid="ignore"):
            above = np.log(value - self.low) if math.isfinite(self.low) else None
            below = np.log(self.high - value) if math.isfinite(self.high) else None
        if above is None:
            return value if below is None else below
        return np.clip(above if below is None else above - below, -700, 700)

    def from_line(self, point: Array) -> tuple[Array, Array | float]:
        """Invert `to_line`; return the value and the logarithm of the map's slope."""
        if math.isfinite(self.low) and math.isfinite(self.high):
            value = self.low + (self.high - self.low) * expit(point)
            return np.minimum(value, self.high), 2 * log_expit(point) - point
        if math.isfinite(self.low):
            return self.low + np.exp(point), point
        return (self.high - np.exp(point), point) if math.isfinite(self.high) else (point, 0.0)
