"""Interpolation on a grid in Newton's form, in any number of variables (Chapters 10 to 12).

On a lower set the work is one triangular solve along each variable, for all grid lines at once.
Limits: 10⁷ nodes, or 5,000 if the set is not lower, and 5,000 ticks in a variable.
"""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any

import numpy as np

from lessons_lib.core import checks, latex
from lessons_lib.core.boxes import as_bounds, middle
from lessons_lib.core.checks import is_exact
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.core.interpolant import evaluate
from lessons_lib.core.pickling import Stored
from lessons_lib.core.tolerances import RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, ArrayLike, Values
from lessons_lib.indexing import polynomial, powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.indexing.powerform import scale_rows
from lessons_lib.newton import axis, lowersets
from lessons_lib.newton.engine.transform import Transform
from lessons_lib.newton.grids import Grid, points_at

RUINOUS_GROWTH = 1e13  # Beyond this, rounding errors alone leave fewer than three digits.
REMEDY = (
    "Put the ticks in Leja's order, as Grid.box and Grid.chebyshev do, use fewer of them, "
    "or compute and evaluate in fractions."
)


def interpolate(grid: Grid, values: Any, *, exact: bool = False) -> Interpolant:
    """Return the interpolant to one value, or one row of values, at each of ``grid.points``.

    It lies in the span of the Newton polynomials q_α of ``grid.indices``. For a lower set that is
    the span of the monomials x^α. In floats it warns if it misses the data, or if the nodes
    magnify rounding errors 10¹³ times, as about 60 equally spaced ticks do.

    >>> p = interpolate(Grid.box([[0, 1], [0, 2]]), [0, 0, 0, 6], exact=True)
    >>> p.polynomial().terms()
    {(1, 1): Fraction(3, 1)}
    """
    if not isinstance(grid, Grid):
        raise ValueError(
            f"The first argument must be a Grid, not {type(grid).__name__}. "
            "Make one with Grid.box(ticks) or Grid.from_points(points)."
        )
    return _fit(Transform(grid, exact), values)


class Interpolant(Stored):
    """A polynomial in Newton's form, as made by ``interpolate``. Call it on points.

    ``degree`` is the highest total degree on its ``grid``; particular values may give less.
    ``surpluses`` holds each term's value at its own node: the amount by which the terms below it
    miss the datum there. Unlike ``coefficients``, these do not depend on the variables' units.

    >>> p = interpolate(Grid([0, 2, 4], [0, 1, 2]), [0, 4, 16])  # 2x + x(x - 2)
    >>> p.coefficients.tolist(), p.surpluses.tolist(), p.points.tolist(), p.dim
    ([0.0, 2.0, 1.0], [0.0, 4.0, 8.0], [[0.0], [2.0], [4.0]], 1)
    >>> float(p(3)), float(p.refit([0, 2, 4])(3)), p.polynomial().terms()
    (9.0, 3.0, {(2,): 1.0})
    """

    def __init__(self, transform: Transform, surpluses: Array) -> None:
        self.grid, self.degree, self.exact = transform.grid, transform.grid.degree, transform.exact
        self._transform, self.surpluses = transform, surpluses
        checks.freeze(surpluses)

    @cached_property
    def points(self) -> Array:
        """The nodes, one in each row: ``grid.points``, in the interpolant's kind of number."""
        if self.exact == is_exact(self.grid.ticks[0]):
            return self.grid.points
        return points_at(self._transform.ticks, self.grid.indices)

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.grid.dim

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too."""
        return evaluate(self._at, x, self.dim, self.exact)

    def refit(self, values: Any) -> Interpolant:
        """Return the interpolant to other values, reusing the work done on the nodes."""
        return _fit(self._transform, values)

    @cached_property
    def coefficients(self) -> Array:
        """The coefficient of q_α for each row α of ``grid.indices``: on a lower set, f[0, α]."""
        with np.errstate(all="ignore"):
            scales = self._transform.products(
                [np.cumprod(np.append(a.G[0, 0], a.steps[:-1])) for a in self._transform.axes]
            )
            result = scale_rows(1 / scales, self.surpluses)
        if not self.exact and not (np.isfinite(result).all() and np.isfinite(scales).all()):
            checks.warn(
                f"At degree {self.degree} some coefficients are beyond the range of floats.",
                "The interpolant does not use them: read its surpluses instead.",
            )
        checks.freeze(result)
        return result

    def derivative(self, direction: Any, *more: Any) -> Interpolant:
        """Return the derivative along a vector, and then along any further ones.

        It is on the same grid, with the gaps filled if that is not a lower set.

        >>> interpolate(Grid.box([0, 1, 2]), [0, 1, 4], exact=True).derivative([1])(5)
        Fraction(10, 1)
        """
        transform, surpluses = self._on_lower_set()
        for given in (direction, *more):
            u = checks.as_vector(given, "direction", self.grid.dim, self.exact)
            parts = [
                u[i] * transform.lines.apply(i, transform.axes[i].D, surpluses)
                for i in np.flatnonzero(u).tolist()
            ]
            surpluses = sum(parts, 0 * surpluses)
        return Interpolant(transform, surpluses)

    def integral(
        self, bounds: ArrayLike | None = None, *, region: ArrayLike | None = None
    ) -> Values:
        """Return the integral over a box: one pair (low, high), or a pair for each variable.

        The box may be passed as ``bounds``, or as ``region``, which is every interpolant's word.

        >>> interpolate(Grid.box([0, 1, 2]), [0, 1, 4], exact=True).integral((0, 2))
        Fraction(8, 3)
        """
        box = bounds if region is None else region
        if box is None or (bounds is not None and region is not None):
            raise ValueError("Give the box once, as in integral([(0, 1), (0, 2)]).")
        pairs = as_bounds(box, self.dim, self.exact)
        integrals = [a.integrals(ends) for a, ends in zip(self._transform.axes, pairs)]
        return np.tensordot(self._transform.products(integrals), self.surpluses, 1)[()]

    def polynomial(self) -> Polynomial:
        """Return the power form: about the origin if exact, else about the middle of the ticks.

        In floats the power form loses digits from about degree 20, and warns if it misses the data.
        """
        powerform.check_degree(self.dim, self.degree)
        transform, terms = self._on_lower_set()
        center = [0 if self.exact else middle(t) for t in transform.ticks]
        with np.errstate(all="ignore"):
            for i, a in enumerate(transform.axes):
                terms = transform.lines.apply(i, a.powers(center[i]), terms)
        if not self.exact and not np.isfinite(terms).all():
            raise ValueError(
                f"The power form of degree {self.degree} is beyond the range of floats. "
                "Keep the Newton form, or measure the ticks in other units."
            )
        result = polynomial.from_indices(transform.grid.indices, terms, center)
        if not self.exact:
            self._check_power_form(result)
        return result

    def __repr__(self) -> str:
        return f"<Newton interpolant of degree {self.degree} at {len(self.grid):,} nodes>"

    def _repr_latex_(self) -> str:
        if len(self.grid) > latex.TERMS_SHOWN or self.degree > latex.TERMS_SHOWN:
            return rf"$\text{{{repr(self)[1:-1]}}}$"
        # Each factor x_i - x_i(j) poses as a variable of its own, with exponent 0 or 1.
        ticks, indices = self._transform.ticks, self.grid.indices
        pairs = [(i, j) for i, t in enumerate(ticks) for j in range(len(t))]
        names = [latex.shifted_variables([ticks[i][j]] * len(ticks))[i] for i, j in pairs]
        order = np.argsort(indices.sum(axis=1), kind="stable")
        present = np.array([indices[order, i] > j for i, j in pairs], dtype=int).T
        return f"$\\displaystyle {latex.polynomials(present, self.coefficients[order], names)}$"

    def _restore(self) -> None:
        self._transform = Transform(self.grid, self.exact)
        checks.freeze(self.surpluses)

    def _at(self, points: Array) -> Array:
        return (self if is_exact(points) == self.exact else self._in_floats)._split_form(points)

    @cached_property
    def _split_form(self) -> SplitForm:
        factors = partial(axis.factors, self._transform.axes)
        return SplitForm(self.grid.indices, self.surpluses, factors)

    @cached_property
    def _in_floats(self) -> Interpolant:
        return interpolate(self.grid, self._transform.values(self.surpluses))

    def _on_lower_set(self) -> tuple[Transform, Array]:
        if self.grid.is_lower:
            return self._transform, self.surpluses
        grid = Grid(self._transform.ticks, lowersets.closure(self.grid.indices))
        transform = Transform(grid, self.exact)
        surpluses = checks.zeros((len(grid), *self.surpluses.shape[1:]), self.exact)
        surpluses[: len(self.grid)] = self.surpluses
        if self.exact:
            transform.check_exact_cost(surpluses)
        return transform, surpluses

    def _check_accuracy(self, data: Array) -> None:
        """Warn if the data are missed, or else if rounding errors may explode between the nodes."""
        transform = self._transform
        allowed = RESIDUAL_TOLERANCE * abs(data).max(axis=0).ravel()
        # On good nodes the bound settles the matter, and spares us transforming back.
        met = (transform.worst_miss(self.surpluses) <= allowed).all()
        met = met or checks.check_residual(transform.values(self.surpluses), data, REMEDY)
        if met and not (growth := transform.peaks.max()) <= RUINOUS_GROWTH:
            checks.warn(
                f"Between these nodes, rounding errors in the data may grow {growth:.0e} times.",
                "Use fewer ticks, Chebyshev ticks in Leja's order, or splines.",
            )

    def _check_power_form(self, power_form: Polynomial) -> None:
        """Warn if the power form misses the data, at up to about 1,000 of the nodes."""
        values = self._transform.values(self.surpluses)
        rows = np.linspace(0, len(values) - 1, min(len(values), 1000)).round().astype(int)
        rows = np.append(rows, abs(values).reshape(len(values), -1).argmax(axis=0))
        with np.errstate(all="ignore"):
            fitted = power_form(self.grid.points[rows])
        checks.check_residual(fitted, values[rows], "That is in power form: keep the Newton form.")


def _fit(transform: Transform, values: Any) -> Interpolant:
    if transform.exact:
        transform.check_exact_cost(checks.zeros(1, exact=True))  # Before converting many values.
    data = checks.as_values(values, len(transform.grid), transform.exact)
    if transform.exact:
        transform.check_exact_cost(data)
        return Interpolant(transform, transform.surpluses(data))
    with np.errstate(all="ignore"):  # An overflow shows in the residual.
        p = Interpolant(transform, transform.surpluses(data))
        p._check_accuracy(data)
    return p
