"""The exponent as a function of covariates (Wang and Tsai 2009)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from plcourse.differences.covariates import Covariates
from plcourse.differences.regression_results import ExponentRegression, Line
from plcourse.differences.tops import (
    FEWEST_IN_A_TOP,
    Trial,
    check_top_options,
    choose_share,
    common_step,
    fragility_note,
    shares_around,
    start_above,
)
from plcourse.engine import is_piled_at_top
from plcourse.inputs.messages import Option, refusal
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import ROUNDING, snapped
from plcourse.samples import Sample
from plcourse.samples.series import as_series

# The threshold need not be precise. So many rows set it, or enough to leave so many above it.
_MOST_ROWS, _FEWEST_ABOVE = 20_000, 50
_VALUES_FOR_A_KINK = 30  # in the top
_FEWEST_OF_A_KIND = 5  # in the top; with fewer, Wald's test is far off
_MOST_STEPS, _WILDEST_LOG_RATE = 100, 30


def exponent_regression(
    data: ArrayLike,
    covariates: Mapping[str, ArrayLike],
    *,
    share: float | None = None,
    xmin: float | None = None,
    discrete: bool | None = None,
) -> ExponentRegression:
    r"""Estimate how the exponent changes with covariates, such as time (chapter 17).

    Above its threshold, a value with the covariates z follows a power law with
    :math:`\ln(\alpha - 1) = \beta_0 + \beta \cdot z`. That is the model of Wang and Tsai (2009),
    fitted by maximum likelihood. The threshold follows the covariates: a quantile regression of
    ln x keeps the same top share everywhere. So a change of scale is not taken for a change of
    exponent. The share is chosen as in `compare_exponents`, with half the values as n.

    Parameters
    ----------
    data : array_like
        The observations. Rows with a zero or negative one are set aside.
    covariates : dict or pandas DataFrame
        By name, one entry for each observation, in the same order. Dates are counted in years.
        Text gets a coefficient for each category but the commonest, named like "state=OH".
    share : float, optional
        The top share to use, up to 1.
    xmin : float, optional
        One threshold for all the rows instead. Use it only if all follow a power law from there.
    discrete : bool, optional
        As in `fit_power_law`.

    Returns
    -------
    ExponentRegression

    Examples
    --------
    >>> import numpy as np
    >>> import plcourse as pl
    >>> year, x = np.linspace(0, 1, 5000), np.random.default_rng(1).pareto(1.5, 5000)
    >>> pl.exponent_regression(x * 10**year, {"year": year}).pvalues["year"] > 0.05
    True
    >>> steeper = pl.exponent_regression((1 + x) ** np.exp(-year), {"year": year})
    >>> round(steeper.coefficients["year"])
    1
    """
    share, xmin = check_top_options(share, xmin)
    x = as_series(data)
    sample = Sample(x, discrete=discrete)
    known = Covariates(covariates, x > 0, getattr(data, "index", None))
    step = common_step(sample.values) if sample.discrete else 1
    rows = _Rows(
        x[x > 0] / step, known, Sample(sample.values / step, sample.counts).batch, sample.discrete
    )

    @cache
    def at_share(top: float) -> Line | None:
        return _fit(rows, rows.starts(top))

    def trial(top: float) -> Trial | None:
        line = at_share(top)
        return line and Trial(line.slopes, line.starts if sample.discrete else np.empty(0))

    why, curve = "", {}
    if xmin is not None:
        start = snapped(xmin, sample.values) / step
        line = _fit(
            rows, np.full(sample.n, np.ceil(start * (1 - ROUNDING)) if sample.discrete else start)
        )
    else:
        if share is None:
            enough = 1.2 * max(_needed(known) / sample.n, _FEWEST_OF_A_KIND / known.rarest[1])
            share, why = choose_share(sample.n / 2, trial, enough, enough)
        line = at_share(share)
        curve = {
            s: one.slopes.pvalue for s in shares_around(share).tolist() if (one := at_share(s))
        }
    if line is None:
        raise refusal(
            f"Too few of the {sample.n:,} positive values lie in the top. A regression on "
            f"{len(known.names)} column(s) takes {_needed(known)}, not all tied. ",
            _rare_advice(known, sample.n),
            "Use fewer covariates, or more values with ",
            *(["a lower ", Option("xmin")] if xmin else [Option("share")]),
            ".",
        )
    aside = f"Set aside: {sample.set_aside}." if sample.set_aside else ""
    cap = (
        f"{sample.counts[-1]:,} values sit exactly at the largest, as under a cap. A covariate "
        "that moves the values towards it then seems to change the exponent."
    ) * is_piled_at_top(sample.batch)
    notes = tuple(filter(None, [aside, cap, *known.notes, why, fragility_note(curve, share)]))
    return ExponentRegression(share, xmin, curve, notes, line, known)


@dataclass(frozen=True)
class _Rows:
    """The positive values, with their covariates and their table of distinct values."""

    x: Array
    covariates: Covariates
    table: Batch
    discrete: bool

    @cached_property
    def _logs_and_order(self) -> tuple[Array, Array]:
        """A fixed generator spreads tied integers out, and picks the rows if there are many."""
        rng = np.random.default_rng(0)
        logs = np.log(self.x + self.discrete * (rng.random(self.x.size) - 0.5))
        return logs, rng.permutation(self.x.size)

    def starts(self, share: float) -> Array:
        """Return for each row the value from which it counts as one of the top share."""
        n_kinks = int(share * self.x.size / (_VALUES_FOR_A_KINK * len(self.covariates.names))) - 1
        basis = self.covariates.bent_design(n_kinks)
        logs, shuffled = self._logs_and_order
        some = shuffled[: max(_MOST_ROWS, round(_FEWEST_ABOVE / share))]
        levels = np.exp(basis @ _upper_quantile(basis[some], logs[some], share))
        levels *= 1 + 1e-7  # the line passes through some values, and those are not above it
        if self.discrete:
            return np.maximum(np.round(levels + 0.5), self.table.values[0])
        if not self.table.has_ties:
            return levels
        below = np.maximum(self.table.values.searchsorted(levels) - 1, 0)
        return np.where(self.table.counts[below] > 1, start_above(self.table, below), levels)


def _upper_quantile(basis: Array, y: Array, share: float) -> Array:
    """Return the coefficients of the linear function that leaves a share of y above it.

    This is quantile regression, as a linear programme: weight each row from 0 to 1, so that the
    weights have that share of each column's total and as much of y as possible.
    """
    from scipy.optimize import linprog  # slow to import

    # Slightly more, so that no whole number of rows is the share, and the answer is unique.
    totals = min(1.0003 * share, 0.9999) * basis.sum(axis=0)
    solved = linprog(-y, A_eq=basis.T, b_eq=totals, bounds=(0, 1), options={"presolve": False})
    return -solved.eqlin.marginals


def _rare_advice(covariates: Covariates, n: int) -> str:
    name, count = covariates.rarest
    return (
        f"The top also needs {_FEWEST_OF_A_KIND} rows of each category, and {name!r} has {count:,} "
        "in all. Merge rare categories. "
    ) * (count < n)


def _needed(covariates: Covariates) -> int:
    return FEWEST_IN_A_TOP * (1 + len(covariates.names))


def _fit(rows: _Rows, starts: Array) -> Line | None:
    """Maximise the likelihood by Fisher's scoring. None means that the top is too poor."""
    is_top = rows.x >= starts
    design, starts = rows.covariates.design[is_top], starts[is_top]
    logs = np.log(rows.x[is_top] / starts)
    if (
        logs.size < _needed(rows.covariates)
        or np.linalg.matrix_rank(design[logs > 0]) < design.shape[1]
    ):
        return None
    for column in design.T[rows.covariates.is_binary]:
        if min(np.sum(column > 0), np.sum(column < 0)) < _FEWEST_OF_A_KIND:
            return None
    law = PowerLaw(2).on_range(starts, math.inf, rows.discrete)
    estimates = np.zeros(design.shape[1])
    estimates[0] = -math.log(logs.mean() + rows.discrete * np.mean(0.5 / starts))
    for _ in range(_MOST_STEPS):
        if abs(log_rates := design @ estimates).max() > _WILDEST_LOG_RATE:
            return None
        rates = np.exp(log_rates)
        mean, variance = law.with_rate(rates).log_moments()
        covariance = np.linalg.inv(design.T * (rates**2 * variance) @ design)
        step = covariance @ design.T @ (rates * (mean - logs))
        change = abs(design @ step).max()
        estimates += step / max(change, 1)
        if change < 1e-7:
            return Line(estimates, covariance, logs.size, np.quantile(starts, [0.1, 0.9]))
    return None
