"""Made-up hand-ins, for the tests of grading."""

import csv
import io
import json
import zipfile
from pathlib import Path

from plcourse.teaching.editions import gives_answers


def solved(path):
    """The student edition, with each solution typed into its exercise's cell."""
    notebook = json.loads(path.read_bytes())
    cells, exercise = [], None
    for cell in notebook["cells"]:
        cell["source"], tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
            if "exercise" in tags:
                exercise = cell
            elif "solution" in tags and exercise:
                exercise["source"], exercise = cell["source"].replace("# Solution\n", ""), None
        if not gives_answers(cell):
            cells.append(cell)
    return notebook | {"cells": cells}


def cell_with(notebook, text):
    return next(cell for cell in notebook["cells"] if text in cell["source"])


def edit(notebook, old, new):
    cell = cell_with(notebook, old)
    cell["source"] = cell["source"].replace(old, new)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
