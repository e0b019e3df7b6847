"""Natural splines in floats: as local pieces, or in the Lagrange case as products (Chapter 16).

Powers and plusses cancel in floats, and these forms do not. A spline of type n has degree 2n − 1.
Each column of ``values`` gives one spline.
"""

from math import comb, perm

import numpy as np
from numpy.polynomial.polynomial import polyvander

from lessons_lib.core import lapack, quadrature
from lessons_lib.core.typing import Array


def local_pieces(knots: Array, n: int, values: Array) -> Array:
    """Return a[j, r], the coefficient of t^r on interval j, along which t runs from 0 to 1."""
    h, size = np.diff(knots), 2 * n
    right = np.zeros((len(h) * size, values.shape[1]), order="F")
    right[0], right[-n] = values[0], values[-1]
    right[n:-n:size] = right[n + 1 : -n : size] = values[1:-1]
    try:
        pieces = lapack.solve_banded(_conditions(h, n), right)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"Gaps from {h.min():.1e} to {h.max():.1e} are too uneven. Remove the closest knots."
        ) from None
    return np.ascontiguousarray(pieces).reshape(len(h), size, -1)


def locate(knots: Array, n: int, x: Array, order: int = 0) -> tuple[Array, Array]:
    """Return the interval of each x, and the weights of that piece's coefficients in a derivative.

    Between the knots they come from the powers of t. Beyond them the degree is n − 1, so the end
    piece gives way to its Taylor polynomial at the end.
    """
    j = np.clip(np.searchsorted(knots, x, side="right") - 1, 0, len(knots) - 2)
    h = knots[j + 1] - knots[j]
    t = (x - knots[j]) / h
    weights = _powers(np.clip(t, 0, 1), 2 * n, order)
    weights[t < 0] = _powers(t[t < 0], n, order) @ np.eye(n, 2 * n)
    weights[t > 1] = _powers(t[t > 1] - 1, n, order) @ _taylor_at_1(n)[:n]
    return j, weights / h[:, None] ** order if order else weights


def pieces_at(knots: Array, pieces: Array, x: Array, order: int = 0) -> Array:
    """Return the splines' values, or their derivatives of some order, one row for each x."""
    j, weights = locate(knots, pieces.shape[1] // 2, x, order)
    return np.einsum("pr,prs->ps", weights, pieces[j])


def integrals(knots: Array, pieces: Array, ends: Array) -> Array:
    """Return the splines' integrals between two ends, by Gauss's rule on each piece."""
    breaks = np.unique([*ends, *knots.clip(ends.min(), ends.max())])
    x, gauss = quadrature.gauss(breaks, pieces.shape[1] - 1)
    j, weights = locate(knots, pieces.shape[1] // 2, x)
    sums = np.zeros(pieces.shape[:2])
    np.add.at(sums, j, gauss[:, None] * weights)
    return np.sign(ends[1] - ends[0]) * np.tensordot(sums, pieces, 2)


def omitted_products(knots: Array, x: Array) -> Array:
    """Return, for each x and each knot, the product of the scaled distances to all other knots."""
    # On an interval of length 4, such products for well-placed knots neither grow nor shrink.
    distances = (x[:, None] - knots) * (4 / (np.ptp(knots) or 1))
    ones = np.ones((len(x), 1))
    before = np.cumprod(np.hstack([ones, distances[:, :-1]]), axis=1)
    after = np.cumprod(np.hstack([ones, distances[:, :0:-1]]), axis=1)
    return before * after[:, ::-1]


def slopes(knots: Array, divisors: Array) -> Array:
    """Return the slope at knot i of Lagrange polynomial j, given each one's own omitted product."""
    gaps = knots[:, None] - knots
    np.fill_diagonal(gaps, np.inf)
    D = divisors[:, None] / divisors / gaps
    return D - np.diag(D.sum(axis=1))  # The polynomials add up to 1, whose slope is 0.


def finite(values: Array) -> Array:
    """Return the values of splines, having checked that they did not overflow."""
    if not np.isfinite(values).all():
        raise ValueError("These splines overflow. Lower n, or stay closer to the knots.")
    return values


def _powers(t: Array, count: int, order: int) -> Array:
    """Return a derivative of 1, t, t², ..., with ``count`` columns."""
    table = polyvander(t, count - 1)
    if order:
        table = np.roll(table, order, axis=1) * [float(perm(k, order)) for k in range(count)]
    return table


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
