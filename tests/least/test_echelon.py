"""Ordinary elimination and column pivoting, against SymPy and elimination by degree."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import least_interpolant, monomial, ordered, vectors

from lessons_lib import echelon, elimination

lattice_nodes = st.integers(1, 3).flatmap(
    lambda dim: st.lists(
        st.tuples(*[st.integers(-1, 2)] * dim), min_size=1, max_size=8, unique=True
    )
)


def vandermonde(points, degree):
    return [[monomial(point, a) for a in ordered(len(point), degree)] for point in points]


def assert_spans_the_least_space(basis, points):
    """A basis does if it is independent and least interpolation reproduces a generic member."""
    assert sympy.Matrix([h(points).tolist() for h in basis]).det() != 0
    member = sum(101**j * h for j, h in enumerate(basis))
    assert member.terms() == least_interpolant(points, member(points).tolist())


@given(lattice_nodes)
def test_ordinary_elimination_picks_the_first_independent_monomials(points):
    result = echelon.by_monomial(points)
    degree = sum(result.exponents[-1])
    V, alphas = (
        vandermonde([points[i] for i in result.order], degree),
        ordered(len(points[0]), degree),
    )
    assert (result.L @ result.W).tolist() == V
    assert result.exponents == [alphas[column] for column in sympy.Matrix(V).rref()[1]]
    assert abs(result.L).max() == 1

    values = [[j * j, 1 - j] for j in range(len(points))]
    p = result.interpolate(values)
    assert p(points).tolist() == values and set(p.terms()) <= set(result.exponents)


@given(lattice_nodes)
def test_ordinary_elimination_yields_a_basis_of_the_least_space(points):
    assert_spans_the_least_space(echelon.by_monomial(points).least_terms, points)


def test_the_monomials_jump_when_two_nodes_turn():
    assert echelon.by_monomial([(0, 0), (1, 1e-30)]).exponents == [(0, 0), (0, 1)]
    assert echelon.by_monomial([(0, 0), (1, 0)]).exponents == [(0, 0), (1, 0)]


@given(lattice_nodes, vectors(8))
def test_column_pivoting_gives_the_least_interpolant(points, values):
    result, values = echelon.by_row(points), values[: len(points)]
    assert (result.M @ vandermonde(points, max(result.degrees))).tolist() == result.W.tolist()
    assert result.interpolate(values).terms() == least_interpolant(points, values)
    half = (len(points) + 1) // 2
    assert_spans_the_least_space(result.least_terms[:half], points[:half])


@given(lattice_nodes)
def test_in_pivot_order_column_pivoting_finds_the_rows_of_g(points):
    by_degree = elimination.by_degree(points, exact=True, center=[0] * len(points[0]))
    by_row = echelon.by_row(by_degree.points[by_degree.order])
    assert by_row.W.tolist() == (by_degree.U.diagonal()[:, None] * by_degree.G).tolist()


def test_column_pivoting_takes_vector_values():
    points, values = [(0, 0), (1, 0), (2, 0), (0, 1)], [[1, 0], [2, 5], [0, 0], [7, 1]]
    assert echelon.by_row(points).interpolate(values)(points).tolist() == values


@pytest.mark.parametrize("eliminate", [echelon.by_monomial, echelon.by_row])
def test_mistakes_are_explained(eliminate):
    with pytest.raises(ValueError, match="rows 0 and 2"):
        eliminate([(0, 0), (1, 2), (0, 0)])
    with pytest.raises(ValueError, match="would take very long"):
        eliminate(np.random.default_rng(0).random((200, 2)))
    with pytest.raises(ValueError, match="2 points but 3 values"):
        eliminate([0, 1]).interpolate([1, 2, 3])
