"""What a student asks for in a notebook: a check, a hint or a solution.

IPython is imported only when something is shown, since a browser's Python lacks it.
"""

import ast
import inspect
import linecache
import re

from lessons_lib.core.execution import execute
from lessons_lib.practice import exercises, judging, plain
from lessons_lib.practice.exercises import Exercise


def check(label: str) -> None:
    """Print whether your variables answer an exercise, and the likely mistake if they do not.

    A wrong or unfinished answer raises no error, so *Run All* goes on past it.

    Parameters
    ----------
    label : str
        The exercise's label, such as "ex-10-monomials", or its number as text, such as "10.2".

    Raises
    ------
    ValueError
        If there is no such exercise.

    Examples
    --------
    >>> from lessons_lib import practice
    >>> first, second = ..., ...
    >>> practice.check("10.2")
    Nothing to check yet: fill in first.
    """
    exercise, here = find(label), inspect.currentframe()
    assert here and here.f_back
    if exercise.check:
        print(judging.judge(exercise.check, here.f_back.f_globals).message)
    else:
        print(f'This exercise has no check. Compare with practice.solution("{label}").')


def hint(label: str, number: int = 1) -> None:
    """Display a hint for an exercise, and say whether there is another.

    Parameters
    ----------
    label : str
        The exercise's label or number, as for ``check``.
    number : int
        Which hint. An exercise has one or two, and the first is the gentler.

    Raises
    ------
    ValueError
        If there is no such exercise or hint.

    Examples
    --------
    >>> from lessons_lib import practice
    >>> practice.hint("10.2", 2)
    <IPython.core.display.Markdown object>
    """
    exercise = find(label)
    count = len(exercise.hints)
    if not isinstance(number, int) or not 1 <= number <= count:
        choices = " or ".join(str(n + 1) for n in range(count))
        raise ValueError(f"Exercise {exercise.number} has no hint {number!r}. Ask for {choices}.")
    heading = f"Hint {number} of {count}" if count > 1 else "Hint"
    more = f'For another, run `practice.hint("{label}", {number + 1})`.'
    after = more if number < count else "There is no further hint."
    _show(exercise, f"**{heading}**\n\n{exercise.hints[number - 1]}\n\n{after}")


def solution(label: str) -> None:
    """Display the solution of an exercise, with its code and what that code gives.

    The code runs after the exercise's starter code, apart from your variables. It neither reads
    nor changes them.

    Parameters
    ----------
    label : str
        The exercise's label or number, as for ``check``.

    Raises
    ------
    ValueError
        If there is no such exercise.

    Examples
    --------
    >>> from lessons_lib import practice
    >>> practice.solution("10.3")
    <IPython.core.display.Markdown object>
    """
    from IPython.display import Markdown, display
    from IPython.utils.capture import capture_output

    exercise = find(label)
    _show(exercise, f"**Solution to Exercise {exercise.number}**\n\n{exercise.solution}")
    variables: dict[str, object] = {"__name__": "__main__"}
    with capture_output():  # The student has seen what the starter code shows.
        _run(exercise.starter, f"<starter {exercise.number}>", variables)
    for count, code in enumerate(exercise.tagged("solution"), start=1):
        display(Markdown(f"````python\n{code}\n````"))
        if (value := _run(code, f"<solution {exercise.number}, {count}>", variables)) is not None:
            display(value)


def find(label: str) -> Exercise:
    """Return the exercise with a label or number. Both name its chapter, which alone is read."""
    if not isinstance(label, str):
        raise ValueError('Name the exercise in quotes, as in "10.3" or "ex-10-products".')
    named = re.match(r"(?:ex-)?(\d{1,2})[-.]", label)
    start = f"{int(named[1]):02}-" if named else "no chapter"
    paths = [path for path in exercises.chapters() if path.name.startswith(start)]
    found = [exercise for path in paths for exercise in exercises.read(path)]
    for exercise in found:
        if label in (exercise.label, exercise.number):
            return exercise
    known = ", ".join(f"{exercise.number} ({exercise.label})" for exercise in found)
    advice = f"That chapter has {known}." if found else 'Give its number, as in "10.3".'
    raise ValueError(f"There is no exercise {label!r}. {advice}")


def _show(exercise: Exercise, myst: str) -> None:
    from IPython.display import Markdown, display

    display(Markdown(plain.markdown(myst, plain.numbers(exercise.chapter))))


def _run(code: str, name: str, variables: dict[str, object]) -> object:
    """Run code as a cell, and return the value of its last line if that is an expression."""
    linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    value = execute(ast.parse(code).body, variables, name)
    return None if code.rstrip().endswith(";") else value
