"""``plcourse exam``."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

SEED = "6152-cd5a-6020-a664"


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def questions_in(folder):
    quiz = ElementTree.parse(f"{folder}/keys/moodle.xml")
    return {
        question.findtext("name/text"): question.findtext("questiontext/text")
        for question in quiz.findall("question[@type='cloze']")
    }


def test_an_exam_is_written_once(plcourse):
    done = plcourse(f"exam --seed {SEED} --questions 4C,1b,4c --versions 2")
    assert done.status == 0
    assert [row.split()[:2] for row in done.out.splitlines()[1:]] == [["1b", "3"], ["4c", "2"]]
    assert "guess" not in done.err
    before = files()
    assert before.keys() == {
        "exam/papers/exam-1.html",
        "exam/papers/exam-2.html",
        "exam/keys/key-1.html",
        "exam/keys/key-2.html",
        "exam/keys/moodle.xml",
    }
    for name, content in before.items():
        assert SEED.encode() not in content
        assert (b"So we expect" in content) == ("keys" in name)
    assert len(set(questions_in("exam").values())) == 4

    again = plcourse("exam --seed other --questions 1b")
    assert (again.status, "another --folder" in again.err) == (2, True)
    assert files() == before


@pytest.mark.filterwarnings("always:A student could guess")
def test_a_question_depends_on_the_seed_and_not_on_the_other_questions(plcourse):
    plcourse(f"exam --seed {SEED} --questions 4c --folder alone")
    plcourse(f"exam --seed {SEED} --chapters 2-2 --questions 4c --folder among")
    assert "guess" in plcourse("exam --seed 2027 --questions 4c --folder other").err
    alone, among, other = map(questions_in, ("alone", "among", "other"))
    assert [name.split()[0] for name in among] == ["2a", "2b", "2c", "4c"]
    assert alone.items() < among.items()
    assert alone.keys() == other.keys()
    assert alone != other


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--chapters 1,99", "no chapter 99"),
        ("--chapters 6-1", "'6-1'"),
        ("--chapters 1,,2", "like 1-6,13"),
        ("--chapters=", "like 1-6,13"),
        ("--questions 3z", "3a, 3b, 3c"),
        ("--questions 3", "like 3a,4b"),
        ("--versions 0", "from 1 to 100"),
        ("--title=", "one line"),
        ("--title=a\x01", "one line"),
        ("--questions 1b --seed=", "not empty"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(plcourse, options, cause):
    done = plcourse(f"exam --seed {SEED} {options}")
    assert done.status == 2
    assert cause in done.err
    assert list(Path().iterdir()) == []


def test_a_missing_library_is_named(plcourse, monkeypatch):
    monkeypatch.delitem(sys.modules, "plcourse.teaching.exams.paper", raising=False)
    monkeypatch.setitem(sys.modules, "jinja2", None)
    done = plcourse(f"exam --seed {SEED} --questions 1b")
    assert (done.status, "needs jinja2" in done.err) == (2, True)
