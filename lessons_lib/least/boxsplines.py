"""The polynomials that the integer translates of a box spline can make (Chapter 9)."""

from itertools import combinations, count
from math import comb

import numpy as np

from lessons_lib.core import checks, limits, linear
from lessons_lib.core.typing import Array, ArrayLike
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import interpolation

__all__ = ["nodes", "polynomials"]


def nodes(directions: ArrayLike) -> Array:
    """Return the crossings of hyperplanes in general position, one normal to each direction.

    Parameters
    ----------
    directions : ArrayLike
        Nonzero vectors of integers, one in each row, that span the whole space. They may repeat.

    Returns
    -------
    Array
        Nodes in fractions, in rows. There is one for each choice of directions that is a basis.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> from lessons_lib import boxsplines
    >>> len(boxsplines.nodes([(1, 0), (0, 1), (1, 1)]))
    3
    """
    X = checks.as_sites(directions, exact=True)
    n, dim = X.shape
    if not all(v.denominator == 1 for v in X.flat) or not (X != 0).any(axis=1).all():
        raise ValueError("The directions must be nonzero vectors of integers, one per row.")
    if comb(n, dim) > limits.MAX_DIRECTION_SUBSETS:
        raise ValueError(
            f"{n} directions have more than {limits.MAX_DIRECTION_SUBSETS} subsets of {dim}. "
            "Use fewer."
        )
    choices = [list(rows) for rows in combinations(range(n), dim)]
    choices = [rows for rows in choices if not len(linear.null_space(X[rows]))]
    if not choices:
        raise ValueError(f"The directions must span all {dim} dimensions. Add some.")
    inverses = [linear.inverse(X[rows]) for rows in choices]
    # One hyperplane too many through a crossing is a polynomial equation for t, so few t fail.
    for t in count(2):
        offsets = np.array([t**j for j in range(n)], dtype=object)
        crossings = [inverse @ offsets[rows] for inverse, rows in zip(inverses, choices)]
        if len(set(map(tuple, crossings))) == len(choices):
            break
    return np.array(crossings)


def polynomials(directions: ArrayLike) -> list[Polynomial]:
    """Return an exact basis of the polynomials in the span of the box spline's translates.

    Parameters
    ----------
    directions : ArrayLike
        Nonzero vectors of integers, one in each row, that span the whole space. They may repeat.

    Returns
    -------
    list[Polynomial]
        Homogeneous polynomials, by increasing degree. They span the least space of
        ``nodes(directions)``.

    Notes
    -----
    Chapter 9; de Boor and Ron (1992) mention this use at the end of section 8.

    Examples
    --------
    >>> from lessons_lib import boxsplines
    >>> basis = boxsplines.polynomials([(1, 0), (0, 1), (1, 1), (1, -1)])
    >>> [p.degree for p in basis]
    [0, 1, 1, 2, 2, 2]
    """
    return interpolation.space(nodes(directions), exact=True).basis
