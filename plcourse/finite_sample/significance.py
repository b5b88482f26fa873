"""p-values for the KS distance, for the noise and for both: by formula or by simulation."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from plcourse.engine import SemiParametric
from plcourse.finite_sample import scaling
from plcourse.finite_sample.fitting import AdjustedFit, noises
from plcourse.inputs.arguments import one_of, result_of
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.resampling import monte_carlo_pvalue, replicate
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.reporting.summary import Summarised, Table, pvalue_text


@dataclass(frozen=True, eq=False, repr=False)
class PValues(Summarised):
    """The result of `finite_sample.pvalues` (chapter 8).

    Attributes
    ----------
    fit : AdjustedFit
        The fit that was tested.
    ks, noise : float
        The p-values of the adjusted KS distance and of the distribution noise.
    null_distribution : ndarray or None
        If simulated, a row for each replicate: its scaled KS distance and its scaled noise.
    n_degenerate : int
        Replicates that could not be fitted, which are left out.
    """

    fit: AdjustedFit
    ks: float
    noise: float
    null_distribution: Array | None = None
    n_degenerate: int = 0

    _exported = "ks noise combined n_degenerate"

    @property
    def combined(self) -> float:
        """The paper's p for both together (Equation 24), which is lenient; NaN below 8 points."""
        with warnings.catch_warnings(action="ignore", category=scaling.ValidityWarning):
            return float(scaling.combined_pvalue(self.ks, self.noise, self.fit.n_tail))

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful, those of the fit included."""
        notes = list(self.fit.notes)
        if self.fit.n_tail < scaling.VALID_FROM:
            notes.append(
                f"The scaling laws hold from about {scaling.VALID_FROM} points, and the tail has "
                f"{self.fit.n_tail}. Trust only the simulated p for KS and for noise."
            )
        if self.null_distribution is None:
            notes.append(
                "The fast p for KS ignores that the model was fitted, so it is too large: a small "
                "value rules the model out, but a large one says little. Use method='simulated'."
            )
            if self.noise == 0:
                notes.append(
                    "The noise lies beyond the reach of Equation 23, which then gives p = 0. The "
                    "true p is small, but need not be that small."
                )
            return tuple(notes)
        n_fitted = len(self.null_distribution)
        if self.n_degenerate:
            notes.append(
                f"{self.n_degenerate:,} of {self.n_degenerate + n_fitted:,} replicates had no "
                "positive root of Equation 10, or too few distinct values, and were left out."
            )
        if 1 / (1 + n_fitted) > SIGNIFICANCE:
            notes.append("With so few replicates p cannot reach 0.1. Raise n_resamples.")
        return tuple(notes)

    def _table(self) -> Table:
        null = self.null_distribution
        combined = "undefined" if np.isnan(self.combined) else pvalue_text(self.combined)
        rows = [
            ("KS", pvalue_text(self.ks), "lenient" if null is None else ""),
            ("noise", pvalue_text(self.noise), ""),
            ("combined", combined, "lenient"),
        ]
        failed = [
            row[0] for row, p in zip(rows, (self.ks, self.noise), strict=False) if p <= SIGNIFICANCE
        ]
        label = self.fit.model.label
        caveat = " Two measures give two chances of a false alarm." if len(failed) == 1 else ""
        reading = (
            f"p ≤ 0.1 for {' and for '.join(failed)}: the {label} is ruled out.{caveat}"
            if failed
            else f"The {label} is not ruled out. That does not make it true."
        )
        how = "by the fast formulas" if null is None else f"from {len(null):,} replicates"
        title = f"Adjusted p-values of the {label}, {how}"
        return Table(title, rows, reading, self.notes, ("measure", "p", ""))


def pvalues(
    fit: AdjustedFit,
    method: str = "simulated",
    *,
    n_resamples: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> PValues:
    r"""Test an adjusted fit by its KS distance and its distribution noise (chapter 8).

    "fast" uses Equations 22 and 23. "simulated" draws replicates as `goodness_of_fit` does, with
    tails that end at the largest observed value, and fits each as the data were. Their tails
    differ in size, so it compares :math:`d_{KS} N^{0.492}` and
    :math:`(d_{DN} - 1/\sqrt{2}) N^{0.495}`. A replicate's noise leaves out any resampled body
    points, whose ties would inflate it.

    Parameters
    ----------
    fit : AdjustedFit
        The result of `finite_sample.fit`.
    method : {"simulated", "fast"}
        How to get p. The fast p for KS is lenient.
    n_resamples, rng, n_jobs, progress
        As in `goodness_of_fit`.

    Returns
    -------
    PValues

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.finite_sample.fit(pl.datasets.load("flares"))
    >>> pl.finite_sample.pvalues(fit, "fast").ks > 0.1
    True
    """
    result_of("finite_sample.fit", fit, AdjustedFit)
    if one_of("method", method, ("simulated", "fast")) == "fast":
        with warnings.catch_warnings(action="ignore", category=scaling.ValidityWarning):
            ks = scaling.ks_percentile(fit.ks_distance, fit.n_tail)
            noise = scaling.noise_percentile(fit.noise, fit.n_tail)
        return PValues(fit, float(1 - ks / 100), float(1 - noise / 100))

    source = SemiParametric(fit)
    null = replicate(
        partial(_replicate_measures, source),
        n_resamples,
        values_each=source.values_each,
        rng=rng,
        n_jobs=n_jobs,
        progress=progress,
    )
    if not len(null):
        raise ValueError(
            f"None of the {n_resamples} replicates could be fitted: each had no positive root of "
            "Equation 10, or too few distinct values. Raise n_resamples, or lower xmin."
        )
    observed = _scaled_distance(fit.ks_distance, fit.n_tail), _scaled_noise(fit.noise, fit.n_tail)
    p_ks, p_noise = map(monte_carlo_pvalue, null.T, observed)
    return PValues(fit, p_ks, p_noise, read_only(null), int(n_resamples) - len(null))


def _replicate_measures(source: SemiParametric, size: int, rng: np.random.Generator) -> Array:
    batch, found = source.fitted(size, rng)
    if found is None:
        return np.empty((0, 2))
    # The resampled body is full of copies, which would pass for noise. So the noise is taken
    # only over values drawn from the model.
    start = np.maximum(found.models.xmin, source.xmin)
    kept = start < found.models.xmax
    if not kept.any():
        return np.empty((0, 2))
    fitted, batch = found.models.select(kept), batch.rows(found.rows[kept])
    drawn = fitted.on_range(start[kept], fitted.xmax, False)
    n_drawn = batch.sum(batch.counts * (batch.values >= batch.spread(drawn.xmin)))
    noise = _scaled_noise(noises(batch, drawn, n_drawn), n_drawn)
    return np.column_stack([_scaled_distance(found.distance, found.n_tail)[kept], noise])


def _scaled_distance(distance: Any, n: Any) -> Any:
    return distance * n**scaling.KS_EXPONENT


def _scaled_noise(noise: Any, n: Any) -> Any:
    return (noise - np.sqrt(0.5)) * n**scaling.NOISE_EXPONENT
