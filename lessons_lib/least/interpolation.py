"""The least interpolant of de Boor and Ron (1992): one polynomial for any distinct nodes.

Values in floats go by Arnoldi's orthogonalization (Chapter 8), unless one solve shows that many
nodes are clearly poised. Fractions and derivative data go by elimination (Chapter 9). Limits: 5,000
nodes; 1,000 rows of derivative data; and in exact arithmetic about 100 with small integer
coordinates, fewer with long ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks
from lessons_lib.core.checks import Array
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import functionals, spaces
from lessons_lib.least.engine import poised_space
from lessons_lib.least.engine.arnoldi_space import ArnoldiBasis
from lessons_lib.least.engine.exact_space import ExactNodeSpace
from lessons_lib.least.engine.frames import Frame
from lessons_lib.least.engine.moment_space import MomentSpace
from lessons_lib.least.spaces import Interpolant, Space


def interpolate(
    points: Any,
    values: Any,
    *,
    derivatives: Any = None,
    exact: bool = False,
    tol: float | None = None,
) -> Interpolant:
    """Return the least interpolant to one value, or one row of values, at each point.

    ``derivatives`` has one multi-index α a row: that row's value is D^α f at that row's point.
    ``tol`` is the singular value below which a direction counts as rounding error, for nodes
    scaled to [-1, 1]. The default follows the rounding errors in the points.

    >>> p = interpolate([[0, 0], [1, 0], [0, 1], [1, 1]], [0, 0, 0, 1], exact=True)
    >>> p.polynomial().terms()
    {(1, 1): Fraction(1, 1)}
    """
    checks.as_values(values, len(checks.as_sites(points, exact)), exact)  # Before the long part.
    return space(points, derivatives=derivatives, exact=exact, tol=tol).interpolate(values)


def space(
    points: Any, *, derivatives: Any = None, exact: bool = False, tol: float | None = None
) -> Space:
    """Return the least space of the points. The options are those of ``interpolate``.

    >>> space([(0, 0), (1, 1), (2, 2), (1, 0)]).dimensions
    [1, 2, 1]
    """
    tol, sites = spaces.as_tol(tol, exact), checks.as_sites(points, exact)
    alphas = _as_derivatives(derivatives, *sites.shape)
    if not any(map(any, alphas)):
        nodes = checks.as_nodes(sites, exact)
        return ExactNodeSpace(nodes) if exact else _float_space(nodes, tol)
    is_ideal = _is_hermite(list(zip(map(tuple, sites.tolist()), alphas)))
    conditions = [functionals.partial(site, alpha) for site, alpha in zip(sites, alphas)]
    return MomentSpace(conditions, exact, tol, is_ideal)


def _float_space(nodes: Array, tol: float | None) -> Space:
    frame = Frame.around(nodes, tol)
    return poised_space.space(nodes, frame) or _ArnoldiSpace(nodes, ArnoldiBasis(nodes, tol, frame))


class _ArnoldiSpace(Space):
    """The least space of any float nodes."""

    def __init__(self, nodes: Array, basis: ArnoldiBasis) -> None:
        self._basis = basis
        super().__init__(nodes, basis.frame.center, basis.dimensions)

    def _blocks(self) -> list[Array]:
        return self._basis.blocks

    def _system(self) -> Array:
        return self._basis.at_nodes()

    def _function(self, coefficients: Array) -> Callable[[Array], Array]:
        return self._basis.function(coefficients)

    def _polynomial(self, coefficients: Array) -> Polynomial:
        return self._basis.polynomial(coefficients)


def _as_derivatives(derivatives: Any, n: int, dim: int) -> list[tuple[int, ...]]:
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


def _is_hermite(conditions: list[tuple[Any, tuple[int, ...]]]) -> bool:
    """Return whether each derivative comes with all lower ones. Refuse a repeated condition."""
    first_row: dict[Any, int] = {}
    for row, condition in enumerate(conditions):
        if first_row.setdefault(condition, row) != row:
            raise ValueError(
                f"The conditions in rows {first_row[condition]} and {row} (counting from 0) are "
                "dependent: they give the same derivative at the same point. Remove one of them."
            )
    return all(
        (site, (*alpha[:i], a - 1, *alpha[i + 1 :])) in first_row
        for site, alpha in conditions
        for i, a in enumerate(alpha)
        if a
    )
