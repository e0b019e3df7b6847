"""A least space and the interpolants from it, as ``least`` and ``functionals`` return them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, linear
from lessons_lib.core.checks import Array, is_exact
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import ideals, leastterms
from lessons_lib.least.engine.replayed import CHUNK

REMEDY = "Use fewer or better spread nodes, or exact=True."


class Space(ABC):
    """The least space of some conditions.

    ``dimensions[k]`` is the number of basis polynomials of degree k, and ``points`` has the place
    of each condition.

    >>> from lessons_lib import least
    >>> pair = least.space([(0, 0), (1, 2)], exact=True)
    >>> pair.dimensions, pair.basis[1].terms()
    ([1, 1], {(0, 1): Fraction(2, 1), (1, 0): Fraction(1, 1)})
    >>> print(pair.interpolate([0, 5])((5, 0)), *pair.lagrange((2, 4)), pair.lebesgue((2, 4)))
    5 -1 2 3
    >>> [(g.degree, g(pair.points).any().item()) for g in pair.ideal]
    [(1, False), (2, False)]
    """

    def __init__(self, points: Array, center: Array, dimensions: list[int]) -> None:
        self.points, self._center, self.dimensions = points, center, dimensions
        self.dim, self.degree, self.exact = len(center), len(dimensions) - 1, is_exact(points)
        self.points.flags.writeable = False

    def interpolate(self, values: Any) -> Interpolant:
        """Return the polynomial in the space that has one value, or row of values, a condition."""
        return Interpolant(self, checks.as_values(values, len(self.points), self.exact))

    @property
    def basis(self) -> list[Polynomial]:
        """Homogeneous polynomials that span the space, by increasing degree."""
        indexing.check_size(self.dim, self.degree)
        return leastterms.polynomials(self._blocks(), self.dim)

    @cached_property
    def lagrange(self) -> Interpolant:
        """All the Lagrange polynomials: an interpolant with one component for each condition."""
        return self.interpolate(np.eye(len(self.points), dtype=int))

    def lebesgue(self, x: Any) -> Any:
        """Return the sum of the absolute values of the Lagrange polynomials at points."""
        points, shape = checks.as_points(x, self.dim, None if self.exact else False)
        chunks = np.array_split(points, 1 + len(points) // CHUNK)
        sums = [np.abs(self.lagrange(chunk)).sum(axis=1) for chunk in chunks]
        return np.concatenate(sums).reshape(shape)[()]

    @property
    def ideal(self) -> list[Polynomial]:
        """Generators of the polynomials that meet every condition with the value zero."""
        self._check_ideal()
        leading = ideals.leading_terms(self._blocks(), self.dim)
        terms = leastterms.polynomials(leading, self.dim)
        centred = [Polynomial(h.coefficients, self.dim, self._center) for h in terms]
        return [h - self._reduce(h) for h in centred]

    def __repr__(self) -> str:
        return f"<least space in {self.dim} variable(s), dimensions {self.dimensions}>"

    def _reduce(self, h: Polynomial) -> Polynomial:
        """Return the interpolant to h. It has no higher degree than h, but for rounding errors."""
        plain = self.interpolate(self._apply(h)).polynomial().coefficients
        return Polynomial(plain[: len(h.coefficients)], self.dim, self._center)

    @cached_property
    def _solve(self) -> Callable[[Array], Array]:
        return linear.solver(self._system())

    @abstractmethod
    def _blocks(self) -> list[Array]:
        """Return the plain coefficients of ``basis``, a matrix for each degree."""

    @abstractmethod
    def _system(self) -> Array:
        """Return the conditions, in rows, applied to the basis that ``_function`` combines."""

    @abstractmethod
    def _function(self, coefficients: Array) -> Callable[[Array], Array]:
        """Return a combination of the basis, to be called on checked points."""

    @abstractmethod
    def _polynomial(self, coefficients: Array) -> Polynomial:
        """Return a combination of the basis in power form."""

    def _apply(self, f: Any) -> Array:
        """Return the conditions applied to a function."""
        return f(self.points)

    def _weigh(self, values: Array) -> Array:
        """Return data brought to one unit, as the rows of ``_system`` are."""
        return values

    def _check_ideal(self) -> None:  # noqa: B027
        """Raise ValueError if the polynomials that vanish may not form an ideal."""


class Interpolant:
    """A least interpolant. Call it on points.

    ``space`` is its least space and ``degree`` the highest degree there. Particular values may
    give a polynomial of lower degree.

    >>> from lessons_lib import least
    >>> p = least.interpolate([(0, 0), (1, 0), (0, 1), (1, 1)], [0, 0, 0, 1], exact=True)
    >>> print(p((2, 3)), p.refit([0, 1, 1, 2])((2, 3)), p.polynomial().terms())
    6 5 {(1, 1): Fraction(1, 1)}
    """

    def __init__(self, space: Space, values: Array) -> None:
        self.space, self.points, self.degree = space, space.points, space.degree
        self._values = space._weigh(values)
        self._coefficients = space._solve(self._values.reshape(len(values), -1)).reshape(
            values.shape
        )
        if not space.exact and not np.isfinite(self._coefficients).all():
            raise ValueError(f"Floating point cannot tell these nodes apart. {REMEDY}")
        self._function = space._function(self._coefficients)
        if not space.exact:
            self._check(self._function, REMEDY)

    def __call__(self, x: Any) -> Any:
        """Return the values at points of shape ``(..., dim)``."""
        points, shape = checks.as_points(x, self.space.dim, None if self.space.exact else False)
        return self._function(points).reshape(shape + self._values.shape[1:])[()]

    def refit(self, values: Any) -> Interpolant:
        """Return the interpolant to other values, reusing the work done on the nodes."""
        return self.space.interpolate(values)

    def polynomial(self) -> Polynomial:
        """Return the power form about the middle of the nodes. It warns if that loses digits."""
        p = self.space._polynomial(self._coefficients)
        if not p.exact:
            remedy = "That is its power form; call the interpolant itself for accurate values."
            self._check(p, remedy)
        return p

    def __repr__(self) -> str:
        return f"<least interpolant of degree {self.degree} to {len(self.points)} conditions>"

    def _repr_latex_(self) -> str | None:
        return self.polynomial()._repr_latex_() if self.degree <= 12 else None

    def _check(self, f: Callable[[Array], Array], remedy: str) -> None:
        checks.check_residual(self.space._weigh(self.space._apply(f)), self._values, remedy)


def as_tol(tol: Any, exact: bool) -> float | None:
    """Return a checked tolerance, or None for the default.

    >>> as_tol(1e-6, exact=False), as_tol(None, exact=True)
    (1e-06, None)
    """
    if tol is None:
        return None
    if np.ndim(tol) or not 0 <= checks.as_numbers(tol, "tol") < 1:
        raise ValueError(f"tol must be a number from 0 up to, but not including, 1; not {tol}.")
    if exact and tol:
        raise ValueError("Exact arithmetic can tell what is zero. Leave out tol, or exact=True.")
    return float(tol)
