"""A combination of Arnoldi's orthogonal polynomials: its values and its coefficients (Chapter 8).

Replaying the steps costs about n^1.5 operations a point in two variables, and a sum of n products
only n. So for very many points we replay once, on Chebyshev coefficients, and sum those.
"""

from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from lessons_lib import indexing
from lessons_lib.core.chebyshev import StartBasis
from lessons_lib.core.checks import Array
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.indexing.polynomial import MAX_DEGREE, check_size
from lessons_lib.least import arnoldi
from lessons_lib.least.engine.frames import Frame

CHUNK = 1024
TABLE_ENTRIES = 2**21

# The Chebyshev sum is used only if it matches the replay at the nodes to this relative error.
AGREEMENT = 1e-13


class Replayed:
    """The function with these coefficients in the basis that ``steps`` make on the nodes ``u``."""

    def __init__(
        self, steps: list[arnoldi.Step], coefficients: Array, frame: Frame, u: Array
    ) -> None:
        self._steps, self._coefficients, self._frame, self._u = steps, coefficients, frame, u
        self._terms = indexing.count(u.shape[1], len(steps))
        self._widest = u.shape[1] * max((step.rank for step in steps), default=1)

    def __call__(self, points: Array) -> Array:
        """Return the values at checked points."""
        form = self._chebyshev if len(points) > max(CHUNK, 4 * self._terms) else None
        values = np.empty((len(points), *self._coefficients.shape[1:]))
        chunk = 16 * CHUNK if form else max(1, min(CHUNK, 2 * TABLE_ENTRIES // self._widest))
        for start in range(0, len(points), chunk):
            u = self._frame(points[start : start + chunk])
            values[start : start + chunk] = form(u) if form else self._replay(u)
        return values

    def _replay(self, u: Array) -> Array:
        return _combine(arnoldi.values(self._steps, u), self._coefficients)

    @cached_property
    def _chebyshev(self) -> SplitForm | None:
        """The same function as a sum of Chebyshev products, if that is faster and as accurate."""
        dim, degree = self._u.shape[1], len(self._steps)
        too_large = degree > MAX_DEGREE or self._terms * self._widest > TABLE_ENTRIES
        if too_large or self._coefficients[0].size > degree:
            return None
        form = SplitForm(
            indexing.multi_indices(dim, degree),
            expand(self._steps, self._coefficients, dim, chebyshev=True),
            StartBasis.cube(dim).factors,
        )
        values = self._replay(self._u)
        miss = abs(form(self._u) - values).max(axis=0)
        return form if np.all(miss <= AGREEMENT * abs(values).max(axis=0)) else None


def expand(
    steps: list[arnoldi.Step], coefficients: Array, dim: int, chebyshev: bool = False
) -> Array:
    """Return a combination in powers, or in Chebyshev products, in de Boor's order."""
    check_size(dim, len(steps))
    table, alphas = indexing.neighbours(dim, len(steps)), indexing.multi_indices(dim, len(steps))
    times = partial(_times_chebyshev, table, alphas) if chebyshev else partial(_times_powers, table)
    return _combine(arnoldi.replay(steps, np.eye(len(alphas), 1), times), coefficients)


def _times_powers(table: Array, block: Array) -> Array:
    """Return columns of coefficients times each variable, which moves α to α + e_i."""
    result = np.zeros((len(block), len(table), block.shape[1]))
    for i, successors in enumerate(table):
        result[successors, i] = block[: len(successors)]
    return result.reshape(len(block), -1)


def _times_chebyshev(table: Array, alphas: Array, block: Array) -> Array:
    """The same for Chebyshev's polynomials: u T_0 = T_1, and u T_j = (T_{j+1} + T_{j-1}) / 2."""
    result, m = np.zeros((len(block), len(table), block.shape[1])), table.shape[1]
    for i, successors in enumerate(table):
        result[successors, i] = np.where(alphas[:m, [i]] == 0, 1, 0.5) * block[:m]
        result[:m, i] += block[successors] / 2
    return result.reshape(len(block), -1)


def _combine(blocks: Iterable[Array], coefficients: Array) -> Array:
    """Return the blocks, side by side, times the coefficients, holding one block at a time."""
    columns, start = coefficients.reshape(len(coefficients), -1), 0
    total = np.zeros((1, 1))
    for block in blocks:
        total = total + block @ columns[start : start + block.shape[1]]
        start += block.shape[1]
    return total.reshape(len(total), *coefficients.shape[1:])
