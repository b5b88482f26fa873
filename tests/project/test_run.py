"""run.py, in a temporary folder. Fakes stand in for venv and pip, so nothing is installed."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from project.course import ROOT, copy_of_run_py, write_notebook


@pytest.fixture
def run(tmp_path):
    return copy_of_run_py(tmp_path)


class Fakes:
    """Records the steps that run.py takes, and stops half-way through those in `failures`."""

    def __init__(self, run):
        self.run = run
        self.steps = []
        self.failures = {}
        self.debris = run.VENV / "half-written"

    def step(self, name):
        self.steps.append(name)
        if name in self.failures:
            self.debris.touch()
            raise self.failures.pop(name)

    def venv(self, command):
        self.run.PYTHON.parent.mkdir(exist_ok=True)
        self.run.PYTHON.touch()
        (self.run.VENV / "pyvenv.cfg").touch()
        self.step(command[2])
        return subprocess.CompletedProcess(command, 0)

    def python(self, *arguments, **variables):
        self.step(arguments[1])

    def steps_of_a_test_run(self):
        self.steps = []
        self.run.main(["test"])
        return self.steps


@pytest.fixture
def fakes(run, monkeypatch):
    fakes = Fakes(run)
    monkeypatch.setattr(run.subprocess, "run", fakes.venv)
    monkeypatch.setattr(run, "python", fakes.python)
    return fakes


def test_set_up_happens_once(fakes):
    assert fakes.steps_of_a_test_run() == ["venv", "pip", "pytest"]
    assert fakes.steps_of_a_test_run() == ["pytest"]


@pytest.mark.parametrize(
    ("step", "failure"),
    [
        ("venv", KeyboardInterrupt()),
        ("pip", KeyboardInterrupt()),
        ("pip", subprocess.CalledProcessError(1, "pip")),
    ],
)
def test_an_interrupted_set_up_starts_afresh(fakes, step, failure):
    fakes.failures[step] = failure
    with pytest.raises(SystemExit, match="Run the same command"):
        fakes.steps_of_a_test_run()
    assert "pytest" not in fakes.steps
    assert fakes.debris.exists()

    assert fakes.steps_of_a_test_run() == ["venv", "pip", "pytest"]
    assert not fakes.debris.exists()
    assert fakes.steps_of_a_test_run() == ["pytest"]


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_changed_dependencies_are_installed_in_the_same_environment(run, fakes, name):
    fakes.steps_of_a_test_run()
    (run.ROOT / name).write_text("changed")
    assert fakes.steps_of_a_test_run() == ["pip", "pytest"]


def test_an_environment_whose_python_is_gone_is_made_again(run, fakes):
    fakes.steps_of_a_test_run()
    run.PYTHON.unlink()
    assert fakes.steps_of_a_test_run() == ["venv", "pip", "pytest"]


def test_a_missing_venv_module_gets_a_remedy(run, monkeypatch):
    monkeypatch.setattr(run.subprocess, "run", lambda call: subprocess.CompletedProcess(call, 1))
    with pytest.raises(SystemExit, match="install python3-venv"):
        run.main(["test"])


def test_a_task_passes_on_its_exit_code(fakes):
    fakes.failures["pytest"] = subprocess.CalledProcessError(3, "pytest")
    with pytest.raises(SystemExit) as stopped:
        fakes.steps_of_a_test_run()
    assert stopped.value.code == 3


def test_help_and_a_mistyped_task_install_nothing(run, fakes, capsys):
    run.main(["--help"])
    usage = capsys.readouterr().out
    assert all(f"run.py {task}" in usage for task in run.TASKS.keys() - {"lab"})
    with pytest.raises(SystemExit, match="no task 'tset'"):
        run.main(["tset"])
    assert fakes.steps == []


def test_conda_runs_a_copy_in_a_new_environment_and_makes_no_venv(run, monkeypatch):
    chapter, commands = write_notebook(run.ROOT / "notebooks" / "01_first.ipynb", "1"), []
    monkeypatch.setattr(run.shutil, "which", lambda name: name if name == "mamba" else None)
    monkeypatch.setattr(run.subprocess, "run", lambda call, **_: commands.append(call))
    run.main(["conda"])
    create, execute = commands
    assert create[:3] == ["mamba", "env", "create"] and "environment.yml" in create
    assert execute[:4] == ["mamba", "run", "--prefix", create[-1]]
    assert Path(execute[-1]).name == chapter.name and Path(execute[-1]) != chapter
    assert not run.VENV.exists()
    with pytest.raises(SystemExit, match=r"Cannot find .*nothing\.ipynb"):
        run.main(["conda", "nothing.ipynb"])
    monkeypatch.setattr(run.shutil, "which", lambda name: None)
    with pytest.raises(SystemExit, match="no micromamba, mamba or conda"):
        run.main(["conda"])


@pytest.fixture
def one_page_book(run, monkeypatch):
    """The project's own configuration, round the single notebook page.ipynb."""
    monkeypatch.setattr(run, "PYTHON", Path(sys.executable))
    shutil.copy(ROOT / "_config.yml", run.ROOT)
    for folder in ("book/_ext", "book/_static"):
        shutil.copytree(ROOT / folder, run.ROOT / folder)
    (run.ROOT / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    return run.ROOT / "page.ipynb"


def test_a_failing_cell_fails_the_book_and_leaves_no_old_one(run, one_page_book, capfd):
    write_notebook(one_page_book, "1 / 0")
    run.BOOK.mkdir(parents=True)
    (run.BOOK / "index.html").touch()

    with pytest.raises(subprocess.CalledProcessError):
        run.book([])
    printed = "".join(capfd.readouterr())
    assert "page.ipynb failed" in printed
    assert "ZeroDivisionError" in printed
    assert not (run.BOOK / "index.html").exists()
