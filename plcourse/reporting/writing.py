"""Write files without costing the user one."""

import os
from pathlib import Path

from plcourse.inputs.messages import Message, Option


def check_writable(path: Path, overwrite: bool) -> None:
    """Refuse a path that would cost the user a file, or cannot be written."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"Cannot write {str(path)!r}; name a file in a folder that exists.")
    if path.exists() and not overwrite:
        raise FileExistsError(
            Message(
                f"{str(path)!r} exists. Choose another name, or pass ",
                Option("overwrite", "True"),
                ".",
            )
        )
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise PermissionError(f"You may not write {str(path)!r}. Choose another place.")


def write_new(path: Path, text: str, overwrite: bool) -> None:
    """Write a text file, keeping an existing one unless told otherwise."""
    check_writable(path, overwrite)
    content = f"{text}\n".encode(errors="replace")
    if overwrite:
        path.write_bytes(content)
    else:
        create(path, content)


def create(path: Path, content: bytes) -> None:
    """Make a file that does not exist yet, whole or not at all."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:  # or the next run would keep half a file as the user's work
        path.unlink()
        raise
