"""Input checks shared by every module.

A public function converts its arguments here, once, to arrays of floats or of fractions. The
algorithms behind it then serve both kinds of number with the same lines.
"""

import inspect
import math
import numbers
import os
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np

from lessons_lib.core import limits
from lessons_lib.core.tolerances import RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, ArrayLike, Values


class AccuracyWarning(UserWarning):
    """A floating-point result may be wrong.

    Its message is the problem followed by the remedy.

    Parameters
    ----------
    problem, remedy : str
        Whole sentences, which become the attributes.

    Attributes
    ----------
    problem : str
        What may be wrong, with a figure.
    remedy : str
        What to do about it.

    Notes
    -----
    Chapter 8 explains how digits are lost.

    Examples
    --------
    >>> import warnings
    >>> from lessons_lib import AccuracyWarning
    >>> from lessons_lib.simplex import Simplex
    >>> with warnings.catch_warnings(action="error", category=AccuracyWarning):
    ...     try:
    ...         Simplex([(0, 0), (1, 1), (2, 2 + 1e-10)])
    ...     except AccuracyWarning as warning:
    ...         print(warning.remedy)
    Move a vertex, or give fractions.
    """

    def __init__(self, problem: str = "", remedy: str = "") -> None:
        super().__init__(f"{problem} {remedy}" if remedy else problem)
        self.problem, self.remedy = problem, remedy


def warn(problem: str, remedy: str = "") -> None:
    """Issue an AccuracyWarning that points at the caller's line, outside this package."""
    package, frame, level = f"{Path(__file__).parents[1]}{os.sep}", inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(AccuracyWarning(problem, remedy), stacklevel=level)


def is_exact(array: Array) -> bool:
    """Return whether a checked array holds fractions, not floats."""
    return array.dtype == object


def zeros(shape: int | tuple[int, ...], exact: bool) -> Array:
    """Return an array of zero fractions or zero floats."""
    return np.full(shape, Fraction(0)) if exact else np.zeros(shape)


def freeze(*arrays: Array) -> None:
    """Make arrays read-only, so that a caller cannot change a result through its attributes."""
    for array in arrays:
        array.flags.writeable = False


def whole_number(value: object, name: str, least: int = 0) -> int:
    """Return ``value`` as an int that is at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def as_numbers(
    data: ArrayLike, name: str, exact: bool | None = None, *, copy: bool = True
) -> Array:
    """Return a new array of finite floats, or of fractions if ``exact``.

    Parameters
    ----------
    data : ArrayLike
        Real numbers, in any rectangular shape.
    name : str
        What an error message calls them, such as "the values".
    exact : bool | None
        With None the data decide: fractions and integers are exact, and one float makes all of them
        floats. A float that must become a fraction is read as its shortest decimal.
    copy : bool
        A caller that will neither change nor keep the array may pass False.

    Returns
    -------
    Array
        Of the same shape as the data.

    Raises
    ------
    ValueError
        If an entry is masked or is not a finite real number, or if rows differ in length.

    Notes
    -----
    Chapter 14 uses it to turn points into fractions.

    Examples
    --------
    >>> from lessons_lib import checks
    >>> checks.as_numbers([0.1, 2], "the values", exact=True)
    array([Fraction(1, 10), Fraction(2, 1)], dtype=object)
    """
    array = _real_array(data, name, keep_integers=exact is not False)
    if exact is None:
        exact = array.dtype.kind != "f" and all(isinstance(v, numbers.Rational) for v in array.flat)
    if exact:
        _check_finite(array, name)
        return np.array([_fraction(v) for v in array.flat], dtype=object).reshape(array.shape)
    try:
        array = array.astype(float, copy=copy)
    except OverflowError:
        raise ValueError(f"A number in {name} is too large for a float; use fractions.") from None
    _check_finite(array, name)
    return array


def as_rectangular(data: ArrayLike, name: str) -> Array:
    """Return data as an array of whatever they hold, unless rows differ or entries are masked."""
    if hasattr(data, "mask") and np.ma.is_masked(data):  # The first test spares importing np.ma.
        raise ValueError(f"Some of {name} are masked. Leave those rows out.")
    try:
        return np.asarray(data)
    except ValueError:
        raise ValueError(f"The rows of {name} differ in length. Make them all alike.") from None


def alike(*arrays: Array) -> list[Array]:
    """Return checked arrays as they are if all are exact, and otherwise all as floats."""
    if all(map(is_exact, arrays)):
        return list(arrays)
    return [as_numbers(a, "the input", exact=False) if is_exact(a) else a for a in arrays]


def as_vector(data: ArrayLike, name: str, dim: int, exact: bool | None = None) -> Array:
    """Return one point or direction with ``dim`` coordinates."""
    vector = np.atleast_1d(as_numbers(data, name, exact))
    if vector.shape != (dim,):
        raise ValueError(
            f"The {name} must be a list of {dim} numbers, one for each variable, "
            f"but it has shape {vector.shape}."
        )
    return vector


def as_directions(directions: Sequence[ArrayLike], dim: int, exact: bool | None) -> Array:
    """Return the directions of a derivative, one in each row."""
    for u in directions:
        # Elsewhere, p.derivative(2) is the second derivative, or that in the third variable.
        if isinstance(u, numbers.Integral) and (u != 1 or dim > 1):
            axis = [1] + [0] * (dim - 1)
            raise ValueError(
                f"A direction is a list of {dim} number(s), not {u}. Write derivative({axis}) for "
                f"the first derivative in the first variable, and derivative({axis}, {axis}) for "
                "the second."
            )
    return np.array(alike(*(as_vector(u, "direction", dim, exact) for u in directions)))


def as_points(
    x: ArrayLike, dim: int, exact: bool | None, *, copy: bool = True
) -> tuple[Array, tuple[int, ...]]:
    """Return evaluation points as rows, and the shape in which they were arranged."""
    points = as_numbers(x, "the points", exact, copy=copy)
    if dim == 1 and points.ndim <= 1:
        points = points[..., None]
    if points.shape[-1:] != (dim,):
        raise ValueError(
            f"This function has {dim} variable(s), but the points have shape {points.shape}. "
            f"Give one point per row, so that the last axis has length {dim}."
        )
    return points.reshape(-1, dim), points.shape[:-1]


def as_sites(points: ArrayLike, exact: bool) -> Array:
    """Return between 1 and 5,000 points, one per row, which need not be distinct."""
    shape = as_rectangular(points, "the points").shape
    if len(shape) not in (1, 2) or 0 in shape:
        problem = "There are no points" if 0 in shape else f"The points have shape {shape}"
        raise ValueError(f"{problem}. Give at least one point, with one point per row.")
    if shape[0] > limits.MAX_SCATTERED_NODES:
        raise ValueError(
            f"{shape[0]:,} scattered nodes are more than the limit of "
            f"{limits.MAX_SCATTERED_NODES:,}. Use a subset."
        )
    return as_numbers(points, "the points", exact).reshape(shape[0], -1)


def as_nodes(points: ArrayLike, exact: bool) -> Array:
    """Return between 1 and 5,000 distinct nodes, one per row."""
    nodes = as_sites(points, exact)
    check_distinct(nodes)
    return nodes


def check_distinct(rows: Array, complain: Callable[[int, int], str] | None = None) -> None:
    """Raise ValueError at the first row that equals an earlier one.

    ``complain`` takes the numbers of the two, and returns a message for rows that are not nodes.

    >>> check_distinct(np.array([(0, 1), (2, 3), (0, 1)]))
    Traceback (most recent call last):
    ValueError: The points in rows 0 and 2 (counting from 0) are both (0, 1). Nodes must be ...
    """
    rows = rows.reshape(len(rows), -1)
    order = np.lexsort(rows.T)
    ordered = rows.take(order, axis=0)
    repeats = (ordered[1:] == ordered[:-1]).all(axis=1).nonzero()[0]
    if len(repeats) == 0:
        return
    place = repeats[order[repeats + 1].argmin()]
    first, second = order[place : place + 2].tolist()
    raise ValueError(
        complain(first, second)
        if complain
        else f"The points in rows {first} and {second} (counting from 0) are both "
        f"({', '.join(map(str, rows[first].tolist()))}). "
        "Nodes must be distinct: remove one of them."
    )


def as_values(values: ArrayLike, count: int, exact: bool) -> Array:
    """Return one value, or one row of values, for each of ``count`` nodes."""
    array = as_numbers(values, "the values", exact)
    if array.shape[:1] != (count,) or array.size == 0:
        found = f"{len(array)} values" if array.ndim == 1 else f"values of shape {array.shape}"
        raise ValueError(
            f"There are {count} points but {found}. "
            "Give one value, or one row of values, for each point."
        )
    return array


def check_residual(fitted: Values, values: Array, remedy: str) -> bool:
    """Return whether each component of the data is met to 1e-8 of its size, and warn if not."""
    miss = np.abs(fitted - values).reshape(len(values), -1).max(axis=0)
    size = np.abs(values).reshape(len(values), -1).max(axis=0)
    missed = np.flatnonzero(~(miss <= RESIDUAL_TOLERANCE * size))
    if len(missed):
        warn(
            f"The interpolant misses its own data by {miss[missed[0]]:.1e}, where the largest "
            f"value is {size[missed[0]]:.1e}.",
            remedy,
        )
    return len(missed) == 0


def widened(data: ArrayLike) -> Array:
    """Return a new array in which integers have 64 bits. In a browser, NumPy gives them 32."""
    array = np.array(data, order="C")
    return array.astype(np.int64, copy=False) if array.dtype.kind == "i" else array


def _real_array(data: ArrayLike, name: str, keep_integers: bool) -> Array:
    array = as_rectangular(data, name)
    if array.dtype.kind == "b":
        return array.astype(int)
    if array.dtype.kind == "f" and keep_integers and isinstance(data, list | tuple):
        # NumPy rounds a long integer that shares a list with a float or a negative number.
        return np.array(data, dtype=object) if np.any(np.abs(array) >= 2.0**53) else array
    if array.dtype.kind not in "iuf":
        for entry in np.asarray(data, dtype=object).flat:
            if not isinstance(entry, numbers.Real | Decimal):
                raise ValueError(f"Expected real numbers in {name}, but found {entry!r}.")
    return array


def _check_finite(array: Array, name: str) -> None:
    if is_exact(array):
        finite = np.array([isinstance(v, numbers.Rational) or math.isfinite(v) for v in array.flat])
    else:
        finite = np.isfinite(array)
    if not finite.all():
        first = int(np.argmin(finite))
        row = f"row {np.unravel_index(first, array.shape)[0]} of " if array.ndim else ""
        raise ValueError(
            f"Found {array.flat[first]} in {row}{name}. Every number must be finite: "
            "replace it or leave it out."
        )


def _fraction(value: object) -> Fraction:
    if isinstance(value, numbers.Rational):
        # int() matters: a Fraction built on NumPy's integers would overflow with them.
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(str(value))
