"""Where a list of edges stands, which columns hold its nodes, and whether it is one at all."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from plcourse.inputs.messages import option, refusal
from plcourse.reading import shapes
from plcourse.reading.cells import has_digit, is_blank, is_comment, is_date, is_hashtag, is_number
from plcourse.reading.columns import TWO_COLUMNS, listed
from plcourse.reading.layout import Layout, Row, plain_name

_FRACTION = re.compile(r"-?\d*\.\d*[1-9]\d*|\d+e-\d+")
_ABOUT = re.compile(
    r"(?i)weight|score|rating|year|date|time(stamp)?|type|relation(ship)?|layer|row|edge"
)


def edge_layout(head: list[Row], wanted: list[str], header: int | None) -> Layout | None:
    """Find an edge list among the first rows. Unlike other tables, it may hold no number."""
    filled = [row for row in head if not is_blank(row.cells)]
    rows = [row for row in filled if not is_comment(row.cells)] or filled
    if not rows:
        return None
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    are_numbers = 2 * sum(is_number(row.cells[0]) for row in rows) > len(rows)
    rows = [
        row
        for row in filled
        if not is_comment(row.cells) or (not are_numbers and is_hashtag(row.cells, width))
    ]
    is_given = header is not None
    if header is None:
        header, rows = _find_header(rows, wanted, width if are_numbers else None)
    sample = [row for row in rows if row.line > header]
    if not sample or max(len(row.cells) for row in sample) < 2:
        return None
    above = [row for row in filled if row.line < sample[0].line]
    names = [cell.strip() for row in above if row.line == header for cell in row.cells]
    if above and is_comment(last := above[-1].cells) and header in (0, above[-1].line):
        cells = [last[0].strip(" #%/"), *map(str.strip, last[1:])]
        cells = cells if cells[0] else cells[1:]
        if header or (len(cells) == width and (wanted or shapes.paired_ends(cells))):
            names = cells
    if len(names) == width - 1 > 1 and sample[0].cells[0] in ("0", "1"):
        names = ["", *names]  # R and pandas leave out the name of the row numbers
    n_above = sum(not is_comment(row.cells) and row.line != header for row in above)
    preamble = "\n".join(" ".join(row.cells) for row in above)
    layout = Layout(names or None, max(width, len(names), 2), [], sample, n_above)
    return replace(layout, preamble=preamble, are_words=not are_numbers, is_header_given=is_given)


def _find_header(rows: list[Row], wanted: list[str], width: int | None) -> tuple[int, list[Row]]:
    """Return the line of names or 0, and the rows from there on. `width` is for numbered nodes."""
    for position, (line, cells) in enumerate(rows[:20]):
        names = [plain_name(cell) for cell in cells]
        ends = {cells[c].strip() for c in shapes.paired_ends(names)}
        below = (
            cell.strip() for row in rows[position:] if row.cells != cells for cell in row.cells
        )
        is_wanted = wanted and set(map(plain_name, wanted)) <= set(names)
        if (ends and ends.isdisjoint(below)) or is_wanted:
            return line, rows[position:]
    while len(rows) > 1:
        first, second = rows[0].cells, rows[1].cells
        is_text = width and first[0].strip() and not is_number(first[0])
        is_title = is_text and (
            len(first) not in (width, (width or 0) - 1) or not any(map(is_number, second))
        )
        if not is_title and len(list(filter(str.strip, first))) > 1:
            break
        rows = rows[1:]
    if len(rows) < 2:
        return 0, rows
    first, second = rows[0].cells, rows[1].cells
    n_above = sum(is_number(b) and not is_number(a) for a, b in zip(first, second, strict=False))
    are_coded = all(has_digit(cell) for row in rows[1:] for cell in row.cells[:2] if cell.strip())
    is_plain = are_coded and len(rows) > 4 and not has_digit("".join(first[:2]))
    # Above a column with a few kinds of edge, a row of words that never recur holds names.
    if len(first) > 2 and len({row.cells[-1] for row in rows}) < len(rows) / 3 and not width:
        is_plain |= {cell for row in rows[1:] for cell in row.cells}.isdisjoint(first)
    return rows[0].line if n_above > (len(first) == 2) or is_plain else 0, rows


def find_ends(layout: Layout) -> list[int]:
    """Return the two columns of nodes, or say what else the table seems to be."""
    if layout.width < 2:
        raise refusal(f"{option('degrees')} needs two nodes in each row, but there is one column.")
    named = shapes.named_ends([name.lstrip("#") for name in layout.names or []])
    if not named and (form := _other_form(layout)):
        raise refusal(
            f"This seems to be {form}. Save it with two nodes a row; or load it with networkx, and "
            "pass graph.degree() to analyze. If two of its columns do hold the edges, name them "
            f"with {TWO_COLUMNS}."
        )
    free = [c for c in range(min(layout.width, 8)) if not _ABOUT.fullmatch(layout.name(c) or "")]
    free = [c for c in free if c not in layout.tested]
    if len(free) > 2 and layout.names and (shapes.is_identifier(layout, 0) or not layout.name(0)):
        free = [c for c in free if c]
    overlap = partial(_overlap, layout)
    if named and (overlap(*named) or len(free) < 2 or not overlap(*free[:2])):
        return named
    ends, paired = _likely_ends(layout, free), shapes.paired_ends(layout.names)
    if ends and not named and (overlap(*ends) or paired in ([], ends)):
        return ends
    raise refusal(
        f"It is not clear which two of {listed(layout)} hold the nodes. Name them with "
        f"{TWO_COLUMNS}."
    )


def _overlap(layout: Layout, first: int, second: int) -> float:
    """Return the share of the richer column's names that the other has too."""
    a, b = (set(layout.cells(column)) - {""} for column in (first, second))
    return len(a & b) / max(len(a), len(b), 1)


def _likely_ends(layout: Layout, free: list[int]) -> list[int]:
    """Return the first two columns, or the only two that share names; nothing if in doubt."""
    if (
        len(free) <= 2
        or layout.preamble.startswith("%")
        or free[:2] == shapes.paired_ends(layout.names)
    ):
        return free[:2] if len(free) > 1 else []
    overlap, ends, n_rows = partial(_overlap, layout), free[:2], len(layout.sample)
    first, second = (shapes.numbers_in(layout, column) for column in ends)
    later, across = overlap(*free[1:3]), overlap(*free[:3:2])
    if n_rows > 4 and shapes.is_numbering(first):  # the children of a tree, or row numbers
        has_parents = np.all(second < first) and np.isin(second, first).mean() > 0.3
        is_path = np.mean(second == first + 1) > 0.7
        return ends if not later or is_path or (has_parents and min(np.diff(second)) < 0) else []
    words = [c for c in free if not all(map(is_number, layout.cells(c)))]
    sharing = [[a, b] for a, b in combinations(words, 2) if overlap(a, b)]
    if not overlap(*ends) and sharing in ([free[:3:2]], [free[1:3]]):
        return sharing[0]
    heads = (layout.cells(column)[:3] for column in ends)
    is_measured = any(all(is_date(x) or _FRACTION.fullmatch(x) for x in cells) for cells in heads)
    is_time = (
        later and n_rows > 9 and first.min() > second.max() and np.unique(first).size > n_rows / 4
    )
    is_mixed = (ends[0] in words) != (ends[1] in words) and (later or across)
    # Weights share numbers with nodes by chance, but far fewer than two ends do.
    rival = max(later, across * (np.unique(second).size < 6 < np.unique(first).size))
    is_layer = n_rows > 9 and rival > max(2 * overlap(*ends), 0.15)
    in_doubt = is_layer or (not overlap(*ends) and (sharing or is_measured or is_time or is_mixed))
    return [] if in_doubt else ends


def _other_form(layout: Layout) -> str | None:
    # networkx appends {'weight': 1, …} to an edge.
    rows = ["\0".join(row.cells).partition("{")[0].split("\0") for row in layout.sample]
    rows = [[cell.strip() for cell in cells if cell.strip()] for cells in rows]
    lengths, firsts = set(map(len, rows[1:])), [cells[0] for cells in rows if cells]
    if all(cell[:1] in "([" and cell[-1:] not in ")]" for cell in firsts):
        return "pairs in brackets, which would become part of the names"
    listed_nodes = [re.findall(r"[^\s,;\[\]'\"]+", cell) for cell in layout.cells(1)]
    nodes = set(firsts)
    are_distinct = len(nodes) == len(firsts)
    known = [not nodes.isdisjoint(parts) for parts in listed_nodes if len(parts) > 1]
    are_lists = len(known) > len(rows) / 3 and sum(known) > len(known) / 2
    if "{}" in layout.cells(1) or (are_lists and are_distinct):
        return "an adjacency list, with all the neighbours of a node together"
    if len(rows) <= 3 and layout.width > 4 and not layout.names:
        return "a list of edges that runs across the page"
    if len(lengths) == 1 and (width := lengths.pop()) > 2 and len(rows) > 2:
        body = [[cell in ("0", "0.0") or cell.startswith("0.00") for cell in r] for r in rows[1:]]
        diagonals = ([r[i] for i, r in enumerate(body, k) if i < width] for k in range(3))
        are_zero = sum(map(sum, body)) > 0.4 * width * len(body)
        is_binary = {cell for cells in rows[1:] for cell in cells[1:]} == {"0", "1"}
        is_square = abs(len(rows) - width) < 2 or len(rows) >= 300 <= width
        is_binary = is_binary or (are_zero and width > 7 and are_distinct)
        if (width > 3 and is_binary) or (is_square and (are_zero or any(map(all, diagonals)))):
            return "an adjacency matrix"
    elif len(lengths) > 1 and max(lengths) > 2:
        extra = [cell for cells in rows for cell in cells[2:]]
        are_alike = all(map(is_number, extra)) == all(map(is_number, firsts))
        are_alike = are_alike and not any(map(_FRACTION.fullmatch, extra))
        if are_distinct or (len(lengths) > 2 and are_alike):
            return "an adjacency list (as in METIS or SIF files), with rows of unequal length"
    return None
