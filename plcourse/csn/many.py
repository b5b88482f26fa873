"""Fitting many samples in one call."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from plcourse.arguments import flag, one_of
from plcourse.arrays import Array, read_only
from plcourse.batch import Batch
from plcourse.bounds import snapped
from plcourse.engine import Procedure, XminRule, estimate_rows, make_procedure
from plcourse.models import PowerLaw
from plcourse.sample import COUNTING_LIMIT, Data, Sample, as_column
from plcourse.summary import Summarised, Table, number

_VALUES_AT_ONCE = 2**16  # enough to hide NumPy's overhead, few enough to stay in the cache
_COLUMNS = ("alpha", "stderr", "xmin", "ks_distance", "n_tail")


@dataclass(frozen=True, eq=False, repr=False)
class PowerLawFits(Summarised):
    """The result of `fit_power_laws`: arrays with one entry for each sample (chapter 4).

    Attributes
    ----------
    alpha, stderr, xmin, ks_distance : ndarray
        As in `PowerLawFit`; NaN where a sample could not be fitted.
    n_tail : ndarray
        0 where a sample could not be fitted.
    discrete : ndarray
        Whether each sample was treated as integers.
    """

    alpha: Array
    stderr: Array
    xmin: Array
    ks_distance: Array
    n_tail: Array
    discrete: Array

    @property
    def fitted(self) -> Array:
        """Whether each sample could be fitted."""
        return self.n_tail > 0

    @property
    def notes(self) -> tuple[str, ...]:
        """Says which samples could not be fitted."""
        if (failed := np.flatnonzero(~self.fitted)).size:
            return (
                f"{failed.size:,} sample(s) could not be fitted, the first at position "
                f"{failed[0]}. To see why, pass that one to fit_power_law.",
            )
        return ()

    def __len__(self) -> int:
        return self.alpha.size

    def _table(self) -> Table:
        rows = [
            (name, *map(number, np.quantile(getattr(self, name)[self.fitted], [0.5, 0.05, 0.95])))
            for name in (_COLUMNS if self.fitted.any() else ())
        ]
        title = f"Power laws fitted to {self.fitted.sum():,} of {len(self):,} samples"
        return Table(title, rows, "", self.notes, ("", "median", "5%", "95%"))


def fit_power_laws(
    samples: Iterable[Data],
    *,
    xmin: XminRule = None,
    xmax: float | None = None,
    discrete: bool | None = None,
    ks: str = "paper",
    distance: str = "ks",
    min_tail: int = 10,
    nan_policy: str = "mark",
) -> PowerLawFits:
    """Fit a power law to each of many samples (chapter 4).

    The answers are those of a loop over `fit_power_law`, which is far slower on small samples. A
    sample that cannot be fitted is marked, and does not stop the others.

    Parameters
    ----------
    samples : 2-d array, or iterable of samples
        One sample a row, or samples of any lengths.
    xmin, xmax, discrete, ks, distance, min_tail
        As in `fit_power_law`. By default each sample is treated as integers if it holds only those.
    nan_policy : {"mark", "omit"}
        Whether a sample that holds NaN or infinity is marked as not fitted, or loses those entries.

    Returns
    -------
    PowerLawFits

    Examples
    --------
    >>> import plcourse as pl
    >>> fits = pl.fit_power_laws(pl.PowerLaw(2.5).rvs((1000, 100), rng=1), xmin=1)
    >>> print(fits.alpha.shape, f"{fits.alpha.mean():.1f}")
    (1000,) 2.5
    >>> pl.fit_power_laws([[1.5, 2, 9], [4, 4]], xmin=1).fitted.tolist()
    [True, False]
    """
    omit = one_of("nan_policy", nan_policy, ("mark", "omit")) == "omit"
    asked = None if discrete is None else flag("discrete", discrete)
    options: dict[str, Any] = {"ks": ks, "distance": distance, "min_tail": min_tail}
    rows = _rows(samples)
    found, are_integers = np.full((len(_COLUMNS), len(rows)), np.nan), np.zeros(len(rows), bool)
    for positions, values, counts in _tables(rows, omit):
        batch = Batch.from_table(values, counts)
        is_whole = np.all((values == np.floor(values)) | (counts == 0), axis=1)
        kinds = is_whole & np.any((values < COUNTING_LIMIT) & (counts > 0), axis=1)
        if isinstance(rows, list):
            kinds = np.array(
                [getattr(rows[p], "discrete", k) for p, k in zip(positions, kinds, strict=True)]
            )
        are_integers[positions] = kinds if asked is None else asked
        # Values in single precision need their own bounds (see `snapped`).
        with np.errstate(over="ignore"):
            is_single = np.all((values.astype(np.float32) == values) | (counts == 0), axis=1)
        for kind, single in product([False, True], repeat=2):
            alike = (are_integers[positions] == kind) & (is_single == single)
            chosen = np.flatnonzero(alike & (is_whole | (not kind)))
            if chosen.size and (some := batch.rows(chosen)).values.size:
                low, high = snapped(xmin, some.values), snapped(xmax, some.values, upper=True)
                procedure = make_procedure(PowerLaw, kind, xmin=low, xmax=high, **options)
                fitted, columns = _estimates(procedure, some)
                found[:, positions[chosen[fitted]]] = columns
    columns_by_name = dict(zip(_COLUMNS, read_only(found), strict=True))
    columns_by_name["n_tail"] = read_only(np.nan_to_num(found[-1]).astype(np.int64))
    return PowerLawFits(**columns_by_name, discrete=read_only(are_integers))


def _rows(samples: Any) -> Array | list[Sample | Array]:
    """Return a 2-d array of floats as it is, and anything else as a list of samples."""
    if hasattr(samples, "columns"):
        raise TypeError(
            "A DataFrame could hold a sample in each row or in each column. Pass "
            "frame.to_numpy() for rows, or frame.to_numpy().T for columns."
        )
    if type(samples) is np.ndarray and samples.ndim == 2 and samples.dtype.kind in "iuf":
        rows: Array | list[Sample | Array] = samples
    else:
        rows = [_one_sample(position, sample) for position, sample in enumerate(samples)]
    if not len(rows):
        raise ValueError("There are no samples. Pass a 2-d array, or a list of samples.")
    return rows


def _one_sample(position: int, sample: Any) -> Sample | Array:
    if np.isscalar(sample):
        raise TypeError(
            f"samples[{position}] is {sample!r}, but must be a whole sample. For a single sample "
            "use fit_power_law; for a dict, pass its values()."
        )
    if isinstance(sample, Sample):
        return sample
    is_empty = hasattr(sample, "__len__") and not len(sample)
    return np.empty(0) if is_empty else as_column(f"samples[{position}]", sample)


def _tables(rows: Array | list[Sample | Array], omit: bool) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the positions of some samples of like length, their sorted values and their counts."""
    if isinstance(rows, np.ndarray):
        lengths = np.full(len(rows), rows.shape[1])
    else:
        lengths = np.array(
            [row.values.size if isinstance(row, Sample) else row.size for row in rows]
        )
    waiting = np.argsort(-lengths, kind="stable")
    while waiting.size and (width := lengths[waiting[0]]):
        positions, waiting = np.split(waiting, [max(_VALUES_AT_ONCE // width, 1)])
        counts = np.ones((positions.size, width), dtype=np.int64)
        if isinstance(rows, np.ndarray):
            values = rows[positions].astype(float, copy=False)
        else:
            values = np.zeros(counts.shape)  # zeros are set aside, so they serve as padding
            for place, position in enumerate(positions.tolist()):
                row, last = rows[position], slice(width - lengths[position], None)
                if isinstance(row, Sample):  # already sorted, so its counts stay in place
                    values[place, last], counts[place, last] = row.values, row.counts
                else:
                    values[place, last] = row
        values.sort(axis=1)
        finite = np.isfinite(values)
        counts *= (values > 0) & (finite if omit else finite.all(axis=1, keepdims=True))
        yield positions, values, counts


def _estimates(procedure: Procedure, batch: Batch) -> tuple[Array, Array]:
    """Return the rows that could be fitted, and a row of results for each of `_COLUMNS`."""
    found = estimate_rows(procedure, batch)
    if found is None:
        return np.empty(0, np.intp), np.empty((len(_COLUMNS), 0))
    models, ks_distance = found.models, found.distance
    assert isinstance(models, PowerLaw)
    if procedure.distance != procedure.ks:
        seen = procedure.seen(batch).rows(found.rows)
        tails = seen.where(seen.values >= seen.spread(models.xmin))
        ks_distance = procedure.ks.between(tails, models)
    stderr = models.standard_error(found.n_tail)
    return found.rows, np.array([models.alpha, stderr, models.xmin, ks_distance, found.n_tail])
