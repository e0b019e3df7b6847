"""From values on a grid to coefficients in the scaled Newton basis, and back (Chapter 11).

The coefficients in the basis h_α = q_α / q_α(x(α)) are called surpluses. A transform holds all the
work that depends on the nodes alone. Its arguments have been checked by ``newton``.
"""

import sys
from functools import cached_property

import numpy as np

from lessons_lib.core import checks, lapack, limits, linear
from lessons_lib.core.tolerances import EPSILON
from lessons_lib.core.typing import Array
from lessons_lib.newton import axis
from lessons_lib.newton.axis import Axis
from lessons_lib.newton.engine.grid_lines import Lines
from lessons_lib.newton.grids import Grid


class Transform:
    """The map between values and surpluses on one grid, in floats or in fractions."""

    def __init__(self, grid: Grid, exact: bool) -> None:
        if len(grid) > limits.MAX_SCATTERED_NODES and not grid.is_lower:
            raise ValueError(
                f"These {len(grid):,} multi-indices lack {grid.missing}, so they are not a lower "
                f"set, and other sets are limited to {limits.MAX_SCATTERED_NODES:,}. "
                "Fill the gaps."
            )
        self.grid, self.exact, self.ticks = grid, exact, grid.used_ticks(exact)

    @cached_property
    def axes(self) -> list[Axis]:
        """The basis of each variable."""
        return axis.for_each(self.ticks)

    @cached_property
    def lines(self) -> Lines:
        """The grid lines, if the set is lower."""
        return Lines(self.grid.indices, self.exact)

    @cached_property
    def peaks(self) -> Array:
        """The largest size of each h_α at the nodes and half way between them, in floats."""
        return self.products([a.peaks for a in self.axes])

    def products(self, tables: list[Array]) -> Array:
        """Return the product of tables[i][α_i] over the variables, for each multi-index."""
        result = tables[0].take(self.grid.indices[:, 0])
        for table, entries in zip(tables[1:], self.grid.indices.T[1:]):
            result *= table.take(entries)
        return result

    def surpluses(self, values: Array) -> Array:
        """Return the coefficients of the interpolant in the scaled Newton basis."""
        if self.grid.is_lower:
            return self.lines.sweep(self._matrices, values, _solve_in_place)
        order, G = self._system
        solution = _solve_in_place(G, values[order].reshape(len(G), -1))
        return solution[np.argsort(order)].reshape(values.shape)

    def values(self, surpluses: Array) -> Array:
        """Return the values at the nodes: the inverse of ``surpluses``."""
        if self.grid.is_lower:
            return self.lines.sweep(self._matrices, surpluses)
        order, G = self._system
        return np.tensordot(G, surpluses[order], 1)[np.argsort(order)]

    def worst_miss(self, surpluses: Array) -> Array:
        """Return a bound on how far rounding can have made each component miss its data.

        Substitution with m unknowns is exact for a matrix whose entries are off by m roundings.
        """
        roundings = sum(map(len, self.ticks)) + (0 if self.grid.is_lower else len(self.grid))
        terms = self.peaks @ abs(surpluses.reshape(len(surpluses), -1))
        return roundings * EPSILON * terms + sys.float_info.min

    def check_exact_cost(self, values: Array) -> None:
        """Refuse an exact fit to values like these if it would seem to hang."""
        n, dim = self.grid.indices.shape
        steps = self.grid.indices.sum() + 2 * dim * n if self.grid.is_lower else n * n * dim / 2
        operations = 2 * (steps * values[:1].size + sum(len(t) ** 2 for t in self.ticks))
        limits.check_differences(operations, self.ticks, values)

    @cached_property
    def _matrices(self) -> dict[int, Array]:
        return {i: a.G for i, a in enumerate(self.axes)}

    @cached_property
    def _system(self) -> tuple[Array, Array]:
        """Return an order of the nodes by degree, and the triangular matrix in that order."""
        order = np.argsort(self.grid.indices.sum(axis=1), kind="stable")
        G = checks.zeros((len(order), len(order)), self.exact) + 1
        for a, entries in zip(self.axes, self.grid.indices[order].T):
            G *= a.G[np.ix_(entries, entries)]
        return order, np.tril(G)


def _solve_in_place(G: Array, columns: Array) -> Array:
    """Return x with G x = ``columns``, which may be overwritten. G has ones on its diagonal."""
    if checks.is_exact(G):
        return linear.solve_triangular(G, columns, lower=True)
    return lapack.solve_triangular(G, columns, lower=True, unit=True, overwrite=True)
