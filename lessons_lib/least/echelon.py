"""Two more eliminations from de Boor and Ron (1992), for study (Chapters 5 and 6).

Both ask whether an entry is exactly zero, so both always compute in fractions, about the origin,
and read a float as its shortest decimal. Their matrices have a column for each monomial up to the
highest pivot's degree, in de Boor's order.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, linear
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import vandermonde

__all__ = ["by_monomial", "MonomialEchelon", "by_row", "RowEchelon"]


def by_monomial(points: ArrayLike) -> "MonomialEchelon":
    """Return the factors that ordinary elimination makes of the nodes' Vandermonde matrix.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.

    Returns
    -------
    MonomialEchelon
        The factors V = L W, in fractions.

    Notes
    -----
    Chapter 5; de Boor and Ron (1992), Proposition 2.5 and Theorem 2.7.

    Examples
    --------
    >>> from lessons_lib import echelon
    >>> echelon.by_monomial([[0, 0], [1, 0], [0, 1], [1, 1]]).exponents
    [(0, 0), (0, 1), (1, 0), (1, 1)]
    """
    nodes = checks.as_nodes(points, exact=True)
    (n, dim), blocks = nodes.shape, vandermonde.by_degrees(nodes)
    order, L, W = np.arange(n), linear.identity(n, exact=True), checks.zeros((n, 0), exact=True)
    exponents = []
    for j in range(n):
        while not np.any(W[j:]):
            _, V, _ = next(blocks)
            W = np.hstack([W, linear.solve_triangular(L, V[order], lower=True)])
        column = int(np.argmax((W[j:] != 0).any(axis=0)))
        i = j + int(np.argmax(abs(W[j:, column])))
        for rows in (order, L[:, :j], W):
            rows[[j, i]] = rows[[i, j]]
        L[j + 1 :, j] = W[j + 1 :, column] / W[j, column]
        W[j + 1 :, column:] -= np.outer(L[j + 1 :, j], W[j, column:])
        exponents.append(indexing.multi_index(dim, column))
    return MonomialEchelon(nodes, order, L, W, exponents)


@dataclass(frozen=True, eq=False, repr=False)
class MonomialEchelon:
    """The factors V = L W, as made by ``by_monomial``.

    Attributes
    ----------
    points : Array
        The nodes as they were given, in fractions.
    order : Array
        Row j of each factor belongs to ``points[order[j]]``.
    L : Array
        Lower triangular, with ones on its diagonal.
    W : Array
        In row echelon form.
    exponents : list[MultiIndex]
        The multi-index of each row's pivot.

    Notes
    -----
    Chapter 5; de Boor and Ron (1992), section 2.

    Examples
    --------
    >>> from lessons_lib import echelon
    >>> diagonal = echelon.by_monomial([[0, 0], [1, 1]])
    >>> list(diagonal.least_terms[1].terms())  # The least space has x + y.
    [(0, 1), (1, 0)]
    >>> list(diagonal.interpolate([0, 1]).terms())  # The pivots' space has y.
    [(0, 1)]
    """

    points: Array
    order: Array
    L: Array
    W: Array
    exponents: list[MultiIndex]

    @property
    def least_terms(self) -> list[Polynomial]:
        """A basis of the least space, from the least terms of W's rows read as derivatives at 0."""
        degrees = [sum(beta) for beta in self.exponents]
        return _least_terms(self.W, degrees, self.points.shape[1])

    def interpolate(self, values: ArrayLike) -> Polynomial:
        """Return the interpolant from the span of the pivots' monomials: not the least one.

        Parameters
        ----------
        values : ArrayLike
            The data at the nodes, in the order given, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        Polynomial
            An exact combination of the monomials of ``exponents``.
        """
        f = checks.as_values(values, len(self.points), exact=True)
        y = linear.solve_triangular(self.L, f[self.order].reshape(len(f), -1), lower=True)
        U = self.W[:, indexing.positions(np.array(self.exponents))]
        a = linear.solve_triangular(U, y, lower=False).reshape(f.shape)
        return Polynomial.from_terms(dict(zip(self.exponents, a)))

    def __repr__(self) -> str:
        return f"<elimination by monomial of {len(self.points)} nodes>"


def by_row(points: ArrayLike) -> "RowEchelon":
    """Return the factors from elimination by degree with column pivoting.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``.

    Returns
    -------
    RowEchelon
        The factors M V = W, in fractions. The nodes keep their order.

    Notes
    -----
    Chapter 6; de Boor and Ron (1992), the end of section 3.

    Examples
    --------
    >>> from lessons_lib import echelon
    >>> echelon.by_row([[0, 0], [1, 0], [2, 0], [0, 1]]).degrees
    [0, 1, 2, 1]
    """
    nodes = checks.as_nodes(points, exact=True)
    n, blocks = len(nodes), vandermonde.by_degrees(nodes)
    M, weights, degrees = linear.identity(n, exact=True), [], []
    W: list[Array] = []
    for j in range(n):
        while not any(np.any(block[j]) for block in W):
            _, V, w = next(blocks)
            W.append(M @ V)
            weights.append(w)
        k = next(k for k, block in enumerate(W) if np.any(block[j]))
        products = W[k] @ (weights[k] * W[k][j])
        multipliers = products / products[j]
        multipliers[j] = 0
        for block in (M, *W[k:]):
            block -= np.outer(multipliers, block[j])
        degrees.append(k)
    return RowEchelon(nodes, M, np.hstack(W), degrees)


@dataclass(frozen=True, eq=False, repr=False)
class RowEchelon:
    """The factors M V = W, as made by ``by_row``.

    Attributes
    ----------
    points : Array
        The nodes as they were given, in fractions.
    M : Array
        Row j holds the weights of a sum of exponentials.
    W : Array
        Row j holds the derivatives of that sum at 0.
    degrees : list[int]
        The degree of each row's pivot.

    Notes
    -----
    Chapter 6; de Boor and Ron (1992), the end of section 3.

    Examples
    --------
    >>> from lessons_lib import echelon
    >>> diagonal = echelon.by_row([[0, 0], [1, 1]])
    >>> diagonal.interpolate([0, 2]) == diagonal.least_terms[1]  # Both are x + y.
    True
    """

    points: Array
    M: Array
    W: Array
    degrees: list[int]

    @property
    def least_terms(self) -> list[Polynomial]:
        """The least terms of W's rows. The first j span the least space of the first j nodes."""
        return _least_terms(self.W, self.degrees, self.points.shape[1])

    def interpolate(self, values: ArrayLike) -> Polynomial:
        """Return the least interpolant, by de Boor and Ron's formula (1.6).

        Parameters
        ----------
        values : ArrayLike
            The data at the nodes, in the order given, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        Polynomial
            An exact combination of ``least_terms``.
        """
        f = checks.as_values(values, len(self.points), exact=True)
        terms = [
            h * (np.tensordot(weights, f, axes=1) / (weights @ h(self.points)))
            for weights, h in zip(self.M, self.least_terms)
        ]
        return sum(terms[1:], start=terms[0])

    def __repr__(self) -> str:
        return f"<elimination by row of {len(self.points)} nodes>"


def _least_terms(W: Array, degrees: list[int], dim: int) -> list[Polynomial]:
    """Return the term of the given degree in the series Σ W[j, α] x^α / α!, for each row j."""
    origin = checks.zeros(dim, exact=True)
    return [
        vandermonde.homogeneous(row[vandermonde.columns(dim, k)] / factorial(k), k, origin)
        for row, k in zip(W, degrees)
    ]
