"""A class list, as a spreadsheet or a learning platform saves it."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from lessons_lib.coursework import canonical
from lessons_lib.tables import cells

# Headings, without case, accents or spaces. The first that is present is taken.
_ID = """id studentid studentnumber studentno idnumber sisuserid matriculationnumber matrikelnummer
    username userid login netid"""
_FIRST = "firstname givenname forename first vorname prenom"
_LAST = "lastname familyname surname last nachname nom"
_NAME = "name fullname studentname student"
_EMAIL = "email emailaddress mail"


class Student(NamedTuple):
    """A row of the class list, under nbgrader's names."""

    id: str
    last_name: str
    first_name: str
    email: str


def read(
    path: Path, id_column: str | None = None, encoding: str | None = None, sheet: str | None = None
) -> tuple[list[Student], list[str]]:
    """Return the students, and remarks on how the file was read."""
    wanted = [_plain(id_column)] if id_column else _ID.split()
    header, rows, notes = _table(path, wanted, encoding, sheet)
    places = [_place(header, names) for names in (wanted, *map(str.split, (_LAST, _FIRST)))]
    places += [_place(header, names.split()) for names in (_NAME, _EMAIL)]
    remarks = [f"Read {path.name}: {', '.join(notes)}; ids from {header[places[0] or 0]!r}."]
    students: dict[str, tuple[int, Student]] = {}
    for line, row in rows:
        if any(row[len(header) :]):
            raise ValueError(f"Line {line} has more cells than the headings: put names in quotes.")
        name, last, first, whole, email = (_cell(row, place) for place in places)
        if not name:
            remarks.append(f"Line {line} has no id, and is left out.")
            continue
        _check_id(name, line)
        if (key := canonical(name)) in students:
            raise ValueError(f"Lines {students[key][0]} and {line} have the same id, {name!r}.")
        students[key] = line, Student(name, last or whole, first, email)
    if not students:
        raise ValueError(f"{path} lists no students below its headings.")
    return [student for _, student in students.values()], remarks


def words(text: str) -> tuple[str, ...]:
    """Return the words of a name, without case, accents or leading zeros.

    >>> words("Zoë O'Neill_0042")
    ('zoe', 'o', 'neill', '42')
    """
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(map(canonical, re.findall(r"[^\W_]+", "".join(letters))))


def _plain(heading: str) -> str:
    return "".join(words(heading))


def _table(
    path: Path, wanted: list[str], encoding: str | None, sheet: str | None
) -> tuple[list[str], list[cells.Row], list[str]]:
    """Return the headings, the rows below them and notes, under the separator that suits best."""
    tables, failure = [], None
    for separator in ",;\t|":
        notes: list[str] = []
        try:
            found = cells.load(path, separator, None, encoding, sheet, notes)
        except ValueError as error:  # Quotes may pair up under the right separator alone.
            failure = error
            continue
        rows = sorted(found.rows + found.comments)
        for line, row in rows[:30]:
            if _place(row, wanted) is not None:
                tables.append((row, [r for r in rows if r[0] > line], notes))
                break
    if not tables:
        raise failure or ValueError(
            f"{path} has no column of ids: head one 'id', or give its heading with --id-column."
        )
    return max(tables, key=lambda table: len(table[0]))


def _place(header: list[str], names: list[str]) -> int | None:
    plain = list(map(_plain, header))
    return next((plain.index(name) for name in names if name in plain), None)


def _cell(row: list[str], place: int | None) -> str:
    return "" if place is None or place >= len(row) else unicodedata.normalize("NFC", row[place])


def _check_id(name: str, line: int) -> None:
    if re.fullmatch(r"\d[.,]\d+E\+\d+|\d+[.,]0+", name, re.I):
        raise ValueError(
            f"Line {line}: the spreadsheet has turned the id into the number {name}. "
            "Format the column as text, and save it again."
        )
    if not re.fullmatch(r"[^\W_]([\w.@-]{0,98}\w)?", name):
        raise ValueError(
            f"Line {line}: the id {name!r} cannot name a folder. Use letters, digits and . _ - @, "
            "or choose another column with --id-column."
        )
