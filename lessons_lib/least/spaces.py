"""A least space and the interpolants from it, as ``least`` and ``functionals`` return them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, lebesgue, linear, pickling
from lessons_lib.core.checks import is_exact
from lessons_lib.core.interpolant import BaseInterpolant, evaluate
from lessons_lib.core.typing import Array, ArrayLike, RowFunction, Values
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import ideals, leastterms
from lessons_lib.least.engine.frames import InFrame

REMEDY = "Use fewer or better spread nodes, or exact=True."
INDISTINCT = f"Floating point cannot tell these nodes apart. {REMEDY}"


class Space(ABC):
    """The least space of some conditions.

    Attributes
    ----------
    points : Array
        The place of each condition, of shape ``(n, dim)``.
    center : Array
        The point about which the interpolants' power forms are written.
    dimensions : list[int]
        ``dimensions[k]`` is the number of basis polynomials of degree k.
    dim : int
        The number of variables.
    degree : int
        The highest degree in the space.
    exact : bool
        Whether it computes in fractions.

    Notes
    -----
    Chapter 5 and Chapter 7, with Chapter 9 for ``ideal``; de Boor and Ron (1992), formula (1.2).

    Examples
    --------
    >>> from lessons_lib import least
    >>> pair = least.space([(0, 0), (1, 2)], exact=True)
    >>> pair.dimensions, pair.basis[1].terms()
    ([1, 1], {(0, 1): Fraction(2, 1), (1, 0): Fraction(1, 1)})
    >>> print(pair.interpolate([0, 5])((5, 0)))
    5
    >>> print(*pair.lagrange((2, 4)), "and", pair.lebesgue((2, 4)))
    -1 2 and 3
    >>> [(g.degree, g(pair.points).any().item()) for g in pair.ideal]
    [(1, False), (2, False)]
    """

    recipe: Callable[[], Space]  # The public call that made it, which is what a pickle holds.

    def __init__(self, points: Array, center: Array, dimensions: list[int]) -> None:
        self.points, self.center, self.dimensions = points, center, dimensions
        self.dim, self.degree, self.exact = len(center), len(dimensions) - 1, is_exact(points)
        checks.freeze(self.points)

    def interpolate(self, values: ArrayLike) -> Interpolant:
        """Return the polynomial in the space that has one value, or row of values, a condition.

        Parameters
        ----------
        values : ArrayLike
            The data, in the order of the conditions, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        least.Interpolant
            Call it on points.
        """
        return Interpolant(self, checks.as_values(values, len(self.points), self.exact))

    @property
    def basis(self) -> list[Polynomial]:
        """Homogeneous polynomials that span the space, by increasing degree."""
        indexing.check_size(self.dim, self.degree)
        return leastterms.polynomials(self._blocks(), self.dim)

    @cached_property
    def lagrange(self) -> Interpolant:
        """All the Lagrange polynomials, as an interpolant with one component for each condition."""
        return self.interpolate(np.eye(len(self.points), dtype=int))

    def lebesgue(self, x: ArrayLike) -> Values:
        """Return the sum of the absolute values of the Lagrange polynomials at points.

        Parameters
        ----------
        x : ArrayLike
            Points of shape ``(..., dim)``. In one variable, a flat list will do.

        Returns
        -------
        Values
            The most by which errors of size 1 in the data can change the value at each point.
        """
        sums = lambda points: lebesgue.function(self.lagrange._at, points)
        return evaluate(sums, x, self.dim, self.exact)

    @property
    def ideal(self) -> list[Polynomial]:
        """Generators of the polynomials that meet every condition with the value zero."""
        self._check_ideal()
        leading = ideals.leading_terms(self._blocks(), self.dim)
        terms = leastterms.polynomials(leading, self.dim)
        centred = [Polynomial(h.coefficients, self.dim, self.center) for h in terms]
        return [h - self._reduce(h) for h in centred]

    def __repr__(self) -> str:
        return f"<least space in {self.dim} variable(s), dimensions {self.dimensions}>"

    def __reduce__(self) -> tuple[Callable[..., Space], tuple[int, Callable[[], Space]]]:
        return pickling.remake, (pickling.FORMAT, self.recipe)

    def _reduce(self, h: Polynomial) -> Polynomial:
        """Return the interpolant to h. It has no higher degree than h, but for rounding errors."""
        plain = self.interpolate(self._apply(h)).polynomial().coefficients
        return Polynomial(plain[: len(h.coefficients)], self.dim, self.center)

    @cached_property
    def _solve(self) -> RowFunction:
        try:
            return self._solver()
        except np.linalg.LinAlgError:
            raise ValueError(INDISTINCT) from None

    def _solver(self) -> RowFunction:
        """Return the function that takes columns of data to columns of coefficients."""
        return linear.solver(self._system())

    @abstractmethod
    def _blocks(self) -> list[Array]:
        """Return the plain coefficients of ``basis``, a matrix for each degree."""

    @abstractmethod
    def _system(self) -> Array:
        """Return the conditions, in rows, applied to the basis that ``_function`` combines."""

    @abstractmethod
    def _function(self, coefficients: Array) -> Polynomial | InFrame:
        """Return a combination of the basis, to be called on checked points."""

    @abstractmethod
    def _polynomial(self, coefficients: Array) -> Polynomial:
        """Return a combination of the basis in power form."""

    def _apply(self, f: Polynomial | InFrame) -> Array:
        """Return the conditions applied to a function."""
        return np.asarray(f(self.points))

    def _weigh(self, values: Array) -> Array:
        """Return data brought to one unit, as the rows of ``_system`` are."""
        return values

    def _check_ideal(self) -> None:  # noqa: B027
        """Raise ValueError if the polynomials that vanish may not form an ideal."""


class Interpolant(BaseInterpolant):
    """A least interpolant. Call it on points.

    Attributes
    ----------
    points : Array
        The place of each condition.
    values : Array
        The data of each condition.
    space : least.Space
        The least space of the conditions.
    degree : int
        The highest degree in the space. Particular values may give a polynomial of lower degree.
    exact : bool
        Whether it computes in fractions.

    Notes
    -----
    Chapter 7; de Boor and Ron (1992), section 1.

    Examples
    --------
    >>> from lessons_lib import least
    >>> p = least.interpolate([(0, 0), (1, 0), (0, 1), (1, 1)], [0, 0, 0, 1], exact=True)
    >>> p.dim, p.polynomial().terms()  # It is xy.
    (2, {(1, 1): Fraction(1, 1)})
    >>> print(p([2, 3]), p.derivative([1, 0])([2, 3]), p.integral([(0, 1), (0, 3)]))
    6 3 9/4
    >>> print(p.refit([0, 1, 1, 2])([2, 3]))  # Now it is x + y.
    5
    """

    def __init__(self, space: Space, values: Array) -> None:
        self.space, self.values = space, values
        self._restore()
        if not self.exact:
            self._check(self._function, REMEDY)

    def refit(self, values: ArrayLike) -> Interpolant:
        """Return the interpolant to other values, reusing the work done on the nodes.

        Parameters
        ----------
        values : ArrayLike
            The new data at ``points``, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        least.Interpolant
            A new interpolant from the same space. Derivative data stay derivative data.
        """
        return self.space.interpolate(values)

    def polynomial(self) -> Polynomial:
        """Return the power form about the middle of the nodes. It warns if that loses digits.

        Returns
        -------
        Polynomial
            The same function, in powers of x - ``space.center``.
        """
        p = self.space._polynomial(self._coefficients)
        if not p.exact:
            remedy = "That is its power form; call the interpolant itself for accurate values."
            self._check(p, remedy)
        return p

    def __repr__(self) -> str:
        return f"<least interpolant of degree {self.degree} to {len(self.points)} conditions>"

    def _repr_latex_(self) -> str | None:
        return self.polynomial()._repr_latex_() if self.degree <= 12 else None

    def _restore(self) -> None:
        space = self.space
        self.points, self.degree, self.exact = space.points, space.degree, space.exact
        checks.freeze(self.values)
        columns = space._weigh(self.values).reshape(len(self.values), -1)
        self._coefficients = space._solve(columns).reshape(self.values.shape)
        if not self.exact and not np.isfinite(self._coefficients).all():
            raise ValueError(INDISTINCT)
        self._function = space._function(self._coefficients)

    def _at(self, points: Array) -> Array:
        return np.asarray(self._function(points))

    def _derivative(self, directions: Array) -> RowFunction:
        slope = self._function.derivative(*directions)
        return lambda points: np.asarray(slope(points))

    def _integral(self, bounds: Array) -> Values:
        return self._function.integral(bounds)

    def _check(self, f: Polynomial | InFrame, remedy: str) -> None:
        space = self.space
        checks.check_residual(space._weigh(space._apply(f)), space._weigh(self.values), remedy)


def as_tol(tol: float | None, exact: bool) -> float | None:
    """Return a checked tolerance, or None for the default.

    Parameters
    ----------
    tol : float | None
        A number from 0 up to, but not including, 1.
    exact : bool
        Whether the work is in fractions, which allow only None or 0.

    Returns
    -------
    float | None
        The tolerance as a float, if one was given.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> from lessons_lib import spaces
    >>> spaces.as_tol(1e-6, exact=False), spaces.as_tol(None, exact=True)
    (1e-06, None)
    """
    if tol is None:
        return None
    if np.ndim(tol) or not 0 <= checks.as_numbers(tol, "tol") < 1:
        raise ValueError(f"tol must be a number from 0 up to, but not including, 1; not {tol}.")
    if exact and tol:
        raise ValueError("Exact arithmetic can tell what is zero. Leave out tol, or use floats.")
    return float(tol)
