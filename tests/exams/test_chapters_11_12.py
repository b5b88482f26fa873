"""The keys of chapters 11 and 12, each computed again by another route."""

from functools import cache

import numpy as np
from scipy import linalg, special, stats
from scipy.integrate import quad
from support.exam_keys import assert_choice, assert_number, versions

from plcourse import bayes


def test_11a_accept_reject():
    for g, _, kept, rejected, shape in versions("11a"):
        alpha, lam, xmin = g.law

        def kernel(x, alpha=alpha, lam=lam):
            return x**-alpha * np.exp(-lam * x)

        proposal = stats.pareto(alpha - 1, scale=xmin).pdf
        chance = kernel(g.proposed) / proposal(g.proposed) / np.max(kernel(g.x) / proposal(g.x))
        assert_number(
            kept,
            chance,
            slips=[
                np.exp(-lam * g.proposed),
            ],
        )
        failures = stats.nbinom(g.wanted, 1 / g.valid).mean()
        assert_number(rejected, failures, slips=[g.wanted * g.valid, g.wanted * (1 - 1 / g.valid)])
        target = kernel(g.x) / quad(kernel, xmin, np.inf)[0]
        survivors = np.minimum(target, g.envelope)
        excess = survivors[0] / np.trapezoid(survivors, g.x) / target[0]
        assert_choice(
            shape,
            {
                "exactly": np.all(g.envelope > 1.5 * target),
                "Too few": excess < 0.8,
                "Too many": excess > 1.15,
            },
        )


def test_11b_priors():
    sample = stats.uniform.rvs(size=5000, random_state=11)
    for g, _, posterior, limit, jeffreys in versions("11b"):
        log_prior = special.xlogy(1, g.prior)

        def likelihoods(x, g=g):
            return stats.pareto.logpdf(np.c_[x], g.alphas - 1).sum(axis=0)

        asked = g.alphas.tolist().index(g.asked)
        chance = special.softmax(log_prior + likelihoods(g.values))[asked]
        slips = [special.softmax(likelihoods(g.values))[asked], g.prior[asked]]
        assert_number(posterior, chance, slips=slips)
        chances = special.softmax(log_prior + likelihoods(stats.pareto.ppf(sample, g.truth - 1)))
        assert_choice(
            limit, {f"{a:.1f}": p > 0.999 for a, p in zip(g.alphas, chances, strict=True)}
        )
        low, middle, high = g.jeffreys
        # The information is the variance of ln X, which is exponential.
        alphas = np.linspace(low, [middle, high], 2001)
        below, whole = np.trapezoid(stats.expon.std(scale=1 / (alphas - 1)), alphas, axis=0)
        without_root = (1 / (low - 1) - 1 / (middle - 1)) / (1 / (low - 1) - 1 / (high - 1))
        assert_number(jeffreys, below / whole, slips=[(middle - low) / (high - low), without_root])


def _credible_powers(g, low, high):
    powers = np.linspace(low, high, 4000)
    cdf = np.cumsum(special.softmax(np.interp(powers, g.powers, g.curve, left=-np.inf)))
    return powers[np.searchsorted(cdf, [0.05, 0.95])]


def test_11c_the_cutoff_scale():
    for g, _, factor, ends in versions("11c"):
        drop = g.curve.max() - g.curve[-1]
        assert_number(
            factor,
            np.exp(drop),
            slips=[drop, 10**drop],
            accepted=[float(f"{np.exp(drop):.2g}")],
            within=0.1,
        )
        moves = 10 ** np.abs(_credible_powers(g, *g.wider) - _credible_powers(g, *g.prior))
        (lower_stays, upper_stays), (lower_moves, upper_moves) = moves < 2, moves > 10
        assert_choice(
            ends,
            {
                "Neither": lower_stays and upper_stays,
                "upper": lower_stays and upper_moves,
                "Both": lower_moves and upper_moves,
            },
        )


@cache
def _long_run(ask):
    """Write down the chain that the text describes, on four points, and solve for its law."""
    likelihood, prior = np.array([0.1, 0.9, 0.5, 0.2]), np.array([0.4, 0.3, 0.2, 0.1])
    f = likelihood if "out the prior" in ask else likelihood * prior
    f = f if "integral" in ask else f / f.sum()
    q = np.tile([0.25] * 4 if "is symmetric" in ask else [0.1, 0.2, 0.3, 0.4], (4, 1))
    moves = q * np.minimum(1, f / f[:, None] * (1 if "Hastings" in ask else q.T / q))
    if "repeat" in ask:
        moves /= moves.sum(axis=1, keepdims=True)
    moves += np.diag(1 - moves.sum(axis=1))
    law = linalg.null_space(moves.T - np.eye(4), rcond=1e-9)[:, 0]
    stated, flat = (
        np.allclose(law / law.sum(), w / w.sum()) for w in (likelihood * prior, likelihood)
    )
    return {"stated": stated, "flat": flat, "neither": not (stated or flat)}


def test_12a_one_step():
    for g, _, accept, record, law in versions("12a"):
        # Detailed balance: as many walkers must move forward as propose to come back.
        walkers = special.softmax(np.log(g.priors) + g.logliks)
        chance = min(1, walkers[1] * g.back / (walkers[0] * g.forward))
        hastings, prior_ratio = g.back / g.forward, g.priors[1] / g.priors[0]
        slips = [chance / hastings, chance / hastings**2, chance / prior_ratio]
        assert_number(accept, chance, slips=slips, accepted=[round(chance, 2)])
        current, proposed = (f"{point:.2f}" for point in g.points)
        assert_choice(record, {current: chance + 0.03 < g.u < 1, proposed: 0 < g.u < chance - 0.03})
        assert_choice(law, _long_run(law.ask))


def test_12b_judging_chains():
    for g, _, step, ess, advice in versions("12b"):
        moved = np.mean(np.diff(g.traces) != 0)
        memory = np.corrcoef(g.traces[:, :-5].ravel(), g.traces[:, 5:].ravel())[0, 1]
        assert_choice(
            step,
            {
                "larger": moved > 0.9 and memory > 0.9,
                "smaller": moved < 0.06,
                "kept": 0.3 < moved < 0.6 and memory < 0.4,
            },
        )
        lags = np.arange(1, g.draws)
        variance_of_mean = (g.draws + 2 * (g.draws - lags) @ g.rho**lags) / g.draws**2
        slips = [g.draws, g.draws * (1 - g.rho), g.draws / (1 + 2 * g.rho)]
        assert_number(ess, 1 / variance_of_mean, slips=slips, within=0.2)
        trusted, fits = g.r_hat < 1.01 and g.ess >= 400, "inside" in advice.ask
        assert_choice(
            advice,
            {"longer": not trusted, "model": trusted and not fits, "more data": trusted and fits},
        )


def test_12c_unit_and_forecast():
    for g, _, passing, shift, forecast in versions("12c"):
        preference = np.diff(np.reshape([row[2:] for row in g.rows], (2, 2, 2)), axis=1)[:, 0]
        change = np.abs(np.diff(preference)[:, 0])
        (a, b), (not_a, not_b) = change < 1e-6, change > 20
        assert_choice(
            passing,
            {"Both": a and b, "m X": a and not_b, "m Y": b and not_a, "Neither": not_a and not_b},
        )
        x = np.append(np.linspace(0.2, 0.9, g.n - g.n_tail), np.linspace(1.1, 9, g.n_tail))
        body = "histogram" if "histogram" in shift.ask else "ignored"
        before, after = (
            bayes.log_posterior(
                x / c, alpha=2.2, lam=0.1 * c, xmin=stats.loguniform(0.5 / c, 2 / c), body=body
            )([[1 / c]])[0]
            - np.log(c)  # the prior has a unit too
            for c in (1, g.factor)
        )
        slips = [before - after, (g.n + g.n_tail) * np.log(g.factor) - (after - before)]
        assert_number(shift, after - before, slips=slips)
        q = 1 / np.array(g.one_in)
        chances = stats.binom(g.events, q).sf(0)
        slips = [stats.binom(g.events, q.mean()).sf(0), g.events * q.mean(), np.median(chances)]
        assert_number(
            forecast, chances.mean(), slips=slips, accepted=[np.mean(1 - np.exp(-g.events * q))]
        )
