"""The least space of values at exact nodes, computed in integers where it can be.

Moving the nodes, or scaling all coordinates by one factor, leaves the least space as it is, so we
may take them to be integers. The degrees in which the space holds every monomial are recognized
modulo a prime. Only the others need Chapter 9's elimination in fractions.
"""

from math import lcm

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import dixon, limits, linear
from lessons_lib.core.boxes import middle
from lessons_lib.core.typing import Array
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.indexing.powerform import check_degree
from lessons_lib.least import leastterms, spaces, vandermonde


class ExactNodeSpace(spaces.Space):
    """The least space of checked exact nodes."""

    def __init__(self, nodes: Array) -> None:
        (n, dim), center = nodes.shape, middle(nodes)
        moved = nodes - center
        limits.check_elimination(moved, n, max(1, dim / 3))
        self._scale = lcm(*(v.denominator for v in moved.flat))
        self._u = moved * self._scale // 1
        self._columns = [np.ones((n, 1), dtype=object)]
        blocks, N = self._full_degrees()
        if len(N):
            blocks = leastterms.eliminate(self._column, dim, n, 0, "nodes", start=(blocks, N))
        self._least_terms = blocks
        super().__init__(nodes, center, [len(block) for block in blocks])

    def _column(self, k: int) -> Array:
        """Return the powers of degree k of the integer nodes."""
        for degree in range(len(self._columns), k + 1):
            check_degree(self._u.shape[1], degree)
            self._columns.append(vandermonde.next_degree(self._columns[-1], self._u, degree - 1))
        return self._columns[k]

    def _full_degrees(self) -> tuple[list[Array], Array]:
        """Return the blocks of the first degrees, which are full, and what vanishes on those."""
        n, dim = self._u.shape
        V = np.hstack([self._column(k) for k in range(_degrees_within(dim, n))])
        rows = dixon.pivot_rows(V)
        full = _degrees_within(dim, len(rows))
        rows = rows[: indexing.count(dim, full - 1)]
        others = np.delete(np.arange(n), rows)
        N = linear.identity(n, exact=True)[others]
        if len(others):
            N[:, rows] = -linear.solver(V[rows, : len(rows)].T)(V[others, : len(rows)].T).T
        # Elimination would give the monomials of a full degree, and the last one first.
        return [linear.identity(V.shape[1], exact=True)[::-1] for V in self._columns[:full]], N

    def _blocks(self) -> list[Array]:
        return self._least_terms

    def _system(self) -> Array:
        pairs = zip(self._columns, self._least_terms)
        return np.hstack([V[:, ::-1] if len(B) == V.shape[1] else V @ B.T for V, B in pairs])

    def _function(self, coefficients: Array) -> Polynomial:
        scales = np.array([self._scale**k for k in range(self.degree + 1)], dtype=object)
        in_x = (coefficients.T * scales.repeat(self.dimensions)).T
        return leastterms.combine(self._least_terms, in_x, self.center)

    _polynomial = _function


def _degrees_within(dim: int, size: int) -> int:
    """Return how many degrees, from 0 up, have at most ``size`` monomials between them."""
    return sum(indexing.multi_index(dim, size))
