"""A mishap costs its own step, and nothing else."""

import json

import pytest
from project.course import write_notebook
from support.hand_ins import cell_with, edit, solved

from plcourse.teaching.editions import labs
from plcourse.teaching.grading import mark


@pytest.fixture
def lab():
    """Lab A, solved, without the cells that only show the functions at work."""
    notebook = solved(labs()[0])
    notebook["cells"] = [cell for cell in notebook["cells"] if "if ready(" not in cell["source"]]
    notebook["cells"].remove(cell_with(notebook, "grid = np.geomspace"))
    return notebook


def marked(notebook, folder, seconds=120):
    (path := folder / "lab.ipynb").write_text(json.dumps(notebook))
    return mark(path, seconds)


def lost(marks, n_steps=8):
    assert len(marks.verdicts) == n_steps
    return {number: status for number, status in marks.verdicts.items() if status != "correct"}


def test_untidy_but_right_work_gets_full_marks(lab, tmp_path):
    edit(lab, "import matplotlib", "import not_installed\nimport matplotlib")
    edit(lab, 'check("A.2", ks_distance)', "# half an emoji: \ud83d")
    edit(lab, 'check("A.4", fit_alpha_discrete)', "input()\nexit()")
    edit(lab, 'check("A.5", draw_replicate)', 'draw_replicate = borrow("A.5")')
    edit(lab, 'check("A.7", bootstrap)', 'check("A.7", bootstrap)\ncheck("A.7", borrow("A.7"))')
    # A.8 needs an argument that our A.1 lacks.
    edit(lab, "def fit_alpha(x, xmin)", "def fit_alpha(x, xmin, quiet=True)")
    edit(lab, "lam = fit_alpha(x, xmin)", "lam = fit_alpha(x, xmin, quiet=False)")
    lab["cells"].remove(scan := cell_with(lab, "def scan("))
    lab["cells"].insert(lab["cells"].index(cell_with(lab, "def fit_alpha(")), scan)
    marks = marked(lab, tmp_path)
    assert lost(marks) == {}
    assert marks.problems[0].line == "import not_installed"
    assert "No module named 'not_installed'" in marks.problems[0].text


def test_a_dead_kernel_a_slip_and_a_loan_each_cost_one_step(lab, tmp_path):
    edit(lab, "    best = np.argmin(distances)", "    import os; os._exit(1)")
    edit(lab, "x >= xmin]\n    return 1 +", "x > xmin]\n    return 1 +")
    cell_with(lab, "def fit_alpha_discrete")["source"] = (
        'lent = borrow("A.4")\ndef fit_alpha_discrete(x, xmin):\n    return lent(x, xmin)'
    )
    marks = marked(lab, tmp_path)
    assert lost(marks) == {"A.1": "not right yet", "A.3": "not right yet", "A.4": "borrowed"}
    assert marks.outcome == "the kernel died"
    assert ">=" in marks.hints["A.1"] and "killed the kernel" in marks.hints["A.3"]


def test_an_endless_loop_costs_one_step(tmp_path):
    path = write_notebook(
        tmp_path / "lab.ipynb",
        "import numpy as np\nfrom plcourse.teaching import check",
        "def law(alpha, xmin, xmax):\n    while True: pass\ncheck('C.1', law)",
        "def ks_distance(counts, *given):\n"
        "    return np.abs(np.cumsum(counts / counts.sum() - law(*given))).max()",
    )
    marks = mark(path, 5)
    assert lost(marks, 2) == {"C.1": "not right yet"}
    assert marks.outcome == "ran out of time" and "5 seconds" in marks.hints["C.1"]


def test_untouched_work_gets_nothing(tmp_path):
    # The full edition, whose printed solutions must not count.
    marks = marked(json.loads(labs()[0].read_bytes()), tmp_path)
    assert set(lost(marks).values()) == {"not attempted"} and len(lost(marks)) == 8
