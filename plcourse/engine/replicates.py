"""Replicates of a fit, many to a batch."""

from abc import ABC, abstractmethod

import numpy as np

from plcourse.engine.cells import CellProcedure, Cells, CellTails
from plcourse.engine.estimation import Estimates, estimate_rows
from plcourse.engine.results import Fit
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.samples.draws import resample_counts
from plcourse.samples.row_draws import RowResamples, RowsUnder

LONG_REPLICATE = 10_000  # distinct values; beyond this the shortcut is taken, if it is allowed


class Replicates(ABC):
    """A source of samples like those of one fit, which go through that fit's own procedure."""

    values_each: float  # the rough number of distinct values in a replicate
    by_row: RowResamples | None = None  # draws them, if the sample's rows are not all alike
    in_cells = False  # whether they are drawn as counts in cells

    def __init__(self, fit: Fit) -> None:
        self.procedure = fit.procedure

    def _gains_from_cells(self) -> bool:
        is_long = self.values_each > LONG_REPLICATE
        return is_long and not self.by_row and CellProcedure.can_replace(self.procedure)

    def _fit_in(self, cells: Cells) -> None:
        self.procedure, self.in_cells = CellProcedure.of(self.procedure, cells), True

    @abstractmethod
    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""

    def fitted(self, size: int, rng: np.random.Generator) -> tuple[Batch, Estimates | None]:
        """Draw `size` replicates, and return them with their fits."""
        batch = self.draw(size, rng)
        return batch, estimate_rows(self.procedure, batch)

    def distances(self, size: int, rng: np.random.Generator) -> Array:
        """Draw `size` replicates, and return the distances of those that can be fitted."""
        _, found = self.fitted(size, rng)
        return np.empty(0) if found is None else found.distance


class Resamples(Replicates):
    """The ordinary bootstrap: observations drawn with replacement from the data.

    Values that the fit's procedure would discard unseen are drawn only as a total, unless they are
    wanted `with_body`. With `shortcut`, many distinct values are drawn as counts in cells.
    """

    def __init__(self, fit: Fit, with_body: bool = False, shortcut: bool = False) -> None:
        super().__init__(fit)
        data, self.n = fit.sample.batch, fit.sample.n
        self.seen = data if with_body else self.procedure.seen(data)
        self.values_each = self.seen.values.size
        if rows := fit.sample.rows:
            self.by_row = RowResamples(
                rows.upwards_of(0 if with_body else self.procedure.xmin or 0)
            )
            self.values_each = self.by_row.values_each
        if shortcut and self._gains_from_cells():
            self._fit_in(cells := Cells.of_data(self.seen, fit.xmin))
            self.seen = Batch(cells.feet, cells.counts, np.array([0, cells.feet.size]))
            self.values_each = cells.feet.size

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        if self.by_row:
            return self.by_row.draw(size, rng)
        sizes = rng.binomial(self.n, self.seen.sizes[0] / self.n, size)
        return self.procedure.scheme.resample(self.seen, sizes, rng)


class SemiParametric(Replicates):
    """Samples in which the fit is true: the body resampled, and the tail drawn from the model.

    They are `scale` times the size of the data. `shortcut` is as in `Resamples`. In cells a smaller
    size would save nothing, so they then keep that of the data.
    """

    def __init__(self, fit: Fit, scale: float = 1, shortcut: bool = False) -> None:
        super().__init__(fit)
        if rows := fit.sample.rows:
            self.by_row = RowsUnder(fit.model, rows.upwards_of(self.procedure.xmin or 0), scale)
            self.values_each = self.by_row.values_each
            return
        seen, n = self.procedure.seen(fit.sample.batch), fit.sample.n
        in_body = slice(seen.values.searchsorted(fit.xmin))  # a slice copies nothing
        self.body_values, self.body_counts = seen.values[in_body], seen.counts[in_body]
        parts = np.array([self.body_counts.sum(), fit.n_tail, n - seen.counts.sum()])
        self.xmin = fit.xmin
        self.n, self.shares = round(scale * n), parts / n
        self.tail = self.procedure.scheme.tails_from(fit.model, round(scale * fit.n_tail))
        self.values_each = self.body_values.size + self.tail.values_each
        if shortcut and self._gains_from_cells():
            assert isinstance(fit.model, PowerLaw)
            body = Cells.of_data(seen, fit.xmin, stop=self.body_values.size)
            self.body_values, self.body_counts = body.feet, body.counts
            self.tail = CellTails(fit.model, fit.n_tail)
            self._fit_in(body.followed_by(self.tail.cells))
            self.n, self.values_each = n, body.feet.size + self.tail.values_each

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        if self.by_row:
            return self.by_row.draw(size, rng)
        n_body, n_tail, _ = rng.multinomial(self.n, self.shares, size).T
        blocks = [(self.body_values, resample_counts(self.body_counts, n_body, rng))]
        blocks += self.tail.draw(n_tail, rng)
        values = np.hstack([np.broadcast_to(values, counts.shape) for values, counts in blocks])
        counts = np.hstack([counts for _, counts in blocks])
        del blocks  # on a large sample they would double the memory
        return Batch.from_table(values, counts)
