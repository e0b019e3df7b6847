"""Independent answers, by SymPy and by brute force, and random inputs to ask about."""

from fractions import Fraction
from itertools import product

import sympy
from hypothesis import strategies as st

fractions = st.builds(Fraction, st.integers(-9, 9), st.integers(1, 4))


def vectors(dim):
    return st.lists(fractions, min_size=dim, max_size=dim)


def term_dictionaries(dim, degree=4):
    return st.dictionaries(st.sampled_from(ordered(dim, degree)), fractions, min_size=1, max_size=6)


def ordered(dim, degree):
    """De Boor's order, from its definition."""
    box = product(range(degree + 1), repeat=dim)
    return sorted((a for a in box if sum(a) <= degree), key=lambda a: (sum(a), a))


def symbols(dim):
    return sympy.symbols(f"x:{dim}")


def monomial(point, alpha):
    return sympy.prod(sympy.sympify(x) ** a for x, a in zip(point, alpha))


def expression(terms, point):
    """The sum of the terms, with these numbers or expressions for the variables."""
    return sum((c * monomial(point, alpha) for alpha, c in terms.items()), sympy.Integer(0))


def terms_of(formula, dim):
    terms = sympy.Poly(formula, *symbols(dim)).as_dict()
    return {alpha: Fraction(c.p, c.q) for alpha, c in terms.items() if c}


def least_interpolant(points, values, derivatives=None):
    """The terms of the least interpolant, from the least terms of sums of exponentials."""
    n, x = len(points), symbols(len(points[0]))

    def apply(formula):
        pairs = zip(points, derivatives or [(0,) * len(x)] * n)
        return [formula.diff(*zip(x, alpha)).subs(dict(zip(x, point))) for point, alpha in pairs]

    columns, pivots, degree = [], (), -1
    while len(pivots) < n:
        degree += 1
        alphas = ordered(len(x), degree)
        columns += [apply(monomial(x, alpha)) for alpha in alphas[len(columns) :]]
        rows, pivots = sympy.Matrix(columns).T.rref()
    basis = [
        sum(
            rows[i, j] * monomial(x, a) / sympy.prod(map(sympy.factorial, a))
            for j, a in enumerate(alphas)
            if sum(a) == sum(alphas[pivot])
        )
        for i, pivot in enumerate(pivots)
    ]
    weights = sympy.Matrix([apply(b) for b in basis]).T.LUsolve(sympy.Matrix(values))
    return terms_of(sum(w * b for w, b in zip(weights, basis)), len(x))
