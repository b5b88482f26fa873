"""Standard errors and the bias correction, by simulation with SciPy's samplers."""

import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from plcourse.engine import estimate_rows
from plcourse.numerics.batch import Batch

LAWS = {
    "continuous": (2.5, None, stats.pareto(1.5)),
    "bounded": (2.5, 100, stats.truncpareto(1.5, 100)),
    "integer": (1.8, None, stats.zipf(1.8)),
    "bounded integer": (1.8, 50, None),
}


def simulate(law, n, repeats, **options):
    """Return the true alpha, the estimates from many samples, and the fit to all of them pooled."""
    alpha, xmax, source = LAWS[law]
    rng = np.random.default_rng(0)
    if source is None:
        weights = np.arange(1.0, xmax + 1) ** -alpha
        draws = 1 + rng.choice(xmax, (repeats, n), p=weights / weights.sum())
    else:
        draws = source.rvs((repeats, n), random_state=rng)
    pooled = pl.fit_power_law(draws.ravel(), xmin=1, xmax=xmax, **options)
    batch = Batch.from_table(np.sort(draws).astype(float), np.ones(draws.shape, dtype=int))
    return alpha, estimate_rows(pooled.procedure, batch).models.alpha, pooled


@pytest.mark.parametrize("law", LAWS)
def test_the_standard_error_is_the_spread_of_the_estimates(law):
    repeats = 1500
    _, estimates, pooled = simulate(law, 400, repeats)
    stated = pooled.stderr * np.sqrt(repeats)
    # Four standard errors of a standard deviation.
    assert estimates.std() == pytest.approx(stated, rel=4 / np.sqrt(2 * repeats))


@pytest.mark.parametrize("law", LAWS)
def test_the_correction_removes_a_bias_that_is_plainly_there(law):
    alpha, raw, _ = simulate(law, 30, 10_000)
    _, corrected, _ = simulate(law, 30, 10_000, bias_correction=True)
    assert raw.mean() - alpha > 8 * stats.sem(raw)
    assert abs(corrected.mean() - alpha) < 4 * stats.sem(corrected)


def test_the_continuous_formulas():
    x = np.array([2.5, 3, 4, 9, 40])
    fit, total = pl.fit_power_law(x, xmin=2), np.log(x / 2).sum()
    assert fit.alpha == pytest.approx(1 + 5 / total)
    assert fit.stderr == pytest.approx((fit.alpha - 1) / np.sqrt(5))
    assert fit.log_likelihood == pytest.approx(stats.pareto(5 / total, scale=2).logpdf(x).sum())
    assert pl.fit_power_law(x, xmin=2, bias_correction=True).alpha == pytest.approx(1 + 4 / total)
    two_sided = pl.fit_power_law(x, xmin=2, ks="two-sided").ks_distance
    assert two_sided == pytest.approx(stats.kstest(x, stats.pareto(5 / total, scale=2).cdf)[0])
