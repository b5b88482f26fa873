"""The density proportional to exp(−rate·t) on [0, width], for any real rate.

It is the exponential model with t = x − xmin, and the power law with t = ln(x/xmin) and
rate = alpha − 1. So `solve_rate` is the one solver behind every bounded continuous fit.
The width may be infinite if the rate is positive.
"""

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import Array

_FLAT_BELOW = 1e-20  # rate·width; at 0 the formulas have a removable singularity
_SERIES_BELOW = 0.1  # for smaller rate·width the closed forms of the moments cancel


def log_ratio(x: ArrayLike, origin: ArrayLike) -> Array:
    """Return ln(x/origin) for x ≥ origin, accurately even when the two nearly agree."""
    with np.errstate(over="ignore"):
        logs = np.log1p(np.subtract(x, origin) / origin)
    overflowed = np.isinf(logs)
    return np.where(overflowed, np.log(x) - np.log(origin), logs) if overflowed.any() else logs


def log_integral(rate: ArrayLike, width: ArrayLike) -> Array:
    """Return the logarithm of the integral of exp(−rate·t) from 0 to `width`."""
    steepness = np.abs(rate)
    with np.errstate(divide="ignore", invalid="ignore"):
        drop = steepness * width
        area = np.where(drop > _FLAT_BELOW, -np.expm1(-drop) / steepness, width)
        return np.where(np.less(rate, 0), drop, 0) + np.log(area)


def moments(rate: ArrayLike, width: ArrayLike) -> tuple[Array, Array]:
    """Return the mean and the variance of t."""
    if np.all(np.isinf(width)):
        mean = np.divide(1, rate)
        return mean, mean**2
    u = np.multiply(rate, width)
    far = np.maximum(np.abs(u), _SERIES_BELOW)
    edge = np.exp(-far) / -np.expm1(-far)
    mean, variance = 1 / far - edge, far**-2.0 - edge * (1 + edge)
    mean = np.where(u < 0, 1 - mean, mean)
    near, square = np.abs(u) < _SERIES_BELOW, np.minimum(np.abs(u), 1) ** 2
    if near.any():
        slope = 1 / 12 - square * (1 / 720 - square * (1 / 30240 - square / 1209600))
        curve = 1 / 12 - square * (1 / 240 - square * (1 / 6048 - square / 172800))
        mean, variance = np.where(near, 1 / 2 - u * slope, mean), np.where(near, curve, variance)
    return mean * width, variance * np.square(width)


def solve_rate(mean: ArrayLike, width: ArrayLike) -> Array:
    """Return the maximum-likelihood rate: the one under which t has the observed `mean`."""
    if np.all(np.isinf(width)):
        return np.divide(1, mean)
    share = np.divide(mean, width)
    nearer = np.clip(np.minimum(share, 1 - share), 1e-150, None)  # the mirror image has −rate
    # This rational start is within 5% everywhere, so four Newton steps reach full precision.
    tilt = 1 - 2 * nearer
    u = tilt * (3 - tilt**2) / (2 * nearer * (1 - nearer))
    for _ in range(4):
        expected, variance = moments(u, 1.0)
        u = u + (expected - nearer) / variance
    return np.where(share > 0.5, -u, u) / width


def inverse_survival(log_share: Array, rate: ArrayLike, width: ArrayLike) -> Array:
    """Return the t above which the share exp(`log_share`) of the mass lies."""
    if np.all(np.isinf(width)):
        return -log_share / rate
    rate = np.where(
        np.abs(np.multiply(rate, width)) < _FLAT_BELOW, np.divide(_FLAT_BELOW, width), rate
    )
    drop, below = rate * width, -np.expm1(log_share)
    with np.errstate(divide="ignore"):
        steep = np.logaddexp(log_share, np.log(below) - drop)
    gentle = np.log1p(below * np.expm1(-np.clip(drop, -1, 1)))
    return -np.where(np.abs(drop) < 1, gentle, steep) / rate
