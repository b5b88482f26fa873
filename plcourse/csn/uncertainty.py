"""Error bars by the bootstrap."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from plcourse.engine import Fit, Replicates, Resamples, checked_fit, degenerate_notes
from plcourse.inputs.arguments import flag, whole_number
from plcourse.inputs.messages import Option, refusal
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.resampling import central_interval, replicate
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Estimated):
    """The result of `bootstrap` (chapter 5). An interval is the middle share of the replicates.

    Attributes
    ----------
    fit : Fit
        The fit to the data.
    replicates : mapping of str to ndarray
        The estimates from each replicate: the model's parameters, "xmin" and "n_tail".
    n_degenerate : int
        Replicates too poor to be fitted, which are left out.
    n_at_limit : int
        Replicates whose best model was the family's power-law limit.
    block_length : int or None
        The length of the blocks, if the replicates come from ``analyze(series, ordered=True)``.
    in_cells : bool
        Whether the replicates were drawn as counts in cells, as ``shortcut=True`` allows.
    """

    fit: Fit
    replicates: Mapping[str, Array]
    n_degenerate: int
    n_at_limit: int
    block_length: int | None = None
    in_cells: bool = False

    _exported = "n_degenerate n_at_limit in_cells"

    def estimate(self, name: str | None = None) -> float:
        """Return the estimate from the data themselves; by default, of the first parameter."""
        return self._point_estimates()[self._checked_name(name)]

    def stderr(self, name: str | None = None) -> float:
        """Return the standard deviation of this estimate over the replicates."""
        shifted = self._values(name) - self.estimate(name)  # exactly 0 for a fixed xmin
        # Unlike np.std, hypot squares nothing that could overflow or vanish in an extreme unit.
        return math.hypot(*(shifted - shifted.mean())) / math.sqrt(shifted.size - 1)

    def _point_estimates(self) -> dict[str, Any]:
        return {**self.fit.params, "xmin": self.fit.xmin, "n_tail": self.fit.n_tail}

    def _fields(self) -> dict[str, Any]:
        return super()._fields() | {f"{name}_stderr": self.stderr(name) for name in self.replicates}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        return central_interval(
            self._values(name), level, "nearest" if name in ("xmin", "n_tail") else "linear"
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful, those of the fit included."""
        notes = [*self.fit.notes, *degenerate_notes(self.n_degenerate, self._values("xmin").size)]
        low, high = self.interval("xmin", 0.9)
        if not low <= self.fit.xmin <= high:
            notes.append(
                "Nearly all replicates choose another xmin than the data did, so an interval may "
                "miss its own estimate. Several values of xmin fit about equally well: look at "
                "scan_xmin, and report that the choice matters (chapter 5)."
            )
        if self.n_at_limit:
            notes.append(
                f"In {self.n_at_limit:,} replicates the best {self.fit.model.label} was its "
                "power-law limit. Read an interval that reaches that far as open at that end, and "
                "ignore the standard errors."
            )
        return tuple(notes)

    def _values(self, name: str | None) -> Array:
        return self.replicates[self._checked_name(name)]

    def _table(self) -> Table:
        rows = [
            (
                name,
                number(self.estimate(name)),
                number(self.stderr(name), 2),
                " to ".join(map(number, self.interval(name))),
            )
            for name in self.replicates
        ]
        reading = (
            "xmin was searched again in each replicate, so these errors include its uncertainty."
            if self.fit.xmin_searched
            else "xmin was held fixed, so these errors take it as known."
        )
        title = (
            f"Bootstrap of the {self.fit.model.label} for {self.fit.wording.data}, "
            f"{self._values('xmin').size:,} replicates"
        )
        title += f" in blocks of {self.block_length:,}" if self.block_length else ""
        title += ", drawn in cells" * self.in_cells
        return Table(title, rows, reading, self.notes, ("", "estimate", "error", "95% interval"))


def bootstrap(
    fit: Fit,
    *,
    n_resamples: int = 1000,
    shortcut: bool = False,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> Bootstrap:
    """Estimate the uncertainty of every parameter, of xmin and of n_tail (chapter 5).

    Each replicate is n draws with replacement from the data, fitted exactly as the data were. The
    spread of the estimates stands in for their spread over new samples.

    Parameters
    ----------
    fit, n_resamples, shortcut, rng, n_jobs, progress
        As in `goodness_of_fit`.

    Returns
    -------
    Bootstrap

    Examples
    --------
    >>> import plcourse as pl
    >>> spread = pl.bootstrap(pl.fit_power_law(pl.datasets.load("blackouts")), rng=1)
    >>> print(f"{spread.stderr('alpha'):.1f}")
    0.3
    """
    options = {"rng": rng, "n_jobs": n_jobs, "progress": progress}
    source = Resamples(checked_fit(fit), shortcut=flag("shortcut", shortcut))
    return bootstrap_from(source, fit, n_resamples, options)


def bootstrap_from(
    source: Replicates, fit: Fit, n_resamples: int, options: dict[str, Any]
) -> Bootstrap:
    """Do what `bootstrap` does, with any kind of resample."""
    names = [*fit.params, "xmin", "n_tail"]
    table = replicate(
        partial(_estimates, source, len(names) + 1),
        whole_number("n_resamples", n_resamples, least=2),
        values_each=source.values_each,
        **options,
    )
    if len(table) < 2:
        raise refusal(
            f"Only {len(table)} of {n_resamples} replicates could be fitted, because the "
            "tail has so few distinct values. Raise ",
            Option("n_resamples", None),
            ", or lower xmin.",
        )
    *columns, at_limit = read_only(table.T.copy())
    replicates = dict(zip(names, columns, strict=True))
    n_degenerate = int(n_resamples) - len(table)
    return Bootstrap(fit, replicates, n_degenerate, int(at_limit.sum()), in_cells=source.in_cells)


def _estimates(source: Replicates, width: int, size: int, rng: np.random.Generator) -> Array:
    _, found = source.fitted(size, rng)
    if found is None:
        return np.empty((0, width))
    models = found.models
    columns = *models.params.values(), models.xmin, found.n_tail, models.at_limit
    return np.column_stack(np.broadcast_arrays(*columns))
