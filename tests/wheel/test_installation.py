"""The wheel, built from a well-used copy of the project and installed in a new environment."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
from project.course import NOTEBOOKS, ROOT, output_text

from plcourse.teaching.handouts.addresses import pip_address, with_address

CHAPTERS = sorted(path.name for path in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
STRAY = [
    "notebooks/.ipynb_checkpoints/01_seeing_heavy_tails-checkpoint.ipynb",
    "notebooks/01_seeing_heavy_tails-Copy1.ipynb",
    "notebooks/Untitled.ipynb",
    "notebooks/my_data.csv",
    "plcourse/.ipynb_checkpoints/sample-checkpoint.py",
    "plcourse/__pycache__/sample.cpython-311.pyc",
    "plcourse/.DS_Store",
]


def environment(**variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "JUPYTER"))}
    # These also reach the pip that a notebook or start.py runs.
    pip = {"PIP_CONSTRAINT": (ROOT / "constraints.txt").as_uri(), "PIP_COMPILE": "no"}
    return inherited | pip | variables


def call(*command, cwd, status=0, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=environment(**variables), capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


class Environment:
    """A new virtual environment, whose programs run in the folder that holds it."""

    def __init__(self, folder):
        self.folder = folder
        self.programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        call(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=folder)

    def install(self, *arguments):
        call(
            sys.executable, "-m", "pip", "--python", "venv", "install", *arguments, cwd=self.folder
        )

    def run(self, program, *arguments, **options):
        return call(self.programs / program, *arguments, cwd=self.folder, **options)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for name in ("pyproject.toml", "LICENSE", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    for name in ("plcourse", "notebooks", "book"):
        shutil.copytree(ROOT / name, copy / name)
    for name in STRAY:
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).touch()
    return copy


@pytest.fixture(scope="module")
def wheel(project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", project, cwd=folder)
    (built,) = folder.glob("*.whl")
    return built


def test_the_wheel_holds_the_package_and_the_chapters_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = [path.relative_to(ROOT) for path in ROOT.glob("plcourse/**/*") if path.is_file()]
    package = {
        f.as_posix() for f in files if not any(p.startswith((".", "__pyc")) for p in f.parts)
    }
    assert CHAPTERS
    pages = [*ROOT.glob("book/*.md"), *ROOT.glob("book/validation/*.md")]
    static = ROOT / "book" / "_static"
    for_slides = [*static.glob("fonts/*"), static / "mark.svg", static / "slider.js"]
    course = [path.relative_to(ROOT).as_posix() for path in [*NOTEBOOKS, *pages, *for_slides]]
    assert shipped == package | {f"plcourse/{name}" for name in course}


def test_an_editable_install_copies_nothing(project, tmp_path):
    new = Environment(tmp_path)
    new.install("--no-deps", "--editable", project)
    assert not list(tmp_path.rglob("*.ipynb"))
    where = "from importlib.util import find_spec; print(find_spec('plcourse').origin)"
    found = Path(new.run("python", "-c", where).stdout.strip())
    assert found.samefile(project / "plcourse" / "__init__.py")


@pytest.fixture(scope="module")
def bare(wheel, tmp_path_factory):
    """The wheel without extras, as a lecturer has it who lacks the project's folder."""
    new = Environment(tmp_path_factory.mktemp("bare"))
    new.install(wheel)
    return new


@pytest.fixture(scope="module")
def handout(bare, tmp_path_factory):
    """A handout made by the installed package, and unzipped elsewhere."""
    bare.run("plcourse", "handout", "my course.zip", "--only", "1", "A")
    folder = tmp_path_factory.mktemp("student")
    shutil.unpack_archive(bare.folder / "my course.zip", folder)
    return folder / "my course"


def test_analyze_and_start_need_no_extras(bare):
    np.savetxt(bare.folder / "sizes.txt", np.random.default_rng(0).zipf(2, 5000), fmt="%d")
    printed = bare.run("plcourse", "analyze", "sizes.txt", "--json", "--html", "report.html")
    assert json.loads(printed.stdout)["alpha"] == pytest.approx(2, abs=0.1)
    assert (bare.folder / "report.html").read_text(encoding="utf-8").count("<img") == 6
    assert "course extra" in bare.run("plcourse", "start", "course", status=2).stderr
    assert sorted(path.name for path in (bare.folder / "course").glob("*.ipynb")) == CHAPTERS
    bare.run("python", "-c", "from plcourse.teaching import borrow; borrow('A.1')")


def executed(notebook, venv):
    """Run a notebook in the kernel of an environment, and return all that it printed."""
    python = venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    call(python, "-m", "ipykernel", "install", "--sys-prefix", "--name=new", cwd=venv)
    execute = [sys.executable, "-c", "from nbclient.cli import main; main()", notebook]
    kernels = str(venv / "share" / "jupyter")
    call(*execute, "--kernel_name=new", "--inplace", cwd=notebook.parent, JUPYTER_PATH=kernels)
    return "\n".join(map(output_text, nbformat.read(notebook, as_version=4).cells))


def test_start_py_opens_the_handout_and_a_chapter_needs_only_the_course_extra(handout, tmp_path):
    settings = {"LabApp": {"open_browser": False, "extension_manager": "readonly"}}
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(settings))
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, handout / "start.py"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment(**folders), stderr=subprocess.PIPE, text=True
    ) as server:
        said = ""
        for line in server.stderr:
            said += line
            if "?token=" in line:
                break
        server.terminate()
    assert f"/lab/tree/{CHAPTERS[0]}?token=" in said
    assert [path.name for path in handout.glob("*.ipynb")] == CHAPTERS[:1]
    printed = executed(handout / CHAPTERS[0], handout / ".plcourse-venv")
    assert "Exercise 1.1: not attempted" in printed
    assert "Installing" not in printed


def test_a_notebook_installs_the_package_into_a_bare_kernel(project, handout, tmp_path):
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in ("init", "add .", "commit --no-gpg-sign --message=Course"):
        call(*git, *command.split(), cwd=project)
    new = Environment(tmp_path)
    new.install("pip", "ipykernel")

    # As on Colab: the notebook alone, which names a repository.
    (lab,) = handout.glob("labs/A_*.ipynb")
    content = with_address(lab.read_bytes(), pip_address(project.as_uri()))
    notebook = nbformat.reads(content.decode(), as_version=4)
    extras = """from plcourse.teaching import slider
slider(lambda n: plt.plot([0, n]), [1, 2], label="n", alt="A line")
print(pl.datasets.load("words").n, "words")"""
    notebook.cells.append(nbformat.v4.new_code_cell(extras))
    nbformat.write(notebook, tmp_path / "alone.ipynb")
    printed = executed(tmp_path / "alone.ipynb", tmp_path / "venv")
    for expected in ("Installed.", "Exercise A.1: not attempted", "<Slider over n", "18855 words"):
        assert expected in printed

    # In a handout: the wheel is one folder up, and lends every step.
    new.run("python", "-m", "pip", "uninstall", "--yes", "plcourse")
    text = re.sub(r"# (\w+ = borrow)", r"\1", lab.read_text(encoding="utf-8"))
    lab.write_text(text, encoding="utf-8")
    printed = executed(lab, tmp_path / "venv")
    assert "Installed." in printed
    assert set(re.findall(r"Exercise A\.\d+: ([a-z ]+)\.", printed)) == {"borrowed"}
    assert "waits for" not in printed

    new.run("plcourse", "start", "again", "--no-open")
    copies = [path.read_text(encoding="utf-8") for path in tmp_path.glob("again/**/*.ipynb")]
    assert len(copies) == len(NOTEBOOKS)
    assert not any("# Solution" in text or "**Solution**" in text for text in copies)
    assert "from a handout" in new.run("plcourse", "exam", "--seed", "any", status=2).stderr
