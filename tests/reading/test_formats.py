"""JSON, NumPy's files and Parquet."""

import gzip
import io
import json
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from plcourse import read_sample
from plcourse.reading import json_pieces

SIZES = [1.234, 2.117, 17.502, 250.861]
FRAME = pd.DataFrame({"year": [1990, 1991, 1992, 1993], "size": SIZES, "name": list('a"[{')})
RECORDS = FRAME.to_dict("records")


def read(contents, **options):
    contents = contents if isinstance(contents, bytes) else contents.encode()
    return read_sample(io.BytesIO(contents), **options)


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


TABLES = {
    "records": json.dumps(RECORDS, indent=2),
    "lines": FRAME.to_json(orient="records", lines=True),
    "columns": FRAME.to_json(),
    "split": FRAME.to_json(orient="split"),
    "index": FRAME.to_json(orient="index"),
    "lists": json.dumps(FRAME.to_dict("list")),
    "wrapped": json.dumps({"status": "ok", "features": [{"properties": r} for r in RECORDS]}),
    "structured": npy(FRAME[["year", "size"]].to_records(index=False)),
    "parquet": FRAME.to_parquet(),
    "packed": gzip.compress(FRAME.to_parquet()),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_stored_table_gives_the_named_column_and_never_the_years(form):
    assert read(TABLES[form], column="size").values.tolist() == SIZES
    with pytest.raises(ValueError, match="column="):
        read(TABLES[form])
    with pytest.raises(ValueError, match="max_bytes="):
        read(TABLES[form], column="size", max_bytes=50)


@pytest.mark.parametrize(
    "contents",
    [
        json.dumps(SIZES, indent=1),
        json.dumps(dict(zip("abcd", SIZES, strict=True))),
        "".join(json.dumps({"size": size, "id": "a"}) + "\n" for size in SIZES),
        npy(np.array(SIZES)),
        npy(np.array(SIZES, ">f8")[:, None]),
    ],
    ids=["list", "mapping", "lines", "vector", "big-endian column"],
)
def test_a_single_column_needs_no_option(contents):
    assert read(contents).values.tolist() == SIZES


@pytest.mark.parametrize("wrap", ["{}", '{{"data": {}}}'])
def test_long_json_is_read_whole(wrap):
    sizes = np.random.default_rng(1).pareto(1, 150_000)
    records = [{"size": size, "text": 'a, "b"]}\\'} for size in sizes.tolist()] + [{"size": None}]
    sample = read(wrap.format(json.dumps(records)), column="size")
    assert (sample.values.tolist(), sample.n_missing) == (sorted(sizes), 1)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("[" * 100_000 + "1" + "]" * 100_000, "nested"),
        (json.dumps(RECORDS)[:-20], "JSON"),
        ("// export\n" + TABLES["lines"], "Line 2 is JSON"),
        (npy(np.array([1, {}], dtype=object)), "pickled"),
        (npy(np.ones(100))[:-8], "damaged"),
        (npy(np.ones((3, 3, 3))), "shape"),
        (npy(np.ones(100)).replace(b"(100,), }" + b" " * 9, b"(100000000000,), }"), "max_bytes="),
        (FRAME.to_parquet()[:-30], "Parquet"),
    ],
    ids=[
        "deep",
        "cut JSON",
        "comment",
        "pickle",
        "cut array",
        "cube",
        "huge header",
        "cut Parquet",
    ],
)
def test_refusals(contents, message):
    with pytest.raises(ValueError, match=message):
        read(contents, column=0)


def test_parquet_without_its_extra_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ValueError, match="pip install pyarrow"):
        read(TABLES["parquet"])


ITEMS = [{"size": size} for size in SIZES]
PAGES = [{"page": 1, "items": ITEMS[:1]}, {"page": 2, "items": ITEMS[1:]}]
NESTED = {
    "meta": json.dumps([{"page": 1, "total": 4}, ITEMS]),
    "pages": json.dumps(PAGES),
    "a page a line": "\n".join(map(json.dumps, PAGES)),
    "wrapped pages": json.dumps({"results": PAGES}),
    "lists": json.dumps([{"depth": 3, "size": SIZES[:3]}, {"depth": 5, "size": SIZES[3:]}]),
    "struct": pd.DataFrame({"properties": ITEMS, "depth": [1, 7, 2, 9]}).to_parquet(),
    "list of structs": pd.DataFrame(PAGES).to_parquet(),
    "list": pd.DataFrame({"size": [SIZES[:3], SIZES[3:]], "depth": [3, 5]}).to_parquet(),
}


@pytest.mark.parametrize("form", NESTED)
def test_a_nested_column_is_offered_and_read(form):
    assert read(NESTED[form], column="size").values.tolist() == SIZES
    with pytest.raises(ValueError, match=r"size' \(position .*column="):
        read(NESTED[form])


@pytest.mark.parametrize("wrap", ["{}", '{{"data": {}}}'])
def test_lists_of_unequal_length(wrap):
    with pytest.raises(ValueError, match="lists of 1 to 3 numbers"):
        read(wrap.format([SIZES[:1], SIZES[1:]]))
    assert read(wrap.format([[5]] * 500 + [[6, 7]])).n == 502
    assert read(wrap.format(json.dumps([ITEMS[:1], ITEMS[1:]]))).values.tolist() == SIZES


def test_one_enormous_json_string(monkeypatch):
    monkeypatch.setattr(json_pieces, "_LONGEST_MEMBER", 2**20)
    with pytest.raises(ValueError, match="string of more than 1,048,576 bytes"):
        read(json.dumps([{"size": 1, "text": "a" * 2**21}]))


@pytest.mark.parametrize("name", [None, "size"])
@pytest.mark.parametrize(
    "sizes", [np.random.default_rng(1).zipf(2.5, 900), [1] * 9 + [2] * 3 + [3]]
)
def test_the_index_of_value_counts_holds_the_values(name, sizes):
    frame = pd.Series(sizes, name=name).value_counts().to_frame()
    for contents in (frame.to_parquet(), frame.to_csv()):
        with pytest.raises(ValueError, match="counts="):
            read(contents)
        assert list(read(contents, counts="count")) == sorted(sizes)


def test_an_index_that_only_labels_rows_is_passed_over():
    assert read(FRAME[["size"]].iloc[[3, 0, 2, 1]].to_parquet()).values.tolist() == SIZES


def test_parquet_with_an_unknown_time_zone_or_a_repeated_name():
    times = pa.array(range(4), pa.timestamp("s", "Mars/Olympus"))
    table = pa.table([times, [9, 8, 7, 6], SIZES, SIZES], names=["time", "x", "x", "size"])
    parquet.write_table(table, file := io.BytesIO())
    for column in ("size", 2):
        assert read(file.getvalue(), column=column).values.tolist() == SIZES
    with pytest.raises(ValueError, match="Give the position"):
        read(file.getvalue(), column="x")


def test_a_folder_is_named(tmp_path):
    FRAME.to_parquet(tmp_path / "set", partition_cols=["year"])
    with pytest.raises(ValueError, match=r"is a folder.*Parquet data set"):
        read_sample(tmp_path / "set")
