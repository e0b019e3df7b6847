"""A lower set grown where the surpluses are largest (Chapter 12).

Limits: 20,000 nodes, and 1,025 ticks in a variable.
"""

from collections.abc import Callable, Iterator
from functools import cache
from heapq import heappop, heappush

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits
from lessons_lib.core.boxes import as_bounds, stretch
from lessons_lib.core.typing import Array, ArrayLike, MultiIndex
from lessons_lib.newton import interpolation, lowersets, nodes
from lessons_lib.newton.axis import Axis
from lessons_lib.newton.grids import Grid

__all__ = ["interpolate"]


def interpolate(
    f: Callable[[Array], ArrayLike], bounds: ArrayLike, budget: int, *, patience: int = 4
) -> interpolation.Interpolant:
    """Return an interpolant to ``f`` on a lower set that is chosen with at most ``budget`` values.

    The set grows from the node with the largest surplus. No rule can see a feature that all the
    nodes have missed, so test the result at other points.

    Parameters
    ----------
    f : Callable[[Array], ArrayLike]
        Takes points, one per row, and returns a value or a row of values for each.
    bounds : ArrayLike
        A pair (low, high) for each variable.
    budget : int
        The most points at which to evaluate f, up to 20,000.
    patience : int
        One step in so many goes to the node that has waited longest, since a surplus can be zero by
        accident.

    Returns
    -------
    newton.Interpolant
        In floats. Its nodes are listed in the order in which they were added.

    Notes
    -----
    Chapter 12.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import adaptive
    >>> f = lambda x: np.exp(x[:, 0]) + x[:, 1]
    >>> p = adaptive.interpolate(f, [(0, 1), (0, 1)], budget=60)
    >>> print(abs(p([0.3, 0.0]) - np.exp(0.3)) < 1e-12)
    True
    """
    pairs = np.atleast_2d(checks.as_numbers(bounds, "the bounds", exact=False))
    pairs = as_bounds(pairs, len(pairs))
    checks.whole_number(patience, "patience", least=1)
    if checks.whole_number(budget, "budget", least=1) > limits.MAX_BUDGET:
        raise ValueError(
            f"A budget of {budget:,} is past the limit of {limits.MAX_BUDGET:,}. Lower it."
        )
    if not callable(f):
        raise ValueError("f must be a function of points. For values, use newton.interpolate.")
    lowersets.check_grid(budget, len(pairs))
    limits.check_work(budget**2 * len(pairs) // 2, False, "Growing this set")
    fit = _Fit(f, pairs, budget)
    _grow(fit, budget, patience)
    indices = fit.indices[: len(fit.values)]
    ticks = [t[: top + 1] for t, top in zip(fit.ticks, indices.max(axis=0))]
    return interpolation.interpolate(Grid(ticks, indices), fit.values)


def _grow(fit: "_Fit", budget: int, patience: int) -> None:
    """Add nodes until the budget is spent."""
    new, done = [(0,) * len(fit.ticks)], set[MultiIndex]()
    # Two heaps, of which each holds every new node.
    by_age: list[tuple[float, int, MultiIndex]] = []
    by_size: list[tuple[float, int, MultiIndex]] = []
    while len(fit.values) < budget:
        first = len(fit.values)
        for row, (beta, size) in enumerate(fit.add(new[: budget - first]).items(), start=first):
            heappush(by_age, (0, row, beta))
            heappush(by_size, (-size, row, beta))
        if len(done) == len(fit.values):
            return
        heap = by_size if (len(done) + 1) % patience else by_age
        while (alpha := heappop(heap)[2]) in done:
            pass
        done.add(alpha)
        new = [beta for beta in _neighbours(alpha, +1) if done.issuperset(_neighbours(beta, -1))]


def _neighbours(alpha: MultiIndex, step: int) -> Iterator[MultiIndex]:
    for i, entry in enumerate(alpha):
        if 0 <= entry + step <= limits.MAX_ADAPTIVE_DEGREE:
            yield indexing.moved(alpha, i, step)


class _Fit:
    """The values and surpluses so far."""

    def __init__(self, f: Callable[[Array], ArrayLike], bounds: Array, budget: int) -> None:
        self.f, self.ticks = f, stretch(_axis().ticks, bounds)
        self.indices = np.zeros((budget, len(bounds)), dtype=np.int16, order="F")
        self.values: list[Array] = []
        self.surpluses = np.empty((budget, 0))

    def add(self, new: list[MultiIndex]) -> dict[MultiIndex, float]:
        """Evaluate f at some more nodes, and return the sizes of their surpluses."""
        sizes = {}
        for beta, value in zip(new, self._sample(new) if new else []):
            n = len(self.values)
            if n == 0:
                self.surpluses = np.empty((len(self.indices), value.size))
            self.indices[n] = beta
            # Only the h_α with α ≤ β are not zero at this node, and they are few.
            below = (self.indices[:n] <= self.indices[n]).all(axis=1).nonzero()[0]
            h = _axis().G[self.indices[n], self.indices[below]].prod(axis=1)
            self.surpluses[n] = value.ravel() - h @ self.surpluses[below]
            self.values.append(value)
            sizes[beta] = abs(self.surpluses[n]).max()
        return sizes

    def _sample(self, new: list[MultiIndex]) -> Array:
        points = self.ticks[np.arange(len(self.ticks)), np.array(new)]
        result = self.f(points.copy())
        try:
            return checks.as_values(result, len(points), exact=False)
        except ValueError as error:
            raise ValueError(f"At the points {points.tolist()}, f failed. {error}") from None


@cache
def _axis() -> Axis:
    """Return one sequence of ticks for all degrees, which starts in the middle of [-1, 1]."""
    candidates = nodes.chebyshev(4 * limits.MAX_ADAPTIVE_DEGREE)
    order = nodes.leja_order(candidates, priority=candidates == 0)
    return Axis(candidates[order[: limits.MAX_ADAPTIVE_DEGREE + 1]])
