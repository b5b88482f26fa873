"""The resampling engine: seeds, chunks, backends, the progress bar and Ctrl-C."""

import os
import signal
import subprocess
import sys
import time
import tracemalloc
from contextlib import suppress

import joblib
import numpy as np
import psutil
import pytest
import tqdm.auto
from numpy.testing import assert_array_equal
from scipy import stats

import plcourse as pl
from plcourse.numerics import resampling
from plcourse.numerics.resampling import (
    count_hits,
    monte_carlo_pvalue,
    replicate,
    sequential_pvalue,
)

PATIENCE = 120  # seconds; only a hang takes this long


def uniform(size, rng):
    return rng.random(size)


def run(n_resamples=1200, simulate=uniform, **options):
    return replicate(simulate, n_resamples, **{"values_each": 1000, "rng": 1, **options})


def chunk_sizes(n_resamples, **options):
    return run(n_resamples, lambda size, rng: np.array([size]), **options).tolist()


def test_chunks_never_repeat_each_others_numbers():
    draws = run(5000)
    assert np.unique(draws).size == 5000
    assert stats.kstest(draws, "uniform").pvalue > 0.001


def test_a_seed_repeats_and_a_generator_moves_on():
    generator = np.random.default_rng(1)
    assert_array_equal(run(rng=generator), run(rng=1))
    for other in (generator, 2, None):
        assert not np.isin(run(rng=other), run(rng=1)).any()


def test_long_replicates_come_in_small_chunks():
    assert chunk_sizes(1200, values_each=1) == [500, 500, 200]
    assert chunk_sizes(10, values_each=2**14) == [4, 4, 2]
    assert chunk_sizes(3, values_each=1e9) == [1, 1, 1]
    assert chunk_sizes(100, values_each=1, first_chunk=10) == [10, 20, 40, 30]


@pytest.mark.parametrize("method", [pl.goodness_of_fit, pl.bootstrap])
def test_memory_does_not_grow_with_the_number_of_replicates(method):
    fit = pl.fit_power_law(pl.PowerLaw(2.5).rvs(5000, rng=1), xmin=1)

    def peak(n_resamples):
        tracemalloc.start()
        try:
            method(fit, n_resamples=n_resamples, rng=1, progress=False)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1000) < 1.5 * peak(50) < 20e6


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_enough_ends_the_run_at_the_same_row_for_any_workers(n_jobs):
    with joblib.parallel_config(backend="threading"):
        early = run(first_chunk=10, enough=lambda rows: rows.size >= 25, n_jobs=n_jobs)
    assert_array_equal(early, run(first_chunk=10)[:30])


def test_a_backend_that_returns_only_lists_gives_the_same_results():
    code = """
import joblib, numpy as np, plcourse as pl
fit = pl.fit_power_law(pl.PowerLaw(2).rvs(5000, rng=1), xmin=1)
def nulls(n_jobs):
    options = dict(n_resamples=300, rng=1, n_jobs=n_jobs, progress=False)
    return [pl.goodness_of_fit(fit, stop_early=s, **options).null_distribution for s in (0, 1)]
with joblib.parallel_config(backend="multiprocessing"):
    np.testing.assert_equal(nulls(2), nulls(1))
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True, timeout=PATIENCE)


def test_nothing_is_simulated_after_enough():
    sizes = []

    def recorded(size, rng):
        sizes.append(size)
        return np.zeros(size)

    run(simulate=recorded, first_chunk=10, enough=lambda rows: rows.size >= 25)
    assert sizes == [10, 20]
    assert run(enough=lambda rows: False).size == 1200


def test_two_processes_give_the_results_of_one():
    fit = pl.fit_power_law(pl.datasets.load("terrorism"))
    options = {"n_resamples": 1100, "rng": 1, "progress": False}
    one, two = (pl.goodness_of_fit(fit, n_jobs=n, **options) for n in (1, 2))
    assert_array_equal(one.null_distribution, two.null_distribution)
    one, two = (pl.bootstrap(fit, n_jobs=n, **options) for n in (1, 2))
    np.testing.assert_equal(one.replicates, two.replicates)

    assert os.getpid() not in run(simulate=lambda size, rng: np.array([os.getpid()]), n_jobs=2)
    with pytest.raises(ZeroDivisionError):
        run(simulate=lambda size, rng: size / 0, n_jobs=2)


ON_DASK = """
import joblib, numpy as np, plcourse as pl
from distributed import Client, LocalCluster

fit = pl.fit_power_law(pl.datasets.load("blackouts"))

def results(n_jobs):
    options = dict(n_resamples=600, rng=1, n_jobs=n_jobs, progress=False)
    test, spread = pl.goodness_of_fit(fit, **options), pl.bootstrap(fit, **options)
    return test.null_distribution, spread.replicates

cluster = LocalCluster(
    n_workers=2, threads_per_worker=1, processes=False, protocol="tcp://", host="127.0.0.1",
    dashboard_address=None, worker_dashboard_address=None,
    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
)
with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
    on_cluster = results(-1)
    print(sum(worker.state.executed_count for worker in cluster.workers.values()))
np.testing.assert_equal(on_cluster, results(1))
"""


def test_a_dask_cluster_gives_the_results_of_one_process():
    tasks_on_cluster = subprocess.check_output([sys.executable, "-c", ON_DASK], timeout=PATIENCE)
    assert int(tasks_on_cluster) >= 2


ENDLESS = """
import os, pathlib, signal, sys, time
from plcourse.numerics.resampling import sequential_pvalue, replicate

def endless(size, rng, folder=pathlib.Path(sys.argv[1])):
    (folder / str(os.getpid())).touch()
    time.sleep(1000)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
try:
    replicate(endless, 10_000, values_each=1, rng=1, n_jobs=2)
except KeyboardInterrupt:
    pathlib.Path(sys.argv[1], "stopped").touch()
    sys.stdin.read()
"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def workers_of(process):
    """The joblib workers that have got as far as their imports."""
    workers = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):
            if "LokyProcess" in " ".join(child.cmdline()) and child.cpu_times().user > 0.05:
                workers.append(child)
    return workers


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("busy_workers", [0, 2], ids=["while starting", "while working"])
def test_ctrl_c_stops_the_workers_without_a_word(tmp_path, busy_workers):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, tmp_path],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            wait_until(lambda: len(workers_of(process)) == 2)
            wait_until(lambda: len(list(tmp_path.iterdir())) >= busy_workers)
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            wait_until((tmp_path / "stopped").exists)
            assert workers_of(process) == []
            _, printed = process.communicate(timeout=PATIENCE)
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert (process.returncode, printed.decode()) == (0, "")


def test_a_short_run_does_not_even_make_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(resampling, "_QUIET_SECONDS", PATIENCE)
    monkeypatch.setattr(tqdm.auto, "tqdm", lambda **options: pytest.fail("a bar was made"))
    run(progress=True)
    assert capsys.readouterr() == ("", "")


def test_a_long_run_shows_a_bar_unless_silenced(capsys, monkeypatch):
    monkeypatch.setattr(resampling, "_QUIET_SECONDS", 0)
    silent = run(progress=False)
    assert capsys.readouterr() == ("", "")
    assert_array_equal(run(progress=True), silent)
    assert "/1200" in capsys.readouterr().err


def test_the_bar_counts_replicates_and_is_closed_by_ctrl_c(monkeypatch):
    monkeypatch.setattr(resampling, "_QUIET_SECONDS", 0)
    bar = tqdm.auto.tqdm(total=1200, delay=PATIENCE)
    monkeypatch.setattr(tqdm.auto, "tqdm", lambda **options: bar)

    def interrupted(size, rng):
        if size == 40:
            raise KeyboardInterrupt
        return np.empty(0)  # degenerate replicates are progress too

    with pytest.raises(KeyboardInterrupt):
        run(simulate=interrupted, first_chunk=10, progress=True)
    assert (bar.n, bar.disable) == (30, True)


@pytest.mark.parametrize(
    ("name", "value"),
    [("n_resamples", value) for value in (0, -1, 2.5, "9", None)]
    + [("n_jobs", value) for value in (0, 1.5, True, "2")]
    + [("progress", "no")],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises(ValueError, match=f"{name}={value!r}"):
        run(**{name: value})


def test_p_counts_the_data_as_one_more_draw():
    null = np.array([0.1, 0.2, 0.3, 0.4])
    assert [monte_carlo_pvalue(null, d) for d in (0.5, 0.3, 0.25, 0)] == [0.2, 0.6, 0.6, 1]


def test_a_tie_counts_despite_rounding():
    assert count_hits(np.array([0.3, 0.299999]), 0.1 + 0.2) == 1
    assert count_hits(np.array([-(0.1 + 0.2), -0.300001]), -0.3) == 1


def test_the_sequential_p_is_exact_and_stops_early():
    rng = np.random.default_rng(1)
    runs = [
        sequential_pvalue(lambda n, r: r.random(n), u, 199, hits=10, values_each=1, rng=rng)
        for u in rng.random(3000)
    ]
    p = np.array([pvalue for pvalue, _ in runs])
    for level in (0.01, 0.1, 0.5):
        assert np.mean(p <= level) == pytest.approx(level, abs=3 * np.sqrt(level / 3000))
    assert np.mean([null.size for _, null in runs]) < 50
