"""The options of the instructor's commands, which need nbgrader only when they run."""

import argparse
import math
import os
from collections.abc import Callable
from pathlib import Path

Add = Callable[..., object]


def add_commands(
    add_parser: Callable[..., argparse.ArgumentParser], run: Callable[[argparse.Namespace], int]
) -> None:
    """Add each command, with the name of its step in ``lessons_lib.classroom.commands``."""
    for name, step, add_options, summary in [
        ("course", "set_up", _course, "make or update a class's folder"),
        ("grade", "grade", _grade, "mark submissions with nbgrader"),
        ("versions", "list_versions", _versions, "list the files that were handed in"),
        ("choose", "correct", _version, "make one of a student's versions count"),
        ("move", "correct", _move, "give a file to another student or assignment"),
        ("remove", "correct", _remove, "take students out of the results"),
        ("due", "correct", _due, "set a due date, and what late work loses"),
        ("extend", "correct", _extend, "give a student more time"),
        ("adjust", "correct", _adjust, "add points to a student's mark, or take some off"),
        ("export", "export", _export, "write marks for Canvas, Moodle or Blackboard to import"),
    ]:
        parser = add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        parser.add_argument("folder", metavar="DIR", type=path, help="the course folder")
        add_options(parser.add_argument)
        parser.set_defaults(run=run, step=step, ruling=name)


def path(text: str) -> Path:
    """Return a path, with the ~ expanded that a shell on Windows leaves."""
    return Path(os.path.expanduser(text))


def _course(add: Add) -> None:
    add("roster", metavar="ROSTER", type=path, help="the class list, as CSV or .xlsx")
    add("--id-column", metavar="NAME", help="the heading of new students' main ids")
    _reading(add)


def _grade(add: Add) -> None:
    add(
        "submissions",
        metavar="SUBMISSIONS",
        type=path,
        nargs="?",
        help="a platform's zip, a folder, or one notebook, which then counts",
    )
    add("--again", action="store_true", help="also run the submissions that have not changed")
    add("--timeout", metavar="SECONDS", type=_count, help="the limit for one cell (default: 30)")
    add("--jobs", metavar="N", type=_count, help="how many to mark at once (default: one a core)")
    add("--assignment", metavar="NAME", help="what the download holds, if its files do not say")
    add("--worksheet", metavar="FILE", type=path, help="Moodle's grading worksheet for this zip")
    add("--retime", action="store_true", help="let that worksheet's times replace known ones")


def _versions(add: Add) -> None:
    add("student", metavar="STUDENT", nargs="?", help="any id of a student (default: everyone)")


def _version(add: Add) -> None:
    add("version", metavar="VERSION", type=_count, help="a number that lessons versions shows")


def _move(add: Add) -> None:
    _version(add)
    add("student", metavar="STUDENT", nargs="?", help="any id of the student whose file it is")
    add("--assignment", metavar="NAME", help="the assignment that it is")
    add("--aside", action="store_true", help="keep it, but as nobody's")


def _remove(add: Add) -> None:
    add("students", metavar="STUDENT", nargs="+", help="any id of a student")
    add("--undo", action="store_true", help="bring them back, with their work and marks")


def _due(add: Add) -> None:
    _assignment(add)
    add("date", metavar="DATE", nargs="?", help='such as 2026-10-12 or "2026-10-12 17:00"')
    add("--penalty", metavar="PERCENT", type=_percent, help="of full marks, for any late work")
    add("--daily", metavar="PERCENT", type=_percent, help="of full marks, for each day begun")
    add("--undo", action="store_true", help="drop the date and the penalties")


def _extend(add: Add) -> None:
    _student(add)
    _assignment(add)
    add("date", metavar="DATE", nargs="?", help="their due date (default: excuse any lateness)")
    add("--undo", action="store_true", help="drop the extension")


def _adjust(add: Add) -> None:
    _student(add)
    _assignment(add)
    add("points", metavar="POINTS", type=_points, nargs="?", help="such as 5 or -2.5")
    add("--reason", metavar="TEXT", default="", help="shown in the notes, and to the student")
    add("--undo", action="store_true", help="drop the adjustment")


def _export(add: Add) -> None:
    _assignment(add)
    add("gradebook", metavar="GRADEBOOK", type=path, help="a fresh export from the platform")
    add("--column", metavar="TITLE", help="the platform's name for the assignment")
    _reading(add)


def _student(add: Add) -> None:
    add("student", metavar="STUDENT", help="any id of the student")


def _assignment(add: Add) -> None:
    add("assignment", metavar="ASSIGNMENT", help="such as a1-indexing")


def _reading(add: Add) -> None:
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet of an .xlsx file")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number above 0")
    return int(text)


def _points(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError("give a number, such as 5 or 2.5")
    return number


def _percent(text: str) -> float:
    if not 0 <= (number := _points(text.removesuffix("%"))) <= 100:
        raise argparse.ArgumentTypeError("give a percentage from 0 to 100")
    return number
