"""Newton interpolants, against the paper, SymPy, SciPy and known functions."""

import tracemalloc
from fractions import Fraction as F
from math import inf

import numpy as np
import pytest
import sympy
from grid_judges import PASSES, TICKS, newton_form, problems, solve
from hypothesis import given, settings
from judges import symbols, terms_of
from scipy.interpolate import BarycentricInterpolator

from lessons_lib import AccuracyWarning, adaptive, lowersets, newton, nodes
from lessons_lib.newton import Grid


def sample(dim, count=300):
    return np.random.default_rng(0).uniform(-1, 1, (count, dim))


def runge(x):
    return 1 / (1 + 10 * (x**2).sum(axis=-1))


def wave(x):
    return np.exp(x[..., 0]) * np.cos(x[..., 0] + 3 * x[..., 1])


def fit(ticks, table, exact=True):
    return newton.interpolate(Grid(ticks, list(table)), list(table.values()), exact=exact)


def test_the_polynomials_of_table_1():
    x, y = symbols(2)
    cubic = 3 - 8 * x + 4 * y + 2 * x**2 + 3 * x * y + 4 * y**2
    cubic += 6 * x**3 - 2 * x**2 * y + 2 * x * y**2 - 6 * y**3
    assert fit(TICKS, PASSES[0]).polynomial().terms() == terms_of(cubic, 2)
    box = newton.interpolate(Grid.box([[0, 1, -1], [1, -1]]), [5, 9, 8, 10, 2, 16], exact=True)
    expected = 7 - 2 * y + 3 * x * y + 2 * x**2 - 2 * x**2 * y
    assert box.polynomial().terms() == terms_of(expected, 2)


def test_the_newton_form_is_typeset_in_factors():
    p = fit(
        TICKS, {alpha: v for alpha, v in PASSES[0].items() if alpha in [(0, 0), (1, 0), (0, 1)]}
    )
    assert p._repr_latex_() == r"$\displaystyle 5 + 3 x - 2 (y - 1)$"


@settings(max_examples=25)
@given(problems(lower=False) | problems())
def test_any_index_set_gives_sympys_polynomial_derivative_and_integral(problem):
    ticks, table = problem
    dim, p, coefficients = len(ticks), fit(ticks, table), solve(ticks, table)
    x = symbols(dim)
    formula = sympy.Poly(newton_form(ticks, coefficients, [sympy.Poly(v, *x) for v in x]), *x)
    assert p.coefficients.tolist() == list(coefficients.values())
    assert p(p.grid.points).tolist() == list(table.values())
    assert p.polynomial().terms() == terms_of(formula, dim)
    u = [2, -1, 0, F(1, 3)][:dim]
    slope = sum(formula.diff(v) * sympy.Rational(c) for v, c in zip(x, u))
    assert p.derivative(u).polynomial().terms() == terms_of(slope, dim)
    moment = lambda a: (F(2) ** (a + 1) - F(-1, 2) ** (a + 1)) / (a + 1)
    terms = terms_of(formula, dim).items()
    assert p.integral((F(-1, 2), 2)) == sum(c * np.prod(list(map(moment, a))) for a, c in terms)


def test_the_circle_needs_degree_five_and_the_same_polynomial_results_in_floats():
    ticks = [[-1, 1, -2, 2], [-np.sqrt(3), np.sqrt(3), 0]]
    table = dict(zip([(3, 2), (0, 0), (1, 0), (2, 2), (0, 1), (1, 1)], [3, 1, 4, 1, 5, 9]))
    p, x = fit(ticks, table, exact=False), sample(2)
    assert p.degree == 5 and not p.grid.is_lower
    assert np.allclose(p(p.grid.points), list(table.values()), rtol=0, atol=1e-14)
    assert np.allclose(p(x), fit(ticks, table)(x), rtol=0, atol=1e-13)
    assert np.allclose(p(x), p.polynomial()(x), rtol=0, atol=1e-13)


@pytest.mark.parametrize("norm", [1, 2, inf])
@pytest.mark.parametrize("degree", [170, 300, 500])
def test_smooth_functions_converge_and_stay_converged(degree, norm):
    grid, x = Grid.chebyshev(2, degree, norm), sample(2)
    both = lambda x: np.column_stack([runge(x), wave(x)])
    assert abs(newton.interpolate(grid, both(grid.points))(x) - both(x)).max() < 1e-13


def test_a_box_of_100_sorted_chebyshev_ticks_loses_no_accuracy():
    ticks, x = nodes.chebyshev(99), sample(2)
    table = np.random.default_rng(1).uniform(-1, 1, (100, 100))
    cardinal = BarycentricInterpolator(ticks, np.eye(100))
    expected = ((cardinal(x[:, 0]) @ table) * cardinal(x[:, 1])).sum(axis=1)
    grid = Grid.box([ticks, ticks])
    assert abs(newton.interpolate(grid, table.ravel())(x) - expected).max() < 1e-12
    order = np.random.default_rng(2).permutation(10_000)
    shuffled = newton.interpolate(Grid.from_points(grid.points[order]), table.ravel()[order])
    assert abs(shuffled(x) - expected).max() < 1e-12


def test_integer_years_and_metres():
    grid = Grid.box([range(1990, 2021, 2), np.arange(4_500_000, 4_512_000, 1000)])
    f = lambda x: ((x[:, 0] - 2005) / 15) ** 9 + np.cos((x[:, 1] - 4.5e6) / 1e4)
    x = sample(2) * [15, 5500] + [2005, 4_505_500]
    p = newton.interpolate(grid, f(grid.points))
    assert abs(p(x) - f(x)).max() < 1e-12
    assert abs(p.polynomial()(x) - f(x)).max() < 1e-12


@pytest.mark.parametrize("width", [1e-12, 1e12])
def test_the_units_do_not_matter_but_coefficients_out_of_range_warn(width):
    grid, x = Grid.chebyshev(2, 200, bounds=(-width, width)), sample(2)
    p = newton.interpolate(grid, runge(grid.points / width))
    assert abs(p(x * width) - runge(x)).max() < 1e-13
    with pytest.warns(AccuracyWarning, match="range of floats"):
        assert len(p.coefficients) == len(grid)


@pytest.mark.parametrize("degree", [80, 1500])
def test_a_fit_that_misses_its_data_warns(degree):
    ticks = nodes.chebyshev(degree)
    with pytest.warns(AccuracyWarning, match="misses its own data.*Leja"):
        newton.interpolate(Grid(ticks, range(degree + 1)), runge(ticks[:, None]))


def test_many_equally_spaced_ticks_warn_although_the_data_are_met():
    years = np.arange(1940, 2021)
    with pytest.warns(AccuracyWarning, match="Between these nodes"):
        p = newton.interpolate(Grid.box(years), 0.1 * years)
    assert np.allclose(p(years), 0.1 * years) and abs(p(1940.5) - 194.05) > 1


def test_a_power_form_or_a_rounded_exact_form_that_misses_the_data_warns():
    grid = Grid.chebyshev(2, 80)
    with pytest.warns(AccuracyWarning, match="power form"):
        newton.interpolate(grid, runge(grid.points)).polynomial()
    p = newton.interpolate(Grid(range(60), range(60)), [j * j % 7 for j in range(60)], exact=True)
    assert p(59) == 59 * 59 % 7
    with pytest.warns(AccuracyWarning, match="fractions"):
        p(59.0)


CROSS = [(a, 0) for a in range(1000)] + [(0, b) for b in range(1, 1000)]


@pytest.mark.parametrize(
    ("make", "count", "megabytes"),
    [
        (lambda: Grid.chebyshev(3, 180), 1_004_731, 250),
        (lambda: Grid.chebyshev(6, 27), 1_107_568, 350),
        (lambda: Grid.chebyshev(20, 4), 10_626, 50),
        (lambda: Grid(Grid.chebyshev(1, 999).ticks * 2, CROSS), 1_999, 50),
    ],
)
def test_memory_follows_the_nodes_and_not_the_enclosing_box(make, count, megabytes):
    tracemalloc.start()
    try:
        grid = make()
        f = lambda x: (x**4).mean(axis=1) + (grid.dim > 2) * x.mean(axis=1) ** 4
        x = sample(grid.dim, 100)
        error = abs(newton.interpolate(grid, f(grid.points))(x) - f(x)).max()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(grid) == count and error < 1e-10 and peak < megabytes * 1e6


def test_derivatives_and_integrals_at_high_degree():
    grid, x = Grid.chebyshev(2, 60, bounds=[(-1, 1), (-1, 2)]), sample(2)
    p = newton.interpolate(grid, wave(grid.points))
    z = np.exp((1 + 1j) * x[:, 0] + 3j * x[:, 1])
    assert abs(p.derivative([0, 1])(x) - (3j * z).real).max() < 1e-11
    assert abs(p.derivative([1, 0], [0, 1])(x) - (3j * (1 + 1j) * z).real).max() < 1e-8
    integral = (np.exp(1 + 1j) - 1) / (1 + 1j) * (np.exp(6j) - np.exp(-3j)) / 3j
    assert abs(p.integral([(0, 1), (-1, 2)]) - integral.real) < 1e-14


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("indices", [lowersets.box((1, 1)), [(1, 1), (0, 0), (2, 0), (0, 1)]])
def test_vector_values_refit_and_shapes(indices, exact):
    grid, values = Grid([[0, 1, 3], [2, 5]], indices), np.arange(12).reshape(4, 3) ** 2
    first = newton.interpolate(grid, values[:, 0], exact=exact)
    p, x = first.refit(values), sample(2, 20).reshape(4, 5, 2)
    assert p(x).shape == (4, 5, 3) and p([0, 2]).shape == (3,) and np.ndim(first([0, 2])) == 0
    assert p(np.empty((0, 2))).shape == (0, 3)
    assert np.allclose(p(grid.points), values) and np.allclose(p(x)[..., 0], first(x))
    assert np.allclose(p.polynomial().derivative([1, 2])(x), p.derivative([1, 2])(x))
    assert np.isclose(float(p.integral((0, 1))[0]), float(first.integral((0, 1))))
    assert np.array_equal(values, np.arange(12).reshape(4, 3) ** 2)


def test_exact_mode_reads_floats_as_decimals_and_one_node_gives_a_constant():
    p = newton.interpolate(Grid.box([0.1, 0.2, 0.3]), [0.01, 0.04, 0.09], exact=True)
    assert p.polynomial().terms() == {(2,): 1} and p([F(1, 3), 2]).tolist() == [F(1, 9), 4]
    constant = newton.interpolate(Grid.chebyshev(3, 0), [7])
    assert (constant([1, 2, 3]), constant.integral((0, 2)), constant.degree) == (7, 56, 0)


def test_adaptive_growth_spends_its_nodes_on_the_variables_that_matter():
    f = lambda x: np.exp(x @ 4.0 ** -np.arange(8))
    calls, x = [], sample(8)
    p = adaptive.interpolate(lambda x: calls.append(len(x)) or f(x), [(-1, 1)] * 8, 495)
    corner = Grid.chebyshev(8, 4)
    plain = newton.interpolate(corner, f(corner.points))
    assert sum(calls) == len(p.grid) == len(corner)
    assert abs(p(x) - f(x)).max() < 1e-3 * abs(plain(x) - f(x)).max()
    assert all(lowersets.missing(p.grid.indices[:n]) is None for n in (5, 50, 200, 495))


def test_adaptive_growth_gets_past_surpluses_that_vanish_by_symmetry():
    f = lambda x: np.column_stack(
        [1 / (1 + 10 * x[:, 0] ** 2) + np.sin(x[:, 0] * x[:, 1]), x[:, 1]]
    )
    x = sample(2)
    assert abs(adaptive.interpolate(f, [(-1, 1)] * 2, 400)(x) - f(x)).max() < 1e-12


SQUARE = Grid.box([[0, 1], [0, 1]])
HOLED = Grid([range(200)] * 2, lowersets.box((199, 199))[1:])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: newton.interpolate(SQUARE, [1, 2, 3]), "4 points but 3 values"),
        (lambda: newton.interpolate(SQUARE, [[1, 2], [3, 4]]), r"shape \(2, 2\)"),
        (lambda: newton.interpolate(SQUARE, [1, 2, inf, 3]), "row 2"),
        (lambda: newton.interpolate(SQUARE.points, [1, 2, 3, 4]), "Grid.from_points"),
        (lambda: newton.interpolate(SQUARE, [1, 2, 3, 4])([1, 2, 3]), "2 variable"),
        (lambda: newton.interpolate(SQUARE, [1, 2, 3, 4]).refit([1]), "4 points"),
        (lambda: newton.interpolate(SQUARE, [1, 2, 3, 4]).derivative([1]), "2 numbers"),
        (lambda: newton.interpolate(SQUARE, [1, 2, 3, 4]).integral([0, 1, 2]), "pair"),
        (lambda: newton.interpolate(HOLED, np.ones(39_999)), r"lack \(0, 0\)"),
        (lambda: newton.interpolate(Grid.chebyshev(1, 200), [1] * 201, exact=True), "very long"),
        (lambda: adaptive.interpolate(runge, [(0, 1)], 10**6), "limit"),
        (lambda: adaptive.interpolate(runge, [(1, 0)], 10), "low < high"),
        (lambda: adaptive.interpolate([1, 2], [(0, 1)], 10), "function"),
        (lambda: adaptive.interpolate(lambda x: x[:, 0] * np.nan, [(0, 1)], 10), r"\[\[0.5\]\]"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
