"""Bayesian estimation of the cutoff law: against a grid, in coverage, and with a body."""

import math
import warnings
from typing import Any

import numpy as np
from scipy import stats

import plcourse as pl
from benchmarks.validation.requirements import (
    Requirement,
    about,
    reaches,
    share_of,
    that,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.bayes.posterior import Posterior
from plcourse.models import Cutoff
from plcourse.numerics.arrays import Array

LARGEST_GAP = 5  # Monte Carlo errors


def three_cases(rng: np.random.Generator, effort: Effort) -> Findings:
    """Set the default run of each of the post's cases beside integration on a grid."""
    findings = Findings(["case", "body", "unit", "largest R-hat", "smallest ESS", "largest gap"])
    x = Cutoff(2.2, 0.3, 1.1).rvs(355, rng=rng)
    cases = [(1, "none"), (2, "none"), (2, "histogram"), (3, "none"), (3, "histogram")]
    for case, body in cases[: effort(5, 1)]:  # the unit tests run the other cases
        grid = grid_cdfs(x, post_case(case), body)
        for unit in (1, 1000):
            given = post_case(case, unit)
            post = pl.bayes.sample_posterior(x * unit, **given, body=body, rng=rng, progress=False)
            r_hat, ess = max(post.r_hat.values()), min(post.ess.values())
            gap = largest_gap(post, grid, unit)
            cells = f"{case}", post.body or "–", f"× {unit:,}", f"{r_hat:.4f}", f"{ess:,.0f}"
            met = r_hat < 1.01 and ess >= 1000 and gap < LARGEST_GAP
            findings.add(*cells, f"{gap:.1f}", required=that("< 1.01; ≥ 1,000; < 5", met))
    return findings


def coverage(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often a 90% interval holds a truth that was drawn from the prior."""
    findings = Findings(["unknown", "data", "parameter", "samples", "holds the truth"])
    for given, discrete, n_samples in [
        (post_case(2) | {"xmin": 1.1}, False, 300),
        (post_case(3) | {"xmin": 1}, True, 150),
        (post_case(2), False, 120),
        (post_case(3), False, 120),
    ]:
        runs = [covered(given, rng, discrete=discrete) for _ in range(effort(n_samples))]
        for name in runs[0]:
            cells = ", ".join(runs[0]), "integers" if discrete else "continuous", name
            findings.add_rate(*cells, required=about(0.9, [run[name] for run in runs]))
    return findings


def default_priors(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often 90% intervals under the default priors hold a fixed truth."""
    findings = Findings(["truth", "unknown", "samples", "holds alpha", "holds lam", "holds xmin"])
    flat_body = np.arange(1, 6)
    cases: list[tuple[str, Any, Any, dict[str, Any]]] = [
        ("alpha 1.5, lam 0.01", Cutoff(1.5, 0.01, 1), None, {"xmin": 1}),
        ("alpha 2.5, no cutoff", pl.PowerLaw(2.5, 1e6), None, {"xmin": 1e6}),
        ("alpha 1.8, lam 0.005, a body", Cutoff(1.8, 0.005, 6), np.linspace(1, 5.99, 10**5), {}),
        ("the same, integers", Cutoff(1.8, 0.005, 6, discrete=True), flat_body, {}),
        ("alpha 12, lam known to be 0", pl.PowerLaw(12), None, {"xmin": 1, "lam": 0}),
        ("alpha −9, lam 1", Cutoff(-9, 1, 1), None, {"xmin": 1}),
    ]
    for label, law, body, given in cases:
        truth, runs = law.params | {"xmin": law.xmin}, []
        for _ in range(effort(100)):
            x = np.append(law.rvs(500, rng=rng), [] if body is None else rng.choice(body, 500))
            post = short_run(x, given, rng, 100)
            runs.append({n: holds(post, n, truth[n]) for n in post.draws if n in truth})
        held = {name: [run[name] for run in runs] for name in runs[0]}
        cells = (f"{share_of(held[n]):.0%}" if n in held else "–" for n in ("alpha", "lam", "xmin"))
        floors = {"xmin": 0.55 if law.discrete else 0.35}
        required = [reaches(0.81, events, floors.get(n)).of(n) for n, events in held.items()]
        findings.add(label, ", ".join(post.draws), f"{len(runs)}", *cells, required=required)
    return findings


def recovery(rng: np.random.Generator, effort: Effort) -> Findings:
    """Measure the xmin and alpha that the histogram body gives for data that have a body."""
    findings = Findings(["body", "samples", "xmin", "holds 5", "alpha", "holds 2.5"])
    for kind in ("uniform", "lognormal, with a step", "lognormal, smooth"):
        samples = (with_body(kind, rng) for _ in range(effort(20, 2)))
        posts = [short_run(x, BODY_PRIORS, rng, 300) for x in samples]
        cells, required = [], []
        for name, truth, margin, floor in [("xmin", 5, 0.25, 2), ("alpha", 2.5, 0.1, None)]:
            medians = np.array([np.median(post.draws[name]) for post in posts])
            cells.append(f"{medians.mean():.2f} (sd {medians.std(ddof=1):.2f})")
            cells.append(f"{sum(holds(post, name, truth) for post in posts)}")
            required.append(_near(truth, margin, medians).of(name))
            if floor and "smooth" in kind:
                required[-1] = required[-1].excused_down_to(_near(truth, floor, medians))
        findings.add(kind, f"{len(posts)}", *cells, required=required)
    return findings


def _near(truth: float, margin: float, estimates: Array) -> Requirement:
    """The quick form has so few samples that it allows twice the margin."""
    miss = abs(estimates.mean() - truth)
    return Requirement(f"within {margin:g} of {truth:g}", miss <= margin, miss <= 2 * margin)


BODY_PRIORS = {"alpha": stats.uniform(1.2, 3), "lam": 0.01, "xmin": stats.loguniform(1, 30)}


def with_body(kind: str, rng: np.random.Generator, n: int = 2000) -> Array:
    """Draw a body below 5, and above it the cutoff law with alpha 2.5 and lam 0.01."""
    tail, share = Cutoff(2.5, 0.01, 5), 0.5
    # At 5 this lognormal has the tail's slope on logarithmic axes, −2.55.
    body = stats.uniform(1, 4) if kind == "uniform" else stats.lognorm(0.6, scale=5 / np.exp(0.558))
    if "smooth" in kind:
        share = 1 / (1 + body.pdf(5) / body.cdf(5) / float(tail.pdf(5)))
    n_body = rng.binomial(n, share)
    below = body.ppf(body.cdf(5) * rng.random(n_body))
    return np.concatenate([below, tail.rvs(n - n_body, rng=rng)])


def post_case(case: int, unit: float = 1) -> dict[str, Any]:
    """Return the post's priors and known values, for data multiplied by `unit`."""
    alpha = {1: "jeffreys", 2: stats.uniform(2, 1), 3: stats.truncexpon(10, 2, 0.1)}[case]
    return {
        "alpha": alpha,
        "lam": stats.truncexpon(30, 0, 0.1 / unit) if case == 3 else 0.3 / unit,
        "xmin": stats.truncexpon(20, unit, 0.1 * unit) if case > 1 else 1.1 * unit,
    }


def short_run(
    x: Array, given: dict[str, Any], rng: np.random.Generator, n_draws: int, **options: Any
) -> Posterior:
    """Run many chains, too briefly for R-hat but long enough for a 90% interval."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "NOT CONVERGED")
        return pl.bayes.sample_posterior(
            x, **given, n_chains=32, n_draws=n_draws, warmup=30, rng=rng, progress=False, **options
        )


def holds(post: Posterior, name: str, truth: float) -> bool:
    """Say whether the 90% interval holds the truth."""
    low, high = post.interval(name, 0.9)
    return low <= truth <= high


def covered(
    given: dict[str, Any], rng: np.random.Generator, *, discrete: bool = False
) -> dict[str, bool]:
    """Draw a truth from the priors and 355 points from it; say which intervals hold it."""
    truth = {n: p.rvs(random_state=rng) if hasattr(p, "rvs") else p for n, p in given.items()}
    x = Cutoff(**truth, discrete=discrete).rvs(355, rng=rng)
    post = short_run(x, given, rng, 80, body="none")
    return {name: holds(post, name, truth[name]) for name in post.draws}


def plain_body(x: Array, xmin: float) -> float:
    """Return the histogram body's log-likelihood, bin by bin."""
    logs, top = np.log(x), math.log(xmin)
    width = 3.5 * logs.std(ddof=1) / x.size ** (1 / 3)
    low, total = logs.min() - width / 2, -logs[x < xmin].sum()
    while True:
        is_last = top - low < 2 * width
        beyond = np.sum(x >= xmin if is_last else logs >= low + width)
        inside = np.sum(logs >= low) - beyond
        total += math.lgamma(inside + 1) + math.lgamma(beyond + 1)
        total -= math.lgamma(inside + beyond + 2)
        if is_last:
            return total - (inside * math.log(top - low) if inside else 0)
        total, low = total - inside * math.log(width), low + width


def grid_cdfs(x: Array, given: dict[str, Any], body: str) -> dict[str, tuple[Array, Array]]:
    """Integrate one of the post's cases by the midpoint rule, using nothing from the package.

    Return the upper edges of each unknown's cells, and its marginal CDF there.
    """
    near = x.min() + np.linspace(-0.025, 0 if body == "none" else 0.05, 601)
    # The posterior jumps at each observation, so those are edges too.
    far = [] if body == "none" else np.r_[x[x < 3], np.linspace(1, 3, 400)]
    edges = {
        "alpha": np.linspace(1, 3.5, 251)
        if given["alpha"] == "jeffreys"
        else np.linspace(2, 3, 81),
        "lam": np.linspace(0, 0.8, 81),
        "xmin": np.unique(np.r_[near, far]),
    }
    edges = {n: e for n, e in edges.items() if not isinstance(given[n], float)}
    at = {n: (edges[n][1:] + edges[n][:-1]) / 2 if n in edges else [given[n]] for n in given}
    alpha, lam, xmin = axes = np.ix_(*at.values())

    nodes, weights = np.polynomial.legendre.leggauss(100)
    t = 5 * (nodes + 1)  # ln(x/xmin), from 0 to 10
    power = 5 * weights * np.exp((1 - alpha.reshape(-1, 1)) * t)
    decay = np.exp(-(lam * xmin)[0, ..., None] * np.exp(t))
    area, first, second = (np.inner(power * t**k, decay) for k in range(3))

    in_tail = x >= xmin.reshape(-1, 1)
    log_p = -alpha * (in_tail @ np.log(x)) - lam * (in_tail @ x)
    log_p = log_p - in_tail.sum(axis=1) * (np.log(area) + (1 - alpha) * np.log(xmin))
    if body == "histogram":
        log_p += [plain_body(x, value) for value in xmin.ravel()]
    for (name, prior), axis in zip(given.items(), axes, strict=True):
        if prior == "jeffreys":
            log_p += np.log(second / area - (first / area) ** 2) / 2
        elif name in edges:
            log_p += prior.logpdf(axis) + np.log(np.diff(edges[name])).reshape(axis.shape)
    p = np.exp(log_p - log_p.max())
    return {
        name: (edges[name][1:], np.moveaxis(p, i, 0).sum(axis=(1, 2)).cumsum() / p.sum())
        for i, name in enumerate(given)
        if name in edges
    }


def errors_from(values: Array, expected: float) -> float:
    """Return how many Monte Carlo errors the mean of (chains, draws) lies from `expected`."""
    batches = values.reshape(4 * len(values), -1).mean(axis=1)
    return float(abs(batches.mean() - expected) / stats.sem(batches))


def largest_gap(post: Posterior, grid: dict[str, tuple[Array, Array]], unit: float = 1) -> float:
    """Compare each marginal CDF with the grid's at five levels, in Monte Carlo errors."""
    scale = {"alpha": 1, "lam": unit, "xmin": 1 / unit}
    return max(
        errors_from(post.draws[name] * scale[name] <= edges[i], cdf[i])
        for name, (edges, cdf) in grid.items()
        for i in np.abs(cdf - np.c_[[0.05, 0.25, 0.5, 0.75, 0.95]]).argmin(axis=1)
    )


STUDIES = [three_cases, coverage, default_priors, recovery]
