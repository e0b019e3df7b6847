"""One student's mark on one assignment, as grades.csv and the feedback show it."""

from typing import NamedTuple

from nbgrader.api import Gradebook, MissingEntry

from lessons_lib.classroom import marking
from lessons_lib.classroom.course import Course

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
