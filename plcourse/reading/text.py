"""Delimited text, read a block at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise, repeat
from typing import IO

from plcourse.inputs.messages import option, refusal
from plcourse.reading.cells import COMMENT_MARKS, is_number, quoted
from plcourse.reading.decoding import as_text
from plcourse.reading.delimiters import (
    AFTER_COUNT,
    NONE,
    SPACES,
    TAB_RUNS,
    escape_stray_quotes,
    find_delimiter,
    split_quoted,
    split_rows,
)
from plcourse.reading.layout import HEAD_ROWS, Layout, Row
from plcourse.reading.table import Block, Request, TableReader

_BLOCK_CHARACTERS = 2**18
_LONGEST_LINE = 2**26
_COMMENT = re.compile(rf'\n[ \t"]*(?:{"|".join(COMMENT_MARKS)})')


@dataclass
class TextReader(TableReader):
    """A table in a text file."""

    stream: IO[bytes]
    encoding: str
    delimiter: str

    def blocks(self, columns: list[int]) -> Iterator[Block]:
        """Yield the cells of these columns, from the first row of data to the last."""
        with as_text(self.stream, self.encoding) as text:
            line = self.layout.first_line
            for _ in islice(_lines(text), line - 1):
                pass
            while block := text.read(_BLOCK_CHARACTERS):
                block = (block + next(_lines(text), "")).removesuffix("\n")
                lines = block.split("\n")
                if (cells := self._plain_cells(block, lines)) is not None:
                    width = self.layout.width
                    ends = range(len(cells), 0, -width)
                    self.keep_last((cells[end - width : end] for end in ends), columns[0])
                    picked = [cells[column::width] for column in columns]
                    yield range(line, line + len(lines)), picked
                    line += len(lines)
                else:
                    rows, line = self._rows(lines, text, line)
                    yield self.pick(rows, columns)

    def _plain_cells(self, block: str, lines: list[str]) -> list[str] | None:
        """Split a block all at once if each line is a full row, and none is empty or a comment."""
        delimiter, width = self.delimiter, self.layout.width
        last = lines[-1].split(delimiter or "\n")
        if delimiter in (TAB_RUNS, AFTER_COUNT) or self.is_remark(last):
            return None
        if any(mark[0] in block for mark in COMMENT_MARKS) and _COMMENT.search(f"\n{block}"):
            return None
        padding = " \t" if width == 1 else f' \t"{delimiter}'
        if not all(map(str.strip, lines, repeat(padding))):
            return None
        if '"' in block:
            return None if delimiter == SPACES else split_quoted(lines, delimiter, width)
        if delimiter == NONE:
            return lines
        if delimiter == SPACES:
            is_plain = block.isascii() and set(map(len, map(str.split, lines))) == {width}
            return block.split() if is_plain else None
        is_full = set(map(str.count, lines, repeat(delimiter))) == {width - 1}
        return block.replace("\n", delimiter).split(delimiter) if is_full else None

    def _rows(self, lines: list[str], text: IO[str], first: int) -> tuple[list[Row], int]:
        """Split a block row by row, reading on if it ends inside quotes; give the next line too."""
        n_taken, rows = 0, []
        ended = [f"{line}\n" if line.strip() else "\n" for line in lines]

        def counted() -> Iterator[str]:
            nonlocal n_taken
            for line in chain(escape_stray_quotes(ended, self.delimiter), _lines(text)):
                n_taken += 1
                yield line

        for row in split_rows(counted(), self.delimiter, first):
            rows.append(row)
            if first + n_taken > row.line + 1:  # a stray quote would swallow rows in this way
                self.remark("Continued on the next line, inside quotes", row.line)
            if n_taken >= len(lines):
                break
        return rows, first + n_taken


@dataclass
class OneLineReader(TableReader):
    """Numbers that stand side by side on the file's only line of data."""

    def blocks(self, columns: list[int]) -> Iterator[Block]:
        """Yield them as one column."""
        yield self.pick(self.layout.sample, columns)


def open_text(stream: IO[bytes], encoding: str, request: Request) -> TableReader:
    """Work out how the text is laid out."""
    with as_text(stream, encoding) as text:
        head = _head(text, request.header or 0)
    if not (found := find_delimiter(head, request)):
        raise _no_table([line.strip() for line in head if line.strip()], request)
    delimiter, layout = found
    if request.is_network:
        return TextReader(layout, [], stream, encoding, delimiter, may_be_long=True)

    notes = ["Repeated tabs were read as one."] if delimiter == TAB_RUNS else []
    if layout.has_row_labels:
        if delimiter == "," and _may_be_cut_numbers(layout):
            raise ValueError(
                f"Line {layout.first_line} has one cell more than the header. Put quotes round "
                "numbers that hold a comma, or give the first column a name."
            )
        notes.append("The header is one name short, so the first column was read as row labels.")
    (line, cells), *more = layout.sample
    cells = [cell.strip(" []") for cell in cells]  # a list as Python prints it
    if not (more or request.several_columns or layout.is_named) and sum(map(is_number, cells)) > 2:
        column = [Row(line, [cell]) for cell in (cells if cells[-1].strip() else cells[:-1])]
        return OneLineReader(Layout(None, 1, [0], column, layout.n_above), notes)
    n_names = len(layout.names or []) if layout.width > 1 and any((layout.names or [])[-1:]) else 0
    return TextReader(
        replace(layout, width=max(layout.width, n_names)),  # most rows may omit their last cell
        notes,
        stream,
        encoding,
        delimiter,
        comma_is_usual=delimiter == ";",
        may_be_short=delimiter not in (SPACES, TAB_RUNS),
    )


def _no_table(lines: list[str], request: Request) -> ValueError:
    if not lines:
        return ValueError("The file is empty. Check that it is the right one, and was saved.")
    if request.is_network:
        return refusal(
            f"{option('degrees')} needs two nodes on each line, but the file has "
            f"{quoted(lines[-1])}. If it lists the degrees themselves, leave that option out."
        )
    if len(lines) == 1:
        return ValueError(
            f"The file has only the line {quoted(lines[0])}, and no values. Export it again."
        )
    return refusal(
        f"The first {len(lines)} lines hold no number; the last is {quoted(lines[-1])}. Check that "
        "this is the right file. If it lists the edges of a network, pass "
        f"{option('degrees', 'total')}."
    )


def _may_be_cut_numbers(layout: Layout) -> bool:
    """Say whether the extra cell may come from a number such as 1,500 without quotes."""
    labels = layout.cells(0)
    if any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1)):
        return False
    return labels[0] != "1" and any(
        is_number(",".join(pair)) for pair in pairwise(layout.sample[0].cells)
    )


def _head(text: IO[str], header: int) -> list[str]:
    """Read the first lines: enough of them with content, however many comments come first."""
    head, n_filled, size = [], 0, 0
    for line in _lines(text):
        head.append(line if line.strip() else "\n")
        size += len(line)
        n_filled += len(head) > header and not line.startswith(COMMENT_MARKS) and bool(line.strip())
        if n_filled >= HEAD_ROWS or (size > 2**20 and n_filled > 20) or len(head) > 10**5:
            break
    return head


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise ValueError(
                f"A line is longer than {_LONGEST_LINE:,} characters. Put one value on each line."
            )
        yield line
