"""A class with every kind of submission, marked by the real commands."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from mock_class import ROOT, SOURCES, answers, cells_of, gradebook, hand_in, lessons, points, solved
from nbgrader.api import Gradebook

A = "a1-indexing"
ROSTER = """Class list, spring;;;\r
Student ID;Last name;First name;E-mail\r
right;Right;Ada;ada@example.org\r
blank;Blank;Bo;\r
half;Half;Cy;\r
loop;Loop;Di;\r
syntax;Syntax;Ed;\r
edited;Edited;Flo;\r
copied;Copied;Gus;\r
corrupt;Corrupt;Hal;\r
missing;=1+1;"Ivy, ""Jr""\";\r
zoë;Müller-Núñez;Zoë;\r
;;;\r
"""
LOOP = "def following(alpha):\n    while True:\n        pass\n"


def edited_tests(course):
    """Leave the first task undone, and tamper with its three tests in three ways."""
    notebook = solved(course, A, "edited", task1=None)
    cells = {cell.id: cell for cell in notebook.cells}
    cells["task1-a"].source = "pass"
    cells["task1-a"].metadata.nbgrader.points = 50
    cells["task1-b"].metadata.tags = ["skip-execution"]
    notebook.cells.remove(cells["task1-c"])
    return notebook


def submit(course, inbox):
    blank = nbformat.read(course / f"release/{A}/{A}.ipynb", 4)
    # Task 1's third test needs `trials`, which is left undefined: only two tests wait.
    work = {
        f"right/{A}/{A}.ipynb": solved(course, A, "right"),
        f"blank/{A}.ipynb": blank,
        f"half-{A}.ipynb": solved(
            course, A, "half", task1=answers(A, "WRONG")["task1"][1], task3=None, task4=None
        ),
        "loop.ipynb": solved(course, A, "loop", task1=LOOP),
        f"{A}/syntax.ipynb": solved(course, A, "syntax", task2="def lagrange(alpha, blend)\n"),
        f"edited_{A} (1).ipynb": edited_tests(course),
        "copied/right.ipynb": solved(course, A, "right"),
        "Zoe Muller-Nunez_70412_file/Übung.ipynb": solved(course, A, " ZOË"),
        "stranger.ipynb": blank,
    }
    for name, notebook in work.items():
        hand_in(notebook, inbox / name)
    (inbox / f"corrupt-{A}.ipynb").write_bytes((inbox / "loop.ipynb").read_bytes()[:5000])


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    home = tmp_path_factory.mktemp("instructor")
    course, inbox = home / "my course", home / "inbox"
    (home / "roster.csv").write_bytes(ROSTER.encode("cp1252"))
    lessons("course", course, home / "roster.csv")
    submit(course, inbox)
    output = lessons("grade", course, inbox, "--timeout", 12, cwd=home)
    (held,) = re.findall(r"Check: version (\d+) \(copied/right.ipynb\).* is held", output)
    return course, inbox, output + lessons("move", course, held, "copied")


@pytest.mark.parametrize(
    ("student", "mark", "note"),
    [
        ("right", points(A), "written waits for your mark"),
        ("blank", 0, ""),
        ("half", points(A, "task2", "task5") + 5 + 6, ""),
        ("loop", points(A) - points(A, "task1"), "ran out of time"),
        ("syntax", points(A) - points(A, "task2"), ""),
        ("edited", points(A) - points(A, "task1"), "deleted"),
        ("copied", points(A) - points(A, "task5"), "not this student's"),
        ("corrupt", 0, "not a readable notebook"),
        ("missing", 0, "nothing was handed in"),
        ("zoë", points(A), ""),
    ],
)
def test_each_student_gets_the_mark_expected_and_feedback(marked, student, mark, note):
    course, _, _ = marked
    row = gradebook(course)[student]
    assert float(row[A]) == float(row["total"]) == mark
    assert note in row["notes"]
    page = (course / f"feedback/{student}/{A}/{A}.html").read_text(encoding="utf-8")
    assert (note if student in ("corrupt", "missing") else f"Score: {mark:.1f} / 100.0") in page


def test_progress_is_shown_and_a_stray_file_is_reported(marked):
    _, _, output = marked
    assert all(f"[{number}/8] " in output for number in range(1, 9))
    assert "(stranger.ipynb) was not collected" in output


def test_names_stay_text(marked):
    rows = gradebook(marked[0])
    assert (rows["missing"]["last_name"], rows["missing"]["first_name"]) == ("'=1+1", 'Ivy, "Jr"')
    assert rows["zoë"]["last_name"] == "Müller-Núñez"


def test_feedback_explains_a_failure_but_quotes_no_hidden_test(marked):
    page = (marked[0] / f"feedback/half/{A}/{A}.html").read_text(encoding="utf-8")
    assert "so degree 3 must begin. Expected" in page
    assert "own_results" in cells_of(SOURCES[A])["task5-a"].source
    for path in marked[0].glob("feedback/*/*/*"):
        assert "own_results" not in path.read_text(encoding="utf-8")


def test_running_both_commands_again_loses_nothing(marked, tmp_path):
    course = Path(shutil.copytree(marked[0], tmp_path / "moved"))
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:  # As the formgrader does.
        grade = book.find_grade("written", A, A, "right")
        grade.manual_score, grade.needs_manual_grade = 15, False
        book.find_comment("written", A, A, "right").manual_comment = "A clear proof."
        book.db.commit()
    before = gradebook(course)
    work = {path: path.read_bytes() for path in course.glob("submitted/*/*/*")}
    (tmp_path / "roster.csv").write_text("id,name\nRIGHT,Ada Right\nlate,Late Comer\n")
    assert "no longer on the list" in lessons("course", course, tmp_path / "roster.csv")
    assert "0 submissions to mark" in lessons("grade", course, marked[1])
    after = gradebook(course)
    assert (after["right"][A], after["right"]["notes"], after["late"][A]) == ("100", "", "0")
    assert all(after[student] == before[student] for student in before if student != "right")
    assert len(work) == 9 and all(path.read_bytes() == work[path] for path in work)
    assert "A clear proof." in (course / f"feedback/right/{A}/{A}.html").read_text(encoding="utf-8")


def test_the_other_assignments_give_full_marks_for_their_model_answers(marked, tmp_path):
    course = Path(shutil.copytree(marked[0], tmp_path / "course"))
    others = [name for name in SOURCES if name != A]
    for name in others:
        hand_in(solved(course, name, "right"), tmp_path / f"inbox/right/{name}.ipynb")
    lessons("grade", course, tmp_path / "inbox")
    row = gradebook(course)["right"]
    assert len(others) >= 5
    assert {name: float(row[name]) for name in others} == {name: points(name) for name in others}


def test_the_site_offers_the_same_student_versions(marked):
    for name in SOURCES:
        (download,) = ROOT.glob(f"_build/html/_downloads/*/{name}.ipynb")
        assert download.read_bytes() == (marked[0] / f"release/{name}/{name}.ipynb").read_bytes()
