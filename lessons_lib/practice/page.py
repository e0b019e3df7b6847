"""What happens when a student presses Run or Check on the site. It runs in the browser's Python."""

import ast
import io
import json
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple

from lessons_lib.core.execution import execute
from lessons_lib.practice import page_display
from lessons_lib.practice.judging import judge

OWN_FILE = "<your code>"
LONGEST_OUTPUT = 20_000  # In characters.
_LINES_SHOWN = 4
_FOR_THE_NOTEBOOK = {
    "scipy": "SciPy",
    "sympy": "SymPy",
    "mpmath": "mpmath",
    "matplotlib": "Matplotlib",
    "mpl_toolkits": "Matplotlib",
    "lessons_lib.display": "Drawing",
}


class Outcome(NamedTuple):
    """The status of a verdict, or "error", or "ran" if there is no check, and what to say."""

    status: str
    message: str


def answer(request: str, write: Callable[[str], object]) -> str:
    """Return the outcome of a request, which has a "check", and "code" or "blanks". Both are JSON.

    >>> answer('{"code": "6 * 7", "check": ""}', lambda text: None)
    '{"status": "ran", "message": "Finished. This exercise has no check."}'
    """
    asked = json.loads(request)
    if "blanks" in asked:
        status, message = _judged(asked["check"], asked["blanks"])
    else:
        status, message = run(asked["code"], asked["check"], write)
    return json.dumps({"status": status, "message": message[:LONGEST_OUTPUT]})


def run(code: str, check: str, write: Callable[[str], object]) -> Outcome:
    """Run a student's code with no variables but its own, ``write`` its output, and check it."""
    variables: dict[str, object] = {"__name__": "__main__"}
    try:
        with _output_to(_Output(write)):
            _execute(code, variables)
        if check:
            return _judged(check, variables)
    except BaseException as error:  # Even exit() must not end the Python that the page shares.
        return Outcome("error", _describe(error, code))
    return Outcome("ran", "Finished. This exercise has no check.")


class _Output(io.TextIOBase):
    """Passes text on at once, so that a stopped loop has shown some, but only up to a limit."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write, self._room = write, LONGEST_OUTPUT

    def write(self, text: str) -> int:
        if text and self._room >= 0:
            cut = "\n[The rest of the output is left out.]\n" if len(text) > self._room else ""
            self._write(text[: self._room] + cut)
            self._room -= len(text)
        return len(text)


@contextmanager
def _output_to(output: _Output) -> Iterator[None]:
    """Send everything printed to one place, and each warning once, with the student's line."""
    seen = set()

    def show(message: Warning | str, category: type[Warning], *_: object) -> None:
        own = [n for frame, n in traceback.walk_stack(None) if frame.f_code.co_filename == OWN_FILE]
        text = f"{f'Line {own[0]}: ' if own else ''}{category.__name__}: {message}\n"
        if text not in seen:
            seen.add(text)
            output.write(text)

    with redirect_stdout(output), redirect_stderr(output), warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _execute(code: str, variables: dict[str, object]) -> None:
    """Run code as a notebook does, which shows the value of a last expression."""
    value = execute(ast.parse(code, OWN_FILE).body, variables, OWN_FILE)
    if value is not None and value is not ... and not code.rstrip().endswith(";"):
        print(page_display.typeset(value) or repr(value))


def _judged(check: str, variables: Mapping[str, object]) -> Outcome:
    # What a student's function prints now would give away the inputs of the check.
    with _output_to(_Output(lambda text: None)):
        verdict = judge(check, variables)
    return Outcome(verdict.status, verdict.message)


def _describe(error: BaseException, code: str) -> str:
    """Return the student's lines that led to an error, innermost last, and then the error."""
    frames = traceback.extract_tb(error.__traceback__)
    numbers = [frame.lineno for frame in frames if frame.filename == OWN_FILE]
    if isinstance(error, SyntaxError) and error.filename == OWN_FILE:
        numbers.append(error.lineno)
    lines = dict(enumerate(code.split("\n"), start=1))
    shown = [*dict.fromkeys(reversed(numbers))][:_LINES_SHOWN]
    places = [f"Line {n}: {lines.get(n, '').strip()}" for n in reversed(shown) if n]
    return "\n".join([*places, _reason(error)])


def _reason(error: BaseException) -> str:
    if isinstance(error, ImportError):
        for module, name in _FOR_THE_NOTEBOOK.items():
            if f"{error.name}.".startswith(f"{module}."):
                return f"{name} needs the notebook. This page has only NumPy and lessons_lib."
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    # This way of putting it includes Python's guess at a misspelt name.
    return "".join(
        traceback.TracebackException.from_exception(error).format_exception_only()
    ).strip()
