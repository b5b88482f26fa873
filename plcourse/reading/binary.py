"""Arrays as tables: NumPy's files, and what other libraries have loaded."""

import math
import zipfile
from collections.abc import Iterator
from tokenize import TokenError
from typing import IO, Any

from numpy.lib import format as npy
from scipy import sparse

from plcourse.inputs.messages import refusal
from plcourse.numerics.arrays import Array
from plcourse.reading.cells import stored_text
from plcourse.reading.layout import BIPARTITE, HEAD_ROWS, UNDIRECTED, plain_name, stored_layout
from plcourse.reading.source import check_size, library, whole_limit
from plcourse.reading.table import Cells, ColumnReader, Request

BATCH_ROWS = 2**17
_MOST_COLUMNS = 1000


def open_npy(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read a vector, the columns of a matrix, or the fields of a structured array."""
    return array_table({"": _load_array(stream, request.max_bytes)}, request)


def open_npz(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read several arrays, or one sparse matrix as SciPy saves it."""
    limit, arrays = whole_limit(request.max_bytes, 8), {}
    with library("numpy", ".npz"), zipfile.ZipFile(stream) as archive:
        check_size(sum(one.file_size for one in archive.infolist()), limit, "Unpacked, the file")
        for name in archive.namelist():
            with archive.open(name) as member:
                arrays[name.removesuffix(".npy")] = _load_array(member, request.max_bytes)
        if {"format", "shape", "data"} < arrays.keys():
            stream.seek(0)
            arrays = {"": sparse.load_npz(stream)}
    return array_table(arrays, request)


def array_table(arrays: dict[str, Any], request: Request) -> ColumnReader:
    """Lay named arrays side by side. Column 2 of the matrix x is called x.2."""
    wanted = {plain_name(name).partition(".")[0] for name in request.wanted}
    square = [n for n, a in arrays.items() if a.ndim == 2 and a.shape[0] == a.shape[1] > 4]
    matrices = [name for name, array in arrays.items() if sparse.issparse(array)]
    matrices = (square or matrices) if request.is_network else matrices * (len(arrays) == 1)
    if len(matrices) > 1 or any(name.endswith("indptr") for name in arrays):
        raise ValueError("The file holds several matrices, or the parts of one. Save one alone.")
    if matrices:
        return matrix_table(arrays[matrices[0]], is_symmetric=False)
    columns: dict[str, Array] = {}
    for name, array in arrays.items():
        array = array.data if sparse.issparse(array) else array
        if array.ndim == 2 and request.is_network and len(array) == 2 < array.shape[1] - 1:
            array = array.T  # as PyTorch Geometric stores edges
        array = array.reshape(-1) if array.size == max(array.shape, default=1) else array
        if array.ndim > 2 - bool(array.dtype.names) or math.prod(array.shape[1:]) > _MOST_COLUMNS:
            if wanted and plain_name(name) not in wanted:
                continue
            raise ValueError(
                f"An array has shape {array.shape}, which is not a table of a few columns. Save "
                "the columns that you need; or array.ravel() if every entry is an observation."
            )
        parts = {f: array[f] for f in array.dtype.names or () if array[f].ndim == 1}
        parts = parts or ({"": array} if array.ndim == 1 else dict(enumerate(array.T)))
        columns |= {f"{name}.{key}".strip("."): part for key, part in parts.items()}
    return _stored(columns)


def matrix_table(matrix: Any, is_symmetric: bool) -> ColumnReader:
    """List the entries of a matrix as edges. A symmetric one has each below its diagonal."""
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # SciPy would follow a damaged index out of its array
    entries = sparse.coo_array(matrix)
    kept = entries.row >= entries.col if is_symmetric else slice(None)
    listed = {"source": entries.row, "target": entries.col, "value": entries.data}
    mark = BIPARTITE if len(set(entries.shape)) > 1 else UNDIRECTED * is_symmetric
    return _stored({name: column[kept] for name, column in listed.items()}, mark)


def edge_table(ends: Array, is_directed: bool) -> ColumnReader:
    """Present the two rows of nodes that a library has read."""
    columns = dict(zip(["source", "target"], ends, strict=False))
    return _stored(columns, "" if is_directed else UNDIRECTED)


def _stored(columns: dict[str, Array], preamble: str = "") -> ColumnReader:
    def fetch(position: int) -> Iterator[Cells]:
        column = list(columns.values())[position]
        for start in range(0, column.size, BATCH_ROWS):
            piece = column[start : start + BATCH_ROWS]
            yield piece if piece.dtype.kind in "iuf" else array_texts(piece)

    names = None if all(name.isdecimal() or not name for name in columns) else list(columns)
    heads = [array_texts(column[:HEAD_ROWS]) for column in columns.values()]
    return ColumnReader(stored_layout(names, heads, preamble), [], fetch)


def array_texts(column: Array) -> list[str]:
    """Write an array's entries as cells."""
    if column.dtype.kind in "mM":
        column = column.astype(f"{column.dtype.kind}8[us]")  # finer units become bare integers
    return list(map(stored_text, column.tolist()))


def _load_array(stream: IO[bytes], max_bytes: int) -> Array:
    damaged = "The .npy file is damaged ({}). Save it again with numpy.save."
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise ValueError(damaged.format(error)) from None
    if dtype.hasobject:
        raise refusal(
            "The .npy file holds pickled objects, and opening those can run any code. Save it "
            "again as numbers: numpy.save(path, array.astype(float))."
        )
    check_size(math.prod(shape) * max(dtype.itemsize, 8), max_bytes, "As numbers, the array")
    stream.seek(0)
    try:
        return npy.read_array(stream, allow_pickle=False)
    except ValueError as error:
        raise ValueError(damaged.format(error)) from None
