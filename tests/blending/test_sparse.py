"""Sparse polynomials against SymPy, the printed algorithms, and their own values."""

from fractions import Fraction
from math import comb, factorial, prod

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from judges import expression, fractions, symbols, term_dictionaries, terms_of, vectors

from lessons_lib import AccuracyWarning, indexing, modular, packing, processor, sparse
from lessons_lib.sparse import Absolute, Plus, SparsePolynomial

x, y = sparse.variables(2)
kinks = st.builds(Plus, fractions, st.integers(1, 3)) | st.builds(
    Absolute, fractions, st.sampled_from([1, 3])
)
factor = st.integers(0, 3) | kinks
kinked = st.dictionaries(st.tuples(factor, factor), fractions, min_size=1, max_size=3)


def by_definition(terms, point):
    def value(f, t):
        if isinstance(f, int):
            return t**f
        return (max(t - f.shift, 0) if isinstance(f, Plus) else abs(t - f.shift)) ** f.power

    return sum(c * value(f, point[0]) * value(g, point[1]) for (f, g), c in terms.items())


@given(term_dictionaries(3), term_dictionaries(3), vectors(3))
def test_arithmetic_equals_sympys(a, b, point):
    p, q = SparsePolynomial(a), SparsePolynomial(b)
    f, g = expression(a, symbols(3)), expression(b, symbols(3))
    for ours, theirs in [(p + q, f + g), (p - q, f - g), (p * q, f * g), (2 - p**3, 2 - f**3)]:
        assert ours.terms() == terms_of(theirs, 3)
    assert p(point) == expression(a, point)
    assert SparsePolynomial.from_dense(p.to_dense() * q.to_dense()) == p * q


@pytest.mark.parametrize("modulus", [None, 2, 7, 2**31 - 1, 2**61 - 1])
@pytest.mark.parametrize(("size", "stride"), [(9, 1), (9, 1000), (2**29, 1), (2**62, 2**40)])
def test_long_products_equal_sympys_whatever_the_sizes(modulus, size, stride):
    rng = np.random.default_rng(0)
    ring = sympy.ring("x, y", sympy.ZZ)[0]

    def draw():
        alphas = (rng.integers(0, 7, (80, 2)) * stride).tolist()
        return dict(zip(map(tuple, alphas), rng.integers(-size, size, 80).tolist()))

    a, b = draw(), draw()
    expected = {k: c % modulus if modulus else c for k, c in (ring(a) * ring(b)).items()}
    ours = SparsePolynomial(a, modulus=modulus) * SparsePolynomial(b, modulus=modulus)
    assert ours.terms() == {k: c for k, c in expected.items() if c}


@pytest.mark.parametrize("sides", [(900,), (3, 1, 40, 11), (2,) * 9])
@pytest.mark.parametrize("unit", [1, 0.5])
def test_the_three_products_agree(sides, unit):
    rng = np.random.default_rng(0)
    alphas = rng.integers(0, sides, (2, 700, len(sides))).tolist()
    p, q = (dict(zip(map(tuple, a), (unit * rng.integers(-9, 9, 700)).tolist())) for a in alphas)
    widths = packing.field_widths(p, q)
    a, b = ({packing.pack(alpha, widths): c for alpha, c in f.items()} for f in (p, q))
    expected = {word: c for word, c in packing.multiply_by_table(a, b).items() if c}
    assert packing.multiply_by_arrays(a, b) == expected
    in_box = packing.multiply_in_box(p, q)
    assert in_box == dict(zip(packing.unpack(expected, widths), expected.values()))


def test_fifteen_million_pairs_give_the_multinomial_coefficients():
    f = (1 + sum(sparse.variables(4))) ** 15
    expected = {
        alpha: factorial(30) // prod(map(factorial, (*alpha, 30 - sum(alpha))))
        for alpha in map(tuple, indexing.multi_indices(4, 30).tolist())
    }
    assert (f * f).terms() == expected
    with pytest.raises(ValueError, match="past the limit"):  # These sums need the hash table.
        f * (2 * f)


def test_neither_exponents_nor_coefficients_overflow():
    assert ((x ** (2**70) + y) ** 2).terms() == {(2**71, 0): 1, (2**70, 1): 2, (0, 2): 1}
    assert ((x + y) ** 200).terms()[100, 100] == comb(200, 100)
    big = SparsePolynomial({(np.int64(2**62),): np.int64(2**62)})
    assert (big * big).terms() == {(2**63,): 2**124}


@pytest.mark.parametrize("c", [2**29 - 1, 2**29, 2**30, -(2**30)])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stride", [1, 10**6], ids=["crowded", "scattered"])
def test_sums_on_either_side_of_63_bits(c, sign, stride):
    # With alternating signs the coefficients cancel in p(1), but add up in the square.
    p = SparsePolynomial({(j * stride,): sign**j * c for j in range(32)})
    assert (p * p).terms()[31 * stride,] == sign * 32 * c * c


def test_floats_spread_and_agree_with_fractions():
    p = (1 + x - 2 * y) ** 6
    product = (0.5 * p) * p
    assert product.terms() == {k: c / 2 for k, c in (p * p).terms().items()}
    assert {type(c) for c in (x / 3 + 0.5).terms().values()} == {float}


def test_residues():
    u, v = sparse.variables(2, modulus=7)
    assert (u / 2 - v).terms() == {(1, 0): 4, (0, 1): 6}
    assert (u ** (6 * 10**30) + v)([[3, 2], [0, 9]]).tolist() == [3, 2]
    assert list(modular.primes_below(3000))[::-1] == list(sympy.primerange(3000))


@given(kinked, kinked, vectors(2))
def test_products_of_plus_and_absolute_forms_have_the_right_values(a, b, point):
    product = SparsePolynomial(a) * SparsePolynomial(b)
    expected = by_definition(a, point) * by_definition(b, point)
    assert product(point) == product.to_plus()(point) == expected
    assert product(np.array(point, dtype=float)) == pytest.approx(float(expected), 1e-7, 1e-7)


def test_the_absolute_form_of_a_plus_form():
    p = SparsePolynomial({(Plus(1, 1), 0): 2})
    assert p.to_absolute().terms() == {(0, 0): -1, (1, 0): 1, (Absolute(1, 1), 0): 1}
    assert p.to_absolute() == p != x


def test_exact_terms_that_cancel_are_right_at_floats_or_warn():
    p = (x - 1000) ** 8
    assert p([1000.5, 0]) == 2.0**-8
    with pytest.warns(AccuracyWarning, match="cancel"):
        p(np.full((200_000, 2), 1000.5))


@given(term_dictionaries(2), term_dictionaries(2))
def test_the_printed_algorithms_equal_the_fast_ones(a, b):
    def words(p):
        return {processor.word(alpha): c for alpha, c in p.terms().items()}

    p, q = SparsePolynomial(a), SparsePolynomial(b)
    P, Q = ((list(words(f)), list(words(f).values())) for f in (p, q))
    assert dict(zip(*processor.add(P, Q))) == words(p + q)
    assert dict(zip(*processor.add(P, Q, -1))) == words(p - q)
    assert dict(zip(*processor.multiply(P, Q))) == words(p * q)


def test_words():
    assert processor.word((4, 2, 1)) == 0x040201
    assert processor.word((Plus(3, 4), Absolute(-2, 3))) == 0x83C2
    assert packing.unpack([packing.pack((5, 0, 2), [3, 0, 2])], [3, 0, 2]) == [(5, 0, 2)]


def test_inner_and_tensor_products():
    table = np.array([[1, 2, 3], [4, 5, 6]])
    p = sparse.inner(sparse.tensor([1, x], [1, y, y**2]), table.ravel())
    assert p.terms() == {index: table[index] for index in np.ndindex(2, 3)}
    assert (np.array([1, 2]) * x).tolist() == (x * np.array([1, 2])).tolist() == [x, 2 * x]


def test_typesetting():
    p = SparsePolynomial({(Plus(-1, 3), 1): Fraction(-1, 2), (0, 0): 1, (Absolute(0, 1), 0): 1})
    assert p.latex("st") == r"1 - \tfrac{1}{2} (s + 1)_+^{3} t + \lvert s \rvert"
    assert (x - x).latex() == "0"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: x + sparse.variables(3)[0], "2 and 3 variables"),
        (lambda: x * sparse.variables(2, modulus=5)[0], "modulus None and another 5"),
        (lambda: sparse.variables(1, modulus=7)[0] - sparse.variables(1, modulus=5)[0], "7 .* 5"),
        (lambda: SparsePolynomial({(1,): 1}, modulus=3215031751), "prime"),
        (lambda: SparsePolynomial({(1,): 0.5}, modulus=7), "float"),
        (lambda: sparse.variables(1, modulus=7)[0] / 7, "denominator"),
        (lambda: SparsePolynomial({(Plus(0, 1),): 1}, modulus=7), "no sign"),
        (lambda: SparsePolynomial({(1,): 1, (1, 2): 1}), "every variable"),
        (lambda: SparsePolynomial({(-1,): 1}), "whole number"),
        (lambda: SparsePolynomial({2: 1}), "tuple"),
        (lambda: SparsePolynomial({(1,): np.nan}), "finite"),
        (lambda: SparsePolynomial({}), "one or more"),
        (lambda: SparsePolynomial({(Plus(0, 2),): 1}).to_absolute(), "odd power"),
        (lambda: (1e200 * x) ** 2, "too large"),
        (lambda: (x + y) ** 10**9, "limit"),
        (lambda: (2 * x) ** 10**12, "limit"),
        (lambda: (x**10**12)([2, 1]), "limit"),
        (lambda: (x**1000)([9.0, 1]), "too large"),
        (lambda: (x**10**6).to_dense(), "limit"),
        (lambda: SparsePolynomial({(j,): 1 for j in range(4000)}) ** 2, "limit"),
        (lambda: x**-1, "whole number"),
        (lambda: x / y, "algebra.divide"),
        (lambda: x([1, 2, 3]), "2 variable"),
        (lambda: sparse.inner([x], [x, y]), "1, 2"),
        (lambda: processor.word((64,)), "63"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


smooth_kinks = st.builds(Plus, fractions, st.integers(3, 4)) | st.builds(
    Absolute, fractions, st.sampled_from([3, 5])
)
smooth_factor = st.integers(0, 3) | smooth_kinks


@given(
    st.dictionaries(st.tuples(smooth_factor, smooth_factor), fractions, min_size=1, max_size=3),
    *[vectors(2)] * 3,
)
def test_a_derivative_equals_sympys_on_the_piece_that_holds_the_point(terms, u, v, point):
    def piece(f, s, t):
        if isinstance(f, int):
            return s**f
        left = 0 if isinstance(f, Plus) else -1
        return (1 if t > f.shift else left) * (s - f.shift) ** f.power

    s, t = symbols(2)
    formula = sum(c * piece(f, s, point[0]) * piece(g, t, point[1]) for (f, g), c in terms.items())
    for a, b in (u, v):
        formula = a * sympy.diff(formula, s) + b * sympy.diff(formula, t)
    expected = formula.subs({s: point[0], t: point[1]})
    assert SparsePolynomial(terms).derivative(u, v)(point) == expected


def test_a_derivative_keeps_the_kind_of_number_and_refuses_a_jump():
    (t,) = sparse.variables(1, modulus=7)
    assert (t**7 + t**5).derivative([2]) == 3 * t**4
    assert (x**2).derivative([0.5, 0]).terms() == {(1, 0): 1.0}
    assert not (x**2).derivative([0.5, 0]).exact
    ramp = SparsePolynomial({(Plus(0, 1), 1): 1})
    assert ramp.derivative([0, 1]).terms() == {(Plus(0, 1), 0): 1}
    with pytest.raises(ValueError, match="jumps.*spline or the blend"):
        ramp.derivative([1, 0])
