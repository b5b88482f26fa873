"""The test of one range."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, kolmogorov

from plcourse.bounded.results import Candidate, RangeFit
from plcourse.engine import Procedure, SemiParametric, apply_procedure
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.resampling import count_hits, monte_carlo_pvalue, replicate
from plcourse.samples import Sample

_RISK = 0.001  # of stopping, at one look, a range whose p equals the significance level
_FIRST_LOOK = 70  # at a level of 0.1, the fewest replicates that can meet that risk
_PILOT_ABOVE, _PILOT_POINTS, _PILOT_REPLICATES = 20_000, 500, 500
_LARGEST_CONTINUOUS_REPLICATE = 1000


@dataclass(frozen=True)
class Judge:
    """How a range is tested. `entropy` and the range's ends together give its seed."""

    significance: float
    test: str
    stop_early: bool
    n_resamples: int
    entropy: int

    def score(self, sample: Sample, candidate: Candidate) -> Candidate:
        """Return the candidate with its fit and its verdict filled in."""
        fit, ends = fit_range(sample, candidate), [candidate.xmin, candidate.xmax]
        if not sample.discrete:  # in logarithms from the smallest value, which have no unit
            ends = np.rint(1e4 * (np.log(ends) - np.log(sample.values[0]))).tolist()
        status, pvalue, n_run = self._test(fit, [self.entropy, *map(int, ends)])
        return candidate._replace(
            status=status or ("passed" if pvalue > self.significance else "failed"),
            alpha=fit.alpha,
            ks_distance=fit.ks_distance,
            pvalue=pvalue,
            n_resamples=n_run,
        )

    def _test(self, fit: RangeFit, seed: list[int]) -> tuple[str | None, float, int]:
        """Return how the test was cut short, if it was, then p and the replicates behind it."""
        root_n = math.sqrt(fit.n_tail)
        tabulated = float(kolmogorov(root_n * fit.ks_distance + 1 / (6 * root_n)))
        if self.test == "tabulated":
            return None, tabulated, 0
        if self.stop_early and tabulated < self.significance / 100:
            return "screened out", tabulated, 0
        stopped, scale = False, 1.0
        if self.stop_early and not fit.discrete:
            scale = min(_LARGEST_CONTINUOUS_REPLICATE / fit.n_tail, 1)
        elif self.stop_early and fit.n_tail > _PILOT_ABOVE:
            pilot, most = _PILOT_POINTS / fit.n_tail, min(self.n_resamples, _PILOT_REPLICATES)
            null, stopped = self._simulate(fit, [*seed, 1], most, self.significance / 2, pilot)
        if not stopped:
            null, stopped = self._simulate(fit, seed, self.n_resamples, self.significance, scale)
        pvalue = monte_carlo_pvalue(null, fit.ks_distance)
        return "stopped early" if stopped else None, pvalue, null.size

    def _simulate(
        self, fit: RangeFit, seed: list[int], most: int, level: float, scale: float
    ) -> tuple[Array, bool]:
        """Return null distances, and whether they ended early with p clearly below `level`."""
        source, sizes = SemiParametric(fit, scale), []
        # For continuous data the law of √n·D + 1/(6√n) hardly depends on n.
        shift = 0 if fit.discrete else (1 / math.sqrt(scale) - 1) / (6 * fit.n_tail)

        def distances(size: int, rng: np.random.Generator) -> Array:
            sizes.append(size)
            return source.distances(size, rng) * math.sqrt(scale) + shift

        def is_hopeless(null: Array) -> bool:
            hits = count_hits(null, fit.ks_distance)
            return self.stop_early and bool(bdtr(hits, null.size, level) < _RISK)

        null = replicate(
            distances,
            most,
            values_each=source.values_each,
            rng=np.random.SeedSequence(seed),
            enough=is_hopeless,
            first_chunk=round(_FIRST_LOOK * self.significance / level),
        )
        return null, sum(sizes) < most


def fit_range(sample: Sample, candidate: Candidate) -> RangeFit:
    """Fit the power law between the candidate's ends."""
    low, high = float(candidate.xmin), float(candidate.xmax)
    procedure = Procedure(PowerLaw, sample.discrete, xmin=low, xmax=high)
    return apply_procedure(procedure, sample, RangeFit)
