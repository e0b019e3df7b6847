"""The three interpolants among which ``fitting`` chooses, each with its own test (Chapter 19).

They take the layout of checked nodes, and one value for each.
"""

from abc import ABC, abstractmethod
from copy import copy
from functools import partial, reduce
from math import prod
from typing import Self

import numpy as np

from lessons_lib import least, newton
from lessons_lib.blending import splines
from lessons_lib.blending.engine import spline_pieces, tensor_splines
from lessons_lib.core import lebesgue, limits
from lessons_lib.core.boxes import Box
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.typing import Array, MultiIndex, RowFunction, Scalar, Values
from lessons_lib.fitting.engine.geometry import Layout
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.least import arnoldi
from lessons_lib.least.engine.frames import DEFAULT_TOL, Frame
from lessons_lib.least.interpolation import node_space

# A cardinal spline dies away within a few knots, so overlapping stretches of ticks will do for its
# Lebesgue constant.
STRETCH, OVERLAP = 100, 20

# Past this many nodes on a lower set, all the Lagrange polynomials would be too many to evaluate.
LAGRANGE_NODES = 1_000

# Each lot of nodes left out needs a new fit. For time's sake, n nodes get this many over n² lots.
LOTS_BUDGET = 3 * 10**6


class Method(ABC):
    """An interpolant that can be made again without some of its nodes."""

    def __init__(self, nodes: Layout, values: Array) -> None:
        self.nodes, self.values = nodes, values
        self.points, self.ticks, self.places = nodes.points, nodes.ticks, nodes.places

    @abstractmethod
    def __call__(self, x: Array) -> Array:
        """Return the values at checked points."""

    @abstractmethod
    def derivative(self, directions: Array) -> RowFunction:
        """Return the derivative along each checked row in turn."""

    @abstractmethod
    def integral(self, bounds: Array) -> Values:
        """Return the integral between checked bounds."""

    @abstractmethod
    def polynomial(self) -> Polynomial:
        """Return the power form, or raise ValueError."""

    def refit(self, values: Array) -> Self:
        """Return the interpolant to other checked values."""
        other = copy(self)
        other.values = values
        other._refit()
        return other

    @abstractmethod
    def _refit(self) -> None:
        """Fit ``values``, with the work that has been done on the nodes."""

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
        rest = type(self)(Layout(np.delete(self.points, rows, 0)), np.delete(self.values, rows))
        return rest(self.points[rows]) - self.values[rows]

    def _groups(self, inner: Array) -> list[Array]:
        return [inner[start::8] for start in range(min(8, len(inner)))]


class Newton(Method):
    """The polynomial on a full grid or another lower set."""

    def __init__(self, nodes: Layout, values: Array) -> None:
        super().__init__(nodes, values)
        self._p = newton.interpolate(self.nodes.grid, values)

    def __call__(self, x: Array) -> Array:
        return np.asarray(self._p(x))

    def derivative(self, directions: Array) -> RowFunction:
        slope = self._p.derivative(*directions)
        return lambda x: np.asarray(slope(x))

    def integral(self, bounds: Array) -> Values:
        return self._p.integral(bounds)

    def polynomial(self) -> Polynomial:
        return self._p.polynomial()

    def _refit(self) -> None:
        self._p = self._p.refit(self.values)

    def lebesgue(self) -> float:
        n = len(self.points)
        if self.nodes.is_box:
            return prod(map(polynomial_lebesgue, self.ticks))
        if n <= LAGRANGE_NODES:
            lagrange = self._p.refit(np.eye(n))
            return lebesgue.in_hull(lambda x: np.asarray(lagrange(x)), self.points)
        # Any data of size 1 give a lower bound.
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (n, 8))
        found = np.asarray(self._p.refit(signs)(lebesgue.probes(self.points)))
        return float(abs(found).max())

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

    def __init__(self, nodes: Layout, values: Array) -> None:
        super().__init__(nodes, values)
        sizes = [len(ticks) for ticks in self.ticks]
        *others, longest = sorted(sizes)
        if longest > limits.MAX_SPLINE_TICKS or max(others, default=0) > limits.MAX_KNOTS:
            raise ValueError(
                f"The limit for splines is {limits.MAX_SPLINE_TICKS:,} ticks in one variable and "
                f"{limits.MAX_KNOTS:,} in the others. Keep fewer grid lines."
            )
        self._axes = [(ticks, min(2, len(ticks))) for ticks in self.ticks]
        self._refit()
        self._bases = {i: splines.cardinal(*self._axes[i]) for i in self._p.plain}

    def __call__(self, x: Array) -> Array:
        return self._partials({(0,) * len(self.ticks): 1}, x)

    def derivative(self, directions: Array) -> RowFunction:
        return partial(self._partials, powerform.partials(directions))

    def integral(self, bounds: Array) -> Values:
        table = self._table
        for ticks, ends in zip(self.ticks, bounds):
            lines = table.reshape(len(ticks), -1)
            if len(ticks) == 1:
                table = lines * (ends[1] - ends[0])
            else:
                pieces = spline_pieces.local_pieces(ticks, 2, lines)
                table = spline_pieces.integrals(ticks, pieces, ends)
        return table.item()

    def polynomial(self) -> Polynomial:
        raise ValueError(
            "This fit is made of splines, so it is a polynomial only piece by piece. For one "
            'polynomial, fit again with method="newton", and heed its held-out error.'
        )

    def lebesgue(self) -> float:
        def largest(ticks: Array) -> float:
            starts = range(0, max(1, len(ticks) - OVERLAP), STRETCH)
            return max(_cubic_lebesgue(ticks[j : j + STRETCH + OVERLAP]) for j in starts)

        return prod(map(largest, self.ticks))

    def misses(self, rows: Array) -> Array:
        # On a grid line the tensor product is a spline in one variable, which is far quicker.
        places, sizes = self.places[rows], self._table.shape
        gone = [
            np.bincount(p, minlength=k) * k == len(self.values) for p, k in zip(places.T, sizes)
        ]
        i, out = next((i, out) for i, out in enumerate(gone) if out.any())
        ticks, lines = self.ticks[i], np.moveaxis(self._table, i, 0).copy()
        pieces = spline_pieces.local_pieces(ticks[~out], 2, lines.reshape(len(ticks), -1)[~out])
        lines.reshape(len(ticks), -1)[out] = spline_pieces.pieces_at(
            ticks[~out], pieces, ticks[out]
        )
        return np.moveaxis(lines, 0, i)[tuple(places.T)] - self.values[rows]

    def _refit(self) -> None:
        self._table = np.empty([len(ticks) for ticks in self.ticks])
        self._table[tuple(self.places.T)] = self.values
        # The longest variable must have room for pieces: it may have too many ticks for a basis.
        room = max(4, tensor_splines.PIECES_ROOM // len(self.values))
        self._p = tensor_splines.TensorSpline(self._table.ravel(), self._axes, room)

    def _partials(self, weights: dict[MultiIndex, Scalar], points: Array) -> Array:
        """Return a sum of the D^α, each with its weight."""

        def total(x: Array) -> Array:
            result = np.zeros((len(x), 1))
            for alpha, weight in weights.items():
                cardinals = [basis.tabulate(x[:, i], alpha[i]) for i, basis in self._bases.items()]
                result += float(weight) * self._p(x, cardinals, alpha)
            return result

        return in_chunks(total, points, tensor_splines.WORKSPACE // self._p.width)


class Least(Method):
    """The least interpolant, with each variable scaled to its range so that units do not matter."""

    def __init__(self, nodes: Layout, values: Array) -> None:
        super().__init__(nodes, values)
        self._box = Box.around(self.points)
        self._p = least.Interpolant(node_space(self._box.to_cube(self.points)), values)

    def __call__(self, x: Array) -> Array:
        return np.asarray(self._p(self._box.to_cube(x)))

    def derivative(self, directions: Array) -> RowFunction:
        slope = self._p.derivative(*(directions / self._box.radius))
        return lambda x: np.asarray(slope(self._box.to_cube(x)))

    def integral(self, bounds: Array) -> Values:
        return self._p.integral(self._box.to_cube(bounds.T).T) * self._box.radius.prod()

    def polynomial(self) -> Polynomial:
        box = self._box
        in_cube = self._p.polynomial()
        frame = Frame(box.from_cube(in_cube.center), np.eye(in_cube.dim), box.radius, 0, 0)
        return frame.pull_back(Polynomial(in_cube.coefficients, in_cube.dim))

    def _refit(self) -> None:
        self._p = self._p.refit(self.values)

    def lebesgue(self) -> float:
        lagrange = self._p.space.lagrange
        return lebesgue.in_hull(lambda x: np.asarray(lagrange(self._box.to_cube(x))), self.points)

    def trials(self) -> list[list[Array]]:
        """Return each node alone or, past 150 nodes, 60 of them in as many lots as time allows.

        A few nodes account for nearly all the error, and a random sample would miss them. So half
        are the hardest to predict: those at which the top degree's orthogonal polynomials are
        smallest, since lower degrees can then take almost any value there at no cost elsewhere.
        """
        n = len(self.points)
        if n <= 150:
            return [list(np.arange(n)[:, None])]
        u = self._p.points
        *_, top = arnoldi.values(list(arnoldi.orthogonalize(u, DEFAULT_TOL)), u)
        order = np.argsort((top**2).sum(axis=1))
        sample = np.append(order[:30], np.random.default_rng(0).choice(order[30:], 30, False))
        lots = int(np.clip(LOTS_BUDGET // n**2, 1, 60))
        return [[sample[start::lots] for start in range(lots)]]


def polynomial_lebesgue(ticks: Array) -> float:
    """Return the Lebesgue constant of the polynomial on sorted ticks, to a few per cent."""
    if len(ticks) == 1:
        return 1.0
    # Logarithms, since the products overflow for a few hundred equally spaced ticks.
    weights = np.array([-np.log(abs(np.delete(ticks, j) - t)).sum() for j, t in enumerate(ticks)])

    def sizes(x: Array) -> Array:
        logs = np.log(abs(x[:, None] - ticks))
        return np.exp(logs.sum(axis=1, keepdims=True) - logs + weights)

    with np.errstate(all="ignore"):
        return lebesgue.between_ticks(sizes, ticks)


def _cubic_lebesgue(ticks: Array) -> float:
    if len(ticks) <= 2:
        return 1.0
    pieces = spline_pieces.local_pieces(ticks, 2, np.eye(len(ticks)))
    return lebesgue.between_ticks(partial(spline_pieces.pieces_at, ticks, pieces), ticks)
