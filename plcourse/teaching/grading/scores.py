"""Add up a student's points, from the marks of the notebooks that they handed in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from plcourse.teaching.grading.kernel import OUT_OF_TIME
from plcourse.teaching.grading.marking import CANNOT_BE_OPENED, MARKER_FAILED, NO_KERNEL, Marks
from plcourse.teaching.grading.owners import HandIn
from plcourse.teaching.grading.sheets import labels, sheets
from plcourse.teaching.grading.unpacking import HIDDEN, Entry

NOTHING = "Handed in nothing."
NOT_YET = "was not marked, because marking was stopped"


@dataclass(frozen=True)
class Score:
    """One student's result. `counted` holds the notebook that counts for each part.

    `points` is None if there was nothing to mark. That is for the lecturer to judge, and is not 0.
    """

    hand_in: HandIn
    counted: dict[str, Entry]
    points: int | None
    notes: list[str]


def commonest_parts(parts_by_student: Sequence[set[str]]) -> list[str]:
    """Guess what was set: the parts that over half of the students handed in, or the commonest."""
    counts = Counter(part for parts in parts_by_student for part in parts)
    enough = min(sum(map(bool, parts_by_student)) // 2 + 1, max(counts.values(), default=1))
    return [part for part in sheets() if counts[part] >= enough]


def maximum(parts: Sequence[str]) -> int:
    return sum(len(sheets()[part].names) for part in parts)


def points_in(marks: Marks, part: str) -> int:
    return sum(marks.verdicts.get(number) == "correct" for number in sheets()[part].names)


def fate(entry: Entry, marks: Mapping[Entry, Marks], expected: Sequence[str]) -> str:
    """Complete a sentence that begins with a file's name. It is empty if the file was marked."""
    if entry not in marks:
        return entry.reason or NOT_YET
    found = marks[entry]
    if set(found.parts) & set(expected):
        return ""
    if found.parts:
        return f"is {labels(found.parts)}, not {labels(expected)}"
    if found.outcome in (NO_KERNEL, MARKER_FAILED):
        return f"was not marked, because {found.outcome}"
    return CANNOT_BE_OPENED if found.outcome == CANNOT_BE_OPENED else "has none of the exercises"


def score(hand_in: HandIn, marks: Mapping[Entry, Marks], expected: Sequence[str]) -> Score:
    """Count the best notebook for each part, and note whatever the lecturer should look at."""
    counted, notes = {}, list(hand_in.notes)
    for part in expected:
        if versions := [
            one for one in hand_in.entries if one in marks and part in marks[one].parts
        ]:
            counted[part] = max(versions, key=lambda one: points_in(marks[one], part))
        if len(versions) > 1:
            best = counted[part].parts[-1]
            notes.append(
                f"{len(versions)} notebooks of {labels([part])}; the best, {best}, counts."
            )
    if any(marks[entry].outcome == OUT_OF_TIME for entry in counted.values()):
        notes.append("Some code ran out of time. The feedback page says which.")
    if counted and (missing := [part for part in expected if part not in counted]):
        notes.append(f"No notebook of {labels(missing)}.")
    is_unfinished = any(one.path and one not in marks for one in hand_in.entries)
    if is_unfinished or len(counted) < len(expected) or not counted:
        visible = [one for one in hand_in.entries if one.reason != HIDDEN] or hand_in.entries
        visible.sort(key=lambda one: one.path is None)
        unmarked = [(one.parts[-1], why) for one in visible if (why := fate(one, marks, expected))]
        notes += [f"{name} {why}." for name, why in unmarked[:3]]
    if not hand_in.entries:
        notes.append(NOTHING)
    if is_unfinished or not counted:
        return Score(hand_in, {}, None, notes)
    points = sum(points_in(marks[entry], part) for part, entry in counted.items())
    return Score(hand_in, counted, points, notes)
