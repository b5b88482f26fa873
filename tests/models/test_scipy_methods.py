"""pmf, logsf, logcdf, mean and var, against SciPy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import zeta
from support.models import EVERY_FAMILY

from plcourse.models import (
    Cutoff,
    Exponential,
    GeneralizedPareto,
    Lognormal,
    Poisson,
    PowerLaw,
    StretchedExponential,
)

TWINS = [
    *((PowerLaw(a, 3), stats.pareto(a - 1, scale=3)) for a in (1.5, 2, 2.001, 3, 3.001, 40)),
    (PowerLaw(1.5, 2, 2000), stats.truncpareto(0.5, 1000, scale=2)),
    *((PowerLaw(a, discrete=True), stats.zipf(a)) for a in (2, 2.5, 3.2, 12)),
    (PowerLaw(0.7, 1, 5000, discrete=True), stats.zipfian(0.7, 5000)),
    (Exponential(30, 1000), stats.expon(1000, 1 / 30)),
    (Exponential(1e-3, discrete=True), stats.geom(-np.expm1(-1e-3))),
    *((Lognormal(1, s), stats.lognorm(s, scale=np.e)) for s in (0.01, 1, 9)),
    *((StretchedExponential(1, b), stats.weibull_min(b)) for b in (0.1, 0.5, 8)),
    (Cutoff(-2, 0.5, 1e-9), stats.gamma(3, scale=2)),
    (Poisson(5000), stats.poisson(5000)),
    *(
        (GeneralizedPareto(xi, 2, 1), stats.genpareto(xi, 1, 2))
        for xi in (-1, -0.3, 0, 0.45, 0.5, 1)
    ),
]


@pytest.mark.parametrize(("model", "twin"), TWINS, ids=[repr(model) for model, _ in TWINS])
def test_mean_and_variance_are_scipys(model, twin):
    expected = np.nan_to_num(twin.stats(), nan=np.inf, posinf=np.inf)  # genpareto says NaN
    assert_allclose([model.mean(), model.var()], expected, rtol=1e-7)


def test_moments_of_integers_far_from_one():
    model = PowerLaw(3.5, 1000, discrete=True)
    mean, square = zeta([2.5, 1.5], 1000) / zeta(3.5, 1000)
    assert_allclose([model.mean(), model.var()], [mean, square - mean**2], rtol=1e-8)


@pytest.mark.parametrize("model", EVERY_FAMILY, ids=repr)
def test_the_logarithms_match_the_plain_functions(model):
    x = np.array([0, 2, 2.5, 3, 9, np.inf])
    assert_allclose(
        np.exp([model.logcdf(x), model.logsf(x)]), [model.cdf(x), model.sf(x)], atol=1e-10
    )
    if model.discrete:
        assert_allclose(model.pmf([2, 3, 3.5]), [*np.diff(model.cdf([1, 2, 3])), 0], atol=1e-10)
    else:
        with pytest.raises(ValueError, match="Use pdf"):
            model.pmf(3)


def test_the_logarithms_keep_what_a_float_cannot_hold():
    assert Exponential(1).logsf(5000) == pytest.approx(-5000)
    assert Exponential(1).logcdf(100) == pytest.approx(-np.exp(-100), rel=1e-9, abs=0)
    assert Lognormal(0, 1).logcdf(1e-30) == pytest.approx(stats.lognorm(1).logcdf(1e-30))


def test_for_integers_scipys_ccdf_is_our_sf():
    ours, theirs = Poisson(3, xmin=1), stats.make_distribution(stats.poisson)(mu=3)
    k, share = np.arange(1, 9), theirs.ccdf(0)
    assert np.allclose(ours.sf(k), theirs.ccdf(k) / share)
    assert np.allclose(ours.ccdf(k), theirs.ccdf(k - 1) / share)
