"""What the interpolants of Chapters 13 and 14 share: a sum of the rows of a reduced matrix."""

from __future__ import annotations

from abc import ABC, abstractmethod
from copy import copy
from typing import Any, Self

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, evaluation
from lessons_lib.core.chebyshev import StartBasis, products
from lessons_lib.core.checks import Array, is_exact
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.indexing import polynomial
from lessons_lib.indexing.polynomial import Polynomial

LOST_IN_POWERS = "Powers lose digits here: call the interpolant itself, or use exact=True."


class RowForm(ABC):
    """An interpolant in a basis of Newton's kind. Call it on points.

    ``points`` are the nodes as given. Basis polynomial j belongs to the node ``points[order[j]]``
    and to the multi-index ``indices[j]``. ``degree`` is the highest degree in the basis;
    particular values may give a polynomial of lower degree.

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
        self.degree = int(indices[-1].sum())
        for array in (nodes, order, indices, M):
            array.flags.writeable = False
        self._M, (self._left, self._right) = M, np.hsplit(M, 2)
        self._start = StartBasis.around(nodes)
        self._fit(values)

    def __call__(self, x: Any) -> Any:
        """Return the values at points of shape ``(..., dim)``, exactly if all is exact."""
        exact = is_exact(self.points)
        points, shape = checks.as_points(x, self.points.shape[1], None if exact else False)
        form = self._form
        if is_exact(points) != exact:
            rounded = checks.as_numbers(self._in_start, "the coefficients", exact=False)
            form = SplitForm(self.indices, rounded, self._start.float_factors)
        return form(points).reshape(shape + form.shape)[()]

    def refit(self, values: Any) -> Self:
        """Return the interpolant to other values at ``points``, without eliminating again."""
        other = copy(self)
        other._fit(checks.as_values(values, len(self.points), is_exact(self.points)))
        return other

    def polynomial(self) -> Polynomial:
        """Return the interpolant in power form, about the middle of the nodes."""
        rows = self._in_start.reshape(len(self.points), -1).T
        plain = (rows @ self._to_powers(self._start.center)).T.reshape(self._in_start.shape)
        result = self._power_form(self.indices, plain)
        if not result.exact:
            checks.check_residual(result(self.points), self(self.points), LOST_IN_POWERS)
        return result

    @property
    def coefficients(self) -> Array:
        """The coefficients of the interpolant, one number or row for each member of ``basis``."""
        return (self._a.T * self._scales()).T

    @property
    def basis(self) -> list[Polynomial]:
        """The basis polynomials, in power form about the middle of the nodes."""
        every = self._power_form(self.indices, self._powers(self._start.center).T)
        return [every.component(j) for j in range(len(self.points))]

    def __repr__(self) -> str:
        return f"<{self._name} interpolant of degree {self.degree} at {len(self.points)} nodes>"

    def _repr_latex_(self) -> str:
        # A long power form would be cut short, and in floats it might not be accurate.
        short = indexing.count(self.points.shape[1], self.degree) <= 40 and self.degree <= 12
        return self.polynomial()._repr_latex_() if short else rf"$\text{{{repr(self)[1:-1]}}}$"

    @abstractmethod
    def _substitute(self, f: Array) -> Array:
        """Return the rows a with a @ left = f."""

    def _scales(self) -> Array:
        """Return the multiple of its basis polynomial that each stored row is."""
        return np.ones(len(self.points), dtype=int)

    def _fit(self, values: Array) -> None:
        a = self._substitute(values[self.order].reshape(len(values), -1).T)
        self._a, self._in_start = (c.T.reshape(values.shape) for c in (a, a @ self._right))
        self._form = SplitForm(self.indices, self._in_start, self._start.factors)
        if not is_exact(values):
            remedy = "Use fewer or better spread nodes, or exact=True."
            checks.check_residual(self._form(self.points), values, remedy)

    def _values(self) -> Array:
        """Return the left half of the paper's matrix."""
        return self._left / self._scales()[:, None] + 0  # Adding zero turns -0.0 into 0.0.

    def _powers(self, center: Array) -> Array:
        """Return the right half of the paper's matrix, for powers of x - center."""
        right = self._right @ self._to_powers(center) / self._scales()[:, None]
        if not is_exact(right):
            table = evaluation.powers(self.points[self.order] - center, self.degree)
            fitted = right @ products(table, self.indices)
            checks.check_residual(fitted.T, self._values().T, LOST_IN_POWERS)
        return right

    def _to_powers(self, center: Array) -> Array:
        return self._start.in_powers(self.indices, self.indices, center)

    def _power_form(self, alphas: Array, coefficients: Array) -> Polynomial:
        dim, degree = alphas.shape[1], int(alphas.sum(axis=1).max())
        polynomial.check_size(dim, degree)
        size = indexing.count(dim, degree)
        if size * np.size(coefficients[0]) > indexing.order.MAX_ENTRIES // 4:
            raise ValueError(
                f"These power forms, of degree {degree} in {dim} variables, are too large to "
                "store. Call the interpolant itself."
            )
        plain = checks.zeros((size, *coefficients.shape[1:]), is_exact(coefficients))
        plain[indexing.positions(alphas)] = coefficients
        return Polynomial(plain, dim, self._start.center)
