"""The factorisations of float matrices for which NumPy has no function.

This is the only module that calls SciPy's linear algebra. Where SciPy is absent, as it is in a
browser, loops over NumPy's rows give the same results more slowly. Either way, a singular matrix
raises ``numpy.linalg.LinAlgError``.
"""

import numpy as np

from lessons_lib.core.typing import Array

try:
    import scipy  # It loads scipy.linalg, which is slow to import, only on first use.
except ImportError:
    scipy = None


class LU:
    """The factors of a square or tall matrix A, by elimination with row exchanges.

    ``factors`` holds U, and below its diagonal L, whose own diagonal is ones. Their product is
    ``A[order]``. With ``overwrite``, the memory of A may be used for them.

    >>> lu = LU(np.array([[1.0, 3.0], [2.0, 2.0]]))
    >>> lu.order.tolist(), lu.factors.tolist(), lu.solve(np.array([4.0, 4.0])).tolist()
    ([1, 0], [[2.0, 2.0], [0.5, 2.0]], [1.0, 1.0])
    """

    def __init__(self, A: Array, overwrite: bool = False) -> None:
        if scipy is None:
            self.factors, self._exchanges = _factor_by_rows(A)
        else:
            self.factors, self._exchanges, info = scipy.linalg.lapack.dgetrf(A, overwrite)
            _check("dgetrf", info)

    @property
    def order(self) -> Array:
        """The rows of A, in the order in which they gave pivots."""
        order = np.arange(len(self.factors))
        for j, i in enumerate(self._exchanges.tolist()):
            order[j], order[i] = order[i], order[j]
        return order

    def solve(self, b: Array) -> Array:
        """Return x with A x = b. ``b`` may have several columns."""
        if scipy is None:
            y = solve_triangular(self.factors, b[self.order], lower=True, unit=True)
            return solve_triangular(self.factors, y, lower=False)
        x, info = scipy.linalg.lapack.dgetrs(self.factors, self._exchanges, b)
        _check("dgetrs", info)
        return x


def factor_with_condition(A: Array) -> tuple[LU, float]:
    """Return the factors of A, which is overwritten, and about its condition number in norm 1."""
    if scipy is None:
        return LU(A), float(np.linalg.cond(A, 1))
    norm, lu = scipy.linalg.lapack.dlange("1", A), LU(A, overwrite=True)
    reciprocal, info = scipy.linalg.lapack.dgecon(lu.factors, norm)
    _check("dgecon", info)
    return lu, 1 / reciprocal if reciprocal else np.inf


def solve_triangular(
    T: Array, b: Array, *, lower: bool, unit: bool = False, overwrite: bool = False
) -> Array:
    """Return x with T x = b. With ``unit``, the diagonal of T is taken to be ones."""
    if not unit and not T.diagonal().all():
        raise np.linalg.LinAlgError("Singular matrix")
    if scipy is None or b.size == 0:
        return substitute(T, b.astype(float), lower, unit)
    # BLAS reads by columns. To spare it a copy, hand it the transpose of what is stored by rows.
    columns = b.reshape(len(b), -1)
    turn_T, turn_b = not T.flags.f_contiguous, not columns.flags.f_contiguous
    x = scipy.linalg.blas.dtrsm(
        1.0,
        T.T if turn_T else T,
        columns.T if turn_b else columns,
        side=turn_b,
        lower=lower != turn_T,
        trans_a=turn_T != turn_b,
        diag=unit,
        overwrite_b=overwrite,
    )
    return (x.T if turn_b else x).reshape(b.shape)


def substitute(T: Array, x: Array, lower: bool, unit: bool = False) -> Array:
    """Replace x by T⁻¹ x, one row at a time, and return it. This serves fractions too."""
    for i in range(len(T)) if lower else reversed(range(len(T))):
        known = slice(0, i) if lower else slice(i + 1, None)
        x[i] = (x[i] - T[i, known] @ x[known]) / (1 if unit else T[i, i])
    return x


def divide_by_upper(rows: Array, M: Array) -> Array:
    """Return ``rows`` times U⁻¹, where U is the upper triangular square at the left of M."""
    if scipy is None:
        return solve_triangular(M[:, : len(M)].T, rows.T, lower=True).T
    # LAPACK can use the square where it lies. A slice would be copied, which takes as long.
    x, info = scipy.linalg.lapack.dtrtrs(M.T, rows.T, lower=True)
    _check("dtrtrs", info)
    return x.T


def solve_banded(band: Array, b: Array) -> Array:
    """Return x with A x = b, where A[i, j] is ``band[w + i - j, j]`` and w is half its height.

    ``b`` has columns, and may be overwritten.
    """
    w = len(band) // 2
    if scipy is None:
        return _solve_banded_by_rows(band, w, b)
    return scipy.linalg.solve_banded((w, w), band, b, overwrite_b=True, check_finite=False)


def svd(A: Array) -> tuple[Array, Array, Array]:
    """Return the reduced factors U, σ and Vᵀ, even if NumPy's own method does not converge.

    It now and then fails on equal singular values. A slower method, or the same on the transpose,
    meets other rounding errors.
    """
    try:
        return np.linalg.svd(A, full_matrices=False)
    except np.linalg.LinAlgError:
        if scipy is not None:
            return scipy.linalg.svd(A, full_matrices=False, lapack_driver="gesvd")
    V, sigma, Ut = np.linalg.svd(A.T, full_matrices=False)
    return Ut.T, sigma, V.T


def _check(routine: str, info: int) -> None:
    if info > 0:
        raise np.linalg.LinAlgError("Singular matrix")
    if info < 0:
        raise ValueError(f"LAPACK's {routine} refused its argument number {-info}.")


def _factor_by_rows(A: Array) -> tuple[Array, Array]:
    """Return what LAPACK's dgetrf does. Crout's order turns the work into matrix products."""
    M, exchanges = A.astype(float), np.zeros(A.shape[1], dtype=int)
    for j in range(A.shape[1]):
        M[j:, j] -= M[j:, :j] @ M[:j, j]
        i = exchanges[j] = j + int(np.argmax(abs(M[j:, j])))
        if M[i, j] == 0:
            raise np.linalg.LinAlgError("Singular matrix")
        M[[j, i]] = M[[i, j]]
        M[j, j + 1 :] -= M[j, :j] @ M[:j, j + 1 :]
        M[j + 1 :, j] /= M[j, j]
    return M, exchanges


def _solve_banded_by_rows(band: Array, w: int, x: Array) -> Array:
    """Eliminate in a window that slides down the diagonal. Exchanges double the width of U."""
    n = len(x)
    rows = np.zeros((n + w + 1, 2 * w + 1))  # Entry [i, k] is A[i, i - w + k].
    for k in range(2 * w + 1):
        columns = np.arange(max(0, k - w), min(n, n + k - w))
        rows[columns + w - k, k] = band[2 * w - k, columns]
    window, U = np.array([np.roll(rows[i], i - w) for i in range(w + 1)]), np.empty_like(rows)
    for j in range(n):
        i = int(np.argmax(abs(window[:, 0])))
        if window[i, 0] == 0:
            raise np.linalg.LinAlgError("Singular matrix")
        window[[0, i]], x[[j, j + i]] = window[[i, 0]], x[[j + i, j]]
        U[j], multipliers = window[0], window[1:, :1] / window[0, 0]
        x[j + 1 : j + w + 1] -= multipliers[: n - j - 1] * x[j]
        window[:-1] = np.roll(window[1:] - multipliers * U[j], -1, axis=1)
        window[:-1, -1], window[-1] = 0, rows[j + w + 1]
    for j in reversed(range(n)):
        later = x[j + 1 : j + 2 * w + 1]
        x[j] = (x[j] - U[j, 1 : 1 + len(later)] @ later) / U[j, 0]
    return x
