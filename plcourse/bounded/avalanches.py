"""Avalanches: simulated by a branching process, or cut from recorded event times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import numbers_within, positive_number, real_number, whole_number
from plcourse.numerics.arrays import Array, Seed


class Avalanches(NamedTuple):
    """The number of events in each avalanche, and the time steps that it lasted (chapter 9)."""

    sizes: Array
    durations: Array


def simulate_avalanches(
    n: int, *, branching_ratio: float = 1, system_size: int = 100_000, rng: Seed = None
) -> Avalanches:
    r"""Simulate a branching process among a finite number of units (chapter 9).

    One unit fires. At each step, every firing unit sets off each unit that has not yet fired with
    probability :math:`\sigma/N`. No size can exceed N. At :math:`\sigma = 1`, sizes approach
    alpha = 3/2 and durations alpha = 2, until the units run short at sizes near :math:`N^{2/3}`
    and durations near :math:`N^{1/3}`.

    Parameters
    ----------
    n : int
        The number of avalanches.
    branching_ratio : float
        σ, the mean number of units that the first one sets off; 1 is critical.
    system_size : int
        N, the number of units.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    Avalanches
        Integer arrays ``sizes`` and ``durations``.

    Examples
    --------
    >>> from plcourse.bounded import simulate_avalanches
    >>> sizes, durations = simulate_avalanches(10_000, branching_ratio=0.5, rng=1)
    >>> print(f"{sizes.mean():.0f}")  # 1/(1 − σ)
    2
    """
    n, units = whole_number("n", n), whole_number("system_size", system_size, least=2)
    chance = positive_number("branching_ratio", branching_ratio) / units
    if chance >= 1:
        raise ValueError(f"branching_ratio={branching_ratio} must be below system_size={units}.")
    generator = np.random.default_rng(rng)
    sizes, durations = np.ones(n, dtype=np.int64), np.zeros(n, dtype=np.int64)
    running, firing = np.arange(n), np.ones(n, dtype=np.int64)
    while running.size:
        durations[running] += 1
        set_off = -np.expm1(firing * np.log1p(-chance))  # by at least one of those firing
        firing = generator.binomial(units - sizes[running], set_off)
        sizes[running] += firing
        running, firing = running[firing > 0], firing[firing > 0]
    return Avalanches(sizes, durations)


def cut_avalanches(times: ArrayLike, bin_width: float, *, start: float = 0) -> Avalanches:
    r"""Cut event times into avalanches: runs of occupied time bins between empty ones (chapter 9).

    An event at t falls in bin :math:`\lfloor (t - \text{start})/\text{width} \rfloor`. The first
    and last avalanches are kept, though the recording may have cut them short.

    Parameters
    ----------
    times : array_like
        The events of all channels together, in any order.
    bin_width : float
        In the unit of `times`. A usual choice is the mean interval between events; the results
        depend on it.
    start : float
        A time at which a bin begins.

    Returns
    -------
    Avalanches
        Integer arrays ``sizes`` (events) and ``durations`` (bins), in order of time.

    Examples
    --------
    >>> from plcourse.bounded import cut_avalanches
    >>> cut_avalanches([0.1, 0.4, 1.2, 5.0], bin_width=1)
    Avalanches(sizes=array([3, 1]), durations=array([2, 1]))
    """
    events = numbers_within("times", times, -np.inf, np.inf, "remove missing times")
    if events.ndim != 1 or not events.size:
        raise ValueError(
            f"times has shape {events.shape}; give one list of events, joining the channels with "
            "np.concatenate."
        )
    width, start = positive_number("bin_width", bin_width), real_number("start", start)
    events = np.sort(events)
    # Sampled times sit on the edges of bins, and 0.3/0.1 falls just short of 3.
    rounding = 4 * np.finfo(float).eps * (np.abs(events) + abs(start))
    if rounding.max() >= width:
        raise ValueError(
            f"bin_width={width:g} is lost in the rounding of times as large as "
            f"{np.abs(events).max():g}. Subtract the first time from all, or widen the bins."
        )
    if width.is_integer() and start.is_integer() and np.all(events == np.floor(events)):
        rounding[:] = 0  # whole ticks are exact
    bins = np.floor((events - start + rounding) / width)
    firsts = np.flatnonzero(np.diff(bins, prepend=-np.inf) > 1)
    sizes = np.diff(firsts, append=bins.size)
    return Avalanches(sizes, (bins[firsts + sizes - 1] - bins[firsts] + 1).astype(np.int64))
