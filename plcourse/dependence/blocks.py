"""The circular block bootstrap: its block length, its variance and its replicates."""

import math

import numpy as np
from scipy import fft

from plcourse.engine import Fit, PowerLawFit, Resamples
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch

# Short blocks cut the dependence off and make intervals too narrow. Longer ones only add noise.
_LONGER = 2
_QUIET_LAGS = 5
_TOP_SHARE = 0.25


def block_length(terms: Array) -> int:
    """Choose the length for the mean of a series: twice that of Politis and White (2004).

    Theirs gives the bootstrap's variance the least squared error. It is found from the
    autocovariances, up to twice the lag from which they are lost in noise.
    """
    n = terms.size
    longest = math.ceil(min(3 * math.sqrt(n), n / 3))
    covariances = autocovariances(terms, min(math.ceil(math.sqrt(n)) + 2 * _QUIET_LAGS, n - 1))
    if covariances.size <= _QUIET_LAGS or not covariances[0] > 0:
        return 1
    is_noise = abs(covariances[1:]) < 2 * math.sqrt(math.log10(n) / n) * covariances[0]
    quiet = np.convolve(is_noise, np.ones(_QUIET_LAGS), "valid") == _QUIET_LAGS
    last = min(2 * max(int(quiet.argmax()), 1), is_noise.size) if quiet.any() else is_noise.size
    lags = np.arange(1, last + 1)
    tapered = covariances[lags] * np.minimum(2 * (1 - lags / last), 1)
    variance, moment = covariances[0] + 2 * tapered.sum(), 2 * lags @ tapered
    best = (1.5 * n * (moment / variance) ** 2) ** (1 / 3) if variance > 0 else 0
    return int(np.clip(round(_LONGER * best), 1, longest))


def autocovariances(terms: Array, last_lag: int) -> Array:
    """Return those from lag 0 upwards, with the end of the series joined to its start."""
    n, centred = terms.size, terms - terms.mean()
    size = fft.next_fast_len(n + last_lag, real=True)
    spectrum = fft.rfft(np.append(centred, centred[:last_lag]), size)
    return fft.irfft(spectrum * fft.rfft(centred, size).conj(), size)[: last_lag + 1] / n


def variance_factor(terms: Array, length: int) -> float:
    """Return how many times the blocks raise the bootstrap's variance of the mean; at least 1.

    A block of length L holds L − h pairs that are h steps apart. So the variance over all possible
    replicates is a sum of autocovariances, and nothing needs to be drawn.
    """
    covariances = autocovariances(terms, length - 1)
    if not covariances[0] > 0:
        return 1.0
    pairs = 1 - np.arange(length) / length
    return max(float(2 * pairs @ covariances / covariances[0] - 1), 1.0)


def scores(fit: PowerLawFit, series: Array) -> Array:
    """Return each observation's pull on a power law's alpha. Outside the range it is 0."""
    inside, cells = _cells(fit.tail, series)
    terms = np.zeros(series.size)
    terms[inside] = fit.scores[cells]
    return terms


def rank_scores(table: Batch, series: Array) -> Array:
    """Return the `scores` of the top quarter, as if the values followed an exact power law.

    They show how the large values depend on one another, whatever their law is.
    """
    middle_ranks = table.at_or_above - (table.counts - 1) / 2
    logs = np.log(_TOP_SHARE * series.size / middle_ranks)
    is_top = logs >= min(0, logs[-2])  # two distinct values at least
    terms = np.where(is_top, np.average(logs[is_top], weights=table.counts[is_top]) - logs, 0)
    return terms[table.values.searchsorted(series)]


def _cells(table: Batch, series: Array) -> tuple[Array, Array]:
    """Return where the series has the table's values, and which of them it has there."""
    inside = np.flatnonzero((series >= table.values[0]) & (series <= table.values[-1]))
    return inside, table.values.searchsorted(series[inside])


class BlockResamples(Resamples):
    """Series that are put together from blocks of the data's, each with a random start."""

    def __init__(self, fit: Fit, series: Array, length: int, shortcut: bool = False) -> None:
        super().__init__(fit, shortcut=shortcut)
        values, self.values_each = self.seen.values, series.size
        # Each observation becomes the number of its value or cell. One more number means unseen.
        is_seen = (series >= values[0]) & (
            series <= self.procedure.scheme.last_inside(fit.model.xmax)
        )
        numbers = np.where(is_seen, values.searchsorted(series, "right") - 1, values.size)
        numbers = numbers.astype(np.min_scalar_type(values.size))  # so that they stay in the cache
        self.length, self.wrapped = length, np.append(numbers, numbers[: length - 1])

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        """Return `size` replicates."""
        values, n = self.seen.values, self.wrapped.size - self.length + 1
        n_blocks, steps = math.ceil(n / self.length), np.arange(self.length)[:, None]
        counts = np.empty((size, values.size), dtype=np.int64)
        for row, starts in zip(counts, rng.integers(n, size=(size, n_blocks)), strict=True):
            drawn = self.wrapped.take(starts + steps)
            drawn[n - (n_blocks - 1) * self.length :, -1] = values.size  # the last block is cut
            row[:] = np.bincount(drawn.ravel(), minlength=values.size + 1)[:-1]
        return Batch.from_table(values, counts)
