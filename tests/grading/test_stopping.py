"""Stopping keeps what is marked, and no process outlives the marking."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from project.course import write_notebook
from support.hand_ins import rows_of

from plcourse.cli import main
from plcourse.teaching.grading import batch

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

RIGHT = "from plcourse.teaching import check\ncheck('10.5', lambda s, t: (t - 1) / (s - 1))"
# The child leaves the kernel's process group, as a server would.
START_A_CHILD = """import os, subprocess, sys
sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
child = subprocess.Popen(sleeper, start_new_session=True)
with open("pids", "a") as file:
    print(os.getpid(), child.pid, file=file)"""


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_keeps_the_rows_so_far_and_leaves_no_process(tmp_path, name):
    folder = tmp_path / "in"
    write_notebook(folder / "a.ipynb", START_A_CHILD, RIGHT)
    write_notebook(folder / "b.ipynb", START_A_CHILD, "open('hangs', 'w')", "while True: pass")
    write_notebook(folder / "c.ipynb", RIGHT)
    # A shell makes its background jobs ignore SIGINT, and they would pass that on.
    code = "import signal; signal.signal(2, signal.default_int_handler)\n"
    code += "from plcourse.cli import main; main(['grade', 'in', '--jobs', '1'])"
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path) as marker:
        while marker.poll() is None and not (folder / "hangs").exists():
            time.sleep(0.1)
        marker.send_signal(getattr(signal, name))
    assert marker.returncode == 130
    assert [row["passed"] for row in rows_of(tmp_path / "grades.csv")] == ["1"]
    rows = rows_of(tmp_path / "grades-results" / "gradebook.csv")
    assert [row["points"] for row in rows] == ["1", "", ""]
    assert "marking was stopped" in rows[2]["notes"]
    pids = [int(pid) for pid in (folder / "pids").read_text().split()]
    assert len(pids) == 4 and not any(map(is_alive, pids))


def test_a_fault_in_the_marker_costs_only_that_notebook(tmp_path, monkeypatch, capsys):
    def mark(path, *options):
        if path.name == "a.ipynb":
            raise OSError("too many open files")
        return batch.Marks("ran", ["10"], {"10.5": "correct"}, {"10.5": ""})

    monkeypatch.setattr(batch, "mark", mark)
    monkeypatch.chdir(tmp_path)
    for name in "ab":
        write_notebook(tmp_path / "in" / f"{name}.ipynb", RIGHT)
    main(["grade", "in", "--jobs", "1"])
    rows = rows_of(tmp_path / "grades-results" / "gradebook.csv")
    assert [row["points"] for row in rows] == ["", "1"]
    assert "the marker failed" in rows[0]["notes"]
    assert "too many open files" in capsys.readouterr().out
