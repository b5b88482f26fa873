"""The chapters and labs as they were set, and which of them a handed-in notebook is."""

import json
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import nbformat

from plcourse.analysis.words import listed
from plcourse.teaching.checking import registered_checks
from plcourse.teaching.editions import chapters, gives_answers, labs

HEADING = re.compile(r"^#+ Exercise ((\w+)\.\d+)\W*(.*)", re.MULTILINE)
_CALL = re.compile(r"""\b(?:check|borrow)\(\s*["'](\w+)\.\d+["']""")
_CHECKED_NAME = re.compile(r'^check\("([\w.]+)", (\w+)\)', re.MULTILINE)


@dataclass(frozen=True)
class Sheet:
    """A chapter or a lab. `names` holds the variable that each checked exercise asks for."""

    part: str
    names: dict[str, str]
    titles: dict[str, str]
    sources: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{'lab' if self.part.isalpha() else 'chapter'} {self.part}"


@cache
def sheets() -> dict[str, Sheet]:
    """Return every sheet by its part, which is what precedes the dot in an exercise's number."""
    found = {}
    for path in [*chapters(), *labs()]:
        cells = json.loads(path.read_bytes())["cells"]
        sources = tuple("".join(cell["source"]) for cell in cells if not gives_answers(cell))
        text, part = "\n".join(sources), path.name.partition("_")[0].lstrip("0")
        named = dict(_CHECKED_NAME.findall(text))
        numbers = [number for number in registered_checks() if number.startswith(f"{part}.")]
        numbers.sort(key=lambda number: int(number.partition(".")[2]))
        titles = {number: title for number, _, title in HEADING.findall(text)}
        found[part] = Sheet(part, {n: named[n] for n in numbers if n in named}, titles, sources)
    return found


def labels(parts: Sequence[str]) -> str:
    return listed((sheets()[part].label for part in parts), "and") if parts else ""


def own_cells(path: Path) -> dict[int, Any] | None:
    """Return a notebook's cells by their place, from 1, or None if it cannot be opened.

    The printed solutions are left out, since they would pass every check.
    """
    try:
        text = json.dumps(json.loads(path.read_bytes()), ensure_ascii=False)
        text = text.encode(errors="replace").decode()  # half an emoji cannot be sent to a kernel
        with warnings.catch_warnings(action="ignore"):
            notebook = nbformat.reads(text, as_version=4)
        return {
            place: cell
            for place, cell in enumerate(notebook.cells, 1)
            if cell.cell_type and cell.source.strip() and not gives_answers(cell)
        }
    except Exception:  # a file can be broken in more ways than nbformat has errors for
        return None


def parts_of(cells: dict[int, Any], expected: Sequence[str] = ()) -> list[str]:
    """Recognise a notebook by its exercises' numbers, or else by the names that it defines."""
    code = "\n".join(cell.source for cell in cells.values() if cell.cell_type == "code")
    text = "\n".join(cell.source for cell in cells.values() if cell.cell_type != "code")
    numbered = {*_CALL.findall(code), *(part for _, part, _ in HEADING.findall(text))}
    if parts := [part for part in sheets() if part in numbered]:
        return parts
    defined = set(re.findall(r"^(?:def +)?(\w+) *[(=]", code, re.MULTILINE))
    shared = {part: len(defined & {*sheet.names.values()}) for part, sheet in sheets().items()}
    best = max(shared, key=lambda part: shared[part])
    return [part for part in expected if shared[part]] or ([best] if shared[best] > 1 else [])
