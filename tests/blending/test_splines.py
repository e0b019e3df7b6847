"""Cardinal splines against the paper, SciPy, and the linear system that defines them."""

from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import fractions
from scipy.interpolate import BarycentricInterpolator, make_interp_spline

from lessons_lib import AccuracyWarning, sparse, splines
from lessons_lib.sparse import Plus, SparsePolynomial


def test_the_papers_cubic_splines():
    keys = [(0,), (1,), (Plus(0, 3),), (Plus(1, 3),), (Plus(2, 3),)]
    printed = [[1, -1.25, 0.25, -0.5, 0.25], [0, 1.5, -0.5, 1, -0.5], [0, -0.25, 0.25, -0.5, 0.25]]
    for spline, row in zip(splines.cardinal([0, 1, 2], 2), printed, strict=True):
        assert spline.formula().terms() == {key: c for key, c in zip(keys, row) if c}


def test_the_papers_lagrange_polynomials():
    (x,) = sparse.variables(1)
    expected = [1 - 3 * x / 2 + x**2 / 2, 2 * x - x**2, (x**2 - x) / 2]
    assert splines.cardinal([0, 1, 2], 3).formulas() == expected
    second = splines.lagrange([0, 0.5, 1, 1.5, 2])[1].formula()
    assert second.terms() == {(1,): 8, (2,): F(-52, 3), (3,): 12, (4,): F(-8, 3)}


def test_the_papers_tensor_product_with_its_missing_term():
    x, y = sparse.variables(2)
    basis, f = splines.cardinal([0, 1, 2], 2), 3 + 2 * x + x**2 + x**2 * y + 5 * y
    products = sparse.tensor(basis.formulas(0, 2), basis.formulas(1, 2))
    kinks = SparsePolynomial({(Plus(j, 3), 0): c for j, c in enumerate([F(1, 2), -1, F(1, 2)])})
    expected = 3 + 5 * x / 2 + 5 * y + x * y / 2 + kinks * (1 + y)
    assert sparse.inner(products, f(list(np.ndindex(3, 3)))) == expected


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize("count", [4, 11, 200])
@pytest.mark.parametrize("spacing", ["even", "uneven", "random"])
def test_cardinal_splines_equal_scipys(n, count, spacing):
    rng = np.random.default_rng(count)
    gaps = {"even": np.ones(count), "uneven": rng.uniform(0.1, 1, count)}
    knots = np.cumsum(gaps.get(spacing, rng.exponential(size=count)))
    ends = [(order, np.zeros(count)) for order in range(n, 2 * n - 1)]
    judge = make_interp_spline(
        knots, np.eye(count), 2 * n - 1, bc_type=(ends, ends) if ends else None
    )
    t = np.linspace(knots[0], knots[-1], 1501)
    assert np.abs(splines.cardinal(knots, n)(t) - judge(t)).max() < 1e-9


@given(st.lists(fractions, min_size=1, max_size=6, unique=True), st.data())
def test_formulas_solve_the_defining_system_and_floats_follow_them(knots, data):
    n = data.draw(st.integers(1, len(knots)))
    basis, q = splines.cardinal(knots, n), 2 * n - 1
    rows = [[t**j for j in range(n)] + [max(t - s, 0) ** q for s in knots] for t in knots]
    rows += [[0] * n + [s**j for s in knots] for j in range(n)]
    solution = sympy.Matrix(rows).inv()
    keys = [(j,) for j in range(n)] + [(Plus(s, q),) for s in knots]
    t = [F(j, 3) for j in range(-30, 31, 4)]
    for i, formula in enumerate(basis.formulas()):
        assert formula.terms() == {k: F(c.p, c.q) for k, c in zip(keys, solution[:, i]) if c}
        exact = formula(t).astype(float)
        assert np.abs(basis[i](t) - exact).max() <= 1e-9 * max(1, np.abs(exact).max())
        assert formula.to_absolute()(t).tolist() == formula(t).tolist()


@pytest.mark.parametrize(
    ("knots", "n"),
    [(np.arange(201), 3), (np.arange(30), 8), (2.0 ** np.arange(12), 3), ([0, 1e-6, 1, 2, 3], 2)],
)
def test_pieces_follow_the_exact_formula_on_hard_knots(knots, n):
    spline, t = splines.cardinal(knots, n)[1], np.linspace(knots[0], knots[-1], 38).round(3)
    exact = spline.formula()([F(str(v)) for v in t]).astype(float)
    assert np.abs(spline(t) - exact).max() < 1e-9 * max(1, np.abs(exact).max())


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_many_lagrange_polynomials_at_any_scale(scale):
    knots, t = np.cos(np.linspace(0, np.pi, 500)), np.linspace(-1, 1, 40)
    expected = BarycentricInterpolator(knots, np.eye(500), rng=0)(t)
    assert np.abs(splines.lagrange(scale * knots)(scale * t) - expected).max() < 1e-11


def test_a_basis_is_a_sequence_that_knows_its_knots():
    basis = splines.cardinal((2, 0, 1), 2)
    assert basis.knots.tolist() == [2, 0, 1] and len(basis[1:]) == 2
    assert [spline(0) for spline in basis] == pytest.approx([0, 1, 0])
    assert basis(np.zeros((4, 5))).shape == (4, 5, 3) and basis[-1]([[0], [1]]).shape == (2,)
    assert basis([]).shape == (0, 3)


def test_hopeless_knots_warn():
    with pytest.warns(AccuracyWarning, match="rounding errors"):
        splines.lagrange(range(60))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: splines.cardinal([0, 1, 2, 1], 2), "repeated, in rows 1 and 3"),
        (lambda: splines.cardinal([0, 1], 3), "at least 3 knots, but there are only 2"),
        (lambda: splines.cardinal([0, 1], 0), "whole number"),
        (lambda: splines.cardinal([0, 1e-300, 1, 2], 3), "too uneven"),
        (lambda: splines.cardinal([], 1), "flat list"),
        (lambda: splines.cardinal([0, np.inf], 1), "finite"),
        (lambda: splines.cardinal(range(5000), 2), "2,000"),
        (lambda: splines.cardinal(range(50), 20), "limit"),
        (lambda: splines.cardinal(np.sqrt(np.arange(300)), 3).formulas(), "limit"),
        (lambda: splines.cardinal([0, 1], 1).formulas(1), "numbered"),
        (lambda: splines.lagrange(range(9))(1e300), "overflow"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_derivatives_equal_scipys(n):
    knots, x = np.array([3, 0, 1.5, 7, 2, 5.5, 4]), np.linspace(0.1, 6.9, 9)
    basis, order = splines.cardinal(knots, n), np.argsort(knots)
    if n == len(knots):
        judge = BarycentricInterpolator(knots, np.eye(7)).derivative
    else:
        ends = [(j, np.zeros(7)) for j in range(n, 2 * n - 1)] or None
        judge = make_interp_spline(knots[order], np.eye(7)[order], 2 * n - 1, bc_type=(ends, ends))
    for times in range(1, 4):
        expected = judge(x, times) * (-2) ** times
        np.testing.assert_allclose(basis.derivative(*[[-2]] * times)(x), expected, atol=1e-10)
        np.testing.assert_allclose(
            basis[2].derivative(*[[-2]] * times)(x), expected[:, 2], atol=1e-10
        )


def test_an_order_in_place_of_a_direction_is_refused_with_the_right_call():
    with pytest.raises(ValueError, match=r"derivative\(\[1\], \[1\]\) for the second"):
        splines.cardinal([0, 1, 2], 2).derivative(2)
