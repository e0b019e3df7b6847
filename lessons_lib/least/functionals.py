"""Interpolation to derivatives, averages and other linear conditions (Chapter 9).

In floats the space comes from the powers themselves, which serves degrees up to about 22 and warns
or refuses beyond. Limits: 1,000 conditions, and derivatives up to order 100.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import perm

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, Scalar, Values
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import spaces
from lessons_lib.least.engine.moment_space import MomentSpace

__all__ = ["space", "Functional", "partial", "derivative", "average"]


@dataclass(frozen=True, eq=False)
class Functional:
    """A linear condition μ. Call it on a ``Polynomial``.

    Parameters
    ----------
    moments : Callable[[Array, Array], Array]
        ``moments(alphas, center)`` returns μ of (x - center)^α for each row α, in the centre's kind
        of number.
    points : Array
        Rows that enclose where μ looks.
    order : int
        The number of derivatives that μ takes.

    Notes
    -----
    Chapter 9; de Boor and Ron (1992), section 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import functionals
    >>> from lessons_lib.polynomial import variables
    >>> moments = lambda alphas, center: (2 - center) ** alphas[:, 0]
    >>> at_two = functionals.Functional(moments, np.array([[2]]))
    >>> (x,) = variables(1)
    >>> print(at_two(1 + x**2))
    5
    """

    moments: Callable[[Array, Array], Array]
    points: Array
    order: int = 0

    def __call__(self, p: Polynomial) -> Values:
        """Return μ(p).

        Parameters
        ----------
        p : Polynomial
            A polynomial in as many variables as the condition has.

        Returns
        -------
        Values
            One number, or one for each component of p.
        """
        if p.dim != self.points.shape[1]:
            raise ValueError(f"This condition has {self.points.shape[1]} variable(s), not {p.dim}.")
        row = self.moments(indexing.multi_indices(p.dim, p.degree), p.center)
        return np.tensordot(row, p.coefficients, 1)[()]


def partial(point: ArrayLike, alpha: Sequence[int]) -> Functional:
    """Return the functional f ↦ D^α f(point).

    Parameters
    ----------
    point : ArrayLike
        Where the derivative is taken, of shape ``(dim,)``.
    alpha : Sequence[int]
        The number of derivatives in each variable, up to 100 in all.

    Returns
    -------
    Functional
        A condition for ``space``.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> from lessons_lib import functionals
    >>> from lessons_lib.polynomial import variables
    >>> x, y = variables(2)
    >>> functionals.partial((1, 5), (2, 1))(x**3 * y)
    Fraction(6, 1)
    """
    alpha = indexing.as_multi_index(alpha)
    site = checks.as_vector(point, "point", len(alpha), exact=True)
    _check_order(sum(alpha))
    return Functional(_Derivatives(site, {alpha: 1}), site[None], sum(alpha))


def derivative(point: ArrayLike, *directions: ArrayLike) -> Functional:
    """Return the derivative at a point along these vectors in turn; with none, the value there.

    Parameters
    ----------
    point : ArrayLike
        Where the derivative is taken, of shape ``(dim,)``.
    *directions : ArrayLike
        Up to 100 nonzero vectors, which are not scaled to length 1.

    Returns
    -------
    Functional
        A condition for ``space``.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> from lessons_lib import functionals
    >>> from lessons_lib.polynomial import variables
    >>> x, y = variables(2)
    >>> functionals.derivative((1, 5), (1, 1))(x * y)
    Fraction(6, 1)
    """
    site = checks.as_vector(point, "point", np.asarray(point).size, exact=True)
    vectors = [checks.as_vector(u, "direction", len(site), exact=True) for u in directions]
    if not all(u.any() for u in vectors):
        raise ValueError("A direction must not be the zero vector.")
    _check_order(len(vectors))
    weights = powerform.partials(np.reshape(vectors, (-1, len(site))))
    return Functional(_Derivatives(site, weights), site[None], len(directions))


def average(corner: ArrayLike, opposite: ArrayLike) -> Functional:
    """Return the mean over the box with these opposite corners. Sides may have length zero.

    Parameters
    ----------
    corner, opposite : ArrayLike
        Two points, of shape ``(dim,)``. In one variable, the ends of an interval.

    Returns
    -------
    Functional
        A condition for ``space``.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> from lessons_lib import functionals
    >>> from lessons_lib.polynomial import variables
    >>> x, y = variables(2)
    >>> functionals.average((0, 0), (1, 2))(x**2 * y)
    Fraction(1, 3)
    """
    ends = np.array(
        [checks.as_vector(c, "corner", np.asarray(corner).size, True) for c in (corner, opposite)]
    )
    return Functional(_Means(ends), ends)


def space(
    conditions: Sequence[Functional], *, exact: bool = False, tol: float | None = None
) -> spaces.Space:
    """Return the least space of independent conditions. Its ``interpolate`` takes their values.

    Parameters
    ----------
    conditions : Sequence[Functional]
        From 1 to 1,000 conditions, all in the same number of variables.
    exact : bool
        Whether to compute in fractions.
    tol : float | None
        In floats, the relative singular value up to which a term counts as rounding error. The
        default follows the rounding errors in the conditions' points.

    Returns
    -------
    least.Space
        A space with one basis polynomial for each condition.

    Raises
    ------
    ValueError
        If the conditions are dependent.

    Notes
    -----
    Chapter 9; de Boor and Ron (1992), section 8 and formula (8.1).

    Examples
    --------
    >>> from lessons_lib import functionals
    >>> cells = [functionals.average(0, 1), functionals.average(1, 2)]
    >>> functionals.space(cells, exact=True).interpolate([1, 3]).polynomial().terms()
    {(1,): Fraction(2, 1)}
    """
    conditions = list(conditions)
    if not conditions or not all(isinstance(c, Functional) for c in conditions):
        raise ValueError("Give a list of one or more conditions, such as functionals.average(...).")
    found = MomentSpace(conditions, exact, spaces.as_tol(tol, exact), is_ideal=False)
    found.recipe = functools.partial(space, conditions, exact=exact, tol=tol)
    return found


@dataclass(frozen=True, eq=False)
class _Derivatives:
    """The moments of a sum of the D^α at a site, each with its weight. Pickles name this class."""

    site: Array
    weights: dict[MultiIndex, Scalar]

    def __call__(self, alphas: Array, center: Array) -> Array:
        offsets = self.site.astype(center.dtype) - center
        parts = [w * _partial_moments(a, offsets, alphas) for a, w in self.weights.items()]
        return np.sum(parts, axis=0).astype(center.dtype)


@dataclass(frozen=True, eq=False)
class _Means:
    """The moments of the mean over the box between two corners. Pickles name this class."""

    corners: Array

    def __call__(self, alphas: Array, center: Array) -> Array:
        return powerform.means(alphas, (self.corners.astype(center.dtype) - center).T)


def _partial_moments(alpha: MultiIndex, offsets: Array, alphas: Array) -> Array:
    """Return D^α of each power of x at the point ``offsets``."""
    result = np.ones(len(alphas), dtype=offsets.dtype)
    for a, t, exponents in zip(alpha, offsets, alphas.T):
        table = [perm(j, a) * t ** max(j - a, 0) for j in range(exponents.max() + 1)]
        result = result * np.array(table)[exponents]
    return result


def _check_order(order: int) -> None:
    if order > limits.MAX_DERIVATIVE_ORDER:
        raise ValueError(
            f"A derivative of order {order} is past the limit of {limits.MAX_DERIVATIVE_ORDER}."
        )
