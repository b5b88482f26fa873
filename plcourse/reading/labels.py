"""The labels of size classes, in any language as far as their numbers make them plain."""

import re
from collections import Counter
from itertools import pairwise, takewhile
from typing import NamedTuple

from plcourse.reading.cells import (
    CURRENCY,
    FOOTNOTE,
    GROUPING,
    SCALE,
    has_digit,
    is_date,
    is_missing,
    is_number,
    is_year,
    likely_value,
    take_apart,
    units_in,
    value_of,
)

_FIGURE = rf"(?:\d+(?:(?:[.,]|[{GROUPING}](?=\d{{3}}(?!\d)))\d+)*|(?<![\w.])\.\d+)(?:[eE][-+]?\d+)?"
_END = (
    rf"(?>(?:(?<!\w)[-−])?(?:(?:{CURRENCY})\s?{_FIGURE}[mb]\b"
    rf"|(?:(?:{CURRENCY})\s?)?{_FIGURE}(?:\s?(?:{SCALE})\b)?))"
)
_LABEL = re.compile(rf"(\D*?)({_END})(?:(\s*[^\d\s:/x×]\D*?)({_END}))?(\D*)")
_TIGHT_INTERVAL = re.compile(r"^([\[(\]]-?[\d.]+(?:e[-+]?\d+)?),(?=[-\d.e+]+[\])\[]$)")  # (1,2]
# A prefix that keeps the rows in order, a footnote, and the digit of a unit such as km2.
_DRESSING = re.compile(
    r"^(\(?([^\W\d]{1,2}|[IVX]+|\d{1,3})|[^\W\d]+ \d\d?)(\)|[:.](?!\d))\s*(?=.*\w)"
    rf"|(?<=\S{{2}})(?:{FOOTNOTE})+$| \d/$|(?<=m)[23]\b"
)
_LESS = r"<(?!=)|under|unter|below|less|fewer|moins|menos|meno|minder|менее|меньше|未満"
_MORE = r"[>≥+∞]|more|over|above|greater|least|\bplus|mehr|über|\bmás|более|свыше|以上|\binf"
_BELOW = re.compile(rf"-inf|-∞|<|≤|{_LESS}|up to|at most|\b(bis|до|hasta|lt|le)\b", re.I)
_ABOVE = re.compile(rf"{_MORE}|\bup\b|\b(ge|gt)\b", re.I)
_NEGATED = re.compile(r"\b(not?|nicht|не)\b", re.I)
_MONTHS = "jan|янв feb|фев m[aä]r|мар apr|апр ma[yi]|май jun|июн jul|июл aug|авг sep|сен"
_MONTHS += " o[ck]t|окт nov|ноя de[cz]|дек"
_LONGEST = 200


class SizeClass(NamedTuple):
    """A range of sizes as written. An open end is an empty string; a lone number is both ends."""

    low: str
    high: str
    includes_low: bool = True
    includes_high: bool = True
    units: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()  # beside the numbers, cut short so that plurals match

    @property
    def is_range(self) -> bool:
        """Whether two different numbers are given."""
        return bool(self.low and self.high) and self.low != self.high


def size_class(label: str) -> SizeClass | None:
    """Read "5–9", "[20, 50)", "5 bis unter 10" or "50+"; None unless it has one or two numbers."""
    label = _TIGHT_INTERVAL.sub(r"\1;", label.strip()).replace("t/m", "-")  # Dutch for "to"
    if len(label) > _LONGEST or not (match := _LABEL.fullmatch(label)):
        return None
    before, low, between, high, after = match.groups("")
    units = units_in(re.sub(r"([$€£][\d.,]+)[mb]\b", r"\1", label))
    words = {word[:4] for word in re.findall(r"[^\W\d]+|[-–~～]", after.casefold())}
    if high:
        is_interval = between.strip() in (",", ";")
        is_above = (is_interval and before[-1:] in ("(", "]")) or _ABOVE.search(before)
        is_under = (is_interval and after[:1] in (")", "[")) or re.search(
            f"{_LESS}|tot", between, re.I
        )
        return SizeClass(low, high, not is_above, not is_under, units, frozenset(words))
    text = f"{before} {after}"
    is_below = bool(_BELOW.search(text))
    if is_below or _ABOVE.search(text):
        ends = ("", low) if is_below != bool(_NEGATED.search(text)) else (low, "")
        return SizeClass(*ends, units=units)
    words |= {f"{before.strip()}…"} if before.strip() else set()
    return SizeClass(low, low, units=units, words=frozenset(words))


def bare_labels(cells: list[str]) -> list[str]:
    """Take prefixes and footnotes off a column of labels, and undo a spreadsheet's dates."""
    labels = [cell.strip()[: _LONGEST + 1] for cell in cells]
    dates = {row: ends for row, label in enumerate(labels) if (ends := _date_parts(label))}
    if 0 < len(dates) <= 12 and sum(map(has_digit, labels)) > len(dates):
        for row, (small, large, *year) in dates.items():
            # Excel reads 1-4 as the first of April, but also 4-19, in the year 2019.
            has_year = year and small == 1 and row > min(dates)
            labels[row] = f"{large}-{year[0] % 100}" if has_year else f"{small}-{large}"
    labels = [label if is_number(label) else _DRESSING.sub(" ", label).strip() for label in labels]
    numbered = [match for label in labels if (match := re.match(r"(\d\d?)[-–_.: ]+(\S.*)", label))]
    counts_up = all(int(a[1]) + 1 == int(b[1]) for a, b in pairwise(numbered))
    if len(numbered) == len(labels) and counts_up and not all(map(size_class, labels)):
        return [match[2] for match in numbered]
    return labels


def _date_parts(label: str) -> list[int]:
    """Return the two numbers of "9-May" or "Oct-19" in order, and any year after them."""
    if is_date(label) and len(numbers := re.findall(r"\d+", label)[:3]) == 3:
        year = numbers.pop(0 if len(numbers[0]) == 4 else 2)
        return [*sorted(map(int, numbers)), int(year)]
    if match := re.fullmatch(r"(\d\d?)[-. ]+(\w{3,4})\.?|(\w{3,4})[-. ]+(\d\d?)", label):
        for month, name in enumerate(_MONTHS.split(), 1):
            if re.match(name, match[2] or match[3], re.I):
                return sorted([month, int(match[1] or match[4])])
    return []


def holds_classes(cells: list[str]) -> bool:
    """Say whether these cells list size classes, each once, or once for each region or year."""
    cells = [cell for cell in cells if not is_missing(cell)]
    if all(map(is_number, cells)):
        return False
    first_run = cells[:1] + list(takewhile(lambda cell: cell != cells[0], cells[1:]))
    # Stacked tables start again in the same order, unlike a class noted for each observation.
    again = [after == cells[1] for cell, after in pairwise(cells) if cell == cells[0]][1:]
    if len(set(first_run)) < len(first_run) or sum(again) < 0.7 * len(again):
        return False
    labels = bare_labels(first_run)
    classes = list(filter(None, map(size_class, labels)))
    if len(classes) < max(3, 0.7 * sum(map(has_digit, labels)), 0.4 * len(labels)):
        return False
    ranges = [c for c in classes if c.is_range]
    if any(is_year(c.low) and (is_year(c.high) or len(c.high) <= 2) for c in ranges[:2]):
        return False
    n_open = sum(not (c.low and c.high) for c in classes)
    marks = [likely_value(c.low or c.high) for c in classes]
    if ranges:
        return len(ranges) + n_open > 1 and any(_are_apart(ranges, mark) for mark in ".,")
    ends_open = not classes[-1].high and marks == sorted(marks) and len(labels) > 3  # 1, 2, 3, 4+
    return (ends_open or n_open >= max(3, len(classes) - 1)) and max(marks) >= 1.3 * min(marks)


def _are_apart(ranges: list[SizeClass], decimal: str) -> bool:
    """Say whether most ranges rise from end to end, and do not overlap the next."""
    ends = []
    for one in ranges:
        low, high, top = (
            value_of(one.low, decimal),
            value_of(one.high, decimal),
            take_apart(one.high),
        )
        scaled = low * 10**top.power if top else low  # as in 1–5 million
        ends += [(scaled if scaled <= high else low, high)] * (low < high)
    follow = Counter(a[1] <= b[0] for a, b in pairwise(sorted(ends)))
    return follow[True] >= follow[False] and 2 * len(ends) > len(ranges)
