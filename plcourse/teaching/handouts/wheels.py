"""The students' wheel: this installation of the package, packed again without the answers.

A build tool would need the project's folder, which an installed package does not have.
"""

import base64
import csv
import hashlib
import io
from importlib import metadata
from pathlib import Path
from typing import Any

from plcourse.teaching.editions import chapters, labs, linked_pages, student_edition
from plcourse.teaching.formats import zipped
from plcourse.teaching.handouts.addresses import with_address
from plcourse.version import __version__

WHEEL_NAME = f"plcourse-{__version__}-py3-none-any.whl"
# In the wheel, each of these only says why it is missing.
LECTURERS_MODULES = (
    "teaching/exams/__init__.py",
    "teaching/mystery_answer.py",
    "teaching/mystery_page.py",
)

_PACKAGE = Path(__file__).resolve().parents[2]
_INFO = f"plcourse-{__version__}.dist-info"
_LEFT_OUT = ("notebooks/", "book/", "teaching/exams/")
_REFUSAL = b'''"""This part gives answers, so it is not in the students' edition."""

raise ValueError(
    "This plcourse came from a handout, so it lacks the parts for lecturers. "
    "Install it from the project's folder instead."
)
'''


def students_wheel() -> bytes:
    """Pack the wheel. It is the same for every choice of chapters, so students install it once."""
    files = {f"plcourse/{name}": content for name, content in (_code() | _course()).items()}
    for name in ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE"):
        files[f"{_INFO}/{name}"] = installed_text(name).encode()
    record = io.StringIO()
    rows = [(name, _digest(content), len(content)) for name, content in files.items()]
    csv.writer(record).writerows([*rows, (f"{_INFO}/RECORD", "", "")])
    return zipped(files | {f"{_INFO}/RECORD": record.getvalue().encode()})


def installed_text(name: str) -> str:
    """Read one of the files that pip keeps about the package, such as its licence."""
    for distribution in metadata.distributions(name="plcourse"):
        if distribution.version == __version__ and (text := distribution.read_text(name)):
            return text
    raise ValueError(
        f"pip has no record of the {name} of plcourse {__version__}, which a handout needs. "
        "Install the package again: pip install '.[course]' in the project's folder."
    )


def _code() -> dict[str, bytes]:
    files = {}
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*")):
        is_litter = any(part.startswith((".", "__pycache__")) for part in name.split("/"))
        if (_PACKAGE / name).is_file() and not (is_litter or name.startswith(_LEFT_OUT)):
            files[name] = (_PACKAGE / name).read_bytes()
    return files | dict.fromkeys(LECTURERS_MODULES, _REFUSAL)


def _course() -> dict[str, bytes]:
    editions = {path.name: student_edition(path.read_bytes()) for path in chapters()}
    for path in labs():
        editions[f"labs/{path.name}"] = student_edition(path.read_bytes(), keep=_is_lent)
    pages = linked_pages(content.decode() for content in editions.values())
    files = {f"notebooks/{name}": with_address(content, "") for name, content in editions.items()}
    return files | {name: text.encode() for name, text in pages.items()}


def _is_lent(cell: dict[str, Any]) -> bool:
    """Say whether a cell is the code of a lab's step, which `borrow` and `check` run."""
    is_solution = cell["cell_type"] == "code" and "solution" in cell["metadata"].get("tags", [])
    return is_solution and "\ncheck(" in "".join(cell["source"])


def _digest(content: bytes) -> str:
    encoded = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"sha256={encoded.decode().rstrip('=')}"
