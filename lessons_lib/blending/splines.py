"""Cardinal splines: the natural splines that are 1 at one knot and 0 at the others (Chapter 16).

Calls are evaluated in floats, from local pieces. Formulas are exact. Limits: 2,000 knots and type
8, or 500 knots in the Lagrange case.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import overload

import numpy as np

from lessons_lib.blending import natural, sparse
from lessons_lib.blending.engine import spline_pieces, tensor_splines
from lessons_lib.blending.sparse import Plus, SparsePolynomial
from lessons_lib.core import checks, limits, quadrature
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.pickling import Stored
from lessons_lib.core.tolerances import EPSILON, RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, ArrayLike, Values

__all__ = ["cardinal", "lagrange", "CardinalBasis", "CardinalSpline", "SplineDerivative"]


def cardinal(knots: ArrayLike, n: int) -> CardinalBasis:
    """Return the cardinal splines of type ``n``, and degree 2n − 1, on distinct knots.

    Parameters
    ----------
    knots : ArrayLike
        A flat list of up to 2,000 numbers, in any order.
    n : int
        1 for broken lines, 2 for natural cubics, and so on up to 8. It takes at least ``n`` knots.

    Returns
    -------
    CardinalBasis
        One spline for each knot, in the order given.

    Warns
    -----
    AccuracyWarning
        If rounding errors between the knots pass 10⁻⁸ of the data.

    Notes
    -----
    Chapter 16; Krishnamurthy and Venkateswaran (1978), section 4.2, formulas (4.2.1) to (4.2.4),
    for equally spaced knots.

    Examples
    --------
    >>> from lessons_lib import splines
    >>> basis = splines.cardinal([0, 1, 2], 2)
    >>> print(basis(0.5) @ [3, 5, 4])  # The natural cubic through these values.
    4.28125
    >>> print(basis[1](0.5), basis[1].formula()(1))
    0.6875 1
    """
    return CardinalBasis(knots, n)


def lagrange(knots: ArrayLike) -> CardinalBasis:
    """Return the Lagrange polynomials: the cardinal splines whose type is the number of knots.

    Parameters
    ----------
    knots : ArrayLike
        A flat list of up to 500 distinct numbers, in any order.

    Returns
    -------
    CardinalBasis
        One polynomial for each knot, in the order given.

    Warns
    -----
    AccuracyWarning
        If rounding errors between the knots pass 10⁻⁸ of the data.

    Notes
    -----
    Chapter 16; Krishnamurthy and Venkateswaran (1978), section 4.2, formulas (4.2.5) to (4.2.7).

    Examples
    --------
    >>> from lessons_lib import splines
    >>> splines.lagrange([0, 1, 2])(3).tolist()
    [1.0, -3.0, 3.0]
    """
    return CardinalBasis(knots, len(_as_knots(knots)))


class CardinalBasis(Stored, Sequence["CardinalSpline"]):
    """A sequence of cardinal splines, as made by ``cardinal`` or ``lagrange``.

    Calling it evaluates them all, along a new last axis, so ``basis(x) @ values`` interpolates.
    ``basis[i]`` is the ``CardinalSpline`` that is 1 at knot i.

    Attributes
    ----------
    knots : Array
        The knots as floats, in the order given.
    exact_knots : Array
        The same as fractions.
    n : int
        The type. The degree is 2n − 1, or n − 1 for Lagrange's polynomials.

    Notes
    -----
    Chapter 16; Krishnamurthy and Venkateswaran (1978), section 4.2.

    Examples
    --------
    >>> from lessons_lib import splines
    >>> hats = splines.cardinal([0, 1, 2], 1)
    >>> hats(0.25).tolist(), hats.is_polynomial
    ([0.75, 0.25, 0.0], False)
    >>> print(*(hat(2) for hat in hats.formulas()))
    0 0 1
    """

    def __init__(self, knots: ArrayLike, n: int) -> None:
        self.exact_knots, self.n = _as_knots(knots), checks.whole_number(n, "The type n", least=1)
        self.knots = checks.as_nodes(self.exact_knots, exact=False)[:, 0]
        _check_type(len(self), self.n)
        self._restore()
        self._check_accuracy()

    def __len__(self) -> int:
        return len(self.knots)

    @overload
    def __getitem__(self, i: int) -> CardinalSpline: ...

    @overload
    def __getitem__(self, i: slice) -> list[CardinalSpline]: ...

    def __getitem__(self, i: int | slice) -> CardinalSpline | list[CardinalSpline]:
        chosen = range(len(self))[i]
        if isinstance(chosen, range):
            return [self[j] for j in chosen]
        return CardinalSpline(self, chosen)

    def __call__(self, x: ArrayLike) -> Array:
        """Return every spline's value at each x, with shape ``(..., number of knots)``.

        Parameters
        ----------
        x : ArrayLike
            A number, or numbers of shape ``(...)`` or ``(..., 1)``. They may lie beyond the knots.

        Returns
        -------
        Array
            Floats, with the splines along the last axis.
        """
        return self._at(x, slice(None), 0)

    def __repr__(self) -> str:
        return f"<{len(self)} cardinal spline(s) of type {self.n}>"

    def formulas(self, variable: int = 0, dim: int = 1) -> list[SparsePolynomial]:
        """Return the exact powers-and-plusses forms, in one of ``dim`` variables.

        Parameters
        ----------
        variable : int
            Which variable the splines depend on, counting from 0.
        dim : int
            How many variables the polynomials have.

        Returns
        -------
        list[SparsePolynomial]
            One for each knot, in the order of ``knots``.
        """
        return self._formulas(list(range(len(self))), variable, dim)

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> SplineDerivative:
        """Return every spline's derivative: ``derivative([1])``, or ``derivative([1], [1])``, ...

        At a knot where it jumps, it has the value to the right, but at the last knot to the left.

        Parameters
        ----------
        direction, *more : ArrayLike
            A vector of one number for each differentiation. The numbers multiply the result.

        Returns
        -------
        SplineDerivative
            Call it as you would the basis.

        Examples
        --------
        >>> from lessons_lib import splines
        >>> splines.cardinal([0, 1, 3], 1).derivative([1])([0.5, 2]).tolist()
        [[-1.0, 1.0, 0.0], [0.0, -0.5, 0.5]]
        """
        return SplineDerivative(self, 0, 1.0).derivative(direction, *more)

    def tabulate(self, x: Array, order: int = 0) -> Array:
        """Return every spline's derivative of some order at checked x, in floats or fractions.

        Parameters
        ----------
        x : Array
            A flat array of floats or of fractions, as ``checks.as_numbers`` makes it.
        order : int
            How often to differentiate. By default it gives the values.

        Returns
        -------
        Array
            Numbers of the same kind, with a row for each x and a column for each spline.

        Examples
        --------
        >>> import numpy as np
        >>> from lessons_lib import splines
        >>> splines.cardinal([0, 1, 3], 1).tabulate(np.array([0.5]), order=1).tolist()
        [[-1.0, 1.0, 0.0]]
        """
        if checks.is_exact(x):
            return natural.forms_at(self._exact_sorted, self.n, x, order) @ self._exact_forms
        return self._rows(x, slice(None), order)

    def integrals(self, ends: Array) -> Array:
        """Return every spline's integral between two checked ends, in floats or fractions.

        Parameters
        ----------
        ends : Array
            The low end and then the high one, as ``checks.as_numbers`` makes them.

        Returns
        -------
        Array
            One number of the same kind for each spline. They are the weights of a quadrature rule.

        Examples
        --------
        >>> import numpy as np
        >>> from lessons_lib import splines
        >>> splines.cardinal([0, 1, 3], 1).integrals(np.array([0.0, 3.0])).tolist()
        [0.5, 1.5, 1.0]
        """
        if checks.is_exact(ends):
            return np.diff(self.tabulate(ends, order=-1), axis=0)[0]
        if not self.is_polynomial:
            return spline_pieces.integrals(self._sorted, self._pieces, ends)
        x, weights = quadrature.gauss(ends, self.n - 1)
        return weights @ self.tabulate(x)

    @property
    def is_polynomial(self) -> bool:
        """Whether the type is the number of knots, so that these are Lagrange's polynomials."""
        return self.n == len(self)

    def _restore(self) -> None:
        checks.freeze(self.knots, self.exact_knots)
        self._order = np.argsort(self.knots)
        self._sorted, self._exact_sorted = self.knots[self._order], self.exact_knots[self._order]
        with np.errstate(all="ignore"):
            if self.is_polynomial:
                self._divisors = np.diag(spline_pieces.omitted_products(self.knots, self.knots))
            else:
                data = np.eye(len(self))[self._order]
                self._pieces = spline_pieces.local_pieces(self._sorted, self.n, data)

    def _at(self, x: ArrayLike, columns: slice, order: int) -> Array:
        points = checks.as_numbers(x, "the points", exact=False)
        if points.ndim > 1 and points.shape[-1] == 1:
            points = points[..., 0]
        width = len(self if self.is_polynomial else self.knots[columns])
        if points.size * width > limits.MAX_SPLINE_VALUES:
            raise ValueError(
                f"{points.size:,} points times {width:,} splines are more than the limit of "
                f"{limits.MAX_SPLINE_VALUES:,} values. Evaluate at fewer points at a time."
            )
        size, count = tensor_splines.WORKSPACE // (4 * width), len(self.knots[columns])
        values = in_chunks(lambda t: self._rows(t, columns, order), points.ravel(), size, (count,))
        return values.reshape(*points.shape, count)

    def _rows(self, x: Array, columns: slice, order: int) -> Array:
        with np.errstate(all="ignore"):
            if not self.is_polynomial:
                values = spline_pieces.pieces_at(self._sorted, self._pieces[..., columns], x, order)
                return spline_pieces.finite(values)
            values = spline_pieces.omitted_products(self.knots, x) / self._divisors
            # A polynomial's derivative is the interpolant to its slopes at the knots.
            for _ in range(order):
                values = values @ self._slopes if order < self.n else 0 * values
        return spline_pieces.finite(values[:, columns])

    @cached_property
    def _slopes(self) -> Array:
        return spline_pieces.slopes(self.knots, self._divisors)

    def _check_accuracy(self) -> None:
        """Warn unless the splines add up to 1 between the knots, as they do without rounding."""
        values = self(self._sorted[:-1] / 2 + self._sorted[1:] / 2)
        noise = np.abs(values.sum(axis=1) - 1) + EPSILON / 2 * np.abs(values).sum(axis=1)
        if noise.max(initial=0) > RESIDUAL_TOLERANCE:
            checks.warn(
                f"Between these knots, rounding errors reach {noise.max():.1e} of the data.",
                "Lower n, remove knots that nearly coincide, or use the exact formulas.",
            )

    def _formulas(self, chosen: list[int], variable: int, dim: int) -> list[SparsePolynomial]:
        dim = len(sparse.variables(dim))
        if checks.whole_number(variable, "The variable") >= dim:
            raise ValueError(f"The variables are numbered 0 to {dim - 1}, so not {variable}.")
        forms = [*range(self.n), *(Plus(t, 2 * self.n - 1) for t in self._exact_sorted)]
        keys = [tuple(f if i == variable else 0 for i in range(dim)) for f in forms]
        return [SparsePolynomial(dict(zip(keys, c))) for c in self._coefficients(chosen).T]

    @cached_property
    def _exact_forms(self) -> Array:
        return self._coefficients(list(range(len(self))))

    def _coefficients(self, chosen: list[int]) -> Array:
        """Return the coefficients of the powers and then of the plusses, a column for each."""
        knots, n = self._exact_sorted, self.n
        length = sum(limits.bits([gap]) + 1 for gap in np.diff(knots))
        task = f"Finding {len(chosen):,} exact formula(s) on {len(self):,} knots"
        if self.is_polynomial:
            limits.check_pairs(10 * n * n * len(chosen), 2 * length, task)
            b = natural.lagrange_powers(self.exact_knots, chosen)
            return np.vstack([b, 0 * b])
        limits.check_pairs(30 * len(self) * n * (n + len(chosen)), 2 * n * length, task)
        data = checks.as_numbers(self._order[:, None] == chosen, "the values", exact=True)
        return np.vstack(natural.powers_and_plusses(knots, n, data))


@dataclass(frozen=True)
class CardinalSpline:
    """The member of a basis that is 1 at the knot with this index.

    Attributes
    ----------
    basis : CardinalBasis
        The basis that gives this spline as ``basis[index]``.
    index : int
        The place of its knot in ``basis.knots``.

    Notes
    -----
    Chapter 16; Krishnamurthy and Venkateswaran (1978), section 4.2, formula (4.2.2).

    Examples
    --------
    >>> from lessons_lib import splines
    >>> hat = splines.cardinal([0, 1, 2], 1)[1]
    >>> hat([0.5, 1, 3]).tolist(), hat.formula().latex()
    ([0.5, 1.0, 0.0], '{x}_+ - 2 (x - 1)_+ + (x - 2)_+')
    """

    basis: CardinalBasis
    index: int

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values, as floats.

        Parameters
        ----------
        x : ArrayLike
            A number, or numbers of shape ``(...)`` or ``(..., 1)``. They may lie beyond the knots.

        Returns
        -------
        Values
            Of shape ``(...)``.
        """
        return self.basis._at(x, slice(self.index, self.index + 1), 0)[..., 0][()]

    def formula(self, variable: int = 0, dim: int = 1) -> SparsePolynomial:
        """Return the exact powers-and-plusses form, in one of ``dim`` variables.

        Parameters
        ----------
        variable : int
            Which variable the spline depends on, counting from 0.
        dim : int
            How many variables the polynomial has.

        Returns
        -------
        SparsePolynomial
            Its coefficients are integers and fractions.
        """
        return self.basis._formulas([self.index], variable, dim)[0]

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> SplineDerivative:
        """Return the derivative: ``derivative([1])``, or ``derivative([1], [1])``, ...

        Parameters
        ----------
        direction, *more : ArrayLike
            A vector of one number for each differentiation. The numbers multiply the result.

        Returns
        -------
        SplineDerivative
            Call it as you would the spline.

        Examples
        --------
        >>> from lessons_lib import splines
        >>> print(splines.cardinal([0, 1, 2], 2)[1].derivative([1])(0))
        1.5
        """
        return SplineDerivative(self, 0, 1.0).derivative(direction, *more)


@dataclass(frozen=True)
class SplineDerivative:
    """A ``scale`` times the derivative of some ``order`` of a spline, or of all those in a basis.

    Attributes
    ----------
    of : CardinalBasis | CardinalSpline
        What was differentiated.
    order : int
        How many times.
    scale : float
        The product of the directions.

    Notes
    -----
    Chapter 16.

    Examples
    --------
    >>> from lessons_lib import splines
    >>> slope = splines.cardinal([0, 1, 2], 2)[1].derivative([1])
    >>> slope.order, round(float(slope.derivative([1])(1)), 12)
    (1, -3.0)
    """

    of: CardinalBasis | CardinalSpline
    order: int
    scale: float

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values as floats, arranged as those of the spline or the basis are.

        Parameters
        ----------
        x : ArrayLike
            A number, or numbers of shape ``(...)`` or ``(..., 1)``.

        Returns
        -------
        Values
            Of shape ``(...)`` for a spline, and ``(..., number of knots)`` for a basis.
        """
        if isinstance(self.of, CardinalBasis):
            return self.scale * self.of._at(x, slice(None), self.order)
        column = slice(self.of.index, self.of.index + 1)
        return self.scale * self.of.basis._at(x, column, self.order)[..., 0][()]

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> SplineDerivative:
        """Return the derivative along a further vector, and then along any others.

        Parameters
        ----------
        direction, *more : ArrayLike
            A vector of one number for each further differentiation.

        Returns
        -------
        SplineDerivative
            One of higher order.
        """
        rates = checks.as_directions((direction, *more), 1, exact=False)
        return SplineDerivative(self.of, self.order + len(rates), self.scale * float(rates.prod()))


def _as_knots(knots: ArrayLike) -> Array:
    array = checks.as_numbers(knots, "the knots", exact=False)
    if array.ndim != 1 or not 0 < len(array) <= limits.MAX_KNOTS:
        raise ValueError(
            f"Give a flat list of 1 to {limits.MAX_KNOTS:,} knots, "
            f"not an array of shape {array.shape}."
        )
    checks.check_distinct(
        array,
        lambda first, second: (
            f"The knot {array[first]:g} is repeated, in rows {first} and {second} "
            "(counting from 0). Knots must be distinct: remove one of them."
        ),
    )
    return checks.as_numbers(knots, "the knots", exact=True)


def _check_type(count: int, n: int) -> None:
    if count < n:
        raise ValueError(
            f"Splines of type n = {n} need at least {n} knots, but there are only {count}. "
            "Add knots, or lower n."
        )
    if n > (limits.MAX_LAGRANGE_KNOTS if n == count else limits.MAX_SPLINE_TYPE):
        raise ValueError(
            f"Type {n} on {count} knots is past the limit: n may be at most "
            f"{limits.MAX_SPLINE_TYPE}, or equal to the number of knots up to "
            f"{limits.MAX_LAGRANGE_KNOTS}. Lower n."
        )
