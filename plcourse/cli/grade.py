"""Mark handed-in notebooks, and write a gradebook and feedback. This runs the students' code."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from plcourse.cli.paths import user_path
from plcourse.inputs.arguments import positive_number
from plcourse.reporting.writing import check_writable, write_new

if TYPE_CHECKING:
    from plcourse.teaching.grading.marking import Marks
    from plcourse.teaching.grading.scores import Score
    from plcourse.teaching.grading.unpacking import Entry


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("folder", type=user_path, help="the zip from Moodle or Canvas, or a folder of hand-ins")
    add("--roster", type=user_path, metavar="FILE", help="the class, as a CSV from either system")
    add("--id-column", metavar="NAME", help="the roster's column of identifiers")
    add("--expect", metavar="A", help="the labs or chapters that you set, such as A or 3,4")
    add("--out-of", type=float, metavar="POINTS", help="the maximum; default: one for each check")
    add("--title", metavar="NAME", help="the assignment's name in Canvas")
    add(
        "--output", type=user_path, default="grades.csv", metavar="FILE", help="default: grades.csv"
    )
    add("--overwrite", action="store_true", help="let --output replace an existing file")
    add("--timeout", type=float, default=120, metavar="SECONDS", help="a statement; default: 120")
    add("--jobs", type=int, default=-1, metavar="N", help="notebooks at once; default: all cores")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Find the hand-ins, mark them, and write what there is, even after Ctrl-C."""
    if not all(map(find_spec, ["ipykernel", "nbformat", "jinja2", "psutil"])):
        raise ValueError("Grading needs the course extra: pip install '.[course]'.")
    from plcourse.teaching.grading import gradebook, scores
    from plcourse.teaching.grading.batch import stop_requests
    from plcourse.teaching.grading.owners import sort_by_student
    from plcourse.teaching.grading.results import write_results
    from plcourse.teaching.grading.sheets import labels
    from plcourse.teaching.grading.unpacking import unused_path
    from plcourse.teaching.roster import read_roster

    _check_options(options)
    expected = _expected_parts(options.expect)
    roster = read_roster(options.roster, options.id_column).students if options.roster else None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        entries = _list_files(options, Path(scratch))
        hand_ins = sort_by_student(entries, roster)
        with stop_requests() as stop:
            marks = _mark(entries, options, expected, stop)
            write_new(options.output, gradebook.verdict_table(marks, expected), options.overwrite)
            parts = expected or scores.commonest_parts(
                [{p for e in one.entries if e in marks for p in marks[e].parts} for one in hand_ins]
            )
            scored = [scores.score(hand_in, marks, parts) for hand_in in hand_ins]
            tables = gradebook.gradebooks(scored, parts, options.out_of, options.title)
            tables["files.csv"] = gradebook.file_table(entries, scored, marks, parts)
            # Always a new folder, since the lecturer may have added marks to the last one.
            name = f"{options.output.stem.replace('.', '-')}-results"
            folder = unused_path(options.output.with_name(name))
            write_results(folder, tables, scored, marks, parts)

    _print_summary(entries, scored)
    if parts and not expected:
        yield f"The points are for {labels(parts)}. If you set something else, give --expect."
    yield f"The results are in {str(options.output)!r} and in the folder {str(folder)!r}."
    if n_left := sum(entry.path is not None for entry in entries) - len(marks):
        yield f"{n_left} notebook(s) were not marked, and their students have no points yet."
    if stop.is_set():
        raise KeyboardInterrupt


def _check_options(options: argparse.Namespace) -> None:
    positive_number("--timeout", options.timeout)
    if options.out_of is not None:
        positive_number("--out-of", options.out_of)
    if options.jobs < 1 and options.jobs != -1:
        raise ValueError(f"--jobs {options.jobs} is no number of notebooks. Give 1 or more.")
    if options.output.suffix.lower() == ".ipynb":
        raise ValueError(f"--output {str(options.output)!r} is a notebook. End the name in .csv.")
    for given in filter(None, [options.folder, options.roster]):
        if not given.exists():
            raise ValueError(f"There is no file or folder {str(given)!r}. Check the path.")
        if given.resolve() == options.output.resolve():
            raise ValueError(f"--output would replace {str(given)!r}. Choose another name.")
    check_writable(options.output, options.overwrite)


def _expected_parts(text: str | None) -> list[str]:
    from plcourse.teaching.grading.sheets import sheets

    given = [part.lstrip("0") for part in (text or "").upper().replace(",", " ").split()]
    if not set(given) <= set(sheets()):
        raise ValueError(f"--expect {text!r} is no lab or chapter. Choose from {[*sheets()]}.")
    return [part for part in sheets() if part in given]


def _list_files(options: argparse.Namespace, scratch: Path) -> list["Entry"]:
    from plcourse.teaching.grading.results import is_results_folder
    from plcourse.teaching.grading.unpacking import list_delivery

    ours = {path.absolute() for path in (options.output, options.roster, scratch) if path}
    entries = list_delivery(
        options.folder, scratch, lambda path: path.absolute() in ours or is_results_folder(path)
    )
    if not any(entry.path for entry in entries):
        seen = "".join(f" {entry.name!r} {entry.reason}." for entry in entries[:10])
        raise ValueError(
            f"{str(options.folder)!r} holds no .ipynb file that can be reached.{seen} "
            "Name the zip or the folder of notebooks."
        )
    return entries


def _mark(
    entries: list["Entry"], options: argparse.Namespace, expected: list[str], stop: Event
) -> dict["Entry", "Marks"]:
    """Mark the notebooks, and print a line as each is done."""
    from joblib import effective_n_jobs

    from plcourse.teaching.grading.batch import mark_all

    notebooks = {entry: entry.path for entry in entries if entry.path}
    n_jobs = min(effective_n_jobs(options.jobs), len(notebooks))
    _say(f"Marking {len(notebooks)} notebook(s), {n_jobs} at a time. Ctrl-C keeps those done.")
    marks = {}
    for entry, found in mark_all(notebooks, options.timeout, expected, n_jobs, stop):
        marks[entry] = found
        first = "".join(f"; first {problem.text[:80]!r}" for problem in found.problems[:1])
        _say(f"[{len(marks)}/{len(notebooks)}] {entry.name!r}: {found.outcome}{first}")
    return marks


def _print_summary(entries: list["Entry"], scores: list["Score"]) -> None:
    from plcourse.teaching.grading.unpacking import HIDDEN

    for entry in entries:
        if entry.reason not in ("", HIDDEN):
            _say(f"Not marked: {entry.name!r} {entry.reason}.")
    if n_hidden := sum(entry.reason == HIDDEN for entry in entries):
        _say(f"Not marked: {n_hidden} hidden file(s) or folder(s), which files.csv lists.")
    n_scored = sum(one.points is not None for one in scores)
    _say(f"{n_scored} of {len(scores)} student(s) have points.")
    for one in scores:
        if one.notes:
            known = one.hand_in.identifier != one.hand_in.name
            who = f"{one.hand_in.name} ({one.hand_in.identifier})" if known else one.hand_in.name
            _say(f"  {who}: {' '.join(one.notes)}")


def _say(text: str) -> None:
    """Print a line that a file's name cannot turn into a command for the terminal."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    with suppress(OSError):  # a closed terminal must not cost the marks
        print(shown, flush=True)
