"""Each fast path for scattered nodes gives what the method as taught gives."""

import tracemalloc
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from numpy.polynomial.chebyshev import chebval2d

from lessons_lib import AccuracyWarning, arnoldi, functionals, indexing, least, nodes, olver, sauer
from lessons_lib.core import dixon
from lessons_lib.least.engine import poised_space
from lessons_lib.least.engine.frames import Frame

RNG = np.random.default_rng(0)
EXACT_NODES = {
    "poised": RNG.integers(-50, 50, (15, 2)),
    "top degree incomplete": RNG.integers(-50, 50, (13, 3)),
    "grid": list(product([0, Fraction(1, 3), 1, 5], [-1, Fraction(1, 2), 2])),
    "parabola": [(t, t * t) for t in range(9)],
    "collinear modulo the prime": [(0, 0), (1, 1), (2, 2 + sympy.prevprime(2**dixon.BITS))],
}


@pytest.mark.parametrize("points", EXACT_NODES.values(), ids=EXACT_NODES)
def test_integers_give_the_space_that_elimination_in_fractions_gives(points):
    values = np.arange(2 * len(points)).reshape(-1, 2) ** 3 % 11
    fast = least.space(points, exact=True)
    taught = functionals.space([functionals.derivative(z) for z in points], exact=True)
    assert fast.basis == taught.basis
    assert fast.interpolate(values).polynomial() == taught.interpolate(values).polynomial()


TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])
POISED_NODES = {
    "Padua": nodes.padua(14),
    "thin, turned and moved": nodes.padua(14) * [3, 0.01] @ TURN + [5, -2],
    "one variable": nodes.chebyshev(120)[:, None],
    "three variables": np.cos(np.pi * np.random.default_rng(0).random((120, 3))),
}


@pytest.mark.parametrize("points", POISED_NODES.values(), ids=POISED_NODES)
def test_the_short_cut_gives_arnoldis_interpolant(points, monkeypatch):
    values = np.random.default_rng(0).uniform(-1, 1, (len(points), 2))
    fast = least.interpolate(points, values)
    monkeypatch.setattr(poised_space, "space", lambda *_: None)
    taught = least.interpolate(points, values)
    assert isinstance(fast.space, poised_space.PoisedSpace)
    assert fast.space.dimensions == taught.space.dimensions
    between = (points[1:] + points[:-1]) / 2
    assert abs(fast(between) - taught(between)).max() < 1e-10 * abs(taught(between)).max()


def test_the_short_cut_gives_the_power_form_the_basis_and_the_ideal():
    points = nodes.padua(13) * [1, 2] + [0.5, 0]
    x, y = points.T
    p = least.interpolate(points, 2 - x**3 * y + 5 * y**2)
    terms = {alpha: round(c, 7) for alpha, c in p.polynomial().terms().items() if abs(c) > 1e-7}
    assert terms == {(0, 0): 2, (3, 1): -1, (0, 2): 5}
    monomials = [{tuple(alpha): 1} for alpha in indexing.multi_indices(2, 13).tolist()]
    assert [b.terms() for b in p.space.basis] == monomials
    assert [g.degree for g in p.space.ideal] == [14] * 15


GRID = np.array(list(product(nodes.chebyshev(11), nodes.chebyshev(9))))  # As many nodes as Π_14


@pytest.mark.parametrize("error, tol", [(0, None), (1e-14, None), (1e-9, 1e-6), (1e-4, 5e-3)])
def test_a_grid_to_within_the_tolerance_is_not_taken_to_be_poised(error, tol):
    points = GRID + error * np.random.default_rng(0).uniform(-1, 1, GRID.shape)
    assert poised_space.space(points, Frame.around(points, tol)) is None


def test_nodes_that_are_barely_poised_still_warn():
    points = GRID + 1e-10 * np.random.default_rng(0).uniform(-1, 1, GRID.shape)
    with pytest.warns(AccuracyWarning, match="wrong one"):
        least.space(points)


def test_nodes_that_are_flat_to_rounding_are_not_taken_to_be_poised():
    points = np.column_stack([nodes.chebyshev(104), 1e-17 * np.random.default_rng(0).random(105)])
    assert least.space(points).dimensions == [1] * 105


def rough_polynomial(degree):
    """Return a polynomial of size about 1 whose Chebyshev coefficients do not decay."""
    C = np.random.default_rng(0).uniform(-1, 1, (degree + 1, degree + 1)) / degree
    return lambda z: chebval2d(*z.T, np.triu(C)[:, ::-1])


def test_rough_data_at_padua_points_of_degree_60_keep_their_digits_between_the_nodes():
    f, points, between = rough_polynomial(60), nodes.padua(60), nodes.padua(23)
    assert abs(least.interpolate(points, f(points))(between) - f(between)).max() < 1e-12


def test_a_replay_that_is_right_only_at_the_nodes_warns():
    points = np.delete(nodes.padua(64), 900, axis=0)
    p = least.interpolate(points, np.cos(points @ [1, 2]))
    with pytest.warns(AccuracyWarning, match="misses its own data"):
        p.refit(np.random.default_rng(0).uniform(-1, 1, len(points)))


def test_a_replay_past_the_degree_of_any_power_form_serves_many_points():
    t, s = nodes.chebyshev(1010), np.linspace(-1, 1, 4100)
    p = least.interpolate(np.outer(t, [1, 2]), np.cos(t))
    np.testing.assert_allclose(p(np.outer(s, [1, 2])), np.cos(s), atol=1e-12)


@pytest.mark.parametrize("points", [nodes.padua(12), RNG.random((40, 3)), nodes.chebyshev(30)])
def test_many_points_are_summed_without_a_replay_to_the_same_values(points, monkeypatch):
    points = 3 * points.reshape(len(points), -1) + 1
    p = least.interpolate(points, np.cos(np.outer(points.sum(axis=1), [1, 2])))
    z = np.random.default_rng(0).uniform(points.min(), points.max(), (2000, points.shape[1]))
    replayed = np.vstack([p(part) for part in np.split(z, 4)])
    p(z)
    monkeypatch.delattr(arnoldi, "values")
    assert abs(p(z) - replayed).max() < 1e-12 * abs(replayed).max()


def test_a_chebyshev_sum_that_would_lose_digits_is_not_used():
    rng = np.random.default_rng(0)
    points, values = rng.uniform(-1, 1, (150, 2)), rng.uniform(-1, 1, 150)
    p = least.interpolate(points, values)
    assert abs(p(np.tile(points, (10, 1))) - np.tile(values, 10)).max() < 1e-11


@pytest.mark.parametrize("method, degree", [(least, 12), (least, 20), (sauer, 20), (olver, 20)])
def test_evaluation_needs_little_memory_beyond_input_and_output(method, degree):
    points, z = nodes.padua(degree), np.random.default_rng(0).uniform(-1, 1, (200_000, 2))
    p = method.interpolate(points, np.cos(points.sum(axis=1)))
    tracemalloc.start()
    p(z)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * len(z)  # The rate of 200 MB for a million points
