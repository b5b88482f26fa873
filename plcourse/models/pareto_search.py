"""The search for the best generalised Pareto distribution, for values and for bins.

The family has a rate, 1/sigma, and a bend, xi/sigma. The search runs over two numbers without a
unit instead. The stretch is 1 + bend·(largest excess over xmin), which must be positive. The pull
is the rate times the mean depth. It is 1 at the best rate for continuous data without an upper end.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.thresholds import NO_GAIN
from plcourse.special.newton import Objective, maximise
from plcourse.special.roots import golden_peak, grid_peak

# For some rows, their mean log-likelihood as a function of the rate, the bend and the mean depth.
Heights = Callable[[Array], Callable[[Array, Array, Array], Array]]

# Beyond these the likelihood can grow without limit, so a fit stops at them.
_LEAST_XI, _MOST_XI = -1, 1000
_LEAST_STRETCH, _MOST_STRETCH = 1e-12, 1e6
_TRIAL_POWERS = np.array([0.15, 0.4, 0.7])[:, None]
_SURE_XI = (-0.4, 10)  # nearer the limits, Newton's method can stall or end on a lower peak
_FLAT_BELOW = 0.1  # rate·(largest excess); near the uniform law the likelihood has a plateau


def depth(excess: Any, bend: Any) -> Array:
    """Return ln(1 + bend·excess)/bend, in which the model is exponential; inf beyond its end."""
    with np.errstate(all="ignore"):
        logs = np.log1p(np.maximum(bend * excess, -1))
        if np.isposinf(logs).any():
            logs = np.where(logs == np.inf, np.log(bend) + np.log(excess), logs)
        return np.where(bend == 0, excess, logs / bend)


class ParetoSearch:
    """The likelihoods of many tails, each in terms of its pull and its stretch."""

    def __init__(self, tails: Batch, xmin: Array, likelihood: Heights) -> None:
        self._likelihood = likelihood
        self._excesses = replace(tails, values=tails.values - tails.spread(xmin))
        excess, firsts = self._excesses.values, tails.edges[:-1]
        self.reach = tails.max(excess)
        self._finest = self.reach / np.where(excess[firsts] > 0, excess[firsts], excess[firsts + 1])

    def best(self, special_cases: Iterable[tuple[Array, Array]]) -> tuple[Array, Array]:
        """Return the best rate and bend of each row.

        The search starts no lower than the pulls and stretches of the `special_cases`, so it cannot
        end below them.
        """
        rows = np.arange(self.reach.size)
        with np.errstate(all="ignore"):  # trial steps may leave the family
            found = np.array(self._climb(rows, special_cases))
            xi, is_flat = found[1] / found[0], found[0] * self.reach < _FLAT_BELOW
            doubtful = rows[is_flat | ~((xi > _SURE_XI[0]) & (xi < _SURE_XI[1]))]
            if doubtful.size:
                scanned = np.array(self._scan(doubtful))
                better = scanned[2] > found[2, doubtful] + NO_GAIN
                found[:, doubtful[better]] = scanned[:, better]
        return found[0], found[1]

    def _at_stretch(self, rows: Array, some: Batch, stretch: Array) -> tuple[Array, Array, Array]:
        """Return the bend, the mean depth, and the least rate that keeps xi within its limits."""
        stretch = np.clip(stretch, _LEAST_STRETCH, _MOST_STRETCH * self._finest[rows])
        bend = (stretch - 1) / self.reach[rows]
        mean_depth = some.mean(depth(some.values, some.spread(bend)))
        return bend, mean_depth, np.maximum(bend / _LEAST_XI, bend / _MOST_XI)

    def _climb(
        self, rows: Array, special_cases: Iterable[tuple[Array, Array]]
    ) -> tuple[Array, Array, Array]:
        """Use Newton's method from the best of several starts. Return rate, bend and height."""

        def member(rows: Array, some: Batch, pull: Array, stretch: Array) -> tuple[Array, ...]:
            bend, mean_depth, least = self._at_stretch(rows, some, stretch)
            return np.maximum(pull / mean_depth, least), bend, mean_depth

        def objective_for(rows: Array) -> Objective:
            some, height = self._excesses.rows(rows), self._likelihood(rows)
            return lambda pull, stretch: height(*member(rows, some, pull, stretch))

        ones = np.ones(rows.size)
        starts = [(ones, stretch) for stretch in (0.1 * ones, *self._finest**_TRIAL_POWERS)]
        starts.append((0 * ones, _LEAST_STRETCH * ones))  # the uniform law, at xi = −1
        pulls, stretches = np.array([*starts, *special_cases]).swapaxes(0, 1)
        best = np.fmax(objective_for(rows)(pulls, stretches), -np.inf).argmax(axis=0), rows
        pull, stretch, top = maximise(objective_for, pulls[best], stretches[best], ones, 0.0)
        rate, bend, _ = member(rows, self._excesses, pull, stretch)
        return rate, bend, np.where(rate > 0, top, -np.inf)  # a rate of 0 has no xi or sigma

    def _scan(self, rows: Array) -> tuple[Array, Array, Array]:
        """Try the whole range of stretches, each with its best rate. This is much slower."""
        some, height = self._excesses.rows(rows), self._likelihood(rows)

        def best_at(position: Array) -> tuple[Array, Array, Array]:
            # The position is asinh(ln stretch), so that the grid is finest near the exponential.
            bend, mean_depth, least = self._at_stretch(rows, some, np.exp(np.sinh(position)))
            rate = golden_peak(lambda r: height(r, bend, mean_depth), least, least + 2 / mean_depth)
            return rate, bend, height(rate, bend, mean_depth)

        ends = np.full(rows.size, _LEAST_STRETCH), _MOST_STRETCH * self._finest[rows]
        return best_at(grid_peak(lambda at: best_at(at)[2], *np.arcsinh(np.log(ends))))
