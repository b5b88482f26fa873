#!/usr/bin/env python3
"""Set up the course in .venv, then do one task.

python run.py                         open JupyterLab on chapter 01
python run.py test [pytest options]   unit tests, doctests, and every notebook's saved outputs
python run.py book                    build the book in _build/html; any warning fails it
python run.py book --no-solutions     build it for students, in _build/no-solutions
python run.py pdf [--no-solutions]    build the book, and print it to a PDF in _build
python run.py address URL             set the repository's address, for the launch buttons
python run.py browser                 test the built book in Chromium
python run.py wheel                   build the wheel, and try it in a new environment
python run.py refresh [notebook ...]  run the notebooks again and save their outputs
python run.py conda [notebook ...]    build environment.yml afresh, and run a chapter in it
python run.py validate [study ...]    check the statistics by simulation; see --quick and --save
python run.py bench [part ...]        time the package beside its peers; --save updates the book
python run.py lint                    check style and types
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (this message is for the older versions)
    sys.exit(
        f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
        "Install one from https://www.python.org/downloads/ and run this file with it."
    )

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "plcourse-setup"
UNFINISHED = "unfinished"
BOOK = ROOT / "_build" / "html"
STUDENTS_BOOK = ROOT / "_build" / "no-solutions"
NO_SOLUTIONS = "--no-solutions"

# Two tests or notebooks run at once, so each gets one core.
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def python(*arguments: str | Path, **variables: str) -> None:
    """Run the Python of .venv in the project's folder."""
    environment = os.environ | variables
    environment["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    # Searched first, so a "python3" kernel installed elsewhere cannot take the place of ours.
    environment["JUPYTER_PATH"] = str(VENV / "share" / "jupyter")
    environment.pop("MPLBACKEND", None)
    with subprocess.Popen([PYTHON, *arguments], cwd=ROOT, env=environment) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # The child got Ctrl-C too, and JupyterLab asks before it stops.
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)


def fingerprint() -> str:
    """A hash of what decides the installation, which also points at this folder."""
    files = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"\0".join([*files, os.fsencode(ROOT)])).hexdigest()


def venv_exists() -> bool:
    return PYTHON.exists() and (VENV / "pyvenv.cfg").exists()


def create_venv() -> None:
    # This file goes first, so that an interrupted removal never looks like an environment.
    (VENV / "pyvenv.cfg").unlink(missing_ok=True)
    if VENV.exists():
        shutil.rmtree(VENV)
    VENV.mkdir()
    STAMP.write_text(UNFINISHED)
    if subprocess.run([sys.executable, "-m", "venv", VENV]).returncode:
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv and try again.")


def set_up() -> None:
    """Install the course in .venv, unless that is already done."""
    stamp = STAMP.read_text() if STAMP.exists() else None
    if stamp == fingerprint() and venv_exists():
        return
    print("Setting up .venv. The first time takes a minute or two.", flush=True)
    # pip takes a half-installed package for a whole one, so an interrupted set-up starts afresh.
    if stamp == UNFINISHED or not venv_exists():
        create_venv()
    STAMP.write_text(UNFINISHED)
    try:
        python("-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", ".[course,book,dev]")
    except subprocess.CalledProcessError:
        sys.exit("The installation did not finish (see above). Run the same command to try again.")
    STAMP.write_text(fingerprint())


def chapters() -> list[Path]:
    return sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))


def lab(options: list[str]) -> None:
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options = ["--allow-root", *options]
    # Unlike a file name, a default URL also reaches those who paste the printed link.
    start = f"--LabApp.default_url=/lab/tree/notebooks/{chapters()[0].name}"
    python("-m", "jupyterlab", start, f"--ServerApp.root_dir={ROOT}", *options)


def test(options: list[str]) -> None:
    # The saved outputs belong to the pinned NumPy, which constraints.txt drops from this Python on.
    lax = ["--nbval-lax"] if sys.version_info >= (3, 15) else []
    python("-m", "pytest", "-n", "2", *lax, *options, **ONE_THREAD)


def jupyter_book(sources: str | Path, options: list[str]) -> None:
    build = ["-c", "from jupyter_book.cli.main import main; main()", "build"]
    python(*build, sources, "--all", "-W", "--keep-going", *options, **ONE_THREAD)


def book(options: list[str]) -> None:
    if NO_SOLUTIONS in options:
        book_without_solutions([option for option in options if option != NO_SOLUTIONS])
        return
    # Pages of a removed chapter must not linger, nor a failed build pass for a book.
    shutil.rmtree(BOOK.parent, ignore_errors=True)
    try:
        jupyter_book(".", options)
    except subprocess.CalledProcessError:
        (BOOK / "index.html").unlink(missing_ok=True)
        raise


def book_without_solutions(options: list[str]) -> None:
    shutil.rmtree(STUDENTS_BOOK, ignore_errors=True)
    with tempfile.TemporaryDirectory() as sources:
        python("-m", "book._tools.no_solutions", sources)
        jupyter_book(sources, options)
        shutil.copytree(Path(sources, "_build", "html"), STUDENTS_BOOK)
    print(f"Moved the book without solutions. Open {STUDENTS_BOOK / 'index.html'}")


def pdf(options: list[str]) -> None:
    book(options)
    if NO_SOLUTIONS in options:
        pages, name = STUDENTS_BOOK, "plcourse-no-solutions.pdf"
    else:
        pages, name = BOOK, "plcourse.pdf"
    python("-m", "book._tools.printing", pages, BOOK.parent / name)


def address(options: list[str]) -> None:
    python("-m", "book._tools.address", *options)


def browser(options: list[str]) -> None:
    if not (BOOK / "index.html").exists():
        book([])
    python("-m", "pytest", "tests/browser", *options)


def wheel(options: list[str]) -> None:
    python("-m", "pytest", "tests/wheel", *options, **ONE_THREAD)


def conda(names: list[str]) -> None:
    tool = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    if tool is None:
        sys.exit("Found no micromamba, mamba or conda on PATH. Install one of them and try again.")
    notebooks = [Path(name).resolve() for name in names] or chapters()[:1]
    if missing := [str(path) for path in notebooks if not path.is_file()]:
        sys.exit(f"Cannot find {', '.join(missing)}. Give the path of each .ipynb file.")
    with tempfile.TemporaryDirectory() as folder:
        prefix = Path(folder, "plcourse")
        create = [tool, "env", "create", "--yes", "--quiet", "--file", "environment.yml"]
        subprocess.run([*create, "--prefix", prefix], cwd=ROOT, check=True)
        # Copies are run, because refreshing a notebook rewrites its outputs.
        copies = [shutil.copy(path, folder) for path in notebooks]
        print("Running copies of the notebooks in the new environment.", flush=True)
        refresh = ["python", "-m", "plcourse.teaching.notebooks", *copies]
        subprocess.run([tool, "run", "--prefix", prefix, *refresh], cwd=folder, check=True)
    print(f"environment.yml builds, and runs {', '.join(path.name for path in notebooks)}.")


def refresh(names: list[str]) -> None:
    notebooks = [Path(name).resolve() for name in names]
    notebooks = notebooks or chapters() + sorted(ROOT.glob("notebooks/labs/[A-Z]_*.ipynb"))
    python("-m", "plcourse.teaching.notebooks", *notebooks, **ONE_THREAD)
    if not names:
        python("-m", "book._tools.front_figure")


def validate(options: list[str]) -> None:
    if "--quick" not in options:
        python("-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", ".[validation]")
    python("-m", "benchmarks.validation", *options, **ONE_THREAD)


def bench(options: list[str]) -> None:
    python("-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", ".[bench]")
    python("-m", "benchmarks.speed", *options, **ONE_THREAD, RAYON_NUM_THREADS="1")


def lint(options: list[str]) -> None:
    python("-m", "ruff", "check", *options)
    python("-m", "ruff", "format", "--check")
    python("-m", "mypy")


TASKS = {
    task.__name__: task
    for task in (lab, test, book, pdf, browser, wheel, conda, refresh, validate, bench, lint)
} | {"address": address}


def main(arguments: list[str]) -> None:
    name, *options = arguments or ["lab"]
    if name in ("-h", "--help"):
        print(__doc__)
        return
    if name not in TASKS:
        sys.exit(f"There is no task {name!r}.\n\n{__doc__}")
    try:
        if name != "conda":  # which makes an environment of its own
            set_up()
        TASKS[name](options)
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to start again.")


if __name__ == "__main__":
    main(sys.argv[1:])
