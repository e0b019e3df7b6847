"""The least space of linear conditions, from their values on the powers (Chapter 9)."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.boxes import middle
from lessons_lib.core.checks import as_numbers
from lessons_lib.core.tolerances import CLEAR_GAP, EPSILON
from lessons_lib.core.typing import Array
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.indexing.powerform import check_degree
from lessons_lib.least import ideals, leastterms, spaces
from lessons_lib.least.engine import frames

if TYPE_CHECKING:
    from lessons_lib.least.functionals import Functional


class MomentSpace(spaces.Space):
    """The least space of some ``Functional`` conditions. ``is_ideal`` says they are Hermite's."""

    def __init__(
        self, conditions: Sequence["Functional"], exact: bool, tol: float | None, is_ideal: bool
    ) -> None:
        corners = _corners(conditions, exact)
        # Moving the origin multiplies every series by one exponential, and changes no least term.
        center = middle(corners)
        self._conditions, self._is_ideal, self.center = conditions, is_ideal, center
        self._radius = np.abs(corners - center).max() or 1
        self._columns: dict[int, Array] = {}
        orders = [condition.order for condition in conditions]
        if exact:
            limits.check_elimination(corners - center, len(conditions), max(1, len(center) / 3))
            self._units = np.ones(len(conditions), dtype=object)
        else:
            # A slope and a value have different units. Measure each against the box of the points.
            sizes = [np.abs(self._column(k)[i]).max() or 1 for i, k in enumerate(orders)]
            self._units = self._radius ** np.array(orders) / sizes
        if tol is None:
            tol = 0 if exact else CLEAR_GAP * EPSILON * (1 + np.abs(center).max() / self._radius)
        patience = max(orders) + min(len(conditions), 40)
        self._least_terms = leastterms.eliminate(
            lambda k: self._weigh(self._column(k)), len(center), patience, tol, "conditions"
        )
        points = as_numbers([middle(c.points) for c in conditions], "the points", exact)
        super().__init__(points, center, [len(block) for block in self._least_terms])

    def _column(self, k: int) -> Array:
        """Return the conditions applied to the powers of x - center of degree k."""
        if k not in self._columns:
            check_degree(len(self.center), k)
            if not checks.is_exact(self.center):
                frames.check_powers(self._radius, k)
            alphas = indexing.homogeneous(len(self.center), k)
            self._columns[k] = np.array([c.moments(alphas, self.center) for c in self._conditions])
        return self._columns[k]

    @cached_property
    def _tails(self) -> Array:
        """The lower terms, in columns, that the basis gains when it is written about the centre.

        As far as the space is closed under differentiation they lie in it, and we can drop them.
        """
        blocks, dim = self._least_terms, self.dim
        closed = self.degree if self._is_ideal else ideals.closed_degree(blocks, dim)
        rows = indexing.count(dim, self.degree - 1) if closed < self.degree else 0
        tails = checks.zeros((rows, len(self.points)), self.exact)
        gap = next((k for k, block in enumerate(blocks) if len(block) < block.shape[1]), 0)
        for j, b in enumerate(self.basis if rows else []):
            if b.degree > closed:
                lower = slice(indexing.count(dim, gap - 1), indexing.count(dim, b.degree - 1))
                tails[lower, j] = b.shift(self.center).coefficients[lower]
        return tails

    def _blocks(self) -> list[Array]:
        return self._least_terms

    def _system(self) -> Array:
        system = np.hstack([self._column(k) @ B.T for k, B in enumerate(self._least_terms)])
        if len(self._tails):
            system += np.hstack([self._column(k) for k in range(self.degree)]) @ self._tails
        return self._weigh(system)

    def _function(self, coefficients: Array) -> Polynomial:
        p = leastterms.combine(self._least_terms, coefficients, self.center)
        if len(self._tails):
            p += Polynomial(np.tensordot(self._tails, coefficients, 1), self.dim, self.center)
        return p

    _polynomial = _function

    def _apply(self, f: Polynomial | frames.InFrame) -> Array:
        assert isinstance(f, Polynomial)  # As all of this space's functions are.
        moments = np.hstack([self._column(k) for k in range(f.degree + 1)])
        return np.tensordot(moments, f.shift(self.center).coefficients, 1)

    def _weigh(self, values: Array) -> Array:
        return powerform.scale_rows(self._units, values)

    def _check_ideal(self) -> None:
        if not self._is_ideal:
            raise ValueError(
                "The ideal is known only for least.space, with values or with derivatives that "
                "leave no gap: D^α at a point needs every D^β with β ≤ α there."
            )


def _corners(conditions: Sequence["Functional"], exact: bool) -> Array:
    if len(conditions) > limits.MAX_CONDITIONS:
        raise ValueError(
            f"{len(conditions):,} conditions are past the limit of {limits.MAX_CONDITIONS:,}."
        )
    dims = [condition.points.shape[1] for condition in conditions]
    if len(set(dims)) > 1:
        other = next(i for i, dim in enumerate(dims) if dim != dims[0])
        raise ValueError(f"Rows 0 and {other} have {dims[0]} and {dims[other]} variables.")
    return as_numbers(np.vstack([c.points for c in conditions]), "the points", exact)
