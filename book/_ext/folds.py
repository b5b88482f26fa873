"""Fold a notebook's solutions and hidden code, each under one title that says what it holds."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

SOLUTION_START = '<details class="plcourse-solution"><summary>Solution</summary>'
SOLUTION_END = "</details><!-- solution -->"
EXERCISE_END = "<!-- end of exercise -->"  # where the solution was, in the book without solutions

# JupyterLab shows the first line of a folded cell. In the book the fold has its own title.
SOLUTION_TITLES = {"markdown": "**Solution**\n", "code": "# Solution\n"}
SLIDER_TITLE = "# Show the slider\n"


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def fold_solutions(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Put each run of cells tagged "solution" into one fold."""
    for is_solution, run in groupby(cells, lambda cell: has_tag(cell, "solution")):
        if not is_solution:
            for cell in run:
                yield cell
                if has_tag(cell, "exercise-end"):
                    yield new_markdown_cell(EXERCISE_END)
            continue
        yield new_markdown_cell(SOLUTION_START)
        for cell in run:
            cell.source = cell.source.removeprefix(SOLUTION_TITLES[cell.cell_type]).lstrip("\n")
            yield cell
        yield new_markdown_cell(SOLUTION_END)


def fold_code(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Join hidden cells that no output separates, and name each fold by its first comment."""
    joined: list[NotebookNode] = []
    for cell in cells:
        if is_hidden(cell) and joined and is_hidden(joined[-1]) and not joined[-1].outputs:
            cell.source = f"{joined.pop().source}\n\n\n{cell.source.removeprefix(SLIDER_TITLE)}"
        joined.append(cell)
    for cell in filter(is_hidden, joined):
        title = code_title(cell.source)
        cell.metadata.setdefault("mystnb", {}).update(
            code_prompt_show=title, code_prompt_hide=title
        )
    return joined


def is_hidden(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and has_tag(cell, "hide-input")


def code_title(source: str) -> str:
    if source.startswith(SLIDER_TITLE):
        return "Code: Draw the figure for each position of the slider"
    comment = re.match(r"# (.+)", source)
    return f"Code: {comment[1]}" if comment else "Code"


def fold(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix == ".ipynb":
        notebook = nbformat.reads(source[0], as_version=4)
        # A cell that the book leaves out must not keep two folds apart.
        shown = [cell for cell in notebook.cells if not has_tag(cell, "remove-cell")]
        notebook.cells = list(fold_solutions(fold_code(shown)))
        source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> None:
    app.connect("source-read", fold, priority=600)  # after chapters.py has run the notebook
