"""The cell that installs the package. A fake stands in for pip; tests/wheel has the real one."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from project.course import NOTEBOOKS, ROOT, read_notebook

from plcourse.teaching.handouts.addresses import with_address

WHEEL = "plcourse-1.0-py3-none-any.whl"
ADDRESS = "git+https://example.org/course@main"


def first_cell(path):
    return next(cell.source for cell in read_notebook(path).cells if cell.cell_type == "code")


class Kernel:
    """Runs the cell in an empty folder, as if the package were missing."""

    def __init__(self):
        self.commands, self.status = [], 0

    def pip(self, command, **options):
        self.commands.append(command)
        return subprocess.CompletedProcess(command, self.status, "", "No space left")

    def run(self, address):
        copy = Path("copy.ipynb").resolve()
        copy.write_bytes(with_address(NOTEBOOKS[0].read_bytes(), address))
        exec(first_cell(copy), {})


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    folder = tmp_path / "my course" / "labs"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    kernel = Kernel()
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    monkeypatch.setattr(subprocess, "run", kernel.pip)
    return kernel


def test_every_notebook_has_the_same_cell():
    assert len(set(map(first_cell, NOTEBOOKS))) == 1


def test_with_the_package_there_it_does_nothing(capsys, monkeypatch):
    monkeypatch.delattr(subprocess, "run")
    exec(first_cell(NOTEBOOKS[0]), {})
    assert capsys.readouterr() == ("", "")


def test_with_no_source_it_says_what_to_do_and_asks_no_index(kernel):
    with pytest.raises(ModuleNotFoundError, match=r"\.whl file"):
        kernel.run("")
    assert kernel.commands == []


@pytest.mark.parametrize("folder", [".", ".."])
def test_a_wheel_comes_before_the_address(kernel, folder):
    Path(folder, WHEEL).touch()
    kernel.run(ADDRESS)
    assert f"plcourse @ {Path(folder, WHEEL).resolve().as_uri()}" in kernel.commands[0]


def test_it_installs_the_projects_version_of_the_data_and_leaves_jupyter_alone(kernel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (data,) = (line for line in project["optional-dependencies"]["course"] if "powerlaw" in line)
    kernel.run(ADDRESS)
    needed = [f"plcourse @ {ADDRESS}", "ipywidgets", data]
    assert kernel.commands == [[sys.executable, "-m", "pip", "install", *needed]]


def test_a_failure_shows_what_pip_said(kernel):
    kernel.status = 1
    with pytest.raises(RuntimeError, match="No space left"):
        kernel.run(ADDRESS)
