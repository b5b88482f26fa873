"""Counts that are running totals."""

import re

import numpy as np

from plcourse.inputs.messages import option, refusal
from plcourse.numerics.arrays import Array
from plcourse.reading.layout import Layout

_THRESHOLD = r"at.?(least|most)|or.(more|less)|[≥≤]|[<>]="
_RUNNING = re.compile(
    rf"{_THRESHOLD}|(\b|_|^n)a?c?[ck]um(?!b)|cdf|running|exceed|larger|greater|_ge\b|\(>|накопл|累",
    re.IGNORECASE,
)


def is_named_cumulative(counts: str, sizes: str = "") -> bool:
    """Say whether the name of the counts, or that of the sizes, makes them running totals."""
    if re.search(r"\b(non|not|nicht|не)\W?[ckн]", counts, re.IGNORECASE):
        return False
    return bool(_RUNNING.search(counts) or re.search(_THRESHOLD, sizes, re.IGNORECASE))


def check_title(layout: Layout) -> None:
    """Ask if only the title says "cumulative", and no other column can be meant."""
    is_named = any(map(is_named_cumulative, layout.names or []))
    if re.search(r"(?i)(?<!non-)(?<!not )\b[ck]umul", layout.preamble) and not is_named:
        raise question("The text above the table says so")


def question(reason: str) -> ValueError:
    """Return the error that asks whether the counts are running totals."""
    return refusal(
        f"The counts may be cumulative. {reason}. Pass {option('cumulative', True)} if each "
        f"count includes other rows, or {option('cumulative', False)} if it does not."
    )


def own_counts(
    counts: Array, cumulative: bool | None, looks_so: bool, notes: list[str], fewest: int = 4
) -> Array:
    """Return each row's own count. The rows ascend in size; `fewest` of them can raise doubt."""
    steps = np.diff(counts)
    rises, falls = np.all(steps >= 0), np.all(steps <= 0)
    if cumulative is None and not looks_so:
        if counts.size >= fewest and rises and np.mean(steps > 0) > 0.5:
            raise question("No count is less than that of a smaller size")
        # True counts of rare sizes tie or rise by chance. A running total steps down to 1.
        if counts.size >= 10 and np.all(steps < 0) and counts[-1] <= 2 and counts[-5] <= 10:
            raise question("The counts fall in every row, down to the largest value")
    if not (looks_so if cumulative is None else cumulative):
        return counts
    if not (rises or falls):
        problem = "The counts are called cumulative, but both rise and fall. If they are not, pass "
        raise refusal(problem, f"{option('cumulative', False)}.")
    notes.append(
        f"The counts were read as cumulative, each including the {'larger' if falls else 'smaller'}"
        " sizes, and their differences were taken."
    )
    return np.append(-steps, counts[-1]) if falls else np.append(counts[0], steps)
