"""Coordinates in which a set of float nodes fills the cube [-1, 1]^r (Chapter 8)."""

from dataclasses import dataclass

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.checks import Array
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least.arnoldi import EPSILON, MARGIN

DEFAULT_TOL = 1e-10


def middle(points: Array) -> Array:
    """Return the middle of the smallest box around checked points."""
    return points.min(axis=0) / 2 + points.max(axis=0) / 2


def check_powers(scale: float, degree: int) -> None:
    """Raise ValueError if a length to this power is too near the ends of floating point."""
    if degree * abs(np.log10(scale)) > 250:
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
        noise = MARGIN * EPSILON * (1 + np.abs(center).max() / radius)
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


def _axes(nodes: Array, tol: float) -> Array:
    """Return the given axes if they suit the nodes, and otherwise the nodes' principal ones."""
    spread = nodes - nodes.mean(axis=0)
    principal = np.linalg.svd(spread, full_matrices=False)[2].T
    thickness = np.abs(spread @ principal).max(axis=0)
    if np.any((tol < thickness) & (thickness < MARGIN * tol)):
        checks.warn(
            f"In one direction the nodes are only {thickness[thickness > tol].min():.1e} of their "
            "width apart, which may be rounding error. Pass a larger tol to treat them as flat, "
            "or use exact=True."
        )
    kept = principal[:, (thickness > tol) | (thickness == thickness.max())]
    if len(nodes) == 1:
        return kept[:, :1]
    square = kept.shape[0] == kept.shape[1] and np.ptp(spread, axis=0).all()
    if square and np.linalg.cond(spread / np.ptp(spread, axis=0)) < 10:
        return np.eye(len(kept))
    return kept
