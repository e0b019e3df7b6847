"""General conditions, least terms of series, and box splines."""

from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import expression, ordered, symbols, term_dictionaries, vectors
from scipy.interpolate import KroghInterpolator

from lessons_lib import AccuracyWarning, boxsplines, functionals, least, leastterms
from lessons_lib.polynomial import Polynomial, variables

x, y = variables(2)
s, t = symbols(2)


@given(term_dictionaries(2), vectors(2), vectors(2), vectors(2).filter(all))
def test_functionals_equal_sympys_derivatives_and_integrals(terms, center, a, u):
    p, f = Polynomial.from_terms(terms, center), expression(terms, (s - center[0], t - center[1]))
    at = {s: a[0], t: a[1]}
    assert functionals.partial(a, (2, 1))(p) == f.diff(s, s, t).subs(at)
    twice = (u[0] * f.diff(s) + u[1] * f.diff(t)).diff(s)
    assert functionals.derivative(a, u, (1, 0))(p) == twice.subs(at)
    b = np.add(a, u)
    line = sympy.Poly(f, s, t).integrate(s).as_expr()
    line = (line.subs(s, b[0]) - line.subs(s, a[0])) / u[0]
    assert functionals.average(a, (b[0], a[1]))(p) == line.subs(t, a[1])
    mean = sympy.integrate(sympy.expand(line), (t, a[1], b[1])) / u[1]
    assert functionals.average(a, b)(p) == mean
    assert functionals.average(a, b)(1.0 * p) == pytest.approx(float(mean), abs=1e-8)


@pytest.mark.parametrize("exact", [False, True])
def test_cell_averages_on_a_grid_reproduce_the_tensor_product(exact):
    corners = [(2000 + i, j) for i in range(4) for j in range(3)]
    cells = [functionals.average(c, np.add(c, 1)) for c in corners]
    f = (x - 2001) ** 3 * y**2 - 5 * y
    p = functionals.space(cells, exact=exact).interpolate([cell(f) for cell in cells])
    assert p([2002.5, 0.75]) == pytest.approx(f([2002.5, 0.75]), abs=1e-9)


def test_hermite_data_in_one_variable_equal_scipys():
    points, values = np.repeat(np.cos(np.linspace(0, np.pi, 8)), 2), np.sin(np.arange(16))
    p, z = least.interpolate(points, values, derivatives=[0, 1] * 8), np.linspace(-1, 1, 30)
    np.testing.assert_allclose(p(z), KroghInterpolator(points, values)(z), atol=1e-9)


@pytest.mark.parametrize("n", [18, 20, 25, 40])
def test_too_much_hermite_data_is_never_silently_wrong(n):
    points = np.repeat(np.cos(np.linspace(0, np.pi, n)), 2)
    with pytest.raises((AccuracyWarning, ValueError), match="exact"):
        least.interpolate(points, np.sin(np.arange(2 * n)), derivatives=[0, 1] * n)


@pytest.mark.parametrize("exact", [False, True])
def test_dependent_conditions_are_named(exact):
    slopes = [functionals.derivative((1, 2), u) for u in [(1, 0), (0, 1), (3, 4)]]
    with pytest.raises(ValueError, match="rows 1, 2, 3 are dependent"):
        functionals.space([functionals.derivative((0, 0)), *slopes], exact=exact)
    cells = [functionals.average(0, 1), functionals.average(1, 2), functionals.average(0, 2)]
    with pytest.raises(ValueError, match="rows 0, 1, 2 are dependent"):
        functionals.space(cells, exact=exact)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: functionals.space([]), "one or more"),
        (lambda: functionals.space([len]), "one or more"),
        (
            lambda: functionals.space([functionals.derivative(0), functionals.derivative((0, 0))]),
            "1 and 2 variables",
        ),
        (lambda: functionals.derivative((0, 0), (0, 0)), "zero vector"),
        (lambda: functionals.average((0, 0), (1, np.nan)), "nan"),
        (lambda: functionals.derivative(0)(x), "1 variable"),
        (lambda: leastterms.of_series([x, y, x + y]), "rows 0, 1, 2 are dependent"),
        (lambda: boxsplines.nodes([(1, 1), (2, 2)]), "must span"),
        (lambda: boxsplines.nodes([(1, 0), (0, 0.5)]), "integers"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


@pytest.mark.parametrize("one", [1, 1.0])
def test_least_terms_of_series_appear_only_after_cancelling(one):
    series = [one * (1 + x + y**2), 1 + x + x * y**2, 1 + x + y**2 + 3 * x**4]
    terms = [set(p.terms()) for p in leastterms.of_series(series)]
    assert terms == [{(0, 0)}, {(0, 2)}, {(4, 0)}]


@given(st.tuples(st.integers(1, 2), st.integers(1, 2), st.integers(0, 2), st.integers(0, 1)))
def test_box_spline_polynomials_solve_their_differential_equations(repeats):
    X = np.repeat([(1, 0), (0, 1), (1, 1), (1, -1)], repeats, axis=0)
    basis = boxsplines.polynomials(X)
    assert len(basis) == sum(round(np.linalg.det(pair)) != 0 for pair in combinations(X, 2))
    for kept in X:
        others = [u for u in X if round(np.linalg.det([u, kept]))]
        assert all(p.derivative(*others).terms() == {} for p in basis)
    alphas = ordered(2, basis[-1].degree)
    assert sympy.Matrix([[p.terms().get(a, 0) for a in alphas] for p in basis]).rank() == len(basis)
