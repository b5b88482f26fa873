"""Sheets of Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from plcourse.inputs.messages import option, refusal
from plcourse.reading.cells import stored_text
from plcourse.reading.edges import edge_layout
from plcourse.reading.layout import HEAD_ROWS, Row, find_layout, plain_name
from plcourse.reading.source import check_size
from plcourse.reading.table import Block, Request, TableReader

_MOST_CELLS = 5 * 10**7
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\bt="e"')


@dataclass
class SheetReader(TableReader):
    """A table in a sheet."""

    line_word = "Row"

    sheet: Any

    def blocks(self, columns: list[int]) -> Iterator[Block]:
        """Yield the cells of these columns, from the first row of data to the last."""
        rows = islice(_rows(self.sheet), self.layout.first_line - 1, None)
        while some := list(islice(rows, 10_000)):
            yield self.pick(some, columns)


def open_workbook(stream: IO[bytes], request: Request) -> TableReader:
    """Find the sheet that holds the table."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    wanted, sheet, header = request.wanted, request.sheet, request.header
    contents = io.BytesIO(stream.read())
    try:
        notes = (
            _inspect_archive(contents, request.max_bytes) if zipfile.is_zipfile(contents) else []
        )
        contents.seek(0)
        book = CalamineWorkbook.from_filelike(contents)
        every = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        names = [about.name for about in every if about.visible == SheetVisibleEnum.Visible]
        chosen = names
        if sheet is not None:  # a hidden sheet is read only if it is asked for
            chosen = [a.name for a in every if plain_name(a.name) == plain_name(str(sheet))]
        sheets = _sheets(book, chosen)
        if any(map(_overflows, sheets.values())):
            book = CalamineWorkbook.from_filelike(_without_formats(contents))
            sheets = _sheets(book, chosen)
            if any(map(_overflows, sheets.values())):
                raise RuntimeError("a cell is too large for a time")
            notes.append("A cell is too large for a time, so dates and times were read as days.")
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(
            f"The file cannot be opened as a workbook ({error}). If it is a zip archive, unpack "
            "it; if it has a password or is damaged, save it again as .xlsx or CSV."
        ) from None
    if not sheets:
        raise refusal(f"{option('sheet', sheet)} is not in the workbook; choose from {names}.")

    tables = {}
    for name, cells in sheets.items():
        n_rows = HEAD_ROWS + (header or 0) + (cells.start or (0, 0))[0]
        head = list(islice(_rows(cells), n_rows))
        if layout := (edge_layout if request.is_network else find_layout)(head, wanted, header):
            tables[name] = layout
    tables = {name: layout for name, layout in tables.items() if layout.has(wanted)} or tables
    if not tables:
        raise ValueError(f"No table of numbers was found in {list(sheets)}. Check the workbook.")
    if len(tables) > 1:
        raise refusal(
            f"Several sheets hold numbers: {list(tables)}. Choose one with {option('sheet')}."
        )
    ((name, layout),) = tables.items()
    if len(names) > 1:
        notes.append(f"Of {len(names)} sheets, {name!r} was read.")
    return SheetReader(layout, notes, sheets[name], may_be_long=request.is_network)


def _sheets(book: Any, names: list[str]) -> dict[str, Any]:
    return {name: book.get_sheet_by_name(name, load_merged_cells=False) for name in names}


def _overflows(sheet: Any) -> bool:
    """Say whether the library fails on a duration that Python cannot hold."""
    try:
        deque(sheet.iter_rows() if sheet.start else (), maxlen=0)
    except OverflowError:
        return True
    return False


def _without_formats(contents: IO[bytes]) -> IO[bytes]:
    """Copy an .xlsx without its styles, which are all that makes a number a time."""
    with zipfile.ZipFile(contents) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for name in set(old.namelist()) - {"xl/styles.xml"}:
            new.writestr(name, old.read(name))
    copy.seek(0)
    return copy


def _inspect_archive(contents: IO[bytes], max_bytes: int) -> list[str]:
    """Refuse what would not fit in memory, which the library would find out by crashing."""
    n_errors = 0
    with zipfile.ZipFile(contents) as archive:
        members = archive.infolist()
        check_size(sum(member.file_size for member in members), max_bytes, "Unpacked, the workbook")
        for member in (m for m in members if m.filename.startswith("xl/worksheets/")):
            height = width = 0
            with archive.open(member) as xml:
                while block := xml.read(2**22):
                    n_errors += len(_ERROR_CELL.findall(block))
                    if places := _FILLED_CELL.findall(block):
                        height = max(height, int(places[-1][1]))
                        width = max(width, *map(_column_number, {name for name, _ in places}))
            if height * width > _MOST_CELLS:
                raise ValueError(
                    f"A sheet spans {height:,} rows and {width:,} columns, more than "
                    f"{_MOST_CELLS:,} cells. Delete stray far-off cells, or export it as CSV."
                )
    errors = f"The workbook has {n_errors:,} error cell(s), such as #DIV/0!, which read as empty."
    return [errors] if n_errors else []


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _rows(sheet: Any) -> Iterator[Row]:
    if sheet.start is not None:
        for line, cells in enumerate(sheet.iter_rows(), 1):
            texts = [stored_text(cell) for cell in cells]
            yield Row(line, texts if any(texts) else [])
