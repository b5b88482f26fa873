"""Binned data: false alarms, bias and the coverage of intervals."""

from typing import Any

import numpy as np

import plcourse as pl
from benchmarks.validation.requirements import (
    about,
    at_least,
    at_most,
    reaches,
    share_of,
    within_errors,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.numerics.arrays import Array

ALPHA, XMIN = 2.3, 10.0
BINS = {
    "linear": np.append(np.arange(XMIN, 400, 10), np.inf),
    "logarithmic": XMIN * 2.0 ** np.arange(12),
    "irregular": np.array([XMIN, 12, 20, 25, 50, 60, 100, 250, 1000, np.inf]),
}
_BODY_EDGES = [0, 1, 2.5, 5]


def draw(edges: Array, n: int, rng: np.random.Generator, body: int = 0) -> pl.BinnedSample:
    """Count true draws in the bins, below which a uniform body may lie."""
    x = np.append(pl.PowerLaw(ALPHA, XMIN).rvs(n, rng=rng), rng.uniform(0, XMIN, body))
    edges = np.union1d(edges, [np.inf, *(_BODY_EDGES if body else [])])
    return pl.BinnedSample(edges, np.histogram(x, edges)[0])


def _is_ruled_out(fit: pl.Fit, rng: np.random.Generator) -> bool:
    return pl.goodness_of_fit(fit, n_resamples=49, rng=rng, progress=False).ruled_out


def false_alarms(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a true power law is ruled out."""
    findings = Findings(["bins", "xmin", "samples", "p ≤ 0.1"])
    for label, edges in BINS.items():
        given = (pl.fit_power_law(draw(edges, 1000, rng), xmin=XMIN) for _ in range(effort(2000)))
        findings.add_rate(
            label, "given", required=about(0.1, [_is_ruled_out(f, rng) for f in given])
        )
        found = (pl.fit_power_law(draw(edges, 1000, rng, body=1000)) for _ in range(effort(600)))
        events = [_is_ruled_out(f, rng) for f in found]
        findings.add_rate(label, "searched", required=at_most(0.12, events))
    return findings


def estimates(rng: np.random.Generator, effort: Effort) -> Findings:
    """Measure the bias of alpha, and how often the bootstrap's 95% interval holds it."""
    findings = Findings(["bins", "xmin", "samples", "bias of alpha", "interval holds alpha"])
    for label, edges in BINS.items():
        for xmin, n_samples in [(XMIN, effort(1000)), (None, effort(300))]:
            samples = (draw(edges, 1000, rng, body=1000) for _ in range(n_samples))
            fits = [pl.fit_power_law(bins, xmin=xmin) for bins in samples]
            errors = np.array([fit.alpha - ALPHA for fit in fits])
            spreads = (pl.bootstrap(fit, n_resamples=400, rng=rng, progress=False) for fit in fits)
            low, high = np.transpose([spread.interval("alpha") for spread in spreads])
            held = (low <= ALPHA) & (high >= ALPHA)
            bias, error = errors.mean(), errors.std() / np.sqrt(n_samples)
            findings.add(
                *(label, "given" if xmin else "searched", f"{n_samples:,}"),
                *(f"{bias:+.4f} ± {error:.4f}", f"{held.mean():.1%}"),
                required=[within_errors("no bias", abs(bias) / error), reaches(0.92, held)],
            )
    return findings


def rounded_magnitudes(rng: np.random.Generator, effort: Effort) -> Findings:
    """Analyse exact power laws whose magnitudes were rounded to 0.1, as values and as bins."""
    findings = Findings(["fitted as", "samples", "mean alpha at the true xmin", "ruled out"])
    samples = (0.95 + rng.exponential(1 / np.log(10), (effort(100, 20), 3000))).round(1)
    # As values, the numbers of steps above xmin are geometric, which gives this limit.
    biased = 1 + np.expm1(0.1 * np.log(10)) / (0.1 * np.log(10))
    forms: list[tuple[str, list[Any], float]] = [
        ("values", [10**m for m in samples], biased),
        ("bins", [pl.BinnedSample.from_magnitudes(m, 0.1) for m in samples], 2),
    ]
    for label, datasets, expected in forms:
        alpha = np.mean([pl.fit_power_law(data, xmin=10).alpha for data in datasets])
        error = (expected - 1) / np.sqrt(samples.size)
        events = [_is_ruled_out(pl.fit_power_law(data), rng) for data in datasets]
        findings.add(
            *(label, f"{len(samples)}", f"{alpha:.3f}", f"{share_of(events):.0%}"),
            required=[
                within_errors(f"about {expected:.3f}", abs(alpha - expected) / error),
                at_most(0.1, events) if label == "bins" else at_least(0.6, events),
            ],
        )
    return findings


STUDIES = [false_alarms, estimates, rounded_magnitudes]
