"""Lend a learner who is stuck the working version of one step of a lab."""

from collections import Counter
from collections.abc import Callable
from functools import wraps
from typing import Any

from plcourse.teaching.checking import record
from plcourse.teaching.lab_steps import working_steps

# The calls of each step that was lent. They show a marker that an answer only wraps the loan.
CALLS: Counter[str] = Counter()


def borrow(number: str) -> Callable[..., Any]:
    """Return the solution to one step of a lab, so that you can go on to the next.

    It works whatever state your earlier steps are in. `check` calls it "borrowed", not "correct".
    The first lab follows chapter 6.

    Parameters
    ----------
    number : str
        The step's number, such as ``"A.3"``.
    """
    steps = working_steps(str(number))
    if number not in steps:
        raise ValueError(
            f"There is no step {number!r} to borrow. Give its number in quotes, such as 'A.3'."
        )

    @wraps(steps[number])
    def lent(*args: Any, **kwargs: Any) -> Any:
        CALLS[number] += 1
        return steps[number](*args, **kwargs)

    lent.is_borrowed = True  # type: ignore[attr-defined]
    CALLS.setdefault(number, 0)
    record(number, "borrowed")
    return lent
