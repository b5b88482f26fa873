"""Derivatives of the log zeta function, and the likelihood equation for integers.

With t = ln(k/xmin), the first two derivatives of ln Σ k^(−alpha) in alpha are, up to a shift
and a sign, the mean and variance of t. As elsewhere, rate = alpha − 1.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import polynomial

from plcourse.numerics.arrays import Array, piecewise
from plcourse.special import bounded_exponential
from plcourse.special.bounded_exponential import log_ratio
from plcourse.special.roots import match_mean
from plcourse.special.sums import scaled_terms, sum_rule

# Far from 0, ζ(alpha, k) is the integral from k − ½ times 1 + Σ c_m·r(r+1)…(r+2m−1)/(k − ½)^2m.
_SERIES = [
    c * polynomial.polyfromroots(-np.arange(2 * m))
    for m, c in enumerate([-1 / 24, 7 / 5760, -31 / 967680], start=1)
]
_SERIES_SLOPES = [polynomial.polyder(term) for term in _SERIES]
_END_TERMS = [term[1:] for term in _SERIES]  # divided by r: what each end adds to the integral


def series_holds(rate: Array, k: Array) -> Array:
    """Say where the first omitted term of the series is below 1e-12."""
    return k > 5.5 * (np.abs(rate) + 3.6)


def _series(terms: list[Array], rate: Array, k: Array) -> Array:
    inverse_square, total = (1 / (k - 0.5)) ** 2, np.zeros(())
    for term in reversed(terms):
        value = term[-1] * rate + term[-2]
        for coefficient in term[-3::-1]:  # Horner's rule; polyval makes needless arrays
            value *= rate
            value += coefficient
        total = (total + value) * inverse_square
    return total


def log_far_sum(rate: Array, first: Array, last: Array, xmin: Array) -> Array:
    """Return ln Σ (k/xmin)^(−alpha) over first…last, where `series_holds` at `first`."""
    edge = first - 0.5
    log_unit = np.log(xmin) - rate * log_ratio(edge, xmin)
    if np.all(np.isinf(last)):
        return log_unit + np.log(1 / rate + _series(_END_TERMS, rate, first))
    width = np.log1p((last - first + 1) / edge)
    integral = bounded_exponential.log_integral(rate, width)
    ends = _series(_END_TERMS, rate, first) * np.exp(-integral)
    ends -= _series(_END_TERMS, rate, last + 1) * np.exp(-rate * width - integral)
    return log_unit + integral + np.log1p(ends)


def over_first_term(rate: Array, k: Array) -> Array:
    """Return ζ(alpha, k) divided by its first term, k^(−alpha)."""

    def far(rate: Array, k: Array) -> Array:
        to_the_edge = np.exp(-rate * np.log1p(-0.5 / k))
        return k * to_the_edge * (1 / rate + _series(_END_TERMS, rate, k))

    def near(rate: Array, k: Array) -> Array:
        rule = sum_rule(k, np.array(np.inf))
        terms = np.exp(-(rate + 1) * np.log1p((rule.nodes - k) / k))
        return rule.weights[:, 0] @ terms + k / rate * (rule.start / k) ** -rate

    return piecewise(series_holds(rate, k), far, near, rate, k)


def solve_far_rate(mean: Array, xmin: Array, start: Array) -> Array:
    """Do what `solve_rate` does without an upper end, where `series_holds`."""
    from_edge, rate = mean + log_ratio(xmin, xmin - 0.5), start
    for _ in range(4):  # each round shrinks the error of the half-integer start 300-fold
        correction = _series(_SERIES_SLOPES, rate, xmin) / (1 + _series(_SERIES, rate, xmin))
        rate = 1 / (from_edge + correction)
    return rate


def moments_of_log(xmin: Array, xmax: Array) -> Callable[[Array], tuple[Array, Array]]:
    """Return the function from rate to the mean and variance of t on the integers xmin…xmax."""
    rule = sum_rule(xmin, xmax)
    t = log_ratio(rule.nodes, xmin)
    t_start, width = log_ratio(rule.start, xmin), log_ratio(rule.stop, rule.start)
    log_xmin = np.log(xmin)

    def moments(rate: Array) -> tuple[Array, Array]:
        log_rest = log_xmin - rate * t_start + bounded_exponential.log_integral(rate, width)
        _, terms, rest = scaled_terms(rule, -(rate + 1) * t, log_rest)
        rest_mean, rest_variance = bounded_exponential.moments(rate, width)
        rest_mean = rest_mean + t_start
        total = terms.sum(axis=0) + rest
        mean = (np.einsum("ij,ij->j", terms, t) + rest * rest_mean) / total
        centred = t - mean
        spread = np.einsum("ij,ij,ij->j", terms, centred, centred)
        return mean, (spread + rest * (rest_variance + (rest_mean - mean) ** 2)) / total

    return moments


def solve_rate(mean: Array, xmin: Array, xmax: Array, start: Array) -> Array:
    """Return the maximum-likelihood rate: the one under which t has the observed `mean`."""
    floor = 0.0 if np.all(np.isinf(xmax)) else -np.inf
    moments = moments_of_log(xmin, xmax)
    return match_mean(moments, mean, log_ratio(xmax, xmin), start=start, floor=floor)
