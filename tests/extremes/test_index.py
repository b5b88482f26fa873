"""The tail index, against plain formulas, SciPy's optimiser and known laws."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import optimize, stats

import plcourse as pl
from benchmarks.validation.laws import APPROACHING, ZIPF
from plcourse.extremes import double_bootstrap, tail_index
from plcourse.extremes.index import at_k

X = np.random.default_rng(1).pareto(1.5, 3000)


@pytest.mark.parametrize(
    "x", [X, np.ceil(10 * X), X.round(1) + 0.1], ids=["plain", "whole", "tied"]
)
@pytest.mark.parametrize("k", [20, 777])
def test_hill_and_moments_equal_their_definitions(x, k):
    logs = np.log(np.sort(x)[::-1])
    first, second = (np.mean((logs[:k] - logs[k]) ** power) for power in (1, 2))
    assert tail_index(x, method="hill", k=k).xi == pytest.approx(first, abs=1e-12)
    moments = first + 1 - 0.5 / (1 - first**2 / second)
    assert tail_index(x, method="moments", k=k).xi == pytest.approx(moments, abs=1e-12)


def test_the_corrected_estimate_is_the_intercept_of_a_regression():
    logs, j = np.log(np.sort(X)[::-1]), np.arange(1, 601)
    line = stats.linregress(((j - 0.5) / 600) ** 0.8, j * -np.diff(logs[:601]))
    assert tail_index(X, k=600).xi == pytest.approx(line.intercept, abs=1e-3)


def test_for_integers_it_maximises_the_plain_likelihood():
    x = stats.yulesimon(2.5).rvs(5000, random_state=1)
    index, k = tail_index(x), np.arange(1.0, 10**5)
    k, tail = k[k >= index.threshold], x[x >= index.threshold]

    def loss(theta):
        log_kernel = lambda v: -theta[0] * np.log(v) + theta[1] / v  # noqa: E731
        return np.log(np.exp(log_kernel(k)).sum()) - log_kernel(tail).mean()

    best = optimize.minimize(loss, [3, 0], method="Nelder-Mead", tol=1e-9)
    assert index.alpha == pytest.approx(best.x[0], abs=1e-3)


@pytest.mark.parametrize("law", [ZIPF, APPROACHING[1], APPROACHING[4]], ids=lambda law: law.label)
def test_the_interval_holds_the_truth(law):
    rng = np.random.default_rng(2)
    low, high = np.transpose([tail_index(law.draw(rng, 5000)).interval() for _ in range(60)])
    assert np.mean((low < law.alpha) & (law.alpha < high)) > 0.8
    assert np.median(high - low) < 1.2


@pytest.mark.parametrize("method", ["hill", "moments"])
def test_the_double_bootstrap_keeps_a_pure_law_and_is_not_misled_by_a_body(method):
    rng = np.random.default_rng(3)

    def estimates(draw):
        return [tail_index(draw(), method=method, n_resamples=60, rng=rng) for _ in range(7)]

    assert np.median([one.k for one in estimates(lambda: 1 + rng.pareto(1.5, 5000))]) > 1500
    with_body = estimates(lambda: np.append(rng.random(4500), 1 + rng.pareto(1.5, 500)))
    assert np.median([one.xi for one in with_body]) == pytest.approx(2 / 3, abs=0.06)


def test_the_double_bootstrap_carries_the_trend_of_its_two_sizes_on(monkeypatch):
    asked = []

    def best_k(cells, method, size, *rest):
        asked.append(size)
        return 400.0 if len(asked) == 1 else 200.0

    monkeypatch.setattr(double_bootstrap, "_best_k", best_k)
    found, (n1, n2) = tail_index(X, method="hill").k, asked
    assert n1 < X.size and n2 == pytest.approx(n1**2 / X.size, abs=1)
    # Danielsson and others (2001), in their own form.
    base = np.log(400) ** 2 / (2 * np.log(n1) - np.log(400)) ** 2
    expected = 400**2 / 200 * base ** ((np.log(n1) - np.log(400)) / np.log(n1))
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("method", "draw", "k"),
    [
        ("hill", lambda rng: 1 + rng.pareto(1.5, 1000), 400),
        ("moments", lambda rng: 1 + rng.pareto(1.5, 1000), 400),
        ("moments", lambda rng: 10 + rng.random(1000), 400),  # ξ = −1
        ("corrected", lambda rng: 1 + rng.pareto(1.5, 1000), 400),
        ("corrected", lambda rng: rng.zipf(2, 2000), 500),
    ],
    ids=["hill", "moments", "moments, bounded", "corrected", "corrected, integers"],
)
def test_the_standard_error_is_the_spread_over_samples(method, draw, k):
    rng = np.random.default_rng(4)
    found = [at_k(pl.Sample(draw(rng)), method, k) for _ in range(200)]
    spread, stated = np.std([one.xi for one in found]), np.mean([one.stderr for one in found])
    assert stated / spread == pytest.approx(1, abs=0.17)  # over three errors of a spread of 200


@pytest.mark.parametrize("level", [0.5, 0.9, 0.99])
def test_the_interval_has_the_level_asked_for(level):
    index = tail_index(X)
    xi = np.array(stats.norm(index.xi, index.xi_stderr).interval(level))
    assert index.interval(level) == pytest.approx(1 + 1 / xi[::-1])


def test_an_exponential_tail_is_seldom_called_heavy():
    rng = np.random.default_rng(5)
    found = (tail_index(rng.exponential(size=1000), k=300) for _ in range(100))
    assert sum(not one.may_be_light for one in found) <= stats.binom(100, 0.025).isf(1e-3)


@pytest.mark.parametrize("method", ["corrected", "hill", "moments"])
def test_a_table_of_a_trillion_is_not_expanded(method):
    k, rng = np.arange(1, 10**5), np.random.default_rng(1)
    sample = pl.Sample(k, rng.poisson(1e12 * k**-4.0))
    assert tail_index(sample, method=method, n_resamples=20, rng=1).alpha == pytest.approx(
        4, abs=0.05
    )


def test_a_light_tail_gets_an_open_interval():
    index = tail_index(stats.expon.ppf(np.arange(1, 3000) / 3000))
    assert index.interval()[1] == np.inf and "may not be heavy" in index.notes[0]
    assert not tail_index(X).notes


@pytest.mark.parametrize(
    ("alpha", "mean", "variance"),
    [(1.7, False, False), (2, None, False), (3, True, None), (4, True, True)],
)
def test_the_report_says_which_moments_are_finite(alpha, mean, variance):
    x = pl.PowerLaw(alpha).ppf(np.arange(0.5, 2000) / 2000)
    result = pl.analyze(x, n_resamples=10, rng=1)
    record = json.loads(result.to_json())["tail_index"]
    assert (record["mean_is_finite"], record["variance_is_finite"]) == (mean, variance)
    words = {True: "finite", False: "infinite", None: "undecided"}
    said = f"its mean is {words[mean]} and its variance {words[variance]}."
    assert said in " ".join(repr(result).split())


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (X[:30], {}, "30 positive observations"),
        (X[:80], {"method": "hill"}, "at least 100"),
        (X, {"k": 3000}, "k=3000"),
        (X, {"k": 3}, "k=3"),
        (X, {"method": "mle"}, "method="),
        ([1, 2, *[3] * 50], {"k": 20, "method": "hill"}, "tied"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(ValueError, match=message):
        tail_index(data, **options)


def test_the_figures_show_the_slopes_that_theory_gives():
    x = pl.PowerLaw(5).ppf(np.arange(1, 50_000) / 50_000)
    assert stats.linregress(*pl.plots.pareto_qq(x).lines[0].get_data()).slope == pytest.approx(0.25)
    threshold, excess = pl.plots.mean_excess(x).lines[0].get_data()
    assert excess[:300] == pytest.approx(threshold[:300] / 3, rel=0.01)
    assert pl.plots.tail_index_curve(x).lines[0].get_ydata()[-20:] == pytest.approx(0.25, abs=0.01)
    plt.close("all")
