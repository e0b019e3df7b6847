"""The Vandermonde matrix with a column for every monomial, made one degree at a time.

These are the parts that the eliminations of Chapters 5 and 6 share. They take checked arrays. With
n nodes and T columns so far, n·T may reach 5·10⁷ in floats. In fractions n²·T may reach 5·10⁵,
which allows about 75 nodes in general position or 30 on a line, and fewer with long coordinates.
"""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.checks import is_exact
from lessons_lib.core.tolerances import SAFE_EXPONENT
from lessons_lib.core.typing import Array
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial


def by_degrees(nodes: Array) -> Iterator[tuple[int, Array, Array]]:
    """Yield each degree k, the columns of the Vandermonde matrix of that degree, and their weights.

    Parameters
    ----------
    nodes : Array
        Checked nodes, of shape ``(n, dim)``, in floats or fractions.

    Yields
    ------
    tuple[int, Array, Array]
        For k = 0, 1, ..., the degree, the values of its monomials in de Boor's order, and their
        multinomial coefficients.

    Raises
    ------
    ValueError
        When the next degree is past a size limit, or beyond the range of floats.

    Notes
    -----
    Chapter 6; de Boor and Ron (1992), formulas (2.2) and (5.1).

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import vandermonde
    >>> blocks = vandermonde.by_degrees(np.array([[2.0, 3.0]]))
    >>> [next(blocks) for _ in range(3)][2]
    (2, array([[9., 6., 4.]]), array([1., 2., 1.]))
    """
    (n, dim), exact = nodes.shape, is_exact(nodes)
    if exact:
        limits.check_elimination(nodes, n, effort=3)
    V = checks.zeros((n, 1), exact) + 1
    for k in count():
        yield k, V, powerform.weights_of_degree(dim, k, exact)
        _check_degree(nodes, k + 1)
        V = next_degree(V, nodes, k)


def next_degree(V: Array, nodes: Array, degree: int) -> Array:
    """Return the columns of the next degree, from the columns V of this one."""
    return np.hstack([V[:, :m] * nodes[:, [i]] for i, m in indexing.blocks(nodes.shape[1], degree)])


def matrix(nodes: Array, degree: int) -> Array:
    """Return the columns of the Vandermonde matrix up to ``degree``, in de Boor's order."""
    return np.hstack([V for _, V, _ in islice(by_degrees(nodes), degree + 1)])


def columns(dim: int, degree: int) -> slice:
    """Return the columns that belong to one degree.

    Parameters
    ----------
    dim, degree : int
        The number of variables, and the total degree of the monomials.

    Returns
    -------
    slice
        Their positions in de Boor's order.

    Notes
    -----
    Chapter 6.

    Examples
    --------
    >>> from lessons_lib import vandermonde
    >>> vandermonde.columns(2, 2)
    slice(3, 6, None)
    """
    return slice(indexing.count(dim, degree - 1), indexing.count(dim, degree))


def homogeneous(entry: Array, degree: int, center: Array) -> Polynomial:
    """Return the polynomial with these normalized coefficients in one degree, and no others."""
    lower = checks.zeros(indexing.count(len(center), degree - 1), is_exact(entry))
    return Polynomial.from_normalized(np.concatenate([lower, entry]), len(center), center)


def _check_degree(nodes: Array, degree: int) -> None:
    """Refuse the next degree if it is too large to store, to finish, or to hold in floats."""
    n, dim = nodes.shape
    powerform.check_degree(dim, degree)
    total, new = max(n, indexing.count(dim, degree)), indexing.count(dim - 1, degree)
    if total * n > (
        limits.MAX_EXACT_VANDERMONDE // n if is_exact(nodes) else limits.MAX_MATRIX_ENTRIES
    ):
        raise ValueError(
            f"These {n:,} nodes need {total:,} or more columns of the Vandermonde matrix, which "
            "is past the limit. Use fewer nodes or variables, or least.interpolate in floats."
        )
    if is_exact(nodes):
        return
    limits.check_work(n * new * min(n, new), False, f"Elimination in degree {degree}")
    radius = np.hypot.reduce(nodes, axis=1, initial=0).max()
    if radius == 0 or degree * abs(np.log10(radius)) > SAFE_EXPONENT / 2:
        raise ValueError(
            f"Nodes {radius:.0e} from the centre give powers of degree {degree} whose squares "
            "floats cannot hold. Measure them in other units."
        )
