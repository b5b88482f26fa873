"""`sample_posterior` against grids and known truths, and what its result says."""

import re
import warnings
from functools import cache

import arviz_base
import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from benchmarks.validation import bayes as study
from benchmarks.validation.bayes import errors_from, grid_cdfs, largest_gap, post_case, short_run
from plcourse.bayes import sample_posterior
from plcourse.models import Cutoff

X = Cutoff(2.2, 0.3, 1.1).rvs(355, rng=1)


@cache
def default_run(case):
    return sample_posterior(X, **post_case(case), rng=case)


def quick(x=X, n_draws=100, **change):
    given = post_case(1) | {n: change.pop(n) for n in ("alpha", "lam", "xmin") if n in change}
    return short_run(x, given, np.random.default_rng(1), n_draws, **change)


@pytest.mark.parametrize("case", [1, 2, 3])
def test_default_runs_converge_to_the_grid(case):
    post = default_run(case)
    assert max(post.r_hat.values()) < 1.01
    assert min(post.ess.values()) >= 1000
    assert "NOT CONVERGED" not in repr(post)
    assert ("Body: a histogram" in " ".join(repr(post).split())) == (case > 1)
    assert largest_gap(post, grid_cdfs(X, post_case(case), "histogram")) < 5


@pytest.mark.parametrize("case", [1, 2, 3])
def test_another_unit_gives_the_same_posterior(case):
    post = quick(1000 * X, 800, **post_case(case, 1000), body="none")
    assert largest_gap(post, grid_cdfs(X, post_case(case), "none"), 1000) < 5


def test_the_grid_of_another_model_is_rejected():
    assert largest_gap(default_run(1), grid_cdfs(X, post_case(1) | {"lam": 0.29}, "none")) > 5


def test_hamiltonian_follows_the_ridge():
    given = post_case(3) | {"xmin": 1.1}
    post = sample_posterior(X, **given, method="hamiltonian", rng=4)
    assert largest_gap(post, grid_cdfs(X, given, "none")) < 5
    assert post.correlation("alpha", "lam") < -0.3


def test_intervals_cover_truths_from_the_prior():
    rng, given = np.random.default_rng(5), post_case(2) | {"xmin": 1.1}
    hits = sum(study.covered(given, rng)["alpha"] for _ in range(40))
    assert hits >= stats.binom(40, 0.9).ppf(1e-4)


@pytest.mark.parametrize("kind", ["uniform", "lognormal, with a step"])
def test_xmin_is_recovered_from_data_with_a_body(kind):
    post = quick(study.with_body(kind, np.random.default_rng(6), 20_000), **study.BODY_PRIORS)
    assert np.median(post.draws["xmin"]) == pytest.approx(5, rel=0.05)
    assert np.median(post.draws["alpha"]) == pytest.approx(2.5, abs=5 * 0.015)


@pytest.mark.parametrize(
    "prior",
    [
        stats.norm(2, 0.1),
        stats.cauchy(2),
        stats.lognorm(1),
        stats.beta(0.5, 0.5, loc=1, scale=3),
        stats.weibull_max(2, loc=3),
        stats.truncnorm(-1, 3, loc=2.5, scale=0.3),
        stats.rv_histogram(([1, 5, 1], [1, 2, 2.2, 4]), density=True)(),
        stats.Normal(mu=2, sigma=0.3),
        stats.Uniform(a=1, b=4),
    ],
)
def test_any_frozen_distribution_is_a_prior(prior):
    post, alpha = quick(alpha=prior, n_draws=200), np.linspace(1.2, 2.999, 1000)
    weights = np.exp((log_p := post.log_density(alpha[:, None])) - log_p.max())
    assert errors_from(post.draws["alpha"], np.average(alpha, weights=weights)) < 5


def test_summaries_match_the_exact_posterior_of_a_plain_power_law():
    post = sample_posterior(X, alpha="jeffreys", lam=0, xmin=1.1, rng=7)
    scale = 1 / np.log(X / 1.1).sum()
    assert post.mode["alpha"] == pytest.approx(1 + 354 * scale, abs=1e-3)
    levels = stats.gamma(355, loc=1, scale=scale).cdf(post.interval("alpha", 0.9))
    assert levels == pytest.approx([0.05, 0.95], abs=5 * np.sqrt(0.05 * 0.95 / 4000))
    # Averaged over that gamma law, (x/xmin)^(1 − alpha) has a closed form.
    shares = post.predictive_ccdf([5, 0.5, 2], 2000, rng=7)
    exact = (1 + scale * np.log(np.array([5, 1.1, 2]) / 1.1)) ** -355
    assert np.all(abs(shares.mean(axis=0) - exact) <= 5 * stats.sem(shares) + 1e-12)
    assert shares[:, 2].std() > 1.2 * np.sqrt(exact[2] * (1 - exact[2]) / 355)


def test_below_xmin_the_prediction_is_the_datas_own_share():
    x = np.append(X, np.linspace(0.1, 1, 100))
    assert quick(x).predictive_ccdf([0.55, 1.05], 3, rng=1) == pytest.approx(
        np.tile([np.mean(x >= 0.55), np.mean(x >= 1.05)], (3, 1))
    )


@pytest.mark.parametrize(("r_hat", "n_draws"), [(1.005, 2500), (1.05, 7500), (1.5, 2500)])
def test_only_chains_that_have_nearly_converged_go_on(r_hat, n_draws, monkeypatch):
    monkeypatch.setattr("plcourse.bayes.chains.Chains.r_hat", np.array([r_hat]))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        post = sample_posterior(X, lam=0, xmin=1.1, rng=1, progress=False)
    assert post.draws["alpha"].shape == (16, n_draws)


def test_draws_load_into_arviz():
    post = default_run(3)
    loaded = arviz_base.from_dict({"posterior": post.draws}).posterior
    assert dict(loaded.sizes) == {"chain": 16, "draw": 6000}
    assert np.array_equal(loaded["lam"], post.draws["lam"])


def test_short_chains_warn_and_a_seed_repeats():
    with pytest.warns(RuntimeWarning, match="NOT CONVERGED"):
        first, second = (sample_posterior(X, **post_case(1), n_draws=8, rng=8) for _ in range(2))
    assert "NOT CONVERGED" in repr(first).splitlines()[0]
    assert np.array_equal(first.draws["alpha"], second.draws["alpha"])


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"alpha": stats.uniform(3, 1)}, "PRIOR EDGE: the posterior of alpha .* at 3,"),
        ({"alpha": stats.uniform(0, 1.5)}, "PRIOR EDGE: the posterior of alpha .* at 1.5,"),
        ({"x": pl.PowerLaw(2, 1.1).rvs(99, rng=1), "lam": stats.expon(0, 1e-4)}, "upper limit"),
        ({"xmin": stats.uniform(1, 2), "body": "ignored"}, "NOT A POSTERIOR"),
        ({"x": X.round(1), "xmin": stats.uniform(1, 2)}, "share one value"),
    ],
)
def test_notes(change, note):
    assert re.search(note, " ".join(quick(**change).notes))


def test_a_roomy_prior_gets_no_edge_note():
    assert "EDGE" not in repr(quick(alpha=stats.uniform(1, 3)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": {"alpha": 5, "xmin": 1.05}}, "alpha=5 is impossible"),
        ({"start": {"alpha": 2.2, "xmin": 2}, "body": "none"}, "xmin=2 is impossible"),
        ({"start": {"alpha": 2.2}}, "one value for each"),
        ({"method": "hamiltonian"}, "smooth"),
        ({"method": "gibbs"}, "metropolis"),
        ({"n_chains": 1}, "n_chains=1"),
    ],
)
def test_bad_runs_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        sample_posterior(X, **post_case(2), **change)
