"""Values, derivatives and integrals of a blend, in floats or in fractions (Chapter 17)."""

from collections.abc import Callable
from functools import cache, reduce
from itertools import count
from math import prod

import numpy as np

from lessons_lib.blending.engine import spline_pieces, tensor_splines
from lessons_lib.blending.splines import CardinalBasis
from lessons_lib.core import checks, limits
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.typing import Array, MultiIndex, Scalar


class GridSum:
    """A sum of tensor products, one for each level in ``weights``.

    A level picks one of each variable's ``bases``, and its table is its ``rows`` of the ``values``.
    """

    def __init__(
        self,
        bases: list[list[CardinalBasis]],
        weights: dict[MultiIndex, int],
        rows: list[Array],
        values: Array,
    ) -> None:
        self._bases, self._weights, self._rows, self._values = bases, weights, rows, values
        floats = checks.as_numbers(values, "the values", exact=False, copy=False)
        room = tensor_splines.PIECES_ROOM // (sum(map(len, rows)) * floats[0].size)
        self._tensors = []
        for level, own in zip(weights, rows):
            axes = [(ladder[j].knots, ladder[j].n) for ladder, j in zip(bases, level)]
            self._tensors.append(tensor_splines.TensorSpline(floats[own], axes, room))

    def partials(self, weights: dict[MultiIndex, Scalar], points: Array) -> Array:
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

    def integral(self, bounds: Array) -> Array:
        """Return the integral between checked bounds."""
        total = self._sum_grids(lambda i, j: self._bases[i][j].integrals(bounds[i])[None])
        return total.reshape(self._values.shape[1:])

    def _sum_partials(
        self,
        D: Callable[[MultiIndex, Array], Array],
        weights: dict[MultiIndex, Scalar],
        points: Array,
    ) -> Array:
        exact, shape = checks.is_exact(points), self._values.shape[1:]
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
            for (level, weight), tensor in zip(self._weights.items(), self._tensors)
        ]
        return reduce(np.add, parts)

    def _partial_in_fractions(self, alpha: MultiIndex, x: Array) -> Array:
        return self._sum_grids(lambda i, j: self._bases[i][j].tabulate(x[:, i], alpha[i]))

    def _sum_grids(self, cardinals: Callable[[int, int], Array]) -> Array:
        """Return the blend, given rows of numbers for the splines of basis j in variable i."""
        shared = cache(cardinals)  # The grids have bases in common.
        parts = [
            weight * tensor_splines.combine(self._values[rows], list(map(shared, count(), level)))
            for (level, weight), rows in zip(self._weights.items(), self._rows)
        ]
        return reduce(np.add, parts)
