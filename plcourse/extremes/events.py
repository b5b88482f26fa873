"""The chance of an event of a given size, and the size that has a given chance."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from plcourse.arguments import in_full, positive_number, whole_number
from plcourse.arrays import Array, Seed, read_only
from plcourse.batch import Batch
from plcourse.bounds import snapped
from plcourse.engine import Fit, Resamples, degenerate_notes, is_piled_at_top, refit
from plcourse.extremes.index import FEWEST_POINTS, search_tail
from plcourse.models import GeneralizedPareto, Lognormal, Model, PowerLaw, StretchedExponential
from plcourse.models.families import find_family
from plcourse.resampling import central_interval, replicate
from plcourse.sample import Data, Sample
from plcourse.summary import Summarised, Table, number

# From the models of some tails, their shares of the data and all their data, to a row for each.
Question = Callable[[Model, Array, Batch], Array]

_FAMILIES: tuple[type[Model], ...] = (GeneralizedPareto, PowerLaw, Lognormal, StretchedExponential)
_FAR_SIZE, _FAR_PERIOD = 3, 10  # times the largest value, and times the number of observations


@dataclass(frozen=True, eq=False, repr=False)
class _Answer(Summarised):
    fit: Fit
    n_events: float
    replicates: Array
    by_family: dict[str, float]
    n_degenerate: int = field(default=0, kw_only=True)

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the percentile interval of the bootstrap, which takes the family as true."""
        return central_interval(self.replicates, level)

    def _data_notes(self) -> list[str]:
        sample, notes = self.fit.sample, list(self.fit.notes)
        notes += degenerate_notes(self.n_degenerate, self.replicates.size)
        if sample.set_aside:
            notes.append(
                f"Only the {sample.n:,} positive values count as events (set aside: "
                f"{sample.set_aside}). Count n_events in the same way."
            )
        if is_piled_at_top(self.fit.tail):
            notes.append(
                f"{self.fit.tail.counts[-1]:,} values sit exactly at the largest, as when an "
                "instrument saturates. If so, the data say nothing of larger sizes, and this "
                "answer is meaningless."
            )
        return notes

    def _report(self, title: str, notes: tuple[str, ...]) -> Table:
        fit, interval = self.fit, " to ".join(number(end, 3) for end in self.interval())
        rows = [
            (name.replace("_", " "), number(value, 3), interval if name == fit.model.name else "")
            for name, value in self.by_family.items()
        ]
        reading = (
            f"Each family was fitted to the {fit.n_tail:,} of {fit.sample.n:,} observations from "
            f"{number(fit.xmin)}. The interval takes the {fit.model.label} as true; the other rows "
            "show how much that matters. Events are assumed independent, and like those observed."
        )
        return Table(title, rows, reading, notes, ("family", "estimate", "95% interval"))


@dataclass(frozen=True, eq=False, repr=False)
class Exceedance(_Answer):
    """The result of `exceedance` (chapter 15).

    Attributes
    ----------
    size, n_events : float
        The question.
    fit : Fit
        The model of the tail.
    replicates : ndarray
        The probability in each resample.
    by_family : dict
        The probability under each of several families, fitted to the same tail.
    n_degenerate : int
        Resamples that could not be fitted, which are left out.
    """

    size: float

    @property
    def probability(self) -> float:
        """The chance that at least one of `n_events` events is at least as large as `size`."""
        return self.by_family[self.fit.model.name]

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful."""
        factor = self.size / self.fit.largest
        notes = [_far_note(f"The size is {factor:.3g} times the largest")] * (factor > _FAR_SIZE)
        if self.probability == 0:
            notes.append(
                "The fitted tail ends below this size. That is no proof that it cannot occur."
            )
        return (*self._data_notes(), *notes)

    def _table(self) -> Table:
        title = (
            f"Chance of {number(self.size)} or more, at least once in {self.n_events:,.0f} events"
        )
        return self._report(title, self.notes)


@dataclass(frozen=True, eq=False, repr=False)
class ReturnLevel(_Answer):
    """The result of `return_level` (chapter 15).

    Attributes
    ----------
    n_events, fit, replicates, by_family, n_degenerate
        As in `Exceedance`, for the size.
    curve : ndarray
        For `plots.return_levels`: rows of numbers of events, their sizes, and the two ends of
        the 95% intervals.
    """

    curve: Array

    @property
    def size(self) -> float:
        """The size that is exceeded once in `n_events` events, on average."""
        return self.by_family[self.fit.model.name]

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful."""
        factor = self.n_events / self.fit.sample.n
        far = _far_note(f"The question concerns {factor:.3g} times as many events as were")
        return (*self._data_notes(), *[far] * (factor > _FAR_PERIOD))

    def _table(self) -> Table:
        return self._report(f"Size exceeded once in {self.n_events:,.0f} events", self.notes)


def _far_note(opening: str) -> str:
    return (
        f"{opening} observed. So far beyond the data, the answer rests on the family, which the "
        "data cannot check there (chapter 15)."
    )


def exceedance(
    data: Data,
    size: float,
    n_events: float | None = None,
    *,
    model: str | type[Model] = "generalized_pareto",
    discrete: bool | None = None,
    n_resamples: int = 500,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> Exceedance:
    r"""Estimate the chance of at least one event of a given size or more (chapter 15).

    The threshold is the power law's xmin, and the model is fitted above it. One event reaches the
    size with the chance q: the tail's share of the data, times the model's CCDF. The answer is
    :math:`1 - (1 - q)^N` for N events. The interval is by the bootstrap of Clauset and Woodard
    (2013): each resample gets its own threshold and fit.

    Parameters
    ----------
    data : Sample or array_like
        At least 50 observations. Zeros and negative values do not count as events.
    size : float
        The size in question. Below the threshold, q is the data's own share.
    n_events : float, optional
        N. By default, as many as were observed. Give 1 for the chance q of a single event.
    model, discrete
        As in `fit_model`.
    n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    Exceedance

    Examples
    --------
    >>> import plcourse as pl
    >>> others = pl.datasets.load("terrorism").without_largest()
    >>> print(f"{pl.extremes.exceedance(others, 2749, n_resamples=50, rng=1).probability:.1f}")
    0.2
    """
    sample, size = _enough(data, discrete), positive_number("size", size)
    events = sample.n if n_events is None else positive_number("n_events", n_events)
    options = {"n_resamples": n_resamples, "rng": rng, "n_jobs": n_jobs, "progress": progress}
    question = partial(_chances, snapped(size, sample.values), events)
    fit, answers, table = _ask(sample, model, question, options)
    failed = int(n_resamples) - len(table)
    return Exceedance(fit, events, table[:, 0], _firsts(answers), size, n_degenerate=failed)


def return_level(
    data: Data,
    n_events: float,
    *,
    model: str | type[Model] = "generalized_pareto",
    discrete: bool | None = None,
    n_resamples: int = 500,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> ReturnLevel:
    """Estimate the size that is exceeded once in so many events, on average (chapter 15).

    It is the size for which the q of `exceedance` is 1/`n_events`.

    Parameters
    ----------
    n_events : float
        For a "hundred-year" event, the number of events in a hundred years.
    data, model, discrete, n_resamples, rng, n_jobs, progress
        As in `exceedance`.

    Returns
    -------
    ReturnLevel

    Examples
    --------
    >>> import plcourse as pl
    >>> x = pl.PowerLaw(3).rvs(2000, rng=1)
    >>> low, high = pl.extremes.return_level(x, 10_000, n_resamples=50, rng=1).interval()
    >>> low < 100 < high
    True
    """
    sample, events = _enough(data, discrete), positive_number("n_events", n_events)
    if events < 1:
        raise ValueError(f"n_events={in_full(events)} is below 1. For a chance of 1%, give 100.")
    periods = np.append(events, np.geomspace(2, max(events, sample.n), 24))
    options = {"n_resamples": n_resamples, "rng": rng, "n_jobs": n_jobs, "progress": progress}
    fit, answers, table = _ask(sample, model, partial(_levels, periods), options)
    curve = np.vstack(
        [periods, answers[fit.model.name], np.quantile(table, [0.025, 0.975], axis=0)]
    )
    failed, curve = int(n_resamples) - len(table), read_only(curve[:, 1:])
    return ReturnLevel(fit, events, table[:, 0], _firsts(answers), curve, n_degenerate=failed)


def _enough(data: Data, discrete: bool | None) -> Sample:
    sample = Sample(data, discrete=discrete)
    if sample.n < FEWEST_POINTS:
        raise ValueError(
            f"There are {sample.n} positive observations, and a tail to extrapolate from takes at "
            f"least {FEWEST_POINTS}. Get more data."
        )
    return sample


def _firsts(answers: dict[str, Array]) -> dict[str, float]:
    return {name: float(row[0]) for name, row in answers.items()}


def _ask(
    sample: Sample, model: str | type[Model], question: Question, options: dict[str, Any]
) -> tuple[Fit, dict[str, Array], Array]:
    """Return the model's fit, each family's answers, and the model's answers in the resamples."""
    family, search = find_family("model", model, sample.discrete), search_tail(sample)
    whole_number("n_resamples", options["n_resamples"], least=2)
    fits = [refit(search, one) for one in dict.fromkeys([family, *_FAMILIES])]
    share = np.array([search.n_tail / sample.n])
    answers = {f.model.name: question(f.model, share, Batch.of(sample))[0] for f in fits}
    source = Resamples(search)
    simulate = partial(_resampled, source, family, question, answers[family.name].size)
    table = replicate(simulate, values_each=source.values_each, **options)
    table = table[np.isfinite(table).all(axis=1)]
    if len(table) < 2:
        raise ValueError(
            f"Only {len(table)} of {options['n_resamples']} resamples could be fitted, because the "
            "tail has so few distinct values. Raise n_resamples, or get more data."
        )
    return fits[0], answers, read_only(table)


def _resampled(
    source: Resamples,
    family: type[Model],
    question: Question,
    width: int,
    size: int,
    rng: np.random.Generator,
) -> Array:
    batch, found = source.fitted(size, rng)
    if found is None:
        return np.empty((0, width))
    batch, xmin = batch.rows(found.rows), found.models.xmin
    with np.errstate(all="ignore"):  # a resample that overflows is left out
        tails = batch.where(batch.values >= batch.spread(xmin))
        models = family.fit_rows(tails, xmin, np.inf, source.procedure.discrete)
        return question(models, found.n_tail / batch.sizes, batch)


def _chances(size: float, n_events: float, models: Model, shares: Array, data: Batch) -> Array:
    one = np.where(size > models.xmin, shares * models.ccdf(size), data.mean(data.values >= size))
    with np.errstate(divide="ignore"):
        return -np.expm1(n_events * np.log1p(-one))[:, None]


def _levels(periods: Array, models: Model, shares: Array, data: Batch) -> Array:
    within_tail = 1 / (periods[:, None] * shares)
    # In the body the answer is a quantile of the data: the smallest value with few enough above.
    too_many = data.at_or_above - data.counts > data.spread(data.sizes) / periods[:, None]
    in_body = data.values[data.edges[:-1] + np.add.reduceat(too_many, data.edges[:-1], 1, np.intp)]
    return np.where(within_tail < 1, models.isf(np.minimum(within_tail, 1)), in_body).T
