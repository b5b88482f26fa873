"""Choose questions from the bank, and draw their versions from a seed."""

import pkgutil
from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from plcourse.teaching.exams import bank
from plcourse.teaching.exams.questions import BANK, Choice, Question
from plcourse.teaching.seeds import seeded_rng


class Version(NamedTuple):
    """A question of the bank, with its numbers drawn and its options shuffled."""

    number: str
    title: str
    version: int
    question: Question


def chapter_of(number: str) -> int:
    """The chapter of a question: 13 for ``"13b"``."""
    return int(number[:-1])


def all_chapters() -> list[int]:
    """The chapters that have questions. None of them is imported."""
    modules = (module.name.partition("_") for module in pkgutil.iter_modules(bank.__path__))
    return sorted(int(chapter) for kind, _, chapter in modules if kind == "chapter")


def questions_of(chapter: int) -> list[str]:
    """The numbers of a chapter's questions."""
    known = all_chapters()
    if chapter not in known:
        raise ValueError(f"There is no chapter {chapter}. Choose from {known[0]} to {known[-1]}.")
    import_module(f"{bank.__name__}.chapter_{chapter:02}")
    return sorted(number for number in BANK if chapter_of(number) == chapter)


def choose(chapters: Iterable[int], numbers: Iterable[str]) -> list[str]:
    """The questions of whole `chapters` and the single `numbers`, once each, in order."""
    chosen = {number for chapter in chapters for number in questions_of(chapter)}
    for number in numbers:
        if number not in (known := questions_of(chapter_of(number))):
            raise ValueError(f"There is no question {number}. Its chapter has {', '.join(known)}.")
        chosen.add(number)
    return sorted(chosen, key=lambda number: (chapter_of(number), number))


def draw(number: str, seed: str, version: int) -> Version:
    """Draw a chosen question. It does not depend on what else is in the exam."""
    title, make = BANK[number]
    question = make(seeded_rng(seed, "exam", number, str(version)))
    rng = seeded_rng(seed, "exam options", number, str(version))
    parts = tuple(
        replace(part, options=tuple(part.options[i] for i in rng.permutation(len(part.options))))
        if isinstance(part, Choice)
        else part
        for part in question.parts
    )
    return Version(number, title, version, replace(question, parts=parts))
