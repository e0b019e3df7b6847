"""A short cut past Arnoldi's method, for well-placed nodes that are poised for Π_k.

If the products of Chebyshev polynomials up to degree k make a square, well-conditioned matrix at
the nodes, then the least space is Π_k, and those products are as good a basis as any. There are no
ranks to decide, and one LU factorisation both shows this and solves for the coefficients.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from lessons_lib import indexing
from lessons_lib.core.chebyshev import StartBasis, products
from lessons_lib.core.checks import Array
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import arnoldi, spaces
from lessons_lib.least.engine.frames import Frame

MIN_NODES = 100  # With fewer there is no time to save.
MAX_CONDITION = 1e6  # This leaves ten digits.


class PoisedSpace(spaces.Space):
    """All polynomials up to a degree, for as many checked float nodes as they have coefficients."""

    def __init__(self, nodes: Array, frame: Frame, degree: int) -> None:
        dim = nodes.shape[1]
        self._frame, self._start = frame, StartBasis.cube(dim)
        self._alphas = indexing.multi_indices(dim, degree)
        super().__init__(nodes, frame.center, np.bincount(self._alphas.sum(axis=1)).tolist())
        V = self._system()
        norm = scipy.linalg.lapack.dlange("1", V)
        *self._factors, _ = scipy.linalg.lapack.dgetrf(V, overwrite_a=True)
        self.reciprocal_condition = scipy.linalg.lapack.dgecon(self._factors[0], norm)[0]

    @cached_property
    def _solve(self) -> Callable[[Array], Array]:
        return lambda b: scipy.linalg.lu_solve(self._factors, b, check_finite=False)

    def _blocks(self) -> list[Array]:
        return [np.eye(size) for size in self.dimensions]

    def _system(self) -> Array:
        return products(self._start.factors(self._frame(self.points), self.degree), self._alphas).T

    def _function(self, coefficients: Array) -> Callable[[Array], Array]:
        return SplitForm(
            self._alphas, coefficients, lambda x, k: self._start.factors(self._frame(x), k)
        )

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
    found = PoisedSpace(nodes, frame, degree)
    # Arnoldi's singular values are hardly smaller than this, so it would keep them all, too.
    is_clear = found.reciprocal_condition > max(1 / MAX_CONDITION, arnoldi.MARGIN * frame.tol)
    return found if is_clear else None
