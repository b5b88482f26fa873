"""Tables of size classes."""

import io

import numpy as np
import pytest

from plcourse import read_binned

INF = np.inf


def read(*classes, head="size;firms", counts=(520, 181, 94, 6), **options):
    rows = "".join(f"{one};{count}\n" for one, count in zip(classes, counts, strict=False))
    return read_binned(io.BytesIO(f"{head}\n{rows}".encode()), **options)


@pytest.mark.parametrize(
    ("classes", "edges"),
    [
        (["1-4", "5–9", "10 to 19", "20+"], [0.5, 4.5, 9.5, 19.5, INF]),
        (["<5", "5-19", "[20, 50)", "50 or more"], [0, 4.5, 19.5, 49.5, INF]),
        (["1", "2", "3-4", "more than 4"], [0.5, 1.5, 2.5, 4.5, INF]),
        (["[0, 5)", "[5, 20)", "[20, 50)", "[50, 90)"], [0, 5, 20, 50, 90]),
        (["(1,2]", "(2,4]", "(4,8]", "(8,Inf]"], [1, 2, 4, 8, INF]),
        (["0-10", "10-20", "20-50", "over 50"], [0, 10, 20, 50, INF]),
        (["0.1-0.9", "1.0-4.9", "5.0-9.9", "10+"], [0.05, 0.95, 4.95, 9.95, INF]),
        (
            ["under $1,000", "$1,000-$4,999", "$5,000 to $9,999", "$10,000+"],
            [0, 999.5, 4999.5, 9999.5, INF],
        ),
        (["1-999", "1.000-4.999", "5.000-9.999", "10.000+"], [0.5, 999.5, 4999.5, 9999.5, INF]),
    ],
)
def test_forms_of_a_class(classes, edges):
    bins = read(*classes)
    assert (bins.edges.tolist(), bins.n) == (pytest.approx(edges), 801)
    assert "read as" in bins.notes[-1]


def test_two_columns_for_the_ends():
    for options in ({}, {"column": ("from", "to")}):
        bins = read("1;4", "5;9", "10;19", "20;", head="from;to;firms", **options)
        assert bins.edges.tolist() == [0.5, 4.5, 9.5, 19.5, INF]


def test_any_order_a_total_and_grouped_counts():
    bins = read("10+", "1-4", "5-9", "Total", counts=["94", "52.000", "1,810", "53,904"])
    assert bins.counts.tolist() == [52_000, 1810, 94]
    assert "total" in " ".join(bins.notes)


@pytest.mark.parametrize(
    ("classes", "counts", "message"),
    [
        (["1-4", "5-9", "9-19", "20+"], [9, 8, 7, 6], r"line 4 \('9-19'\) overlaps line 3"),
        (["1-4", "5-9", "20-49", "50+"], [9, 8, 7, 6], r"line 4 \('20-49'\) leaves a gap"),
        (["1-4", "5-9", "10+"], [9, -8, 7], r"line 3 \('5-9'\) the count is '-8'"),
        (["1-4", "5-9", "10+"], [0.5, 0.3, 0.2], "line 2 .* not shares"),
        (["1-4", "5+"], [9, 8], "line 3 .* only 2"),
        (["1-4", "5-9", "10-19", "large"], [9, 8, 7, 6], r"line 5 \('large'\)"),
    ],
)
def test_a_faulty_row_is_named(classes, counts, message):
    with pytest.raises(ValueError, match=message):
        read(*classes, counts=counts)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("size,year,firms\n1-4,2020,..\n5-9,2020,20\n10+,2020,3\n", r"count is '\.\.'"),
        ("s,n\n1-4,52%\n5-9,30%\n10+,18%\n", "not shares"),
        ("s,share\n1-4,52.125\n5-9,30.250\n10+,17.625\n", "not shares"),
        ("s,n\n1-10 KB,50\n10-100 KB,20\n100-1000 MB,8\n", "1-10 KB.*100-1000 MB.*one unit"),
        ("s,n\n$1-$10,50\n$10-$100,20\n€100-€900,8\n", "one unit"),
    ],
)
def test_years_shares_and_mixed_units_are_not_taken_in_silence(contents, message):
    with pytest.raises(ValueError, match=message):
        read_binned(io.BytesIO(contents.encode()))


def test_a_scale_on_the_upper_end_alone_applies_to_both():
    assert read("1-5M", "5-10M", "10-50M").edges.tolist() == [1e6, 5e6, 1e7, 5e7]
    assert read("1-500", "500-1M", "1M-5M").edges.tolist() == [1, 500, 1e6, 5e6]


def test_two_readings_of_the_point_get_a_note():
    classes = "1.000-2.000", "2.000-5.000", "5.000+"
    assert (read(*classes).edges[1], "decimal='.'" in read(*classes).notes[0]) == (2000, True)
    assert read(*classes, decimal=".").edges[1] == 2
