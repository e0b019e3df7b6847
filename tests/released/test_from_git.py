"""The first release's chapters, and the folders that it made, under today's library.

That release is taken from git. `make test-released` runs this file.
"""

import csv
import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import nbformat
import pytest
from mock_class import ROOT, gradebook, hand_in, lessons, solved
from nbclient import NotebookClient
from nbgrader.api import Gradebook
from quiz_class import blank_course, enrol, essay_mark, mark_essay, run, submitted, version_of, work
from traitlets.config import Config

RELEASE = "e3816e4"
ASSIGNMENT = "a1-indexing"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """A folder with the files of the first release."""
    found = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    assert found.returncode == 0, f"Commit {RELEASE} is needed: run git fetch --unshallow."
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


def old_lessons(release, *arguments):
    """Run the first release's command, with its own library in every process that it starts."""
    code = "from lessons_lib import cli; assert cli.__file__.endswith('cli.py'); exit(cli.main())"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(release)}
    result = subprocess.run(command, cwd=release, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.fixture(scope="module")
def old_copy(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reader") / "course"
    old_lessons(release, "copy", folder)
    return folder


@pytest.mark.parametrize("number", range(1, 20))
def test_a_released_chapter_runs_on_todays_library(release, old_copy, number, kernel_options):
    (path,) = old_copy.rglob(f"{number:02}-*.ipynb")
    assert path.read_bytes() == (release / "book" / path.relative_to(old_copy)).read_bytes()
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_code_cell("import lessons_lib as _; print(_.__file__)"))
    place, config = {"metadata": {"path": path.parent}}, Config({"KernelManager": kernel_options})
    NotebookClient(notebook, timeout=300, resources=place, config=config).execute()
    assert not Path(notebook.cells[-1].outputs[0].text.strip()).is_relative_to(release)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]


def test_a_readers_copy_is_brought_up_to_date_and_keeps_every_edit(release, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old_lessons(release, "copy", old)
    edited = Path("least/08-floating-point.ipynb")
    mine = (old / edited).read_bytes().replace(b"Arnoldi", b"Arnoldi (ask about this)", 1)
    (old / edited).write_bytes(mine)
    (old / "notes.txt").write_text("my own")
    only_run = Path("newton/10-divided-differences.ipynb")
    notebook = nbformat.read(old / only_run, 4)
    notebook.cells[1].outputs = [nbformat.v4.new_output("stream", text="my results")]
    nbformat.write(notebook, old / only_run)
    assert f"Kept your {edited.as_posix()}" in lessons("copy", old)
    lessons("copy", new)
    assert (old / edited).read_bytes() == mine and (old / "notes.txt").read_text() == "my own"
    assert nbformat.read(old / only_run, 4) == notebook
    assert b"practice.check(" in (old / "newton/11-lower-sets.ipynb").read_bytes()
    for name in {path.relative_to(new) for path in new.rglob("*.ipynb")} - {edited, only_run}:
        assert (old / name).read_bytes() == (new / name).read_bytes()


def marks(course):
    """Return each cell's mark and comment, as nbgrader holds them."""
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        notebooks = book.notebook_submissions(ASSIGNMENT, ASSIGNMENT)
        scores = {(n.student.id, g.name): g.score for n in notebooks for g in n.grades}
        return scores, {(n.student.id, c.comment) for n in notebooks for c in n.comments}


def mark_by_hand(course, student):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        notebook = book.find_submission_notebook(ASSIGNMENT, ASSIGNMENT, student)
        for grade in (grade for grade in notebook.grades if grade.needs_manual_grade):
            grade.manual_score, grade.needs_manual_grade = grade.max_score - 1, False
        notebook.comments[-1].manual_comment = "Well argued."
        book.db.commit()


def test_a_graded_course_keeps_every_student_and_mark_and_takes_more_work(release, tmp_path):
    course, roster = tmp_path / "course", tmp_path / "roster.csv"
    with roster.open("w", newline="", encoding="utf-8") as file:
        rows = [("ann", "Lee", "Ann"), ("bob", "Müller", "Bob"), ("cy", "Ng", "Cy")]
        csv.writer(file).writerows([("id", "last name", "first name"), *rows])
    old_lessons(release, "course", course, roster)
    hand_in(solved(course, ASSIGNMENT, "ann"), tmp_path / "in/ann.ipynb")
    hand_in(solved(course, ASSIGNMENT, "bob", task2=None), tmp_path / "in/bob.ipynb")
    old_lessons(release, "grade", course, tmp_path / "in")
    mark_by_hand(course, "ann")
    old_lessons(release, "grade", course)
    before, (scores, comments) = gradebook(course), marks(course)
    assert float(before["ann"][ASSIGNMENT]) > 85 > float(before["bob"][ASSIGNMENT]) > 0
    files = {path: path.read_bytes() for path in course.glob("submitted/**/*.ipynb")}

    lessons("grade", course, tmp_path / "in", "--again")
    assert marks(course) == (scores, comments) and ("ann", "Well argued.") in comments
    for student, row in before.items():
        kept = ["id", "last_name", "first_name", ASSIGNMENT]
        assert [gradebook(course)[student][key] for key in kept] == [row[key] for key in kept]
    assert files and all(path.read_bytes() == content for path, content in files.items())
    assert "Well argued." in (course / f"feedback/ann/{ASSIGNMENT}/{ASSIGNMENT}.html").read_text()

    hand_in(solved(course, ASSIGNMENT, "cy"), tmp_path / "in/cy.ipynb")
    lessons("grade", course, tmp_path / "in")
    assert float(gradebook(course)["cy"][ASSIGNMENT]) == 85


def test_the_first_releases_wrong_guesses_stand_until_they_are_corrected(
    release, tmp_path_factory, tmp_path, capsys
):
    course = shutil.copytree(blank_course(tmp_path_factory), tmp_path / "course")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        book.add_student("ann", last_name="Lee", first_name="Ann")
        book.add_student("bob")
    own, stray = work(course, "ann"), work(course, "mary", answer=0)
    last, first = work(course, "bob"), work(course, "bob", answer=0)
    (tmp_path / "in").mkdir()
    for files in (
        {"Ann Lee.ipynb": own, "Quiz_bob_attempt_2026-10-02-09-00-00_x.ipynb": last},
        {"Mary Ann Lee.ipynb": stray, "Quiz_bob_attempt_2026-10-01-09-00-00_x.ipynb": first},
    ):
        for name, content in files.items():
            (tmp_path / "in" / name).write_bytes(content)
        old_lessons(release, "grade", course, tmp_path / "in")
        if own in files.values():
            mark_essay(course, "ann", 2, "Good.")
    assert not (course / "ledger.json").exists()

    assert run("grade", course, tmp_path / "in") == 0
    told = capsys.readouterr().out
    assert (submitted(course, "ann"), submitted(course, "bob")) == (stray, first)
    assert [row["quiz"] for row in gradebook(course).values()] == ["2", "2"]
    assert "(Mary Ann Lee.ipynb) is filed as ann's quiz, but" in told
    assert f"lessons choose {course} {version_of(course, last)}" in told

    assert enrol(course, "id\nann\nbob\nmary\n") == 0
    assert run("move", course, version_of(course, stray), "mary") == 0
    assert run("choose", course, version_of(course, last)) == 0
    assert [row["quiz"] for row in gradebook(course).values()] == ["10", "8", "2"]
    assert essay_mark(course, "ann")[:2] == (2, "Good.") and essay_mark(course, "mary")[0] is None
