"""Copy the course's notebooks into a folder, and open JupyterLab there."""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

from plcourse.cli.paths import user_path
from plcourse.reporting.writing import create


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("folder", nargs="?", type=user_path, default="power-laws", help="default: power-laws")
    only = parser.add_mutually_exclusive_group().add_argument
    only("--no-open", action="store_true", help="only copy")
    only("--no-copy", action="store_true", help="only open")
    add("--student", action="store_true", help="leave out the solutions and the outputs")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Copy the notebooks that are not there yet; a file that exists is never touched."""
    folder: Path = options.folder
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{str(folder)!r} is a file. Name a folder for the notebooks.")
    if not options.no_copy:
        yield from _copy(folder, options.student)
    if not options.no_open:
        _open_lab(folder, _first_notebook(folder))


def _copy(folder: Path, student: bool) -> Iterator[str]:
    # Imported here because it loads Matplotlib, which `analyze` does without.
    from plcourse.teaching.editions import learners_folder

    folder.mkdir(parents=True, exist_ok=True)
    files = learners_folder(student)
    missing = [name for name in files if not os.path.lexists(folder / name)]
    for name in missing:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        create(folder / name, files[name])
    n_copied, n_all = (sum(name.endswith(".ipynb") for name in names) for names in (missing, files))
    print(f"Copied {n_copied} notebook(s) to {folder}.")
    if n_kept := n_all - n_copied:
        yield f"{n_kept} notebook(s) were already there, and were kept. Rename one for a new copy."
        if student:
            yield "Those that were kept may hold solutions. Use an empty folder for a class."


def _first_notebook(folder: Path) -> str:
    for pattern in ("[0-9][0-9]_*.ipynb", "labs/[A-Z]_*.ipynb"):
        # By stem, or 01_name-Copy1.ipynb would come before 01_name.ipynb.
        if found := sorted(folder.glob(pattern), key=lambda path: path.stem):
            return quote(found[0].relative_to(folder).as_posix())
    raise ValueError(f"{str(folder)!r} holds no chapter or lab. Leave out --no-copy to get them.")


def _open_lab(folder: Path, first: str) -> None:
    if find_spec("jupyterlab") is None:
        raise ValueError(
            "JupyterLab is not installed. Install plcourse again with its course extra: "
            "pip install '.[course]' in the project's folder."
        )
    command = [
        sys.executable,
        "-P",  # or a learner's random.py in the folder would replace Python's own
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={folder.resolve()}",  # whatever Jupyter's own settings say
        f"--LabApp.default_url=/lab/tree/{first}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    sys.stdout.flush()
    if os.name == "posix":  # so that Ctrl-C reaches JupyterLab alone, which asks before it stops
        os.chdir(folder)
        os.execv(sys.executable, command)
    sys.exit(subprocess.call(command, cwd=folder))
