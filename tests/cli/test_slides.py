"""`plcourse slides`: its files and its refusals."""

from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from plcourse.cli import slides

FIRST, SECOND = "01_seeing_heavy_tails.html", "02_fitting_and_testing.html"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_decks_can_be_added_week_by_week_and_the_index_lists_them_all(plcourse):
    assert plcourse("slides 2 --still").status == 0
    Path("slides", SECOND).write_text("my own version")
    assert plcourse("slides 1 --still").status == 0
    assert Path("slides", SECOND).read_text() == "my own version"
    index = BeautifulSoup(Path("slides/index.html").read_bytes(), "html.parser")
    assert [link["href"] for link in index.select("dt a:first-child")] == [FIRST, SECOND]


@pytest.mark.parametrize("name", [FIRST, "index.html", "assets/deck.css"])
def test_a_lecturers_file_is_replaced_only_on_request(plcourse, name):
    mine = Path("slides", name)
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    refused = plcourse("slides 1 --still")
    assert refused.status == 2
    assert mine.name in refused.err and "--overwrite" in refused.err
    assert contents() == {mine: b"mine"}
    assert plcourse("slides 1 --still --overwrite").status == 0
    assert mine.read_bytes() != b"mine"


@pytest.mark.parametrize(
    ("line", "message"),
    [("slides 1 20", "no chapter 20"), ("slides --folder notes.txt", "'notes.txt' is a file")],
)
def test_a_mistake_is_named_and_writes_nothing(plcourse, line, message):
    Path("notes.txt").write_text("mine")
    refused = plcourse(line)
    assert refused.status == 2 and message in refused.err
    assert contents() == {Path("notes.txt"): b"mine"}


def test_a_missing_package_is_named_with_its_extra(plcourse, monkeypatch):
    monkeypatch.setattr(slides, "PACKAGES", ("not-installed-here",))
    error = plcourse("slides").err
    assert "not-installed-here" in error and "[course,slides]" in error


def test_the_students_package_says_why_it_has_no_slides(plcourse, monkeypatch):
    monkeypatch.setattr("plcourse.teaching.editions.has_solutions", lambda: False)
    assert "from a handout" in plcourse("slides").err
