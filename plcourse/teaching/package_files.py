"""Find the scripts that the slides and the exams take from other packages."""

from importlib.metadata import distribution
from pathlib import Path


def installed_file(package: str, ending: str) -> Path:
    """Return the file of an installed package whose path has this ending."""
    for file in distribution(package).files or []:
        if file.as_posix().endswith(ending):
            return Path(file.locate())
    raise ValueError(f"The package {package} lacks its file {ending}. Install it again.")
