"""Boolean sums: surfaces through curves, and blends of coarse and fine grids (Chapter 17).

A ladder lists one variable's bases from coarse to fine, and a level picks a basis from each ladder.
Limit: the grids of one blend hold at most 10⁷ nodes together.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import prod
from typing import TypeAlias

import numpy as np

from lessons_lib import indexing
from lessons_lib.blending import natural, sparse
from lessons_lib.blending.engine.grid_sums import GridSum
from lessons_lib.blending.networks import Curves, GordonSurface
from lessons_lib.blending.sparse import SparsePolynomial
from lessons_lib.blending.splines import CardinalBasis
from lessons_lib.core import checks, limits
from lessons_lib.core.boxes import middle
from lessons_lib.core.interpolant import BaseInterpolant, evaluate
from lessons_lib.core.pickling import State
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex, RowFunction, Values
from lessons_lib.indexing import polynomial, powerform
from lessons_lib.indexing.polynomial import Polynomial

Ladders: TypeAlias = Sequence[Sequence[CardinalBasis]]
Levels: TypeAlias = Iterable[Sequence[int]] | Array

# Knots of two levels are the same if they differ by this share of the largest, as rounding allows.
KNOT_TOLERANCE = 2.0**-49

_NOT_AT_FRACTIONS = ". If f cannot compute with fractions, as np.sin cannot, leave out exact=True."


def gordon(x_curves: Curves, y_curves: Curves, n: int = 2) -> GordonSurface:
    """Return the surface through ``{x_i: curve_of_y}`` and ``{y_j: curve_of_x}``.

    Parameters
    ----------
    x_curves : Mapping[Scalar, Callable]
        For each fixed x, a function of y. A curve takes an array and returns a value, or a row of
        values, for each entry.
    y_curves : Mapping[Scalar, Callable]
        For each fixed y, a function of x. Two curves each way give a Coons patch.
    n : int
        The type of the cardinal splines that blend the curves. It takes at least ``n`` curves each
        way.

    Returns
    -------
    GordonSurface
        Call it on points.

    Raises
    ------
    ValueError
        Unless the curves agree at every crossing, to 10⁻¹⁰ of their size.

    Notes
    -----
    Chapter 17; Krishnamurthy and Venkateswaran (1978), section 4.1, formulas (4.1.16) to (4.1.18).

    Examples
    --------
    >>> from lessons_lib import blending
    >>> edges = {0: lambda t: 0, 1: lambda t: t**2}
    >>> patch = blending.gordon(edges, edges)
    >>> print(patch([0.5, 0.25]))
    -0.03125
    """
    return GordonSurface(x_curves, y_curves, n)


def blend(
    f: Callable[[Array], ArrayLike],
    bases: Ladders,
    *,
    levels: Levels | None = None,
    exact: bool = False,
) -> Blend:
    """Return the blend of ``f``, given for each variable a list of bases from coarse to fine.

    Parameters
    ----------
    f : Callable[[Array], ArrayLike]
        It is called once, with one row for each node, and returns a value or a row of values for
        each.
    bases : Sequence[Sequence[CardinalBasis]]
        A list for each variable. Each basis must keep the knots of the one before.
    levels : Iterable[MultiIndex] | Array | None
        A lower set of multi-indices that pick one basis for each variable. By default it holds
        those of degree less than the lists' length.
    exact : bool
        Whether to give ``f`` fractions in place of floats, and to compute in them.

    Returns
    -------
    Blend
        Call it on points. With one basis for each variable, it is their tensor product.

    Notes
    -----
    Chapter 17; Krishnamurthy and Venkateswaran (1978), section 4.1, formulas (4.1.19) to (4.1.25),
    for two and three levels in two variables.

    Examples
    --------
    >>> from lessons_lib import blending, splines
    >>> ladder = [splines.cardinal([0, 2], 1), splines.cardinal([0, 1, 2], 1)]
    >>> surface = blending.blend(lambda z: z[:, 0] * z[:, 1], [ladder, ladder])
    >>> len(surface.points), surface.weights, float(surface([1, 1]))
    (8, {(0, 0): -1, (0, 1): 1, (1, 0): 1}, 1.0)
    """
    return Blend(f, bases, levels, exact)


class Blend(BaseInterpolant):
    """A signed sum of tensor products, as made by ``blend``. Call it on points.

    Attributes
    ----------
    points : Array
        The distinct nodes of all the grids, of shape ``(n, dim)``.
    values : Array
        The data there, of shape ``(n,)`` or ``(n, m)``.
    weights : dict[MultiIndex, int]
        The nonzero weight of each grid, by its level.
    exact : bool
        Whether it gives fractions at fractions. ``formula()`` is always exact.

    Notes
    -----
    Chapter 17; Krishnamurthy and Venkateswaran (1978), section 4.1, formulas (4.1.19) to (4.1.25).

    Examples
    --------
    >>> from lessons_lib import blending, splines
    >>> ladder = [splines.lagrange([0, 2]), splines.lagrange([0, 1, 2])]
    >>> p = blending.blend(lambda z: z[:, 0] ** 2 * z[:, 1], [ladder] * 2, exact=True)
    >>> p.dim, p.formula()
    (2, SparsePolynomial({(2, 1): 1}))
    >>> from fractions import Fraction
    >>> print(p([Fraction(1, 3), 1]))
    1/9
    >>> print(p.derivative([1, 0])([3, 1]), p.integral([(0, 1), (0, 2)]))
    6 2/3
    >>> print(p.refit(p.values + 1)([3, 1]))  # Integers alone give floats.
    10.0
    """

    _stored = ("_bases",)

    def __init__(
        self, f: Callable[[Array], ArrayLike], bases: Ladders, levels: Levels | None, exact: bool
    ) -> None:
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
                + (_NOT_AT_FRACTIONS if exact else "")
            ) from error
        self._fit(values)

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``.

        Parameters
        ----------
        x : ArrayLike
            One point, or one in each row.

        Returns
        -------
        Values
            Fractions if the blend is exact and the points are, with at least one ``Fraction``
            among them. Points that are all integers give floats, which are far quicker.
        """
        exact = self.exact and checks.as_rectangular(x, "the points").dtype == object
        return evaluate(self._at, x, self.dim, exact)

    def refit(self, values: ArrayLike) -> Blend:
        """Return the blend of other values, one for each row of ``points``.

        Parameters
        ----------
        values : ArrayLike
            Of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        Blend
            A new blend with the same bases and levels.
        """
        other = copy.copy(self)
        other._fit(values)
        return other

    def formula(self) -> SparsePolynomial:
        """Return a blend with scalar values in powers and plusses, exactly.

        Returns
        -------
        SparsePolynomial
            The sum over all the grids. A value that is a float is read as its shortest decimal.
        """
        if self.values.ndim > 1:
            raise ValueError("A formula has scalar values. Take one column: .refit(values[:, 0]).")
        values, sums = checks.as_numbers(self.values, "the values", exact=True), []
        for level, rows in zip(self.weights, self._rows):
            vectors = [basis.formulas(i, self.dim) for i, basis in enumerate(self._chosen(level))]
            sums.append(sparse.inner(sparse.tensor(*vectors), values[rows]))
        return sparse.inner(sums, self.weights.values())

    def polynomial(self) -> Polynomial:
        """Return the power form of a blend of Lagrange bases, about the middle of the nodes.

        Returns
        -------
        Polynomial
            It is exact if the blend is.

        Raises
        ------
        ValueError
            If a basis is made of splines. Use ``formula`` then.

        Examples
        --------
        >>> from lessons_lib import blending, splines
        >>> p = blending.blend(lambda z: z[:, 0] ** 2, [[splines.lagrange([0, 1, 3])]], exact=True)
        >>> p.polynomial().terms()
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
        self._sum = GridSum(self._bases, self.weights, self._rows, self.values)

    def _at(self, points: Array) -> Array:
        return self._sum.partials({(0,) * self.dim: 1}, points)

    def _derivative(self, directions: Array) -> RowFunction:
        return partial(self._sum.partials, powerform.partials(directions))

    def _integral(self, bounds: Array) -> Array:
        return self._sum.integral(bounds)


def grid_weights(levels: list[MultiIndex]) -> dict[MultiIndex, int]:
    """Return the nonzero weight of each grid in the blend over a lower set.

    Parameters
    ----------
    levels : list[MultiIndex]
        A lower set that is not empty. This is not checked.

    Returns
    -------
    dict[MultiIndex, int]
        The weights by level. They add up to 1.

    Notes
    -----
    Chapter 17. Two and three levels give the signs in formulas (4.1.19) and (4.1.23) of
    Krishnamurthy and Venkateswaran (1978).

    Examples
    --------
    >>> from lessons_lib import blending
    >>> blending.grid_weights([(0, 0), (1, 0), (0, 1)])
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


def _as_bases(bases: Ladders) -> list[list[CardinalBasis]]:
    """Return a ladder for each variable."""

    def is_list(given: object) -> bool:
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


def _as_levels(given: Levels | None, depths: list[int]) -> list[MultiIndex]:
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
        if misses.max() > KNOT_TOLERANCE * np.abs(fine).max() or len(set(nearest)) < len(coarse):
            raise ValueError(
                f"In variable {variable}, the knot {coarse[misses.argmax()]} of level {j} is "
                f"missing from level {j + 1}. List the bases from coarse to fine, and keep every "
                "knot."
            )
        places.insert(0, places[0][nearest])
    return places
