"""least.interpolate and least.space on small problems, against the definition."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import expression, least_interpolant, ordered, symbols, vectors

from lessons_lib import AccuracyWarning, least, nodes

AWKWARD = {
    "line": [(t, 2 * t - 1) for t in range(-3, 4)],
    "two lines": [(t, s * t) for t in (-2, -1, 1, 2) for s in (-1, 2)],
    "circle": [p for p in product(range(-5, 6), repeat=2) if p[0] ** 2 + p[1] ** 2 == 25],
    "parabola": [(t, t * t) for t in range(-4, 5)],
    "twisted cubic": [(t, t**2, t**3) for t in range(-3, 4)],
    "plane in space": [(a, b, a - 2 * b) for a in range(3) for b in range(3)],
    "sphere": [p for p in product(range(-2, 3), repeat=3) if np.dot(p, p) == 5],
    "sphere in four": [p for p in product(range(-1, 2), repeat=4) if np.dot(p, p) == 2],
    **{
        f"lattice in {d}": list(product(range(-1, m), repeat=d))
        for d, m in [(1, 6), (2, 3), (3, 2), (4, 1)]
    },
}


@st.composite
def problems(draw, order=0):
    """Points from an awkward set, derivatives up to some order at them, and values."""
    pool = AWKWARD[draw(st.sampled_from(sorted(AWKWARD)))]
    condition = st.tuples(st.sampled_from(pool), st.sampled_from(ordered(len(pool[0]), order)))
    size = draw(st.integers(1, min(len(pool), 12 - 2 * order)))
    points, alphas = zip(*draw(st.lists(condition, min_size=size, max_size=size, unique=True)))
    return points, draw(vectors(size)), alphas


def nearby(points):
    points = np.array(points, dtype=float)
    return points[0] + np.random.default_rng(0).uniform(-1, 1, (9, points.shape[1]))


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7 * max(1, abs(expected).max()))


@given(problems())
def test_values_give_the_definition_also_rotated_scaled_and_moved(problem):
    points, values, _ = problem
    exact = least.interpolate(points, values, exact=True)
    assert exact.polynomial().terms() == least_interpolant(points, values)
    z, dim = nearby(points), len(points[0])
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(dim, dim)))[0]
    for A, b in [(np.eye(dim), 0), (1e3 * rotation, 1e7), (1e-6 * rotation, 1e-3)]:
        p = least.interpolate(points @ A + b, values)
        assert p.space.dimensions == exact.space.dimensions
        assert_close(p(z @ A + b), exact(z))
        assert_close(p.polynomial()(z @ A + b), exact(z))


@given(problems(order=2))
def test_derivative_data_give_the_definition_also_scaled(problem):
    points, values, alphas = problem
    exact = least.interpolate(points, values, derivatives=alphas, exact=True)
    assert exact.polynomial().terms() == least_interpolant(points, values, alphas)
    z = nearby(points)
    for scale in (1, 1e3):
        data = np.array(values, dtype=float) / scale ** np.sum(alphas, axis=1)
        p = least.interpolate(scale * np.array(points), data, derivatives=alphas)
        assert_close(p(scale * z), exact(z))


@given(problems(), st.data())
def test_values_with_gradients_move_and_turn_with_the_nodes(problem, data):
    sites = np.array(problem[0][:4])
    n, dim = sites.shape
    table = np.array([data.draw(vectors(dim + 1)) for _ in sites])
    alphas = np.tile(np.eye(dim + 1, dim, k=-1, dtype=int), (n, 1))
    points, z = np.repeat(sites, dim + 1, axis=0), nearby(sites)
    exact = least.interpolate(points, table.ravel(), derivatives=alphas, exact=True)
    R = np.linalg.qr(np.random.default_rng(1).normal(size=(dim, dim)))[0]
    turned = np.column_stack([table[:, 0], table[:, 1:] @ R / 1e3])
    p = least.interpolate(1e3 * points @ R + 1e7, turned.ravel(), derivatives=alphas)
    assert_close(p(1e3 * z @ R + 1e7), exact(z))


@pytest.mark.parametrize("exact", [False, True])
def test_a_birkhoff_space_is_homogeneous_about_the_origin_not_the_nodes(exact):
    assert least.interpolate([5], [2], derivatives=[1], exact=exact)(0) == pytest.approx(0)


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("stretch", [1, 1000])
def test_whole_awkward_sets_in_unequal_units(name, stretch):
    points = np.array(AWKWARD[name])
    units = np.array([stretch] + [1] * (points.shape[1] - 1))
    values, z = np.arange(len(points)) ** 2 % 7, nearby(points) * units
    exact, rounded = (least.space(points * units, exact=e) for e in (True, False))
    assert rounded.dimensions == exact.dimensions
    assert_close(rounded.interpolate(values)(z), exact.interpolate(values)(z))


@given(problems())
def test_both_bases_are_homogeneous_and_reproduced(problem):
    points = np.array(problem[0])
    exact, z = least.space(points, exact=True), nearby(points)
    for space in (exact, least.space(points)):
        degrees = [b.degree for b in space.basis]
        assert np.bincount(degrees).tolist() == exact.dimensions
        for b in space.basis:
            assert {sum(alpha) for alpha in b.terms()} == {b.degree}
            assert_close(exact.interpolate(b(points))(z), b(z))


@given(problems())
def test_the_ideal_has_exactly_the_nodes_as_its_zeros(problem):
    points = problem[0][:7]
    x, ideal = symbols(len(points[0])), least.space(points, exact=True).ideal
    assert not any(np.any(g(points)) for g in ideal)
    # They vanish at n nodes and leave only n monomials standing, so they generate the ideal.
    basis = sympy.groebner([expression(g.terms(), x) for g in ideal], *x, order="grevlex")
    leading = np.array([g.monoms(order="grevlex")[0] for g in basis.polys])
    standing = [a for a in ordered(len(x), len(points)) if not (leading <= a).all(axis=1).any()]
    assert len(standing) == len(points)
    rounded = least.space(points).ideal
    assert [g.degree for g in rounded] == [g.degree for g in ideal]
    assert all(abs(g(points)).max() < 1e-8 * abs(g(nearby(points))).max() for g in rounded)


def test_a_grid_needs_two_generators_and_birkhoff_data_have_none():
    assert [g.degree for g in least.space(AWKWARD["lattice in 2"], exact=True).ideal] == [4, 4]
    hermite = least.space([0, 0, 1], derivatives=[0, 1, 0], exact=True)
    assert [g.terms() for g in hermite.ideal] == [{(2,): -1, (3,): 1}]
    with pytest.raises(ValueError, match="no gap"):
        _ = least.space([0, 1], derivatives=[0, 1]).ideal


def test_birkhoff_data_can_skip_a_degree():
    assert least.space([-1, 0, 1], derivatives=[0, 1, 0]).dimensions == [1, 1, 0, 1]


@pytest.mark.parametrize("exact", [False, True])
def test_lagrange_and_lebesgue_equal_the_products_in_one_variable(exact):
    space = least.space([0, 1, 3], exact=exact)
    assert space.lagrange(2).tolist() == pytest.approx([-1 / 3, 1, 1 / 3])
    assert space.lebesgue([2, 1]).tolist() == pytest.approx([5 / 3, 1])


def test_alternating_data_on_the_hexagon_give_the_harmonic_cubic():
    angles = np.arange(6) * np.pi / 3
    p = least.interpolate(np.column_stack([np.cos(angles), np.sin(angles)]), (-1) ** np.arange(6))
    terms = {alpha: c for alpha, c in p.polynomial().terms().items() if abs(c) > 1e-12}
    assert terms == pytest.approx({(3, 0): 1, (1, 2): -3})


def test_poised_nodes_give_neidingers_quadratic():
    points = [(0, 0), (1, -1), (2, 1), (2, 2), (-1, 2), (-2, 1)]
    p = least.interpolate(points, range(5, 11), exact=True).polynomial()
    expected = {(0, 0): 780, (1, 0): -69, (0, 1): 15, (2, 0): 113, (1, 1): -48, (0, 2): 79}
    assert (156 * p).terms() == expected


@pytest.mark.parametrize("degree", [1, 2, 13, 20])
def test_padua_points_reproduce_polynomials_of_their_degree(degree):
    def f(z):
        return (0.2 + 0.5 * z[:, 0] - 0.3 * z[:, 1]) ** degree

    points, elsewhere = nodes.padua(degree), np.random.default_rng(0).uniform(-1, 1, (99, 2))
    p = least.interpolate(points, f(points))
    assert p.degree == degree
    np.testing.assert_allclose(p(elsewhere), f(elsewhere), atol=1e-11)


@pytest.mark.parametrize("exact", [False, True])
def test_refit_and_vector_values_equal_separate_fits(exact):
    points, values = [(0, 0), (1, 0), (0, 1), (2, 3)], np.array([[1, 5], [2, 0], [3, 1], [4, 4]])
    first = least.interpolate(points, values[:, 0], exact=exact)
    second = least.interpolate(points, values[:, 1], exact=exact)
    expected = [first([0.5, 0.5]), second([0.5, 0.5])]
    np.testing.assert_allclose(first.refit(values)([0.5, 0.5]), expected)


def test_floats_are_read_as_their_shortest_decimals():
    p = least.interpolate([0, 0.1], [0, 0.3], exact=True)
    assert p.polynomial().terms() == {(1,): 3}
    assert p(Fraction(1, 7)) == Fraction(3, 7)


def test_missed_data_warn_at_the_callers_line():
    points = np.linspace(0, 1, 100)
    with pytest.warns(AccuracyWarning, match="misses its own data by") as caught:
        least.interpolate(points, (-1.0) ** np.arange(100))
    assert caught[0].filename == __file__


def test_a_larger_tol_takes_nearly_collinear_nodes_for_collinear():
    points = [(0, 0), (1, Fraction(1, 10**6)), (2, 0)]
    assert (
        least.interpolate(
            points,
            [0, 1, 0],
        ).degree
        == 1
    )
    assert least.interpolate(points, [0, 1, 0], tol=1e-3).degree == 2


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("points", "values", "message"),
    [
        ([(0, 0), (1, 2), (3, 3), (1, 2)], [1, 2, 3, 4], "rows 1 and 3"),
        ([(0, 0), (np.nan, 2)], [1, 2], "nan in row 1 of the points"),
        ([(0, 0), (1, 2)], [1, np.inf], "inf in row 1 of the values"),
        ([0, 1, 2], [1, 2], "3 points but 2 values"),
        ([], [], "no points"),
        ([(0, 0), (1,)], [1, 2], "differ in length"),
        (np.arange(5001), np.arange(5001), "limit of 5,000"),
    ],
)
def test_mistakes_are_explained(points, values, message, exact):
    with pytest.raises(ValueError, match=message):
        least.interpolate(points, values, exact=exact)


def test_exact_arithmetic_that_would_seem_to_hang_is_refused():
    with pytest.raises(ValueError, match="would take very long"):
        least.interpolate(nodes.padua(13), np.ones(105), exact=True)
    with pytest.raises(ValueError, match="Reaching degree 39 in 4"):
        least.space(np.outer(range(40), [1, 2, 3, 4]), exact=True)


def test_derivatives_may_be_whole_floats():
    assert least.space([0, 0], derivatives=np.array([0.0, 1.0])).dimensions == [1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"derivatives": [(1, 0), (0, 0), (1, 0)]}, "rows 0 and 2.*dependent"),
        ({"derivatives": [(1, 0), (0, 0)]}, r"shape \(2, 2\)"),
        ({"derivatives": [(0, 0), (0, 0), (-1, 0)]}, "whole number"),
        ({"derivatives": [(0, 0), (0, 0), (0.5, 0)]}, "whole number"),
        ({"derivatives": [(0, 0), (0, 0), (10**9, 0)]}, "limit"),
        ({"tol": -1}, "tol must be"),
        ({"tol": 0.1, "exact": True}, "Leave out tol"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        least.interpolate([(0, 0), (1, 1), (0, 0)], [1, 2, 3], **options)
