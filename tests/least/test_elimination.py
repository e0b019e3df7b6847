"""Elimination by degree, against the paper's example and the definition of the least space."""

from fractions import Fraction
from math import factorial

import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from judges import expression, fractions, least_interpolant, monomial, ordered, symbols, vectors

from lessons_lib import AccuracyWarning, elimination, nodes

SQUARE = [(0, 0), (2, 1), (1, 3), (-1, 2)]
CIRCLE = [(5, 0), (3, 4), (-3, 4), (-5, 0), (-3, -4), (3, -4), (4, 3), (0, 5)]
SPHERE = [(1, 2, 2), (2, 1, 2), (2, 2, 1), (3, 0, 0), (0, 3, 0), (0, 0, 3), (-1, 2, 2)]
SPHERE += [(2, -1, 2), (2, 2, -1), (-3, 0, 0), (-2, -2, 1)]
AWKWARD = {
    "one node": [(3, 4)],
    "line": [(1 + 2 * t, 3 * t, -t, 5) for t in range(4)],
    "circle": CIRCLE,
    "parabola": [(t, t * t) for t in range(-3, 5)],
    "cross": [(t, 0) for t in range(-2, 3)] + [(0, t) for t in (-2, -1, 1, 2)],
    "sphere": SPHERE,
}


@st.composite
def problems(draw):
    """Nodes from a small lattice, so that lines and conics are common, with values."""
    lattice = st.tuples(*[st.integers(-1, 2)] * draw(st.integers(1, 4)))
    points = draw(st.lists(lattice, min_size=1, max_size=8, unique=True))
    return points, draw(vectors(len(points)))


def hexagon():
    angles = np.arange(6) * np.pi / 3
    return np.column_stack([np.cos(angles), np.sin(angles)])


@given(problems(), st.booleans(), st.booleans())
def test_any_pivots_and_centre_give_the_least_interpolant(problem, pivoting, centred):
    points, values = problem
    center = None if centred else [0] * len(points[0])
    result = elimination.by_degree(points, exact=True, pivoting=pivoting, center=center)
    assert result.interpolate(values).terms() == least_interpolant(points, values)
    assert 0 not in result.dimensions


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_nodes_in_fractions_and_in_floats_after_a_rigid_motion(name):
    points, rng = np.array(AWKWARD[name]), np.random.default_rng(0)
    (n, dim), values = points.shape, rng.integers(-9, 9, len(points)).tolist()
    exact = elimination.by_degree(points, exact=True)
    p = exact.interpolate(values)
    assert p.terms() == least_interpolant(points.tolist(), values)

    Q, elsewhere = np.linalg.qr(rng.normal(size=(dim, dim)))[0], rng.uniform(-2, 2, (9, dim))
    move = lambda x: 1e3 * x @ Q + 1e6
    moved = elimination.by_degree(move(points))
    assert moved.dimensions == exact.dimensions and len(moved.pivot_sizes) == n
    np.testing.assert_allclose(moved.interpolate(values)(move(elsewhere)), p(elsewhere), atol=1e-7)


@given(fractions, fractions)
def test_the_four_point_example_has_the_papers_factors(u, v):
    w = (u**2 + v**2) ** 2 - 2 * (u**3 + v**3) + (u**2 + v**2)
    assume(w != 0)
    points = [(0, 0), (1, 0), (0, 1), (u, v)]
    result = elimination.by_degree(points, exact=True, pivoting=False, center=(0, 0))
    a, b, c = u * (u - 1), u * v, v * (v - 1)
    papers_order = [0, 2, 1, 5, 4, 3]
    assert result.L.tolist() == [[1, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, u, v, 1]]
    assert result.U.tolist() == [[1, 0, 0, 0], [0, 1, 0, a], [0, 0, 1, c], [0, 0, 0, w]]
    assert result.W[:, papers_order].tolist() == [
        [1, 0, 0, 0, 0, 0],
        [0, 1, 0, 1, 0, 0],
        [0, 0, 1, 0, 0, 1],
        [0, 0, 0, a, b, c],
    ]
    assert result.G[:, papers_order].tolist() == [
        [1, 0, 0, 0, 0, 0],
        [0, 1, 0, 1 - a * a / w, -a * b / w, -a * c / w],
        [0, 0, 1, -a * c / w, -b * c / w, 1 - c * c / w],
        [0, 0, 0, a / w, b / w, c / w],
    ]


@given(problems())
def test_the_rows_of_g_are_sums_of_exponentials_dual_to_their_least_terms(problem):
    points, dim = problem[0], len(problem[0][0])
    result = elimination.by_degree(points, exact=True, center=[0] * dim)
    alphas = ordered(dim, result.degrees[-1])
    V = [[monomial(points[i], alpha) for alpha in alphas] for i in result.order]
    assert (result.L @ result.U @ result.G).tolist() == V == result.V.tolist()
    for j, (row, q, k) in enumerate(zip(result.G, result.basis, result.degrees)):
        series = {a: g / sympy.prod(map(factorial, a)) for a, g in zip(alphas, row) if g}
        least_term = {a: c for a, c in series.items() if sum(a) == min(map(sum, series))}
        assert least_term == (q / (factorial(k) * result.U[j, j])).terms()
        pairings = result.G @ [q.terms().get(alpha, 0) for alpha in alphas]
        assert pairings.tolist() == [i == j for i in range(len(points))]


@given(problems(), st.sampled_from([0, Fraction(1, 100), Fraction(1, 10)]))
def test_whatever_tol_the_basis_has_the_values_l_times_u(problem, tol):
    points, values = problem
    result = elimination.by_degree(points, exact=True, tol=tol)
    table = np.column_stack([q(result.points[result.order]) for q in result.basis])
    assert table.tolist() == (result.L @ result.U).tolist()
    assert (table @ result.coefficients(values)).tolist() == [values[i] for i in result.order]
    assert min(result.pivot_sizes) > tol


def test_the_steps_match_the_hand_calculation():
    result = elimination.by_degree(SQUARE, exact=True, pivoting=False, center=(0, 0))
    assert result.after(0).tolist() == result.V.tolist()
    assert result.after(2)[2:].tolist() == [[0, 2, -1, 8, 1, -3], [0, 2, -1, 4, -2, 1]]
    assert result.after(3)[3].tolist() == [0, 0, 0, -4, -3, 4]
    assert result.pivot_sizes == [1, 1, Fraction(1, 2), 2]
    with pytest.raises(ValueError, match="so 4 and not 5"):
        result.after(5)


def test_the_pivot_is_largest_relative_to_its_own_row_of_v():
    # In degree 1 the entries are 1 and 7, and in V they were 2 and 8, or -1 against -3.
    assert elimination.by_degree([1, 2, 8], center=0).order.tolist() == [0, 2, 1]
    assert elimination.by_degree([1, -3, -1], center=0).order.tolist() == [0, 2, 1]


@pytest.mark.parametrize("exact", [False, True])
def test_a_node_at_the_centre_is_taken_at_once(exact):
    result = elimination.by_degree([-1, 1, 0], exact=exact)
    assert result.order.tolist() == [0, 2, 1] and result.pivot_sizes[1] == np.inf
    assert result.interpolate([1, 1, 0]).terms() == {(2,): 1}


def test_the_hexagon_with_and_without_its_centre():
    result = elimination.by_degree(hexagon())
    assert result.dimensions == [1, 2, 2, 1]
    terms = result.interpolate((-1) ** np.arange(6)).terms()
    assert {a: c for a, c in terms.items() if abs(c) > 1e-12} == pytest.approx(
        {(3, 0): 1, (1, 2): -3}
    )
    assert elimination.by_degree([*hexagon(), (0, 0)]).dimensions == [1, 2, 3, 1]


def test_nodes_on_a_circle_give_harmonic_polynomials():
    x, y = symbols(2)
    for q in elimination.by_degree(CIRCLE, exact=True).basis:
        formula = expression(q.terms(), (x, y))
        assert sympy.expand(formula.diff(x, 2) + formula.diff(y, 2)) == 0


def test_padua_points_reproduce_polynomials_of_their_degree():
    f = lambda z: (0.2 + z @ [0.5, -0.3]) ** 15
    points, elsewhere = nodes.padua(15), np.random.default_rng(0).uniform(-1, 1, (99, 2))
    result = elimination.by_degree(points)
    assert result.dimensions == list(range(1, 17))
    np.testing.assert_allclose(result.interpolate(f(points))(elsewhere), f(elsewhere), atol=1e-11)


@pytest.mark.parametrize("exact", [False, True])
def test_vector_values_equal_separate_fits(exact):
    result, values = elimination.by_degree(SQUARE, exact=exact), np.arange(8).reshape(4, 2) ** 2
    expected = [result.interpolate(column)([0.5, 0.5]) for column in values.T]
    np.testing.assert_allclose(result.interpolate(values)([0.5, 0.5]), expected)


def test_a_larger_tol_takes_nearly_collinear_nodes_for_collinear():
    points = [(0, 0), (2, 0), (3, 1e-6)]
    assert elimination.by_degree(points).dimensions == [1, 2]
    assert elimination.by_degree(points, tol=1e-9).dimensions == [1, 1, 1]


def test_missed_data_warn_at_the_callers_line():
    result = elimination.by_degree(np.cos(np.linspace(0, np.pi, 30)))
    with pytest.warns(AccuracyWarning, match="misses its own data by") as caught:
        result.interpolate((-1.0) ** np.arange(30))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(0, 0), (1, 2), (3, 3), (1, 2)], {}, "rows 1 and 3"),
        ([(0, 0), (np.nan, 2)], {}, "nan in row 1"),
        ([], {}, "no points"),
        (np.arange(5001), {}, "limit of 5,000"),
        (SQUARE, {"tol": -1}, "tol must be one number"),
        (SQUARE, {"tol": 1}, "tol must be one number"),
        (SQUARE, {"tol": [0, 0]}, "tol must be one number"),
        (SQUARE, {"tol": np.nan}, "nan in tol"),
        (SQUARE, {"center": 0}, "list of 2 numbers"),
        ([0, 1, 1 + 1e-14], {}, "no pivot above tol = 1.0e-20 for the last 1 node"),
        ([0, 1e200, 3e200], {}, "other units"),
        ([0, 1e-200, 3e-200], {}, "other units"),
        (nodes.padua(10), {"exact": True}, "would take very long"),
        (np.outer(range(12), range(1, 13)), {"exact": True}, "columns of the Vandermonde matrix"),
    ],
)
def test_mistakes_are_explained(points, options, message):
    with pytest.raises(ValueError, match=message):
        elimination.by_degree(points, **options)


def test_the_values_must_match_the_nodes():
    with pytest.raises(ValueError, match="4 points but 3 values"):
        elimination.by_degree(SQUARE).interpolate([1, 2, 3])


def test_coefficients_that_overflow_are_explained():
    with pytest.raises(ValueError, match="coefficients overflow"):
        elimination.by_degree([0, 1e-100]).interpolate([0, 1e200])
