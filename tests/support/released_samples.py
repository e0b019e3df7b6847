"""Results of every kind that a user of the first release could pickle.

The files in released/pickles/ were written by running this script on commit e3816e4. Never
write them again: they stand for what users have on their disks.
"""

import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np

from lessons_lib import (
    blending,
    echelon,
    elimination,
    fitting,
    least,
    newton,
    nodes,
    olver,
    sauer,
    sparse,
    splines,
)
from lessons_lib.bernstein import BezierForm
from lessons_lib.polynomial import Polynomial

FOLDER = Path(__file__).parents[1] / "released/pickles"
PROBES = np.array([(0.25, 0.5), (0.8, 0.1), (0.4, 0.9)])
SIX = [(0, 0), (1, -1), (2, 1), (2, 2), (-1, 2), (-2, 1)]
CIRCLE = [(5, 0), (3, 4), (-3, 4), (-5, 0), (-4, -3), (0, -5), (4, -3)]
GRID = np.array([(x, y) for x in range(4) for y in range(3)]) / 3
WIDE = np.array([(x, y) for x in range(14) for y in range(3)]) / 13


def f(z):
    return np.cos(np.asarray(z, dtype=float) @ [1, 2])


def both(z):
    return np.column_stack([f(z), 1 + f(z) ** 2])


def on(grid, data=f, exact=False):
    return newton.interpolate(grid, data(grid.points).round(3), exact=exact)


def ladders():
    return [[splines.lagrange([0, 1]), splines.cardinal(np.arange(9) / 8, 2)]] * 2


SAMPLES = {
    "polynomial": lambda: Polynomial([1.5, 0, 2, 0, 6, -1], 2, center=[1, 2]),
    "polynomial-exact": lambda: Polynomial.from_terms({(0, 0): Fraction(1, 3), (2, 1): -4}),
    "bezier": lambda: BezierForm([(0, 0), (2, 0), (0, 2)], [0, 2, 1, 0, 5, 3]),
    "newton": lambda: on(newton.Grid.chebyshev(2, 5), both),
    "newton-exact": lambda: on(newton.Grid.box([[0, 1, 3], [0, Fraction(1, 3)]]), exact=True),
    "newton-gap": lambda: on(newton.Grid([[0, 1, 2], [0, 1]], [(0, 0), (2, 0), (1, 1)])),
    "newton-derivative": lambda: on(newton.Grid.chebyshev(2, 4)).derivative([1, 2]),
    "sauer": lambda: sauer.interpolate(CIRCLE, both(CIRCLE)),
    "sauer-exact": lambda: sauer.interpolate(CIRCLE, range(7), exact=True),
    "olver": lambda: olver.interpolate(nodes.padua(4), both(nodes.padua(4))),
    "olver-exact": lambda: olver.interpolate(SIX, range(5, 11), exact=True),
    "sparse": lambda: sparse.SparsePolynomial({(2, 0): 3, (sparse.Plus(0.5, 3), 1): -1}),
    "sparse-absolute": lambda: sparse.SparsePolynomial({(sparse.Absolute(0.5, 3), 1): 2.5}),
    "splines": lambda: splines.cardinal([0, 2, 1, 4], 2),
    "splines-lagrange": lambda: splines.lagrange([0, 2, 1]),
    "spline": lambda: splines.cardinal([0, 2, 1, 4], 2)[1],
    "blend": lambda: blending.blend(both, ladders()),
    "blend-exact": lambda: blending.blend(lambda z: z[:, 0] ** 2 * z[:, 1], ladders(), exact=True),
    "gordon": lambda: blending.gordon({0: np.sin, np.pi: np.sin}, {0: np.sin, np.pi: np.sin}),
    "fit-newton": lambda: fitting.fit(GRID, np.exp(GRID @ [1, 0.2])),
    "fit-spline": lambda: fitting.fit(WIDE, np.exp(WIDE @ [1, 0.2])),
    "space": lambda: least.space(CIRCLE),
    "space-tol": lambda: least.space([(0, 0), (1, 1 + 1e-7), (2, 2)], tol=1e-4),
    "space-exact": lambda: least.space(CIRCLE, exact=True),
    "space-poised": lambda: least.space(nodes.padua(13)),
    "elimination": lambda: elimination.by_degree(CIRCLE, exact=True),
    "echelon": lambda: echelon.by_monomial(CIRCLE),
    "echelon-rows": lambda: echelon.by_row(CIRCLE),
}


def answers(result):
    """Return the values of a function at the probes, or those of an interpolant from a space."""
    function = result if callable(result) else result.interpolate(f(result.points))
    return function(PROBES)


if __name__ == "__main__":
    for name, make in SAMPLES.items():
        result = make()
        # Calling a function fills its caches, and a user's pickle holds those too. A space that
        # has been used could not be pickled at all.
        values = answers(result if callable(result) else make())
        with (FOLDER / f"{name}.pickle").open("xb") as file:
            pickle.dump((result, values), file)
