"""Observations that are known only by the bins that they fell in."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from plcourse.arguments import in_full, positive_number
from plcourse.arrays import Array, read_only
from plcourse.messages import Option, refusal
from plcourse.rounding import is_heaped
from plcourse.sample import MAGNITUDE_ADVICE, Sample, as_column, as_counts, left_out

_LONGEST_FULL_GRID = 1000  # beyond so many steps, each run of empty bins becomes one bin
_OFF_THE_GRID = 0.05  # of a step
_TELLING_VALUES = 15  # so many do not all fall on a coarser grid by chance
_AT_AN_EDGE = 0.01  # of a bin's width


@dataclass(frozen=True, init=False, eq=False, repr=False)
class BinnedSample:
    """Counts of observations in adjoining bins (chapter 14).

    `fit_power_law`, `fit_model`, `analyze` and the plots take it in place of data. The fits that
    they return can be tested, resampled and compared as usual.

    Parameters
    ----------
    edges : array_like
        One more than there are counts, in ascending order. The first may be 0 and the last
        infinite. If the last is finite, nothing was observed beyond it, although something could
        have been. For a hard limit, give the fit an ``xmax``.
    counts : array_like
        The number of observations in each bin. A bin may be empty.
    name, notes
        As in `Sample`.

    Attributes
    ----------
    edges, counts : ndarray
    n : int
        The total count.
    origin : str or None
        As in `Sample`.

    Examples
    --------
    >>> import plcourse as pl
    >>> bins = pl.BinnedSample([1, 2, 4, 8, float("inf")], [750, 188, 47, 15])
    >>> print(f"{pl.fit_power_law(bins, xmin=1).alpha:.2f}")
    3.00
    """

    edges: Array
    counts: Array
    n: int
    n_nonpositive: int
    n_missing: int
    name: str | None
    notes: tuple[str, ...]
    origin: str | None = None

    discrete = False

    def __init__(
        self,
        edges: ArrayLike,
        counts: ArrayLike,
        *,
        name: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        ends, size = as_column("edges", edges).copy(), as_column("counts", counts).size
        if ends.size != size + 1:
            raise ValueError(f"There are {ends.size} edges for {size} counts; give {size + 1}.")
        if not (rises := np.append(ends[0] >= 0, ends[1:] > ends[:-1])).all():
            first = int(np.argmin(rises))
            raise ValueError(
                f"edges[{first}] is {in_full(ends[first])}, but the edges must rise from 0 or "
                "above. Sort the bins, and leave out those below 0."
            )
        weights = read_only(as_counts(counts, size))
        vars(self).update(edges=read_only(ends), counts=weights, n=int(weights.sum()))
        vars(self).update(n_nonpositive=0, n_missing=0, notes=tuple(notes))
        vars(self).update(name=None if name is None else str(name))

    @classmethod
    def from_rounded(
        cls, values: Sample | ArrayLike, step: float, *, counts: ArrayLike | None = None
    ) -> Self:
        """Bin measurements that were rounded, so that each stands for value ± step/2.

        `counts` says how often each value occurs. Negative values are set aside.

        Examples
        --------
        >>> from plcourse import BinnedSample
        >>> bins = BinnedSample.from_rounded([10, 10, 30], step=10)
        >>> bins.edges.tolist(), bins.counts.tolist()
        ([5.0, 15.0, 25.0, 35.0], [2, 0, 1])
        """
        points, weights, about = _observations("values", values, counts)
        if not (kept := points >= 0).any():
            raise ValueError("All the values are negative. For losses, pass their absolute values.")
        about["n_nonpositive"] = int(weights[~kept].sum())
        edges, tally, remarks = _on_grid(points[kept], weights[kept], step)
        about["notes"] += remarks
        return cls(np.maximum(edges, 0), tally).described(**about)

    @classmethod
    def from_magnitudes(
        cls, magnitudes: Sample | ArrayLike, step: float, *, counts: ArrayLike | None = None
    ) -> Self:
        """Bin the sizes 10**magnitude, where each magnitude stands for magnitude ± step/2.

        The b-value of the magnitudes is then alpha − 1. If only some have more decimals than the
        step, they are rounded to it. Magnitudes that are not rounded need no bins: fit 10**m.

        Examples
        --------
        >>> from plcourse import BinnedSample
        >>> BinnedSample.from_magnitudes([1, 1, 3], step=2).edges.tolist()
        [1.0, 100.0, 10000.0]
        """
        points, weights, about = _observations("magnitudes", magnitudes, counts)
        if abs(points).max() > 300:
            raise ValueError(
                f"A magnitude of {points[abs(points).argmax()]:g} is beyond any size. If these are "
                "the sizes, pass their logarithms to base 10."
            )
        edges, tally, remarks = _on_grid(points, weights, step)
        about["notes"] = (*(n for n in about["notes"] if MAGNITUDE_ADVICE not in n), *remarks)
        about["origin"] = about["origin"] and as_magnitudes(about["origin"], points)
        about["name"] = about["name"] and f"10^{about['name']}"
        return cls(10.0**edges, tally).described(**about)

    def described(self, **about: Any) -> Self:
        """Return a copy with another name, notes, or numbers of observations set aside.

        :meta private:
        """
        vars(bins := copy(self)).update(about)
        return bins

    def __len__(self) -> int:
        return self.n

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "This method needs the values themselves, and a BinnedSample has only their bins. Bins "
            "work with fit_power_law, fit_model, analyze and the plots, and their fits with "
            "goodness_of_fit, bootstrap and compare."
        )

    def __repr__(self) -> str:
        aside = f"; set aside: {self.set_aside}" if self.set_aside else ""
        aside += f"; read from {self.origin}" if self.origin else ""
        return (
            f"<BinnedSample of {self.n:,} observations in {self.counts.size:,} bins, "
            f"from {self.edges[0]:.7g} to {self.edges[-1]:.7g}{aside}>"
        )

    @property
    def set_aside(self) -> str:
        """What was left out, in words; empty if nothing was."""
        return left_out(self.n_nonpositive, self.n_missing)

    def ccdf(self) -> Array:
        """Return the share of observations at or above the lower edge of each bin."""
        return np.cumsum(self.counts[::-1])[::-1] / self.n

    def without_largest(self) -> Self:
        """Return the bins less one observation from the highest, to see what rests on it."""
        counts = self.counts - (np.arange(self.counts.size) == np.flatnonzero(self.counts)[-1])
        return type(self)(self.edges, counts, name=self.name)

    def edge_for(self, bound: float, side: str) -> float:
        """Return the edge at a bound, or else the "foot" or "top" of the bin that holds it.

        :meta private:
        """
        above = int(np.searchsorted(self.edges, bound))
        if above in (0, self.edges.size):
            return float(self.edges[0]) if side == "foot" and not above else bound
        foot, top = map(float, self.edges[above - 1 : above + 1])
        tolerance = _AT_AN_EDGE * min(top - foot, bound)
        if min(bound - foot, top - bound) <= tolerance:
            return foot if bound - foot < top - bound else top
        return foot if side == "foot" else top


AnySample = Sample | BinnedSample


def any_sample(data: Any, discrete: bool | None = None) -> AnySample:
    """Return bins as they are, and anything else as a `Sample`."""
    if not isinstance(data, BinnedSample):
        return Sample(data, discrete=discrete)
    if discrete:
        raise refusal(
            Option("discrete", "True"), " does not apply to bins, which get a continuous law."
        )
    return data


def as_magnitudes(origin: str, magnitudes: Array) -> str:
    """Add to a sample's origin that the file holds the logarithms of its sizes."""
    return f"{origin}, as magnitudes from {magnitudes.min():g} to {magnitudes.max():g}"


def _observations(
    role: str, data: Any, counts: ArrayLike | None
) -> tuple[Array, Array, dict[str, Any]]:
    """Return the values, their counts, and what else a sample knows about itself."""
    about = {"name": None, "notes": (), "origin": None, "n_missing": 0}
    if isinstance(data, Sample) and counts is None:
        return *data.with_nonpositive(), {key: getattr(data, key) for key in about}
    points = as_column(role, data)
    if not (finite := np.isfinite(points)).all():
        first = int(np.argmin(finite))
        raise ValueError(f"{role}[{first}] is {points[first]}. Remove the missing values first.")
    weights = np.ones(points.size, np.int64) if counts is None else as_counts(counts, points.size)
    label = getattr(data, "name", None)
    return points, weights, about | {"name": label if isinstance(label, str) else None}


class OffTheGrid(ValueError):
    """The values were not rounded to the step."""


def _on_grid(points: Array, weights: Array, step: float) -> tuple[Array, Array, tuple[str, ...]]:
    """Return the edges and counts of bins of one step, centred on the points' grid, and notes."""
    step, origin, notes = positive_number("step", step), points.min(), []
    if np.ptp(points) > 1e14 * step:
        raise ValueError(f"step={step:g} is too fine for values up to {points.max():g}; raise it.")
    steps = (points - origin) / step
    missed = abs(steps - steps.round()) > _OFF_THE_GRID
    if missed.any() and is_heaped(points, weights, step):
        rounded = np.floor(points / step + 0.500001)  # a half goes up, whatever its last bit
        n_finer = weights[abs(points / step - rounded) > _OFF_THE_GRID].sum()
        notes.append(f"The precision is mixed: {n_finer:,} value(s) were rounded to {step:g}.")
        origin, steps = rounded.min() * step, rounded - rounded.min()
    elif missed.any():
        raise OffTheGrid(
            f"{points[missed.argmax()]:.10g} and {origin:.10g} are not a whole number of steps of "
            f"{step:g} apart. Give the step that the data were rounded to. If they were not "
            "rounded, they need no bins: fit the values, or for magnitudes 10**value."
        )
    elif is_heaped(points, weights, 10 * step):
        notes.append(
            f"The precision is mixed: many values are rounded to {10 * step:g}, and not to "
            f"{step:g}. Those heaps can make every law fail. Give the step {10 * step:g} instead."
        )
    occupied, cell = np.unique(steps.round(), return_inverse=True)
    if (
        occupied.size >= _TELLING_VALUES
        and (factor := np.gcd.reduce(occupied.astype(np.int64))) > 1
    ):
        raise ValueError(
            f"step={step:g} is finer than the data, all of which lie {factor * step:g} apart or a "
            "multiple of that. Give that step."
        )
    full = np.arange(min(occupied[-1], _LONGEST_FULL_GRID))
    marks = np.unique(np.concatenate([full, occupied, occupied + 1]))
    counts = np.bincount(marks.searchsorted(occupied)[cell], weights, marks.size - 1)
    return origin + (marks - 0.5) * step, counts, tuple(notes)
