"""Give the project its public address: in _config.yml, and in each notebook's first cell."""

import re
import sys
from pathlib import Path

import yaml  # type: ignore[import-untyped]

from plcourse.teaching.handouts.addresses import pip_address, with_address


def set_address(root: Path, url: str) -> None:
    """Write the address everywhere. An empty one removes it."""
    url = url.removeprefix("git+").rstrip("/").removesuffix(".git")
    config = root / "_config.yml"
    text = config.read_text(encoding="utf-8")
    address = url and f"{pip_address(url)}@{yaml.safe_load(text)['repository']['branch']}"
    # Not yaml.dump, which would drop the comments.
    text = re.sub(r"^  url: .*$", f'  url: "{url}"', text, count=1, flags=re.MULTILINE)
    config.write_text(text, encoding="utf-8", newline="\n")
    for pattern in ("notebooks/[0-9][0-9]_*.ipynb", "notebooks/labs/[A-Z]_*.ipynb"):
        for path in root.glob(pattern):
            path.write_bytes(with_address(path.read_bytes(), address))


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit("Give one address, such as https://github.com/OWNER/NAME.")
    try:
        set_address(Path(), arguments[0])
    except ValueError as error:
        sys.exit(str(error))
    print("Changed _config.yml and the notebooks. Commit and push them, then build the book.")


if __name__ == "__main__":
    main(sys.argv[1:])
