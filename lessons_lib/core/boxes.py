"""Boxes with sides along the axes, and the map between one and the cube [-1, 1]^d."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lessons_lib.core.checks import as_numbers
from lessons_lib.core.typing import Array, ArrayLike


@dataclass(frozen=True)
class Box:
    """The box that reaches ``radius`` from ``center`` along each axis, in floats or fractions.

    >>> box = Box.around(np.array([(0.0, 10.0), (4.0, 30.0)]))
    >>> box.to_cube(np.array([1.0, 30.0])).tolist(), box.from_cube(np.zeros(2)).tolist()
    ([-0.5, 1.0], [2.0, 20.0])
    """

    center: Array
    radius: Array

    @classmethod
    def around(cls, points: Array) -> Self:
        """Return the smallest box that holds checked points."""
        low, high = points.min(axis=0) / 2, points.max(axis=0) / 2  # Halves cannot overflow.
        # A side of length zero may be given any length. This one dwarfs the rounding errors there.
        return cls(low + high, np.where(high == low, abs(2 * high) + 1, high - low))

    @classmethod
    def cube(cls, dim: int) -> Self:
        """Return [-1, 1]^dim, in floats."""
        return cls(np.zeros(dim), np.ones(dim))

    def to_cube(self, points: Array) -> Array:
        """Return the places of points when the box is scaled to the cube."""
        return (points - self.center) / self.radius

    def from_cube(self, u: Array) -> Array:
        """Return the points of the box that have these places in the cube."""
        return self.center + self.radius * u


def middle(points: Array) -> Array:
    """Return the centre of the smallest box that holds checked points."""
    return Box.around(points).center


def stretch(ticks: Array, bounds: Array) -> Array:
    """Return ticks of [-1, 1] moved to each interval, never past its ends, in a row for each."""
    (low, high), u = bounds.T, ticks[:, None]
    moved = Box.around(bounds.T).from_cube(u)
    return np.where(u == -1, low, np.where(u == 1, high, moved)).T.copy()


def as_bounds(bounds: ArrayLike, dim: int, exact: bool | None = False) -> Array:
    """Return a row (low, high) for each variable. A single pair serves them all."""
    pairs = as_numbers(bounds, "the bounds", exact)
    if pairs.shape not in [(2,), (dim, 2)] or np.any(pairs[..., 0] >= pairs[..., 1]):
        raise ValueError(
            f"Give the bounds as one pair (low, high) with low < high, or as {dim} such pair(s), "
            f"one for each variable; not {bounds!s:.200}."
        )
    return np.broadcast_to(pairs, (dim, 2))
