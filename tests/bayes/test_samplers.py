"""The samplers on known targets. Five Monte Carlo errors are passed once in 100,000 trials."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from benchmarks.validation.bayes import errors_from
from plcourse.bayes import as_published, hamiltonian_monte_carlo, metropolis_hastings, random_walk
from plcourse.bayes.chains import Chains, Tuner

MEAN, SD, CORRELATION = np.array([3, -200]), np.array([0.01, 50]), 0.95
PRECISION = np.linalg.inv(np.outer(SD, SD) * [[1, CORRELATION], [CORRELATION, 1]])
SAMPLERS = [metropolis_hastings, hamiltonian_monte_carlo]


def ridge(x):
    return -np.sum((x - MEAN) @ PRECISION * (x - MEAN), axis=-1) / 2


def gamma(x, shape=3):
    with np.errstate(all="ignore"):
        return np.where(x > 0, (shape - 1) * np.log(x) - x, -np.inf)


def multiply(x, rng):
    y = x * np.exp(rng.standard_normal(x.shape))
    return y, np.log(y / x).sum(axis=-1)


def gap(draws, law):
    return max(errors_from(draws <= law.ppf(p), p) for p in (0.1, 0.5, 0.9))


@pytest.mark.parametrize(
    "sampler",
    [*SAMPLERS, partial(hamiltonian_monte_carlo, gradient=lambda x: (MEAN - x) @ PRECISION)],
)
def test_a_badly_scaled_ridge_is_learnt(sampler):
    start = MEAN + 3 * SD * np.random.default_rng(1).standard_normal((16, 2))
    chains = sampler(ridge, start, rng=1)
    z = (chains.draws - MEAN) / SD
    assert max(gap(z[..., i], stats.norm()) for i in (0, 1)) < 5
    assert errors_from(z.prod(axis=-1), CORRELATION) < 5
    assert chains.ess.min() > 1000


@pytest.mark.parametrize("sampler", [*SAMPLERS, partial(metropolis_hastings, proposal=multiply)])
@pytest.mark.parametrize("shape", [3, 3.5])
def test_a_skewed_target_is_told_from_a_wrong_one(sampler, shape):
    chains = sampler(partial(gamma, shape=shape), np.linspace(1, 6, 16), rng=2)
    assert (gap(chains.draws[..., 0], stats.gamma(3)) < 5) == (shape == 3)


def test_dropping_the_hastings_term_gives_another_law():
    chains = metropolis_hastings(gamma, np.ones(16), lambda *a: (multiply(*a)[0], 0), rng=3)
    assert gap(chains.draws[..., 0], stats.gamma(3)) > 5 > gap(chains.draws[..., 0], stats.gamma(2))


def test_the_posts_proposal_has_the_right_hastings_term():
    x = np.array([[2.2, 0.3], [1, 5]])
    y, term = as_published.proposal(x, np.random.default_rng(4))
    plain = stats.expon(scale=1 / y).logpdf(x) - stats.expon(scale=1 / x).logpdf(y)
    assert term == pytest.approx(plain.sum(axis=1))


def test_a_fixed_walk_accepts_at_the_known_rate():
    start = np.random.default_rng(5).standard_normal(16)
    chains = metropolis_hastings(lambda x: -(x**2) / 2, start, random_walk(5), n_draws=2001, rng=5)
    moved = np.diff(chains.draws[..., 0]) != 0
    assert errors_from(moved, 2 / np.pi * np.arctan(2 / 5)) < 5
    assert chains.acceptance_rate == pytest.approx(moved.mean(), abs=1 / 2000)


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_nothing_adapts_after_the_warm_up(sampler, monkeypatch):
    tuners, learn = [], Tuner.learn

    def watched(self, *arguments):
        learn(self, *arguments)
        tuners.append((self, self.step, self.shape.copy()))

    monkeypatch.setattr(Tuner, "learn", watched)
    sampler(gamma, [1, 2, 3, 4], warmup=60, n_draws=100, rng=6)
    tuner, step, shape = tuners[-1]
    assert len(tuners) == 60
    assert tuner.step == step != tuners[0][1]
    assert np.array_equal(tuner.shape, shape)


@pytest.mark.parametrize(
    ("target", "start"),
    [
        (lambda x: -((abs(x) - 50) ** 2), [-50, 50]),
        (lambda x: np.where(x == 1, 0, -np.inf), [1, 1]),
        (lambda x: np.where(x % 1 == 0, 0, -np.inf), [1, 2]),
        (gamma, [1]),
    ],
    ids=["two peaks", "stuck together", "stuck apart", "one short chain"],
)
def test_chains_that_do_not_mix_say_so(target, start):
    chains = metropolis_hastings(target, start, random_walk(1), n_draws=200, rng=7)
    assert not chains.converged
    assert "NOT CONVERGED" in repr(chains)
    assert "nan" not in chains.notes[0]


@pytest.mark.parametrize(
    ("shape", "offset", "r_hat_passes", "ess_passes"),
    [((4, 1000), 0, True, True), ((2, 150), 0, True, False), ((64, 1000), 0.36, False, True)],
)
def test_convergence_needs_both_diagnostics(shape, offset, r_hat_passes, ess_passes):
    draws = np.random.default_rng(8).standard_normal((*shape, 1))
    draws[::2] += offset
    chains = Chains(draws, 0.5)
    assert (chains.r_hat[0] < 1.01, chains.ess[0] >= 400) == (r_hat_passes, ess_passes)
    assert chains.r_hat[0] < 1.05
    assert chains.converged == (r_hat_passes and ess_passes) == (not chains.notes)


def test_the_table_gives_the_median_and_the_95_percent_interval():
    draws = np.random.default_rng(9).permutation(np.linspace(0, 1000, 4000)).reshape(4, -1, 1)
    assert Chains(draws, 0.5).as_table().rows[0][1:3] == ("500", "25 to 975")


@pytest.mark.parametrize("sampler", SAMPLERS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": [1, -1]}, r"Chain 1 starts at \[-1.0\]"),
        ({"start": [1, np.nan]}, "finite"),
        ({"start": []}, "chains, parameters"),
        ({"start": [[1, 2], [3, 4]]}, "one number for each row"),
        ({"n_draws": 0}, "n_draws=0"),
        ({"warmup": -1}, "warmup=-1"),
    ],
)
def test_bad_runs_are_refused(sampler, change, message):
    with pytest.raises(ValueError, match=message):
        sampler(gamma, **{"start": [1, 2]} | change)


@pytest.mark.parametrize(
    ("proposal", "error", "message"),
    [
        (lambda x, rng: x + 1, ValueError, "must return a pair"),  # two rows unpack like a pair
        (lambda x, rng: (x[:, 0] + 1, 0), ValueError, r"shape \(2, 1\)"),
        (0.5, TypeError, "random_walk"),
    ],
)
def test_bad_proposals_are_refused(proposal, error, message):
    with pytest.raises(error, match=message):
        metropolis_hastings(gamma, [1, 2], proposal)
