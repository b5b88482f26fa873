"""Formats that another library reads whole: networks, MATLAB, Stata, SPSS and SAS."""

import io
import re
import warnings
import zlib
from contextlib import suppress
from typing import IO, Any

import numpy as np

from plcourse.inputs.messages import option, refusal
from plcourse.reading.binary import array_table, edge_table, matrix_table
from plcourse.reading.decoding import as_text
from plcourse.reading.labels import holds_classes
from plcourse.reading.source import check_size, first_bytes, library, whole_limit
from plcourse.reading.table import ColumnReader, Request

_MARKET_HEAD = re.compile(rb"\W*(MatrixMarket.*)\n((?:\s*%.*\n)*+)", re.IGNORECASE)
_SIZE_COMMENT = re.compile(rb"% *(\d+ +\d+ +\d+)\s*\Z")


def open_network(form: str, stream: IO[bytes], encoding: str, request: Request) -> ColumnReader:
    """Read GML, GraphML, GEXF or Pajek with networkx."""
    if not request.is_network:
        advice = f"To count the degrees, pass {option('degrees', 'total')}."
        raise refusal(f"This is a network in the {form} format. {advice}")
    limit = whole_limit(request.max_bytes, 64)
    check_size(stream.seek(0, io.SEEK_END), limit, f"The {form} file")
    with as_text(stream, encoding) as file:
        text = file.read()
    # An XML parser fetches or expands only what these two declare.
    if form in ("GraphML", "GEXF") and re.search("<!(ENTITY|ATTLIST)", text):
        raise ValueError(f"The {form} file declares XML entities. Delete its DOCTYPE.")
    if len(re.findall(r"<graph[\s>]|^\*[Nn]etwork", text, re.MULTILINE)) > 1:
        raise ValueError(f"The {form} file holds several networks. Save one on its own.")
    with library("networkx", form) as nx:
        if form == "Pajek":
            return _pajek(nx, text)
        if form == "GML":  # networkx refuses a repeated edge unless the file announces it
            text = re.sub(r"(?m)^[ \t]*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
            graph = nx.parse_gml(text, label=None)
        else:
            graph = nx.read_gexf(io.StringIO(text)) if form == "GEXF" else nx.parse_graphml(text)
        return edge_table(np.array(list(graph.edges()), dtype=object).T, graph.is_directed())


def _pajek(nx: Any, text: str) -> ColumnReader:
    """Hand over one section at a time, since networkx would read the next heading as an edge."""
    edges, kinds = [], set()
    for kind, body in re.findall(r"(?m)^[ \t]*\*(\w+).*((?:\n(?![ \t]*\*).*)*+)", text):
        lines = [line for line in body.split("\n") if line.strip()[:1] not in ("", "%")]
        if (kind := kind.lower()) == "matrix":
            raise refusal("The Pajek file holds a matrix. Save it with *Edges or *Arcs.")
        for start in range(0, len(lines) * kind.startswith(("edges", "arcs")), 10_000):
            some = lines[start : start + 10_000]
            if kind.endswith("list"):
                edges += nx.parse_adjlist(
                    map(" ".join, map(str.split, some)), create_using=nx.DiGraph
                ).edges()
            else:
                edges += nx.parse_pajek(["*vertices 0", "*arcs", *some]).edges()
            kinds.add(kind.removesuffix("list"))
    if len(kinds) > 1:
        raise refusal("The Pajek file mixes *Arcs with *Edges. Save it with one kind.")
    return edge_table(np.array(edges, dtype=object).T, "arcs" in kinds)


def open_matrix_market(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read it with SciPy, after mending a banner with one %, or sizes that are a comment."""
    contents = stream.read().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    with library("scipy.io", "Matrix Market") as scipy_io:
        if head := _MARKET_HEAD.match(contents):
            body, sizes = contents[head.end() :], _SIZE_COMMENT.search(head[2])
            has_sizes = sizes is None or body.rstrip().count(b"\n") + 1 != int(sizes[1].split()[2])
            first = b"" if has_sizes or sizes is None else sizes[1] + b"\n"
            contents = b"%%%%%b\n%b%b\n" % (head[1], first, body.rstrip())
        _, _, n_entries, _, _, symmetry = scipy_io.mminfo(io.BytesIO(contents))
        if b"\0" in contents:  # SciPy would crash
            raise ValueError("it holds a NUL byte")
        if n_entries > len(contents):
            raise ValueError(f"it is too short for its {n_entries:,} entries")
        matrix = scipy_io.mmread(io.BytesIO(contents), spmatrix=False)
    if isinstance(matrix, np.ndarray):
        return array_table({"": matrix}, request)
    return matrix_table(matrix, is_symmetric=symmetry != "general")


def open_matlab(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read the numeric variables with SciPy."""
    from joblib.externals.loky import ProcessPoolExecutor

    limit, order = whole_limit(request.max_bytes, 8), first_bytes(stream, 128)[126:]
    check_size(size := stream.seek(0, io.SEEK_END), limit, "The MATLAB file")
    with library("scipy.io", "MATLAB") as scipy_io:
        stream.seek(128)
        while len(tag := stream.read(8)) == 8:  # SciPy unpacks each variable without a limit
            kind, length = np.frombuffer(tag, "<u4" if order == b"IM" else ">u4").tolist()
            packed = stream.read(min(length, size))
            size += len(zlib.decompressobj().decompress(packed, limit + 1)) if kind == 15 else 0
            check_size(size, limit, "Unpacked, the MATLAB file")
        kinds = {name: kind for name, _, kind in scipy_io.whosmat(stream)}
        nested = [name for name, kind in kinds.items() if kind in ("struct", "cell", "object")]
        if nested and not set(request.wanted) & (kinds.keys() - nested):
            problem = f"The MATLAB file has the nested variable {nested[0]!r}, which is not read. "
            other = "" if request.is_network else f", or choose another with {option('column')}"
            raise refusal(problem, f"Save its numbers as a variable of their own{other}.")
        names = [name for name, kind in kinds.items() if name not in nested and kind != "char"]
        stream.seek(0)
        with ProcessPoolExecutor(1) as apart:  # a damaged file can crash SciPy's reader
            loading = apart.submit(
                scipy_io.loadmat, io.BytesIO(stream.read()), variable_names=names
            )
            variables = loading.result()
    return array_table({name: variables[name] for name in names}, request)


def open_stata(stream: IO[bytes], request: Request) -> ColumnReader:
    """Read it with pandas. Codes stay numbers, unless their labels are size classes."""
    check_size(stream.seek(0, io.SEEK_END), whole_limit(request.max_bytes, 8), "The Stata file")
    stream.seek(0)
    with library("pandas", "Stata") as pandas:
        contents = stream.read()
        frame = pandas.read_stata(io.BytesIO(contents), convert_categoricals=False)
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):  # labels may repeat
            for name, labels in pandas.read_stata(io.BytesIO(contents)).items():
                if labels.dtype == "category" and holds_classes(
                    list(map(str, labels.cat.categories))
                ):
                    frame[name] = labels
    return array_table({name: frame[name].to_numpy() for name in frame}, request)


def open_statistics(kind: str, stream: IO[bytes], request: Request) -> ColumnReader:
    """Read SPSS ("sav") or SAS ("sas7bdat", "xport") with pyreadstat."""
    form, limit = "SPSS" if kind == "sav" else "SAS", whole_limit(request.max_bytes, 16)
    check_size(size := stream.seek(0, io.SEEK_END), limit, f"The {form} file")
    with library("pyreadstat", form) as pyreadstat:
        if kind == "xport" and size % 80:
            raise ValueError("it is cut short")
        read = getattr(pyreadstat, f"read_{kind}")
        stream.seek(0)
        about = read(stream, metadataonly=True, output_format="dict")[1]
        row_bytes = sum(max(width, 8) for width in about.variable_storage_width.values())
        check_size((about.number_rows or 0) * row_bytes, limit, f"Unpacked, the {form} file")
        stream.seek(0)
        columns, about = read(stream, row_limit=limit // row_bytes + 1, output_format="dict")
        check_size(max(about.number_rows * row_bytes, size), limit, f"Unpacked, the {form} file")
    for name, labels in about.variable_value_labels.items():
        if holds_classes(list(labels.values())):
            columns[name] = [labels.get(code, "") for code in columns[name]]
    return array_table({name: np.asarray(cells) for name, cells in columns.items()}, request)
