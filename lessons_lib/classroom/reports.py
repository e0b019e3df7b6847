"""The marks of the whole class: grades.csv, and what a command has changed in it."""

import csv
import io
from collections.abc import Iterator
from itertools import count, product

from lessons_lib.classroom.course import Course
from lessons_lib.classroom.platforms import CANVAS, MOODLE
from lessons_lib.classroom.results import result
from lessons_lib.core.records import digest, write
from lessons_lib.core.terminal import as_cell


def collected(course: Course) -> list[str]:
    """Return the assignments for which anyone has handed in work."""
    with course.gradebook() as book:
        marked = {assignment.name for assignment in book.assignments if assignment.submissions}
    ledger = course.ledger
    handed_in = {v.assignment for v in ledger.versions if v.student or (v.suspects and not v.ruled)}
    adjusted = {job.split("/")[1] for job, s in ledger.slots.items() if s.adjustment is not None}
    return [name for name in course.assignments() if name in marked | handed_in | adjusted]


def marks(course: Course) -> dict[tuple[str, str], float]:
    """Return the mark of each student and assignment that has one."""
    jobs = list(product((student.id for student in course.students()), collected(course)))
    with course.gradebook() as book:
        known = {assignment.name for assignment in book.assignments}
        results = {job: result(course, book, *job) for job in jobs if job[1] in known}
    return {job: found.score for job, found in results.items() if found.is_marked}


def changes(course: Course, before: dict[tuple[str, str], float], ruled: bool) -> Iterator[str]:
    """Yield a line for each mark that is no longer what it was, or that a ruling has brought."""
    after = marks(course)
    changed = [job for job in sorted(before | after) if after.get(job) != before.get(job)]
    for job in (job for job in changed if ruled or job in before):
        old, new = (f"{side[job]:g}" if job in side else "no mark" for side in (before, after))
        yield f"Changed: {', '.join(job)}: from {old} to {new}."
    for assignment in sorted({assignment for _, assignment in changed}):
        if any((course.root / "upload").glob(f"{assignment}-*.csv")):
            yield f"Check: {assignment} has changed since it was exported. Export it again."


def untimed(course: Course) -> Iterator[str]:
    """Name the work that cannot be held to its due date, since nothing says when it came."""
    ledger = course.ledger
    for version in (ledger.version(s.placed) for s in ledger.slots.values() if s.placed > 0):
        if version.mistimed:
            yield (
                f"{version.student}, {version.assignment}: {version} has no time, and counts as "
                "punctual, since the worksheet's time does not fit their other versions. Download "
                "the zip and the worksheet together, and grade them. If you did, add --retime."
            )
    for assignment in (name for name, terms in ledger.terms.items() if terms.due):
        slots = (ledger.slot(student.id, assignment) for student in course.students())
        placed = [ledger.version(s.placed) for s in slots if s.placed > 0 and not s.extension]
        unknown = [v for v in placed if not (v.time or v.late or v.mistimed)]
        if names := [v.student for v in unknown if v.platform != CANVAS]:
            on_moodle = any(v.platform == MOODLE for v in unknown)
            yield (
                f"{assignment} has a due date, but this work has no time, and counts as punctual: "
                f"{', '.join(names)}." + " Moodle's times are in its --worksheet." * on_moodle
            )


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
    try:
        # Without the byte-order mark, Excel garbles accents.
        yield from _replace(course, text.getvalue().encode("utf-8-sig"))
    except PermissionError:  # Windows locks a file that is open in Excel.
        raise ValueError(
            f"grades.csv cannot be written. Close it, and run {course.command('grade')}"
        ) from None


def _replace(course: Course, content: bytes) -> Iterator[str]:
    target = course.root / "grades.csv"
    if target.exists() and digest(target.read_bytes()) != course.record.get("grades.csv"):
        names = (course.root / f"grades-edited-{number}.csv" for number in count(1))
        kept = target.rename(next(name for name in names if not name.exists()))
        yield f"grades.csv had been edited, and is kept as {kept.name}. See lessons adjust."
    write(target, content)
    course.remember("grades.csv", digest(content))
