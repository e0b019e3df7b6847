"""Values of a tensor product of natural splines, given by its table on a grid (Chapter 16).

The plain way sums over the whole table at every point. But a point lies in one cell of the grid,
where a spline is a polynomial with few coefficients. So we turn the table into local pieces along
as many variables as memory allows, and use the cardinal splines only in the others.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lessons_lib.blending.engine import spline_pieces
from lessons_lib.core.typing import Array, MultiIndex

# The coefficients that the pieces of one interpolant may take, and the numbers in use at a time.
PIECES_ROOM, WORKSPACE = 5 * 10**6, 10**6

# To look up a number costs about this many operations of a matrix product.
LOOKUP = 30


class TensorSpline:
    """The spline through a table, given a pair ``(knots, n)`` for each variable.

    The table has a row for each node, the last variable changing fastest. The pieces may take
    ``room`` times its memory. The variables that they serve are ``local``, and the others are
    ``plain``. Each point needs about ``width`` numbers.
    """

    def __init__(self, table: Array, axes: Sequence[tuple[Array, int]], room: int) -> None:
        self._table, self._axes = table, axes
        self.local = _local_variables(table.size, axes, room)
        self.plain = [i for i in range(len(axes)) if i not in self.local]
        self.width = _looked_up(table.size, [axes[i] for i in self.local])
        if not self.local:
            self.width //= len(axes[0][0])
        self.width += sum(len(axes[i][0]) for i in self.plain)

    def __call__(self, x: Array, cardinals: Sequence[Array], alpha: MultiIndex) -> Array:
        """Return D^α at x, given that derivative of each plain variable's cardinal splines."""
        if not self.local:
            return combine(self._table, cardinals)
        found = [spline_pieces.locate(*self._sorted(i), x[:, i], alpha[i]) for i in self.local]
        cells = self._pieces[tuple(interval for interval, _ in found)]
        return _sum_axes(cells, [*(powers for _, powers in found), *cardinals])

    def _sorted(self, i: int) -> tuple[Array, int]:
        return np.sort(self._axes[i][0]), self._axes[i][1]

    @cached_property
    def _pieces(self) -> Array:
        """The coefficients: by interval, then by power, then along the table's other axes."""
        # NumPy allows only 64 axes, so a variable with one knot gets none.
        used = [i for i, (knots, _) in enumerate(self._axes) if len(knots) > 1]
        table = self._table.reshape(*(len(self._axes[i][0]) for i in used), -1)
        table = np.moveaxis(table, list(map(used.index, self.local)), range(len(self.local)))
        last = len(self.local) - 1
        for i in reversed(self.local):  # Each turn takes the last of these axes to the front.
            knots, n = self._axes[i]
            lines = np.moveaxis(table, last, 0)[np.argsort(knots)]
            pieces = spline_pieces.local_pieces(np.sort(knots), n, lines.reshape(len(knots), -1))
            table = np.moveaxis(pieces.reshape(-1, 2 * n, *lines.shape[1:]), 1, last + 1)
        return np.ascontiguousarray(table)


def combine(table: Array, weights: Sequence[Array]) -> Array:
    """Return a table summed along each variable, with a row of ``weights[i]`` for each result."""
    return _sum_axes(weights[0] @ table.reshape(weights[0].shape[1], -1), weights[1:])


def _sum_axes(values: Array, weights: Sequence[Array]) -> Array:
    """Return the same for a table of its own at each point."""
    for w in weights:
        values = np.einsum("pi,pir->pr", w, values.reshape(*w.shape, -1))
    return values


def _local_variables(size: int, axes: Sequence[tuple[Array, int]], room: int) -> list[int]:
    """Return the longest variables whose pieces fit, or none if a matrix product is quicker."""
    chosen = []
    for i in np.argsort([-len(knots) for knots, _ in axes], kind="stable").tolist():
        knots, n = axes[i]
        if len(knots) > 2 * n and room >= 2 * n:
            chosen.append(i)
            room //= 2 * n
    spared = size + LOOKUP * sum(2 * axes[i][1] * len(axes[i][0]) for i in chosen)
    return chosen if LOOKUP * _looked_up(size, [axes[i] for i in chosen]) < spared else []


def _looked_up(size: int, local: Sequence[tuple[Array, int]]) -> int:
    """Return how many coefficients belong to one cell of the local variables."""
    for knots, n in local:
        size = size // len(knots) * 2 * n
    return size
