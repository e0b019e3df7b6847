"""Runs the check of an exercise on a student's variables, in a notebook or in a browser."""

import inspect
import traceback
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lessons_lib.practice.answers import Mistake, Unfinished, is_blank

CHECK_FILE = "<check>"


@dataclass(frozen=True)
class Verdict:
    """What a check found, and what to tell the student in plain text."""

    status: Literal["right", "wrong", "unfinished"]
    message: str
    is_named: bool = False


def judge(check: str, variables: Mapping[str, object]) -> Verdict:
    """Return the verdict of some code that defines ``check``, whose parameters name ``variables``.

    With several blanks, it goes as far as the first that is not filled in.

    >>> check = '''
    ... from lessons_lib.practice import expect
    ... def check(count):
    ...     expect.numbers(count, 6, mistakes=[(5, "Count the 1 too.")])
    ... '''
    >>> [judge(check, {"count": answer}).message for answer in (..., 5, "6")]
    ['Nothing to check yet: fill in count.', 'Not yet. Count the 1 too.', 'Right.']
    """
    scope: dict[str, object] = {}
    exec(compile(check, CHECK_FILE, "exec"), scope)
    function = scope["check"]
    assert callable(function)
    names = list(inspect.signature(function).parameters)
    if absent := [name for name in names if name not in variables]:
        return Verdict("unfinished", f"The check looks for {absent[0]}, which is not defined.")
    blank = [name for name in names if is_blank(variables[name])]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter(
                "ignore"
            )  # They would be about inputs that the student never saw.
            function(*(_Blank() if name in blank else variables[name] for name in names))
    except Unfinished:
        return _unfinished(blank, names)
    except Mistake as mistake:
        return Verdict("wrong", f"Not yet. {mistake}", mistake.is_named)
    except Exception as error:
        return _unfinished(blank, names) if blank else Verdict("wrong", _explain(error, variables))
    return _unfinished(blank, names) if blank else Verdict("right", "Right.")


class _Blank:
    """Stands for an answer that has not been given, and stops the check that touches it."""

    def _stop(self, *_: object) -> None:
        raise Unfinished

    __getattr__ = __iter__ = __call__ = __str__ = __eq__ = __bool__ = _stop  # type: ignore[assignment]


def _unfinished(blank: list[str], names: list[str]) -> Verdict:
    if not blank:
        return Verdict("unfinished", "Nothing to check yet: replace the ... in your code.")
    if blank[0] == names[0]:
        return Verdict("unfinished", f"Nothing to check yet: fill in {blank[0]}.")
    return Verdict("unfinished", f"No mistake so far. Now fill in {blank[0]}.")


def _explain(error: Exception, variables: Mapping[str, object]) -> str:
    """Say what went wrong, and on which line if it was one of the student's."""
    frames = traceback.walk_tb(error.__traceback__)
    own = [(frame.f_code.co_name, line) for frame, line in frames if frame.f_globals is variables]
    what = f"{type(error).__name__}: {error}"
    if own:
        return f"Not yet. On an input of the check, line {own[-1][1]} in {own[-1][0]} raised {what}"
    return f"Not yet. The check cannot use an answer of this form: compare the question. ({what})"
