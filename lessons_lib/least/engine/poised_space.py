"""A short cut past Arnoldi's method, for well-placed nodes that are poised for Π_k.

If the products of Chebyshev polynomials up to degree k make a square, well-conditioned matrix at
the nodes, then the least space is Π_k, and those products are as good a basis as any. There are no
ranks to decide, and one LU factorisation both shows this and solves for the coefficients.
"""

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import lapack
from lessons_lib.core.chebyshev import ChebyshevBasis, ChebyshevSum
from lessons_lib.core.evaluation import products
from lessons_lib.core.tolerances import CLEAR_GAP
from lessons_lib.core.typing import Array, RowFunction
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import arnoldi, spaces
from lessons_lib.least.engine.frames import Frame, InFrame

MIN_NODES = 100  # With fewer there is no time to save.
WELL_CONDITIONED = 1e6  # This condition number leaves ten digits.


class PoisedSpace(spaces.Space):
    """All polynomials up to a degree, for as many checked float nodes as they have coefficients."""

    def __init__(self, nodes: Array, frame: Frame, degree: int) -> None:
        dim = nodes.shape[1]
        self._frame, self._start = frame, ChebyshevBasis.cube(dim)
        self._alphas = indexing.multi_indices(dim, degree)
        super().__init__(nodes, frame.center, np.bincount(self._alphas.sum(axis=1)).tolist())
        self._lu, self.condition = lapack.factor_with_condition(self._system())

    def _solver(self) -> RowFunction:
        return self._lu.solve

    def _blocks(self) -> list[Array]:
        return [np.eye(size) for size in self.dimensions]

    def _system(self) -> Array:
        return products(self._start.factors(self._frame(self.points), self.degree), self._alphas).T

    def _function(self, coefficients: Array) -> InFrame:
        p = ChebyshevSum(self._start, self._alphas, coefficients)
        return InFrame(p, self._frame, self.degree, coefficients)

    def _polynomial(self, coefficients: Array) -> Polynomial:
        powers = self._start.in_powers(self._alphas, self._alphas, self._start.center)
        return self._frame.pull_back(Polynomial(np.tensordot(powers.T, coefficients, 1), self.dim))


def space(nodes: Array, frame: Frame) -> PoisedSpace | None:
    """Return the least space of checked float nodes, or None if it is not clearly some Π_k."""
    n, dim = nodes.shape
    degree = sum(indexing.multi_index(dim, n - 1))
    if n < MIN_NODES or n != indexing.count(dim, degree) or len(frame.widths) < dim:
        return None
    arnoldi.check_room(n, dim)
    try:
        found = PoisedSpace(nodes, frame, degree)
    except np.linalg.LinAlgError:
        return None
    # Arnoldi's singular values are hardly smaller than 1 / condition, so it would keep them all.
    is_clear = 1 / found.condition > max(1 / WELL_CONDITIONED, CLEAR_GAP * frame.tol)
    return found if is_clear else None
