"""The exact search for the xmin of smallest distance, skipping almost every candidate.

The KS distance is the largest gap over the tail, so the gap at any one point is a lower bound on
it. The record is the smallest distance found so far. A candidate whose bound exceeds the record
cannot win, and is dropped. The search repeats three steps until no candidate is left:

1. Compute the full distance of the most promising candidate. It may set a new record.
2. Take the points at which that candidate's gaps were largest, and compute every other
   candidate's gap there. Where the gap is larger than the bound, it becomes the new bound.
3. Drop the candidates whose bound exceeds the record.

The choice of points affects the time but never the answer. See chapter 4.

Kuiper's distance is the sum of two largest gaps, and each has a bound of its own. So an array of
bounds has one row for each term of the distance, and one column for each candidate.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from plcourse.engine.candidates import Candidates
from plcourse.engine.distances import total
from plcourse.numerics.arrays import CACHE_BLOCK, Array
from plcourse.numerics.batch import Batch, edges_of, first_minima

_PATIENCE = 6  # rounds before the search also tries points that move with the candidate
_OPTIMISM = 0.25  # a bound falls short of the distance by about this over √n_tail
_MOST_TRIALS = 64  # points tried for each group of neighbours
_PERFECT = 1e-10  # smaller distances are rounding, and count as tied


class Winners(NamedTuple):
    """For each row the best position and its distance (inf if it has no candidate)."""

    chosen: Array
    distance: Array
    n_evaluated: Array


def pruned_search(candidates: Candidates) -> Winners:
    """Find each row's candidate of smallest distance; ties go to the smallest xmin."""
    n_rows, ends = len(candidates.batch), candidates.batch.edges[1:]
    best = Winners(np.zeros(n_rows, np.intp), np.full(n_rows, np.inf), np.zeros(n_rows, np.intp))
    alive, bounds = _shortlist(candidates, best)
    rows = np.repeat(np.arange(n_rows), np.diff(np.searchsorted(alive, candidates.batch.edges)))

    def for_each_alive(per_tried: Array) -> Array:
        per_row = np.zeros(n_rows, per_tried.dtype)
        per_row[tried_rows] = per_tried
        return per_row[rows]

    n_rounds = 0
    while alive.size:
        picks = _most_promising(candidates, alive, total(bounds))
        tried, tried_rows = alive[picks], rows[picks]
        worst_points = _evaluate(candidates, tried, tried_rows, best)
        bounds[:, picks] = np.inf  # so that it is not tried twice
        n_rounds += 1

        for points in worst_points:
            _raise_bounds(candidates, alive, bounds, np.maximum(for_each_alive(points), alive))
            if n_rounds > _PATIENCE:
                # In data that look alike at every scale, the largest gap is not at the same point
                # for all candidates. It is at the same fraction of the way along each one's tail.
                fraction = for_each_alive((points - tried + 0.5) / (ends[tried_rows] - tried))
                moved = alive + (fraction * (ends[rows] - alive)).astype(np.intp)
                _raise_bounds(candidates, alive, bounds, moved)
        keep = np.flatnonzero(_may_win(alive, total(bounds), rows, best))
        alive, rows, bounds = alive[keep], rows[keep], bounds.take(keep, axis=1)
    return best


def _most_promising(candidates: Candidates, positions: Array, bound: Array) -> Array:
    """Pick one entry in each row: a low bound, and a long tail, whose distance can be small."""
    edges = np.unique(positions.searchsorted(candidates.batch.edges))
    return first_minima(bound + _OPTIMISM / np.sqrt(candidates.n_tail[positions]), edges)


def _evaluate(candidates: Candidates, tried: Array, rows: Array, best: Winners) -> list[Array]:
    """Evaluate one candidate a row in full, update `best`, and return where the gaps peaked."""
    distance, *worst_points = candidates.evaluate(tried)
    score, record = np.maximum(distance, _PERFECT), np.maximum(best.distance[rows], _PERFECT)
    better = (score < record) | ((score == record) & (tried < best.chosen[rows]))
    best.chosen[rows[better]], best.distance[rows[better]] = tried[better], distance[better]
    best.n_evaluated[rows] += 1
    return worst_points


def _raise_bounds(candidates: Candidates, alive: Array, bounds: Array, points: Array) -> None:
    """Compute each candidate's gap at its point. Where it is larger, it becomes the bound."""
    for start in range(0, alive.size, CACHE_BLOCK):
        some = slice(start, start + CACHE_BLOCK)
        np.maximum(
            bounds[:, some], candidates.bounds(alive[some], points[some]), out=bounds[:, some]
        )


def _may_win(positions: Array, bound: Array, rows: Array, best: Winners) -> Array:
    is_low = bound <= np.maximum(best.distance, _PERFECT)[rows]
    if np.any(perfect := best.distance <= _PERFECT):  # only a smaller xmin can beat a perfect fit
        is_low &= ~perfect[rows] | (positions < best.chosen[rows])
    return is_low


# The first pass, which alone touches every candidate.


class _Groups(NamedTuple):
    """Runs of `size` neighbouring candidates. The first of each run is its leader."""

    size: int
    leaders: Array
    rows: Array


def _shortlist(candidates: Candidates, best: Winners) -> tuple[Array, Array]:
    """Set a first record, and return the candidates that may beat it, with their bounds.

    Neighbouring candidates have nearly the same tail and the same fit, so their gaps are large at
    the same points. It is enough to look for such a point once for each group of neighbours.
    """
    groups = _group_neighbours(candidates.batch)
    points, leader_bounds = _find_large_gaps(candidates, groups)
    usable = np.flatnonzero(candidates.allowed[groups.leaders])
    if usable.size:
        leaders, rows = groups.leaders[usable], groups.rows[usable]
        picks = _most_promising(candidates, leaders, total(leader_bounds)[usable])
        _evaluate(candidates, leaders[picks], rows[picks], best)
    return _within_record(candidates, groups, points, np.maximum(best.distance, _PERFECT))


def _group_neighbours(batch: Batch) -> _Groups:
    """Cut each row into groups of about √n, so that there are about √n of them."""
    size = int(np.sqrt(batch.lengths.mean())) + 8
    n_groups = -(-batch.lengths // size)  # rounded up
    rows = np.repeat(np.arange(len(batch)), n_groups)
    number_in_row = np.arange(rows.size) - edges_of(n_groups)[rows]
    return _Groups(size, batch.edges[rows] + size * number_in_row, rows)


def _find_large_gaps(candidates: Candidates, groups: _Groups) -> tuple[Array, Array]:
    """Try a few points along each leader's tail. Return the best for each term, and its gap."""
    n_trials = int(np.clip(groups.size // 3, 4, _MOST_TRIALS))
    fractions = (np.arange(n_trials) + 0.5) / n_trials
    if candidates.batch.has_ties:  # most of a tail may then sit on its first few values
        fractions = np.append(fractions, [0, fractions[0] / 3])
    points, largest_gaps = [], []
    groups_at_once = 2 * CACHE_BLOCK // fractions.size + 1
    for first in range(0, groups.leaders.size, groups_at_once):
        some = slice(first, first + groups_at_once)
        leaders = groups.leaders[some, None]
        tail_lengths = candidates.batch.edges[groups.rows[some] + 1, None] - leaders
        trials = leaders + (fractions * tail_lengths).astype(np.intp)
        gaps = candidates.bounds(leaders, trials)  # the axes are term, group and trial
        points.append(trials[np.arange(leaders.size), gaps.argmax(axis=2)])
        largest_gaps.append(gaps.max(axis=2))
    return np.hstack(points), np.hstack(largest_gaps)


def _within_record(
    candidates: Candidates, groups: _Groups, points: Array, records: Array
) -> tuple[Array, Array]:
    """Bound every candidate at its group's points, and keep those within their row's record."""
    edges = np.append(groups.leaders, candidates.batch.edges[-1])
    alive, kept_bounds = [], []
    groups_at_once = CACHE_BLOCK // groups.size + 1
    for first in range(0, groups.leaders.size, groups_at_once):
        some = slice(first, first + groups_at_once)
        cuts = edges[first : some.stop + 1]
        members, sizes = slice(cuts[0], cuts[-1]), np.diff(cuts)
        # A point that lies before a candidate's tail is moved up to the start of that tail.
        own_points = np.maximum(points[:, some].repeat(sizes, axis=1), np.arange(cuts[0], cuts[-1]))
        bounds = reduce(np.maximum, (candidates.bounds(members, at) for at in own_points))
        record = np.repeat(records[groups.rows[some]], sizes)
        keep = np.flatnonzero((total(bounds) <= record) & candidates.allowed[members])
        alive.append(keep + cuts[0])
        kept_bounds.append(bounds.take(keep, axis=1))
    return np.concatenate(alive), np.hstack(kept_bounds)
