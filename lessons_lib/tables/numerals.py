"""Numbers as people write them: with a decimal point or comma, and with thousands set apart."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from lessons_lib.core.typing import Array


class Stored(str):
    """A number from a workbook, which was never text and so has no decimal mark to guess."""


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian way: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}([{other} '’\xa0\u202f\u2009])(?:(?:\d{{3}}\1)*|(?:\d\d\1)+)\d{{3}}"
    digits = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+−]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_PLAIN = {
    mark: str.maketrans({mark: ".", "−": "-"} | dict.fromkeys(other + " '’\xa0\u202f\u2009"))
    for mark, other in (".,", ",.")
}
_MISSING = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|null|none|[-?]+|#n/a|#[\w/]+[!?]", re.I)
_SETTLE = 'decimal="." (--decimal .) or decimal="," (--decimal ,)'


def is_number(cell: str) -> bool:
    """Return whether ``cell`` is a number with either decimal mark."""
    return any(grammar.fullmatch(cell) for grammar in _GRAMMARS.values())


def is_datum(cell: str) -> bool:
    """Return whether ``cell`` is a number or stands for a missing one, as NaN and #N/A do."""
    return is_number(cell) or bool(_MISSING.fullmatch(cell))


def quoted(cell: str) -> str:
    """Return ``cell`` in a form short and plain enough for a one-line message."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def convert(
    cells: Sequence[str],
    place: Callable[[int], str],
    decimal: str | None,
    separator: str | None,
    notes: list[str],
) -> Array:
    """Return ``cells`` as floats, all read with one decimal mark. ``place(i)`` locates cell i."""
    written = list(dict.fromkeys(cell for cell in cells if type(cell) is not Stored))

    def first(cell: str) -> str:
        return place(cells.index(cell)) + (f" holds {quoted(cell)}" if cell else " is empty")

    misfits = {
        mark: next((cell for cell in written if not grammar.fullmatch(cell)), None)
        for mark, grammar in _GRAMMARS.items()
    }
    marks = [mark for mark, cell in misfits.items() if cell is None and decimal in (None, mark)]
    if not marks:
        raise ValueError(_complaint(written, misfits, decimal, first))
    mark, other = marks[0], "," if marks[0] == "." else "."
    text = "".join(written)
    if len(marks) == 2 and ("." in text or "," in text):
        cell = next(cell for cell in written if ("," if "," in text else ".") in cell)
        # No spreadsheet groups by points in a file that it separates by commas or spaces.
        if "," in text or separator not in (",", " "):
            raise ValueError(
                f"{first(cell)}, where the mark may be decimal or may set off thousands: "
                f"give {_SETTLE}."
            )
        notes.append(f'{cell} read as a decimal, not thousands; else decimal="," (--decimal ,)')
    elif mark in text:
        notes.append("decimal point" if mark == "." else "decimal comma")
    if other in text:
        notes.append(f"{other!r} sets off thousands")
    plain = "\n".join(written).translate(_PLAIN[mark]).split()  # Far quicker than cell by cell.
    number = dict(zip(written, map(float, plain)))
    result = np.array([float(cell) if type(cell) is Stored else number[cell] for cell in cells])
    if not np.isfinite(result).all():
        cell = next(cell for cell, x in zip(cells, result) if not math.isfinite(x))
        raise ValueError(f"{first(cell)}, which is too large for a float: change its unit.")
    return result


def _complaint(
    written: list[str],
    misfits: dict[str, str | None],
    decimal: str | None,
    first: Callable[[str], str],
) -> str:
    """Return the sentence that says why no decimal mark fits all of ``written``."""
    cell = next((cell for cell in written if not is_number(cell)), None)
    if cell == "":
        return f"{first(cell)}: fill it in or remove the row."
    if cell is not None:
        return (
            f"{first(cell)}, which is not a number: correct it, remove the row, or choose other "
            "columns with coordinates= (--coordinates) and value= (--value)."
        )
    if decimal:
        return (
            f"{first(misfits[decimal] or '')}, which is not a number with "
            f'decimal="{decimal}" (--decimal {decimal}): correct the cell or the option.'
        )
    comma, point = first(misfits["."] or ""), first(misfits[","] or "")
    return f"{comma} but l{point[1:]}: use one decimal mark throughout."
