"""Bins: how they are made, and their fits against plain likelihoods and known values."""

import io
import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import optimize, stats

import plcourse as pl
from plcourse import BinnedSample, models
from plcourse.engine import SemiParametric

DOUBLING = 2.0 ** np.arange(-4, 26)
EDGES = np.array([0, 1, 2, 3, 5, 8, 20, 21, 60, 200, np.inf])


def binned(data, edges=EDGES):
    sample = pl.Sample(data)
    return BinnedSample(edges, np.histogram(sample.values, edges, weights=sample.counts)[0])


BINS = binned(np.random.default_rng(1).lognormal(1, 1.5, 3000))


@pytest.mark.parametrize(
    ("name", "xmin", "alpha", "n_tail"),
    [("fires", 2, 1.4823, 52_004), ("cities", 65_536, 2.376, 426)],
)
def test_real_data_in_doubling_bins(name, xmin, alpha, n_tail):
    bins = binned(pl.datasets.load(name), DOUBLING)
    fit = pl.fit_power_law(bins, xmin=xmin)
    assert (round(fit.alpha, 4), fit.n_tail) == (alpha, n_tail)
    assert pl.fit_power_law(bins).n_tail >= 50


@pytest.mark.parametrize("xmin", [10**3.45, 2818.38, 10**3.5])
def test_the_b_value_of_the_earthquakes(xmin):
    bins = BinnedSample.from_magnitudes(np.log10(pl.datasets.load("quakes")), 0.1)
    fit = pl.fit_power_law(bins, xmin=xmin)
    assert (round(fit.alpha - 1, 4), fit.n_tail) == (0.7653, 5910)
    assert any("not an edge" in note for note in fit.notes) == (xmin > 3000)


class Fisk(models.CustomModel):
    parameters = {"c": (0, np.inf), "scale": (0, np.inf)}  # noqa: RUF012
    log_density = staticmethod(lambda x, c, scale: stats.fisk.logpdf(x, c, scale=scale))
    log_survival = staticmethod(lambda x, c, scale: -np.log1p((x / scale) ** c))
    first_guess = staticmethod(lambda x: (1, np.median(x)))


LAWS = {
    "power_law": lambda alpha: stats.pareto(alpha - 1),
    "exponential": lambda lam: stats.expon(scale=1 / lam),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "stretched_exponential": lambda lam, beta: stats.weibull_min(beta, scale=lam ** (-1 / beta)),
    "generalized_pareto": lambda xi, sigma: stats.genpareto(xi, 2, sigma),
    "cutoff": lambda alpha, lam: models.Cutoff(alpha, lam, 2),
    Fisk: lambda c, scale: stats.fisk(c, scale=scale),
}


@pytest.mark.parametrize("xmax", [None, 60])
@pytest.mark.parametrize("family", LAWS)
def test_every_family_reaches_the_peak_of_the_plain_likelihood(family, xmax):
    fit = pl.fit_model(BINS, family, xmin=2, xmax=xmax)
    edges = EDGES[(EDGES >= 2) & ((xmax or np.inf) >= EDGES)]
    counts = BINS.counts[2 : edges.size + 1]

    def shares(params):
        mass = -np.diff(LAWS[family](*params).sf(edges))
        return mass / mass.sum()

    found = list(fit.params.values())
    assert fit.log_likelihood == pytest.approx(counts @ np.log(shares(found)), abs=1e-6)
    best = optimize.minimize(lambda p: -counts @ np.log(shares(p)), found, method="Nelder-Mead")
    assert -best.fun < fit.log_likelihood + 1e-4
    gaps = np.cumsum(counts / counts.sum() - shares(found))
    assert fit.ks_distance == pytest.approx(abs(gaps).max())


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_does_not_matter(unit):
    scaled = BinnedSample(EDGES * unit, BINS.counts)
    for family in ("power_law", "exponential", "lognormal"):
        plain, found = (pl.fit_model(b, family, xmin=b.edges[2]) for b in (BINS, scaled))
        assert found.log_likelihood == pytest.approx(plain.log_likelihood)


def test_the_search_takes_the_best_edge_that_leaves_enough():
    edges = [edge for edge in EDGES[1:-4] if BINS.counts[EDGES[:-1] >= edge].sum() >= 50]
    distances = [pl.fit_power_law(BINS, xmin=edge).ks_distance for edge in edges]
    assert pl.fit_power_law(BINS).xmin == edges[np.argmin(distances)]


@pytest.mark.parametrize("family", ["power_law", "lognormal", "cutoff"])
def test_very_fine_bins_agree_with_the_values(family):
    x = models.Cutoff(1.6, 0.01, 1).rvs(1000, rng=2)
    fine = BinnedSample.from_rounded(x.round(5), 1e-5)
    exact, found = (pl.fit_model(data, family, xmin=x.min().round(5) - 5e-6) for data in (x, fine))
    assert found.params == pytest.approx(exact.params, rel=1e-3)


def test_the_standard_error_has_its_closed_form_for_geometric_bins():
    fit = pl.fit_power_law(binned(pl.datasets.load("fires"), DOUBLING), xmin=2)
    q = 2 ** (1 - fit.alpha)
    assert fit.stderr == pytest.approx((1 - q) / np.log(2) / np.sqrt(q * fit.n_tail), rel=1e-3)


def test_replicates_keep_the_mass_beyond_the_last_edge():
    fit = pl.fit_power_law(BinnedSample([1, 2, 4, 8], [5000, 3000, 2000]), xmin=1)
    drawn = SemiParametric(fit).draw(50, np.random.default_rng(1))
    assert set(drawn.sizes) == {10_000}
    share = drawn.counts[drawn.values == 8].sum() / 500_000
    assert share == pytest.approx(fit.model.sf(8), rel=0.02)


def test_a_billion_lognormal_values_are_named_and_the_report_is_whole():
    edges = np.append(2.0 ** np.arange(30), np.inf)
    counts = np.random.default_rng(1).multinomial(
        10**9, np.diff(models.Lognormal(4, 3, 1).cdf(edges))
    )
    result = pl.analyze(BinnedSample(edges, counts), n_resamples=50, rng=1, progress=False)
    assert result.best_model == "lognormal"
    assert result.best_fit.params == pytest.approx({"mu": 4, "sigma": 3}, abs=1e-3)
    assert json.loads(result.to_json())["n_bins"] == 30
    assert "Virkar" in result.to_html()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize("method", ["asymptotic", "simulated"])
def test_a_wrong_law_is_ruled_out_and_loses(method):
    fit = pl.fit_power_law(BINS, xmin=1)
    assert pl.goodness_of_fit(fit, n_resamples=99, rng=1).pvalue == 0.01
    assert pl.compare(fit, "lognormal", method=method, n_resamples=49, rng=1).favored == "lognormal"


def test_the_plots_use_the_edges():
    shares = BINS.counts / BINS.n
    (line,) = pl.plots.ccdf(BINS).lines
    assert line.get_xydata()[0] == pytest.approx([1, 1 - shares[0]])
    points, _ = pl.plots.density(pl.fit_model(BINS, "lognormal", xmin=0)).lines
    assert points.get_ydata() == pytest.approx((shares / np.diff(EDGES))[:-1])
    plt.close("all")


def test_rounded_values_keep_their_zeros_and_magnitudes_their_sign():
    bins = BinnedSample.from_rounded([0, 0.2, 0.2, -1], 0.1, counts=[3, 1, 1, 2])
    assert bins.edges == pytest.approx([0, 0.05, 0.15, 0.25])
    assert (bins.counts.tolist(), bins.n_nonpositive) == ([3, 0, 2], 2)
    assert BinnedSample.from_magnitudes([-1, 0], 1).edges[0] == pytest.approx(10**-1.5)


def test_the_note_on_rounding_gives_the_call():
    notes = pl.fit_power_law(pl.datasets.load("quakes")).notes
    assert "from_magnitudes(np.log10(values), 0.1)" in " ".join(notes)
    x = pl.PowerLaw(2.5, 1).rvs(2000, rng=1).round(1)
    assert "from_rounded(values, 0.1)" in " ".join(pl.fit_power_law(x).notes)


@pytest.mark.parametrize(
    "method",
    [
        pl.Sample,
        pl.scan_xmin,
        pl.finite_sample.fit,
        pl.bounded.search_range,
        pl.bayes.sample_posterior,
    ],
)
def test_other_methods_refuse_bins_by_name(method):
    with pytest.raises(TypeError, match="BinnedSample"):
        method(BINS)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BinnedSample([1, 2], [1, 2]), "2 edges for 2 counts"),
        (lambda: BinnedSample([1, 3, 2], [1, 2]), r"edges\[2\] is 2"),
        (lambda: BinnedSample([1, 2, 3], [1, -2]), r"counts\[1\] is -2"),
        (lambda: BinnedSample.from_rounded([1, 1.25], 0.1), "1.25 and 1 are not"),
        (lambda: BinnedSample.from_rounded(range(1, 30), 0.1), "finer than the data"),
        (lambda: pl.fit_power_law(BINS, xmin=0.5), "starts at 0"),
        (lambda: pl.fit_power_law(BINS, xmin=200), "two bins"),
        (lambda: pl.fit_power_law(BinnedSample([1, 2, 3, 4], [90, 9, 1])), "4 bins"),
        (lambda: pl.fit_power_law(BINS, distance="anderson_darling"), "not for bins"),
        (lambda: pl.fit_power_law(BINS, discrete=True), "discrete=True"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_sample_gives_back_its_zeros_and_negative_magnitudes():
    magnitudes = (np.random.default_rng(1).exponential(0.45, 400) - 1).round(1)
    file = io.BytesIO(("mag\n" + "\n".join(map(str, magnitudes))).encode())
    bins = BinnedSample.from_magnitudes(pl.read_sample(file), 0.1)
    assert (bins.n, bins.n_nonpositive, bins.notes) == (400, 0, ())
    assert np.array_equal(bins.counts, BinnedSample.from_magnitudes(magnitudes, 0.1).counts)
    assert BinnedSample.from_rounded(pl.Sample([0, 0, 10, 30]), 10).counts.tolist() == [2, 1, 0, 1]


@pytest.mark.parametrize("share", [0.003, 0.3, 0.6])
def test_mixed_precision_is_rounded_to_the_coarser_step_and_noted(share):
    rng = np.random.default_rng(3)
    exact = 3.95 + rng.exponential(np.log10(np.e), 4000)
    mixed = np.where(rng.random(exact.size) < share, exact.round(2), exact.round(1))
    bins = BinnedSample.from_magnitudes(mixed, 0.1)
    assert (bins.n, "precision is mixed" in bins.notes[0]) == (4000, True)
    fit = pl.fit_power_law(bins, xmin=10**3.95)
    assert fit.alpha == pytest.approx(2, abs=3 * fit.stderr)
    assert "Give the step 0.1" in BinnedSample.from_magnitudes(mixed, 0.01).notes[0]
    assert BinnedSample.from_magnitudes(exact.round(2), 0.01).notes == ()
    with pytest.raises(ValueError, match="not a whole number of steps"):
        BinnedSample.from_magnitudes(exact.round(2), 0.1)
