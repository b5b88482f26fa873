"""The one engine behind every Monte Carlo result: seeded chunks, in order, on any backend."""

import signal
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from plcourse.inputs.arguments import flag, probability, whole_number
from plcourse.inputs.messages import Option, refusal
from plcourse.numerics.arrays import VALUES_AT_ONCE, Array, Seed

Simulation = Callable[[int, np.random.Generator], Array]

_Result = TypeVar("_Result")

_LARGEST_CHUNK = 500
_QUIET_SECONDS = 2


def replicate(
    simulate: Simulation,
    n_resamples: int,
    *,
    values_each: float,
    rng: Seed,
    n_jobs: int | None = 1,
    progress: bool = False,
    enough: Callable[[Array], bool] | None = None,
    first_chunk: int = _LARGEST_CHUNK,
) -> Array:
    """Run ``simulate(size, generator)`` in chunks, and stack the rows that it returns.

    The sizes of the chunks follow from `values_each`, the rough length of one replicate, and each
    chunk has a seed of its own. The result therefore does not depend on who computes which chunk.
    `enough` sees the rows so far and may end the run early; chunks then double from `first_chunk`.
    Ctrl-C cancels the remaining work, closes the progress bar and is raised as usual.
    """
    n_resamples = whole_number("n_resamples", n_resamples)
    largest = int(np.clip(VALUES_AT_ONCE // values_each, 1, _LARGEST_CHUNK))
    sizes = list(_chunk_sizes(n_resamples, first_chunk, largest))
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    tasks = ((simulate, size, entropy, number) for number, size in enumerate(sizes))

    chunks = in_order(_run, tasks, n_jobs)
    results = []
    with closing(chunks), progress_bar(n_resamples, "replicates", progress) as advance:
        for size, rows in zip(sizes, chunks, strict=True):
            results.append(rows)
            advance(size)
            if enough is not None and enough(np.concatenate(results)):
                break
    return np.concatenate(results)


def in_order(
    function: Callable[..., _Result], tasks: Iterable[tuple[Any, ...]], n_jobs: int | None
) -> Generator[_Result, None, None]:
    """Yield ``function(*task)`` for each task. Closing the generator cancels the rest."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral | None) or n_jobs == 0:
        raise refusal(
            Option("n_jobs", repr(n_jobs)), " is no number of workers; give 1, 2, … or -1 for all."
        )
    if n_jobs == 1:
        return (function(*task) for task in tasks)
    return _in_parallel(function, tasks, n_jobs)


def monte_carlo_pvalue(null: Array, observed: float) -> float:
    """Return (1 + hits)/(1 + replicates): the data count as one more draw, so p is never 0."""
    return (1 + count_hits(null, observed)) / (1 + null.size)


def sequential_pvalue(
    simulate: Simulation, observed: float, most: int, *, hits: int, **options: Any
) -> tuple[float, Array]:
    """Simulate until so many replicates are as extreme as the data. Return p and the replicates.

    This is the exact p of Besag and Clifford (1991): hits/replicates if the run ends early, and
    `monte_carlo_pvalue` if it takes all `most` replicates. A large p thus costs few of them.
    """
    null = replicate(
        simulate,
        most,
        enough=lambda null: count_hits(null, observed) >= hits,
        first_chunk=2 * hits,
        **options,
    )
    found = np.flatnonzero(_is_hit(null, observed))
    if found.size < hits:
        return monte_carlo_pvalue(null, observed), null
    used = int(found[hits - 1]) + 1
    return hits / used, null[:used]


def central_interval(values: Array, level: float, method: Any = "linear") -> tuple[float, float]:
    """Return the quantiles that enclose the middle share `level` of the values."""
    outside = (1 - probability("level", level)) / 2
    low, high = np.quantile(values, [outside, 1 - outside], method=method)
    return float(low), float(high)


def column_intervals(table: Array, level: float, method: Any = "linear") -> tuple[Array, Array]:
    """Return the `central_interval` of each entry of the last axis, as two arrays."""
    low, high = np.transpose([central_interval(column, level, method) for column in table.T])
    return low, high


def count_hits(null: Array, observed: float) -> int:
    """Count the replicates at least as extreme as the data."""
    return int(np.count_nonzero(_is_hit(null, observed)))


def _is_hit(null: Array, observed: float) -> Array:
    return null >= observed - 1e-9 * abs(observed)  # a tie counts, even after rounding


def _chunk_sizes(total: int, size: int, largest: int) -> Iterator[int]:
    while total:
        size = min(size, largest, total)
        yield size
        total, size = total - size, 2 * size


def _run(simulate: Simulation, size: int, entropy: list[int], number: int) -> Array:
    seed = np.random.SeedSequence(entropy, spawn_key=(number,))
    return simulate(size, np.random.default_rng(seed))


def _in_parallel(
    function: Callable[..., _Result], tasks: Iterable[tuple[Any, ...]], n_jobs: int | None
) -> Generator[_Result, None, None]:
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    calls = (delayed(function)(*task) for task in tasks)
    with warnings.catch_warnings(), ExitStack() as stack:
        warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # on an early end
        with _ctrl_c_held_back():
            if get_active_backend()[0].supports_return_generator:
                # joblib reuses workers only for the same initializer, so no other work gets ours.
                chunks = Parallel(n_jobs, return_as="generator", initializer=_mark_as_ours)(calls)
            else:
                chunks = _in_waves(stack.enter_context(Parallel(n_jobs)), calls)
            stack.enter_context(closing(chunks))  # in case Ctrl-C is already waiting
        yield from chunks


def _in_waves(workers: Any, calls: Iterator[Any]) -> Generator[Any, None, None]:
    """Give a few calls at a time to a backend, such as multiprocessing, that returns only lists."""
    from joblib import effective_n_jobs

    while wave := list(islice(calls, 4 * effective_n_jobs(workers.n_jobs))):
        yield from workers(wave)


def _mark_as_ours() -> None:
    pass


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Put off Ctrl-C until the block ends; workers started within it never see Ctrl-C at all.

    A terminal signals every worker, and each would print a traceback. joblib stops them anyway.
    """
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # joblib would start it later, and that lifts the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def progress_bar(total: int, unit: str, wanted: bool) -> Iterator[Callable[[int], object]]:
    """Give a function that advances a bar, which appears only once the work has proved slow."""
    if not flag("progress", wanted):
        yield lambda done: None
        return
    # Even a hidden bar opens widgets in a notebook, and a loop of quick calls would flood it.
    due, count, bar = time.monotonic() + _QUIET_SECONDS, 0, None

    def advance(done: int) -> None:
        nonlocal count, bar
        if bar is None and time.monotonic() >= due:
            bar = _open_bar(total, count, unit)
        count += done
        if bar is not None:
            bar.update(done)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


def _open_bar(total: int, done: int, unit: str) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")  # tqdm then draws a text bar
        from tqdm.auto import tqdm

    return tqdm(total=total, initial=done, unit=f" {unit}", leave=False)
