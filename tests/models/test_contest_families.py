"""The families that only `analyze` uses, against SciPy's distributions."""

import numpy as np
import pytest
from scipy import optimize, stats

import plcourse as pl
from plcourse.models import rounded
from plcourse.models.approaching import Burr, GentleBurr, InverseGamma, YuleSimon


def scipy_twin(family, alpha, scale, beta):
    if family is InverseGamma:
        return stats.gengamma((alpha - 1) / beta, -beta, scale=scale)
    return stats.burr12(beta, (alpha - 1) / beta, scale=scale)


@pytest.mark.parametrize("xmax", [None, 20])
@pytest.mark.parametrize("family", [InverseGamma, Burr, GentleBurr])
def test_an_approaching_law_is_scipys_at_its_best(family, xmax):
    x = 1 / np.random.default_rng(1).gamma(2, size=2000)
    fit = pl.fit_model(x, family, xmin=0.3, xmax=xmax)
    tail, top = x[(x >= 0.3) & (x <= (xmax or np.inf))], xmax or np.inf

    def log_likelihood(params):
        law = scipy_twin(family, *params, fit.model.beta)
        return np.sum(law.logpdf(tail) - np.log(law.cdf(top) - law.cdf(0.3)))

    ours = list(fit.params.values())
    assert fit.log_likelihood == pytest.approx(log_likelihood(ours))
    best = optimize.minimize(lambda p: -log_likelihood(p), ours, method="Nelder-Mead")
    assert -best.fun < fit.log_likelihood + 1e-4
    law = scipy_twin(family, *ours, fit.model.beta)
    shares = (law.cdf(fit.model.rvs(20_000, rng=2)) - law.cdf(0.3)) / (law.cdf(top) - law.cdf(0.3))
    assert stats.kstest(shares, "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("family", "truth", "law"),
    [
        (rounded.PowerLawUp, [2.2], lambda alpha: stats.pareto(alpha - 1)),
        (rounded.PowerLawNearest, [2.2], lambda alpha: stats.pareto(alpha - 1)),
        (rounded.PowerLawDown, [2.2], lambda alpha: stats.pareto(alpha - 1)),
        (rounded.LognormalUp, [1, 1.5], lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu))),
        (rounded.LognormalDown, [1, 1.5], lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu))),
        (
            rounded.StretchedExponentialUp,
            [0.3, 0.6],
            lambda lam, beta: stats.weibull_min(beta, scale=lam ** (-1 / beta)),
        ),
    ],
)
def test_a_rounded_law_gives_each_integer_its_interval(family, truth, law):
    x = np.floor(law(*truth).rvs(40_000, random_state=1) + family.below)
    fit = pl.fit_model(x[x > 0], family, xmin=2)
    assert list(fit.params.values()) == pytest.approx(truth, rel=0.06)
    k, twin = np.array([2, 3, 10, 500]) - family.below, law(*fit.params.values())
    expected = (twin.sf(k) - twin.sf(k + 1)) / twin.sf(k[0])
    assert fit.model.pmf(k + family.below) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("xmin", "xmax"), [(1, None), (3, 200)])
def test_yule_simon_is_scipys_at_its_best(xmin, xmax):
    x = stats.yulesimon(1.7).rvs(4000, random_state=1)
    fit, top = pl.fit_model(x, YuleSimon, xmin=xmin, xmax=xmax), xmax or np.inf
    tail = x[(x >= xmin) & (x <= top)]

    def log_pmf(k, alpha):
        law = stats.yulesimon(alpha - 1)
        return law.logpmf(k) - np.log(law.cdf(top) - law.cdf(xmin - 1))

    best = optimize.minimize_scalar(lambda a: -log_pmf(tail, a).sum(), bounds=(1.5, 4))
    assert fit.params["alpha"] == pytest.approx(best.x, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-best.fun)
    k = np.arange(xmin, 150)
    assert fit.model.cdf(k) == pytest.approx(np.cumsum(np.exp(log_pmf(k, fit.params["alpha"]))))
