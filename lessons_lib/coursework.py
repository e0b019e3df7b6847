"""What the assignments' notebooks share: a student's own data, and tests that explain themselves.

The marks are nbgrader's. These functions only help its test cells to pass or fail.
"""

import hashlib
import json
import os
import sys
import tracemalloc
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from lessons_lib.core.typing import ArrayLike

PLACEHOLDER = "your-id"
IDS = "LESSONS_IDS"  # The environment variable in which the grader lists a student's other ids.


def confirm(student_id: str) -> None:
    """Say whose data the notebook will use.

    Parameters
    ----------
    student_id : str
        The id that the student typed.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> coursework.confirm("ab123")
    Your data are drawn for the id ab123. It must be your id in the class list.
    """
    if canonical(student_id) == PLACEHOLDER:
        print("Put your own id in STUDENT_ID, or your computed answers will be marked wrong.")
    else:
        print(f"Your data are drawn for the id {student_id}. It must be your id in the class list.")


def canonical(student_id: str) -> str:
    """Return an id without case or outer spaces, or the leading zeros that spreadsheets drop.

    Parameters
    ----------
    student_id : str
        An id from a notebook or a roster. It must not be empty.

    Returns
    -------
    str
        The same text for all ways of writing one id.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> coursework.canonical(" AB123"), coursework.canonical("00417")
    ('ab123', '417')
    """
    text = unicodedata.normalize("NFKC", str(student_id)).strip().casefold()
    if not text:
        raise ValueError('The id is empty: write yours, as in STUDENT_ID = "ab123".')
    return (text.lstrip("0") or "0") if text.isdigit() else text


def random_state(student_id: str, task: str) -> np.random.RandomState:
    """Return random numbers that depend only on the student and the task.

    Parameters
    ----------
    student_id : str
        The id that the student typed.
    task : str
        A word that differs from one set of data to the next.

    Returns
    -------
    RandomState
        A stream that is the same in every version of NumPy.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> coursework.random_state("ab123", "nodes").randint(100, size=3).tolist()
    [29, 47, 57]
    """
    digest = hashlib.sha256(f"{canonical(student_id)}/{task}".encode()).digest()
    # Unlike default_rng, RandomState promises student and grader the same stream in every NumPy.
    return np.random.RandomState(np.frombuffer(digest, "<u4"))


def graded_id(student_id: str) -> str:
    """Return the id whose data to use. During grading, fail unless it is the owner's.

    Parameters
    ----------
    student_id : str
        The id that the student typed.

    Returns
    -------
    str
        An id that gives the data which the student saw.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> coursework.graded_id("ab123")
    'ab123'
    """
    if os.environ.get("NBGRADER_EXECUTION") != "autograde":
        return student_id
    # nbgrader starts the kernel in autograded/<student>/<assignment>.
    owner = _START.parent.name
    if canonical(student_id) not in map(canonical, [owner, *json.loads(os.getenv(IDS, "[]"))]):
        raise AssertionError(
            f"This notebook uses the data of {student_id!r}, but was handed in by {owner!r}."
        )
    return owner if canonical(owner) == canonical(student_id) else student_id


_START = Path.cwd()


def run_test(checks: Callable[[], object]) -> None:
    """Run a function of checks at once, and say so if they pass. Its variables stay its own.

    Parameters
    ----------
    checks : Callable[[], object]
        It raises an error if the work is wrong. Use this as its decorator.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> @coursework.run_test
    ... def _():
    ...     coursework.check(1 + 1, 2, "Add them.")
    Passed. More inputs will be tried when your work is marked.
    """
    checks()
    marking = os.environ.get("NBGRADER_EXECUTION") == "autograde"
    print("Passed." if marking else "Passed. More inputs will be tried when your work is marked.")


@contextmanager
def at_most(steps: int, hint: str) -> Iterator[None]:
    """Stop the block, and fail with ``hint``, if it takes more than ``steps`` steps.

    A step is a line of Python, or eight bytes of a large new array. So this tells a quick method
    from a slow one on any computer, whether it is written with loops or with NumPy.

    Parameters
    ----------
    steps : int
        The most that the functions called in the block may take.
    hint : str
        What to tell a student whose code takes more.

    Yields
    ------
    None
        Use it in a ``with`` statement.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import coursework
    >>> try:
    ...     with coursework.at_most(10_000, "Do without the matrix."):
    ...         total = (lambda: np.ones((200, 200)).sum())()
    ... except AssertionError as error:
    ...     print(error)
    Do without the matrix. Your code took more than 10,000 steps.
    """
    failure = AssertionError(f"{hint} Your code took more than {steps:,} steps.")
    taken = held = 0

    def count(_frame: FrameType, event: str, _argument: object) -> Any:
        nonlocal taken, held
        now, peak = tracemalloc.get_traced_memory()
        tracemalloc.reset_peak()
        taken += (event == "line") + ((peak - held) // 8 if peak - held > 1024 else 0)
        held = now
        if taken > steps:
            raise failure
        return count

    previous, was_tracing = sys.gettrace(), tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    held = tracemalloc.get_traced_memory()[0]
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(previous)
        if not was_tracing:
            tracemalloc.stop()
    if taken > steps:  # The block caught the error.
        raise failure


@contextmanager
def own_work(*also: str) -> Iterator[None]:
    """Fail if the block runs code of ``lessons_lib``, or of the packages named.

    Parameters
    ----------
    *also : str
        Further packages that are barred, such as "scipy".

    Yields
    ------
    None
        Use it in a ``with`` statement.

    Examples
    --------
    >>> from lessons_lib import coursework, indexing
    >>> try:
    ...     with coursework.own_work():
    ...         size = indexing.count(2, 3)
    ... except AssertionError as error:
    ...     print(error)
    Write this yourself: your code calls lessons_lib.indexing.order.count.
    """
    barred = tuple(f"{package}." for package in ("lessons_lib", *also))
    borrowed: list[str] = []

    def watch(frame: FrameType, event: str, _argument: object) -> None:
        if event == "call" and not borrowed:
            module = frame.f_globals.get("__name__")
            if module != __name__ and f"{module}.".startswith(barred):
                borrowed.append(f"{module}.{frame.f_code.co_name}")

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(previous)
    if borrowed:
        raise AssertionError(f"Write this yourself: your code calls {borrowed[0]}.")


def check(
    got: object, expected: ArrayLike, hint: str, *, tol: float = 0, show: bool = True
) -> None:
    """Fail with ``hint`` unless two numbers or arrays agree to ``tol`` times the largest expected.

    Parameters
    ----------
    got : object
        What the student's code gave.
    expected : ArrayLike
        The right number or array.
    hint : str
        What to tell a student whose answer differs.
    tol : float
        The share of the largest expected number by which each may be off.
    show : bool
        Whether the message may give the expected value.

    Examples
    --------
    >>> from lessons_lib import coursework
    >>> try:
    ...     coursework.check([1, 2], [1, 3], "Count the constant too.")
    ... except AssertionError as error:
    ...     print(error)
    Count the constant too. Expected [1 3], but got [1 2].
    """
    wanted = np.asarray(expected)
    try:
        found = np.asarray(got)
        if got is not None and found.shape != wanted.shape:
            raise AssertionError(f"{hint} Expected shape {wanted.shape}, but got {found.shape}.")
        close = np.all(abs(found - wanted) <= tol * np.max(abs(wanted), initial=0))
    except (TypeError, ValueError):
        raise AssertionError(f"{hint} Expected numbers, but got {got!r:.200}.") from None
    if not close:
        values = f"Expected {_text(wanted)}, but got" if show else "Got"
        raise AssertionError(f"{hint} {values} {_text(found)}.")


def _text(values: np.ndarray) -> str:
    return np.array2string(values, threshold=30, formatter={"object": str})
