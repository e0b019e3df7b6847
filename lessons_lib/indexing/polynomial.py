"""Polynomials in shifted power form, in any number of variables (Chapter 3).

The coefficients are floats or fractions. A result is exact when everything that went into it was
a fraction or an integer. Limits: degree 1,000, 10⁷ coefficients, and about 10⁷ exact or 10¹⁰
floating-point operations in a product, shift or change of variables.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, partial
from itertools import repeat
from math import prod

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, latex, limits
from lessons_lib.core.boxes import as_bounds
from lessons_lib.core.checks import as_numbers, as_vector, is_exact
from lessons_lib.core.evaluation import SplitForm, powers
from lessons_lib.core.interpolant import integrate
from lessons_lib.core.pickling import Stored
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, Values
from lessons_lib.indexing import order, powerform
from lessons_lib.indexing.powerform import check_degree

__all__ = ["variables", "Polynomial"]


class Polynomial(Stored):
    """The sum of ``coefficients[N(α)] * (x - center)**α``, with scalar or vector values.

    Polynomials never change. They can be added, subtracted, multiplied, raised to powers and
    divided by numbers. Every constant has degree 0, zero included.

    Parameters
    ----------
    coefficients : ArrayLike
        The plain coefficients in de Boor's order, with zeros to fill up the last degree. Each is a
        number, or an array for vector values.
    dim : int
        The number of variables.
    center : ArrayLike | None
        One point. The default is the origin.

    Attributes
    ----------
    coefficients : Array
        Read-only. Degrees at the end with only zeros are dropped.
    center : Array
        Read-only, of shape ``(dim,)``.
    dim : int
        The number of variables.
    degree : int
        The highest degree of a term that is not zero.
    shape : tuple[int, ...]
        The shape of the value at one point, which is ``()`` for a number.
    exact : bool
        Whether it holds fractions. It does unless a float went into it.

    Notes
    -----
    Chapter 3; de Boor (1999), sections 6 to 8.

    Examples
    --------
    >>> from lessons_lib.polynomial import Polynomial
    >>> p = Polynomial.from_terms({(0, 0): 1, (1, 1): 6})
    >>> p.degree, p([2, 5]), float(p([2.0, 0.5]))
    (2, Fraction(61, 1), 7.0)
    >>> p.normalized()[4], Polynomial.from_normalized(p.normalized(), 2) == p
    (Fraction(3, 1), True)
    >>> p.derivative([1, 0]).terms(), p.jacobian().component(1).terms()
    ({(0, 1): Fraction(6, 1)}, {(1, 0): Fraction(6, 1)})
    >>> p.shift([1.0, 0.0]).coefficients.tolist()  # 1 + 6y + 6(x - 1)y
    [1.0, 6.0, 0.0, 0.0, 6.0, 0.0]
    >>> p.change_variables([[1], [1]]).times_variable(0).terms()  # t p(t, t)
    {(1,): Fraction(1, 1), (3,): Fraction(6, 1)}
    """

    __array_ufunc__ = None  # So that `array * p` is a polynomial, not an array of them.

    def __init__(self, coefficients: ArrayLike, dim: int, center: ArrayLike | None = None) -> None:
        plain = as_numbers(coefficients, "the coefficients")
        if plain.ndim == 0 or plain.size == 0:
            raise ValueError("Give a list of one or more coefficients, in de Boor's order.")
        check_degree(dim, order.degree_of(dim, len(plain)))
        center = as_vector([0] * dim if center is None else center, "centre", dim)
        plain, self.center = checks.alike(plain, center)
        last = powerform.nonzero_rows(plain).max(initial=0)
        self.dim, self.degree = int(dim), sum(order.multi_index(dim, last))
        self.coefficients = plain[: order.count(dim, self.degree)]
        self.exact, self.shape = is_exact(plain), plain.shape[1:]
        self._restore()

    @classmethod
    def from_terms(
        cls, terms: Mapping[MultiIndex, ArrayLike], center: ArrayLike | None = None
    ) -> Polynomial:
        """Return the polynomial with these plain coefficients, such as ``{(2, 0): 3}`` for 3x².

        Parameters
        ----------
        terms : Mapping[MultiIndex, ArrayLike]
            A number, or an array of one shape, for each of one or more multi-indices.
        center : ArrayLike | None
            The terms are powers of ``x - center``. The default is the origin.

        Returns
        -------
        Polynomial
            In as many variables as a multi-index has entries.
        """
        alphas = order.as_exponents(terms)
        dim, degree = len(alphas[0]), max(map(sum, alphas))
        check_degree(dim, degree)
        given = as_numbers(list(terms.values()), "the coefficients")
        plain = checks.zeros((order.count(dim, degree), *given.shape[1:]), is_exact(given))
        plain[order.positions(np.array(alphas))] = given
        return cls(plain, dim, center)

    @classmethod
    def from_normalized(
        cls, normalized: ArrayLike, dim: int, center: ArrayLike | None = None
    ) -> Polynomial:
        """Return the sum of ``normalized[N(α)] * |α|!/α! * (x - center)**α``.

        Parameters
        ----------
        normalized : ArrayLike
            The coefficients, in de Boor's order.
        dim : int
            The number of variables.
        center : ArrayLike | None
            One point. The default is the origin.

        Returns
        -------
        Polynomial
            Like any other, it holds plain coefficients.
        """
        p = cls(normalized, dim, center)
        return p._with(powerform.scale_rows(p._weights(), p.coefficients))

    def normalized(self) -> Array:
        """Return the coefficients of the normalized power form about the same centre.

        Returns
        -------
        Array
            The plain coefficients, each divided by ``|α|!/α!``.
        """
        return powerform.scale_rows(1 / self._weights(), self.coefficients)

    def terms(self) -> dict[MultiIndex, Values]:
        """Return the nonzero plain coefficients about the origin, keyed by multi-index.

        Returns
        -------
        dict[MultiIndex, Values]
            In de Boor's order. It is empty for the zero polynomial.
        """
        alphas, plain = self.shift([0] * self.dim)._nonzero()
        return dict(zip(map(tuple, alphas.tolist()), plain if self.shape else plain.tolist()))

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too.

        Parameters
        ----------
        x : ArrayLike
            One point, or one in each row. In one variable, a flat list is a list of points.

        Returns
        -------
        Values
            Of shape ``(..., *shape)``.
        """
        points, shape = checks.as_points(x, self.dim, None if self.exact else False, copy=False)
        p = self if is_exact(points) == self.exact else self._in_floats
        return p._split_form(points).reshape(shape + self.shape)[()]

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> Polynomial:
        """Return the derivative along a vector, and then along any further ones.

        Parameters
        ----------
        direction : ArrayLike
            A vector of ``dim`` numbers. It is not scaled to length 1.
        *more : ArrayLike
            One further vector for each further order.

        Returns
        -------
        Polynomial
            About the same centre.
        """
        plain = self.coefficients
        for u in (direction, *more):
            plain = powerform.derivative(*checks.alike(plain, as_vector(u, "direction", self.dim)))
        return self._with(plain)

    def integral(self, region: ArrayLike) -> Values:
        """Return the integral over a box: one pair (low, high), or a pair for each variable.

        Parameters
        ----------
        region : ArrayLike
            The bounds, of shape ``(2,)`` or ``(dim, 2)``, with each low below its high.

        Returns
        -------
        Values
            A number, or an array for vector values. It is exact if the polynomial and the bounds
            are.

        Examples
        --------
        >>> from lessons_lib.polynomial import variables
        >>> x, y = variables(2)
        >>> print((x**2 * y).integral([(0, 1), (0, 2)]))
        2/3
        """
        # An exact polynomial is integrated exactly, and for bounds in floats rounded only then.
        result = integrate(self._integral, region, self.dim, self.exact)
        exact = self.exact and is_exact(as_bounds(region, self.dim, None))
        return as_numbers(result, "the integral", exact)[()]

    def jacobian(self) -> Polynomial:
        """Return all the partial derivatives, along a new last axis of the values.

        Returns
        -------
        Polynomial
            With values of shape ``(*shape, dim)``: the gradient, for scalar values.
        """
        axes = as_numbers(np.eye(self.dim), "the axes", self.exact)
        return self._with(np.stack([powerform.derivative(self.coefficients, e) for e in axes], -1))

    def shift(self, center: ArrayLike) -> Polynomial:
        """Return the same polynomial, written in powers of ``x - center``.

        Parameters
        ----------
        center : ArrayLike
            The new centre itself, not the step to it.

        Returns
        -------
        Polynomial
            Exact if this one and the new centre are.
        """
        center = as_vector(center, "centre", self.dim)
        plain, old, new = checks.alike(self.coefficients, self.center, center)
        if np.any(new != old):
            limits.check_work(plain.size * self.degree, is_exact(plain), "This shift")
            plain = powerform.shift(plain, new - old)
        return Polynomial(plain, self.dim, new)

    def change_variables(
        self, matrix: ArrayLike, offset: ArrayLike | None = None, center: ArrayLike | None = None
    ) -> Polynomial:
        """Return y ↦ p(matrix @ y + offset), about ``center``. The matrix need not be square.

        Parameters
        ----------
        matrix : ArrayLike
            A row for each old variable and a column for each new one.
        offset : ArrayLike | None
            One number for each old variable. The default is zero.
        center : ArrayLike | None
            One number for each new variable. The default is the origin.

        Returns
        -------
        Polynomial
            In the new variables y.
        """
        A = as_numbers(matrix, "the matrix")
        if A.ndim != 2 or len(A) != self.dim or A.size == 0:
            raise ValueError(f"The matrix needs {self.dim} row(s), but has shape {A.shape}.")
        new_dim = A.shape[1]
        check_degree(new_dim, self.degree)
        b = as_vector([0] * self.dim if offset is None else offset, "offset", self.dim)
        c = as_vector([0] * new_dim if center is None else center, "centre", new_dim)
        work = order.count(self.dim + new_dim, self.degree) * self.dim * self._components()
        limits.check_work(work, self.exact and is_exact(A), "This change of variables")
        plain, A = checks.alike(self.shift(A @ c + b).coefficients, A)
        return Polynomial.from_normalized(powerform.substitute(plain, A), new_dim, c)

    def times_variable(self, i: int) -> Polynomial:
        """Return the product with variable ``i``, counted from 0.

        Parameters
        ----------
        i : int
            From 0 to ``dim - 1``. The factor is x_i itself, whatever the centre.

        Returns
        -------
        Polynomial
            About the same centre.
        """
        if checks.whole_number(i, "i") >= self.dim:
            raise ValueError(f"The variables are numbered 0 to {self.dim - 1}, so not {i}.")
        check_degree(self.dim, self.degree + 1)
        moved = powerform.times_variable(self.coefficients, self.dim, i)
        return self._with(powerform.add(moved, self.center[i] * self.coefficients))

    def component(self, *index: int) -> Polynomial:
        """Return one entry of a polynomial with vector or matrix values.

        Parameters
        ----------
        *index : int
            A place along each axis of the values, counted from 0. One place alone gives a row of a
            matrix.

        Returns
        -------
        Polynomial
            About the same centre.
        """
        if len(index) > len(self.shape) or any(
            i not in range(n) for i, n in zip(index, self.shape)
        ):
            raise ValueError(f"The values have shape {self.shape}, so no component {index}.")
        return self._with(np.moveaxis(self.coefficients, 0, len(index))[index])

    def __add__(self, other: Polynomial | ArrayLike) -> Polynomial:
        a, b, center = self._beside(other)
        return Polynomial(powerform.add(a, b), self.dim, center)

    def __mul__(self, other: Polynomial | ArrayLike) -> Polynomial:
        a, b, center = self._beside(other)
        check_degree(self.dim, sum(order.degree_of(self.dim, len(c)) for c in (a, b)))
        limits.check_work(len(powerform.nonzero_rows(a)) * b.size, is_exact(a), "This product")
        return Polynomial(powerform.multiply(a, b, self.dim), self.dim, center)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Polynomial:
        return self._with(-self.coefficients)

    def __sub__(self, other: Polynomial | ArrayLike) -> Polynomial:
        return -(-self + other)

    def __rsub__(self, other: Polynomial | ArrayLike) -> Polynomial:
        return -self + other

    def __truediv__(self, number: ArrayLike) -> Polynomial:
        plain, divisor = checks.alike(self.coefficients, as_numbers(number, "the divisor"))
        if divisor.ndim or divisor == 0:
            raise ValueError(f"A polynomial can be divided by one nonzero number, not {number!s}.")
        return self._with(plain / divisor)

    def __pow__(self, exponent: int) -> Polynomial:
        check_degree(1, checks.whole_number(exponent, "The exponent"))
        check_degree(self.dim, self.degree * exponent)
        if self.degree == 0:
            return self._with(self.coefficients**exponent)
        terms = len(powerform.nonzero_rows(self.coefficients))
        work = terms * order.count(self.dim + 1, self.degree * exponent) // self.degree
        limits.check_work(work * self._components(), self.exact, "This power")
        return prod(repeat(self, exponent), start=0 * self + 1)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        alike = (self.dim, self.shape) == (other.dim, other.shape)
        return alike and not np.any((self - other).coefficients)

    def __repr__(self) -> str:
        kind = "exact" if self.exact else "floats"
        values = f", values of shape {self.shape}" if self.shape else ""
        return f"<Polynomial of degree {self.degree} in {self.dim} variable(s), {kind}{values}>"

    def _repr_latex_(self) -> str:
        names = latex.shifted_variables(self.center)
        return f"$\\displaystyle {latex.polynomials(*self._nonzero(), names)}$"

    def _restore(self) -> None:
        checks.freeze(self.coefficients, self.center)

    def _integral(self, bounds: Array) -> Array:
        alphas, plain = self._nonzero()
        limits.check_work(plain.size * self.dim, self.exact, "This integral")
        means = powerform.means(alphas, bounds - self.center[:, None])
        return np.tensordot(means, plain, 1) * np.diff(bounds).prod()

    def _with(self, plain: Array) -> Polynomial:
        return Polynomial(plain, self.dim, self.center)

    def _components(self) -> int:
        return self.coefficients.size // len(self.coefficients)

    def _weights(self) -> Array:
        return as_numbers(powerform.multinomials(self.dim, self.degree), "the weights", self.exact)

    def _nonzero(self) -> tuple[Array, Array]:
        rows = powerform.nonzero_rows(self.coefficients)
        return order.multi_indices(self.dim, self.degree)[rows], self.coefficients[rows]

    @cached_property
    def _in_floats(self) -> Polynomial:
        # Move exactly to the centre that floats can hold, and only then round.
        center = self.center.astype(float)
        moved = self.shift([Fraction(c) for c in center])
        return Polynomial(moved.coefficients, self.dim, center)

    @cached_property
    def _split_form(self) -> SplitForm:
        if self.degree == 0:
            return SplitForm(order.multi_indices(self.dim, 0), self.coefficients)
        return SplitForm(*self._nonzero(), partial(powers, center=self.center))

    def _beside(self, other: Polynomial | ArrayLike) -> tuple[Array, Array, Array]:
        """Return two operands' coefficients with one centre, kind and shape, and that centre."""
        if not isinstance(other, Polynomial):
            other = Polynomial([other], self.dim, self.center)
        if other.dim != self.dim:
            raise ValueError(f"These polynomials have {self.dim} and {other.dim} variables.")
        if self.shape and other.shape and self.shape != other.shape:
            raise ValueError(
                f"These polynomials have values of shapes {self.shape}, {other.shape}."
            )
        # Shifting costs digits in floats, so the lower degree is the one that moves.
        low, high = (other, self) if other.degree <= self.degree else (self, other)
        a, b = checks.alike(low.shift(high.center).coefficients, high.coefficients)
        ones = np.ones(self.shape or other.shape, dtype=int)
        a, b = (c if c.ndim > 1 else np.multiply.outer(c, ones) for c in (a, b))
        return a, b, high.center


def variables(dim: int) -> tuple[Polynomial, ...]:
    """Return the coordinates as exact polynomials, to write formulas with.

    Parameters
    ----------
    dim : int
        The number of variables, 1 or more.

    Returns
    -------
    tuple[Polynomial, ...]
        One for each variable. Write ``(x,) = variables(1)`` for a single one.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> from lessons_lib.polynomial import variables
    >>> x, y = variables(2)
    >>> ((x + y) * (x - y)).terms()
    {(0, 2): Fraction(-1, 1), (2, 0): Fraction(1, 1)}
    """
    one = Polynomial([1], dim)
    return tuple(one.times_variable(i) for i in range(dim))


def from_indices(alphas: Array, coefficients: Array, center: ArrayLike) -> Polynomial:
    """Return the sum of ``coefficients[n] * (x - center)**alphas[n]``, for distinct checked α.

    >>> from_indices(np.array([(0, 2)]), np.array([3.0]), [0, 0]).terms()
    {(0, 2): 3.0}
    """
    dim, degree = alphas.shape[1], int(alphas.sum(axis=1).max())
    check_degree(dim, degree)
    size = indexing.count(dim, degree)
    if size * coefficients[:1].size > limits.MAX_MATRIX_ENTRIES:
        raise ValueError(
            f"These power forms, of degree {degree} in {dim} variables, are too large to store. "
            "Take fewer components, or call the interpolant itself."
        )
    plain = checks.zeros((size, *coefficients.shape[1:]), is_exact(coefficients))
    plain[indexing.positions(alphas)] = coefficients
    return Polynomial(plain, dim, center)
