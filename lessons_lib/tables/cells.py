"""From a text file or a workbook to rows of cells, each row with its line number."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, Protocol, TypeAlias

from lessons_lib.core import limits
from lessons_lib.tables.numerals import Stored, is_number, quoted

Row: TypeAlias = tuple[int, list[str]]

_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_MARKS = {  # UTF-32 comes first because its mark begins with that of UTF-16.
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# A spreadsheet's errors, such as #N/A and #DIV/0! in any language, are cells and not comments.
_COMMENT = re.compile(r"\s*#(?!(N/[ABD]|NV|Н/Д|I/T)\b|[^\sa-z,;!]+[!?]|#+[,;\t])")
_REMARK = re.compile(r"(?<=\d)\s+#\s.*")
_UNSPLIT = re.compile(r"[-+\d.eE]*\d[-+\d.eE]*[\s,;|][-+\d.eE\s,;|]*")


class Sheet(NamedTuple):
    """The rows that are not blank, the comment lines, and the separator if the file is text."""

    rows: list[Row]
    comments: list[Row]
    separator: str | None


def load(
    path: Path,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | int | None,
    notes: list[str],
) -> Sheet:
    """Return the cells of a file, whose kind is told by its content and not by its name."""
    data = _bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, path, sheet, notes)
    if sheet is not None:
        raise ValueError(f"{path} is not an .xlsx workbook: leave out sheet= (--sheet).")
    text = _decode(data, path, encoding, notes).replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > limits.MAX_TABLE_LINES:
        raise ValueError(
            f"{path} has more than the limit of {limits.MAX_TABLE_LINES:,} lines: use a subset."
        )
    lines = text.split("\n") if text.strip(" \t\n,;|") else [""]
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I):
        lines[0], separator = "", separator or declared[1]
    separator = _given(separator) if separator is not None else _separator(lines, decimal)
    notes.append(f"{_SEPARATORS.get(separator, repr(separator))}-separated")
    if separator != " ":  # Runs of spaces separate only once.
        check_cells(text.count(separator))
    return _split(lines, separator, notes)


def check_cells(count: int) -> None:
    """Refuse a table of too many cells."""
    if count > limits.MAX_TABLE_CELLS:
        raise _Refusal(
            f"The table has more than the limit of {limits.MAX_TABLE_CELLS:,} cells: use a subset."
        )


def _bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size <= limits.MAX_TABLE_BYTES:
            with path.open("rb") as file:
                data = file.read(limits.MAX_TABLE_BYTES + 1)  # A pipe has no size until it is read.
            if len(data) <= limits.MAX_TABLE_BYTES:
                return data
    except OSError as error:
        raise ValueError(f"Cannot read {path} ({error.strerror}): check the path.") from None
    raise ValueError(
        f"{path} is larger than the limit of {limits.MAX_TABLE_BYTES / 1e6:g} MB: use a subset."
    )


def _decode(data: bytes, path: Path, encoding: str | None, notes: list[str]) -> str:
    marked = next((name for name, marks in _MARKS.items() if data.startswith(marks)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(known or "utf-8")
        notes.append(known or "utf-8")
    except LookupError:
        raise ValueError(
            f'There is no encoding {encoding!r}: try encoding="cp1252" (--encoding cp1252).'
        ) from None
    except UnicodeDecodeError as error:
        if known:
            line = len(re.split("\r\n?|\n", data[: error.start].decode(known, "replace")))
            raise ValueError(
                f"Line {line} is not {known} text: save the file again as CSV, or name its "
                "encoding with encoding= (--encoding)."
            ) from None
        # Digits are the same in all the old code pages, so only the names are in doubt.
        text = data.decode("cp1252", "replace")
        notes.append(
            "not utf-8, so read as cp1252; if names look wrong, give encoding= (--encoding)"
        )
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise ValueError(f"{path} is a binary file, not a table: save it as CSV or .xlsx.")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if len(data) % 2 == 0 and abs(even - odd) > len(data[:2000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _given(separator: str) -> str:
    by_name = {name: mark for mark, name in _SEPARATORS.items()} | {"\\t": "\t"}
    mark = by_name.get(str(separator).lower(), str(separator))
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n.+-':
        raise ValueError(
            f'{separator!r} cannot separate numbers: give "tab", "space" or one character, '
            'as in separator=";" (--separator ";").'
        )
    return mark


def _separator(lines: list[str], decimal: str | None) -> str:
    """Return the separator that cuts most of the last lines into equally many sound cells."""
    filled = (line for line in reversed(lines) if line.strip(" \t,;|"))
    sample = list(islice((line for line in filled if not _COMMENT.match(line)), 200))
    commas_may_separate = decimal != "," or any('"' in line for line in sample)

    def merit(separator: str) -> tuple[int, int]:
        rows = [_cells(line[:10_000], separator) for line in sample]
        rows = [row for row in rows if len(row) > 1 and any(map(is_number, row))]
        unsplit = lambda cell: _UNSPLIT.fullmatch(cell[:60]) and not is_number(cell[:60])
        widths = Counter(len(row) for row in rows if not any(map(unsplit, row)))
        return max(widths.values(), default=0), len(rows)

    merits = {mark: merit(mark) for mark in _SEPARATORS if mark != "," or commas_may_separate}
    best = max(merits, key=lambda mark: merits[mark])
    if best == "," and merits[","] == merits[" "] and decimal is None:
        for line in sample:
            if any(" " in cell and is_number(cell) for cell in _cells(line[:10_000], ",")):
                raise ValueError(
                    f"Line {lines.index(line) + 1} may be separated by commas or by spaces: give "
                    'separator="," (--separator ,) or separator="space" (--separator space).'
                )
    return best


def _cells(line: str, separator: str) -> list[str]:
    """Return the cells of a line that is a whole row."""
    if "#" in line and '"' not in line:
        line = _REMARK.sub("", line)
    if separator == " ":
        line = line.replace("\t", " ").strip()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _split(lines: list[str], separator: str, notes: list[str]) -> Sheet:
    sheet, numbered = Sheet([], [], separator), enumerate(lines, 1)
    for number, line in numbered:
        try:
            if _COMMENT.match(line):
                sheet.comments.append((number, _cells(line.lstrip().lstrip("#"), separator)))
                continue
            if line.count('"') % 2:
                rest = (later + "\n" for _, later in numbered)
                reader = csv.reader(
                    chain([line + "\n"], rest),
                    delimiter=separator,
                    skipinitialspace=True,
                    strict=True,
                )
                cells = [" ".join(cell.split()) for cell in next(reader)]
                if reader.line_num > 1 and len(notes) < 10:
                    notes.append(f"quotes join lines {number} to {number + reader.line_num - 1}")
            else:
                cells = _cells(line, separator)
        except csv.Error:
            raise ValueError(
                f"Line {number} has an unclosed quotation mark or an overlong cell: correct it."
            ) from None
        if any(cells):
            sheet.rows.append((number, cells))
    return sheet


def _workbook(data: bytes, path: Path, sheet: str | int | None, notes: list[str]) -> Sheet:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.MAX_TABLE_BYTES:
                raise _Refusal(
                    f"{path} unpacks to more than the limit of "
                    f"{limits.MAX_TABLE_BYTES / 1e6:g} MB: save the table as CSV."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # They concern styles, never values.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            page = _page(book.worksheets, sheet)
            rows = list(_page_rows(page))
    except _Refusal:
        raise
    except Exception as error:  # A damaged workbook may raise nearly anything.
        raise ValueError(f"{path} is not a sound .xlsx workbook: save it as CSV.") from error
    notes.append(f"sheet {quoted(page.title)}")
    comments = [(n, [c[0].lstrip("# "), *c[1:]]) for n, c in rows if _COMMENT.match(c[0])]
    return Sheet([row for row in rows if not _COMMENT.match(row[1][0])], comments, None)


class _Refusal(ValueError):
    """Our own complaint, as opposed to an error inside openpyxl."""


class _Page(Protocol):
    """What we use of a worksheet of openpyxl."""

    title: str

    def reset_dimensions(self) -> None: ...

    def iter_rows(self, *, values_only: bool) -> Iterator[tuple[object, ...]]: ...


def _page(pages: list[_Page], sheet: str | int | None) -> _Page:
    if sheet is None:
        found = list(filter(_has_numbers, pages)) or pages[:1]
    else:
        found = [page for page in pages if page.title == str(sheet)]
        found = found or [page for n, page in enumerate(pages, 1) if str(n) == str(sheet)]
    if len(found) != 1:
        titles = [page.title for page in found or pages]
        problem = "has numbers on several sheets" if found else f"has no sheet {sheet!r}"
        raise _Refusal(
            f"The workbook {problem}: choose among {', '.join(map(quoted, titles))}, "
            f'as in sheet="{titles[0]}" (--sheet "{titles[0]}").'
        )
    return found[0]


def _has_numbers(page: _Page) -> bool:
    return any(is_number(cell) for _, cells in _page_rows(page) for cell in cells)


def _page_rows(page: _Page) -> Iterator[Row]:
    page.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
    count = 0
    for number, row in enumerate(page.iter_rows(values_only=True), 1):
        count += len(row) or 1
        check_cells(count)
        cells = [
            Stored(x) if type(x) in (int, float) else "" if x is None else " ".join(str(x).split())
            for x in row
        ]
        if any(cells):
            yield number, cells
