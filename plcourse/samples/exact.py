"""The ordinary kind of sample: exact values of equal weight, which every method takes."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from plcourse.inputs.arguments import numbers_within, one_of, positive_number, whole_number
from plcourse.inputs.messages import Message, Option, refusal
from plcourse.models import Model, PowerLaw
from plcourse.numerics.arrays import Array, read_only
from plcourse.numerics.batch import Batch
from plcourse.samples.base import AnySample, Scheme
from plcourse.samples.columns import COUNTING_LIMIT, as_column, as_counts
from plcourse.samples.condensed import LONG_TABLE, Runs
from plcourse.samples.draws import ModelTails
from plcourse.samples.rounding import heaping_notes, tie_notes


class ExactScheme(Scheme):
    """Each value stands for itself."""

    is_exact = True

    def tops(self, values: Array) -> Array:
        """Return the values."""
        return values

    def log_terms(self, models: Model, tails: Batch) -> Array:
        """Return the log density, or for integers the log probability."""
        return models.spread(tails).logpdf(tails.values)

    def fit(
        self, family: type[Model], tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Model:
        """Use the family's own estimator."""
        return family.fit_rows(tails, xmin, xmax, discrete)

    def standard_error(self, law: PowerLaw, tail: Batch) -> float:
        """Return 1/√(n·Var ln X)."""
        return float(law.standard_error(tail.effective_sizes[0]))

    def tails_from(self, model: Model, typical_size: int) -> ModelTails:
        """Draw from the model itself."""
        return ModelTails(model, typical_size)


EXACT = ExactScheme()
ROW_OPTIONS = "weights", "censored", "cap", "cluster"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample(AnySample):
    """Positive observations, stored as sorted distinct values with their counts.

    Chapter 1 introduces it. Zeros and negative values cannot lie in a power-law tail, so they
    are set aside and counted; negative ones also raise a warning.

    Parameters
    ----------
    values : array_like
        The observations, the values of a value/count table, or ``graph.degree()`` of networkx.
    counts : array_like, optional
        How often each value was observed. The table is never expanded.
    discrete : bool, optional
        Whether to use models for integers. By default: if all values are whole numbers, unless
        all exceed 9e15, where a float has no room for a fraction.
    nan_policy : {"raise", "omit"}
        Whether NaN, infinity and masked entries are an error, or are dropped and counted.
    name : str, optional
        What was measured, for axis labels and reports.
    notes : iterable of str
        Remarks on where the data came from, which `analyze` repeats.
    weights : array_like, optional
        Survey weights: how much of the population each row stands for. Only their ratios matter.
        Errors then reflect the rows that were sampled, which with `counts` they would not.
    censored : array_like of bool, optional
        True where the value means "at least this".
    cap : float or array_like, optional
        Instead, one cap or a limit for each row. A value that reaches it is censored there.
    cluster : array_like, optional
        A label for each row, such as its household. Rows with one label need not be independent.

    Notes
    -----
    Chapter 18 explains the last four. The fits, tests, comparisons, forecasts, `analyze` and most
    plots use them. A method that would ignore them refuses the sample. With equal weights, no
    shared label and nothing censored, the sample is an ordinary one.

    Attributes
    ----------
    values, counts : ndarray
        The distinct positive values in ascending order, and how often each occurs.
    n : int
        The number of positive observations. ``np.asarray(sample)`` lists them in ascending order,
        and so does a loop over the sample.
    n_nonpositive, n_missing : int
        How many observations were set aside.
    origin : str or None
        The column that `read_sample` took, and its form.
    n_censored : int
        How many of the observations are censored.

    Examples
    --------
    >>> from plcourse import Sample
    >>> sample = Sample([3, 1, 0, 1, 7])
    >>> sample.values.tolist(), sample.counts.tolist(), sample.n_nonpositive
    ([1.0, 3.0, 7.0], [2, 1, 1], 1)
    >>> Sample([1, 2, 9], weights=[6, 3, 1]).ccdf().round(2).tolist()
    [1.0, 0.4, 0.1]
    """

    values: Array
    counts: Array
    n: int
    discrete: bool
    n_nonpositive: int
    n_missing: int
    name: str | None
    notes: tuple[str, ...]
    origin: str | None = None

    noun, is_plain = "exact values", True
    _with_rows: ClassVar[type["Sample"]]  # the subclass in `survey`

    def __new__(cls, *_: Any, **options: Any) -> "Sample":
        """Choose the class that suits the options, as `pathlib.Path` does."""
        has_rows = any(options.get(name) is not None for name in ROW_OPTIONS)
        return object.__new__(cls._with_rows if has_rows and cls is Sample else cls)

    def __init__(
        self,
        values: "Data",
        counts: ArrayLike | None = None,
        *,
        discrete: bool | None = None,
        nan_policy: str = "raise",
        name: str | None = None,
        notes: Iterable[str] = (),
        weights: ArrayLike | None = None,
        censored: ArrayLike | None = None,
        cap: ArrayLike | None = None,
        cluster: ArrayLike | None = None,
    ) -> None:
        one_of("nan_policy", nan_policy, ("raise", "omit"))
        of_rows = weights, censored, cap, cluster
        if any(option is not None for option in of_rows):
            fields = self._from_rows(values, counts, nan_policy, *of_rows)
            discrete = fields.get("discrete") if discrete is None else discrete
        elif isinstance(values, Sample) and values.is_plain and counts is None:
            fields = dict(vars(values))
            discrete = values.discrete if discrete is None else discrete
        else:
            fields = tabulate(values, counts, nan_policy)
        fields["discrete"] = _decide_discrete(fields["values"], discrete)
        if name is not None:
            fields["name"] = str(name)
        fields["notes"] = (*fields.get("notes", ()), *notes)
        vars(self).update(fields)

    def _from_rows(self, *arguments: Any) -> dict[str, Any]:
        raise TypeError(f"A {type(self).__name__} takes no {', '.join(ROW_OPTIONS)}.")

    @property
    def scheme(self) -> Scheme:
        return EXACT

    def with_nonpositive(self) -> tuple[Array, Array]:
        """Return the values and counts, including the zeros and negative values.

        :meta private:
        """
        values, counts = vars(self)["_nonpositive"]
        return np.append(values, self.values), np.append(counts, self.counts)

    def with_everyone(self) -> Batch:
        """Return the same as a batch, with any weights and censoring.

        :meta private:
        """
        if self.rows:
            return self.rows.batch
        values, counts = self.with_nonpositive()
        return Batch(values, counts, np.array([0, values.size]))

    def __iter__(self) -> Iterator[float]:
        for value, count in zip(self.values, self.counts, strict=True):
            yield from repeat(float(value), count)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("A Sample stores counts, so listing its observations needs a copy.")
        listed = np.repeat(self.values, self.counts.astype(np.intp, copy=False))
        return listed.astype(dtype or float, copy=False)

    def __repr__(self) -> str:
        kind = "integer" if self.discrete else "continuous"
        return self._in_brackets(f"{kind} observations, {self.values.size:,} distinct")

    @property
    def batch(self) -> Batch:
        return Batch(self.values, self.counts, np.array([0, self.values.size]))

    @property
    def wording(self) -> str:
        return "integer (discrete) data" if self.discrete else "continuous data"

    def cautions(self, model: Model | None = None, tail: Batch | None = None) -> Iterable[str]:
        doubts = _weights_as_counts(self.values, self.counts)
        if model is None or tail is None:
            return (*doubts, *(heaping_notes(self.values, self.counts) if self.discrete else ()))
        return (*doubts, *(() if model.discrete else tie_notes(tail, self.batch)))

    def condensed(self, piece: Batch, edges: ArrayLike = ()) -> Batch:
        is_long = self.is_plain and piece.values.size > LONG_TABLE
        return self._runs.condense(piece, edges) if is_long else piece

    @cached_property
    def _runs(self) -> Runs:
        return Runs.of(self.batch)

    def histogram(self, bins: Any, per_decade: float) -> tuple[Array, Array]:
        edges = _bin_edges(self, bins, positive_number("bins_per_decade", per_decade))
        table = self.batch
        masses, _ = np.histogram(table.values + self.discrete / 2, edges, weights=table.masses)
        return edges, masses / table.total_weights[0]

    def ccdf(self) -> Array:
        """Return the share of observations at or above each of `values`."""
        return np.cumsum(self.counts[::-1])[::-1] / self.n

    def without_largest(self) -> "Sample":
        """Return the sample less one observation, the largest, to see what rests on it."""
        values, counts = self.values[:-1], self.counts[:-1]  # views, so nothing is copied
        if self.counts[-1] > 1:
            values, counts = self.values, read_only(np.append(counts, self.counts[-1] - 1))
        smallest = Sample(values[:1], discrete=self.discrete, name=self.name)
        return smallest.described(values=values, counts=counts, n=self.n - 1)


Data: TypeAlias = Sample | ArrayLike


def any_sample(data: Any, discrete: bool | None = None) -> AnySample:
    """Return a sample of another kind as it is, and anything else as a `Sample`."""
    if not isinstance(data, AnySample) or data.is_plain:
        return Sample(data, discrete=discrete)
    if isinstance(data, Sample) and discrete is not None:
        return data.described(discrete=_decide_discrete(data.values, discrete))
    if discrete not in (None, data.discrete):
        data.refuse(Option("discrete", f"{discrete}"))
    return data


def values_of(data: Any, discrete: bool | None = None) -> Sample:
    """Return a `Sample`, with any weights and censoring that it has. Bins are refused."""
    sample = any_sample(data, discrete)
    return sample if isinstance(sample, Sample) else sample.refuse()


def tabulate(data: Any, counts: ArrayLike | None, nan_policy: str) -> dict[str, Any]:
    """Check the data, and return the fields of their sample."""
    values = as_column("data", data)
    weights = None if counts is None else as_counts(counts, values.size)

    finite = np.isfinite(values)
    n_missing = 0
    if not finite.all():
        if nan_policy == "raise":
            first = int(np.argmin(finite))
            raise ValueError(
                f"The data hold {np.count_nonzero(~finite)} NaN or infinite value(s), the first "
                f"({values[first]}) at position {first}. Remove them, or pass "
                "Sample(data, nan_policy='omit')."
            )
        n_missing = int(np.sum(~finite if weights is None else weights[~finite]))
        values, weights = values[finite], None if weights is None else weights[finite]

    values, weights = _merge_ties(values, weights)
    negatives, nonpositives = np.searchsorted(values, 0), np.searchsorted(values, 0, "right")
    if nonpositives == values.size:
        raise ValueError(
            "The data hold no positive value, and a power law describes positive sizes. "
            "If they are magnitudes, pass the array to BinnedSample.from_magnitudes. If they are "
            "losses or other negative sizes, pass their absolute values."
        )
    if negatives:
        warnings.warn(
            f"{weights[:negatives].sum():,} negative value(s), down to {values[0]:g}, were set "
            f"aside. {_advice_on_negatives(values)}",
            stacklevel=3,
        )
    label = getattr(data, "name", None)  # a pandas Series has one
    return {
        "values": read_only(values[nonpositives:]),
        "counts": read_only(weights[nonpositives:]),
        "n": int(weights[nonpositives:].sum()),
        "n_nonpositive": int(weights[:nonpositives].sum()),
        "_nonpositive": (values[:nonpositives].copy(), weights[:nonpositives].copy()),
        "n_missing": n_missing,
        "name": label if isinstance(label, str) else None,
    }


def _weights_as_counts(values: Array, counts: Array) -> Iterator[str]:
    """The largest values of a long tail are rare, unless something else was passed as counts."""
    if values.size > 50 and counts[-10:].min() >= 10 and values[-1] > 1.2 * values[-10]:
        yield Message(
            f"Even the ten largest values are each counted {counts[-10:].min():,} times or more. "
            "If the counts are survey weights, the errors are far too small. Pass them as ",
            Option("weights"),
            " instead (chapter 18).",
        )


def _advice_on_negatives(values: Array) -> str:
    if values[0] > -10 and -values[0] / 2 < values[-1] < 40:
        return (
            "If these are logarithms, such as magnitudes, fit the sizes 10**value instead. "
            "BinnedSample.from_magnitudes takes them back."
        )
    return "If their sizes matter, pass absolute values."


def _merge_ties(values: Array, counts: Array | None) -> tuple[Array, Array]:
    if counts is None:
        values = np.sort(values)
    else:
        order = np.argsort(values)
        order = order[counts[order] > 0]
        values, counts = values[order], counts[order]
    is_new = np.ones(values.size, dtype=bool)
    np.not_equal(values[1:], values[:-1], out=is_new[1:])
    if is_new.all():
        return values, np.broadcast_to(np.int64(1), values.shape) if counts is None else counts
    firsts = np.flatnonzero(is_new)
    if counts is None:
        return values[firsts], np.diff(firsts, append=values.size).astype(np.int64, copy=False)
    return values[firsts], np.add.reduceat(counts, firsts)


def _decide_discrete(values: Array, discrete: bool | None) -> bool:
    if discrete not in (None, True, False):
        raise refusal(Option("discrete", repr(discrete)), " must be True, False or None.")
    if discrete is None:
        may_count = values[0].is_integer() and values[0] < COUNTING_LIMIT
        return bool(may_count and np.all(values == np.floor(values)))
    if discrete and (fractional := values[values != np.floor(values)]).size:
        raise refusal(
            Option("discrete", "True"),
            f", but {fractional[0]} is not a whole number. Pass ",
            Option("discrete", "False"),
            ", or rescale the data so that they count something.",
        )
    return bool(discrete)


def _bin_edges(sample: Sample, bins: Any, per_decade: float) -> Array:
    if np.ndim(bins):
        edges = numbers_within("bins", bins, 0, np.inf, "give the edges of the bins")
        if edges.ndim > 1 or edges.size < 2 or np.any(np.diff(edges) <= 0):
            raise ValueError(f"bins={edges} are no edges; give two or more in ascending order.")
        if not sample.discrete:
            return edges
        return np.unique(np.maximum([*np.ceil(edges[:-1]), np.floor(edges[-1]) + 1], 1))
    low, high = sample.values[0], sample.values[-1] + sample.discrete
    if low == high:
        raise ValueError(f"The data are constant (all {low:g}); a density needs a range of values.")
    n_bins = max(int(np.ceil(per_decade * (np.log10(high) - np.log10(low)) - 1e-9)), 1)
    edges = np.geomspace(low, high, 1 + (n_bins if bins is None else whole_number("bins", bins)))
    edges[1:-1] *= 1 - 1e-12  # a value on an edge belongs to the bin above it
    return np.unique(np.round(edges)) if sample.discrete else edges
