"""The ends of a range, when rounding has moved them off the values that they stand for."""

import math
from typing import Any

import numpy as np

from plcourse.numerics.arrays import Array

# Relative. The last bits of exp, log and power differ between processors, and between an array
# and a single number. So 10**2.9 need not equal the same power among the data.
ROUNDING = 1e-14


def snapped(bound: Any, values: Array, *, upper: bool = False) -> Any:
    """Move a bound onto a value that it would leave out only through rounding.

    A pair is a lower and an upper bound. Anything but a positive number is returned as it is.
    """
    if isinstance(bound, tuple | list) and len(bound) == 2:
        return snapped(bound[0], values), snapped(bound[1], values, upper=True)
    if not isinstance(bound, float | int) or not 0 < bound < 1e308:
        return bound
    if (stored := _in_lower_precision(bound, values)) is not None:
        return stored
    if upper:
        missed = values[(values > bound) & (values <= bound * (1 + ROUNDING))]
        return float(missed.max()) if missed.size and bound not in values else bound
    missed = values[(values < bound) & (values >= bound * (1 - ROUNDING))]
    return float(missed.min()) if missed.size and bound not in values else bound


def _in_lower_precision(bound: float, values: Array) -> float | None:
    """Data in single precision hold 0.7 as 0.699999988, and ``xmin=0.7`` must not leave it out."""
    for precision in (np.float32, np.float16):
        with np.errstate(over="ignore"):
            stored = precision(bound)
            if float(stored) == bound or float(str(stored)) != bound:
                continue
            if float(stored) in values and np.all(values.astype(precision) == values):
                return float(stored)
    return None


def whole_if_near(number: float) -> float:
    """Return the nearest whole number if only rounding parts them, as for 7.000000000000001."""
    nearest = float(np.rint(number))
    return nearest if math.isclose(number, nearest, rel_tol=ROUNDING) else number
