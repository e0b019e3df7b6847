"""Lower sets of multi-indices (Chapter 11).

A set is an integer array with one multi-index per row, in any order. It is *lower* if it holds
α - e_i whenever it holds α and α_i > 0. Limits: 10⁷ multi-indices, 2·10⁸ entries, 1,000
variables, and entries below 5,000.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import inf, prod
from numbers import Real
from typing import TypeAlias

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.checks import whole_number
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex

__all__ = ["box", "ball", "missing", "closure"]

# Multi-indices as a caller may give them: in rows, or as a set of tuples.
Indices: TypeAlias = ArrayLike | set[MultiIndex] | frozenset[MultiIndex]

# In a ball of radius 1, this margin keeps rounding errors from shutting out points on the sphere.
SPHERE_MARGIN = 1e-12
LEAST_COST = 1e-11  # A nonzero entry costs more than the margin, so the margin cannot pay for one.


def box(top: Sequence[int]) -> Array:
    """Return all α ≤ ``top``, with the last entry running fastest.

    Parameters
    ----------
    top : Sequence[int]
        The highest degree in each variable.

    Returns
    -------
    Array
        One multi-index in each row.

    Notes
    -----
    Chapter 11; Neidinger (2019), Definition 1.

    Examples
    --------
    >>> from lessons_lib import lowersets
    >>> lowersets.box((1, 2)).tolist()
    [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2]]
    """
    sizes = [entry + 1 for entry in indexing.as_multi_index(top)]
    check_grid(prod(sizes), len(sizes), max(sizes))
    rest, indices = np.arange(prod(sizes)), np.empty((len(sizes), prod(sizes)), dtype=int).T
    for i in reversed(range(len(sizes))):
        rest, indices[:, i] = np.divmod(rest, sizes[i])
    return indices


def ball(dim: int, degree: int, norm: float = 1) -> Array:
    """Return all α whose ``norm``-norm is at most ``degree``, in lexicographic order.

    Parameters
    ----------
    dim : int
        The number of variables.
    degree : int
        The radius of the ball, which is the highest degree in any one variable.
    norm : float
        Any positive number. The norms 1, 2 and ``math.inf`` give total, Euclidean and maximum
        degree.

    Returns
    -------
    Array
        One multi-index in each row.

    Notes
    -----
    Chapter 11 and Chapter 12. The norm 1 gives the corner of Neidinger (2019), Definition 1.

    Examples
    --------
    >>> import math
    >>> from lessons_lib import lowersets
    >>> [len(lowersets.ball(2, 3, norm)) for norm in (0.5, 1, 2, math.inf)]
    [7, 10, 11, 16]
    """
    dim, degree = whole_number(dim, "dim", least=1), whole_number(degree, "degree")
    if not isinstance(norm, Real) or not float(norm) > 0:
        raise ValueError(f"norm must be a positive number, such as 1, 2 or math.inf, not {norm!r}.")
    check_grid(1, dim, degree + 1)
    if norm == inf or degree == 0:
        return box([degree] * dim)
    if norm >= 1:
        indexing.check_size(dim, degree)
    cost = np.append(0, np.maximum((np.arange(1, degree + 1) / degree) ** float(norm), LEAST_COST))
    budget, stages = np.array([1 + SPHERE_MARGIN]), []
    for _ in range(dim):
        choices = np.searchsorted(cost, budget, side="right")
        check_grid(int(choices.sum()), dim)
        stages.append(_spread(choices))
        budget = budget[stages[-1][0]] - cost[stages[-1][1]]
    rows, indices = np.arange(len(budget)), np.empty((dim, len(budget)), dtype=int).T
    for i in reversed(range(dim)):
        parent, entry = stages.pop()
        rows, indices[:, i] = parent[rows], entry[rows]
    return indices


def missing(indices: Indices) -> MultiIndex | None:
    """Return a multi-index whose absence keeps the set from being lower, or None if it is lower.

    Parameters
    ----------
    indices : ArrayLike
        Distinct multi-indices, in rows or as a set of tuples.

    Returns
    -------
    MultiIndex | None
        Some α - e_i that is absent although α is present.

    Notes
    -----
    Chapter 11; Neidinger (2019), Definition 1.

    Examples
    --------
    >>> from lessons_lib import lowersets
    >>> lowersets.missing([(0, 0), (1, 0), (1, 1)]), lowersets.missing([(0, 0), (1, 0)])
    ((0, 1), None)
    """
    return first_gap(as_indices(indices))


def closure(indices: Indices) -> Array:
    """Return the smallest lower set that holds these multi-indices. They are its first rows.

    Parameters
    ----------
    indices : ArrayLike
        Distinct multi-indices, in rows or as a set of tuples.

    Returns
    -------
    Array
        The given rows, and then the added ones in lexicographic order.

    Notes
    -----
    Chapter 11.

    Examples
    --------
    >>> from lessons_lib import lowersets
    >>> lowersets.closure([(2, 0), (0, 1)]).tolist()
    [[2, 0], [0, 1], [0, 0], [1, 0]]
    """
    given = as_indices(indices)
    full = given.astype(np.int16)
    for i in range(full.shape[1]):
        full = full[np.lexsort([full[:, i], *np.delete(full, i, axis=1).T])]
        others = np.delete(full, i, axis=1)
        tops = full[np.append((others[1:] != others[:-1]).any(axis=1), True)]
        check_grid(int(tops[:, i].sum()) + len(tops), full.shape[1])
        line, entry = _spread(tops[:, i] + 1)
        full = tops[line]
        full[:, i] = entry
    both = np.vstack([given.astype(np.int16), full])
    order = np.lexsort(both.T[::-1])
    first = np.append(True, (both[order[1:]] != both[order[:-1]]).any(axis=1))
    return both[np.sort(order[first])].astype(int)


def as_indices(indices: Indices) -> Array:
    """Return a new array of distinct multi-indices, one per row."""
    try:
        array = np.asarray(list(indices) if isinstance(indices, set | frozenset) else indices)
    except ValueError:
        raise ValueError("The multi-indices differ in length. Make them all alike.") from None
    if array.size == 0 or array.ndim not in (1, 2) or array.dtype.kind not in "iu":
        raise ValueError(
            "Give a list of one or more multi-indices of whole numbers, such as [(0, 0), (1, 0)], "
            f"not an array of shape {array.shape} and type {array.dtype}."
        )
    array = array.reshape(len(array), -1)
    if array.min() < 0:
        row = array.min(axis=1).argmin()
        raise ValueError(f"Row {row} of the indices has a negative entry. Count ticks from 0.")
    check_grid(*array.shape, int(array.max()) + 1)
    checks.check_distinct(
        array.astype(np.int16),
        lambda first, second: (
            f"Rows {first} and {second} (counting from 0) give the same node. "
            "Nodes must be distinct: remove one of them."
        ),
    )
    return array.astype(int, order="F")  # Most of our work runs down the columns.


def check_grid(count: int, dim: int = 1, ticks: int = 1) -> None:
    """Raise ValueError unless so many nodes, variables and ticks in one are within the limits."""
    if dim > limits.MAX_VARIABLES:
        raise ValueError(
            f"{dim:,} variables are past the limit of {limits.MAX_VARIABLES:,}. Use fewer."
        )
    if ticks > limits.MAX_TICKS:
        raise ValueError(
            f"{ticks:,} ticks in one variable are past the limit of {limits.MAX_TICKS:,}. "
            "Use fewer."
        )
    if count > min(limits.MAX_INDICES, limits.MAX_INDEX_ENTRIES // dim):
        raise ValueError(
            f"At least {Decimal(count):.2e} nodes in {dim} variables are past the limit of "
            f"{limits.MAX_INDICES:,} nodes, or {limits.MAX_INDEX_ENTRIES:,} coordinates. "
            "Lower the degree or use fewer variables."
        )


def first_gap(indices: Array) -> MultiIndex | None:
    """Return a multi-index that is absent although the next on its line is present, if any is."""
    small = compact(indices)
    for i, order in line_orders(small):
        ordered = small.T.take(order, axis=1)
        needed = ordered.copy()
        needed[i] -= 1
        absent = (needed != np.roll(ordered, 1, axis=1)).any(axis=0) & (ordered[i] > 0)
        if absent.any():
            return tuple(needed[:, absent.argmax()].tolist())
    return None


def compact(indices: Array) -> Array:
    """Return the entries in one or two bytes each, which NumPy sorts in linear time."""
    return indices.astype(np.min_scalar_type(indices.max()), order="F")


def line_orders(indices: Array) -> Iterator[tuple[int, Array]]:
    """Yield each variable with an order of the rows that lists its lines one after another."""
    order = np.lexsort(indices.T)
    for i in range(indices.shape[1]):
        if i:  # Entry i - 1 becomes the most significant, which leaves entry i the least.
            order = order.take(indices[:, i - 1].take(order).argsort(kind="stable"))
        yield i, order


def _spread(lengths: Array) -> tuple[Array, Array]:
    """Return the line and the place in it of each member of lines that are laid end to end."""
    line = np.repeat(np.arange(len(lengths)), lengths)
    return line, np.arange(len(line)) - (np.cumsum(lengths) - lengths)[line]
