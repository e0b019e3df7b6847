"""Boolean sums: surfaces through curves, and blends of coarse and fine grids (Chapter 17).

Limit: the grids of one blend hold at most 10⁷ nodes together.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import Any, TypeAlias

import numpy as np

from lessons_lib import indexing
from lessons_lib.blending import natural, sparse
from lessons_lib.blending.engine import spline_pieces
from lessons_lib.blending.networks import Curves, GordonSurface
from lessons_lib.blending.sparse import SparsePolynomial
from lessons_lib.blending.splines import CardinalBasis
from lessons_lib.core import checks
from lessons_lib.core.checks import Array

MAX_NODES, MAX_COORDINATES = 10**7, 10**8


def gordon(x_curves: Curves, y_curves: Curves, n: int = 2) -> GordonSurface:
    """Return the surface through ``{x_i: curve_of_y}`` and ``{y_j: curve_of_x}``.

    A curve takes an array and returns a value, or a row of values, for each entry. The curves are
    blended by cardinal splines of type ``n``. Two each way give a Coons patch. At every crossing
    they must agree to 10⁻¹⁰ of their size.

    >>> patch = gordon({0: lambda y: 0, 1: lambda y: y**2}, {0: lambda x: 0, 1: lambda x: x**2})
    >>> float(patch([0.5, 0.25]))
    -0.03125
    """
    return GordonSurface(x_curves, y_curves, n)


def blend(
    f: Callable[[Array], Any],
    bases: Sequence[Sequence[CardinalBasis]],
    *,
    levels: Any = None,
    exact: bool = False,
) -> Blend:
    """Return the blend of ``f``, given for each variable a list of bases from coarse to fine.

    Each basis must keep the knots of the one before. ``f`` is called once, with one row for each
    node: floats, or fractions if ``exact``. ``levels`` is a lower set of multi-indices that pick
    one basis for each variable. By default it holds those of degree less than the lists' length.

    >>> from lessons_lib.splines import cardinal
    >>> ladder = [cardinal([0, 2], 1), cardinal([0, 1, 2], 1)]
    >>> surface = blend(lambda z: z[:, 0] * z[:, 1], [ladder, ladder])
    >>> len(surface.points), surface.weights, float(surface([1, 1]))
    (8, {(0, 0): -1, (0, 1): 1, (1, 0): 1}, 1.0)
    """
    return Blend(f, bases, levels, exact)


class Blend:
    """A signed sum of tensor products, with ``points``, ``values`` and each grid's ``weights``.

    Calls are evaluated in floats, and ``formula()`` is exact.

    >>> from lessons_lib.splines import lagrange
    >>> saddle = blend(lambda z: z[:, 0] * z[:, 1], [[lagrange([0, 1])]] * 2)
    >>> saddle.formula(), float(saddle.refit(saddle.values + 1)([2, 3]))
    (SparsePolynomial({(1, 1): 1}), 7.0)
    """

    def __init__(self, f: Callable[[Array], Any], bases: Any, levels: Any, exact: bool) -> None:
        if not callable(f):
            raise ValueError("f must be a function of points. For new values, use .refit(values).")
        self._bases, self.exact = as_bases(bases), exact
        self.dim = len(self._bases)
        self.weights = grid_weights(as_levels(levels, list(map(len, self._bases))))
        self._sizes = [prod(map(len, self._chosen(level))) for level in self.weights]
        if sum(self._sizes) > min(MAX_NODES, MAX_COORDINATES // self.dim):
            raise ValueError(
                f"The grids hold {sum(self._sizes):,} nodes, past the limit of {MAX_NODES:,}, or "
                f"{MAX_COORDINATES:,} coordinates. Use fewer levels or fewer knots."
            )
        nodes, self._rows = _nodes(self._bases, list(self.weights))
        finest = [ladder[-1].exact_knots if exact else ladder[-1].knots for ladder in self._bases]
        self.points = np.column_stack([knots[i] for knots, i in zip(finest, nodes.T)])
        self.points.flags.writeable = False
        try:
            values = f(self.points.copy())
        except TypeError as error:
            raise ValueError(
                f"f must take one array with a point in each row, as in lambda z: z[:, 0] ** 2. "
                f"Given shape {self.points.shape}, it failed: {error}"
            ) from error
        self._fit(values)

    def refit(self, values: Any) -> Blend:
        """Return the blend of other values, one for each row of ``points``."""
        other = copy.copy(self)
        other._fit(values)
        return other

    def formula(self) -> SparsePolynomial:
        """Return a blend with scalar values in powers and plusses, exactly."""
        if self.values.ndim > 1:
            raise ValueError("A formula has scalar values. Take one column: .refit(values[:, 0]).")
        values, sums = checks.as_numbers(self.values, "the values", exact=True), []
        for level, rows in zip(self.weights, self._rows):
            vectors = [basis.formulas(i, self.dim) for i, basis in enumerate(self._chosen(level))]
            sums.append(sparse.inner(sparse.tensor(*vectors), values[rows]))
        return sparse.inner(sums, self.weights.values())

    def __call__(self, x: Any) -> Any:
        """Return the values at points of shape ``(..., dim)``."""
        points, shape = checks.as_points(x, self.dim, exact=False)
        total = np.zeros((len(points), self._floats[0].size))
        step = 1 + spline_pieces.WORKSPACE // max(tensor.width for tensor in self._tensors)
        for start in range(0, len(points), step):
            total[start : start + step] = self._at(points[start : start + step])
        return total.reshape(shape + self.values.shape[1:])[()]

    def __repr__(self) -> str:
        return f"<Blend of {len(self.weights)} grid(s), with {len(self.points):,} nodes>"

    def _chosen(self, level: Level) -> list[CardinalBasis]:
        return [ladder[j] for ladder, j in zip(self._bases, level)]

    def _fit(self, values: Any) -> None:
        self.values = checks.as_values(values, len(self.points), self.exact)
        self.values.flags.writeable = False
        self._floats = checks.as_numbers(self.values, "the values", exact=False)
        room = spline_pieces.MAX_PIECES // (sum(self._sizes) * self._floats[0].size)
        self._tensors = []
        for bases, rows in zip(map(self._chosen, self.weights), self._rows):
            axes = [(basis.knots, basis.n) for basis in bases]
            self._tensors.append(spline_pieces.TensorSpline(self._floats[rows], axes, room))

    def _at(self, x: Array) -> Array:
        cardinal = cache(lambda i, j: self._bases[i][j](x[:, i]))  # The grids share their bases.
        with np.errstate(all="ignore"):
            total = sum(
                weight * tensor(x, [cardinal(i, level[i]) for i in tensor.plain])
                for (level, weight), tensor in zip(self.weights.items(), self._tensors)
            )
        return natural.finite(np.asarray(total))


def grid_weights(levels: list[Level]) -> dict[Level, int]:
    """Return the nonzero weight of each grid in the blend over a lower set.

    >>> grid_weights([(0, 0), (1, 0), (0, 1)])
    {(0, 0): -1, (1, 0): 1, (0, 1): 1}
    """
    w = dict.fromkeys(levels, 1)
    for i in range(len(levels[0])):
        w = {level: w[level] - w.get(moved(level, i, 1), 0) for level in levels}
    return {level: weight for level, weight in w.items() if weight}


Level: TypeAlias = tuple[int, ...]

MAX_LEVEL_ENTRIES = 10**6


def as_bases(bases: Any) -> list[list[CardinalBasis]]:
    """Return a ladder for each variable."""

    def is_list(given: Any) -> bool:
        return isinstance(given, list | tuple) and len(given) > 0

    if not is_list(bases) or not all(
        is_list(ladder) and all(isinstance(basis, CardinalBasis) for basis in ladder)
        for ladder in bases
    ):
        raise ValueError(
            "Give a list of bases for each variable, such as [[coarse, fine], [coarse, fine]], "
            "each basis made by splines.cardinal or splines.lagrange."
        )
    return [list(ladder) for ladder in bases]


def as_levels(given: Any, depths: list[int]) -> list[Level]:
    """Return a lower set of levels for ladders with these numbers of bases."""
    if given is None:
        if len(set(depths)) > 1:
            raise ValueError(
                f"The variables have {depths} bases. Give each the same number, or pass levels=."
            )
        if indexing.count(len(depths), depths[0] - 1) * len(depths) > MAX_LEVEL_ENTRIES:
            raise ValueError(f"{depths[0]} levels in {len(depths)} variables are too many grids.")
        given = indexing.multi_indices(len(depths), depths[0] - 1)
    levels = dict.fromkeys(map(indexing.as_multi_index, given))
    if not levels:
        raise ValueError("There are no levels. Give at least one multi-index.")
    for level in levels:
        if len(level) != len(depths) or any(j >= depth for j, depth in zip(level, depths)):
            raise ValueError(f"The level {level} does not pick from lists of {depths} bases.")
        for below in (moved(level, i, -1) for i, j in enumerate(level) if j):
            if below not in levels:
                raise ValueError(f"The levels hold {level} but not {below}. Give a lower set.")
    return list(levels)


def moved(level: Level, i: int, step: int) -> Level:
    """Return a level with one entry changed."""
    return (*level[:i], level[i] + step, *level[i + 1 :])


def _nodes(ladders: list[list[CardinalBasis]], levels: list[Level]) -> tuple[Array, list[Array]]:
    """Return the distinct nodes as places among the finest knots, and each grid's rows in them."""
    places = [_places_in_finest(ladder, i) for i, ladder in enumerate(ladders)]
    grids = [_grid([p[j] for p, j in zip(places, level)]) for level in levels]
    stacked = np.vstack(grids)
    order = np.lexsort(stacked.T[::-1])  # Ten times as fast as numpy.unique is on rows.
    is_new = np.append(True, np.diff(stacked[order], axis=0).any(axis=1))
    rows = np.empty_like(order)
    rows[order] = np.cumsum(is_new) - 1
    return stacked[order[is_new]], np.split(rows, np.cumsum([len(g) for g in grids])[:-1])


def _grid(axes: list[Array]) -> Array:
    """Return every choice of one entry from each axis, the last changing fastest."""
    rows = np.zeros((1, 0), dtype=np.int16)
    for axis in axes:
        rows = np.column_stack([np.repeat(rows, len(axis), axis=0), np.tile(axis, len(rows))])
    return rows


def _places_in_finest(ladder: list[CardinalBasis], variable: int) -> list[Array]:
    """Return where each basis's knots stand among those of the last, allowing for rounding."""
    places = [np.arange(len(ladder[-1]), dtype=np.int16)]
    for j in reversed(range(len(ladder) - 1)):
        coarse, fine = ladder[j].knots, ladder[j + 1].knots
        nearest = np.abs(coarse[:, None] - fine).argmin(axis=1)
        misses = np.abs(coarse - fine[nearest])
        if misses.max() > 2.0**-49 * np.abs(fine).max() or len(set(nearest)) < len(coarse):
            raise ValueError(
                f"In variable {variable}, the knot {coarse[misses.argmax()]} of level {j} is "
                f"missing from level {j + 1}. List the bases from coarse to fine, and keep every "
                "knot."
            )
        places.insert(0, places[0][nearest])
    return places
