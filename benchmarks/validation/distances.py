"""The three distances: how often each rules out a true power law, and a false one."""

from collections.abc import Iterator
from itertools import product

import numpy as np

import plcourse as pl
from benchmarks.validation.csn import CONTINUOUS, INTEGER, XMIN, ruled_out, with_body
from benchmarks.validation.requirements import (
    about,
    at_least,
    at_most,
    share_of,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.models import Cutoff, Lognormal
from plcourse.numerics.arrays import Array

LABELS = {"ks": "KS", "kuiper": "Kuiper", "anderson_darling": "Anderson–Darling"}


def _fits(samples: Array, distance: str, xmin: float | None) -> Iterator[pl.Fit]:
    return (pl.fit_power_law(x, xmin=xmin, distance=distance) for x in samples)


def false_alarms(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often each of the two further distances rules out a true power law."""
    findings = Findings(["distance", "data", "xmin", "samples", "p ≤ 0.1"])
    for distance, truth in product(["kuiper", "anderson_darling"], [CONTINUOUS, INTEGER]):
        cells = LABELS[distance], "integers" if truth.discrete else "continuous"
        events = ruled_out(_fits(truth.rvs((effort(2000), 200), rng=rng), distance, XMIN), rng)
        findings.add_rate(*cells, "given", required=about(0.1, events))
        samples = with_body(truth.rvs((effort(400), 100), rng=rng), rng)
        samples = np.floor(samples) if truth.discrete else samples
        events = ruled_out(_fits(samples, distance, None), rng)
        findings.add_rate(*cells, "searched", required=at_most(0.1, events))
    return findings


def power(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often each distance rules out the power law, on the same samples of other laws."""
    findings = Findings(["truth", "n", "xmin", "samples", *LABELS.values()])
    plan = [(100, 1, 1000), (500, 1, 1000), (500, None, 200)]
    for label, truth, least_powers in [
        (
            "cutoff (alpha 1.8, lam 0.01)",
            Cutoff(1.8, 0.01, 1),
            [(20, 15, 15), (55, 40, 60), (40, 25, 40)],
        ),
        (
            "lognormal (mu −2, sigma 2)",
            Lognormal(-2, 2, 1),
            [(40, 25, 40), (90, 85, 95), (35, 35, 30)],
        ),
    ]:
        for (n, xmin, n_samples), least in zip(plan, least_powers, strict=True):
            samples = truth.rvs((effort(n_samples), n), rng=rng)
            caught = [ruled_out(_fits(samples, name, xmin), rng) for name in LABELS]
            findings.add(
                *(label, str(n), "given" if xmin else "searched", f"{len(samples):,}"),
                *(f"{share_of(events):.0%}" for events in caught),
                required=[at_least(p / 100, e) for p, e in zip(least, caught, strict=True)],
            )
    return findings


STUDIES = [false_alarms, power]
