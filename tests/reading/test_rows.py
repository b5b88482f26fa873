"""The row filter, against pandas."""

import io

import numpy as np
import pandas as pd
import pytest

from plcourse import read_sample
from plcourse.reading import text

RNG = np.random.default_rng(1)
FRAME = pd.DataFrame(
    {
        "state": np.repeat(["OH", "PA", "New York"], 500),
        "year": RNG.integers(2018, 2022, 1500),
        "size": RNG.pareto(1, 1500).round(4) + 1,
    }
)
FRAME.to_excel(WORKBOOK := io.BytesIO(), index=False)
FILES = {
    "CSV": FRAME.to_csv(index=False).encode(),
    "JSON": FRAME.to_json(orient="records").encode(),
    "Parquet": FRAME.to_parquet(),
    "workbook": WORKBOOK.getvalue(),
}


def read(contents, **options):
    return read_sample(io.BytesIO(contents), **options)


@pytest.mark.parametrize("form", FILES)
@pytest.mark.parametrize(
    ("where", "query"),
    [
        ({"year": 2019.0}, "year == 2019"),
        ({"State": "New York", "year": "2020"}, "state == 'New York' and year == 2020"),
        ({0: {"OH", "PA"}, "year": range(2020, 2022)}, "state != 'New York' and year > 2019"),
    ],
)
def test_the_rows_are_those_of_pandas(form, where, query, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 999)
    assert list(read(FILES[form], where=where)) == pytest.approx(sorted(FRAME.query(query)["size"]))


@pytest.mark.parametrize(
    ("contents", "where", "message"),
    [
        (FILES["CSV"], {"state": "Ohio"}, "keeps no row.*'Ohio'.*such as 'OH'"),
        (FILES["CSV"], {"land": "OH"}, "where='land' is not in the table"),
        (b'[{"p": 1, "size": [3, 4]}, {"p": 2, "size": [5]}]', {"p": 1}, "equal length"),
        (b"state,size\nA,3\nB,x\nB,4\nB,5\n", {"state": "B"}, "Line 3: 'x'"),
    ],
    ids=["no row", "no column", "other length", "line"],
)
def test_refusals(contents, where, message):
    with pytest.raises(ValueError, match=message):
        read(contents, column="size", where=where)


def test_rows_that_are_left_out_may_hold_anything():
    contents = b"state,size\nA,3\nA,4\nA,9\nA,8\nB,$5\nB,secret\nB,\n"
    sample = read(contents, where={"state": "A"})
    assert (list(sample), sample.n_missing) == ([3, 4, 8, 9], 0)


def test_stacked_tables_of_counts():
    rows = [f"{state},{k},{900 // k**2}\n" for state in "AB" for k in range(1, 9)]
    contents = ("state,size,firms\n" + "".join(rows)).encode()
    with pytest.raises(ValueError, match="counts=2"):
        read(contents, column="size")
    assert "where=" in " ".join(read(contents, counts="firms").notes)
    assert read(contents, counts="firms", where={"state": "B"}).counts[:3].tolist() == [
        900,
        225,
        100,
    ]


def test_the_edges_of_one_layer():
    contents = b"layer,from,to\nair,1,2\nrail,1,2\nrail,2,3\nair,7,8\n"
    assert list(read(contents, degrees="total", where={"layer": "rail"})) == [1, 1, 2]
