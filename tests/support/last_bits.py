"""Move numbers by a few units in the last place, as another processor's arithmetic would."""

from functools import wraps

import numpy as np
import pytest

each_way = pytest.mark.parametrize("ulps", [-4, 4], ids=["down", "up"])


def moved(value, ulps):
    """Move every float in a value, or in what a function returns. An exact 0 moves as 1 does."""
    if callable(value):
        return wraps(value)(lambda *given, **named: moved(value(*given, **named), ulps))
    if type(value) in (list, tuple):
        return type(value)(moved(item, ulps) for item in value)
    if isinstance(value, float | np.ndarray) and np.asarray(value).dtype.kind == "f":
        with np.errstate(invalid="ignore"):
            step = np.spacing(np.where(value == 0, 1, np.abs(value)))
        return value + ulps * np.nan_to_num(step)
    return value
