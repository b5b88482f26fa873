"""Make a mystery data set for each student, with a task sheet, keys and model answers."""

import argparse
import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from plcourse.cli.paths import user_path
from plcourse.numerics.resampling import in_order
from plcourse.reporting.summary import one_line
from plcourse.reporting.writing import write_new

if TYPE_CHECKING:
    from plcourse.teaching import Mystery
    from plcourse.teaching.roster import Student

_WINDOWS_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)"


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("students", nargs="*", metavar="ID", help="the students' identifiers")
    add(
        "--roster",
        type=user_path,
        metavar="FILE",
        help="a CSV from Moodle or Canvas, or a text file with one identifier a line",
    )
    add("--id-column", metavar="HEADING", help="the roster's column of identifiers")
    add("--seed", required=True, metavar="SECRET", help="five random words, or another secret")
    add("--folder", type=user_path, default="assignment", help="default: assignment")
    add("--jobs", type=int, metavar="N", help="how many cores to use; by default all")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Write what is not there yet, and print a line for each student."""
    # These load Matplotlib, which `analyze` does without.
    from plcourse.teaching import mystery
    from plcourse.teaching.mystery_delivery import class_list, moodle_zip, save_beside
    from plcourse.teaching.seeds import warn_if_guessable

    folder: Path = options.folder
    tasks = {student: mystery(student.identifier, options.seed) for student in _students(options)}
    (commonest, times), *_ = Counter(task.student for task in tasks.values()).most_common()
    if times > 1:
        raise ValueError(f"{commonest!r} is listed {times} times. Give each student their own ID.")
    for task in tasks.values():  # before anything is written
        if _holds_other_data(folder, task):
            raise ValueError(
                f"{str(_data_file(folder, task))!r} holds other data than this --seed gives. "
                "Use the seed that made it, or another --folder."
            )
    warn_if_guessable(options.seed)
    files = {student: _data_file(folder, task) for student, task in tasks.items()}
    yield from _about_the_others(folder, set(files.values()), options.seed)

    _write_all(folder, tasks, options.jobs)

    yield f"Hand out {str(folder / 'task.html')!r} and the files in {str(folder / 'data')!r}."
    if any(student.name or student.email for student in tasks):
        path = save_beside(folder / "students.csv", class_list(files))
        yield f"{str(path)!r} says whose file is whose."
    if archive := moodle_zip(files):
        path = save_beside(folder / "moodle.zip", archive)
        yield f"Upload {str(path)!r} to Moodle as feedback files, and each student gets their own."
    yield f"Keep {str(folder / 'keys')!r}, {str(folder / 'answers')!r} and this table to yourself."


def file_stem(student: str) -> str:
    """Name a student's files safely on any system. A hash keeps simplified names apart."""
    stem = re.sub(r"[^\w-]+", "_", student).strip("_-")[:40]
    if stem == student and not re.fullmatch(_WINDOWS_DEVICES, stem):
        return stem
    digest = hashlib.sha256(student.encode(errors="backslashreplace")).hexdigest()
    return f"{stem or 'student'}-{digest[:8]}"


def _students(options: argparse.Namespace) -> "list[Student]":
    from plcourse.teaching.roster import Student, read_roster

    students = [Student("", identifier, {}) for identifier in options.students]
    if options.roster:
        students += read_roster(options.roster, options.id_column).students
    elif options.id_column:
        raise ValueError(f"--id-column {options.id_column!r} needs a file. Give it as --roster.")
    if not students:
        raise ValueError("No student was named. Give identifiers, or a file of them as --roster.")
    return students


def _data_file(folder: Path, task: "Mystery") -> Path:
    return folder / "data" / f"{file_stem(task.student)}.csv"


def _holds_other_data(folder: Path, task: "Mystery") -> bool:
    path = _data_file(folder, task)
    return path.exists() and path.read_text("utf-8", "replace").strip() != task.to_csv()


def _about_the_others(folder: Path, listed: set[Path], seed: str) -> Iterator[str]:
    """Notice a mistyped seed or changed identifiers, which the listed students cannot reveal."""
    from plcourse.teaching import mystery

    stems = {path.stem for path in listed}
    others = sorted(key for key in (folder / "keys").glob("*.json") if key.stem not in stems)
    if not others or all(path.exists() for path in listed):
        return
    if len(listed) > 1:
        yield (
            f"{str(folder)!r} also has files for identifiers that are not in this list, such as "
            f"{others[0].stem!r}. A student whose identifier has changed gets new data."
        )
    try:
        task = mystery(json.loads(others[0].read_bytes())["student"], seed)
    except (ValueError, KeyError, TypeError):  # the lecturer may have written in the key
        return
    if _holds_other_data(folder, task):
        yield (
            f"The data of {task.student!r} came from another seed. If --seed has a slip, delete "
            "the new students' files and run the command again."
        )


def _write_all(folder: Path, tasks: "dict[Student, Mystery]", jobs: int | None) -> None:
    from plcourse.teaching.mystery_task import task_sheet

    work = [
        (folder, task, one_line(task.student + f" ({student.name})" * bool(student.name)))
        for student, task in tasks.items()
    ]
    if jobs is None:  # starting the workers takes about as long as one student
        jobs = -1 if len(work) > 3 else 1
    with closing(in_order(_missing_files, work, jobs)) as results:
        for name in ("data", "keys", "answers"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        if not (sheet := folder / "task.html").exists():
            write_new(sheet, task_sheet(), overwrite=False)
        print(f"{'truth':10} {'reference':10} {'file':24} student")
        for (_, task, who), texts in zip(work, results, strict=True):
            for path, text in texts.items():
                write_new(path, text, overwrite=False)
            reference, name = task.reference()["kind"], _data_file(folder, task).name
            print(f"{task.kind:10} {reference:10} {name:24} {who}", flush=True)


def _missing_files(folder: Path, task: "Mystery", who: str) -> dict[Path, str]:
    """Compute a student's new files. A worker writes none, since Ctrl-C could cut one short."""
    from plcourse.teaching.mystery_answer import solve
    from plcourse.teaching.mystery_page import answer_page

    stem, texts = file_stem(task.student), {}
    if not (path := _data_file(folder, task)).exists():
        texts[path] = task.to_csv()
    if not (path := folder / "keys" / f"{stem}.json").exists():
        texts[path] = json.dumps(task.key(), indent=2, allow_nan=False)
    if not (path := folder / "answers" / f"{stem}.html").exists():
        texts[path] = answer_page(f"Model answer for {who}", solve(task.values), task)
    return texts
