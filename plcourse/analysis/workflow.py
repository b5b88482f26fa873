"""The whole analysis in one call."""

import os
from collections.abc import Sized
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.analysis.order import Order
from plcourse.analysis.result import Analysis
from plcourse.csn.comparison import compare_all
from plcourse.csn.fit import fit_power_law
from plcourse.csn.plausibility import GoodnessOfFit, goodness_from
from plcourse.csn.uncertainty import Bootstrap, bootstrap_from
from plcourse.dependence.blocks import BlockResamples
from plcourse.engine import Fit, Replicates, Resamples, SemiParametric, XminRule
from plcourse.extremes import Exceedance, ReturnLevel, exceedance, return_level
from plcourse.inputs.arguments import flag, whole_number
from plcourse.inputs.messages import Option, refusal
from plcourse.numerics.arrays import Seed
from plcourse.samples import AnySample, BinnedSample, Data, Sample
from plcourse.samples.series import as_series, in_order

_USUAL_REPLICATES, _BOOTSTRAP_REPLICATES = 2500, 1000
_VALUES_IN_ALL_REPLICATES = 5 * 10**7


def analyze(
    data: Data | BinnedSample,
    *,
    xmin: XminRule = None,
    xmax: float | None = None,
    discrete: bool | None = None,
    n_resamples: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
    source: str | os.PathLike[str] | None = None,
    size: float | None = None,
    n_events: float | None = None,
    period: ArrayLike | None = None,
    ordered: bool = False,
) -> Analysis:
    """Say over what range the data follow a power law, and with what exponent (chapter 13).

    The answer is `Analysis.exponent`. It comes from a long range on which the local exponent is
    level, and on which a power law predicts the count at the upper end. If there is no such range,
    it is None, and `Analysis.answer` says why. The rest of the result is evidence.

    Several families are fitted from each of about ten starts, and ranked by BIC. The lowest start
    at which the leader fits decides. The leader is `Analysis.best_model` if it is clearly ahead of
    the families with other names (chapter 6). Neither it nor the exponent depends on the seed.

    The verdict is by the method of Clauset, Shalizi and Newman, which looks only at the tail that
    the power law chose. The first of these rules that applies decides. All tests use the 0.1 level.

    1. **none** if the tail spans less than one decade.
    2. **with cutoff** if the cutoff beats both the power law and the exponential, and no rival
       beats it.
    3. **none** if the power law is ruled out, or any rival beats it.
    4. **good** if the tail has at least 500 points and two decades, and every rival but the
       cutoff either loses to the power law or has it as its own best fit.
    5. **moderate** otherwise.

    Parameters
    ----------
    data, xmin, xmax, discrete
        As in `fit_power_law`.
    n_resamples : int, optional
        Replicates for the test. The bootstrap uses as many, up to 1,000. By default 2,500, and
        a replicate of over 10,000 distinct values is drawn as counts in cells. Where that is not
        possible, there are fewer, down to 199. `Analysis.shortcuts` says what was done. A number
        that you give is obeyed exactly, and each replicate is then drawn in full.
    rng : int or numpy.random.Generator, optional
        The seed. If it is not a number, one is drawn and recorded in the result.
    n_jobs, progress
        As in `goodness_of_fit`.
    source : str or path, optional
        Where the data came from, such as a file's name, for the report.
    size, n_events : float, optional
        Add the chance that at least one of so many events reaches this size, as in
        `extremes.exceedance`. It uses the largest values, whatever `xmin` is.
    period : float or array_like, optional
        Add the size that is exceeded once in so many events, as in `extremes.return_level`.
    ordered : bool
        Whether the data are a series in time, whose values may depend on their neighbours (chapter
        17). The intervals for alpha then come from a block bootstrap, and the chance of a size
        allows for clusters. The report says which results still assume independence.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import plcourse as pl
    >>> result = pl.analyze(pl.datasets.load("flares"), n_resamples=100, rng=1)
    >>> print(f"{result.exponent.alpha:.1f}", result.exponent.above, result.verdict)
    1.8 faster with cutoff
    >>> result = pl.analyze(pl.models.Lognormal(0, 2).rvs(2000, rng=1), n_resamples=100, rng=1)
    >>> result.exponent, result.best_model
    (None, 'lognormal')
    """
    if n_resamples is not None:
        n_resamples = whole_number("n_resamples", n_resamples, least=10)  # so that p can reach 0.1
    if isinstance(rng, Integral) and rng < 0:
        raise refusal(Option("rng", f"{rng}"), " is negative; a seed is a whole number from 0 up.")
    seed = int(rng if isinstance(rng, Integral) else np.random.default_rng(rng).integers(10**9))
    if flag("ordered", ordered) and isinstance(data, Sized) and not isinstance(data, AnySample):
        as_series(data)  # its remedy for a missing value keeps the order
    sample: Any = in_order(data, discrete)
    fit = fit_power_law(sample, xmin=xmin, xmax=xmax, discrete=discrete)
    order = Order.of(sample) if ordered else None
    forecasts = _forecasts(fit, size, n_events, period, order.extremal_index if order else 1)
    options: dict[str, Any] = {
        "rng": np.random.default_rng(seed),
        "n_jobs": n_jobs,
        "progress": progress,
    }
    test, spread, is_shortened = _simulate(fit, order, n_resamples, options)
    name, rivals = None if source is None else str(source), compare_all(fit)
    return Analysis(fit, spread, test, rivals, seed, name, is_shortened, forecasts, order)


def _simulate(
    fit: Fit, order: Order | None, n_resamples: int | None, options: dict[str, Any]
) -> tuple[GoodnessOfFit, Bootstrap, bool]:
    """Return the test and the bootstrap, and whether either had fewer replicates than usual."""
    shortcut = n_resamples is None
    source = SemiParametric(fit, shortcut=shortcut)
    most = n_resamples or _affordable_replicates(source)
    stops = shortcut and most < _USUAL_REPLICATES
    test = goodness_from(source, fit, most, options, stop_early=stops)

    resamples = (
        BlockResamples(fit, order.series, order.block_length, shortcut)
        if order
        else Resamples(fit, shortcut=shortcut)
    )
    most = min(most, n_resamples or _affordable_replicates(resamples), _BOOTSTRAP_REPLICATES)
    spread = bootstrap_from(resamples, fit, most, options)
    spread = replace(spread, block_length=order.block_length) if order else spread
    return test, spread, stops or (shortcut and most < _BOOTSTRAP_REPLICATES)


def _forecasts(
    fit: Fit, size: float | None, n_events: float | None, period: Any, extremal_index: float
) -> tuple[Exceedance | ReturnLevel, ...]:
    if size is None and n_events is not None:
        raise refusal(Option("n_events"), " belongs to a question on a ", Option("size"), ".")
    if size is None and period is None:
        return ()
    asked = Option("period" if size is None else "size")
    if not isinstance(sample := fit.sample, Sample):
        sample.refuse(asked)
    if fit.xmax is not None:
        raise refusal(asked, " needs the largest values, so leave out ", Option("xmax"), ".")
    if period is not None and not np.all(np.asarray(period, dtype=float) >= 1):
        shown = Option("period", f"{np.min(period):g}")
        raise refusal(shown, " is no number of events. For a chance of 1%, give 100.")
    clusters: dict[str, Any] = {"extremal_index": extremal_index}
    chances = [] if size is None else [exceedance(sample, size, n_events, **clusters)]
    return (*chances, *([] if period is None else [return_level(sample, period)]))


def _affordable_replicates(source: Replicates) -> int:
    """Go by the size of a replicate, never by the clock, so that a seed repeats the analysis."""
    affordable = _VALUES_IN_ALL_REPLICATES / source.values_each
    if affordable >= _USUAL_REPLICATES:
        return _USUAL_REPLICATES
    # With one less than a round number, p ≤ 0.1 has a chance of exactly 0.1.
    return 100 * max(int(affordable // 100), 2) - 1
