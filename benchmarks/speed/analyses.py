"""The time and memory of a whole `analyze`, with its printed report."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import plcourse as pl
from benchmarks.speed.inputs import AWKWARD, body_and_tail
from benchmarks.speed.timing import Results, duration, measure, ratio
from plcourse.numerics.arrays import Array

_SIZES = {"10⁴": 10**4, "10⁵": 10**5, "10⁶": 10**6, "10⁷": 10**7}
_LAWS = {
    "Pareto": AWKWARD["a power law with no body"],
    "lognormal": AWKWARD["lognormal"],
    "body and tail": body_and_tail,
    "large integers": lambda n: np.ceil(20_000 * AWKWARD["lognormal"](n)),
}


def _analysis(data: Any, **options: Any) -> str:
    result = pl.analyze(data, rng=1, progress=False, **options)
    result.to_text()
    used = result.goodness_of_fit.null_distribution.size, result.bootstrap.replicates["alpha"].size
    return "{:,} and {:,}".format(*used)


def _peak_of_file(path: Path) -> float:
    x = np.load(path)
    return measure(partial(_analysis, x), repeats=1).megabytes * 1e6 / x.nbytes


def _peak_over_input(x: Array) -> float:
    """Start a new Python, since memory that this one has freed would hide a part of the peak."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        np.save(path := Path(folder, "data.npy"), x)
        return pool.submit(_peak_of_file, path).result()


def sizes() -> Results:
    """The default against n, and beside 199 replicates that are drawn in full."""
    results = Results(["data", *_SIZES, "10⁶, in full", "peak memory, 10⁶ and 10⁷"])
    for label, make in _LAWS.items():
        samples = [make(n) for n in _SIZES.values()]
        times = [measure(partial(_analysis, x)).seconds for x in samples]
        times.append(measure(partial(_analysis, samples[2], n_resamples=199), 1).seconds)
        peaks = " and ".join(ratio(_peak_over_input(x)) for x in samples[2:])
        results.add(label, *map(duration, times), peaks)
    sorts = (measure(partial(np.sort, body_and_tail(n))).seconds for n in _SIZES.values())
    results.add("one sort", *map(duration, sorts), "–", "–")
    return results


def others() -> Results:
    """Tables of counts, bins, and the kinds of data that get fewer replicates."""
    results = Results(["data", "n", "time", "replicates: test, bootstrap"])
    rng, edges = np.random.default_rng(1), np.append(2.0 ** np.arange(30), np.inf)
    x, weights = body_and_tail(10**5), rng.lognormal(0, 1, 10**5)
    cases: list[tuple[str, Any, dict[str, Any]]] = [
        *((f"`{name}`", pl.datasets.load(name), {}) for name in ("words", "cities", "weblinks")),
        ("30 bins", pl.BinnedSample(edges, rng.multinomial(10**9, -np.diff(edges**-0.6))), {}),
        ("with `xmax=`", body_and_tail(10**6), {"xmax": 1000}),
        ("with `ordered=True`", body_and_tail(10**6), {"ordered": True}),
        ("with weights", pl.Sample(x, weights=weights), {}),
        ("with a cap", pl.Sample(x, cap=np.quantile(x, 0.99)), {}),
        ("with weights", pl.Sample(body_and_tail(10**6), weights=np.tile(weights, 10)), {}),
    ]
    for label, data, options in cases:
        timing = measure(partial(_analysis, data, **options), repeats=1)
        results.add(label, f"{len(data):,}", duration(timing.seconds), timing.answer)
    return results
