"""Run the check of an exercise on a learner's answer, and say how it went."""

import importlib
import os
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Literal

import numpy as np

from plcourse.teaching import exercises
from plcourse.teaching.exercises import REGISTRY, WrongAnswer

LOG_VARIABLE = "PLCOURSE_CHECK_LOG"  # names a file that gets a line for each verdict

_latest: dict[str, str] = {}


@dataclass(frozen=True)
class CheckResult:
    """The verdict on one answer. It displays as a line of text."""

    number: str
    status: Literal["correct", "not attempted", "not right yet", "borrowed"]
    hint: str = ""

    @property
    def passed(self) -> bool:
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"Exercise {self.number}: {self.status}. {self.hint}".rstrip()


class _NotAttempted(Exception):
    """The answer still holds the placeholder of its stub."""


def check(number: str, answer: object) -> CheckResult:
    """Check your answer to an exercise, and get a hint if it is wrong (chapter 1).

    A missing, wrong or crashing answer raises no error, so it never stops Run All.

    Parameters
    ----------
    number : str
        The exercise's number, such as ``"3.1"``.
    answer : object
        The value or the function that the exercise asks for.

    Returns
    -------
    CheckResult
        Displays as text. Its ``passed`` is true for a correct answer.

    Examples
    --------
    >>> check("3.1", ...)
    Exercise 3.1: not attempted.
    """
    checks = registered_checks()
    if not isinstance(number, str) or number not in checks:
        raise ValueError(
            f"There is no check for exercise {number!r}. "
            f"Give its number in quotes, one of {sorted(checks)}."
        )
    result = _judge(number, checks[number], answer)
    record(number, result.status)
    return result


def record(number: str, status: str) -> None:
    """Remember the latest verdict on an exercise, for `ready` and for ``plcourse grade``."""
    _latest[number] = status
    if log := os.environ.get(LOG_VARIABLE):
        with Path(log).open("a", encoding="utf-8") as file:
            file.write(f"{number}\t{status}\n")


def ready(*numbers: str) -> bool:
    """Say whether these steps of a lab are all correct or borrowed. If not, print which remain.

    The first lab follows chapter 6.

    Examples
    --------
    >>> verdict = check("A.1", ...)
    >>> ready("A.1")
    This cell waits for step A.1. Finish or borrow that, then run this cell again.
    False
    """
    waiting = [number for number in numbers if _latest.get(number) not in ("correct", "borrowed")]
    if waiting:
        print(
            f"This cell waits for step {', '.join(waiting)}. Finish or borrow that, then run this "
            "cell again."
        )
    return not waiting


def _judge(number: str, examine: Callable[[Any], None], answer: object) -> CheckResult:
    if getattr(answer, "is_borrowed", False) is True:
        return CheckResult(number, "borrowed")
    try:
        _require_attempt(answer)
        examine(_guarded(answer) if callable(answer) else answer)
    except _NotAttempted:
        return CheckResult(number, "not attempted")
    except WrongAnswer as wrong:
        return CheckResult(number, "not right yet", str(wrong))
    except Exception as error:
        hint = (
            f"The answer does not have the form asked for ({_describe(error)}). "
            "If the exercise asks for a function, pass its name without calling it."
        )
        return CheckResult(number, "not right yet", hint)
    return CheckResult(number, "correct")


def registered_checks() -> dict[str, Callable[[Any], None]]:
    """The checks of all chapters, by exercise number."""
    for module in pkgutil.iter_modules(exercises.__path__):
        importlib.import_module(f"{exercises.__name__}.{module.name}")
    return REGISTRY


def _require_attempt(value: object) -> None:
    if isinstance(value, dict):
        value = list(value.values())
    parts = value if isinstance(value, list | tuple) else [value]
    if value is None or any(part is ... for part in parts):
        raise _NotAttempted


def _guarded(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a learner's function, so that checks need not handle stubs or crashes."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        try:
            # An answer that sorts in place must not change what it is compared with.
            result = function(*map(_copy, args), **{k: _copy(v) for k, v in kwargs.items()})
        except NotImplementedError:
            raise _NotAttempted from None
        except Exception as error:
            if "ellipsis" in str(error):  # arithmetic on a `...` left in the stub
                raise _NotAttempted from None
            raise WrongAnswer(f"Your function raised {_describe(error)}") from None
        if result is None:
            raise WrongAnswer("Your function returned nothing. Does it end with `return`?")
        _require_attempt(result)
        return result

    return call


def _copy(argument: Any) -> Any:
    return argument.copy() if isinstance(argument, np.ndarray | list) else argument


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
