"""Applying a procedure to every row of a batch."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plcourse.engine.candidates import Candidates
from plcourse.engine.distances import GapDistance
from plcourse.engine.procedure import Procedure
from plcourse.engine.search import pruned_search
from plcourse.models import Model
from plcourse.numerics.arrays import CACHE_BLOCK, Array, reuse_memory, thin
from plcourse.numerics.batch import Batch, first_minima
from plcourse.samples import AnySample

_VALUES_IN_TAILS = 2**18  # that are fitted at once


class Estimates(NamedTuple):
    """The fits to those rows of a batch that could be fitted."""

    rows: Array
    models: Model
    n_tail: Array
    distance: Array


def estimate_rows(
    procedure: Procedure, batch: Batch, sample: AnySample | None = None
) -> Estimates | None:
    """Fit each row. Rows too poor to fit are left out; None means that all were.

    If the batch is that of a `sample`, a slow likelihood is summed over its condensed table.
    """
    if batch.values.size > CACHE_BLOCK:
        reuse_memory()
    batch = procedure.seen(batch)
    rows = np.flatnonzero(batch.can_be_fitted)
    if not rows.size:
        return None
    batch = batch.rows(rows)
    found: Estimates | None
    if procedure.xmin is not None:
        found = _fit_at(procedure, batch, procedure.xmin, sample)
    elif procedure.tries_every_candidate:
        found = _search_all(procedure, batch)
    else:
        found = _search_some(procedure, batch)
    if found is None or not np.any(kept := procedure.admits(found.models)):
        return None
    if not np.all(kept):
        models = found.models.select(kept)
        found = Estimates(found.rows[kept], models, found.n_tail[kept], found.distance[kept])
    return found._replace(rows=rows[found.rows])


def _fit_at(
    procedure: Procedure, tails: Batch, xmin: float | Array, sample: AnySample | None = None
) -> Estimates:
    is_slow = procedure.family.is_smooth and not procedure.depends_on_one_mean
    summed = sample.condensed(tails) if sample is not None and is_slow else tails
    models = procedure.models_for(summed, np.full(len(tails), xmin))
    distance = procedure.distance.between(tails, models)
    return Estimates(np.arange(len(tails)), models, tails.sizes, distance)


def _fit_from(procedure: Procedure, batch: Batch, starts: Array) -> Estimates:
    """Fit the tail that runs from each of these positions to the end of its row."""
    tails = batch.pieces(starts, batch.edges[batch.row_of(starts) + 1])
    return _fit_at(procedure, tails, batch.values[starts])


def _distances_from(procedure: Procedure, batch: Batch, starts: Array) -> Array:
    """Return the distances of `_fit_from`, a few tails at a time to save memory."""
    group = np.cumsum(batch.edges[batch.row_of(starts) + 1] - starts) // _VALUES_IN_TAILS
    groups = np.split(starts, np.flatnonzero(np.diff(group)) + 1)
    return np.concatenate([_fit_from(procedure, batch, some).distance for some in groups])


def _search_all(procedure: Procedure, batch: Batch) -> Estimates | None:
    candidates = Candidates(batch, procedure)
    rows = np.flatnonzero(batch.max(candidates.allowed))
    if not rows.size:
        return None
    if procedure.use_bic:
        chosen = first_minima(-candidates.bic(), batch.edges)[rows]
        if not isinstance(procedure.distance, GapDistance):
            return _fit_from(procedure, batch, chosen)._replace(rows=rows)
        distance = candidates.evaluate(chosen)[0]
    else:
        winners = pruned_search(candidates)
        chosen, distance = winners.chosen[rows], winners.distance[rows]
    models = candidates.models.select(chosen, keep_norm=False)
    return Estimates(rows, models, candidates.n_tail[chosen], distance)


def _search_some(procedure: Procedure, batch: Batch) -> Estimates | None:
    """Fit a thinned set of candidates, each to its whole tail."""
    allowed = np.flatnonzero(procedure.eligible(batch))
    if not allowed.size:
        return None
    by_row = np.split(allowed, np.searchsorted(allowed, batch.edges[1:-1]))
    most = procedure.max_candidates or allowed.size
    starts = np.concatenate([row[thin(batch.values[row], most)] for row in by_row])
    edges = np.searchsorted(starts, batch.edges)
    best = first_minima(_distances_from(procedure, batch, starts), np.unique(edges))
    return _fit_from(procedure, batch, starts[best])._replace(rows=np.flatnonzero(np.diff(edges)))


class Profile(NamedTuple):
    """The fit at each of some candidates for xmin, and how much work the search was."""

    models: Model
    n_tail: Array
    distance: Array
    ks_distance: Array
    bic: Array | None
    n_candidates: int
    n_evaluated: int


def profile(procedure: Procedure, batch: Batch, most: int | None) -> Profile | None:
    """Fit about `most` candidates in a batch of one row; None if it has no candidate.

    The winners of the exact searches are always among them.
    """
    batch = procedure.seen(batch)
    if not procedure.depends_on_one_mean:
        return _profile_one_by_one(procedure, batch, most)
    if not batch.can_be_fitted[0] or not (candidates := Candidates(batch, procedure)).allowed.any():
        return None
    allowed = np.flatnonzero(candidates.allowed)
    shown = allowed[thin(batch.values[allowed], most or allowed.size)]
    bic = candidates.bic() if procedure.discrete and batch.weight_sums is None else None
    if bic is not None:
        shown = np.union1d(shown, bic.argmax())
    n_evaluated = shown.size
    if isinstance(procedure.distance, GapDistance):
        winners = pruned_search(candidates)
        shown, n_evaluated = np.union1d(shown, winners.chosen), int(winners.n_evaluated[0])
        distance = np.concatenate([candidates.evaluate(one)[0] for one in shown[:, None]])
    else:
        distance = _distances_from(procedure, batch, shown)
    ks_distance = distance
    if procedure.distance != procedure.ks:
        ks_distance = _distances_from(replace(procedure, distance_name="ks"), batch, shown)
    return Profile(
        candidates.models.select(shown),
        candidates.n_tail[shown],
        distance,
        ks_distance,
        None if bic is None else bic[shown],
        allowed.size,
        n_evaluated,
    )


def _profile_one_by_one(procedure: Procedure, batch: Batch, most: int | None) -> Profile | None:
    if not batch.can_be_fitted[0] or (best := _search_some(procedure, batch)) is None:
        return None
    allowed = np.flatnonzero(procedure.eligible(batch))
    shown = allowed[thin(batch.values[allowed], most or allowed.size)]
    shown = np.union1d(shown, batch.values.searchsorted(best.models.xmin))
    _, models, n_tail, distance = _fit_from(procedure, batch, shown)
    ks_distance = _distances_from(replace(procedure, distance_name="ks"), batch, shown)
    return Profile(models, n_tail, distance, ks_distance, None, allowed.size, shown.size)
