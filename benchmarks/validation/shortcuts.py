"""Replicates that are drawn in cells, against replicates that are drawn in full."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import plcourse as pl
from benchmarks.validation.laws import Draw, mixture
from benchmarks.validation.requirements import Requirement, about, within_errors
from benchmarks.validation.study import Effort, Findings, with_error
from plcourse.numerics.arrays import Array

_SIZE = 25_000
_REAL_SETS = "us_places", "medical_spending", "quakes", "weblinks"


class Case(NamedTuple):
    """A law, the exponent that its tail has or approaches, and the options of its fit."""

    label: str
    alpha: float | None
    draw: Draw
    options: dict[str, Any] = {}  # noqa: RUF012

    def fit(self, rng: np.random.Generator, n: int) -> pl.Fit:
        """Draw a sample and fit it."""
        return pl.fit_power_law(self.draw(rng, n), **self.options)


def _pareto(rng: np.random.Generator, n: int) -> Array:
    return 1 + rng.pareto(0.9, n)


def _body_and_tail(rng: np.random.Generator, n: int) -> Array:
    return mixture(0.6, lambda r, n: r.beta(2, 2, n), lambda r, n: 1 + r.pareto(2, n))(rng, n)


# The one tuned constant of the cells was set on laws like the first and the last.
CASES = [
    Case("Pareto", 1.9, _pareto),
    Case("Pareto, xmin given", 1.9, _pareto, {"xmin": 1}),
    Case("Pareto, xmax given", 1.9, _pareto, {"xmax": 30}),
    Case("60% body, 40% Pareto", 3, _body_and_tail),
    Case("the same as integers", 3, lambda r, n: np.ceil(20_000 * _body_and_tail(r, n))),
    Case("Pareto, rounded to 0.0005", 1.9, lambda r, n: (2000 * _pareto(r, n)).round() / 2000),
    Case(
        "Pareto, a quarter rounded to 0.01",
        1.9,
        mixture(0.25, lambda r, n: _pareto(r, n).round(2), _pareto),
    ),
    Case("99% body, 1% Pareto", 1.9, mixture(0.99, lambda r, n: r.random(n), _pareto)),
    Case("Lomax", 2.5, lambda r, n: r.pareto(1.5, n)),
    Case("Fréchet", 3, lambda r, n: r.exponential(size=n) ** -0.5),
    Case("lognormal, sigma 1.5", None, lambda r, n: r.lognormal(0, 1.5, n)),
]


def _both_ways(method: Any, fit: pl.Fit, rng: np.random.Generator, **options: Any) -> Iterator[Any]:
    for shortcut in False, True:
        result = method(fit, shortcut=shortcut, rng=rng, progress=False, **options)
        assert result.in_cells == shortcut
        yield result


def _add_pair(findings: Findings, label: str, events: list[list[bool]], *more: str) -> None:
    """Where the two ways differ on a sample, each must be as often the one that has the event."""
    full, cells = np.transpose(events)
    required = about(0.5, cells[full != cells])._replace(text="the same rate")
    findings.add(
        label, with_error(full), with_error(cells), *more, f"{full.size:,}", required=required
    )


def rejections(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the test rules the power law out, on the same samples in both ways."""
    findings = Findings(["law", "in full", "in cells", "samples"])
    for case in CASES[: effort(len(CASES), 2)]:
        fits = (case.fit(rng, _SIZE) for _ in range(effort(600, 30)))
        options = {"n_resamples": 99, "stop_early": True}
        events = [
            [test.ruled_out for test in _both_ways(pl.goodness_of_fit, fit, rng, **options)]
            for fit in fits
        ]
        _add_pair(findings, case.label, events)
    return findings


def intervals(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the bootstrap's 95% interval holds alpha, likewise."""
    findings = Findings(["law", "in full", "in cells", "width, cells over full", "samples"])
    for case in [case for case in CASES if case.alpha][: effort(len(CASES), 1)]:
        fits = (case.fit(rng, _SIZE) for _ in range(effort(200, 12)))
        ends = np.array(
            [
                [
                    one.interval("alpha")
                    for one in _both_ways(pl.bootstrap, fit, rng, n_resamples=199)
                ]
                for fit in fits
            ]
        )
        held = (ends[..., 0] <= case.alpha) & (case.alpha <= ends[..., 1])
        full, cells = np.ptp(ends, axis=2).mean(axis=0)
        _add_pair(findings, case.label, held.tolist(), f"{cells / full:.2f}")
    return findings


def _same_law(what: str, full: Array, cells: Array) -> Requirement:
    return within_errors(f"the same {what}", stats.norm.isf(stats.ks_2samp(full, cells).pvalue / 2))


def one_large_sample(rng: np.random.Generator, effort: Effort) -> Findings:
    """Compare the replicates themselves, on a million values of each law and on real data."""
    findings = Findings(["data", "p in full", "p in cells", "alpha in full", "alpha in cells"])
    fits = {case.label: case.fit(rng, effort(10**6, _SIZE)) for case in CASES}
    for name in _REAL_SETS[: effort(len(_REAL_SETS), 0)]:
        fits[f"`{name}`"] = pl.fit_power_law(pl.datasets.load(name))
    for label, fit in fits.items():
        tests, spreads = [], []
        for shortcut, n_resamples in (False, effort(400, 30)), (True, effort(2500, 200)):
            options: dict[str, Any] = {"shortcut": shortcut, "rng": rng, "progress": False}
            tests.append(pl.goodness_of_fit(fit, n_resamples=n_resamples, **options))
            spreads.append(pl.bootstrap(fit, n_resamples=n_resamples, **options))
        required = [_same_law("distances", *(test.null_distribution for test in tests))]
        required.append(_same_law("alpha", *(one.replicates["alpha"] for one in spreads)))
        # In cells, a tail begins at a foot. Noise of a few cells' width hides that.
        tails = (one.replicates["n_tail"] for one in spreads)
        required.append(_same_law("n_tail", *(n * rng.lognormal(0, 0.02, n.size) for n in tails)))
        shown = [f"{test.pvalue:.3f} ± {test.mc_error:.3f}" for test in tests]
        shown += ["{:.4f} to {:.4f}".format(*one.interval("alpha")) for one in spreads]
        findings.add(label, *shown, required=required)
    return findings


STUDIES = [one_large_sample, rejections, intervals]
