"""The first release's assignments, and the marks that it gave, under today's grader."""

import io
import os
import subprocess
import sys
import tarfile

import nbformat
import pytest
from clashes import check_every_name
from mock_class import ROOT, SOURCES, cells_of, gradebook, hand_in, lessons, solved
from nbgrader.api import Gradebook

from lessons_lib.classroom.restoring import name_of

A = "a1-indexing"
HELPER = """
def basis(entry, t):
    return np.prod([(t - j) / (entry - j) for j in range(entry)])

def lagrange(alpha, blend):
    return np.prod([basis(entry, sum(alpha) * xi) for entry, xi in zip(alpha, blend)])

def predict(results, blend):
    return sum(value * lagrange(alpha, blend) for alpha, value in results.items())
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    command = ["git", "archive", "e3816e4", "lessons_lib", "book/assignments"]
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command, cwd=ROOT))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("assignment", SOURCES)
def test_a_student_may_use_every_name_that_an_old_test_uses(release, assignment):
    check_every_name(nbformat.read(release / f"book/assignments/{assignment}.ipynb", 4))


@pytest.mark.parametrize("assignment", SOURCES)
def test_a_course_with_marks_can_take_todays_source(release, assignment):
    # nbgrader refuses a source that adds or removes a cell.
    old = cells_of(release / f"book/assignments/{assignment}.ipynb").values()
    new = cells_of(SOURCES[assignment]).values()
    marked = lambda cells: [cell.metadata.nbgrader for cell in cells if name_of(cell)]
    assert marked(old) == marked(new)


def test_old_marks_are_mended_once_and_none_is_lowered_or_unsettled(release, tmp_path):
    course, roster = tmp_path / "course", tmp_path / "roster.csv"
    roster.write_text("id\nann\nbob\n")
    hand_in(
        nbformat.read(release / f"book/assignments/{A}.ipynb", 4),
        tmp_path / f"book/assignments/{A}.ipynb",
    )

    def old_lessons(*arguments):
        command = [sys.executable, "-c", "from lessons_lib import cli; exit(cli.main())"]
        environment = os.environ | {"PYTHONPATH": str(release)}
        subprocess.run([*command, *arguments], cwd=tmp_path, env=environment, check=True)

    old_lessons("course", course, roster)
    hand_in(solved(course, A, "ann", task2=HELPER), tmp_path / "in/ann.ipynb")
    # Bob's work earns less whenever it is run again, as it might on a slower machine.
    once = f"open({str(tmp_path / 'ran')!r}, 'x').close()\n" + cells_of(SOURCES[A])["task1"].source
    hand_in(solved(course, A, "bob", task1=once, task2=None), tmp_path / "in/bob.ipynb")
    old_lessons("grade", course, tmp_path / "in")
    assert [row[A] for row in gradebook(course).values()] == ["69", "69"]
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        grade = book.find_grade("written", A, A, "ann")
        grade.manual_score, grade.needs_manual_grade = 12, False
        book.db.commit()

    assert "changed from 69 to 85" in lessons("grade", course)
    ann, bob = gradebook(course).values()
    assert (ann[A], bob[A]) == ("97", "69")
    assert "waits" not in ann["notes"] and "a new run gave 54" in bob["notes"]
    assert "0 submissions to mark" in lessons("grade", course)
