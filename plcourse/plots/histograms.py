"""A histogram of simulated values, with one value marked."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.numerics.arrays import Array
from plcourse.plots.axes import DATA_GREY

_BINS = 40
_BELOW_LEGEND = 0.85  # of the height of the Axes


def marked_histogram(
    ax: Axes, values: Array, mark: float, label: str, interval: tuple[float, float] | None = None
) -> None:
    """Draw the values, a line at `mark`, and perhaps a 95% interval."""
    if interval is not None:
        ax.axvspan(
            *interval, ymax=_BELOW_LEGEND, color="C0", alpha=0.15, linewidth=0, label="95% interval"
        )
    if 0 < 20 * values.min() < values.max() and values.max() > 8 * np.median(values):
        ax.set_xscale("log")
        edges = np.geomspace(values.min(), values.max(), _BINS + 1)
    else:
        edges = _even_edges(values)
        ax.locator_params(axis="x", nbins=5)
    ax.hist(values, edges.tolist(), color=DATA_GREY)
    ax.axvline(mark, ymax=_BELOW_LEGEND, color="C1", label=label)
    ax.margins(y=0.22)
    ax.legend(loc="upper right", ncols=2, borderaxespad=0)


def _even_edges(values: Array) -> Array:
    low, high = values.min(), values.max()
    if high - low <= 1e-9 * abs(high):  # such as a fixed xmin: one bar, in the value's own unit
        return low + 0.01 * (abs(low) or 1) * np.array([-3, -1, 1, 3])
    if high - low < 1e6 and np.all(values == np.round(values)):
        # Bins that held different numbers of integers would draw a comb.
        width = np.ceil((high - low + 1) / _BINS)
        return low - 0.5 + width * np.arange((high - low) // width + 2)
    return np.linspace(low, high, _BINS + 1)
