"""A class on each platform, from its roster to the file that it imports, with real kernels.

The files are built to the formats that ``platforms`` and ``exports`` cite.
"""

import io
import re
import shutil
import sys
import zipfile

import pytest
from mock_class import gradebook
from quiz_class import (
    attempt,
    blank_course,
    download,
    enrol,
    essay_mark,
    mark_essay,
    run,
    submitted,
    table,
    version_of,
    work,
)


@pytest.fixture
def course(tmp_path_factory, tmp_path):
    return shutil.copytree(blank_course(tmp_path_factory), tmp_path / "my course")


def marks(course):
    return {student: row["quiz"] for student, row in gradebook(course).items()}


def checks(capsys):
    return [line for line in capsys.readouterr().out.splitlines() if line.startswith("Check:")]


CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Essay (76),Quiz 1 (77),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"Lee, Ann",5521,2026001,alee,Section A,4.00,,80
"Lee, Ann",5522,2026002,ann+2@example.org,Section B,,3.00,
"Łukasz, Żofia",5523,2026003,zl3,Section A,,,
"Ng, Cy",5524,2026004,cng,Section A,,EX,
"Student, Test",5599,,5f1c0a9e8d7b6a5c4d3e2f1a0b9c8d7e6f5a4b3c,Section A,,,
"""
LATECOMER = '"Lee, Mary Ann",5530,2026009,mlee,Section B,,,\n'


def test_canvas(course, capsys):
    assert enrol(course, CANVAS) == 0
    assert enrol(course, CANVAS, "--id-column", "SIS User ID") == enrol(course, CANVAS) == 0
    files = {
        "leeann_5521_901_quiz.ipynb": work(course, "2026001"),
        "leeann_5521_902_report.pdf": "%PDF",
        "leeann_LATE_5522_950_quiz-1.ipynb": work(course, "Ann+2@example.org"),
        "łukaszżofia_5523_903_Żofia.pdf": "%PDF",
        "leemaryann_5530_904_Ann Lee quiz.ipynb": work(course, "mlee", answer=0),
        "studenttest_5599_800_quiz.ipynb": work(course),
    }
    with pytest.MonkeyPatch.context() as patch:  # As when output is redirected on Windows.
        patch.setattr(sys, "stdout", io.TextIOWrapper(log := io.BytesIO(), "cp1252"))
        assert run("grade", course, download(course, files)) == 0
        output = log.getvalue().decode("cp1252")
    assert "\\u017bofia.pdf was not collected" in output and "report.pdf" not in output
    assert re.search("leemaryann.* is held", output)
    assert marks(course) == {"alee": "8", "ann+2@example.org": "8", "zl3": "0", "cng": "0"}
    rows = gradebook(course)
    assert (rows["zl3"]["last_name"], rows["zl3"]["first_name"]) == ("Łukasz", "Żofia")
    assert rows["zl3"]["notes"].endswith("was refused: it is not a notebook")
    assert rows["cng"]["notes"] == "quiz: nothing was handed in"

    mark_essay(course, "alee", 2)
    assert enrol(course, CANVAS + LATECOMER) == 0
    assert run("due", course, "quiz", "--penalty", 25) == 0
    assert "Changed: ann+2@example.org, quiz: from 8 to 5.5." in capsys.readouterr().out
    assert run("grade", course, download(course, files, day=2)) == 0
    assert "0 submissions to mark" in capsys.readouterr().out
    assert run("export", course, "quiz", course.with_name("roster.csv")) == 0
    told = "\n".join(checks(capsys))
    assert "has 3.00 there, and the import makes it 11" in told and "cng, zl3" in told
    assert table(course / "upload/quiz-canvas.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz 1 (77)"],
        ["Lee, Ann", "5521", "2026001", "alee", "Section A", "20"],
        ["Lee, Ann", "5522", "2026002", "ann+2@example.org", "Section B", "11"],
        ["Lee, Mary Ann", "5530", "2026009", "mlee", "Section B", "4"],
    ]


MOODLE = """\
"First name","Last name","ID number","Email address","Assignment: Quiz (Real)",\
"Last downloaded from this course"
Ann,Lee,1001,ann@example.org,-,1791000000
Ann,Lee,1002,lee@example.org,-,1791000000
Zoë,Núñez,1003,zoe@example.org,-,1791000000
"""
WORKSHEET = """\ufeff\
Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 1002","Ann Lee",ann@example.org,Submitted,,10.00,Yes,\
"Monday, 12 October 2026, 11:59 PM",-,"Keep this"
"Participant 1003","Ann Lee",lee@example.org,Submitted,,10.00,Yes,\
"Wednesday, 14 October 2026, 12:05 AM",-,
"Participant 1001","Zoë Núñez",zoe@example.org,Submitted,,10.00,Yes,\
"Monday, 12 October 2026, 3:05 PM",-,
"""


def test_moodle(course, capsys):
    assert enrol(course, MOODLE) == 0
    first, second = work(course, "1001", answer=0), work(course, "1001")
    files = {
        "Ann Lee_1002_assignsubmission_file/quiz.ipynb": first,
        "Ann Lee_1002_assignsubmission_file/quiz (1).ipynb": second,
        "Ann Lee_1002_assignsubmission_onlinetext/onlinetext.html": "<p>Sorry</p>",
        "Ann Lee_1003_assignsubmission_file/quiz.ipynb": work(course),
        "Zoë Núñez_1001_assignsubmission_file_/quiz.ipynb": work(course, "1003")[:300],
        "Mary Ann Lee_1004_assignsubmission_file/quiz.ipynb": (stray := work(course, essay="Mine")),
    }
    assert run("grade", course, download(course, files)) == 0
    told = "\n".join(checks(capsys))
    assert "fits 1001 and 1002" in told and "2 versions came at once" in told
    assert (submitted(course, "1001"), submitted(course, "1002")) == (second, None)
    notes = {student: row["notes"] for student, row in gradebook(course).items()}
    assert "is held" in notes["1002"] and "not a readable notebook" in notes["1003"]

    worksheet = course.with_name("worksheet.csv")
    worksheet.write_text(WORKSHEET, encoding="utf-8")
    assert run("move", course, version_of(course, stray), "--aside") == 0
    assert run("due", course, "quiz", "2026-10-12", "--daily", 10) == 0
    assert "has no time" in checks(capsys)[-1]
    assert run("grade", course, download(course, files, day=15), "--worksheet", worksheet) == 0
    assert marks(course) == {"1001": "8", "1002": "4", "1003": "0"}
    assert "late by 2 days (2026-10-14 00:05)" in gradebook(course)["1002"]["notes"]
    assert run("extend", course, "lee@example.org", "quiz", "2026-10-13") == 0
    assert run("export", course, "quiz", worksheet) == 0
    assert table(course / "upload/quiz-moodle.csv") == [
        ["Identifier", "Full name", "Email address", "Last modified (grade)", "Grade"],
        ["Participant 1002", "Ann Lee", "ann@example.org", "-", "8"],
        ["Participant 1003", "Ann Lee", "lee@example.org", "-", "5"],
    ]
    with zipfile.ZipFile(course / "upload/quiz-moodle-feedback.zip") as archive:
        pages = {name: archive.read(name) for name in archive.namelist()}
    assert pages == {
        f"{folder}/quiz-feedback.html": (course / f"feedback/{id}/quiz/quiz.html").read_bytes()
        for id, folder in [
            ("1001", "Ann Lee_1002_assignsubmission_file"),
            ("1002", "Ann Lee_1003_assignsubmission_file"),
            ("1003", "Zoë Núñez_1001_assignsubmission_file_"),
        ]
    }
    assert run("export", course, "quiz", course.with_name("roster.csv")) == 0
    row = ["Ann", "Lee", "1002", "lee@example.org", "1791000000", "5"]
    assert table(course / "upload/quiz-moodle.csv")[2] == row


COLUMN = "Quiz_one [Total Pts: 10 Score] |664617"
BLACKBOARD = f"""\
"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t"Availability"\t"{COLUMN}"
"Lee"\t"Ann"\t"ann"\t"7001"\t"2026-10-01 09:00:00"\t"Yes"\t"Needs Grading"
"Ray"\t"Bob"\t"b_ray"\t""\t"2026-10-01 09:00:00"\t"Yes"\t"Needs Grading"
"Ng"\t"Cy"\t"cy"\t"7003"\t"2026-10-01 09:00:00"\t"Yes"\t"Needs Grading"
"Me_PreviewUser"\t"Prof"\t"prof_previewuser"\t""\t""\t"Yes"\t""
"""


def test_blackboard(course, capsys):
    assert enrol(course, BLACKBOARD.encode("utf-16")) == 0
    old, new = work(course, "7001", answer=0), work(course, "7001", essay="Better.")
    last = attempt("ann", "2026-10-13-08-00-00", new)
    assert run("grade", course, download(course, last)) == 0
    assert not checks(capsys)
    mark_essay(course, "ann", 2, "Well argued.")

    copied, stranger = work(course, "ann", essay="Copied."), work(course, essay="Hello.")
    everything = last | attempt("ann", "2026-10-11-08-00-00", old)
    everything |= attempt("b_ray", "2026-10-12-23-59-30", copied)
    everything |= attempt("cy", "2026-10-12-10-00-00", None)
    everything |= attempt("mary_ann", "2026-10-14-10-00-00", stranger)
    assert run("grade", course, download(course, everything, day=15)) == 0
    held_copy, held_stranger, no_file = sorted(
        checks(capsys), key=lambda c: ("_cy_" in c, "mary" in c)
    )
    assert "names b_ray, but the notebook has the id 'ann'" in held_copy
    assert "names nobody" in held_stranger and "the attempt has no file" in no_file
    assert marks(course) == {"ann": "10", "b_ray": "0", "cy": "0"}

    assert run("move", course, version_of(course, copied), "b_ray") == 0
    assert run("due", course, "quiz", "2026-10-12", "--penalty", 50) == 0
    assert run("adjust", course, "7001", "quiz", 1.5, "--reason", "found a misprint") == 0
    assert marks(course) == {"ann": "6.5", "b_ray": "6", "cy": "0"}
    assert run("choose", course, version_of(course, old)) == 0
    assert marks(course)["ann"] == "5.5" and essay_mark(course, "ann") == (2, "Well argued.", True)
    assert run("choose", course, version_of(course, new)) == 0
    assert marks(course)["ann"] == "6.5" and essay_mark(course, "ann") == (2, "Well argued.", False)
    assert "found a misprint" in (course / "feedback/ann/quiz/quiz.html").read_text("utf-8")

    assert run("export", course, "quiz", course.with_name("roster.csv")) == 0
    assert (course / "upload/quiz-blackboard.csv").read_text().splitlines() == [
        f'"Last Name","First Name","Username","Student ID","{COLUMN}"',
        '"Lee","Ann","ann","7001","6.5"',
        '"Ray","Bob","b_ray","","6"',
    ]
