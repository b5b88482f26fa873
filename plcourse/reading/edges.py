"""Where a list of edges stands, which columns hold its nodes, and whether it is one at all."""

import re
from collections import Counter
from itertools import combinations

from plcourse.messages import option, refusal
from plcourse.reading import shapes
from plcourse.reading.cells import is_blank, is_comment, is_date, is_hashtag, is_number
from plcourse.reading.columns import TWO_COLUMNS, listed
from plcourse.reading.labels import has_digit
from plcourse.reading.layout import Layout, Row, commented_header, plain_name

_FRACTION = re.compile(r"-?\d*\.\d*[1-9]\d*|\d+e-\d+")
_ABOUT = re.compile(r"(?i)weight|score|rating|year|date|time(stamp)?|type|relation(ship)?")


def edge_layout(head: list[Row], wanted: list[str], header: int | None) -> Layout | None:
    """Find an edge list among the first rows. Unlike other tables, it may hold no number."""
    filled = [row for row in head if not is_blank(row.cells)]
    rows = [row for row in filled if not is_comment(row.cells)] or filled
    if not rows:
        return None
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    are_numbers = 2 * sum(is_number(row.cells[0]) for row in rows) > len(rows)
    tags = [row for row in filled if not are_numbers and is_hashtag(row.cells, width)]
    rows = [row for row in filled if row in tags or not is_comment(row.cells)]
    is_given = header is not None
    if header is None:
        header, rows = _find_header(rows, wanted, width if are_numbers else None)
    sample = [row for row in rows if row.line > header]
    if not sample or max(len(row.cells) for row in sample) < 2:
        return None
    above = [row for row in filled if row.line < sample[0].line]
    title = commented_header(filled, sample[0].line, width)
    if title and not (header or shapes.paired_ends(title.cells) or wanted):
        title = None
    title = title or next((row for row in above if row.line == header), None)
    names = title and [cell.strip() for cell in title.cells]
    if names and len(names) == width - 1 and sample[0].cells[0] == "1" and width > 2:
        names = ["", *names]  # R leaves out the name of its row numbers
    n_above = sum(not is_comment(row.cells) and row.line != header for row in above)
    preamble = "\n".join(" ".join(row.cells) for row in above)
    width = max(width, len(names or []), 2)
    return Layout(
        names,
        width,
        [],
        sample,
        n_above,
        preamble=preamble,
        are_words=not are_numbers,
        is_header_given=is_given,
    )


def _find_header(rows: list[Row], wanted: list[str], width: int | None) -> tuple[int, list[Row]]:
    """Return the line of names or 0, and the rows from there on. `width` is for numbered nodes."""
    for position, (line, cells) in enumerate(rows[:20]):
        names = [plain_name(cell) for cell in cells]
        ends = [cells[c].strip() for c in shapes.paired_ends(names)]
        below = {cell.strip() for row in rows[position + 1 :] for cell in row.cells}
        if (ends and below.isdisjoint(ends)) or (
            wanted and set(map(plain_name, wanted)) <= set(names)
        ):
            return line, rows[position:]
    while len(rows) > 1:
        first, second = rows[0].cells, rows[1].cells
        is_text = width and first[0].strip() and not is_number(first[0])
        is_title = is_text and (len(first) != width or not any(map(is_number, second)))
        if not is_title and len(list(filter(str.strip, first))) > 1:
            break
        rows = rows[1:]
    if len(rows) < 2:
        return 0, rows
    first, second = rows[0].cells, rows[1].cells
    n_above = sum(is_number(b) and not is_number(a) for a, b in zip(first, second, strict=False))
    are_coded = all(has_digit(cell) for row in rows[1:] for cell in row.cells[:2] if cell.strip())
    is_plain = are_coded and len(rows) > 4 and not has_digit("".join(first[:2]))
    return rows[0].line if n_above > (len(first) == 2) or is_plain else 0, rows


def find_ends(layout: Layout) -> list[int]:
    """Return the two columns of nodes, or say what else the table seems to be."""
    if layout.width < 2:
        raise refusal(f"{option('degrees')} needs two nodes in each row, but there is one column.")
    if named := shapes.paired_ends(layout.names):
        return named
    if form := _other_form(layout):
        raise refusal(
            f"This seems to be {form}, and not one edge a row. Save it as a list of edges; or load "
            "it with networkx, and pass graph.degree() to analyze. If two of its columns do hold "
            f"the edges, name them with {TWO_COLUMNS}."
        )
    free = [c for c in range(min(layout.width, 8)) if not _ABOUT.fullmatch(layout.name(c) or "")]
    if len(free) > 2 and layout.names and (shapes.is_identifier(layout, 0) or not layout.name(0)):
        free = [c for c in free if c]
    if ends := _likely_ends(layout, free):
        return ends
    raise refusal(
        f"It is not clear which two of {listed(layout)} hold the nodes. Name them with "
        f"{TWO_COLUMNS}."
    )


def _likely_ends(layout: Layout, free: list[int]) -> list[int]:
    """Return the first two columns, or the only two that share names; nothing if in doubt."""
    if len(free) <= 2:
        return free if len(free) == 2 else []
    first, second = free[:2]
    nodes = {c: set(layout.cells(c)) - {""} for c in free}
    sharing = [[a, b] for a, b in combinations(free, 2) if len(nodes[a] & nodes[b]) > 1]
    if len(layout.sample) > 4 and shapes.is_numbering(shapes.numbers_in(layout, first)):
        return sharing[-1] if layout.names and sharing[-1:] == [free[1:]] else []
    if nodes[first] & nodes[second] or layout.preamble.startswith("%"):
        return [first, second]
    are_numbers = {c: all(map(is_number, nodes[c])) for c in free}
    named = [[a, b] for a, b in sharing if a <= second and not are_numbers[a]]
    if len(named) == 1:
        return named[0]
    # Weights may share numbers with nodes by chance. But edges seldom repeat, unlike (year, node).
    pairs = set(zip(layout.cells(first), layout.cells(second), strict=False))
    repeat = len(pairs) < 0.8 * len(layout.sample)
    heads = (layout.cells(c)[:3] for c in (first, second))
    is_measured = any(all(is_date(x) or _FRACTION.fullmatch(x) for x in cells) for cells in heads)
    is_relation = len(nodes[second]) < 4 < len(nodes[first]) and not are_numbers[second]
    is_mixed = are_numbers[first] != are_numbers[second]
    in_doubt = named or is_measured or is_relation or (sharing and (repeat or is_mixed))
    return [] if in_doubt else [first, second]


def _other_form(layout: Layout) -> str | None:
    # networkx appends {'weight': 1, …} to an edge.
    rows = ["\0".join(row.cells).partition("{")[0].split("\0") for row in layout.sample]
    rows = [[cell.strip() for cell in cells if cell.strip()] for cells in rows]
    lengths, firsts = set(map(len, rows[1:])), [cells[0] for cells in rows if cells]
    if len(rows) <= 3 and layout.width > 4 and not layout.names:
        return "a list of edges that runs across the page"
    if len(lengths) == 1 and (width := lengths.pop()) > 2 and len(rows) > 2:
        body = [[cell in ("0", "0.0") or cell.startswith("0.00") for cell in r] for r in rows[1:]]
        diagonals = ([r[i] for i, r in enumerate(body, k) if i < width] for k in range(3))
        are_zero = sum(map(sum, body)) > 0.4 * width * len(body) and any(r[1] for r in body)
        is_binary = {cell for cells in rows[1:] for cell in cells[1:]} == {"0", "1"}
        is_square = abs(len(rows) - width) < 2 or len(rows) >= 300 <= width
        if (width > 3 and is_binary) or (is_square and (are_zero or any(map(all, diagonals)))):
            return "an adjacency matrix"
    elif len(lengths) > 1 and max(lengths) > 2:
        extra = [cell for cells in rows for cell in cells[2:]]
        are_alike = all(map(is_number, extra)) == all(map(is_number, firsts))
        are_alike = are_alike and not any(map(_FRACTION.fullmatch, extra))
        if len(set(firsts)) == len(firsts) or (len(lengths) > 2 and are_alike):
            return "an adjacency list (as in METIS or SIF files), with rows of unequal length"
    return None
