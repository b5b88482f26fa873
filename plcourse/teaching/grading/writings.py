"""Find what a student wrote and drew: whatever differs from the notebook as it was set."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from plcourse.teaching.grading.marking import Marks
from plcourse.teaching.grading.sheets import HEADING, own_cells, sheets

_MOST_FIGURES = 12


@dataclass
class Writings:
    """`conclusion` and `code` stand under an exercise that has no check, and `other` elsewhere."""

    conclusion: list[str] = field(default_factory=list)
    code: list[str] = field(default_factory=list)
    other: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)  # as data: addresses


def writings_of(path: Path, marks: Marks) -> Writings:
    """Collect a marked notebook's text and figures. A saved figure is preferred to a new one."""
    set_sheets = [sheets()[part] for part in marks.parts]
    sources = [source for sheet in set_sheets for source in sheet.sources]
    given = {_plain(text) for source in sources for text in [source, *_paragraphs(source)]}
    found, is_open = Writings(), False
    for place, cell in (own_cells(path) or {}).items():
        if cell.cell_type == "code":
            if _plain(cell.source) not in given:
                saved = [output.get("data") for output in _listed(cell.get("outputs"))]
                found.figures += _addresses(saved) or _addresses(marks.figures.get(place, []))
                found.code += [cell.source] if is_open else []
            continue
        found.figures += _addresses(_listed(cell.get("attachments")))
        for paragraph in _paragraphs(cell.source):
            is_given = _plain(paragraph) in given
            if heading := HEADING.match(paragraph):
                is_open = not any(heading[1] in sheet.names for sheet in set_sheets)
            elif is_given and paragraph.startswith("#"):
                is_open = False
            if not is_given:
                (found.conclusion if is_open else found.other).append(paragraph)
    if not found.conclusion:
        found.conclusion, found.other = found.other, []
    found.figures = found.figures[-_MOST_FIGURES:]
    return found


def _paragraphs(text: str) -> list[str]:
    return [paragraph.strip() for paragraph in re.split(r"\n\s*\n", text) if paragraph.strip()]


def _plain(text: str) -> str:
    """Drop the spacing, and the targets of links, which differ between editions."""
    return "".join(re.sub(r"\]\([^)\s]*\)", "]", text).split())


def _listed(items: Any) -> list[dict[str, Any]]:
    items = list(items.values()) if isinstance(items, dict) else items
    return [one for one in items if isinstance(one, dict)] if isinstance(items, list) else []


def _addresses(bundles: list[Any]) -> list[str]:
    """Take only bitmaps, since SVG and HTML can hold scripts."""
    return [
        f"data:{kind};base64,{''.join(data.split())}"
        for bundle in _listed(bundles)
        for kind in ("image/png", "image/jpeg")
        if isinstance(data := bundle.get(kind), str) and re.fullmatch(r"[\w+/=\s]+", data, re.ASCII)
    ]
