"""Decide what goes on each slide of a chapter."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise, takewhile
from typing import Any

from plcourse.teaching.slides import outputs, reading
from plcourse.teaching.slides.reading import Cell, Passage
from plcourse.teaching.slides.sentences import Sentence, detached, join

AIMS = "You will be able to"
ANSWER = "The answer"
SUMMARY = "Summary"
LIST_LENGTH = 620  # characters of a list or a table that fill a slide
LINE_LENGTH = 80  # short sentences share a line
LABEL_LENGTH = 20  # such as "**Step 1.**", which needs the sentence after it

_QUESTION = re.compile(r"\*\*([^*](?:[^*]|\*[^*]+\*)*\?)\*\*(\"?)")
_EQUATION_NUMBER = re.compile(r"\s\(Equation\s\d+\)")  # in a paper that the audience lacks


@dataclass
class Slide:
    """One slide. Its paragraphs and its notes are Markdown."""

    title: str
    context: str = ""  # a line above the title
    kind: str = "plain"  # or "opening", "predict" or "list"
    paragraphs: list[str] = field(default_factory=list)
    figure: outputs.Figure | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Deck:
    """The slides of one chapter."""

    title: str
    question: str
    slides: list[Slide]


def deck(notebook: dict[str, Any]) -> Deck:
    """Make a chapter's deck."""
    passages = list(reading.passages(notebook["cells"]))
    opening = join(passages[0].sentences)
    title, asked = passages[0].headings[0], _QUESTION.search(" ".join(opening))
    if not asked or f"**{AIMS}**" not in opening:
        raise ValueError(f'The first cell of "{title}" needs a question in bold, and "{AIMS}".')
    question = asked[1]
    first, *picked = _picked(notebook["cells"], passages)
    others = [page for slide in picked for page in _continued(slide)]
    first.paragraphs = [_QUESTION.sub(r"\n\n> \1\2\n\n", text) for text in first.paragraphs]
    for slide in others:
        if slide.title == ANSWER:
            slide.context = question
    after = opening[opening.index(f"**{AIMS}**") + 1 :]
    bullets = takewhile(lambda text: text.startswith("- "), after)
    aims = [aim.rstrip(";.") for aim in bullets if "optional" not in aim]
    summary = [
        text for part in passages if part.headings[-1] == SUMMARY for text in join(part.sentences)
    ]
    return Deck(title, question, [first, *_listed(AIMS, aims), *others, *_listed(SUMMARY, summary)])


def _picked(cells: list[Cell], passages: list[Passage]) -> list[Slide]:
    """Follow the metadata from cell to cell. A slide goes on until the next one is begun."""
    slides = [Slide(passages[0].headings[0], kind="opening")]
    for cell in cells:
        parts = [part for part in passages if part.cell is cell]
        quoted: list[tuple[int, Sentence]] = []
        for part, pick in reading.picks(cell, parts):
            slide = slides[-1]
            if isinstance(pick, Sentence):
                quoted.append((len(slides) - 1, pick))
            elif pick in (reading.NEW_SLIDE, reading.PREDICT):
                slides.append(_begun(part.headings, pick))
            elif pick == reading.OUTPUT:
                slide.paragraphs.append(f"```\n{outputs.printed(cell)}\n```")
            elif slide.figure:
                raise reading.stale(cell, f"{pick!r} gives its slide a second figure")
            elif pick == reading.FIRST_FRAME:
                slide.figure = replace(outputs.figure(cell), slider="")
            else:
                slide.figure = outputs.figure(cell)
        for position, group in groupby(quoted, lambda pair: pair[0]):
            sentences = [sentence for _, sentence in group]
            slides[position].paragraphs += _lines(_excerpt(sentences, parts))
            slides[position].notes += _around(sentences, parts)
    return slides


def _excerpt(quoted: list[Sentence], parts: list[Passage]) -> list[Sentence]:
    neighbours = {pair for part in parts for pair in pairwise(part.sentences)}
    pairs = pairwise([None, *quoted])
    return [one if (before, one) in neighbours else detached(one) for before, one in pairs if one]


def _lines(sentences: list[Sentence]) -> list[str]:
    """Start a new line for each sentence, since a paragraph is hard to read from a screen."""
    lines: list[list[Sentence]] = []
    for sentence in sentences:
        line = lines[-1] if lines else []
        length = sum(len(one.text) for one in line)
        fits = length < LABEL_LENGTH or length + len(sentence.text) < LINE_LENGTH
        is_label = sentence.text.startswith("**") and len(sentence.text) < LABEL_LENGTH
        if line and (sentence.marker or (fits and not is_label)):
            line.append(sentence)
        else:
            lines.append([sentence])
    return [_EQUATION_NUMBER.sub("", text) for line in lines for text in join(line)]


def _around(quoted: list[Sentence], parts: list[Passage]) -> list[str]:
    """Give the whole paragraphs from the first quoted sentence to the last."""
    span = range(quoted[0].paragraph, quoted[-1].paragraph + 1)
    return join(one for part in parts for one in part.sentences if one.paragraph in span)


def _begun(headings: tuple[str, ...], mark: str) -> Slide:
    if mark == reading.PREDICT:
        return Slide("Predict what happens", headings[-1], "predict")
    return Slide(headings[-1], headings[-2] if len(headings) > 2 else "")


def _listed(title: str, items: list[str]) -> Iterator[Slide]:
    # A line in bold, such as "**Second sitting**", heads a part, which begins a new slide.
    starts = [i for i, item in enumerate(items) if i == 0 or item.startswith("**")]
    parts = [items[start:end] for start, end in pairwise([*starts, len(items)])]
    pages = [page for part in parts for page in _shared(part)]
    for number, page in enumerate(pages, 1):
        count = f" ({number} of {len(pages)})" if len(pages) > 1 else ""
        yield Slide(title + count, kind="list", paragraphs=page)


def _continued(slide: Slide) -> list[Slide]:
    """Continue a table on more slides, if it is long and has its slide to itself."""
    if len(slide.paragraphs) != 1 or not slide.paragraphs[0].startswith("|"):
        return [slide]
    head, rule, *rows = slide.paragraphs[0].splitlines()
    tables = ["\n".join([head, rule, *page]) for page in _shared(rows)]
    return [replace(slide, paragraphs=[table]) for table in tables]


def _shared(items: list[str]) -> list[list[str]]:
    """Share items evenly among as few pages as hold them."""
    total = sum(map(len, items))
    pages: list[list[str]] = [[] for _ in range(math.ceil(total / LIST_LENGTH))]
    before = 0
    for item in items:
        pages[int((before + len(item) / 2) / total * len(pages))].append(item)
        before += len(item)
    return [page for page in pages if page]
