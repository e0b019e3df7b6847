"""BezierForm and Simplex."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from judges import expression, ordered, symbols, terms_of, vectors
from scipy.interpolate import BPoly

from lessons_lib import AccuracyWarning
from lessons_lib.bernstein import BezierForm
from lessons_lib.polynomial import variables
from lessons_lib.simplex import Simplex

TRIANGLE = [(0, 0), (1, 0), (0, 1)]
dims = st.shared(st.integers(1, 3))
points = dims.flatmap(vectors)


@st.composite
def examples(draw):
    """A patch, and the same in SymPy from the definition."""
    dim, degree = draw(dims), draw(st.integers(0, 3))
    vertices = [draw(vectors(dim)) for _ in range(dim + 1)]
    system = sympy.Matrix([[1, *v] for v in vertices]).T
    assume(system.det() != 0)
    xi = system.inv() * sympy.Matrix([1, *symbols(dim)])
    alphas = [a for a in ordered(dim + 1, degree) if sum(a) == degree]
    b, weights = draw(vectors(len(alphas))), sympy.multinomial_coefficients(dim + 1, degree)
    terms = {a: weights[a] * value for a, value in zip(alphas, b)}
    return BezierForm(vertices, b), sympy.expand(expression(terms, xi))


@given(examples(), points)
def test_values_and_derivatives_equal_the_definition(example, u):
    patch, formula = example
    x = symbols(patch.dim)
    assert patch([u])[0] == patch.levels(u)[-1][0] == formula.subs(dict(zip(x, u)))
    slope = sum(entry * formula.diff(s) for entry, s in zip(u, x))
    assert patch.derivative(u).polynomial().terms() == terms_of(slope, patch.dim)


@given(examples())
def test_conversion_both_ways_and_elevation_keep_the_polynomial(example):
    patch, formula = example
    p = patch.polynomial()
    assert p.terms() == terms_of(formula, patch.dim)
    for form in (patch, patch.elevate()):
        back = BezierForm.from_polynomial(p, patch.simplex, form.degree)
        assert back.coefficients.tolist() == form.coefficients.tolist()


@given(examples())
def test_values_on_the_simplex_lie_between_the_coefficients(example):
    patch, _ = example
    values = patch(patch.simplex.domain_points(4))
    assert patch.coefficients.min() <= values.min() <= values.max() <= patch.coefficients.max()


@given(examples(), points, st.integers(0, 3))
def test_replacing_any_vertex_keeps_the_polynomial(example, point, i):
    patch, formula = example
    i %= patch.dim + 1
    assume(patch.simplex.barycentric([point])[0, i] != 0)
    assert patch.with_vertex(i, point).polynomial().terms() == terms_of(formula, patch.dim)


@pytest.mark.parametrize("smoothness", range(4))
@pytest.mark.parametrize("dim", [2, 3])
def test_a_join_is_exactly_as_smooth_as_asked(dim, smoothness):
    rng = np.random.default_rng(0)
    first, wish = rng.integers(-99, 99, (2, len(ordered(dim, 4))))
    patch = BezierForm(np.eye(dim + 1, dim, k=-1, dtype=int), first)
    other = patch.join(1, [-2] + [1] * (dim - 1), wish, smoothness)
    # The shared face is x = 0, so the lowest power of x in the difference tells the smoothness.
    difference = (other.polynomial() - patch.polynomial()).terms()
    assert min(alpha[0] for alpha in difference) == smoothness + 1
    free = other.indices[:, 1] > smoothness
    assert other.coefficients[free].tolist() == wish[free].tolist()


def test_on_an_interval_floats_equal_scipys_bernstein_form():
    b, t = np.random.default_rng(0).normal(size=(41, 2)), np.linspace(2, 5, 9001)
    np.testing.assert_allclose(BezierForm([5, 2], b)(t), BPoly(b[:, None], [2, 5])(t), atol=1e-12)


def test_the_domain_points_as_coefficients_give_the_identity():
    simplex = Simplex([(0.0, 1), (3, 0), (2, 5)])
    identity = BezierForm(simplex, simplex.domain_points(3))
    grid = np.random.default_rng(0).random((4, 5, 2))
    for form in (identity, identity.polynomial(), identity.elevate()):
        np.testing.assert_allclose(form(grid), grid, atol=1e-13)


def test_a_float_point_with_an_exact_simplex_gives_floats():
    patch = BezierForm(TRIANGLE, [1, 2, Fraction(1, 3)])
    assert patch([0.5, 0.5]) == 1.5
    assert not patch.with_vertex(0, [1.5, 1]).exact


def test_a_nearly_flat_simplex_warns_but_unequal_units_do_not():
    with pytest.warns(AccuracyWarning, match="nearly flat"):
        Simplex([(0, 0), (1, 1), (2, 2 + 1e-12)])
    assert Simplex([(0, 0), (1e9, 0), (0, 1e-9)]).barycentric([5e8, 0])[1] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Simplex([(0, 0), (1, 1), (2, 2)]), "one line"),
        (lambda: Simplex([(0, 0), (1, 1), (2, 2.0)]), "one line"),
        (lambda: Simplex([(0, 0), (1, 1)]), "3 vertices, not 2"),
        (lambda: Simplex([(0, 0), (1, 1), (0, 0)]), "rows 0 and 2"),
        (lambda: BezierForm(TRIANGLE, [1] * 5), "No degree has 5"),
        (lambda: BezierForm(TRIANGLE, [1] * 3)([1, 2, 3]), "2 variable"),
        (lambda: BezierForm(TRIANGLE, [1] * 3).join(0, (1, 1), [1] * 6), "shape"),
        (lambda: BezierForm(TRIANGLE, [1] * 3).join(0, (-1, -1), [1] * 3), "overlap"),
        (lambda: BezierForm(TRIANGLE, [1] * 3).with_vertex(3, (1, 1)), "0 to 2"),
        (lambda: BezierForm.from_polynomial(variables(2)[0] ** 3, TRIANGLE, 2), "3 or more"),
        (lambda: BezierForm.from_polynomial(variables(3)[0], TRIANGLE), "3 variable"),
        (lambda: BezierForm.from_polynomial(variables(2)[0], TRIANGLE, 900), "exact operations"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


def test_a_patch_is_integrated_over_its_simplex_or_a_box():
    (x, y), (s, t) = variables(2), symbols(2)
    formula = 1 + s**2 * t - 3 * t**2
    inside = sympy.integrate(formula, (t, 0, 3 - 3 * s / 2), (s, 0, 2))
    in_box = sympy.integrate(formula, (s, -1, 2), (t, 1, 4))
    for vertices in ([(0, 3), (2, 0), (0, 0)], [(2, 0), (0, 3), (0, 0)]):
        patch = BezierForm.from_polynomial(1 + x**2 * y - 3 * y**2, vertices, 4)
        assert patch.integral() == inside and patch.integral([(-1, 2), (1, 4)]) == in_box
        rounded = BezierForm(vertices, np.outer(patch.coefficients, [1, 2]).astype(float))
        assert rounded.integral() == pytest.approx([float(inside), 2 * float(inside)])
        assert rounded.integral([(-1, 2), (1, 4)])[1] == pytest.approx(2 * float(in_box))
        twice = patch.derivative([1, 0], [1, 2]).polynomial()
        assert twice == 2 * y + 4 * x


def test_an_integral_of_high_degree_does_not_go_through_the_power_form():
    b = np.random.default_rng(0).uniform(-1, 1, 61)
    expected = BPoly(b[::-1, None], [0, 1]).integrate(0.2, 0.9)
    assert abs(BezierForm([0.0, 1.0], b).integral((0.2, 0.9)) - expected) < 1e-14
