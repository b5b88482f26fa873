"""The tail index beside tailestim: the same answers, the time, and the error."""

import contextlib
import io
import logging
from functools import partial

import numpy as np
from tailestim import TailData
from tailestim.estimators import tail_methods

import plcourse as pl
from benchmarks.speed.timing import Results, duration, measure, races, ratio
from benchmarks.validation.extremes import rmse
from benchmarks.validation.laws import APPROACHING
from plcourse.numerics.arrays import Array

_RESAMPLES = 500


def _theirs(x: Array) -> float:
    """Return Hill's ξ by the double bootstrap. Integers are jittered, as its authors advise."""
    logging.disable(logging.WARNING)
    if np.all(x == np.floor(x)):
        x = tail_methods.add_uniform_noise(x, base_seed=1)
    with contextlib.redirect_stdout(io.StringIO()):
        return tail_methods.hill_estimator(np.sort(x)[::-1], r_bootstrap=_RESAMPLES, base_seed=1)[3]


def _ours(x: Array) -> float:
    return pl.extremes.tail_index(x, method="hill", n_resamples=_RESAMPLES, rng=1).xi


def double_bootstrap() -> Results:
    """Hill's estimator with k chosen by 500 resamples of each size."""
    results = races()
    for work, x in [
        ("10⁵ continuous points", np.random.default_rng(1).pareto(1.5, 10**5)),
        ("Libimseti in-degrees", np.asarray(TailData("Libimseti_in_KONECT").data, float)),
    ]:
        ordered = np.sort(x)[::-1]
        for method in ("hill", "moments"):
            curve = getattr(tail_methods, f"{method}_estimator")(ordered, bootstrap=False)[1]
            for k in (50, 2000):
                xi = pl.extremes.tail_index(x, method=method, k=k).xi
                results.check(abs(xi - curve[k - 1]) < 1e-9, f"{method} at k = {k} on {work}")
        ours, theirs = measure(partial(_ours, x)), measure(partial(_theirs, x), 1)
        results.race(
            f"{work} (ξ = {ours.answer:.2f} and {theirs.answer:.2f})", ours, "tailestim", theirs
        )
    return results


def errors() -> Results:
    """The root mean square error of alpha, over 25 samples of 5,000 from each approaching law."""
    results, rng = (
        Results(["law", "tail_index", "fit_power_law", "tailestim"]),
        np.random.default_rng(1),
    )
    rows = []
    for law in APPROACHING:
        samples = [law.draw(rng, 5000).astype(float) for _ in range(25)]
        estimates = [
            (pl.extremes.tail_index(x).alpha, pl.fit_power_law(x).alpha, 1 + 1 / _theirs(x))
            for x in samples
        ]
        rows.append([rmse(list(column), law) for column in zip(*estimates, strict=True)])
        results.add(law.label, *map(ratio, rows[-1]))
    results.add("all five", *map(ratio, np.sqrt(np.mean(np.square(rows), axis=0))))
    return results


def forecasts() -> Results:
    """The default forecast, beside the bootstrap of one family."""
    results, rng = Results(["data", "default", "one family", "ratio"]), np.random.default_rng(1)
    for label, x in [("lognormal", rng.lognormal(0, 2, 10**5)), ("Zipf", rng.zipf(2, 10**5))]:
        ask = partial(pl.extremes.exceedance, x, 2 * x.max(), rng=1, progress=False)
        pooled, family = measure(ask), measure(partial(ask, model="generalized_pareto"), 1)
        times = pooled.seconds, family.seconds
        results.add(label, *map(duration, times), ratio(family.seconds / pooled.seconds))
    return results
