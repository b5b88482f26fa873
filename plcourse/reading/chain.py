"""From size classes as they are written to the edges and counts of adjoining bins."""

import math
from collections import Counter
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

import numpy as np

from plcourse.inputs.messages import Message, option
from plcourse.numerics.arrays import Array
from plcourse.reading.cells import take_apart, value_of
from plcourse.reading.cumulative import own_counts, question
from plcourse.reading.labels import SizeClass


class Entry(NamedTuple):
    """A row of the table."""

    place: str  # the line and its label, for a message
    written: SizeClass
    tally: float


class Hints(NamedTuple):
    """What the options, or else the names of the columns, say about the table."""

    lone_end: str | None  # which end of its class a lone number is: "lower" or "upper"
    cumulative: bool | None
    looks_cumulative: bool


class Chain(NamedTuple):
    """Classes in ascending order, and how they were read."""

    edges: list[float]
    counts: Array
    notes: list[str]


class _Class(NamedTuple):
    low: float
    high: float
    entry: Entry


def settled_chain(entries: list[Entry], decimal: str | None, hints: Hints) -> Chain:
    """Try each decimal mark. Classes such as 1,000–4,999 form a chain with only one of them."""
    readings, failures = {}, []
    for mark in decimal or ".,":
        try:
            readings[mark] = _chain(entries, mark, hints)
        except ValueError as failure:
            failures.append(failure)
    if not readings:
        raise next((f for f in failures if "must be numbers" not in str(f)), failures[0])
    # If both fit, 5.000 is five thousand: few tables give every limit to three decimals.
    mark, *others = sorted(readings, key=lambda one: readings[one].edges, reverse=True)
    if others and readings[others[0]].edges != readings[mark].edges:
        doubt = f"{others[0]!r} in the classes was read as grouping thousands. If it is the decimal"
        readings[mark].notes.insert(
            0, Message(f"{doubt} mark, pass {option('decimal', others[0])}.")
        )
    return readings[mark]


def _chain(entries: list[Entry], decimal: str, hints: Hints) -> Chain:
    # If some class is written like 1M–5M, then 500–1M starts at 500.
    closed = [entry.written for entry in entries if entry.written.is_range]
    shares_scales = not any((low := take_apart(one.low)) and low.scale for one in closed)
    classes = [_parsed(entry, decimal, shares_scales) for entry in entries]
    notes: list[str] = []
    if closed:
        classes = _without_subtotals(_with_open_ends(classes), notes)
        counts = np.array([c.entry.tally for c in classes])
        counts = own_counts(counts, hints.cumulative, hints.looks_cumulative, notes)
    else:
        classes, counts = _from_lone_numbers(classes, hints, notes)
    if len(classes) < 2:
        raise ValueError(f"Only {classes[0].entry.place} is no subtotal; look for a finer table.")
    edges, note = _edges(classes)
    return Chain(edges, counts, [*notes, note])


def _parsed(entry: Entry, decimal: str, shares_scales: bool) -> _Class:
    low = value_of(entry.written.low, decimal) if entry.written.low else -math.inf
    high = value_of(entry.written.high, decimal) if entry.written.high else math.inf
    foot, top = take_apart(entry.written.low), take_apart(entry.written.high)
    if foot and top and not foot.scale and low * 10**top.power <= high and shares_scales:
        low *= 10**top.power  # as in 1–5 million
    if not low <= high:
        raise ValueError(f"The ends in {entry.place} must be numbers, the smaller first.")
    return _Class(low, high, entry)


def _with_open_ends(classes: list[_Class]) -> list[_Class]:
    """Sort the classes. At either end, a lone number with words of its own is a bound."""
    classes = sorted(classes, key=lambda c: (c.low, c.high))
    first, second, *_, last = classes
    inner = [c for c in classes if c.entry.written.is_range] or classes[1:-1]
    usual = {word for c in inner for word in c.entry.written.words}
    if first.low == first.high < second.high and (
        first.entry.written.words - usual or first.low < 0
    ):
        is_dash = first.low < 0 and 0 <= second.low + first.low <= 1  # -4 above 5-9
        classes[0] = _Class(-math.inf, abs(first.high) if is_dash else first.high, first.entry)
    if last.low == last.high and last.entry.written.words - usual:
        classes[-1] = last._replace(high=math.inf)
    elif last.low == last.high and classes[-2].high > 1.5 * classes[-2].low > 3:
        raise ValueError(f"The class in {last.entry.place} may be open. Write it like 50+.")
    return classes


def _without_subtotals(classes: list[_Class], notes: list[str]) -> list[_Class]:
    """Leave out a class that spans several others, if its count is the sum of theirs."""
    widest_first = sorted(classes, key=lambda c: (c.low, -c.high))
    spanning = [a for a, b in pairwise(widest_first) if b.low < a.high and b.high <= a.high][:50]
    parts = [c for c in classes if c not in spanning]
    for one in spanning:
        inside = [c.entry.tally for c in parts if one.low <= c.low and c.high <= one.high]
        if len(inside) < 2 or not math.isclose(sum(inside), one.entry.tally, rel_tol=1e-3):
            return classes
    notes += [f"The subtotal in {one.entry.place} was left out." for one in spanning]
    return parts


def _from_lone_numbers(
    classes: list[_Class], hints: Hints, notes: list[str]
) -> tuple[list[_Class], Array]:
    """Read a table that gives one number for each class: its value, or one of its ends."""

    def mark(one: _Class) -> float:
        return one.high if one.low == -math.inf else one.low

    as_listed = list(map(mark, classes))
    classes = sorted(classes, key=lambda c: (mark(c), c.high, c.low))
    marks, counts = list(map(mark, classes)), np.array([c.entry.tally for c in classes])
    inner = classes[1:-1]
    said = "upper" if inner[0].low == -math.inf else "lower" if inner[0].high == math.inf else None
    end = said or hints.lone_end
    gaps = np.diff(marks)  # "under 1" and "1" share a number, and so may the last two
    if end is None and _is_decimal(gaps.max()) and np.allclose(gaps[1:-1], gaps.max()):
        classes, kept = _with_open_ends(classes), slice(None)
    elif marks not in (as_listed, as_listed[::-1]):  # 500 above 1.000 shows the decimal mark
        raise ValueError("The classes give one number each, and must be numbers in order.")
    else:
        advice = "" if end else " If they are upper ends, name their column 'upper'."
        notes.append(f"The numbers were read as the {end or 'lower'} ends of the classes.{advice}")
        # A first class "under 5" stands apart from "5 or more", and from any running total.
        if end == "upper":
            kept = slice(-1 if classes[-1].high == math.inf else None)
            edges = [-math.inf, *marks[kept], math.inf]
        else:
            kept = slice(int(classes[0].low == -math.inf), None)
            edges = [*[-math.inf] * kept.start, *marks[kept], math.inf]
        classes = [
            _Class(*ends, c.entry) for ends, c in zip(pairwise(edges), classes, strict=False)
        ]
    could_run = np.all(np.diff(counts[kept]) * (1 if end == "upper" else -1) >= 0)
    looks_so = hints.looks_cumulative or bool(said and could_run)
    wordings = {c.entry.written.words for c in classes}
    is_doubtful = said == "lower" or (could_run and len(wordings) == 1 and any(wordings))
    if hints.cumulative is None and is_doubtful and not looks_so:
        raise question(f"The labels are worded like that in {inner[0].entry.place}")
    counts[kept] = own_counts(counts[kept], hints.cumulative, looks_so, notes)
    return classes, counts


def _is_decimal(gap: float) -> bool:
    """Say whether a gap is 1, 0.1, 0.01 and so on."""
    return 0 < gap < 2 and f"{gap:.5e}".startswith("1.00000")


def _last_digit(end: str) -> float:
    """Return what the last digit of a number is worth, as 0.1 in 9.9 and 100,000 in 4.9M."""
    printed = take_apart(end)
    if printed is None or not printed.scale:
        return 1.0
    decimals = len(printed.digits.replace(",", ".").partition(".")[2])
    return 10.0 ** (printed.power - decimals)


def _steps(classes: list[_Class]) -> tuple[list[float], list[float], float]:
    """Return the gaps between classes, those that only rounding leaves, and the usual such step.

    That step is 1 for 1–4, 5–9. It is 0 if most classes touch, as 0–5 and 5–10 do.
    """
    gaps = [float(f"{after.low - before.high:.6g}") for before, after in pairwise(classes)]
    times, steps, n_touching = Counter(gaps), [], 0
    finest = min(filter(None, gaps), default=0)
    for (before, after), gap in zip(pairwise(classes), gaps, strict=True):
        left, right = before.entry.written, after.entry.written
        are_included = left.includes_high and right.includes_low
        is_digit = _is_decimal(gap) or gap in (_last_digit(left.high), _last_digit(right.low))
        is_no_class = gap == finest or times[gap] > 1 or gap <= 0.15 * after.low
        steps.append(gap if are_included and is_digit and is_no_class else 0.0)
        n_touching += are_included and not gap and math.isfinite(after.high - before.low)
    taken = list(filter(None, steps))
    return gaps, steps, mode(taken) if taken and len(taken) >= n_touching else 0.0


def _edges(classes: list[_Class]) -> tuple[list[float], str]:
    """Return the edges, and how they were placed. With a step of 1, 5–9 covers 4.5 to 9.5."""
    gaps, steps, unit = _steps(classes)
    first, last = classes[0], classes[-1]
    below, above = (unit and (step or unit) for step in (steps[0], steps[-1]))
    edges = [first.low + below * (0.5 - first.entry.written.includes_low)]
    for (before, after), gap, step in zip(pairwise(classes), gaps, steps, strict=True):
        goes_up = before.low == -math.inf or not before.entry.written.includes_high
        goes_down = after.high == math.inf or not after.entry.written.includes_low
        if step and (unit or goes_up or goes_down):
            edges.append(after.low - step / 2)
        elif not gap and (not unit or goes_up or goes_down):  # where the shared number belongs
            edges.append(after.low + (-unit if goes_up else unit) / 2)
        else:
            fault = "leaves a gap after" if gap > 0 else "overlaps"
            raise ValueError(
                f"The class in {after.entry.place} {fault} {before.entry.place}. List each class "
                "once, with 0 if it is empty."
            )
    edges.append(last.high + above * (last.entry.written.includes_high - 0.5))
    for one, (foot, top) in zip(classes, pairwise(edges), strict=True):
        if foot >= top and top:
            raise ValueError(f"The class in {one.entry.place} has no width. Give it two ends.")
    if not unit:
        return edges, "Each class was read as ending where the next begins."
    return edges, (
        f"The classes were read as holding {'whole' if unit == 1 else 'rounded'} numbers, so each "
        f"edge lies halfway between two classes: the second runs from {edges[1]:.10g} to "
        f"{edges[2]:.10g}."
    )
