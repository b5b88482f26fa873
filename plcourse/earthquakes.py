"""The b-value of earthquakes, as a whole and in windows of time; chapter 17."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import in_full, one_of, real_number, whole_number
from plcourse.numerics.arrays import Array, read_only
from plcourse.numerics.thresholds import DIFFERENCE_LEVEL, SHORT_TAIL
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number, with_pvalue
from plcourse.samples.rounding import on_grid
from plcourse.samples.series import as_series, as_times, go_one_way, is_sorted
from plcourse.special.rates import equal_rates_pvalue, rate_interval

__all__ = ["BValue", "b_value"]

_METHODS = {"classic": "b-value", "positive": "b-positive"}
_FEWEST = 10
_SMALLEST_MAGNITUDES = 0.2  # above the completeness
_SLACK = 1e-6  # in magnitude, which may have been stored in single precision


@dataclass(frozen=True, eq=False, repr=False)
class BValue(Estimated):
    """The result of `b_value` (chapter 17). With windows, each number becomes an array.

    Attributes
    ----------
    b : float
        It is alpha − 1 for the sizes 10**magnitude. It is NaN in a window with under 10 values.
    n : int
        The number of magnitudes used; for b-positive, of differences.
    method : str
    completeness : float
    edges : ndarray or None
        The times at which the windows begin, and at which the last one ends.
    notes : tuple of str
    """

    b: Any
    n: Any
    method: str
    completeness: float
    edges: Array | None
    notes: tuple[str, ...]
    _events: Any  # as in `special.rates`

    _exported = "stderr n method completeness pvalue"

    @property
    def stderr(self) -> Any:
        """The standard error. For a fine step it is b/√n."""
        return self.b / self._events**0.5

    @property
    def pvalue(self) -> float:
        """The p of the test that b is the same in every window; NaN without two windows."""
        b, events = np.atleast_1d(self.b, self._events)
        known = np.isfinite(b)
        return equal_rates_pvalue(b[known], events[known]) if known.sum() > 1 else math.nan

    @property
    def label(self) -> str:
        """The estimator's name.

        :meta private:
        """
        return _METHODS[self.method]

    def _point_estimates(self) -> dict[str, Any]:
        return {"b": self.b}

    def _interval(self, name: str, level: float) -> tuple[Any, Any]:
        low, high = rate_interval(self._events, self._events / self.b, level)
        return (float(low), float(high)) if self.edges is None else (low, high)

    def _fields(self) -> dict[str, Any]:
        ends = {} if self.edges is None else {"start": self.edges[:-1], "end": self.edges[1:]}
        shown = {key: t.astype(str) if t.dtype.kind == "M" else t for key, t in ends.items()}
        return shown | super()._fields()

    def _table(self) -> Table:
        starts = ["all"] if self.edges is None else list(map(_time_text, self.edges[:-1]))
        columns = np.atleast_1d(self.n, self.b, *self.interval())
        rows = [
            (start, f"{n:,}", f"{b:.3f}", f"{low:.2f} to {high:.2f}")
            for start, n, b, low, high in zip(starts, *columns, strict=True)
        ]
        reading = "If small events were missed, b is too low; method='positive' allows for that."
        if self.method == "positive":
            reading = "n counts the rises from one magnitude to the next, which b-positive uses."
        if not math.isnan(p := self.pvalue):
            found = "The windows differ" if p <= DIFFERENCE_LEVEL else "No change was found"
            reading = f"{found} {with_pvalue(p)}. {reading}"
        title = f"The {self.label} from magnitude {self.completeness:g}"
        return Table(title, rows, reading, self.notes, ("window from", "n", "b", "95% interval"))


def b_value(
    magnitudes: ArrayLike,
    step: float,
    *,
    completeness: float | None = None,
    method: str = "classic",
    least_difference: float = 0.2,
    times: ArrayLike | None = None,
    windows: int | ArrayLike | None = None,
) -> BValue:
    r"""Estimate the b of the Gutenberg–Richter law, perhaps in windows of time (chapter 17).

    Let :math:`\bar y` be the mean excess of the magnitudes over the completeness, and Δ the step.
    The maximum-likelihood estimate is :math:`b = \log_{10}(1 + \Delta/\bar y)/\Delta`.

    After a large earthquake, small ones are missed, and that estimate is far too low. But an event
    that is larger than the one before it is seldom missed. So b-positive (van der Elst 2021)
    applies the same formula to the rises from one magnitude to the next, less `least_difference`.

    Parameters
    ----------
    magnitudes : array_like
        In the order of time, unless there are `times`.
    step : float
        What they were rounded to, such as 0.1; or 0 if they were not.
    completeness : float, optional
        The smallest magnitude to use. By default all are used.
    method : {"classic", "positive"}
    least_difference : float
        For b-positive, the smallest rise to use. Raise it if events just above the last one may
        have been missed too.
    times : array_like, optional
        Numbers or dates, one for each magnitude. By default the events are numbered from 0.
    windows : int or array_like, optional
        A number of windows with equally many events, or the times of their edges. A window includes
        its start, and the last one its end. Windows share no event.

    Returns
    -------
    BValue

    Examples
    --------
    >>> import plcourse as pl
    >>> quakes = pl.datasets.load_table("ridgecrest")
    >>> options = {"times": quakes["days"], "windows": [0, 1, 7]}
    >>> pl.earthquakes.b_value(quakes["magnitude"], 0.01, **options).b.round(2)
    array([0.44, 0.98])
    >>> pl.earthquakes.b_value(quakes["magnitude"], 0.01, method="positive", **options).b.round(2)
    array([1.13, 1.  ])
    """
    m, method = as_series(magnitudes, "magnitudes"), one_of("method", method, _METHODS)
    for name, value in {"step": step, "least_difference": least_difference}.items():
        if real_number(name, value) < 0:
            raise ValueError(f"{name}={value} is negative; give a number from 0 up.")
    if m.max() > 12:
        raise ValueError(
            f"{m.max():g} is no magnitude. For sizes, pass their logarithms to base 10."
        )
    clock = np.arange(m.size) if times is None else as_times("times", times)
    if clock.size != m.size:
        raise ValueError(f"There are {m.size} magnitudes but {clock.size} times; give one each.")
    m, notes = _on_their_grid(m, step)
    lowest = m.min() if completeness is None else real_number("completeness", completeness)
    lowest = _raised_to_grid(lowest, m.min(), step)
    used = np.argsort(clock, kind="stable")
    used = used[m[used] >= lowest - _SLACK]
    m, clock = m[used], clock[used]
    if m.size < _FEWEST:
        raise _too_few(m.size, "magnitudes", lowest)

    edges = _edges(clock, 1 if windows is None else windows)
    window = edges[:-1].searchsorted(clock, "right") - 1
    is_used, excess = (window >= 0) & (clock <= edges[-1]), m - lowest
    if outside := np.count_nonzero(~is_used):
        notes += (f"{outside:,} event(s) lie outside the windows, and were left out.",)
    if isinstance(windows, Integral) and windows != edges.size - 1:
        notes += (f"Many events share a time, so there are only {edges.size - 1} window(s).",)
    if method == "positive":
        at_one_time = np.diff(m)[clock[1:] == clock[:-1]]
        if is_sorted(m) or (at_one_time.size > _FEWEST and go_one_way(at_one_time)):
            raise ValueError(
                "The magnitudes are sorted, overall or among events with the same time. But "
                "b-positive needs their true order. Give times= that tell every event apart."
            )
        excess = np.diff(m, prepend=np.inf) - _raised_to_grid(max(least_difference, step), 0, step)
        is_used &= (excess >= -_SLACK) & (window == np.roll(window, 1))
    n = np.bincount(window[is_used], minlength=edges.size - 1)
    b, events = _estimate(np.bincount(window[is_used], excess[is_used], n.size), n, step)
    if np.isnan(b).all():
        raise _too_few(n.max(), "rises" if method == "positive" else "magnitudes", lowest)
    notes += tuple(_size_notes(b, n))
    if method == "classic" and _lack_small_events(excess[is_used], window[is_used], b, step):
        notes += (
            f"Far fewer events lie just above magnitude {lowest:g} than b expects, so b is too "
            "low. Raise the completeness, or use method='positive'.",
        )
    if windows is None:
        return BValue(float(b[0]), int(n[0]), method, lowest, None, notes, float(events[0]))
    return BValue(read_only(b), read_only(n), method, lowest, read_only(edges), notes, events)


def _on_their_grid(m: Array, step: float) -> tuple[Array, tuple[str, ...]]:
    """Check the step as `BinnedSample.from_magnitudes` does, and round what it would round."""
    if not step:
        tied = "Most magnitudes are tied, so they were rounded, and b is biased. Give their step."
        return m, (tied,) * (2 * np.unique(m).size < m.size)
    values, counts = np.unique(m, return_counts=True)  # rounded magnitudes have few values
    grid = on_grid(values, counts, step)
    return (grid.edges[grid.cells] + step / 2)[values.searchsorted(m)], grid.notes


def _raised_to_grid(value: float, origin: float, step: float) -> float:
    steps = math.ceil((value - origin - _SLACK) / step) if step else 0
    return round(float(origin + steps * step), 9) if step else float(value)


def _edges(clock: Array, windows: Any) -> Array:
    if not np.ndim(windows):
        count = whole_number("windows", windows)
        if count > clock.size / _FEWEST:
            raise ValueError(
                f"windows={count} leaves under {_FEWEST} of the {clock.size:,} events in each. It "
                "is the number of windows, so lower it."
            )
        return np.append(np.unique(clock[np.arange(count) * clock.size // count]), clock[-1])
    edges = as_times("windows", windows)
    if (edges.dtype.kind == "M") != (clock.dtype.kind == "M"):
        raise TypeError("The times and the windows must both be numbers, or both be dates.")
    if edges.size < 2 or not np.all(edges[1:] > edges[:-1]):
        raise ValueError(f"windows={windows} are no edges; give two or more in ascending order.")
    if edges.dtype.kind == "M":
        return edges
    return np.nan_to_num(
        edges, neginf=min(clock[0], edges[1] - 1), posinf=max(clock[-1], edges[-2] + 1)
    )


def _estimate(total_excess: Array, n: Array, step: float) -> tuple[Array, Array]:
    """Return b and (b/standard error)². In steps, the excess has a geometric distribution."""
    is_known = (n >= _FEWEST) & (total_excess > n * _SLACK)
    mean = np.where(is_known, total_excess, np.nan) / np.maximum(n, 1)
    rate = np.log1p(step / mean) / step if step else 1 / mean
    return rate / math.log(10), n * rate**2 * mean * (mean + step)


def _lack_small_events(excess: Array, window: Array, b: Array, step: float) -> bool:
    """Say whether some window has under half the expected number of its smallest magnitudes."""
    width = _raised_to_grid(_SMALLEST_MAGNITUDES, 0, step)
    expected = np.bincount(window, minlength=b.size) * (1 - 10 ** (-b * width))
    observed = np.bincount(window[excess < width - _SLACK], minlength=b.size)
    return bool(np.any(observed < np.minimum(expected / 2, expected - 3 * np.sqrt(expected))))


def _size_notes(b: Array, n: Array) -> Iterator[str]:
    if empty := np.count_nonzero(np.isnan(b)):
        yield f"{empty} window(s) have under {_FEWEST} values or only tied ones, and get no b."
    if few := np.count_nonzero(np.isfinite(b) & (n < SHORT_TAIL)):
        yield f"{few} estimate(s) rest on under {SHORT_TAIL} values, and are rough."


def _too_few(count: int, what: str, lowest: float) -> ValueError:
    return ValueError(
        f"From magnitude {in_full(lowest)} up, the fullest window has {count} {what} to use. It "
        f"takes {_FEWEST}, not all tied. Check the completeness, windows and least_difference."
    )


def _time_text(time: Any) -> str:
    return str(time.astype("M8[m]")) if isinstance(time, np.datetime64) else number(time, 6)
