"""What nbgrader has no place for: every file that came, whose it is, and the instructor's rulings.

It is kept in ``ledger.json``. The first release's courses, which are format 1, have no such file:
theirs starts empty, and ``versions.notice`` fills it from their folders.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from lessons_lib.classroom.roster import PARTICIPANT
from lessons_lib.core.records import write
from lessons_lib.coursework import canonical

FILE = "ledger.json"
FORMAT = 2


@dataclass
class Person:
    """A student's identifiers by kind, such as "login", and every name that they have had."""

    ids: dict[str, list[str]] = field(default_factory=dict)
    names: list[list[str]] = field(default_factory=list)
    email: str = ""
    removed: bool = False

    def identifiers(self, main: str) -> set[str]:
        """Return all that the student with this main id may write as their id."""
        values = (v for kind, values in self.ids.items() if kind != PARTICIPANT for v in values)
        return set(map(canonical, [main, *values]))


class HandMark(NamedTuple):
    """What was entered in the formgrader for one cell."""

    score: float | None = None
    extra: float | None = None
    comment: str | None = None
    confirmed: bool = False


@dataclass
class Version:
    """One file that was handed in. Times are ISO text, so they sort."""

    number: int
    name: str  # Its path in the download.
    digest: str
    platform: str = ""
    account: str = ""  # The platform's own name or number for whoever sent it.
    order: list[str] = field(default_factory=list)  # Ranks the files of one platform.
    seen: str = ""  # The time of the latest download that held it.
    zipped: bool = False
    parcels: list[str] = field(default_factory=list)  # Shared by the files that came together.
    time: str = ""  # When it was handed in, if the platform says.
    mistimed: bool = False  # Whether a worksheet had a time for it that cannot be its own.
    late: bool = False
    typed: str = ""  # The id inside the notebook.
    fault: str = ""  # Why it is no notebook of ours.
    blank: bool = False  # Whether every answer cell is as it was handed out.
    stored: str = ""  # Its copy in the course folder. A refused file has none.
    assignment: str = ""
    student: str = ""  # Empty while it is held.
    doubt: str = ""  # Why its student is not known.
    mixup: str = ""  # Why its assignment is not known.
    suspects: list[str] = field(default_factory=list)
    ruled: bool = False  # Whether the instructor has said where it belongs.
    home: str = ""  # Its place before the first such ruling.
    counted: bool = False  # Whether it has counted in that place.
    edit_of: int = 0  # The version that the instructor changed to make this one.
    marks: dict[str, HandMark] = field(default_factory=dict)
    marked: int = 0  # Greater for the version whose hand marks changed later.

    def __str__(self) -> str:
        return f"version {self.number} ({self.name})"

    def file(self) -> str:
        """Return the file's name, without its folders."""
        return self.name.rpartition("/")[2]

    def place(self) -> str:
        """Return its student and its assignment."""
        return f"{self.student}/{self.assignment}"

    def is_moved_in(self) -> bool:
        """Return whether it is in its place only because the instructor put it there."""
        return self.ruled and self.home != self.place()

    def why_held(self) -> str:
        """Return all that is in doubt."""
        mixup = "" if self.assignment else self.mixup or "nothing says which assignment it is"
        return "; ".join(filter(None, [self.doubt, mixup, self.fault]))

    def not_used(self) -> str:
        """Return why a faulty or blank file has not replaced a sound one."""
        why = f"cannot be marked ({self.fault})" if self.fault else "has no answer filled in"
        return f"{self.file()} {why}, so the earlier version stands"


@dataclass
class Slot:
    """One student's place for one assignment."""

    placed: int = 0  # The version in submitted/, whose marks are in nbgrader's database.
    chosen: int = 0
    compared: int = 0  # How many versions the course had when the instructor last chose here.
    carried: dict[str, HandMark] = field(default_factory=dict)  # From their other versions.
    extension: str = ""
    adjustment: float | None = None
    reason: str = ""


@dataclass
class Terms:
    """An assignment's due date, and the percentages that late work loses."""

    due: str = ""
    penalty: float = 0
    daily: float = 0


class Ledger:
    """The contents of ledger.json. Changes last only if they are saved."""

    def __init__(self, root: Path) -> None:
        self.path = root / FILE
        try:
            self._load(self.path.read_bytes() if self.path.exists() else b'{"format": 2}')
        except (json.JSONDecodeError, UnicodeError, AttributeError, KeyError, TypeError):
            raise ValueError(
                f"{self.path} is damaged. Put back a copy of it. Without one, move it away and run "
                "lessons course: the marks that count stay, but all your rulings are lost."
            ) from None

    def _load(self, content: bytes) -> None:
        data = json.loads(content)
        if data["format"] > FORMAT:
            raise ValueError(f"{self.path} was written by a later release: upgrade lessons-lib.")
        self.id_column: str = data.get("id_column", "")
        # Assignments that were once released with the label of another, and that label.
        self.mislabelled: dict[str, str] = data.get("mislabelled", {})
        self.people = {key: Person(**value) for key, value in data.get("people", {}).items()}
        self.terms = {key: Terms(**value) for key, value in data.get("terms", {}).items()}
        self.slots = {key: Slot(**value) for key, value in data.get("slots", {}).items()}
        self.versions = [Version(**value) for value in data.get("versions", [])]
        for marks in [v.marks for v in self.versions] + [s.carried for s in self.slots.values()]:
            marks.update({cell: HandMark(*mark) for cell, mark in marks.items()})

    def save(self) -> None:
        """Write the file, whole or not at all."""
        data = {
            "format": FORMAT,
            "id_column": self.id_column,
            "mislabelled": self.mislabelled,
            "people": {key: asdict(person) for key, person in self.people.items()},
            "terms": {key: asdict(terms) for key, terms in self.terms.items()},
            "slots": {key: asdict(slot) for key, slot in self.slots.items() if slot != Slot()},
            "versions": [asdict(version) for version in self.versions],
        }
        write(self.path, json.dumps(data, indent=1).encode())

    def slot(self, student: str, assignment: str) -> Slot:
        """Return a student's place for an assignment, which may be empty."""
        return self.slots.setdefault(f"{student}/{assignment}", Slot())

    def add(self, version: Version) -> Version:
        """Give a version the next number, and return it."""
        self.versions.append(version)
        version.number = len(self.versions)
        return version

    def version(self, number: int) -> Version:
        """Return the version with a number."""
        if not 1 <= number <= len(self.versions):
            raise ValueError(f"There is no version {number}: lessons versions lists them.")
        return self.versions[number - 1]

    def owned(self, student: str, assignment: str) -> list[Version]:
        """Return a student's versions of an assignment, in the order in which they came."""
        return [v for v in self.versions if (v.student, v.assignment) == (student, assignment)]

    def held(self) -> list[Version]:
        """Return the files that wait for the instructor to say where they belong."""
        return [v for v in self.versions if not v.student and not v.ruled]
