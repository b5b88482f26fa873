"""Copy the book's sources without the solutions and the lecturers' pages.

A book built from the copy cannot show them in a page, in the search index or in a download.
"""

import json
import shutil
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]

from plcourse.teaching.editions import as_file, gives_answers, student_edition, unlinked
from plcourse.teaching.handouts.addresses import with_address

LECTURERS_PART = "For lecturers"
FOLDERS = ("book/_ext", "book/_static", "book/figures")


def pages_in(entry: Any) -> Iterator[str]:
    """List the pages in a table of contents, or in a part of one, in reading order."""
    if isinstance(entry, dict):
        yield from (entry[key] for key in ("root", "file") if key in entry)
        entry = list(entry.values())
    if isinstance(entry, list):
        for part in entry:
            yield from pages_in(part)


def file_of(root: Path, page: str) -> str:
    names = (page, f"{page}.md", f"{page}.ipynb")
    if found := [name for name in names if (root / name).is_file()]:
        return found[0]
    raise ValueError(f"_toc.yml lists {page!r}, but there is no such page. Add it or remove it.")


def without_solutions(notebook: bytes) -> bytes:
    content = json.loads(notebook)
    # An exercise's box ends with its solution. folds.py ends it at this tag instead.
    for cell, following in pairwise(content["cells"]):
        if "solution" in following["metadata"].get("tags", []) and not gives_answers(cell):
            cell["metadata"].setdefault("tags", []).append("exercise-end")
    return with_address(student_edition(as_file(content)), "")


def copy_sources(root: Path, target: Path) -> None:
    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    private = [part for part in toc["parts"] if part.get("caption") == LECTURERS_PART]
    if not private:
        raise ValueError(
            f"_toc.yml has no part {LECTURERS_PART!r}, so the pages with answers are unknown. "
            "Give the lecturers' part that caption."
        )
    toc["parts"] = [part for part in toc["parts"] if part not in private]
    left_out = {file_of(root, page) for page in pages_in(private)}
    for name in (file_of(root, page) for page in pages_in(toc)):
        content = (root / name).read_bytes()
        if name.endswith(".ipynb"):
            content = without_solutions(content)
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(
            unlinked(name, content.decode(), left_out.__contains__).encode()
        )
    for folder in FOLDERS:
        shutil.copytree(root / folder, target / folder)

    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    config["repository"]["url"] = ""  # its link and the launch buttons lead to the solutions
    for name, settings in {"_config.yml": config, "_toc.yml": toc}.items():
        (target / name).write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")


if __name__ == "__main__":
    try:
        copy_sources(Path(), Path(sys.argv[1]))
    except ValueError as error:
        sys.exit(str(error))
