"""Nodes on a grid: tick marks in each variable, and a multi-index for each node (Chapter 11)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Sized
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lessons_lib.core import checks, limits
from lessons_lib.core.boxes import as_bounds, stretch
from lessons_lib.core.checks import as_numbers
from lessons_lib.core.pickling import Stored
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, Scalar
from lessons_lib.newton import lowersets, nodes

__all__ = ["Grid"]

# Ticks as a caller may give them: a list for each variable, or a flat list for just one.
Ticks: TypeAlias = ArrayLike | Iterable[ArrayLike]


class Grid(Stored):
    """The nodes x(α) = (ticks[0][α_1], ticks[1][α_2], ...), one for each row α of ``indices``.

    Ticks and indices stay in the order given.

    Parameters
    ----------
    ticks : ArrayLike
        A list of distinct ticks for each variable. A flat list is one variable.
    indices : ArrayLike
        Distinct multi-indices, in rows or as a set of tuples. They need not form a lower set, but
        only ``is_lower`` grids may have more than 5,000 nodes when they are interpolated.

    Attributes
    ----------
    ticks : tuple[Array, ...]
        The ticks of each variable. Like ``points``, they hold floats, or fractions if any tick was
        given as a ``Fraction``.
    indices : Array
        The multi-indices, of shape ``(n, dim)``.
    dim : int
        The number of variables.
    degree : int
        The highest total degree of a multi-index.

    Notes
    -----
    Chapter 10 and Chapter 11; Neidinger (2019), sections 3.1 and 3.2.

    Examples
    --------
    >>> from lessons_lib import newton
    >>> grid = newton.Grid([[0, 1], [5, 7]], [(0, 0), (1, 0), (0, 1)])
    >>> grid.points.tolist(), grid.is_lower
    ([[0.0, 5.0], [1.0, 5.0], [0.0, 7.0]], True)
    >>> gap = newton.Grid([[0, 1, 2, 3]], [(0,), (2,)])
    >>> gap.missing, gap.used_ticks(exact=False)
    ((1,), [array([0., 1., 2.])])
    """

    _stored = ("_given",)

    def __init__(self, ticks: Ticks, indices: lowersets.Indices) -> None:
        given = per_variable(ticks)
        self._hold(given, as_ticks(given, has_fractions(given)), lowersets.as_indices(indices))
        check_indices(self.ticks, self.indices)

    @classmethod
    def box(cls, ticks: Ticks) -> Grid:
        """Return all combinations of ticks, with ``points`` in the order of ``table.ravel()``.

        Parameters
        ----------
        ticks : ArrayLike
            A list of distinct ticks for each variable. A flat list is one variable.

        Returns
        -------
        Grid
            The box. For accuracy its ``ticks`` are put into Leja's order, and its ``indices`` refer
            to that order.

        Examples
        --------
        >>> from lessons_lib import newton
        >>> newton.Grid.box([[1990, 2000], [0, 5]]).points.tolist()
        [[1990.0, 0.0], [1990.0, 5.0], [2000.0, 0.0], [2000.0, 5.0]]
        """
        given = per_variable(ticks)
        checked = as_ticks(given, exact=False)
        indices = lowersets.box([len(t) - 1 for t in checked])
        orders = [nodes.leja_order(t) for t in checked]
        for i, order in enumerate(orders):
            indices[:, i] = np.argsort(order)[indices[:, i]]
        given = [[t[j] for j in order] for t, order in zip(given, orders)]
        return cls._of_lower_set(given, as_ticks(given, has_fractions(given)), indices)

    @classmethod
    def chebyshev(
        cls, dim: int, degree: int, norm: float = 1, *, bounds: ArrayLike = (-1, 1)
    ) -> Grid:
        """Return Leja-ordered Chebyshev–Lobatto ticks, with all α of norm at most ``degree``.

        Parameters
        ----------
        dim : int
            The number of variables.
        degree : int
            The highest degree in any one variable, which has ``degree + 1`` ticks.
        norm : float
            The norms 1, 2 and ``math.inf`` give total, Euclidean and maximum degree.
        bounds : ArrayLike
            A pair (low, high) for all the variables, or a pair for each.

        Returns
        -------
        Grid
            A lower grid, in floats.

        Examples
        --------
        >>> from lessons_lib import newton
        >>> newton.Grid.chebyshev(2, 1, bounds=[(0, 1), (10, 20)]).points.tolist()
        [[1.0, 20.0], [1.0, 10.0], [0.0, 20.0]]
        """
        indices, ticks = lowersets.ball(dim, degree, norm), nodes.chebyshev(degree)
        rows = tuple(stretch(ticks[nodes.leja_order(ticks)], as_bounds(bounds, dim)))
        for i, row in enumerate(rows):
            check_distinct(row, i)  # Rounding may merge ticks in a very short interval.
        return cls._of_lower_set(rows, rows, indices)

    @classmethod
    def from_points(cls, points: ArrayLike) -> Grid:
        """Return the lower grid that has these points in this order, or raise ValueError.

        Parameters
        ----------
        points : ArrayLike
            Distinct nodes, of shape ``(n, dim)``. Coordinates count as one tick only if they are
            equal, so round noisy ones first.

        Returns
        -------
        Grid
            A grid whose most used ticks come first.

        Examples
        --------
        >>> from lessons_lib import newton
        >>> newton.Grid.from_points([(3, 8), (5, 8), (5, 2)]).indices.tolist()
        [[1, 0], [0, 0], [0, 1]]
        """
        return lower_grid(*ticks_and_places(_as_rows(points)))

    @cached_property
    def points(self) -> Array:
        """The nodes, one per row."""
        return points_at(self.ticks, self.indices)

    @property
    def is_lower(self) -> bool:
        """Whether the indices form a lower set."""
        return self.missing is None

    @cached_property
    def missing(self) -> MultiIndex | None:
        """A multi-index whose absence keeps the set from being lower, or None if it is lower."""
        return lowersets.first_gap(self.indices)

    def used_ticks(self, exact: bool) -> list[Array]:
        """Return each variable's ticks up to the last that a node has, in fractions or floats.

        Parameters
        ----------
        exact : bool
            Whether to give fractions.

        Returns
        -------
        list[Array]
            A flat array for each variable.
        """
        ticks = self.ticks
        if exact != checks.is_exact(ticks[0]):
            ticks = self._fractions if exact else as_ticks(ticks, exact=False)
        return [t[: top + 1] for t, top in zip(ticks, self.indices.max(axis=0))]

    def basis(self, x: ArrayLike) -> Array:
        """Return the Newton polynomials q_α at points, along a new last axis, without scaling.

        Parameters
        ----------
        x : ArrayLike
            Points of shape ``(..., dim)``. In one variable, a flat list will do.

        Returns
        -------
        Array
            The values, of shape ``(..., n)``, in the order of ``indices``. At the nodes this is
            Neidinger's matrix G. Points of integers and fractions give fractions.

        Examples
        --------
        >>> from lessons_lib import newton
        >>> newton.Grid([0, 1, 2], [0, 1, 2]).basis(5.0).tolist()
        [1.0, 5.0, 20.0]
        """
        points, shape = checks.as_points(x, self.dim, None)
        if len(points) * len(self) > limits.MAX_SCATTERED_NODES**2:
            raise ValueError(
                f"{len(self):,} polynomials at {len(points):,} points are past the limit of "
                f"{limits.MAX_SCATTERED_NODES**2:,} values. Use fewer points at a time."
            )
        q = checks.zeros((len(points), len(self)), checks.is_exact(points)) + 1
        for i, ticks in enumerate(self.used_ticks(checks.is_exact(points))):
            table = np.cumprod(np.insert(points[:, i, None] - ticks[:-1], 0, 1, axis=1), axis=1)
            q *= table[:, self.indices[:, i]]
        return q.reshape(*shape, len(self))

    def __len__(self) -> int:
        return len(self.indices)

    def __repr__(self) -> str:
        return f"<Grid of {len(self):,} nodes in {self.dim} variable(s), degree {self.degree}>"

    @classmethod
    def _of_lower_set(cls, given: Ticks, ticks: tuple[Array, ...], indices: Array) -> Grid:
        """Return the grid of a set that was made lower, without sorting it to find that out."""
        grid = cls.__new__(cls)
        grid._hold(given, ticks, indices)
        grid.missing = None
        return grid

    def _hold(self, given: Ticks, ticks: tuple[Array, ...], indices: Array) -> None:
        self._given, self.ticks, self.indices = given, ticks, indices
        self.dim, self.degree = len(ticks), int(indices.sum(axis=1).max())
        self._restore()

    def _restore(self) -> None:
        checks.freeze(*self.ticks, self.indices)

    @cached_property
    def _fractions(self) -> tuple[Array, ...]:
        return as_ticks(self._given, exact=True)


def points_at(ticks: Sequence[Array], indices: Array) -> Array:
    """Return the node of each multi-index, read-only."""
    points = np.empty(indices.shape, dtype=ticks[0].dtype)
    for i, row in enumerate(ticks):
        points[:, i] = row.take(indices[:, i])
    checks.freeze(points)
    return points


def ticks_and_places(points: Array) -> tuple[list[Array], Array]:
    """Return each variable's sorted ticks, and each checked point's places among them."""
    found = [np.unique(column, return_inverse=True) for column in points.T]
    return [ticks for ticks, _ in found], np.column_stack([place for _, place in found])


def lower_grid(ticks: list[Array], places: Array) -> Grid:
    """Return the nodes with these places as a lower set, or raise ValueError.

    If any order of the ticks will do, then so will that which puts the most used first.
    """
    lowersets.check_grid(len(places), len(ticks), max(map(len, ticks)))
    orders = [nodes.leja_order(t, priority=np.bincount(p)) for t, p in zip(ticks, places.T)]
    indices = np.column_stack([np.argsort(order)[p] for order, p in zip(orders, places.T)])
    ticks = [t[order] for t, order in zip(ticks, orders)]
    grid = Grid(ticks, indices)
    if grid.missing is not None:
        needed = ", ".join(str(t[j]) for t, j in zip(ticks, grid.missing))
        raise ValueError(
            f"No order of the ticks makes these points a lower set: the best order needs "
            f"({needed}) as well. Add points, round coordinates that should be equal, or use "
            "least.interpolate, which takes any nodes."
        )
    return grid


def _as_rows(points: ArrayLike) -> Array:
    """Return points in rows: as fractions if any is given as one, and otherwise as floats."""
    array = as_numbers(points, "the points", exact=False)
    if array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(f"Give at least one point, one per row, not shape {array.shape}.")
    if np.asarray(points).dtype == object and has_fractions([np.asarray(points).flat]):
        array = as_numbers(points, "the points", exact=True)
    lowersets.check_grid(len(array), array.size // len(array))
    return array.reshape(len(array), -1)


def as_ticks(ticks: Ticks, exact: bool | None) -> tuple[Array, ...]:
    """Return an array of distinct ticks for each variable. A flat list is one variable."""
    checked = []
    for i, given in enumerate(per_variable(ticks)):
        name = f"the ticks of variable {i}"
        checked.append(as_numbers(given, name, exact))
        if checked[-1].ndim != 1 or len(given) == 0:
            raise ValueError(f"Give {name} as a flat list of one or more numbers.")
        check_distinct(checked[-1], i)
    return tuple(checked)


def check_distinct(ticks: Array, i: int) -> None:
    """Raise ValueError if variable ``i`` has the same tick twice."""
    checks.check_distinct(
        ticks,
        lambda first, second: (
            f"The tick {ticks[first]} is repeated, in places {first} and {second} of variable {i} "
            "(counting from 0). Ticks must be distinct: remove one of them."
        ),
    )


def check_indices(ticks: tuple[Array, ...], indices: Array) -> None:
    """Raise ValueError unless every multi-index names one tick of each variable."""
    if indices.shape[1] != len(ticks):
        raise ValueError(
            f"There are ticks for {len(ticks)} variable(s), but the multi-indices have "
            f"{indices.shape[1]} entries. Give one list of ticks for each entry."
        )
    for i, row in enumerate(indices.argmax(axis=0)):
        if indices[row, i] >= len(ticks[i]):
            raise ValueError(
                f"Row {row} of the indices asks for tick {indices[row, i]} of variable {i}, which "
                f"has {len(ticks[i])} ticks, counted from 0. Add ticks or remove that row."
            )


def per_variable(ticks: object) -> list[list[Scalar]]:
    """Return a list for each variable, of the ticks just as they were given."""
    if not isinstance(ticks, Iterable) or isinstance(ticks, Mapping | str):
        raise ValueError(f"Give a list of ticks for each variable, not {ticks!r}.")
    if isinstance(ticks, Sized):
        lowersets.check_grid(1, ticks=len(ticks))
    lists = list(ticks)
    is_list = [isinstance(t, Iterable) and not isinstance(t, str) for t in lists]
    if not any(is_list):
        lists = [lists]
    elif not all(is_list):
        raise ValueError(f"Give the ticks of variable {is_list.index(False)} as a list.")
    lists = [t if isinstance(t, Sized) else list(t) for t in lists]
    lowersets.check_grid(1, len(lists), max(map(len, lists)))
    return [list(t) for t in lists]


def has_fractions(lists: Iterable[Iterable[object]]) -> bool:
    """Return whether any tick is a ``Fraction``."""
    return any(isinstance(tick, Fraction) for ticks in lists for tick in ticks)
