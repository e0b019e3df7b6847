"""Neidinger's Table 1, random grids, and the Newton coefficients by a general exact solve."""

from fractions import Fraction as F
from itertools import product
from math import prod

import sympy
from hypothesis import strategies as st
from judges import fractions
from sympy.polys.matrices import DomainMatrix

TICKS = [[0, 1, -1, F(1, 2)], [1, -1, 0, F(-1, 2)]]
PASSES = [
    {(a, b): entry for b, row in enumerate(rows) for a, entry in enumerate(row)}
    for rows in [
        [[5, 8, 2, F(17, 4)], [9, 10, 16], [3, 3], [F(11, 4)]],
        [[5, 3, 3, F(3, 2)], [-2, 1, -3], [-6, 0], [F(1, 2)]],
        [[5, 3, 0, 3], [-2, 1, 4], [4, -1], [13]],
        [[5, 3, 0, 6], [-2, 1, -2], [4, 2], [-6]],
    ]
]


def below(tops):
    return sorted({alpha for top in tops for alpha in product(*(range(a + 1) for a in top))})


@st.composite
def problems(draw, lower=True):
    """Ticks, and a table of values on a shuffled set in 1 to 4 variables."""
    dim = draw(st.integers(1, 4))
    size = [7, 5, 4, 3][dim - 1]
    ticks = [
        draw(st.lists(fractions, min_size=size, max_size=size, unique=True)) for _ in range(dim)
    ]
    alphas = st.tuples(*[st.integers(0, size - 1)] * dim)
    tops = draw(st.lists(alphas, min_size=2, max_size=3 if lower else 7, unique=True))
    indices = draw(st.permutations(below(tops) if lower else tops))
    return ticks, {alpha: draw(fractions) for alpha in indices}


def newton_polynomial(ticks, alpha, point):
    return prod(x - t for x, row, a in zip(point, ticks, alpha) for t in row[:a])


def solve(ticks, table):
    points = [[row[a] for row, a in zip(ticks, alpha)] for alpha in table]
    G = [[newton_polynomial(ticks, alpha, point) for alpha in table] for point in points]
    G, f = (
        DomainMatrix.from_Matrix(sympy.Matrix(M)).convert_to(sympy.QQ)
        for M in (G, list(table.values()))
    )
    return {alpha: F(c.p, c.q) for alpha, c in zip(table, G.lu_solve(f).to_Matrix())}


def newton_form(ticks, coefficients, point):
    return sum(c * newton_polynomial(ticks, alpha, point) for alpha, c in coefficients.items())
