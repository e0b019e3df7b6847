"""Divided differences as Neidinger (2019) states them, for reading and tracing (Chapters 10, 11).

A *table* is a dictionary from the multi-indices of a lower set to numbers. Integers and fractions
stay exact. These loops do not scale or reorder anything, and do not check their accuracy: for real
work use ``newton.interpolate``.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.typing import Array
from lessons_lib.indexing import moved
from lessons_lib.newton import lowersets
from lessons_lib.newton.grids import as_ticks, check_indices

__all__ = [
    "arrow",
    "coordinate_wise",
    "decreasing_order",
    "divided_differences",
    "neighbour_positions",
    "nested",
    "position",
]

Table: TypeAlias = dict[tuple[int, ...], Any]


def divided_differences(ticks: Any, values: Any) -> Array:
    """Return the Newton coefficients f[0, 0], f[0, 1], ... of data in one variable.

    >>> divided_differences([0.0, 1.0, 2.0], [1, 3, 2]).tolist()
    [1.0, 2.0, -1.5]
    """
    x, a = _one_variable(ticks, values)
    for t in range(1, len(x)):
        a[t:] = (a[t:] - a[t - 1 : -1]) / (x[t:] - x[:-t])
    return a


def coordinate_wise(ticks: Any, values: Mapping[tuple[int, ...], Any]) -> list[Table]:
    """Return the table before and after each pass, working through one variable at a time.

    The last table holds the Newton coefficients f[0, β].

    >>> coordinate_wise([[0.0, 2.0], [0.0, 1.0]], {(0, 0): 1, (1, 0): 5, (0, 1): 0})[-1]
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


def decreasing_order(ticks: Any, values: Mapping[tuple[int, ...], Any]) -> list[Table]:
    """Return the table before and after each pass, finishing one degree at a time.

    The last table holds the Newton coefficients f[0, β].

    >>> [list(A.values()) for A in decreasing_order([0.0, 1.0, 2.0], {(0,): 1, (1,): 3, (2,): 2})]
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

    >>> [arrow((2, 1), r) for r in (1, 2, 3)]
    [(0, 1), (0, 2), (1, 1)]
    """
    t = r
    for i, entry in enumerate(beta):
        if 1 <= t <= entry:
            return i, t
        t -= entry
    raise ValueError(f"The steps at {beta} are numbered 1 to {sum(beta)}, so not {r}.")


def nested(ticks: Any, coefficients: Mapping[tuple[int, ...], Any], point: Any) -> Any:
    """Return the value of a Newton form at one point, by nested multiplication.

    >>> nested([0, 1, 2], {(0,): 1, (1,): 2, (2,): -1}, 3)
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

    >>> position((2, 1))
    7
    """
    alpha = indexing.as_multi_index(alpha)
    return sum(indexing.count(len(alpha) - i, sum(alpha[i:]) - 1) for i in range(len(alpha)))


def neighbour_positions(alpha: Sequence[int]) -> list[int | None]:
    """Return the position of α - e_i for each i, or None where α_i is 0.

    >>> neighbour_positions((2, 1)), neighbour_positions((0, 3))
    ([4, 3], [None, 5])
    """
    place, places = position(alpha), []
    for i, entry in enumerate(alpha):
        place -= indexing.count(len(alpha) - 1 - i, sum(alpha[i:]) - 1)
        places.append(place if entry else None)
    return places


def _difference(A: Table, x: list[list[Any]], beta: tuple[int, ...], i: int, t: int) -> None:
    A[beta] = (A[beta] - A[moved(beta, i, -1)]) / (x[i][beta[i]] - x[i][beta[i] - t])


def _one_variable(ticks: Any, values: Any) -> list[Array]:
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


def _checked(ticks: Any, table: Any) -> tuple[list[list[Any]], Table]:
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
