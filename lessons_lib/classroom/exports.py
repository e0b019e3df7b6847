"""The marks in a form that a platform imports: its own gradebook, cut down and filled in.

Canvas's rules are those of lib/gradebook_importer.rb in instructure/canvas-lms. Moodle's are those
of mod/assign/feedback/offline, mod/assign/feedback/file and grade/import/csv in moodle/moodle.
Blackboard's are from its help page "Uploading or Downloading Grade Center Items for Working
Offline".
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress

from lessons_lib.classroom import enrolment, marking, platforms, results, roster
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.owners import Owners
from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE, Origin
from lessons_lib.classroom.roster import Table, cell, plain
from lessons_lib.core.records import write
from lessons_lib.core.terminal import as_cell

# The heading of a column of marks, around the title that the instructor gave it.
_HEADINGS = {
    CANVAS: r"(?P<title>.+) \(\d+\)",
    BLACKBOARD: r"(?P<title>.+?) *(\[[^[]*\])? *\|\d+",
    MOODLE: r"(\w+: )?(?P<title>.+) \(Real\)",
}
_KEPT = ["Identifier", "Full name", "First name", "Last name", "Surname", "Username", "ID number"]
_KEPT += [
    "Student ID",
    "Email address",
    "Last modified (grade)",
    "Last downloaded from this course",
]
_BLANK = ("", "-", "needsgrading", "needsmarking", "inprogress")


def column(course: Course, table: Table, assignment: str, wanted: str | None) -> int | None:
    """Return the column for an assignment's marks, or None if the file has no columns of marks."""
    platform = table.platform()
    if not platform:
        raise ValueError(
            "This is no gradebook of Canvas, Moodle or Blackboard. Export one there, in English."
        )
    if _is_worksheet(table):
        return table.place("Grade")
    found = (re.fullmatch(_HEADINGS[platform], heading) for heading in table.header)
    titles = {place: match["title"] for place, match in enumerate(found) if match}
    if wanted:
        fitting = [p for p in titles if plain(wanted) in (plain(titles[p]), plain(table.header[p]))]
    else:
        name = " ".join(roster.words(assignment))
        fitting = [p for p in titles if f" {name} " in f" {' '.join(roster.words(titles[p]))} "]
    if len(fitting) == 1 or not titles:
        return fitting[0] if fitting else None
    choices = ", ".join(repr(table.header[place]) for place in fitting or titles)
    raise ValueError(f"Say with --column which is the column for {assignment}: {choices}.")


def write_marks(course: Course, table: Table, assignment: str, place: int | None) -> Iterator[str]:
    """Write the file to import. A row without a mark is left out, since a blank would erase one."""
    platform, kept, owners = table.platform(), _kept(table), _owners(course, table, assignment)
    heading = assignment if place is None else table.header[place]
    with course.gradebook() as book:
        top = book.find_assignment(assignment).max_score
        marks = {s.id: results.result(course, book, s.id, assignment) for s in course.students()}
        waiting = [s for s in marks if marking.remarks(marking.grades(book, s, assignment))]
    theirs = _their_top(table, place) or top
    if theirs != top:
        yield f"Check: {heading!r} is out of {theirs:g}, so the marks out of {top:g} are scaled."
    rows, written, excused = [[*(table.header[p] for p in kept), heading]], [], []
    if place is None:
        yield f"Check: {platform} has no column for {assignment} yet, and the import will make one."
        rows += [["Points Possible", *[""] * (len(kept) - 1), f"{top:g}"]] * (platform == CANVAS)
    for line, row in table.rows:
        student, before = owners.get(line, ""), cell(row, place)
        if student not in marks or not marks[student].is_marked:
            continue
        if before.upper() in ("EX", "EXEMPT", "N/A"):
            excused.append(student)
            continue
        score = round(marks[student].score * theirs / top if top else marks[student].score, 2)
        if plain(before) not in _BLANK and _number(before) not in (None, score):
            yield f"Check: {student} has {before} on {platform}, and the import makes it {score:g}."
        elif plain(before) not in _BLANK and _number(before) is None:
            yield f"Check: {student} has {before!r} on {platform}, which {score:g} will replace."
        if score > theirs:
            yield f"Check: {student}'s {score:g} is above {theirs:g}, which Moodle does not accept."
        rows.append([*(_text(cell(row, p)) for p in kept), f"{score:g}"])
        written.append(student)
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if platform == BLACKBOARD else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=quoting).writerows(rows)
    target = course.root / f"upload/{assignment}-{platform.lower()}.csv"
    write(target, text.getvalue().encode())
    yield f"Wrote {len(written)} marks for {heading!r} to {target}."
    left = [student for student in marks if student not in written + excused]
    for what, students in {
        "Left out, with no work that could be marked": [s for s in left if not marks[s].is_marked],
        f"Left out, with no row of their own on {platform}": [
            s for s in left if marks[s].is_marked
        ],
        f"Left out, as excused on {platform}": excused,
        "Written, though a part still waits for your mark": [s for s in written if s in waiting],
        "Written, though a file of theirs is held or could not be marked": [
            s
            for s in written
            if results.HELD in marks[s].notes or marking.has_failed(course, s, assignment)
        ],
    }.items():
        if students:
            yield f"Check: {what}: {', '.join(students)}."


def write_moodle_feedback(course: Course, assignment: str) -> Iterator[str]:
    """Write a zip with each student's page in the folder that their work came in."""
    senders, content = _moodle_senders(course, assignment), io.BytesIO()
    page = lambda student: course.file("feedback", assignment, student, ".html")
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for student, origin in senders.items():
            is_folder = not platforms.parse(origin.own).file
            folder = f"{origin.who}_{origin.account}_assignsubmission_file"
            name = f"{origin.own if is_folder else folder}/{assignment}-feedback.html"
            archive.writestr(name, page(student).read_bytes())
    target = course.root / f"upload/{assignment}-moodle-feedback.zip"
    write(target, content.getvalue())
    yield f"Wrote {len(senders)} pages of feedback to {target}."
    marked = [s.id for s in course.students() if course.ledger.slot(s.id, assignment).placed]
    if others := [student for student in marked if student not in senders]:
        yield f"Check: Send by hand, for want of their own folder: {', '.join(others)}."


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


def _is_worksheet(table: Table) -> bool:
    return table.platform() == MOODLE and table.place("Identifier") is not None


def _owners(course: Course, table: Table, assignment: str) -> dict[int, str]:
    """Return the student of each line that has exactly one."""
    with suppress(roster.Anonymous):
        matched = enrolment.match(course.ledger, roster.read(table, course.id_column(table))[0])
        people = course.ledger.people
        present = {
            line: [s for s in names if not people[s].removed] for line, names in matched.items()
        }
        return {line: names[0] for line, names in present.items() if len(names) == 1}
    students = {origin.account: s for s, origin in _moodle_senders(course, assignment).items()}
    numbers = {line: roster.participant(table.cell(row, "Identifier")) for line, row in table.rows}
    return {line: students.get(number, "") for line, number in numbers.items()}


def _kept(table: Table) -> list[int]:
    """Return the columns that say whose a row is. Others could overwrite later changes."""
    if table.platform() == CANVAS:
        return list(range(1 + (table.place("Section") or 0)))
    return sorted({place for name in _KEPT if (place := table.place(name)) is not None})


def _their_top(table: Table, place: int | None) -> float | None:
    """Return the points that the platform's column is out of, where the file says."""
    if place is None:
        return None
    if _is_worksheet(table):
        return _number(table.cell(table.rows[0][1], "Maximum Grade"))
    if found := re.search(r"\[[^]]*?: *([\d.,]+)( Percentage)?[^]]*\] *\|", table.header[place]):
        return _number(found[1])
    tops = [cell(row, place) for _, row in table.rows if plain(row[0]) == "pointspossible"]
    return _number(tops[0]) if tops else None


def _number(text: str) -> float | None:
    """Return a number whose last point or comma is the decimal one, as the platforms write it."""
    found = re.fullmatch(r"(?:([\d.,]*)[.,])?(\d+)", text)
    if not found:
        return None
    return float(found[2] if found[1] is None else f"{re.sub('[.,]', '', found[1])}.{found[2]}")


def _text(value: str) -> str:
    """Return a cell as it came, unless a spreadsheet would take it for a formula."""
    return as_cell(value) if re.search(r"(^|;)\s*[-+=@].", value) else value
