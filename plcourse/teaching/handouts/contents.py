"""The files of a handout, and how they are written."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from string import Template

from plcourse.reporting.writing import create
from plcourse.teaching.editions import chapters, labs, learners_folder
from plcourse.teaching.formats import zipped
from plcourse.teaching.handouts.addresses import with_address
from plcourse.teaching.handouts.wheels import WHEEL_NAME, installed_text, students_wheel

_HERE = Path(__file__).parent


def chosen(words: Sequence[str]) -> list[Path]:
    """Find the notebooks that words such as "3", "1-6" and "A" name. No words mean all."""
    notebooks = {path.name.partition("_")[0].lstrip("0"): path for path in [*chapters(), *labs()]}
    names, picked = list(notebooks), set()
    for word in (part for text in words for part in text.replace(",", " ").split() or [text]):
        ends = [end.lstrip("0") for end in word.upper().split("-", 1)]
        if not set(ends) <= set(names) or names.index(ends[0]) > names.index(ends[-1]):
            raise ValueError(
                f"{word!r} names no chapter or lab. Give a number from 1 to {len(chapters())}, "
                f"a letter from A to {names[-1]}, or a range such as 1-6."
            )
        picked |= set(names[names.index(ends[0]) : names.index(ends[-1]) + 1])
    return [path for name, path in notebooks.items() if name in picked or not picked]


def handout_files(notebooks: Sequence[Path], address: str) -> dict[str, bytes]:
    """Return a handout's files by path. The notebooks get `address`, which may be empty."""
    files = {
        # The course's own address is replaced, because the package there has the solutions.
        name: with_address(content, address) if name.endswith(".ipynb") else content
        for name, content in learners_folder(student=True, notebooks=notebooks).items()
    }
    readme = Template((_HERE / "readme.txt").read_text(encoding="utf-8"))
    upload = "" if address else f" Under Files, on the left, upload `{WHEEL_NAME}` too."
    return files | {
        "README.md": readme.substitute(wheel=WHEEL_NAME, upload=upload).encode(),
        "LICENSE": installed_text("licenses/LICENSE").encode(),
        "start.py": (_HERE / "launcher.py").read_bytes(),
        WHEEL_NAME: students_wheel(),
    }


def write_handout(target: Path, files: dict[str, bytes]) -> None:
    """Write a new zip file or a new folder, whole or not at all."""
    if os.path.lexists(target):
        raise ValueError(f"{str(target)!r} exists. Choose a new name, or remove it first.")
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.suffix.lower() == ".zip":
        create(target, zipped({f"{target.stem}/{name}": files[name] for name in files}))
        return
    target.mkdir()
    try:
        for name, content in files.items():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            create(target / name, content)
    except BaseException:  # half a handout could be given out by mistake
        shutil.rmtree(target)
        raise
