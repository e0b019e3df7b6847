"""The steps of the two commands, and what they say as they go."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from lessons_lib.classroom import course as folders
from lessons_lib.classroom import feedback, marking, reports, results, roster, submissions
from lessons_lib.classroom.course import Course
from lessons_lib.core import terminal
from lessons_lib.core.terminal import printable


def set_up(arguments: Namespace) -> None:
    """Make a course folder, or bring one up to date."""
    students, remarks = roster.read(
        arguments.roster, arguments.id_column, arguments.encoding, arguments.sheet
    )
    course = Course(arguments.folder)
    _say(remarks)
    _say(folders.add_sources(course, _sources(course)))
    _say(folders.enrol(course, students))
    _say(folders.release(course))
    _say([f"Hand out the notebooks in {arguments.folder / 'release'}, and nothing else."])


def grade(arguments: Namespace) -> None:
    """Collect new submissions, mark them, and write the gradebook and the feedback."""
    course, folder = Course(arguments.folder), arguments.submissions
    if not (course.root / "gradebook.db").exists() or not course.assignments():
        raise ValueError(f"{arguments.folder} is not a course folder: make it with lessons course.")
    if folder is not None and not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. If the submissions are an archive, unpack it.")
    if folder is not None and course.root.is_relative_to(folder.resolve()):
        raise ValueError(f"{folder} holds the course itself: name a folder of submissions alone.")
    _say(folders.release(course))
    problems = list(submissions.collect(course, folder)) if folder is not None else []
    jobs = marking.pending(course, arguments.again)
    _say([f"{len(jobs)} submissions to mark."])
    for number, (student, assignment) in enumerate(jobs, 1):
        with terminal.working(f"Marking {number} of {len(jobs)}"):
            marking.mark(course, student, assignment, arguments.timeout)
        _say([f"[{number}/{len(jobs)}] {_outcome(course, student, assignment)}"])
    problems += reports.write_gradebook(course)
    for assignment in reports.collected(course):
        with terminal.working("Writing the feedback"):
            problems += feedback.write_feedback(course, assignment)
    _say([f"Wrote {arguments.folder / 'grades.csv'} and {arguments.folder / 'feedback'}."])
    _say(f"Check: {problem}" for problem in problems)


def _sources(course: Course) -> list[Path]:
    try:
        return folders.find_sources()
    except ValueError:
        if course.assignments():  # A new class list needs no checkout.
            return []
        raise


def _outcome(course: Course, student: str, assignment: str) -> str:
    with course.gradebook() as book:
        score, notes = results.result(course, book, student, assignment)
        top = book.find_assignment(assignment).max_score
    if course.record.get(f"problem/{student}/{assignment}") == marking.FAILED:
        notes.append(f"see logs/{student}/{assignment}.log")
    return "; ".join([f"{student}, {assignment}: {score:g} of {top:g}", *notes])


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), flush=True)
