"""The Lebesgue function, which says how far errors in the data can grow, and its largest value.

``lagrange`` is a function of checked points with a column for each node: the interpolant to 1 there
and 0 at the others. A search sees only some points, so it gives a lower bound on the constant.
"""

import numpy as np

from lessons_lib.core.boxes import Box
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.typing import Array, RowFunction

CHUNK = 1024  # Points at a time. Each needs a number for every node.


def function(lagrange: RowFunction, points: Array) -> Array:
    """Return the sum of the absolute values of the Lagrange functions at each point."""
    return in_chunks(lambda x: abs(lagrange(x)).sum(axis=1), points, CHUNK)


def between_ticks(lagrange: RowFunction, ticks: Array) -> float:
    """Return the largest value at seven points in each gap of sorted ticks, in one variable."""
    x = ticks[:-1] + np.outer(np.arange(1, 8) / 8, np.diff(ticks))
    return float(np.fmax.reduce(function(lagrange, x.ravel()), initial=1))


def in_hull(lagrange: RowFunction, nodes: Array) -> float:
    """Return the largest value at the ``probes`` of some nodes."""
    return float(function(lagrange, probes(nodes)).max())


def probes(nodes: Array, count: int = 1_000) -> Array:
    """Return points of the hull: half between any two nodes, and half between outermost ones."""
    rng = np.random.default_rng(0)
    u = Box.around(nodes).to_cube(nodes)
    outer = np.unique([np.argmax(u @ way) for way in rng.normal(size=(200, nodes.shape[1]))])
    ends = np.hstack([rng.choice(rows, (2, count // 2)) for rows in (len(nodes), outer)])
    t = rng.random((ends.shape[1], 1))
    return (1 - t) * nodes[ends[0]] + t * nodes[ends[1]]
