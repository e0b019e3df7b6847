"""A simplex and its barycentric coordinates (Chapter 4)."""

from math import factorial

import numpy as np

from lessons_lib.core import checks, limits, linear
from lessons_lib.core.checks import is_exact
from lessons_lib.core.pickling import Stored
from lessons_lib.core.tolerances import EPSILON, RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, ArrayLike, Scalar
from lessons_lib.indexing import order

__all__ = ["Simplex"]


class Simplex(Stored):
    """The simplex with these d + 1 vertices in d variables: exact if the vertices are.

    Parameters
    ----------
    vertices : ArrayLike
        Of shape ``(d + 1, d)``, or two numbers for an interval.

    Attributes
    ----------
    vertices : Array
        One in each row, read-only.
    edges : Array
        The vectors from vertex 0 to the others, one in each row.
    gradients : Array
        Column i is the gradient of the barycentric coordinate ξ_i.
    dim : int
        The number d of variables.
    exact : bool
        Whether it holds fractions.

    Raises
    ------
    ValueError
        If the vertices lie in one hyperplane.

    Warns
    -----
    AccuracyWarning
        If they are floats and nearly do.

    Notes
    -----
    Chapter 4; de Boor (1999), section 7.

    Examples
    --------
    >>> from lessons_lib.simplex import Simplex
    >>> triangle = Simplex([[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])
    >>> triangle.barycentric([1, 2]).tolist(), triangle.direction([4, 0]).tolist()
    ([0.25, 0.25, 0.5], [-1.0, 1.0, 0.0])
    >>> round(float(triangle.volume), 12)
    8.0
    >>> triangle.with_vertex(0, [4, 4]).domain_points(1).tolist()
    [[0.0, 4.0], [4.0, 0.0], [4.0, 4.0]]
    """

    def __init__(self, vertices: ArrayLike) -> None:
        self.exact = is_exact(checks.as_numbers(vertices, "the vertices"))
        self.vertices = checks.as_nodes(vertices, self.exact)
        self._restore()
        self.dim = self.vertices.shape[1]
        if len(self.vertices) != self.dim + 1:
            raise ValueError(
                f"A simplex in {self.dim} variable(s) has {self.dim + 1} vertices, "
                f"not {len(self.vertices)}. Give one vertex per row."
            )
        limits.check_work(2 * self.dim**3, self.exact, "Inverting this simplex")
        self.edges = self.vertices[1:] - self.vertices[0]
        rates = _invert(self.edges)
        # Column i is the gradient of ξ_i. They add up to zero, because the ξ_i add up to one.
        self.gradients = np.column_stack([-rates.sum(axis=1), rates])

    @property
    def volume(self) -> Scalar:
        """Its length, area or volume."""
        return linear.volume(self.edges) / factorial(self.dim)

    def barycentric(self, x: ArrayLike) -> Array:
        """Return the coordinates ξ_0, ..., ξ_d of points, along the last axis.

        Parameters
        ----------
        x : ArrayLike
            Of shape ``(..., dim)``, inside the simplex or not.

        Returns
        -------
        Array
            Of shape ``(..., dim + 1)``. The coordinates of a point add up to 1.
        """
        points, shape = checks.as_points(x, self.dim, None if self.exact else False)
        points, origin, gradients = checks.alike(points, self.vertices[0], self.gradients)
        xi = (points - origin) @ gradients
        xi[:, 0] += 1
        return xi.reshape(*shape, self.dim + 1)

    def direction(self, u: ArrayLike) -> Array:
        """Return the rates at which ξ_0, ..., ξ_d change along the vector ``u``.

        Parameters
        ----------
        u : ArrayLike
            A vector of ``dim`` numbers. It is not scaled to length 1.

        Returns
        -------
        Array
            The ``dim + 1`` rates, which add up to 0.
        """
        u, gradients = checks.alike(checks.as_vector(u, "direction", self.dim), self.gradients)
        return u @ gradients

    def domain_points(self, degree: int) -> Array:
        """Return the points with barycentric coordinates α/degree, for each α of that degree.

        Parameters
        ----------
        degree : int
            0 or more. Degree 0 gives the centroid.

        Returns
        -------
        Array
            One point for each row of ``indexing.homogeneous(dim + 1, degree)``.
        """
        alphas = order.homogeneous(self.dim + 1, degree)
        if degree == 0:
            return self.vertices.sum(axis=0, keepdims=True) / (self.dim + 1)
        return alphas @ self.vertices / int(degree)

    def with_vertex(self, i: int, point: ArrayLike) -> "Simplex":
        """Return the simplex that has ``point`` in place of vertex ``i``.

        Parameters
        ----------
        i : int
            From 0 to ``dim``.
        point : ArrayLike
            It must lie off the hyperplane through the other vertices.

        Returns
        -------
        Simplex
            A new one, with the other vertices in their places.
        """
        if checks.whole_number(i, "i") > self.dim:
            raise ValueError(f"The vertices are numbered 0 to {self.dim}, so not {i}.")
        vertices = self.vertices.tolist()
        vertices[i] = checks.as_vector(point, "new vertex", self.dim).tolist()
        return Simplex(vertices)

    def __repr__(self) -> str:
        corners = ", ".join(f"({', '.join(map(str, v))})" for v in self.vertices)
        return f"<Simplex {corners}>"

    def _restore(self) -> None:
        checks.freeze(self.vertices)


def _invert(edges: Array) -> Array:
    try:
        rates = linear.inverse(edges)
    except np.linalg.LinAlgError:
        raise ValueError(
            "The vertices lie in one hyperplane (for a triangle, on one line), so they give no "
            "barycentric coordinates. Move one of them off it."
        ) from None
    if not is_exact(edges):
        # Scaling each axis first keeps the verdict independent of the units.
        condition = np.linalg.cond(edges / np.abs(edges).max(axis=0))
        if condition * EPSILON > RESIDUAL_TOLERANCE:
            checks.warn(
                f"This simplex is nearly flat: its edges have condition number {condition:.1e}, "
                "and its coordinates lose that factor.",
                "Move a vertex, or give fractions.",
            )
    return rates
