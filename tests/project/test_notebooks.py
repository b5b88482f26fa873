"""What every committed notebook must be. Each rule is also shown a cell that breaks it."""

import re

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from project.course import NOTEBOOKS, ROOT, output_text, read_notebook, tags

from book._tools.no_solutions import pages_in

SHOWS_SOMETHING = re.compile(r"^(plt\.show|print|check|slider)\(", re.MULTILINE)
MACHINE_PATH = re.compile(
    r"(?<![\w.:/])/(home|Users|root|tmp|work|usr|opt|var|mnt)/|\b[A-Z]:\\\w+\\|site-packages"
)
MYST = re.compile(r"^\s*(```+|~~~+)\{|^\s*:::|\{[a-z:-]+\}`|^\([\w:-]+\)=\s*$", re.MULTILINE)


def lacks_saved_outputs(cell):
    # nbval passes a stripped notebook, having compared nothing.
    return cell.cell_type == "code" and (
        cell.execution_count is None or (SHOWS_SOMETHING.search(cell.source) and not cell.outputs)
    )


def lacks_alt_text(cell):
    described = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "").strip()
    return "![](" in cell.source or any(
        not (described or output.metadata.get("image/png", {}).get("alt"))
        for output in cell.get("outputs", [])
        if any(kind.startswith("image/") for kind in output.get("data", {}))
    )


def shows_stderr_or_an_error(cell):
    return any(
        output.output_type == "error" or output.get("name") == "stderr"
        for output in cell.get("outputs", [])
    )


def holds_a_dead_widget(cell):
    # Saving from JupyterLab leaves these; `python run.py refresh` does not.
    return any("widget" in kind for out in cell.get("outputs", []) for kind in out.get("data", {}))


def names_a_machine_path(cell):
    return MACHINE_PATH.search(f"{cell.source}\n{output_text(cell)}")


def uses_myst(cell):
    # JupyterLab and GitHub would show it as raw text.
    return cell.cell_type == "markdown" and MYST.search(cell.source)


def shows_a_sliders_code(cell):
    # Its alt text gives away what the reader was asked to predict.
    is_folded = cell.metadata.get("jupyter", {}).get("source_hidden") and "hide-input" in tags(cell)
    return re.search(r"^slider\(", cell.source, re.MULTILINE) and not is_folded


def cell_with(output_type, **fields):
    return new_code_cell("f()", execution_count=1, outputs=[new_output(output_type, **fields)])


OFFENDERS = {
    shows_a_sliders_code: [new_code_cell("slider(draw, [1, 2])")],
    lacks_saved_outputs: [new_code_cell("x = 1"), new_code_cell("print(1)", execution_count=1)],
    lacks_alt_text: [
        cell_with("display_data", data={"image/png": ""}),
        new_markdown_cell("![](figure.png)"),
    ],
    shows_stderr_or_an_error: [
        cell_with("stream", name="stderr", text="RuntimeWarning"),
        cell_with("error", ename="ValueError", evalue="", traceback=[]),
    ],
    holds_a_dead_widget: [
        cell_with("display_data", data={"application/vnd.jupyter.widget-view+json": {}})
    ],
    names_a_machine_path: [
        cell_with("stream", text="Saved /home/ada/data.csv"),
        cell_with("execute_result", data={"text/plain": r"C:\Users\ada"}),
        new_code_cell("open('/tmp/data.csv')"),
    ],
    uses_myst: [
        new_markdown_cell(text)
        for text in ("```{note}\nA\n```", ":::{tip}\nA\n:::", "See {ref}`a`.", "(label)=\n# A")
    ],
}

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
each_rule = pytest.mark.parametrize("rule", OFFENDERS, ids=lambda rule: rule.__name__)


@each_rule
def test_rule_catches_its_offenders(rule):
    assert [cell for cell in OFFENDERS[rule] if not rule(cell)] == []


@each_rule
@each_notebook
def test_no_cell(path, rule):
    cells = read_notebook(path).cells
    assert {number: cell.source[:80] for number, cell in enumerate(cells) if rule(cell)} == {}


@each_notebook
def test_notebook_is_valid_and_was_run_from_top_to_bottom(path):
    notebook = read_notebook(path)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert any(cell.get("outputs") for cell in notebook.cells)


def place(path):
    """Chapters go by their numbers, and each lab follows the last chapter that it builds on."""
    if path.parent.name != "labs":
        return int(path.name[:2]), ""
    return {"A": 6, "B": 8, "C": 10, "D": 12}[path.name[0]], path.name


def test_the_book_lists_every_notebook_in_order():
    pages = pages_in(yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8")))
    listed = [page.removesuffix(".ipynb") for page in pages if page.startswith("notebooks/")]
    assert NOTEBOOKS
    ordered = sorted(NOTEBOOKS, key=place)
    assert listed == [path.relative_to(ROOT).with_suffix("").as_posix() for path in ordered]
