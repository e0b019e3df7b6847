"""What grading leaves: grades.csv, and a page of feedback for each student."""

import csv
import io
import shutil
from collections.abc import Iterator
from html import escape
from itertools import count
from typing import NamedTuple

from nbgrader.api import Gradebook, MissingEntry

from lessons_lib.classroom import marking
from lessons_lib.classroom.course import Course
from lessons_lib.core.records import digest, write
from lessons_lib.core.terminal import as_cell

MISSING = "nothing was handed in"
UNMARKED = "waits for your mark"


class Result(NamedTuple):
    """One student's mark on one assignment, with what the instructor should know about it."""

    score: float
    notes: list[str]


def result(course: Course, book: Gradebook, student: str, assignment: str) -> Result:
    """Return the mark that nbgrader holds, less any late penalty."""
    job, grades = f"{student}/{assignment}", marking.grades(book, student, assignment)
    try:
        submission = book.find_submission(assignment, student)
        score = max(0.0, submission.score - submission.late_submission_penalty)
    except MissingEntry:
        score = 0.0
    notes = [course.record.get(f"{kind}/{job}", "") for kind in ("received", "problem")]
    if marking.has_failed(course, student, assignment):
        notes += ["the mark is an earlier version's"] if score else []
    elif not grades:
        notes.append(MISSING)
    else:
        notes += [f"{grade.name} {UNMARKED}" for grade in grades if grade.needs_manual_grade]
    return Result(round(score, 6), [note for note in notes if note])


def collected(course: Course) -> list[str]:
    """Return the assignments for which anyone has handed in work."""
    with course.gradebook() as book:
        marked = {assignment.name for assignment in book.assignments if assignment.submissions}
    handed_in = {path.stem for path in course.root.glob("submitted/*/*/*.ipynb")}
    return [name for name in course.assignments() if name in marked | handed_in]


def write_gradebook(course: Course) -> Iterator[str]:
    """Write grades.csv, with a row for each student. An edited one is moved aside first."""
    assignments, text = collected(course), io.StringIO()
    table = csv.writer(text)
    table.writerow(["id", "last_name", "first_name", "email", *assignments, "total", "notes"])
    with course.gradebook() as book:
        for student in course.students():
            results = {name: result(course, book, student.id, name) for name in assignments}
            scores = [r.score for r in results.values()]
            notes = ". ".join(f"{a}: {', '.join(r.notes)}" for a, r in results.items() if r.notes)
            marks = [f"{score:g}" for score in (*scores, sum(scores))]
            table.writerow([student.id, *map(as_cell, student[1:]), *marks, as_cell(notes)])
    target = course.root / "grades.csv"
    if target.exists() and digest(target.read_bytes()) != course.record.get("grades.csv"):
        names = (course.root / f"grades-edited-{number}.csv" for number in count(1))
        kept = target.rename(next(name for name in names if not name.exists()))
        yield f"grades.csv had been edited, and is kept as {kept.name}."
    # Without the byte-order mark, Excel garbles accents.
    content = text.getvalue().encode("utf-8-sig")
    write(target, content)
    course.remember("grades.csv", digest(content))


def write_feedback(course: Course, assignment: str) -> Iterator[str]:
    """Renew the pages whose work, marks or comments have changed."""
    with course.gradebook() as book:
        states = {s.id: _state(course, book, s.id, assignment) for s in course.students()}
    page = lambda student: course.file("feedback", assignment, student, ".html")
    stale = [
        student
        for student, state in states.items()
        if not page(student).exists()
        or course.record.get(f"feedback/{student}/{assignment}") != state
    ]
    for student in stale:  # nbgrader makes only those that are missing.
        shutil.rmtree(page(student).parent, ignore_errors=True)
    log = course.root / f"logs/{assignment}-feedback.log"
    if any(course.file("autograded", assignment, student).exists() for student in stale):
        course.nbgrader("generate_feedback", assignment, log=log)
    for student in stale:
        job = f"{student}/{assignment}"
        if marking.has_failed(course, student, assignment):
            write(page(student), _notice(student, assignment, course.record[f"problem/{job}"]))
        elif not course.file("submitted", assignment, student).exists():
            write(page(student), _notice(student, assignment, MISSING))
        elif not page(student).exists():
            yield f"{job}: nbgrader could not make the feedback. See {log}."
        course.remember(f"feedback/{job}", states[student])


def _state(course: Course, book: Gradebook, student: str, assignment: str) -> str:
    """Return a digest of all that a page of feedback shows."""
    grades, work = (
        marking.grades(book, student, assignment),
        course.file("autograded", assignment, student),
    )
    comments = grades[0].notebook.comments if grades else []
    shown = (
        result(course, book, student, assignment),
        sorted((grade.name, grade.score) for grade in grades),
        sorted((comment.name, comment.comment or "") for comment in comments),
    )
    return digest(repr(shown).encode() + (work.read_bytes() if work.exists() else b""))


def _notice(student: str, assignment: str, reason: str) -> bytes:
    title = escape(f"{assignment}: {student}")
    return (
        f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<h1>{title}</h1><p>This was not marked: {reason}. Please ask your instructor.</p></html>"
    ).encode()
