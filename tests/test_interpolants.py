"""One interface: the same tests on every class of interpolant, and on each engine behind it.

Each case can reproduce a polynomial, so SymPy knows its derivatives and integrals.
"""

import copy
import pickle
import pickletools
import re
import warnings
from dataclasses import dataclass
from fractions import Fraction as F
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.chebyshev import chebder, chebint, chebval2d
from scipy.interpolate import CubicSpline

from lessons_lib import (
    AccuracyWarning,
    adaptive,
    blending,
    fitting,
    functionals,
    least,
    newton,
    nodes,
    olver,
    sauer,
    splines,
)
from lessons_lib.core import pickling
from lessons_lib.core.interpolant import Interpolant
from lessons_lib.splines import cardinal, lagrange

X, Y = sympy.symbols("x y")
CUBIC = 2 - X + 3 * X * Y + Y**2 - X**2 * Y / 2 + Y**3
BIQUADRATIC = 2 - X + 3 * X * Y + Y**2 - X**2 * Y / 2
BILINEAR = 2 - X + 5 * Y + 3 * X * Y
HARMONIC = 1 + X - 2 * Y + X**2 - Y**2 + X**3 - 3 * X * Y**2

TEN = [(0, 0), (3, -1), (2, 1), (2, 3), (-1, 2), (-2, 1), (1, -2), (-3, -1), (4, 2), (0, 4)]
RANDOM = np.random.default_rng(0).uniform(-2, 3, (17, 2))
SLANTED = nodes.padua(13) * [6, 0.5] @ [[0.8, 0.6], [-0.6, 0.8]] + [0.5, 0.5]
CIRCLE = 2 * np.array([(np.cos(t), np.sin(t)) for t in np.arange(9) * 2 * np.pi / 9])
GRID = list(product([-2, 0, 1, 3], [-1, 0, 2, 3]))
WIDE = list(product(np.linspace(-2, 3, 40), [-1, 0, 1, 3]))
HERMITE = [(z, alpha) for z in TEN[:4] for alpha in [(0, 0), (1, 0), (0, 1)]]
CELLS = [((a, b), (a + 1, b + 2)) for a, b in TEN]
SPLINES = [[lagrange([-2, 3]), cardinal([3, -2, 0, 1, F(5, 2), -1], 2)]] * 2
POLYNOMIALS = [[lagrange([0]), lagrange([0, 3, -2]), lagrange([1, 0, 3, -2])]] * 2

PROBES = np.array([(F(1, 3), F(1, 2)), (F(-1, 4), F(1, 5)), (F(5, 4), F(7, 6))])
BOUNDS = [(F(-1, 2), F(3, 2)), (F(1, 4), 1)]


def at(f, points):
    """Return the exact values of a SymPy expression."""
    rows = [map(sympy.Rational, z) for z in np.asarray(points, dtype=object).tolist()]
    return np.array([F(str(sympy.sympify(f).subs(zip((X, Y), z)))) for z in rows])


def over(f, bounds):
    return F(str(sympy.integrate(f, *((t, *ends) for t, ends in zip((X, Y), bounds)))))


@dataclass
class Case:
    """An interpolant to ``f``. If its data are not values, ``data`` takes a function to them."""

    f: object
    build: object
    data: object = None
    exact: bool = False
    is_polynomial: bool = True
    takes_vectors: bool = True


def scattered(method, points, f=CUBIC, exact=False):
    return Case(f, lambda: method.interpolate(points, at(f, points), exact=exact), exact=exact)


def on_grid(grid, f, exact=False):
    build = lambda: newton.interpolate(grid, at(f, grid.points), exact=exact)
    return Case(f, build, exact=exact)


def hermite(exact):
    data = lambda f: np.array([at(f.diff(X, a, Y, b), [z])[0] for z, (a, b) in HERMITE])
    points, alphas = zip(*HERMITE)
    build = lambda: least.interpolate(points, data(CUBIC), derivatives=alphas, exact=exact)
    return Case(CUBIC, build, data, exact)


def averages(exact):
    data = lambda f: np.array([over(f, zip(*cell)) / 2 for cell in CELLS])
    conditions = [functionals.average(*cell) for cell in CELLS]
    build = lambda: functionals.space(conditions, exact=exact).interpolate(data(CUBIC))
    return Case(CUBIC, build, data, exact)


def blended(ladders, f, exact=False):
    build = lambda: blending.blend(lambda z: at(f, z), ladders, exact=exact)
    return Case(f, build, exact=exact, is_polynomial=ladders is POLYNOMIALS)


def fitted(points, f, method):
    def build():
        with warnings.catch_warnings():  # So few nodes cannot predict each other.
            warnings.simplefilter("ignore", AccuracyWarning)
            return fitting.fit(points, at(f, points), method)

    return Case(f, build, is_polynomial=method != "spline", takes_vectors=False)


CASES = {
    "least, replayed": scattered(least, RANDOM),
    "least, poised and slanted": scattered(least, SLANTED),
    "least, on a circle": scattered(least, CIRCLE, HARMONIC),
    "least, on a grid": scattered(least, GRID),
    "least, exact": scattered(least, GRID, exact=True),
    "least with slopes": hermite(exact=False),
    "least with slopes, exact": hermite(exact=True),
    "least with averages": averages(exact=False),
    "least with averages, exact": averages(exact=True),
    "Newton": on_grid(newton.Grid.chebyshev(2, 4, bounds=(-2, 3)), CUBIC),
    "Newton, exact": on_grid(newton.Grid.from_points(GRID), CUBIC, exact=True),
    "Newton, adaptive": Case(
        CUBIC, lambda: adaptive.interpolate(lambda z: at(CUBIC, z), [(-2, 3)] * 2, 40, patience=1)
    ),
    "Sauer": scattered(sauer, RANDOM),
    "Sauer, exact": scattered(sauer, GRID, exact=True),
    "Olver": scattered(olver, TEN),
    "Olver, exact": scattered(olver, TEN, exact=True),
    "blend of splines": blended(SPLINES, BILINEAR),
    "blend of splines, exact": blended(SPLINES, BILINEAR, exact=True),
    "blend of polynomials": blended(POLYNOMIALS, BIQUADRATIC),
    "blend of polynomials, exact": blended(POLYNOMIALS, BIQUADRATIC, exact=True),
    "fit by Newton": fitted(GRID, CUBIC, "newton"),
    "fit by least": fitted(RANDOM * [1, 3], CUBIC, "least"),
    "fit by splines": fitted(WIDE, BILINEAR, "spline"),
}


@cache
def built(name):
    return CASES[name].build()


@pytest.fixture(params=CASES)
def name(request):
    return request.param


@pytest.fixture
def case(name):
    return CASES[name]


@pytest.fixture
def p(name):
    return built(name)


def data_of(case, p, f):
    return case.data(f) if case.data else at(f, p.points)


def assert_right(found, expected, exact):
    """Fractions must be equal, and floats equal to nine digits."""
    found, expected = np.asarray(found), np.asarray(expected)
    assert found.shape == expected.shape
    if exact:
        assert all(type(v) is F for v in found.flat) and (found == expected).all()
    else:
        assert found.dtype == float
        np.testing.assert_allclose(found, expected.astype(float), rtol=1e-9, atol=1e-9)


def test_it_has_the_interface(p, case):
    assert isinstance(p, Interpolant)
    assert p.dim == 2 and p.exact is case.exact and p.points.shape[1:] == (2,)
    assert p.points.dtype == (object if case.exact else float)


def test_it_gives_fractions_at_fractions_if_exact_and_otherwise_floats(p, case):
    assert_right(p(PROBES), at(case.f, PROBES), case.exact)
    assert_right(p(PROBES.astype(float)), at(case.f, PROBES), exact=False)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (2, 3)])
def test_values_and_derivatives_are_arranged_as_the_points_are(p, shape):
    for function, kind in product((p, p.derivative([1, 2])), (float, int)):
        values = function(np.ones((*shape, 2), dtype=kind))
        assert np.shape(values) == shape and isinstance(values, np.ndarray) == bool(shape)


@pytest.mark.parametrize(
    "directions",
    [[(1, 0)], [(0, 1)], [(2, -3)], [(1, 0), (0, 1)], [(1, 2), (1, 2), (F(1, 2), 0)], [(0, 0)]],
    ids=str,
)
def test_derivatives_equal_sympys(p, case, directions):
    f = case.f
    for u, v in directions:
        f = u * f.diff(X) + v * f.diff(Y)
    slope, expected = p.derivative(*directions), at(f, PROBES)
    assert_right(slope(PROBES), expected, case.exact)
    assert_right(slope(PROBES.astype(float)), expected, exact=False)


def test_a_derivative_can_be_differentiated_again(p, case):
    expected = at((case.f.diff(X) + case.f.diff(Y)).diff(Y), PROBES)
    assert_right(p.derivative([1, 1]).derivative([0, 1])(PROBES), expected, case.exact)


def test_a_derivative_past_the_degree_is_zero(p):
    assert not np.any(p.derivative(*[[1, 1]] * 20)(PROBES))


def test_integrals_equal_sympys(p, case):
    assert_right(p.integral(BOUNDS), over(case.f, BOUNDS), case.exact)
    assert_right(p.integral(region=(0, 1)), over(case.f, [(0, 1)] * 2), case.exact)


@pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
def test_refit_gives_the_interpolant_to_other_values_and_leaves_the_first(p, case):
    f = 3 * case.f + X - 1
    other = p.refit(data_of(case, p, f))
    assert type(other) is type(p) and other.points.tolist() == p.points.tolist()
    assert_right(other(PROBES), at(f, PROBES), case.exact)
    assert_right(other.derivative([1, 0])(PROBES), at(f.diff(X), PROBES), case.exact)
    assert_right(other.integral(BOUNDS), over(f, BOUNDS), case.exact)
    assert_right(p(PROBES), at(case.f, PROBES), case.exact)


def test_vector_values_are_treated_one_component_at_a_time(p, case):
    fs = [case.f, X - 1, 2 * case.f + Y]
    data = np.column_stack([data_of(case, p, f) for f in fs])
    if not case.takes_vectors:
        with pytest.raises(ValueError, match="one column at a time"):
            p.refit(data)
        return
    q, each = p.refit(data), lambda rule: np.stack([rule(f) for f in fs], axis=-1)
    assert_right(q(PROBES), each(lambda f: at(f, PROBES)), case.exact)
    assert_right(q.derivative([0, 1])(PROBES), each(lambda f: at(f.diff(Y), PROBES)), case.exact)
    assert_right(q.integral(BOUNDS), each(lambda f: over(f, BOUNDS)), case.exact)
    if case.is_polynomial and len(p.points) < 100:
        assert_right(q.polynomial()(PROBES), q(PROBES), case.exact)


@pytest.mark.filterwarnings("ignore:.*power form:lessons_lib.AccuracyWarning")
def test_the_power_form_is_the_same_function_or_the_error_says_what_to_use(p, case):
    if case.is_polynomial:
        assert_right(p.polynomial()(PROBES), at(case.f, PROBES), case.exact)
    else:
        with pytest.raises(ValueError, match="piece by piece.*(formula|newton)"):
            p.polynomial()


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda p: p([1, 2, 3]), "2 variable"),
        (lambda p: p([np.nan, 0]), "finite"),
        (lambda p: p.derivative([1, 0, 0]), "list of 2"),
        (lambda p: p.derivative(0), "list of 2"),
        (lambda p: p.derivative([1, 0])([1]), "2 variable"),
        (lambda p: p.integral([(0, 1)] * 3), "2 such pair"),
        (lambda p: p.integral((1, 0)), "low < high"),
        (lambda p: p.refit([1, 2]), "points but 2 values"),
    ],
)
def test_a_mistake_is_explained(p, mistake, advice):
    with pytest.raises(ValueError, match=advice):
        mistake(p)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if not case.exact])
def test_an_integral_that_overflows_is_refused(p):
    with pytest.raises(ValueError, match="overflow"):
        p.integral((0, 1e200))


@pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
def test_a_pickle_opens_whole(p, case):
    slope = p.derivative([1, 2])
    p(PROBES.astype(float))  # This fills the caches.
    for q, other in (pickle.loads(pickle.dumps((p, slope))), copy.deepcopy((p, slope))):
        assert type(q) is type(p) and repr(q) == repr(p) and (q.points == p.points).all()
        assert (q(PROBES) == p(PROBES)).all() and (other(PROBES) == slope(PROBES)).all()
        assert q.integral(BOUNDS) == p.integral(BOUNDS)
        assert_right(q.refit(data_of(case, p, X))(PROBES), PROBES[:, 0], case.exact)


def test_a_pickle_names_no_engine_since_later_releases_may_replace_it(p):
    p(PROBES.astype(float))
    words = {word for _, word, _ in pickletools.genops(pickle.dumps(p)) if isinstance(word, str)}
    assert any(word.startswith("lessons_lib.") for word in words)
    assert not [word for word in words if re.search("engine|evaluation|lapack|chebyshev", word)]


def test_a_pickle_from_a_later_release_is_refused_by_name(p, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(pickling, "FORMAT", pickling.FORMAT + 1)
        stored = pickle.dumps(p)
    with pytest.raises(ValueError, match="Upgrade lessons_lib"):
        pickle.loads(stored)


def test_a_pickle_keeps_what_the_user_attached(p):
    labelled = copy.copy(p)
    labelled.note = "the second run"
    assert pickle.loads(pickle.dumps(labelled)).note == "the second run"


def rough(degree):
    """Return the Chebyshev coefficients of a polynomial of size about 1, which do not decay."""
    C = np.random.default_rng(0).uniform(-1, 1, (degree + 1, degree + 1)) / degree
    return np.triu(C)[:, ::-1]


@pytest.mark.parametrize(
    ("method", "points", "degree"),
    [
        (least.interpolate, nodes.padua(50), 50),
        (least.interpolate, np.vstack([nodes.padua(30), [(0.31, 0.27)]]), 30),
        (sauer.interpolate, nodes.padua(50), 50),
        (olver.interpolate, nodes.padua(50), 50),
    ],
    ids=["least", "least, replayed", "Sauer", "Olver"],
)
def test_at_high_degree_derivatives_and_integrals_keep_the_accuracy(method, points, degree):
    C, z = rough(degree), nodes.padua(11)
    p = method(points, chebval2d(*points.T, C))
    for orders in [(1, 0), (1, 1), (0, 3)]:
        expected = chebval2d(*z.T, chebder(chebder(C, orders[0]), orders[1], axis=1))
        found = p.derivative(*np.eye(2).repeat(orders, axis=0))(z)
        assert abs(found - expected).max() < 1e-11 * abs(expected).max()
    whole = chebint(chebint(C, lbnd=-0.7), lbnd=0.1, axis=1)
    assert abs(p.integral([(-0.7, 0.9), (0.1, 1)]) - chebval2d(0.9, 1, whole)) < 1e-13


@pytest.mark.parametrize(("dim", "count"), [(1, 12), (5, 56), (12, 91), (40, 41)])
@pytest.mark.parametrize("method", [least, sauer])
def test_a_polynomial_is_integrated_in_many_variables(method, dim, count):
    rng = np.random.default_rng(0)
    points, a = rng.uniform(0, 2, (count, dim)), rng.uniform(0, 1, dim)
    power = 1 if count == dim + 1 else 2
    p = method.interpolate(points, (points @ a) ** power)
    mean = a.sum() if power == 1 else a.sum() ** 2 + a @ a / 3
    assert p.integral((0, 2)) == pytest.approx(mean * 2**dim, rel=1e-9)


def test_the_least_interpolant_on_a_line_is_constant_across_it():
    t = np.linspace(0, 1, 5)
    p = least.interpolate(np.outer(t, [3, 4]), t**2)  # It is ((3x + 4y) / 25)².
    assert p.derivative([4, -3])([1, 7]) == pytest.approx(0, abs=1e-12)
    assert p.derivative([3, 4], [3, 4])([1, 7]) == pytest.approx(2)
    assert p.integral((0, 1)) == pytest.approx(
        float(over((3 * X + 4 * Y) ** 2 / 625, [(0, 1)] * 2))
    )


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("method", [least, sauer])
@pytest.mark.parametrize(
    "points", [[(1, 2, 3)], [(t, 2, 3) for t in range(3)], [(1, 2, 3), (1, 0, 3)]]
)
def test_a_variable_that_does_not_appear_still_counts_in_an_integral(points, method, exact):
    p = method.interpolate(points, [5] * len(points), exact=exact)
    assert_right(p.integral([(0, 2), (0, 3), (0, 7)]), F(210), exact)


@pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
@pytest.mark.parametrize("sizes", [(5, 4), (60, 3), (45, 50)], ids=str)
def test_splines_on_a_grid_have_scipys_derivatives_and_integrals(sizes):
    rng = np.random.default_rng(0)
    xs, ys = (np.arange(m) + rng.random(m) / 2 for m in sizes)
    table, (x, y) = rng.normal(size=sizes), (2.7, 1.2)
    natural = lambda ticks, values: CubicSpline(ticks, values, bc_type="natural")
    blend = blending.blend(lambda z: table.ravel(), [[cardinal(xs, 2)], [cardinal(ys, 2)]])
    for p in (blend, fitting.fit(blend.points, blend.values, "spline")):
        for a, b in [(1, 0), (0, 2), (3, 1)]:
            found = p.derivative(*np.eye(2).repeat((a, b), axis=0))([x, y])
            assert found == pytest.approx(natural(ys, natural(xs, table)(x, a))(y, b), rel=1e-10)
        expected = natural(ys, natural(xs, table).integrate(0.8, 3.9)).integrate(0.6, 1.9)
        assert p.integral([(0.8, 3.9), (0.6, 1.9)]) == pytest.approx(expected, rel=1e-10)


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_a_float_blend_agrees_with_the_exact_one_at_and_beyond_the_knots(seed, n):
    rng = np.random.default_rng(seed)
    knots = rng.permutation(np.cumsum(rng.integers(1, 4, 9))).tolist()
    ladders = [[cardinal(knots[:4], n), cardinal(knots, n)], [lagrange([0]), lagrange([0, 2, 1])]]
    data = lambda z: np.random.default_rng(seed).integers(-9, 10, len(z))
    exact, floats = (blending.blend(data, ladders, exact=kind) for kind in (True, False))
    # A coarse grid's last knot is an inner knot of the fine one, so the two sides must be agreed.
    points = [(x, F(3, 2)) for x in (*knots, -2, F(7, 2), max(knots) + 1)]
    for directions in ([(1, 1)], [(1, 0)] * (2 * n - 1), [(1, 2)] * 2):
        expected = exact.derivative(*directions)(points)
        assert_right(floats.derivative(*directions)(points), expected, exact=False)
    bounds = [(-1, max(knots) + 2), (0, 3)]
    assert_right(floats.integral(bounds), exact.integral(bounds), exact=False)
    assert (exact(points) == exact.formula()(points)).all()


def test_an_exact_blend_that_would_take_too_long_gives_floats_and_says_so():
    p = blending.blend(lambda z: z[:, 0], [[cardinal(range(1000), 2)]], exact=True)
    with pytest.warns(AccuracyWarning, match="rounded to floats") as caught:
        assert p(F(7)) == pytest.approx(7)
    assert "as floats" in caught[0].message.remedy and p(7.0) == pytest.approx(7)


def test_an_exact_blend_still_gives_floats_at_integers_and_explains_a_function_of_floats():
    bases = [[cardinal([0, 1, 2], 2)]]
    p = blending.blend(lambda z: z[:, 0] ** 2, bases, exact=True)
    assert np.sqrt(p([0, 1, 2])) == pytest.approx([0, 1, 2]) and type(p([F(0), 1])[1]) is F
    with pytest.raises(ValueError, match="leave out exact=True"):
        blending.blend(lambda z: np.sin(z[:, 0]), bases, exact=True)


EDGES = {0: np.sin, np.pi: np.sin}


def test_a_gordon_surface_has_what_curves_can_give_and_names_the_way_to_the_rest():
    surface = blending.gordon(EDGES, EDGES)  # It is sin x + sin y.
    assert isinstance(surface, Interpolant) and (surface.dim, surface.exact) == (2, False)
    assert surface.points.tolist() == [[0, 0], [0, np.pi], [np.pi, 0], [np.pi, np.pi]]
    assert pickle.loads(pickle.dumps(surface))([1, 2]) == surface([1, 2])
    with pytest.raises(ValueError, match="whole curves.*blending.gordon"):
        surface.refit([1, 2, 3, 4])
    names = {"blending": blending, "splines": splines, "surface": surface}
    for ask, expected in [
        (lambda p: p.derivative([1, 0])([1, 2]), np.cos(1)),
        (lambda p: p.integral((0, np.pi)), 4 * np.pi),
        (lambda p: p.polynomial()([1, 2]), np.sin(1) + np.sin(2)),
    ]:
        with pytest.raises(ValueError, match="only as functions") as caught:
            ask(surface)
        advice = re.search(r"as in (.*), and ask", str(caught.value))[1]
        blend = eval(advice, names | {"ticks": np.linspace(0, np.pi, 14)})
        assert ask(blend) == pytest.approx(expected, rel=1e-3)
