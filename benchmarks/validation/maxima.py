"""Whether each family's fit is the maximum of its likelihood, over the range of its parameters.

The fits climb by Newton's method, in coordinates of their own. Here SciPy's Nelder–Mead search
climbs the same likelihood, once from the true parameters and once from the fit.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

import plcourse as pl
from benchmarks.validation.requirements import (
    that,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.models import (
    Cutoff,
    Exponential,
    GeneralizedPareto,
    Lognormal,
    Model,
    Poisson,
    PowerLaw,
    StretchedExponential,
)
from plcourse.numerics.arrays import Array

XMIN = 2
SHORTFALL = 1e-3  # in log-likelihood
KINDS = "continuous", "integers", "bins"
_FLOORS: dict[tuple[type[Model], str], float] = {
    (GeneralizedPareto, "integers"): 0.2,
    (StretchedExponential, "bins"): 0.01,
}

TRUTHS: dict[type[Model], list[tuple[float, ...]]] = {
    PowerLaw: [(alpha,) for alpha in (-2, 0.5, 1, 1.1, 1.5, 2.5, 5, 12, 40)],
    Exponential: [(lam,) for lam in (-0.05, 0, 1e-6, 0.01, 1, 50)],
    Poisson: [(mu,) for mu in (0.5, 3, 40, 1e4, 1e7)],
    Lognormal: list(product((-8, 0, 3, 10), (0.05, 0.5, 2, 6))),
    StretchedExponential: [
        (scale**-beta, beta) for scale, beta in product((1, 30, 1e4), (0.1, 0.4, 1, 3, 15))
    ],
    Cutoff: list(product((-20, -1, 0.5, 1, 2, 6), (1e-6, 0.01, 1))),
    GeneralizedPareto: list(
        product((-1, -0.95, -0.8, -0.65, -0.5, -0.2, 0, 0.3, 1, 3), (0.5, 20, 3000))
    ),
}


class Case(NamedTuple):
    """A true law, and how a sample from it is to be seen."""

    family: Any
    truth: tuple[float, ...]
    kind: str
    bounded: bool
    n: int


def shortfalls(rng: np.random.Generator, effort: Effort) -> Findings:
    """Find the most log-likelihood that the plain search gains over each family's fit."""
    findings = Findings(["family", "data", "fits", "largest gain"])
    for family, kind in product(TRUTHS, KINDS):
        chosen = list(cases(family, kind, [30, 300, 5000]))[:: effort(1, 11)]
        gains = np.array([gain for case in chosen if (gain := shortfall(case, rng)) is not None])
        if gains.size:
            required = that(f"≤ {SHORTFALL}", gains.max() <= SHORTFALL)
            if floor := _FLOORS.get((family, kind)):
                required = required.excused_down_to(that(f"≤ {floor}", gains.max() <= floor))
            shown = f"{max(gains.max(), 0):.4f}"
            findings.add(family.label, kind, f"{gains.size}", shown, required=required)
    return findings


def cases(family: type[Model], kind: str, sizes: Sequence[int]) -> Iterator[Case]:
    """Yield each truth of a family at each size, with an upper end and without."""
    if kind == "integers" or not family.integers_only:
        for truth, bounded, n in product(TRUTHS[family], (False, True), sizes):
            yield Case(family, truth, kind, bounded, n)


def _law(case: Case, params: Sequence[float], xmax: float | None) -> Model | None:
    """Return None for parameters that the family, or its fit, does not allow."""
    if case.family is GeneralizedPareto and not -1 - 1e-12 <= params[0] <= 1000:
        return None
    options = {} if case.family is Poisson else {"discrete": case.kind == "integers"}
    try:
        return case.family(*params, XMIN, xmax, **options)
    except (ValueError, OverflowError):
        return None


def shortfall(case: Case, rng: np.random.Generator) -> float | None:
    """Return how much higher the plain search gets than the fit; None for an impossible case."""
    unbounded = _law(case, case.truth, None)
    xmax = None
    if case.bounded:
        xmax = 100.0 if unbounded is None else float(unbounded.isf(0.1))
        xmax = max(xmax, XMIN + 3) if case.kind == "integers" else xmax
    if (law := _law(case, case.truth, xmax)) is None:
        return None
    x = law.rvs(case.n, rng=rng)
    if np.unique(x).size < 4:
        return None
    data, log_likelihood = _as_bins(x, xmax) if case.kind == "bins" else _as_values(x, law.discrete)
    fit = pl.fit_model(data, case.family, xmin=XMIN, xmax=xmax)

    def height(params: Sequence[float]) -> float:
        member = _law(case, params, xmax)
        return -math.inf if member is None else log_likelihood(member)

    starts = case.truth, list(fit.params.values())
    return max(highest(height, start) for start in starts) - fit.log_likelihood


def _as_values(x: Array, discrete: bool) -> tuple[Any, Callable[[Model], float]]:
    sample = pl.Sample(x, discrete=discrete)
    return sample, lambda law: float(sample.counts @ law.logpdf(sample.values))


def _as_bins(x: Array, xmax: float | None) -> tuple[Any, Callable[[Model], float]]:
    edges = np.r_[XMIN, np.quantile(x, [0.1, 0.3, 0.5, 0.7, 0.85, 0.95]), xmax or np.inf]
    counts = np.histogram(x, edges)[0]
    return pl.BinnedSample(edges, counts), lambda law: counts @ np.log(-np.diff(law.sf(edges)))


def highest(height: Callable[[Any], float], start: Sequence[float]) -> float:
    """Climb by the Nelder–Mead method, and return the greatest height found."""
    unit = np.where(np.equal(start, 0), 0.01, np.abs(start))

    def loss(steps: Array) -> float:
        value = height(start + unit * steps)
        return -value if np.isfinite(value) else 1e300

    simplex = np.vstack([np.zeros(unit.size), 0.02 * np.eye(unit.size)])
    options = {"initial_simplex": simplex, "xatol": np.inf, "fatol": 1e-6, "maxfev": 300}
    with np.errstate(all="ignore"):
        return -minimize(loss, simplex[0], method="Nelder-Mead", options=options).fun


STUDIES = [shortfalls]
