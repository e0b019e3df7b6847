"""De Boor and Ron's eleven properties of the least space, and their examples (Chapter 7)."""

from fractions import Fraction
from itertools import product
from math import prod

import judges
import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy.polys.matrices import DomainMatrix

from lessons_lib import least
from lessons_lib.polynomial import Polynomial, variables


def lattice_sets(dim, most=8):
    """Small coordinates make lines, conics and planes through many nodes common."""
    point = st.tuples(*[st.integers(-2, 2)] * dim)
    return st.lists(point, min_size=1, max_size=most, unique=True)


node_sets = st.sampled_from([2, 2, 3]).flatmap(lattice_sets)
HEXAGON = np.array([(np.cos(t), np.sin(t)) for t in np.arange(6) * np.pi / 3])


def circle(radius, count=360):
    t = np.arange(count) * 2 * np.pi / count
    return radius * np.column_stack([np.cos(t), np.sin(t)])


def basis(nodes):
    return least.space(nodes, exact=True).basis


def rank(rows):
    return DomainMatrix.from_Matrix(sympy.Matrix(rows)).to_field().rank()


def dimension(polynomials):
    terms = [p.terms() for p in polynomials]
    alphas = list(set().union(*terms))
    return rank([[t.get(alpha, 0) for alpha in alphas] for t in terms])


def spans(space, polynomials):
    return dimension([*space, *polynomials]) == dimension(space)


def vandermonde(nodes, alphas):
    return sympy.Matrix([[judges.monomial(node, alpha) for alpha in alphas] for node in nodes])


def applied(q, r):
    """q(D) r, for the terms of q."""
    x = judges.symbols(r.dim)
    formula = judges.expression(r.terms(), x)
    return sympy.expand(sum(c * sympy.diff(formula, *zip(x, alpha)) for alpha, c in q.items()))


@given(node_sets, st.data())
def test_1_the_nodes_are_poised_for_a_space_that_ignores_their_order(nodes, data):
    space = basis(nodes)
    assert len(space) == rank([list(b(nodes)) for b in space]) == len(nodes)
    assert spans(space, basis(data.draw(st.permutations(nodes))))


@given(lattice_sets(2), st.data())
def test_2_lagrange_polynomials_are_continuous_if_only_the_top_degree_is_incomplete(nodes, data):
    space = least.space(nodes, exact=True)
    assume(space.dimensions[:-1] == list(range(1, len(space.dimensions))))
    velocity = np.array([data.draw(judges.vectors(2)) for _ in nodes])
    for h in (Fraction(1, 10**9), Fraction(1, 10**12)):
        moved = least.space(nodes + h * velocity, exact=True)
        assert moved.dimensions == space.dimensions
        assert abs(moved.lagrange([3, 1]) - space.lagrange([3, 1])).max() < 10**6 * h


def test_2_continuity_fails_at_three_nodes_on_a_line():
    for h in (Fraction(1, 10**3), Fraction(1, 10**6)):
        assert least.space([(-1, 0), (0, h), (1, 0)], exact=True).lebesgue([0, 1]) == 2 / h - 1
    assert least.space([(-1, 0), (0, 0), (1, 0)], exact=True).lebesgue([0, 1]) == 1


@given(lattice_sets(2, most=7), judges.term_dictionaries(2))
def test_3_shrinking_nodes_match_the_derivatives_that_their_space_names(nodes, terms):
    f, h = Polynomial.from_terms(terms), Fraction(1, 10**12)
    shrunk = h * np.array(nodes, dtype=object)
    error = f - least.interpolate(shrunk, f(shrunk), exact=True).polynomial()
    for q in basis(nodes):
        size = max(map(abs, q.terms().values()))
        at_origin = applied(q.terms(), error).subs(dict.fromkeys(judges.symbols(2), 0))
        assert abs(at_origin) < 10**6 * h * size


@pytest.mark.parametrize(
    ("direction", "settles"), [((1, 0), True), ((3, 4), True), ((0, 1), False)]
)
def test_3_a_node_on_a_straight_path_matches_a_derivative_unless_it_is_tangent(direction, settles):
    x, y = variables(2)
    f, h = y**3 + x**3, Fraction(1, 10**9)
    nodes = [(5, 0), (3, 4), (-4, 3), (-3, -4), (0, -5), (5 + h * direction[0], h * direction[1])]
    p = least.interpolate(nodes, f(nodes), exact=True).polynomial()
    if settles:
        assert abs((f - p).derivative(direction)([5, 0])) < 10**3 * h
        assert abs(p([0, 0])) < 10**3
    else:
        assert abs(p([0, 0])) > 1 / h


@given(node_sets, st.data())
def test_4_the_space_is_closed_under_translation_and_differentiation(nodes, data):
    dim, space = len(nodes[0]), basis(nodes)
    a = data.draw(judges.vectors(dim))
    assert spans(space, [b.change_variables(np.eye(dim, dtype=int), a) for b in space])
    assert spans(space, [b.derivative(a) for b in space])


@given(node_sets, judges.fractions)
def test_5_the_space_is_closed_under_scaling(nodes, r):
    p = least.interpolate(nodes, [3**i for i in range(len(nodes))], exact=True).polynomial()
    assert spans(basis(nodes), [p.change_variables(r * np.eye(p.dim, dtype=int))])


@given(node_sets, st.data())
def test_6_an_affine_map_of_the_nodes_acts_on_the_space_by_its_transpose(nodes, data):
    dim = len(nodes[0])
    A = np.array([data.draw(judges.vectors(dim)) for _ in range(dim)])
    assume(rank(A) == dim)
    moved = np.array(nodes) @ A.T + data.draw(judges.vectors(dim))
    assert spans(basis(moved), [b.change_variables(A.T) for b in basis(nodes)])


@given(lattice_sets(2))
def test_6_the_space_is_constant_at_right_angles_to_a_plane_of_nodes(flat):
    nodes = [(s, t, 7 - 2 * s + 3 * t) for s, t in flat]
    assert all(b.derivative([2, -3, 1]).terms() == {} for b in basis(nodes))


@given(node_sets)
def test_7_each_degree_is_as_full_as_the_vandermonde_matrix_allows(nodes):
    dimensions = least.space(nodes, exact=True).dimensions
    alphas = [judges.ordered(len(nodes[0]), k) for k in range(len(dimensions))]
    assert np.cumsum(dimensions).tolist() == [rank(vandermonde(nodes, a)) for a in alphas]


@given(lattice_sets(2, most=12), judges.term_dictionaries(2, degree=3))
def test_7_interpolation_never_raises_the_degree(nodes, terms):
    p = Polynomial.from_terms(terms)
    assert least.interpolate(nodes, p(nodes), exact=True).polynomial().degree <= p.degree


@given(node_sets, st.integers(1, 7))
def test_8_more_nodes_give_a_larger_space(nodes, count):
    assert spans(basis(nodes), basis(nodes[:count]))


@given(lattice_sets(2, most=4), st.sampled_from([1, 2]).flatmap(lambda d: lattice_sets(d, most=3)))
def test_9_a_product_of_node_sets_has_the_products_of_their_polynomials(first, second):
    products = [
        Polynomial.from_terms(
            {a + b: u * v for (a, u), (b, v) in product(p.terms().items(), q.terms().items())}
        )
        for p, q in product(basis(first), basis(second))
    ]
    assert spans(products, basis([s + t for s, t in product(first, second)]))


@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.data())
def test_9_a_lower_set_has_its_own_monomials_in_any_order_of_the_ticks(heights, data):
    ticks = st.lists(judges.fractions, min_size=4, max_size=4, unique=True)
    xs, ys = data.draw(ticks), data.draw(ticks)
    lower = [(i, j) for i, height in enumerate(sorted(heights)[::-1]) for j in range(height)]
    space = basis([(xs[i], ys[j]) for i, j in lower])
    assert set().union(*(b.terms() for b in space)) == set(lower)


@given(node_sets, st.integers(1, 3))
def test_10_leading_terms_of_vanishing_polynomials_are_the_operators_that_annihilate(nodes, k):
    alphas, space = judges.ordered(len(nodes[0]), k), basis(nodes)
    top = [alpha for alpha in alphas if sum(alpha) == k]
    leading = [list(p)[-len(top) :] for p in vandermonde(nodes, alphas).nullspace()]
    for q, r in product(leading, space):
        assert applied(dict(zip(top, q)), r) == 0
    # An operator that annihilates is orthogonal to the space, so this count allows no others.
    assert rank(leading) == len(top) - sum(b.degree == k for b in space)


@given(st.lists(judges.fractions, min_size=1, max_size=9, unique=True))
def test_10_nodes_on_a_circle_give_harmonic_polynomials_two_to_a_degree(slopes):
    nodes = [(2 + (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t) - 1) for t in slopes]
    space, pairs = least.space(nodes, exact=True), divmod(len(nodes) - 1, 2)
    assert all(applied({(2, 0): 1, (0, 2): 1}, b) == 0 for b in space.basis)
    assert space.dimensions == [1] + [2] * pairs[0] + [1] * pairs[1]


@given(node_sets, st.data())
def test_11_rational_arithmetic_constructs_the_interpolant_of_the_definition(nodes, data):
    values = data.draw(judges.vectors(len(nodes)))
    terms = least.space(nodes, exact=True).interpolate(values).polynomial().terms()
    assert terms == judges.least_interpolant(nodes, values)
    assert all(type(c) is Fraction for c in terms.values())


@given(lattice_sets(2, most=5), judges.vectors(2))
def test_the_lebesgue_function_is_the_largest_value_from_data_of_size_one(nodes, x):
    signs = np.array(list(product([1, -1], repeat=len(nodes)))).T
    worst = least.interpolate(nodes, signs, exact=True)(x).max()
    assert least.space(nodes, exact=True).lebesgue(x) == worst


def test_alternating_data_on_the_hexagon_give_the_real_part_of_z_cubed():
    space, points = least.space(HEXAGON), circle(1.3, 17)
    assert space.dimensions == [1, 2, 2, 1]
    cubic = ((points @ [1, 1j]) ** 3).real
    assert space.interpolate([1, -1] * 3)(points) == pytest.approx(cubic, abs=1e-12)


def test_the_hexagon_averages_its_data_out_to_radius_seven_tenths():
    space = least.space(HEXAGON)
    assert space.lebesgue([circle(r) for r in np.linspace(0, 0.7, 15)]) == pytest.approx(1, 1e-12)
    assert space.lebesgue(circle(0.75)).max() > 1.01


def test_with_its_centre_the_hexagon_reaches_five_thirds_midway_between_vertices():
    space, points = least.space([*HEXAGON, (0, 0)]), circle(0.4, 17)
    assert space.dimensions == [1, 2, 3, 1]
    on_circle = space.lebesgue(circle(1))
    assert [on_circle.max(), *on_circle[30::60]] == pytest.approx([5 / 3] * 7, 1e-12)
    expected = least.space(HEXAGON).lagrange(points) - (1 - 0.4**2) / 6
    assert space.lagrange(points)[:, :6] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(
    ("columns", "rows"), [((0, 1), (0, 1)), ((0, 5), (0, 5)), ((2, 3), (4, 5))]
)
def test_two_rows_and_two_columns_of_a_grid_always_give_one_space(columns, rows, exact):
    grid = list(product(range(6), repeat=2))
    nodes = [(i, j) for i, j in grid if i in columns or j in rows]
    monomials = lambda points: [[prod(map(pow, p, a)) for a in grid if min(a) < 2] for p in points]
    space = least.space(nodes, exact=exact)
    assert space.dimensions == [1, 2, 3, 4, 4, 4, 2]
    found = space.interpolate(monomials(nodes))(grid).astype(float)
    assert found == pytest.approx(np.array(monomials(grid)), abs=0 if exact else 1e-7)


def test_the_error_at_forty_random_nodes_has_the_known_spread():
    f = lambda z: np.exp(-(z**2).sum(axis=-1))
    square = np.array(list(product(np.linspace(0, 1, 41), repeat=2)))
    errors = []
    for nodes in np.random.default_rng(0).random((200, 40, 2)):
        space = least.space(nodes)
        assert space.dimensions == [1, 2, 3, 4, 5, 6, 7, 8, 4]
        errors.append(abs(space.interpolate(f(nodes))(square) - f(square)).max())
    # The known percentiles come from 200 other draws, so they agree only to within sampling error.
    ratios = np.percentile(errors, [5, 25, 50, 75, 95]) / [1.1e-4, 2.4e-4, 4.7e-4, 8.7e-4, 2.3e-3]
    assert np.all((ratios > 1 / 1.5) & (ratios < 1.5))
