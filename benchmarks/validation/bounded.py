"""Bounded power laws: the p of one range, and the search for the range."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import chisquare

import plcourse as pl
from benchmarks.validation.requirements import (
    about,
    at_least,
    at_most,
    is_even,
    reaches,
    that,
)
from benchmarks.validation.study import Effort, Findings, with_error
from plcourse.bounded.judge import Judge
from plcourse.bounded.results import Candidate, RangeFit
from plcourse.numerics.arrays import Array

search = partial(pl.bounded.search_range, check_largest=False, progress=False)
RELATION_RANGES: dict[str, Any] = {"size_range": (2, 10**4), "duration_range": (1.5, 100)}


class Recovery(NamedTuple):
    """A true law on a range, its samples, and the floors of the rates that fall short."""

    alpha: float
    low: int
    high: int
    n: int
    n_samples: int
    found_floor: float | None = None
    held_floor: float | None = None


def one_range(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often each p rules out a true model on a given range."""
    findings = Findings(["true model", "n", "p", "samples", "p ≤ 0.1, or evenness"])
    for alpha, low, high, n, n_samples in [
        (1.5, 1, 1000, 2000, 2000),
        (0.5, 10, 200, 50, 500),
        (2.5, 100, 10**9, 200, 500),
    ]:
        law = pl.PowerLaw(alpha, low, high, discrete=True)
        samples = law.rvs((effort(n_samples, n_samples // 10), n), rng=rng)
        label = f"alpha {alpha} on {low:,} to {high:,}", f"{n:,}"
        simulated, tabulated = (
            np.array([one_range_p(x, law, test, rng) for x in samples])
            for test in ("simulated", "tabulated")
        )
        tenths = (np.rint(100 * simulated).astype(int) - 1) // 10
        even = chisquare(np.bincount(tenths, minlength=10)).pvalue
        findings.add_rate(*label, "simulated", required=about(0.1, simulated <= 0.1))
        cells = "simulated", f"{len(samples):,}", f"χ² p = {even:.2f}"
        findings.add(*label, *cells, required=is_even(even))
        findings.add_rate(*label, "tabulated", required=at_most(0.02, tabulated <= 0.1))
    return findings


def recovery(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the search finds a known range, and alpha within its error."""
    cases = [
        Recovery(1.5, 9, 1033, 20_000, 100),
        Recovery(1.5, 12, 700, 20_000, 100),
        Recovery(0.8, 12, 700, 20_000, 100),
        Recovery(1.5, 12, 700, 1000, 40, found_floor=0.4, held_floor=0.55),
        Recovery(2.5, 12, 700, 20_000, 40, found_floor=0.65),
    ]
    return _recovery(distorted, cases, rng, effort)


def _recovery(
    draw: Callable[..., Array], cases: list[Recovery], rng: np.random.Generator, effort: Effort
) -> Findings:
    findings = Findings(
        ["true model", "n", "samples", "median range", "range found", "alpha within 1.96 se"]
    )
    for alpha, low, high, n, n_samples, *floors in cases:
        samples = (draw(n, alpha, low, high, rng) for _ in range(effort(n_samples, 6)))
        fits = [search(x, rng=rng).best for x in samples]
        found = [is_near(fit, low, high) for fit in fits]
        covered = [fit is not None and abs(fit.alpha - alpha) <= 1.96 * fit.stderr for fit in fits]
        findings.add(
            *(f"alpha {alpha} on {low} to {high:,}", f"{n:,}", f"{len(fits)}", median_range(fits)),
            *(with_error(events, 0) for events in (found, covered)),
            required=[
                reaches(0.8, e, floor) for e, floor in zip((found, covered), floors, strict=True)
            ],
        )
    return findings


def bent(n: int, rng: np.random.Generator, lam: float = 1e-3) -> pl.Sample:
    """Draw from 1 to 200 with alpha 1.5, under a cutoff so slight that many ranges just fail."""
    k = np.arange(1, 201)
    weights = k**-1.5 * np.exp(-lam * k)
    return pl.Sample(k, rng.multinomial(n, weights / weights.sum()))


def early_stopping(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count the ranges that each rule drops although a full simulation passes them."""
    findings = Findings(["n", "rule", "ranges dropped", "largest full p", "pass", "clearly pass"])
    for n, statuses in [(1500, ["screened out", "stopped early"]), (10**5, ["stopped early"])]:
        pairs: list[tuple[Candidate, Candidate]] = []
        for seed in rng.integers(2**32, size=effort(10, 2)):
            data = distorted(n, 1.5, 4, 100, rng) if n < 10**5 else bent(n, rng)
            run = partial(search, data, score_all=True, rng=int(seed))
            pairs += zip(run().candidates, run(stop_early=False).candidates, strict=True)
        for status in statuses:
            p = np.array([full.pvalue for quick, full in pairs if quick.status == status])
            cells = f"{p.size:,}", f"{p.max():.3f}", f"{np.sum(p > 0.1)}", f"{np.sum(p > 0.12)}"
            required = that("none clearly passes", p.max() <= 0.12)
            findings.add(f"{n:,}", status, *cells, required=required)
    return findings


def wrong_models(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often data from other laws yield a passing range."""
    findings = Findings(["truth", "n", "samples", "a range passes"])
    for label, draw in [
        ("lognormal (mu 2, sigma 1.5), rounded up", lambda n: np.ceil(rng.lognormal(2, 1.5, n))),
        ("geometric, mean 50", lambda n: rng.geometric(1 / 50, n)),
    ]:
        for n in (500, 10_000):
            events = [search(draw(n), rng=rng).best is not None for _ in range(effort(30, 4))]
            findings.add_rate(label, f"{n:,}", required=at_least(0.95 if n == 500 else 0.6, events))
    return findings


def critical_avalanches(rng: np.random.Generator, effort: Effort) -> Findings:
    """Measure the exponents that the search finds for a critical branching process."""
    findings = Findings(["units", "quantity", "a range passes", "median range", "mean alpha", "sd"])
    exponents = {"sizes": (1.47, 1.5), "durations": (1.8, 1.95)}
    for units in (10**5, 10**7):
        simulate = partial(pl.bounded.simulate_avalanches, 10**5, system_size=units, rng=rng)
        runs = [simulate() for _ in range(effort(4, 1))]
        for quantity, (low, high) in exponents.items():
            fits = [search(getattr(run, quantity), rng=rng).best for run in runs]
            alphas = [fit.alpha for fit in fits if fit is not None]
            cells = ["–"] * 3
            if len(alphas) > 1:
                mean, sd = np.mean(alphas), np.std(alphas, ddof=1)
                cells = [median_range(fits), f"{mean:.3f}", f"{sd:.3f}"]
            is_inside = all(low <= alpha <= high for alpha in alphas)
            required = [that(f"each alpha from {low} to {high}", is_inside)]
            if quantity == "sizes":
                required.append(that("all pass", len(alphas) == len(fits)))
            passing = f"{len(alphas)} of {len(fits)}"
            findings.add(f"{units:,}", quantity, passing, *cells, required=required)
    return findings


def continuous_range(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the search's own test rules out a true continuous model."""
    findings = Findings(["true model", "n", "samples", "p ≤ 0.1"])
    for alpha, high, n in [(1.5, 1000, 100), (0.5, 20, 800), (2.5, 100, 5000), (1, 1e4, 50_000)]:
        law = pl.PowerLaw(alpha, 1, high)
        samples = (law.rvs(n, rng=rng) for _ in range(effort(4000 if n == 100 else 1000)))
        p = np.array([one_range_p(x, law, "simulated", rng) for x in samples])
        label = f"alpha {alpha} on 1 to {high:,g}"
        findings.add_rate(label, f"{n:,}", required=about(0.1, p <= 0.1))
    return findings


def continuous_recovery(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the search finds a known range in continuous data."""
    cases = [
        Recovery(1.5, 12, 700, 20_000, 100),
        Recovery(0.8, 12, 700, 20_000, 100, held_floor=0.7),
        Recovery(1.5, 12, 700, 1000, 40, found_floor=0.6, held_floor=0.6),
    ]
    return _recovery(distorted_continuous, cases, rng, effort)


def controls(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the p of the whole search is at most 0.1, with 9 lognormal controls."""
    findings = Findings(["truth", "samples", "p ≤ 0.1"])
    for label, draw, n_samples in [
        ("lognormal (1, 1.5), integers", pl.models.Lognormal(1, 1.5, discrete=True), 100),
        ("lognormal (0, 1.5), continuous", pl.models.Lognormal(0, 1.5), 100),
        ("power law, alpha 2, integers", pl.PowerLaw(2, discrete=True), 30),
    ]:
        searches = (
            search(draw.rvs(1000, rng=rng), n_resamples=19, base=3, rng=rng)
            for _ in range(effort(n_samples, 4))
        )
        control = partial(pl.bounded.control_search, n_resamples=9, rng=rng, progress=False)
        findings.add_rate(
            label, required=at_most(0.1, [control(s).pvalue <= 0.1 for s in searches])
        )
    return findings


def relation(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the 95% intervals of the scaling relation hold the truth."""
    findings = Findings(["quantity", "samples", "holds the truth"])
    run: Any = partial(pl.bounded.scaling_relation, **RELATION_RANGES, rng=rng, progress=False)
    results = [run(*related_events(1000, rng)) for _ in range(effort(300))]
    for name, truth in {"predicted": 2, "gamma": 2, "difference": 0}.items():
        ends = np.array([result.interval(name) for result in results])
        findings.add_rate(name, required=about(0.95, (ends[:, 0] <= truth) & (truth <= ends[:, 1])))
    return findings


def one_range_p(x: Array, law: pl.PowerLaw, test: str, rng: np.random.Generator) -> float:
    """Return the p that the search gives to the range of `law`, with 99 replicates."""
    # For continuous data the shortcuts include the smaller replicates, which are to be tested.
    judge = Judge(0.1, test, not law.discrete, 99, int(rng.integers(2**63)))
    sample = pl.Sample(x if law.discrete else np.append(x, law.xmin / 2))
    candidate = Candidate(law.xmin, law.xmax, math.log10(law.xmax / law.xmin), x.size, "not tried")
    return judge.score(sample, candidate).pvalue


def distorted(n: int, alpha: float, low: int, high: int, rng: np.random.Generator) -> Array:
    """Draw integers that follow a power law from `low` to `high`, and are rarer on either side."""
    k = np.arange(1, 20 * high)
    weights = k**-alpha * np.minimum(k / low, 1) ** 2 * np.minimum(high / k, 1) ** 3
    return rng.choice(k, n, p=weights / weights.sum())


def distorted_continuous(
    n: int, alpha: float, low: float, high: float, rng: np.random.Generator
) -> Array:
    """Draw from the continuous version of `distorted`, by accept–reject."""
    x = pl.PowerLaw(alpha, low / 5, 20 * high).rvs(100 * n, rng=rng)
    kept = x[rng.random(x.size) < np.minimum(x / low, 1) ** 2 * np.minimum(high / x, 1) ** 3]
    assert kept.size >= n
    return kept[:n]


def related_events(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw durations with alpha 2, and sizes that scatter round their square."""
    durations = pl.PowerLaw(2).rvs(n, rng=rng)
    return durations**2 * rng.uniform(0.2, 1.8, n), durations


def is_near(fit: RangeFit | None, low: int, high: int) -> bool:
    """Say whether both ends lie within one step of the default grid of the true ones."""
    return fit is not None and 0.5 <= fit.xmin / low <= 2 and 0.5 <= fit.model.xmax / high <= 2


def median_range(fits: list[RangeFit | None]) -> str:
    """Give the median of each end, over the searches that found a range."""
    ends = [(fit.xmin, fit.model.xmax) for fit in fits if fit is not None]
    return "{:,.0f} to {:,.0f}".format(*np.median(ends, axis=0))


STUDIES = [
    one_range,
    recovery,
    early_stopping,
    wrong_models,
    critical_avalanches,
    continuous_range,
    continuous_recovery,
    controls,
    relation,
]
