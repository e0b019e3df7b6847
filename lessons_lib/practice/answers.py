"""From the many ways in which a student may give an answer to the one in which a check wants it."""

import inspect
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.typing import Array, RowFunction
from lessons_lib.practice import formulas


class Mistake(Exception):
    """An answer is wrong. The message says how, in plain text, without giving the right one.

    It ``is_named`` if it says more than the check would say of any wrong answer.
    """

    def __init__(self, message: str, is_named: bool = True) -> None:
        super().__init__(message)
        self.is_named = is_named


class Unfinished(Exception):
    """A blank of the starter code has not been filled in."""


def is_blank(given: object) -> bool:
    """Return whether an answer is still the ``...`` of the starter code, or holds one."""
    if isinstance(given, Mapping):
        return is_blank(list(given.values()))
    if isinstance(given, list | tuple):
        return any(map(is_blank, given))
    return given is ... or (isinstance(given, str) and not given.strip())


def as_list(given: object) -> list[object]:
    """Return the entries of a list, tuple, set, array or generator. Anything else is one entry."""
    given = formulas.read(given) if isinstance(given, str) else given
    if isinstance(given, np.ndarray) and given.ndim == 0:
        return [given.item()]
    is_many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return list(given) if is_many else [given]  # type: ignore[call-overload]


def as_numbers(given: object, name: str = "the answer") -> Array:
    """Return an answer as an array: of fractions, unless it holds a float.

    >>> as_numbers("1/2, 3").tolist(), as_numbers(range(2)).tolist(), as_numbers([0.5]).tolist()
    ([Fraction(1, 2), Fraction(3, 1)], [Fraction(0, 1), Fraction(1, 1)], [0.5])
    """
    try:
        return checks.as_numbers(_plain(given), name)  # type: ignore[arg-type]
    except ValueError as error:
        raise Mistake(str(error), is_named=False) from None


def as_nodes(given: object, dim: int, count: int | None = None, name: str = "the answer") -> Array:
    """Return an answer as distinct points, one in each row, and ``count`` of them if that is given.

    >>> as_nodes("(0, 1), (2, 3)", 2).shape
    (2, 2)
    """
    points = as_numbers(getattr(given, "points", given), name)
    if points.size == 0 or (points.ndim < 2 and (dim == 1 or points.size == dim)):
        points = points.reshape(-1, dim)
    if points.ndim != 2 or points.shape[1] != dim:
        example = ", ".join(str((j,) * dim) for j in (0, 1))
        raise Mistake(f"Give {name} as points with {dim} coordinates, as in {example}.", False)
    if count is not None and len(points) != count:
        raise Mistake(f"There should be {count} points in {name}, not {len(points)}.")
    if len(set(map(tuple, points.tolist()))) < len(points):
        raise Mistake(f"A point appears twice in {name}. They should be distinct.")
    return points


def as_function(given: object, variables: str = "x y", name: str = "the answer") -> RowFunction:
    """Return an answer as a function of exact points in rows, with these names for the variables.

    It may be one of the library's functions, a formula in text or in SymPy, a number, a dictionary
    of terms, or a Python function of the coordinates or of an array of points.

    >>> points = as_numbers([(2, 3)])
    >>> [int(as_function(p)(points)[0]) for p in ("x^2 y", {(2, 1): 1}, lambda x, y: x * x * y)]
    [12, 12, 12]
    """
    names = variables.split()
    if hasattr(given, "free_symbols"):
        given = str(given.as_expr()).replace("Abs", "abs").replace("Max", "max")  # type: ignore[attr-defined]
    if isinstance(given, str):
        return lambda points: _each(_formula(given, names, name), points, name)
    if isinstance(given, Mapping):
        return lambda points: _each(_terms(given, len(names), name), points, name)
    if not callable(given):
        constant = as_numbers(given, name)
        if constant.size != 1:
            raise Mistake(f"Give {name} as one formula in {', '.join(names)}, not a list.", False)
        return lambda points: constant.ravel().repeat(len(points))
    if (dim := getattr(given, "dim", len(names))) != len(names):
        raise Mistake(f"There should be {len(names)} variable(s) in {name}, not {dim}.")
    if hasattr(given, "dim"):
        return lambda points: as_numbers(given(points), name)
    return lambda points: _called(given, points, name)


def _plain(given: object) -> object:
    """Return nested lists of Python's own numbers, as far as that can be done."""
    given = formulas.read(given) if isinstance(given, str) else given
    if isinstance(given, str):
        advice = "Write numbers such as -2/3 or 1.5e-4, with commas between, and rows in brackets."
        raise Mistake(f"I cannot read {given!r} as a number. {advice}", is_named=False)
    if given is None:
        raise Mistake("The answer is None. Does a function lack its return?", is_named=False)
    if given is ...:
        raise Unfinished
    if hasattr(given, "tolist"):  # NumPy's arrays and SymPy's matrices.
        given = given.tolist()
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        return [_plain(entry) for entry in given]
    if isinstance(given, numbers.Rational):
        return Fraction(int(given.numerator), int(given.denominator))
    is_real = isinstance(given, Decimal) or getattr(given, "is_real", False)
    return float(given) if is_real and not getattr(given, "free_symbols", ()) else given  # type: ignore[arg-type]


def _each(f: Callable[..., object], points: Array, name: str) -> Array:
    return as_numbers([f(*point) for point in points.tolist()], f"the values of {name}")


def _formula(text: str, names: Sequence[str], name: str) -> Callable[..., object]:
    def f(*point: Fraction) -> object:
        try:
            return formulas.value(text, dict(zip((n.replace("_", "") for n in names), point)))
        except ValueError as error:
            advice = (
                f"Write {name} as a formula in {', '.join(names)}, such as 3{names[0]}^2 - 1/2."
            )
            raise Mistake(f"{error}. {advice}", is_named=False) from None

    return f


def _terms(terms: Mapping[object, object], dim: int, name: str) -> Callable[..., object]:
    alphas = as_nodes(list(terms), dim, name=f"the exponents of {name}").astype(int).tolist()
    coefficients = as_numbers(list(terms.values()), name).tolist()
    return lambda *x: sum(c * prod(map(pow, x, a)) for a, c in zip(alphas, coefficients))


def _called(f: Callable[..., object], points: Array, name: str) -> Array:
    """Call a student's function on floats, with one argument for each variable if it takes that."""
    floats = points.astype(float)
    try:
        inspect.signature(f).bind(*floats[0])
    except (TypeError, ValueError):
        values = as_numbers(f(floats), f"the values of {name}")
        return (
            values if values.shape[:1] == (len(floats),) else _each(lambda *x: f(x), floats, name)
        )
    return _each(f, floats, name)
