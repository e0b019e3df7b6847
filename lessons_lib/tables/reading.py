"""Tables of measurements, read from files as people save them.

A file may hold up to 50 MB, two million lines and five million cells. A workbook may unpack to
50 MB.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypedDict, Unpack

from lessons_lib.core.typing import Array
from lessons_lib.tables.columns import Columns
from lessons_lib.tables.numerals import quoted

__all__ = ["Table", "read", "read_points"]


class Options(TypedDict, total=False):
    """The arguments of :func:`read` that say how a file was saved."""

    separator: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | int | None
    header: bool | None


@dataclass(frozen=True, eq=False)
class Table:
    """Distinct ``points``, one per row, and their ``values``, in the order of the file.

    Attributes
    ----------
    points : Array
        Floats, of shape ``(n, dim)``.
    values : Array
        Floats, of shape ``(n,)``.
    names : list[str]
        The coordinates' names, and then the value's.
    lines : list[int]
        Each row's line in the file, counting from 1.
    notes : list[str]
        Short phrases that say how the file was read.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lessons_lib import tables
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "cooling.txt")
    ...     _ = file.write_text("t heat\\n0 90\\n0 90\\n5 71\\n")
    ...     table = tables.read(file)
    >>> table.values.tolist(), table.lines, table.notes[-1]
    ([90.0, 71.0], [2, 4], 'merged 1 repeated row')
    """

    points: Array
    values: Array
    names: list[str]
    lines: list[int]
    notes: list[str]


def read(
    path: str | PathLike[str],
    *,
    coordinates: Sequence[str] | None = None,
    value: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
) -> Table:
    """Return the table in a text file or an .xlsx workbook, with identical rows counted once.

    Titles, blank rows, lines that start with # and an unnamed index column are passed over. The
    options from ``separator`` on settle what the file leaves open.

    Parameters
    ----------
    path : str | PathLike
        The file. Its content tells its kind, and not its name.
    coordinates : Sequence[str] | None
        The names of the coordinates' columns, and the rest may then hold anything. By default they
        are all but the value's. Columns without a name are called "1", "2", ... by position.
    value : str | None
        The name of the value's column. By default it is the last.
    separator : str | None
        A character, "tab" or "space".
    decimal : str | None
        The decimal mark, "." or ",".
    encoding : str | None
        A name such as "cp1252", for a file without a byte-order mark.
    sheet : str | int | None
        A name, or a position from 1. By default it is the only sheet with numbers.
    header : bool | None
        Whether a row names the columns.

    Returns
    -------
    Table
        Give its ``points`` and ``values`` to ``fitting.fit``.

    Raises
    ------
    ValueError
        For every failure. It gives the line at fault.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lessons_lib import tables
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "heights.csv")
    ...     _ = file.write_text("x;y;height\\n0;0,5;1.200,5\\n1;0,5;980\\n")
    ...     table = tables.read(file)
    >>> table.names, table.points.tolist(), table.values.tolist()
    (['x', 'y', 'height'], [[0.0, 0.5], [1.0, 0.5]], [1200.5, 980.0])
    """
    columns = Columns(path, separator, decimal, encoding, sheet, header)
    chosen = _choose(columns, coordinates, value)
    numbers, lines = columns.numbers(chosen), [line for line, _ in columns.rows]
    kept = _distinct(numbers, lines)
    if repeats := len(lines) - len(kept):
        columns.notes.append(f"merged {repeats:,} repeated row{'s' * (repeats > 1)}")
    names = [columns.names[j] for j in chosen]
    lines = [lines[i] for i in kept]
    return Table(numbers[kept, :-1], numbers[kept, -1], names, lines, columns.notes)


def read_points(
    path: str | PathLike[str],
    names: Sequence[str],
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
) -> Array:
    """Return the points in a file, one per row, with their order and any repeats kept.

    Parameters
    ----------
    path : str | PathLike
        A text file or an .xlsx workbook.
    names : Sequence[str]
        The coordinates. Columns are taken by name if the header has all of these. Otherwise the
        file must have one column for each name, in the same order.
    separator, decimal, encoding : str | None
        As for :func:`read`.
    sheet : str | int | None
        A name, or a position from 1.
    header : bool | None
        Whether a row names the columns.

    Returns
    -------
    Array
        Floats, with a column for each name.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lessons_lib import tables
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "wanted.csv")
    ...     _ = file.write_text("site,y,x\\nwell,5,2\\n")
    ...     points = tables.read_points(file, ["x", "y"])
    >>> points.tolist()
    [[2.0, 5.0]]
    """
    return _points(Columns(path, separator, decimal, encoding, sheet, header), _listed(names))


def points_and_notes(
    path: str | PathLike[str], names: Sequence[str], **options: Unpack[Options]
) -> tuple[Array, list[str]]:
    """Return what :func:`read_points` does, and short phrases on how the file was read."""
    columns = Columns(path, **options)
    return _points(columns, _listed(names)), columns.notes


def _points(columns: Columns, names: list[str]) -> Array:
    if columns.heading and all(columns.matches(name) for name in names):
        return columns.numbers([columns.find(name) for name in names])
    chosen = columns.unindexed()
    if len(chosen) != len(names):
        hint = ', or give decimal="," (--decimal ,)' * (
            columns.separator == "," and len(names) == 1
        )
        raise ValueError(
            f"Line {columns.rows[0][0]} has {len(chosen)} column(s) but a point has {len(names)}: "
            f"keep only those, or name them {', '.join(map(quoted, names))} in a header{hint}."
        )
    for j, name in zip(chosen, names):
        if columns.heading and columns.matches(name) not in ([], [j]):
            raise ValueError(
                f"Line {columns.heading} has {quoted(name)} in another place than the table does: "
                f"name the columns {', '.join(map(quoted, names))}."
            )
    return columns.numbers(chosen)


def _listed(names: Sequence[str]) -> list[str]:
    return [str(names)] if isinstance(names, str | int) else [str(name) for name in names]


def _choose(columns: Columns, coordinates: Sequence[str] | None, value: str | None) -> list[int]:
    """Return the columns of the coordinates, and then that of the value."""
    last = [] if value is None else [columns.find(str(value))]
    if coordinates is None:
        chosen = [j for j in columns.unindexed() if j not in last] + last
    else:
        chosen = [columns.find(name) for name in _listed(coordinates)]
        chosen += last or columns.filled[-1:]
    if len(chosen) < 2:
        raise ValueError(
            f"Line {columns.rows[0][0]} does not give both a coordinate and a value: check the "
            "file, or give separator= (--separator) or coordinates= (--coordinates)."
        )
    twice, count = Counter(chosen).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"Column {quoted(columns.names[twice])} is chosen twice: give different names to "
            "coordinates= (--coordinates) and value= (--value)."
        )
    counts_rows = lambda start: all(
        c[chosen[0]] == str(n) for n, (_, c) in enumerate(columns.rows, start)
    )
    if (
        coordinates is None
        and len(chosen) > 2
        and len(columns.rows) > 2
        and any(map(counts_rows, (0, 1)))
    ):
        columns.notes.append(
            f"column {quoted(columns.names[chosen[0]])} counts the rows; if it is an index, "
            "leave it out with coordinates= (--coordinates)"
        )
    return chosen


def _distinct(numbers: Array, lines: list[int]) -> list[int]:
    """Return the first row of each point, having checked that its other rows agree."""
    first: dict[tuple[float, ...], int] = {}
    values = numbers[:, -1].tolist()
    for row, point in enumerate(zip(*numbers[:, :-1].T.tolist())):
        earlier = first.setdefault(point, row)
        if values[earlier] != values[row]:
            raise ValueError(
                f"Lines {lines[earlier]} and {lines[row]} give the point "
                f"({', '.join(map(str, point))}) two values, {values[earlier]} and {values[row]}: "
                "keep one of them, or their mean."
            )
    return list(first.values())
