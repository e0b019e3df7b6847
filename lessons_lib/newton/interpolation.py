"""Interpolation on a grid in Newton's form, in any number of variables (Chapters 10 to 12).

On a lower set the work is one triangular solve along each variable, for all grid lines at once.
Limits: 10⁷ nodes, or 5,000 if the set is not lower, and 5,000 ticks in a variable.
"""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from lessons_lib.core import checks, latex
from lessons_lib.core.boxes import middle
from lessons_lib.core.checks import is_exact
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.core.interpolant import evaluate, integrate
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


def interpolate(grid: Grid, values: ArrayLike, *, exact: bool = False) -> Interpolant:
    """Return the interpolant to one value, or one row of values, at each of ``grid.points``.

    It lies in the span of the Newton polynomials q_α of ``grid.indices``. For a lower set that is
    the span of the monomials x^α.

    Parameters
    ----------
    grid : Grid
        The nodes, as from ``Grid.box``, ``Grid.chebyshev`` or ``Grid.from_points``.
    values : ArrayLike
        The data, in the order of ``grid.points``, of shape ``(n,)`` or ``(n, m)``.
    exact : bool
        Whether to compute in fractions.

    Returns
    -------
    newton.Interpolant
        Call it on points.

    Warns
    -----
    AccuracyWarning
        If in floats it misses the data, or the nodes magnify rounding errors 10¹³ times, as about
        60 equally spaced ticks do.

    Notes
    -----
    Chapter 10, Chapter 11 and Chapter 12; Neidinger (2019), Theorems 2 and 5.

    Examples
    --------
    >>> from lessons_lib import newton
    >>> p = newton.interpolate(newton.Grid.box([[0, 1], [0, 2]]), [0, 0, 0, 6], exact=True)
    >>> p.polynomial().terms()
    {(1, 1): Fraction(3, 1)}

    For a smooth function that you can sample anywhere, take Chebyshev ticks.

    >>> import numpy as np
    >>> from lessons_lib import newton
    >>> grid = newton.Grid.chebyshev(dim=2, degree=20)
    >>> x, y = grid.points.T
    >>> p = newton.interpolate(grid, np.cos(x + y))
    >>> print(abs(p([0.3, 0.4]) - np.cos(0.7)) < 1e-12)
    True
    """
    if not isinstance(grid, Grid):
        raise ValueError(
            f"The first argument must be a Grid, not {type(grid).__name__}. "
            "Make one with Grid.box(ticks) or Grid.from_points(points)."
        )
    return _fit(Transform(grid, exact), values)


class Interpolant(Stored):
    """A polynomial in Newton's form, as made by ``interpolate``. Call it on points.

    Attributes
    ----------
    grid : Grid
        The ticks and multi-indices of the nodes.
    surpluses : Array
        Each term's value at its own node, which is the amount by which the terms below it miss the
        datum there. Unlike ``coefficients``, these do not depend on the variables' units.
    degree : int
        The highest total degree on the grid. Particular values may give less.
    exact : bool
        Whether it computes in fractions.

    Notes
    -----
    Chapter 10, with Chapter 12 for derivatives and integrals; Neidinger (2019), formula (3) and
    Theorem 5.

    Examples
    --------
    >>> from lessons_lib import newton
    >>> grid = newton.Grid([0, 2, 4], [0, 1, 2])
    >>> p = newton.interpolate(grid, [0, 4, 16], exact=True)  # 2x + x(x - 2)
    >>> print(*p.coefficients, "and", *p.surpluses)
    0 2 1 and 0 4 8
    >>> p.dim, p.points.shape, p.polynomial().terms()
    (1, (3, 1), {(2,): Fraction(1, 1)})
    >>> print(p(3), p.derivative([1])(3), p.integral((0, 2)))
    9 6 8/3
    >>> print(p.refit([0, 2, 4])(3))  # Now it is x.
    3
    """

    def __init__(self, transform: Transform, surpluses: Array) -> None:
        self.grid, self.degree, self.exact = transform.grid, transform.grid.degree, transform.exact
        self._transform, self.surpluses = transform, surpluses
        checks.freeze(surpluses)

    @cached_property
    def points(self) -> Array:
        """The nodes of ``grid.points``, one in each row, in the interpolant's kind of number."""
        if self.exact == is_exact(self.grid.ticks[0]):
            return self.grid.points
        return points_at(self._transform.ticks, self.grid.indices)

    @cached_property
    def values(self) -> Array:
        """The values at ``points``, found again from the surpluses.

        Examples
        --------
        >>> from lessons_lib import newton
        >>> newton.interpolate(newton.Grid.box([0, 1, 2]), [0, 1, 4]).values.tolist()
        [0.0, 1.0, 4.0]
        """
        values = self._transform.values(self.surpluses)
        checks.freeze(values)
        return values

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.grid.dim

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too.

        Parameters
        ----------
        x : ArrayLike
            Points of shape ``(..., dim)``. In one variable, a flat list will do.

        Returns
        -------
        Values
            Of shape ``(...)``, or ``(..., m)`` for rows of m values.
        """
        return evaluate(self._at, x, self.dim, self.exact)

    def refit(self, values: ArrayLike) -> Interpolant:
        """Return the interpolant to other values, reusing the work done on the nodes.

        Parameters
        ----------
        values : ArrayLike
            The new data at ``points``, of shape ``(n,)`` or ``(n, m)``.

        Returns
        -------
        newton.Interpolant
            A new interpolant on the same grid.
        """
        return _fit(self._transform, values)

    @cached_property
    def coefficients(self) -> Array:
        """The coefficient of q_α for each row α of ``grid.indices``. On a lower set, f[0, α]."""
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

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> Interpolant:
        """Return the derivative along a vector, and then along any further ones.

        Parameters
        ----------
        direction : ArrayLike
            A vector of shape ``(dim,)``, which is not scaled to length 1.
        *more : ArrayLike
            One more vector for each further derivative.

        Returns
        -------
        newton.Interpolant
            It is on the same grid, with the gaps filled if that is not a lower set.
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

        Parameters
        ----------
        bounds : ArrayLike | None
            The box. It may reach beyond the nodes.
        region : ArrayLike | None
            The same, by every interpolant's word for it. Give just one of the two.

        Returns
        -------
        Values
            One number, or m for rows of m values.
        """
        box = bounds if region is None else region
        if box is None or (bounds is not None and region is not None):
            raise ValueError("Give the box once, as in integral([(0, 1), (0, 2)]).")
        return integrate(self._integral, box, self.dim, self.exact)

    def polynomial(self) -> Polynomial:
        """Return the power form: about the origin if exact, else about the middle of the ticks.

        Returns
        -------
        Polynomial
            The same function, in powers.

        Warns
        -----
        AccuracyWarning
            If the power form misses the data. In floats it loses digits from about degree 20.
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

    def _integral(self, bounds: Array) -> Array:
        integrals = [a.integrals(ends) for a, ends in zip(self._transform.axes, bounds)]
        return np.tensordot(self._transform.products(integrals), self.surpluses, 1)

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


def _fit(transform: Transform, values: ArrayLike) -> Interpolant:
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
