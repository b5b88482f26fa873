"""Tables that are easily misread: each gives the right values, or asks."""

import io

import numpy as np
import pytest

from plcourse import read_sample

PAIRS = [(1, 500), (2, 120), (3, 40), (5, 9), (10, 2), (40, 1)]


def read(contents, **options):
    return read_sample(io.BytesIO(contents.encode()), **options)


def table(head, row):
    return head + "".join(row.format(k, n, i=i) + "\n" for i, (k, n) in enumerate(PAIRS, 1))


@pytest.mark.parametrize(
    ("contents", "column", "counts"),
    [
        (table("degree,nodes\n", "{},{}"), "degree", "nodes"),
        (table("size\tFireCount\n", "{}\t{}"), "size", 1),
        (table("", "{1:7} {0}"), 1, 0),
        (table('"","Var1","Freq"\n', '"{i}","{0}",{1}'), "Var1", "Freq"),
        (table("k\tnumber of nodes\n", "{}\t\t{}"), "k", 1),
        (table("длина;слов;доля\n", "{};{};0,5"), "длина", "слов"),
    ],
)
def test_a_table_of_counts_is_recognised_whatever_its_names(contents, column, counts):
    with pytest.raises(ValueError, match="counts="):
        read(contents, column=column)
    sample = read(contents, column=column, counts=counts)
    assert (sample.n, np.sum(sample)) == (672, 965)
    assert read(contents, column=column, counts=False).n == 6


def test_a_real_table_of_two_columns_is_not_questioned():
    rng = np.random.default_rng(1)
    people = np.unique(np.round(1000 * (1 + rng.pareto(1, 60))))[::-1]
    rows = "".join(f"{p:.0f},{rng.poisson(p / 900)}\n" for p in people)
    assert read("people,schools\n" + rows, column="people").n == people.size


FLAGS = "geo\\time\t2019 \t2020 \nAA\t1200 \t1250 p\nBB\t: \t: c\nCC\t87 e\t90 \nDD\t45 \t47 \n"


@pytest.mark.parametrize(
    ("contents", "options", "n", "total", "note"),
    [
        ("Rank,Name,Worth\n1,A,12.3B\n2,B,4.1B\n3,C,950M\n4,D,1.2B\n", {}, 4, 18.55e9, "B"),
        ("Rank\tPeople\n1\t1,250,340[1]\n2\t48,210\n3\t731[2]\n", {}, 3, 1_299_281, "ootnote"),
        ('name,revenue\nA,"$61,200"\nB,"$4,150"\nC,$930\n', {"column": 1}, 3, 66_280, "$"),
        (FLAGS, {"column": "2020"}, 3, 1387, "lag"),
        ("name\t\tsize\tyear\nA\t\t12\t1990\nLong\t300\t1991\n", {"column": "size"}, 2, 312, ""),
        ('the\t90\n"\t41\nof\t17\nfox\t9\n"\t5\nowl\t2\n', {}, 6, 164, ""),
        ('the\t900\n,\t410\n.\t300\n"\t170\nof\t90\n', {}, 5, 1870, ""),
        ("     90 the\n     41 of\n     17 \n      9 fox\n", {"column": 0}, 4, 157, ""),
        ("     90 GET /x\n     41 GET /a b\n     17 POST\n", {"column": 0}, 3, 148, ""),
        ("name,worth,age\n0,A,12.5,61\n1,B,4,45\n", {"column": "worth"}, 2, 16.5, ""),
        ('"x"\n"1" 12.5\n"2" 3\n"3" 1e+05\n', {"column": "x"}, 3, 100_015.5, ""),
        ("place,mag\na,1.2\nb,2.9\nc,5.1\n", {}, 3, 9.2, "logarithms"),
    ],
)
def test_numbers_as_they_are_printed(contents, options, n, total, note):
    sample = read(contents, **options)
    assert (sample.n, np.sum(sample)) == (n, pytest.approx(total))
    assert note in " ".join(sample.notes)


def test_a_footer_is_not_missing_data():
    sample = read("area,pop\nA,1200\nB,33\nC,87\nNote: made up,\nSource: nobody,\n", column="pop")
    assert (sample.n, sample.n_missing) == (3, 0)


@pytest.mark.parametrize(
    ("contents", "options", "message"),
    [
        ("name,loss\nA,$50\nB,€20\nC,$7\n", {"column": "loss"}, r"\$50.*€20"),
        ("name,length\nA,3 km\nB,200 m\nC,7 km\n", {"column": "length"}, "3 km.*200 m"),
        ("name,length\nA,3km\nB,2kg\nC,7km\n", {"column": "length"}, "3km.*2kg"),
        ("zip,v\n10001,~5\n94110,~4\n60601,~2\n", {}, "'~5'"),
        ("k,m\n1,500\n2,70\n3,10\n", {"column": "k"}, "counts="),
        ("k,count,pct\n10,5,1.2\n20,7,1.2\n30,6,1.7\n40,3,.1\n", {"column": "k"}, "counts="),
        ("Rank,Worth\n1,about 12\n2,over 4\n3,some 3\n", {}, "Worth"),
        ("year,loss\n2001,12 (5)x\n2002,~4\n2003,~9\n", {}, "loss"),
        ("class,firms\n1-4,520\n5-9,181\n10-19,94\n20+,6\n", {}, "size classes"),
        ("from,to,firms\n1,4,520\n5,9,181\n10,19,94\n20,49,6\n", {"column": 2}, "size classes"),
        ("# From\tTo\n1\t2\n1\t3\n1\t4\n2\t3\n3\t4\n", {}, "edge list.*degrees="),
        ("area,2019,2020\nA,1200,1250\nB,33,35\nC,87,90\n", {}, "2019.*2020"),
        ("area,2019,2020\nA,1200,1250\nB,33,35\nC,87,90\n", {"column": 2020}, "column='2020'"),
        ("size\n5\n7\0\n9\n", {}, "NUL"),
    ],
)
def test_what_is_in_doubt_is_named(contents, options, message):
    with pytest.raises(ValueError, match=message):
        read(contents, **options)


@pytest.mark.parametrize("word", ["Размер", "Площадь", "Население", "ущерб", "Частота"])
@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
def test_one_russian_word_is_enough(word, encoding):
    assert read_sample(io.BytesIO(f"{word}\n5\n17\n230\n".encode(encoding))).name == word


@pytest.mark.parametrize("cell", ["-Inf", "-inf", "−INF", "- inf", "-Infinity"])
def test_minus_infinity_is_not_missing(cell):
    with pytest.raises(ValueError, match="Line 3"):
        read(f"size\n3\n{cell}\n8\n")


def test_a_sample_shows_what_was_read():
    shown = repr(read(table("size,fires\n", "{},{}"), counts="fires"))
    assert "672 integer observations, 6 distinct, from 1 to 40" in shown
    assert "read from 'size' (position 0), counted in 'fires' (position 1)" in shown


def test_heaps_get_a_note():
    sizes = np.random.default_rng(1).zipf(2, 2000)
    for values, note in [(4 * sizes, "multiples of 4"), ([*sizes, *[30] * 60], "30 occurs")]:
        assert note in read("\n".join(map(str, values))).notes[0]
    assert read("\n".join(map(str, sizes))).notes == ()
