"""Cut a Markdown cell into the sentences that a slide can quote, and join them again."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

_MARKER = re.compile(r"(?:-|\d+\.|>) ")
_BLOCK_END = re.compile(r"\n\s*\n|\n(?=(?:-|\d+\.) )")
_VERBATIM = re.compile(r"```.*?```|\$\$.*?\$\$|\$[^$]+\$|`[^`]+`|\[[^\]]*\]\([^)]*\)", re.S)
_STOP = re.compile(r"(?<!\b[A-Z])(?<!\bet al)[.?!][*\")]*\s+(?![a-z])")
_CONNECTIVE = re.compile(
    r"(?:So(?! far)|But|Yet|Then|Therefore|Instead,?|Even so,|In general,|To see (?:why|how),) "
    r"(\**)(\S)"
)


@dataclass(frozen=True)
class Sentence:
    """A sentence with its displayed formula, or a whole heading, table or listing."""

    text: str
    paragraph: int  # counted within the cell; each item of a list is a paragraph
    marker: str = ""  # "- ", "2. " or "> "


def split(markdown: str) -> list[Sentence]:
    """List a cell's sentences. A formula stays with the words that introduce it."""
    sentences = []
    for number, paragraph in enumerate(_paragraphs(markdown)):
        marker = found[0] if (found := _MARKER.match(paragraph)) else ""
        text = paragraph.removeprefix(marker)
        parts = [text] if text.startswith(("#", "|", "```")) else _cut(text, _STOP)
        sentences += [Sentence(part, number, marker) for part in parts]
    return sentences


def join(sentences: Iterable[Sentence]) -> list[str]:
    """Put some sentences of one cell back into their paragraphs, as Markdown."""
    paragraphs = []
    for (_, marker), group in groupby(sentences, lambda one: (one.paragraph, one.marker)):
        text = " ".join(sentence.text for sentence in group).replace("$$ ", "$$\n\n")
        paragraphs.append(marker + text.replace("\n", "\n" + " " * len(marker)))
    return paragraphs


def detached(sentence: Sentence) -> Sentence:
    """Drop an opening "So" or "But", for a slide that lacks the sentence before this one."""
    found = _CONNECTIVE.match(sentence.text)
    if not found:
        return sentence
    stars, initial = found.groups()
    is_symbol = sentence.text[found.start(2) :].startswith(("p ", "p-"))
    rest = sentence.text[found.end() :]
    return replace(sentence, text=stars + (initial if is_symbol else initial.upper()) + rest)


def _paragraphs(markdown: str) -> list[str]:
    paragraphs: list[str] = []
    for block in _cut(markdown, _BLOCK_END):
        block = re.sub(r"\n +", "\n", block) if not block.startswith("```") else block
        after_formula = bool(paragraphs) and paragraphs[-1].endswith("$$")
        if paragraphs and (block.startswith("$$") or (after_formula and block[0].islower())):
            paragraphs[-1] += f"\n\n{block}"
        else:
            paragraphs.append(block)
    return paragraphs


def _cut(text: str, boundary: re.Pattern[str]) -> Iterator[str]:
    """Cut at each boundary that lies outside maths, code, links and bold type."""
    masked = _VERBATIM.sub(lambda found: "#" * len(found[0]), text)
    ends = [found.end() for found in boundary.finditer(masked)]
    ends = [end for end in ends if masked.count("**", 0, end) % 2 == 0]
    for start, end in zip([0, *ends], [*ends, len(text)], strict=True):
        if part := text[start:end].strip():
            yield part
