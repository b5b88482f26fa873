"""Make a mystery data set for each student, and the lecturer's keys."""

import argparse
import codecs
import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from plcourse.cli.paths import user_path
from plcourse.reporting.writing import write_new

_WINDOWS_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)"


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("students", nargs="*", metavar="ID", help="the students' identifiers")
    add("--roster", type=user_path, metavar="FILE", help="a text file with one identifier a line")
    add("--seed", required=True, metavar="SECRET", help="a phrase that only you know")
    add("--folder", type=user_path, default="assignment", help="default: assignment")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Write what is not there yet, and print a line for each student."""
    from plcourse.teaching import mystery  # loads Matplotlib, which `analyze` does without

    students = options.students + (_read_roster(options.roster) if options.roster else [])
    if not students:
        raise ValueError("No student was named. Give identifiers, or a file of them as --roster.")
    tasks = [mystery(student, options.seed) for student in students]
    (commonest, times), *_ = Counter(task.student for task in tasks).most_common()
    if times > 1:
        raise ValueError(f"{commonest!r} is listed {times} times. Give each student their own ID.")

    data, keys = options.folder / "data", options.folder / "keys"
    for task in tasks:  # before anything is written
        path = data / f"{file_stem(task.student)}.csv"
        if path.exists() and path.read_text("utf-8", "replace").strip() != task.to_csv():
            raise ValueError(
                f"{str(path)!r} holds other data than this --seed gives. "
                "Use the seed that made it, or another --folder."
            )
    for folder in (data, keys):
        folder.mkdir(parents=True, exist_ok=True)
    print(f"{'truth':10} {'reference':10} {'file':24} student")
    for task in tasks:
        stem = file_stem(task.student)
        if not (path := data / f"{stem}.csv").exists():
            write_new(path, task.to_csv(), overwrite=False)
        if not (path := keys / f"{stem}.json").exists():
            write_new(path, json.dumps(task.key(), indent=2, allow_nan=False), overwrite=False)
        print(f"{task.kind:10} {task.reference()['kind']:10} {stem + '.csv':24} {task.student}")
    yield f"Hand out the files in {str(data)!r}. Keep {str(keys)!r} and this table to yourself."


def file_stem(student: str) -> str:
    """Name a student's files safely on any system. A hash keeps simplified names apart."""
    stem = re.sub(r"[^\w-]+", "_", student).strip("_-")[:40]
    if stem == student and not re.fullmatch(_WINDOWS_DEVICES, stem):
        return stem
    digest = hashlib.sha256(student.encode(errors="backslashreplace")).hexdigest()
    return f"{stem or 'student'}-{digest[:8]}"


def _read_roster(path: Path) -> list[str]:
    content = path.read_bytes()
    is_utf_16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf_16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{str(path)!r} is not Unicode text. Save it as UTF-8.") from None
    return [line for line in text.splitlines() if line.strip()]
