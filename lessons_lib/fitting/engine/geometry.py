"""Where nodes lie: on what grid, and around what region, their convex hull (Chapter 19)."""

from contextlib import suppress
from functools import cached_property
from math import prod

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.boxes import Box
from lessons_lib.core.typing import Array, ArrayLike
from lessons_lib.newton.grids import Grid, lower_grid, ticks_and_places

# A point lies in the hull if it is this near, with the nodes scaled to [-1, 1]. Coordinates that
# were typed or computed seldom fall exactly on its edge.
HULL_TOLERANCE = 1e-9


class Layout:
    """Checked ``points``, each variable's sorted ``ticks``, and each point's ``places`` in them."""

    def __init__(self, points: Array) -> None:
        self.points = points
        self.ticks, self.places = ticks_and_places(points)

    @property
    def is_box(self) -> bool:
        """Whether the nodes are a full grid."""
        return prod(map(len, self.ticks)) == len(self.points)

    @cached_property
    def is_lower(self) -> bool:
        """Whether some order of the ticks makes the nodes a lower set."""
        # A lower set has a node for each tick on the grid lines through its first node.
        if sum(len(ticks) - 1 for ticks in self.ticks) < len(self.points):
            with suppress(ValueError):
                return self.grid.is_lower
        return False

    @cached_property
    def grid(self) -> Grid:
        """The nodes as a lower set. It raises ValueError if they are none."""
        return lower_grid(self.ticks, self.places)

    @property
    def shape(self) -> str:
        """The numbers of ticks, to stand before the word "grid"."""
        sizes = " × ".join(f"{len(ticks):,}" for ticks in self.ticks)
        return sizes + ("-point" if len(self.ticks) == 1 else "")


def as_layout(points: ArrayLike) -> Layout:
    """Return the layout of two or more distinct points."""
    array = checks.as_numbers(points, "the points", exact=False)
    if array.ndim not in (1, 2) or array.size == 0 or len(array) < 2:
        raise ValueError("A fit needs at least two points, one in each row.")
    nodes = array.reshape(len(array), -1)
    checks.check_distinct(nodes)
    return Layout(nodes)


def outside(nodes: Array, x: Array, is_box: bool) -> Array:
    """Return whether each checked point lies outside the hull, by more than rounding errors."""
    box = Box.around(nodes)
    u, v = box.to_cube(nodes), box.to_cube(x)
    result = np.any(
        (v < u.min(axis=0) - HULL_TOLERANCE) | (v > u.max(axis=0) + HULL_TOLERANCE), axis=1
    )
    if not is_box:
        result[~result] = _distances(u, v[~result]) > HULL_TOLERANCE
    return result


def _distances(nodes: Array, x: Array) -> Array:
    """Return a number for each point that is positive only outside the hull."""
    # Imported here because they take longer to load than most fits take to make.
    from scipy.optimize import nnls
    from scipy.spatial import ConvexHull, QhullError

    if 2 <= nodes.shape[1] <= 4:  # In more variables a hull has too many faces.
        with suppress(QhullError):  # Flat nodes have no faces.
            distances = np.full(len(x), -np.inf)
            for face in ConvexHull(nodes).equations:
                distances = np.maximum(distances, x @ face[:-1] + face[-1])
            return distances
    # A point of the hull is a mean of the nodes, with weights that are not negative.
    system = np.vstack([nodes.T, np.ones(len(nodes))])
    return np.array([nnls(system, np.append(point, 1), maxiter=50 * len(nodes))[1] for point in x])
