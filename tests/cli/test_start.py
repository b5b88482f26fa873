"""``plcourse start``."""

import errno
import io
import json
import os
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import pytest
from project.course import NOTEBOOKS

from plcourse.cli import start
from plcourse.teaching.editions import learners_folder

CHAPTERS = learners_folder(student=False)
FIRST, SECOND, *_ = sorted(CHAPTERS)


def contents(folder):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def get(url):
    """Fetch JSON from a server that prints its address a moment before it listens."""
    for _ in range(300):
        with suppress(URLError), build_opener(ProxyHandler({})).open(url, timeout=60) as reply:
            return json.load(reply)
        time.sleep(0.1)
    pytest.fail("The server never answered.")


def test_a_second_run_keeps_the_learners_work_and_restores_what_is_missing(plcourse):
    assert plcourse("start --no-open").status == 0
    assert contents("power-laws") == CHAPTERS
    mine = {FIRST: b"my answers", "notes.txt": b"my notes"}
    for name, text in mine.items():
        Path("power-laws", name).write_bytes(text)
    Path("power-laws", SECOND).unlink()

    done = plcourse("start --no-open")
    assert contents("power-laws") == CHAPTERS | mine
    assert "Copied 1 " in done.out
    assert "were kept" in done.err


@pytest.mark.parametrize("flag", ["", "--student"])
def test_every_notebook_is_copied_and_every_link_works(plcourse, flag):
    plcourse(f"start . --no-open {flag}")
    assert {path.name for path in Path().rglob("*.ipynb")} == {path.name for path in NOTEBOOKS}
    targets = [
        Path(name).parent / target
        for name, content in contents(".").items()
        for target in re.findall(r"\]\(([\w./]+\.\w+)[)#]", content.decode())
    ]
    assert any(target.suffix == ".md" for target in targets)
    assert [target for target in targets if not target.exists()] == []


def test_the_student_edition_is_copied_and_replaces_nothing(plcourse):
    assert plcourse("start class --student --no-open").status == 0
    assert contents("class") == learners_folder(student=True) != CHAPTERS
    plcourse("start full --no-open")
    assert "may hold solutions" in plcourse("start full --student --no-open").err
    assert contents("full") == CHAPTERS


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
def test_nothing_is_written_through_a_broken_link(plcourse):
    Path(FIRST).symlink_to("elsewhere")
    assert plcourse("start . --no-open").status == 0
    assert not Path("elsewhere").exists()


@pytest.mark.parametrize("folder", ["file", "file/inside"])
def test_a_file_is_no_folder(plcourse, folder):
    Path("file").write_text("mine")
    done = plcourse(f"start {folder} --no-open")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert contents(".") == {"file": b"mine"}


def test_a_failed_copy_leaves_no_broken_notebook(plcourse, monkeypatch):
    class FullDisk(io.FileIO):
        def write(self, content):
            super().write(content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")

    def open_file(path, mode="r", *arguments, real=Path.open, **options):
        return FullDisk(path, mode) if mode == "xb" else real(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_file)
    assert plcourse("start . --no-open").status == 2
    assert not list(Path().iterdir())


def test_no_copy_opens_the_first_notebook_that_is_there(plcourse, monkeypatch):
    opened = []
    monkeypatch.setattr(start, "_open_lab", lambda folder, first: opened.append(first))
    assert "no chapter or lab" in plcourse("start . --no-copy").err
    Path("labs").mkdir()
    names = ["labs/B_lab.ipynb", "07_top.ipynb", "07_top-Copy1.ipynb"]
    for name in names:
        Path(name).touch()
        plcourse("start . --no-copy")
    assert opened == ["labs/B_lab.ipynb", "07_top.ipynb", "07_top.ipynb"]
    assert contents(".").keys() == set(names)


def test_without_jupyterlab_the_remedy_is_named(plcourse, monkeypatch):
    monkeypatch.setattr(start, "find_spec", lambda name: None)
    done = plcourse("start")
    assert done.status == 2
    assert "course extra" in done.err


@pytest.mark.skipif(os.name == "nt", reason="terminate would leave the server running")
def test_jupyterlab_serves_the_folder_on_loopback(tmp_path):
    folder = tmp_path / "my course"
    folder.mkdir()
    (folder / "random.py").write_text("raise SystemExit('This is not the standard library.')")
    settings = {
        "ServerApp": {"root_dir": str(tmp_path)},
        "LabApp": {"open_browser": False, "extension_manager": "readonly"},
    }
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(settings))
    environment = {k: v for k, v in os.environ.items() if not k.startswith("JUPYTER")}
    environment |= {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "plcourse", "start", folder.name]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            links = (re.search(r"(http://\S+?)/(\S*)\?(token=\w+)", line) for line in server.stderr)
            origin, page, token = next(filter(None, links)).groups()
            assert re.fullmatch(r"http://(localhost|127\.0\.0\.1):\d+", origin)
            assert page == f"lab/tree/{FIRST}"
            served = {item["name"] for item in get(f"{origin}/api/contents?{token}")["content"]}
            assert served == {*(name.partition("/")[0] for name in CHAPTERS), "random.py"}
        finally:
            server.terminate()
            server.communicate()
