"""The exponent band by band. It shows where a power law holds, without assuming that it does."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from plcourse.inputs.arguments import in_full
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import ROUNDING, snapped, whole_if_near
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number
from plcourse.samples import AnySample, BinnedSample, Data, any_sample
from plcourse.samples.columns import as_column
from plcourse.special.bounded_exponential import log_integral, log_ratio
from plcourse.special.rates import climb_rates, rate_interval

FEWEST_IN_A_BAND = 10

_SHARE_PASSED_ON = 0.7  # of the values that reach a default band, to the next band


@dataclass(frozen=True, eq=False, repr=False)
class LocalExponent(Estimated):
    """The result of `local_exponent` (chapter 4). Its intervals come from the gamma distribution.

    Attributes
    ----------
    edges : ndarray
        One more than there are bands. A band includes its lower edge, and not its upper one.
    counts : ndarray
        The number of observations in each band, without the censored ones.
    at_or_above : ndarray
        The number at or above each band's lower edge.
    alpha : ndarray
        The exponent in each band. It is NaN where the data say nothing about it.
    sample : Sample or BinnedSample
    """

    edges: Array
    counts: Array
    at_or_above: Array
    alpha: Array
    sample: AnySample
    _exposure: Array  # S for continuous values; in general (alpha − 1)/stderr²

    _exported = "stderr counts"

    @property
    def stderr(self) -> Array:
        """The standard error of each alpha. For continuous values it is (alpha − 1)/√count."""
        return np.sqrt((self.alpha - 1) / self._exposure)

    @property
    def exposure(self) -> Array:
        """The weight of each band in an average of their exponents.

        :meta private:
        """
        return self._exposure

    @property
    def effective_counts(self) -> Array:
        """How many independent values of equal weight each band is worth.

        :meta private:
        """
        return np.nan_to_num((self.alpha - 1) * self._exposure) if self.sample.rows else self.counts

    def _point_estimates(self) -> dict[str, Any]:
        return {"alpha": self.alpha}

    def _fields(self) -> dict[str, Any]:
        return {"foot": self.edges[:-1], "top": self.edges[1:]} | super()._fields()

    def _interval(self, name: str, level: float) -> tuple[Array, Array]:
        low, high = rate_interval((self.alpha - 1) * self._exposure, self._exposure, level)
        return 1 + low, 1 + high

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful."""
        notes = []
        if few := np.count_nonzero(self.effective_counts < FEWEST_IN_A_BAND):
            verb = "are worth" if self.sample.rows else "hold"
            notes.append(
                f"{few} band(s) {verb} fewer than {FEWEST_IN_A_BAND} values, so their intervals "
                "are rough. Use wider bands."
            )
        if np.isnan(self.alpha).any():
            notes.append(
                "A band has no exponent if no value reaches it, or if all that do are tied at its "
                "lower edge or lie in its first bin."
            )
        return tuple(notes)

    def _table(self) -> Table:
        columns = self.edges[:-1], self.edges[1:], self.counts, self.alpha, *self.interval()
        rows = [
            (number(foot), number(top), f"{count:,}", f"{alpha:.2f}", f"{low:.2f} to {high:.2f}")
            for foot, top, count, alpha, low, high in zip(*columns, strict=True)
        ]
        reading = (
            "A power law is a level stretch. A lognormal climbs steadily. A cutoff is a level "
            "stretch that turns up."
        )
        header = "from", "below", "values", "alpha", "95% interval"
        return Table("Local exponent", rows, reading, self.notes, header)


def local_exponent(
    data: Data | BinnedSample, edges: ArrayLike | None = None, *, discrete: bool | None = None
) -> LocalExponent:
    r"""Estimate the exponent separately in each of several bands of values (chapter 4).

    Take a band from a to b that holds d values. Let S be the sum of :math:`\ln(\min(x, b)/a)` over
    all values x from a upwards. Then :math:`\hat\alpha = 1 + d/S`. This is the maximum-likelihood
    estimate if all that we use of a value beyond the band is that it lies beyond. So alpha − 1 is
    the steepness of the CCDF in that band. Integers and bins get their own likelihoods.
    With weights, d and S are weighted sums. A censored value adds to S, but not to d.

    Parameters
    ----------
    data : Sample, BinnedSample or array_like
        The observations.
    edges : array_like, optional
        The ends of the bands, in ascending order. The last may be infinite. For bins, each is moved
        down to an edge of the bins. By default each band holds 30% of the values that reach it, and
        at least 10.
    discrete : bool, optional
        As in `fit_power_law`.

    Returns
    -------
    LocalExponent

    Examples
    --------
    >>> import plcourse as pl
    >>> bands = pl.local_exponent(pl.datasets.load("flares"), [300, 3000, 30_000, float("inf")])
    >>> bands.counts.tolist(), bands.alpha.round(2).tolist()
    ([1536, 253, 50], [1.8, 1.77, 2.17])
    """
    sample = any_sample(data, discrete)
    table = sample.batch
    ends = _default_edges(sample, table) if edges is None else _checked_edges(sample, edges)
    return estimate_bands(sample, table, ends)


def estimate_bands(sample: AnySample, table: Batch, edges: Array, unseen: int = 0) -> LocalExponent:
    """Estimate from a part of a sample's table, with so many `unseen` values beyond all of it."""
    table = sample.condensed(table, edges)
    scheme, firsts = sample.scheme, table.values.searchsorted(edges)

    def reaching(amounts: Array) -> Array:
        return np.append(np.cumsum(amounts[::-1])[::-1], 0)[firsts] + unseen

    inside, feet = table.pieces(firsts[:-1], firsts[1:]), edges[:-1]
    is_exact = np.ones(inside.values.size) if inside.censored is None else ~inside.censored
    ending, beyond = _band_sums(inside, is_exact), reaching(table.weights)[1:]
    tops = np.where(beyond > 0, edges[1:], feet)  # an infinite top matters to no value
    offsets = log_ratio(inside.values, np.repeat(feet, inside.lengths))
    exposure = _band_sums(inside, offsets) + beyond * log_ratio(tops, feet)
    exposure = np.where(exposure > 0, exposure, np.nan)
    exact_offsets = _band_sums(inside, offsets * is_exact)

    def of_integers(rate: Array) -> Array:
        law = PowerLaw(2).on_range(feet, math.inf, True).with_rate(rate)
        total = -law.alpha * exact_offsets - ending * law.log_norm + xlogy(beyond, law.ccdf(tops))
        if inside.censored is None:
            return total
        marked = inside.where(inside.censored)
        return total + _band_sums(marked, law.spread(marked).logsf(marked.values - 1))

    def of_intervals(rate: Array) -> Array:
        each = np.repeat(rate, inside.lengths, axis=-1)
        widths = log_ratio(scheme.tops(inside.values), inside.values)
        within = np.where(widths > 0, log_integral(each, widths), 0)
        return _band_sums(inside, np.log(each) + within) - rate * exposure

    rate = ending / exposure
    if sample.discrete or not scheme.is_exact:
        with np.errstate(all="ignore"):
            best, curvature = climb_rates(
                of_integers if sample.discrete else of_intervals, np.log1p(rate)
            )
        rate = np.where(ending > 0, best, rate)
        exposure = np.where(ending > 0, curvature / best, exposure)
    n_reaching = reaching(table.counts)
    if n_reaching.dtype.kind == "f":  # the counts of a condensed table
        n_reaching = n_reaching.round().astype(np.int64)
    counts = -np.diff(n_reaching)
    if sample.rows:
        exposure = exposure / sample.rows.weight_of_one(edges)
        counts = -np.diff(np.append(table.exact_at_or_above, 0)[firsts]).astype(np.int64)
    return LocalExponent(edges, counts, n_reaching[:-1], 1 + rate, sample, exposure)


def edges_below(sample: AnySample, values: Array, firsts: Array) -> Array:
    """Return an edge for the value at each of these positions, none of which is the first.

    Halfway between two values, an edge does not cut through what was rounded to either.
    """
    below, above = values[firsts - 1], values[firsts]
    if not sample.scheme.is_exact:
        return above
    halfway = np.sqrt(below) * np.sqrt(above)
    halfway = np.ceil(halfway * (1 - ROUNDING)) if sample.discrete else halfway
    return np.where((below < halfway) & (halfway < above), halfway, above)


def independent_at_or_above(sample: AnySample, table: Batch) -> Array:
    """Count the exact values at or above each one. The like rows of a cluster count once."""
    return table.exact_at_or_above / sample.rows.likeness if sample.rows else table.at_or_above


def _default_edges(sample: AnySample, table: Batch) -> Array:
    table = table.where(table.values > 0)
    if table.values.size < 2:
        raise ValueError(f"{sample!r} has too few distinct values for a band; it takes two.")
    reaching, firsts = independent_at_or_above(sample, table), [0]
    falling = -reaching
    while True:
        here = reaching[firsts[-1]]
        wanted = min(_SHARE_PASSED_ON * here * (1 + ROUNDING), here - FEWEST_IN_A_BAND)
        following = int(falling.searchsorted(-wanted))
        if following > reaching.size - 2 or reaching[following] < FEWEST_IN_A_BAND:
            break
        firsts.append(following)
    inner = edges_below(sample, table.values, np.array(firsts[1:], dtype=np.intp))
    return np.concatenate([table.values[:1], inner, [math.inf]])


def _checked_edges(sample: AnySample, edges: ArrayLike) -> Array:
    given = as_column("edges", edges)
    if given.size < 2 or not (given[0] > 0 and np.all(given[1:] > given[:-1])):
        raise ValueError(
            f"edges={[in_full(edge) for edge in given[:8]]} mark no bands. Give two or more "
            "positive numbers in ascending order."
        )
    if sample.discrete:
        ends = np.ceil([whole_if_near(edge) for edge in given])
    else:
        scheme, near = sample.scheme, [snapped(edge, sample.marks) for edge in given]
        ends = np.array([edge if math.isinf(edge) else scheme.lower_end(edge) for edge in near])
    if not (rises := np.append(ends[0] > 0, ends[1:] > ends[:-1])).all():
        unit = "integer" if sample.discrete else "whole bin above 0"
        raise ValueError(
            f"The band at the edge {in_full(given[rises.argmin()])} holds no {unit}. Leave that "
            "edge out."
        )
    return ends


def _band_sums(inside: Batch, per_value: Array) -> Array:
    """Add up over the observations in each band. A band may be empty."""
    terms = per_value * inside.weights
    padded = np.append(terms, np.zeros((*terms.shape[:-1], 1)), axis=-1)
    return np.where(inside.lengths > 0, np.add.reduceat(padded, inside.edges[:-1], axis=-1), 0)
