"""Files that help to get each mystery data set to its student. None holds a truth."""

import csv
import io
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from plcourse.reporting.writing import create
from plcourse.teaching.formats import as_text, zipped
from plcourse.teaching.roster import Student


def class_list(files: Mapping[Student, Path]) -> bytes:
    """Return a CSV that pairs each student with their file."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["name", "identifier", "email", "file"])
    for student, path in files.items():
        writer.writerow(map(as_text, [student.name, student.identifier, student.email, path.name]))
    return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the signature


def moodle_zip(files: Mapping[Student, Path]) -> bytes | None:
    """Return the data as Moodle's feedback files, if the roster was its grading worksheet."""
    entries = {}
    for student, path in files.items():
        if found := re.fullmatch(r"Participant (\d+)", student.row.get("identifier", "")):
            # Moodle reads the number and ignores the name.
            entries[f"Participant_{found[1]}_assignsubmission_file_{path.name}"] = path.read_bytes()
    return zipped(entries) if entries else None


def save_beside(path: Path, content: bytes) -> Path:
    """Return a file with this content: `path`, or a numbered one if `path` holds another."""
    numbered, numbers = path, count(2)
    while numbered.exists():
        if numbered.read_bytes() == content:
            return numbered
        numbered = path.with_stem(f"{path.stem}-{next(numbers)}")
    create(numbered, content)
    return numbered
