from xml.etree import ElementTree

import pytest

from plcourse.reporting.summary import Table, number


def test_text_aligns_columns_and_wraps_prose():
    rows = [("alpha", "2.5"), ("KS distance", "0.01")]
    text = Table("Fit", rows, "word " * 40, ["care " * 40], header=("name", "value")).text()
    lines = text.splitlines()
    assert lines[:4] == ["Fit", "  name         value", "  alpha        2.5", "  KS distance  0.01"]
    assert max(map(len, lines)) <= 88
    assert (text.count("word"), text.count("care"), text.count("Note:")) == (40, 40, 1)


def test_markup_stays_text_in_every_part_of_the_html():
    text = '<b class="x">R&D</b> $1 to $2'
    page = ElementTree.fromstring(Table(text, [(text,)], text, [text], header=(text,)).html())
    assert list(page.itertext()) == [text] * 5
    assert "mathjax_ignore" in page.get("class").split()


def test_html_leaves_out_empty_parts():
    page = ElementTree.fromstring(Table("Fit", [("a", "b")]).html())
    assert [child.tag for child in page] == ["p", "table"]
    assert page.find(".//thead") is None


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0, "0"),
        (2.36995, "2.37"),
        (999.96, "1000"),
        (230000, "230,000"),
        (-52457.4, "-52,457"),
        (1.23456e-7, "1.235e-07"),
        (3e15, "3e+15"),
        (float("inf"), "inf"),
    ],
)
def test_numbers_are_short_but_ordinary_large_ones_stay_whole(value, shown):
    assert number(value) == shown
