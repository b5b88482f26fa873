"""The results as CSV tables: for the lecturer, and for Moodle and Canvas to import."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from plcourse.teaching.checking import registered_checks
from plcourse.teaching.formats import as_text
from plcourse.teaching.grading.marking import Marks
from plcourse.teaching.grading.owners import CANVAS, MOODLE
from plcourse.teaching.grading.scores import Score, fate, maximum
from plcourse.teaching.grading.sheets import labels
from plcourse.teaching.grading.unpacking import Entry

_COLUMNS = ("student", "identifier", "email", "points", "maximum", "notes")
_MOODLE_COLUMNS = ("Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)")
_CANVAS_COLUMNS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")


def verdict_table(marks: Mapping[Entry, Marks], parts: Sequence[str]) -> str:
    """One row a notebook. This is a stored format, version 1: keep its columns."""
    parts = parts or [n.partition(".")[0] for found in marks.values() for n in found.verdicts]
    numbers = [number for number in registered_checks() if number.partition(".")[0] in parts]
    rows: list[list[object]] = [["notebook", "outcome", "passed", *(f"check {n}" for n in numbers)]]
    for entry in sorted(marks, key=lambda entry: entry.name):
        cells = [marks[entry].verdicts.get(number, "not run") for number in numbers]
        rows.append([entry.name, marks[entry].outcome, cells.count("correct"), *cells])
    return _csv(rows)


def file_table(
    entries: Sequence[Entry],
    scores: Sequence[Score],
    marks: Mapping[Entry, Marks],
    parts: Sequence[str],
) -> str:
    """One row for every file of the delivery, with what became of it."""
    owners = {entry: one.hand_in.name for one in scores for entry in one.hand_in.entries}
    rows = [[e.name, owners.get(e, ""), fate(e, marks, parts) or "was marked"] for e in entries]
    return _csv([["file", "student", "what happened"], *rows])


def gradebooks(
    scores: Sequence[Score], parts: Sequence[str], out_of: float | None, title: str | None
) -> dict[str, str]:
    """Return the gradebook, and a table for each system that the students' numbers come from."""
    most = maximum(parts)
    moodle = [one for one in scores if one.hand_in.owner.system == MOODLE]
    canvas = [one for one in scores if one.hand_in.owner.system == CANVAS]
    # Moodle reads a grade on the assignment's own scale, which its worksheet states.
    stated = filter(None, (_number(_cell(one, "maximum grade")) for one in moodle))
    scale = out_of or next(stated, most)

    def points(score: Score) -> str:
        return "" if score.points is None else f"{round(score.points * scale / most, 2):g}"

    def plain_row(score: Score) -> list[str]:
        hand_in, notes = score.hand_in, " ".join(score.notes)
        email = hand_in.student.email if hand_in.student else ""
        return [hand_in.name, hand_in.identifier, email, points(score), f"{scale:g}", notes]

    def moodle_row(score: Score) -> list[str]:
        participant = f"Participant {score.hand_in.owner.number}"
        return [participant, score.hand_in.name, points(score), f"{scale:g}", ""]

    def canvas_row(score: Score) -> list[str]:
        known = [_cell(score, column.lower()) for column in _CANVAS_COLUMNS[2:]]
        return [score.hand_in.name, score.hand_in.owner.number, *known, points(score)]

    tables = {"gradebook.csv": _csv([_COLUMNS, *map(plain_row, scores)])}
    # Students without points are left out, since an empty cell can erase a grade.
    if rows := [moodle_row(one) for one in moodle if one.points is not None]:
        tables["for-moodle.csv"] = _csv([_MOODLE_COLUMNS, *rows], start="")
    if rows := [canvas_row(one) for one in canvas if one.points is not None]:
        column = title or labels(parts).replace("lab", "Lab").replace("chapter", "Chapter")
        possible = ["Points Possible", "", "", "", "", f"{scale:g}"]
        tables["for-canvas.csv"] = _csv([[*_CANVAS_COLUMNS, column], possible, *rows], start="")
    return tables


def _cell(score: Score, heading: str) -> str:
    student = score.hand_in.student
    return student.row.get(heading, "") if student else ""


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else None


def _csv(rows: Iterable[Sequence[object]], start: str = "\ufeff") -> str:
    """The usual `start` makes Excel read the names as UTF-8. An importer needs none."""
    writer = csv.writer(table := io.StringIO(), lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerows([as_text(str(cell)) for cell in row] for row in rows)
    return start + table.getvalue().rstrip("\n")
