"""Rosters, laid out as Moodle and Canvas export them."""

import pytest

from plcourse.teaching.roster import read_roster

PARTICIPANTS = """"First name","Last name","ID number","Email address",Groups
Анна,Ли,s1,anna@example.org,
Bo,"O'Neil, Jr",,bo@example.org,A
"""
WORKSHEET = """Identifier,"Full name","Email address",Status,Grade,"Maximum Grade"
"Participant 71","Анна Ли",anna@example.org,"Submitted for grading",,100.00
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab (9)
,,,,,Manual Posting
    Points Possible,,,,,8.00
"Li, Ann",501,s1,ann,Main,
"Student, Test",999,,3fa9,Main,
"""
GERMAN = "Vorname;Nachname;Matrikelnummer\nJörg;Weiß;0042\n"


@pytest.fixture
def read(tmp_path):
    def students(text, column=None, encoding="utf-8-sig"):
        (path := tmp_path / "class.csv").write_bytes(text.encode(encoding))
        return [(one.name, one.identifier) for one in read_roster(path, column).students]

    return students


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        (PARTICIPANTS, None, [("Анна Ли", "s1"), ("Bo O'Neil, Jr", "bo@example.org")]),
        (WORKSHEET, None, [("Анна Ли", "anna@example.org")]),
        (WORKSHEET, "IDENTIFIER", [("Анна Ли", "Participant 71")]),
        (CANVAS, None, [("Li, Ann", "s1")]),
        (CANVAS.replace("\n", "\r\n"), "ID", [("Li, Ann", "501")]),
        (GERMAN, "Matrikelnummer", [("", "0042")]),
        ("First name\tSurname\nAnn\tLi\n", None, [("Ann Li", "Ann Li")]),
        ("s1\n\n Li, Ann \n", None, [("", "s1"), ("", "Li, Ann")]),
        ("Li, Ann\nWu, Bo\n", None, [("", "Li, Ann"), ("", "Wu, Bo")]),
        ("", None, []),
    ],
)
def test_each_export_gives_its_students_and_no_other_row(read, text, column, expected, encoding):
    assert read(text, column, encoding) == expected


@pytest.mark.parametrize(
    ("text", "column", "encoding", "message"),
    [
        (GERMAN, None, "utf-8", "Matrikelnummer.*--id-column"),
        (CANVAS, "Number", "utf-8", "no column 'Number'"),
        (PARTICIPANTS, "ID number", "utf-8", "no identifier in the row.*Bo"),
        (GERMAN, None, "cp1252", "Save it as UTF-8"),
    ],
)
def test_what_cannot_be_read_is_refused_with_a_remedy(read, text, column, encoding, message):
    with pytest.raises(ValueError, match=message):
        read(text, column, encoding)
