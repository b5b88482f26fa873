"""Execute the chapters: to save their outputs, and for the book.

``python run.py refresh [notebook ...]`` runs this module.
"""

import asyncio
import base64
import os
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from plcourse.teaching.images import compact_png
from plcourse.teaching.sliders import MODE_VARIABLE

WORKERS = 2
CELL_TIMEOUT_SECONDS = 600

# Without the Python version, which would change the file on every other machine.
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


class NotebookFailed(RuntimeError):
    """A cell raised an error."""


def execute(path: Path, *, sliders: str, **hooks: Any) -> NotebookNode:
    """Run a notebook with this interpreter and return it, leaving the file as it is.

    `sliders` is the slider mode, and `hooks` go to `nbclient.NotebookClient`.
    """
    notebook = nbformat.read(path, as_version=4)
    try:
        run_cells(NotebookClient(notebook, **hooks), path.parent, {MODE_VARIABLE: sliders})
    except CellExecutionError as error:
        raise NotebookFailed(f"{path.name} failed. {error}") from None
    notebook.metadata.update(METADATA)
    _compact_figures(notebook)
    return notebook


def run_cells(client: NotebookClient, folder: Path, variables: dict[str, str]) -> None:
    """Run a client's notebook in a new kernel, which gets these environment variables."""
    # With no folder to search, only this interpreter's own kernel can be found.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.transport_encryption = "auto"  # or each kernel warns that it has none
    client.km, client.timeout = manager, CELL_TIMEOUT_SECONDS
    client.record_timing, client.coalesce_streams, client.store_widget_state = False, True, False
    environment = os.environ | variables
    environment.pop("MPLBACKEND", None)
    # client.execute would leave its event loop open in every thread. The kind of loop is named
    # because pyzmq warns about the default one on Windows.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
        loop.run(client.async_execute(cwd=str(folder), env=environment, cleanup_kc=True))


def execute_all(paths: Iterable[Path], *, sliders: str) -> list[NotebookNode]:
    """Run several notebooks side by side, each in its own kernel process."""
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(lambda path: execute(path, sliders=sliders), paths))


def refresh(path: Path, **hooks: Any) -> None:
    """Run a notebook and save its outputs. If a cell fails, the file stays as it was."""
    text = nbformat.writes(execute(path, sliders="still", **hooks))
    draft = path.with_name(f".{path.name}.draft")
    draft.write_text(text + "\n", encoding="utf-8", newline="\n")
    draft.replace(path)
    print(f"Saved the outputs of {path.name}")


def _compact_figures(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if png := output.get("data", {}).get("image/png"):
                output.data["image/png"] = compact_png(base64.b64decode(png))


def main(names: list[str]) -> None:
    if missing := [name for name in names if not Path(name).is_file()]:
        sys.exit(f"Cannot find {', '.join(missing)}. Give the path of each .ipynb file.")
    try:
        with ThreadPoolExecutor(WORKERS) as pool:
            list(pool.map(refresh, map(Path, names)))
    except NotebookFailed as failure:
        sys.exit(str(failure))


if __name__ == "__main__":
    main(sys.argv[1:])
