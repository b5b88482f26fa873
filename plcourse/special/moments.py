"""Moments of any smooth density, or of probabilities on the integers, by quadrature in ln x."""

from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp

from plcourse.numerics.arrays import Array
from plcourse.special.sums import sum_rule

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_FARTHEST = 1e300
_SLOPE_ROUNDING = 1e-9
_NO_POWER_LAW_BELOW = -1e5  # a log density this low at the farthest point adds nothing


def moment(
    log_density: Callable[[Array], Array], knots: Array, discrete: bool, power: int, about: float
) -> float:
    """Return the mean of (X − about)^power, for power 1 about 0 or for power 2; it may be inf.

    `knots` are points from the lower to the upper end, so close that the density changes little
    between two of them wherever it has mass. `log_density` must be smooth between integers too.
    """
    low, high = max(knots.min(), 1 / _FARTHEST), min(knots.max(), _FARTHEST)
    filling = np.geomspace(low, high, int((np.log(high) - np.log(low)) / 2) + 2)
    edges = np.clip(np.append(knots, filling), low, high)
    x, weights = (_sums if discrete else _integrals)(np.unique(edges))
    with np.errstate(all="ignore"):
        logs = log_density(x) + power * np.log(np.abs(x - about))
        usable = np.isfinite(logs) & (weights != 0)
        logs, signs = logs[usable] + np.log(np.abs(weights[usable])), np.sign(weights[usable])
        inside = np.exp(logsumexp(logs, b=signs)) if usable.any() else 0
        return float(inside + (_beyond(log_density, power) if np.isinf(knots.max()) else 0))


def _integrals(edges: Array) -> tuple[Array, Array]:
    return _gauss_legendre(edges[:-1], edges[1:])


def _sums(edges: Array) -> tuple[Array, Array]:
    firsts = np.unique(np.floor(edges))
    rule = sum_rule(firsts, np.append(firsts[1:] - 1, firsts[-1]))
    x, weights = _gauss_legendre(rule.start, rule.stop)
    return np.append(rule.nodes, x), np.append(rule.weights, weights)


def _gauss_legendre(start: Array, stop: Array) -> tuple[Array, Array]:
    half_width = np.log1p((stop - start) / start)[:, None] / 2
    x = start[:, None] * np.exp(half_width * (_NODES + 1))
    return x.ravel(), (x * half_width * _WEIGHTS).ravel()


def _beyond(log_density: Callable[[Array], Array], power: int) -> float:
    """Continue the density past the farthest point as a power law with its slope there."""
    near, far = log_density(np.array([_FARTHEST / 1e10, _FARTHEST]))
    if not far > _NO_POWER_LAW_BELOW:
        return 0
    surplus = (near - far) / np.log(1e10) - (power + 1)
    if surplus < _SLOPE_ROUNDING:
        return np.inf
    return np.exp(far + (power + 1) * np.log(_FARTHEST)) / surplus
