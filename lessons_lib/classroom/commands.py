"""The steps of the teaching commands, and what they say as they go."""

import os
from argparse import Namespace
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic

from lessons_lib.classroom import (
    corrections,
    enrolment,
    exports,
    feedback,
    gradebooks,
    handmarks,
    lateness,
    marking,
    platforms,
    reports,
    results,
    roster,
    submissions,
    versions,
)
from lessons_lib.classroom import course as folders
from lessons_lib.classroom.course import Course
from lessons_lib.core import terminal
from lessons_lib.core.terminal import printable

Job = tuple[str, str]  # A student and an assignment.


def set_up(arguments: Namespace) -> None:
    """Make a course folder, or bring one up to date."""
    course = Course(arguments.folder)
    given = arguments.id_column
    table = roster.load(
        arguments.roster, given or course.ledger.id_column, arguments.encoding, arguments.sheet
    )
    entries, remarks = roster.read(table, given or course.id_column(table))
    _say([f"Read {arguments.roster.name}: {remarks[0]}", *remarks[1:]])
    _say(folders.add_sources(course, _sources(course)))
    _notice(course)
    course.ledger.id_column = given or course.ledger.id_column
    _enrol(course, entries)
    _say(enrolment.kept_ids(course.ledger, entries))
    _say(folders.release(course))
    if any(version.stored for version in course.ledger.held()):
        _say([f"To look at the held files again: {course.command('grade')}"])
    _say([f"Hand out the notebooks in {arguments.folder / 'release'}, and nothing else."])


def grade(arguments: Namespace) -> None:
    """Collect new submissions, mark them, and write the gradebook and the feedback."""
    course, download = _open(arguments.folder), arguments.submissions
    if download is not None and not download.exists():
        raise ValueError(f"There is no {download}: name a zip, a folder or a notebook.")
    if download is not None and course.root.is_relative_to(download.resolve()):
        raise ValueError(f"{download} holds the course itself: name a folder of submissions alone.")
    if download is None and (arguments.worksheet or arguments.assignment):
        raise ValueError("--worksheet and --assignment describe a download: name that too.")
    if arguments.retime and not arguments.worksheet:
        raise ValueError("--retime takes the times from Moodle's worksheet: give --worksheet too.")
    assignment = course.known(arguments.assignment) if arguments.assignment else ""
    with _updating(course, arguments.again, arguments.timeout, arguments.jobs) as checks:
        times = _read_worksheet(course, arguments.worksheet) if arguments.worksheet else {}
        if download is not None:
            with terminal.working("Collecting"):
                checks += submissions.collect(course, download, assignment, times, arguments.retime)


def list_versions(arguments: Namespace) -> None:
    """List the files that were handed in."""
    _say(corrections.listing(_open(arguments.folder), arguments.student))


def correct(arguments: Namespace) -> None:
    """Make one of the instructor's rulings, and bring the results up to date with it."""
    course = _open(arguments.folder)
    with _updating(course, ruled=True):
        lines = list(getattr(corrections, arguments.ruling)(course, arguments))
        course.ledger.save()
        _say(lines)


def export(arguments: Namespace) -> None:
    """Write the files that take an assignment's marks back to the platform."""
    course = _open(arguments.folder)
    assignment = course.known(arguments.assignment)
    table = roster.load(arguments.gradebook, None, arguments.encoding, arguments.sheet)
    column = gradebooks.column(table, assignment, arguments.column)
    if assignment not in reports.collected(course):
        raise ValueError(f"No work has come for {assignment}: first run lessons grade.")
    with _updating(course):  # Marks from the formgrader must reach the feedback too.
        pass
    _say(exports.write_marks(course, table, assignment, column))
    if table.platform() == platforms.MOODLE:
        _say(exports.write_moodle_feedback(course, assignment))


def _open(folder: Path) -> Course:
    course = Course(folder)
    if not (course.root / "gradebook.db").exists() or not course.assignments():
        raise ValueError(f"{folder} is not a course folder: make it with lessons course.")
    _notice(course)
    return course


def _notice(course: Course) -> None:
    """Catch up with what was done in the folder by hand, by nbgrader or by the first release."""
    enrolment.notice(course)
    versions.notice(course)
    course.ledger.save()


@contextmanager
def _updating(
    course: Course,
    again: bool = False,
    timeout: int | None = None,
    workers: int | None = None,
    ruled: bool = False,
) -> Iterator[list[str]]:
    """Bring all results up to date with what the block does to the ledger, and say what changed.

    The block may add to the list of things to check, which is printed even after an interrupt.
    """
    before, checks = reports.marks(course), list[str]()
    _say(folders.release(course))
    try:
        yield checks
        checks += submissions.place_held(course)
        checks += versions.settle(course)
        enrolment.drop_removed(course)
        checks += _mark_all(course, marking.pending(course, again), timeout, workers)
        checks += reports.write_gradebook(course)
        for assignment in reports.collected(course):
            with terminal.working("Writing the feedback"):
                checks += feedback.write_feedback(course, assignment)
        checks += reports.untimed(course)
        _say([f"Wrote {course.given / 'grades.csv'} and {course.given / 'feedback'}."])
    finally:
        _say(reports.changes(course, before, ruled))
        _say(f"Check: {check}" for check in checks)


def _enrol(course: Course, entries: list[roster.Entry]) -> None:
    known = set(course.ledger.people)
    _say(enrolment.enrol(course, entries))
    newcomers = set(course.ledger.people) - known
    _say(f"Check: {doubt}" for doubt in submissions.reconsider(course, newcomers))


def _read_worksheet(course: Course, path: Path) -> dict[str, str]:
    """Learn Moodle's number for each student, and return when each number's work came."""
    table = roster.load(path)
    times = lateness.worksheet_times(table)
    with suppress(roster.Anonymous):
        _enrol(course, roster.read(table)[0])
    return times


def _mark_all(
    course: Course, jobs: list[Job], timeout: int | None, workers: int | None
) -> Iterator[str]:
    """Mark several submissions at a time, with a line for each, and yield what went wrong."""
    _say([f"{len(jobs)} submission{'s' * (len(jobs) != 1)} to mark."])
    start, unfinished = monotonic(), set(jobs)
    pool = ThreadPoolExecutor(workers or _cores())
    futures = {pool.submit(_mark, course, job, timeout): job for job in jobs}
    try:
        done = as_completed(futures)
        for number in range(1, len(jobs) + 1):
            with terminal.working(f"Marking {number} of {len(jobs)}"):
                (future := next(done)).result()
            unfinished.remove(job := futures[future])
            outcome, problem = _outcome(course, *job)
            _say([f"[{number}/{len(jobs)}] {outcome}"])
            yield from filter(None, [problem])
    finally:
        pool.shutdown(cancel_futures=True)
        # Ctrl-C reaches nbgrader too, and that must not pass for the student's failure.
        begun = [
            job for future, job in futures.items() if job in unfinished and not future.cancelled()
        ]
        course.forget(
            *(f"graded/{'/'.join(job)}" for job in begun if marking.has_failed(course, *job))
        )
    if jobs:
        _say([f"Marking took {monotonic() - start:.0f} s."])


def _mark(course: Course, job: Job, timeout: int | None) -> None:
    is_new = not course.record.get(f"graded/{'/'.join(job)}")
    with course.gradebook() as book:
        marks = handmarks.entered(book, *job) if is_new else {}
    marking.mark(course, *job, timeout)
    if any(mark.confirmed for mark in marks.values()):  # They came back with their own version.
        with course.gradebook() as book:
            handmarks.confirm(book, *job, marks)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _sources(course: Course) -> list[Path]:
    try:
        return folders.find_sources()
    except ValueError:
        if course.assignments():  # A new class list needs no checkout.
            return []
        raise


def _outcome(course: Course, student: str, assignment: str) -> tuple[str, str]:
    """Return a line on a submission that has been marked, and one on its problems, if any."""
    with course.gradebook() as book:
        result = results.result(course, book, student, assignment)
        top = book.find_assignment(assignment).max_score
        cells = marking.grades(book, student, assignment)
        problems = marking.remarks([grade for grade in cells if grade.manual_score is not None])
    problem = course.record.get(f"problem/{student}/{assignment}", "")
    if problem == marking.FAILED:
        problem += f": see logs/{student}/{assignment}.log"
    problems = list(filter(None, [problem, *problems]))
    outcome = "; ".join([f"{student}, {assignment}: {result.score:g} of {top:g}", *result.notes])
    return outcome, f"{student}, {assignment}: {'; '.join(problems)}." if problems else ""


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), flush=True)
