"""Run handed-in notebooks, and write a CSV of the checks passed. This runs the students' code."""

import argparse
import csv
import io
import re
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from plcourse.cli.paths import user_path
from plcourse.inputs.arguments import positive_number
from plcourse.reporting.writing import check_writable, write_new

_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("folder", type=user_path, help="holds the notebooks, in subfolders too")
    add(
        "--output", type=user_path, default="grades.csv", metavar="FILE", help="default: grades.csv"
    )
    add("--timeout", type=float, default=300, metavar="SECONDS", help="for each; default: 300")
    add("--overwrite", action="store_true", help="let --output replace an existing file")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Mark the notebooks one after another, and print a line for each."""
    if find_spec("nbclient") is None or find_spec("ipykernel") is None:
        raise ValueError("Grading needs the course extra: pip install '.[course]'.")
    from plcourse.teaching.checking import registered_checks
    from plcourse.teaching.grading import mark

    seconds, names = positive_number("--timeout", options.timeout), _notebooks(options.folder)
    if options.output.suffix == ".ipynb":
        raise ValueError(f"--output {str(options.output)!r} is a notebook. End the name in .csv.")
    check_writable(options.output, options.overwrite)
    marks = {}
    for name in names:
        marks[name] = mark(options.folder / name, seconds)
        print(f"{name!r}: {marks[name].outcome}", flush=True)

    parts = {number.partition(".")[0] for found in marks.values() for number in found.verdicts}
    numbers = [number for number in registered_checks() if number.partition(".")[0] in parts]
    writer = csv.writer(table := io.StringIO(), lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(["notebook", "outcome", "passed", *(f"check {number}" for number in numbers)])
    for name, (outcome, verdicts) in marks.items():
        cells = [_as_text(verdicts.get(number, "not run")) for number in numbers]
        writer.writerow([_as_text(name), outcome, cells.count("correct"), *cells])
    # The mark at the front makes Excel read the names as UTF-8.
    write_new(options.output, "\ufeff" + table.getvalue().rstrip("\n"), options.overwrite)
    yield f"The results are in {str(options.output)!r}."


def _notebooks(folder: Path) -> list[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*.ipynb"))
    names = [p.as_posix() for p in paths if not any(s.startswith((".", "__MAC")) for s in p.parts)]
    if not names:
        raise ValueError(f"{str(folder)!r} holds no .ipynb file. Name the folder of notebooks.")
    return sorted(names)


def _as_text(cell: str) -> str:
    """Stop a spreadsheet from taking a student's text for a formula."""
    return f"'{cell}" if _STARTS_A_FORMULA.match(cell) else cell
