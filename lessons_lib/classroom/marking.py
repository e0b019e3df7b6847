"""Has nbgrader mark each submission in a process of its own, so that none can stop the rest."""

from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.api import Gradebook, MissingEntry

from lessons_lib.classroom import restoring, running, settings, submissions
from lessons_lib.classroom.course import Course
from lessons_lib.core.records import digest, write

DAMAGED = "the file is not a readable notebook"
FAILED = "the notebook could not be run to its end"
UNMARKED = "waits for your mark"
RECHECK = "has changed since you marked it, and waits for your mark"

# Format 1 of the record "graded/..." is a bare digest. Its tests shared the student's names.
FORMAT = "2:"


class Mark(NamedTuple):
    """What the gradebook held for one cell."""

    auto_score: float | None
    needs_manual_grade: bool


class Earlier(NamedTuple):
    """The result of marking a submission, kept while it is marked again."""

    marks: dict[str, Mark]
    notebook: bytes | None


def pending(course: Course, again: bool) -> list[tuple[str, str]]:
    """Return the student and assignment of each submission whose work or tests are new."""
    students = [student.id for student in course.students()]
    with course.gradebook() as book:
        return [
            (student, assignment)
            for assignment in course.assignments()
            for student in students
            if course.file("submitted", assignment, student).exists()
            and (again or not _is_current(course, book, student, assignment))
        ]


def mark(course: Course, student: str, assignment: str, timeout: int | None) -> None:
    """Run one submission's tests, and record what the instructor should know, if anything.

    Several threads may each mark a different submission.
    """
    job = f"{student}/{assignment}"
    earlier = _keep(course, student, assignment)
    upgrade = _is_format_1(course, student, assignment) and earlier.notebook is not None
    if not upgrade:  # An interrupted run must not look finished.
        course.remember(f"graded/{job}", "")
    problem = FAILED
    try:
        if not submissions.is_notebook(course.file("submitted", assignment, student)):
            problem = DAMAGED
        elif _autograde(course, student, assignment, timeout):
            problem = "; ".join(_compare(course, student, assignment, earlier, upgrade))
    finally:
        if problem in (DAMAGED, FAILED):
            _put_back(course, student, assignment, earlier)
    course.remember(f"problem/{job}", problem)
    course.remember(f"graded/{job}", _version(course, student, assignment))


def has_failed(course: Course, student: str, assignment: str) -> bool:
    """Return whether the latest submission could not be marked at all."""
    return course.record.get(f"problem/{student}/{assignment}") in (DAMAGED, FAILED)


def grades(book: Gradebook, student: str, assignment: str) -> list[Any]:
    """Return nbgrader's grade for each cell of a submission, if it has seen one."""
    try:
        notebooks = book.find_submission(assignment, student).notebooks
    except MissingEntry:
        return []
    return [grade for notebook in notebooks for grade in notebook.grades]


def total(cells: list[Any]) -> float:
    """Return the sum of some grades. Only extra credit can take one above its cell's points."""
    return sum(grade.score - _excess(grade) for grade in cells)


def remarks(cells: list[Any]) -> list[str]:
    """Return what is left for the instructor to do about some grades."""
    found = []
    for grade in sorted(cells, key=lambda grade: grade.name):
        if _excess(grade):
            given, top = grade.max_score + _excess(grade), grade.max_score
            found.append(f"{grade.name} was given {given:g}, but is now worth only {top:g}")
        elif grade.needs_manual_grade:
            found.append(f"{grade.name} {UNMARKED if grade.manual_score is None else RECHECK}")
    return found


def _excess(grade: Any) -> float:
    given = grade.auto_score if grade.manual_score is None else grade.manual_score
    return max(0.0, (given or 0) - grade.cell.max_score)


def _format_1(course: Course, student: str, assignment: str) -> str:
    work = course.file("submitted", assignment, student).read_bytes()
    return digest(work + course.record.get(f"release/{assignment}", "").encode())


def _is_format_1(course: Course, student: str, assignment: str) -> bool:
    """Return whether this very work was last marked, with these tests, by the first release."""
    version = course.record.get(f"graded/{student}/{assignment}")
    return version == _format_1(course, student, assignment)


def _version(course: Course, student: str, assignment: str) -> str:
    version = FORMAT + _format_1(course, student, assignment)
    if running.OTHER_ID in course.record.get(f"problem/{student}/{assignment}", ""):
        version += digest(repr(sorted(course.identifiers(student))).encode())  # A list may mend it.
    return version


def _is_current(course: Course, book: Gradebook, student: str, assignment: str) -> bool:
    done = course.file("autograded", assignment, student).exists()
    if _is_format_1(course, student, assignment):  # Only work that lost points can have suffered.
        marked = [g for g in grades(book, student, assignment) if g.auto_score is not None]
        return done and all(grade.auto_score >= grade.cell.max_score for grade in marked)
    version = course.record.get(f"graded/{student}/{assignment}")
    same = version == _version(course, student, assignment)
    return same and (done or has_failed(course, student, assignment))


def _autograde(course: Course, student: str, assignment: str, timeout: int | None) -> bool:
    command = ["autograde", assignment, "--force", f"--CourseDirectory.student_id={student}"]
    # SQLite has one writer at a time, and by default the others give up after five seconds.
    command += [f"--CourseDirectory.db_url=sqlite:///{course.root / 'gradebook.db'}?timeout=120"]
    if timeout is not None:
        command += [f"--Execute.timeout={timeout}", f"--ExecutePreprocessor.timeout={timeout}"]
    limit = 120 + 20 * (timeout or settings.TIMEOUT)
    return course.nbgrader(
        *command, log=course.root / f"logs/{student}/{assignment}.log", limit=limit
    )


def _keep(course: Course, student: str, assignment: str) -> Earlier:
    path = course.file("autograded", assignment, student)
    with course.gradebook() as book:
        cells = grades(book, student, assignment)
        marks = {g.id: Mark(g.auto_score, g.needs_manual_grade) for g in cells}
    return Earlier(marks, path.read_bytes() if path.exists() else None)


def _put_back(course: Course, student: str, assignment: str, earlier: Earlier) -> None:
    """Undo a run. nbgrader deletes the marked notebook, without which the formgrader fails."""
    with course.gradebook() as book:
        cells = grades(book, student, assignment)
        for grade in cells:
            grade.auto_score, grade.needs_manual_grade = earlier.marks.get(grade.id, (0, False))
        book.db.commit()
    path = course.file("autograded", assignment, student)
    path.unlink(missing_ok=True)
    if cells:
        write(path, earlier.notebook or _blank(course, assignment))


def _blank(course: Course, assignment: str) -> bytes:
    """Return the handout, as a form on which the instructor can enter marks."""
    notebook = nbformat.read(course.file("release", assignment), 4)
    notice = "**This is the blank assignment.** The file that was handed in could not be run."
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(notice))
    return nbformat.writes(notebook).encode()


def _compare(
    course: Course, student: str, assignment: str, earlier: Earlier, upgrade: bool
) -> list[str]:
    """Return the findings of a run, and ask for a second look only at hand marks that need it."""
    new = nbformat.read(course.file("autograded", assignment, student), 4)
    found = restoring.findings(new)
    if earlier.notebook is None:
        return found
    old = nbformat.reads(earlier.notebook.decode(), 4)
    same_work = upgrade or _work(old) == _work(new)
    before, points = _points(old), _points(new)
    with course.gradebook() as book:
        cells = [g for g in grades(book, student, assignment) if g.id in earlier.marks]
        for grade in (grade for grade in cells if grade.manual_score is not None):
            was = earlier.marks[grade.id]
            same_cell = before.get(grade.name) == points.get(grade.name)
            if same_work and same_cell and grade.auto_score == was.auto_score:
                grade.needs_manual_grade = was.needs_manual_grade
        now = sum(grade.auto_score or 0 for grade in cells)
        book.db.commit()
    then = sum(was.auto_score or 0 for was in earlier.marks.values())
    if upgrade and now < then:  # The first run may have had a longer time limit.
        _put_back(course, student, assignment, earlier)
        return [f"the tests' {then:g} points stand, though a new run gave {now:g}", *found]
    if same_work and now != then:
        return [f"the tests' total changed from {then:g} to {now:g}", *found]
    return found


def _work(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in notebook.cells if not utils.is_locked(cell)]


def _points(notebook: NotebookNode) -> dict[str, float | None]:
    marked = filter(restoring.name_of, notebook.cells)
    return {restoring.name_of(cell): cell.metadata.nbgrader.get("points") for cell in marked}
