"""What the interpolants of Chapters 13 and 14 share: a sum of the rows of a reduced matrix."""

from __future__ import annotations

from abc import abstractmethod
from copy import copy
from typing import Self

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, evaluation
from lessons_lib.core.chebyshev import ChebyshevBasis, ChebyshevSum
from lessons_lib.core.checks import is_exact
from lessons_lib.core.interpolant import BaseInterpolant
from lessons_lib.core.pickling import State
from lessons_lib.core.typing import Array, ArrayLike, RowFunction
from lessons_lib.indexing import polynomial
from lessons_lib.indexing.polynomial import Polynomial

__all__ = ["RowForm"]

LOST_IN_POWERS = "Powers lose digits here: call the interpolant itself, or use exact=True."


class RowForm(BaseInterpolant):
    """An interpolant in a basis of Newton's kind. Call it on points.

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
    Chapter 13 and Chapter 14. This is the base class of their two interpolants.

    Examples
    --------
    >>> from lessons_lib import sauer
    >>> p = sauer.interpolate([[0, 0], [1, -1], [2, 1]], [5, 6, 7], exact=True)
    >>> p.polynomial() == sum(a * r for a, r in zip(p.coefficients, p.basis))
    True
    >>> print(p([3, 3]), p.refit([0, -1, 1])([3, 4]))
    8 4
    """

    _name: str

    def __init__(self, nodes: Array, order: Array, indices: Array, M: Array, values: Array) -> None:
        self.points, self.order, self.indices = nodes, order, indices
        self.degree, self.exact = int(indices[-1].sum()), is_exact(nodes)
        checks.freeze(nodes, order, indices, M)
        self._M, (self._left, self._right) = M, np.hsplit(M, 2)
        self._start = ChebyshevBasis.around(nodes)
        self._fit(values)

    def refit(self, values: ArrayLike) -> Self:
        """Return the interpolant to other values at ``points``, without eliminating again.

        Parameters
        ----------
        values : ArrayLike
            The new data at ``points``, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        RowForm
            A new interpolant of the same class, in the same basis.
        """
        other = copy(self)
        other._fit(checks.as_values(values, len(self.points), self.exact))
        return other

    def polynomial(self) -> Polynomial:
        """Return the interpolant in power form, about the middle of the nodes.

        Returns
        -------
        Polynomial
            The same function, in powers. In floats it warns if that loses digits.
        """
        rows = self._sum.coefficients.reshape(len(self.points), -1).T
        plain = (rows @ self._to_powers(self._start.center)).T.reshape(self.values.shape)
        result = self._power_form(self.indices, plain)
        if not result.exact:
            checks.check_residual(
                np.asarray(result(self.points)), self._at(self.points), LOST_IN_POWERS
            )
        return result

    @property
    def coefficients(self) -> Array:
        """The coefficients of the interpolant, one number or row for each member of ``basis``."""
        return (self._a.T * self._scales()).T

    @property
    def basis(self) -> list[Polynomial]:
        """The basis polynomials, in power form about the middle of the nodes."""
        every = self._power_form(self.indices, self._right_half(self._start.center).T)
        return [every.component(j) for j in range(len(self.points))]

    def __repr__(self) -> str:
        return f"<{self._name} interpolant of degree {self.degree} at {len(self.points)} nodes>"

    def _repr_latex_(self) -> str:
        # A long power form would be cut short, and in floats it might not be accurate.
        short = indexing.count(self.dim, self.degree) <= 40 and self.degree <= 12
        return self.polynomial()._repr_latex_() if short else rf"$\text{{{repr(self)[1:-1]}}}$"

    @abstractmethod
    def _substitute(self, f: Array) -> Array:
        """Return the rows a with a @ left = f."""

    def _scales(self) -> Array:
        """Return the multiple of its basis polynomial that each stored row is."""
        return np.ones(len(self.points), dtype=int)

    def _fit(self, values: Array) -> None:
        checks.freeze(values)
        a = self._substitute(values[self.order].reshape(len(values), -1).T)
        self.values, self._a = values, a.T.reshape(values.shape)
        in_start = (a @ self._right).T.reshape(values.shape)
        self._sum = ChebyshevSum(self._start, self.indices, in_start)
        if not self.exact:
            remedy = "Use fewer or better spread nodes, or exact=True."
            checks.check_residual(self._sum(self.points), values, remedy)

    def _upgrade(self, state: State) -> State:
        # Format 1 has the coefficients in place of the values.
        in_order = np.tensordot(state["_left"].T, state["_a"], 1)
        return state | {"values": in_order[np.argsort(state["order"])]}

    def _at(self, points: Array) -> Array:
        return self._sum(points)

    def _derivative(self, directions: Array) -> RowFunction:
        return self._sum.derivative(*directions)

    def _integral(self, bounds: Array) -> Array:
        return self._sum.integral(bounds)

    def _left_half(self) -> Array:
        """Return the left half of the paper's matrix."""
        return self._left / self._scales()[:, None] + 0  # Adding zero turns -0.0 into 0.0.

    def _right_half(self, center: Array) -> Array:
        """Return the right half of the paper's matrix, for powers of x - center."""
        right = self._right @ self._to_powers(center) / self._scales()[:, None]
        if not is_exact(right):
            table = evaluation.powers(self.points[self.order] - center, self.degree)
            fitted = right @ evaluation.products(table, self.indices)
            checks.check_residual(fitted.T, self._left_half().T, LOST_IN_POWERS)
        return right

    def _to_powers(self, center: Array) -> Array:
        return self._start.in_powers(self.indices, self.indices, center)

    def _power_form(self, alphas: Array, coefficients: Array) -> Polynomial:
        return polynomial.from_indices(alphas, coefficients, self._start.center)
