"""The goodness-of-fit test: could the fitted model have produced the data?"""

import math
from dataclasses import dataclass
from typing import Any

from plcourse.engine import Fit, SemiParametric, checked_fit, degenerate_notes
from plcourse.inputs.arguments import flag, probability, whole_number
from plcourse.inputs.messages import Message, Option, refusal
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.resampling import (
    count_hits,
    monte_carlo_pvalue,
    replicate,
    sequential_pvalue,
)
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.reporting.summary import Summarised, Table, pvalue_text


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Summarised):
    """The result of `goodness_of_fit` (chapter 5).

    Attributes
    ----------
    fit : Fit
        The fit that was tested.
    null_distribution : ndarray
        The distance of each replicate from its own fit, of the kind that the fit used.
    n_degenerate : int
        Replicates too poor to be fitted, which are left out of p.
    stopped_early : bool
        Whether the run ended as soon as p was sure to exceed `significance`. `n_degenerate` is
        then not counted.
    significance : float
        The largest p that rules the model out.
    in_cells : bool
        Whether the replicates were drawn as counts in cells, as ``shortcut=True`` allows.
    """

    fit: Fit
    null_distribution: Array
    n_degenerate: int
    stopped_early: bool = False
    significance: float = SIGNIFICANCE
    in_cells: bool = False

    _exported = "pvalue mc_error ruled_out significance n_degenerate stopped_early in_cells"

    @property
    def pvalue(self) -> float:
        """(1 + replicates at least as far from their fit as the data)/(1 + replicates).

        After an early stop it is the plain share of such replicates (Besag and Clifford 1991).
        """
        if self.stopped_early:
            return (
                count_hits(self.null_distribution, self.fit.distance) / self.null_distribution.size
            )
        return monte_carlo_pvalue(self.null_distribution, self.fit.distance)

    @property
    def mc_error(self) -> float:
        """The standard error of p that comes from using finitely many replicates."""
        size = self.null_distribution.size
        p = min(self.pvalue, size / (size + 1))  # p = 1 is no more certain than the smallest p
        return math.sqrt(p * (1 - p) / size)

    @property
    def ruled_out(self) -> bool:
        """Whether p is at most `significance`."""
        return self.pvalue <= self.significance

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful, those of the fit included."""
        notes = [*self.fit.notes, *degenerate_notes(self.n_degenerate, self.null_distribution.size)]
        if 1 / (1 + self.null_distribution.size) > self.significance:
            notes.append(
                Message(
                    f"With so few replicates p cannot reach {self.significance:g}. Raise ",
                    Option("n_resamples", None),
                    ".",
                )
            )
        elif abs(self.pvalue - self.significance) < 2 * self.mc_error:
            notes.append(
                Message(
                    f"p is within Monte Carlo error of {self.significance:g}. Raise ",
                    Option("n_resamples", None),
                    " to settle it.",
                )
            )
        return tuple(notes)

    def _table(self) -> Table:
        label, level = self.fit.model.label, f"{self.significance:g}"
        xmin = "searched again in each replicate" if self.fit.xmin_searched else "held fixed"
        used = f"{self.null_distribution.size:,}{' in cells' * self.in_cells}"
        rows = [
            ("p", f"{pvalue_text(self.pvalue)} ± {self.mc_error:.2g} (Monte Carlo error)"),
            self.fit.wording.distance_row,
            ("replicates", f"{used}, and {self.n_degenerate:,} degenerate"),
            ("xmin", xmin),
        ]
        reading = (
            f"p ≤ {level}: the {label} is ruled out. Its own samples seldom fit this badly."
            if self.ruled_out
            else f"p > {level}: the {label} is not ruled out. That does not make it true; other "
            "models may fit as well."
        )
        return Table(
            f"Goodness of fit of the {label} to {self.fit.wording.data}", rows, reading, self.notes
        )


def goodness_of_fit(
    fit: Fit,
    *,
    significance: float = SIGNIFICANCE,
    n_resamples: int = 2500,
    stop_early: bool = False,
    shortcut: bool = False,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> GoodnessOfFit:
    r"""Test a fit by the semi-parametric bootstrap; p ≤ 0.1 rules the model out (chapter 5).

    Each replicate has the data's size. Its points come from the fitted model with probability
    n_tail/n, and otherwise from the observed body. It is fitted exactly as the data were, the
    search for xmin included, and :math:`p = (1 + \#\{D_b \ge D\}) / (1 + B)`. D is the
    distance that the fit was given as ``distance=``, by default the KS distance.

    Parameters
    ----------
    fit : Fit
        Any fit from this package.
    significance : float
        The largest p that rules the model out.
    n_resamples : int
        The number of replicates B. The standard error of p is at most :math:`1/(2\sqrt{B})`.
    stop_early : bool
        Stop once so many replicates are as far from their fit as the data that p cannot end at or
        below `significance`. The decision is the same as after all B, and a large p is only less
        precise.
    shortcut : bool
        If a replicate has over 10,000 distinct values, draw it as counts in narrow cells. Its cost
        then hardly depends on n. This applies to a power law with the KS distance, on values
        without weights or censoring. Other fits do the full work.
    rng : int or numpy.random.Generator, optional
        The seed. It gives the same result for any `n_jobs`.
    n_jobs : int or None
        The number of joblib workers; -1 uses all, and None what ``parallel_config`` says.
        For a Dask cluster, pass -1 inside ``with joblib.parallel_config(backend="dask")``.
    progress : bool
        Whether to show a progress bar once the run has taken two seconds.

    Returns
    -------
    GoodnessOfFit

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.fit_power_law(pl.datasets.load("blackouts"))
    >>> pl.goodness_of_fit(fit, rng=1).ruled_out
    False
    """
    source = SemiParametric(checked_fit(fit), shortcut=flag("shortcut", shortcut))
    options = {"rng": rng, "n_jobs": n_jobs, "progress": progress}
    level, stops = probability("significance", significance), flag("stop_early", stop_early)
    return goodness_from(source, fit, n_resamples, options, level=level, stop_early=stops)


def goodness_from(
    source: SemiParametric,
    fit: Fit,
    n_resamples: int,
    options: dict[str, Any],
    *,
    level: float = SIGNIFICANCE,
    stop_early: bool,
) -> GoodnessOfFit:
    """Do what `goodness_of_fit` does, with replicates that have been set up."""
    options = options | {"values_each": source.values_each}
    if stop_early:
        hits = max(math.ceil(level * (whole_number("n_resamples", n_resamples) + 1) - 1e-9), 2)
        _, distances = sequential_pvalue(
            source.distances, fit.distance, n_resamples, hits=hits, **options
        )
        if count_hits(distances, fit.distance) == hits:
            return GoodnessOfFit(fit, read_only(distances), 0, True, level, source.in_cells)
    else:
        distances = replicate(source.distances, n_resamples, **options)
    if not distances.size:
        raise refusal(
            f"None of the {n_resamples} replicates could be fitted, because the tail has "
            "so few distinct values. Raise ",
            Option("n_resamples", None),
            ", or lower xmin.",
        )
    n_degenerate = int(n_resamples) - distances.size
    return GoodnessOfFit(fit, read_only(distances), n_degenerate, False, level, source.in_cells)
