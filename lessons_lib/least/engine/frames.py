"""Coordinates in which a set of float nodes fills the cube [-1, 1]^r (Chapter 8)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lessons_lib.core import checks, quadrature
from lessons_lib.core.boxes import middle
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.tolerances import CLEAR_GAP, EPSILON, SAFE_EXPONENT
from lessons_lib.core.typing import Array, Values
from lessons_lib.indexing.polynomial import Polynomial

# Dropped singular values start near 1e-15, and those of very bad nodes are still above 1e-5.
DEFAULT_TOL = 1e-10


CHUNK = 2**16  # Points at a time: so many that a faster form of a polynomial pays for its making.


class Combination(Protocol):
    """A combination of basis polynomials, in any form that can be differentiated."""

    def __call__(self, points: Array, /) -> Values:
        """Return the values at checked points."""

    def derivative(self, direction: Array, /, *more: Array) -> "Combination":
        """Return the derivative along checked vectors in turn."""


def check_powers(scale: float, degree: int) -> None:
    """Raise ValueError if a length to this power is too near the ends of floating point."""
    if degree * abs(np.log10(scale)) > SAFE_EXPONENT:
        raise ValueError(
            f"Distances of {scale:.0e} have powers of degree {degree} that floats cannot hold. "
            "Measure the points in other units."
        )


@dataclass(frozen=True)
class Frame:
    """The coordinates ``u = (x - center) @ axes / widths``, with orthonormal columns in ``axes``.

    There are only as many axes as the nodes span. ``noise`` is a few rounding errors in u, and
    ``tol`` the singular value below which Arnoldi starts by taking a direction for noise.
    """

    center: Array
    axes: Array
    widths: Array
    tol: float
    noise: float

    @classmethod
    def around(cls, nodes: Array, tol: float | None) -> "Frame":
        """Return the frame of checked nodes, leaving out directions thinner than ``tol``."""
        center = middle(nodes)
        radius = np.abs(nodes - center).max() or 1.0
        noise = CLEAR_GAP * EPSILON * (1 + np.abs(center).max() / radius)
        axes = _axes((nodes - center) / radius, noise if tol is None else max(tol, noise))
        center = center + axes @ middle((nodes - center) @ axes)
        widths = np.abs((nodes - center) @ axes).max(axis=0)
        widths[widths == 0] = 1
        noise *= radius / widths.min()
        return cls(
            center, axes, widths, max(DEFAULT_TOL, noise) if tol is None else tol, noise / 10
        )

    def __call__(self, points: Array) -> Array:
        """Return the coordinates u of checked points."""
        return (points - self.center) @ self.axes / self.widths

    def pull_back(self, p: Polynomial) -> Polynomial:
        """Return x ↦ p(u(x)), about the centre."""
        for width in self.widths:
            check_powers(width, p.degree)
        in_x = p.change_variables((self.axes / self.widths).T)
        return Polynomial(in_x.coefficients, in_x.dim, self.center)


class InFrame:
    """The function x ↦ p(u(x)), for a polynomial p of this ``degree`` in a frame's coordinates.

    ``coefficients`` are those that p combines, with a row for each node.
    """

    def __init__(self, p: Combination, frame: Frame, degree: int, coefficients: Array) -> None:
        self._p, self._frame, self._degree, self._coefficients = p, frame, degree, coefficients

    def __call__(self, points: Array) -> Array:
        """Return the values at checked points."""
        at = lambda x: np.asarray(self._p(self._frame(x)))
        return in_chunks(at, points, CHUNK, self._coefficients.shape[1:])

    def derivative(self, *directions: Array) -> "InFrame":
        """Return the derivative along checked vectors in turn, by the chain rule."""
        rates = np.array(directions) @ self._frame.axes / self._frame.widths
        return InFrame(self._p.derivative(*rates), self._frame, self._degree, self._coefficients)

    def integral(self, bounds: Array) -> Array:
        """Return the integral between checked bounds. In the frame they may be a slanted box."""
        return quadrature.integrate(self, self._degree, bounds, self._coefficients.size)


def _axes(nodes: Array, tol: float) -> Array:
    """Return the given axes if they suit the nodes, and otherwise the nodes' principal ones."""
    spread = nodes - nodes.mean(axis=0)
    principal = np.linalg.svd(spread, full_matrices=False)[2].T
    thickness = np.abs(spread @ principal).max(axis=0)
    if np.any((tol < thickness) & (thickness < CLEAR_GAP * tol)):
        checks.warn(
            f"In one direction the nodes are only {thickness[thickness > tol].min():.1e} of their "
            "width apart, which may be rounding error.",
            "Pass a larger tol to treat them as flat, or use exact=True.",
        )
    kept = principal[:, (thickness > tol) | (thickness == thickness.max())]
    if len(nodes) == 1:
        return kept[:, :1]
    square = kept.shape[0] == kept.shape[1] and np.ptp(spread, axis=0).all()
    if square and np.linalg.cond(spread / np.ptp(spread, axis=0)) < 10:
        return np.eye(len(kept))
    return kept
