"""The student edition gives nothing away, and runs."""

import re

import nbformat
import pytest
from project.course import NOTEBOOKS, output_text, read_notebook, tags

from plcourse.teaching.editions import student_edition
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


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_without_the_package_the_first_cell_says_how_to_get_it(path, monkeypatch):
    first = next(cell for cell in edition(path).cells if cell.cell_type == "code")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match="whl file"):
        exec(first.source, {})


def run_all(path, folder):
    copy = folder / path.name
    copy.write_bytes(student_edition(path.read_bytes()))
    text = "\n".join(map(output_text, execute(copy, sliders="live").cells))
    assert set(re.findall(r"Exercise \w+\.\d+: ([a-z ]+)\.", text)) == {"not attempted"}


# Two classes, because pytest gives all the tests of one class to one worker.
class TestFirstHalf:
    @pytest.mark.parametrize("path", NOTEBOOKS[:7], ids=lambda path: path.stem)
    def test_run_all_passes(self, path, tmp_path):
        run_all(path, tmp_path)


class TestSecondHalf:
    @pytest.mark.parametrize("path", NOTEBOOKS[7:], ids=lambda path: path.stem)
    def test_run_all_passes(self, path, tmp_path):
        run_all(path, tmp_path)
