"""What a kind of sample supplies. Most methods have a default, so a kind writes only what differs.

A kind has two classes. Its `AnySample` holds the data. Its `Scheme` says how they were recorded.
The scheme holds no observations, because it applies to the data's replicates too.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from copy import copy
from typing import Any, ClassVar, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.messages import Message, Option
from plcourse.models import Model, PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.samples.draws import Tails, resample_counts
from plcourse.samples.rows import Rows


class Scheme(ABC):
    """How observations were recorded: what each value of a batch stands for."""

    is_exact: ClassVar[bool] = False  # each stands for itself, which allows the engine's shortcuts
    is_censored: bool = False  # whether the batches mark values that mean "at least this"
    min_tail: int = 10  # the default for the search for xmin
    compared_at: ClassVar[str] = ""  # ends the name of a distance

    # The likelihood.

    @abstractmethod
    def tops(self, values: Array) -> Array:
        """Return the upper end of what each value stands for; the value itself if it is exact."""

    @abstractmethod
    def log_terms(self, models: Model, tails: Batch) -> Array:
        """Return the log-likelihood of one observation at each value."""

    def typical(self, tails: Batch) -> Batch:
        """Return exact values that resemble these, for a first guess at a fit."""
        return tails

    def fit(
        self, family: type[Model], tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Model:
        """Maximise the likelihood of each row."""
        return family.fit_by(self, tails, xmin, xmax, discrete)

    def standard_error(self, law: PowerLaw, tail: Batch) -> float:
        """Return the standard error of a fitted alpha, from the curvature of the likelihood."""
        step = 1e-3 * law.standard_error(1)
        laws = law.with_rate(law.rate + np.array([[-step], [0], [step]]))
        below, here, above = self.log_terms(laws, tail) @ tail.effective_counts
        return float(step / np.sqrt(2 * here - below - above))

    # The range, and the candidates for xmin.

    def on_range(
        self, family: type[Model], xmin: float | None, xmax: float
    ) -> tuple[Self, float | None, float, tuple[str, ...]]:
        """Return the scheme and the ends for a range that was asked for, and notes on any move."""
        return self, xmin, xmax, ()

    def lower_end(self, bound: float) -> float:
        """Return where a range or a band begins that was asked to begin at this bound."""
        return bound

    def last_inside(self, xmax: float) -> float:
        """Return the largest value that belongs to a range with this upper end."""
        return xmax

    def may_start(self, batch: Batch) -> Array | bool:
        """Mark the values that this scheme allows as xmin."""
        return True

    def why_no_fit(self, inside: Batch, min_tail: int, is_searched: bool) -> str | None:
        """Explain a failure to fit, unless the reasons for exact values will do."""
        return None

    # Replicates.

    def resample(self, batch: Batch, sizes: Array, rng: np.random.Generator) -> Batch:
        """Draw so many observations from one row, with replacement, for each of the `sizes`."""
        return Batch.from_table(batch.values, resample_counts(batch.counts, sizes, rng))

    @abstractmethod
    def tails_from(self, model: Model, typical_size: int) -> Tails:
        """Return a source of draws from a model, recorded as the data were."""


class UnsuitedSample(TypeError, ValueError):
    """A method or an option cannot take this kind of sample."""


class AnySample(ABC):
    """Checked observations of any kind."""

    noun: str  # as in "this method is not for bins"
    works_with: ClassVar[str] = "the fits, bootstrap and compare"
    is_plain: ClassVar[bool] = False  # exact values of equal weight, which every method takes
    method_sentence: str = ""  # for the methods paragraph of a report

    n: int
    discrete: bool
    n_nonpositive: int = 0
    n_missing: int = 0
    n_censored: int = 0
    name: str | None = None
    notes: tuple[str, ...] = ()
    origin: str | None = None
    series: Array | None = None  # the batch's value for each observation, if their order was kept
    rows: Rows | None = None  # the observations one by one, if they are not all alike

    @property
    @abstractmethod
    def batch(self) -> Batch:
        """The empirical distribution: the distinct values, with their counts and any weights.

        :meta private:
        """

    @property
    @abstractmethod
    def scheme(self) -> Scheme:
        """How the observations were recorded.

        :meta private:
        """

    @abstractmethod
    def without_largest(self) -> "AnySample":
        """Return the sample less one observation, the largest, to see what rests on it."""

    @property
    def marks(self) -> Array:
        """The numbers that a user's xmin or xmax may stand for, in ascending order.

        :meta private:
        """
        return self.batch.values

    @property
    def wording(self) -> str:
        """What a title calls these data.

        :meta private:
        """
        return self.noun

    @property
    def n_bins(self) -> int | None:
        """The number of bins, if there are any.

        :meta private:
        """
        return None

    @property
    def set_aside(self) -> str:
        """What was left out, in words; empty if nothing was."""
        reasons = {"zero or negative": self.n_nonpositive, "missing": self.n_missing}
        return ", ".join(f"{count:,} {reason}" for reason, count in reasons.items() if count)

    def cautions(self, model: Model | None = None, tail: Batch | None = None) -> Iterable[str]:
        """Give reasons to be careful with these data, or with this model's fit to a tail of them.

        :meta private:
        """
        return ()

    def condensed(self, piece: Batch, edges: ArrayLike = ()) -> Batch:
        """Return a table that may be shorter than this stretch of `batch`, but has the same sums.

        That holds for smooth functions, and between any two of the `edges`.

        :meta private:
        """
        return piece

    def histogram(self, bins: Any, per_decade: float) -> tuple[Array, Array]:
        """Return the edges of the bins in which to draw the density, and the share in each.

        :meta private:
        """
        self.refuse("A plot of the density")

    def described(self, **about: Any) -> Self:
        """Return a copy with another name, notes, origin, series, or numbers set aside.

        :meta private:
        """
        vars(sample := copy(self)).update(about)
        return sample

    def refuse(self, what: str | Option = "This method") -> NoReturn:
        """Raise the one error for whatever cannot take this kind.

        :meta private:
        """
        problem = f" is not for {self.noun}; it needs exact values of equal weight. "
        raise UnsuitedSample(
            Message(what, problem, f"A {self._class_name} works with {self.works_with}.")
        )

    @property
    def _class_name(self) -> str:
        return type(self).__name__

    def __len__(self) -> int:
        return self.n

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        self.refuse()  # every method that needs plain values comes here, through Sample(data)

    def _in_brackets(self, observations: str) -> str:
        aside = f"; set aside: {self.set_aside}" if self.set_aside else ""
        origin = f"; read from {self.origin}" if self.origin else ""
        span = f"from {self.marks[0]:.7g} to {self.marks[-1]:.7g}"
        return f"<{type(self).__name__} of {self.n:,} {observations}, {span}{aside}{origin}>"
