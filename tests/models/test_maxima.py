"""Fits that once missed the maximum, and the families that only `analyze` uses, at their extremes.

`python run.py validate maxima` tries every public family over the range of its parameters.
"""

import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from benchmarks.validation.maxima import KINDS, SHORTFALL, Case, highest, shortfall
from plcourse.choice.contest import KINDS as CONTESTANTS
from plcourse.models import FAMILIES, GeneralizedPareto, StretchedExponential
from plcourse.numerics.batch import Batch


@pytest.mark.parametrize("n", [100, 3000])
@pytest.mark.parametrize("xi", [-0.95, -0.8, -0.65])
def test_a_short_tail_gets_scipys_maximum(xi, n):
    x = stats.genpareto(xi, 5, 2).rvs(n, random_state=n)
    fit = pl.fit_model(x, "generalized_pareto", xmin=5)
    assert fit.log_likelihood == pytest.approx(
        stats.genpareto(fit.params["xi"], 5, fit.params["sigma"]).logpdf(x).sum()
    )

    def height(point):
        return stats.genpareto.logpdf(x, point[0], 5, point[1]).sum() if point[0] >= -1 else -np.inf

    assert fit.log_likelihood > highest(height, [xi, 2]) - SHORTFALL


@pytest.mark.parametrize(
    "case",
    [Case(GeneralizedPareto, (-0.8, 20), kind, False, 2000) for kind in KINDS]
    + [
        Case(GeneralizedPareto, (-1, 20), "bins", False, 30),
        Case(GeneralizedPareto, (-0.5, 20), "bins", True, 30),
        Case(GeneralizedPareto, (-0.95, 3000), "continuous", True, 400),
        Case(StretchedExponential, (1e-60, 15), "bins", True, 2000),
    ],
    ids=lambda case: f"{case.family.name}{case[1:]}",
)
def test_a_plain_search_gets_no_higher(case):
    rng = np.random.default_rng(1)
    assert np.max([shortfall(case, rng) for _ in range(3)]) < SHORTFALL


def test_the_plain_search_sees_a_fit_that_stops_short(monkeypatch):
    monkeypatch.setattr("plcourse.models.pareto_search._SURE_XI", (-np.inf, np.inf))
    case = Case(GeneralizedPareto, (-0.8, 20), "continuous", False, 2000)
    assert shortfall(case, np.random.default_rng(1)) > 10


def test_short_and_long_tails_in_one_batch_get_their_own_fits():
    rows = np.sort([stats.genpareto(xi, 1).rvs(500, random_state=1) for xi in (0.5, -0.8, 0, -0.9)])
    together = GeneralizedPareto.fit_rows(
        Batch.from_table(rows, np.ones(rows.shape, int)), np.ones(4), np.inf, False
    )
    alone = [pl.fit_model(x, GeneralizedPareto, xmin=1).params["xi"] for x in rows]
    assert together.params["xi"] == pytest.approx(alone, abs=1e-5)


def test_a_rising_density_on_a_bounded_range_still_has_parameters():
    fit = pl.fit_model(1 + np.linspace(0.01, 1, 12) ** 0.5, GeneralizedPareto, xmin=1, xmax=2)
    assert np.isfinite(list(fit.params.values())).all()
    assert fit.log_likelihood == pytest.approx(0, abs=1e-6)  # the uniform law


def test_a_bounded_fit_does_not_rest_on_the_plateau_at_the_uniform_law():
    edges = [2, 655, 959, 1389, 1744, 2143, 2417, 2806]
    counts = np.array([3, 6, 6, 6, 4, 3, 2])
    fit = pl.fit_model(pl.BinnedSample(edges, counts), GeneralizedPareto, xmin=2, xmax=2806)
    ends_in_the_last_bin = counts @ np.log(np.diff(stats.uniform(2, 2588).cdf(edges)))
    assert fit.log_likelihood == pytest.approx(ends_in_the_last_bin, abs=SHORTFALL)


SHAPES = {
    "very heavy": lambda rng: 1 + rng.pareto(0.3, 1000),
    "steep": lambda rng: 4 * (1 + rng.pareto(6, 1000)),
    "bent": lambda rng: 1 + 30 / rng.gamma(2, size=1000),
    "wide hump": lambda rng: 1 + rng.lognormal(6, 3, 1000),
    "narrow hump": lambda rng: rng.lognormal(3, 0.15, 1000),
    "light": lambda rng: 1 + rng.exponential(5, 60),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "family", [f for f in CONTESTANTS if f not in FAMILIES.values()], ids=lambda f: f.name
)
def test_the_families_of_the_contest_reach_their_maxima(family, shape):
    x = SHAPES[shape](np.random.default_rng(1))
    x = np.ceil(x) if family.integers_only else x
    fit = pl.fit_model(x, family, xmin=x.min())
    model, n_free = fit.model, len(fit.params)

    def height(free):
        if free[-1] <= 0:
            return -np.inf
        theta = *free, *model._theta[n_free:]
        return family._build(theta, model.xmin, model.xmax, model.discrete).logpdf(x).sum()

    starts = model._theta[:n_free], np.ones(n_free)
    assert max(highest(height, start) for start in starts) < fit.log_likelihood + 0.01
