"""Which law `analyze` names, and how it says so."""

import json
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from support.grids import levels

import plcourse as pl
from benchmarks.validation.laws import SEEN
from plcourse.analysis import conclusion
from plcourse.analysis.contest import Entry, tail_exponent
from plcourse.analysis.naming import Naming, _close_kinds, name_the_law
from plcourse.models import Cutoff, GeneralizedPareto, Lognormal

LAWS = {law.label: law for law in SEEN}
LOGNORMAL = np.random.default_rng(1).lognormal(0, 2, 20_000)


def analyze(x, **options):
    return pl.analyze(x, n_resamples=30, rng=1, progress=False, **options)


@pytest.mark.parametrize(
    "label",
    [
        "half uniform, half Pareto",
        "Zipf, alpha 2.5 (integers)",
        "Lomax, alpha 2.5",
        "lognormal, sigma 3",
        "Weibull, shape 0.4",
        "exponential",
        "cutoff (1.8, 0.003)",
    ],
)
def test_known_laws_get_their_names(label):
    law, rng = LAWS[label], np.random.default_rng(7)
    fits = (pl.fit_power_law(law.draw(rng, 5000)) for _ in range(7))
    kinds = Counter(name_the_law(fit, rng, hits=2).kind for fit in fits)
    assert kinds.most_common(1)[0][0].name == law.truth


def test_the_conclusion_heads_every_report_and_explains_the_verdict():
    result = analyze(LOGNORMAL)
    assert (result.best_model, result.verdict) == ("lognormal", "moderate")
    logs = np.log(LOGNORMAL)
    assert result.best_fit.params == pytest.approx(
        {"mu": logs.mean(), "sigma": logs.std()}, abs=0.01
    )
    for words in ("A lognormal describes", "all 20,000 values", "sigma = 1.99", "p = ", "beyond"):
        assert words in result.conclusion
    text = " ".join(result.to_text().split())
    assert text.startswith("Power-law analysis A lognormal describes the data.")
    assert "by the method of Clauset, Shalizi and Newman" in text
    assert f"judges every model on the {result.fit.n_tail} values" in text
    assert "Quote no exponent for the tail" in text
    assert result.methods.startswith(result.conclusion)
    assert "<h1>A lognormal describes the data</h1>" in result.to_html()
    record = json.loads(result.to_json())
    assert (record["best_model"], record["leader"]["share"]) == ("lognormal", 1)


def test_it_honours_both_ends():
    x = np.append(pl.PowerLaw(1.5, 1, 1000).rvs(3000, rng=1), np.linspace(1001, 1100, 500))
    assert analyze(x).best_model != "power_law"
    result = analyze(x, xmin=2, xmax=1000)
    assert result.best_model == "power_law"
    assert (result.best_fit.xmin, result.best_fit.xmax) == (2, 1000)
    assert "above xmax = 1000" in result.conclusion


def test_nothing_is_named_if_nothing_fits():
    rng = np.random.default_rng(1)
    result = analyze(rng.lognormal(0, 0.1, 4000) * rng.choice([1, 10, 100], 4000), xmin=0.5)
    assert (result.best_model, result.best_fit) == (None, None)
    assert result.conclusion.startswith("None of the families")
    assert "<img" in result.to_html()


def test_nothing_is_named_from_too_few_points():
    result = analyze(pl.PowerLaw(2).rvs(30, rng=1))
    assert result.best_model is None
    assert "too few" in result.conclusion


def test_a_cutoff_that_fails_its_own_test_is_not_named(monkeypatch):
    x = Cutoff(1.8, 0.01).rvs(5000, rng=1)
    assert analyze(x, xmin=1).best_model == "cutoff"
    monkeypatch.setattr("plcourse.analysis.naming._may_fit", lambda contest, model: True)
    result = analyze(np.round(x, 1), xmin=1)
    assert result.verdict == "with cutoff"
    assert result.conclusion.startswith("None of the families")


def test_a_family_that_cannot_be_fitted_is_left_out_with_a_note(monkeypatch):
    def fail(*arguments):
        raise FloatingPointError

    monkeypatch.setattr(pl.models.GeneralizedPareto, "_fit", fail)
    result = analyze(LOGNORMAL[:3000])
    assert result.best_model == "lognormal"
    assert any("left out of the conclusion: generalised Pareto" in note for note in result.notes)


def naming_of(x, **options):
    return name_the_law(pl.fit_power_law(x, **options), np.random.default_rng(1), hits=2)


def test_a_law_that_misses_the_largest_values_is_not_named():
    x = pl.PowerLaw(2.5).ppf(levels(20_000))
    assert naming_of(x, xmin=1).kind is pl.PowerLaw
    x[-20:] *= 30  # too few for the KS distance to see
    assert pl.fit_power_law(x, xmin=1).ks_distance * np.sqrt(x.size) < 0.3
    assert naming_of(x, xmin=1).leader is None


def test_a_narrow_lead_names_nothing():
    naming = naming_of(Lognormal(-2, 2, 1).ppf(levels(1000)), xmin=1)
    assert type(naming.leader.model) is Lognormal
    assert naming.kind is None and pl.models.StretchedExponential in naming.close


def test_less_than_a_decade_at_the_end_of_the_data_is_not_named():
    body = np.repeat([0.1, 0.2, 0.5], 1000) * np.linspace(1, 1.1, 3000)
    short, long = (naming_of(np.append(body, pl.PowerLaw(a).ppf(levels(2500)))) for a in (5.5, 3))
    assert (short.kind, short.too_short) == (None, True)
    assert (long.kind, long.too_short) == (pl.PowerLaw, False)


@pytest.mark.parametrize(
    ("start", "lead", "lead_at_the_top", "is_close"),
    [
        (0, 1, 0, True),
        (0, 2, 0, False),
        (1, 4, 0, True),
        (1, 6, 0, False),
        (0, 50, -1, False),
        (0, 50, -2, True),
    ],
)
def test_the_margins_of_a_law_that_approaches_a_power_law(start, lead, lead_at_the_top, is_close):
    def ranking(number):
        ahead = lead_at_the_top if number == 2 else lead
        entries = [Entry(GeneralizedPareto(0.5, 1), ahead), Entry(Lognormal(0, 1), 0)]
        return sorted(entries, key=lambda entry: -entry.score)

    contest = SimpleNamespace(ranking=ranking, sizes=np.array([1000, 700, 100]))
    assert _close_kinds(contest, start) == (Lognormal,) * is_close


def test_the_exponent_of_a_generalised_pareto_is_the_slope_of_its_density():
    model = GeneralizedPareto(0.4, 3)
    slope = (model.logpdf(1e10) - model.logpdf(1e9)) / np.log(10)
    assert tail_exponent(model) == pytest.approx(-slope)


@pytest.mark.parametrize(("p", "words"), [(0.11, "passes its own"), (0.1, "fits only roughly")])
def test_a_rough_fit_is_not_said_to_pass(p, words):
    fit = pl.fit_model(LOGNORMAL[:300], "lognormal", xmin=0)
    assert words in conclusion.details(Naming(fit, p, n_starts=1), fit)
