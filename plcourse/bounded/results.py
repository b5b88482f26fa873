"""What the search for a range returns."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from plcourse.engine import PowerLawFit
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number, pvalue_text
from plcourse.samples import Sample

RULES = {"widest": "the widest range", "most_points": "the range with the most points"}
_MOST_ABOVE_A_TAIL = 0.1  # of the observations
_TELLING_LOSS = 0.3  # decades: one step of the default grid

IGNORES_SEARCH = (
    "The range was chosen because it passed, and its p ignores how many were tried. Data from "
    "other laws often yield a passing decade (chapter 10)."
)


class Candidate(NamedTuple):
    """One range of the grid (chapter 10). What was not computed is NaN.

    `status` is "passed", "failed", "stopped early" (p rests on `n_resamples` replicates),
    "screened out" (p is the tabulated one), "too few points" or "not tried".
    """

    xmin: float
    xmax: float
    decades: float
    n_tail: int
    status: str
    alpha: float = math.nan
    ks_distance: float = math.nan
    pvalue: float = math.nan
    n_resamples: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class RangeFit(PowerLawFit):
    """The `PowerLawFit` on the winning range (chapter 10). Resampling it holds that range fixed."""

    sample: Sample

    def _xmin_origin(self) -> str:
        return "chosen by the range search"

    def _further_notes(self) -> list[str]:
        notes, sample = [IGNORES_SEARCH], self.sample
        above = sample.counts[sample.values > self.model.xmax].sum() / sample.n
        if above > _MOST_ABOVE_A_TAIL:
            notes.append(
                f"This range is no tail: {above:.0%} of the observations lie above it. It says "
                "nothing about the largest values. For those, use fit_power_law."
            )
        if self.alpha < 1:
            notes.append(
                f"With alpha = {self.alpha:.2g} each decade holds more points than the one below. "
                "That is the shape of a body, and no tail can go on like that."
            )
        return notes


@dataclass(frozen=True, eq=False, repr=False)
class RangeSearch(Estimated):
    """The result of `search_range` (chapter 10). Its interval is that of `best`, or else NaN.

    Attributes
    ----------
    best : RangeFit or None
        The fit on the range that won.
    candidates : tuple of Candidate
        The whole grid, best first. ``pandas.DataFrame(result.candidates)`` makes it a table.
    sample : Sample
        The data.
    significance, min_decades, min_points, test, rule
        The settings of the search.
    """

    best: RangeFit | None
    candidates: tuple[Candidate, ...]
    sample: Sample
    significance: float
    min_decades: float
    min_points: int
    test: str
    rule: str = field(default="widest", kw_only=True)
    # Runs the same search on a sample, given results that still hold and perhaps a new seed.
    repeat: Callable[[Sample, Iterable[Candidate], int | None], "RangeSearch"] | None = field(
        default=None, kw_only=True
    )
    _checked: "RangeSearch | None" = field(default=None, kw_only=True)  # without the largest

    _exported = "decades pvalue reason"

    @property
    def min_tail(self) -> int:
        """The same as `min_points`."""
        return self.min_points

    @property
    def method(self) -> str:
        """The same as `test`."""
        return self.test

    @property
    def decades(self) -> float:
        """The winner's width, log10(xmax/xmin); 0 if nothing passed."""
        return next((c.decades for c in self.candidates if c.status == "passed"), 0.0)

    @cached_property
    def without_largest(self) -> "RangeSearch":
        """The same search without the one largest observation.

        If no range passed, or with ``check_largest=False``, it is run when first asked for.
        """
        if self._checked is not None:
            return self._checked
        if self.repeat is None or self.sample.n < 2:
            return self
        return self.repeat(self.sample.without_largest(), self.candidates, None)

    @property
    def pvalue(self) -> float | None:
        """The winner's p, which ignores the search; None if nothing passed."""
        return next((c.pvalue for c in self.candidates if c.status == "passed"), None)

    @property
    def reason(self) -> str | None:
        """Why `best` is None, if it is."""
        if self.best is not None:
            return None
        if not self.candidates:
            low, high = self.sample.values[[0, -1]]
            return (
                f"The data run from {low:g} to {high:g}, and the grid has no range wider than "
                f"min_decades={self.min_decades:g} within that."
            )
        if self.sample.discrete and all(c.xmax - c.xmin < 2 for c in self.candidates):
            return "Every range has only two integers, on which a power law fits any data exactly."
        tested = [c.pvalue for c in self.candidates if not math.isnan(c.pvalue)]
        if not tested:
            return f"No range holds min_tail={self.min_points} points and two distinct values."
        return (
            f"None of the {len(tested):,} ranges tested has p above {self.significance:g}; the "
            f"largest p is {pvalue_text(max(tested))}."
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful, those of the winning fit included."""
        lenient = (
            "The tabulated p is lenient: it assumes continuous data and a known exponent, and "
            "passes ranges that the simulated p rules out (chapter 10)."
        )
        own = [lenient] if self.test == "tabulated" else []
        if self._checked and self.decades - self._checked.decades > _TELLING_LOSS:
            own.append(
                f"The width rests on one observation. Without the largest value, "
                f"{number(self.sample.values[-1])}, it falls from {self.decades:.2f} to "
                f"{self._checked.decades:.2f} decades."
            )
        return (*(self.best.notes if self.best else ()), *own)

    def _point_estimates(self) -> dict[str, Any]:
        return {"alpha": self.best.alpha if self.best else math.nan}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        return self.best.interval(name, level) if self.best else (math.nan, math.nan)

    def _fields(self) -> dict[str, Any]:
        ends = {name: getattr(self.best, name, None) for name in ("xmin", "xmax", "n_tail")}
        return ends | super()._fields()

    def _table(self) -> Table:
        statuses = Counter(candidate.status for candidate in self.candidates)
        rows = [(f"ranges {status}", f"{count:,}") for status, count in sorted(statuses.items())]
        kind = "integer" if self.sample.discrete else "continuous"
        title = f"Search of {len(self.candidates):,} ranges for a power law on {kind} data"
        if self.best is None or self.pvalue is None:
            return Table(
                title, rows or [("ranges", "0")], f"No range passes. {self.reason}", self.notes
            )
        found = [
            ("range", _range_text(self)),
            *([("without the largest", _range_text(self._checked))] if self._checked else []),
            *self.best.wording.parameter_rows,
            ("n_tail", f"{self.best.n_tail:,} of {self.sample.n:,}"),
            ("p", f"{pvalue_text(self.pvalue)} ({self.test})"),
        ]
        reading = f"This is {RULES[self.rule]} on which a power law is not ruled out."
        return Table(title, found + rows, reading, self.notes)


def _range_text(search: RangeSearch) -> str:
    if (best := search.best) is None:
        return "no range passes"
    return f"{number(best.xmin)} to {number(best.model.xmax)} ({search.decades:.2f} decades)"
