"""Parquet files, read by pyarrow a batch at a time."""

from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from plcourse.reading.binary import BATCH_ROWS, array_texts
from plcourse.reading.cells import stored_text
from plcourse.reading.layout import HEAD_ROWS, stored_layout
from plcourse.reading.source import check_size, library
from plcourse.reading.table import Cells, ColumnReader, Request


def open_parquet(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read the first rows of every column, and later all of the chosen ones."""
    with library("pyarrow", "Parquet") as arrow:
        from pyarrow import parquet

        file = parquet.ParquetFile(stream)
        about, fields = file.metadata, file.schema_arrow.names
        unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(max(unpacked, 8 * about.num_rows), request.max_bytes, "Unpacked, the file")
        first: Any = next(file.iter_batches(HEAD_ROWS, use_threads=False), None)
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])

    def leaves(name: str, column: Any) -> Iterator[tuple[str, Any]]:
        """Yield the fields of a record, and the items of lists, as columns of their own."""
        if arrow.types.is_struct(column.type):
            for field, member in zip(column.type, column.flatten(), strict=True):
                yield from leaves(f"{name}.{field.name}", member)
        elif arrow.types.is_map(column.type):
            yield f"{name}.value", column.items
        elif arrow.types.is_nested(column.type):
            yield from leaves(name, column.flatten())
        else:
            yield name, column

    def texts(column: Any) -> list[str]:
        if arrow.types.is_duration(column.type):
            return array_texts(column.to_numpy(zero_copy_only=False))
        if arrow.types.is_temporal(column.type):
            with suppress(arrow.ArrowException):  # as for a time zone that is not known here
                return list(map(stored_text, column.cast(arrow.string()).to_pylist()))
            return [str(column.type)] * len(column)
        return list(map(stored_text, column.to_pylist()))

    # The index of value_counts() holds the values. Any other without a name only labels rows.
    are_counted = (
        fields[:1] in (["count"], ["proportion"]) and len(set(fields) - {*map(str, index)}) == 1
    )
    places, names, heads = [], [], []
    for position, field in enumerate(fields if first else []):
        if are_counted or not field.startswith("__index_level_"):
            for leaf, (name, column) in enumerate(leaves(field, first.column(position))):
                places.append((field, fields[:position].count(field), leaf))
                names.append("value" if name.startswith("__index_level_") else name)
                heads.append(texts(column[:HEAD_ROWS]))
    steps = range(0)
    if (
        are_counted
        and index
        and isinstance(span := index[0], dict)
        and (span["start"] or span["name"])
    ):
        steps = range(span["start"], span["stop"], span["step"])[: about.num_rows]
        names.append(str(span["name"] or "value"))
        heads.append(list(map(str, steps[:HEAD_ROWS])))

    def fetch(position: int) -> Iterator[Cells]:
        if position == len(places):
            yield list(map(str, steps))
            return
        field, repeat, leaf = places[position]
        with library("pyarrow", "Parquet"):
            for batch in file.iter_batches(BATCH_ROWS, columns=[field], use_threads=False):
                _, column = list(leaves(field, batch.column(repeat)))[leaf]
                is_numeric = arrow.types.is_integer(column.type) or arrow.types.is_floating(
                    column.type
                )
                yield column.to_numpy(zero_copy_only=False) if is_numeric else texts(column)

    return ColumnReader(stored_layout(names, heads), [], fetch)
