"""The gradebook that grading leaves: grades.csv."""

import csv
import io
from collections.abc import Iterator
from itertools import count

from lessons_lib.classroom.course import Course
from lessons_lib.classroom.results import result
from lessons_lib.core.records import digest, write
from lessons_lib.core.terminal import as_cell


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
