"""The exponent of tails that only approach a power law, and the chance of a larger event."""

import numpy as np

import plcourse as pl
from benchmarks.validation.laws import (
    APPROACHING,
    BODY_AND_PARETO,
    PARETO,
    UNSEEN_POWER_LAWS,
    ZIPF,
    Law,
)
from benchmarks.validation.requirements import (
    Requirement,
    at_least,
    at_most,
    reaches,
    share_of,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.numerics.arrays import Array

LAWS = [PARETO, ZIPF, BODY_AND_PARETO, *APPROACHING]


# The floors of the coverages that the book gives as too low, by law and size.
_INDEX_FLOORS = {
    ("F (4, 5), alpha 3.5", 5000): 0.85,
    ("F (4, 5), alpha 3.5", 50_000): 0.65,
    ("inverse gamma, alpha 3", 50_000): 0.72,
}
_CHANCE_FLOORS = {("Yule–Simon, alpha 3 (integers)", 50_000): 0.65}


def _holds(intervals: Array, truth: float) -> Array:
    return (intervals[:, 0] <= truth) & (truth <= intervals[:, 1])


def rmse(estimates: list[float], law: Law) -> float:
    """Return the root mean square error of estimates of alpha."""
    return float(np.sqrt(np.mean((np.array(estimates) - law.alpha) ** 2)))


def _coverage(n: int, n_samples: int, n_bootstraps: int, rng: np.random.Generator) -> Findings:
    findings = Findings(
        ["law", "holds alpha", "open", "width over the bootstrap's", "RMSE", "RMSE, plain fit"]
    )
    for law in [*LAWS, *UNSEEN_POWER_LAWS]:
        assert law.alpha is not None
        samples = [pl.Sample(law.draw(rng, n)) for _ in range(n_samples)]
        indices = [pl.extremes.tail_index(sample) for sample in samples]
        fits = [pl.fit_power_law(sample) for sample in samples]
        ours = np.array([index.interval() for index in indices])
        spreads = (
            pl.bootstrap(f, n_resamples=100, rng=rng, progress=False) for f in fits[:n_bootstraps]
        )
        ratio = np.median(np.diff(ours)) / np.median(
            [np.diff(s.interval("alpha")) for s in spreads]
        )
        held, least = _holds(ours, law.alpha), 0.85 if law.label.startswith("Student") else 0.88
        widest = 4 if n == 500 else 2
        findings.add(
            law.label + " †" * (law in UNSEEN_POWER_LAWS),
            f"{held.mean():.0%}",
            f"{np.isinf(ours[:, 1]).mean():.0%}",
            f"{ratio:.2f}",
            *(f"{rmse([one.alpha for one in found], law):.3f}" for found in (indices, fits)),
            required=[
                reaches(least, held, _INDEX_FLOORS.get((law.label, n))),
                # The quick form has too few bootstraps to judge a width closely.
                Requirement(f"width ≤ {widest}", ratio <= widest, ratio <= 2 * widest),
            ],
        )
    return findings


def small_samples(rng: np.random.Generator, effort: Effort) -> Findings:
    """Estimate alpha in 300 samples of 500 points from each law."""
    return _coverage(500, effort(300), effort(30, 3), rng)


def medium_samples(rng: np.random.Generator, effort: Effort) -> Findings:
    """Estimate alpha in 400 samples of 5,000 points from each law."""
    return _coverage(5000, effort(400), effort(30, 3), rng)


def large_samples(rng: np.random.Generator, effort: Effort) -> Findings:
    """Estimate alpha in 100 samples of 50,000 points from each law."""
    return _coverage(50_000, effort(100), effort(5, 1), rng)


def light_tails(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a tail with ξ ≤ 0 is said to be possibly light."""
    findings = Findings(["law", "samples", "may not be heavy"])
    for label, draw, floor in [
        ("exponential", lambda: rng.exponential(size=5000), 0.85),
        ("geometric", lambda: rng.geometric(0.1, 5000), 0.9),
        ("half-normal", lambda: abs(rng.normal(size=5000)), None),
        ("lognormal, sigma 1", lambda: rng.lognormal(0, 1, 5000), None),
    ]:
        ends = [pl.extremes.tail_index(draw()).interval()[1] for _ in range(effort(200, 30))]
        required = at_least(0.975, np.isinf(ends))
        if floor:
            required = required.excused_down_to(at_least(floor, np.isinf(ends)))
        if label.startswith("lognormal"):  # the book warns that it passes for a power law
            required = at_most(0.05, np.isinf(ends))
        findings.add_rate(label, required=required)
    return findings


def exceedances(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often one family's 90% interval holds the chance of a size seen once in 2n."""
    plan = {500: effort(100, 8), 5000: effort(60, 4), 50_000: effort(40, 0)}
    plan = {n: n_samples for n, n_samples in plan.items() if n_samples}
    findings = Findings(["law", *(f"n = {n:,}" for n in plan)])
    for law in LAWS:
        required = []
        for n, n_samples in plan.items():
            # The truth is a count of about 1,000 in 2,000·n draws, so it is good to 3%.
            tops = np.concatenate([np.sort(law.draw(rng, 100 * n))[-200:] for _ in range(20)])
            size = np.sort(tops)[-1000]
            truth = 1 - (1 - np.sum(tops >= size) / (2000 * n)) ** n
            results = (
                pl.extremes.exceedance(
                    law.draw(rng, n),
                    size,
                    model="generalized_pareto",
                    n_resamples=60,
                    rng=rng,
                    progress=False,
                )
                for _ in range(n_samples)
            )
            held = _holds(np.array([result.interval(0.9) for result in results]), truth)
            required.append(reaches(0.8, held, _CHANCE_FLOORS.get((law.label, n))))
        findings.add(law.label, *(f"{share_of(r.events):.0%}" for r in required), required=required)
    return findings


STUDIES = [small_samples, medium_samples, large_samples, light_tails, exceedances]
