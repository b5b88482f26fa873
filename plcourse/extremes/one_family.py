"""Forecasts that take one family as true, with the bootstrap of Clauset and Woodard (2013)."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from plcourse.engine import Fit, Resamples, refit
from plcourse.models import (
    Cutoff,
    GeneralizedPareto,
    Lognormal,
    Model,
    PowerLaw,
    StretchedExponential,
)
from plcourse.numerics.arrays import Array, read_only
from plcourse.numerics.batch import Batch
from plcourse.numerics.resampling import replicate

# From the models of some tails, their shares of the data and all their data, to a row for each.
Question = Callable[[Model, Array, Batch], Array]

_FAMILIES = GeneralizedPareto, PowerLaw, Lognormal, StretchedExponential, Cutoff


def fit_families(start: Fit, first: type[Model]) -> list[Fit]:
    """Fit this family to the range of a fit, and then the usual others that can be fitted."""
    fits = [refit(start, first)]
    for family in _FAMILIES:
        if family is not first:
            with suppress(ValueError, ArithmeticError), np.errstate(all="ignore"):
                fits.append(refit(start, family))
    return fits


def answers(fit: Fit, question: Question) -> Array:
    """Return what one fit says."""
    with np.errstate(all="ignore"):
        return question(fit.model, np.array([fit.share]), fit.sample.batch)[0]


def resampled_answers(
    start: Fit, family: type[Model], question: Question, width: int, options: dict[str, Any]
) -> Array:
    """Return a row for each resample that could be fitted. Each repeats any search for `start`."""
    source = Resamples(start, with_body=True)
    simulate = partial(_resampled, source, family, question, width)
    table = replicate(simulate, values_each=source.values_each, **options)
    table = table[np.isfinite(table).all(axis=1)]
    if len(table) < 2:
        raise ValueError(
            f"Only {len(table)} of {options['n_resamples']} resamples could be fitted, because the "
            "tail has so few distinct values. Raise n_resamples, or get more data."
        )
    return read_only(table)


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
    batch, xmin = batch.rows(found.rows), np.broadcast_to(found.models.xmin, found.rows.shape)
    with np.errstate(all="ignore"):  # a resample that overflows is left out
        tails = batch.where(batch.values >= batch.spread(xmin))
        procedure = source.procedure
        models = procedure.scheme.fit(family, tails, xmin, np.inf, procedure.discrete)
        return question(models, _shares_from(batch, batch.spread(xmin)), batch)


def _shares_from(data: Batch, size: Array | float) -> Array:
    """Return each row's CCDF at a size."""
    masses = data.sum(data.masses * (data.values >= size)) + data.unseen_masses
    return masses / data.total_weights


def chances(size: float, n_events: float, models: Model, shares: Array, data: Batch) -> Array:
    """The question of `exceedance`."""
    one = np.where(size > models.xmin, shares * models.ccdf(size), _shares_from(data, size))
    return at_least_once(one, n_events)[:, None]


def independent_events(n_events: float, extremal_index: float) -> float:
    """Return how many independent events are as likely to hold a large one as so many in a row."""
    return n_events - (1 - extremal_index) * max(n_events - 1, 0)


def at_least_once(one: Array | float, n_events: float) -> Array:
    """Return the chance that something happens among so many events, given its chance in one."""
    with np.errstate(divide="ignore"):
        return -np.expm1(n_events * np.log1p(-one))


def levels(periods: Array, models: Model, shares: Array, data: Batch) -> Array:
    """The question of `return_level`."""
    within_tail = 1 / (periods[:, None] * shares)
    # In the body the answer is a quantile of the data: the smallest value with few enough above.
    above = data.mass_at_or_above - data.masses
    most_above = data.total_weights[:, None] / periods
    rows = zip(np.split(-above, data.edges[1:-1]), most_above, strict=True)
    n_passed = np.transpose([row.searchsorted(-most) for row, most in rows])
    n_passed = np.minimum(n_passed, data.lengths - 1)
    in_body = data.values[data.edges[:-1] + n_passed]
    return np.where(within_tail < 1, models.isf(np.minimum(within_tail, 1)), in_body).T
