"""The interface of every interpolant, and the part of it that most of them share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, Self, runtime_checkable

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.boxes import as_bounds
from lessons_lib.core.pickling import Stored
from lessons_lib.core.typing import Array, ArrayLike, RowFunction, Values

if TYPE_CHECKING:
    from lessons_lib.indexing.polynomial import Polynomial


class Differentiable(Protocol):
    """A function of points that has derivatives, as the derivative of an interpolant does."""

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``."""

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> Differentiable:
        """Return the derivative along a vector, and then along any further ones."""


@runtime_checkable
class Interpolant(Differentiable, Protocol):
    """What every interpolant and fit made from values can do. It can also be pickled.

    A member that cannot apply raises ValueError, which says why and what to use.

    Attributes
    ----------
    points : Array
        The nodes, of shape ``(n, dim)``, in the order in which ``refit`` takes values.
    dim : int
        The number of variables.
    exact : bool
        Whether it computes in fractions, and so gives fractions at fractions.

    Notes
    -----
    Chapter 19 compares the methods.

    Examples
    --------
    >>> from lessons_lib import least, olver, sauer
    >>> for method in (least, sauer, olver):
    ...     p = method.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3], exact=True)
    ...     print(p([1, 1]), p.derivative([0, 1])([1, 1]), p.integral((0, 1)))
    4 2 5/2
    4 2 5/2
    4 2 5/2
    """

    @property
    def points(self) -> Array:
        """The nodes, one in each row, in the order in which ``refit`` takes values."""

    @property
    def dim(self) -> int:
        """The number of variables."""

    @property
    def exact(self) -> bool:
        """Whether it computes in fractions, and so gives fractions at fractions."""

    def integral(self, region: ArrayLike) -> Values:
        """Return the integral over a box: one pair (low, high), or a pair for each variable."""

    def refit(self, values: ArrayLike) -> Self:
        """Return the interpolant to other values, reusing the work done on the nodes."""

    def polynomial(self) -> Polynomial:
        """Return the power form, if the interpolant is a polynomial."""


class BaseInterpolant(Stored, ABC):
    """The members of the interface that only check their input, and then call a subclass."""

    points: Array
    exact: bool

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.points.shape[1]

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too.

        Parameters
        ----------
        x : ArrayLike
            One point, or one in each row. In one variable, a flat list is a list of points.

        Returns
        -------
        Values
            Of shape ``(...)``, or ``(..., m)`` for vector values.

        Examples
        --------
        >>> from lessons_lib import least
        >>> p = least.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3])
        >>> p([(1, 1), (0.5, 0)]).round(12).tolist()
        [4.0, 1.5]
        """
        return evaluate(self._at, x, self.dim, self.exact)

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> Derivative:
        """Return the derivative along a vector, and then along any further ones.

        Parameters
        ----------
        direction : ArrayLike
            A vector of ``dim`` numbers. It is not scaled to length 1.
        *more : ArrayLike
            One further vector for each further order.

        Returns
        -------
        Derivative
            Call it on points.

        Examples
        --------
        >>> from lessons_lib import least
        >>> p = least.interpolate([0, 1, 2], [0, 1, 4], exact=True)  # x²
        >>> print(p.derivative([1])(3), p.derivative([1], [1])(3))
        6 2
        """
        return Derivative(self, checks.as_directions((direction, *more), self.dim, self.exact))

    def integral(self, region: ArrayLike) -> Values:
        """Return the integral over a box: one pair (low, high), or a pair for each variable.

        Parameters
        ----------
        region : ArrayLike
            The bounds, of shape ``(2,)`` or ``(dim, 2)``, with each low below its high.

        Returns
        -------
        Values
            A number, or an array for vector values. It is exact if the interpolant is.

        Examples
        --------
        >>> from lessons_lib import least
        >>> p = least.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3], exact=True)
        >>> print(p.integral((0, 1)), p.integral([(0, 1), (0, 2)]))
        5/2 7
        """
        return integrate(self._integral, region, self.dim, self.exact)

    @abstractmethod
    def _at(self, points: Array) -> Array:
        """Return the values at checked points."""

    @abstractmethod
    def _derivative(self, directions: Array) -> RowFunction:
        """Return the derivative along each row in turn."""

    @abstractmethod
    def _integral(self, bounds: Array) -> Values:
        """Return the integral between checked bounds."""


class Derivative(Stored):
    """The derivative ``of`` an interpolant along each row of ``directions``. Call it on points.

    Attributes
    ----------
    of : lessons_lib.core.interpolant.Interpolant
        The interpolant that was differentiated.
    directions : Array
        Of shape ``(order, dim)``.
    dim : int
        The number of variables.
    exact : bool
        Whether it gives fractions at fractions.

    Notes
    -----
    Chapter 12 differentiates an interpolant in its own basis. Chapter 19 compares the methods.

    Examples
    --------
    >>> from lessons_lib import least
    >>> square = [(0, 0), (1, 0), (0, 1), (1, 1)]
    >>> p = least.interpolate(square, [0, 0, 0, 1], exact=True)  # xy
    >>> slope = p.derivative([1, 0])
    >>> print(slope([2, 5]), slope.derivative([0, 1])([2, 5]))
    5 1
    """

    def __init__(self, of: BaseInterpolant, directions: Array) -> None:
        self.of, self.directions, self.dim, self.exact = of, directions, of.dim, of.exact
        self._restore()

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too.

        Parameters
        ----------
        x : ArrayLike
            One point, or one in each row. In one variable, a flat list is a list of points.

        Returns
        -------
        Values
            Of shape ``(...)``, or ``(..., m)`` for vector values.
        """
        return evaluate(self._function, x, self.dim, self.exact)

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> Derivative:
        """Return the derivative along a further vector, and then along any others.

        Parameters
        ----------
        direction : ArrayLike
            A vector of ``dim`` numbers. It is not scaled to length 1.
        *more : ArrayLike
            One further vector for each further order.

        Returns
        -------
        Derivative
            That of the same interpolant, along the old directions and the new.
        """
        return self.of.derivative(*self.directions, direction, *more)

    def __repr__(self) -> str:
        return f"<derivative of order {len(self.directions)} of {self.of!r}>"

    def _restore(self) -> None:
        checks.freeze(self.directions)
        self._function = self.of._derivative(self.directions)


def evaluate(function: RowFunction, x: ArrayLike, dim: int, exact: bool) -> Values:
    """Check a caller's points, and return a function's values, arranged as the points were."""
    points, shape = checks.as_points(x, dim, None if exact else False, copy=False)
    values = function(points)
    return values.reshape(shape + values.shape[1:])[()]


def integrate(rule: Callable[[Array], Values], region: ArrayLike, dim: int, exact: bool) -> Values:
    """Check a caller's bounds, and return the integral that a rule gives for them."""
    with np.errstate(all="ignore"):
        result = np.asarray(rule(as_bounds(region, dim, exact)))
    if not exact and not np.isfinite(result).all():
        raise ValueError("The integral overflows. Bring the bounds closer together.")
    return result[()]
