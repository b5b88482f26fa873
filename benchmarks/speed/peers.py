"""The other tools, each called so that it does the same work as plcourse."""

import warnings
from typing import NamedTuple

import igraph
import numpy as np
import powerlaw
import powerlawrs

import plcourse as pl
from benchmarks.speed.timing import Timing, measure
from plcourse.numerics.arrays import Array


class Answer(NamedTuple):
    """A fit, as every contender reports it."""

    xmin: float
    alpha: float


def _method(discrete: bool) -> str:
    return "discrete" if discrete else "continuous"


def plcourse_fit(x: Array, discrete: bool = False) -> Timing:
    """Time the whole call, from the unsorted array."""

    def work() -> Answer:
        fit = pl.fit_power_law(x, discrete=discrete)
        return Answer(fit.xmin, fit.alpha)

    return measure(work)


def igraph_fit(x: Array, discrete: bool = False) -> Timing:
    """igraph always simulates. Its least is the fit and one replicate, so the time is halved."""
    values = x.tolist()

    def work() -> Answer:
        fit = igraph.power_law_fit(values, method=_method(discrete), p_precision=0.5)
        return Answer(fit.xmin, fit.alpha)

    both = measure(work)
    return both._replace(seconds=both.seconds / 2)


def igraph_fits(table: Array) -> Timing:
    """Time a loop over the rows, and halve it as in `igraph_fit`."""
    rows = table.tolist()
    both = measure(
        lambda: [igraph.power_law_fit(r, method="continuous", p_precision=0.5).alpha for r in rows]
    )
    return both._replace(seconds=both.seconds / 2)


def igraph_test(sample: pl.Sample, repeats: int) -> Timing:
    """Time the fit and 2,500 replicates; the answer is p."""
    values, method = np.asarray(sample).tolist(), _method(sample.discrete)
    return measure(lambda: igraph.power_law_fit(values, method=method, p_precision=0.01).p, repeats)


def powerlaw_fit(x: Array) -> Timing:
    """Time powerlaw's search for xmin."""

    def work() -> Answer:
        warnings.simplefilter("ignore")
        fit = powerlaw.Fit(x, verbose=0)
        return Answer(fit.xmin, fit.power_law.alpha)

    return measure(work)


def powerlawrs_fit(x: Array) -> Timing:
    """Time powerlawrs's search for xmin. It reports the exponent of the CCDF."""
    values = x.tolist()

    def work() -> Answer:
        fit = powerlawrs.fit(values).ParetoFit
        return Answer(fit.x_min, fit.alpha + 1)

    return measure(work)


POWERLAW_NAMES = {
    "exponential": "exponential",
    "lognormal": "lognormal",
    "stretched_exponential": "stretched_exponential",
    "cutoff": "truncated_power_law",
}


def powerlaw_rivals(x: Array, xmin: float, discrete: bool) -> Timing:
    """Time fitting and comparing four rivals at a given xmin; the answer is their likelihoods."""

    def work() -> dict[str, float]:
        warnings.simplefilter("ignore")
        fit = powerlaw.Fit(x, xmin=xmin, discrete=discrete, verbose=0)
        for rival in POWERLAW_NAMES.values():
            fit.distribution_compare("power_law", rival)
        return {
            name: float(np.sum(getattr(fit, rival).loglikelihoods(x[x >= xmin])))
            for name, rival in POWERLAW_NAMES.items()
        }

    return measure(work)
