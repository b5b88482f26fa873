"""Read the part of a chapter that is lectured, and find what its metadata picks for slides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from plcourse.teaching.slides.sentences import Sentence, split

Cell = dict[str, Any]

NEW_SLIDE, PREDICT = "<slide>", "<predict>"
FIGURE, OUTPUT = "<figure>", "<output>"
FIRST_FRAME = "<first frame>"  # of a slider, to show beside the prediction

_HEADING = re.compile(r"(#+) (.*)")
_NOT_LECTURED = re.compile(r"\(optional\)|^(Notation|Further reading|How to use these chapters)$")
_HIDDEN_TAGS = {"exercise", "solution", "remove-cell"}


@dataclass(frozen=True)
class Passage:
    """The part of one cell that lies under one heading. A code cell has no sentences."""

    cell: Cell
    headings: tuple[str, ...]  # from the chapter's title down
    sentences: list[Sentence]


def passages(cells: list[Cell]) -> Iterator[Passage]:
    """Go through a chapter, leaving out exercises, solutions and optional sections."""
    headings: tuple[str, ...] = ()
    in_exercise = False
    for cell in cells:
        tags = set(cell["metadata"].get("tags", []))
        if tags & _HIDDEN_TAGS:
            in_exercise &= "solution" not in tags
            continue
        found = []
        if cell["cell_type"] == "code":
            found.append((Passage(cell, headings, []), in_exercise))
        else:
            sentences = split("".join(cell["source"]))
            for is_heading, run in groupby(sentences, lambda one: one.text.startswith("#")):
                if not is_heading:
                    found.append((Passage(cell, headings, list(run)), in_exercise))
                    continue
                for marks, title in (_HEADING.findall(sentence.text)[0] for sentence in run):
                    in_exercise = title.startswith("Exercise ")
                    if not in_exercise:
                        headings = (*headings[: len(marks) - 1], title)
        for passage, hidden in found:
            if not (hidden or any(map(_NOT_LECTURED.search, passage.headings))):
                yield passage


def picks(cell: Cell, parts: list[Passage]) -> Iterator[tuple[Passage, Sentence | str]]:
    """Give the sentence or the <mark> that each entry of a cell's metadata stands for."""
    marks: list[str] = []
    last = -1
    sentences = [(part, sentence) for part in parts for sentence in part.sentences]
    for entry in cell["metadata"].get("slides", []):
        if entry in (NEW_SLIDE, PREDICT):
            marks.append(entry)  # a slide takes its heading from what follows the mark
            continue
        if entry in (FIGURE, FIRST_FRAME, OUTPUT) and parts and cell["cell_type"] == "code":
            part, pick = parts[0], entry
        else:
            matches = [i for i, (_, one) in enumerate(sentences) if _opens_with(one, entry)]
            if len(matches) != 1:
                raise stale(cell, f"{entry!r} opens {len(matches)} lectured sentences, not one")
            if matches[0] <= last:
                raise stale(cell, f"{entry!r} is out of order")
            last = matches[0]
            part, pick = sentences[last]
        yield from ((part, one) for one in [*marks, pick])
        marks = []
    if marks:
        raise stale(cell, f"nothing follows {marks[-1]!r}")


def stale(cell: Cell, fault: str) -> ValueError:
    """Make the error for metadata that does not match its cell."""
    return ValueError(f'In cell {cell.get("id")}, {fault}. Correct the cell\'s "slides" metadata.')


def _opens_with(sentence: Sentence, words: str) -> bool:
    return " ".join(sentence.text.split()).startswith(words)
