"""Sort a delivery's files by student, and match the students with a roster."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from plcourse.teaching.grading.unpacking import HIDDEN, Entry
from plcourse.teaching.roster import Student

MOODLE, CANVAS = "Moodle", "Canvas"

# Moodle: Ann Li_71_assignsubmission_file. Canvas: liann_LATE_501_9034_lab.ipynb.
_MOODLE_NAME = re.compile(r"(?P<prefix>(?P<name>.+?)_(?P<number>\d+)_assignsubmission_[a-z]+)")
_CANVAS_NAME = re.compile(
    r"(?P<prefix>(?P<name>[^\W_]*)_(?P<late>LATE_)?(?P<number>\d+)"
    r"(_\d+(?=_.)|(?=_(text|link)\.html$)))"
)


class Owner(NamedTuple):
    """Whose a file is, by its path. `number` is the student's number in that `system`."""

    name: str
    system: str = ""
    number: str = ""


@dataclass(eq=False)
class HandIn:
    """All that one student handed in, which may be nothing."""

    owner: Owner
    student: Student | None = None
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    prefix: str = ""  # how the name of a file must begin for the system to return it

    @property
    def name(self) -> str:
        return (self.student and self.student.name) or self.owner.name

    @property
    def identifier(self) -> str:
        return self.student.identifier if self.student else self.owner.number or self.owner.name


def sort_by_student(entries: Sequence[Entry], roster: Sequence[Student] | None) -> list[HandIn]:
    """Return a hand-in for each owner of a file, and an empty one for the rest of the roster."""
    hand_ins = _by_owner(entries, roster or ())
    if roster is None:
        return hand_ins
    _match(hand_ins, roster)
    present = [one.student for one in hand_ins]
    absent = [HandIn(_owner_in_roster(one), one) for one in roster if one not in present]
    return sorted(hand_ins + absent, key=lambda one: one.name.casefold())


def _by_owner(entries: Sequence[Entry], roster: Sequence[Student]) -> list[HandIn]:
    children = defaultdict(set)
    for entry in entries:
        for level, part in enumerate(_visible(entry)):
            children[entry.parts[:level]].add(part)
    top = _common_folder(children)
    from_canvas = {folder for folder, names in children.items() if _is_canvas(names, folder == top)}
    named = {entry: _system_name(entry.parts, from_canvas) for entry in entries}

    is_from_system, keys = any(named.values()), {one: _keys(one) for one in roster}
    found: dict[object, HandIn] = {}
    for entry, match in named.items():
        own = _visible(entry)[len(top) :]
        if match:
            system = MOODLE if match.re is _MOODLE_NAME else CANVAS
            owner = Owner(match["name"], system, match["number"])
            hand_in = found.setdefault(owner, HandIn(owner))
            if entry.path or not hand_in.prefix:
                hand_in.prefix = match["prefix"]
            if match.groupdict().get("late") and not hand_in.notes:
                hand_in.notes.append("Canvas marks it as late.")
        elif own and (entry.path or not is_from_system):
            student = _named_in(own, keys) or _named_in(top, keys)
            owner = _owner_in_roster(student) if student else Owner(_stem(own[0]))
            hand_in = found.setdefault(student or owner, HandIn(owner, student))
        else:
            continue
        hand_in.entries.append(entry)
    return list(found.values())


def _visible(entry: Entry) -> tuple[str, ...]:
    return entry.parts[:-1] if entry.reason == HIDDEN else entry.parts


def _common_folder(children: dict[tuple[str, ...], set[str]]) -> tuple[str, ...]:
    """Find the folders that merely wrap the whole delivery."""
    folder: tuple[str, ...] = ()
    while len(children[folder]) == 1:
        folder = (*folder, *children[folder])
    return folder if children[folder] else ()


def _is_canvas(names: set[str], is_top: bool) -> bool:
    """Canvas names every file so. One such name in a student's folder may be just a date."""
    numbers = [match["number"] for name in names if (match := _CANVAS_NAME.match(name))]
    if len(set(numbers)) < 2:
        return is_top and len(numbers) == len(names) and len({n.split("_")[0] for n in names}) == 1
    return 2 * len(numbers) > len(names)


def _system_name(parts: tuple[str, ...], from_canvas: set[tuple[str, ...]]) -> re.Match[str] | None:
    for level, part in enumerate(parts):
        if match := _MOODLE_NAME.match(part):
            return match
        if parts[:level] in from_canvas and (match := _CANVAS_NAME.match(part)):
            return match
    return None


def _stem(name: str) -> str:
    return re.sub(r"(?i)(\.(ipynb|json|txt|zip|tar|t?gz|bz2|xz|rar|7z|pdf|html|py))+$", "", name)


def _owner_in_roster(student: Student) -> Owner:
    """Read a student's number from Moodle's grading worksheet or Canvas's gradebook."""
    name, row = student.name or student.identifier, student.row
    if participant := re.fullmatch(r"\D+ (\d+)", row.get("identifier") or ""):
        return Owner(name, MOODLE, participant[1])
    if row.get("id") and "section" in row:
        return Owner(name, CANVAS, row["id"])
    return Owner(name)


def _match(hand_ins: list[HandIn], roster: Sequence[Student]) -> None:
    """Match by the system's number, and failing that by name. Never choose between namesakes."""
    owners = {one: _owner_in_roster(one) for one in roster}
    keys = {one: _keys(one) for one in roster}
    fitting = {}
    for hand_in in hand_ins:
        if (owner := hand_in.owner).system and not hand_in.student:
            fitting[hand_in] = [
                one
                for one in roster
                if (
                    owners[one].number == owner.number
                    if owners[one].system == owner.system
                    else _letters(owner.name) in keys[one]
                )
            ]
    claims = Counter(one for students in fitting.values() for one in students)
    claims.update(one.student for one in hand_ins if one.student)
    for hand_in in hand_ins:
        students = fitting.get(hand_in, [])
        if len(students) == 1 and claims[students[0]] == 1:
            hand_in.student = students[0]
        elif students:
            listed = " or ".join(one.identifier for one in students)
            hand_in.notes.append(f"The name is not unique. This may be the work of {listed}.")
        elif not hand_in.student:
            hand_in.notes.append("Not found in the roster.")


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def _letters(text: str) -> str:
    return "".join(_words(text))


def _keys(student: Student) -> set[str]:
    """Spell a student's name with any of its words first, and each identifier, without signs."""
    words = _words(student.name or student.identifier)
    orders = {"".join(words[first:] + words[:first]) for first in range(len(words))}
    return orders | set(map(_letters, student.aliases))


def _named_in(parts: Sequence[str], keys: dict[Student, set[str]]) -> Student | None:
    """Find the one student whose name or identifier is in a path. The longest match counts."""
    for words in map(_words, parts):
        for length in range(len(words), 0, -1):
            runs = {"".join(words[at : at + length]) for at in range(len(words) - length + 1)}
            if students := [one for one in keys if keys[one] & runs]:
                return students[0] if len(students) == 1 else None
    return None
