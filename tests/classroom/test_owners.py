"""Whose file is whose, by its path and the id inside it."""

import pytest

from lessons_lib.classroom import platforms
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import Person, Version
from lessons_lib.classroom.owners import Owners

PEOPLE = {
    "ann": Person({"canvas": ["5520"], "email": ["a+b@x.org"]}, [["Day", "Ann"]]),
    "ann.lee": Person({"number": ["2026001"]}, [["Lee, Ann", ""]]),
    "1": Person({}, [["Núñez", "Zoë"]]),
    "00417": Person({}, [["Bo Chen", ""]]),
    "1001": Person({"participant": ["88"]}, [["Roy", "Sam"]]),
    "1002": Person({"login": ["s_roy"]}, [["Roy", "Sam"]]),
}


@pytest.fixture
def owners(tmp_path):
    (tmp_path / "source/a1-indexing").mkdir(parents=True)
    (tmp_path / "source/a1-indexing/a1-indexing.ipynb").touch()
    course = Course(tmp_path)
    course.ledger.people = PEOPLE
    return Owners(course)


def file(path, typed=""):
    origin = platforms.parse(path)
    return Version(0, path, "", origin.platform, origin.account, typed=typed, assignment="a1")


@pytest.mark.parametrize(
    ("path", "typed", "student"),
    [
        ("ann/a1-indexing/a1-indexing.ipynb", "", "ann"),
        ("week 1/ANN.LEE-a1-indexing (1).ipynb", "", "ann.lee"),
        ("ann/ann.lee.ipynb", "", "ann"),
        ("1_a1-indexing.ipynb", "", "1"),
        ("Homework_417_attempt_2026-01-01.ipynb", "", "00417"),
        ("Bo Chen.ipynb", "", "00417"),
        ("a+b@x.org final.ipynb", "", "ann"),
        ("my best effort 2026001.ipynb", "", "ann.lee"),
        ("ann.ipynb", "mistyped", "ann"),
        ("ann_2026_10_work.ipynb", "", None),
        ("joanna.ipynb", "", None),
        ("a1-indexing (1).ipynb", "ann", None),
        ("ann and 417.ipynb", "", None),
        ("ann.ipynb", "417", None),
        # A stranger's name may contain a student's name or id.
        ("Mary Ann Lee.ipynb", "", None),
        ("Mary_Ann_Smith/a1-indexing.ipynb", "mas", None),
        ("Ann Lee second try.ipynb", "2026001", "ann.lee"),
        ("Ann Lee.ipynb", "namesake", None),
        # Namesakes are told apart by an id, wherever it stands.
        ("Sam Roy.ipynb", "", None),
        ("Sam Roy.ipynb", "S_Roy", "1002"),
        ("Sam Roy 1001.ipynb", "", "1001"),
        ("Sam Roy/1002.ipynb", "", "1002"),
        # Canvas
        ("daynewname_LATE_5520_9934_417.ipynb", "", "ann"),
        ("_5520_9934_a1-indexing.ipynb", "", "ann"),
        ("leeann_LATE_5521_9934_a1-indexing-1.ipynb", "", "ann.lee"),
        ("núñezzoë_417_1002_ann.ipynb", "", "1"),
        ("dayann_5599_9934_a1-indexing.ipynb", "", None),
        ("leemaryann_1001_9934_Ann Lee.ipynb", "", None),
        ("roysam_1002_1001_a1-indexing.ipynb", "", "1002"),
        ("LATE_anon_x7Gh2_1001_a1-indexing.ipynb", "417", "00417"),
        # Moodle
        ("Zoe\u0308 Nunez_5521_assignsubmission_file/work.ipynb", "", "1"),
        ("Bo Chen_1002_assignsubmission_file_work.ipynb", "", "00417"),
        ("Participant_1002_assignsubmission_file/1001-a1-indexing.ipynb", "", "1001"),
        ("Participant_1002_assignsubmission_file/a1-indexing.ipynb", "", None),
        ("Participant_1002_assignsubmission_file/a1-indexing.ipynb", "ann", "ann"),
        ("Participant_88_assignsubmission_file/a1-indexing.ipynb", "", "1001"),
        ("Sam Roy_1001_assignsubmission_file/1002.ipynb", "", "1002"),
        ("Sam Roy_1001_assignsubmission_file/a1-indexing.ipynb", "", None),
        ("Mary Ann Lee_7_assignsubmission_file/ann.lee.ipynb", "ann.lee", None),
        # Blackboard, without receipts
        ("Ann Day lecture_s_roy_attempt_2026-10-01-09-00-00_417.ipynb", "", "1002"),
        ("HW_1_ann_attempt_2026-10-01-09-00-00_work.ipynb", "", "ann"),
        ("HW_mary_ann_attempt_2026-10-01-09-00-00_work.ipynb", "", None),
        ("HW 1001_zed_attempt_2026-10-01-09-00-00_1002.ipynb", "", None),
    ],
)
def test_a_file_goes_to_its_owner_or_is_held_with_a_reason(owners, path, typed, student):
    (verdict,) = owners.verdicts([file(path, typed)])
    assert verdict.student == (student or "")
    assert bool(verdict.doubt) == (student is None)


@pytest.mark.parametrize(("typed", "students"), [("", ["", ""]), ("417", ["00417", ""])])
def test_two_accounts_with_one_name_are_not_one_student(owners, typed, students):
    paths = [f"Bo Chen_{number}_assignsubmission_file/work.ipynb" for number in (7, 8)]
    verdicts = owners.verdicts([file(paths[0], typed), file(paths[1])])
    assert [verdict.student for verdict in verdicts] == students
