"""Divisors, determinants and inverses against SymPy."""

from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from judges import expression, ordered, symbols, term_dictionaries, terms_of
from sympy.polys.matrices import DomainMatrix

from lessons_lib import algebra, determinants, divisors, modular, sparse
from lessons_lib.sparse import Plus, SparsePolynomial

x, y = sparse.variables(2)


def polynomials(dim, degree, size=9, modulus=None):
    keys, numbers = st.sampled_from(ordered(dim, degree)), st.integers(-size, size)
    terms = st.dictionaries(keys, numbers, min_size=1, max_size=5)
    return terms.map(lambda t: SparsePolynomial(t, modulus=modulus))


def formula(p):
    return expression(p.terms(), symbols(p.dim))


def sympys_gcd(p, q, **domain):
    f, g = (sympy.Poly(formula(h), *symbols(p.dim), **domain) for h in (p, q))
    h = f.gcd(g)
    h = h if h.LC() >= 0 else -h  # SymPy's leading coefficient is sometimes negative.
    return SparsePolynomial(terms_of(h.as_expr(), p.dim), modulus=p.modulus, dim=p.dim)


def test_scaled_images_give_a_gcd_of_degree_two_in_y_from_four_points():
    u, v = sparse.variables(2, modulus=101)
    g = (v**2 + 1) * u + v  # Its monic images, u + v / (v² + 1), lie on no polynomial.
    a, b = (g * (u + 1)).terms(), (g * (u - 1)).terms()
    assert divisors._by_points(a, b, 101, [2, 3, 4, 5]) == g.terms()


@pytest.mark.parametrize(("dim", "size"), [(1, 9), (2, 9), (3, 9), (2, 10**40)])
@given(st.data())
def test_gcds_over_the_integers_equal_sympys(dim, size, data):
    g, a, b = (data.draw(polynomials(dim, 3, size)) for _ in range(3))
    expected = sympys_gcd(g * a, g * b)
    assert algebra.gcd(g * a, g * b) == algebra.gcd_by_remainders(g * a, g * b) == expected


@pytest.mark.parametrize("modulus", [2, 3, 7, 2**61 - 1])
@given(st.data())
def test_gcds_modulo_a_prime_equal_sympys(modulus, data):
    g, a, b = (data.draw(polynomials(2, 3, modulus=modulus)) for _ in range(3))
    expected = sympys_gcd(g * a, g * b, modulus=modulus)
    if expected:
        expected /= max(expected.terms().items())[1]
    assert algebra.gcd(g * a, g * b) == expected


@pytest.mark.parametrize("modulus", [2, 3, 11])
def test_a_prime_with_fewer_residues_than_the_degree(modulus):
    u, v, w = sparse.variables(3, modulus=modulus)
    g = u**2 + (v**13 + w + 1) * u + v * w**12 + 1
    a = (u + v + w + 1) ** 5 + v
    assert algebra.gcd(g * a, g * (a * u + 1)) == g


def test_with_fractions_the_leading_coefficient_is_one():
    assert algebra.gcd((x / 2 + y) * (x - 1), (x + 2 * y) * y / 3) == x + 2 * y


def test_unlucky_primes_and_points_change_nothing():
    first, second, third = islice(modular.primes_below(2**61), 3)
    g = x * y + 10**30
    for bad in (first, second, first * second * third):
        assert algebra.gcd(g * (x + 1), g * (x + 1 + bad)) == g
    assert algebra.gcd((first * x + 1) * y, (first * x + 1) * x) == first * x + 1
    for t in (2**31, 2**31 + 1):
        assert algebra.gcd(g * (x + y), g * (x + t)) == g
        assert algebra.gcd(((y - t) * x + 1) * g, ((y - t) * x + 1) * (x + 2)) == (y - t) * x + 1
    flat = x + (y - 2**31) * (y - 2**31 - 1)
    assert algebra.gcd(flat * (x + 1), flat * (x + 2)) == flat


def test_many_variables_and_high_monomial_factors():
    v = sparse.variables(25)
    assert algebra.gcd((v[0] + v[9]) * sum(v), (v[0] + v[9]) * (sum(v) + 1)) == v[0] + v[9]
    assert algebra.gcd(x**10**20 * (y + 1), x**10**9 * (y**2 - 1)) == x**10**9 * (y + 1)


@given(term_dictionaries(2), term_dictionaries(2))
def test_division_undoes_multiplication(a, b):
    p, q = SparsePolynomial(a), SparsePolynomial(b) * x + 2
    assert algebra.divide(p * q, q) == p


@pytest.mark.parametrize("size", [3, 10**25])
@settings(max_examples=20)
@given(st.integers(1, 3), st.data())
def test_determinants_adjugates_and_inverses_equal_sympys(size, m, data):
    entries = [data.draw(polynomials(2, 2, size)) for _ in range(m * m)]
    A = np.array(entries).reshape(m, m)
    judge = DomainMatrix.from_Matrix(sympy.Matrix(m, m, list(map(formula, entries))))
    adjugate, det = judge.adj_det()
    det = judge.domain.to_sympy(det)
    assert algebra.determinant(A).terms() == terms_of(det, 2)
    expected = [terms_of(entry, 2) for entry in adjugate.to_Matrix()]
    assert [p.terms() for p in algebra.adjugate(A).flat] == expected
    if det != 0:
        numerators, denominator = algebra.inverse(A)
        assert (A @ numerators == np.eye(m, dtype=int) * denominator).all()
        assert sympy.gcd_list([formula(p) for p in (denominator, *numerators.flat)]) == 1


@pytest.mark.parametrize("modulus", [None, 5, 2**61 - 1])
def test_inverses_with_fractions_and_residues(modulus):
    u, v = sparse.variables(2, modulus=modulus)
    A = np.array([[u / 2, v, 1], [-1, u * v, Fraction(2, 3)], [v**2, 0, u - 3]])
    numerators, denominator = algebra.inverse(A)
    assert denominator.degree == 4
    assert (A @ numerators == np.eye(3, dtype=int) * denominator).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_determinant_just_past_half_of_the_first_prime(sign):
    c = sign * (next(modular.primes_below(2**determinants.PRIME_BITS)) // 2 + 1)
    assert algebra.determinant([[c * x, 0], [0, y]]) == c * x * y


def test_a_large_matrix_of_numbers_and_a_vandermonde_matrix():
    A = np.random.default_rng(0).integers(-99, 99, (25, 25))
    assert algebra.determinant(A) == int(DomainMatrix.from_list(A.tolist(), sympy.ZZ).det())
    v = sparse.variables(4)
    expected = np.prod([v[j] - v[i] for j in range(4) for i in range(j)])
    assert algebra.determinant([[t**j for j in range(4)] for t in v]) == expected


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: algebra.inverse([[x, y], [x * y, y**2]]), "singular"),
        (lambda: algebra.inverse([[0 * x]]), "singular"),
        (lambda: algebra.determinant([[x, y]]), "square"),
        (lambda: algebra.determinant([[x, y], [x]]), "square"),
        (lambda: algebra.determinant([[x**9999 * y**9999]]), "limit"),
        (lambda: algebra.gcd(x, sparse.variables(3)[0]), "2 and 3 variables"),
        (lambda: algebra.gcd(x, sparse.variables(2, modulus=5)[0]), "modulus"),
        (lambda: algebra.gcd(0.5 * x, x), "float"),
        (lambda: algebra.gcd(SparsePolynomial({(Plus(0, 1), 0): 1}), x), "plus"),
        (lambda: algebra.gcd(x**10**9 - 1, x - 1), "limit"),
        (lambda: algebra.gcd_by_remainders(x**99 + y**99, x + y), "too high"),
        (lambda: algebra.divide(x, y), "remainder"),
        (lambda: algebra.divide(x, 0), "zero"),
        (lambda: algebra.divide(x**10**12 - 1, x - 1), "limit"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
