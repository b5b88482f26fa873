"""Estimators of ξ = 1/(alpha − 1) from the largest values. A table of counts is never expanded."""

import math
from typing import NamedTuple

import numpy as np

from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.samples import Sample
from plcourse.special.bounded_exponential import log_ratio

# The bend is taken to fade as (share of the tail)^0.8. With 1, slower bends are missed too often.
BEND_POWER = 0.8

_SMALL_INTEGERS_BELOW = 10
_CLEAR_BEND = 2.5  # standard errors
_ENOUGH_TO_SEE_A_BEND = 2000
_SINGLE_TERMS, _MOST_STEPS = 200, 30
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(24)


class Top(NamedTuple):
    """The distinct values above a threshold, largest first, as ln(x/threshold) with counts."""

    logs: Array
    counts: Array
    k: int
    threshold: float

    @classmethod
    def above(cls, sample: Sample, threshold: float, k: int | None = None) -> "Top":
        """Take all above the threshold. A larger `k` adds values that are tied with it."""
        first = sample.values.searchsorted(threshold, "right")
        counts = sample.counts[first:][::-1]
        logs = log_ratio(sample.values[first:][::-1], threshold)
        return cls(logs, counts, int(counts.sum()) if k is None else k, threshold)

    @classmethod
    def of(cls, sample: Sample, k: int) -> "Top":
        """Take the k largest observations. The next one is the threshold."""
        position = np.cumsum(sample.counts[::-1]).searchsorted(k + 1)
        return cls.above(sample, float(sample.values[::-1][position]), k)

    def moment(self, power: int) -> float:
        """Return the mean of a power of the logarithms."""
        return float(self.counts @ self.logs**power / self.k)


class Estimate(NamedTuple):
    """ξ and its standard error, from the k observations beyond a threshold."""

    xi: float
    stderr: float
    k: int
    threshold: float


def hill(top: Top) -> Estimate:
    """Hill's estimator: the mean of the logarithms."""
    return Estimate(top.moment(1), top.moment(1) / math.sqrt(top.k), top.k, top.threshold)


def moments_xi(first: Array | float, second: Array | float) -> Array:
    """Return the moments estimator, given the mean of the logarithms and that of their squares."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return first + 1 - np.divide(0.5, 1 - np.square(first) / second)


def moments(top: Top) -> Estimate:
    """The estimator of Dekkers, Einmahl and de Haan, which also allows ξ ≤ 0."""
    xi = float(moments_xi(top.moment(1), top.moment(2)))
    variance = 1 + xi**2
    if xi < 0:
        variance = (1 - xi) ** 2 * (1 - 2 * xi) * (1 - xi + 6 * xi**2) / (1 - 3 * xi) / (1 - 4 * xi)
    return Estimate(xi, math.sqrt(variance / top.k), top.k, top.threshold)


def corrected(top: Top) -> Estimate:
    """The intercept of the least-squares line through the scaled spacings z against u.

    Here z = j·(ln x_j − ln x_{j+1}) and u = ((j − ½)/k)^r. Between tied values z is 0.
    """
    r, ranks = BEND_POWER, np.cumsum(top.counts)
    z = ranks * -np.diff(top.logs, append=0)
    weights = (1 + r) / r**2 * (1 + r - (1 + 2 * r) * ((ranks - 0.5) / top.k) ** r)
    return Estimate(
        float(z @ weights) / top.k, (1 + r) / r * hill(top).stderr, top.k, top.threshold
    )


def corrected_for_integers(tail: Batch, law: PowerLaw, is_all_data: bool) -> Estimate:
    """Fit p(x) ∝ x^−alpha · exp(b·(x/xmin)^−β), starting from the fitted power law, where b = 0.

    The second factor is the same fading bend that `corrected` allows for. The likelihood is that
    of the integers, since spreading small integers over an interval would distort them.
    """
    xmin, rate, n = law.xmin, law.rate, int(tail.sizes[0])
    # Among small integers a shift of the origin matters, and its effect fades only as 1/x.
    beta = min(BEND_POWER * rate, 1 if xmin < _SMALL_INTEGERS_BELOW else math.inf)

    def statistics(t: Array) -> Array:
        return np.array([-t, np.expm1(-beta * t) / beta])

    # Sums over the law take the first integers singly, and the rest as an integral.
    far = np.log1p((_SINGLE_TERMS - 0.5) / xmin) + _NODES / rate
    at_nodes = statistics(np.append(np.log1p(np.arange(_SINGLE_TERMS) / xmin), far))
    log_sizes = np.append(np.zeros(_SINGLE_TERMS), np.log(_WEIGHTS * xmin / rate) + _NODES + far)
    observed = statistics(log_ratio(tail.values, xmin)) @ tail.counts / n

    theta = np.array([rate + 1, 0.0])
    for _ in range(_MOST_STEPS):  # Newton's method: make the law's two means equal the data's
        log_shares = log_sizes + theta @ at_nodes
        shares = np.exp(log_shares - log_shares.max())
        shares /= shares.sum()
        covariance = np.linalg.pinv(np.cov(at_nodes, aweights=shares, ddof=0))
        step = covariance @ (observed - at_nodes @ shares)
        theta += step / max(1, 2 * abs(step[0]) / (theta[0] - 1))  # so that alpha stays above 1
        if abs(step).max() < 1e-8:
            break
    alpha_error, bend_error = np.sqrt(np.diag(covariance) / n)
    if is_all_data and n >= _ENOUGH_TO_SEE_A_BEND and abs(theta[1]) < _CLEAR_BEND * bend_error:
        return Estimate(1 / rate, float(law.standard_error(n)) / rate**2, n, xmin)
    return Estimate(float(1 / (theta[0] - 1)), float(alpha_error / (theta[0] - 1) / rate), n, xmin)
