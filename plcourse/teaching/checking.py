"""Run the check of an exercise on a learner's answer, and say how it went."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from types import FunctionType
from typing import Any

from plcourse.teaching import exercises
from plcourse.teaching.exercises import REGISTRY
from plcourse.teaching.guarding import (
    NoResult,
    NotAttempted,
    describe_error,
    guarded,
    require_attempt,
)
from plcourse.teaching.lab_steps import earlier_steps_used
from plcourse.teaching.trial import Trial, WrongAnswer, new_trial
from plcourse.teaching.verdicts import CheckResult, show_by_end_of_cell

_latest: dict[str, str] = {}


def check(number: str, answer: object) -> CheckResult:
    """Check your answer to an exercise, and get a hint if it is wrong (chapter 1).

    A missing, wrong or crashing answer raises no error, so it never stops Run All. In a notebook
    the verdict is shown wherever the call stands in its cell.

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
    result = verdict_on(number, answer)
    record(number, result.status)
    show_by_end_of_cell(result)
    return result


def verdict_on(number: str, answer: object) -> CheckResult:
    """Find the verdict that `check` shows. ``plcourse grade`` puts its own function here."""
    result = judge(number, answer)
    if result.passed:
        return result
    with working_earlier_steps(number, answer, judge) as faulty:
        return allow_for(faulty, judge(number, answer)) if faulty else result


def record(number: str, status: str) -> None:
    """Remember the latest verdict on an exercise, for `ready`."""
    _latest[number] = status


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


def registered_checks() -> dict[str, Callable[[Any], None]]:
    """The checks of all chapters, by exercise number."""
    for module in pkgutil.iter_modules(exercises.__path__):
        importlib.import_module(f"{exercises.__name__}.{module.name}")
    return REGISTRY


def _is_lab_step(number: str) -> bool:
    return number[0].isalpha()


def judge(number: str, answer: object) -> CheckResult:
    """Run one check on an answer, with the learner's other functions as they are."""
    if getattr(answer, "is_borrowed", False) is True:
        return CheckResult(number, "borrowed")
    with new_trial() as trial:
        try:
            hint = _find_fault(REGISTRY[number], answer, trial)
        except NotAttempted:
            return CheckResult(number, "not attempted")
    notes = [] if hint is None else [hint]
    is_right = hint is None
    for place, (name, is_reordering) in trial.changes.items():
        # No cell of a chapter uses an answer, but the steps of a lab pass their arrays on.
        does_harm = _is_lab_step(number) and not is_reordering and place not in trial.may_change
        is_right &= not does_harm
        notes.append(_about_a_change(name, is_reordering, does_harm))
    if is_right:
        return CheckResult(number, "correct", " ".join(notes + trial.remarks))
    return CheckResult(number, "not right yet", " ".join(notes))


def _find_fault(examine: Callable[[Any], None], answer: object, trial: Trial) -> str | None:
    """Run a check, and return the hint for the first thing that is wrong."""
    try:
        require_attempt(answer)
        examine(guarded(answer, trial) if callable(answer) else answer)
    except NotAttempted:
        raise
    except NoResult as crash:
        # The later cases were not tried, so no mistake is known to explain them all.
        return trial.fallback or str(crash)
    except WrongAnswer as wrong:
        return trial.hint() or str(wrong)
    except Exception as error:
        hint = f"The answer does not have the form asked for ({describe_error(error)})."
        if not callable(answer) and "not callable" in str(error):
            hint = "The exercise asks for a function, so pass its name without calling it."
        return trial.fallback or hint
    return trial.hint()


def _about_a_change(name: str, is_reordering: bool, does_harm: bool) -> str:
    what = "order of the values in" if is_reordering else "values in"
    change = f"Calling your function changes the {what} its argument {name}."
    if does_harm:
        return f"{change} The rest of the lab needs the original values. Work on a copy."
    return f"{change} That does no harm here, but it is safer to work on a copy."


@contextmanager
def working_earlier_steps(
    number: str, answer: object, judge_step: Callable[[str, object], CheckResult]
) -> Iterator[dict[str, str]]:
    """Replace each faulty step that a lab's answer calls, and give their names by number."""
    faulty = {}
    with ExitStack() as replacements:
        if _is_lab_step(number) and isinstance(answer, FunctionType):
            names = answer.__globals__
            # In order, so that a step is not blamed for the fault of one before it.
            for step, working in earlier_steps_used(number, answer).items():
                name = working.__name__
                if judge_step(step, names.get(name)).status not in ("correct", "borrowed"):
                    faulty[step] = name
                    if name in names:
                        replacements.callback(names.update, {name: names[name]})
                    else:
                        replacements.callback(names.pop, name)
                    names[name] = working
        yield faulty


def allow_for(faulty: dict[str, str], alone: CheckResult) -> CheckResult:
    """Word the verdict on a step that was judged with working versions of the `faulty` ones."""
    listed = " and ".join(f"step {step} (`{name}`)" for step, name in faulty.items())
    it = "that step" if len(faulty) == 1 else "those steps"
    if alone.passed:
        return CheckResult(
            alone.number,
            "waiting",
            f"Your function is right, but it fails because of {listed}. "
            f"Finish or borrow {it}, then run this cell again.",
        )
    if alone.status in ("not attempted", "borrowed"):
        return alone
    also = (
        f"Your function was tested with a working version of {listed}. Finish or borrow {it} too."
    )
    return replace(alone, hint=f"{alone.hint} {also}")
