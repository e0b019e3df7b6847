"""The three interpolants among which ``fitting`` chooses, each with its own test (Chapter 19).

They take checked nodes, or their layout if it is known, and one value for each.
"""

from abc import ABC, abstractmethod
from functools import reduce
from math import prod

import numpy as np

from lessons_lib import least, newton
from lessons_lib.blending import natural, splines
from lessons_lib.blending.engine import spline_pieces
from lessons_lib.core.checks import Array
from lessons_lib.fitting.engine import geometry
from lessons_lib.fitting.engine.geometry import Layout, ticks_and_places
from lessons_lib.least import arnoldi
from lessons_lib.least.engine.frames import DEFAULT_TOL

__all__ = ["Least", "Method", "Newton", "Spline", "polynomial_lebesgue", "ticks_and_places"]

MAX_TICKS = 100_000


class Method(ABC):
    """An interpolant that can be made again without some of its nodes."""

    def __init__(self, points: Array | Layout, values: Array) -> None:
        nodes = points if isinstance(points, Layout) else Layout(points)
        self.nodes, self.values = nodes, values
        self.points, self.ticks, self.places = nodes.points, nodes.ticks, nodes.places

    @abstractmethod
    def __call__(self, x: Array) -> Array:
        """Return the values at checked points."""

    @abstractmethod
    def lebesgue(self) -> float:
        """Return the largest value of the Lebesgue function that a search among the nodes finds."""

    def trials(self) -> list[list[Array]]:
        """Return the sets of rows to leave out, in one series for each variable.

        A grid must lose a whole tick to remain a grid. The outer ticks stay, since predicting
        them would be extrapolation. Of many ticks, every eighth goes at the same time.
        """
        series = []
        for ticks, place in zip(self.ticks, self.places.T):
            inner = np.arange(1, len(ticks) - 1)
            series.append([np.flatnonzero(np.isin(place, group)) for group in self._groups(inner)])
        return [trials for trials in series if trials]

    def misses(self, rows: Array) -> Array:
        """Return the errors at some nodes of the interpolant to all the others."""
        rest = type(self)(np.delete(self.points, rows, axis=0), np.delete(self.values, rows))
        return rest(self.points[rows]) - self.values[rows]

    def _groups(self, inner: Array) -> list[Array]:
        return [inner[start::8] for start in range(min(8, len(inner)))]


class Newton(Method):
    """The polynomial on a full grid or another lower set."""

    def __init__(self, points: Array | Layout, values: Array) -> None:
        super().__init__(points, values)
        self._p = newton.interpolate(self.nodes.grid, values)

    def __call__(self, x: Array) -> Array:
        return self._p(x)

    def lebesgue(self) -> float:
        n = len(self.points)
        if self.nodes.is_box:
            return prod(map(polynomial_lebesgue, self.ticks))
        probes = geometry.probes(self.points)
        if n <= 1_000:
            return float(abs(self._p.refit(np.eye(n))(probes)).sum(axis=1).max())
        # All the Lagrange polynomials would be too many. Any data of size 1 give a lower bound.
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (n, 8))
        return float(abs(self._p.refit(signs)(probes)).max())

    def trials(self) -> list[list[Array]]:
        """Add, on a full grid, lines in all variables at once: each magnifies the others' error."""
        series = super().trials()
        if len(series) > 1 and self.nodes.is_box:
            rounds = range(max(map(len, series)))
            series.append([reduce(np.union1d, [s[j % len(s)] for s in series]) for j in rounds])
        return series

    def _groups(self, inner: Array) -> list[Array]:
        # Ticks go in distant pairs. One alone would test only the top coefficient, which symmetry
        # can make zero, and more would cost the polynomial too many degrees.
        half = (len(inner) + 1) // 2
        starts = np.linspace(0, half - 1, min(12, half)).round().astype(int)
        return [inner[start::half] for start in starts]


class Spline(Method):
    """The tensor product of natural cubic splines on a full grid."""

    def __init__(self, points: Array | Layout, values: Array) -> None:
        super().__init__(points, values)
        sizes = [len(ticks) for ticks in self.ticks]
        *others, longest = sorted(sizes)
        if longest > MAX_TICKS or max(others, default=0) > splines.MAX_KNOTS:
            raise ValueError(
                f"The limit for splines is {MAX_TICKS:,} ticks in one variable and "
                f"{splines.MAX_KNOTS:,} in the others. Keep fewer grid lines."
            )
        self._table = np.empty(sizes)
        self._table[tuple(self.places.T)] = values
        axes = [(ticks, min(2, len(ticks))) for ticks in self.ticks]
        # The longest variable must have room for pieces: it may have too many ticks for a basis.
        room = max(4, spline_pieces.MAX_PIECES // len(values))
        self._p = spline_pieces.TensorSpline(self._table.ravel(), axes, room)
        self._bases = {i: splines.cardinal(*axes[i]) for i in self._p.plain}

    def __call__(self, x: Array) -> Array:
        chunks = np.array_split(
            x, min(len(x), 1 + len(x) * self._p.width // spline_pieces.WORKSPACE)
        )
        return np.concatenate([self._at(chunk) for chunk in chunks])

    def lebesgue(self) -> float:
        # A cardinal spline dies away within a few knots, so overlapping stretches will do.
        return prod(
            max(_cubic_lebesgue(ticks[j : j + 120]) for j in range(0, max(1, len(ticks) - 20), 100))
            for ticks in self.ticks
        )

    def misses(self, rows: Array) -> Array:
        # On a grid line the tensor product is a spline in one variable, which is far quicker.
        places, sizes = self.places[rows], self._table.shape
        gone = [
            np.bincount(p, minlength=k) * k == len(self.values) for p, k in zip(places.T, sizes)
        ]
        i, out = next((i, out) for i, out in enumerate(gone) if out.any())
        ticks, lines = self.ticks[i], np.moveaxis(self._table, i, 0).copy()
        pieces = natural.local_pieces(ticks[~out], 2, lines.reshape(len(ticks), -1)[~out])
        lines.reshape(len(ticks), -1)[out] = natural.pieces_at(ticks[~out], pieces, ticks[out])
        return np.moveaxis(lines, 0, i)[tuple(places.T)] - self.values[rows]

    def _at(self, x: Array) -> Array:
        return self._p(x, [basis(x[:, i]) for i, basis in self._bases.items()])[:, 0]


class Least(Method):
    """The least interpolant, with each variable scaled to its range so that units do not matter."""

    def __init__(self, points: Array | Layout, values: Array) -> None:
        super().__init__(points, values)
        self._scaled = geometry.scaling(self.points)
        self._p = least.interpolate(self._scaled(self.points), values)

    def __call__(self, x: Array) -> Array:
        return self._p(self._scaled(x))

    def lebesgue(self) -> float:
        return float(self._p.space.lebesgue(self._scaled(geometry.probes(self.points))).max())

    def trials(self) -> list[list[Array]]:
        """Return each node alone or, past 150 nodes, 60 of them in as many lots as time allows.

        A few nodes account for nearly all the error, and a random sample would miss them. So half
        are the hardest to predict: those at which the top degree's orthogonal polynomials are
        smallest, since lower degrees can then take almost any value there at no cost elsewhere.
        """
        n = len(self.points)
        if n <= 150:
            return [list(np.arange(n)[:, None])]
        u = self._scaled(self.points)
        *_, top = arnoldi.values(list(arnoldi.orthogonalize(u, DEFAULT_TOL)), u)
        order = np.argsort((top**2).sum(axis=1))
        sample = np.append(order[:30], np.random.default_rng(0).choice(order[30:], 30, False))
        lots = int(np.clip(3 * 10**6 // n**2, 1, 60))
        return [[sample[start::lots] for start in range(lots)]]


def polynomial_lebesgue(ticks: Array) -> float:
    """Return the Lebesgue constant of the polynomial on sorted ticks, to a few per cent."""
    if len(ticks) == 1:
        return 1.0
    # Logarithms, since the products overflow for a few hundred equally spaced ticks.
    weights = np.array([-np.log(abs(np.delete(ticks, j) - t)).sum() for j, t in enumerate(ticks)])
    largest = 1.0
    with np.errstate(all="ignore"):
        for x in _between(ticks):
            logs = np.log(abs(x[:, None] - ticks))
            sizes = np.exp(logs.sum(axis=1, keepdims=True) - logs + weights).sum(axis=1)
            largest = np.fmax.reduce(sizes, initial=largest)
    return float(largest)


def _cubic_lebesgue(ticks: Array) -> float:
    if len(ticks) <= 2:
        return 1.0
    pieces = natural.local_pieces(ticks, 2, np.eye(len(ticks)))
    return float(abs(natural.pieces_at(ticks, pieces, _between(ticks).ravel())).sum(axis=1).max())


def _between(ticks: Array) -> Array:
    return ticks[:-1] + np.outer(np.arange(1, 8) / 8, np.diff(ticks))
