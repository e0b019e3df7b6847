"""Gauss's rules, which integrate a polynomial over a box from its values alone.

They serve the forms that have no formula for their integrals, and are as accurate as the values.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from lessons_lib.core import limits
from lessons_lib.core.boxes import Box
from lessons_lib.core.typing import Array, RowFunction


def gauss(breaks: Array, degree: int) -> tuple[Array, Array]:
    """Return points and weights that are exact for pieces of this degree between the breaks.

    >>> x, w = gauss(np.array([0.0, 1.0, 3.0]), 2)
    >>> len(x), round(float(w @ x**2), 12)
    (4, 9.0)
    """
    u, weights = np.polynomial.legendre.leggauss(degree // 2 + 1)
    halves = np.diff(breaks / 2)[:, None]
    return (breaks[:-1, None] + halves * (u + 1)).ravel(), (halves * weights).ravel()


def integrate(p: RowFunction, degree: int, bounds: Array, terms: int) -> Array:
    """Return the integral of a polynomial of this total degree, whose values cost ``terms`` each.

    >>> round(float(integrate(lambda x: x[:, 0] * x[:, 1], 2, np.array([(0.0, 2.0)] * 2), 1)), 12)
    4.0
    """
    dim, top, box = len(bounds), degree // 2, Box.around(bounds.T)
    full, sparse = (top + 1) ** dim, comb(2 * dim + top, top)
    if min(full, sparse) * dim > limits.MAX_MATRIX_ENTRIES:
        raise ValueError(
            f"An integral of degree {degree} in {dim} variables needs points with more than the "
            f"limit of {limits.MAX_MATRIX_ENTRIES:,} coordinates. Lower one or the other."
        )
    limits.check_work(min(full, sparse) * terms, False, "This integral")
    rules = [(np.full(dim, top), 1)] if full <= sparse else list(_smolyak(dim, top))
    lines = {j: gauss(np.array([-1.0, 1.0]), 2 * j) for j in np.unique([a for a, _ in rules])}
    u, weights = zip(*(_product_rule(levels, lines, times) for levels, times in rules))
    mean = np.tensordot(np.concatenate(weights), p(box.from_cube(np.vstack(u))), 1)
    return mean * np.prod(2 * box.radius)


def _smolyak(dim: int, top: int) -> Iterator[tuple[Array, int]]:
    """Yield the levels and the weights of a Boolean sum of rules, as in Chapter 17.

    Level j has j + 1 points. The sum is exact to total degree 2 · top + 1, and in many variables
    it needs far fewer points than the product of the finest rules.
    """
    for below in range(min(dim - 1, top) + 1):
        for raised in combinations_with_replacement(range(dim), top - below):
            levels = np.bincount(np.array(raised, dtype=int), minlength=dim)
            yield levels, (-1) ** below * comb(dim - 1, below)


def _product_rule(
    levels: Array, lines: dict[int, tuple[Array, Array]], times: int
) -> tuple[Array, Array]:
    """Return points in the cube, and weights that give ``times`` the mean over it."""
    used = np.flatnonzero(levels)  # Level 0 has only the centre.
    weights = reduce(np.kron, (lines[levels[i]][1] / 2 for i in used), np.array([float(times)]))
    u = np.zeros((len(weights), len(levels)))
    for i, column in zip(used, np.meshgrid(*(lines[levels[i]][0] for i in used), indexing="ij")):
        u[:, i] = column.ravel()
    return u, weights
