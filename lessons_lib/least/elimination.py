"""Elimination by degree, as de Boor and Ron (1992) print it in their section 5 (Chapter 6).

The Vandermonde matrix is read as having one column for each degree, whose entries are vectors.
Elimination cannot make such an entry zero, so it makes it orthogonal to the pivot.

This module is for study. In fractions it finds the least space. In floats it can choose another
space without noticing, as Chapter 8 shows, so give real data to ``least.interpolate``.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, linear
from lessons_lib.core.checks import is_exact
from lessons_lib.core.typing import Array, ArrayLike, Scalar
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import vandermonde

__all__ = ["by_degree", "Elimination"]

_FLOAT_TOL = 1e-20  # Sizes are squares, so this is ten digits of cancellation.
_PATIENCE = 10  # Degrees in a row that may offer no pivot.

_Factors: TypeAlias = tuple[Array, Array, Array, list[int], list[Scalar], list[Array]]


def by_degree(
    points: ArrayLike,
    *,
    exact: bool = False,
    tol: float | None = None,
    pivoting: bool = True,
    center: ArrayLike | None = None,
) -> "Elimination":
    """Return the factors that elimination by degree makes of the nodes' Vandermonde matrix.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.
    exact : bool
        Whether to compute in fractions.
    tol : float | None
        An entry's size is its squared length over that of the same entry of V, and a size of at
        most ``tol`` counts as zero. The default is 0 in fractions and 1e-20 in floats.
    pivoting : bool
        Whether the pivot is the entry of largest size. If not, it is the first that is not zero.
    center : ArrayLike | None
        The point from which the nodes are measured, by default their mean.

    Returns
    -------
    Elimination
        The factors, which can then interpolate any values.

    Raises
    ------
    ValueError
        If ten degrees in a row offer no pivot.

    Notes
    -----
    Chapter 6; de Boor and Ron (1992), sections 3 and 5.

    Examples
    --------
    >>> from lessons_lib import elimination
    >>> square = elimination.by_degree([[0, 0], [1, 0], [0, 1], [1, 1]], exact=True)
    >>> square.dimensions
    [1, 2, 1]
    >>> square.interpolate([0, 0, 0, 1]).terms()
    {(1, 1): Fraction(1, 1)}
    """
    nodes = checks.as_nodes(points, exact)
    if center is None:
        center = (nodes / len(nodes)).sum(axis=0)
    center = checks.as_vector(center, "centre", nodes.shape[1], exact)
    if tol is None:
        tol = 0 if exact else _FLOAT_TOL
    threshold = checks.as_numbers(tol, "tol", exact)
    if threshold.ndim or not 0 <= threshold < 1:
        raise ValueError(f"tol must be one number, at least 0 and less than 1, not {tol}.")
    return Elimination(nodes, center, *_eliminate(nodes - center, threshold.item(), pivoting))


def _eliminate(nodes: Array, tol: Scalar, pivoting: bool) -> _Factors:
    """Return the order of the nodes, L, U, and the degree, size and entry of each pivot."""
    blocks = vandermonde.by_degrees(nodes)
    k, V, w = next(blocks)
    n, exact, W = len(nodes), is_exact(nodes), V.copy()
    order, L, U = np.arange(n), linear.identity(n, exact), checks.zeros((n, n), exact)
    pivots = []
    for j in range(n):
        for _ in range(_PATIENCE):
            sizes = _sizes(W[j:], V[order[j:]], w)
            if sizes.max() > tol:
                break
            k, V, w = next(blocks)
            W = linear.solve_triangular(L, V[order], lower=True)
        else:
            raise ValueError(_no_pivot(order[j:], k, tol))
        i = j + int(np.argmax(sizes if pivoting else sizes > tol))
        for rows in (order, L[:, :j], W):
            rows[[j, i]] = rows[[i, j]]
        products = W @ (w * W[j])
        U[: j + 1, j] = products[: j + 1]
        L[j + 1 :, j] = products[j + 1 :] / U[j, j]
        W[j + 1 :] -= np.outer(L[j + 1 :, j], W[j])
        pivots.append((k, sizes.item(i - j), W[j].copy()))
    degrees, pivot_sizes, entries = map(list, zip(*pivots))
    return order, L, U, degrees, pivot_sizes, entries


def _sizes(W: Array, V: Array, w: Array) -> Array:
    """Return the squared length of each entry of W, over that of the same entry of V."""
    now, before = (W * W) @ w, (V * V) @ w
    # A node at the centre has zero entries in V, beside which anything but zero is infinite.
    sizes = np.where(now > 0, np.inf, now)
    with np.errstate(over="ignore"):
        return np.divide(now, before, out=sizes, where=before > 0)


def _no_pivot(left: Array, k: int, tol: Scalar) -> str:
    return (
        f"Degrees {k - _PATIENCE} to {k - 1} offer no pivot above tol = {float(tol):.1e} for the "
        f"last {len(left)} node(s), such as row {left.min()} (counting from 0). Use fewer or "
        "better separated nodes, a lower tol, or exact=True with no tol."
    )


@dataclass(frozen=True, eq=False, repr=False)
class Elimination:
    """The factors V = L W = L U G, as made by ``by_degree``.

    V, W and G have a column for each monomial up to the last pivot's degree, in de Boor's order.

    Attributes
    ----------
    points : Array
        The nodes, as they were given.
    center : Array
        The point from which they are measured.
    order : Array
        Row j of every matrix belongs to ``points[order[j]]``.
    L : Array
        The lower triangular factor, of shape ``(n, n)``.
    U : Array
        The upper triangular factor.
    degrees : list[int]
        The degree of the pivot of each step.
    pivot_sizes : list[Scalar]
        The size of each pivot, which is what was compared with ``tol``.

    Notes
    -----
    Chapter 6; de Boor and Ron (1992), section 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import elimination
    >>> e = elimination.by_degree([[0, 0], [1, 0], [0, 1], [1, 1]], exact=True)
    >>> e.dimensions, [q.degree for q in e.basis]
    ([1, 2, 1], [0, 1, 1, 2])
    >>> [np.array_equal(e.V, M) for M in (e.after(0), e.L @ e.W, e.L @ e.U @ e.G)]
    [True, True, True]
    >>> f = [1, 2, 3, 5]
    >>> e.interpolate(f) == sum(b * q for b, q in zip(e.coefficients(f), e.basis))
    True
    """

    points: Array
    center: Array
    order: Array
    L: Array
    U: Array
    degrees: list[int]
    pivot_sizes: list[Scalar]
    _pivots: list[Array]

    @property
    def dimensions(self) -> list[int]:
        """The number of basis polynomials of each degree."""
        return np.bincount(self.degrees).tolist()

    @cached_property
    def V(self) -> Array:
        """The Vandermonde matrix, with its rows in pivot order."""
        return vandermonde.matrix(self.points[self.order] - self.center, self.degrees[-1])

    @cached_property
    def W(self) -> Array:
        """The working array after the last step."""
        return self.after(len(self.points))

    @cached_property
    def G(self) -> Array:
        """The derivatives at 0 of the sums of exponentials that are dual to ``basis``."""
        return linear.solve_triangular(self.U, self.W, lower=False)

    @cached_property
    def basis(self) -> list[Polynomial]:
        """The pivots, read as normalized coefficients. Their values are the columns of L U."""
        pivots = zip(self._pivots, self.degrees)
        return [vandermonde.homogeneous(entry, k, self.center) for entry, k in pivots]

    def after(self, steps: int) -> Array:
        """Return the working array after so many steps, with its rows already in pivot order.

        Parameters
        ----------
        steps : int
            From 0 to the number of nodes. Those steps made the first ``steps`` columns of L and of
            U.

        Returns
        -------
        Array
            A matrix that is V after no steps, and W after all of them.
        """
        n = len(self.points)
        if checks.whole_number(steps, "steps") > n:
            raise ValueError(f"There is one step for each node, so {n} and not {steps}.")
        L = linear.identity(n, is_exact(self.L))
        L[:, :steps] = self.L[:, :steps]
        return linear.solve_triangular(L, self.V, lower=True)

    def coefficients(self, values: ArrayLike) -> Array:
        """Return the interpolant's coefficients in ``basis``, for values in the order given.

        Parameters
        ----------
        values : ArrayLike
            The data at the nodes, in the order given, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        Array
            One number, or one row, for each member of ``basis``.
        """
        f = checks.as_values(values, len(self.points), is_exact(self.points))
        y = linear.solve_triangular(self.L, f[self.order].reshape(len(f), -1), lower=True)
        b = linear.solve_triangular(self.U, y, lower=False).reshape(f.shape)
        if not is_exact(b) and not np.isfinite(b).all():
            raise ValueError(
                f"The coefficients overflow, after a pivot of size {min(self.pivot_sizes):.1e}. "
                "Raise tol, scale the values down, or use least.interpolate."
            )
        return b

    def interpolate(self, values: ArrayLike) -> Polynomial:
        """Return the interpolant to one value, or one row of values, at each point.

        Parameters
        ----------
        values : ArrayLike
            The data at the nodes, in the order given, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        Polynomial
            The power form about ``center``. In floats it warns if this misses the data.
        """
        b, exact, dim = self.coefficients(values), is_exact(self.points), len(self.center)
        normalized = checks.zeros((indexing.count(dim, self.degrees[-1]), *b.shape[1:]), exact)
        for entry, k, b_j in zip(self._pivots, self.degrees, b):
            normalized[vandermonde.columns(dim, k)] += np.multiply.outer(entry, b_j)
        p = Polynomial.from_normalized(normalized, dim, self.center)
        if not exact:
            f = checks.as_values(values, len(b), exact)
            checks.check_residual(p(self.points), f, "Use least.interpolate, or exact=True.")
        return p

    def __repr__(self) -> str:
        return f"<elimination by degree of {len(self.points)} nodes, dimensions {self.dimensions}>"
