"""The test functions and small helpers that several chapters share. They check no input."""

from collections.abc import Callable, Iterable

import numpy as np
import numpy.typing as npt

from lessons_lib.core.checks import widened
from lessons_lib.core.typing import Array, ArrayLike, Scalar, Values

__all__ = ["at", "bump", "monomials", "network", "rms", "runge"]

Function = Callable[[Array], Values]
Curves = dict[Scalar, Callable[..., Values]]


def runge(x: Values) -> Values:
    """Return Runge's function 1 / (1 + 25x²).

    Parameters
    ----------
    x : Values
        A number, or an array of them.

    Returns
    -------
    Values
        Of the same shape.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> examples.runge(0.2)
    0.5
    """
    return 1 / (1 + 25 * x**2)


def bump(points: npt.ArrayLike, steepness: float = 2) -> Values:
    """Return 1 / (1 + steepness · ‖x‖²), which is like Runge's function, in any dimension.

    Parameters
    ----------
    points : ArrayLike
        Of shape ``(..., dim)``.
    steepness : float
        With 25 it is Runge's function along each axis.

    Returns
    -------
    Values
        Of shape ``(...)``.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> print(examples.bump([0.5, 0.5]))
    0.5
    """
    return 1 / (1 + steepness * np.square(points).sum(axis=-1))


def at(*coordinates: ArrayLike) -> Array:
    """Return points from their coordinates, which are broadcast against each other.

    Parameters
    ----------
    *coordinates : ArrayLike
        A number or an array for each variable.

    Returns
    -------
    Array
        The points, with their coordinates along the last axis.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> examples.at(5, [0, 1]).tolist()
    [[5, 0], [5, 1]]
    """
    return np.stack(np.broadcast_arrays(*map(np.asarray, coordinates)), axis=-1)


def monomials(points: ArrayLike, indices: ArrayLike) -> Array:
    """Return the Vandermonde matrix: a row for each point, and a column for each multi-index.

    Parameters
    ----------
    points : ArrayLike
        Of shape ``(n, dim)``, or one point.
    indices : ArrayLike
        The exponents, of shape ``(m, dim)``.

    Returns
    -------
    Array
        Of shape ``(n, m)``, or ``(m,)`` for one point.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> examples.monomials([(2, 3)], [(0, 0), (1, 0), (1, 2)]).tolist()
    [[1, 2, 18]]
    """
    return np.prod(np.asarray(points)[..., None, :] ** widened(indices), axis=-1)


def network(f: Function, xs: Iterable[Scalar], ys: Iterable[Scalar]) -> tuple[Curves, Curves]:
    """Return the curves of ``f`` along the lines x = a and y = b, for ``blending.gordon``.

    Parameters
    ----------
    f : Callable[[Array], Values]
        A function of points of shape ``(..., 2)``.
    xs, ys : Iterable[Scalar]
        The numbers a, and the numbers b.

    Returns
    -------
    tuple[dict, dict]
        The functions y ↦ f(a, y) by a, and the functions x ↦ f(x, b) by b.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> x_curves, y_curves = examples.network(examples.bump, [0, 1], [0, 1])
    >>> print(x_curves[1](1))
    0.2
    """
    x_curves: Curves = {a: lambda y, a=a: f(at(a, y)) for a in xs}
    y_curves: Curves = {b: lambda x, b=b: f(at(x, b)) for b in ys}
    return x_curves, y_curves


def rms(errors: npt.ArrayLike) -> float:
    """Return the root mean square.

    Parameters
    ----------
    errors : ArrayLike
        Numbers in any shape.

    Returns
    -------
    float
        The mean is over all of them.

    Examples
    --------
    >>> from lessons_lib import examples
    >>> examples.rms([1, -7])
    5.0
    """
    return float(np.sqrt(np.mean(np.square(errors))))
