"""A table of size classes, read as a `BinnedSample`."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plcourse.inputs.messages import Message, option, refusal
from plcourse.reading import shapes
from plcourse.reading.cells import (
    has_digit,
    is_number,
    is_total,
    quoted,
    take_apart,
    units_in,
    value_of,
)
from plcourse.reading.chain import Chain, Entry, Hints, settled_chain
from plcourse.reading.columns import TWO_COLUMNS, Column, listed, locate
from plcourse.reading.cumulative import check_title, is_named_cumulative
from plcourse.reading.formats import open_table
from plcourse.reading.labels import SizeClass, bare_labels, holds_classes, size_class
from plcourse.reading.layout import Layout
from plcourse.reading.read import LOGARITHM, Where, layout_notes, make_request, one_or_two
from plcourse.reading.source import MAX_BYTES, Source
from plcourse.reading.table import TableReader, as_texts
from plcourse.samples import BinnedSample

_FEWEST_CLASSES, _MOST_ROWS = 3, 100_000
_GROUPED_COUNT = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*")
_SHARE_NAME = re.compile(r"%|per ?cent|pct|share|fraction|proportion|доля|процент", re.IGNORECASE)
_NOT_STATED = re.compile(
    r"\b(not |un)(stated|known|specified|reported|available|classified|applicable)|missing|refused"
    r"|no (answer|data|response)|don.t know|angabe|unbekannt|inconnu|sin datos|не указ|нет данных"
    r"|non (décl|rens|préc|indic|specif)|réponse|respuesta|no consta",
    re.IGNORECASE,
)
_NOTHING = re.compile(
    r"(with )?(non?|none|negative|nil|zero|without|loss|deficit|keine?|ohne|sans|sin|без)\b", re.I
)


class _Row(NamedTuple):
    place: str  # the line and its label, for a message
    labels: list[str]
    count_cell: str


def read_binned(
    path: Source,
    *,
    column: Column | Sequence[str | int] = None,
    counts: Column = None,
    where: Where = None,
    cumulative: bool | None = None,
    magnitudes: bool = False,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    max_bytes: int = MAX_BYTES,
) -> BinnedSample:
    """Read a table of size classes and their counts (chapter 14).

    A class may be written as ``1-4``, ``10 to 19``, ``[20, 50)``, ``under 5`` or ``50 or more``, in
    any language if the numbers make it plain; or as one end, or two ends in two columns. The
    classes may run down the page or across it. Totals and subtotals are left out, and "not stated"
    counts as missing. Classes such as 1–4 and 5–9 are taken to hold whole numbers, so the edge
    between them is put at 4.5. The notes say all that was inferred.

    Parameters
    ----------
    path, where, cumulative, decimal, delimiter, encoding, header, sheet, max_bytes
        As in `read_sample`.
    column : str, int or a pair of them, optional
        The column of classes, or the columns of their lower and upper ends.
    counts : str or int, optional
        The column of counts. It is needed only if several other columns hold whole numbers.
    magnitudes : bool
        Whether the classes are of magnitudes. The bins then hold the sizes 10**magnitude, and the
        b-value is alpha − 1.

    Returns
    -------
    BinnedSample

    Examples
    --------
    >>> import io
    >>> import plcourse as pl
    >>> bins = pl.read_binned(io.BytesIO(b"staff,firms\\n1-4,520\\n5-9,181\\n10+,94\\n"))
    >>> bins.edges.tolist(), bins.n
    ([0.5, 4.5, 9.5, inf], 795)
    """
    given = one_or_two(column)
    options = where, decimal, delimiter, encoding, header, sheet, max_bytes
    with open_table(path, make_request([*given, counts, 1], False, *options)) as table:
        layout, notes = table.layout, table.notes
        if column is None and holds_classes(layout.names or []):
            rows, names, origin = list(_across(layout)), ["", ""], "size classes across the page"
        else:
            ends = [locate(layout, "column", c) for c in given if c is not None]
            ends = ends or _find_ends(layout, counts)
            tally = _find_counts(layout, ends, counts)
            if counts is None and layout.width > len(ends) + 1:
                notes.append(f"The counts come from {layout.describe(tally)}.")
            rows = _down(table, tally, ends)
            names = [layout.name(tally) or "", (layout.name(ends[0]) or "") * (len(ends) == 1)]
            origin = f"size classes in {' and '.join(map(layout.describe, ends))}"
            origin += f", counted in {layout.describe(tally)}"
    if cumulative is None:
        check_title(layout)
    entries, others = _entries(rows, notes)
    tallies = [entry.tally for entry in entries]
    looks_cumulative = is_named_cumulative(*names) or any(
        is_total(row.labels[0]) and _count(row.count_cell) == max(tallies) < sum(tallies)
        for row in others
    )
    if shapes.MIDDLE_NAME.search(names[1]) and not any(one.written.is_range for one in entries):
        raise ValueError(f"{quoted(names[1])} holds midpoints. Give the two ends of each class.")
    hints = Hints(shapes.named_end(names[1]), cumulative, looks_cumulative)
    chain = settled_chain(entries, decimal, hints)
    notes += layout_notes(table, None)
    return _as_bins(chain, others, names[1] or None, magnitudes, notes).described(origin=origin)


def _as_bins(
    chain: Chain, others: list[_Row], name: str | None, magnitudes: bool, notes: list[str]
) -> BinnedSample:
    n_missing, n_zero = _set_aside(others, chain.counts.sum(), notes)
    edges = np.array(chain.edges)
    notes += chain.notes
    inner = edges[1:-1]
    if magnitudes and abs(inner).max() > 300:
        raise refusal(f"{inner[-1]:g} is no magnitude. Leave out {option('magnitudes')}.")
    if magnitudes:
        edges, name = 10.0**edges, f"10^{name or 'magnitude'}"
    elif inner[-1] < 12 and (
        LOGARITHM.fullmatch(name or "") or shapes.like_magnitudes(inner, chain.counts)
    ):
        doubt = "The classes may be of magnitudes, and were read as sizes. For 10**magnitude, pass "
        notes.append(Message(doubt, f"{option('magnitudes', True)}."))
    first = int(np.sum(edges[1:] <= 0))
    bins = BinnedSample(np.maximum(edges[first:], 0), chain.counts[first:], name=name, notes=notes)
    n_zero += chain.counts[:first].sum()
    return bins.described(n_missing=int(n_missing), n_nonpositive=int(n_zero))


def _set_aside(rows: list[_Row], n_classed: float, notes: list[str]) -> tuple[float, float]:
    """Account for each row that is no class. Return the counts that are missing, and of size 0."""
    missing = [row for row in rows if _NOT_STATED.search(row.labels[0]) or row.labels[0] == "NA"]
    zero = [row for row in rows if _NOTHING.match(row.labels[0]) and row not in missing]
    n_missing, n_zero = (sum(_count(row.count_cell) for row in some) for some in (missing, zero))
    notes += [f"The count in {row.place} was set aside." for row in missing + zero]
    sums = [n_classed, n_classed + n_zero, n_classed + n_zero + n_missing]
    for row in (row for row in rows if row not in missing + zero):
        adds_up = np.isclose(sums, count := _count(row.count_cell), rtol=1e-3, atol=0).any()
        if not (adds_up or is_total(row.labels[0]) or re.match(r"(?i)all\b", row.labels[0])):
            raise _no_class(row)
        remark = "" if adds_up else f" It is {count:,.0f}, but the classes hold {n_classed:,.0f}."
        notes.append(f"The total in {row.place} was left out.{remark}")
    return n_missing, n_zero


def _no_class(row: _Row) -> ValueError:
    return ValueError(
        f"In {row.place} there is no size class. Write it like 5-9 or 50+, or delete it."
    )


def _find_ends(layout: Layout, counts: Column) -> list[int]:
    if found := shapes.class_columns(layout):
        return found
    texts = [c for c in range(layout.width) if c not in layout.numeric]
    labels = [c for c in texts if any(map(size_class, layout.cells(c)))]
    numeric = [c for c in layout.numeric if not shapes.is_identifier(layout, c)]
    if counts is not None:  # they come last, wherever they stand
        numeric.sort(key=locate(layout, "counts", counts).__eq__)
    named = [c for c in numeric if shapes.named_end(layout.name(c) or "")]
    if len(labels) == 1 or (not labels and (len(numeric) in (2, 3) or len(named) in (1, 2))):
        return labels or named or numeric[:-1]
    raise refusal(
        f"No column of size classes, such as 5-9, was found among {listed(layout)}. Pass "
        f"{option('column')} with its name, or {TWO_COLUMNS} with those of the two ends."
    )


def _find_counts(layout: Layout, ends: list[int], given: Column) -> int:
    """Return the one other column with figures in it, leaving aside labels and shares."""
    if given is not None:
        return locate(layout, "counts", given)
    found = [c for c in layout.numeric if c not in ends and not shapes.is_identifier(layout, c)]
    for unlikely in (
        _SHARE_NAME.search,
        is_named_cumulative,
        re.compile("(?i)year|jahr|год").fullmatch,
    ):
        found = [c for c in found if not unlikely(layout.name(c) or "")] or found
    found = [c for c in found if len(set(layout.cells(c))) > 1] or found
    if len(found) != 1:
        choices = f"The counts could be in any of {listed(layout, found)}. Choose one with "
        raise refusal(choices, f"{option('counts')}.")
    if _SHARE_NAME.search(layout.name(found[0]) or ""):
        raise refusal(
            f"{layout.describe(found[0])} seems to hold shares, which do not say how much data "
            "there is. Give raw counts, not shares; or if these are counts, pass "
            f"{option('counts', found[0])}."
        )
    return found[0]


def _one_table(problem: str, layout: Layout, used: Sequence[int]) -> ValueError:
    varied = [c for c in range(layout.width) if c not in used and len(set(layout.cells(c))) > 1]
    example = f", by {layout.describe(varied[0])} for example" if varied else ""
    return refusal(f"{problem}. Keep one table, or choose it with {option('where')}{example}.")


def _across(layout: Layout) -> Iterator[_Row]:
    """Yield the classes that head the columns, with the counts under them."""
    labels = bare_labels(layout.names or [])
    first = next(c for c, label in enumerate(labels) if size_class(label) or _NOTHING.match(label))
    if len(layout.sample) > 1:
        problem = "The size classes run across the page, above several rows"
        raise _one_table(problem, layout, range(first, layout.width))
    for column, (label, count) in enumerate(zip(labels, layout.sample[0].cells, strict=False)):
        if is_total(label) or (column >= first and (size_class(label) or is_number(count))):
            yield _Row(layout.describe(column), [label], count)


def _down(table: TableReader, tally: int, ends: list[int]) -> list[_Row]:
    if (name := table.layout.name(ends[0])) and (table.layout.names or []).count(name) > 1:
        raise ValueError(f"Tables of {quoted(name)} stand side by side. Put one under the other.")
    seen: dict[str, int] = {}
    for line, cells in table.layout.sample:
        label = " to ".join(cells[end].strip() for end in ends if end < len(cells))
        if has_digit(label) and seen.setdefault(label, line) != line:
            problem = f"The class {quoted(label)} in line {line} overlaps line {seen[label]}"
            raise _one_table(problem, table.layout, [tally, *ends])
    columns: list[list[str]] = [[] for _ in (tally, *ends)]
    lines: list[int] = []
    for numbers, picked in table.blocks([tally, *ends]):
        lines += numbers if len(picked[0]) else []
        for column, piece in zip(columns, picked, strict=True):
            column += as_texts(piece)
        if len(lines) > _MOST_ROWS:
            raise ValueError(f"A table of classes may have {_MOST_ROWS:,} rows. Merge some.")
    bare = bare_labels(columns[1]) if len(ends) == 1 else columns[1]
    unit = table.line_word.lower()
    return [
        _Row(f"{unit} {line} ({quoted(' to '.join(cells))})", [label, *cells[1:]], count)
        for line, label, count, *cells in zip(lines, bare, *columns, strict=True)
    ]


def _entries(rows: list[_Row], notes: list[str]) -> tuple[list[Entry], list[_Row]]:
    """Return the classes, and the other rows that have a count."""
    entries, others = [], []
    for row in rows:
        written, count = _written(row.labels), _count(row.count_cell)
        is_numbering = row is rows[0] and _numbers_the_columns(rows)
        if is_numbering or not (written or has_digit(" ".join([*row.labels, row.count_cell]))):
            notes.append(f"The heading in {row.place} was left out.")
        elif not (count >= 0 and count.is_integer()):
            raise ValueError(
                f"In {row.place} the count is {quoted(row.count_cell)}, but must be a whole number "
                "from 0 up. Write 0 for an empty class, and give raw counts, not shares."
            )
        elif written:
            entries.append(Entry(row.place, written, count))
        elif has_digit(row.labels[0]) and not is_total(row.labels[0]) and len(entries) > 1:
            raise _no_class(row)
        else:
            others.append(row)
    if len(entries) < _FEWEST_CLASSES:
        last = (others if len(others) > 1 else rows)[-1].place if rows else "its header"
        raise ValueError(
            f"Up to {last} the table has only {len(entries)} class(es), written like 5-9 or 50+. "
            f"A fit needs at least {_FEWEST_CLASSES}; mend the labels, or look for a finer table."
        )
    with_unit = [entry for entry in entries if entry.written.units]
    for entry in with_unit:
        if len(with_unit[0].written.units | entry.written.units) > 1:
            raise ValueError(
                f"The classes in {with_unit[0].place} and {entry.place} are not all in one unit. "
                "Convert them to one."
            )
    return entries, others


def _numbers_the_columns(rows: list[_Row]) -> bool:
    """Recognise a first row such as (1), (2) or A, 1. A true class 1 would have a class 2 next."""
    cells = f"{rows[0].labels[0]},{rows[0].count_cell}"
    is_class = any(row.labels[0][:1] == "2" for row in rows[1:2]) and cells == "1,2"
    return bool(re.fullmatch(r"(\(\w\))?,\(\d\d?\)|\D?,1|1,2", cells)) and not is_class


def _written(cells: list[str]) -> SizeClass | None:
    if len(cells) == 1 and not is_number(cells[0]):
        return None if is_total(cells[0]) else size_class(cells[0])
    low, high = (cell if has_digit(cell) else "" for cell in (cells[0], cells[-1]))
    is_class = (low or high) and all(is_number(end) for end in (low, high) if end)
    return SizeClass(low, high, units=units_in(f"{low} {high}")) if is_class else None


def _count(cell: str) -> float:
    """A count has no decimals, so the mark in 52,000 or 52.000 groups thousands."""
    printed = take_apart(cell)
    if printed and printed.unit:  # such as 52%
        return math.nan
    grouped = printed and not printed.scale and _GROUPED_COUNT.fullmatch(printed.digits)
    return value_of(cell, "," if grouped and grouped[1] == "." else ".")
