"""Exact solves, by lifting and by elimination, against SymPy."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from lessons_lib import checks, linear
from lessons_lib.core import dixon

FIRST_PRIME = sympy.prevprime(2**dixon.BITS)


def exact(rows):
    return checks.as_numbers(rows, "the rows", exact=True)


@pytest.mark.parametrize(("n", "digits"), [(1, 1), (2, 40), (7, 1), (9, 30), (12, 3)])
def test_solutions_are_sympys(n, digits):
    rng = np.random.default_rng(n)
    number = lambda: Fraction(int(rng.integers(-99, 99)) ** digits + 1, int(rng.integers(1, 5)))
    A, b = (exact([[number() for _ in range(m)] for _ in range(n)]) for m in (n, 3))
    A[0, 0] *= n == 1  # The first pivot needs an exchange.
    b[:, 1] *= 0
    expected = sympy.Matrix(A).LUsolve(sympy.Matrix(b)).tolist()
    assert (dixon.solver(A) is None) == (digits == 40)
    assert linear.solver(A)(b).tolist() == expected
    assert linear.solver(A)(b[:, 2]).tolist() == [row[2] for row in expected]


def test_a_determinant_that_the_prime_divides_is_not_taken_for_zero():
    A = exact([[1, 1], [1, FIRST_PRIME + 1]])
    assert len(dixon.pivot_rows(A // 1)) == 1
    x = dixon.solver(A)(exact([0, 1]))
    assert x.tolist() == [Fraction(-1, FIRST_PRIME), Fraction(1, FIRST_PRIME)]


def test_a_long_solution_whose_first_digits_look_short_is_not_cut_off():
    long = 1 + FIRST_PRIME**20
    assert dixon.solver(exact([[1]]))(exact([long])).tolist() == [long]


def test_a_singular_matrix_is_refused():
    with pytest.raises(np.linalg.LinAlgError):
        dixon.solver(exact([[10**9, 2], [3 * 10**9, 6]]))
