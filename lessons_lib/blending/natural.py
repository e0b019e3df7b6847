"""Natural splines on increasing knots, exactly, as powers and plusses (Chapter 16).

A spline of type n has degree 2n − 1. Each column of ``values`` gives one spline.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import perm

import numpy as np
from numpy.polynomial.polynomial import polyval

from lessons_lib.blending.factors import binomial
from lessons_lib.core import checks, linear
from lessons_lib.core.typing import Array


def march(knots: Array, start: Array, values: Array) -> tuple[Array, Array]:
    """Return the plus coefficients that lead a polynomial through the values, and its defects.

    Parameters
    ----------
    knots : Array
        Increasing fractions, of shape ``(k,)``.
    start : Array
        The coefficients of 1, x, x², ... in each first piece, of shape ``(n, m)`` for m splines of
        type n.
    values : Array
        The data as fractions, of shape ``(k, m)``.

    Returns
    -------
    c : Array
        The coefficients of the plus forms, of shape ``(k, m)``.
    defects : Array
        Of shape ``(n, m)``. They are the miss at the first knot, and the coefficients of the powers
        n to 2n − 2 in the last piece. A natural spline has none but zeros.

    Notes
    -----
    Chapter 16.

    Examples
    --------
    >>> from lessons_lib import checks, natural
    >>> knots = checks.as_numbers([0, 1, 2], "the knots")
    >>> hat = checks.as_numbers([[0], [1], [0]], "the values")
    >>> c, defects = natural.march(knots, hat[:1], hat)  # From the constant 0.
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

    Parameters
    ----------
    knots : Array
        Increasing fractions, of shape ``(k,)``.
    n : int
        The type, at most k. The degree is 2n − 1.
    values : Array
        The data as fractions, of shape ``(k, m)`` for m splines.

    Returns
    -------
    b : Array
        Of shape ``(n, m)``, the constant first.
    c : Array
        Of shape ``(k, m)``, with a row for each knot.

    Notes
    -----
    Chapter 16. The form is (4.2.2) in Krishnamurthy and Venkateswaran (1978), section 4.2.

    Examples
    --------
    >>> from lessons_lib import checks, natural
    >>> knots = checks.as_numbers([0, 1, 2], "the knots")
    >>> hat = checks.as_numbers([[0], [1], [0]], "the values")
    >>> b, c = natural.powers_and_plusses(knots, 2, hat)
    >>> print(*b.flat, "and", *c.flat)
    0 3/2 and -1/2 1 -1/2
    """
    c_data, defects = march(knots, checks.zeros((n, values.shape[1]), True), values)
    c_start, response = march(knots, linear.identity(n, True), checks.zeros((len(knots), n), True))
    b = -linear.inverse(response) @ defects
    return b, c_data + c_start @ b


def lagrange_powers(knots: Array, chosen: Sequence[int]) -> Array:
    """Return the coefficients of some Lagrange polynomials, a column for each. Floats will do too.

    >>> lagrange_powers(np.array([0.0, 1.0, 2.0]), [1]).ravel().tolist()  # x (2 − x)
    [0.0, 2.0, -1.0]
    """
    b = checks.zeros((len(knots), len(chosen)), checks.is_exact(knots))
    b[0] += 1
    own = knots[list(chosen)]
    for t in knots:
        others = own != t  # These gain the factor (x − t) / (own − t).
        b[:, others] = (np.roll(b[:, others], 1, axis=0) - t * b[:, others]) / (own[others] - t)
    return b + 0  # Adding zero turns -0.0 into 0.0.


def forms_at(knots: Array, n: int, x: Array, order: int = 0) -> Array:
    """Return a derivative of the n powers and then of the plus forms, with a row for each x.

    Order −1 is an antiderivative. At a jump we take the right side, but at the last knot the left.

    >>> knots, x = (checks.as_numbers(a, "a", exact=True) for a in ([0, 1, 2], [1.5]))
    >>> print(*forms_at(knots, 1, x).flat, "and", *forms_at(knots, 1, x, order=1).flat)
    1 3/2 1/2 0 and 0 1 1 0
    """

    def derivative(t: Array, k: int) -> Array:
        return (perm(k, order) if order >= 0 else Fraction(1, k + 1)) * t ** max(k - order, 0)

    past = x[:, None] >= knots
    past[:, -1] &= x != knots[-1]
    plusses = derivative(x[:, None] - knots, 2 * n - 1) * past.astype(int)
    return np.column_stack([*(derivative(x, k) for k in range(n)), plusses])
