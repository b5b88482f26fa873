"""The student edition gives nothing away, and runs."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from project.course import NOTEBOOKS, output_text, read_notebook, tags
from support.cell_names import names_missing_for_students

from plcourse.teaching.editions import chapters, labs, student_edition
from plcourse.teaching.notebooks import execute


def edition(path):
    return nbformat.reads(student_edition(path.read_bytes()).decode(), as_version=4)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_solution_or_output_remains_and_the_lesson_does(path):
    full, student = read_notebook(path), edition(path)
    nbformat.validate(student)
    text = "\n".join(cell.source for cell in student.cells)
    solutions = [cell.source for cell in full.cells if "solution" in tags(cell)]
    assert solutions
    assert not re.search(r"^(\*\*|#+ )Solution|^assert ", text, re.MULTILINE)
    assert [source for source in solutions if source.split("\n", 1)[1].strip() in text] == []
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in student.cells)

    lesson = [c.source for c in full.cells if not {"solution", "remove-cell"} & set(tags(c))]
    assert [c.source for c in student.cells if "remove-cell" not in tags(c)] == lesson


def verdicts(cells):
    return set(re.findall(r"Exercise \w+\.\d+: ([a-z ]+)\.", "\n".join(map(output_text, cells))))


@pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
def test_no_cell_of_a_chapter_needs_a_solution(path):
    """nbval runs the whole chapter. Then the student edition runs too, and prints the same."""
    cells = read_notebook(path).cells
    assert names_missing_for_students(cells) == set()
    assert verdicts(cell for cell in cells if "solution" not in tags(cell)) == {"not attempted"}


def cells_from(*sources):
    """Make code cells. A source such as "solution| x = 1" gives its cell that tag."""
    parts = (source.rpartition("| ") for source in sources)
    return [new_code_cell(code, metadata={"tags": tag.split()}) for tag, _, code in parts]


@pytest.mark.parametrize(
    "sources",
    [
        ["solution| x = 1", "print(x)"],
        ["solution| import math as x", "x.pi"],
        ["solution| for x in [1]: pass", "x += 1"],
        ["exercise| x = ...", "x + 1"],
        ["exercise| def x(): ...", "solution| def x(): return 1", "x() + 1"],
        ["remove-cell| x = 1; assert x", "print(x)"],
        ["x = None", "solution| x = 1", "x + 1"],
        ["x = {}", "solution| x['key'] = 1", "x['key']"],
        ["solution| x = 1", "exercise| y = x + 1"],
        ["solution| x = 1", "[x for _ in range(2)]"],
        ["solution| x = 1", "sorted([1], key=lambda _: x)"],
        ["solution| x = 1", "if True:\n    x = x + 1"],
        ["def f(): return x", "def g(): return f()", "solution| x = 1", "slider(g)"],
        ["f = lambda: x", "solution| x = 1", "f()"],
    ],
    ids=" / ".join,
)
def test_a_planted_need_for_a_solution_is_found(sources):
    assert names_missing_for_students(cells_from(*sources)) == {(len(sources) - 1, "x")}


@pytest.mark.parametrize(
    "sources",
    [
        ["solution| x = 1", "x = 2", "print(x)"],
        ["solution| x = 1", "for x in [1]: print(x)"],
        ["solution| x = 1", "def f(x): return x", "f(1), [x for x in [1]]"],
        ["exercise| x = ...; check(x)", "solution| x = 1", "remove-cell| assert x"],
    ],
    ids=" / ".join,
)
def test_a_name_that_is_only_used_again_is_no_fault(sources):
    assert names_missing_for_students(cells_from(*sources)) == set()


# A lab's cells do use its steps, under `if ready(...)`, so only a run can tell.
@pytest.mark.parametrize("path", [chapters()[0], *labs()], ids=lambda path: path.stem)
def test_run_all_passes(path, tmp_path):
    copy = tmp_path / path.name
    copy.write_bytes(student_edition(path.read_bytes()))
    assert verdicts(execute(copy, sliders="live").cells) == {"not attempted"}
