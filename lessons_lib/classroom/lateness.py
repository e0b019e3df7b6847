"""Whether work is late, and what that costs."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from lessons_lib.classroom import roster
from lessons_lib.classroom.ledger import Ledger, Terms, Version
from lessons_lib.classroom.platforms import MOODLE

WAIVED = datetime.max.isoformat(timespec="minutes")  # An extension without an end.

_HANDED_IN = "Last modified (submission)"
_MOODLE_TIMES = ("%d %B %Y %I:%M %p", "%d %B %Y %H:%M", "%B %d %Y %I:%M %p", "%Y-%m-%d %H:%M")


class Lateness(NamedTuple):
    """The percentage of full marks that a version loses, and a note if it is late."""

    percent: float = 0
    note: str = ""


def of(ledger: Ledger, version: Version) -> Lateness:
    """Return how late a version is: by its time if that is known, or else by Canvas's label."""
    terms = ledger.terms.get(version.assignment, Terms())
    extension = ledger.slot(version.student, version.assignment).extension
    if version.time and (extension or terms.due):
        # Work sent at 23:59:30 meets a deadline of 23:59.
        time = datetime.fromisoformat(version.time).replace(second=0)
        delay = time - datetime.fromisoformat(extension or terms.due)
        if delay > timedelta(0):
            days = math.ceil(delay / timedelta(days=1))
            note = f"late by {days} day{'s' * (days > 1)} ({time:%Y-%m-%d %H:%M})"
            return Lateness(min(100, terms.penalty + days * terms.daily), note)
    elif version.late and extension:
        return Lateness(0, "late, but excused")
    elif version.late:
        note = "late, counted as one day" if terms.daily else "late"
        return Lateness(min(100, terms.penalty + terms.daily), note)
    return Lateness()


def deadline(text: str) -> str:
    """Return a date as the ledger keeps it. A day alone means its last minute.

    >>> deadline("2026-10-12"), deadline("2026-10-12 17:00")
    ('2026-10-12T23:59', '2026-10-12T17:00')
    """
    whole = text.strip().replace("T", " ")
    try:
        time = datetime.strptime(whole if ":" in whole else f"{whole} 23:59", "%Y-%m-%d %H:%M")
    except ValueError:
        raise ValueError(
            f'{text!r} is not a date: write 2026-10-12 or "2026-10-12 17:00", without a time zone.'
        ) from None
    return time.isoformat(timespec="minutes")


def worksheet_times(table: roster.Table) -> dict[str, str]:
    """Return when each of Moodle's participants last changed their submission."""
    if table.platform() != MOODLE or table.place(_HANDED_IN) is None:
        raise ValueError(
            f"The worksheet lacks 'Identifier', 'Grade' or {_HANDED_IN!r}. "
            "Download Moodle's grading worksheet, in English."
        )
    return {
        roster.participant(table.cell(row, "Identifier")): _moodle_time(text, line)
        for line, row in table.rows
        if (text := table.cell(row, _HANDED_IN)).strip("- ")
    }


def _moodle_time(text: str, line: int) -> str:
    parts = [part for part in text.replace(",", " ").split() if not part.endswith("day")]
    for form in _MOODLE_TIMES:
        try:
            return datetime.strptime(" ".join(parts), form).isoformat()
        except ValueError:
            continue
    raise ValueError(
        f"Line {line} of the worksheet has the time {text!r}, which is not of the form "
        "'Monday, 12 October 2026, 3:05 PM'. Download it in English, and do not save it again."
    )
