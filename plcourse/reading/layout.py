"""Where the table stands among the first rows: its header, its width and its numeric columns."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import NamedTuple

from plcourse.reading.cells import (
    is_blank,
    is_comment,
    is_meant_as_number,
    is_missing,
    is_number,
    quoted,
)
from plcourse.reading.labels import holds_classes, size_class

HEAD_ROWS = 400
UNDIRECTED, BIPARTITE = "% sym", "% bip"  # preambles, as KONECT marks its networks


class Row(NamedTuple):
    """The cells that begin on one line of a file, or in one row of a sheet."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    """The shape of a table. `sample` holds its first rows of data."""

    names: list[str] | None
    width: int
    numeric: list[int]
    sample: list[Row]
    n_above: int
    has_row_labels: bool = False  # the header is a name short, as R writes it
    preamble: str = ""  # titles and comments above the table
    are_words: bool = False  # the nodes of an edge list are not numbers
    is_header_given: bool = False
    tested: Sequence[int] = ()  # the columns by which rows were chosen

    @property
    def first_line(self) -> int:
        """The line on which the data begin."""
        return self.sample[0].line

    @property
    def is_named(self) -> bool:
        """Whether there is one name for each column."""
        return len(self.names or []) == self.width

    def has(self, wanted: list[str]) -> bool:
        """Say whether all these are names of columns."""
        return set(map(plain_name, wanted)) <= set(map(plain_name, self.names or []))

    @property
    def is_regular(self) -> bool:
        """Whether nearly all rows have the table's width."""
        return sum(len(row.cells) == self.width for row in self.sample) >= 0.75 * len(self.sample)

    def name(self, column: int) -> str | None:
        """Return a column's name, if it has one."""
        return dict(enumerate(self.names or [])).get(column) or None

    def describe(self, column: int) -> str:
        """Name a column for a message."""
        name = self.name(column)
        return f"{quoted(name)} (position {column})" if name else f"position {column}"

    def cells(self, column: int) -> list[str]:
        """Return the first cells of a column."""
        return [row.cells[column].strip() for row in self.sample if column < len(row.cells)]


def plain_name(name: str) -> str:
    """Reduce a column's name to what matters when it is compared."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stored_layout(names: list[str] | None, heads: list[list[str]], preamble: str = "") -> Layout:
    """Lay out columns that a file stores apart, given the first cells of each."""
    rows = zip_longest(*heads, fillvalue="")
    sample = [Row(line, list(cells)) for line, cells in enumerate(rows, 1)]
    if not sample:
        raise ValueError("The file holds no values. Check that it is the right one.")
    names = names and [_printable(name) for name in names]
    return Layout(names, len(heads), _numeric_columns(sample), sample, 0, preamble=preamble)


def find_layout(head: list[Row], wanted: list[str], header: int | None) -> Layout | None:
    """Find the table, given the column names `wanted` and perhaps the `header`'s line."""
    filled = [row for row in head if not is_blank(row.cells)]
    with_numbers = [r for r in filled if r.line > (header or 0) and any(map(is_number, r.cells))]
    with_numbers = [row for row in with_numbers if not is_comment(row.cells, len(row.cells))]
    if not with_numbers:
        return None
    width = Counter(len(row.cells) for row in reversed(with_numbers)).most_common(1)[0][0]
    rows = [row for row in filled if not is_comment(row.cells, width)]
    numeric = _numeric_columns([row for row in with_numbers if len(row.cells) == width])

    if header is None:
        rows = _without_quoted_gaps(rows)
        title, start = _find_header(rows, width, numeric, wanted)
        title = title or _commented_header(filled, start, width)
    else:
        title, start = next((row for row in filled if row.line == header), None), header + 1
        title = _commented_header(filled, start, width) or title
    sample = [row for row in rows if row.line >= start]
    if not sample:
        return None
    n_above = sum(row.line < start and row is not title for row in rows)
    names = title and [_printable(cell) for cell in title.cells]
    has_row_labels = False
    if names and len(names) == width - 1:
        # Either rows end in a delimiter, or R has left out the name of its row labels.
        has_row_labels = any("".join(row.cells[width - 1 :]).strip() for row in sample)
        names = ["", *names] if has_row_labels else [*names, ""]
    preamble = "\n".join(" ".join(r.cells) for r in filled if r.line < (title or sample[0]).line)
    return Layout(names or None, width, numeric, sample, n_above, has_row_labels, preamble)


def _without_quoted_gaps(rows: list[Row]) -> list[Row]:
    """Drop the "" that stands for an empty row between a title and a one-column header."""
    for position, (row, below) in enumerate(pairwise(rows)):
        if any(map(is_number, [*row.cells, *below.cells])):
            break
        if row.cells == [""] and not all(map(is_missing, below.cells)):
            return [r for r in rows[:position] if r.cells != [""]] + rows[position + 1 :]
    return rows


def _printable(cell: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in cell).split())


def _numeric_columns(rows: list[Row]) -> list[int]:
    def is_numeric(cells: Sequence[str]) -> bool:
        present = [cell for cell in cells if not is_missing(cell)]
        return bool(present) and 2 * sum(map(is_number, present)) >= len(present)

    columns = zip(*(row.cells for row in rows), strict=True)
    return [position for position, cells in enumerate(columns) if is_numeric(cells)]


def _find_header(
    rows: list[Row], width: int, numeric: list[int], wanted: list[str]
) -> tuple[Row | None, int]:
    """Return the row of names, if there is one, and the line after it or the first of the data."""

    def figures(row: Row) -> list[str]:
        return [row.cells[column] for column in numeric if column < len(row.cells)]

    def is_data(row: Row) -> bool:
        cells = [cell.strip() for cell in figures(row)]
        is_alone = width > 1 and len(list(filter(str.strip, row.cells))) == 1
        if is_alone and (lone := size_class(row.cells[0])) and lone.low != lone.high:
            # A class without its count is no title.
            return holds_classes([r.cells[0] for r in rows if r.line >= row.line][:3])
        if len(row.cells) != width:
            return bool(cells) and all(map(is_number, cells)) and is_number(row.cells[0])
        if is_alone and not any(cells):
            return False  # a title, padded to the table's width
        if holds_classes(row.cells):
            return False  # size classes across the page
        if row.cells == ["", *map(str, range(width - 1))] and width > 1:
            return False  # what pandas calls columns that have no names
        n_numbers = sum(map(is_meant_as_number, cells))
        return all(map(is_missing, cells)) or 2 * n_numbers > len(list(filter(None, cells)))

    def could_be_header(row: Row) -> bool:
        n_named = sum(bool(cell.strip()) for cell in row.cells)
        if len(row.cells) == width and not row.cells[0].strip():
            return True  # above the nameless index that pandas writes
        return abs(len(row.cells) - width) <= 1 and n_named >= max(min(width, 2), len(numeric) - 1)

    first = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    names = [plain_name(name) for name in wanted]
    for position, row in enumerate(rows if names else []):
        if position > first and any(map(is_number, names)):
            break
        if set(names) <= set(map(plain_name, row.cells)) and could_be_header(row):
            below = rows[position + 1 : position + 2]
            if not (below and set(names) <= set(map(plain_name, below[0].cells))):
                return row, row.line + 1

    # Lines such as "Year,2020" may stand in a block of their own above the real header.
    if first == 0 or not could_be_header(rows[first - 1]) or _is_prose(rows[first - 1]):
        for position in range(first + 1, min(first + 20, len(rows) - 1)):
            row, after_gap = rows[position], rows[position].line > rows[position - 1].line + 1
            is_label = width > 1 and not any(is_number(r.cells[0]) for r in rows[first:position])
            if after_gap and is_label and could_be_header(row) and not is_data(row):
                return row, row.line + 1
    if first == 0 or not could_be_header(rows[first - 1]):
        return None, rows[first].line if first < len(rows) else 0

    # Of two header-like rows take the upper, so that a bad first cell is reported and not hidden.
    last = first - 1
    while last and rows[last - 1].line + 1 == rows[last].line:
        above = rows[last - 1]
        if len(above.cells) != width or not could_be_header(above) or _is_prose(above):
            break
        last -= 1
    return rows[last], rows[last].line + 1


def _is_prose(row: Row) -> bool:
    text, most_words = ",".join(row.cells), 1 if len(row.cells) == 1 else 2
    return any(len(cell.split()) > most_words for cell in row.cells) or any(m in text for m in ":=")


def _commented_header(filled: list[Row], start: int, width: int) -> Row | None:
    """Find names in the comment just above the data, where numpy.savetxt puts them."""
    above = next((row for row in filled if row.line == start - 1), None)
    if above is None or not is_comment(above.cells, width):
        return None
    cells = [above.cells[0].lstrip(" #%/"), *above.cells[1:]]
    row = Row(above.line, cells if cells[0] else cells[1:])
    return row if len(row.cells) == width and not _is_prose(row) else None
