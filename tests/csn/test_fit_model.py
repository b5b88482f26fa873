"""Fits of the rival models, held to a simplex search, likelihood equations and a plain scan."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from support.grids import levels, power_law_grid
from support.rivals import awkward_samples, best_log_likelihood, log_kernel

import plcourse as pl
from plcourse.engine import estimate_rows
from plcourse.numerics.batch import Batch, edges_of

CURVED = ["lognormal", "stretched_exponential", "cutoff"]
CASES = [(name, discrete) for name in ("exponential", *CURVED) for discrete in (False, True)]
CASES += [("poisson", True)]


@cache
def samples(discrete):
    found = awkward_samples(np.random.default_rng(0))
    return {label: np.floor(x) if discrete else x for label, x in found.items()}


@pytest.mark.parametrize("name", CURVED)
@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("label", samples(False))
def test_fits_are_as_good_as_a_simplex_search(label, discrete, name):
    x = samples(discrete)[label]
    for xmin, xmax in (1, None), (x.min(), x.max()) if label != "two values" else (1, 50):
        fit = pl.fit_model(x, name, xmin=xmin, xmax=xmax, discrete=discrete)
        best = best_log_likelihood(name, x, xmin, xmax, discrete=discrete)
        assert best - 1e-6 < fit.log_likelihood / x.size < best + 1e-4


@pytest.mark.parametrize("name", CURVED)
@pytest.mark.parametrize(
    ("x", "xmin"),
    [
        (np.append([1000.0] * 40, [1001, 1002]), 1),
        (1e6 + np.random.default_rng(0).normal(0, 30, 50), 999_950),
    ],
    ids=["integers", "continuous"],
)
def test_fits_to_a_sliver_are_as_good_as_a_simplex_search(name, x, xmin):
    fit = pl.fit_model(x, name, xmin=xmin)
    best = best_log_likelihood(name, x[x >= xmin], xmin, discrete=fit.discrete)
    assert fit.log_likelihood / fit.n_tail == pytest.approx(best, abs=1e-6)
    assert ("range of floating point" in " ".join(fit.notes)) == (fit.params.get("lam") == 0)


@pytest.mark.parametrize("name", ["exponential", "poisson"])
@pytest.mark.parametrize("label", ["light", "rising", "tiny", "narrow", "tied", "two clusters"])
def test_one_parameter_fits_to_integers_match_the_mean(name, label):
    x = samples(True)[label]
    for xmin, xmax in (1, None), (x.min(), None), (x.min(), x.max()), (1, 5000):
        fit = pl.fit_model(x, name, xmin=xmin, xmax=xmax)
        k = np.arange(xmin, (xmax or 40_000) + 1)
        p = special.softmax(log_kernel(name, fit.params.values(), k))
        assert p @ (k - xmin) == pytest.approx(x.mean() - xmin, rel=1e-7)


def test_whole_distributions_match_scipy():
    x = samples(False)["hump"]
    sigma, _, median = stats.lognorm.fit(x, floc=0)
    beta, _, scale = stats.weibull_min.fit(x, floc=0)
    for name, expected in [
        ("exponential", {"lam": 1 / x.mean()}),
        ("lognormal", {"mu": np.log(median), "sigma": sigma}),
        ("stretched_exponential", {"lam": scale**-beta, "beta": beta}),
    ]:
        assert pl.fit_model(x, name, xmin=0).params == pytest.approx(expected, rel=1e-4)


def test_a_bounded_exponential_matches_the_mean():
    x = samples(False)["light"]
    lam = pl.fit_model(x, "exponential", xmin=1, xmax=20).params["lam"]
    assert stats.truncexpon(19 * lam, 1, 1 / lam).mean() == pytest.approx(x[x <= 20].mean())


@pytest.mark.parametrize("name", ["exponential", *CURVED])
@pytest.mark.parametrize("label", ["heavy", "light", "narrow", "outlier"])
@pytest.mark.parametrize("bounded", [False, True])
def test_fits_are_the_same_in_any_unit(name, label, bounded):
    found = []
    for unit in 1, 1e-6, 1e6, 1e-100, 1e100:
        x = samples(False)[label] * unit
        fit = pl.fit_model(x, name, xmin=x.min(), xmax=x.max() if bounded else None, discrete=False)
        found.append((fit.log_likelihood / x.size + np.log(unit), fit.ks_distance))
    assert_allclose(found, [found[0]] * 5, rtol=0, atol=1e-5)


@pytest.mark.parametrize(("name", "discrete"), CASES)
@pytest.mark.parametrize(
    "options", [{"xmin": 2}, {"xmin": 1, "xmax": 40}, {"max_candidates": 4}], ids=str
)
def test_a_batch_equals_its_rows_fitted_one_by_one(name, discrete, options):
    labels = ["power law", "light", "hump", "tied", "outlier"]
    rows = [pl.Sample(samples(discrete)[label], discrete=discrete) for label in labels]
    alone = [pl.fit_model(row, name, **options) for row in rows]
    batch = Batch(
        np.concatenate([row.values for row in rows]),
        np.concatenate([row.counts for row in rows]),
        edges_of([row.values.size for row in rows]),
    )
    found = estimate_rows(alone[0].procedure, batch)
    assert_allclose(found.models.xmin, [fit.xmin for fit in alone])
    assert_allclose(found.distance, [fit.ks_distance for fit in alone], atol=1e-6)


@pytest.mark.parametrize("name", CURVED)
@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("xmax", [None, 1e12])
def test_data_that_bend_upward_give_the_power_law_itself(name, discrete, xmax):
    x = np.floor(np.append(power_law_grid(200, 4, 10), power_law_grid(30, 1.5, 10)))
    options = {"xmin": 10, "xmax": xmax, "discrete": discrete}
    fit, law = pl.fit_model(x, name, **options), pl.fit_power_law(x, **options)
    assert_allclose(fit.model.logpdf(x), law.model.logpdf(x), atol=1e-5)
    assert_allclose(fit.model.ppf([0.1, 0.5, 0.99]), law.model.ppf([0.1, 0.5, 0.99]), rtol=1e-5)
    assert "the power law itself" in " ".join(fit.notes)
    draws = fit.model.rvs(2000, rng=1), law.model.rvs(2000, rng=2)
    assert stats.ks_2samp(*draws).pvalue > 1e-4


def test_a_bounded_lognormal_from_zero_stops_at_the_power_law():
    x = np.append(levels(200) ** 0.25, 0.01)
    fit, power = pl.fit_model(x, "lognormal", xmin=0, xmax=1), -1 / np.log(x).mean()
    assert "the power law itself" in " ".join(fit.notes)
    assert_allclose(fit.model.ppf(levels(5)), levels(5) ** (1 / power), rtol=1e-6)


def plain_distance(fit, x):
    tail = np.sort(x[(x >= fit.xmin) & (x <= (fit.xmax or np.inf))])
    if not fit.discrete:
        return np.abs(fit.model.cdf(tail) - np.arange(tail.size) / tail.size).max()
    k = np.arange(fit.xmin, tail[-1] + 1)
    return np.abs(np.cumsum(fit.model.pdf(k)) - np.searchsorted(tail, k, "right") / tail.size).max()


@pytest.mark.parametrize(("name", "discrete"), CASES)
@pytest.mark.parametrize("xmax", [None, 25])
def test_the_search_for_xmin_equals_a_plain_scan(name, discrete, xmax):
    x = samples(discrete)["light"][:25]
    inside = x[x <= (xmax or np.inf)]
    candidates = [v for v in np.unique(inside)[:-1] if np.sum(inside >= v) >= 10]
    distances = [plain_distance(pl.fit_model(x, name, xmin=v, xmax=xmax), x) for v in candidates]
    fit = pl.fit_model(x, name, xmax=xmax, max_candidates=None)
    assert fit.xmin == candidates[np.argmin(distances)]
    assert fit.ks_distance == pytest.approx(min(distances), abs=1e-6)


@pytest.mark.parametrize(
    ("data", "name", "options", "message"),
    [
        ([1, 2, 3], "weibull", {}, "model='weibull' is unknown; choose"),
        ([1.5, 2, 3], "poisson", {}, "is for integers"),
        ([1, 2, 3], "lognormal", {"xmin": "bic"}, "needs a power law"),
        ([1.5, 2, 3], "cutoff", {"xmin": 0}, "xmin=0 is not positive"),
        ([1, 2, 3], "lognormal", {"max_candidates": 1}, "max_candidates=1"),
        ([2, 2, 2], "lognormal", {"xmin": 1}, "constant"),
        ([1, 2, 3], "cutoff", {"xmin": 5}, "All values lie below xmin=5"),
        ([1, 2, 3], "stretched_exponential", {}, "min_tail=10"),
    ],
)
def test_bad_requests_are_refused(data, name, options, message):
    with pytest.raises(ValueError, match=message):
        pl.fit_model(data, name, **options)
