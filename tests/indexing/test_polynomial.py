"""Polynomial, and through it the algorithms of powerform."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import expression, ordered, symbols, term_dictionaries, terms_of, vectors

from lessons_lib import horner, powerform
from lessons_lib.polynomial import Polynomial, variables

x, y = variables(2)
dims = st.shared(st.integers(1, 4))
points = dims.flatmap(vectors)


@st.composite
def examples(draw):
    """A polynomial about a random centre, and the same in SymPy."""
    dim = draw(dims)
    terms, center = draw(term_dictionaries(dim)), draw(vectors(dim))
    shifted = [s - c for s, c in zip(symbols(dim), center)]
    return Polynomial.from_terms(terms, center), expression(terms, shifted)


def along(formula, u):
    return sum(entry * formula.diff(s) for entry, s in zip(u, symbols(len(u))))


def assert_same(p, formula):
    assert p.exact
    assert p.terms() == terms_of(formula, p.dim)
    assert p.degree == max(map(sum, p.terms()), default=0)


@given(examples(), points)
def test_every_way_of_evaluating_gives_sympys_value(example, point):
    p, formula = example
    value = formula.subs(dict(zip(symbols(p.dim), point)))
    assert p([point])[0] == value
    assert horner.plain(p.coefficients, point - p.center)[0] == value
    assert horner.symmetric(p.normalized(), point - p.center)[0] == value
    assert p(np.array([point], dtype=float))[0] == pytest.approx(float(value), abs=1e-9)


@given(examples(), examples())
def test_arithmetic_equals_sympys(first, second):
    (p, f), (q, g) = first, second
    assert_same(p + q, f + g)
    assert_same(p - q, f - g)
    assert_same(p * q, f * g)
    assert_same(2 - p / 3, 2 - f / 3)
    assert_same(p - p, sympy.Integer(0))


@given(examples(), points, points)
def test_derivatives_equal_sympys(example, u, v):
    p, formula = example
    assert_same(p.derivative(u), along(formula, u))
    assert_same(p.derivative(u, v), along(along(formula, u), v))
    for i, s in enumerate(symbols(p.dim)):
        assert_same(p.jacobian().component(i), formula.diff(s))
        assert_same(p.times_variable(i), s * formula)


@given(examples(), points)
def test_shifted_coefficients_are_those_of_the_translate(example, center):
    p, formula = example
    moved = formula.subs({s: s + c for s, c in zip(symbols(p.dim), center)})
    shifted = p.shift(center)
    assert shifted.center.tolist() == center
    assert_same(Polynomial(shifted.coefficients, p.dim), moved)
    assert Polynomial.from_normalized(shifted.normalized(), p.dim, center) == p


@given(examples(), points, st.integers(1, 3), st.data())
def test_change_of_variables_is_substitution(example, offset, new_dim, data):
    p, formula = example
    A = [data.draw(vectors(new_dim)) for _ in range(p.dim)]
    image = sympy.Matrix(A) * sympy.Matrix(symbols(new_dim)) + sympy.Matrix(offset)
    changed = p.change_variables(A, offset, center=data.draw(vectors(new_dim)))
    assert_same(changed, formula.subs(dict(zip(symbols(p.dim), image)), simultaneous=True))


@given(examples(), points)
def test_floats_follow_fractions(example, u):
    def work(p):
        return (p * p).derivative(u).shift(u).change_variables(np.tri(p.dim, dtype=int), u)

    exact, rounded = work(example[0]), work(1.0 * example[0])
    assert not rounded.exact
    error = abs((exact - rounded).coefficients).max()
    assert error <= 1e-9 * max(1, abs(exact.coefficients).max())


@pytest.mark.parametrize(("dim", "degree"), [(2, 70), (3, 6), (5, 4)])
def test_weights_are_multinomial_coefficients_and_do_not_overflow(dim, degree):
    table = {
        a: w for j in range(degree + 1) for a, w in sympy.multinomial_coefficients(dim, j).items()
    }
    assert powerform.multinomials(dim, degree).tolist() == [table[a] for a in ordered(dim, degree)]


@pytest.mark.parametrize("exponent", range(6))
def test_powers_equal_sympys(exponent):
    s, t = symbols(2)
    assert_same((1 + x - 2 * y) ** exponent, (1 + s - 2 * t) ** exponent)


def test_vector_values_behave_like_their_components():
    f, g = x * x * y + 1, x - y**3
    F = f * [1, 0] + np.array([0, 1]) * g
    for operation in (
        lambda p: p.shift([1, 2]).times_variable(1),
        lambda p: p.derivative([1, 2]),
        lambda p: p.change_variables([[1, 2, 3], [0, 1, 1]]),
        lambda p: (x + 1) * p * p + y,
    ):
        assert [operation(F).component(i) for i in (0, 1)] == [operation(f), operation(g)]
    assert F.jacobian()([2, 3]).tolist() == [[12, 4], [1, -27]]
    assert F(np.ones((4, 5, 2))).shape == (4, 5, 2)
    assert Polynomial.from_terms(F.terms()) == F


def test_shapes_follow_the_points():
    (t,) = variables(1)
    assert (t * t)([1, 2, 3]).tolist() == (t * t)([[1], [2], [3]]).tolist() == [1, 4, 9]
    assert np.ndim((t * t)(3.0)) == np.ndim(x((1.0, 2.0))) == 0
    assert x(np.zeros((0, 2))).shape == (0,)
    assert (0 * x)(np.ones((3, 2))).tolist() == [0, 0, 0]


def test_terms_are_plain_python():
    ((alpha, c),) = (
        Polynomial.from_terms({(np.int64(2), 0): np.int64(3), (0, 5): 0}).terms().items()
    )
    assert (alpha, c, type(alpha[0]), type(c)) == ((2, 0), 3, int, Fraction)


def test_numpy_integers_do_not_overflow():
    assert (x**5)(np.array([10**6, 0])) == 10**30


def test_an_exact_polynomial_with_a_far_centre_is_accurate_at_floats():
    center = [10**9 + Fraction(1, 3), 0]
    p = Polynomial.from_terms({(1, 0): 1}, center)
    assert p([1e9, 0.0]) == pytest.approx(-1 / 3, rel=1e-14)


def test_a_product_stays_about_the_centre_of_the_higher_degree():
    far = Polynomial.from_terms({(6, 0): 0.1}, center=[1000, 0])
    assert (x * far)([1001, 0]) == pytest.approx(100.1, rel=1e-14)


def test_arguments_are_neither_changed_nor_shared():
    given = np.array([1.0, 2.0, 3.0])
    p = Polynomial(given, 2)
    given[0] = 7
    assert p([0, 0]) == 1


def test_typeset_form_has_fractions_and_the_centre():
    p = Polynomial.from_terms({(0, 0): -1, (2, 1): Fraction(-1, 3)}, center=[1, 0])
    assert p._repr_latex_() == r"$\displaystyle - 1 - \frac{1}{3} (x - 1)^{2} y$"
    assert (0 * x)._repr_latex_() == r"$\displaystyle 0$"
    assert "66 terms" in ((1 + x + y) ** 10)._repr_latex_()


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: x([1, 2, 3]), r"2 variable.*shape \(3,\)"),
        (lambda: x([[1, 2], [np.nan, 0]]), "nan in row 1"),
        (lambda: x.derivative([1]), "list of 2 numbers"),
        (lambda: x.shift([1, np.inf]), "inf"),
        (lambda: x + variables(3)[0], "2 and 3 variables"),
        (lambda: x * [1, 2] + x * [1, 2, 3], "shapes"),
        (lambda: x / 0, "nonzero"),
        (lambda: x**-1, "exponent"),
        (lambda: x.times_variable(2), "0 to 1"),
        (lambda: x.component(0), "no component"),
        (lambda: x.change_variables([[1, 2]]), "2 row"),
        (lambda: Polynomial([1, 2], 2), "fill up with zeros"),
        (lambda: Polynomial.from_terms({}), "one or more terms"),
        (lambda: Polynomial.from_terms({(1,): 1, (1, 0): 1}), "differ in length"),
        (lambda: Polynomial.from_terms({(-1, 0): 1}), "whole number"),
        (lambda: Polynomial.from_terms({(1, 0): "3"}), "real numbers"),
        (lambda: Polynomial.from_terms({(500,) * 4: 1}), "limit"),
        (lambda: x**10**9, "limit"),
        (lambda: (0 * x + 2) ** 10**9, "limit"),
        (lambda: (1 + x + y) ** 900, "exact operations"),
        (lambda: Polynomial([1] * 5151, 2) * Polynomial([1] * 5151, 2), "exact operations"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


@given(examples(), points)
def test_an_integral_over_a_box_equals_sympys(example, corner):
    p, formula = example
    bounds = [(c, c + Fraction(i + 1, 2)) for i, c in enumerate(corner)]
    expected = sympy.Poly(formula, *symbols(p.dim))
    for s, (a, b) in zip(symbols(p.dim), bounds):
        whole = expected.integrate(s).as_expr()
        expected = sympy.Poly(whole.subs(s, b) - whole.subs(s, a), *symbols(p.dim))
    assert p.integral(bounds) == expected.as_expr() and type(p.integral(bounds)) is Fraction
    for rounded in (p.integral(np.array(bounds, dtype=float)), (1.0 * p).integral(bounds)):
        assert isinstance(rounded, float)
        assert rounded == pytest.approx(float(expected.as_expr()), rel=1e-9, abs=1e-9)


def test_an_integral_has_the_shape_of_the_values_and_survives_a_thin_box():
    assert (x * y * [1, 4]).integral((0, 1)).tolist() == [Fraction(1, 4), 1]
    assert (0 * x).integral((0, 1)) == 0
    thin = (1.0 * x**9).integral([(1, 1 + 2.0**-40), (0, 1)])
    assert thin == pytest.approx(
        float((x**9).integral([(1, 1 + Fraction(1, 2**40)), (0, 1)])), 1e-15, 0
    )
