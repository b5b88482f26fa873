"""JSON and JSON lines as a table. A column is named by the keys that lead to it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np

from plcourse.inputs.messages import option, refusal
from plcourse.reading.cells import is_number, stored_text
from plcourse.reading.decoding import as_text
from plcourse.reading.json_pieces import BadJson, Cutter
from plcourse.reading.layout import HEAD_ROWS, UNDIRECTED, stored_layout
from plcourse.reading.table import Cells, ColumnReader, Request

Path: TypeAlias = tuple[str | int | None, ...]  # None stands for every item of a list

_MOST_COLUMNS = 1000
_SURELY_JSON = re.compile(r'[\s\[]*\{\s*["}]')
_RECORD_LINE = re.compile(r'^[ \t\[]*\{\s*"[^"\n]*"\s*:', re.MULTILINE)


class _Rows(NamedTuple):
    """A list, or the values of an object under its `keys`."""

    path: Path
    rows: list[Any]
    keys: list[str] | None = None


class _Field(NamedTuple):
    """A column: where its rows are, and where it is in a row. None stands for the rows' keys."""

    path: Path
    inside: Path | None

    @property
    def name(self) -> str:
        if self.inside is None:
            return ".".join(map(str, [*self.path, "key"]))
        return ".".join(str(key) for key in self.path + self.inside if key is not None)

    def of(self, found: _Rows) -> list[Any]:
        if self.inside is None:
            return found.keys or []
        cells = found.rows
        for key in self.inside:
            try:
                cells = [row[key] for row in cells] if isinstance(key, str) else _each(cells, key)
            except (KeyError, TypeError):
                cells = _each(cells, key)
        return cells


def open_json(stream: IO[bytes], encoding: str, request: Request) -> ColumnReader | None:
    """Find the columns, or return None if the text is not JSON."""
    with as_text(stream, encoding) as text:
        start = text.read(4096)
    if not start.lstrip().startswith("[") and not _SURELY_JSON.match(start):
        if record := _RECORD_LINE.search(start):  # split at its commas, it would be misread
            line = start.count("\n", 0, record.start()) + 1
            raise ValueError(f"Line {line} is JSON, but other text stands above it. Delete that.")
        return None
    by_key: dict[Path, bool] = {}
    try:
        tables = _first_rows(stream, encoding, by_key)
    except BadJson:
        if _SURELY_JSON.match(start):
            raise
        return None  # such as a list as Python prints it, or a title in brackets

    lengths = {len(row) for found in tables for row in found.rows if _is_list_of_numbers(row)}
    if len(lengths) > 1 and not (request.names_a_column or request.is_network):
        raise refusal(
            f"The JSON holds lists of {min(lengths)} to {max(lengths)} numbers. If each number is "
            "an observation, save them as one list. If each list is a row, pass a position as "
            f"{option('column')}."
        )
    heads = {
        field: field.of(found)[:HEAD_ROWS] for found in tables for field in _fields(found, request)
    }
    names = _column_names(tables, list(heads))
    if re.match(r'\{"name": ?"count", ?"index"', start):
        names = ["value", "count"]  # pandas' value_counts(), whose index is no row number
    skip = int(len(tables) == 1 and _begins_with_names(tables[0].rows))
    if skip:
        names = [str(cells[0]) for cells in heads.values()]

    def fetch(position: int) -> Iterator[Cells]:
        field, n_skipped = list(heads)[position], skip
        with as_text(stream, encoding) as text:
            for piece in Cutter(text).pieces():
                if piece.path == field.path[: len(piece.path)]:
                    for found in _tables(piece.path, piece.parse(), by_key):
                        if found.path == field.path:
                            yield _as_cells(field.of(found)[n_skipped:])
                            n_skipped = 0

    texts = [list(map(stored_text, cells[skip:])) for cells in heads.values()]
    mark = UNDIRECTED if re.search(r'"directed"\s*:\s*false', start) else ""  # as networkx writes
    return ColumnReader(stored_layout(names, texts, mark), [], fetch)


def _first_rows(stream: IO[bytes], encoding: str, by_key: dict[Path, bool]) -> list[_Rows]:
    """Return the beginning of every table in the file."""
    tables: dict[Path, _Rows] = {}
    with as_text(stream, encoding) as text:
        for piece in Cutter(text).pieces():
            if piece.path in tables and len(tables[piece.path].rows) == HEAD_ROWS:
                if not piece.path:
                    break
                continue
            for path, rows, keys in _tables(piece.path, piece.parse(), by_key):
                known = tables.setdefault(path, _Rows(path, [], None if keys is None else []))
                if known.keys is not None:
                    known.keys.extend((keys or [])[: HEAD_ROWS - len(known.rows)])
                known.rows.extend(rows[: HEAD_ROWS - len(known.rows)])
            if len(tables) > _MOST_COLUMNS:
                raise ValueError(
                    f"The JSON holds more than {_MOST_COLUMNS:,} separate lists. Save the values "
                    "as one list, or as one list of records."
                )
    # Beside a long list, a short object describes the data and is not part of them.
    longest = max((len(found.rows) for found in tables.values() if found.keys is None), default=0)
    most_keys = 20 if longest else 0
    return [t for t in tables.values() if t.rows and (t.keys is None or len(t.keys) > most_keys)]


def _tables(path: Path, value: Any, by_key: dict[Path, bool]) -> Iterator[_Rows]:
    """Yield the runs of rows in a value. `by_key` keeps the pieces of one object consistent."""
    if isinstance(value, list):
        yield _Rows(path, value)
    elif isinstance(value, dict) and value:
        if path not in by_key:
            by_key[path] = _has_a_row_for_each_key(value)
        if by_key[path] and not any(isinstance(row, list) for row in value.values()):
            yield _Rows(path, list(value.values()), list(value))
        else:
            for key, member in value.items():
                yield from _tables((*path, key), member, by_key)


def _has_a_row_for_each_key(members: dict[str, Any]) -> bool:
    """Tell {"the": 90, …} and {"Omsk": {"size": 3}, …} from {"size": {"0": 3, "1": 17}}."""
    kinds = set(map(type, members.values()))
    if kinds != {dict}:
        return not kinds & {dict, list}
    first, *others = islice(members.values(), 2)
    if not others or not first.keys() & others[0].keys() or all(map(str.isdecimal, first)):
        return False
    return len(members) > len(first) or all(map(str.isdecimal, members))


def _fields(found: _Rows, request: Request) -> Iterator[_Field]:
    is_index = bool(found.path) and found.keys == list(map(str, range(len(found.rows))))
    if found.keys is not None and not is_index:
        yield _Field(found.path, None)
    for inside in islice(_leaves(found.rows, ()), _MOST_COLUMNS):
        is_node = request.is_network and inside[-1:] == (None,)  # such as [3, 4] on a grid
        yield _Field(found.path, inside[:-1] if is_node else inside)


def _leaves(rows: list[Any], inside: Path) -> Iterator[Path]:
    first = next((row for row in rows if row is not None), None)
    if isinstance(first, dict):
        for key in dict.fromkeys(chain.from_iterable(r for r in rows if isinstance(r, dict))):
            yield from _leaves(_each(rows, key), (*inside, key))
        if not inside:  # as in [{"page": 1}, [records]]
            yield from _leaves(_each(rows, None), (None,)) if any(_each(rows, None)) else ()
    elif isinstance(first, list):
        items, width = _each(rows, None), max(len(row) for row in rows if isinstance(row, list))
        if inside or width == 1 or all(isinstance(item, dict) for item in items):
            yield from _leaves(items, (*inside, None))
        else:
            yield from ((position,) for position in range(width))
    else:
        yield inside


def _each(rows: list[Any], key: str | int | None) -> list[Any]:
    if key is None:
        return [item for row in rows if isinstance(row, list) for item in row]
    if isinstance(key, str):
        return [row.get(key) if isinstance(row, dict) else None for row in rows]
    return [row[key] if isinstance(row, list) and key < len(row) else None for row in rows]


def _is_list_of_numbers(row: Any) -> bool:
    return isinstance(row, list) and set(map(type, row)) <= {int, float}


def _column_names(tables: list[_Rows], fields: list[_Field]) -> list[str] | None:
    if all(not f.path and f.inside is not None and str not in map(type, f.inside) for f in fields):
        return None
    # pandas can write {"columns": [names], "data": [rows]}.
    listed = next((found.rows for found in tables if found.path == ("columns",)), [])
    given = {f"data.{position}": str(name) for position, name in enumerate(listed)}
    return [given.get(field.name, field.name or "value") for field in fields]


def _begins_with_names(rows: list[Any]) -> bool:
    if len(rows) < 2 or not all(isinstance(row, list) for row in rows[:2]):
        return False
    are_words = all(isinstance(cell, str) and not is_number(cell) for cell in rows[0])
    return are_words and any(is_number(stored_text(cell)) for cell in rows[1])


def _as_cells(cells: list[Any]) -> Cells:
    kinds = set(map(type, cells))
    if kinds <= {int, float, type(None)}:
        with suppress(OverflowError):
            return np.array(cells, dtype=np.int64 if kinds == {int} else float)
    return list(map(stored_text, cells))
