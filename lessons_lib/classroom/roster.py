"""A class list, as a spreadsheet or a learning platform saves it."""

import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE
from lessons_lib.coursework import canonical
from lessons_lib.tables import cells

# Headings, without case, accents or spaces, under the kind of identifier that they hold.
_KINDS = {
    "id": "id",
    "number": "studentid studentnumber studentno idnumber idnummer sisuserid matriculationnumber "
    "matrikelnummer",
    "login": "username userid login netid sisloginid loginid benutzername anmeldename",
    "email": "email emailaddress mail emailadresse adressedecourriel",
    "participant": "identifier",
}
_KIND_OF = {heading: kind for kind, headings in _KINDS.items() for heading in headings.split()}
_FIRST = "firstname givenname forename first vorname prenom"
_LAST = "lastname familyname surname last nachname nom"
_NAME = "name fullname studentname student vollstandigername nomcomplet"
_SUFFIXES = ("jr", "sr", "ii", "iii", "iv")

# The platforms' own numbers. Students do not know them, and they may equal somebody's id.
CANVAS_ID, PARTICIPANT = "canvas", "participant"


class Anonymous(ValueError):
    """The table is a worksheet of Moodle's that does not say who its participants are."""


class Student(NamedTuple):
    """A student, under nbgrader's names."""

    id: str
    last_name: str
    first_name: str
    email: str


class Entry(NamedTuple):
    """A row of the class list: the student, and all their identifiers with the kind of each."""

    line: int
    student: Student
    ids: list[tuple[str, str]]
    is_dummy: bool = False


class Table(NamedTuple):
    """The headings of a file, the rows below them, and notes on how it was read."""

    header: list[str]
    rows: list[cells.Row]
    notes: list[str]

    def place(self, *headings: str) -> int | None:
        """Return the column with the first of the headings that is present."""
        present = list(map(plain, self.header))
        return next((present.index(name) for name in map(plain, headings) if name in present), None)

    def cell(self, row: list[str], *headings: str) -> str:
        """Return a row's cell under the first of the headings that is present."""
        return cell(row, self.place(*headings))

    def platform(self) -> str:
        """Return the platform whose export this is, if any."""
        has = lambda *headings: self.place(*headings) is not None
        if has("ID") and has("Section") and (has("SIS Login ID") or self.place("Student") == 0):
            return CANVAS
        if has("Username") and (has("Last Access") or re.search(r"\|\d", " ".join(self.header))):
            return BLACKBOARD
        graded = has("Last downloaded from this course") or "(Real)" in " ".join(self.header)
        return MOODLE if graded or has("Identifier") and has("Grade") else ""


def load(
    path: Path, id_column: str | None = None, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """Return the table from the first row that names a column of ids, under the best separator."""
    wanted = {*_KIND_OF, plain(id_column or "id")}
    tables, failure = [], None
    for separator in ",;\t|":
        notes: list[str] = []
        try:
            found = cells.load(path, separator, None, encoding, sheet, notes)
        except ValueError as error:  # Quotes may pair up under the right separator alone.
            failure = error
            continue
        rows = sorted(found.rows + found.comments)
        heads = [(line, row) for line, row in rows[:30] if wanted & set(map(plain, row))]
        if heads:  # A line above the table may say "Email:" too, but the headings are more.
            line, row = max(heads, key=lambda head: _known(head[1], wanted))
            tables.append(Table(row, [r for r in rows if r[0] > line], notes))
    if not tables:
        raise failure or ValueError(
            f"{path} has no column of ids: head one 'id', or give its heading with --id-column."
        )
    return max(tables, key=lambda table: (_known(table.header, wanted), len(table.header)))


def read(table: Table, id_column: str | None = None) -> tuple[list[Entry], list[str]]:
    """Return the students, and remarks on how the table was read."""
    rows = [(line, row) for line, row in table.rows if not is_about_columns(table, row)]
    for line, row in rows:
        if any(row[len(table.header) :]):
            raise ValueError(f"Line {line} has more cells than the headings: put names in quotes.")
    if not rows:
        raise ValueError("The class list has no students below its headings.")
    columns = _id_columns(table, rows, id_column)
    first = next(iter(columns))
    remarks = [f"{', '.join(table.notes)}; new students' main ids from {table.header[first]!r}."]
    counts = Counter((place, _key(cell(row, place))) for place in columns for _, row in rows)
    entries: dict[str, Entry] = {}
    for line, row in rows:
        ids = {place: value for place in columns if (value := cell(row, place))}
        for place in [place for place in ids if place != first]:
            if counts[place, _key(ids[place])] > 1 or _is_mangled(ids[place]):
                remarks.append(f"Line {line}: {ids.pop(place)!r} is not used as an id.")
        if all(columns[place] == PARTICIPANT for place in ids):
            remarks.append(f"Line {line} has no id, and is left out.")
            continue
        entry = _entry(table, line, row, [(columns[place], ids[place]) for place in ids])
        if first not in ids and not entry.is_dummy:
            remarks.append(
                f"Line {line} has no {table.header[first]!r}: {entry.student.id} serves."
            )
        if (other := entries.setdefault(canonical(entry.student.id), entry)) is not entry:
            raise ValueError(
                f"Lines {other.line} and {line} have the same id, {entry.student.id!r}."
            )
    return list(entries.values()), remarks


def is_about_columns(table: Table, row: list[str]) -> bool:
    """Return whether a row is one of those that Canvas puts between headings and students."""
    name = plain(table.cell(row, "Student", "LastName"))
    return (
        name in ("", "pointspossible") and not table.cell(row, "ID") and table.platform() == CANVAS
    )


def participant(identifier: str) -> str:
    """Return the number in a cell such as "Participant 1002"."""
    return re.sub(r"^\D+", "", identifier)


def words(text: str) -> tuple[str, ...]:
    """Return the words of a name, without case, accents or leading zeros.

    >>> words("Zoë O'Neill_0042")
    ('zoe', 'o', 'neill', '42')
    """
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(map(canonical, re.findall(r"[^\W_]+", "".join(letters))))


def plain(text: str) -> str:
    """Return the words of a heading or a name, run together."""
    return "".join(words(text))


def cell(row: list[str], place: int | None) -> str:
    """Return the text in a column, which a short row may lack."""
    return "" if place is None or place >= len(row) else unicodedata.normalize("NFC", row[place])


def _known(row: list[str], wanted: set[str]) -> int:
    return len(set(map(plain, row)) & {*wanted, *f"{_FIRST} {_LAST} {_NAME}".split()})


def _key(value: str) -> str:
    return value and canonical(value)


def _id_columns(table: Table, rows: list[cells.Row], id_column: str | None) -> dict[int, str]:
    """Return the kind of each column of identifiers that is not empty, the best column first."""
    kinds = {p: _KIND_OF[h] for p, h in enumerate(map(plain, table.header)) if h in _KIND_OF}
    order = [*_KINDS]
    order.insert(order.index("email"), CANVAS_ID)
    if table.platform() == CANVAS:
        kinds = {place: CANVAS_ID if kind == "id" else kind for place, kind in kinds.items()}
    elif table.platform() != MOODLE:
        kinds = {place: "id" if kind == PARTICIPANT else kind for place, kind in kinds.items()}
    if table.platform():
        order.insert(0, "login")  # It is the one that students know, and Blackboard's files bear.
    places = sorted(kinds, key=lambda place: order.index(kinds[place]))
    filled = [place for place in places if any(cell(row, place) for _, row in rows)]
    if id_column:
        if (named := table.place(id_column)) is None:
            raise ValueError(f"No column is headed {id_column!r}: give --id-column another name.")
        if not any(cell(row, named) for _, row in rows):
            raise ValueError(f"The column {id_column!r} is empty: give --id-column another name.")
        kinds.setdefault(named, plain(id_column))
        filled.insert(0, named)
    if not filled:
        empty = " and ".join(repr(table.header[place]) for place in places)
        raise ValueError(f"The column {empty} is empty: fill it, or name another with --id-column.")
    if all(kinds[place] == PARTICIPANT for place in filled):
        raise Anonymous("This worksheet has no ids: use Moodle's export of the grades instead.")
    return {place: kinds[place] for place in filled}


def _entry(table: Table, line: int, row: list[str], ids: list[tuple[str, str]]) -> Entry:
    last, first = table.cell(row, *_LAST.split()), table.cell(row, *_FIRST.split())
    if not last:
        last = table.cell(row, *_NAME.split())
    if not first and "," in last:
        last, first = _split(last)
    ids = [(k, participant(v) if k == PARTICIPANT else v) for k, v in ids]
    by_kind, name = dict(ids), ids[0][1]
    if "@" in name:  # An address may hold an apostrophe, which is unwelcome in a folder's name.
        name = name.replace("'", "")
    _check_id(name, line)
    login = by_kind.get("login", "")
    is_dummy = login.endswith("_previewuser") or (
        table.platform() == CANVAS
        and "number" not in by_kind
        and (plain(first + last) == "teststudent" or bool(re.fullmatch("[0-9a-f]{40}", login)))
    )
    email = table.cell(row, *_KINDS["email"].split())
    return Entry(line, Student(name, last, first, email), ids, is_dummy)


def _split(name: str) -> tuple[str, str]:
    """Return the two halves of "Last, First". A suffix goes with the family name."""
    last, *rest = map(str.strip, name.split(","))
    suffixes = [part for part in rest if plain(part) in _SUFFIXES] if len(rest) > 1 else []
    return ", ".join([last, *suffixes]), ", ".join(part for part in rest if part not in suffixes)


def _is_mangled(name: str) -> bool:
    return bool(re.fullmatch(r"\d[.,]\d+E\+\d+|\d+[.,]0+", name, re.I))


def _check_id(name: str, line: int) -> None:
    if _is_mangled(name):
        raise ValueError(
            f"Line {line}: the spreadsheet has turned the id into the number {name}. "
            "Format the column as text, and save it again."
        )
    if not re.fullmatch(r"[^\W_]([\w.@+-]{0,98}\w)?", name):
        raise ValueError(
            f"Line {line}: the id {name!r} cannot name a folder. Use letters, digits and "
            ". _ - + @, or choose another column with --id-column."
        )
