"""The exponent band by band."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from plcourse.choice import Exponent
from plcourse.extremes import local
from plcourse.inputs.arguments import result_of
from plcourse.plots.axes import axes_or_new, ccdf_points, dots, quantity
from plcourse.samples import BinnedSample, Data

_HIGHEST_SHOWN = 3  # times the steepest of the lower ends, measured from alpha = 1


def local_exponent(
    data: Data | BinnedSample | local.LocalExponent,
    edges: ArrayLike | None = None,
    *,
    exponent: Exponent | None = None,
    level: float = 0.95,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Plot the exponent of each band of values, with its interval (chapter 4).

    A power law is a level stretch. A lognormal climbs steadily. A cutoff is a level stretch that
    turns up. The bands' errors are independent, so a run of them is real evidence.

    Parameters
    ----------
    data : Sample, BinnedSample, array_like or LocalExponent
        The observations, or the result of `plcourse.local_exponent`.
    edges : array_like, optional
        As in `plcourse.local_exponent`.
    exponent : Exponent, optional
        The answer of `analyze`, to draw over its range with its interval.
    level : float
        The level of the intervals.
    ax, **style
        As in `ccdf`.

    Examples
    --------
    >>> import plcourse as pl
    >>> pl.plots.local_exponent(pl.datasets.load("flares")).get_ylabel()
    'local exponent α'
    """
    if not isinstance(data, local.LocalExponent):
        data = local.local_exponent(data, edges)
    elif edges is not None:
        raise ValueError("This result already has its edges. Leave out edges=, or pass the data.")
    (low, high), feet = data.interval(level), data.edges[:-1]
    # An open last band is drawn up to the largest value. An open bin has none.
    largest = ccdf_points(data.sample)[0][-1]
    open_end = largest if largest > feet[-1] else 2 * feet[-1]
    tops = np.where(np.isinf(data.edges[1:]), open_end, data.edges[1:])
    middles, ax = np.sqrt(feet) * np.sqrt(tops), axes_or_new(ax)
    bottom, top = ax.get_ylim() if ax.lines else (1, 1)  # keep an earlier curve in view
    (points,) = ax.semilogx(middles, data.alpha, **dots(style))
    ax.vlines(middles, low, high, color=points.get_color(), linewidth=1)
    ax.hlines(data.alpha, feet, tops, color=points.get_color(), linewidth=1, alpha=0.5)
    if np.isfinite(low).any():  # one vague band must not flatten the others
        highest = min(np.nanmax(high) - 1, _HIGHEST_SHOWN * max(np.nanmax(low) - 1, 0.1))
        top = max(top, 1 + 1.05 * highest)
    if exponent is not None:
        result_of("analyze(...).exponent", exponent, Exponent)
        ends = exponent.xmin, min(exponent.xmax, tops[-1])
        ax.plot(ends, [exponent.alpha] * 2, color="C1", label=f"α = {exponent.alpha:.2f}")
        ax.fill_between(ends, *exponent.interval(level), color="C1", alpha=0.25, linewidth=0)
        ax.legend(loc="upper left")
        bottom = min(bottom, exponent.interval(level)[0])
    ax.set(xlabel=quantity(data.sample), ylabel="local exponent α", ylim=(bottom, max(top, 1.1)))
    return ax
