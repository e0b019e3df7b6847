"""The marks in a form that a platform imports: its own gradebook, cut down and filled in.

Moodle's zip of feedback follows mod/assign/feedback/file/importziplib.php in moodle/moodle.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from lessons_lib.classroom import (
    enrolment,
    gradebooks,
    marking,
    platforms,
    results,
    roster,
    versions,
)
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.gradebooks import Column
from lessons_lib.classroom.owners import Owners
from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE, Origin
from lessons_lib.classroom.results import Result
from lessons_lib.classroom.roster import Table, cell
from lessons_lib.core.records import write
from lessons_lib.core.terminal import as_cell


def write_marks(course: Course, table: Table, assignment: str, column: Column) -> Iterator[str]:
    """Write the file to import. A row without a mark is left out, since a blank would erase one."""
    with course.gradebook() as book:
        top = book.find_assignment(assignment).max_score
        marks = {s.id: results.result(course, book, s.id, assignment) for s in course.students()}
    rows, scale = _rows(course, table, assignment), column.top / top if column.top and top else 1
    before = {student: cell(row, column.place) for student, row in rows.items()}
    scores = {
        student: round(marks[student].score * scale, 2)
        for student in rows
        if marks[student].is_marked and not gradebooks.is_excused(before[student])
    }
    target = course.root / f"upload/{assignment}-{table.platform().lower()}.csv"
    _write(target, table, column._replace(top=top * scale), [(rows[s], scores[s]) for s in scores])
    yield f"Wrote {len(scores)} marks for {column.heading!r} to {target}."
    if scale != 1:
        yield f"Check: The marks out of {top:g} are scaled to that column's {column.top:g}."
    if column.place is None:
        yield f"Check: {table.platform()} has no such column yet, and the import will make one."
    for student, score in scores.items():
        if not gradebooks.is_blank(old := before[student]) and gradebooks.number(old) != score:
            yield f"Check: {student} has {old} there, and the import makes it {score:g}."
    reservations = _reservations(course, assignment, marks, set(rows), set(scores))
    excess = "Above full marks" + ", which Moodle may refuse" * (table.platform() == MOODLE)
    reservations[excess] = {student for student in scores if marks[student].score > top}
    for what, students in reservations.items():
        if students:
            yield f"Check: {what}: {', '.join(sorted(students))}."


def write_moodle_feedback(course: Course, assignment: str) -> Iterator[str]:
    """Write a zip with each student's page in the folder that their work came in."""
    senders, content = _moodle_senders(course, assignment), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for student, origin in senders.items():
            is_folder = not platforms.parse(origin.own).file
            folder = f"{origin.who}_{origin.account}_assignsubmission_file"
            name = f"{origin.own if is_folder else folder}/{assignment}-feedback.html"
            archive.writestr(
                name, course.file("feedback", assignment, student, ".html").read_bytes()
            )
    target = course.root / f"upload/{assignment}-moodle-feedback.zip"
    write(target, content.getvalue())
    yield f"Wrote {len(senders)} pages of feedback to {target}."
    marked = [s.id for s in course.students() if course.ledger.slot(s.id, assignment).placed]
    if others := [student for student in marked if student not in senders]:
        yield f"Check: Send by hand, for want of their own folder: {', '.join(others)}."


def _rows(course: Course, table: Table, assignment: str) -> dict[str, list[str]]:
    """Return the row of each student who has one to themselves."""
    numbered = _participants(course, table, assignment) if gradebooks.is_worksheet(table) else {}
    try:
        entries, _ = roster.read(table, course.id_column(table))
    except roster.Anonymous:
        return numbered
    rows, found = dict(table.rows), {}
    for line, names in enrolment.match(course.ledger, entries).items():
        present = [name for name in names if not course.ledger.people[name].removed]
        if len(present) == 1:
            found[present[0]] = rows[line]
    return found


def _participants(course: Course, table: Table, assignment: str) -> dict[str, list[str]]:
    """Return a worksheet's rows by the students' folders. Each assignment numbers them anew."""
    rows = {roster.participant(table.cell(row, "Identifier")): row for _, row in table.rows}
    senders = _moodle_senders(course, assignment)
    found = {s: rows[origin.account] for s, origin in senders.items() if origin.account in rows}
    if senders and not found:
        raise ValueError(f"This is another assignment's worksheet: download that of {assignment}.")
    return found


def _write(target: Path, table: Table, column: Column, rows: list[tuple[list[str], float]]) -> None:
    kept, text = gradebooks.identity(table), io.StringIO()
    is_quoted = table.platform() == BLACKBOARD  # Its help page asks for that.
    writer = csv.writer(text, quoting=csv.QUOTE_ALL if is_quoted else csv.QUOTE_MINIMAL)
    writer.writerow([*(table.header[place] for place in kept), column.heading])
    if column.place is None and table.platform() == CANVAS:
        writer.writerow(["Points Possible", *[""] * (len(kept) - 1), f"{column.top:g}"])
    writer.writerows([*(_text(cell(row, p)) for p in kept), f"{score:g}"] for row, score in rows)
    write(target, text.getvalue().encode())


def _reservations(
    course: Course, assignment: str, marks: dict[str, Result], listed: set[str], written: set[str]
) -> dict[str, set[str]]:
    """Return the students who were left out or whose marks may not be final, by the reason."""
    marked = {student for student, result in marks.items() if result.is_marked}
    with course.gradebook() as book:
        waiting = {s for s in written if marking.remarks(marking.grades(book, s, assignment))}
    held = {s for s in written if results.HELD in marks[s].notes}
    failed = {s for s in written if marking.has_failed(course, s, assignment)}
    blank = {s for s in written if results.BLANK in marks[s].notes}
    passed = {s for s in written if versions.passed_over(course.ledger, s, assignment)}
    tied = {s for s in written if versions.is_tied(course.ledger, s, assignment)}
    return {
        "Left out, with no work that could be marked": set(marks) - marked,
        "Left out, with no row of their own in the gradebook": marked - listed,
        "Left out, as excused on the platform": (marked & listed) - written,
        "Written, though a part still waits for your mark": waiting,
        "Written, though a file of theirs is held or could not be marked": held | failed,
        "Written, though no answer cell was filled in": blank,
        "Written, though a later file of theirs is blank or cannot be marked": passed,
        "Written, though several notebooks came together, and wait for lessons choose": tied,
    }


def _moodle_senders(course: Course, assignment: str) -> dict[str, Origin]:
    """Return each student's folder. A file that was moved may have come in somebody else's."""
    owners, enrolled = Owners(course), {student.id for student in course.students()}
    senders = {
        version.student: platforms.parse(version.name)
        for version in course.ledger.versions
        if (version.platform, version.assignment) == (MOODLE, assignment)
        and version.student in enrolled
        and owners.is_from_own_account(version)
    }
    accounts = [origin.account for origin in senders.values()]
    return {s: origin for s, origin in senders.items() if accounts.count(origin.account) == 1}


def _text(value: str) -> str:
    """Return a cell as it came, unless a spreadsheet would take it for a formula."""
    return as_cell(value) if re.search(r"(^|;)\s*[-+=@].", value) else value
