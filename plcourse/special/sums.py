"""Sums of a smooth function over a range of integers, at a cost that ignores its length.

The first and last 16 terms are added one by one. The rest is the integral over the same stretch,
half an integer wider at each end, plus a correction made of differences of the terms near
each seam (the midpoint form of the Euler–Maclaurin formula). The relative error is about 1e-11.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from plcourse.numerics.arrays import Array

_EXPLICIT = 16
# Sum minus integral, as a series in the central differences of order 1, 3, 5 and 7.
_SEAM_SERIES = {1: 1 / 24, 3: -17 / 5760, 5: 367 / 967680, 7: -27859 / 464486400}
_STEPS = np.arange(_EXPLICIT + len(_SEAM_SERIES), dtype=float)[:, None]


def _end_weights() -> Array:
    weights = (_STEPS < _EXPLICIT).astype(float)
    for order, coefficient in _SEAM_SERIES.items():
        for j in range(order + 1):
            weights[_EXPLICIT + order // 2 - j] += coefficient * (-1) ** j * comb(order, j)
    return weights


_END_WEIGHTS = _end_weights()


class SumRule(NamedTuple):
    """The sum of f is ``(weights * f(nodes)).sum(axis=0)`` plus its integral over [start, stop]."""

    nodes: Array
    weights: Array
    start: Array
    stop: Array


def sum_rule(first: Array, last: Array) -> SumRule:
    """Return the rule for each range first…last; `last` is finite everywhere or nowhere."""
    start = first + (_EXPLICIT - 0.5)
    if np.all(np.isinf(last)):
        return SumRule(first + _STEPS, _END_WEIGHTS, start, last)
    length = last - first + 1
    is_long = length > 2 * _EXPLICIT
    lower = np.where(is_long, _END_WEIGHTS, np.minimum(length, _EXPLICIT) > _STEPS)
    upper = np.where(is_long, _END_WEIGHTS, length - _EXPLICIT > _STEPS)
    nodes = np.concatenate([np.minimum(first + _STEPS, last), np.maximum(last - _STEPS, first)])
    start = np.where(is_long, start, first)
    stop = np.where(is_long, np.maximum(last - (_EXPLICIT - 0.5), start), first)
    return SumRule(nodes, np.concatenate([lower, upper]), start, stop)


def scaled_terms(
    rule: SumRule, log_terms: Array, log_integral: Array
) -> tuple[Array, Array, Array]:
    """Return a log scale, and the rule's weighted terms and integral divided by that scale."""
    scale = np.maximum(np.maximum(log_terms.max(axis=0), log_integral), -1e300)
    return scale, np.exp(log_terms - scale) * rule.weights, np.exp(log_integral - scale)
