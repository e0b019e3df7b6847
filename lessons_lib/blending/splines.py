"""Cardinal splines: the natural splines that are 1 at one knot and 0 at the others (Chapter 16).

Calls are evaluated in floats, from local pieces. Formulas are exact. Limits: 2,000 knots and type
8, or 500 knots in the Lagrange case.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from lessons_lib.blending import natural, packing, sparse
from lessons_lib.blending.engine import spline_pieces
from lessons_lib.blending.sparse import Plus, SparsePolynomial
from lessons_lib.core import checks
from lessons_lib.core.checks import Array

MAX_KNOTS, MAX_TYPE, MAX_LAGRANGE_KNOTS = 2_000, 8, 500
MAX_VALUES = 10**8


def cardinal(knots: Any, n: int) -> CardinalBasis:
    """Return the cardinal splines of type ``n``, and degree 2n − 1, on distinct knots.

    There is one for each knot, in the order given, which may be any.

    >>> basis = cardinal([0, 1, 2], 2)
    >>> float(basis[1](0.5)), basis[1].formula()(1)
    (0.6875, Fraction(1, 1))
    """
    return CardinalBasis(knots, n)


def lagrange(knots: Any) -> CardinalBasis:
    """Return the Lagrange polynomials: the cardinal splines whose type is the number of knots.

    >>> lagrange([0, 1, 2])(3).tolist()
    [1.0, -3.0, 3.0]
    """
    return CardinalBasis(knots, len(_as_knots(knots)))


class CardinalBasis(Sequence["CardinalSpline"]):
    """A sequence of cardinal splines, with their ``knots`` and their type ``n``.

    Calling it evaluates them all, along a new last axis, so ``basis(x) @ values`` interpolates.

    >>> hats = CardinalBasis([0, 1, 2], 1)
    >>> hats(0.25).tolist(), [hat(2) for hat in hats.formulas()] == [0, 0, 1]
    ([0.75, 0.25, 0.0], True)
    """

    def __init__(self, knots: Any, n: int) -> None:
        self.exact_knots, self.n = _as_knots(knots), checks.whole_number(n, "The type n", least=1)
        self.knots = checks.as_nodes(self.exact_knots, exact=False)[:, 0]
        self.knots.flags.writeable = self.exact_knots.flags.writeable = False
        _check_type(len(self), self.n)
        self._order = np.argsort(self.knots)
        self._sorted = self.knots[self._order]
        with np.errstate(all="ignore"):
            if self.n == len(self):
                self._divisors = np.diag(natural.omitted_products(self.knots, self.knots))
            else:
                data = np.eye(len(self))[self._order]
                self._pieces = natural.local_pieces(self._sorted, self.n, data)
        self._check_accuracy()

    def __len__(self) -> int:
        return len(self.knots)

    def __getitem__(self, i: Any) -> Any:
        chosen = range(len(self))[i]
        return [self[j] for j in chosen] if isinstance(i, slice) else CardinalSpline(self, chosen)

    def __call__(self, x: Any) -> Array:
        """Return every spline's value at each x, with shape ``(..., number of knots)``."""
        return self._at(x, slice(None))

    def __repr__(self) -> str:
        return f"<{len(self)} cardinal spline(s) of type {self.n}>"

    def formulas(self, variable: int = 0, dim: int = 1) -> list[SparsePolynomial]:
        """Return the exact powers-and-plusses forms, in one of ``dim`` variables."""
        return self._formulas(list(range(len(self))), variable, dim)

    def _at(self, x: Any, columns: slice) -> Array:
        points = checks.as_numbers(x, "the points", exact=False)
        if points.ndim > 1 and points.shape[-1] == 1:
            points = points[..., 0]
        width = len(self if self.n == len(self) else self.knots[columns])
        if points.size * width > MAX_VALUES:
            raise ValueError(
                f"{points.size:,} points times {width:,} splines are more than the limit of "
                f"{MAX_VALUES:,} values. Evaluate at fewer points at a time."
            )
        flat, step = points.ravel(), 1 + spline_pieces.WORKSPACE // (4 * width)
        values = np.empty((len(flat), len(self.knots[columns])))
        for start in range(0, len(flat), step):
            values[start : start + step] = self._rows(flat[start : start + step], columns)
        return values.reshape(*points.shape, values.shape[1])

    def _rows(self, x: Array, columns: slice) -> Array:
        with np.errstate(all="ignore"):
            if self.n == len(self):
                values = (natural.omitted_products(self.knots, x) / self._divisors)[:, columns]
            else:
                values = natural.pieces_at(self._sorted, self._pieces[..., columns], x)
        return natural.finite(values)

    def _check_accuracy(self) -> None:
        """Warn unless the splines add up to 1 between the knots, as they do without rounding."""
        values = self(self._sorted[:-1] / 2 + self._sorted[1:] / 2)
        noise = np.abs(values.sum(axis=1) - 1) + 2.0**-53 * np.abs(values).sum(axis=1)
        if noise.max(initial=0) > checks.RESIDUAL_TOLERANCE:
            checks.warn(
                f"Between these knots, rounding errors reach {noise.max():.1e} of the data. "
                "Lower n, remove knots that nearly coincide, or use the exact formulas."
            )

    def _formulas(self, chosen: list[int], variable: int, dim: int) -> list[SparsePolynomial]:
        axes = sparse.variables(dim)
        if checks.whole_number(variable, "The variable") >= dim:
            raise ValueError(f"The variables are numbered 0 to {dim - 1}, so not {variable}.")
        knots, n, x = self.exact_knots, self.n, axes[variable]
        length = sum(packing.bits([gap]) + 1 for gap in np.diff(knots[self._order]))
        task = f"Finding {len(chosen):,} exact formula(s) on {len(self):,} knots"
        if n == len(self):
            packing.check_pairs(10 * n * n * len(chosen), 2 * length, task)
            return [
                prod(((x - t) / (knots[i] - t) for t in np.delete(knots, i)), start=x**0)
                for i in chosen
            ]
        packing.check_pairs(30 * len(self) * n * (n + len(chosen)), 2 * n * length, task)
        data = checks.as_numbers(self._order[:, None] == chosen, "the values", exact=True)
        b, c = natural.powers_and_plusses(knots[self._order], n, data)
        forms = [*range(n), *(Plus(t, 2 * n - 1) for t in knots[self._order])]
        keys = [tuple(f if i == variable else 0 for i in range(dim)) for f in forms]
        return [SparsePolynomial(dict(zip(keys, column))) for column in np.vstack([b, c]).T]


@dataclass(frozen=True)
class CardinalSpline:
    """The member of a basis that is 1 at the knot with this index.

    >>> hat = CardinalSpline(cardinal([0, 1, 2], 1), 1)
    >>> hat([0.5, 1, 3]).tolist(), hat.formula().latex()
    ([0.5, 1.0, 0.0], '{x}_+ - 2 (x - 1)_+ + (x - 2)_+')
    """

    basis: CardinalBasis
    index: int

    def __call__(self, x: Any) -> Any:
        """Return the values, as floats."""
        return self.basis._at(x, slice(self.index, self.index + 1))[..., 0][()]

    def formula(self, variable: int = 0, dim: int = 1) -> SparsePolynomial:
        """Return the exact powers-and-plusses form, in one of ``dim`` variables."""
        return self.basis._formulas([self.index], variable, dim)[0]


def _as_knots(knots: Any) -> Array:
    array = checks.as_numbers(knots, "the knots", exact=False)
    if array.ndim != 1 or not 0 < len(array) <= MAX_KNOTS:
        raise ValueError(
            f"Give a flat list of 1 to {MAX_KNOTS:,} knots, not an array of shape {array.shape}."
        )
    order = np.argsort(array, kind="stable")
    for j in np.flatnonzero(np.diff(array[order]) == 0):
        raise ValueError(
            f"The knot {array[order[j]]:g} is repeated, in rows {order[j]} and {order[j + 1]} "
            "(counting from 0). Knots must be distinct: remove one of them."
        )
    return checks.as_numbers(knots, "the knots", exact=True)


def _check_type(count: int, n: int) -> None:
    if count < n:
        raise ValueError(
            f"Splines of type n = {n} need at least {n} knots, but there are only {count}. "
            "Add knots, or lower n."
        )
    if n > (MAX_LAGRANGE_KNOTS if n == count else MAX_TYPE):
        raise ValueError(
            f"Type {n} on {count} knots is past the limit: n may be at most {MAX_TYPE}, or equal "
            f"to the number of knots up to {MAX_LAGRANGE_KNOTS}. Lower n."
        )
