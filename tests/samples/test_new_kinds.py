"""Two kinds of sample that the package does not have. Each is written here, and nowhere else."""

from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import plcourse as pl
from plcourse.numerics.batch import Batch
from plcourse.samples import EXACT, AnySample, Scheme
from plcourse.samples.draws import ModelTails

QUICK = {"rng": 1, "progress": False}


@dataclass(frozen=True)
class CapScheme(Scheme):
    """A value at the cap stands for that value or more."""

    cap: float

    def tops(self, values):
        return np.where(values >= self.cap, np.inf, values)

    def log_terms(self, models, tails):
        spread, x = models.spread(tails), tails.values
        return np.where(x >= self.cap, spread.log_share(x, spread.xmax), spread.logpdf(x))

    def tails_from(self, model, typical_size):
        return CappedTails(model, typical_size, self.cap)


class CappedTails(ModelTails):
    def __init__(self, model, typical_size, cap):
        super().__init__(model, typical_size)
        self.cap = cap

    def draw(self, sizes, rng):
        return [(np.minimum(x, self.cap), counts) for x, counts in super().draw(sizes, rng)]


class Capped(AnySample):
    noun, discrete, batch, scheme = "capped values", False, None, None

    def __init__(self, values, cap):
        self.batch = pl.Sample(np.minimum(values, cap)).batch
        self.n, self.scheme = len(values), CapScheme(cap)

    def without_largest(self):
        return Capped(np.repeat(self.batch.values, self.batch.counts)[:-1], self.scheme.cap)


class Weighted(AnySample):
    noun, discrete, batch, scheme = "weighted values", False, None, EXACT

    def __init__(self, values, weights):
        order, self.n = np.argsort(values), len(values)
        sums = np.array([weights, np.square(weights)], dtype=float)[:, None, order]
        self.batch = Batch.from_table(values[order], np.ones((1, self.n), np.int64), sums)

    def without_largest(self):
        raise NotImplementedError


X = pl.PowerLaw(2.5).rvs(2000, rng=1)
CAP = np.quantile(X, 0.9)
CAPPED = Capped(X, CAP)
WEIGHTS = np.random.default_rng(2).integers(1, 20, X.size)


def test_a_capped_power_law_has_its_closed_form():
    fit, n_exact = pl.fit_power_law(CAPPED, xmin=1), np.sum(X < CAP)
    rate = n_exact / np.log(np.minimum(X, CAP)).sum()
    assert (fit.alpha, fit.stderr) == pytest.approx((1 + rate, rate / n_exact**0.5), rel=1e-5)
    assert pl.bootstrap(fit, n_resamples=300, **QUICK).stderr() == pytest.approx(
        fit.stderr, rel=0.15
    )


def test_a_capped_lognormal_agrees_with_scipy():
    x = np.random.default_rng(1).lognormal(1, 0.8, 1000)
    logs = stats.CensoredData.right_censored(np.log(np.minimum(x, 6)), x >= 6)
    found = pl.fit_model(Capped(x, 6), "lognormal", xmin=0).params
    assert list(found.values()) == pytest.approx(stats.norm.fit(logs), rel=1e-3)


def test_the_test_of_fit_allows_for_the_cap_and_still_rejects():
    def pvalue(sample):
        return pl.goodness_of_fit(pl.fit_power_law(sample, xmin=1), n_resamples=99, **QUICK).pvalue

    assert pvalue(CAPPED) > 0.1
    assert pvalue(np.minimum(X, CAP)) == pvalue(Capped(1 + X / (1 + X / 9), 4)) == 0.01


def test_the_whole_analysis_and_its_page_take_the_new_kind():
    x = pl.PowerLaw(2).rvs(3000, rng=1)
    result = pl.analyze(Capped(x, 300), n_resamples=20, **QUICK)
    low, high = result.interval()
    assert (low < 2 < high, result.best_model) == (True, "power_law")
    assert "capped values" in result.to_html()


def test_weights_move_the_estimate_as_counts_do():
    weighted, counted = Weighted(X, WEIGHTS), pl.Sample(X, WEIGHTS)
    for family in ("power_law", "lognormal", "cutoff", "generalized_pareto"):
        options = {"ks": "two-sided", "xmin": 1.5}
        ours, theirs = (pl.fit_model(s, family, **options) for s in (weighted, counted))
        assert ours.ks_distance == pytest.approx(theirs.ks_distance, rel=1e-4)
    ours, theirs = (pl.fit_power_law(s, ks="two-sided") for s in (weighted, counted))
    assert (ours.alpha, ours.xmin) == pytest.approx((theirs.alpha, theirs.xmin))
    assert ours.n_tail == np.sum(ours.xmin <= X)
    curves = [pl.plots.fit(fit).lines[-1].get_ydata() for fit in (ours, theirs)]
    plt.close("all")
    assert curves[0] == pytest.approx(curves[1])


def test_but_the_evidence_is_that_of_the_rows():
    fit, scaled = (pl.fit_power_law(Weighted(X, k * WEIGHTS), xmin=1) for k in (1, 1000))
    kish = WEIGHTS.sum() ** 2 / np.square(WEIGHTS).sum()
    assert fit.stderr == pytest.approx((fit.alpha - 1) / kish**0.5) == pytest.approx(scaled.stderr)
    assert pl.bootstrap(fit, n_resamples=300, **QUICK).stderr() == pytest.approx(
        fit.stderr, rel=0.15
    )
    assert pl.compare(fit, "exponential").z == pytest.approx(pl.compare(scaled, "exponential").z)
    equal = pl.fit_power_law(Weighted(X, np.full(X.size, 7)), xmin=1)
    assert equal.log_likelihood == pytest.approx(pl.fit_power_law(X, xmin=1).log_likelihood)


@pytest.mark.parametrize(
    "sample", [CAPPED, Weighted(X, WEIGHTS), pl.BinnedSample.from_rounded(X.round(), 1)], ids=type
)
@pytest.mark.parametrize(
    "method",
    [
        pl.scan_xmin,
        pl.extremes.tail_index,
        pl.bounded.search_range,
        pl.plots.lorenz,
        lambda sample: pl.fit_power_laws([sample]),
        lambda sample: pl.fit_power_law(sample, bias_correction=True),
        lambda sample: pl.analyze(sample, period=100),
    ],
)
def test_a_method_that_needs_plain_values_refuses_in_the_same_words(sample, method):
    with pytest.raises((TypeError, ValueError), match=f"is not for {sample.noun}; it needs exact"):
        method(sample)


def test_what_would_ignore_the_weights_refuses_them():
    sample = Weighted(X, WEIGHTS)
    for call in (
        lambda: pl.goodness_of_fit(pl.fit_power_law(sample)),
        lambda: pl.local_exponent(sample),
    ):
        with pytest.raises(ValueError, match="is not for weighted values"):
            call()
