"""The least interpolant of de Boor and Ron (1992): one polynomial for any distinct nodes.

Values in floats go by Arnoldi's orthogonalization (Chapter 8), unless one solve shows that many
nodes are clearly poised. Fractions and derivative data go by elimination (Chapter 9). Limits: 5,000
nodes; 1,000 rows of derivative data; and in exact arithmetic about 100 with small integer
coordinates, fewer with long ones.
"""

from functools import partial

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex
from lessons_lib.least import functionals, spaces
from lessons_lib.least.engine import poised_space
from lessons_lib.least.engine.arnoldi_space import ArnoldiSpace
from lessons_lib.least.engine.exact_space import ExactNodeSpace
from lessons_lib.least.engine.frames import Frame
from lessons_lib.least.engine.moment_space import MomentSpace
from lessons_lib.least.spaces import Interpolant, Space


def interpolate(
    points: ArrayLike,
    values: ArrayLike,
    *,
    derivatives: ArrayLike | None = None,
    exact: bool = False,
    tol: float | None = None,
) -> Interpolant:
    """Return the least interpolant to one value, or one row of values, at each point.

    Parameters
    ----------
    points : ArrayLike
        The nodes, of shape ``(n, dim)``. One may be repeated only with different ``derivatives``.
    values : ArrayLike
        The data, of shape ``(n,)`` or ``(n, m)``.
    derivatives : ArrayLike | None
        One multi-index α a row, so that this row's value is D^α f at this row's point. By default
        all are plain values.
    exact : bool
        Whether to compute in fractions.
    tol : float | None
        In floats, the singular value below which a direction counts as rounding error, for nodes
        scaled to [-1, 1]. The default follows the rounding errors in the points.

    Returns
    -------
    least.Interpolant
        Call it on points.

    Warns
    -----
    AccuracyWarning
        If it misses the data, or if rounding errors may have chosen the space.

    Notes
    -----
    Chapter 7, with Chapter 8 for floats and Chapter 9 for derivatives; de Boor and Ron (1992),
    sections 1 and 8.

    Examples
    --------
    >>> from lessons_lib import least
    >>> p = least.interpolate([[0, 0], [1, 0], [0, 1], [1, 1]], [0, 0, 0, 1], exact=True)
    >>> p.polynomial().terms()
    {(1, 1): Fraction(1, 1)}
    >>> print(p([2, 3]))
    6

    A value and a slope at each end of an interval give a cubic.

    >>> from lessons_lib import least
    >>> p = least.interpolate([0, 0, 1, 1], [0, 0, 1, 0], derivatives=[0, 1, 0, 1])
    >>> print(p([0.25, 0.5]).round(9))
    [0.15625 0.5    ]
    """
    sites = checks.as_sites(points, exact)
    data = checks.as_values(values, len(sites), exact)  # Before the long part.
    return Interpolant(_space(sites, derivatives, tol), data)


def space(
    points: ArrayLike,
    *,
    derivatives: ArrayLike | None = None,
    exact: bool = False,
    tol: float | None = None,
) -> Space:
    """Return the least space of the points. The options are those of ``interpolate``.

    Parameters
    ----------
    points : ArrayLike
        The nodes, of shape ``(n, dim)``.
    derivatives : ArrayLike | None
        One multi-index α for each point, which makes its condition D^α f there.
    exact : bool
        Whether to compute in fractions.
    tol : float | None
        In floats, the singular value below which a direction counts as rounding error.

    Returns
    -------
    least.Space
        A space with one basis polynomial for each row of ``points``.

    Notes
    -----
    Chapter 5 and Chapter 7; de Boor and Ron (1992), formula (1.2).

    Examples
    --------
    >>> from lessons_lib import least
    >>> least.space([(0, 0), (1, 1), (2, 2), (1, 0)]).dimensions
    [1, 2, 1]
    """
    return _space(checks.as_sites(points, exact), derivatives, tol)


def node_space(nodes: Array, tol: float | None = None) -> Space:
    """Return the least space of checked, distinct nodes."""
    if checks.is_exact(nodes):
        return ExactNodeSpace(nodes)
    frame = Frame.around(nodes, tol)
    return poised_space.space(nodes, frame) or ArnoldiSpace(nodes, frame)


def _space(sites: Array, derivatives: ArrayLike | None, tol: float | None) -> Space:
    exact = checks.is_exact(sites)
    tol, alphas = spaces.as_tol(tol, exact), _as_derivatives(derivatives, *sites.shape)
    if has_slopes := any(map(any, alphas)):
        checks.check_distinct(np.hstack([sites, alphas]), _repeated_condition)
        conditions = [functionals.partial(site, alpha) for site, alpha in zip(sites, alphas)]
        found: Space = MomentSpace(conditions, exact, tol, _is_hermite(sites, alphas))
    else:
        checks.check_distinct(sites)
        found = node_space(sites, tol)
    given = alphas if has_slopes else None
    found.recipe = partial(space, sites, derivatives=given, exact=exact, tol=tol)
    return found


def _as_derivatives(derivatives: ArrayLike | None, n: int, dim: int) -> list[MultiIndex]:
    if derivatives is None:
        return [(0,) * dim] * n
    table = np.array(derivatives, dtype=object)
    table = table[:, None] if table.ndim == 1 and dim == 1 else table
    if table.shape != (n, dim):
        raise ValueError(
            f"There are {n} points in {dim} variable(s), but derivatives has shape {table.shape}. "
            "Give one multi-index for each point, with zeros for a plain value."
        )
    table = checks.as_numbers(table, "derivatives", exact=True)  # So that np.zeros will do.
    return [
        indexing.as_multi_index([int(a) if a == int(a) else float(a) for a in row]) for row in table
    ]


def _repeated_condition(first: int, second: int) -> str:
    return (
        f"The conditions in rows {first} and {second} (counting from 0) are dependent: they give "
        "the same derivative at the same point. Remove one of them."
    )


def _is_hermite(sites: Array, alphas: list[MultiIndex]) -> bool:
    """Return whether each derivative comes with all lower ones."""
    conditions = set(zip(map(tuple, sites.tolist()), alphas))
    return all(
        (site, indexing.moved(alpha, i, -1)) in conditions
        for site, alpha in conditions
        for i, a in enumerate(alpha)
        if a
    )
