"""The address from which a notebook's first cell installs the package."""

import json
import re
from urllib.parse import urlsplit

from plcourse.teaching.editions import as_file

_LINE = re.compile(r'^ADDRESS = "(.*)"$', re.MULTILINE)
# No quote, backslash or space, so the address stays one string in the cell and one word for pip.
_URL = re.compile(r"(git\+)?(https?|file)://[\w.~%+@:/-]+")


def pip_address(url: str) -> str:
    """Turn the address of a wheel, or of a git repository, into the form that pip takes."""
    if not _URL.fullmatch(url):
        raise ValueError(
            f"{url!r} is not a plain web address. Give that of a repository or of a .whl file, "
            "such as https://github.com/OWNER/NAME, with no space and no part after a ? or #."
        )
    if "@" in urlsplit(url).netloc:
        raise ValueError(
            "The address holds a user name or a password, which every student would see. "
            "Give an address that needs neither."
        )
    return url if url.endswith(".whl") or url.startswith("git+") else f"git+{url.rstrip('/')}"


def address_in(notebook: bytes) -> str | None:
    """Return the address in a notebook, or None if it has no line for one."""
    sources = ("".join(cell["source"]) for cell in json.loads(notebook)["cells"])
    return next((found[1] for found in map(_LINE.search, sources) if found), None)


def with_address(notebook: bytes, address: str) -> bytes:
    """Write an address from `pip_address` into a notebook's first code cell. "" removes it."""
    content = json.loads(notebook)
    cell = next(cell for cell in content["cells"] if cell["cell_type"] == "code")
    source = _LINE.sub(f'ADDRESS = "{address}"', "".join(cell["source"]))
    cell["source"] = source.splitlines(keepends=True)
    return as_file(content)
