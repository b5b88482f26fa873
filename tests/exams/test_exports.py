"""The papers, their keys, and Moodle XML as read by the rules of Moodle's importer."""

import base64
import html
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from plcourse.teaching.exams import paper
from plcourse.teaching.exams.markup import to_html
from plcourse.teaching.exams.moodle import moodle_xml
from plcourse.teaching.exams.questions import BANK, Choice, Entry, Number, Plot, Question
from plcourse.teaching.exams.versions import Version, all_chapters, choose, draw

OPTIONS = ("= 2", "%50% of {a}", "p<b or p > 0.1 & α ~ 2", 'No. #1 "a/b" \\', "&lt; ]]>")
QUESTION = Question(
    "If $a<b$ and $x_1 * y_1 * z$, <i>\n\n| $|d|$ | n |\n|---|---|\n| 1 | 2 |\n\n$$\\frac{1}{2}$$",
    (
        Number("How much?", -2.71828, 0.02, "Since $e^1$ is so."),
        Choice("Which?", OPTIONS, OPTIONS[2], "By elimination."),
    ),
    {},
    Plot(lambda ax: ax.plot([1, 2]), 'A "line" <rising>'),
)
VERSION = Version("3a", "Yes/no & <more>", 2, QUESTION)


def shown(markup):
    return BeautifulSoup(f"<div>{markup}</div>", "html.parser").get_text()


def read_cloze(text):
    """Read the fields as question/type/multianswer/questiontype.php does.

    A field ends at }, an alternative at ~ and its answer at #, unless a backslash comes first.
    """
    for kind, body in re.findall(r"\{1:(NUMERICAL|MULTICHOICE_V):(.+?)(?<!\\)\}", text, re.DOTALL):
        right, answers = [], []
        for alternative in re.split(r"(?<!\\)~", body):
            credit, rest = re.fullmatch(r"(=|%-?\d+%)?(.+)", alternative, re.DOTALL).groups()
            answer = re.split(r"(?<!\\)#", rest)[0]
            if kind == "NUMERICAL":
                found = re.fullmatch(r"(-?\d+\.?\d*):(\d+\.?\d*)", answer)
                answers.append(tuple(map(float, found.groups())))
            else:
                answers.append(shown(html.unescape(answer).replace(r"\}", "}").replace(r"\#", "#")))
            assert credit in ("=", "%0%", None)
            right += [answers[-1]] * (credit == "=")
        yield right, answers


def assert_read_back(element, question):
    fields = read_cloze(element.findtext("questiontext/text"))
    for part, ((right,), answers) in zip(question.parts, fields, strict=True):
        if isinstance(part, Choice):
            assert (right, tuple(answers)) == (part.answer, part.options)
        else:
            assert right == pytest.approx((part.answer, part.tolerance), abs=0.051 * part.tolerance)


def test_maths_passes_through_markdown_untouched():
    page = BeautifulSoup(to_html(QUESTION.text), "html.parser")
    assert [p.get_text() for p in page("p")] == [
        r"If \(a<b\) and \(x_1 * y_1 * z\), <i>",
        r"\[\frac{1}{2}\]",
    ]
    assert [cell.get_text() for cell in page("th")] == [r"\(|d|\)", "n"]


def test_moodle_reads_awkward_text_back():
    xml = moodle_xml([[VERSION, VERSION._replace(version=3)]], "/Stats <2>/")
    category, first, second = ElementTree.fromstring(xml.encode())
    assert [item.get("type") for item in (category, first, second)] == ["category", *["cloze"] * 2]
    path = category.findtext("category/text").replace("//", "\0").split("/")
    assert [step.replace("\0", "/").strip() for step in path] == [
        "top",
        "/ Stats <2> /",
        "Chapter 03",
        "3a Yes/no & <more>",
    ]
    assert second.findtext("name/text") == "3a Yes/no & <more>, version 3"
    assert_read_back(first, QUESTION)
    feedback = shown(first.findtext("generalfeedback/text"))
    assert feedback == "(a) Since \\(e^1\\) is so.\n(b) By elimination."

    image = BeautifulSoup(first.findtext("questiontext/text"), "html.parser").img
    file = first.find("questiontext/file")
    assert image["src"] == f"@@PLUGINFILE@@{file.get('path')}{file.get('name')}"
    assert image["alt"] == QUESTION.plot.alt
    with Image.open(io.BytesIO(base64.b64decode(file.text))) as png:
        assert png.format == "PNG"
        assert png.convert("L").getextrema()[0] < 50  # not blank


def test_moodle_reads_the_whole_bank_back():
    drawn = [draw(number, "export", 1) for number in choose(all_chapters(), [])]
    drawn = [v._replace(question=replace(v.question, plot=None)) for v in drawn]  # for speed
    quiz = ElementTree.fromstring(moodle_xml([[version] for version in drawn], "All").encode())
    for element, version in zip(quiz.findall("question[@type='cloze']"), drawn, strict=True):
        assert_read_back(element, version.question)


def test_a_paper_is_the_same_whatever_the_answers_are():
    number, choice = QUESTION.parts
    parts = (
        replace(number, answer=77, tolerance=5, working="Other."),
        replace(choice, answer=OPTIONS[0], working="Other."),
    )
    other = VERSION._replace(question=replace(QUESTION, parts=parts, given={"truth": 77}))
    for key in (False, True):
        pages = {paper.paper_html([version], "Exam", key=key) for version in (VERSION, other)}
        assert len(pages) == 1 + key


def test_a_key_marks_its_paper():
    exam, key, other = (
        BeautifulSoup(paper.paper_html([version], "<b>Exam", key=key), "html.parser")
        for version, key in (
            (VERSION, False),
            (VERSION, True),
            (VERSION._replace(question=replace(QUESTION, text="Other numbers.")), False),
        )
    )
    assert exam.h1.get_text() == "<b>Exam"
    assert exam.header.p.get_text() == key.header.p.get_text() != other.header.p.get_text()
    assert "Version 2" in exam.header.p.get_text()
    assert "2 points" in exam.header.p.get_text()
    for page in (exam, key):
        assert tuple(option.get_text() for option in page.select(".options li")) == OPTIONS
        assert page.img["alt"] == QUESTION.plot.alt
        assert [tag["src"][:5] for tag in page.select("[src], [href]")] == ["data:"]
    assert [cell.get_text() for cell in key.select(".answers td")] == [
        "(a) −2.718 (accept −2.738 to −2.698)",
        "(b) C",
    ]
    assert [option.get_text() for option in key.select(".right")] == [OPTIONS[2]]
    assert key.select(".working")[1].get_text() == "By elimination."


def test_the_options_are_shuffled_by_the_seed(monkeypatch):
    monkeypatch.setitem(BANK, "3z", Entry("Fixed", lambda rng: QUESTION))
    choices = [draw("3z", f"seed {i}", 1).question.parts[1] for i in range(100)]
    assert {choice.options.index(OPTIONS[2]) for choice in choices} == set(range(5))
    assert {(choice.answer, *sorted(choice.options)) for choice in choices} == {
        (OPTIONS[2], *sorted(OPTIONS))
    }
