"""Divided differences as Neidinger (2019) states them, for reading and tracing (Chapters 10, 11).

A *table* is a dictionary from the multi-indices of a lower set to numbers. Integers and fractions
stay exact. These loops do not scale or reorder anything, and do not check their accuracy: for real
work use ``newton.interpolate``.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, Scalar
from lessons_lib.indexing import moved
from lessons_lib.newton import lowersets
from lessons_lib.newton.grids import Ticks, as_ticks, check_indices

__all__ = [
    "divided_differences",
    "coordinate_wise",
    "decreasing_order",
    "arrow",
    "nested",
    "position",
    "neighbour_positions",
]

Table: TypeAlias = dict[MultiIndex, Scalar]


def divided_differences(ticks: Ticks, values: ArrayLike) -> Array:
    """Return the Newton coefficients f[0, 0], f[0, 1], ... of data in one variable.

    Parameters
    ----------
    ticks : ArrayLike
        A flat list of distinct numbers, in any order.
    values : ArrayLike
        One number for each tick.

    Returns
    -------
    Array
        One coefficient for each tick. They are fractions unless a tick or value is a float.

    Notes
    -----
    Chapter 10; Neidinger (2019), section 2, formulas (1) and (2).

    Examples
    --------
    >>> from lessons_lib import differences
    >>> differences.divided_differences([0.0, 1.0, 2.0], [1, 3, 2]).tolist()
    [1.0, 2.0, -1.5]
    """
    x, a = _one_variable(ticks, values)
    for t in range(1, len(x)):
        a[t:] = (a[t:] - a[t - 1 : -1]) / (x[t:] - x[:-t])
    return a


def coordinate_wise(ticks: Ticks, values: Mapping[MultiIndex, Scalar]) -> list[Table]:
    """Return the table before and after each pass, working through one variable at a time.

    Parameters
    ----------
    ticks : ArrayLike
        A list of distinct ticks for each variable. A flat list is one variable.
    values : Mapping[MultiIndex, Scalar]
        The value at the node of each multi-index of a lower set.

    Returns
    -------
    list[dict[MultiIndex, Scalar]]
        The tables, of which the last holds the Newton coefficients f[0, β].

    Notes
    -----
    Chapter 11; Neidinger (2019), section 3.4.

    Examples
    --------
    >>> from lessons_lib import differences
    >>> values = {(0, 0): 1, (1, 0): 5, (0, 1): 0}
    >>> differences.coordinate_wise([[0.0, 2.0], [0.0, 1.0]], values)[-1]
    {(0, 0): 1.0, (1, 0): 2.0, (0, 1): -1.0}
    """
    x, A = _checked(ticks, values)
    tables, downwards = [A.copy()], sorted(A, key=sum, reverse=True)
    for i in range(len(x)):
        for t in range(1, max(beta[i] for beta in A) + 1):
            for beta in downwards:
                if beta[i] >= t:
                    _difference(A, x, beta, i, t)
            tables.append(A.copy())
    return tables


def decreasing_order(ticks: Ticks, values: Mapping[MultiIndex, Scalar]) -> list[Table]:
    """Return the table before and after each pass, finishing one degree at a time.

    Parameters
    ----------
    ticks : ArrayLike
        A list of distinct ticks for each variable. A flat list is one variable.
    values : Mapping[MultiIndex, Scalar]
        The value at the node of each multi-index of a lower set.

    Returns
    -------
    list[dict[MultiIndex, Scalar]]
        The tables, of which the last holds the Newton coefficients f[0, β].

    Notes
    -----
    Chapter 11; Neidinger (2019), sections 3.3 and 3.4.

    Examples
    --------
    >>> from lessons_lib import differences
    >>> tables = differences.decreasing_order([0.0, 1.0, 2.0], {(0,): 1, (1,): 3, (2,): 2})
    >>> [list(A.values()) for A in tables]
    [[1.0, 3.0, 2.0], [1.0, 2.0, -1.0], [1.0, 2.0, -1.5]]
    """
    x, A = _checked(ticks, values)
    tables, downwards = [A.copy()], sorted(A, key=sum, reverse=True)
    for r in range(1, sum(downwards[0]) + 1):
        for beta in downwards:
            if sum(beta) >= r:
                _difference(A, x, beta, *arrow(beta, r))
        tables.append(A.copy())
    return tables


def arrow(beta: Sequence[int], r: int) -> tuple[int, int]:
    """Return the variable i and the span t of step number ``r`` at the multi-index β.

    Parameters
    ----------
    beta : Sequence[int]
        The place of an entry in the table.
    r : int
        From 1 to the degree of β.

    Returns
    -------
    tuple[int, int]
        The variable, counted from 0, and how many ticks back the divisor reaches.

    Notes
    -----
    Chapter 11; the arrows of Neidinger (2019), Table 1.

    Examples
    --------
    >>> from lessons_lib import differences
    >>> [differences.arrow((2, 1), r) for r in (1, 2, 3)]
    [(0, 1), (0, 2), (1, 1)]
    """
    t = r
    for i, entry in enumerate(beta):
        if 1 <= t <= entry:
            return i, t
        t -= entry
    raise ValueError(f"The steps at {beta} are numbered 1 to {sum(beta)}, so not {r}.")


def nested(ticks: Ticks, coefficients: Mapping[MultiIndex, Scalar], point: ArrayLike) -> Scalar:
    """Return the value of a Newton form at one point, by nested multiplication.

    Parameters
    ----------
    ticks : ArrayLike
        A list of distinct ticks for each variable. A flat list is one variable.
    coefficients : Mapping[MultiIndex, Scalar]
        The coefficient of q_α for each α of a lower set, as in the last table of
        ``coordinate_wise``.
    point : ArrayLike
        One coordinate for each variable.

    Returns
    -------
    Scalar
        A fraction, unless some input is a float.

    Notes
    -----
    Chapter 10; Neidinger (2019) mentions the scheme in section 3.2.

    Examples
    --------
    >>> from lessons_lib import differences
    >>> differences.nested([0, 1, 2], {(0,): 1, (1,): 2, (2,): -1}, 3)
    Fraction(1, 1)
    """
    x, A = _checked(ticks, coefficients)
    z = checks.as_vector(point, "point", len(x)).tolist()
    for beta in sorted(A, reverse=True)[:-1]:
        i = max(i for i, entry in enumerate(beta) if entry)
        A[moved(beta, i, -1)] += (z[i] - x[i][beta[i] - 1]) * A[beta]
    return A[(0,) * len(x)]


def position(alpha: Sequence[int]) -> int:
    """Return the number of multi-indices before α in Neidinger's order 1, x, y, x², xy, ...

    Parameters
    ----------
    alpha : Sequence[int]
        The exponents of a monomial.

    Returns
    -------
    int
        The paper's linear index less 1, since we count from 0.

    Notes
    -----
    Chapter 11; Neidinger (2019), section 3.4, the order (5).

    Examples
    --------
    >>> from lessons_lib import differences
    >>> differences.position((2, 1))
    7
    """
    alpha = indexing.as_multi_index(alpha)
    return sum(indexing.count(len(alpha) - i, sum(alpha[i:]) - 1) for i in range(len(alpha)))


def neighbour_positions(alpha: Sequence[int]) -> list[int | None]:
    """Return the position of α - e_i for each i, or None where α_i is 0.

    Parameters
    ----------
    alpha : Sequence[int]
        The exponents of a monomial.

    Returns
    -------
    list[int | None]
        One entry for each variable, counted as ``position`` counts.

    Notes
    -----
    Chapter 11; Neidinger (2019), section 3.4.

    Examples
    --------
    >>> from lessons_lib import differences
    >>> differences.neighbour_positions((2, 1))
    [4, 3]
    >>> differences.neighbour_positions((0, 3))
    [None, 5]
    """
    place, places = position(alpha), []
    for i, entry in enumerate(alpha):
        place -= indexing.count(len(alpha) - 1 - i, sum(alpha[i:]) - 1)
        places.append(place if entry else None)
    return places


def _difference(A: Table, x: list[list[Scalar]], beta: MultiIndex, i: int, t: int) -> None:
    A[beta] = (A[beta] - A[moved(beta, i, -1)]) / (x[i][beta[i]] - x[i][beta[i] - t])


def _one_variable(ticks: Ticks, values: ArrayLike) -> list[Array]:
    x, *others = as_ticks(ticks, None)
    a = checks.as_numbers(values, "the values")
    if others or a.shape != x.shape:
        raise ValueError(
            f"Give the ticks of one variable and a number for each, not {1 + len(others)} list(s) "
            f"of ticks, starting with {len(x)}, and values of shape {a.shape}."
        )
    x, a = checks.alike(x, a)
    if checks.is_exact(a):
        limits.check_differences(2 * len(x) ** 2, [x], a)
    return [x, a]


def _checked(ticks: Ticks, table: object) -> tuple[list[list[Scalar]], Table]:
    if not isinstance(table, Mapping):
        raise ValueError("Give a dictionary with a number for each multi-index, as {(0, 0): 5}.")
    x, indices = as_ticks(ticks, None), lowersets.as_indices(list(table))
    check_indices(x, indices)
    if len(indices) * int(indices.max(axis=0).sum()) > limits.MAX_TABLE_STEPS:
        raise ValueError(
            f"The passes over {len(indices):,} entries would take more than "
            f"{limits.MAX_TABLE_STEPS:,} steps. Use newton.interpolate."
        )
    if (gap := lowersets.missing(indices)) is not None:
        raise ValueError(
            f"The table lacks {gap}, so it is not a lower set. Add it, or use newton.interpolate."
        )
    entries = checks.as_numbers(list(table.values()), "the table")
    if entries.ndim != 1:
        raise ValueError("Give one number for each multi-index, or use newton.interpolate.")
    entries, *arrays = checks.alike(entries, *x)
    if checks.is_exact(entries):
        used = [t[: top + 1] for t, top in zip(arrays, indices.max(axis=0))]
        limits.check_differences(4 * indices.sum(), used, entries)
    return [t.tolist() for t in arrays], dict(zip(map(tuple, indices.tolist()), entries.tolist()))
