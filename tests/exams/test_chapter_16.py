"""The keys of chapter 16, computed again from what the student sees."""

from functools import cache

import numpy as np
from scipy import optimize, stats
from support.exam_keys import assert_choice, assert_number, versions


def settled_slope(mu, sigma, floor=1, added=0, mu_times=1, sigma_times=1):
    """The CCDF's exponent after 2,048 years of the rule, or None if the sizes never settle."""
    logs = np.linspace(-10, 25, 176)
    # Element (i, j) is the chance that one year's factor takes ln x from point j to point i.
    step = stats.norm.pdf(logs[:, None] - logs, mu * mu_times, sigma * sigma_times)
    after = np.log(np.maximum(np.exp(logs) + added, floor))
    lands = np.abs(logs[:, None] - after).argmin(axis=0) == np.arange(len(logs))[:, None]
    shares = np.linalg.matrix_power(lands @ (step / step.sum(axis=0)), 2048)[:, 50]
    if shares[logs < -5].sum() > 0.5:
        return None
    return np.log(shares[100] / shares[110]) / (logs[110] - logs[100])


def test_16a_against_the_rule_itself():
    for given, _, exponent, verdict, outcome in versions("16a"):
        mu, sigma = given.mu, given.sigma
        kappa = settled_slope(mu, sigma)
        assert_number(exponent, 1 + kappa, slips=[kappa, 1 - 2 * mu / sigma])
        low, high = np.array(given.interval) - (1 + kappa)
        assert_choice(
            verdict,
            {"heavier": high < -0.1, "lighter": low > 0.1, "other": low < -0.05 < 0.05 < high},
        )
        changed = settled_slope(mu, sigma, **given.change)
        gap = np.nan if changed is None else changed - kappa
        assert_choice(
            outcome,
            {
                "lognormal": changed is None,
                "same": abs(gap) < 0.01,
                "smaller": gap < -0.1,
                "larger": gap > 0.1,
            },
        )


@cache
def growth_of_a_count(q):
    """Follow a count's mean through the second half of the text, one download at a time."""
    return np.prod(1 + (1 - q) / np.arange(100_000, 200_000))


def test_16b_the_two_predictions_and_the_control():
    for given, _, exponent, ratio, verdict in versions("16b"):
        q = given.q
        # Simon's balance of the shares: f(k) / f(k - 1) = (k - 1) / (k + 1 / (1 - q)).
        k = np.arange(100_001, 200_001)
        alpha = np.log2(np.prod((1 + k * (1 - q)) / ((k - 1) * (1 - q))))
        assert_number(exponent, alpha, slips=[alpha - 1, 1 + 1 / q])
        growth = growth_of_a_count(q)
        assert_number(ratio, growth - 1, slips=[growth])
        record, control = (np.abs(y - (growth - 1)) for y in (given.record, given.control))
        assert_choice(
            verdict,
            {
                "contradicts": np.all(record > 0.15),
                "supports": np.all(record < 0.08) and np.all(control > 0.15),
                "no evidence": np.all(record < 0.08) and np.all(control < 0.08),
            },
        )


def test_16c_stopped_growth_and_the_cutoffs():
    for given, _, exponent, verdict in versions("16c"):
        growth, stopped = given.growth / 100, given.stopped / 100
        weeks = np.arange(1, 20)
        sizes, shares = (1 + growth) ** weeks, stats.geom.sf(weeks, stopped)
        (alpha,), _ = optimize.curve_fit(lambda x, a: x ** (1 - a), sizes, shares, p0=[2])
        assert_number(exponent, alpha, slips=[alpha - 1, 1 + stopped / growth])
        steps = given.cutoffs[1:] / given.cutoffs[:-1]
        moves, stays = steps > 2, np.abs(np.log(steps)) < 0.2
        assert_choice(
            verdict,
            {
                "They agree": moves.all(),
                "never limits": stays.all(),
                "only in small": moves[:2].all() and stays[2:].all(),
            },
        )
