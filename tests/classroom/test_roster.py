"""Class lists as people save them."""

import openpyxl
import pytest

from lessons_lib.classroom import roster
from lessons_lib.classroom.roster import Student

CLASS = [Student("007", "Núñez, Jr", "Zoë", ""), Student("ab.c", "O'Neill", "Sam", "s@example.org")]
TEXT = 'ID,Surname,First Name,E-mail\n007,"Núñez, Jr",Zoë,\nab.c,O\'Neill,Sam,s@example.org\n'


def read(tmp_path, content, **options):
    (tmp_path / "list").write_bytes(content.encode() if isinstance(content, str) else content)
    entries, remarks = roster.read(roster.load(tmp_path / "list", **options), **options)
    return [entry.student for entry in entries], remarks


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("above", ["", "Numerical Analysis, 2026\n\n"])
def test_a_list_is_read_however_it_was_saved(tmp_path, encoding, separator, above):
    text = above + TEXT.replace(",", separator).replace(f"{separator} Jr", ", Jr") + separator * 3
    assert read(tmp_path, text.replace("\n", "\r\n").encode(encoding))[0] == CLASS


def test_a_workbook_is_read_with_its_numbers_as_ids(tmp_path):
    book = openpyxl.Workbook()
    for row in [["#", "Name", "Student number"], [1, "Zoë Núñez", 20260417], [2, "Average"]]:
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    students, remarks = read(tmp_path, (tmp_path / "list.xlsx").read_bytes())
    assert students == [Student("20260417", "Zoë Núñez", "", "")]
    assert remarks[-1] == "Line 3 has no id, and is left out."


def test_the_column_of_ids_can_be_named_and_may_stand_alone(tmp_path):
    assert read(tmp_path, "id,Kürzel\n1,ab\n", id_column="kürzel")[0][0].id == "ab"
    assert read(tmp_path, "id\nab\n")[0] == [Student("ab", "", "", "")]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "no column of ids"),
        ("name\nAda\n", "--id-column"),
        ("id,name\n", "no students"),
        ("id,name\n,Ada\n", "column 'id' is empty"),
        ("Identifier,Full name,Grade\nParticipant 7,Ada,\n", "worksheet has no ids"),
        ("id\nAB\ncd\nab\n", "Lines 2 and 4"),
        ("id\n042\n42\n", "Lines 2 and 3"),
        ("id\n1.23457E+11\n", "Format the column as text"),
        ("id\n../up\n", "cannot name a folder"),
        ("id\na*\n", "cannot name a folder"),
        ("name,id\nLee,Ann,ab1\n", "Line 2 has more cells"),
    ],
)
def test_a_doubtful_list_is_refused(tmp_path, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "student"),
    [
        (
            'Student,ID,SIS User ID,SIS Login ID,Section\nPoints Possible\n"Lee, Ann",5,26,al,A',
            ("al", "Lee", "Ann", ""),
        ),
        ("LastName,FirstName,ID,SIS Login ID,Section\nLee,Ann,5,al,A", ("al", "Lee", "Ann", "")),
        ('Student,ID,SIS Login ID,Section\n"Lee, Ann",5,,A', ("5", "Lee", "Ann", "")),
        ("Section,ID,SIS Login ID,Student\n,,,Points Possible\nA,5,al,Lee", ("al", "Lee", "", "")),
        ("Last Name,Username,Student ID,Last Access\nLee,al,26,", ("al", "Lee", "", "")),
        ("Surname,Username,Student ID\nLee,al,26", ("26", "Lee", "", "")),
        ("Surname,ID number,Email address\nLee,,a+b@x.org", ("a+b@x.org", "Lee", "", "a+b@x.org")),
        ("Email\no'neill@x.org", ("oneill@x.org", "", "", "o'neill@x.org")),
        ('id,name\nmk,"King, Jr., Martin"', ("mk", "King, Jr.", "Martin", "")),
        ('id,name\nmk,"King, Martin, III"', ("mk", "King, III", "Martin", "")),
        ('id,name\njr,"Ewing, JR"', ("jr", "Ewing", "JR", "")),
        ("Email:,me@x.org\nid,name\nal,Ann Lee", ("al", "Ann Lee", "", "")),
    ],
)
def test_the_main_id_is_one_that_the_student_knows(tmp_path, text, student):
    assert read(tmp_path, text)[0] == [student]


def test_every_identifier_is_kept_unless_it_is_shared_or_mangled(tmp_path):
    text = "id,login,Student number,email\na,al,26,none\nb,bo,1.23457E+11,none\n"
    (tmp_path / "list").write_text(text)
    entries, remarks = roster.read(roster.load(tmp_path / "list"))
    assert [dict(entry.ids) for entry in entries] == [
        {"id": "a", "number": "26", "login": "al"},
        {"id": "b", "login": "bo"},
    ]
    assert "Line 3: '1.23457E+11' is not used as an id." in remarks
