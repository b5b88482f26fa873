"""Vectorised searches in one variable."""

from collections.abc import Callable

import numpy as np

from plcourse.numerics.arrays import Array

LARGEST_FLOAT = float(np.finfo(float).max)


def match_mean(
    moments: Callable[[Array], tuple[Array, Array]],
    mean: Array,
    width: Array,
    *,
    start: Array,
    floor: float,
) -> Array:
    """Find the exponent at which a density ∝ exp(−exponent·t) on [0, width] has this `mean`.

    `moments` gives the mean and variance of t. Newton's method runs on the log odds of the mean
    within its range, which is nearly straight even for extreme exponents; a step that leaves
    the bracket is replaced by bisection. The root must lie above `floor`.
    """
    exponent, low, high = start, np.full(start.shape, floor), np.full(start.shape, np.inf)
    room = np.maximum(1 - mean / width, 1e-16)
    for _ in range(200):
        expected, variance = moments(exponent)
        low = np.where(expected >= mean, exponent, low)
        high = np.where(expected <= mean, exponent, high)
        with np.errstate(all="ignore"):
            left = 1 - expected / width
            step = np.log(expected / mean * room / left) * expected * left / variance
            newton, middle = exponent + step, (low + high) / 2
        outward = exponent + np.sign(mean - expected) * -(1 + np.abs(exponent))
        accepted = np.isfinite(newton) & (newton >= low) & (newton <= high) & (newton > floor)
        exponent = np.where(accepted, newton, np.where(np.isfinite(middle), middle, outward))
        # Newton's error is the square of its last step, measured in standard deviations of t.
        settled = accepted & (np.abs(step) * np.maximum(np.sqrt(np.abs(variance)), 1e-4) < 1e-6)
        if np.all(settled | (high - low <= 1e-12 * np.abs(exponent))):
            break
    return exponent


def first_true(
    holds: Callable[[Array], Array], low: Array, high: Array, *, whole: bool = False
) -> Array:
    """Return the smallest x in [low, high] at which `holds` is true, or `high` if it never is.

    Floats from 0 up are ordered like their bit patterns, so bisecting the patterns finds x exactly
    in at most 63 steps on any range. With `whole`, only integers are considered.
    """
    left = np.array(low, dtype=float).view(np.int64)
    right = np.array(np.minimum(high, LARGEST_FLOAT), dtype=float).view(np.int64)
    while np.any(left < right):
        x = np.asarray(left + (right - left) // 2).view(float)
        if whole:
            x = np.asarray(np.floor(x))
        found = holds(x) | (left >= right)
        following = np.maximum(x.view(np.int64), np.asarray(x + whole).view(np.int64) - 1) + 1
        left, right = np.where(found, left, following), np.where(found, x.view(np.int64), right)
    return right.view(float)


def golden_peak(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Return where each of many functions with one peak is highest, to 1e-9 of its range.

    This is the golden-section search: each step drops the end nearer the lower of two probes.
    """
    share = (3 - np.sqrt(5)) / 2
    best = low + share * (high - low)
    height = np.fmax(function(best), -np.inf)
    for _ in range(44):
        goes_up = high - best > best - low
        probe = best + share * (np.where(goes_up, high, low) - best)
        probed = np.fmax(function(probe), -np.inf)
        better = probed > height
        dropped = np.where(better, best, probe)
        low, high = (
            np.where(better == goes_up, dropped, low),
            np.where(better == goes_up, high, dropped),
        )
        best, height = np.where(better, probe, best), np.fmax(probed, height)
    return best


def grid_peak(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Return where each of many functions is highest, to about 1e-7 of its range.

    Each round evaluates a grid, along a new first axis, and zooms in on its highest point. Unlike
    Newton's method this is not stopped by a corner, and it sees any peak that is not very narrow.
    """
    fractions, problems = np.linspace(0, 1, 25)[:, None], np.arange(low.size)
    for _ in range(6):
        grid = low + fractions * (high - low)
        best = np.fmax(function(grid), -np.inf).argmax(axis=0)
        low, high = (grid[np.clip(best + side, 0, len(grid) - 1), problems] for side in (-1, 1))
    return grid[best, problems]
