"""Read a named data set from disk into a `Sample`."""

from importlib import metadata
from pathlib import Path

import numpy as np

from plcourse.datasets.catalogue import POWERLAW_VERSION, SHIPPED, describe, paper_file
from plcourse.samples import Sample

TABLES = Path(__file__).with_name("tables")

_REMEDY = (
    f"Run `pip install powerlaw=={POWERLAW_VERSION}` (it is also part of plcourse's `course` "
    "extra), or choose a set that ships with plcourse: "
    f"{', '.join(entry.name for entry in SHIPPED)}."
)


def load(name: str) -> Sample:
    """Load one of the course's data sets (chapter 1). Nothing is downloaded.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    Sample
        It carries the set's own `discrete` setting, and its `name` is the quantity measured,
        with the unit. Zeros are left out of `n` and counted in `n_nonpositive`.

    Raises
    ------
    ValueError
        If no data set has that name.
    ModuleNotFoundError
        If the set is one of the paper's nine and `powerlaw` is not installed.
    FileNotFoundError
        If the installed version of `powerlaw` lacks the file.

    See Also
    --------
    describe : The set's source, credit and licence.

    Examples
    --------
    >>> import plcourse as pl
    >>> rain = pl.datasets.load("seattle_rain")
    >>> rain.n, rain.n_nonpositive
    (623, 838)
    """
    about = describe(name)
    path = TABLES / f"{name}.csv" if about in SHIPPED else _find_in_powerlaw(name)
    if path.suffix == ".txt":
        return Sample(np.loadtxt(path), discrete=about.discrete, name=about.quantity)
    delimiter = "," if path.suffix == ".csv" else None
    values, counts = np.loadtxt(path, delimiter=delimiter, skiprows=1, unpack=True)
    return Sample(values, counts.astype(np.int64), discrete=about.discrete, name=about.quantity)


def _find_in_powerlaw(name: str) -> Path:
    # The installer's metadata locates the file; importing powerlaw would load matplotlib.
    try:
        distribution = metadata.distribution("powerlaw")
    except metadata.PackageNotFoundError:
        raise ModuleNotFoundError(
            f"The data set {name!r} is read from the powerlaw package, which is not installed. "
            + _REMEDY,
            name="powerlaw",
        ) from None
    path = Path(str(distribution.locate_file(paper_file(name))))
    if not path.is_file():
        raise FileNotFoundError(
            f"The data set {name!r} is read from {paper_file(name)}, which the installed "
            f"powerlaw {distribution.version} lacks. " + _REMEDY
        )
    return path
