"""Array types, and evaluation in blocks."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

CACHE_BLOCK = 16384  # a few arrays of this length fit in the processor's cache together
VALUES_AT_ONCE = 2**16  # in a batch: enough to hide NumPy's overhead, few enough for the cache
_NODE_BLOCK = 512  # the same, for functions that add an axis of some 30 nodes


def blockwise(
    function: Callable[..., Array], *arguments: ArrayLike, size: int = _NODE_BLOCK
) -> Array:
    """Apply an elementwise function to broadcast arguments, `size` elements at a time.

    Functions that add an axis of quadrature nodes would otherwise need a hundred times the
    memory of their input. Small blocks also stay in the processor's cache.
    """
    arrays = np.broadcast_arrays(*arguments)
    shape = arrays[0].shape
    flat = [array.reshape(-1) for array in arrays]
    if flat[0].size <= size:
        return function(*flat).reshape(shape)
    result = np.empty(flat[0].size)
    for start in range(0, result.size, size):
        block = slice(start, start + size)
        result[block] = function(*(array[block] for array in flat))
    return result.reshape(shape)


def piecewise(
    is_easy: Array, easy: Callable[..., Array], hard: Callable[..., Array], *arguments: ArrayLike
) -> Array:
    """Apply a quick elementwise function where it holds, and a general one elsewhere."""
    is_easy, *arrays = np.broadcast_arrays(is_easy, *arguments)
    result = np.empty(is_easy.shape)
    for where, function, size in ((is_easy, easy, CACHE_BLOCK), (~is_easy, hard, _NODE_BLOCK)):
        if where.any():
            result[where] = blockwise(function, *(array[where] for array in arrays), size=size)
    return result


def reuse_memory() -> None:
    """Make and free one array of 8 MiB, as a calculation on a million numbers would.

    After that, glibc keeps up to 16 MiB of freed memory for the next arrays. Fetching it from the
    system each time costs a fifth of a run. See M_MMAP_THRESHOLD in mallopt(3).
    """
    np.empty(2**20)


def read_only(array: Array) -> Array:
    """Lock an array that a frozen result hands out."""
    array.setflags(write=False)
    return array


def thin(values: Array, most: int) -> Array:
    """Choose at most `most` positions in ascending positive values, both ends among them.

    Half are evenly spaced in the logarithm of the value and half in that of the rank from the
    top, so that a curve through them is faithful on logarithmic axes.
    """
    if values.size <= most:
        return np.arange(values.size)
    marks = np.geomspace(values[0], values[-1], most // 2)
    marks[1:-1] *= 1 - 1e-12  # one that falls on a value must find it, however it was rounded
    by_value = np.searchsorted(values, marks)
    by_rank = values.size - np.geomspace(values.size, 1, most - most // 2).round().astype(np.intp)
    return np.union1d(np.minimum(by_value, values.size - 1), by_rank)
