"""Linear solves that accept fractions as well as floats."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np
import scipy  # It loads scipy.linalg, which is slow to import, only on first use.

from lessons_lib.core import dixon
from lessons_lib.core.checks import Array, is_exact, zeros


def identity(size: int, exact: bool) -> Array:
    """Return the identity matrix in fractions or in floats."""
    result = zeros((size, size), exact)
    np.fill_diagonal(result, Fraction(1))
    return result


def solve_triangular(T: Array, b: Array, *, lower: bool) -> Array:
    """Return x with T x = b, by substitution. ``b`` may have several columns."""
    if not is_exact(T):
        return scipy.linalg.solve_triangular(T, b, lower=lower, check_finite=False)
    x = b.copy()
    for i in range(len(T)) if lower else reversed(range(len(T))):
        known = slice(0, i) if lower else slice(i + 1, None)
        x[i] = (x[i] - T[i, known] @ x[known]) / T[i, i]
    return x


def divide_by_upper(rows: Array, M: Array) -> Array:
    """Return ``rows`` times U⁻¹, where U is the upper triangular square at the left of M."""
    if is_exact(M):
        return solve_triangular(M[:, : len(M)].T, rows.T, lower=True).T
    # LAPACK can use the square where it lies. A slice would be copied, which takes as long.
    return scipy.linalg.lapack.dtrtrs(M.T, rows.T, lower=True)[0].T


def inverse(A: Array) -> Array:
    """Return the inverse of a square matrix, or raise ``numpy.linalg.LinAlgError``.

    >>> inverse(np.array([[2.0, 1.0], [0.0, 1.0]])).tolist()
    [[0.5, -0.5], [0.0, 1.0]]
    """
    if not is_exact(A):
        return np.linalg.inv(A)
    work, pivots = row_reduce(np.hstack([A, identity(len(A), exact=True)]), range(len(A)))
    if len(pivots) < len(A):
        raise np.linalg.LinAlgError("Singular matrix")
    return work[:, len(A) :]


def solver(A: Array) -> Callable[[Array], Array]:
    """Factor an invertible matrix once, and return the function that takes b to A⁻¹ b."""
    if is_exact(A):
        return dixon.solver(A) or _solver_in_fractions(A)
    # LAPACK's own routine leaves a zero pivot to the caller's check of the residual.
    lu, exchanges, _ = scipy.linalg.lapack.dgetrf(A)
    return lambda b: scipy.linalg.lu_solve((lu, exchanges), b, check_finite=False)


def _solver_in_fractions(A: Array) -> Callable[[Array], Array]:
    U, order = A * Fraction(1), np.arange(len(A))
    for j in range(len(A)):
        pivot = j + int(np.argmax(U[j:, j] != 0))
        U[[j, pivot]], order[[j, pivot]] = U[[pivot, j]], order[[pivot, j]]
        below = j + 1 + np.flatnonzero(U[j + 1 :, j])
        U[below, j] /= U[j, j]
        U[below, j + 1 :] -= np.outer(U[below, j], U[j, j + 1 :])
    L = np.tril(U, -1) + identity(len(A), exact=True)
    return lambda b: solve_triangular(U, solve_triangular(L, b[order], lower=True), lower=False)


def row_reduce(A: Array, columns: Iterable[int]) -> tuple[Array, list[int]]:
    """Return an exact matrix reduced on these columns, in turn, and the columns with a pivot."""
    work = A.copy()
    pivots: list[int] = []
    for column in columns:
        j, nonzero = len(pivots), np.flatnonzero(work[:, column])
        if np.any(nonzero >= j):
            pivot = nonzero[nonzero >= j][0]
            row = work[pivot] / work[pivot, column]
            work[nonzero] -= np.outer(work[nonzero, column], row)
            work[pivot], work[j] = work[j], row
            pivots.append(column)
    return work, pivots


def null_space(A: Array) -> Array:
    """Return a basis, in rows, of the x with A x = 0. Float rows should have length about 1."""
    if not is_exact(A):
        return scipy.linalg.null_space(A, rcond=1e-8).T if len(A) else np.eye(A.shape[1])
    reduced, pivots = row_reduce(A, range(A.shape[1]))
    free = np.setdiff1d(np.arange(A.shape[1]), pivots)
    basis = identity(A.shape[1], exact=True)[free]
    basis[:, pivots] = -reduced[: len(pivots), free].T
    return basis
