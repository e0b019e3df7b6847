"""Where a table begins: which rows are titles, which is the header, and which are data."""

import re
from collections import Counter

from lessons_lib.tables.cells import Row, Sheet, check_cells
from lessons_lib.tables.numerals import is_datum, is_number, quoted

_EITHER = "header=True (--header) or header=False (--no-header)"
_UNIT = re.compile(r"\(.*\)|\[.*\]")


def layout(sheet: Sheet, header: bool | None, notes: list[str]) -> tuple[Row, list[Row]]:
    """Return the header and the rows of data, all of one width.

    A table without a header gets a blank one, on line 0.
    """
    rows, spaced = sheet.rows, sheet.separator == " "
    numeric, width = _shape(rows)
    complete = lambda cells: all(j < len(cells) and is_number(cells[j]) for j in numeric)
    first = next((i for i, (_, cells) in enumerate(rows) if complete(cells)), len(rows) - 1)
    above = [(line, _with_units(cells) if spaced else cells) for line, cells in rows[:first]]
    heading = None if header is False else _named_row(above, numeric, width, spaced)
    if heading:
        data = [row for row in rows if row[0] > heading[0]]
        data = data[1:] if _is_units(data[0][1]) else data
    else:
        start = next((i for i in range(first) if _is_data(rows[i][1], numeric, width)), first)
        data = rows[start:]
        if header is not False:
            heading = _comment_row(sheet, data[0][0], width)
        if not heading and _first_row_names(data, numeric, header, notes):
            heading, data = data[0], data[1:]
    if not data:
        raise ValueError(f"Line {rows[-1][0]} is a header with no rows below it: add the data.")
    line, names = heading or (0, [""] * width)
    notes.append(f"header on line {line}" if heading else "no header")
    titles = [row for row in rows[: len(rows) - len(data)] if row[0] != line]
    _check_titles(titles)
    skipped = [n for n, _ in titles + sheet.comments if n != line]
    if skipped:
        shown = ", ".join(map(str, sorted(skipped)[:5])) + ", ..." * (len(skipped) > 5)
        notes.append(f"skipped title or comment line{'s' * (len(skipped) > 1)} {shown}")
    if sheet.separator is None:  # A workbook's cells cannot slip into the wrong column.
        names = names + [""] * (max(len(cells) for _, cells in data) - len(names))
    check_cells(len(data) * len(names))
    _square(data, len(names), line, spaced)
    return (line, [" ".join(name.split()) for name in names]), data


def _shape(rows: list[Row]) -> tuple[list[int], int]:
    """Return the columns that mostly hold numbers, and the usual number of cells in a row."""
    sample = [cells for _, cells in rows[-100:] if any(map(is_number, cells))]
    sample = sample or [cells for _, cells in rows[:100] if any(map(is_number, cells))]
    if not sample:
        line, cells = rows[min(1, len(rows) - 1)]
        raise ValueError(
            f"Found no rows of numbers (line {line} begins {quoted(cells[0])}): check the file, "
            "or give separator= (--separator)."
        )
    counts = Counter(j for cells in sample for j, cell in enumerate(cells) if is_number(cell))
    numeric = sorted(j for j, count in counts.items() if 2 * count >= max(counts.values()))
    widths = Counter(map(len, sample))
    return numeric, max(widths, key=lambda width: (widths[width], width))


def _with_units(cells: list[str]) -> list[str]:
    """Return words that were cut at spaces, with each "(m)" put back on its name."""
    names: list[str] = []
    for cell in cells:
        if names and _UNIT.fullmatch(cell) and not _UNIT.fullmatch(names[-1]):
            names[-1] += " " + cell
        else:
            names.append(cell)
    return names


def _is_units(cells: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) and not is_number(cell[1:-1]) for cell in cells if cell)


def _has_data(cells: list[str], numeric: list[int]) -> bool:
    return any(is_datum(cells[j]) for j in numeric if j < len(cells))


def _is_data(cells: list[str], numeric: list[int], width: int) -> bool:
    """Return whether an incomplete row is damaged data, not a title such as "Survey 2024"."""
    count = sum(is_datum(cells[j]) for j in numeric if j < len(cells))
    return count > 1 or (count == 1 and (len(cells) == width or is_datum(cells[0])))


def _check_titles(rows: list[Row]) -> None:
    """Refuse to pass over a row of numbers as if it were a title."""
    for line, cells in rows:
        words = re.findall(r"[^\s,;|]+", " ".join(cells))
        if len(words) > 1 and all(map(is_number, words)):
            raise ValueError(
                f"Line {line} holds numbers but does not match the table below it: correct it, "
                "or start it with # to make it a comment."
            )


def _named_row(above: list[Row], numeric: list[int], width: int, spaced: bool) -> Row | None:
    """Return the header among the rows above the first complete row of numbers."""

    def may_name(cells: list[str]) -> bool:
        if _has_data(cells, numeric) or _is_units(cells):
            return False
        return len(cells) == width if spaced else any(cells[1:]) or width == 1

    found = [(line, cells) for line, cells in above if may_name(cells)]
    if len(found) > 1 and not spaced:
        # Words under a row of plain names are a bad row of data. A title has spaces in it.
        (line, cells), (later, _) = found[-2:]
        plain = sum(bool(cell) and " " not in cell for cell in cells)
        if later == line + 1 and plain == width and not cells[0].endswith(":"):
            return line, cells
    return found[-1] if found else None


def _comment_row(sheet: Sheet, start: int, width: int) -> Row | None:
    """Return a header written as the last comment above the data, as numpy.savetxt writes it."""
    for line, cells in [row for row in sheet.comments if row[0] < start][-1:]:
        if len(cells) == 1 or any(cell.endswith(",") for cell in cells):
            cells = re.split(r"\s*[,;]\s*|\s+", " ".join(cells))
        names = _with_units(cells)
        if len(names) == width and any(names) and not any(map(is_number, names)):
            return line, names
    return None


def _first_row_names(
    data: list[Row], numeric: list[int], header: bool | None, notes: list[str]
) -> bool:
    """Return whether the first row is a header, although it holds numbers."""
    if header is not None:
        return header
    line, cells = data[0]
    counting = [str(j) for j in range(len(cells))]  # The names that pandas gives by default.
    if cells == ["", *counting[:-1]] and any(row[0] for _, row in data[1:]):
        return True
    if cells == counting and len(data) > 1:
        if len(cells) > 2 or all("." in cell for _, row in data[1:100] for cell in row):
            raise ValueError(
                f"Line {line} counts from 0, so it may be data or the names that pandas gives to "
                f"columns: give {_EITHER}."
            )
        notes.append(f"line {line} read as data; if it names columns, give header=True (--header)")
    words = [cells[j] for j in numeric if j < len(cells) and cells[j] and not is_datum(cells[j])]
    if words:
        raise ValueError(
            f"Line {line} holds {quoted(words[0])} among numbers, so it may be a header or a row "
            f"with a mistake: correct it, or give {_EITHER}."
        )
    return False


def _square(data: list[Row], width: int, heading: int, spaced: bool) -> None:
    """Fill short rows with empty cells, and refuse rows whose cells may have slipped."""
    for line, cells in data:
        if len(cells) != width:
            if spaced or any(cells[width:]):
                model = f"the header on line {heading} has" if heading else "others have"
                hint = ", or give header=False (--no-header) if that is a title"
                raise ValueError(
                    f"Line {line} has {len(cells)} cell(s) but {model} {width}: correct it, or "
                    f"give separator= (--separator){hint * (heading > 0 and line == data[0][0])}."
                )
            cells += [""] * (width - len(cells))
