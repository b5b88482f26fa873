"""What the likelihood makes of the points below xmin, when xmin is unknown."""

import numpy as np
from scipy.special import betaln

from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import edges_of
from plcourse.samples import Sample


class HistogramBody:
    """The body as a histogram in ln x whose heights are integrated out.

    The bins are fixed, of Scott's width, and the last is stretched or shrunk to end at xmin. Each
    takes a share of the probability that the bins before it have left, with a uniform prior, and
    the tail takes the rest. So, as in BIC, every further bin must pay for itself.
    """

    def __init__(self, sample: Sample) -> None:
        logs, self.n = np.log(sample.values), sample.n
        self.width = _scott_width(sample)
        self.start = logs[0] - self.width / 2  # so that no bin round a point can shrink to nothing
        counts = np.bincount(((logs - self.start) / self.width).astype(np.intp), sample.counts)
        self.points_before = edges_of(counts)
        self.score_before = edges_of(_score(counts, self.n - self.points_before[1:], self.width))

    def log_likelihood(self, xmin: Array, n_body: Array) -> Array:
        """Return the log density of the body's values of ln x and of the size of the tail."""
        length = np.log(xmin) - self.start
        whole = np.maximum((length / self.width).astype(np.intp) - 1, 0)  # the bins before the last
        in_last = n_body - self.points_before[whole]
        last_width = np.maximum(length - whole * self.width, self.width / 2)
        return self.score_before[whole] + _score(in_last, self.n - n_body, last_width)


class IntegerBody:
    """The same histogram for integers, of which k stands for the stretch from k to k + 1.

    The edges are whole numbers, so each small integer has a bin of its own. The last bin is cut
    off at xmin.
    """

    def __init__(self, sample: Sample) -> None:
        values, self.n = sample.values, sample.n
        width = _scott_width(sample)
        steps = np.arange(np.log(values[-1] / values[0]) / width + 2)
        self.edges = np.unique(np.ceil(values[0] * np.exp(width * steps)))
        self.values, below = values, edges_of(sample.counts)
        self.points_before = below[values.searchsorted(self.edges)]
        beyond, widths = self.n - self.points_before[1:], np.diff(np.log(self.edges))
        self.score_before = edges_of(_score(np.diff(self.points_before), beyond, widths))
        # The chance of k is the density in ln x times this length; the caller divides by k.
        self.lengths_before = edges_of(sample.counts * np.log(values * np.log1p(1 / values)))

    def log_likelihood(self, xmin: Array, n_body: Array) -> Array:
        """Return what `HistogramBody.log_likelihood` does."""
        whole = np.maximum(self.edges.searchsorted(xmin) - 1, 0)
        in_last, last_width = n_body - self.points_before[whole], np.log(xmin / self.edges[whole])
        score = self.score_before[whole] + _score(in_last, self.n - n_body, last_width)
        return np.where(n_body > 0, score + self.lengths_before[self.values.searchsorted(xmin)], 0)


def _scott_width(sample: Sample) -> float:
    spread = np.sqrt(np.cov(np.log(sample.values), fweights=sample.counts))
    return 3.5 * spread / sample.n ** (1 / 3)


def _score(inside: Array, beyond: Array, width: Array | float) -> Array:
    """Integrate (share/width)^inside · (1 − share)^beyond over the share, in logarithms."""
    return betaln(inside + 1, beyond + 1) - inside * np.log(width)
