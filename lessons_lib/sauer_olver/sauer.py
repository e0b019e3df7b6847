"""Newton–Sauer interpolation at any distinct nodes (Chapter 13), after Neidinger (2019).

The space is spanned by the first monomials, in the order 1, x, y, x², xy, y², ..., that are
independent at the nodes. Limits: 5,000 nodes and degree 1,000, and in exact arithmetic about 130
nodes with small integer coordinates, 50 with 16 digits. Floats serve thousands of well-placed
nodes, or about 400 random ones in a square and 25 on a line; beyond that they warn.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, count, islice

import numpy as np

from lessons_lib.core import checks, evaluation, limits, linear
from lessons_lib.core.evaluation import products
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.sauer_olver.engine.reduction import Reduction
from lessons_lib.sauer_olver.rowform import RowForm

__all__ = ["interpolate", "Interpolant", "augmented", "steps"]


class Interpolant(RowForm):
    """A Newton–Sauer interpolant, as made by ``interpolate``. Call it on points.

    Attributes
    ----------
    points : Array
        The nodes, as they were given.
    values : Array
        The data at the nodes.
    order : Array
        Basis polynomial j belongs to the node ``points[order[j]]``.
    indices : Array
        Row j is the multi-index of basis polynomial j.
    degree : int
        The highest degree in the basis. Particular values may give a polynomial of lower degree.
    exact : bool
        Whether it computes in fractions.

    Notes
    -----
    Chapter 13; Neidinger (2019), sections 6 and 7.

    Examples
    --------
    >>> from lessons_lib import sauer
    >>> p = sauer.interpolate([[0, 0], [1, 0], [0, 1], [1, 1]], [0, 0, 0, 1], exact=True)
    >>> p.dim, p.polynomial().terms()  # It is xy.
    (2, {(1, 1): Fraction(1, 1)})
    >>> print(p([2, 3]), p.derivative([1, 0])([2, 3]), p.integral([(0, 1), (0, 3)]))
    6 3 9/4
    >>> print(p.refit([0, 1, 1, 2])([2, 3]))  # Now it is x + y.
    5

    On the line y = x, the row of y is dropped.

    >>> from lessons_lib import sauer
    >>> p = sauer.interpolate([[0, 0], [1, 1], [2, 2]], [0, 1, 4], exact=True)
    >>> print(*p.W[2], "and", *p.R[2])  # The values and coefficients of (x² - x) / 2.
    0 0 1 and 0 -1/2 1/2
    >>> p.vanishing[0, 1].terms()
    {(0, 1): Fraction(1, 1), (1, 0): Fraction(-1, 1)}
    >>> p.polynomial() == sum(a * r for a, r in zip(p.coefficients, p.basis))
    True
    """

    _name = "Newton–Sauer"

    def __init__(self, reduction: Reduction, values: Array) -> None:
        self._dropped = reduction.dropped
        indices = np.array(reduction.kept)
        super().__init__(reduction.nodes, reduction.order, indices, reduction.M, values)

    @property
    def W(self) -> Array:
        """The values of the basis, a row for each member and a column for each of ``order``."""
        return self._left_half()

    @property
    def R(self) -> Array:
        """The basis in powers of x, a row for each member and a column for each of ``indices``."""
        return self._right_half(0 * self._start.center)

    @property
    def vanishing(self) -> dict[MultiIndex, Polynomial]:
        """The rows that were dropped, as polynomials that vanish at every node.

        The one with the key α is x^α plus earlier monomials of the space. Multiples of a dropped
        monomial are never tried, nor is any monomial after the last of ``indices``.
        """
        found = {}
        for alpha, others in self._dropped.items():
            alphas = np.vstack([self.indices[: len(others)], alpha])
            plain = np.append(others, 1) @ self._start.in_powers(alphas, alphas, self._start.center)
            found[alpha] = self._power_form(alphas, plain / plain[-1])
        return found

    def _substitute(self, f: Array) -> Array:
        return linear.divide_by_upper(f, self._M)

    def _restore(self) -> None:
        Interpolant.__init__(self, _reduce(self.points), self.values)


def interpolate(points: ArrayLike, values: ArrayLike, *, exact: bool = False) -> Interpolant:
    """Return the Newton–Sauer interpolant to one value, or one row of values, at each point.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.
    values : ArrayLike
        The data, of shape ``(n,)`` or ``(n, m)``.
    exact : bool
        Whether to compute in fractions. Then the nodes keep their order unless a pivot is zero,
        while in floats each pivot is the largest in its row. The polynomial is the same either way,
        but the basis is not.

    Returns
    -------
    sauer.Interpolant
        Call it on points.

    Warns
    -----
    AccuracyWarning
        If it misses the data, or if a pivot is too near its rounding error.

    Notes
    -----
    Chapter 13; Neidinger (2019), sections 6 and 7.

    Examples
    --------
    >>> from lessons_lib import sauer
    >>> p = sauer.interpolate([[0, 0], [1, 0], [0, 1], [1, 1]], [0, 0, 0, 1], exact=True)
    >>> p.polynomial().terms(), p.vanishing[2, 0].terms()
    ({(1, 1): Fraction(1, 1)}, {(1, 0): Fraction(-1, 1), (2, 0): Fraction(1, 1)})
    """
    nodes = checks.as_nodes(points, exact)
    data = checks.as_values(values, len(nodes), exact)
    return Interpolant(_reduce(nodes), data)


def augmented(points: ArrayLike, *, exact: bool = False) -> tuple[Array, Array]:
    """Return [Vᵀ | I] for n nodes and the first n monomials, and the degree of each row.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.
    exact : bool
        Whether to compute in fractions.

    Returns
    -------
    M : Array
        Of shape ``(n, 2 * n)``. A row holds a monomial's values and then its coefficients, in the
        order 1, x, y, x², xy, ...
    degrees : Array
        The total degree of each row's monomial.

    Notes
    -----
    Chapter 13; Neidinger (2019), section 6, the matrices (11) and (12).

    Examples
    --------
    >>> from lessons_lib import sauer
    >>> M, degrees = sauer.augmented([[0, 0], [1, -1], [2, 1]])
    >>> M[2].tolist(), degrees.tolist()
    ([0.0, -1.0, 1.0, 0.0, 0.0, 1.0], [0, 1, 1])
    """
    nodes = checks.as_nodes(points, exact)
    n, dim = nodes.shape
    limits.check_row_reduction(nodes)
    limits.check_work(2 * n**3, False, f"Elimination step by step on {n:,} nodes")
    alphas = np.array(list(islice(_monomials(dim), n)))
    with np.errstate(over="ignore", invalid="ignore"):
        values = products(evaluation.powers(nodes, alphas.max()), alphas)
    left = checks.as_numbers(values, "the powers of the points", exact)
    return np.hstack([left, linear.identity(n, exact)]), alphas.sum(axis=1)


def steps(
    points: ArrayLike, *, exact: bool = False, largest: bool = False
) -> Iterator[tuple[Array, Array]]:
    """Yield the node order and the matrix, at the start and after each pivot.

    This is the paper's method, for study: in floats it takes rounding errors at face value.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.
    exact : bool
        Whether to compute in fractions.
    largest : bool
        Whether a pivot is the largest entry of its row, and not the first that is nonzero.

    Yields
    ------
    tuple[Array, Array]
        The node of each column of the left half, and a copy of the matrix. The steps end early if a
        row has no pivot.

    Notes
    -----
    Chapter 13; Neidinger (2019), section 6.

    Examples
    --------
    >>> from lessons_lib import sauer
    >>> *_, (order, M) = sauer.steps([[0, 0], [0, 1], [1, 0]], exact=True)
    >>> order.tolist()
    [0, 2, 1]
    """
    M, degrees = augmented(points, exact=exact)
    n = len(M)
    order = np.arange(n)
    yield order.copy(), M.copy()
    for j in range(n):
        sizes = abs(M[j, j:n])
        if not sizes.any():
            return
        column = j + int(np.argmax(sizes if largest else sizes != 0))
        order[[j, column]] = order[[column, j]]
        M[:, [j, column]] = M[:, [column, j]]
        M[j] /= M[j, j]
        others = (degrees >= degrees[j]) & (np.arange(n) != j)
        M[others] -= np.outer(M[others, j], M[j])
        yield order.copy(), M.copy()


def _monomials(dim: int) -> Iterator[MultiIndex]:
    """Yield every multi-index, in Neidinger's order: that of the words 1, x, y, xx, xy, yy, ..."""
    for degree in count():
        for word in combinations_with_replacement(range(dim), degree):
            yield tuple(word.count(i) for i in range(dim))


def _reduce(nodes: Array) -> Reduction:
    """Return what ``steps`` ends in, by a faster route that also drops the rows without a pivot."""
    reduction = Reduction(nodes)
    for _ in reduction.degrees():
        pass
    reduction.warn_of_doubts()
    reduction.clear_above_pivots()
    return reduction
