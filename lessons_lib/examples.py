"""The test functions and small helpers that several chapters share. They check no input."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from lessons_lib.core.typing import Array

__all__ = ["at", "bump", "monomials", "network", "rms", "runge"]

Function = Callable[[Any], Any]


def runge(x: Any) -> Any:
    """Return Runge's function 1 / (1 + 25x²).

    >>> runge(0.2)
    0.5
    """
    return 1 / (1 + 25 * x**2)


def bump(points: Any, steepness: float = 2) -> Any:
    """Return 1 / (1 + steepness · ‖x‖²), which is like Runge's function, in any dimension.

    >>> print(bump([0.5, 0.5]))
    0.5
    """
    return 1 / (1 + steepness * np.square(points).sum(axis=-1))


def at(*coordinates: Any) -> Array:
    """Return points from their coordinates, which are broadcast against each other.

    >>> at(5, [0, 1]).tolist()
    [[5, 0], [5, 1]]
    """
    return np.stack(np.broadcast_arrays(*coordinates), axis=-1)


def monomials(points: Any, indices: Any) -> Array:
    """Return the Vandermonde matrix: a row for each point, and a column for each multi-index.

    >>> monomials([(2, 3)], [(0, 0), (1, 0), (1, 2)]).tolist()
    [[1, 2, 18]]
    """
    return np.prod(np.asarray(points)[..., None, :] ** np.asarray(indices), axis=-1)


def network(
    f: Function, xs: Iterable[Any], ys: Iterable[Any]
) -> tuple[dict[Any, Function], dict[Any, Function]]:
    """Return the curves of ``f`` along the lines x = a and y = b, for ``blending.gordon``.

    >>> x_curves, y_curves = network(bump, [0, 1], [0, 1])
    >>> print(x_curves[1](1))
    0.2
    """
    x_curves: dict[Any, Any] = {a: lambda y, a=a: f(at(a, y)) for a in xs}
    y_curves: dict[Any, Any] = {b: lambda x, b=b: f(at(x, b)) for b in ys}
    return x_curves, y_curves


def rms(errors: Any) -> float:
    """Return the root mean square.

    >>> rms([1, -7])
    5.0
    """
    return float(np.sqrt(np.mean(np.square(errors))))
