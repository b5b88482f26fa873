"""The notebooks as they ship, and the copies that learners get."""

import json
import posixpath
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

_LINKED_PAGE = re.compile(r"\]\((?:\.\./)+(book/[\w/]+\.md)")
_LINK = re.compile(r"!?\[(?P<words>[^\[\]]*)\]\((?P<target>[\w./-]+\.[a-z]+)(#[^)]*)?\)")


def chapters() -> list[Path]:
    """List the chapters' notebooks, in order."""
    return sorted(_shipped("notebooks").glob("[0-9]*.ipynb"))


def labs() -> list[Path]:
    """List the labs' notebooks, in order."""
    return sorted((_shipped("notebooks") / "labs").glob("[A-Z]_*.ipynb"))


def _shipped(name: str) -> Path:
    """Find a folder or a page: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    for root in (package, package.parent):
        if any(root.glob("notebooks/[0-9]*.ipynb")):
            return root / name
    raise ValueError("This installation of plcourse lacks its notebooks. Install it again.")


def has_solutions() -> bool:
    """Say whether this installation has the solutions. One from a handout has not."""
    return any(map(gives_answers, json.loads(chapters()[0].read_bytes())["cells"]))


def learners_folder(student: bool, notebooks: Sequence[Path] | None = None) -> dict[str, bytes]:
    """Return the files of a learner's folder by path: the notebooks, and the pages they link to.

    `notebooks` picks some of `chapters` and `labs`. A link to a file left out keeps only its words.
    """
    # The labs of a handout's package still hold the steps that `borrow` lends.
    student = student or not has_solutions()
    texts = {}
    for path in [*chapters(), *labs()] if notebooks is None else notebooks:
        content = student_edition(path.read_bytes()) if student else path.read_bytes()
        texts[path.relative_to(_shipped("notebooks")).as_posix()] = content.decode()
    pages = linked_pages(texts.values())
    # The pages lie inside the learner's folder, beside the notebooks.
    texts = {name: text.replace("../book/", "book/") for name, text in texts.items()}
    for name, text in pages.items():
        texts[name] = text.replace("../notebooks/", "../")
    return {
        name: unlinked(name, text, lambda target: target not in texts).encode()
        for name, text in texts.items()
    }


def linked_pages(notebooks: Iterable[str]) -> dict[str, str]:
    """Return the pages of the book to which the texts of these notebooks link, by path."""
    names = {name for text in notebooks for name in _LINKED_PAGE.findall(text)}
    return {name: _shipped(name).read_text(encoding="utf-8") for name in sorted(names)}


def unlinked(name: str, text: str, is_absent: Callable[[str], bool]) -> str:
    """In the text of the file `name`, leave only the words of each link to an absent file."""

    def replace(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link["target"]))
        return link["words"] if is_absent(target) else link[0]

    return _LINK.sub(replace, text)


def student_edition(chapter: bytes, keep: Callable[[dict[str, Any]], bool] | None = None) -> bytes:
    """Remove a notebook's outputs, and its solutions except those to `keep`. Needs no Jupyter."""
    notebook = json.loads(chapter)
    notebook["cells"] = [
        cell for cell in notebook["cells"] if not gives_answers(cell) or (keep and keep(cell))
    ]
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return as_file(notebook)


def as_file(notebook: dict[str, Any]) -> bytes:
    """Lay out a notebook as Jupyter saves it."""
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def gives_answers(cell: dict[str, Any]) -> bool:
    """Say whether a cell is a solution, or shows one."""
    # Hidden cells that assert the prose's numbers assert those of the solutions too.
    tags = cell["metadata"].get("tags", [])
    return "solution" in tags or ("remove-cell" in tags and "assert " in "".join(cell["source"]))
