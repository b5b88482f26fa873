"""The model answer to the mystery assignment, against SciPy's distributions."""

import dataclasses
import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

from plcourse.samples import Sample
from plcourse.teaching import mystery, mystery_page
from plcourse.teaching.assignments import KINDS, fit_kinds
from plcourse.teaching.mystery_answer import Evidence, solve

CLASS = [mystery(f"s{number}", "secret") for number in range(20)]


@cache
def solved(kind):
    task = next(task for task in CLASS if task.kind == kind)
    return task, solve(task.values)


def evidence(values):
    return Evidence(fit_kinds(Sample(values), 1.0))


def log_densities(answer):
    """Give each fit's log-density at each value of the tail."""
    xmin, values = answer.fit.xmin, np.asarray(answer.fit.sample)
    x = values[values >= xmin]
    plain, lognormal, cutoff, bounded = (answer.fits[kind].params for kind in KINDS)
    whole = stats.lognorm(lognormal["sigma"], scale=math.exp(lognormal["mu"]))

    def log_shape(x):
        return -cutoff["alpha"] * np.log(x) - cutoff["lam"] * x

    area, _ = integrate.quad(lambda t: np.exp(t + log_shape(np.exp(t))), math.log(xmin), 25)
    top = x.max() / xmin * (1 + 1e-12)
    return {
        "power_law": stats.pareto.logpdf(x, plain["alpha"] - 1, scale=xmin),
        "lognormal": whole.logpdf(x) - whole.logsf(xmin),
        "cutoff": log_shape(x) - math.log(area),
        "bounded": stats.truncpareto.logpdf(x, bounded["alpha"] - 1, top, scale=xmin),
    }


@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_starts_in_the_tail_and_keeps_the_truth(kind):
    task, answer = solved(kind)
    assert task.model.xmin <= answer.fit.xmin < np.median(task.values)
    assert kind in answer.named
    assert ("power_law" in answer.named) == (kind == "power_law")
    for name, value in task.true_parameters().items():
        low, high = answer.intervals[kind][name]
        assert 2 * low - high < value < 2 * high - low  # some six standard errors


@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_scores_and_vuongs_test_agree_with_scipy(kind):
    _, answer = solved(kind)
    terms = log_densities(answer)
    n = terms[kind].size
    scores = {one: terms[one].sum() - math.log(n) / (1 + (one == "power_law")) for one in KINDS}
    for rival in KINDS:
        assert answer.behind(rival) == pytest.approx(max(scores.values()) - scores[rival], abs=0.01)
    for rival in set(answer.pvalues) - {"power_law"}:
        z = stats.ttest_1samp(terms[answer.leader] - terms[rival], 0).statistic
        assert stats.norm.isf(answer.pvalues[rival] / 2) == pytest.approx(z, rel=0.01)


def test_the_bound_has_the_chances_that_simulation_gives():
    rng = np.random.default_rng(1)
    values = stats.truncpareto.rvs(1, 50, size=200, random_state=rng)
    found = evidence(values)
    assert found.leader == "bounded"

    def share_that_end_as_early(law):
        return np.mean(law.rvs((10_000, 200), random_state=rng).max(axis=1) <= values.max())

    low, high = found.intervals["bounded"]["xmax"]
    assert low == values.max()
    at_the_end = stats.truncpareto(found.fit.params["alpha"] - 1, high)
    assert share_that_end_as_early(at_the_end) == pytest.approx(0.05, abs=0.009)
    unbounded = stats.pareto(found.fits["power_law"].params["alpha"] - 1)
    assert share_that_end_as_early(unbounded) == pytest.approx(
        found.pvalues["power_law"], abs=0.009
    )


def test_few_values_leave_several_laws_and_the_page_says_so():
    found = evidence(stats.lognorm(1.5).isf(np.linspace(0.001, 0.499, 150)))
    assert {"lognormal", "cutoff"} <= set(found.named)
    assert "cannot tell which" in mystery_page.headline(found)
    notes = mystery_page.conclusion_table(found).notes
    assert sum("cannot be excluded" in note for note in notes) == len(found.close)


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_reads_the_local_exponent_and_excludes_only_what_it_can(kind):
    _, answer = solved(kind)
    assert ("it rises" in mystery_page.plots_table(answer).reading) == (kind != "power_law")
    text = " ".join(mystery_page.conclusion_table(answer).notes)
    assert ("The data are against a power law." in text) == (kind != "power_law")
    # A far cutoff, a far bound and a wide lognormal all look like a power law.
    assert text.count("or more cannot be excluded") == (3 if kind == "power_law" else 0)


def test_the_marker_is_told_when_the_answer_misses_the_truth():
    task, answer = solved("bounded")
    shifted = type(task.model)(task.model.params["alpha"] + 0.5, task.model.xmin, task.model.xmax)
    table = mystery_page.truth_table(answer, dataclasses.replace(task, model=shifted))
    assert {row[0]: row[2] for row in table.rows}["alpha"].endswith("misses it")
    assert "mislead" not in table.reading
    assert "mislead" in mystery_page.truth_table(answer, solved("lognormal")[0]).reading


def test_data_from_none_of_the_laws_get_a_caution():
    rng = np.random.default_rng(1)
    answer = solve(np.exp(rng.normal(rng.choice([0, 3, 6], 2000, p=[0.8, 0.1, 0.1]), 0.2)))
    assert "No start has" in mystery_page.start_table(answer).reading
    assert "fails this test" in mystery_page.fits_table(answer).reading
