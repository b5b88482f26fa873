"""The exponent of a stretch that has been accepted: its range, its value and its interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaincc

from plcourse.choice.stretches import (
    CLEAR_DIFFERENCE,
    LARGE_DIFFERENCE,
    FineBands,
    Stretch,
)
from plcourse.engine import Fit, PowerLawFit, apply_procedure
from plcourse.extremes.top import Count, count_at_rank
from plcourse.models import Cutoff, Model, PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.thresholds import SHORT_TAIL
from plcourse.reporting.estimates import Estimated, normal_interval
from plcourse.reporting.summary import Table, number

CLOSE = 1.7  # the law must give the count at the end of its range within this factor

_CLEAR_APPROACH = 2  # standard errors
_SMALL_APPROACH = 0.05  # of alpha − 1
_LEAST_KEPT, _LEAST_KEPT_ON_APPROACH = 0.4, 0.15  # shares of a stretch whose start is raised
_WIDEST_FACTOR = 1.95  # at the tenth largest value, where chance alone can exceed `CLOSE`
_CUTOFF_GAIN = 1.645**2 / 2  # the nested test at the 0.1 level
_OUTLIERS, _CLEAR_END = 0.001, 0.02  # levels of tests
_SHORTEST_RANGE = 4  # xmax/xmin
_FADING = 0.5, 0.8  # the approach fades as 1/x, but within these powers of the CCDF


class Estimate(NamedTuple):
    """An alpha with its standard error."""

    alpha: float
    stderr: float


@dataclass(frozen=True, eq=False, repr=False)
class Exponent(Estimated):
    """The exponent to quote, as `Analysis.exponent` gives it (chapter 13).

    Its interval allows for a slight bend within the range. It covers the interval of the exact
    power law, and those of fits with a bend: one that fades towards the largest values, or, if the
    tail ends by falling faster, a cutoff. So it is often longer on one side.

    Attributes
    ----------
    fit : PowerLawFit
        The maximum-likelihood fit to the range. Its `stderr` assumes an exact power law.
    above : {"faster", "slower", None}
        How the data fall above `xmax`, compared with the law. It is None if the law holds up to the
        largest values, or up to an xmax that was given.
    checked_at, observed, expected : float, int, float
        The end of the range, or else the tenth largest value; how many observations lie at or above
        it; and how many the law expects there. With weights, it expects rows of their mean weight.
    end_is_clear : bool
        Whether the values above `xmax` alone differ from the law, at the 0.02 level.
    """

    fit: PowerLawFit
    above: str | None
    checked_at: float
    observed: int
    expected: float
    _estimates: tuple[Estimate, ...]
    end_is_clear: bool = False

    _exported = "xmin xmax n_tail above end_is_clear checked_at observed expected"

    @property
    def alpha(self) -> float:
        """The exponent of the density. That of the CCDF is alpha − 1."""
        return self.fit.alpha

    @property
    def xmin(self) -> float:
        """Where the power law begins."""
        return float(self.fit.xmin)

    @property
    def xmax(self) -> float:
        """Where it ends. This is infinite if it holds up to the largest values."""
        return float(self.fit.model.xmax)

    @property
    def n_tail(self) -> int:
        """The number of observations in the range."""
        return self.fit.n_tail

    @property
    def allows_for_a_bend(self) -> bool:
        """Whether the interval covers more than the exact power law.

        :meta private:
        """
        return len(self._estimates) > 1

    def with_variance_times(self, factor: float) -> "Exponent":
        """Return a copy whose interval allows for dependence.

        :meta private:
        """
        wider = (Estimate(alpha, stderr * math.sqrt(factor)) for alpha, stderr in self._estimates)
        return replace(self, _estimates=tuple(wider))

    def _point_estimates(self) -> dict[str, Any]:
        return {"alpha": self.alpha}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        lows, highs = zip(*(normal_interval(*one, level) for one in self._estimates), strict=True)
        return max(min(lows), 1.0) if math.isinf(self.xmax) else min(lows), max(highs)

    def _table(self) -> Table:
        low, high = self.interval()
        end = self.fit.wording.open_end if math.isinf(self.xmax) else number(self.xmax)
        counts = f"{self.observed:,} observed, {number(self.expected, 2)} expected"
        rows = [
            ("alpha", f"{number(self.alpha)} (95%: {number(low)} to {number(high)})"),
            ("range", f"{number(self.xmin)} to {end}"),
            ("n_tail", f"{self.n_tail:,} of {self.fit.sample.n:,}"),
            *self.fit.wording.evidence_rows,
            (f"from {number(self.checked_at)} up", counts),
        ]
        return Table("The exponent to quote", rows, self.what_lies_above)

    @property
    def what_lies_above(self) -> str:
        """A sentence on the values above `xmax`; empty if the law has no end.

        :meta private:
        """
        if self.above is None:
            return ""
        if self.end_is_clear:
            return f"Above that the data fall off {self.above}."
        return f"Above that the data seem to fall off {self.above}, but that could be chance."


def whole_range(fit: PowerLawFit, estimates: Sequence[Estimate]) -> Exponent:
    """Quote a fit that holds to its end."""
    return Exponent(fit, None, *count_at_rank(fit.model, fit.tail), tuple(estimates))


@dataclass(frozen=True)
class Measurer:
    """Turns a stretch into an `Exponent`. It returns None if the counts do not bear the law out."""

    paper: PowerLawFit  # the fit that holds the sample and the options
    fine: FineBands
    dependence: float = 1  # as in `Naming`; the tests of whether the law ends allow for it

    def to_the_top(self, stretch: Stretch, approached: float | None) -> Exponent | None:
        """Measure a stretch that is level up to the tenth largest value.

        `approached` is the exponent that the leading family tends to, if it has one. Such a tail
        curves down too. So it gets a higher start, where another would be said to end.
        """
        approaches = approached is not None
        starts = self._starts(stretch, _LEAST_KEPT_ON_APPROACH if approaches else _LEAST_KEPT)
        edges, last = self.fine.bands.edges, self.fine.bands.counts.size
        if (found := self._start_that_predicts_the_top(starts)) is None:
            return self.below_a_cutoff(float(edges[starts[0]]), stretch.stop)
        fit, first = found
        limit = self._limit(first, last)
        if fit.xmax is None and (self._has_outliers(fit) or (not approaches and self._bends(fit))):
            ended = self.below_a_cutoff(float(edges[first]), stretch.stop)
            if ended is not None:  # so slight a bend could also be what is left of an approach
                return replace(ended, _estimates=(*ended._estimates, limit))  # noqa: SLF001
        estimates = [Estimate(fit.alpha, fit.stderr), limit]
        estimates += [] if approached is None else [Estimate(approached, fit.stderr)]
        return whole_range(fit, self._widened(estimates, first, last))

    def to_a_bend(self, stretch: Stretch) -> Exponent | None:
        """Measure a stretch above which the data leave the law."""
        first = self._starts(stretch)[0]
        return self.below_a_cutoff(float(self.fine.bands.edges[first]), stretch.stop)

    def below_a_cutoff(self, xmin: float, stop: int | None = None) -> Exponent | None:
        """Measure from xmin up to the highest edge at which the law still gives the count."""
        bands, tail = self.fine.bands, self._tail(xmin)
        summed = self.paper.sample.condensed(tail)
        cutoff = _cutoff(self.paper, summed, xmin)
        # Up to here the cutoff lowers the density by no more than a level stretch may vary.
        highest = max(LARGE_DIFFERENCE / cutoff.params["lam"], 10 * xmin)
        edges = bands.edges[: bands.counts.size if stop is None else stop + 1]
        n_edges = min(int(edges.searchsorted(highest)) + 1, edges.size, bands.counts.size)
        first = int(edges.searchsorted(xmin))
        unseen, exact_values = self.fine.unseen, tail.values[tail.exact_weights > 0]
        for last in np.flatnonzero(edges[:n_edges] >= _SHORTEST_RANGE * xmin)[::-1].tolist():
            end = float(edges[last])
            if exact_values.searchsorted(end) < 2:
                break
            fit = fit_between(self.paper, xmin, end - self.paper.discrete)
            if fit.alpha <= 1:
                continue
            law = PowerLaw(fit.alpha, xmin, discrete=fit.discrete)
            observed = int(bands.at_or_above[last])
            per_weight = observed / (tail.mass_from(tail.values.searchsorted(end)) + unseen)
            expected = per_weight * (tail.total_weights[0] + unseen) * law.ccdf(end)
            count = Count(end, observed, float(expected))
            if count.factor <= CLOSE:
                is_faster = self._rate(last, None) > fit.alpha - 1
                estimates = [Estimate(fit.alpha, fit.stderr)]
                if is_faster and not cutoff.at_limit:
                    estimates.append(_cutoff_estimate(self.paper, cutoff, summed))
                widened = tuple(self._widened(estimates, first, last))
                side = "faster" if is_faster else "slower"
                return Exponent(fit, side, *count, widened, self._differs(last, fit.alpha - 1))
        return None

    def _start_that_predicts_the_top(self, starts: list[int]) -> tuple[PowerLawFit, int] | None:
        """Return the first fit that gives the count closely, or else roughly, and its band."""
        rough = None
        for first in starts:
            fit = fit_between(self.paper, self.fine.bands.edges[first], self.paper.model.xmax)
            factor = count_at_rank(fit.model, fit.tail).factor
            if factor <= CLOSE:
                return fit, first
            if rough is None and factor <= _WIDEST_FACTOR:
                rough = fit, first
        return rough

    def _starts(self, stretch: Stretch, least_kept: float = _LEAST_KEPT) -> list[int]:
        """Return the bands in which the range may begin, from the first that shows no approach."""
        bands = self.fine.bands
        held = np.cumsum(bands.effective_counts[: stretch.stop][::-1])[::-1]
        fewest = max(least_kept * stretch.n_values, SHORT_TAIL)
        allowed = [stretch.first] + [
            first
            for first in range(stretch.first + 1, stretch.stop - 2)
            if held[first] >= fewest and bands.edges[first] <= self.fine.highest_start
        ]
        for position, first in enumerate(allowed):
            limit, plain = self._limit(first, stretch.stop), self._rate(first, stretch.stop)
            spread = limit.stderr**2 - plain**2 / self.fine.events[first : stretch.stop].sum()
            allowance = max(_CLEAR_APPROACH * math.sqrt(max(spread, 0)), _SMALL_APPROACH * plain)
            if abs(limit.alpha - 1 - plain) <= allowance:
                return allowed[position:]
        return allowed[-1:]

    def _rate(self, first: int, stop: int | None) -> float:
        """Return alpha − 1 for a run of bands taken as one."""
        events, exposure = self.fine.events[first:stop], self.fine.bands.exposure[first:stop]
        return float(events.sum() / exposure.sum())

    def _limit(self, first: int, stop: int) -> Estimate:
        """Fit a line to the local exponent against a term that fades, and read it off at 0."""
        bands, rate = self.fine.bands, self._rate(first, stop)
        feet, tops = bands.edges[first:stop], bands.edges[first + 1 : stop + 1]
        middles = np.log(feet / feet[0]) + np.minimum(np.log(tops / feet) / 2, 1 / rate)
        fading = np.exp(-np.clip(1, *np.multiply(_FADING, rate)) * middles)
        weights = bands.exposure[first:stop]
        centre = np.average(fading, weights=weights)
        spread = weights @ (fading - centre) ** 2
        slope = self.fine.events[first:stop] @ (fading - centre) / spread
        variance = rate * (1 / weights.sum() + centre**2 / spread)
        return Estimate(float(1 + rate - slope * centre), math.sqrt(variance))

    def _widened(self, estimates: list[Estimate], first: int, stop: int) -> list[Estimate]:
        """Add to the errors whatever the quarters of a range differ by, beyond chance."""
        quarters = np.unique(np.linspace(0, stop - first, 5).astype(np.intp)[:-1])
        events = np.add.reduceat(self.fine.events[first:stop], quarters)
        exposure = np.add.reduceat(self.fine.bands.exposure[first:stop], quarters)
        rate = self._rate(first, stop)
        gaps = abs(events / exposure - rate) - CLEAR_DIFFERENCE * np.sqrt(rate / exposure)
        unevenness = np.clip(gaps.max(), 0, LARGE_DIFFERENCE * rate) / 2
        return [Estimate(alpha, math.hypot(stderr, unevenness)) for alpha, stderr in estimates]

    def _differs(self, first: int, rate: float) -> bool:
        """Say whether the bands from this one upwards clearly have another rate."""
        return abs(self._chance_of_more(first, rate) - 0.5) > 0.5 - _CLEAR_END / 2

    def _has_outliers(self, fit: PowerLawFit) -> bool:
        """Say whether the ten largest values lie far further out than the others' law allows."""
        bands = self.fine.bands
        if self.fine.ends_full:
            return False
        rate = self._rate(int(bands.edges.searchsorted(fit.xmin)), -1)
        return self._chance_of_more(-1, rate) < _OUTLIERS

    def _bends(self, fit: PowerLawFit) -> bool:
        """Say whether a cutoff fits the values better."""
        tail, log_terms = fit.sample.condensed(fit.tail), fit.procedure.log_terms
        gains = log_terms(_cutoff(fit, tail, fit.xmin), tail) - log_terms(fit.model, tail)
        needed = self.dependence * fit.nested_effect(gains) * _CUTOFF_GAIN
        return bool(tail.effective_counts @ gains > needed)

    def _chance_of_more(self, first: int, rate: float) -> float:
        """Return the chance of more exposure than the bands from this one up have, at a rate."""
        totals = self.fine.events[first:].sum(), rate * self.fine.bands.exposure[first:].sum()
        return float(gammaincc(*np.divide(totals, self.dependence)))

    def _tail(self, xmin: float) -> Batch:
        return self.paper.procedure.seen(self.paper.sample.batch).between(xmin, math.inf)


def fit_between(paper: Fit, xmin: float, xmax: float) -> PowerLawFit:
    """Fit a power law to another range of the same sample."""
    procedure = paper.procedure.at(PowerLaw, float(xmin), xmax)
    return apply_procedure(procedure, paper.sample, PowerLawFit)


def _cutoff(paper: Fit, tail: Batch, xmin: float) -> Model:
    """Estimate a power law with cutoff, without the cost of a KS distance."""
    with np.errstate(all="ignore"):
        procedure = paper.procedure.at(Cutoff, xmin, paper.model.xmax)
        return procedure.models_for(tail, np.array([xmin])).single()


def _cutoff_estimate(paper: Fit, cutoff: Model, tail: Batch) -> Estimate:
    """Take the standard error from the spread of the observations' scores."""
    alpha, lam = cutoff.params["alpha"], cutoff.params["lam"]
    step = 1e-4

    def terms(alpha: float, lam: float) -> Array:
        model = Cutoff(alpha, lam, cutoff.xmin, cutoff.xmax, discrete=cutoff.discrete)
        return paper.procedure.log_terms(model, tail)

    moved = [terms(alpha + step, lam), terms(alpha, lam * (1 + step))]
    scores = (np.array(moved) - terms(alpha, lam)) / step
    inverse, rows = np.linalg.pinv(scores * tail.effective_counts @ scores.T), paper.sample.rows
    effect = rows.design_effect(tail, inverse[0] @ scores) if rows else 1
    return Estimate(alpha, math.sqrt(inverse[0, 0] * effect))
