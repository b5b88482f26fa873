"""The checks behind the exercises, one module a chapter or lab, and the tools to write them.

A check takes the learner's answer and states what it expects::

    @exercise("3.1")
    def exponent_from_slope(answer: Any) -> None:
        expect_close(answer, 2.5, mistakes={"That is the CCDF's exponent.": 1.5})

Every module in this folder is found automatically. Each check needs a typical wrong answer in
``tests/teaching/wrong_answers``.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Check = Callable[[Any], None]

REGISTRY: dict[str, Check] = {}

_LAST_BITS = 1e-12


class WrongAnswer(Exception):
    """Refuses an answer. The message is the hint that the learner sees."""


def exercise(number: str) -> Callable[[Check], Check]:
    """Register the decorated function as the check of exercise `number`."""

    def register(function: Check) -> Check:
        if number in REGISTRY:
            raise ValueError(f"Exercise {number} already has a check; choose another number.")
        REGISTRY[number] = function
        return function

    return register


def expect(condition: object, hint: str) -> None:
    """Refuse the answer with `hint` unless `condition` holds."""
    if not condition:
        raise WrongAnswer(hint)


def same(first: ArrayLike, second: ArrayLike) -> Any:
    """Compare numbers as ``==`` does, but allow for the last bits, which differ by processor."""
    return np.isclose(first, second, rtol=_LAST_BITS, atol=_LAST_BITS)


def is_share(value: ArrayLike) -> bool:
    """Say whether all the numbers lie from 0 to 1, but for their last bits."""
    return bool(np.all(same(value, np.clip(value, 0, 1))))


def whole_ends(ends: Any) -> tuple[Any, ...]:
    """Return the ends of a range as a tuple, with a whole number for each that is nearly one."""
    return tuple(round(end) if same(end, np.rint(end)) else end for end in np.ravel(ends).tolist())


def expect_close(
    got: Any,
    expected: ArrayLike,
    *,
    rtol: float = 1e-6,
    atol: float = _LAST_BITS,
    mistakes: Mapping[str, ArrayLike] | None = None,
    hint: str = "Go through the steps again.",
) -> None:
    """Refuse `got` unless it is close to the number or array `expected`.

    `mistakes` maps a hint to the value that a known mistake produces. The learner sees the hint of
    the first that matches, or else `hint`, but never the expected value.
    """
    wanted = _describe_shape(np.shape(expected))
    try:
        value = np.asarray(got, dtype=float)
    except (TypeError, ValueError):
        raise WrongAnswer(f"Expected {wanted}, but got a {type(got).__name__}.") from None

    def matches(target: Any) -> bool:
        return value.shape == np.shape(target) and np.allclose(value, target, rtol=rtol, atol=atol)

    if matches(expected):
        return
    for explanation, mistaken in (mistakes or {}).items():
        expect(not matches(mistaken), explanation)
    expect(
        value.shape == np.shape(expected),
        f"Expected {wanted}, but got {_describe_shape(value.shape)}. {hint}",
    )
    raise WrongAnswer(f"Got {value:.6g}. {hint}" if value.ndim == 0 else hint)


def expect_verdicts(
    got: Any, truths: Mapping[str, tuple[object, str]], choices: Sequence[object] = (True, False)
) -> None:
    """Refuse `got` unless it maps each case to its verdict; `truths` pairs that with a hint."""

    def plain(verdict: object) -> str:
        if isinstance(verdict, str):
            return verdict.strip().lower()
        is_number = isinstance(verdict, int | float | np.number | np.bool_)
        return repr(float(verdict) if is_number else verdict)  # type: ignore[arg-type]

    expect(
        isinstance(got, dict)
        and got.keys() == truths.keys()
        and set(map(plain, got.values())) <= set(map(plain, choices)),
        f"Give a dictionary with {' or '.join(map(repr, choices))} "
        f"for each of {', '.join(map(repr, truths))}.",
    )
    for case, (truth, hint) in truths.items():
        expect(plain(got[case]) == plain(truth), f"Look again at ({case}). {hint}")


def _describe_shape(shape: tuple[int, ...]) -> str:
    return f"an array of shape {shape}" if shape else "a single number"
