"""Draw every frame of a chapter's sliders. A saved notebook holds only the first."""

import json
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from plcourse.teaching.editions import gives_answers
from plcourse.teaching.notebooks import run_cells
from plcourse.teaching.sliders import MODE_VARIABLE
from plcourse.teaching.slides.outputs import shows_slider


def with_frames(path: Path) -> dict[str, Any]:
    """Run a chapter as far as the last slider on its slides. Other outputs stay as saved."""
    saved = json.loads(path.read_bytes())
    wanted = {i: cell for i, cell in enumerate(saved["cells"]) if shows_slider(cell)}
    if not wanted:
        return saved
    notebook = nbformat.read(path, as_version=4)
    cells = notebook.cells[: max(wanted) + 1]
    notebook.cells = [cell for cell in cells if not gives_answers(cell)]
    try:
        run_cells(NotebookClient(notebook), path.parent, {MODE_VARIABLE: "book"})
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise ValueError(f"{path.name} failed. {error}\nWith --still, nothing is run.") from None
    for position, cell in wanted.items():
        cell["outputs"] = cells[position].outputs
    return saved
