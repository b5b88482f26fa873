"""Replicates of weighted, clustered and censored rows. Whole clusters are drawn (chapter 18)."""

import numpy as np
from scipy.special import expit, logit

from plcourse.models import Model
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch, edges_of, ranges
from plcourse.samples.draws import resample_counts
from plcourse.samples.rows import Rows, row_order

_LOG_ODDS = np.linspace(-36, 20, 2001)  # of the shares at which a model's quantiles are tabulated
_LISTED_INTEGERS = 2**12


class RowResamples:
    """The bootstrap. Each row that is drawn keeps its weight and its mark of censoring."""

    def __init__(self, rows: Rows, scale: float = 1) -> None:
        self.rows = rows = rows.with_ties_in_order()
        self.values_each = float(rows.values.size)
        self._clusters = np.arange(rows.values.size)
        if rows.clusters is not None:
            self._clusters = np.unique(rows.clusters, return_inverse=True)[1]
        self._n_seen = int(self._clusters.max()) + 1
        self._n_drawn = round(scale * rows.n_clusters)

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        times = self.times_of_rows(size, rng)
        sums = self.rows.weight_sums[:, None] * times
        return Batch.from_table(self.rows.values, times, sums, self.rows.censored)

    def times_of_rows(self, size: int, rng: np.random.Generator) -> Array:
        """Return how often each row occurs in each of `size` replicates."""
        times = self._times_drawn(size, rng)
        return times if self.rows.clusters is None else times[:, self._clusters]

    def _times_drawn(self, size: int, rng: np.random.Generator) -> Array:
        sizes = rng.binomial(self._n_drawn, self._n_seen / self.rows.n_clusters, size)
        return resample_counts(np.ones(self._n_seen, np.int64), sizes, rng)


class RowsUnder(RowResamples):
    """Resamples in which a model is true, and which were sampled and censored as the data were.

    Each row of the tail owns one step of the data's CCDF. When the row is drawn, it keeps its
    weight, and gets the model's quantile at a random point of that step. The steps cover all
    shares evenly, so the weighted values follow the model. With equal weights this is simply a draw
    from the model. A censored row owns all the shares below its own.
    """

    def __init__(self, model: Model, rows: Rows, scale: float = 1) -> None:
        super().__init__(rows, scale)
        rows = self.rows
        self._n_body = int(rows.values.searchsorted(model.xmin))
        self._quantiles, tail = _Quantiles(model), rows.upwards_of(model.xmin)
        table = tail.batch

        # The steps, as shares of the model's range. Below 0 they lie beyond its upper end.
        beyond = np.append(table.mass_at_or_above, 0)[
            table.values.searchsorted(model.xmax, "right")
        ]
        in_range = table.total_weights[0] - beyond
        heights = table.masses
        if table.censored is not None:
            heights = np.where(table.censored, table.mass_at_or_above, heights)
        self._tops = np.repeat(table.mass_at_or_above - beyond, table.counts) / in_range
        self._heights = np.repeat(heights, table.counts) / in_range

        # The limits have a Kaplan–Meier curve too, in which the exact values are the censored ones.
        marked = np.flatnonzero(np.zeros(0) if table.censored is None else table.censored)
        self._limits = np.append(table.values[marked], np.inf)
        self._reached = 1 - np.cumprod(1 - (table.weights / table.weight_at_or_above)[marked])

        clusters = self._clusters[self._n_body :]
        self._by_cluster = np.argsort(clusters, kind="stable")
        self._tail_clusters, sizes = np.unique(clusters, return_counts=True)
        self._cluster_edges = edges_of(sizes)

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        rows, times, body = self.rows, self._times_drawn(size, rng), slice(self._n_body)
        values, weights, censored, present = self._tails(times[:, self._tail_clusters], rng)

        def joined(of_body: Array, of_tails: Array) -> Array:
            return np.hstack([np.broadcast_to(of_body, (size, self._n_body)), of_tails])

        counts = joined(times[:, self._clusters[body]], present)
        weights = joined(rows.weights[body], weights)
        sums = np.array([weights * counts, rows.likeness * weights**2 * counts])
        values, censored = joined(rows.values[body], values), joined(rows.censored[body], censored)
        return Batch.from_table(values, counts, sums, censored)

    def _tails(self, times: Array, rng: np.random.Generator) -> list[Array]:
        """Return tables of values, weights, marks and presence, with one sorted tail a row."""
        drawn = np.repeat(np.tile(np.arange(times.shape[1]), len(times)), times.ravel())
        positions, edges = ranges(self._cluster_edges[drawn], self._cluster_edges[drawn + 1])
        rows = self._by_cluster[positions]

        def one_for_each_cluster() -> Array:
            return np.repeat(rng.random(drawn.size), np.diff(edges))

        values = self._quantiles(self._tops[rows] - one_for_each_cluster() * self._heights[rows])
        limits = np.full(1, np.inf)
        if self._reached.size:
            limits = self._limits[self._reached.searchsorted(one_for_each_cluster())]

        lengths = times @ np.diff(self._cluster_edges)
        present = np.arange(lengths.max()) < lengths[:, None]
        tables = [np.full(present.shape, filler) for filler in (np.inf, 0.0, False)]
        columns = (
            np.minimum(values, limits),
            self.rows.weights[self._n_body + rows],
            values >= limits,
        )
        for table, column in zip(tables, columns, strict=True):
            table[present] = column
        order = row_order(tables[0], tables[2])
        return [*(np.take_along_axis(table, order, axis=1) for table in tables), present]


class _Quantiles:
    """A model's `isf` from a table, since some families find each quantile by a search."""

    def __init__(self, model: Model) -> None:
        self._model = model
        with np.errstate(all="ignore"):
            self._logs = np.clip(np.log(model.isf(expit(_LOG_ODDS))), -700, 700)
        self._listed = -model.sf(model.xmin + np.arange(_LISTED_INTEGERS * model.discrete))

    def __call__(self, shares: Array) -> Array:
        model, log_odds = self._model, logit(np.clip(shares, 0, 1))
        values = np.clip(np.exp(np.interp(log_odds, _LOG_ODDS, self._logs)), model.xmin, model.xmax)
        if model.discrete:
            steps = self._listed.searchsorted(-shares)
            values = np.where(steps < _LISTED_INTEGERS, model.xmin + steps, np.round(values))
        is_beyond = (shares <= 0) & np.isfinite(model.xmax)
        return np.where(is_beyond, np.finfo(float).max, values)
