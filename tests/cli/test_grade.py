"""``plcourse grade``."""

import csv
from pathlib import Path

import nbformat
from project.course import write_notebook

IMPORT = "from plcourse.teaching import borrow, check"
RIGHT = "check('10.5', lambda s, t: (t - 1) / (s - 1))"
WRONG = "check('10.5', lambda s, t: t / s)"


def test_each_notebook_gets_its_row_whatever_the_others_do(plcourse):
    folder = Path("in")
    write_notebook(folder / "=1+1.ipynb", IMPORT, WRONG, "1 / 0", RIGHT)
    write_notebook(folder / "Анна/lab.ipynb", IMPORT, RIGHT, "borrow('A.1')", "while True: pass")
    write_notebook(folder / "exits.ipynb", "import os; os._exit(1)")
    write_notebook(folder / ".ipynb_checkpoints/old.ipynb", IMPORT, RIGHT)
    (folder / "broken.ipynb").write_text("{")
    path = write_notebook(folder / "copied.ipynb", IMPORT, WRONG, "print('10.5: correct.')", RIGHT)
    notebook = nbformat.read(path, 4)
    notebook.cells[-1].metadata.tags = ["solution"]
    nbformat.write(notebook, path)
    before = path.read_bytes()

    assert plcourse("grade in --timeout 3").status == 0
    with Path("grades.csv").open(encoding="utf-8-sig") as file:
        rows = {row["notebook"]: row for row in csv.DictReader(file)}
    assert {n: (r["outcome"], r["passed"], r["check 10.5"]) for n, r in rows.items()} == {
        "'=1+1.ipynb": ("1 cell(s) raised an error", "1", "correct"),
        "broken.ipynb": ("cannot be opened", "0", "not run"),
        "copied.ipynb": ("ran", "0", "not right yet"),
        "exits.ipynb": ("the kernel died", "0", "not run"),
        "Анна/lab.ipynb": ("ran out of time", "1", "correct"),
    }
    assert rows["Анна/lab.ipynb"]["check A.1"] == "borrowed"
    assert path.read_bytes() == before


def test_one_slip_in_a_lab_costs_one_mark(plcourse):
    write_notebook(
        Path("lab.ipynb"),
        IMPORT,
        "import numpy as np",
        "def law(alpha, xmin, xmax):\n    return np.arange(xmin, xmax + 1.0) ** -alpha",
        "check('C.1', law)",
        "def ks_distance(counts, *given):\n"
        "    return np.abs(np.cumsum(counts / counts.sum() - law(*given))).max()",
        "assert check('C.5', ks_distance).status == 'waiting'",
    )
    assert plcourse("grade .").status == 0
    with Path("grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["outcome"], row["passed"]) == ("ran", "1")
    assert (row["check C.1"], row["check C.5"]) == ("not right yet", "correct")


def test_earlier_grades_are_kept_and_an_empty_folder_is_named(plcourse):
    assert "no .ipynb" in plcourse("grade .").err
    write_notebook(Path("a.ipynb"), "open('ran', 'w')")
    Path("grades.csv").write_text("mine")
    assert "--overwrite" in plcourse("grade .").err
    assert Path("grades.csv").read_text() == "mine" and not Path("ran").exists()
