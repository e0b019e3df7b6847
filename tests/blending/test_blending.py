"""Gordon surfaces and blends against their curves, the paper's table, and SciPy."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judges import term_dictionaries
from scipy.interpolate import CubicSpline

from lessons_lib import blending, sparse
from lessons_lib.splines import cardinal, lagrange

POINTS = np.random.default_rng(0).random((300, 2))


def wave(z):
    return np.sin(3 * z[..., 0] + np.exp(z[..., -1])) + z.prod(axis=-1)


def vector(z):
    return np.stack([wave(z), z[..., 0] ** 3, np.cos(z.sum(axis=-1))], axis=-1)


def at(x, y):
    return np.stack(np.broadcast_arrays(x, y), axis=-1)


def network(f, xs, ys):
    return {a: lambda y, a=a: f(at(a, y)) for a in xs}, {b: lambda x, b=b: f(at(x, b)) for b in ys}


def ladder(counts, n=1):
    return [cardinal(np.linspace(0, 1, count), n) for count in counts]


@pytest.mark.parametrize("f", [wave, vector])
@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_gordon_surface_matches_every_curve(f, n):
    xs, ys, t = [0.3, 0, 1, 0.45, 0.9], [0, 0.2, 1], np.linspace(0, 1, 501)
    lines = np.array([at(a, t) for a in xs] + [at(t, b) for b in ys])
    assert np.abs(blending.gordon(*network(f, xs, ys), n)(lines) - f(lines)).max() < 1e-12


def test_a_gordon_surface_is_the_boolean_sum_of_scipys_splines():
    xs, ys, (x, y) = np.array([0, 0.3, 0.5, 1]), np.array([0, 0.6, 1]), POINTS[0]
    L = lambda values: CubicSpline(xs, values, bc_type="natural")(x)
    M = lambda values: CubicSpline(ys, values, bc_type="natural")(y)
    expected = L(wave(at(xs, y))) + M(wave(at(x, ys))) - M(L(wave(at(xs[:, None], ys))))
    assert blending.gordon(*network(wave, xs, ys))([x, y]) == pytest.approx(expected, abs=1e-13)


def test_curves_may_be_constant_or_take_one_number_and_vanish_at_the_corners():
    arch, flat = lambda t: math.sin(math.pi * t), lambda t: 0
    assert blending.gordon({0: arch, 1: flat}, {0: flat, 1: arch})([0.5, 0.5]) == pytest.approx(1)


def test_the_papers_blend_reproduces_table_1():
    x, y = sparse.variables(2)
    f = 3 + 2 * x + x**2 + x**2 * y + 5 * y
    bases = [cardinal([0, 1, 2], 2), lagrange([0, 0.5, 1, 1.5, 2])]
    surface = blending.blend(f, [bases, bases])
    assert surface.formula() == f and len(surface.points) == 21
    assert np.abs(surface(2 * POINTS) - f(2 * POINTS)).max() < 1e-13


def test_three_levels_have_the_papers_five_terms():
    weights = blending.blend(wave, [ladder([2, 3, 5])] * 2).weights
    assert weights == {(0, 2): 1, (1, 1): 1, (2, 0): 1, (0, 1): -1, (1, 0): -1}


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
def test_a_blend_samples_only_the_nodes_it_needs_once_each_and_matches_them(dim):
    bases = [lagrange([0.5]), cardinal([1, 0, 0.5], 2), lagrange([0, 0.2, 0.5, 0.7, 1])]
    asked = []
    surface = blending.blend(lambda z: asked.extend(map(tuple, z)) or vector(z), [bases] * dim)
    birth = {0.5: 0, 0: 1, 1: 1, 0.2: 2, 0.7: 2}
    needed = [node for node in product(birth, repeat=dim) if sum(map(birth.get, node)) <= 2]
    assert sorted(asked) == sorted(needed)
    assert np.abs(surface(needed) - vector(np.array(needed))).max() < 1e-13


def test_knots_that_differ_by_rounding_are_one_node():
    coarse, fine = [0, 0.3, 1], np.linspace(0, 1, 11)
    assert 0.3 not in fine
    surface = blending.blend(wave, [[cardinal(coarse, 2), cardinal(fine, 2)]] * 2)
    assert len(surface.points) == 2 * 3 * 11 - 9
    assert np.abs(surface(surface.points) - surface.values).max() < 1e-13


@given(term_dictionaries(2, 3))
def test_one_new_knot_a_level_reproduces_total_degree(terms):
    ticks, f = [0, 1, Fraction(1, 3), -2], sparse.SparsePolynomial(terms)
    bases = [lagrange(ticks[: j + 1]) for j in range(4)]
    assert blending.blend(f, [bases, bases], exact=True).formula() == f


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=1, max_size=3))
def test_any_lower_set_interpolates_and_agrees_with_its_formula(corners):
    levels = {level for a, b in corners for level in np.ndindex(a + 1, b + 1)}
    surface = blending.blend(wave, [ladder([2, 3, 5], 2), ladder([2, 3, 5, 9])], levels=levels)
    assert np.abs(surface(surface.points) - surface.values).max() < 1e-13
    assert np.abs(surface.formula()(POINTS) - surface(POINTS)).max() < 1e-11
    assert np.allclose(surface.refit(2 * surface.values)(POINTS), 2 * surface(POINTS))


def test_two_levels_of_linear_splines_have_order_four():
    points = np.random.default_rng(1).random((20_000, 2))
    blends = [blending.blend(wave, [ladder([m + 1, m * m + 1])] * 2) for m in (8, 16)]
    coarse, fine = (np.abs(b(points) - wave(points)).max() for b in blends)
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.2)


ZERO, ROWS = np.zeros_like, lambda t: np.array([t, t])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (
            lambda: blending.gordon({0: ZERO, 2: lambda y: y / 12}, {0: ZERO, 3: ZERO}),
            "x = 2 and y = 3 do not meet: the gap is 0.25",
        ),
        (lambda: blending.gordon({0: ZERO}, {0: ZERO, 1: ZERO}), "at least 2 curves at fixed x"),
        (lambda: blending.gordon([ZERO], [ZERO]), "dictionary"),
        (lambda: blending.gordon({0: ROWS, 1: ROWS}, {0: ROWS, 1: ROWS}), "axis=-1"),
        (lambda: blending.gordon({0: ZERO}, {0: lambda t: at(t, t)}, 1), "components"),
        (lambda: blending.gordon({0: ZERO}, {0: lambda t: t * np.nan}, 1), "curve y = 0"),
        (lambda: blending.gordon({0: ZERO}, {0: ZERO}, 1)([1, 2, 3]), "2 variable"),
        (lambda: blending.blend(wave, [ladder([3, 4])] * 2), "0.5 of level 0 is missing"),
        (lambda: blending.blend(wave, [ladder([5, 3])] * 2), "coarse to fine"),
        (lambda: blending.blend(wave, ladder([3, 5])), "list of bases"),
        (lambda: blending.blend(wave, [ladder([3, 5]), ladder([3])]), "same number"),
        (lambda: blending.blend(wave, [ladder([3, 5])], levels=[(1,)]), "lower set"),
        (lambda: blending.blend(wave, [ladder([3])], levels=[(0,), (1,)]), "does not pick"),
        (lambda: blending.blend(wave, [ladder([100])] * 5), "limit"),
        (lambda: blending.blend(lambda z: z[0], [ladder([3])] * 2), "9 points but 2 values"),
        (lambda: blending.blend(lambda x, y: x, [ladder([3])] * 2), "one array"),
        (lambda: blending.blend(vector, [ladder([3])] * 2).formula(), "scalar"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
