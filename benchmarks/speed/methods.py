"""The local exponent, forecasts, groups, time and weights, beside tools that do the same sums.

Above xmin, ln x is exponential with the rate alpha − 1. So tools for lifetimes fit power laws too.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from arch.bootstrap import CircularBlockBootstrap
from lifelines import ExponentialFitter, PiecewiseExponentialFitter
from pyextremes import EVA
from seismostats.analysis import BPositiveBValueEstimator, ClassicBValueEstimator
from statsmodels import api as statsmodels

import plcourse as pl
from benchmarks.speed.timing import Results, duration, measure, races
from plcourse.csn.uncertainty import bootstrap_from
from plcourse.dependence.blocks import BlockResamples
from plcourse.numerics.arrays import Array

_N, _RESAMPLES = 10**5, 500


class Race(NamedTuple):
    """Two ways to the same numbers, which must agree to a relative `tolerance`."""

    work: str
    ours: Callable[[], Any]
    peer: str
    theirs: Callable[[], Any]
    tolerance: float = 1e-3


def _local_exponent(x: Array) -> Race:
    edges = np.array([1, 1.5, 2, 3, 5, 8, 13, 20, 40, 100, np.inf])

    def theirs() -> Array:
        fitter = PiecewiseExponentialFitter(np.log(edges[1:-1])).fit(np.log(x))
        return 1 + 1 / fitter.params_.to_numpy()

    return Race(
        "local exponent, 10 bands", lambda: pl.local_exponent(x, edges).alpha, "lifelines", theirs
    )


def _survey(x: Array, weights: Array) -> Race:
    def ours() -> float:
        fit = pl.fit_power_law(pl.Sample(x, weights=weights, cap=20), xmin=1)
        return float(np.mean(fit.interval()))  # alpha, at the cost of its standard error too

    def theirs() -> float:
        fitter = ExponentialFitter().fit(np.log(np.minimum(x, 20)), x < 20, weights=weights)
        return 1 + 1 / fitter.lambda_

    return Race("fit with weights and a cap", ours, "lifelines", theirs)


def _return_level(x: Array) -> Race:
    threshold, period = float(np.quantile(x, 0.99)), 10**5
    series = pd.Series(x, pd.date_range("2000", periods=x.size, freq="h"))

    def ours() -> float:
        options: dict[str, Any] = {"n_resamples": _RESAMPLES, "rng": 1, "progress": False}
        family = "generalized_pareto"
        return pl.extremes.return_level(x, period, model=family, xmin=threshold, **options).size

    def theirs() -> float:
        model = EVA(series)
        model.get_extremes("POT", threshold=threshold, r="1s")  # so that nothing is declustered
        model.fit_model(distribution="genpareto")
        return model.get_return_value(period, "1h", alpha=0.95, n_samples=_RESAMPLES)[0]

    return Race(f"return level, {_RESAMPLES} resamples", ours, "pyextremes", theirs)


def _log_rates(x: Array, design: Array) -> Array:
    gamma = statsmodels.families.Gamma(statsmodels.families.links.Log())
    return -statsmodels.GLM(np.log(x), design, gamma).fit(scale=1.0).params


def _groups(x: Array) -> Race:
    design = np.repeat(np.eye(20), x.size // 20, axis=0)
    return Race(
        "20 groups, xmin given",
        lambda: list(pl.compare_exponents(list(x.reshape(20, -1)), xmin=1).alpha.values()),
        "statsmodels",
        lambda: 1 + np.exp(_log_rates(x, design)),
    )


def _regression(x: Array, z: Array) -> Race:
    x = x ** np.exp(-z)
    return Race(
        "regression, xmin given",
        lambda: pl.exponent_regression(x, {"z": z}, xmin=1).coefficients["z"],
        "statsmodels",
        lambda: _log_rates(x, statsmodels.add_constant(z))[1],
    )


def _blocks(x: Array) -> Race:
    series, length = np.maximum(x, 0.8 * np.roll(x, 1)), 30

    def ours() -> float:
        fit = pl.fit_power_law(series, xmin=3)
        source = BlockResamples(fit, series, length, shortcut=True)
        return bootstrap_from(source, fit, _RESAMPLES, {"rng": 1}).stderr("alpha")

    def theirs() -> float:
        source = CircularBlockBootstrap(length, series, seed=1)
        return source.apply(lambda s: 1 / np.log(s[s >= 3] / 3).mean(), _RESAMPLES).std()

    return Race(f"block bootstrap, {_RESAMPLES} resamples", ours, "arch", theirs, 0.15)


def _b_value(x: Array, method: str) -> Race:
    magnitudes = np.round(1.95 + 1.5 * np.log10(x), 1)
    estimator, options = ClassicBValueEstimator, {}
    if method == "positive":
        estimator, options = BPositiveBValueEstimator, {"dmc": 0.2}
    return Race(
        f"b-value, {method}",
        lambda: pl.earthquakes.b_value(magnitudes, 0.1, completeness=2, method=method).b,
        "SeismoStats",
        lambda: estimator().calculate(magnitudes, mc=2, delta_m=0.1, **options),
    )


def beside_peers() -> Results:
    """Each on 100,000 values of a power law."""
    results, rng = races(), np.random.default_rng(1)
    x = 1 + rng.pareto(1.5, _N)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # lifelines warns of weights that are not whole
        for race in [
            _local_exponent(x),
            _survey(x, rng.lognormal(0, 1, _N)),
            _return_level(x),
            _groups(x),
            _regression(x, rng.random(_N)),
            _blocks(x),
            _b_value(x, "classic"),
            _b_value(x, "positive"),
        ]:
            ours, theirs = measure(race.ours), measure(race.theirs, repeats=1)
            results.check(np.allclose(ours.answer, theirs.answer, race.tolerance, 0), race.work)
            results.race(race.work, ours, race.peer, theirs)
    return results


def _calls(n: int) -> dict[str, Callable[[], Any]]:
    rng = np.random.default_rng(n)
    x, weights, years = rng.pareto(1.5, n), rng.lognormal(0, 1, n), rng.uniform(0, 30, n)
    share = partial(pl.top_share, rng=1, progress=False)
    return {
        "`local_exponent`": lambda: pl.local_exponent(x),
        "`exceedance`": lambda: pl.extremes.exceedance(x, 2 * x.max()),
        "`return_level`": lambda: pl.extremes.return_level(x, 10 * n),
        "`compare_exponents`, two groups": lambda: pl.compare_exponents(list(x.reshape(2, -1))),
        "`exponent_regression`": lambda: pl.exponent_regression(x, {"year": years}),
        "`dependence.check`": lambda: pl.dependence.check(x, rng=1),
        "`top_share`": lambda: share(x),
        "`top_share`, with weights": lambda: share(pl.Sample(x, weights=weights)),
    }


def _printed(call: Callable[[], Any]) -> str:
    return str(call())


def alone() -> Results:
    """The default calls with their printed reports, which no peer has."""
    results = Results(["call", "10⁴", "10⁵", "10⁶"])
    by_size = [_calls(10**power) for power in (4, 5, 6)]
    for label in by_size[0]:
        times = (measure(partial(_printed, calls[label]), 1).seconds for calls in by_size)
        results.add(label, *map(duration, times))
    return results
