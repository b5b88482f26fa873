"""How the test and `analyze` save replicates on large samples."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from plcourse.samples.draws import resample_counts


def test_stopping_early_keeps_the_decision_and_saves_replicates():
    rng, used = np.random.default_rng(1), []
    for seed in range(25):
        # Long enough that both runs draw their replicates in the same chunks.
        fit = pl.fit_power_law(
            pl.models.Cutoff(2.5, 0.004 * (seed % 5) + 1e-9).rvs(4000, rng=rng), xmin=1
        )
        quick, full = (
            pl.goodness_of_fit(fit, n_resamples=99, stop_early=s, rng=seed) for s in (True, False)
        )
        assert quick.ruled_out == full.ruled_out != quick.stopped_early
        assert quick.stopped_early or quick.pvalue == full.pvalue
        used.append(quick.null_distribution.size)
    assert min(used) < 30 and max(used) == 99


def test_a_large_sample_gets_all_its_replicates_in_cells_unless_a_number_is_given():
    x = np.random.default_rng(3).pareto(1.5, 30_000)
    quick, full = pl.analyze(x, rng=1), pl.analyze(x, n_resamples=10, rng=1)
    record = quick.to_dict()
    assert (record["shortcuts"], record["n_resamples"], record["n_bootstrap"]) == (
        ["cells"],
        2500,
        1000,
    )
    assert "the test and the bootstrap were drawn as counts in narrow cells" in quick.notes[-1]
    assert "in cells" in quick.methods and "cells" not in full.to_text()
    assert full.shortcuts == () and full.answer == quick.answer
    assert (quick.fit.xmin, quick.fit.alpha) == (full.fit.xmin, full.fit.alpha)


def test_a_large_sample_without_cells_gets_fewer_replicates(monkeypatch):
    monkeypatch.setattr("plcourse.analysis.workflow._VALUES_IN_ALL_REPLICATES", 1000)
    x = pl.PowerLaw(2.5).ppf(np.arange(0.5, 500) / 500)
    result = pl.analyze(x, rng=1)
    assert (result.goodness_of_fit.null_distribution.size, result.goodness_of_fit.pvalue) == (20, 1)
    assert "test used 20 replicates and the bootstrap 199" in result.notes[-1]
    assert result.shortcuts == ("fewer_replicates",)
    assert pl.analyze(x, n_resamples=300, rng=1).goodness_of_fit.null_distribution.size == 300


def test_a_long_series_has_cells_and_fewer_block_resamples():
    result = pl.analyze(np.random.default_rng(4).pareto(1.5, 130_000), ordered=True, rng=1)
    assert result.shortcuts == ("cells", "fewer_replicates")
    assert "test used 2,500 replicates and the bootstrap 299" in result.notes[-1]


def test_the_analysis_of_a_million_values_allocates_under_eight_times_their_size(monkeypatch):
    monkeypatch.setattr("plcourse.analysis.workflow._USUAL_REPLICATES", 100)
    x = pl.PowerLaw(2.5).rvs(10**6, rng=5)
    tracemalloc.start()
    try:
        pl.analyze(x, rng=1).to_text()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert x.nbytes < peak < 8 * x.nbytes


@pytest.mark.parametrize("most_ties", [1, 3])
def test_a_long_table_is_resampled_evenly(most_ties):
    rng = np.random.default_rng(2)
    counts = rng.integers(1, most_ties + 1, 150_001)
    drawn = resample_counts(counts, np.array([10**6, 10**6 + 1]), rng)
    assert drawn.sum(axis=1).tolist() == [10**6, 10**6 + 1]
    assert 0.001 < stats.chisquare(drawn.sum(0), counts * drawn.sum() / counts.sum()).pvalue < 0.999
