"""A page of feedback for each student."""

import shutil
from collections.abc import Iterator
from html import escape

from nbgrader.api import Gradebook

from lessons_lib.classroom import marking
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.results import MISSING, result
from lessons_lib.core.records import digest, write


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
