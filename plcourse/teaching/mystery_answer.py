"""The numbers of a model answer to the mystery assignment. Nothing here sees the truth."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, SupportsFloat

import numpy as np

from plcourse.choice.naming import LARGEST_MISFIT, MARGIN
from plcourse.csn.comparison import compare
from plcourse.csn.fit import fit_power_law
from plcourse.csn.plausibility import GoodnessOfFit, goodness_of_fit
from plcourse.engine import Fit
from plcourse.numerics.arrays import Array
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.samples import Sample
from plcourse.teaching.assignments import fit_kinds, parameters, score

N_RESAMPLES = 99
_STARTS = np.arange(0, 75, 5) / 100  # the share of the values that each start leaves out
# A little of the body passes the check of misfit, yet biases the estimates by a standard error.
SAFETY_SHARE = 0.1


class Start(NamedTuple):
    """A candidate for xmin, the share of the values below it, and the best law's misfit."""

    value: float
    share: float
    misfit: float


@dataclass(frozen=True)
class Evidence:
    """The four fits from one xmin, and what follows from them."""

    fits: dict[str, Fit]

    @cached_property
    def leader(self) -> str:
        """The kind with the best score."""
        return max(self.fits, key=lambda kind: score(self.fits[kind]))

    @property
    def fit(self) -> Fit:
        """The leader's fit."""
        return self.fits[self.leader]

    @cached_property
    def pvalues(self) -> dict[str, float]:
        """For each other kind, the p of its likelihood ratio with the leader."""
        rivals = {kind: fit for kind, fit in self.fits.items() if kind != self.leader}
        return {kind: _ratio_pvalue(self.fit, fit) for kind, fit in rivals.items()}

    @cached_property
    def close(self) -> tuple[str, ...]:
        """The other kinds that the data cannot tell from the leader.

        Every rival can imitate a power law, so a large p against it only says "not needed".
        """
        return tuple(
            kind
            for kind, pvalue in self.pvalues.items()
            if self.behind(kind) < MARGIN or (self.leader != "power_law" and pvalue > SIGNIFICANCE)
        )

    @property
    def named(self) -> tuple[str, ...]:
        """The leader, and the kinds close to it."""
        return (self.leader, *self.close)

    @cached_property
    def tests(self) -> dict[str, GoodnessOfFit]:
        """Each kind's test of fit, with the range held fixed."""
        return {
            kind: goodness_of_fit(
                fit, n_resamples=N_RESAMPLES, stop_early=True, rng=1, progress=False
            )
            for kind, fit in self.fits.items()
        }

    @cached_property
    def intervals(self) -> dict[str, dict[str, tuple[float, float]]]:
        """For the leader and the kinds close to it, a 95% interval for each parameter."""
        return {
            kind: {name: _interval(self.fits[kind], name) for name in parameters(self.fits[kind])}
            for kind in self.named
        }

    def behind(self, kind: str) -> float:
        """Return how far a kind's score is below the leader's."""
        return score(self.fit) - score(self.fits[kind])


@dataclass(frozen=True)
class Answer(Evidence):
    """The evidence from our xmin, with the starts that were tried and the one that was found."""

    starts: tuple[Start, ...]
    start: Start

    @cached_property
    def upper_half(self) -> Evidence:
        """The evidence from the upper half of the tail, which shows how much xmin matters."""
        values = np.asarray(self.fit.sample)
        xmin = _rounded(np.median(values[values >= self.fit.xmin]))
        return Evidence(fit_kinds(Sample(values), xmin))


def solve(values: Array) -> Answer:
    """Find the lowest start at which the best of the four laws fits, and fit from above it."""
    sample, starts = Sample(values), list[Start]()
    for share in _STARTS:
        value = float(np.quantile(values, share, method="lower"))
        best = max(fit_kinds(sample, value).values(), key=score)
        starts.append(Start(value, float(share), math.sqrt(best.n_tail) * best.ks_distance))
        if starts[-1].misfit <= LARGEST_MISFIT:
            break
    start = min(starts, key=lambda start: start.misfit)
    xmin = _rounded(np.quantile(values, start.share + SAFETY_SHARE, method="lower"))
    return Answer(fit_kinds(sample, xmin), tuple(starts), start)


def solve_by_ks(values: Array) -> Evidence:
    """Fit from chapter 4's xmin, where a power law fits best. Many students will start there."""
    sample = Sample(values)
    return Evidence(fit_kinds(sample, fit_power_law(sample).xmin))


def _rounded(xmin: SupportsFloat) -> float:
    """Keep three digits, so that a reader can repeat the fits from the number that is printed."""
    return float(f"{float(xmin):.3g}")


def _ratio_pvalue(first: Fit, second: Fit) -> float:
    if first.xmax is None and second.xmax is None:
        return compare(first, type(second.model)).pvalue
    # `compare` gives both models the same range, so it cannot test a bound.
    bounded, unbounded = (second, first) if first.xmax is None else (first, second)
    if unbounded.model.name == "power_law":  # the chance that it puts no value above the bound
        return float(unbounded.model.cdf(bounded.model.xmax)) ** bounded.n_tail
    values = np.asarray(bounded.sample)
    tail = values[values >= bounded.xmin]
    terms = bounded.model.logpdf(tail) - unbounded.model.logpdf(tail)
    return math.erfc(abs(terms.mean()) / terms.std() * math.sqrt(tail.size / 2))  # Vuong's test


def _interval(fit: Fit, name: str) -> tuple[float, float]:
    if name != "xmax":
        return fit.interval(name)
    # From the largest value up to the bound under which 5% of samples end as early as the data.
    largest, rate = fit.model.xmax, fit.params["alpha"] - 1
    beyond = 1 - (1 - (largest / fit.xmin) ** -rate) / 0.05 ** (1 / fit.n_tail)
    return largest, fit.xmin * beyond ** (-1 / rate) if beyond > 0 else math.inf
