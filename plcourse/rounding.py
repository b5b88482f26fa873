"""Recognising measurements that were rounded to a grid, or that heap on some values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from plcourse.arrays import Array
from plcourse.messages import CommandOnly, Message, PythonOnly
from plcourse.sample import Sample

_COMMONEST = 30
_FEWEST_TO_HEAP = 8  # distinct values


class Rounding(NamedTuple):
    """The step of the grid, in the values or in their logarithms to base 10."""

    step: float
    logarithmic: bool

    @property
    def advice(self) -> str:
        """The step, and the call that allows for it."""
        step = f"{self.step:.6g}"
        if self.logarithmic:
            call = f"BinnedSample.from_magnitudes(np.log10(values), {step})"
            shell = CommandOnly(f"the logarithms, with --magnitudes {step}")
            return Message(
                f"The logarithms of the values look rounded to steps of {step}, so fit ",
                PythonOnly(call),
                shell,
                ".",
            )
        return Message(
            f"The values look rounded to steps of {step}, so fit ",
            PythonOnly(f"BinnedSample.from_rounded(values, {step})"),
            CommandOnly(f"them with --rounded {step}"),
            ".",
        )


def find_rounding(sample: Sample) -> Rounding | None:
    """Return the even grid on which nine tenths of the observations lie, if ties show one."""
    if sample.values.size < 5 or sample.values.size > 0.8 * sample.n:
        return None
    for logarithmic, positions in ((False, sample.values), (True, np.log10(sample.values))):
        if step := _step(positions, sample.counts):
            return Rounding(step, logarithmic)
    return None


def _step(positions: Array, counts: Array) -> float | None:
    commonest = np.sort(np.argsort(counts, kind="stable")[-_COMMONEST:])
    gap = float(np.quantile(np.diff(positions[commonest]), 0.25, method="lower"))
    # Stored values are inexact, so a round step is tried before the measured one.
    for step in (float(f"{gap:.2g}"), gap) if gap else ():
        with np.errstate(over="ignore", invalid="ignore"):
            steps = (positions - positions[counts.argmax()]) / step
            if np.average(abs(steps - steps.round()) < 0.03, weights=counts) >= 0.9:
                return step
    return None


def is_heaped(points: Array, weights: Array, step: float) -> bool:
    """Say whether far more values lie on multiples of a decimal step than a tenth of it away."""
    if not f"{step:e}".startswith("1.000000"):
        return False
    tally = np.bincount((np.round(10 * points / step) % 10).astype(np.int64), weights, 10)
    return bool(tally[0] > 2 * tally[[1, 9]].max() + 3 * np.sqrt(tally[0]))


def heaping_notes(sample: Sample) -> Iterator[str]:
    """Yield a note if integers skip most values, or if one is far commoner than its neighbours."""
    if not sample.discrete or sample.values.size < _FEWEST_TO_HEAP or sample.values[-1] > 2**53:
        return
    values, counts = sample.values, sample.counts
    if (factor := np.gcd.reduce(values.astype(np.int64))) > 1:
        yield Message(
            f"The values heap: all are multiples of {factor:,}, but a law for integers expects the "
            f"others too. Divide them by {factor:,}; or if they were rounded, fit ",
            PythonOnly(f"BinnedSample.from_rounded(values, {factor})."),
            CommandOnly(f"them with --rounded {factor}."),
        )
        return
    adjoins = np.diff(values) == 1
    beside = np.maximum(counts[:-1] * adjoins, np.append(counts[2:] * adjoins[1:], 0))
    excess = counts[1:] - 3 * beside - 3.5 * np.sqrt(counts[1:])  # the smallest may be a peak
    if (excess > 0).any():
        worst = excess.argmax()
        yield (
            f"The values heap: {values[worst + 1]:,.0f} occurs {counts[worst + 1]:,} times, and "
            f"neither neighbour more than {beside[worst]:,}. Look for rounding, a default or a "
            "code, since a heap alone can make every law fail (chapter 14)."
        )
