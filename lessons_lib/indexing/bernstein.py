"""The Bernstein–Bézier form of a polynomial on a simplex of any dimension (Chapter 4).

Coefficients are listed in the order of ``indexing.homogeneous(d + 1, degree)``. A result is exact
when everything that went into it was a fraction or an integer. The limits are ``Polynomial``'s.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import islice

import numpy as np

from lessons_lib.core import checks, latex, limits, quadrature
from lessons_lib.core.checks import as_numbers, is_exact
from lessons_lib.core.evaluation import CACHE_ENTRIES, SplitForm, in_chunks, powers
from lessons_lib.core.interpolant import evaluate, integrate
from lessons_lib.core.pickling import Stored
from lessons_lib.core.typing import Array, ArrayLike, Values
from lessons_lib.indexing import order, powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.indexing.powerform import check_degree
from lessons_lib.indexing.simplex import Simplex

__all__ = ["BezierForm", "de_casteljau"]

# If the weighted coefficients could pass this, their sum might overflow, so we average instead.
LARGEST_WEIGHTED = 1e200


def de_casteljau(b: Array, xi: Array) -> Iterator[Array]:
    """Yield the coefficients, then each level of averages with weights ξ, down to the value.

    Parameters
    ----------
    b : Array
        The coefficients of a form, in the order of ``indexing.homogeneous``.
    xi : Array
        The barycentric coordinates of one point.

    Yields
    ------
    Array
        Coefficients of one degree less each time. The last level has one row.

    Notes
    -----
    Chapter 4. It is the symmetric scheme of de Boor (1999), section 1, on the form of section 7.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import bernstein
    >>> levels = bernstein.de_casteljau(np.array([0.0, 4.0, 8.0]), np.array([0.5, 0.5]))
    >>> [b.tolist() for b in levels]
    [[0.0, 4.0, 8.0], [2.0, 6.0], [4.0]]
    """
    degree = order.degree_of(len(xi) - 1, len(b))
    yield b
    for M in reversed(list(islice(order.successor_tables(len(xi)), degree))):
        b = np.sum([xi[i] * b[M[i]] for i in range(len(xi))], axis=0)
        yield b


class BezierForm(Stored):
    """The sum of ``coefficients[α] * |α|!/α! * ξ(x)**α`` over all α of one degree.

    Parameters
    ----------
    simplex : Simplex | ArrayLike
        A simplex, or its vertices.
    coefficients : ArrayLike
        A number, or an array, for each row of ``indexing.homogeneous(dim + 1, degree)``. Their
        count decides the degree.

    Attributes
    ----------
    simplex : Simplex
        The one whose barycentric coordinates are ξ.
    coefficients : Array
        Read-only, with a row for each α.
    indices : Array
        The α, one in each row.
    domain_points : Array
        The points that they belong to.
    dim : int
        The number of variables.
    degree : int
        That of the form. The polynomial's own may be lower.
    exact : bool
        Whether the vertices and the coefficients are all fractions.

    Notes
    -----
    Chapter 4; de Boor (1999), section 7.

    Examples
    --------
    >>> from lessons_lib.bernstein import BezierForm
    >>> patch = BezierForm([[0, 0], [1, 0], [0, 1]], [0, 2, 0, 0, 0, 0])
    >>> patch.degree, patch.polynomial().terms()
    (2, {(1, 1): Fraction(4, 1)})
    >>> arch = BezierForm([0.0, 1.0], [0, 3, 0])  # 6x(1 - x), from the last vertex back
    >>> float(arch(0.5)), [level.tolist() for level in arch.levels(0.5)]
    (1.5, [[0.0, 3.0, 0.0], [1.5, 1.5], [1.5]])
    >>> arch.derivative([1]).coefficients.tolist(), arch.elevate().coefficients.tolist()
    ([-6.0, 6.0], [0.0, 2.0, 2.0, 0.0])
    >>> left = BezierForm.from_polynomial(arch.polynomial(), [0.0, 0.5])
    >>> left.coefficients.tolist(), arch.with_vertex(1, 0.5).coefficients.tolist()
    ([1.5, 1.5, 0.0], [1.5, 1.5, 0.0])
    >>> arch.join(0, 2.0, [9, 9, 9]).coefficients.tolist()  # Value and slope fix two.
    [0.0, -3.0, 9.0]
    """

    def __init__(self, simplex: Simplex | ArrayLike, coefficients: ArrayLike) -> None:
        self.simplex = _as_simplex(simplex)
        b = as_numbers(coefficients, "the coefficients", None if self.simplex.exact else False)
        if b.ndim == 0 or b.size == 0:
            raise ValueError("Give a list of one or more coefficients.")
        self.dim, self.degree = self.simplex.dim, order.degree_of(self.simplex.dim, len(b))
        check_degree(self.dim, self.degree)
        self.coefficients, self.exact = b, is_exact(b)
        self._restore()
        self.indices = order.homogeneous(self.dim + 1, self.degree)
        self.domain_points = self.simplex.domain_points(self.degree)

    @classmethod
    def from_polynomial(
        cls, p: Polynomial, simplex: Simplex | ArrayLike, degree: int | None = None
    ) -> BezierForm:
        """Return the form of ``p`` on a simplex, of ``p``'s own degree or a higher one.

        Parameters
        ----------
        p : Polynomial
            In as many variables as the simplex.
        simplex : Simplex | ArrayLike
            A simplex, or its vertices.
        degree : int | None
            At least ``p.degree``, which is the default.

        Returns
        -------
        BezierForm
            Exact if the polynomial and the simplex are.
        """
        simplex = _as_simplex(simplex)
        if p.dim != simplex.dim:
            raise ValueError(f"The polynomial has {p.dim} variable(s), the simplex {simplex.dim}.")
        degree = checks.whole_number(p.degree if degree is None else degree, "degree", p.degree)
        check_degree(p.dim, degree)
        # In the variables ξ_1, ..., ξ_d, the terms of degree j are a form of degree j without ξ_0.
        c = p.change_variables(simplex.edges.T, simplex.vertices[0]).normalized()
        work = c.size // len(c) * order.count(p.dim + 1, degree) * p.dim
        limits.check_work(work, is_exact(c), "This conversion")
        b = c[:1]
        for j in range(1, degree + 1):
            terms = c[order.count(p.dim, j - 1) : order.count(p.dim, j)]
            b = powerform.add(_elevate(b, p.dim), terms)
        return cls(simplex, b)

    def polynomial(self) -> Polynomial:
        """Return the same polynomial in power form, about the first vertex.

        Returns
        -------
        Polynomial
            Exact if the form is.
        """
        b, gradients = checks.alike(self.coefficients, self.simplex.gradients)
        work = b.size // len(b) * order.count(2 * self.dim, self.degree) * self.dim
        limits.check_work(work, self.exact, "This conversion")
        # The last coefficient of a form is its value at vertex 0.
        levels = powerform.taylor(b, self.degree, gradients, _derivative)
        normalized = np.concatenate([level[-1].copy() for level in levels])
        return Polynomial.from_normalized(normalized, self.dim, self.simplex.vertices[0])

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, inside the simplex or not.

        Parameters
        ----------
        x : ArrayLike
            One point, or one in each row. In one variable, a flat list is a list of points.

        Returns
        -------
        Values
            Of shape ``(...)``, or ``(..., m)`` for vector values.
        """
        return evaluate(self._at, x, self.dim, self.exact)

    def levels(self, point: ArrayLike) -> list[Array]:
        """Return every level of de Casteljau's algorithm at one point, the coefficients first.

        Parameters
        ----------
        point : ArrayLike
            Its ``dim`` ordinary coordinates, not its barycentric ones.

        Returns
        -------
        list[Array]
            The ``degree + 1`` levels. The last has one row, which is the value.
        """
        xi = self.simplex.barycentric([checks.as_vector(point, "point", self.dim)])[0]
        return list(de_casteljau(*checks.alike(self.coefficients, xi)))

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> BezierForm:
        """Return the derivative along a vector, and then any further ones, as a lower form.

        Parameters
        ----------
        direction : ArrayLike
            A vector of ``dim`` numbers. It is not scaled to length 1.
        *more : ArrayLike
            One further vector for each further order.

        Returns
        -------
        BezierForm
            On the same simplex, and one degree lower for each vector, down to 0.
        """
        b = self.coefficients
        for u in (direction, *more):
            b, eta = checks.alike(b, self.simplex.direction(u))
            b = _derivative(b, eta) if len(b) > 1 else 0 * b
        return BezierForm(self.simplex, b)

    def integral(self, region: ArrayLike | None = None) -> Values:
        """Return the integral over the simplex, or else over a box with these bounds.

        All the basis polynomials have the same integral over the simplex, so the form's is the
        volume times the mean of its coefficients.

        Parameters
        ----------
        region : ArrayLike | None
            One pair (low, high), or a pair for each variable. The default is the simplex.

        Returns
        -------
        Values
            A number, or an array for vector values. It is exact if the form and the bounds are.

        Examples
        --------
        >>> from lessons_lib.bernstein import BezierForm
        >>> patch = BezierForm([[0, 0], [1, 0], [0, 1]], [0, 2, 0, 0, 0, 0])  # 4xy
        >>> print(patch.integral(), patch.integral([(0, 1), (0, 1)]))
        1/6 1
        """
        if region is None:
            volume = self.simplex.volume if self.exact else float(self.simplex.volume)
            return self.coefficients.sum(axis=0) * volume / len(self.coefficients)
        if self.exact:
            return self.polynomial().integral(region)
        gauss = partial(quadrature.integrate, self._at, self.degree, terms=self.coefficients.size)
        return integrate(gauss, region, self.dim, exact=False)

    def elevate(self) -> BezierForm:
        """Return the same polynomial as a form of one degree more.

        Returns
        -------
        BezierForm
            On the same simplex.
        """
        return BezierForm(self.simplex, _elevate(self.coefficients, self.dim))

    def with_vertex(self, i: int, point: ArrayLike) -> BezierForm:
        """Return the same polynomial on the simplex that has ``point`` in place of vertex ``i``.

        Parameters
        ----------
        i : int
            From 0 to ``dim``.
        point : ArrayLike
            The new vertex. One inside the simplex gives a piece of a subdivision.

        Returns
        -------
        BezierForm
            Of the same degree.
        """
        simplex = self.simplex.with_vertex(i, point)
        levels = self.levels(point)
        b = np.empty_like(levels[0])
        for r, level in enumerate(levels):
            on_face = order.homogeneous(self.dim + 1, self.degree - r)[:, i] == 0
            b[self.indices[:, i] == r] = level[on_face]
        return BezierForm(simplex, b)

    def join(
        self, i: int, point: ArrayLike, coefficients: ArrayLike, smoothness: int = 1
    ) -> BezierForm:
        """Return a patch across the face opposite vertex ``i``, with its own vertex at ``point``.

        It has the given coefficients, except for those that must change so that derivatives up to
        order ``smoothness`` are continuous across the face.

        Parameters
        ----------
        i : int
            From 0 to ``dim``.
        point : ArrayLike
            It must lie on the other side of the face from vertex ``i``.
        coefficients : ArrayLike
            Of the same shape as this form's.
        smoothness : int
            With 0, only the values agree on the face.

        Returns
        -------
        BezierForm
            Of the same degree, with ``point`` as its vertex ``i``.
        """
        continued = self.with_vertex(i, point)
        if self.simplex.barycentric([checks.as_vector(point, "point", self.dim)])[0, i] > 0:
            raise ValueError(f"The patches overlap. Put the point across the face from vertex {i}.")
        b, forced = checks.alike(as_numbers(coefficients, "coefficients"), continued.coefficients)
        if b.shape != forced.shape:
            raise ValueError(f"The coefficients need shape {forced.shape}, but have {b.shape}.")
        near = self.indices[:, i] <= checks.whole_number(smoothness, "smoothness")
        b[near] = forced[near]
        return BezierForm(continued.simplex, b)

    def __repr__(self) -> str:
        return f"<BezierForm of degree {self.degree} on {self.simplex!r}>"

    def _repr_latex_(self) -> str:
        names = [rf"\xi_{{{i}}}" for i in range(self.dim + 1)]
        plain = self._weighted(self.coefficients)
        return f"$\\displaystyle {latex.polynomials(self.indices, plain, names)}$"

    def _weighted(self, b: Array) -> Array:
        weights = powerform.weights_of_degree(self.dim + 1, self.degree, is_exact(b))
        return powerform.scale_rows(weights, b)

    @cached_property
    def _split_form(self) -> SplitForm | None:
        """The sum itself in floats, unless it could overflow or its matrix would be huge.

        Inside the simplex every basis function is positive, so this is as stable as averaging.
        """
        b = as_numbers(self.coefficients, "the coefficients", exact=False)
        largest = max(1, int(abs(b).max())) * (self.dim + 1) ** self.degree
        if (
            largest > LARGEST_WEIGHTED
            or b[0].size * order.count(self.dim + 1, self.degree) > limits.MAX_INDICES
        ):
            return None
        return SplitForm(self.indices, self._weighted(b), self._powers)

    def _powers(self, points: Array, degree: int) -> Array:
        return powers(self.simplex.barycentric(points), degree)

    def _restore(self) -> None:
        checks.freeze(self.coefficients)

    def _at(self, points: Array) -> Array:
        if not is_exact(points) and self._split_form:
            return self._split_form(points)
        b, points = checks.alike(self.coefficients, points)

        def by_de_casteljau(x: Array) -> Array:
            (last,) = deque(de_casteljau(b[..., None], self.simplex.barycentric(x).T), maxlen=1)
            return np.moveaxis(np.broadcast_to(last[0], (*b.shape[1:], len(x))), -1, 0)

        return in_chunks(by_de_casteljau, points, CACHE_ENTRIES // b.size, b.shape[1:])


def _as_simplex(simplex: Simplex | ArrayLike) -> Simplex:
    return simplex if isinstance(simplex, Simplex) else Simplex(simplex)


def _derivative(b: Array, eta: Array) -> Array:
    """Return the derivative's coefficients: the degree times one step of de Casteljau."""
    _, step = islice(de_casteljau(b, eta), 2)
    return order.degree_of(len(eta) - 1, len(b)) * step


def _elevate(b: Array, dim: int) -> Array:
    """Return the coefficients after multiplication by ξ_0 + ... + ξ_d, which is 1."""
    degree = order.degree_of(dim, len(b))
    alphas, M = order.homogeneous(dim + 1, degree), order.successors(dim + 1, degree)
    result = checks.zeros((order.count(dim, degree + 1), *b.shape[1:]), is_exact(b))
    for i in range(dim + 1):
        result[M[i]] += powerform.scale_rows(alphas[:, i] + 1, b)
    return result / (degree + 1)
