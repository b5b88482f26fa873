"""The results as web pages. The templates escape every value, so a student's text stays text."""

from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from plcourse.teaching.grading.marking import Marks
from plcourse.teaching.grading.scores import Score, fate, maximum
from plcourse.teaching.grading.sheets import labels, sheets
from plcourse.teaching.grading.unpacking import HIDDEN, Entry
from plcourse.teaching.grading.writings import writings_of

_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)
_MOST_FILES_LISTED = 10


def feedback_page(score: Score, marks: Mapping[Entry, Marks], parts: Sequence[str]) -> str:
    """Tell one student their verdicts, hints and errors. It names no other student."""
    files = [entry for entry in score.hand_in.entries if entry.reason != HIDDEN]
    unmarked = [(one.parts[-1], why) for one in files if (why := fate(one, marks, parts))]
    return _TEMPLATES.get_template("feedback.html").render(
        score=score,
        task=labels(parts) or "the course",
        maximum=maximum(parts),
        unmarked=unmarked[:_MOST_FILES_LISTED],
        counted=[(sheets()[part], entry, marks[entry]) for part, entry in score.counted.items()],
    )


def conclusions_page(
    scores: Sequence[Score], marks: Mapping[Entry, Marks], parts: Sequence[str]
) -> str:
    """Show the lecturer the class's results, and each student's own text and plots."""
    students = []
    for score in scores:
        entries = dict.fromkeys(score.counted.values())
        students.append((score, [(e, writings_of(e.path, marks[e])) for e in entries if e.path]))
    passed = []
    for part in parts:
        verdicts = [marks[one.counted[part]].verdicts for one in scores if part in one.counted]
        for number in (sheet := sheets()[part]).names:
            count = sum(one.get(number) == "correct" for one in verdicts)
            passed.append((number, sheet.titles.get(number, ""), count))
    return _TEMPLATES.get_template("conclusions.html").render(
        students=students,
        task=labels(parts) or "no exercise was found",
        maximum=maximum(parts),
        passed=passed,
        n_marked=sum(one.points is not None for one in scores),
    )
