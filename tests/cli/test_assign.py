"""``plcourse assign``."""

import csv
import json
import re
import zipfile
from functools import partialmethod
from pathlib import Path

import pytest

from plcourse.cli.assign import file_stem
from plcourse.teaching import Mystery, mystery, mystery_answer, mystery_page

SEED = "6152-cd5a-6020-a664"
# Each holds a student's files from `plcourse assign --seed 2027`, as that commit wrote them.
RELEASED = Path(__file__).with_name("released_assignments")
PARTICIPANTS = """"First name","Last name","ID number","Email address",Groups
Анна,Ли,S1,anna@example.org,
=Bo,"O'Neil, Jr",,bo@example.org,A
"""
WORKSHEET = """Identifier,"Full name","Email address",Status,Grade,"Maximum Grade"
"Participant 71","Анна Ли",anna@example.org,"No submission",,20.00
"Participant 9","Bo Wu",bo@example.org,"No submission",,20.00
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section
    Points Possible,,,,
"Li, Ann",501,s1,ann,Main
"Student, Test",999,,3fa9,Main
"""

pytestmark = pytest.mark.filterwarnings("always:A student could guess")


@pytest.fixture
def quick(monkeypatch):
    """Skip the analyses, in tests of who gets which file."""
    monkeypatch.setattr(Mystery, "key", lambda task: {"student": task.student})
    monkeypatch.setattr(mystery_answer, "solve", lambda values: None)
    monkeypatch.setattr(mystery_page, "answer_page", lambda title, *_: title)


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def files_of(stem):
    names = f"data/{stem}.csv", f"keys/{stem}.json", f"answers/{stem}.html"
    return {f"assignment/{name}" for name in names}


def test_a_student_gets_data_a_key_and_a_model_answer(plcourse, monkeypatch):
    monkeypatch.setattr(Mystery, "key", partialmethod(Mystery.key, n_resamples=10))
    Path("class.csv").write_text("Name,ID\n<i>Ada</i>,A1\n")
    done = plcourse(f"assign --roster class.csv --seed {SEED}")
    task = mystery("a1", SEED)
    assert (done.status, "guess" in done.err) == (0, False)
    assert done.out.splitlines()[1].split()[:3:2] == [task.kind, "a1.csv"]
    assert Path("assignment/data/a1.csv").read_text().strip() == task.to_csv()
    key = json.loads(Path("assignment/keys/a1.json").read_text())
    assert (key["format_version"], key["truth"]["kind"]) == (1, task.kind)
    page = Path("assignment/answers/a1.html").read_text("utf-8")
    assert "&lt;i&gt;Ada" in page
    assert "<i>" not in page
    assert f"of the {task.values.size:,} values" in page
    assert page.count("<img") == 2
    assert "How the 20 points are given" in Path("assignment/task.html").read_text("utf-8")
    assert not any(SEED.encode() in content for content in files().values())


def test_a_latecomer_is_added_and_nothing_is_replaced(plcourse, quick):
    plcourse(f"assign Ada --seed {SEED}")
    for name in ("keys/ada.json", "answers/ada.html", "task.html"):
        Path("assignment", name).write_text("my own words")
    Path("class.txt").write_text("Ada\r\n\r\nЖеня\r\n", encoding="utf-16")
    before = files()
    assert plcourse("assign --roster class.txt --seed other").status == 2
    assert files() == before
    assert plcourse(f"assign --roster class.txt --seed {SEED}").status == 0
    assert before.items() <= files().items()
    assert files().keys() - before.keys() == files_of("женя")


@pytest.mark.parametrize(
    ("commit", "student"), [("ff1ec40", " Li, Ann"), ("2f8add7", "Ada@example.org")]
)
def test_a_released_folder_takes_a_latecomer_and_keeps_its_files(plcourse, quick, commit, student):
    with zipfile.ZipFile(RELEASED / f"{commit}.zip") as archive:
        archive.extractall("assignment")
    (data,) = Path("assignment/data").iterdir()
    Path("class.txt").write_text(f"{student}\nlate\n")
    before = files()
    assert plcourse("assign --roster class.txt --seed 2028").status == 2
    done = plcourse("assign --roster class.txt --seed 2027")
    assert done.status == 0
    assert "could guess" in done.err
    assert "another seed" not in done.err
    assert before.items() <= files().items()
    added = {"assignment/task.html", f"assignment/answers/{data.stem}.html", *files_of("late")}
    assert files().keys() - before.keys() == added


@pytest.mark.parametrize("commit", ["ff1ec40", "2f8add7"])
def test_a_key_says_what_the_released_one_said(commit):
    with zipfile.ZipFile(RELEASED / f"{commit}.zip") as archive:
        old = json.loads(archive.read(archive.namelist()[1]))
    new = mystery(old["student"], "2027").key(n_resamples=10)
    assert new.keys() == old.keys()
    assert new["analysis"].keys() >= old["analysis"].keys()
    assert new["truth"].pop("params") == pytest.approx(old["truth"].pop("params"))
    assert new["truth"] == pytest.approx(old["truth"])
    assert new["reference"]["kind"] == old["reference"]["kind"]
    for kind, fit in old["reference"]["fits"].items():
        assert new["reference"]["fits"][kind]["bic"] == pytest.approx(fit["bic"], abs=0.01)


@pytest.mark.parametrize(
    ("roster", "options", "expected"),
    [
        (PARTICIPANTS, "", {"Анна Ли": "s1", "'=Bo O'Neil, Jr": "bo@example.org"}),
        (CANVAS, "", {"Li, Ann": "s1"}),
        (CANVAS, "--id-column ID", {"Li, Ann": "501"}),
    ],
)
def test_an_export_gives_each_student_their_own_file(plcourse, quick, roster, options, expected):
    Path("class.csv").write_text(roster, encoding="utf-8-sig")
    assert plcourse(f"assign --roster class.csv --seed {SEED} {options}").status == 0
    rows = csv.DictReader(Path("assignment/students.csv").read_text("utf-8-sig").splitlines())
    found = {row["name"]: Path("assignment/data", row["file"]).read_text().strip() for row in rows}
    assert found == {name: mystery(one, SEED).to_csv() for name, one in expected.items()}
    assert len(list(Path("assignment/data").iterdir())) == len(expected)
    assert not Path("assignment/moodle.zip").exists()


def test_a_grading_worksheet_gives_feedback_files_for_moodle(plcourse, quick):
    command = f"assign --roster class.csv --seed {SEED}"
    Path("class.csv").write_text(WORKSHEET.rsplit('"Participant 9', 1)[0], encoding="utf-8")
    plcourse(command)
    before = files()
    plcourse(command)
    assert files() == before

    Path("class.csv").write_text(WORKSHEET, encoding="utf-8")
    before = files()
    assert "moodle-2.zip" in plcourse(command).err
    assert before.items() <= files().items()
    with zipfile.ZipFile("assignment/moodle-2.zip") as archive:
        # Moodle splits a name into the student, their number, the plugin and the file.
        found = {
            tuple(name.split("_", 4)[1:4]): archive.read(name).decode().strip()
            for name in archive.namelist()
        }
    assert found == {
        ("71", "assignsubmission", "file"): mystery("anna@example.org", SEED).to_csv(),
        ("9", "assignsubmission", "file"): mystery("bo@example.org", SEED).to_csv(),
    }


def test_a_slip_in_the_seed_or_a_change_of_identifiers_is_pointed_out(plcourse, quick):
    plcourse(f"assign ada --seed {SEED}")
    assert "another seed" not in plcourse(f"assign bo --seed {SEED}").err
    assert "another seed" in plcourse(f"assign cy --seed {SEED}0").err
    assert "identifier has changed" in plcourse(f"assign 501 502 --seed {SEED}").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--seed hush", "No student"),
        ("ada", "--seed"),
        ("ada ADA --seed hush", "'ada' is listed 2 times"),
        ("--roster absent.txt --seed hush", "absent.txt"),
        ("--roster legacy.txt --seed hush", "UTF-8"),
        ("ada --id-column ID --seed hush", "Give it as --roster"),
        (f"ada --jobs 0 --seed {SEED}", "--jobs"),
    ],
)
def test_a_mistake_gets_one_message_and_writes_nothing(plcourse, line, cause):
    Path("legacy.txt").write_text("Женя", encoding="cp1251")
    done = plcourse(f"assign {line}")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert cause in done.err
    assert list(files()) == ["legacy.txt"]


def test_any_identifier_gets_a_safe_name_of_its_own():
    students = ["a_b", "a b", "a/b", "a.b", "../a", "..", "nul", "a@b.c", "x" * 300, "x" * 301]
    stems = [file_stem(student) for student in students]
    assert len(set(stems)) == len(students)
    assert all(re.fullmatch(r"\w[\w-]{0,60}", stem) and stem != "nul" for stem in stems)
