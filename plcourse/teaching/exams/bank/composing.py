"""Small tools for writing a question."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from plcourse.teaching.exams.questions import Choice

T = TypeVar("T")


def pick(rng: np.random.Generator, items: Sequence[T]) -> T:
    """One of `items` at random. Unlike ``rng.choice``, this keeps the item's type."""
    return items[int(rng.integers(len(items)))]


def between(rng: np.random.Generator, low: float, high: float, decimals: int) -> float:
    """A random number, rounded as it will be printed."""
    return round(rng.uniform(low, high), decimals)


def choice(ask: str, options: Sequence[str], right: int, working: str) -> Choice:
    """A choice whose answer is ``options[right]``."""
    return Choice(ask, tuple(options), options[right], working)


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table, with a blank line on each side."""
    lines = (
        "| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]
    )
    return "\n\n" + "\n".join(lines) + "\n\n"
