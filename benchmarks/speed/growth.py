"""How time and memory grow with the size of the data."""

import os
import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np

import plcourse as pl
from benchmarks.speed import peers
from benchmarks.speed.contests import check_fit
from benchmarks.speed.inputs import AWKWARD, body_and_tail
from benchmarks.speed.timing import Results, Timing, duration, measure, ratio
from plcourse.numerics.arrays import Array

SIZES = [10**2, 10**3, 10**4, 10**5, 10**6, 10**7]
# Each is run only as far as it finishes in seconds.
CONTENDERS = {
    "plcourse": (peers.plcourse_fit, 10**7),
    "igraph": (peers.igraph_fit, 10**5),
    "powerlawrs": (peers.powerlawrs_fit, 10**4),
    "powerlaw": (peers.powerlaw_fit, 10**4),
}


def _fit(x: Array | pl.Sample, xmax: float | None = None) -> float:
    return pl.fit_power_law(x, xmax=xmax).alpha


def sizes() -> Results:
    """Every contender's time for one continuous fit, against n. No other part shows these times."""
    results = Results(
        ["n", *CONTENDERS, "times faster than igraph", "factor", "peak MB, ours / igraph"]
    )
    previous = None
    for n in SIZES:
        x = body_and_tail(n)
        timings = {name: fit(x) for name, (fit, most) in CONTENDERS.items() if n <= most}
        ours, igraph = timings["plcourse"], timings.get("igraph")
        for name, timing in timings.items():
            check_fit(results, x, ours.answer, timing.answer, f"{name} at n = {n}")
        results.add(
            f"{n:,}",
            *(duration(timings[name].seconds) if name in timings else "–" for name in CONTENDERS),
            f"**{ratio(igraph.seconds / ours.seconds)}**" if igraph else "–",
            _factor(ours, previous),
            _memory(n, ours, igraph),
        )
        previous = ours
    return results


def _factor(timing: Timing, previous: Timing | None) -> str:
    return ratio(timing.seconds / previous.seconds) if previous else "–"


def _memory(n: int, *timings: Timing | None) -> str:
    """Give the peaks of memory. Below 100,000 points they are too small to measure."""
    return " / ".join(f"{one.megabytes:.0f}" for one in timings if one) if n >= 10**5 else "–"


def surveys() -> Results:
    """A fit of 100,000 weighted or censored rows, as a multiple of a plain fit's time."""
    rng, n = np.random.default_rng(1), 10**5
    results = Results(["data", "xmin", "weights", "cap", "own limits", "weights and cap"])
    weights = {"weights": rng.lognormal(0, 1, n)}
    for label, x in [("continuous", body_and_tail(n)), ("integers", rng.zipf(2.2, n) + 0.0)]:
        cap = {"cap": np.quantile(x, 0.99, method="lower")}
        for xmin in None, float(np.quantile(x, 0.8, method="lower")):
            plain, *others = (
                measure(partial(_fit_rows, x, xmin, options)).seconds
                for options in [{}, weights, cap, {"cap": 3 * rng.permutation(x)}, weights | cap]
            )
            ratios = (ratio(seconds / plain) for seconds in others)
            results.add(label, "given" if xmin else "searched", *ratios)
    return results


def _fit_rows(x: Array, xmin: float | None, options: dict[str, Any]) -> float:
    return pl.fit_power_law(pl.Sample(x, **options), xmin=xmin).stderr


def groups() -> Results:
    """A comparison of 100 groups of 10,000, beside a plain fit of each group."""
    rng, shape = np.random.default_rng(1), (100, 10_000)
    results = Results(["data", "comparison", "100 fits", "comparison over fits"])
    edges, values = np.append(2.0 ** np.arange(12), np.inf), 1 + rng.pareto(1.5, shape)
    cases: dict[str, list[Any]] = {
        "continuous": list(values),
        "integers": list(rng.zipf(2.5, shape)),
        "12 bins": [pl.BinnedSample(edges, np.histogram(row, edges)[0]) for row in values],
    }
    for label, samples in cases.items():
        together, apart = (measure(partial(work, samples)).seconds for work in (_compare, _fit_all))
        results.add(label, duration(together), duration(apart), ratio(together / apart))
    return results


def _compare(samples: list[Any]) -> str:
    return str(pl.compare_exponents(samples))


def _fit_all(samples: list[Any]) -> list[float]:
    return [_fit(sample) for sample in samples]


def _quickest_sort(n: int) -> float:
    """NumPy's AVX-512 sort is slow on some processors, so try it without as well."""
    script = (
        f"import numpy, timeit; x = numpy.random.default_rng(1).random({n}); "
        "print(min(timeit.repeat(lambda: numpy.sort(x), number=1, repeat=5)))"
    )
    settings = [{}, {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}]
    command = [sys.executable, "-W", "ignore", "-c", script]
    return min(float(subprocess.check_output(command, env=os.environ | s)) for s in settings)


def sorting() -> Results:
    """A large fit from a sorted `Sample`, beside the quickest sort of as many numbers."""
    results = Results(["n", "quickest sort", "rest of the fit", "both, over the sort"])
    for n in (10**6, 10**7):
        sort = _quickest_sort(n)
        rest = measure(partial(_fit, pl.Sample(body_and_tail(n)))).seconds
        results.add(f"{n:,}", duration(sort), duration(rest), f"**{ratio(1 + rest / sort)}**")
    return results


def mechanisms() -> Results:
    """A million items from each simulator."""
    results, simulators = Results(["simulator", "time"]), pl.mechanisms
    cases: list[tuple[Any, dict[str, Any]]] = [
        (simulators.yule_simon, {"novelty": 0.1}),
        (simulators.preferential_attachment, {"links": 2}),
        (simulators.multiplicative_growth, {}),
        (simulators.stopped_growth, {}),
        (simulators.first_returns, {}),
    ]
    for simulate, options in cases:
        timing = measure(partial(simulate, 10**6, **options, rng=1))
        results.add(f"`{simulate.__name__}`", duration(timing.seconds))
    return results


def _test(fit: pl.Fit) -> float:
    return pl.goodness_of_fit(fit, n_resamples=100, rng=1, progress=False).pvalue


def tenfold() -> Results:
    """What ten times the data costs a test of fit with 100 replicates."""
    results, previous = Results(["n", "time", "factor", "peak MB"]), None
    for n in (10**4, 10**5, 10**6):
        timing = measure(partial(_test, pl.fit_power_law(body_and_tail(n))))
        results.add(
            f"{n:,}", duration(timing.seconds), _factor(timing, previous), _memory(n, timing)
        )
        previous = timing
    return results


def awkward() -> Results:
    """Inputs on which many candidates are about equally good. Quadratic time would be 100-fold."""
    results = Results(["input", "10⁵ points", "10⁶ points", "factor", "10⁶, with xmax", "factor"])
    for name, make in AWKWARD.items():
        samples = make(10**5), make(10**6)
        small, large = (measure(partial(_fit, x)).seconds for x in samples)
        bounded = [measure(partial(_fit, x, xmax=x.max())).seconds for x in samples]
        results.add(
            name,
            duration(small),
            duration(large),
            ratio(large / small),
            duration(bounded[1]),
            ratio(bounded[1] / bounded[0]),
        )
    return results
