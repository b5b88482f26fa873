"""Every candidate for xmin, fitted at once from suffix sums."""

from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from plcourse.engine.distances import GapDistance
from plcourse.engine.procedure import Procedure
from plcourse.models.one_mean import OneMeanModel
from plcourse.numerics.arrays import CACHE_BLOCK, Array, blockwise
from plcourse.numerics.batch import Batch, first_minima, ranges

Index: TypeAlias = Array | slice | int

_LONG_TAIL = 1000  # from here, slicing each tail is quicker than indexing all of them together
_VERY_LONG_TAIL = 2**15  # from here, it pays to rule out whole runs of points first


class Candidates:
    """The fit that starts at each position of a batch; `allowed` marks those that count."""

    def __init__(self, batch: Batch, procedure: Procedure) -> None:
        family = procedure.family
        assert issubclass(family, OneMeanModel)
        self.batch, self.n_tail, self._weight = batch, batch.at_or_above, batch.mass_at_or_above
        self._distance = procedure.distance
        lasts = batch.edges[1:] - 1
        # Measured down from the largest value, the offsets are most precise where tails are short.
        largest = batch.spread(batch.values[lasts])
        self.depth = blockwise(family.offset, largest, batch.values, size=CACHE_BLOCK)

        # Each step between neighbours counts once for every observation beyond it. All these
        # terms are positive, so their sum does not cancel as Σ ln x − n ln xmin would.
        steps = np.empty_like(self.depth)
        np.subtract(self.depth[:-1], self.depth[1:], out=steps[:-1])
        steps[:-1] *= batch.weight_at_or_above[1:]
        steps[lasts] = 0
        procedure.add_hidden_offsets(batch, steps)
        self._seen = exact = self._weight
        if batch.censored is not None:  # those add to the sum, but are not counted in the mean
            exact = batch.suffix_sums(batch.exact_weights)
            self._seen = self._weight - batch.spread(batch.unseen_masses)
            is_hopeless = (exact == 0) | (self.depth == 0)
            exact[is_hopeless] = self._seen[is_hopeless] = 1  # so that the arrays stay finite
        mean = np.divide(batch.suffix_sums(steps), exact, out=steps)
        if batch.censored is not None:
            mean[is_hopeless] = 1

        # A last value has no fit. It borrows its neighbour's, so that the arrays stay finite.
        xmin, xmax = batch.values, procedure.upper_ends(batch)
        mean[lasts] = mean[lasts - 1]
        if is_bounded := bool(np.all(np.isfinite(xmax))):
            xmin, xmax = xmin.copy(), batch.spread(np.squeeze(xmax))
            xmin[lasts] = xmin[lasts - 1]
        self.models = procedure.from_mean(mean, self.n_tail, xmin, xmax)
        if procedure.discrete:  # only `bic` needs it, and a large sample has no room to spare
            self.mean = mean
        self.allowed = procedure.eligible(batch) & procedure.admits(self.models)
        self._is_plain = not (procedure.discrete or is_bounded)

    @cached_property
    def distance(self) -> GapDistance:
        """The distance to minimise. All but `bic` needs one that is made of largest gaps."""
        assert isinstance(self._distance, GapDistance)
        return self._distance

    @cached_property
    def _levels(self) -> tuple[Array, Array]:
        return self.distance.levels(self.batch)

    def gaps(self, chosen: Index, points: Index) -> tuple[Array, Array]:
        """Return by how many observations the data run over and under the model at each point."""
        return self.distance.gaps(*self._counts(chosen, points))

    def _counts(self, chosen: Index, points: Index) -> tuple[Array, ...]:
        foot, top = self._levels
        at_foot = foot[points]
        return at_foot, at_foot if top is foot else top[points], *self._expected(chosen, points)

    def _expected(self, chosen: Index, points: Index) -> tuple[Array, Array]:
        """Return how many observations the model expects at or above each point, and above it."""
        weight = self._weight[chosen]
        if self._is_plain:  # n·exp(−rate·offset), computed in place
            expected = self.depth[points] - self.depth[chosen]
            expected *= self.models.rate[chosen]
            np.exp(expected, out=expected)
            expected *= weight
            return expected, expected
        at_or_above, above = self.models.select(chosen).step_shares(self.batch.values[points])
        return weight * at_or_above, weight * above

    def bounds(self, chosen: Index, points: Index) -> Array:
        """Return a lower bound on each term of each candidate's distance: its gap at one point."""
        terms = self.distance.terms(*self.gaps(chosen, points))
        return np.divide(terms, self._seen[chosen], out=terms)

    def evaluate(self, chosen: Array) -> tuple[Array, Array, Array]:
        """Return the exact distances, and the points of the largest gap over and under."""
        stops = self.batch.edges[self.batch.row_of(chosen) + 1]
        lengths = stops - chosen
        if chosen.size == 1 or (self._is_plain and lengths.sum() > _LONG_TAIL * chosen.size):
            found = np.array(list(map(self._evaluate_one, chosen.tolist(), stops.tolist())))
            over, worst_over, under, worst_under = found.T
            distance = self.distance.from_gaps(over, under, self._seen[chosen])
            return distance, worst_over.astype(np.intp), worst_under.astype(np.intp)
        points, edges = ranges(chosen, stops)
        over, under = self.gaps(chosen.repeat(lengths), points)
        worst_over, worst_under = first_minima(-over, edges), first_minima(-under, edges)
        distance = self.distance.from_gaps(over[worst_over], under[worst_under], self._seen[chosen])
        shift = chosen - edges[:-1]
        return distance, worst_over + shift, worst_under + shift

    def _evaluate_one(self, chosen: int, stop: int) -> tuple[float, int, float, int]:
        points = None
        if stop - chosen > _VERY_LONG_TAIL:
            points = self.distance.suspects(partial(self._counts, chosen), chosen, stop)
        if points is not None:
            over, under = self.gaps(chosen, points)
            return over.max(), points[over.argmax()], under.max(), points[under.argmax()]
        worst_over = worst_under = (-np.inf, chosen)
        for start in range(chosen, stop, CACHE_BLOCK):
            over, under = self.gaps(chosen, slice(start, min(start + CACHE_BLOCK, stop)))
            i, j = int(over.argmax()), int(under.argmax())
            worst_over = max(worst_over, (over[i], start + i))
            worst_under = max(worst_under, (under[j], start + j))
        return *worst_over, *worst_under

    def bic(self) -> Array:
        """Return Handcock and Jones's criterion L − ½·xmin·ln n, or −inf where not allowed.

        In L each integer below xmin has its observed frequency as its probability.
        """
        batch, models = self.batch, self.models
        n = batch.spread(batch.sizes)
        own_frequency = batch.suffix_sums(batch.counts * np.log(batch.counts / n))
        body = batch.spread(own_frequency[batch.edges[:-1]]) - own_frequency
        per_point = np.log(self.n_tail / n) - (models.rate + 1) * self.mean - models.log_norm
        score = body + self.n_tail * per_point - models.xmin * np.log(n) / 2
        return np.where(self.allowed, score, -np.inf)
