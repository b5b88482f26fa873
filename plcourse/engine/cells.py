"""Replicates of a large sample, drawn as counts in narrow cells.

A cell holds 0.5% of the observations that reach it, so a million values need about 1,900 cells,
and the largest values have one each. A replicate keeps the size of the data. Only the order of its
values within a cell is lost, and the power law's fit needs little of that:

- Alpha depends on the sum of ln x, so each cell carries its mean of ln x.
- The KS distance is known exactly at the foot of each cell. Between two feet the gap wanders a
  little further, by an amount whose mean is known.
"""

import math
from dataclasses import dataclass, field, fields
from typing import NamedTuple, Self

import numpy as np

from plcourse.engine.distances import EVERY, Distance, KolmogorovSmirnov
from plcourse.engine.procedure import Procedure
from plcourse.models import Model, PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import ROUNDING
from plcourse.samples import EXACT
from plcourse.samples.condensed import log_moments
from plcourse.samples.draws import ModelTails

CELL_SHARE = 0.005
_DRAWN_SINGLY = round(2 / CELL_SHARE)  # of a law's largest values

# Seen only at every c-th step, a random walk's maximum is too low by −ζ(½)/√(2π) times √c.
_OVERSHOOT = 0.5826
# A search among all values would also find a slightly better xmin, which takes some of that back.
# This was measured, by fitting the same replicates in both ways.
_OVERSHOOT_WITH_SEARCH = 0.44


class Cells(NamedTuple):
    """Runs of neighbouring values. In a batch, each is written as its foot, its smallest value."""

    feet: Array
    counts: Array  # for a law, those that it expects
    at_foot: Array  # how many of them equal the foot; at least 1
    mean_offset: Array  # of ln x, from the foot

    @classmethod
    def of_data(cls, data: Batch, xmin: float, stop: int | None = None) -> Self:
        """Divide one row, up to a position. A cell begins at xmin, and no value is split."""
        ranks = data.sizes[0] * _shares_down_to(1 / data.sizes[0])
        firsts = np.union1d(data.positions_of_ranks(ranks), data.values.searchsorted(xmin))
        stop = data.values.size if stop is None else stop
        firsts = firsts[firsts < stop]
        counts, offsets = log_moments(data, np.append(firsts, stop), highest=1)
        return cls(
            data.values[firsts], counts.astype(np.int64), data.counts[firsts], offsets / counts
        )

    @classmethod
    def of_law(cls, law: PowerLaw, n: int) -> Self:
        """Divide n draws. The last foot is no cell: from there up, values are drawn singly."""
        smooth = law.on_range(law.xmin, law.xmax, False)
        feet = np.append(law.xmin, smooth.isf(_shares_down_to(_DRAWN_SINGLY / n)[1:]))
        feet = np.unique(np.floor(feet) if law.discrete else feet)
        feet = feet[feet < law.xmax]
        tops = np.append(feet[1:] - law.discrete, law.xmax)
        counts = n * np.exp(law.log_share(feet, tops))
        at_foot, offsets = counts.copy(), np.zeros(feet.size)
        if feet.size > 1:
            at_foot[:-1] = np.clip(n * law.pdf(feet[:-1]) * law.discrete, 1, counts[:-1])
            offsets[:-1] = law.on_range(feet[:-1], tops[:-1], law.discrete).log_moments()[0]
        return cls(feet, counts, at_foot, offsets)

    def followed_by(self, others: "Cells") -> "Cells":
        """Join these cells and higher ones."""
        return Cells(*map(np.append, self, others))

    def holding(self, values: Array) -> Array:
        """Return the number of each value's cell."""
        return self.feet.searchsorted(values, "right") - 1


def _shares_down_to(smallest: float) -> Array:
    n_steps = max(math.ceil(math.log(smallest) / math.log1p(-CELL_SHARE)), 0)
    return (1 - CELL_SHARE) ** np.arange(n_steps + 1) * (1 - ROUNDING)


class CellTails:
    """Draws from a law, as counts in its cells."""

    def __init__(self, law: PowerLaw, n: int) -> None:
        self.cells = feet, counts, _, _ = Cells.of_law(law, n)
        self._top = ModelTails(law.on_range(feet[-1], law.xmax, law.discrete), round(counts[-1]))
        self.values_each = feet.size - 1 + self._top.values_each

    def draw(self, sizes: Array, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """Return blocks of ascending values and their counts, with a row for each size."""
        counts = rng.multinomial(sizes, self.cells.counts / self.cells.counts.sum())
        return [(self.cells.feet[:-1], counts[:, :-1]), *self._top.draw(counts[:, -1], rng)]


@dataclass(frozen=True)
class _CellKS(KolmogorovSmirnov):
    cells: Cells = field(kw_only=True)
    overshoot: float = field(kw_only=True)

    def levels(self, batch: Batch, at: Array | slice = EVERY) -> tuple[Array, Array]:
        """Count only a foot's own ties in its step, and widen each step by the unseen gaps."""
        _, counts, at_foot, _ = self.cells
        unseen = self.overshoot * (np.sqrt(counts) - np.sqrt(at_foot))
        (foot, top), cell = super().levels(batch, at), self.cells.holding(batch.values[at])
        above_foot = batch.counts[at] * (1 - at_foot / counts)[cell]
        return foot + unseen[cell], top + above_foot - unseen[cell]


@dataclass(frozen=True)
class CellProcedure(Procedure):
    """The recipe of a power-law fit, for batches whose values are the feet of cells."""

    cells: Cells = field(kw_only=True)

    @staticmethod
    def can_replace(procedure: Procedure) -> bool:
        """Say whether a recipe needs no more of the data than cells keep."""
        is_usual = type(procedure) is Procedure and procedure.scheme is EXACT
        by_ks = procedure.distance_name == "ks" and not procedure.use_bic
        return is_usual and by_ks and procedure.family is PowerLaw

    @classmethod
    def of(cls, procedure: Procedure, cells: Cells) -> Self:
        """Return the same recipe for these cells."""
        options = {one.name: getattr(procedure, one.name) for one in fields(procedure)}
        return cls(**options, cells=cells)

    @property
    def ks(self) -> Distance:
        """The KS distance that the values themselves would have, on average."""
        overshoot = _OVERSHOOT_WITH_SEARCH if self.xmin is None else _OVERSHOOT
        return _CellKS(self.convention, cells=self.cells, overshoot=overshoot)

    def add_hidden_offsets(self, batch: Batch, sums: Array) -> None:
        """Add the offsets of each cell's observations from its foot."""
        sums += batch.counts * self._mean_offsets(batch)

    def models_for(self, tails: Batch, xmin: Array) -> Model:
        """Estimate alpha for each row."""
        mean = PowerLaw.mean_offset(tails, xmin) + tails.mean(self._mean_offsets(tails))
        return self.from_mean(mean, tails.sizes, xmin, self.xmax)

    def _mean_offsets(self, batch: Batch) -> Array:
        return self.cells.mean_offset[self.cells.holding(batch.values)]
