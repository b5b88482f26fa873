"""The validated data that every method works on."""

import os
import warnings
from collections.abc import Iterable, Iterator, KeysView, Mapping, ValuesView
from copy import copy
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from plcourse.arguments import in_full, one_of
from plcourse.arrays import Array, read_only
from plcourse.bounds import ROUNDING
from plcourse.messages import CommandOnly, Message, Option, PythonOnly, refusal

COUNTING_LIMIT = 2**53  # from here on every float is whole, and none can count exactly
MAGNITUDE_ADVICE = Message(
    PythonOnly("See BinnedSample.from_magnitudes."),
    CommandOnly("Pass --magnitudes with their step, such as 0.1."),
)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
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

    Examples
    --------
    >>> from plcourse import Sample
    >>> sample = Sample([3, 1, 0, 1, 7])
    >>> sample.values.tolist(), sample.counts.tolist(), sample.n_nonpositive
    ([1.0, 3.0, 7.0], [2, 1, 1], 1)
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

    def __init__(
        self,
        values: "Data",
        counts: ArrayLike | None = None,
        *,
        discrete: bool | None = None,
        nan_policy: str = "raise",
        name: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        one_of("nan_policy", nan_policy, ("raise", "omit"))
        if isinstance(values, Sample) and counts is None:
            fields = dict(vars(values))
            discrete = values.discrete if discrete is None else discrete
        else:
            fields = _tabulate(values, counts, nan_policy)
        fields["discrete"] = _decide_discrete(fields["values"], discrete)
        if name is not None:
            fields["name"] = str(name)
        fields["notes"] = (*fields.get("notes", ()), *notes)
        vars(self).update(fields)

    def described(self, **about: Any) -> Self:
        """Return a copy with another name, notes or origin.

        :meta private:
        """
        vars(sample := copy(self)).update(about)
        return sample

    def with_nonpositive(self) -> tuple[Array, Array]:
        """Return the values and counts, including the zeros and negative values.

        :meta private:
        """
        values, counts = vars(self)["_nonpositive"]
        return np.append(values, self.values), np.append(counts, self.counts)

    def __len__(self) -> int:
        return self.n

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
        aside = f"; set aside: {self.set_aside}" if self.set_aside else ""
        aside += f"; read from {self.origin}" if self.origin else ""
        return (
            f"<Sample of {self.n:,} {kind} observations, {self.values.size:,} distinct, "
            f"from {self.values[0]:.7g} to {self.values[-1]:.7g}{aside}>"
        )

    @property
    def set_aside(self) -> str:
        """What was left out, in words; empty if nothing was."""
        return left_out(self.n_nonpositive, self.n_missing)

    def ccdf(self) -> Array:
        """Return the share of observations at or above each of `values`."""
        return np.cumsum(self.counts[::-1])[::-1] / self.n

    def without_largest(self) -> "Sample":
        """Return the sample less one observation, the largest, to see what rests on it."""
        counts = self.counts - (self.values == self.values[-1])
        return Sample(self.values, counts, discrete=self.discrete, name=self.name)


Data: TypeAlias = Sample | ArrayLike


def left_out(n_nonpositive: int, n_missing: int) -> str:
    """Say in words how many observations were set aside."""
    reasons = {"zero or negative": n_nonpositive, "missing": n_missing}
    return ", ".join(f"{count:,} {reason}" for reason, count in reasons.items() if count)


def _tabulate(data: Any, counts: ArrayLike | None, nan_policy: str) -> dict[str, Any]:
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


def _advice_on_negatives(values: Array) -> str:
    if values[0] > -10 and -values[0] / 2 < values[-1] < 40:
        return (
            "If these are logarithms, such as magnitudes, fit the sizes 10**value instead. "
            "BinnedSample.from_magnitudes takes them back."
        )
    return "If their sizes matter, pass absolute values."


def as_column(role: str, data: Any) -> Array:
    """Return one column of floats, or say why the data are none."""
    if isinstance(data, str | os.PathLike):
        raise TypeError(
            f"{role}={str(data)[:80]!r} is a name, not numbers. Read a file with read_sample."
        )
    if _is_from_networkx(data):
        data = _degrees(data)
    if isinstance(data, tuple) and (fields := getattr(data, "_fields", None)) and np.ndim(data[0]):
        raise TypeError(f"The {role} are a whole {type(data).__name__}. Pass its .{fields[0]}.")
    if isinstance(data, Mapping):
        raise TypeError(
            f"The {role} are a mapping. Pass list(table.values()) if its values are the "
            "observations, or Sample(list(table), counts=list(table.values())) if they count them."
        )
    listed = list(data) if isinstance(data, Iterator | KeysView | ValuesView) else data
    try:
        array = np.asarray(listed)
    except ValueError:
        raise ValueError(
            f"The {role} hold rows of unequal length, but must be one column. Pass one row at a "
            "time, or pool them with np.concatenate."
        ) from None
    if array.dtype.kind not in "iufO":
        raise TypeError(
            f"The {role} must be real numbers, not {array.dtype.name} such as "
            f"{array.ravel()[:1].tolist()}. Convert them to numbers first."
        )
    if array.dtype.kind == "O" and hasattr(data, "isna"):  # pandas' NA does not convert to NaN
        array = np.where(data.isna(), np.nan, array)
    try:
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"The {role} must be a list or array of real numbers: {error}.") from None
    if np.ma.isMaskedArray(data):
        array = np.where(np.ma.getmaskarray(data), np.nan, array)
    if array.size == 0:
        raise ValueError(f"The {role} are empty; pass at least two observations.")
    if array.size != max(array.shape, default=1):
        raise ValueError(
            f"The {role} have shape {array.shape}, but must be one column of observations. For a "
            "value/count table use Sample(values, counts=counts). For y against x, note that a "
            "distribution is not a curve: that calls for regression (see chapter 1)."
        )
    return array.ravel()


def _is_from_networkx(data: Any) -> bool:
    return any(kind.__module__.startswith("networkx.") for kind in type(data).__mro__)


def _degrees(view: Any) -> list[float]:
    if "DegreeView" not in type(view).__name__:
        raise TypeError(
            f"The data are a network's {type(view).__name__}, whose numbers only name nodes. "
            "Pass its degrees: graph.degree(), graph.in_degree() or graph.out_degree()."
        )
    return [degree for _, degree in view]


def as_counts(counts: ArrayLike, length: int) -> Array:
    """Return so many whole numbers from 0 up, or say which is not one."""
    weights = as_column("counts", counts)
    if weights.size != length:
        raise ValueError(f"There are {length} values but {weights.size} counts; give one each.")
    whole = np.rint(weights)
    with np.errstate(invalid="ignore"):  # a count may come from a share times a total
        valid = (whole >= 0) & (abs(weights - whole) <= np.minimum(ROUNDING * whole, 1e-3))
    if not valid.all():
        first = int(np.argmin(valid))
        raise ValueError(
            f"counts[{first}] is {in_full(weights[first])}, but a count is a whole number from 0 "
            "up. Shares and densities do not say how much data there is: pass the raw counts."
        )
    with np.errstate(over="ignore"):
        total = whole.sum()
    if not 0 < total < COUNTING_LIMIT:
        raise ValueError(f"The counts add up to {total:g}; give a total from 1 to 9e15.")
    return whole.astype(np.int64)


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
