"""Boolean sums: surfaces through curves, and blends of coarse and fine grids (Chapter 17).

A ladder lists one variable's bases from coarse to fine, and a level picks a basis from each ladder.
Limit: the grids of one blend hold at most 10⁷ nodes together.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from itertools import count
from math import prod
from typing import Any

import numpy as np

from lessons_lib import indexing
from lessons_lib.blending import natural, sparse
from lessons_lib.blending.engine import spline_pieces, tensor_splines
from lessons_lib.blending.networks import Curves, GordonSurface
from lessons_lib.blending.sparse import SparsePolynomial
from lessons_lib.blending.splines import CardinalBasis
from lessons_lib.core import checks, limits
from lessons_lib.core.boxes import middle
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.interpolant import BaseInterpolant
from lessons_lib.core.pickling import State
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, RowFunction, Scalar
from lessons_lib.indexing import polynomial, powerform
from lessons_lib.indexing.polynomial import Polynomial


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


class Blend(BaseInterpolant):
    """A signed sum of tensor products, with ``points``, ``values`` and each grid's ``weights``.

    An exact blend gives fractions at fractions, and ``formula()`` is always exact.

    >>> from lessons_lib.splines import lagrange
    >>> saddle = blend(lambda z: z[:, 0] * z[:, 1], [[lagrange([0, 1])]] * 2)
    >>> saddle.formula(), float(saddle.refit(saddle.values + 1)([2, 3]))
    (SparsePolynomial({(1, 1): 1}), 7.0)
    """

    _stored = ("_bases",)

    def __init__(self, f: Callable[[Array], Any], bases: Any, levels: Any, exact: bool) -> None:
        if not callable(f):
            raise ValueError("f must be a function of points. For new values, use .refit(values).")
        self._bases, self.exact = _as_bases(bases), exact
        self.weights = grid_weights(_as_levels(levels, list(map(len, self._bases))))
        self._check_grids()
        nodes, self._rows = _nodes(self._bases, list(self.weights))
        finest = [ladder[-1].exact_knots if exact else ladder[-1].knots for ladder in self._bases]
        self.points = np.column_stack([knots[i] for knots, i in zip(finest, nodes.T)])
        checks.freeze(self.points)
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

    def polynomial(self) -> Polynomial:
        """Return the power form of a blend of Lagrange bases, about the middle of the nodes.

        >>> from lessons_lib.splines import lagrange
        >>> blend(lambda z: z[:, 0] ** 2, [[lagrange([0, 1, 3])]], exact=True).polynomial().terms()
        {(2,): Fraction(1, 1)}
        """
        grids = [self._chosen(level) for level in self.weights]
        if not all(basis.is_polynomial for bases in grids for basis in bases):
            raise ValueError(
                "This blend is made of splines, so it is a polynomial only piece by piece. "
                "Use formula() for its powers and plusses, or blend bases from splines.lagrange."
            )
        powerform.check_degree(self.dim, max(sum(len(b) - 1 for b in bases) for bases in grids))
        center = middle(self.points)
        with np.errstate(all="ignore"):
            parts = [_power_form(b, self.values[r], center) for b, r in zip(grids, self._rows)]
        p = sum((w * part for w, part in zip(self.weights.values(), parts)), start=0 * parts[0])
        if not self.exact:
            remedy = "That is its power form; call the blend itself for accurate values."
            checks.check_residual(np.asarray(p(self.points)), self.values, remedy)
        return p

    def __repr__(self) -> str:
        return f"<Blend of {len(self.weights)} grid(s), with {len(self.points):,} nodes>"

    def _chosen(self, level: MultiIndex) -> list[CardinalBasis]:
        return [ladder[j] for ladder, j in zip(self._bases, level)]

    def _check_grids(self) -> None:
        size = sum(prod(map(len, self._chosen(level))) for level in self.weights)
        if size > min(limits.MAX_INDICES, limits.MAX_SPLINE_VALUES // len(self._bases)):
            raise ValueError(
                f"The grids hold {size:,} nodes, past the limit of {limits.MAX_INDICES:,}, or "
                f"{limits.MAX_SPLINE_VALUES:,} coordinates. Use fewer levels or fewer knots."
            )

    def _upgrade(self, state: State) -> State:
        return {name: value for name, value in state.items() if name != "dim"}

    def _restore(self) -> None:
        checks.freeze(self.points)
        self._rows = _nodes(self._bases, list(self.weights))[1]
        self._fit(self.values)

    def _fit(self, values: ArrayLike) -> None:
        self.values = checks.as_values(values, len(self.points), self.exact)
        checks.freeze(self.values)
        floats = checks.as_numbers(self.values, "the values", exact=False, copy=False)
        room = tensor_splines.PIECES_ROOM // (sum(map(len, self._rows)) * floats[0].size)
        self._tensors = []
        for bases, rows in zip(map(self._chosen, self.weights), self._rows):
            axes = [(basis.knots, basis.n) for basis in bases]
            self._tensors.append(tensor_splines.TensorSpline(floats[rows], axes, room))

    def _at(self, points: Array) -> Array:
        return self._partials({(0,) * self.dim: 1}, points)

    def _derivative(self, directions: Array) -> RowFunction:
        return partial(self._partials, powerform.partials(directions))

    def _integral(self, bounds: Array) -> Array:
        total = self._sum_grids(lambda i, j: self._bases[i][j].integrals(bounds[i])[None])
        return total.reshape(self.values.shape[1:])

    def _partials(self, weights: dict[MultiIndex, Scalar], points: Array) -> Array:
        """Return a sum of the D^α, each with its weight, at checked points."""
        if checks.is_exact(points):
            try:
                return self._sum_partials(self._partial_in_fractions, weights, points)
            except ValueError as past_a_limit:
                points = checks.as_numbers(points, "the points", exact=False)
                remedy = "For floats without this warning, give the points as floats."
                checks.warn(f"These values are rounded to floats. {past_a_limit}", remedy)
        rounded: dict[MultiIndex, Scalar] = {alpha: float(w) for alpha, w in weights.items()}
        with np.errstate(all="ignore"):
            return spline_pieces.finite(self._sum_partials(self._partial, rounded, points))

    def _sum_partials(
        self,
        D: Callable[[MultiIndex, Array], Array],
        weights: dict[MultiIndex, Scalar],
        points: Array,
    ) -> Array:
        exact, shape = checks.is_exact(points), self.values.shape[1:]
        if exact:  # A point takes a pass over each table, and over the formulas of each basis.
            each = sum(map(len, self._rows)) * prod(shape)
            each += sum(len(basis) ** 2 for ladder in self._bases for basis in ladder)
            limits.check_work(each * len(points) * len(weights), True, "This evaluation")

        def total(x: Array) -> Array:
            zero = checks.zeros((len(x), prod(shape)), exact)
            return sum((weight * D(alpha, x) for alpha, weight in weights.items()), zero)

        size = tensor_splines.WORKSPACE // max(tensor.width for tensor in self._tensors)
        return in_chunks(total, points, size, shape)

    def _partial(self, alpha: MultiIndex, x: Array) -> Array:
        cardinals = cache(lambda i, j: self._bases[i][j].tabulate(x[:, i], alpha[i]))
        parts = [
            weight * tensor(x, [cardinals(i, level[i]) for i in tensor.plain], alpha)
            for (level, weight), tensor in zip(self.weights.items(), self._tensors)
        ]
        return reduce(np.add, parts)

    def _partial_in_fractions(self, alpha: MultiIndex, x: Array) -> Array:
        return self._sum_grids(lambda i, j: self._bases[i][j].tabulate(x[:, i], alpha[i]))

    def _sum_grids(self, cardinals: Callable[[int, int], Array]) -> Array:
        """Return the blend, given rows of numbers for the splines of basis j in variable i."""
        shared = cache(cardinals)  # The grids have bases in common.
        parts = [
            weight * tensor_splines.combine(self.values[rows], list(map(shared, count(), level)))
            for (level, weight), rows in zip(self.weights.items(), self._rows)
        ]
        return reduce(np.add, parts)


def grid_weights(levels: list[MultiIndex]) -> dict[MultiIndex, int]:
    """Return the nonzero weight of each grid in the blend over a lower set.

    >>> grid_weights([(0, 0), (1, 0), (0, 1)])
    {(0, 0): -1, (1, 0): 1, (0, 1): 1}
    """
    w = dict.fromkeys(levels, 1)
    for i in range(len(levels[0])):
        w = {level: w[level] - w.get(indexing.moved(level, i, 1), 0) for level in levels}
    return {level: weight for level, weight in w.items() if weight}


def _power_form(bases: list[CardinalBasis], table: Array, center: Array) -> Polynomial:
    """Return the tensor product of Lagrange bases through a table, in powers of x - center."""
    exact, terms = checks.is_exact(table), table
    work = sum(len(basis) ** 3 + len(basis) * table.size for basis in bases)
    limits.check_work(10 * work, exact, "This power form")
    for basis, c in zip(bases, center):  # Each turn takes the first axis to the back.
        knots = basis.exact_knots if exact else basis.knots
        powers = natural.lagrange_powers(knots - c, range(len(knots)))
        terms = (powers @ terms.reshape(len(knots), -1)).T
    if not exact and not np.isfinite(terms).all():
        raise ValueError("The power form is beyond the range of floats. Call the blend itself.")
    alphas = _grid([np.arange(len(basis)) for basis in bases])
    return polynomial.from_indices(
        alphas, terms.reshape(-1, len(table)).T.reshape(table.shape), center
    )


def _as_bases(bases: Any) -> list[list[CardinalBasis]]:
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


def _as_levels(given: Any, depths: list[int]) -> list[MultiIndex]:
    """Return a lower set of levels for ladders with these numbers of bases."""
    if given is None:
        if len(set(depths)) > 1:
            raise ValueError(
                f"The variables have {depths} bases. Give each the same number, or pass levels=."
            )
        if indexing.count(len(depths), depths[0] - 1) * len(depths) > limits.MAX_LEVEL_ENTRIES:
            raise ValueError(f"{depths[0]} levels in {len(depths)} variables are too many grids.")
        given = indexing.multi_indices(len(depths), depths[0] - 1)
    levels = dict.fromkeys(map(indexing.as_multi_index, given))
    if not levels:
        raise ValueError("There are no levels. Give at least one multi-index.")
    for level in levels:
        if len(level) != len(depths) or any(j >= depth for j, depth in zip(level, depths)):
            raise ValueError(f"The level {level} does not pick from lists of {depths} bases.")
        for below in (indexing.moved(level, i, -1) for i, j in enumerate(level) if j):
            if below not in levels:
                raise ValueError(f"The levels hold {level} but not {below}. Give a lower set.")
    return list(levels)


def _nodes(
    ladders: list[list[CardinalBasis]], levels: list[MultiIndex]
) -> tuple[Array, list[Array]]:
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
