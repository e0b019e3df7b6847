"""Newton–Olver interpolation, against the paper, its definition and Sauer's method."""

from fractions import Fraction as F
from math import prod

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import monomial

from lessons_lib import indexing, olver, sauer
from lessons_lib.polynomial import variables

SIX = [(0, 0), (1, -1), (2, 1), (2, 2), (-1, 2), (-2, 1)]
x, y = variables(2)


def corner(ticks, degree):
    alphas = indexing.neidinger_indices(len(ticks), degree)
    return [[axis[a] for axis, a in zip(ticks, alpha)] for alpha in alphas]


def test_the_papers_example():
    thirds = [
        [3, 3, 3, 3, 3, 3, 3, 0, 0, 0, 0, 0],
        [0, 3, 6, 6, -3, -6, 0, 3, 0, 0, 0, 0],
        [0, -3, 3, 6, 6, 3, 0, 0, 3, 0, 0, 0],
        [0, 0, 0, -2, 4, 20, 0, -5, -2, 3, 0, 0],
        [0, 0, 0, 2, -13, -8, 0, -1, -4, 0, 3, 0],
        [0, 0, 0, 10, 16, 8, 0, -2, 1, 0, 0, 3],
    ]
    p = olver.interpolate(SIX, range(5, 11), exact=True)
    *_, M = olver.steps(SIX, exact=True)
    assert (3 * M).tolist() == (3 * np.hstack([p.A, p.S])).tolist() == thirds
    assert p.basis[1:] == [
        x,
        y,
        x**2 - (5 * x + 2 * y) / 3,
        x * y - (x + 4 * y) / 3,
        y**2 - (2 * x - y) / 3,
    ]
    assert p.coefficients.tolist() == [5, 1, 0, F(113, 156), F(-4, 13), F(79, 156)]
    assert 156 * p.polynomial() == 780 - 69 * x + 15 * y + 113 * x**2 - 48 * x * y + 79 * y**2


def test_the_papers_corner_gives_its_divided_differences():
    points = corner([[0, 1, -1, 0.5], [1, -1, 0, -0.5]], 3)
    p = olver.interpolate(points, [5, 8, 9, 2, 10, 3, 4.25, 16, 3, 2.75], exact=True)
    assert p.coefficients.tolist() == [5, 3, -2, 0, 1, 4, 6, -2, 2, -6]


@given(st.lists(st.permutations(range(-2, 3)), min_size=1, max_size=3))
def test_a_corner_gives_the_classic_basis(ticks):
    points, xs = corner(ticks, 3), variables(len(ticks))
    p, q = (m.interpolate(points, [1] * len(points), exact=True) for m in (olver, sauer))
    for alpha, node, s, r in zip(p.indices, points, p.basis, q.basis):
        factors = [v - t for v, axis, a in zip(xs, ticks, alpha) for t in axis[:a]]
        classic = prod(factors, start=0 * xs[0] + 1)
        assert s == classic and r == classic / classic([node])[0]


@pytest.mark.parametrize("seed", range(40))
def test_poised_nodes_in_any_order_give_sauers_polynomial(seed):
    rng = np.random.default_rng(seed)
    dim, degree = [(2, 3), (2, 4), (3, 2), (4, 2)][seed % 4]
    shear = np.triu(rng.integers(1, 3, (dim, dim)))
    points = np.array(corner([rng.permutation(7) for _ in range(dim)], degree))
    # Sorted, a corner begins with nodes in one hyperplane, so it is not poised in block.
    points = (np.unique(points, axis=0) if seed % 8 < 4 else rng.permutation(points)) @ shear
    values = rng.integers(-9, 10, len(points))
    p, q = olver.interpolate(points, values, exact=True), olver.interpolate(points, values)
    assert p.polynomial() == sauer.interpolate(points, values, exact=True).polynomial()
    assert p(points).tolist() == values.tolist()
    assert abs((q.polynomial() - p.polynomial()).coefficients).max() < 1e-9
    for fit, tol in ((p, 0), (q, 1e-8)):
        degrees = fit.indices.sum(axis=1)
        V = np.prod(points[fit.order][:, None] ** fit.indices, axis=2)
        leading = degrees[:, None] <= degrees
        assert abs(fit.S - np.eye(len(V), dtype=int))[leading].max() <= tol
        assert not fit.A[degrees[:, None] > degrees].any()
        assert abs(fit.S @ V.T - fit.A).max() <= tol
        assert abs(fit.coefficients @ fit.A - values[fit.order]).max() <= tol


@given(st.lists(st.tuples(*[st.integers(-2, 2)] * 2), min_size=6, max_size=6, unique=True))
def test_the_determinants_decide_what_is_refused_and_what_is_reordered(points):
    V = sympy.Matrix([[monomial(p, a) for a in indexing.neidinger_indices(2, 2)] for p in points])
    if V.det() == 0:
        for exact in (False, True):
            with pytest.raises(ValueError, match="not poised for degree 2.*sauer"):
                olver.interpolate(points, range(6), exact=exact)
    else:
        order = olver.interpolate(points, range(6), exact=True).order.tolist()
        assert (order == list(range(6))) == (V[:3, :3].det() != 0)


def test_an_order_that_is_poised_in_block_survives_a_zero_entry():
    points = [(0, 0), (0, 1), (1, 0)]
    assert olver.interpolate(points, [1, 2, 3], exact=True).order.tolist() == [0, 1, 2]


@pytest.mark.parametrize("exact", [False, True])
def test_refusals_name_the_degree_at_fault(exact):
    t = np.arange(10)
    for points, message in [
        (np.column_stack([t, 2 * t]), "polynomial of degree 1 vanishes.*sauer"),
        (np.column_stack([t, t**2]), "polynomial of degree 2 vanishes.*sauer"),
        (np.column_stack([t, t**3]), "polynomial of degree 3 vanishes.*sauer"),
        (SIX[:5], "degree 1 needs 3 and degree 2 needs 6.*sauer"),
    ]:
        with pytest.raises(ValueError, match=message):
            olver.interpolate(points, np.ones(len(points)), exact=exact)
    with pytest.raises(ValueError, match="block of degree 1 is singular"):
        list(olver.steps([(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)], exact=exact))
