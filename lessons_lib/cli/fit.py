"""The work of ``lessons fit``: values on standard output, and everything else on standard error."""

import argparse
import csv
import io
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from lessons_lib import fitting, tables
from lessons_lib.core.evaluation import chunks
from lessons_lib.core.terminal import as_cell, printable, working
from lessons_lib.core.typing import Array
from lessons_lib.fitting import selection
from lessons_lib.fitting.engine import geometry
from lessons_lib.tables.reading import Options

TITLES = {
    "newton": "Newton's polynomial",
    "spline": "natural cubic splines",
    "least": "the least interpolant, each column scaled to its range",
}
CHUNK = 10_000  # Points between two reports of progress.


def run(arguments: argparse.Namespace) -> None:
    """Read, fit, test, and write. Whatever the user can mend raises ValueError or OSError."""
    options = Options(
        separator=arguments.separator,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
        sheet=arguments.sheet,
        header=arguments.header,
    )
    with working("Reading"):
        table = tables.read(
            arguments.file, coordinates=arguments.coordinates, value=arguments.value, **options
        )
        wanted = [_points(text, table.names[:-1], options) for text in arguments.at]
    names = [f"column {name}" if name.isdigit() else name for name in table.names]
    *coordinates, value = names
    at = np.vstack([table.points[:0], *(points for points, _ in wanted)])
    draw = _plotter(arguments, len(coordinates)) if arguments.plot else None
    nodes = geometry.as_layout(table.points)
    method, reason = selection.recommend(nodes)
    if arguments.method not in (None, method):
        method, reason = arguments.method, f"--method asks for it; the default here is {method}"
    selection.check_method(method, nodes)
    _say(f"Read {len(table.values):,} rows: {value} as a function of {', '.join(coordinates)}.")
    if table.notes:
        _say(f"File: {'; '.join(table.notes)}.")
    for text, (_, notes) in zip(arguments.at, wanted):
        if notes:
            _say(f"Points in {text}: {'; '.join(notes)}.")
    _say(f"Method: {TITLES[method]}, because {reason}.")
    with working("Fitting") as status:
        fit = selection.fit_layout(nodes, table.values, method, partial(status.count, "Testing"))
    _report(fit, coordinates)
    values = np.empty(len(at))
    with working("Evaluating") as status:
        for rows in status.count("Evaluating", chunks(len(at), CHUNK)):
            values[rows] = fit(at[rows])
    _report_extrapolation(fit, at)
    if draw:
        with working("Drawing"):
            draw(fit, names, arguments.plot)
        _say(f"Drew {arguments.plot}.")
    if len(at):
        _write(names, np.column_stack([at, values]))
    elif not draw:
        _say("For values, add --at with a point or a file of points.")


def _points(text: str, names: Sequence[str], options: Options) -> tuple[Array, list[str]]:
    """Return the points that one --at names, and the notes on how their file was read."""
    example = ",".join(["0.5"] * len(names))
    try:
        point = np.array([[float(part) for part in text.split(",")]])
    except ValueError:
        if not text or not Path(text).expanduser().exists():
            raise ValueError(f"--at {text} is neither a file nor a point like {example}.") from None
        return _read_points(Path(text).expanduser(), names, options)
    if point.size != len(names) or not np.isfinite(point).all():
        raise ValueError(
            f"--at {text} must have one finite number for each coordinate ({', '.join(names)}), "
            f"like {example}."
        )
    return point, []


def _read_points(path: Path, names: Sequence[str], options: Options) -> tuple[Array, list[str]]:
    """Read a file that need not have been saved as the table was, but may have been."""
    try:
        return tables.reading.points_and_notes(path, names)
    except ValueError:
        if all(option is None for option in options.values()):
            raise
    if path.suffix.lower() != ".xlsx":
        options = options | {"sheet": None}
    return tables.reading.points_and_notes(path, names, **options)


def _plotter(arguments: argparse.Namespace, dim: int) -> Callable[..., None]:
    """Return the function that draws, or refuse before the long work starts."""
    path = arguments.plot
    inputs = [arguments.file, *(Path(text).expanduser() for text in arguments.at)]
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise ValueError(f"--plot would overwrite the input {path}: choose another name.")
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"--plot needs a name that ends in .png, .pdf or .svg, not {path}.")
    if not path.parent.is_dir():
        raise ValueError(f"--plot cannot write {path}, as there is no folder {path.parent}.")
    if dim > 2:
        raise ValueError(f"--plot draws one or two coordinates, and this table has {dim}.")
    try:
        from lessons_lib.display import fitplot
    except ImportError:
        raise ValueError(
            "--plot needs Matplotlib and the book's figure style: in the course's repository, run "
            'pip install -c constraints.txt ".[notebooks]"'
        ) from None
    return fitplot.save


def _report(fit: fitting.Fit, names: Sequence[str]) -> None:
    if len(fit.misses):
        _say(
            f"Held-out error: {fit.error:.3g} (root mean square), {abs(fit.misses).max():.3g} at "
            f"worst, leaving out {fit.test}."
        )
    else:
        _say("Held-out error: unknown, as no node lies between others.")
    for name, column in zip(names, fit.points.T):
        if fit.method != "least" and len(np.unique(column)) == 2:
            _say(f"Note: {name} has only two ticks, so nothing tests the fit between them.")
    _say(f"Standard deviation of the values: {fit.spread:.3g}.")
    _say(f"Lebesgue constant: {fit.lebesgue:.3g} or more.")
    if warning := fit.warning:
        remedy = f"Try --method {fit.alternative}." if fit.alternative else warning.remedy
        _say(f"Warning: {warning.problem} {remedy}")


def _report_extrapolation(fit: fitting.Fit, at: Array) -> None:
    beyond = at[fit.outside(at)]
    if len(beyond):
        first = ", ".join(f"{x:.10g}" for x in beyond[0])
        others = f"and {len(beyond) - 1:,} more lie" if len(beyond) > 1 else "lies"
        _say(
            f"Warning: extrapolation. The point ({first}) {others} outside the region that the "
            "nodes surround, where the held-out error does not apply. Add nodes around it."
        )


def _write(names: Sequence[str], rows: Array) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(as_cell, names))
    writer.writerows(row.tolist() for row in rows)
    sys.stdout.flush()


def _say(sentence: str) -> None:
    print(printable(sentence), file=sys.stderr, flush=True)
