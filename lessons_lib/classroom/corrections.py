"""The instructor's rulings. Each changes the ledger, and says what it did and how to undo it."""

from argparse import Namespace
from collections.abc import Iterator

from lessons_lib.classroom import enrolment, handmarks, lateness, marking, versions
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import HandMark, Terms, Version
from lessons_lib.classroom.owners import Owners


def listing(course: Course, student: str | None) -> Iterator[str]:
    """Yield a line for each version: a student's and those that may be theirs, or everyone's."""
    ledger, name = course.ledger, student and Owners(course).find(student)
    shown = [
        v for v in ledger.versions if not name or name in ([v.student] if v.student else v.suspects)
    ]
    with course.gradebook() as book:
        for version in shown:
            if version.student:
                handmarks.keep(ledger, book, version.student, version.assignment)
    for version in sorted(shown, key=lambda v: (not v.student, v.student, v.assignment, v.number)):
        place = f"{version.student or '?'}, {version.assignment or '?'}"
        yield f"{version.number:4}  {place}: {'; '.join(_facts(course, version))}"
        yield f"      came as {version.name}" + f", kept as {version.stored}" * bool(version.stored)
    if not shown:
        yield "Nothing has been handed in."


def choose(course: Course, arguments: Namespace) -> Iterator[str]:
    """Make one of a student's versions the one that counts."""
    version = course.ledger.version(arguments.version)
    if not version.stored:
        raise ValueError(f"{version} cannot count: {version.fault}.")
    if not version.student:
        raise ValueError(f"{version} is nobody's yet: give it to a student with lessons move.")
    _enrolled(course, version.student)
    versions.choose(course.ledger, version)
    course.ledger.slot(version.student, version.assignment).compared = len(course.ledger.versions)
    yield f"{version.student}, {version.assignment}: {version} counts."


def move(course: Course, arguments: Namespace) -> Iterator[str]:
    """Give a file, with its hand marks, to another student or assignment, or to nobody."""
    version = course.ledger.version(arguments.version)
    was = version.student, version.assignment
    if bool(arguments.student or arguments.assignment) == arguments.aside:
        raise ValueError("Name the student whose file it is, or else give --aside.")
    assignment = course.known(arguments.assignment) if arguments.assignment else version.assignment
    student = _enrolled(course, arguments.student) if arguments.student else version.student
    if not arguments.aside and not (student and assignment):
        missing = "--assignment NAME" if student else "its student"
        raise ValueError(f"It is not known where {version} belongs: give {missing} too.")
    if version.student:
        _take_from_owner(course, version)
    if not version.ruled:
        version.home = version.place()
    version.student, version.assignment = "" if arguments.aside else student, assignment
    version.ruled = True
    text = (
        f"{version} is set aside." if arguments.aside else f"{version} is {student}'s {assignment}."
    )
    back = [was[0], "--assignment", was[1]] if was[0] else ["--aside"]
    if was[0] or not arguments.aside:
        text += f" To undo: {course.command('move', version.number, *back)}"
    yield text
    counts = version.student and versions.counting(course.ledger, student, assignment)
    if counts and counts is not version and version.stored:
        command = course.command("choose", version.number)
        yield f"Check: {counts} still counts. For this one: {command}"


def remove(course: Course, arguments: Namespace) -> Iterator[str]:
    """Take students out of the results, or bring them back. Their work and marks are kept."""
    students = [Owners(course).find(text) for text in arguments.students]
    for student in students:
        course.ledger.people[student].removed = not arguments.undo
    if arguments.undo:
        enrolment.register(course, students)
        yield f"Brought back {', '.join(students)}."
    else:
        command = course.command("remove", *students, "--undo")
        yield f"Removed {', '.join(students)}. To undo: {command}"


def due(course: Course, arguments: Namespace) -> Iterator[str]:
    """Set an assignment's due date and what late work loses. What is not given stays as it was."""
    assignment = course.known(arguments.assignment)
    old = Terms() if arguments.undo else course.ledger.terms.get(assignment, Terms())
    terms = course.ledger.terms[assignment] = Terms(
        lateness.deadline(arguments.date) if arguments.date else old.due,
        old.penalty if arguments.penalty is None else arguments.penalty,
        old.daily if arguments.daily is None else arguments.daily,
    )
    when = f"is due at {terms.due.replace('T', ' ')}" if terms.due else "has no due date"
    yield (
        f"{assignment} {when}. Late work loses {terms.penalty:g}% of full marks, "
        f"and {terms.daily:g}% for each day begun."
    )


def extend(course: Course, arguments: Namespace) -> Iterator[str]:
    """Give a student a later due date, or without a date excuse any lateness."""
    student, assignment = _enrolled(course, arguments.student), course.known(arguments.assignment)
    date = lateness.deadline(arguments.date) if arguments.date else lateness.WAIVED
    course.ledger.slot(student, assignment).extension = "" if arguments.undo else date
    outcome = f"due at {date.replace('T', ' ')}" if arguments.date else "lateness is excused"
    yield f"{student}, {assignment}: {'no extension' if arguments.undo else outcome}."


def adjust(course: Course, arguments: Namespace) -> Iterator[str]:
    """Add points to a student's mark, or take some off, whichever version counts."""
    student, assignment = _enrolled(course, arguments.student), course.known(arguments.assignment)
    if (arguments.points is None) != arguments.undo:
        raise ValueError("Give the points to add, such as 5 or -5, or else --undo.")
    slot = course.ledger.slot(student, assignment)
    earlier = "" if slot.adjustment is None else f", in place of {slot.adjustment:+g}"
    slot.adjustment, slot.reason = arguments.points, arguments.reason
    yield f"{student}, {assignment}: adjusted by {arguments.points or 0:+g}{earlier}."


def _enrolled(course: Course, text: str) -> str:
    student = Owners(course).find(text)
    if course.ledger.people[student].removed:
        raise ValueError(
            f"{student} was removed: first run {course.command('remove', student, '--undo')}"
        )
    return student


def _take_from_owner(course: Course, version: Version) -> None:
    """Bring the ledger's hand marks up to date, so that the right ones leave with a version."""
    job = version.student, version.assignment
    with course.gradebook() as book:
        handmarks.keep(course.ledger, book, *job)
    if marking.has_failed(course, *job):  # The marks that stand may be this version's.
        course.ledger.slot(*job).placed = versions.IN_TRANSIT


def _facts(course: Course, version: Version) -> Iterator[str]:
    if version.student:
        slot = course.ledger.slot(version.student, version.assignment)
        counts = "counts, as chosen" if slot.chosen == version.number else "counts"
        yield counts if slot.placed == version.number else "does not count"
        yield from filter(None, [lateness.of(course.ledger, version).note])
    else:
        yield "set aside" if version.ruled else f"held: {version.why_held()}"
    yield from filter(None, [version.fault, "no answer filled in" * version.blank])
    if version.time:
        yield f"handed in {version.time.replace('T', ' ')}"
    if version.typed:
        yield f"id {version.typed!r} inside"
    for cell, mark in version.marks.items():
        if mark != HandMark():
            yield (
                f"your comment on {cell}"
                if mark.score is None
                else f"your {mark.score:g} for {cell}"
            )
