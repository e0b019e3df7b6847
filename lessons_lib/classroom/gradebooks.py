"""A platform's export of its gradebook: which column is an assignment's, and what it holds.

Canvas's format is from lib/gradebook_exporter.rb and lib/gradebook_importer.rb in
instructure/canvas-lms. Moodle's are from mod/assign/feedback/offline and grade/import/csv in
moodle/moodle. Blackboard's is from its help page "Uploading or Downloading Grade Center Items for
Working Offline".
"""

import re
from typing import NamedTuple

from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE
from lessons_lib.classroom.roster import Table, cell, plain, words

# The heading of a column of marks, around the title that the instructor gave it.
_HEADINGS = {
    CANVAS: r"(?P<title>.+) \(\d+\)",
    BLACKBOARD: r"(?P<title>.+?) *(\[[^[]*\])? *\|\d+",
    MOODLE: r"(\w+: )?(?P<title>.+) \(Real\)",
}
# Canvas demands this order. By the last two, Moodle sees that a mark has changed since the export.
_CANVAS_IDENTITY = "Student,LastName,FirstName,ID,SIS User ID,SIS Login ID,Section"
_IDENTITY = (
    "Identifier,Full name,First name,Last name,Surname,Username,ID number,Student ID,"
    "Email address,Last modified (grade),Last downloaded from this course"
)


class Column(NamedTuple):
    """A column of marks, and what it is out of if the file says. A new one has no place."""

    heading: str
    place: int | None = None
    top: float | None = None


def column(table: Table, assignment: str, wanted: str | None) -> Column:
    """Return the column for an assignment, which is new only if the file has no marks at all."""
    if not table.platform():
        raise ValueError(
            "This is no gradebook of Canvas, Moodle or Blackboard. Export one there, in English."
        )
    if is_worksheet(table):
        tops = [number(table.cell(row, "Maximum Grade")) for _, row in table.rows]
        return Column("Grade", table.place("Grade"), tops[0] if tops else None)
    found = (re.fullmatch(_HEADINGS[table.platform()], heading) for heading in table.header)
    titles = {place: match["title"] for place, match in enumerate(found) if match}
    if not titles:
        return Column(wanted or assignment)
    if wanted:
        fitting = [p for p in titles if plain(wanted) in (plain(titles[p]), plain(table.header[p]))]
    else:
        fitting = [p for p in titles if _spaced(assignment) in _spaced(titles[p])]
    if len(fitting) != 1:
        choices = ", ".join(repr(table.header[place]) for place in fitting or titles)
        raise ValueError(f"Say with --column which is the column for {assignment}: {choices}.")
    return Column(table.header[fitting[0]], fitting[0], _top(table, fitting[0]))


def is_worksheet(table: Table) -> bool:
    """Return whether a table is Moodle's grading worksheet, which is for one assignment."""
    return table.platform() == MOODLE and table.place("Identifier") is not None


def identity(table: Table) -> list[int]:
    """Return the columns that say whose a row is. To import others could undo later changes."""
    is_canvas = table.platform() == CANVAS
    headings = (_CANVAS_IDENTITY if is_canvas else _IDENTITY).split(",")
    places = [place for place in map(table.place, headings) if place is not None]
    return places if is_canvas else sorted(places)


def number(text: str) -> float | None:
    """Return a number whose last point or comma is the decimal one, as the platforms write it.

    >>> number("12,50"), number("1,200.00"), number("EX")
    (12.5, 1200.0, None)
    """
    if not re.fullmatch(r"[\d.,]*\d", text):
        return None
    *whole, last = re.split("[.,]", text)
    return float(f"{''.join(whole)}.{last}" if whole else last)


def is_blank(text: str) -> bool:
    """Return whether a cell holds no mark."""
    return plain(text) in ("", "needsgrading", "needsmarking", "inprogress")


def is_excused(text: str) -> bool:
    """Return whether a cell says that the student need not do the assignment."""
    return text.upper() in ("EX", "EXEMPT", "N/A")


def _spaced(title: str) -> str:
    return f" {' '.join(words(title))} "


def _top(table: Table, place: int) -> float | None:
    heading = table.header[place]
    if found := re.search(r"\[[^]]*?: *([\d.,]+) *([^]]*)\] *\|", heading):
        if found[2] in ("Percentage", "Letter", "Complete/Incomplete"):
            raise ValueError(
                f"{heading!r} does not show points: display it as a Score, and export."
            )
        return number(found[1])
    tops = [cell(row, place) for _, row in table.rows if "pointspossible" in map(plain, row)]
    return number(tops[0]) if tops else None
