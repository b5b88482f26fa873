"""The one exponent that `analyze` gives, and the report that leads with it."""

import json
import re
from functools import cache

import numpy as np
import pytest
from support.grids import levels

import plcourse as pl
from benchmarks.validation.laws import SEEN
from plcourse.choice.naming import name_the_law
from plcourse.choice.rule import find_exponent
from plcourse.models import Cutoff, Lognormal

LAWS = {law.label: law for law in SEEN}
PARETO = pl.PowerLaw(2.5).ppf(levels(5000))


def analyze(x, rng=1, **options):
    return pl.analyze(x, n_resamples=30, rng=rng, progress=False, **options)


@cache
def real(name):
    return analyze(pl.datasets.load(name))


def exponents(label):
    rng = np.random.default_rng(8)
    fits = (pl.fit_power_law(LAWS[label].draw(rng, 5000)) for _ in range(8))
    return [find_exponent(fit, name_the_law(fit, hits=2)).exponent for fit in fits]


@pytest.mark.parametrize(
    "label",
    [
        "half uniform, half Pareto",
        "Lomax, alpha 2.5",
        "Yule–Simon, alpha 3 (integers)",
        "cutoff (1.8, 0.003)",
    ],
)
def test_the_interval_holds_a_known_exponent(label):
    law, given = LAWS[label], list(filter(None, exponents(label)))
    assert sum(one.interval()[0] < law.alpha < one.interval()[1] for one in given) >= 6
    assert sum(np.isfinite(one.xmax) == (law.truth == "cutoff") for one in given) >= 6


@pytest.mark.parametrize("label", ["lognormal, sigma 3", "Weibull, shape 0.4", "exponential"])
def test_curved_laws_get_none(label):
    assert exponents(label).count(None) >= 7


def test_the_flares_are_a_power_law_that_ends():
    exponent, x = real("flares").exponent, np.asarray(pl.datasets.load("flares"))
    assert 100 < exponent.xmin < 500 and 20_000 < exponent.xmax < 100_000
    assert exponent.above == "faster" and exponent.interval()[0] < 1.79 < exponent.interval()[1]
    alone = pl.fit_power_law(x, xmin=exponent.xmin, xmax=exponent.xmax, discrete=False)
    assert exponent.alpha == pytest.approx(alone.alpha)
    share = (exponent.xmax / exponent.xmin) ** (1 - exponent.alpha)
    assert exponent.expected == pytest.approx(np.sum(x >= exponent.xmin) * share)
    assert exponent.observed == np.sum(x >= exponent.xmax)
    narrow, wide = exponent.interval(0.5), exponent.interval(level=0.99)
    assert wide[0] < narrow[0] < exponent.alpha < narrow[1] < wide[1]


def test_the_rounded_quakes_agree_with_their_bins():
    """The paper's fit to these values is rejected, and gives 1.64."""
    magnitudes = np.log10(np.asarray(pl.datasets.load("quakes")))
    binned = analyze(pl.BinnedSample.from_magnitudes(magnitudes, 0.1))
    assert real("quakes").goodness_of_fit.ruled_out
    for result in (real("quakes"), binned):
        assert result.exponent.alpha == pytest.approx(1.81, abs=0.02)


def test_a_fit_that_the_test_rejects_gives_no_exponent():
    x = pl.PowerLaw(2.5).ppf(levels(20_000) + 0.02 * np.sin(6 * np.pi * levels(20_000)) / 3)
    result = analyze(x, xmin=1)
    assert result.goodness_of_fit.ruled_out and result.exponent is None


@pytest.mark.parametrize(
    ("options", "ends"),
    [({"xmin": 3}, (3, np.inf)), ({"xmin": 2, "xmax": 30}, (2, 30)), ({"xmax": 30}, (1, 30))],
)
def test_given_ends_are_honoured(options, ends):
    exponent = analyze(PARETO, **options).exponent
    assert (exponent.xmin, exponent.xmax) == pytest.approx(ends, rel=1e-3)
    assert exponent.alpha == pytest.approx(2.5, abs=0.01) and exponent.above is None


def test_a_given_xmin_in_the_body_gives_none_and_says_why():
    result = analyze(np.append(PARETO, np.linspace(0.1, 1, 3000)), xmin=0.2)
    assert result.exponent is None and "starts at xmin = 0.2" in result.answer


def test_a_rising_density_below_a_given_xmax_has_its_exponent():
    exponent = analyze(pl.PowerLaw(0.5, 1, 1000).ppf(levels(3000)), xmax=1000).exponent
    assert exponent.interval()[0] < 0.5 < exponent.interval()[1] < 0.6


def test_an_open_bin_is_not_taken_for_a_long_tail():
    edges = np.append(np.arange(1, 50), np.inf)
    counts = np.histogram(Lognormal(1, 1.5).ppf(levels(5000)), edges)[0]
    assert analyze(pl.BinnedSample(edges, counts)).exponent is None


def test_a_lognormal_body_leaves_the_top_undecided():
    x = Lognormal(0, 2).ppf(levels(5000))
    x[-125:] = pl.PowerLaw(2.17, xmin=x[-126]).ppf(levels(125))  # joined at the same slope
    result = analyze(x)
    assert (result.best_model, result.exponent) == ("lognormal", None)
    assert re.search(r"largest values alone, from .* could still follow a power", result.answer)


def test_an_outlier_is_left_outside_the_range_and_pointed_out():
    result = analyze(np.append(PARETO, 1e12))
    assert result.exponent.above == "slower" and result.exponent.alpha == pytest.approx(2.5, 0.01)
    assert "Without the largest value, the law would hold from" in result.answer
    assert "largest," not in analyze(PARETO).answer and "Without" not in analyze(PARETO).answer


def test_an_answer_that_needs_its_last_value_says_so():
    result = analyze(pl.PowerLaw(2).ppf(levels(50)))
    assert result.exponent and "without the largest, there would be no exponent" in result.answer


@pytest.mark.parametrize("name", ["us_places", "cities", "seattle_rain", "surnames"])
def test_no_seed_changes_the_answer_or_the_family(name):
    first, other = real(name), analyze(pl.datasets.load(name), rng=2)
    assert (first.answer, first.conclusion) == (other.answer, other.conclusion)


@pytest.mark.parametrize("name", ["flares", "words", "cities", "terrorism", "blackouts", "quakes"])
def test_twelve_lines_hold_the_answer_one_alpha_and_the_next_step(name):
    result = real(name)
    opening = " ".join(repr(result).splitlines()[:12])
    assert result.answer in opening and "What to do next" in opening
    assert len(re.findall(r"alpha\W+\d", opening)) == (result.exponent is not None)
    assert result.methods.startswith(result.answer)
    assert "not been tested" not in result.to_text()


def test_the_page_and_the_json_lead_with_the_answer():
    result = real("flares")
    html, record = result.to_html(), json.loads(result.to_json())
    assert f"<h1>{result.answer.partition('. ')[0]}</h1>" in html
    assert re.search(r'alt="([^"]*)"', html)[1].startswith("Left: the exponent band by band")
    assert record["answer"] == result.answer
    assert record["exponent"]["interval"] == list(result.exponent.interval())
    assert json.loads(real("words").to_json())["exponent"]["xmax"] is None


def test_printing_chooses_nothing(monkeypatch):
    result = analyze(Cutoff(1.8, 0.01).ppf(levels(2000)))
    for step in ("choose", "judge"):
        monkeypatch.setattr(f"plcourse.analysis.result.{step}", pytest.fail)
    assert "fall off faster" in " ".join(repr(result).split())


def test_an_end_that_could_be_chance_is_not_stated_as_a_fact():
    assert "Above that the data fall off faster." in real("flares").answer
    assert "seem to fall off faster, but that could be chance" in real("medical_spending").answer
