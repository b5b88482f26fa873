"""``plcourse handout``. tests/wheel installs a handout and runs it."""

import base64
import csv
import errno
import hashlib
import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml
from project.course import NOTEBOOKS, ROOT, read_notebook, tags

from book._tools.no_solutions import LECTURERS_PART, pages_in
from plcourse.teaching.handouts import contents, launcher, wheels
from plcourse.teaching.handouts.addresses import address_in
from plcourse.teaching.handouts.wheels import WHEEL_NAME


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def files_in(folder):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def cells_in(files):
    notebooks = (json.loads(files[name]) for name in files if name.endswith(".ipynb"))
    return [cell for notebook in notebooks for cell in notebook["cells"]]


@pytest.fixture(scope="module")
def handout():
    return contents.handout_files(NOTEBOOKS, "")


@pytest.fixture(scope="module")
def wheel(handout):
    return unzipped(handout[WHEEL_NAME])


@pytest.fixture
def packed_once(handout, monkeypatch):
    monkeypatch.setattr(contents, "students_wheel", lambda: handout[WHEEL_NAME])


def test_only_the_code_of_the_labs_steps_stays_and_only_in_the_wheel(handout, wheel):
    answers = {
        cell.source
        for path in NOTEBOOKS
        for cell in read_notebook(path).cells
        if "solution" in tags(cell) or cell.source.startswith("# Checks")
    }
    steps = {source for source in answers if re.search(r'check\("[A-Z]\.', source)}
    assert steps and all(source.startswith("# Solution\n") for source in steps)
    for files, staying in ((handout, set()), (wheel, steps)):
        assert sum(name.endswith(".ipynb") for name in files) == len(NOTEBOOKS)
        assert {"".join(cell["source"]) for cell in cells_in(files)} & answers == staying
        assert not any(cell.get("outputs") for cell in cells_in(files))


def test_nothing_for_lecturers_is_handed_out(handout, wheel):
    parts = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))["parts"]
    pages = list(pages_in([part for part in parts if part["caption"] == LECTURERS_PART]))
    assert "book/teaching" in pages
    unwanted = tuple(f"{page}.md" for page in pages)
    assert [name for name in handout | wheel if name.endswith(unwanted)] == []
    assert [name for name in wheel if "/exams/" in name] == ["plcourse/teaching/exams/__init__.py"]
    for name in wheels.LECTURERS_MODULES:
        assert (ROOT / "plcourse" / name).is_file()
        with pytest.raises(ValueError, match="came from a handout"):
            exec(wheel[f"plcourse/{name}"], {})


def test_the_wheels_record_lists_every_file_with_its_hash(wheel):
    (record,) = (name for name in wheel if name.endswith("/RECORD"))
    rows = {name: rest for name, *rest in csv.reader(wheel[record].decode().splitlines())}
    assert rows.keys() == wheel.keys()
    for name in rows.keys() - {record}:
        digest, size = rows[name]
        decoded = base64.urlsafe_b64decode(digest.removeprefix("sha256=") + "=")
        assert (decoded, int(size)) == (hashlib.sha256(wheel[name]).digest(), len(wheel[name]))
    assert not any("__pycache__" in name for name in wheel)


def test_a_zip_holds_the_folder_and_a_choice_leaves_no_dead_link(plcourse, packed_once):
    for target in ("week", "out/week.ZIP"):
        assert "4 notebook(s)" in plcourse(f"handout {target} --only 03-4,13 b").out
    files = files_in("week")
    assert unzipped(Path("out/week.ZIP").read_bytes()) == {f"week/{n}": files[n] for n in files}
    numbers = {name.split("_")[0] for name in files if name.endswith(".ipynb")}
    assert numbers == {"03", "04", "13", "labs/B"}
    assert files["LICENSE"].splitlines() == (ROOT / "LICENSE").read_bytes().splitlines()
    assert WHEEL_NAME in files["README.md"].decode()
    targets = [
        Path("week", name).parent / target
        for name in files.keys() - {WHEEL_NAME}
        for target in re.findall(r"\]\(([\w./]+\.\w+)[)#]", files[name].decode())
    ]
    assert {target.suffix for target in targets} == {".md", ".ipynb"}
    assert [target for target in targets if not target.exists()] == []


@pytest.mark.parametrize(
    ("url", "address"),
    [
        ("https://example.org/course/", "git+https://example.org/course"),
        ("git+https://example.org/course@v1", "git+https://example.org/course@v1"),
        (f"https://example.org/{WHEEL_NAME}", f"https://example.org/{WHEEL_NAME}"),
    ],
)
def test_the_address_reaches_the_notebook(plcourse, packed_once, url, address):
    done = plcourse(f"handout week --only 1 --address {url}")
    assert address_in(Path("week", NOTEBOOKS[0].name).read_bytes()) == address
    assert ("solutions there" in done.err) == address.startswith("git+")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--only 0", "names no chapter"),
        ("--only 1 99", "'99'"),
        ("--only 6-1", "'6-1'"),
        ("--only Z", "'Z'"),
        ("--only ,", "','"),
        ("--address plcourse", "not a plain web address"),
        ('--address https://example.org/";print(1);"', "not a plain web address"),
        ("--address https://token@example.org/course", "password"),
        ("--address https://example.org/course.whl", "without renaming"),
    ],
)
def test_bad_options_write_nothing(plcourse, options, message):
    done = plcourse(f"handout week {options}")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert message in done.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("target", ["week", "week.zip"])
def test_nothing_is_overwritten(plcourse, packed_once, target):
    Path("week").mkdir()
    for name in ("week/README.md", "week.zip"):
        Path(name).write_text("mine")
    assert "exists" in plcourse(f"handout {target} --only 1").err
    assert files_in(".") == {"week/README.md": b"mine", "week.zip": b"mine"}


def test_a_full_disk_leaves_no_half_handout(plcourse, packed_once, monkeypatch):
    def create(path, content):
        if path.suffix == ".whl":
            raise OSError(errno.ENOSPC, "No space left on device")
        path.write_bytes(content)

    monkeypatch.setattr(contents, "create", create)
    assert plcourse("handout week --only 1").status == 2
    assert not list(Path().iterdir())


def test_an_installation_older_than_its_code_is_refused(monkeypatch):
    monkeypatch.setattr(wheels, "__version__", "99")
    with pytest.raises(ValueError, match="Install the package again"):
        wheels.installed_text("METADATA")


def test_start_py_without_its_wheel_says_to_unzip(handout, tmp_path):
    (tmp_path / "start.py").write_bytes(handout["start.py"])
    done = subprocess.run([sys.executable, tmp_path / "start.py"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "Unzip the whole handout" in done.stderr


def test_start_py_installs_again_only_after_a_failure_or_for_a_new_wheel(tmp_path, monkeypatch):
    for name in ("FOLDER", "PYTHON", "STAMP"):
        monkeypatch.setattr(launcher, name, tmp_path if name == "FOLDER" else tmp_path / name)
    launcher.PYTHON.touch()
    installed, statuses = [], iter([0, 1, 0, 0, 0, 0])  # of venv and of pip, in turn

    def call(command):
        installed.extend(re.findall(r"plcourse-([\d.]+)-", str(command[-1])))
        return next(statuses)

    monkeypatch.setattr(subprocess, "call", call)
    (tmp_path / "plcourse-0.9-py3-none-any.whl").write_text("old")
    with pytest.raises(SystemExit, match="did not finish"):
        launcher.install(launcher.newest_wheel())
    for _ in range(2):
        launcher.install(launcher.newest_wheel())
    (tmp_path / "plcourse-0.10-py3-none-any.whl").write_text("new")
    launcher.install(launcher.newest_wheel())
    assert installed == ["0.9", "0.9", "0.10"]
