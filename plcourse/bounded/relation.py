"""The relation between the exponents of size and duration, and the growth of mean size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.bounded.search import search_range
from plcourse.engine import (
    PowerLawFit,
    apply_procedure,
    degenerate_notes,
    make_procedure,
)
from plcourse.inputs.arguments import numbers_within
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.bounds import snapped
from plcourse.numerics.resampling import central_interval, replicate
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number
from plcourse.samples import AnySample, Sample
from plcourse.samples.draws import resample_counts

_MEANINGS = {
    "alpha_size": "exponent of the sizes",
    "alpha_duration": "exponent of the durations",
    "predicted": "(alpha_duration − 1)/(alpha_size − 1)",
    "gamma": "mean size grows as duration^gamma",
    "difference": "gamma − predicted",
}
_NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False, repr=False)
class ScalingRelation(Estimated):
    """The result of `scaling_relation` (chapter 10).

    An interval is the middle share of the replicates. The main estimate is "gamma".

    Attributes
    ----------
    sizes, durations : PowerLawFit
        The two fits, with their ranges.
    estimates : dict
        "alpha_size", "alpha_duration", "predicted", "gamma" and "difference".
    replicates : dict
        The bootstrap values of each.
    notes : tuple of str
        Reasons to be careful.
    """

    sizes: PowerLawFit
    durations: PowerLawFit
    estimates: dict[str, float]
    replicates: dict[str, Array]
    notes: tuple[str, ...]

    def _point_estimates(self) -> dict[str, Any]:
        return {"gamma": self.estimates["gamma"]} | self.estimates

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        return central_interval(self.replicates[name], level)

    def _table(self) -> Table:
        rows = [
            (name, f"{value:.3f}", "{:.3f} to {:.3f}".format(*self.interval(name)), _MEANINGS[name])
            for name, value in self.estimates.items()
        ]
        low, high = self.interval("difference")
        spans = [
            f"{number(f.xmin)} to {number(f.model.xmax)}" for f in (self.sizes, self.durations)
        ]
        reading = (
            f"The relation is {'not ' * (low <= 0 <= high)}ruled out on these ranges: sizes from "
            f"{spans[0]}, and durations from {spans[1]}."
        )
        header = ("", "estimate", "95% interval", "")
        return Table("Scaling relation of sizes and durations", rows, reading, self.notes, header)


def scaling_relation(
    sizes: ArrayLike,
    durations: ArrayLike,
    *,
    size_range: tuple[float, float] | None = None,
    duration_range: tuple[float, float] | None = None,
    n_resamples: int = 500,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> ScalingRelation:
    r"""Compare the growth of mean size with duration to what the two exponents predict.

    If the mean size at duration T is proportional to :math:`T^\gamma`, and sizes scatter round it
    in the same proportions at every T, then :math:`\gamma = (\alpha_T - 1)/(\alpha_S - 1)`.
    :math:`\gamma` is estimated on the range of durations, as the value for which
    :math:`S/T^\gamma` is uncorrelated with ln T. The intervals come from resampling whole
    events, with both ranges held fixed. See chapter 10.

    Parameters
    ----------
    sizes, durations : array_like
        One of each for every event, in the same order.
    size_range, duration_range : (float, float), optional
        Where each law holds. By default `search_range` finds it.
    n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    ScalingRelation

    Examples
    --------
    >>> from plcourse import bounded
    >>> events = bounded.simulate_avalanches(20_000, system_size=10**8, rng=1)
    >>> ranges = {"size_range": (10, 10**4), "duration_range": (30, 300)}
    >>> print(f"{bounded.scaling_relation(*events, **ranges, rng=1).estimates['gamma']:.0f}")
    2
    """
    generator = np.random.default_rng(rng)
    columns = [_column("sizes", sizes), _column("durations", durations)]
    if columns[0].size != columns[1].size:
        raise ValueError(
            f"There are {columns[0].size:,} sizes but {columns[1].size:,} durations; give one of "
            "each for every event."
        )
    fits = (
        _fit("size_range", columns[0], size_range, generator),
        _fit("duration_range", columns[1], duration_range, generator),
    )
    pairs, counts = np.unique(np.column_stack(columns), axis=0, return_counts=True)
    events = _Events(pairs[:, 0], pairs[:, 1], counts, fits[0].model, fits[1].model)
    rows = replicate(
        events,
        n_resamples,
        values_each=counts.size,
        rng=generator,
        n_jobs=n_jobs,
        progress=progress,
    )
    usable = read_only(rows[np.isfinite(rows).all(axis=1)])
    estimates = dict(zip(_MEANINGS, events.estimate(counts[None])[0].tolist(), strict=True))
    notes = [
        "The intervals take both ranges as known. Exponents that approach their limits slowly can "
        "break the relation on a short range, even in a critical system (chapter 10).",
        *degenerate_notes(len(rows) - len(usable), len(usable)),
    ]
    if min(fits[0].alpha, fits[1].alpha) <= 1:
        notes.append("The relation needs both exponents above 1, so it does not apply here.")
    replicates = dict(zip(_MEANINGS, usable.T, strict=True))
    return ScalingRelation(*fits, estimates, replicates, tuple(notes))


def _column(name: str, values: ArrayLike) -> Array:
    if isinstance(values, AnySample):
        raise TypeError(f"{name} is a Sample, which is sorted and has lost the pairs. Pass arrays.")
    return numbers_within(name, values, np.finfo(float).tiny, np.inf, "drop such events").ravel()


def _fit(
    option: str, values: Array, ends: tuple[float, float] | None, rng: np.random.Generator
) -> PowerLawFit:
    sample = Sample(values)
    if ends is None:
        search = search_range(sample, check_largest=False, rng=rng, progress=False)
        if search.best is None:
            raise ValueError(f"No range was found. {search.reason} Pass {option}=(low, high).")
        return search.best
    if np.shape(ends) != (2,) or None in ends:
        raise ValueError(f"{option}={ends!r} is no range; give (low, high).")
    low, high = snapped(tuple(ends), sample.values)
    procedure = make_procedure(PowerLaw, sample.discrete, xmin=low, xmax=high)
    return apply_procedure(procedure, sample, PowerLawFit)


@dataclass(frozen=True)
class _Events:
    """The distinct pairs of size and duration, with their counts. A call resamples them."""

    sizes: Array
    durations: Array
    counts: Array
    size_law: PowerLaw
    duration_law: PowerLaw

    def __call__(self, size: int, rng: np.random.Generator) -> Array:
        return self.estimate(resample_counts(self.counts, np.full(size, self.counts.sum()), rng))

    def estimate(self, counts: Array) -> Array:
        """Return the five estimates for each row of counts."""
        with np.errstate(all="ignore"):  # a replicate with an empty range gives NaN
            alpha_size = _exponents(self.sizes, counts, self.size_law)
            alpha_duration = _exponents(self.durations, counts, self.duration_law)
            predicted = (alpha_duration - 1) / (alpha_size - 1)
            inside = _inside(self.durations, self.duration_law)
            gamma = _growth(self.sizes[inside], self.durations[inside], counts[:, inside])
        return np.column_stack([alpha_size, alpha_duration, predicted, gamma, gamma - predicted])


def _inside(values: Array, law: PowerLaw) -> Array:
    return (values >= law.xmin) & (values <= law.xmax)


def _exponents(values: Array, counts: Array, law: PowerLaw) -> Array:
    inside = _inside(values, law)
    mean = counts[:, inside] @ law.offset(values[inside], law.xmin) / counts[:, inside].sum(axis=1)
    usable, alpha = (mean > 0) & (mean < law.width), np.full(mean.shape, np.nan)
    if usable.any():
        xmin = np.full(usable.sum(), law.xmin)
        alpha[usable] = law.from_mean(mean[usable], xmin, law.xmax, law.discrete).alpha
    return alpha


def _growth(sizes: Array, durations: Array, counts: Array) -> Array:
    """Solve Σ (S/T^γ)·(ln T − its mean) = 0 by Newton's method, from the least-squares slope."""
    shares = counts / counts.sum(axis=1, keepdims=True)
    t = np.log(durations) - (shares @ np.log(durations))[:, None]
    gamma = (shares * t) @ np.log(sizes) / np.sum(shares * t**2, axis=1)
    for _ in range(_NEWTON_STEPS):
        terms = shares * sizes * np.exp(-gamma[:, None] * t)
        step = np.sum(terms * t, axis=1) / np.sum(terms * t**2, axis=1)
        gamma = gamma + step
        if not np.any(abs(step) > 1e-9):
            break
    return gamma
