"""Linear solves that accept fractions as well as floats."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from lessons_lib.core import dixon, lapack
from lessons_lib.core.checks import is_exact, zeros
from lessons_lib.core.tolerances import RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, RowFunction, Scalar


def identity(size: int, exact: bool) -> Array:
    """Return the identity matrix in fractions or in floats."""
    result = zeros((size, size), exact)
    np.fill_diagonal(result, Fraction(1))
    return result


def solve_triangular(T: Array, b: Array, *, lower: bool) -> Array:
    """Return x with T x = b, by substitution. ``b`` may have several columns."""
    if is_exact(T):
        return lapack.substitute(T, b.copy(), lower)
    return lapack.solve_triangular(T, b, lower=lower)


def divide_by_upper(rows: Array, M: Array) -> Array:
    """Return ``rows`` times U⁻¹, where U is the upper triangular square at the left of M."""
    if is_exact(M):
        return solve_triangular(M[:, : len(M)].T, rows.T, lower=True).T
    return lapack.divide_by_upper(rows, M)


def inverse(A: Array) -> Array:
    """Return the inverse of a square matrix, or raise ``numpy.linalg.LinAlgError``.

    Parameters
    ----------
    A : Array
        Floats, or fractions as ``checks.as_numbers`` makes them.

    Returns
    -------
    Array
        In the same kind of number.

    Notes
    -----
    Chapter 6 uses it on the factors of an elimination.

    Examples
    --------
    >>> from lessons_lib import checks, linear
    >>> A = checks.as_numbers([[2, 1], [0, 1]], "the matrix")
    >>> print(*linear.inverse(A).flat)
    1/2 -1/2 0 1
    """
    if not is_exact(A):
        return np.linalg.inv(A)
    work, pivots = row_reduce(np.hstack([A, identity(len(A), exact=True)]), range(len(A)))
    if len(pivots) < len(A):
        raise np.linalg.LinAlgError("Singular matrix")
    return work[:, len(A) :]


def solver(A: Array) -> RowFunction:
    """Factor a matrix once and return the function that takes b to A⁻¹ b, or raise LinAlgError."""
    if is_exact(A):
        return dixon.solver(A) or _solver_in_fractions(A)
    return lapack.LU(A).solve


def volume(edges: Array) -> Scalar:
    """Return the absolute value of a square matrix's determinant, which must not be zero."""
    if is_exact(edges):
        return abs(_factor_in_fractions(edges)[0].diagonal().prod())
    return abs(np.linalg.det(edges))


def _solver_in_fractions(A: Array) -> RowFunction:
    LU, order = _factor_in_fractions(A)
    return lambda b: solve_triangular(LU, lapack.substitute(LU, b[order], True, True), lower=False)


def _factor_in_fractions(A: Array) -> tuple[Array, Array]:
    """Return the factors and the order of the rows, as ``lapack.LU`` holds them for floats."""
    LU, order = A * Fraction(1), np.arange(len(A))
    for j in range(len(A)):
        pivot = j + int(np.argmax(LU[j:, j] != 0))
        if LU[pivot, j] == 0:
            raise np.linalg.LinAlgError("Singular matrix")
        LU[[j, pivot]], order[[j, pivot]] = LU[[pivot, j]], order[[pivot, j]]
        below = j + 1 + np.flatnonzero(LU[j + 1 :, j])
        LU[below, j] /= LU[j, j]
        LU[below, j + 1 :] -= np.outer(LU[below, j], LU[j, j + 1 :])
    return LU, order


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
        _, sigma, rows = np.linalg.svd(A, full_matrices=len(A) < A.shape[1])
        return rows[np.sum(sigma > RESIDUAL_TOLERANCE * sigma.max(initial=0)) :]
    reduced, pivots = row_reduce(A, range(A.shape[1]))
    free = np.setdiff1d(np.arange(A.shape[1]), pivots)
    basis = identity(A.shape[1], exact=True)[free]
    basis[:, pivots] = -reduced[: len(pivots), free].T
    return basis
