"""Has nbgrader mark each submission in a process of its own, so that none can stop the rest."""

import json
from typing import Any

from nbgrader.api import Gradebook, MissingEntry

from lessons_lib.classroom import settings, submissions
from lessons_lib.classroom.course import Course
from lessons_lib.core.records import digest

DAMAGED = "the file is not a readable notebook"
FAILED = "the notebook could not be run to its end"


def pending(course: Course, again: bool) -> list[tuple[str, str]]:
    """Return the student and assignment of each submission whose work or tests are new."""
    students = [student.id for student in course.students()]
    return [
        (student, assignment)
        for assignment in course.assignments()
        for student in students
        if course.file("submitted", assignment, student).exists()
        and (again or not _is_current(course, student, assignment))
    ]


def mark(course: Course, student: str, assignment: str, timeout: int | None) -> None:
    """Run one submission's tests, and record what went wrong, if anything."""
    job = f"{student}/{assignment}"
    command = ["autograde", assignment, "--force", f"--CourseDirectory.student_id={student}"]
    if timeout is not None:
        command += [f"--Execute.timeout={timeout}", f"--ExecutePreprocessor.timeout={timeout}"]
    # Code that ignores the interrupt would make every later cell wait its full time.
    limit = 120 + 20 * (timeout or settings.TIMEOUT)
    course.remember(f"graded/{job}", "")
    if not submissions.is_notebook(course.file("submitted", assignment, student)):
        problem = DAMAGED
    elif course.nbgrader(*command, log=course.root / f"logs/{job}.log", limit=limit):
        problem = _inspect(course, student, assignment)
    else:
        problem = FAILED
    course.remember(f"problem/{job}", problem)
    course.remember(f"graded/{job}", _version(course, student, assignment))


def has_failed(course: Course, student: str, assignment: str) -> bool:
    """Return whether the latest submission could not be marked at all."""
    return course.record.get(f"problem/{student}/{assignment}") in (DAMAGED, FAILED)


def grades(book: Gradebook, student: str, assignment: str) -> list[Any]:
    """Return nbgrader's grade for each cell of a submission, if it has seen one."""
    try:
        return list(book.find_submission_notebook(assignment, assignment, student).grades)
    except MissingEntry:
        return []


def _version(course: Course, student: str, assignment: str) -> str:
    work = course.file("submitted", assignment, student).read_bytes()
    return digest(work + course.record.get(f"release/{assignment}", "").encode())


def _is_current(course: Course, student: str, assignment: str) -> bool:
    done = course.file("autograded", assignment, student).exists()
    version = course.record.get(f"graded/{student}/{assignment}")
    same = version == _version(course, student, assignment)
    return same and (done or has_failed(course, student, assignment))


def _inspect(course: Course, student: str, assignment: str) -> str:
    """Return what the instructor should know about a notebook that nbgrader has marked."""
    cells = json.loads(course.file("autograded", assignment, student).read_bytes())["cells"]
    present = {cell["metadata"].get("nbgrader", {}).get("grade_id") for cell in cells}
    with course.gradebook() as book:
        missing = {g.name: g for g in grades(book, student, assignment) if g.name not in present}
        for grade in missing.values():  # nbgrader would leave the mark of an earlier version.
            grade.auto_score, grade.needs_manual_grade = 0, False
        book.db.commit()
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    errors = " ".join(f"{o.get('ename')} {o.get('evalue')}" for o in outputs)
    findings = {
        f"deleted cells earn nothing ({', '.join(missing)})": bool(missing),
        "a cell ran out of time": "CellTimeoutError" in errors or "KeyboardInterrupt" in errors,
        "the id in the notebook is not this student's": "was handed in by" in errors,
    }
    return "; ".join(finding for finding, found in findings.items() if found)
