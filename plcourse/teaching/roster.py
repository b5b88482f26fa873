"""Read the list of a class: an export of Moodle or Canvas, or one identifier a line."""

import codecs
import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

# The best first. The last two are internal numbers of Moodle and Canvas.
_IDENTIFIERS = (
    *("id number", "sis user id", "student id", "student number", "sis login id", "login id"),
    *("username", "email address", "email", "identifier", "id"),
)
_FULL_NAMES = ("full name", "student", "student name", "name")
_NAME_PARTS = ("first name", "firstname", "last name", "lastname", "surname")
_HEADINGS = {*_IDENTIFIERS, *_FULL_NAMES, *_NAME_PARTS}
_NOT_STUDENTS = ("points possible", "student, test", "test student")  # rows that Canvas adds


@dataclass(frozen=True, eq=False)
class Student:
    """One row of a roster. `row` holds all its cells, by their headings in lower case."""

    name: str
    identifier: str
    row: Mapping[str, str]

    @property
    def email(self) -> str:
        return self.row.get("email address") or self.row.get("email", "")

    @property
    def aliases(self) -> list[str]:
        """What a student might put in a file's name, besides their own name."""
        known = [self.row.get(heading, "") for heading in _IDENTIFIERS[:-2]]
        return [alias for alias in [self.identifier, self.email.partition("@")[0], *known] if alias]


@dataclass(frozen=True)
class Roster:
    """The students of a class, in the order of the file."""

    students: tuple[Student, ...]


def read_roster(path: Path, id_column: str | None = None) -> Roster:
    """Read a roster. `id_column` names the column of identifiers, if ours is not the one wanted."""
    text = _decoded(path)
    header, *rows = _table(text) or [[]]
    headings = [cell.lower() for cell in header]
    wanted = id_column.strip().lower() if id_column else None
    if wanted is None and not _HEADINGS.intersection(headings) and not _is_table(header, rows):
        lines = filter(None, map(str.strip, text.splitlines()))
        return Roster(tuple(Student("", line, {}) for line in lines))

    columns = [wanted] if wanted else list(_IDENTIFIERS)
    if wanted is None and set(headings) <= {*_FULL_NAMES, *_NAME_PARTS}:
        columns = []  # a list of names, which then serve as identifiers
    elif not set(columns).intersection(headings):
        raise ValueError(
            f"{str(path)!r} has no column {repr(id_column) if wanted else 'of identifiers'}. "
            f"Its headings are {header}. Name one of them with --id-column."
        )
    students = []
    for cells in rows:
        row = dict(zip(headings, cells, strict=False))
        name = _first(row, _FULL_NAMES) or " ".join(filter(None, map(row.get, _NAME_PARTS)))
        identifier = _first(row, columns) if columns else name
        if name.lower() in _NOT_STUDENTS or not (name or _first(row, [*columns, *_IDENTIFIERS])):
            continue
        if not identifier:
            raise ValueError(
                f"{str(path)!r} has no identifier in the row {cells[:4]}. "
                "Fill it in, or name another column with --id-column."
            )
        students.append(Student(name, identifier, row))
    return Roster(tuple(students))


def _first(row: Mapping[str, str], headings: list[str] | tuple[str, ...]) -> str:
    return next(filter(None, map(row.get, headings)), "")


def _decoded(path: Path) -> str:
    content = path.read_bytes()
    is_utf_16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf_16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(
            f"{str(path)!r} is not Unicode text. Save it as UTF-8, in the format CSV."
        ) from None


def _table(text: str) -> list[list[str]]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        return []
    return [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]


def _is_table(header: list[str], rows: list[list[str]]) -> bool:
    """Recognise a table with unknown headings. One comma a line may be a name, as in "Li, Ann"."""
    return len(header) > 2 and bool(rows) and all(len(row) == len(header) for row in rows)
