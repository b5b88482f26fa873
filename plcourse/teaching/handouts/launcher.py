"""Open the course in JupyterLab. The first run installs what it needs, inside this folder.

Run this file from the handout's folder: `py start.py` on Windows, `python3 start.py` elsewhere.
"""

# A handout holds this file as start.py. It must get as far as its first message on an old Python.

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
VENV = FOLDER / ".plcourse-venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed-wheel"


def newest_wheel() -> Path:
    wheels = list(FOLDER.glob("plcourse-*-any.whl"))
    if not wheels:
        sys.exit("There is no .whl file beside start.py. Unzip the whole handout, and try again.")
    return max(wheels, key=lambda wheel: [int(part) for part in re.findall(r"\d+", wheel.name)])


def install(wheel: Path) -> None:
    """Install the wheel in a new environment, unless that is already done."""
    fingerprint = hashlib.sha256(wheel.read_bytes()).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == fingerprint:
        return
    print("Installing the course. This needs the internet, and takes a few minutes.", flush=True)
    # -P, or a file of yours such as random.py would replace Python's own.
    if subprocess.call([sys.executable, "-P", "-m", "venv", "--clear", VENV]):
        sys.exit("Could not make an environment. On Debian or Ubuntu, install python3-venv.")
    pip = [str(PYTHON), "-P", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, f"plcourse[course] @ {wheel.as_uri()}"]):
        sys.exit("The installation did not finish (see above). Run the same command to try again.")
    STAMP.write_text(fingerprint)


def open_course() -> int:
    # Searched first, so that a kernel installed elsewhere cannot take the place of the course's.
    environment = os.environ | {"JUPYTER_PATH": str(VENV / "share" / "jupyter")}
    command = [str(PYTHON), "-P", "-m", "plcourse", "start", str(FOLDER), "--no-copy"]
    if os.name == "posix":  # so that Ctrl-C reaches JupyterLab alone, which asks before it stops
        os.execve(PYTHON, command, environment)
    return subprocess.call(command, env=environment)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this message is for the older versions)
        sys.exit("The course needs Python 3.11 or newer: https://www.python.org/downloads/")
    try:
        install(newest_wheel())
        sys.exit(open_course())
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command to start again.")


if __name__ == "__main__":
    main()
