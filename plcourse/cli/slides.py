"""Make lecture slides from the chapters. They work offline."""

import argparse
import json
import os
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import Any

from plcourse.cli.paths import user_path
from plcourse.reporting.writing import check_writable, create

INDEX = "index.html"
PACKAGES = ("nbconvert", "sphinx-revealjs", "sphinx-mathjax-offline")
PACKAGES_TO_RUN = ("ipykernel", "powerlaw")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("chapters", nargs="*", type=int, metavar="CHAPTER", help="numbers; default: all")
    add("--folder", type=user_path, default="slides", help="default: slides")
    add("--still", action="store_true", help="quicker: run nothing, and show sliders as pictures")
    add("--overwrite", action="store_true", help="replace the files that exist")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Write the decks, their shared files and an index of every deck in the folder."""
    # These imports are here because they load Matplotlib and Jupyter.
    from plcourse.teaching.editions import chapters, has_solutions

    if not has_solutions():
        raise ValueError(
            "This plcourse came from a handout, so its notebooks lack the figures for slides. "
            "Install it from the project's folder instead."
        )
    _require(PACKAGES if options.still else PACKAGES + PACKAGES_TO_RUN)
    from plcourse.teaching.slides.assets import assets
    from plcourse.teaching.slides.decks import deck
    from plcourse.teaching.slides.frames import with_frames
    from plcourse.teaching.slides.pages import deck_page, index_page

    folder: Path = options.folder
    if os.path.lexists(folder) and not folder.is_dir():
        raise ValueError(f"{str(folder)!r} is a file. Name a folder for the slides.")
    notebooks = {f"{path.stem}.html": path for path in chapters()}
    chosen = _chosen(list(notebooks), options.chapters)
    decks = {name: deck(_saved(p)) for name, p in notebooks.items() if (folder / name).is_file()}

    # A shared file or an index that is just as we would write it holds none of the user's work.
    shared = assets() | {INDEX: index_page(decks).encode()}
    changed = [name for name in shared if not _holds(folder / name, shared[name])]
    for name in [*chosen, *changed]:
        if os.path.lexists(folder / name):
            check_writable(folder / name, options.overwrite)

    for name in changed:
        _replace(folder / name, shared[name])
    for name in chosen:
        decks[name] = deck((_saved if options.still else with_frames)(notebooks[name]))
        _replace(folder / name, deck_page(decks[name]).encode())
        _replace(folder / INDEX, index_page(dict(sorted(decks.items()))).encode())
        print(f"{name}: {len(decks[name].slides)} slides", flush=True)
    print(f"Open {folder / INDEX} in a browser.")
    if options.still:
        yield "Each slider is a still picture. For sliders that move, leave out --still."


def _require(packages: tuple[str, ...]) -> None:
    for package in packages:
        try:
            distribution(package)
        except PackageNotFoundError:
            raise ValueError(
                f"{package} is not installed. Install plcourse again with its course and slides "
                "extras: pip install '.[course,slides]' in the project's folder."
            ) from None


def _chosen(names: list[str], numbers: list[int]) -> list[str]:
    by_number = {int(name.partition("_")[0]): name for name in names}
    for number in numbers:
        if number not in by_number:
            raise ValueError(f"There is no chapter {number}. Choose from 1 to {max(by_number)}.")
    return [name for number, name in by_number.items() if number in numbers or not numbers]


def _saved(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    create(path, content)
