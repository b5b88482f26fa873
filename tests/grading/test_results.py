"""The gradebooks and the pages, from marks that are given instead of run."""

import json
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support.hand_ins import cell_with, rows_of, solved, zipped

from plcourse.cli import main
from plcourse.teaching.editions import labs
from plcourse.teaching.grading import batch
from plcourse.teaching.grading.marking import Marks, Problem

MARKUP = "<script>alert(1)</script>"
WORKSHEET = """Identifier,Full name,Email address,Status,Grade,Maximum Grade
Participant 1,Ann Li,ann@example.org,,,"20,00"
Participant 2,=Bo <b>Chen,bo@example.org,,,"20,00"
Participant 3,Cy Ray,cy@example.org,,,"20,00"
Participant 4,Di Fox,di@example.org,,,"20,00"
"""


def hand_in(n_right, part="A", conclusion="The tail is heavy."):
    notebook = solved(labs()[0])
    notebook["metadata"]["marks"] = [n_right, part]
    cell_with(notebook, "**Your conclusion.**")["source"] = conclusion
    plot = {"image/png": "AAAA", "image/svg+xml": MARKUP, "image/jpeg": '" onerror="alert(1)'}
    cell_with(notebook, "grid = np.geomspace")["outputs"] = [
        {"output_type": "display_data", "data": plot, "metadata": {}}
    ]
    return json.dumps(notebook)


def given_marks(path, *_):
    n_right, part = json.loads(path.read_bytes())["metadata"]["marks"]
    verdicts = {f"{part}.{n}": "correct" if n <= n_right else "not right yet" for n in range(1, 9)}
    hints = dict.fromkeys(verdicts, f"Try `{MARKUP}`.")
    return Marks("ran", [part], verdicts, hints, [Problem(3, MARKUP, f"ValueError: {MARKUP}")])


@pytest.fixture
def grade(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(batch, "mark", given_marks)

    def results(files, roster, *options):
        Path("in.zip").write_bytes(zipped(files))
        Path("class.csv").write_text(roster)
        main(["grade", "in.zip", "--roster", "class.csv", *options])
        return Path("grades-results")

    return results


@pytest.fixture
def moodle(grade):
    files = {
        "Ann Li_1_assignsubmission_file/draft.ipynb": hand_in(2),
        "Ann Li_1_assignsubmission_file/final.ipynb": hand_in(6),
        "Bo Chen_2_assignsubmission_file/lab.ipynb": hand_in(0, conclusion=MARKUP),
        "Cy Ray_3_assignsubmission_file/other.ipynb": hand_in(8, "C"),
        "Cy Ray_3_assignsubmission_file/notes.pdf": "",
    }
    return grade(files, WORKSHEET)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags = "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_every_student_and_every_file_has_a_row(moodle):
    rows = rows_of(moodle / "gradebook.csv")
    assert [(row["student"], row["identifier"], row["points"], row["maximum"]) for row in rows] == [
        ("'=Bo <b>Chen", "bo@example.org", "0", "20"),
        ("Ann Li", "ann@example.org", "15", "20"),
        ("Cy Ray", "cy@example.org", "", "20"),
        ("Di Fox", "di@example.org", "", "20"),
    ]
    assert "the best, final.ipynb, counts" in rows[1]["notes"]
    assert "is lab C, not lab A" in rows[2]["notes"] and rows[3]["notes"] == "Handed in nothing."
    assert len(rows_of(moodle / "files.csv")) == 5


def test_moodle_gets_its_worksheet_and_its_feedback_files(moodle):
    rows = rows_of(moodle / "for-moodle.csv")
    assert {row["Identifier"]: row["Grade"] for row in rows} == {
        "Participant 1": "15",
        "Participant 2": "0",
    }
    assert "Last modified (grade)" in rows[0]
    with zipfile.ZipFile(moodle / "feedback.zip") as archive:
        assert "Ann Li_1_assignsubmission_file_feedback.html" in archive.namelist()
    assert not (moodle / "for-canvas.csv").exists()


def test_canvas_gets_its_gradebook(grade):
    roster = 'Student,ID,SIS User ID,SIS Login ID,Section\n"Li, Ann",501,s1,ann,B\n'
    files = {"liann_501_9_lab.ipynb": hand_in(6), "chenbo_LATE_502_10_lab.ipynb": hand_in(1)}
    folder = grade(files, roster, "--out-of", "10", "--title", "Week 6")
    assert (folder / "for-canvas.csv").read_text().replace('"', "").splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Week 6",
        "Points Possible,,,,,10",
        "chenbo,502,,,,1.25",
        "Li, Ann,501,s1,ann,B,7.5",
    ]


def test_a_students_text_stays_text(moodle):
    feedback = Page(moodle / "feedback" / "Bo Chen_2_assignsubmission_file_feedback.html")
    conclusions = Page(moodle / "conclusions.html")
    for page in (feedback, conclusions):
        assert MARKUP in page.text and "<b>Chen" in page.text
        assert not {"script", "b", "svg"} & {tag for tag, _ in page.tags}
    assert f"ValueError: {MARKUP}" in feedback.text and "Ann" not in feedback.text
    assert "The tail is heavy." in conclusions.text and "RAND" not in conclusions.text
    plots = [attributes["src"] for tag, attributes in conclusions.tags if tag == "img"]
    assert plots == ["data:image/png;base64,AAAA"] * 2


def test_a_second_run_keeps_the_first_results(moodle):
    (moodle / "gradebook.csv").write_text("with my own marks")
    main(["grade", "in.zip", "--overwrite", "--expect", "a"])
    assert (moodle / "gradebook.csv").read_text() == "with my own marks"
    assert len(rows_of("grades-results-2/gradebook.csv")) == 3
    steps = [f"check A.{n}" for n in range(1, 9)]
    assert list(rows_of("grades.csv")[0]) == ["notebook", "outcome", "passed", *steps]
