"""Natural splines on increasing knots: exactly as powers and plusses, and in floats as pieces.

A spline of type n has degree 2n − 1 (Chapter 16). Each column of ``values`` gives one spline.
"""

from math import comb

import numpy as np
import scipy
from numpy.polynomial.polynomial import polyval, polyvander

from lessons_lib.blending.factors import binomial
from lessons_lib.core import checks, linear
from lessons_lib.core.checks import Array


def march(knots: Array, start: Array, values: Array) -> tuple[Array, Array]:
    """Return the plus coefficients that lead a polynomial through the values, and its defects.

    >>> knots, hat = (checks.as_numbers(a, "a", exact=True) for a in ([0, 1, 2], [[0], [1], [0]]))
    >>> c, defects = march(knots, hat[:1], hat)  # From the constant 0.
    >>> print(*c.flat, "and", *defects.flat)
    1 -2 1 and 0
    """
    n = len(start)
    q = 2 * n - 1
    piece = np.vstack([start, 0 * start])
    c = checks.zeros(values.shape, exact=True)
    for j, knot in enumerate(knots):
        if j + 1 < len(knots):  # Reach the next value.
            c[j] = (values[j + 1] - polyval(knots[j + 1], piece)) / (knots[j + 1] - knot) ** q
        else:  # Remove the top power from the last piece.
            c[j] = -piece[q]
        piece = piece + np.outer(binomial(-knot, q), c[j])
    return c, np.vstack([polyval(knots[0], start) - values[0], piece[n:q]])


def powers_and_plusses(knots: Array, n: int, values: Array) -> tuple[Array, Array]:
    """Return the exact coefficients b of the powers, and c of the plus forms.

    >>> knots, hat = (checks.as_numbers(a, "a", exact=True) for a in ([0, 1, 2], [[0], [1], [0]]))
    >>> b, c = powers_and_plusses(knots, 2, hat)
    >>> print(*b.flat, "and", *c.flat)
    0 3/2 and -1/2 1 -1/2
    """
    c_data, defects = march(knots, checks.zeros((n, values.shape[1]), True), values)
    c_start, response = march(knots, linear.identity(n, True), checks.zeros((len(knots), n), True))
    b = -linear.inverse(response) @ defects
    return b, c_data + c_start @ b


def local_pieces(knots: Array, n: int, values: Array) -> Array:
    """Return a[j, r], the coefficient of t^r on interval j, along which t runs from 0 to 1."""
    h, size = np.diff(knots), 2 * n
    right = np.zeros((len(h) * size, values.shape[1]), order="F")
    right[0], right[-n] = values[0], values[-1]
    right[n:-n:size] = right[n + 1 : -n : size] = values[1:-1]
    try:
        pieces = scipy.linalg.solve_banded(
            (size, size), _conditions(h, n), right, overwrite_b=True, check_finite=False
        )
    except np.linalg.LinAlgError:
        raise ValueError(
            f"Gaps from {h.min():.1e} to {h.max():.1e} are too uneven. Remove the closest knots."
        ) from None
    return np.ascontiguousarray(pieces).reshape(len(h), size, -1)


def locate(knots: Array, n: int, x: Array) -> tuple[Array, Array]:
    """Return the interval of each x, and the weights of that piece's coefficients in its value.

    Between the knots they are the powers of t. Beyond them the degree is n − 1, so the end piece
    gives way to its Taylor polynomial at the end.
    """
    j = np.clip(np.searchsorted(knots, x, side="right") - 1, 0, len(knots) - 2)
    t = (x - knots[j]) / (knots[j + 1] - knots[j])
    weights = polyvander(np.clip(t, 0, 1), 2 * n - 1)
    weights[t < 0, :n] = polyvander(t[t < 0], n - 1)
    weights[t > 1] = polyvander(t[t > 1] - 1, n - 1) @ _taylor_at_1(n)[:n]
    return j, weights


def pieces_at(knots: Array, pieces: Array, x: Array) -> Array:
    """Return the splines' values, one row for each x."""
    j, weights = locate(knots, pieces.shape[1] // 2, x)
    return np.einsum("pr,prs->ps", weights, pieces[j])


def omitted_products(knots: Array, x: Array) -> Array:
    """Return, for each x and each knot, the product of the scaled distances to all other knots."""
    # On an interval of length 4, such products for well-placed knots neither grow nor shrink.
    distances = (x[:, None] - knots) * (4 / (np.ptp(knots) or 1))
    ones = np.ones((len(x), 1))
    before = np.cumprod(np.hstack([ones, distances[:, :-1]]), axis=1)
    after = np.cumprod(np.hstack([ones, distances[:, :0:-1]]), axis=1)
    return before * after[:, ::-1]


def finite(values: Array) -> Array:
    """Return the values of splines, having checked that they did not overflow."""
    if not np.isfinite(values).all():
        raise ValueError("These splines overflow. Lower n, or stay closer to the knots.")
    return values


def _taylor_at_1(n: int) -> Array:
    """Return the matrix whose row r takes a piece to its rth derivative over r! at t = 1."""
    return np.array([[comb(s, r) for s in range(2 * n)] for r in range(2 * n)])


def _conditions(h: Array, n: int) -> Array:
    """Return the band of the system: n rows for each end knot, and 2n for each inner one."""
    size = 2 * n
    at_0, at_1, band = np.eye(size), _taylor_at_1(n), np.zeros((2 * size + 1, len(h) * size))

    def place(blocks: Array, row: int, column: int) -> None:
        k, i, j = np.nonzero(blocks)  # Block k stands k intervals further along the diagonal.
        band[size + row + i - column - j, column + k * size + j] = blocks[k, i, j]

    ends = [0, *range(n, size - 1)]  # The value, and the derivatives that are zero at an end.
    place(at_0[None, ends], 0, 0)
    place(at_1[None, ends], len(h) * size - n, len(h) * size - size)
    # At an inner knot both pieces take the value, and their derivatives in x agree.
    orders, shorter = np.arange(size - 1), np.minimum(h[:-1], h[1:])[:, None]
    before, after = (shorter / h[:-1, None]) ** orders, (shorter / h[1:, None]) ** orders
    place(np.insert(before[..., None] * at_1[:-1], 1, 0, axis=1), n, 0)
    after[:, 1:] *= -1
    place(np.insert(after[..., None] * at_0[:-1], 0, 0, axis=1), n, size)
    return band
