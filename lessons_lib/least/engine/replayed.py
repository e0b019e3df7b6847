"""A combination of Arnoldi's orthogonal polynomials: its values and its coefficients (Chapter 8).

Replaying the steps costs about n^1.5 operations a point in two variables, and a sum of n products
only n. So for very many points we replay once, on Chebyshev coefficients, and sum those.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from math import prod

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import limits
from lessons_lib.core.chebyshev import ChebyshevBasis
from lessons_lib.core.evaluation import TABLE_ENTRIES, SplitForm, in_chunks
from lessons_lib.core.typing import Array
from lessons_lib.indexing.powerform import check_degree
from lessons_lib.least import arnoldi

CHUNK = 1024  # Points at a time. For fewer than this, the Chebyshev sum does not pay.

# The Chebyshev sum is used only if it matches the replay at the nodes to this relative error.
AGREEMENT = 1e-13


class Replayed:
    """The function with these coefficients in the basis that ``steps`` make on the nodes ``u``."""

    def __init__(self, steps: list[arnoldi.Step], coefficients: Array, u: Array) -> None:
        self._steps, self._coefficients, self._u = steps, coefficients, u
        self._terms, self._widest = indexing.count(u.shape[1], len(steps)), _width(steps)

    def __call__(self, u: Array) -> Array:
        """Return the values at checked points, in the coordinates of the nodes."""
        if len(u) > max(CHUNK, 4 * self._terms) and self._chebyshev:
            return self._chebyshev(u)
        size = min(CHUNK, 2 * TABLE_ENTRIES // self._widest)
        return in_chunks(self._replay, u, size, self._coefficients.shape[1:])

    def derivative(self, *directions: Array) -> "ReplayedDerivative":
        """Return the derivative along checked vectors in turn."""
        return ReplayedDerivative(self._steps, self._coefficients, directions)

    def _replay(self, u: Array) -> Array:
        return _combine(arnoldi.values(self._steps, u), self._coefficients)

    @cached_property
    def _chebyshev(self) -> SplitForm | None:
        """The same function as a sum of Chebyshev products, if that is faster and as accurate."""
        dim, degree = self._u.shape[1], len(self._steps)
        too_large = degree > limits.MAX_DEGREE or self._terms * self._widest > TABLE_ENTRIES
        if too_large or self._coefficients[0].size > degree:
            return None
        form = SplitForm(
            indexing.multi_indices(dim, degree),
            expand(self._steps, self._coefficients, dim, chebyshev=True),
            ChebyshevBasis.cube(dim).factors,
        )
        values = self._replay(self._u)
        miss = abs(form(self._u) - values).max(axis=0)
        return form if np.all(miss <= AGREEMENT * abs(values).max(axis=0)) else None


class ReplayedDerivative:
    """A derivative of a ``Replayed`` function, from the same steps and so as accurate.

    Say that the distinct directions v_k occur m_k times. We replay the steps on the D^β q for all
    β ≤ m at once, where D^β is β_k derivatives along each v_k. By Leibniz's rule, the product with
    a coordinate is D^β (u_i q) = u_i D^β q + Σ_k β_k v_k[i] D^(β - e_k) q.
    """

    def __init__(
        self, steps: list[arnoldi.Step], coefficients: Array, directions: Sequence[Array]
    ) -> None:
        if len(directions) > len(steps):  # It is zero, and so is this simpler one.
            directions = [0 * directions[0]]
        self._steps, self._coefficients, self._directions = steps, coefficients, directions
        v, m = np.unique(directions, axis=0, return_counts=True)
        self._orders = prod((m + 1).tolist())
        work = CHUNK * self._orders**2 * v.shape[1] * len(coefficients) // 100
        limits.check_work(work, False, f"A derivative in {len(v)} different directions")
        rows = {beta: row for row, beta in enumerate(np.ndindex(*(m + 1)))}
        self._lower = np.zeros((v.shape[1], len(rows), len(rows)))
        for beta, row in rows.items():
            for k in np.flatnonzero(beta).tolist():
                self._lower[:, row, rows[indexing.moved(beta, k, -1)]] = beta[k] * v[k]

    def __call__(self, u: Array) -> Array:
        """Return the values at checked points, in the coordinates of the nodes."""
        size = min(CHUNK, 2 * TABLE_ENTRIES // (self._orders * _width(self._steps)))
        return in_chunks(self._replay, u, size, self._coefficients.shape[1:])

    def derivative(self, *directions: Array) -> "ReplayedDerivative":
        """Return the derivative along further checked vectors."""
        return ReplayedDerivative(self._steps, self._coefficients, [*self._directions, *directions])

    def _replay(self, u: Array) -> Array:
        stacked = np.tile(u, (self._orders, 1))  # The points, once for each β.

        def times(block: Array) -> Array:
            lower = (self._lower @ block.reshape(self._orders, -1)).reshape(-1, *block.shape)
            return arnoldi.products(stacked, block) + np.hstack(list(lower))

        one = np.eye(self._orders, 1).repeat(len(u), axis=0)
        blocks = arnoldi.replay(self._steps, one, times)
        return _combine((block[-len(u) :] for block in blocks), self._coefficients)


def expand(
    steps: list[arnoldi.Step], coefficients: Array, dim: int, chebyshev: bool = False
) -> Array:
    """Return a combination in powers, or in Chebyshev products, in de Boor's order."""
    check_degree(dim, len(steps))
    table, alphas = indexing.neighbours(dim, len(steps)), indexing.multi_indices(dim, len(steps))
    times = partial(_times_chebyshev, table, alphas) if chebyshev else partial(_times_powers, table)
    return _combine(arnoldi.replay(steps, np.eye(len(alphas), 1), times), coefficients)


def _width(steps: list[arnoldi.Step]) -> int:
    """Return the most columns that a replay holds at a time."""
    return max((len(step.reach) * step.rank for step in steps), default=1)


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
