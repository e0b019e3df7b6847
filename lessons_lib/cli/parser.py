"""The ``lessons`` command."""

import argparse
import csv
import io
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from lessons_lib.cli import copies, teaching
from lessons_lib.core.terminal import printable

DEFAULT_FOLDER = "interpolation-course"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Parameters
    ----------
    argv : Sequence[str] | None
        The words after ``lessons``. By default they are those of the command line.

    Returns
    -------
    int
        0 on success, and 1 after a message on standard error.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lessons_lib import cli
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "cooling.csv").write_text("t,heat\\n0,90\\n4,70\\n")
    ...     cli.main(["fit", f"{folder}/cooling.csv", "--at", "1"])
    t,heat
    1.0,85.0
    0
    """
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    try:
        return arguments.run(arguments)
    except BrokenPipeError:  # The reader, such as head, has had enough. Python flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        name = error.filename or "the output"
        print(f"lessons: cannot use {name}: {error.strerror}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """Return the arguments. Those that start does not know are kept for Jupyter."""
    if list(argv[:1]) != ["start"]:
        return _parser().parse_args(_attach_points(argv))
    parser = _parser()
    arguments, others = parser.parse_known_args(_attach_values(argv))
    if stray := [word for word in others if not word.startswith("-")]:
        parser.error(f"start takes one folder. If {stray[0]} is a value, write --option=value.")
    arguments.jupyter = others
    return arguments


def _attach_values(argv: Sequence[str]) -> list[str]:
    """Turn --ip ADDRESS into --ip=ADDRESS, since argparse would take the value for the folder."""
    words: list[str] = []
    for word in argv:
        if words and not word.startswith("-") and _takes_value(words[-1]):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _takes_value(word: str) -> bool:
    """Return whether a word is an option of JupyterLab that is still without its value."""
    if not re.fullmatch(r"--[\w.-]+", word) or not find_spec("jupyterlab"):
        return False
    from jupyter_server import serverapp
    from jupyterlab.labapp import LabApp  # type: ignore[import-untyped]

    return "." in word or word[2:] in {*serverapp.aliases, *LabApp.aliases}


def _attach_points(argv: Sequence[str]) -> list[str]:
    """Turn --at -1,2 into --at=-1,2, since argparse would take the point for an option."""
    words: list[str] = []
    for word in argv:
        if words[-1:] == ["--at"] and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lessons", description="A course on polynomial interpolation in several variables."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    copy = commands.add_parser("copy", help="copy the notebooks, keeping any that you changed")
    copy.add_argument("folder", metavar="DIR", type=Path, help="where your copy goes")
    copy.set_defaults(run=_copy)
    start = commands.add_parser(
        "start",
        help="copy if need be, and open the first chapter",
        epilog="Any other option goes to JupyterLab, as in: lessons start --browser=firefox",
    )
    start.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        help=f"your copy (default: the one that you are in, or else {DEFAULT_FOLDER})",
    )
    start.add_argument("--no-browser", action="store_true", help="only print the link to open")
    start.add_argument("--port", type=int, help="the port for JupyterLab")
    start.set_defaults(run=_start)
    fit = commands.add_parser(
        "fit",
        help="interpolate a table of measurements, and test the result",
        description="Interpolate a table whose last column is the value and whose others are "
        "coordinates. Values go to standard output as CSV, and a report to standard error.",
        epilog="Example: lessons fit readings.csv --at 0.25,15 --plot fit.png",
        allow_abbrev=False,
    )
    _add_fit_options(fit)
    fit.set_defaults(run=_fit)
    teaching.add_commands(commands.add_parser, _teach)
    return parser


def _add_fit_options(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument
    add("file", metavar="FILE", type=teaching.path, help="a CSV, text or .xlsx file")
    add(
        "--at",
        metavar="POINT",
        action="append",
        default=[],
        help="a point such as 0.25,15, or a file of points; may be repeated",
    )
    add(
        "--plot",
        metavar="FILE.png",
        type=teaching.path,
        help="draw the fit, in one or two variables",
    )
    add("--method", choices=["newton", "spline", "least"], help="default: what suits the nodes")
    add = fit.add_argument_group("reading the file").add_argument
    add(
        "--coordinates",
        metavar="NAMES",
        type=lambda text: [name.strip() for name in next(csv.reader(text.splitlines()), [])],
        help="the coordinates' columns, such as x,y (default: all but the value's)",
    )
    add("--value", metavar="NAME", help="the value's column (default: the last)")
    add("--separator", metavar="CHAR", help="what stands between cells, such as ';' or tab")
    add("--decimal", metavar="CHAR", help="the decimal mark: '.' or ','")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet of an .xlsx file")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")


def _fit(arguments: argparse.Namespace) -> int:
    from lessons_lib.cli import fit

    try:
        fit.run(arguments)
    except ValueError as error:
        print(f"lessons: {printable(str(error))}", file=sys.stderr)
        return 1
    except MemoryError:
        print("lessons: there is not enough memory for this fit: use fewer rows.", file=sys.stderr)
        return 1
    return 0


def _teach(arguments: argparse.Namespace) -> int:
    if not _has("teaching", "nbgrader", "matplotlib", "sympy"):
        return 1
    from lessons_lib.classroom import commands

    # Redirected output on Windows has a code page that lacks many of the letters in names.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        getattr(commands, arguments.step)(arguments)
    except ValueError as error:
        print(f"lessons: {printable(str(error))}", file=sys.stderr)
        return 1
    return 0


def _has(extra: str, *modules: str) -> bool:
    """Return whether the modules are installed. If not, name the extra that brings them."""
    if missing := [module for module in modules if find_spec(module) is None]:
        print(
            f"lessons: this needs {' and '.join(missing)}. In the course's repository, run\n"
            f'    pip install -c constraints.txt ".[{extra}]"',
            file=sys.stderr,
        )
    return not missing


def _copy(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser()
    if folder.exists() and not folder.is_dir():
        print(f"lessons: {folder} is a file. Name a folder, new or not.", file=sys.stderr)
        return 1
    try:
        report = copies.copy(folder)
    except ValueError as error:
        print(f"lessons: {printable(str(error))}", file=sys.stderr)
        return 1
    print(
        f"{folder}: {len(report.added)} files added, {len(report.updated)} updated, "
        f"{len(report.current)} up to date."
    )
    for name in report.kept:
        print(f"Kept your {name}. For a fresh one, rename yours and copy again.")
    return 0


def _copy_to_open(named: Path | None) -> Path:
    """Return the folder for start, which makes no copy among the notebooks of another."""
    if named is None:
        return copies.enclosing(Path()) or Path(DEFAULT_FOLDER)
    folder = named.expanduser()
    is_in_use = folder.resolve() == Path.cwd() or any(folder.glob("*.ipynb"))
    return (copies.enclosing(folder) if is_in_use else None) or folder


def _start(arguments: argparse.Namespace) -> int:
    if not _has("notebooks", "jupyterlab", "jupyterlab_myst"):
        return 1
    arguments.folder = _copy_to_open(arguments.folder)
    if _copy(arguments):
        return 1
    settings = {
        "--ServerApp.root_dir": arguments.folder.resolve(),
        "--LabApp.default_url": f"/lab/tree/{copies.FIRST_CHAPTER}",
    }
    given = {option.partition("=")[0] for option in arguments.jupyter}  # Jupyter refuses a repeat.
    command = [sys.executable, "-m", "jupyterlab", *arguments.jupyter]
    command += [f"{name}={value}" for name, value in settings.items() if name not in given]
    command += ["--no-browser"] if arguments.no_browser else []
    command += [] if arguments.port is None else [f"--port={arguments.port}"]
    sys.stdout.flush()
    if os.name == "nt":  # There, exec returns to the prompt while the server runs on.
        return subprocess.call(command)
    os.execv(sys.executable, command)
