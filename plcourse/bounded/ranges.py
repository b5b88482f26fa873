"""The logarithmic grid of candidate ranges."""

import math

import numpy as np

from plcourse.inputs.arguments import flag, in_full, real_number, whole_number
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import ranges
from plcourse.samples import Data, Sample

_ROUNDING = 1 + 1e-13  # so that (√10)² counts as 10
_SAME_LOG = 1e-10
_MOST_STEPS = 10**7


def grid(
    data: Data,
    *,
    base: float = 2,
    min_decades: float = 1,
    include_ends: bool = True,
    max_ranges: int = 20_000,
    discrete: bool | None = None,
) -> Array:
    r"""List the ranges that `search_range` considers (chapter 10).

    For integers they are :math:`x_\min = \lfloor \min x + b^i \rfloor` and
    :math:`x_\max = \lfloor x_\min + b^j \rfloor` for i, j = 0, 1, …, within the data and with
    :math:`\log_{10}(x_\max/x_\min)` above `min_decades`. For continuous data both ends come from
    the numbers :math:`b^i \min x`, so the grid is the same in any unit.

    Parameters
    ----------
    data : Sample or array_like
        The observations. The smallest and the largest set the grid.
    base : float
        The factor b between steps, above 1. Nearer 1 gives a finer grid.
    min_decades : float
        A range must be wider than this.
    include_ends : bool
        Also try the smallest value as xmin and the largest as xmax. False gives the bare formula.
    max_ranges : int
        A larger grid is refused before it is built.
    discrete : bool, optional
        As in `fit_power_law`.

    Returns
    -------
    ndarray
        One (xmin, xmax) a row, in ascending order and without repeats.

    Examples
    --------
    >>> import plcourse as pl
    >>> pl.bounded.grid([1, 40]).tolist()
    [[1, 17], [1, 33], [1, 40], [2, 34], [2, 40], [3, 35], [3, 40]]
    """
    base, decades = real_number("base", base), real_number("min_decades", min_decades)
    if base <= 1:
        raise ValueError(f"base={in_full(base)} does not grow; give a number above 1, such as 2.")
    if not 0 <= decades <= 300:
        raise ValueError(
            f"min_decades={in_full(decades)} must be from 0 to 300; 1 means a factor of ten."
        )
    sample = Sample(data, discrete=discrete)
    ends, most = flag("include_ends", include_ends), whole_number("max_ranges", max_ranges)
    build = _integer_grid if sample.discrete else _continuous_grid
    return build(sample.values, base, decades, ends, most)


def _continuous_grid(values: Array, base: float, decades: float, ends: bool, most: int) -> Array:
    logs, step = np.log(values), math.log(base)
    if (n_steps := math.floor((logs[-1] - logs[0] + _SAME_LOG) / step) + 1) > _MOST_STEPS:
        raise _too_large(f"{n_steps:,} steps, and far more ranges", base)
    marks = logs[0] + step * np.arange(n_steps)
    if ends and marks[-1] < logs[-1] - _SAME_LOG:
        marks = np.append(marks, logs[-1])
    first = np.searchsorted(marks, marks + decades * math.log(10) + _SAME_LOG)
    stop = np.full_like(first, marks.size)
    _check_size(int(np.sum(stop - first)), most, base)
    # A mark that misses a value only by rounding is moved onto it, or the unit would matter.
    nearest = np.minimum(np.searchsorted(logs, marks - _SAME_LOG), logs.size - 1)
    points = np.where(abs(logs[nearest] - marks) <= _SAME_LOG, values[nearest], np.exp(marks))
    return np.column_stack([np.repeat(points, stop - first), points[ranges(first, stop)[0]]])


def _integer_grid(values: Array, base: float, decades: float, ends: bool, most: int) -> Array:
    smallest, largest = values[[0, -1]]
    if largest > 2**53:
        raise ValueError(f"The value {largest:g} is too large to be an exact count. Leave it out.")
    least_ratio = 10**decades * _ROUNDING

    steps = whole_steps(base, largest - smallest)
    starts = smallest + steps[smallest + steps < largest / least_ratio]
    if ends and largest > smallest * least_ratio:
        starts = np.append(smallest, starts)
    # The bare formula compares xmin + b^j with the largest value before it rounds down.
    highest = largest if ends else largest - ~_is_power(largest - starts, base)
    first, stop = steps_that_fit(steps, starts, least_ratio, highest)

    size = int(np.sum(stop - first)) + ends * np.count_nonzero(~np.isin(largest - starts, steps))
    _check_size(int(size), most, base)
    lows = np.repeat(starts, stop - first)
    pairs = np.column_stack([lows, lows + steps[ranges(first, stop)[0]]])
    if ends:
        pairs = np.vstack([pairs, np.column_stack([starts, np.full_like(starts, largest)])])
    return np.unique(pairs.astype(np.int64), axis=0)


def whole_steps(base: float, room: float) -> Array:
    """Return the distinct values of floor(base^i) for the powers that do not exceed `room`."""
    if room < 1:
        return np.empty(0)
    # Until the powers are more than 1 apart they hit every integer, so skip their repeats.
    dense_to = math.floor(min(1 / (base - 1), room - 1)) if base < 2 else 0
    first = math.floor(math.log(max(dense_to, 1), base))
    stop = math.floor(math.log(room * _ROUNDING, base)) + 1
    if dense_to == room - 1 and base < 2:
        first = stop - 1
    if (n_steps := dense_to + stop - first) > _MOST_STEPS:
        raise _too_large(f"{n_steps:,} steps, and far more ranges", base)
    powers = base ** np.arange(first, stop, dtype=float)
    whole = np.minimum(np.floor(powers * _ROUNDING), np.rint(powers))
    return np.union1d(np.arange(1, dense_to + 1), whole)


def steps_that_fit(
    steps: Array, starts: Array, least_ratio: float, largest: float | Array
) -> tuple[Array, Array]:
    """Return, for each start, the slice of steps that are wide enough but stay within the data."""
    first = np.searchsorted(steps, starts * least_ratio - starts, "right")
    return first, np.maximum(np.searchsorted(steps, largest - starts, "right"), first)


def _is_power(numbers: Array, base: float) -> Array:
    nearest = base ** np.rint(np.log(numbers) / math.log(base))
    return np.isclose(nearest, numbers, rtol=_ROUNDING - 1, atol=0)


def _check_size(size: int, most: int, base: float) -> None:
    if size > most:
        raise _too_large(f"{size:,} ranges, more than max_ranges={most:,}", base)


def _too_large(size: str, base: float) -> ValueError:
    return ValueError(f"With base={base!r} the grid has {size}. Raise base or min_decades.")
