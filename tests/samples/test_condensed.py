"""Fits to a long table, against the same fits with every value summed and every gap computed."""

import numpy as np
import pytest
from scipy import stats

import plcourse as pl

N = 90_000
LAWS = {
    "lognormal": lambda rng: rng.lognormal(0, 2, N),
    "narrow": lambda rng: rng.normal(1000, 20, N),
    "integers": lambda rng: np.ceil(rng.lognormal(12, 2, N)),
    "heaps and outliers": lambda rng: np.r_[
        1 + rng.pareto(1, N), (1 + rng.pareto(1, N)).round(1), 1e9, 1e12
    ],
}


@pytest.fixture(params=LAWS)
def x(request):
    return LAWS[request.param](np.random.default_rng(1))


def test_rivals_and_bands_are_those_of_the_whole_table(x, monkeypatch):
    fit = pl.fit_power_law(x, xmin=np.quantile(x, 0.1, method="lower"))
    assert fit.sample.condensed(fit.tail).values.size < fit.tail.values.size / 5
    rivals, bands = pl.compare_all(fit), pl.local_exponent(x)
    monkeypatch.setattr("plcourse.samples.exact.LONG_TABLE", np.inf)
    for name, plain in pl.compare_all(fit).items():
        assert rivals[name].log_ratio == pytest.approx(plain.log_ratio, rel=1e-7, abs=1e-3)
        assert rivals[name].z == pytest.approx(plain.z, rel=1e-4)
        assert rivals[name].rival.params == pytest.approx(plain.rival.params, rel=1e-4)
    plain_bands = pl.local_exponent(x)
    assert np.array_equal(bands.counts, plain_bands.counts)
    assert bands.alpha == pytest.approx(plain_bands.alpha, rel=1e-6)


@pytest.mark.parametrize("family", ["power_law", "lognormal", "stretched_exponential"])
def test_the_distance_of_a_long_tail_is_its_largest_gap(family):
    x = np.random.default_rng(2).lognormal(0, 2, N)
    fit = pl.fit_model(x, family, xmin=0.2, ks="two-sided")
    assert fit.ks_distance == pytest.approx(stats.kstest(x[x >= 0.2], fit.model.cdf).statistic)


def test_a_family_of_your_own_sees_every_value():
    class Counting(pl.models.CustomModel):
        parameters, seen = {"rate": (0, np.inf)}, []
        log_density = staticmethod(lambda x, rate: -rate * x)
        log_survival = staticmethod(lambda x, rate: -rate * x - np.log(rate))

        @staticmethod
        def first_guess(x):
            Counting.seen.append(np.unique(x).size)
            return [1.0]

    pl.fit_model(1 + np.random.default_rng(3).exponential(size=N), Counting, xmin=1)
    assert Counting.seen == [N]


@pytest.mark.parametrize("values", [[1.5, 2.5, 9.5], [1.5, 9.5, 9.5], [0, 1.5, 2.5]])
def test_a_sample_without_its_largest_value_is_the_sample_of_the_others(values):
    reduced, plain = pl.Sample(values).without_largest(), pl.Sample([v for v in values[:-1] if v])
    assert (list(reduced), reduced.n, repr(reduced)) == (list(plain), plain.n, repr(plain))
