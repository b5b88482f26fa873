"""Every check leaves its stub alone, accepts its solution and refuses typical wrong answers.

The first two are read from the notebooks' saved outputs, which nbval holds to be true.
"""

import re
import runpy
from pathlib import Path

import pytest
from project.course import NOTEBOOKS, output_text, read_notebook, tags

from plcourse.teaching import check
from plcourse.teaching.checking import registered_checks

CHECKS = sorted(registered_checks())
WRONG = [
    pytest.param(number, answer, hint, id=f"{number}-{position}")
    for path in sorted(Path(__file__).with_name("wrong_answers").glob("*.py"))
    for number, answers in runpy.run_path(str(path))["WRONG"].items()
    for position, (answer, hint) in enumerate(answers)
]


def saved_verdicts(number, tag):
    chapter = number.partition(".")[0]
    return [
        verdict
        for path in NOTEBOOKS
        if path.name.startswith((f"{chapter}_", f"0{chapter}_"))
        for cell in read_notebook(path).cells
        if tag in tags(cell)
        for verdict in re.findall(rf"Exercise {re.escape(number)}: ([a-z ]+)\.", output_text(cell))
    ]


@pytest.mark.parametrize("number", CHECKS)
def test_the_stub_is_not_attempted(number):
    assert saved_verdicts(number, "exercise") == ["not attempted"]


@pytest.mark.parametrize("number", CHECKS)
def test_the_solution_is_correct(number):
    assert saved_verdicts(number, "solution") == ["correct"]


@pytest.mark.parametrize(("number", "answer", "hint"), WRONG)
def test_a_wrong_answer_is_refused_with_its_hint(number, answer, hint):
    result = check(number, answer)
    assert result.status == "not right yet"
    assert hint.strip()
    assert hint in result.hint


def test_every_check_has_a_wrong_answer():
    assert CHECKS
    assert {case.values[0] for case in WRONG} == set(CHECKS)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_exercise_has_a_solution_before_the_next_heading(path):
    unsolved, current = [], None
    for cell in read_notebook(path).cells:
        if "solution" in tags(cell):
            unsolved = [heading for heading in unsolved if heading != current]
        elif cell.cell_type == "markdown":
            for current in re.findall(r"^#{2,3} .*", cell.source, re.MULTILINE):
                if current.startswith("### Exercise"):
                    unsolved.append(current)
    assert unsolved == []


def test_an_earlier_copy_of_chapter_6_still_has_its_exercise():
    def design_level(model, n_tail, periods):
        return model.isf(1 / (n_tail * periods))

    assert check("6.4", design_level).status == "correct"
    assert check("6.4", lambda model, n_tail, periods: ...).status == "not attempted"
