"""What an exam question is, and how the bank registers one.

All text is Markdown with ``$`` maths, as in the notebooks.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes


@dataclass(frozen=True)
class Number:
    """A part that asks for a number. It is right within `tolerance` of `answer`."""

    ask: str
    answer: float
    tolerance: float
    working: str


@dataclass(frozen=True)
class Choice:
    """A part that asks for one of the `options`, which are plain text. The exports shuffle them."""

    ask: str
    options: tuple[str, ...]
    answer: str
    working: str


@dataclass(frozen=True)
class Plot:
    """A figure, which must be readable in black and white, and its alt text."""

    draw: Callable[[Axes], object]
    alt: str


@dataclass(frozen=True)
class Question:
    """One version of a question. Each part is worth a point.

    `given` holds the numbers as the student sees them, and the data behind the plot. The tests
    compute the answers again from it.
    """

    text: str
    parts: tuple[Number | Choice, ...]
    given: Mapping[str, Any]
    plot: Plot | None = None


Maker = Callable[[np.random.Generator], Question]


class Entry(NamedTuple):
    """A question of the bank, before its numbers are drawn."""

    title: str
    make: Maker


BANK: dict[str, Entry] = {}


def question(number: str, title: str) -> Callable[[Maker], Maker]:
    """Register the decorated function as question `number`, such as ``"3b"`` of chapter 3."""

    def register(make: Maker) -> Maker:
        if number in BANK:
            raise ValueError(f"There is already a question {number}; choose another number.")
        BANK[number] = Entry(title, make)
        return make

    return register
