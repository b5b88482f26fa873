"""Default priors, and an unknown xmin for integers."""

import numpy as np
import pytest
from scipy import special, stats

import plcourse as pl
from benchmarks.validation.bayes import errors_from, short_run
from plcourse.bayes import log_posterior

X = pl.models.Cutoff(2, 0.02, 1.5).rvs(400, rng=1)
COUNTS = np.r_[[1] * 30, [2] * 45, [3] * 40, pl.PowerLaw(2.3, 4, discrete=True).rvs(150, rng=1)]


def test_the_default_posterior_is_the_same_in_any_unit():
    points = np.array([[2, 0.02, 1.4], [1.7, 0.1, 2.0], [2.5, 0.001, 3.0]])
    plain, scaled = log_posterior(X)(points), log_posterior(1e6 * X)(points * [1, 1e-6, 1e6])
    assert np.isfinite(plain).all()
    assert np.diff(scaled) == pytest.approx(np.diff(plain))


def test_the_result_prints_its_priors_and_its_law():
    shown = " ".join(repr(short_run(X, {"lam": 0}, np.random.default_rng(1), 20)).split())
    assert "alpha ~ cauchy(2, 20) (default)" in shown
    assert shown.startswith("Posterior of the power law, for") and " mode " not in shown


def test_one_unknown_takes_a_plain_number():
    density = log_posterior(X, lam=0, xmin=1.5)
    assert density(2.0) == density([2.0]) == density([2.0, 3.0])[0] == density([[2.0]])[0]


def plain_log_likelihood(x, alpha, xmin):
    """Each integer below xmin has a share of its own, which is integrated out."""
    body = sum(special.betaln(np.sum(x == k) + 1, np.sum(x > k) + 1) for k in range(1, xmin))
    tail = x[x >= xmin]
    return body - alpha * np.log(tail).sum() - tail.size * np.log(special.zeta(alpha, xmin))


@pytest.mark.parametrize("prior", [stats.randint(1, 3), stats.uniform(0, 2)])
def test_an_integer_xmin_has_the_posterior_of_a_plain_sum(prior):
    x = np.r_[[1] * 60, pl.PowerLaw(2.3, 2, discrete=True).rvs(55, rng=1)]
    alphas = np.linspace(1.505, 3.495, 200)
    weights = [np.exp(plain_log_likelihood(x, alphas, xmin)).sum() for xmin in (1, 2)]
    given = {"alpha": stats.uniform(1.5, 2), "lam": 0, "xmin": prior}
    draws = short_run(x, given, np.random.default_rng(1), 600).draws["xmin"]
    assert set(draws.ravel()) == {1, 2}
    assert errors_from(draws == 2, weights[1] / sum(weights)) < 5


def test_a_default_run_on_integers_converges_and_finds_where_the_body_ends():
    post = pl.bayes.sample_posterior(COUNTS, lam=0, rng=1, progress=False)
    assert post.converged
    assert 3 <= np.median(post.draws["xmin"]) <= 5
    assert post.mode["xmin"].is_integer()


@pytest.mark.parametrize(("alpha", "n"), [(1.3, 50), (3, 20), (12, 100), (60, 100), (500, 400)])
def test_the_default_prior_leaves_alpha_to_the_data(alpha, n):
    x = pl.PowerLaw(alpha).rvs(n, rng=1)
    under_flat_prior = stats.gamma(n + 1, loc=1, scale=1 / np.log(x).sum())
    grid = under_flat_prior.ppf(np.linspace(1e-6, 1 - 1e-6, 2000))
    log_p = log_posterior(x, lam=0, xmin=1)(grid)
    mean = np.average(grid, weights=special.softmax(log_p) * np.gradient(grid))
    assert abs(mean - under_flat_prior.mean()) < 0.25 * under_flat_prior.std()


def test_the_default_prior_allows_a_hump():
    x = stats.gamma(15).rvs(100, random_state=1)  # alpha = −14
    alphas = np.linspace(-20, -8, 1201)
    flat, default = (
        alphas[log_posterior(x, alpha=prior, lam=1, xmin=1)(alphas).argmax()]
        for prior in (stats.uniform(-50, 100), None)
    )
    assert default == pytest.approx(flat, abs=0.05)


def test_the_default_priors_have_the_documented_ranges():
    x = np.sort(X)
    _, lam, xmin = log_posterior(X).unknowns
    assert (lam.low, lam.high) == pytest.approx(
        (0.001 / x[-1], 10 / (np.median(x) - x[0])), rel=0.01
    )
    assert (xmin.low, xmin.high) == pytest.approx((x[0] / 2, x[-50]))


def test_a_default_prior_that_hems_the_posterior_in_is_noted():
    def notes(x):
        return " ".join(short_run(x, {"xmin": 1}, np.random.default_rng(1), 100).notes)

    narrow_hump = stats.gamma(100, scale=0.1).ppf(np.arange(0.5, 300) / 300)
    assert "PRIOR EDGE: the posterior of lam" in notes(narrow_hump)
    assert "PRIOR EDGE" not in notes(X)
