"""Checks of scalar arguments, with errors that name the value and the remedy."""

import math
import sys
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from plcourse.inputs.messages import Option, refusal

_Result = TypeVar("_Result")

# A ratio of two differences, such as F(x)/F(xmax), can lose half of its sixteen digits.
SHARE_ROUNDING = 1e-9


def real_number(name: str, value: Any) -> float:
    """Return `value` as a float if it is a finite number."""
    if getattr(value, "shape", None) == ():
        value = value.item()
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and abs(value) <= sys.float_info.max):
        raise refusal(
            Option(name, repr(value)),
            " is not a finite number; give one such as ",
            Option(name, "2"),
            ".",
        )
    return float(value)


def positive_number(name: str, value: Any) -> float:
    """Return `value` as a float if it is finite and above zero."""
    number = real_number(name, value)
    if number <= 0:
        raise refusal(Option(name, repr(value)), " is not positive; give a number above 0.")
    return number


def whole_number(name: str, value: Any, *, least: int = 1) -> int:
    """Return `value` as an int if it is whole and at least `least`."""
    number = real_number(name, value)
    if not number.is_integer() or number < least:
        raise refusal(Option(name, repr(value)), f" must be a whole number of at least {least}.")
    return int(number)


def probability(name: str, value: Any) -> float:
    """Return `value` as a float if it lies strictly between 0 and 1."""
    number = real_number(name, value)
    if not 0 < number < 1:
        raise refusal(Option(name, repr(value)), " must lie between 0 and 1; write 10% as 0.1.")
    return number


def numbers_within(
    name: str, values: Any, low: float, high: float, remedy: str, *, slack: float = 0
) -> NDArray[Any]:
    """Return `values` as an array of floats if all are finite and within the limits.

    One that is outside by no more than `slack` is taken for rounding error, and moved to the limit.
    """
    array = np.asarray(values, dtype=float)
    invalid = ~((array >= low - slack) & (array <= high + slack) & np.isfinite(array))
    if invalid.any():
        raise ValueError(
            f"{name} holds {in_full(array[invalid].flat[0])}, which is not a finite number from "
            f"{in_full(low)} to {in_full(high)}; {remedy}."
        )
    return np.asarray(np.clip(array, low, high)) if slack else array


def shares(name: str, values: Any, remedy: str) -> NDArray[Any]:
    """Return computed probabilities as an array from 0 to 1, allowing for their rounding error."""
    return numbers_within(name, values, 0, 1, remedy, slack=SHARE_ROUNDING)


def in_full(number: float) -> str:
    """Write a number with every digit that it has, so that a refused one never looks allowed."""
    short = f"{number:g}"
    return short if float(short) == number else repr(float(number)).removesuffix(".0")


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise refusal(
            Option(name, repr(value)), f" is unknown; choose {', '.join(map(repr, choices))}."
        )
    return value


def flag(name: str, value: Any) -> bool:
    """Return `value` as a bool if it is true or false, and not merely truthy."""
    if np.ndim(value) or value not in (True, False):
        raise refusal(Option(name, repr(value)), " must be True or False.")
    return bool(value)


def upper_end(xmax: Any) -> float:
    """Return `xmax` as a float, with infinity for none."""
    is_open = xmax is None or (isinstance(xmax, float) and xmax == math.inf)
    return math.inf if is_open else positive_number("xmax", xmax)


def result_of(function: str, value: Any, kind: type[_Result]) -> _Result:
    """Return `value` if it is the kind of result that `function` gives."""
    if not isinstance(value, kind):
        raise TypeError(f"Expected the result of {function}, but got a {type(value).__name__}.")
    return value
