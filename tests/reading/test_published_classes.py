"""Size classes as statistical offices publish them. Their counts are never read as values."""

import io
import json
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

from plcourse import read_binned, read_sample

INF = np.inf
COUNTS = [5200, 1810, 940, 520, 170]
AT_OR_ABOVE, UP_TO = [8640, 3440, 1630, 690, 170], [5200, 7010, 7950, 8470, 8640]
PLAIN = "1-4|5-9|10-19|20-49|50+"
WHOLE, TOUCHING = [4.5, 9.5, 19.5, 49.5, INF], [5, 10, 20, 50, INF]


def table(labels, counts=COUNTS, head="size;firms"):
    rows = "".join(f"{a};{n}\n" for a, n in zip(labels.split("|"), counts, strict=True))
    return f"{head}\n{rows}"


def file(text):
    return io.BytesIO(text.encode())


def read(text, **options):
    with pytest.raises(ValueError, match="size classes"):
        read_sample(file(text), where=options.get("where"))
    return read_binned(file(text), **options)


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("a) 1 to 4|b) 5 to 9|c) 10 to 19|d) 20 to 49|e) 50+", [0.5, *WHOLE]),
        ("g) 1 to 4|h) 5 to 9|m) 10 to 19|s) 20 to 49|t) 50+", [0.5, *WHOLE]),
        ("02: <5 staff|03: 5-9 staff|04: 10-19 staff|05: 20-49 staff|06: 50+ staff", [0, *WHOLE]),
        ("1. 1-4|2. 5-9|3. 10-19|4. 20-49|5. 50 or more", [0.5, *WHOLE]),
        ("1 - 1 to 4|2 - 5 to 9|3 - 10 to 19|4 - 20 to 49|5 - 50 and up", [0.5, *WHOLE]),
        ("01_1-4|02_5-9|03_10-19|04_20-49|05_50+", [0.5, *WHOLE]),
        ("I. 1–4|II. 5–9|III. 10–19|IV. 20–49|V. ≥50", [0.5, *WHOLE]),
        ("Class 1: 1-4|Class 2: 5-9|Class 3: 10-19|Class 4: 20-49|Class 5: >49", [0.5, *WHOLE]),
        ("Micro (1-4)|Tiny (5-9)|Small (10-19)|Medium (20-49)|Large (50+)", [0.5, *WHOLE]),
        ("Firms with 1 to 4 staff|Firms with 5 to 9 staff|Firms with 10 to 19 staff"
         "|Firms with 20 to 49 staff|Firms with 50 staff or more", [0.5, *WHOLE]),
        ("1-4 [1]|5-9|10-19*|20-49|50+ (a)", [0.5, *WHOLE]),
        ("LT5|5-9|10-19|20-49|GE50", [0, *WHOLE]),
        ("-4|5-9|10-19|20-49|50-", [0, *WHOLE]),
        ("de 1 à 4|de 5 à 9|de 10 à 19|de 20 à 49|50 et plus", [0.5, *WHOLE]),
        ("1 t/m 4|5 t/m 9|10 t/m 19|20 t/m 49|50 of meer", [0.5, *WHOLE]),
        ("do 4 osób|5-9 osób|10-19 osób|20-49 osób|50 i więcej osób", [0, *WHOLE]),
        ("4人以下|5～9人|10～19人|20～49人|50人以上", [0, *WHOLE]),
        ("от 1 до 4|от 5 до 9|от 10 до 19|от 20 до 49|от 50", [0.5, *WHOLE]),
        ("not more than 4|5 through 9|10 through 19|20 through 49|not less than 50", [0, *WHOLE]),
        ("04-Jan|09-May|Oct-19|20-49|50+", [0.5, *WHOLE]),
        ("1-Apr|5-Sep|19-Oct|20-49|50+", [0.5, *WHOLE]),
        ("01. Apr|05. Sep|Okt 19|20-49|50+", [0.5, *WHOLE]),
        ("1/4/2026|5/9/2026|10/19/2026|20-49|50+", [0.5, *WHOLE]),
        ("2026-04-01|2026-09-05|2019-10-01|20-49|50+", [0.5, *WHOLE]),
        ("unter 5|5 bis unter 10|10 bis unter 20|20 bis unter 50|50 und mehr", [0, *TOUCHING]),
        ("alle 5 ha|5 - 10 ha|10 - 20 ha|20 - 50 ha|yli 50 ha", [0, *TOUCHING]),
        ("$1 under $5|$5 under $10|$10 under $20|$20 under $50|$50 or more", [1, *TOUCHING]),
        ("Over 1 but not over 5|Over 5 but not over 10|Over 10 but not over 20"
         "|Over 20 but not over 50|Over 50", [1, *TOUCHING]),
        ("(-0.001, 5.0]|(5.0, 10.0]|(10.0, 20.0]|(20.0, 50.0]|(50.0, inf]", [0, *TOUCHING]),
        ("(-Inf,5]|(5,10]|(10,20]|(20,50]|(50,Inf]", [0, *TOUCHING]),
        ("1 ≤ x < 5|5 ≤ x < 10|10 ≤ x < 20|20 ≤ x < 50|x ≥ 50", [1, *TOUCHING]),
        ("<5 km2|5-<10 km2|10-<20 km2|20-<50 km2|>=50 km2", [0, *TOUCHING]),
        ("1 person|2 persons|3 to 4 persons|5 to 9 persons|10 persons and over",
         [0.5, 1.5, 2.5, 4.5, 9.5, INF]),
        ("0.1 to 0.9|1.0 to 9.9|10 to 49|50 to 69|70 or more", [0.05, 0.95, 9.95, 49.5, 69.5, INF]),
        ("bis 500 000|500 000 bis 1 Mio.|1 Mio. bis 2 Mio.|2 Mio. bis 5 Mio.|über 5 Mio.",
         [0, 5e5, 1e6, 2e6, 5e6, INF]),
        ("1-person home|2-person home|3-person home|4-person home|5-or-more-person home",
         [0.5, 1.5, 2.5, 3.5, 4.5, INF]),
        ("1人|2人|3人|4人|5人以上", [0.5, 1.5, 2.5, 3.5, 4.5, INF]),
        ("1|2|3|4|5+", [0.5, 1.5, 2.5, 3.5, 4.5, INF]),
        ("1|2|3 tot 5|5 tot 10|10 of meer", [0.5, 1.5, 2.5, 4.5, 9.5, INF]),
        ("unter 500|500 - 1.000|1.000 - 5.000|5.000 - 9.000|über 9.000",
         [0, 500, 1000, 5000, 9000, INF]),
        ("Até 1.000|De 1.001 a 2.000|De 2.001 a 5.000|De 5.001 a 9.000|Mais de 9.000",
         [0, 1000.5, 2000.5, 5000.5, 9000.5, INF]),
        ("< 1k|1-2k|2-5k|5-10k|> 10k", [0, 1000, 2000, 5000, 10_000, INF]),
        ("<$1m|$1m-$1.9m|$2m-$4.9m|$5m-$9.9m|$10m+", [0, 0.95e6, 1.95e6, 4.95e6, 9.95e6, INF]),
    ],
)  # fmt: skip
def test_labels(labels, edges):
    pd.DataFrame({"size": labels.split("|"), "firms": COUNTS}).to_csv(
        commas := io.StringIO(), index=False
    )
    for text in (commas.getvalue(), table(labels, head="Table 3\n\nsize;firms")):
        bins = read(text)
        assert (bins.edges.tolist(), bins.counts.tolist()) == (pytest.approx(edges), COUNTS)


def test_dates_that_a_workbook_made_of_the_labels():
    book = openpyxl.Workbook()
    labels = [date(2026, 1, 4), date(2026, 5, 9), date(2026, 10, 19), "20-49", "50+"]
    for row in [("size", "firms"), *zip(labels, COUNTS, strict=True)]:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    assert read_binned(io.BytesIO(saved.getvalue())).edges.tolist() == [0.5, *WHOLE]


@pytest.mark.parametrize(
    "labels",
    [
        "1 to 4 (mean 2)|5 to 9 (mean 7)|10 to 19 (mean 13)|20 to 49 (mean 30)|50+ (mean 90)",
        "4-sty|9-maj|19-paź|20-49|50+",
        "46026|46151|46314|20-49|50+",
        "1-4|5-9|20-49|50-99|100+",
        "1-4|5-9|10-19|20-49|50",
        "1-4|5-9|10-19|20-49|large",
        "One|Two|Three|Four|Five or more",
        "1, detached|1, attached|2|3 or 4|5 to 9",
    ],
)
def test_labels_that_are_not_understood_stop_both_readers(labels):
    with pytest.raises(ValueError, match=r"line \d|size classes"):
        read_sample(file(table(labels)))
    with pytest.raises(ValueError, match=r"line \d"):
        read_binned(file(table(labels)))


@pytest.mark.parametrize(
    ("above", "below", "missing", "zero"),
    [
        (";(1)\nAll firms;8677\n", "Not stated;37\n", 37, 0),
        ("1;2\nAll sizes;8640\n", "Non déclaré;9\n", 9, 0),
        ("A;1\nInsgesamt;8640\n", "", 0, 0),
        ("By staff;\nNo employees;900\n", "Unknown;5\nTotal;9545\nSource: made up;\n", 5, 900),
        ("", "ohne Angabe;12\nYhteensä;8652\n", 12, 0),
        ("", "<20;7950\n20+;690\n", 0, 0),
        ("1-9;7010\n", "NA;3\n", 3, 0),
    ],
)
def test_rows_that_are_no_classes(above, below, missing, zero):
    bins = read(table(PLAIN, head=f"size;firms\n{above}".strip()) + below)
    assert (bins.counts.tolist(), bins.n_missing, bins.n_nonpositive) == (COUNTS, missing, zero)


def test_a_total_or_a_subtotal_that_does_not_add_up():
    assert "It is 9,000, but the classes hold 8,640" in read(table(PLAIN) + "Total;9000").notes[0]
    with pytest.raises(ValueError, match="overlaps"):
        read(table(PLAIN) + "1-9;7500")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("cell", ["", "..", "x"])
def test_a_first_class_without_its_count_is_no_title(order, cell):
    text = table("|".join(PLAIN.split("|")[::order]), [cell, *COUNTS[::order][1:]])
    with pytest.raises(ValueError, match=r"line 2 .* the count is"):
        read(text)
    with pytest.raises(ValueError, match=r"line 2 .* the count is"):
        read(text.replace(";\n", "\n"))


@pytest.mark.parametrize(
    ("labels", "counts", "head"),
    [
        ("1 or more|5 or more|10 or more|20 or more|50 or more", AT_OR_ABOVE, "size;firms"),
        ("≥1|≥5|≥10|≥20|≥50", AT_OR_ABOVE, "size;firms"),
        ("50+|20+|10+|5+|1+", AT_OR_ABOVE[::-1], "size;firms"),
        ("over 1|over 5|over 10|over 20|over 50", AT_OR_ABOVE, "size;firms"),
        ("under 5|5 or more|10 or more|20 or more|50 or more", [5200, *AT_OR_ABOVE[1:]], "s;n"),
        ("under 5|under 10|under 20|under 50|under 100", UP_TO, "size;firms"),
        ("under 5|under 10|under 20|under 50|50 or more", [*UP_TO[:-1], 170], "size;firms"),
        ("1|5|10|20|50", AT_OR_ABOVE, "at_least;firms"),
        ("1|5|10|20|50", AT_OR_ABOVE, "threshold;cum_n"),
        ("1|5|10|20|50", AT_OR_ABOVE, "lower;N(>x)"),
        (PLAIN, AT_OR_ABOVE, "size;CumFreq"),
        (PLAIN, UP_TO, "size;Cumulative number"),
        (PLAIN, AT_OR_ABOVE, "Größe;kumuliert"),
        (f"Total|{PLAIN}", [8640, *AT_OR_ABOVE], "size;firms"),
    ],
)
def test_cumulative_tables(labels, counts, head):
    bins = read(table(labels, counts, head))
    assert bins.counts.tolist() == COUNTS
    assert "cumulative" in " ".join(bins.notes)


@pytest.mark.parametrize(
    ("labels", "counts"),
    [(PLAIN, UP_TO), ("1 i więcej|5 i więcej|10 i więcej|20 i więcej|50 i więcej", AT_OR_ABOVE)],
)
def test_counts_that_may_be_cumulative_are_asked_about(labels, counts):
    with pytest.raises(ValueError, match="cumulative=True"):
        read(table(labels, counts))
    assert read(table(labels, counts), cumulative=True).counts.tolist() == COUNTS
    assert read(table(labels, counts), cumulative=False).counts.tolist() == counts


def test_the_plain_count_is_preferred_to_a_cumulative_one_and_to_shares():
    cells = [f"{n};{up_to};{n / 86.4:.1f}" for n, up_to in zip(COUNTS, UP_TO, strict=True)]
    assert read(table(PLAIN, cells, "size;firms;cumulative;%")).counts.tolist() == COUNTS


def test_counts_that_look_like_years_are_asked_about():
    text = table(PLAIN, [f"{2010 - 20 * i};{9000 - i}" for i in range(5)], "size;firms;staff")
    with pytest.raises(ValueError, match=r"'firms'.*'staff'.*counts="):
        read(text)


@pytest.mark.parametrize("name", ["cumulative", "n"])
def test_a_cumulative_table_of_exact_values(name):
    sizes = np.random.default_rng(1).zipf(2, 2000)
    values = np.unique(sizes)
    text = f"k,{name}\n" + "".join(f"{k},{np.sum(sizes >= k)}\n" for k in values)
    if name == "n":
        with pytest.raises(ValueError, match="cumulative=True"):
            read_sample(file(text), counts=1)
    options = {"cumulative": True} if name == "n" else {}
    assert list(read_sample(file(text), counts=1, **options)) == sorted(sizes)


@pytest.mark.parametrize(
    ("labels", "head", "edges"),
    [
        ("1|5|10|20|50", "lower_bound;firms", [1, *TOUCHING]),
        ("0|5|10|20|50+", "size_from;firms", [0, *TOUCHING]),
        ("5|10|20|50|100", "upper limit;firms", [0, 5, 10, 20, 50, 100]),
        ("under 5|under 10|under 20|under 50|under 100", "size;firms", [0, 5, 10, 20, 50, 100]),
        ("100|500|1.000|5.000|10.000", "von;Betriebe", [100, 500, 1000, 5000, 10_000, INF]),
    ],
)
def test_one_end_of_each_class(labels, head, edges):
    bins = read(table(labels, head=head))
    assert (bins.edges.tolist(), bins.counts.tolist()) == (edges, COUNTS)


def test_ends_without_a_telling_name():
    text = table("1|5|10|20|50")
    with pytest.raises(ValueError, match=r"lower ends.*read_binned"):
        read_sample(file(text))
    assert "lower ends" in read_sample(file(text), counts="firms").notes[-1]
    assert "lower ends" in read_binned(file(text)).notes[0]
    with pytest.raises(ValueError, match="midpoints"):
        read_binned(file(text.replace("size", "midpoint")))


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("1-4,5-9,10-19,20-49,50+\n5200,1810,940,520,170\n", None),
        ("year;Total;1-4;5-9;10-19;20-49;50+\n2020;8640;5200;1810;940;520;170\n", None),
        ("land\t1 to 4\t5 to 9\t10 to 19\t20 to 49\t50 or more\nA\t9\t7\t5\t3\t1\n"
         "B\t5,200\t1,810\t940\t520\t170\n", {"land": "B"}),
        (json.dumps([dict(zip(PLAIN.split("|"), COUNTS, strict=True))]), None),
        (json.dumps(dict(zip(PLAIN.split("|"), COUNTS, strict=True))), None),
    ],
)  # fmt: skip
def test_classes_across_the_page(text, where):
    bins = read(text, where=where)
    assert (bins.edges.tolist(), bins.counts.tolist()) == ([0.5, *WHOLE], COUNTS)
    if where:
        with pytest.raises(ValueError, match="where=, by 'land'"):
            read(text)


@pytest.mark.parametrize("by_class", [False, True])
def test_tables_that_are_stacked(by_class):
    classes = list(zip(PLAIN.split("|"), COUNTS, strict=True))
    rows = [(f"R{region}", label, n + 60 - region) for region in range(61) for label, n in classes]
    rows.sort(key=lambda row: -row[2] * by_class)
    text = "region,size,firms\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    with pytest.raises(ValueError, match="where=, by 'region'"):
        read(text)
    assert read(text, where={"region": "R60"}).counts.tolist() == COUNTS


def test_a_table_that_repeats_itself_is_refused_before_it_is_read():
    class Counted(io.BytesIO):
        furthest = 0

        def read1(self, size):
            self.furthest = max(self.furthest, self.tell() + size)
            return super().read1(size)

    stream = Counted(b"size,n\n" + b"1-4,50\n5-9,20\n10-19,9\n20+,3\n" * 300_000)
    with pytest.raises(ValueError, match="line 6 overlaps line 2"):
        read_binned(stream)
    assert 0 < stream.furthest < 2 * 10**6


def test_classes_of_magnitudes_may_be_negative():
    text = table("< -1.0|-1.0 to -0.1|0.0 to 0.9|1.0 to 1.9|2.0+", head="mag;n")
    edges = read(text, magnitudes=True).edges
    assert edges.tolist() == pytest.approx([0, *10 ** np.array([-1.05, -0.05, 0.95, 1.95]), INF])


@pytest.mark.parametrize(
    "labels",
    [
        "Store 1|Store 2|Store 3|Store 4|Store 5",
        "1st|2nd|3rd|4th|5th",
        "1. Tokyo|2. Delhi|3. Lagos|4. Lima|5. Oslo",
        "1990-1994|1995-1999|2000-2004|2005-2009|2010-2014",
        "2019/20|2020/21|2021/22|2022/23|2023/24",
        "Jan-20|Feb-20|Mar-20|Apr-20|May-20",
        "09:00|10:00|11:30|14:00|20:00",
        "3-1|2-0|4-2|1-0|5-3",
        "GT1001|GT1002|GT1003|GT1004|GT1005",
        "A12|B7|C230|D4|E91",
    ],
)
def test_other_labels_with_numbers_raise_no_question(labels):
    assert list(read_sample(file(table(labels)))) == sorted(COUNTS)


@pytest.mark.parametrize("label", ["FY{}-{}", "C{}-C{}", "Weeks {}-{}", "Under {}"])
def test_periods_and_codes_beside_values_that_are_no_histogram(label):
    values = [34, 5, 120, 7, 19, 860, 3, 250, 11, 61]
    labels = "|".join(label.format(10 + 2 * i, 11 + 2 * i) for i in range(10))
    assert list(read_sample(file(table(labels, values)))) == sorted(values)


def test_a_table_of_magnitudes_at_or_above():
    bins = read_binned(file("M,N(>=M)\n3.0,1000\n3.5,316\n4.0,100\n4.5,32\n"), magnitudes=True)
    assert bins.counts.tolist() == [684, 216, 68, 32]


def test_two_halves_of_a_table_side_by_side():
    text = "size,n,size,n\n1-4,500,20-49,30\n5-9,200,50-99,10\n10-19,90,100+,4\n"
    with pytest.raises(ValueError, match="side by side"):
        read(text, counts=1)


def test_words_about_cumulative_counts_in_a_name_or_a_title():
    assert read(table(PLAIN, head="size;non-cumulative count")).counts.tolist() == COUNTS
    with pytest.raises(ValueError, match="cumulative=True"):
        read(table(PLAIN, AT_OR_ABOVE, "Cumulative number of firms\nsize;firms"))


def test_two_columns_of_ends_with_mixed_steps():
    text = "from,to,farms\n1,9.9,900\n10,49.9,500\n50,99.9,90\n100,139,50\n140,179,9\n180,,7\n"
    assert read(text).edges.tolist() == pytest.approx([0.95, 9.95, 49.95, 99.95, 139.5, 179.5, INF])
