"""Write the folder of results."""

import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from plcourse.reporting.writing import write_new
from plcourse.teaching.grading.marking import Marks
from plcourse.teaching.grading.pages import conclusions_page, feedback_page
from plcourse.teaching.grading.scores import Score
from plcourse.teaching.grading.unpacking import Entry, safe_name, unused_path


def is_results_folder(path: Path) -> bool:
    return all((path / name).is_file() for name in ("gradebook.csv", "files.csv"))


def write_results(
    folder: Path,
    tables: Mapping[str, str],
    scores: Sequence[Score],
    marks: Mapping[Entry, Marks],
    parts: Sequence[str],
) -> None:
    """Write the tables and the pages into a new folder."""
    (folder / "feedback").mkdir(parents=True)
    for name, table in tables.items():
        write_new(folder / name, table, overwrite=False)
    write_new(folder / "conclusions.html", conclusions_page(scores, marks, parts), overwrite=False)
    returnable = []
    for score in scores:
        hand_in = score.hand_in
        if hand_in.entries and all(entry in marks for entry in hand_in.entries if entry.path):
            name = safe_name(f"{(hand_in.prefix or hand_in.name).lstrip('.')}_feedback.html")
            path = unused_path(folder / "feedback" / name)
            write_new(path, feedback_page(score, marks, parts), overwrite=False)
            returnable += [path] if hand_in.prefix else []
    if returnable:
        with zipfile.ZipFile(folder / "feedback.zip", "x", zipfile.ZIP_DEFLATED) as archive:
            for path in returnable:
                archive.write(path, path.name)
