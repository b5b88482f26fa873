"""Formats that other libraries write and read, and formats that are only named."""

import bz2
import io
import lzma
import pickle
import sqlite3
import struct
import sys
import tarfile
import zlib

import networkx as nx
import numpy as np
import pandas as pd
import pyreadstat
import pytest
import scipy.io
from pyarrow import feather
from scipy import sparse

from plcourse import read_binned, read_sample

GRAPH = nx.barabasi_albert_graph(60, 2, seed=1)
DIRECTED = nx.DiGraph(list(GRAPH.edges))
MATRIX = nx.to_scipy_sparse_array(GRAPH)
SIZES = [1.0, 3.0, 3.0, 9.5, 120.0]
FRAME = pd.DataFrame({"size": [*SIZES, np.nan, 0], "state": list("AAAAAAB"), "year": range(7)})


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def written(write, graph):
    return saved(lambda file: write(graph, file))


def read(contents, **options):
    return read_sample(io.BytesIO(contents), **options)


def positive(view):
    return sorted(degree for _, degree in view if degree)


WRITERS = [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek]


@pytest.mark.parametrize("write", WRITERS)
def test_networks(write, monkeypatch):
    contents = written(write, GRAPH)
    assert list(read(contents, degrees="total")) == positive(GRAPH.degree)
    assert list(read(written(write, DIRECTED), degrees="in")) == positive(DIRECTED.in_degree)
    doubled = written(write, nx.MultiGraph([*GRAPH.edges, (0, 1)]))
    assert list(read(doubled, degrees="total")) == positive(GRAPH.degree)
    for options, message in [({"degrees": "in"}, "undirected"), ({}, "network in the .*degrees=")]:
        with pytest.raises(ValueError, match=message):
            read(contents, **options)
    with pytest.raises(ValueError, match=r"file holds more than .* 33,554,432 bytes"):
        read(contents + b" " * 2**25, degrees="total")
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ValueError, match="pip install networkx"):
        read(contents, degrees="total")


@pytest.mark.parametrize(
    "text",
    [
        'Creator "x"\ngraph\n[\n node [ id 1 label "é" ] node [ id 2 label "é" ] node [ id 3 ]\n'
        "edge [ source 1 target 2 ] edge [ source 1 target 2 ] edge [ source 1 target 3 ] ]",
        '% by hand\n*Vertices 3\n1 "a"\n2 "a"\n*Arcs\n*Edges :1 "x"\n1 2\n*Edges :2 "y"\n1 3 0.5\n',
        "*Vertices 3 1\r\n*Edgeslist\r\n1 2  3\r\n",
    ],
    ids=["GML with a repeat", "Pajek with relations", "Pajek with lists"],
)
def test_networks_that_networkx_alone_would_misread(text):
    assert list(read(text.encode(), degrees="total")) == [1, 1, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf])
@pytest.mark.parametrize("value", ['"ha"', 'SYSTEM "absent.txt"'])
def test_xml_that_declares_an_entity_is_not_parsed(write, encoding, value):
    first, rest = written(write, GRAPH).decode().split("\n", 1)
    text = f"{first}\n<!DOCTYPE graph [<!ENTITY a {value}>]>\n{rest}"
    with pytest.raises(ValueError, match="declares XML entities"):
        read(text.encode(encoding), degrees="total")


MARKET = saved(scipy.io.mmwrite, MATRIX, symmetry="symmetric").replace(b"%\n", b"")


@pytest.mark.parametrize(
    "contents",
    [
        MARKET,
        MARKET[1:],
        MARKET.replace(b"\n60 60", b"\n% 60 60"),
        MARKET.replace(b"\n60 60 116", b"\n% 60 60 116\n60 60 116").replace(b"\n", b"\r\n"),
        saved(scipy.io.mmwrite, MATRIX, symmetry="general"),
        saved(scipy.io.mmwrite, MATRIX.toarray()),
        saved(scipy.io.savemat, {"A": MATRIX, "info": np.ones((60, 3))}, do_compression=True),
        saved(sparse.save_npz, MATRIX),
        saved(np.save, MATRIX.toarray()),
        saved(np.save, np.transpose(GRAPH.edges)),
        saved(np.savez, edge_index=np.transpose(GRAPH.edges)),
    ],
    ids=range(11),
)
def test_matrices(contents):
    assert list(read(contents, degrees="total")) == positive(GRAPH.degree)


def test_the_rows_and_columns_of_an_oblong_matrix_are_different_nodes():
    matrix = MATRIX[:, :20].toarray()
    both = np.append(matrix.sum(axis=0), matrix.sum(axis=1))
    sample = read(saved(scipy.io.mmwrite, sparse.coo_array(matrix)), degrees="total")
    assert list(sample) == sorted(both[both > 0])


def by_readstat(write, tmp_path, frame=FRAME, **options):
    write(frame, str(tmp_path / "file"), **options)
    return (tmp_path / "file").read_bytes()


TABLES = {
    "Stata": lambda _: saved(FRAME.to_stata, write_index=False),
    "Stata 14": lambda _: saved(FRAME.to_stata, version=118),
    "SPSS": lambda folder: by_readstat(pyreadstat.write_sav, folder),
    "packed SPSS": lambda folder: by_readstat(pyreadstat.write_sav, folder, compress=True),
    "SAS": lambda folder: by_readstat(pyreadstat.write_xport, folder),
    "MATLAB": lambda _: saved(scipy.io.savemat, {"size": FRAME["size"].values, "year": range(7)}),
    "npz": lambda _: saved(np.savez_compressed, size=FRAME["size"], year=range(7)),
    "bzip2": lambda _: bz2.compress(FRAME.to_csv().encode()),
    "xz": lambda _: lzma.compress(FRAME.to_csv().encode()),
}


@pytest.mark.parametrize("form", TABLES)
def test_tables(form, tmp_path):
    contents = TABLES[form](tmp_path)
    sample = read(contents, column="size")
    assert (list(sample), sample.n_missing, sample.n_nonpositive) == (SIZES, 1, 1)
    assert list(read(contents, column="size", where={"year": [0, 4]})) == [1, 120]
    with pytest.raises(ValueError, match="column="):
        read(contents)
    with pytest.raises(ValueError, match=r"cannot be (read|opened)|damaged"):
        read(contents[: len(contents) // 2 + 9], column="size")


@pytest.mark.parametrize(("form", "module"), [("Stata", "pandas"), ("SPSS", "pyreadstat")])
def test_a_missing_library_is_named(form, module, tmp_path, monkeypatch):
    contents = TABLES[form](tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=f"{form} file.*pip install {module}"):
        read(contents)


def test_limits_hold_after_unpacking(tmp_path):
    ones = np.ones(20_000)
    for contents in [
        saved(scipy.io.savemat, {"x": ones}, do_compression=True),
        saved(np.savez_compressed, x=ones),
        by_readstat(pyreadstat.write_sav, tmp_path, pd.DataFrame({"x": ones}), compress=True),
        bz2.compress(b"1\n" * 80_000),
    ]:
        with pytest.raises(ValueError, match=r"Unpacked.*max_bytes="):
            read(contents, max_bytes=100_000)


def test_sizes_that_a_file_only_claims_are_not_believed():
    with pytest.raises(ValueError, match="too short"):
        read(MARKET.replace(b"60 60 116", b"60 60 9000000000"), degrees="total")
    head = saved(scipy.io.savemat, {})
    packed = zlib.compress(bytes(10**6))
    with pytest.raises(ValueError, match="Unpacked"):
        read(head + struct.pack("<II", 15, len(packed)) + packed, max_bytes=10**5)


def test_a_nested_matlab_variable_is_not_hidden():
    contents = saved(scipy.io.savemat, {"fires": {"size": SIZES}, "depth": [1, 2, 3]})
    with pytest.raises(ValueError, match="nested variable 'fires'"):
        read(contents)
    assert list(read(contents, column="depth")) == [1, 2, 3]


def tar(file):
    with tarfile.open(fileobj=file, mode="w:bz2") as archive:
        archive.addfile(tarfile.TarInfo("out.club"))


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table sizes (size)")
    contents = connection.serialize()
    connection.close()
    return contents


@pytest.mark.parametrize(
    ("contents", "name"),
    [
        (zlib.compress(b"X\n\0\0\0\3\0\4\3\1", wbits=31), "R's"),
        (bz2.compress(b"RDX3\nX\n\0\0\0\3"), "R's"),
        (saved(lambda file: feather.write_feather(FRAME, file)), "Feather"),
        (pickle.dumps(SIZES), "pickle"),
        (database(), "SQLite"),
        (saved(tar), "archive"),
        (b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        (b"MATLAB 7.3 MAT-file", "MATLAB 7.3"),
        (b"DL n=3\nformat = edgelist1\ndata:\n1 2\n1 3\n", "DL"),
        (b"digraph G {\n1 -> 2;\n1 -> 3;\n}\n", "DOT"),
        (b"c club\np edge 3 2\ne 1 2\ne 1 3\n", "DIMACS"),
        (b"<?xml version='1.0'?>\n<sizes>\n<s>3</s>\n</sizes>", "XML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("degrees", [None, "total"])
def test_other_formats_are_named(contents, name, degrees):
    with pytest.raises(ValueError, match=f"format is .*{name}"):
        read(contents, degrees=degrees)


def test_codes_that_stand_for_size_classes(tmp_path):
    labels, counts = ["1-4", "5-9", "10-19", "20+"], [900, 300, 60, 15]
    frame = pd.DataFrame({"size": pd.Categorical(labels, labels), "firms": counts})
    coded, meanings = frame.assign(size=range(4)), {"size": dict(enumerate(labels))}
    for contents in [
        saved(frame.to_stata, write_index=False),
        by_readstat(pyreadstat.write_sav, tmp_path, coded, variable_value_labels=meanings),
    ]:
        assert read_binned(io.BytesIO(contents)).edges.tolist() == [0.5, 4.5, 9.5, 19.5, np.inf]


def test_damage_that_crashes_scipy_is_an_error():
    with pytest.raises(ValueError, match="NUL"):
        read(MARKET.replace(b" 1\n", b" 1\0\n"), degrees="total")
    contents = bytearray(saved(scipy.io.savemat, {"x": np.arange(9)}))
    contents[176] = 0xB2  # the type of the numbers
    with pytest.raises(ValueError, match="MATLAB file cannot be read"):
        read(bytes(contents))
