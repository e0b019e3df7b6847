"""One student's mark on one assignment, as grades.csv and the feedback show it."""

from typing import NamedTuple

from nbgrader.api import Gradebook

from lessons_lib.classroom import lateness, marking, versions
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import Ledger, Version

MISSING = "nothing was handed in"
HELD = "a file that may belong here is held until the instructor has looked at it"
BLANK = "no answer cell of the notebook was filled in"
TIED = "several notebooks came together, and the instructor has yet to choose one"


class Result(NamedTuple):
    """One student's mark on one assignment, with notes that the student may read too."""

    score: float
    notes: list[str]
    is_marked: bool = True  # If not, the score of 0 is only for want of one.


def result(course: Course, book: Gradebook, student: str, assignment: str) -> Result:
    """Return the mark that nbgrader holds, less any late penalty, plus any adjustment."""
    ledger, job = course.ledger, f"{student}/{assignment}"
    grades, slot = marking.grades(book, student, assignment), ledger.slot(student, assignment)
    score = marking.total(grades)
    if grades:  # An instructor may have set up nbgrader's own penalties.
        score = max(0.0, score - book.find_submission(assignment, student).late_submission_penalty)
    placed = ledger.version(slot.placed) if slot.placed > 0 else None
    notes = _about_files(ledger, student, assignment, placed)
    notes += [course.record.get(f"{kind}/{job}", "") for kind in ("received", "problem")]
    failed = marking.has_failed(course, student, assignment)
    if failed and any(grade.auto_score for grade in grades):
        notes.append("the mark is an earlier version's")
    elif not failed:
        notes += marking.remarks(grades)
    if not grades and not any(notes):
        notes.append("it has not been marked yet" if placed else MISSING)
    is_marked = bool(score) or (bool(grades) and not failed) or slot.adjustment is not None
    if placed and (late := lateness.of(ledger, placed)).note:
        cost = min(score, late.percent / 100 * book.find_assignment(assignment).max_score)
        notes.append(f"{late.note}: {_points(cost)} taken off" if cost else late.note)
        score -= cost
    if slot.adjustment is not None:
        notes.append(f"adjusted by {slot.adjustment:+g}" + f" ({slot.reason})" * bool(slot.reason))
        score = max(0.0, score + slot.adjustment)
    return Result(round(float(score), 6), [note for note in notes if note], is_marked)


def _about_files(
    ledger: Ledger, student: str, assignment: str, placed: Version | None
) -> list[str]:
    """Return a note on each file that was handed in, and might have been expected to count."""
    notes = [BLANK] if placed and placed.blank else []
    if (last := versions.passed_over(ledger, student, assignment)) and (placed or last.fault):
        notes.append(last.not_used() if placed else f"{last.file()} was refused: {last.fault}")
    if placed and versions.is_tied(ledger, student, assignment):
        notes.append(f"{TIED} (for now, {placed.file()} counts)")
    for version in ledger.held():
        if student in version.suspects and version.assignment in (assignment, ""):
            if version.stored and (version.assignment or not placed):
                notes.append(HELD)
            elif not placed and version.suspects == [student]:
                notes.append(f"a file was refused: {version.fault}")
    return list(dict.fromkeys(notes))


def _points(number: float) -> str:
    return f"{number:g} point{'s' * (number != 1)}"
