"""A p for the whole search: how often would a rival law have given so good a range?"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from plcourse.bounded.results import RangeSearch
from plcourse.engine import Fit, Procedure, SemiParametric, apply_procedure
from plcourse.inputs.arguments import result_of
from plcourse.models import Model
from plcourse.models.families import find_family
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.resampling import monte_carlo_pvalue, replicate
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.reporting.summary import Summarised, Table, number, pvalue_text
from plcourse.samples import Sample


@dataclass(frozen=True, eq=False, repr=False)
class SearchControl(Summarised):
    """The result of `control_search` (chapter 10).

    Attributes
    ----------
    search : RangeSearch
        The search of the data.
    rival : Fit
        The law that the controls were drawn from.
    null_distribution : ndarray
        Each control's width in decades, or its number of points under the rule "most_points". It
        is 0 where no range passed.
    null_without_largest : ndarray
        The same, after each control lost its largest value.
    """

    search: RangeSearch
    rival: Fit
    null_distribution: Array
    null_without_largest: Array

    _exported = "pvalue pvalue_without_largest"

    @property
    def pvalue(self) -> float:
        """(1 + controls that did at least as well as the data)/(1 + controls)."""
        return monte_carlo_pvalue(self.null_distribution, _merit(self.search))

    @property
    def pvalue_without_largest(self) -> float:
        """The same p when the data and every control lose their largest value."""
        return monte_carlo_pvalue(self.null_without_largest, _merit(self.search.without_largest))

    @property
    def notes(self) -> tuple[str, ...]:
        """Says if the result rests on one observation."""
        if self.pvalue <= SIGNIFICANCE < self.pvalue_without_largest:
            return (
                "The small p rests on one observation: it does not survive without the largest.",
            )
        return ()

    def _table(self) -> Table:
        def row(label: str, search: RangeSearch, null: Array, p: float) -> tuple[str, ...]:
            return label, number(_merit(search), 3), number(np.median(null), 3), pvalue_text(p)

        search, label = self.search, self.rival.model.label
        rows = [
            row("all the data", search, self.null_distribution, self.pvalue),
            row(
                "without the largest",
                search.without_largest,
                self.null_without_largest,
                self.pvalue_without_largest,
            ),
        ]
        unit = "decades" if search.rule == "widest" else "points"
        reading = (
            f"p ≤ 0.1: this {label} seldom gives so good a range. Other rivals still might."
            if self.pvalue <= SIGNIFICANCE
            else f"p > 0.1: this {label} often does as well, so the range says little."
        )
        title = f"The same search on {self.null_distribution.size:,} samples of a fitted {label}"
        return Table(title, rows, reading, self.notes, ("", unit, "median control", "p"))


def control_search(
    search: RangeSearch,
    rival: str | type[Model] = "lognormal",
    *,
    n_resamples: int = 99,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> SearchControl:
    """Repeat a search on samples of a rival law, which gives a p for the whole search (chapter 10).

    The rival is fitted to all the data, from the smallest value up. Each control is a sample from
    it, with the data's size and smallest value, and is searched with the same settings.

    Parameters
    ----------
    search : RangeSearch
        The result of `search_range`.
    rival : str or subclass of Model
        As in `fit_model`.
    n_resamples : int
        The number of controls. Each costs about as much as the search did.
    rng, n_jobs, progress
        As in `goodness_of_fit`.

    Returns
    -------
    SearchControl

    Examples
    --------
    >>> import plcourse as pl
    >>> search = pl.bounded.search_range(pl.datasets.load("words"), n_resamples=49, rng=1)
    >>> pl.bounded.control_search(search, "exponential", n_resamples=9, rng=1).pvalue
    0.1
    """
    sample = result_of("bounded.search_range", search, RangeSearch).sample
    family = find_family("rival", rival, sample.discrete)
    fit = apply_procedure(Procedure(family, sample.discrete, xmin=float(sample.values[0])), sample)
    simulate = partial(_search_controls, search, SemiParametric(fit, 1 - 1 / sample.n))
    merits = replicate(
        simulate, n_resamples, values_each=np.inf, rng=rng, n_jobs=n_jobs, progress=progress
    )
    _ = search.without_largest  # if no range passed, that search has not been run yet
    return SearchControl(search, fit, *read_only(merits.T))


def _search_controls(
    search: RangeSearch, source: SemiParametric, size: int, rng: np.random.Generator
) -> Array:
    assert search.repeat is not None
    merits = []
    for _ in range(size):
        drawn = source.draw(1, rng)
        # The grid starts at the smallest value, so a control must have the same one as the data.
        values, counts = (
            np.append(search.sample.values[0], drawn.values),
            np.append(1, drawn.counts),
        )
        control = Sample(values, counts, discrete=search.sample.discrete)
        found = search.repeat(control, (), int(rng.integers(2**63)))
        merits.append([_merit(found), _merit(found.without_largest)])
    return np.array(merits)


def _merit(search: RangeSearch) -> float:
    if search.rule == "widest":
        return search.decades
    return 0 if search.best is None else search.best.n_tail
