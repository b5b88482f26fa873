"""Whose each file is, in the layouts of Moodle and Canvas and in a plain folder."""

from pathlib import Path

import pytest

from plcourse.teaching.grading.owners import sort_by_student
from plcourse.teaching.grading.unpacking import Entry
from plcourse.teaching.roster import read_roster

PARTICIPANTS = """First name,Last name,ID number,Email address
Ann,Li,s1,ann@example.org
José,Núñez,s2,jn@example.org
Bo,Chen,s3,bo@example.org
"""
CANVAS_GRADEBOOK = """Student,ID,SIS User ID,SIS Login ID,Section
    Points Possible,,,,
"Li, Ann",501,s1,ann,A
"Li, Ann",502,s2,ann2,A
"Chen, Bo",503,s3,bo,A
"""


@pytest.fixture
def sort(tmp_path):
    def by_identifier(*names, roster=None):
        entries = [
            Entry(tuple(name.split("/")), Path(name) if name.endswith("ipynb") else None)
            for name in names
        ]
        (path := tmp_path / "roster.csv").write_text(roster or "", encoding="utf-8")
        hand_ins = sort_by_student(entries, read_roster(path).students if roster else None)
        assert sum(len(one.entries) for one in hand_ins) == len(names)
        return {one.identifier: one for one in hand_ins}

    return by_identifier


def counts(hand_ins):
    return {identifier: len(one.entries) for identifier, one in hand_ins.items()}


@pytest.mark.parametrize("joint", ["/", "_/", "_"])
@pytest.mark.parametrize("wrapper", ["", "week 6/"])
def test_moodle_with_folders_and_without(sort, joint, wrapper):
    names = [
        f"{wrapper}Ann Li_71_assignsubmission_file{joint}lab.ipynb",
        f"{wrapper}Ann Li_71_assignsubmission_onlinetext{joint}onlinetext.html",
        f"{wrapper}Nunez Jose_72_assignsubmission_file{joint}lab.pdf",
        f"{wrapper}Late Comer_73_assignsubmission_file{joint}lab.zip/ann_li.ipynb",
    ]
    assert counts(sort(*names)) == {"71": 2, "72": 1, "73": 1}
    found = sort(*names, roster=PARTICIPANTS)
    assert counts(found) == {"s1": 2, "s2": 1, "s3": 0, "73": 1}
    assert found["73"].notes == ["Not found in the roster."]
    assert found["s1"].prefix == "Ann Li_71_assignsubmission_file"


def test_canvas_tells_namesakes_apart_by_number(sort):
    names = ["liann_501_9_lab.ipynb", "liann_501_10_lab-1.ipynb", "liann_LATE_502_11_a.zip/b.ipynb"]
    found = sort(*names, roster=CANVAS_GRADEBOOK)
    assert counts(found) == {"s1": 2, "s2": 1, "s3": 0}
    assert (found["s1"].notes, found["s2"].notes) == ([], ["Canvas marks it as late."])


def test_namesakes_are_never_guessed(sort):
    roster = PARTICIPANTS + "Ann,Li,s4,ann2@example.org\n"
    found = sort("Ann Li_71_assignsubmission_file/lab.ipynb", roster=roster)
    assert counts(found) == {"71": 1, "s1": 0, "s2": 0, "s3": 0, "s4": 0}
    assert "s1 or s4" in found["71"].notes[0]
    both = [f"Ann Li_{number}_assignsubmission_file/lab.ipynb" for number in (71, 72)]
    assert counts(sort(*both, roster=PARTICIPANTS))["s1"] == 0


def test_a_plain_folder_goes_by_the_names_of_its_files_and_folders(sort):
    names = ["in/S1.ipynb", "in/labA-Jose-Nunez.zip/lab.ipynb", "in/other/lab_2026_12_final.ipynb"]
    assert set(sort(*names)) == {"S1", "labA-Jose-Nunez", "other"}
    assert counts(sort(*names, roster=PARTICIPANTS)) == {"s1": 1, "s2": 1, "s3": 0, "other": 1}


def test_dates_in_names_are_not_taken_for_canvas_numbers(sort):
    names = ["ann_2026_12_lab.ipynb", "bo_2026_12_lab.ipynb"]
    assert counts(sort(*names, roster=PARTICIPANTS)) == {"s1": 1, "s2": 0, "s3": 1}
