"""The polynomials that the integer translates of a box spline can make (Chapter 9)."""

from itertools import combinations, count
from math import comb
from typing import Any

import numpy as np

from lessons_lib.core import checks, limits, linear
from lessons_lib.core.typing import Array
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import interpolation

__all__ = ["nodes", "polynomials"]


def nodes(directions: Any) -> Array:
    """Return the crossings of hyperplanes in general position, one normal to each direction.

    There is one node for each choice of directions that is a basis.

    >>> len(nodes([(1, 0), (0, 1), (1, 1)]))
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


def polynomials(directions: Any) -> list[Polynomial]:
    """Return an exact basis of the polynomials in the span of the box spline's translates.

    >>> [p.degree for p in polynomials([(1, 0), (0, 1), (1, 1), (1, -1)])]
    [0, 1, 1, 2, 2, 2]
    """
    return interpolation.space(nodes(directions), exact=True).basis
