"""The Clauset–Shalizi–Newman method: its p-values, intervals and comparisons."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.optimize import brentq

import plcourse as pl
from benchmarks.validation.requirements import (
    QUICK_ERRORS,
    Requirement,
    about,
    at_least,
    at_most,
    between,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.models import Exponential, Lognormal
from plcourse.numerics.arrays import Array

ALPHA, XMIN = 2.5, 5
CONTINUOUS = pl.PowerLaw(ALPHA, XMIN)
INTEGER = pl.PowerLaw(ALPHA, XMIN, discrete=True)

PAPER_P = {
    "blackouts": 0.62,
    "cities": 0.76,
    "fires": 0.05,
    "flares": 1.00,
    "quakes": 0.00,
    "surnames": 0.20,
    "terrorism": 0.68,
    "weblinks": 0.00,
    "words": 0.49,
}
IGRAPH_P = {"words": 0.69}  # where the paper's value does not reproduce


def published_p(rng: np.random.Generator, effort: Effort) -> Findings:
    """Compare p with the paper's on its nine public data sets."""
    findings = Findings(["data", "paper's p", "p here"])
    for name, printed in PAPER_P.items():
        fit = pl.fit_power_law(pl.datasets.load(name))
        test = pl.goodness_of_fit(fit, n_resamples=effort(2500), rng=rng, progress=False)
        target = IGRAPH_P.get(name, printed)
        excess = abs(test.pvalue - target) - 0.06
        required = Requirement(
            f"within 0.06 of {target:.2f}", excess <= 0, excess <= QUICK_ERRORS * test.mc_error
        )
        shown = f"{test.pvalue:.4f} ± {test.mc_error:.4f}"
        findings.add(name, f"{printed:.2f}", shown, required=required)
    return findings


def fixed_xmin(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a true model is ruled out when xmin is given."""
    findings = Findings(["true model", "n", "samples", "p ≤ 0.1"])
    for label, truth, n, n_samples in [
        ("power law, continuous", CONTINUOUS, 200, 4000),
        ("power law, integers", INTEGER, 200, 4000),
        ("power law, integers from 1", pl.PowerLaw(ALPHA, discrete=True), 200, 2000),
        ("lognormal (mu 2, sigma 1), continuous", Lognormal(2, 1, XMIN), 200, 2000),
    ]:
        samples = truth.rvs((effort(n_samples), n), rng=rng)
        fits = (pl.fit_model(x, truth.name, xmin=truth.xmin) for x in samples)
        findings.add_rate(label, f"{n:,}", required=about(0.1, ruled_out(fits, rng)))
    return findings


def searched_xmin(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a true power-law tail is ruled out when xmin is searched."""
    findings = Findings(["true model", "n", "samples", "p ≤ 0.1"])
    rows = effort(1000)
    for label, samples in [
        ("continuous, no body", CONTINUOUS.rvs((rows, 400), rng=rng)),
        ("continuous, half in the body", with_body(CONTINUOUS.rvs((rows, 200), rng=rng), rng)),
        ("integers, half in the body", np.floor(with_body(INTEGER.rvs((rows, 200), rng=rng), rng))),
    ]:
        events = ruled_out(map(pl.fit_power_law, samples), rng)
        findings.add_rate(label, f"{samples.shape[1]:,}", required=between(0.05, 0.1, events))
    return findings


def coverage(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often two kinds of 95% interval hold the true alpha."""
    findings = Findings(["xmin", "interval", "mean width", "samples", "holds the truth"])
    for label, xmin, n_samples in [("given", XMIN, 1000), ("searched", None, 600)]:
        formula, percentile = [], []
        for x in with_body(CONTINUOUS.rvs((effort(n_samples), 1000), rng=rng), rng):
            fit = pl.fit_power_law(x, xmin=xmin)
            spread = pl.bootstrap(fit, n_resamples=400, rng=rng, progress=False)
            formula.append(fit.interval())
            percentile.append(spread.interval("alpha"))
        for kind, intervals in [("alpha ± 1.96 se", formula), ("bootstrap", percentile)]:
            low, high = np.transpose(intervals)
            held = (low <= ALPHA) & (high >= ALPHA)
            required = about(0.95, held)
            if xmin is None:
                required = at_least(0.95, held)
            if xmin is None and intervals is formula:
                required = required.excused_down_to(at_least(0.9, held))
            findings.add_rate(label, kind, f"{np.mean(high - low):.3f}", required=required)
    return findings


def parameter_intervals(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the 95% profile-likelihood interval holds a parameter of another family."""
    findings = Findings(["law", "parameter", "samples", "holds the truth"])
    models = pl.models
    for law in [
        models.Exponential(0.2, 1),
        models.Lognormal(1, 1.5, 1),
        models.Lognormal(0, 2, 20),
        models.Cutoff(1.5, 0.01, 1),
        models.StretchedExponential(0.5, 0.5, 1),
        models.GeneralizedPareto(0.5, 2, 1),
    ]:
        draws = law.rvs((effort(200, 4), 500), rng=rng)
        fits = [pl.fit_model(x, type(law), xmin=law.xmin) for x in draws]
        for name, truth in law.params.items():
            low, high = np.transpose([fit.interval(name) for fit in fits])
            held = (low <= truth) & (truth <= high)
            label = f"{law.label} from {law.xmin:g}"
            findings.add_rate(label, f"{name} = {truth:.3g}", required=at_least(0.95, held))
    return findings


def comparison_size(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a comparison favours a model although neither is closer to the truth."""
    findings = Findings(["test", "models", "truth", "samples", "p ≤ 0.1"])
    halfway, exponential = equally_far_from_both(), Exponential(0.2, XMIN)
    floors = {"alpha 1.2": 0.15, "alpha 1.05": 0.25}
    for test, first, rival, label, truth, n_samples, rule in [
        ("Vuong", "power_law", "exponential", "halfway", halfway, 2000, about),
        ("Vuong", "power_law", "lognormal", "power law", CONTINUOUS, 1000, at_most),
        ("nested", "power_law", "cutoff", "power law", CONTINUOUS, 1000, at_most),
        ("nested", "exponential", "stretched_exponential", "exponential", exponential, 1000, about),
        ("nested", "power_law", "cutoff", "alpha 1.2", pl.PowerLaw(1.2, XMIN), 1000, at_most),
        ("nested", "power_law", "cutoff", "alpha 1.05", pl.PowerLaw(1.05, XMIN), 1000, at_most),
    ]:
        samples = truth.rvs((effort(n_samples), 1000), rng=rng)
        fits = (pl.fit_model(x, first, xmin=truth.xmin) for x in samples)
        events = [pl.compare(fit, rival).favored is not None for fit in fits]
        required = rule(0.1, events)
        if label in floors:
            required = required.excused_down_to(at_most(floors[label], events))
        findings.add_rate(test, f"{first}, {rival}".replace("_", " "), label, required=required)
    return findings


def ruled_out(fits: Iterable[pl.Fit], rng: np.random.Generator) -> list[bool]:
    """Test each fit. With 99 replicates an exact test gives p ≤ 0.1 in exactly 10% of samples."""
    return [
        pl.goodness_of_fit(fit, n_resamples=99, rng=rng, progress=False).ruled_out for fit in fits
    ]


def with_body(tails: Array, rng: np.random.Generator) -> Array:
    """Add to each row as many points again, uniform between 1 and xmin."""
    return np.hstack([rng.uniform(1, XMIN, tails.shape), tails])


def equally_far_from_both() -> pl.PowerLaw:
    """Return a law that the best power law and the best exponential above 1 fit equally well.

    With m = E ln X their expected log-likelihoods are −ln m − m − 1 and −ln(E X − 1) − 1. If ln X
    is uniform on [0, w], then m = w/2 and E X = (e^w − 1)/w.
    """
    width = brentq(lambda w: w / 2 * np.exp(w / 2) - (np.expm1(w) / w - 1), 1, 10)
    return pl.PowerLaw(1, 1, np.exp(width))


def stopping_early(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count the false alarms of the test that `analyze` gives a large sample without cells."""
    findings = Findings(["xmin", "mean replicates", "samples", "p ≤ 0.1"])
    for xmin, n_samples in [(5, 2000), (None, 1000)]:
        samples = with_body(pl.PowerLaw(2.5, 5).rvs((effort(n_samples), 300), rng=rng), rng)
        options: dict[str, Any] = {"n_resamples": 199, "stop_early": True, "progress": False}
        tests = [
            pl.goodness_of_fit(pl.fit_power_law(x, xmin=xmin), rng=rng, **options) for x in samples
        ]
        used = np.mean([test.null_distribution.size for test in tests])
        required = (about if xmin else at_most)(0.1, [test.ruled_out for test in tests])
        findings.add_rate("given" if xmin else "searched", f"{used:.0f}", required=required)
    return findings


STUDIES = [
    stopping_early,
    published_p,
    fixed_xmin,
    searched_xmin,
    coverage,
    parameter_intervals,
    comparison_size,
]
