"""Newton–Sauer interpolation, against the paper and against SymPy."""

from fractions import Fraction as F
from itertools import count, product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import expression, monomial, ordered, symbols, terms_of
from sympy.polys.matrices import DomainMatrix

from lessons_lib import AccuracyWarning, nodes, sauer
from lessons_lib.polynomial import variables

SIX = [(0, 0), (1, -1), (2, 1), (2, 2), (-1, 2), (-2, 1)]
ROOT = 3**0.5
ELLIPSE = [(-1, -1), (1, -1), (-1, 1), (1, 1), (-2, 0), (2, 0)]  # The circle, with y in units of √3
x, y = variables(2)


def matrix(text):
    return [[F(entry) for entry in row.split()] for row in text.split(";")]


def on_first_independent_monomials(points, values):
    """The monomials and the interpolant's terms, from SymPy's reduced row echelon form."""
    for degree in count():
        alphas = sorted(ordered(len(points[0]), degree), key=lambda a: (sum(a), [-e for e in a]))
        V = sympy.Matrix([[monomial(p, a) for a in alphas] + [f] for p, f in zip(points, values)])
        rows, pivots = DomainMatrix.from_Matrix(V).to_field().rref()
        if len(pivots) == len(points) and pivots[-1] < len(alphas):
            kept, last = [alphas[j] for j in pivots], rows.to_Matrix()[:, -1]
            return kept, {a: F(c.p, c.q) for a, c in zip(kept, last) if c}


def degenerate(seed):
    """Integer nodes on a small grid, a line, a quadric or a curve, in 2 to 4 variables."""
    rng, dim = np.random.default_rng(seed), 2 + seed % 3
    t = rng.integers(-3, 4, (rng.integers(4, 16), dim))
    shapes = [
        t % 3,
        t[:, :1] * rng.integers(1, 4, dim) + 1,
        np.column_stack([t[:, 1:], (t[:, 1:] ** 2).sum(axis=1)]),
        t[:, :1] ** rng.integers(1, 4, dim),
        t * (rng.random(t.shape) < 0.5),
    ]
    points = rng.permutation(np.unique(shapes[seed % 5], axis=0))
    return points, rng.integers(-9, 10, len(points))


def test_the_papers_scattered_example():
    W = matrix(
        "1 1 1 1 1 1; 0 1 0 -2/3 -5/3 -4/3; 0 0 1 4/3 1/3 -1/3;"
        "0 0 0 1 0 0; 0 0 0 0 1 0; 0 0 0 0 0 1"
    )
    R = matrix(
        "1 0 0 0 0 0; 0 1/3 -2/3 0 0 0; 0 1/3 1/3 0 0 0; 0 -4/13 -9/26 1/39 4/13 19/78;"
        "0 3/13 5/13 -4/39 -3/13 1/39; 0 -17/52 -11/52 9/52 1/13 1/52"
    )
    V = matrix("1 1 1 1 1 1; 0 1 2 2 -1 -2; 0 -1 1 2 2 1; 0 1 4 4 1 4; 0 -1 2 4 -2 -2; 0 1 1 4 4 1")
    p = sauer.interpolate(SIX, range(5, 11), exact=True)
    (_, start), *_, (order, end) = sauer.steps(SIX, exact=True)
    assert start.tolist() == np.hstack([V, np.eye(6, dtype=int)]).tolist()
    assert end.tolist() == np.hstack([W, R]).tolist()
    assert (p.W.tolist(), p.R.tolist()) == (W, R)
    assert p.order.tolist() == order.tolist() == [0, 1, 2, 3, 4, 5]
    assert p.coefficients.tolist() == [5, 1, 2, 1, 5, 7]
    assert 156 * p.polynomial() == 780 - 69 * x + 15 * y + 113 * x**2 - 48 * x * y + 79 * y**2
    assert p.vanishing == {}


def test_the_papers_circle_in_fractions():
    *_, (order, M) = sauer.steps(ELLIPSE, exact=True)
    left = matrix(
        "1 1 1 1 1 1; 0 1 0 -1/2 1 3/2; 0 0 1 1/2 1 1/2; 0 0 0 1 0 1; 0 0 0 0 1 1; 0 0 0 0 0 0"
    )
    right = [
        [1, 0, 0, 0, 0, 0],
        [1 / 2, 1 / 2, 0, 0, 0, 0],
        [1 / 2, 0, ROOT / 6, 0, 0, 0],
        [-1 / 3, 0, 0, 1 / 3, 0, 0],
        [1 / 6, 1 / 4, ROOT / 12, 1 / 12, ROOT / 12, 0],
        [-4 / 3, 0, 0, 1 / 3, 0, 1 / 3],
    ]
    assert (order.tolist(), M[:, :6].tolist()) == ([0, 1, 2, 4, 3, 5], left)
    np.testing.assert_allclose(M[:, 6:].astype(float) / ROOT ** np.array([0, 0, 1, 0, 1, 2]), right)
    p = sauer.interpolate(ELLIPSE, range(6), exact=True)
    assert p.basis[1:] == [
        (x + 1) / 2,
        (y + 1) / 2,
        (x + 1) * (x - 1) / 3,
        (x + 1) * (x + 3 * y + 2) / 12,
        (x + 1) * (x - 1) * (x + 2) / 12,
    ]
    assert p.W.tolist() == [*left[:5], [0, 0, 0, 0, 0, 1]]


def test_the_papers_circle_in_floats():
    p = sauer.interpolate(np.array(ELLIPSE) * [1, ROOT], range(6))
    assert p.indices.tolist() == [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [3, 0]]
    assert list(p.vanishing) == [(0, 2)]
    assert abs((p.vanishing[0, 2] - (x**2 + y**2 - 4)).coefficients).max() < 1e-14


@pytest.mark.parametrize("seed", range(90))
def test_degenerate_sets_give_the_first_independent_monomials(seed):
    points, values = degenerate(seed)
    kept, terms = on_first_independent_monomials(points.tolist(), values.tolist())
    p, q = sauer.interpolate(points, values, exact=True), sauer.interpolate(points, values)
    assert p.polynomial().terms() == terms
    assert list(map(tuple, p.indices)) == list(map(tuple, q.indices)) == kept
    assert p.degree == q.degree == sum(kept[-1])
    assert all(not g(points).any() and g.terms()[a] == 1 for a, g in p.vanishing.items())
    rng = np.random.default_rng(seed)
    z = rng.uniform(points.min(axis=0), points.max(axis=0), (20, points.shape[1]))
    truth = p.polynomial()(z)
    for other in (p, q, q.polynomial()):
        np.testing.assert_allclose(other(z), truth, rtol=0, atol=1e-10 * max(abs(truth).max(), 1))
    for _ in range(4):
        units = 10 ** rng.uniform(-30, 30, points.shape[1])
        offset = 10 ** rng.uniform(0, 7) * rng.normal(size=points.shape[1])
        moved = sauer.interpolate((points + offset) * units, values)
        assert list(map(tuple, moved.indices)) == kept


@given(st.integers(0, 10**6), st.booleans())
def test_the_matrices_describe_the_basis(seed, exact):
    points, values = degenerate(seed)
    p = sauer.interpolate(points, values, exact=exact)
    W, degrees = p.W, p.indices.sum(axis=1)
    V = np.prod(points[p.order][:, None] ** p.indices, axis=2)
    settled = degrees[:, None] >= degrees
    assert (W[settled] == np.eye(len(W))[settled]).all()
    assert [r.degree for r in p.basis] == degrees.tolist()
    tol = 0 if exact else 1e-8
    assert abs(p.R @ V.T - W).max() <= tol
    assert abs(np.array([r(points[p.order]) for r in p.basis]) - W).max() <= tol
    assert abs(p.coefficients @ W - values[p.order]).max() <= tol


@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 2), min_size=1, max_size=10, unique=True))
def test_the_fast_reduction_is_the_papers(points):
    p = sauer.interpolate(points, [1] * len(points), exact=True)
    *steps, (order, M) = sauer.steps(points, exact=True)
    assert (len(steps) == len(points)) == (not p.vanishing)
    if not p.vanishing:
        assert (order == p.order).all() and (np.hstack([p.W, p.R]) == M).all()


def test_floats_pivot_for_size_as_the_papers_method_can():
    points = np.random.default_rng(0).uniform(-1, 1, (66, 2))  # Blocks of one batch each
    wide = np.random.default_rng(0).uniform(-1, 1, (120, 14))  # A block of three batches
    for case in (points, wide):
        p = sauer.interpolate(case, case[:, 0])
        *_, (order, M) = sauer.steps(case, largest=True)
        assert p.order.tolist() == order.tolist() != list(range(len(case)))
        np.testing.assert_allclose(np.hstack([p.W, p.R]), M, atol=1e-9 * abs(M).max())


@given(st.integers(0, 10**6))
def test_partial_sums_and_spaces_are_nested(seed):
    points, values = degenerate(seed)
    p, total = sauer.interpolate(points, values, exact=True), 0
    for m, (a, r) in enumerate(zip(p.coefficients, p.basis), start=1):
        total = total + a * r
        assert (total(points[p.order[:m]]) == values[p.order[:m]]).all()
    m = max(len(points) - 1, 1)
    fewer = sauer.interpolate(points[:m], values[:m], exact=True)
    assert set(map(tuple, fewer.indices)) <= set(map(tuple, p.indices))


def test_one_variable_gives_sympys_interpolant():
    ticks, values = [3, -1, F(1, 2), 0, 7], [1, 0, 4, -2, 5]
    p = sauer.interpolate(ticks, values, exact=True)
    truth = terms_of(sympy.interpolate(list(zip(ticks, values)), symbols(1)[0]), 1)
    assert p.polynomial().terms() == truth
    assert p([2, 5]).tolist() == [expression(truth, [t]) for t in (2, 5)]


def test_a_line_in_many_variables_never_meets_the_other_monomials():
    t = np.cos(np.linspace(0, np.pi, 30))
    p = sauer.interpolate(np.outer(t, np.arange(1, 21)), np.exp(t))
    assert (p.degree, len(p.vanishing)) == (29, 19)
    assert p(0.3 * np.arange(1, 21)) == pytest.approx(np.exp(0.3), abs=1e-13)
    with pytest.raises(ValueError, match="past the limit"):
        p.polynomial()


def test_a_large_grid_gives_the_tensor_product_space():
    points = np.array(list(product(np.linspace(0, 1, 20), np.linspace(5, 9, 17))))
    p = sauer.interpolate(points, np.sin(points.sum(axis=1)))
    assert sorted(map(tuple, p.indices)) == list(product(range(20), range(17)))


def test_a_coordinate_that_differs_only_by_rounding_is_constant():
    p = sauer.interpolate([(0.3, 0), (0.1 + 0.2, 1), (0.3, 2)], [0, 1, 4])
    assert p.indices.tolist() == [[0, 0], [0, 1], [0, 2]]


def test_doubtful_pivots_warn():
    points = np.array(ELLIPSE, dtype=float)
    points[5, 0] += 2e-14  # Some 45 units in the last place
    with pytest.warns(AccuracyWarning, match="pivot of degree 2"):
        sauer.interpolate(points, np.ones(6))


def test_a_thousand_random_nodes_are_fitted_with_a_warning():
    points = np.random.default_rng(0).random((1000, 2))
    values = np.exp(-(points**2).sum(axis=1))
    with pytest.warns(AccuracyWarning, match="possible rounding error"):
        p = sauer.interpolate(points, values)
    assert p.degree == 44 and abs(p(points) - values).max() < 1e-8


def test_power_forms_warn_when_they_lose_the_values():
    points = nodes.padua(40)
    p = sauer.interpolate(points, np.random.default_rng(0).normal(size=len(points)))
    for ask in (p.polynomial, lambda: p.R, lambda: p.basis):
        with pytest.warns(AccuracyWarning, match="Powers lose digits"):
            ask()
    assert "degree 40" in p._repr_latex_()
    tiny = sauer.interpolate(np.array(SIX) * 1e-200, range(6))
    with pytest.raises(ValueError, match="range of floats"):
        tiny.polynomial()


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(0.3, 0), (0.1 + 0.2, 0), (1, 1), (0, 2)], r"row\(s\) [01] "),
        (np.arange(1002), "degree above 1,000"),
    ],
)
def test_nodes_beyond_floats_are_refused(points, message):
    with pytest.raises(ValueError, match=message):
        sauer.interpolate(points, np.ones(len(points)))


@pytest.mark.parametrize(
    ("points", "message"),
    [([0, 1, 1e200], "finite"), (np.arange(4000).reshape(-1, 2), "operations"), ([], "no points")],
)
def test_steps_refuse_bad_nodes(points, message):
    with pytest.raises(ValueError, match=message):
        next(sauer.steps(points))
