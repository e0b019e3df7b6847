"""The columns of a file: their names, and their numbers."""

import re
import unicodedata
from os import PathLike
from pathlib import Path

from lessons_lib.core.typing import Array
from lessons_lib.tables.cells import load
from lessons_lib.tables.headers import layout
from lessons_lib.tables.numerals import convert, is_number, quoted


class Columns:
    """The rows of data in a file, and the names of its columns."""

    def __init__(
        self,
        path: str | PathLike[str],
        separator: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | int | None = None,
        header: bool | None = None,
    ) -> None:
        if decimal not in (None, ".", ","):
            raise ValueError(f'decimal= (--decimal) must be "." or ",", not {decimal!r}.')
        if not isinstance(path, str | PathLike):
            raise ValueError(f"Give the path of a file, not a {type(path).__name__}.")
        self.notes: list[str] = []
        page = load(Path(path), separator, decimal, encoding, sheet, self.notes)
        if not page.rows:
            raise ValueError(f"{path} is empty of data: give a table with one row for each point.")
        (self.heading, titles), self.rows = layout(page, header, self.notes)
        self.decimal, self.separator = decimal, page.separator
        self.titles = titles
        self.filled = [j for j, t in enumerate(titles) if t or any(c[j] for _, c in self.rows)]
        self.names = {j: titles[j] or str(n) for n, j in enumerate(self.filled, 1)}
        if empty := len(titles) - len(self.filled):
            self.notes.append(f"ignored {empty} empty column{'s' * (empty > 1)}")

    def matches(self, name: str) -> list[int]:
        """Return the columns called ``name``, ignoring case if none has it exactly."""
        exact = [j for j, own in self.names.items() if own == name]
        return exact or [j for j, own in self.names.items() if _folded(own) == _folded(name)]

    def find(self, name: str) -> int:
        """Return the one column called ``name``."""
        found = self.matches(name)
        if len(found) > 1:
            raise ValueError(f"Line {self.heading} names two columns {quoted(name)}: rename one.")
        if not found:
            shown = ", ".join(map(quoted, list(self.names.values())[:20]))
            raise ValueError(f"There is no column {quoted(name)}: choose among {shown}.")
        return found[0]

    def unindexed(self) -> list[int]:
        """Return the columns, less the unnamed first ones in which pandas and R label rows."""
        chosen = list(self.filled)
        while (
            self.heading and chosen and re.fullmatch(r"|Unnamed: 0(\.\d+)?", self.titles[chosen[0]])
        ):
            j = chosen.pop(0)
            if any(not c[j].isdigit() and is_number(c[j]) for _, c in self.rows):
                raise ValueError(
                    f"Line {self.heading} gives no name to column {self.names[j]}, which may be "
                    "an index or a coordinate: choose with coordinates= (--coordinates)."
                )
            self.notes.append("dropped the unnamed index column")
        return chosen

    def numbers(self, chosen: list[int]) -> Array:
        """Return the chosen columns as an array of floats."""

        def place(cell: int) -> str:
            row, column = divmod(cell, len(chosen))
            return f"Line {self.rows[row][0]}, column {quoted(self.names[chosen[column]])},"

        cells = [row[j] for _, row in self.rows for j in chosen]
        numbers = convert(cells, place, self.decimal, self.separator, self.notes)
        return numbers.reshape(len(self.rows), len(chosen))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()
