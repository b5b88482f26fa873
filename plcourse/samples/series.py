"""Observations in the order in which they were given, and their times."""

import datetime
from collections.abc import Sequence
from typing import Any

import numpy as np

from plcourse.numerics.arrays import Array
from plcourse.samples.base import AnySample
from plcourse.samples.columns import as_column
from plcourse.samples.exact import any_sample

# Sorted data step against their direction in so few of all steps, and of their other steps.
_RARE_OF_ALL, _RARE_OF_THE_OTHERS = 0.02, 0.25


def as_series(data: Any, role: str = "data") -> Array:
    """Return finite numbers in their own order, or say why these data have none."""
    if isinstance(data, AnySample):
        raise TypeError(
            f"A {type(data).__name__} sorts its values, and their order matters here. Pass the "
            "array itself."
        )
    series = as_column("data", data)
    if not (is_finite := np.isfinite(series)).all():
        first = int(np.argmin(is_finite))
        raise ValueError(f"{role}[{first}] is {series[first]}. Remove the missing values first.")
    return series


def in_order(data: Any, discrete: bool | None) -> AnySample:
    """Do what `any_sample` does, and keep the order of a list or an array."""
    sample = any_sample(data, discrete)
    if isinstance(data, AnySample) or not (
        isinstance(data, Sequence) or hasattr(data, "__array__")
    ):
        return sample
    series = as_column("data", data)
    return sample.described(series=series[series > 0] if sample.n_nonpositive else series)


def is_sorted(x: Array) -> bool:
    """Say whether nearly every change goes the same way, as in a table sorted within groups."""
    return go_one_way(np.diff(x))


def go_one_way(steps: Array) -> bool:
    """Say the same of the steps from some values to the next."""
    rare, usual = sorted([np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)])
    return bool(usual and rare <= min(_RARE_OF_ALL * steps.size, _RARE_OF_THE_OTHERS * usual))


def as_times(role: str, entries: Any) -> Array:
    """Return dates as NumPy's own, and anything else as numbers. Durations become days."""
    times = times_as_numpy(dates_from_text(entries))
    if times.dtype.kind != "M":
        times = as_days(times) if times.dtype.kind == "m" else as_column(role, entries)
    if (is_missing := np.isnan(times)).any():
        raise ValueError(f"{role}[{is_missing.argmax()}] is missing. Remove it, or fill it in.")
    return times.astype("M8[us]" if times.dtype.kind == "M" else float).ravel()


def times_as_numpy(entries: Any) -> Array:
    """Return an array in which dates of any kind, with a time zone or not, are NumPy's own."""
    array = np.asarray(entries)
    first = array.flat[0] if array.size and array.dtype.kind == "O" else None
    if isinstance(first, datetime.timedelta):
        return array.astype("m8[us]")
    if not isinstance(first, datetime.date):
        return array
    return np.array(list(map(_in_universal_time, array.flat)), dtype="M8[us]").reshape(array.shape)


def dates_from_text(entries: Any) -> Any:
    """Read text such as "2019-07-06T03:19" as dates. Return anything else as it is."""
    array = np.asarray(entries)
    if not (array.size and isinstance(array.flat[0], str)):
        return entries
    try:
        return [datetime.datetime.fromisoformat(text) for text in array.ravel().tolist()]
    except (TypeError, ValueError) as error:
        raise ValueError(f"{error}. Write dates as in 2019-07-06 or 2019-07-06T03:19.") from None


def _in_universal_time(time: Any) -> Any:
    if time is None or time != time:
        return None
    has_zone = getattr(time, "tzinfo", None) is not None
    return time.astimezone(datetime.UTC).replace(tzinfo=None) if has_zone else time


def as_days(times: Array) -> Array:
    """Return durations in days, and dates in days since 1970."""
    if times.dtype.kind == "M":
        times = times.astype("M8[us]") - np.datetime64(0, "us")
    return times.astype("m8[us]") / np.timedelta64(1, "D")
