"""The map of a search for a range."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm

from plcourse.bounded.results import RangeSearch
from plcourse.inputs.arguments import result_of
from plcourse.plots.axes import axes_or_new


def range_map(search: RangeSearch, *, ax: Axes | None = None) -> Axes:
    """Plot the candidate ranges coloured by p, with the winner marked (chapter 10).

    Ranges that pass are blue and ringed, those that fail are grey, and untested ones are crosses.
    The widest lie towards the top left. Search with ``score_all=True`` to test them all.

    Examples
    --------
    >>> import plcourse as pl
    >>> search = pl.bounded.search_range(pl.datasets.load("words"), rng=1)
    >>> pl.plots.range_map(search).get_xscale()
    'log'
    """
    if not result_of("bounded.search_range", search, RangeSearch).candidates:
        raise ValueError(f"There are no ranges to draw. {search.reason}")
    low, high, p = np.array([(c.xmin, c.xmax, c.pvalue) for c in search.candidates]).T
    tested, floor = ~np.isnan(p), search.significance / 100
    ax = axes_or_new(ax)
    if not tested.all():
        ax.plot(low[~tested], high[~tested], "x", color="0.7", markersize=4, label="not tested")
    diameter = float(np.clip(80 / np.sqrt(p.size), 2, 10))  # smaller on a crowded grid
    dots = ax.scatter(
        low[tested],
        high[tested],
        s=diameter**2,
        c=np.maximum(p[tested], floor),
        cmap=_split_colours(floor, search.significance),
        norm=LogNorm(floor, 1),
        linewidths=0,
        zorder=2,
    )
    passed = p > search.significance
    ax.plot(low[passed], high[passed], "ko", markersize=diameter, fillstyle="none", label="passes")
    if search.best is not None:
        winner = search.best.xmin, search.best.model.xmax
        label = search.rule.replace("_", " ")
        ax.plot(*winner, "*", color="C1", markersize=18, markeredgecolor="black", label=label)
    bar = ax.figure.colorbar(dots, ax=ax, label=f"{search.test} p", extend="min", format="{x:g}")
    bar.ax.axhline(search.significance, color="black")
    ax.set(xscale="log", yscale="log", xlabel=r"$x_{\min}$", ylabel=r"$x_{\max}$")
    ax.margins(0.08)
    ax.legend(loc="lower right")
    return ax


def _split_colours(floor: float, significance: float) -> ListedColormap:
    """Greys up to the significance level and blues above it, on a log scale from `floor` to 1."""
    log_p, level = np.linspace(np.log(floor), 0, 1024), np.log(significance)
    greys = colormaps["Greys"](np.interp(log_p, [log_p[0], level], [0.25, 0.65]))
    blues = colormaps["Blues"](np.interp(log_p, [level, 0], [0.4, 1]))
    return ListedColormap(np.where((log_p > level)[:, None], blues, greys))
