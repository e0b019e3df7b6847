"""Greatest common divisors, and determinants and inverses of polynomial matrices (Chapter 18).

The polynomials are sparse, with integers, fractions or residues as coefficients. A matrix is a
list of rows, whose entries may also be numbers. The leading term of a polynomial is the one with
the highest power of the first variable, then of the second, and so on.
"""

import math
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from lessons_lib.blending import determinants, divisors, packing, sparse
from lessons_lib.blending.engine import division
from lessons_lib.blending.factors import Terms
from lessons_lib.blending.sparse import SparsePolynomial
from lessons_lib.core import limits
from lessons_lib.core.typing import Array

__all__ = ["adjugate", "determinant", "divide", "gcd", "gcd_by_remainders", "inverse"]


def divide(p: Any, q: Any) -> SparsePolynomial:
    """Return p / q, which must be a polynomial. Its coefficients may be fractions.

    >>> x, y = sparse.variables(2)
    >>> divide(x**2 - y**2, x - y) == x + y
    True
    """
    p, q = _as_polynomials([p, q])
    if not q:
        raise ValueError("The divisor is zero.")
    (a, below_a), (b, below_b) = (packing.clear_denominators(f.terms()) for f in (p, q))
    box = math.prod(max(i - j, 0) + 1 for i, j in zip(packing.degrees(a), packing.degrees(b)))
    if len(b) > 1:  # The quotient can be far longer than p, as (x^k − 1) / (x − 1) is.
        limits.check_pairs(min(box, len(a) * (p.degree + 1)) * len(b) // 10, 0, "This division")
    content = 1 if p.modulus else math.gcd(*b.values())
    terms = division.quotient(a, {alpha: c // content for alpha, c in b.items()}, p.modulus)
    if terms is None:
        raise ValueError("The division leaves a remainder. To cancel, divide both by their gcd.")
    return sparse.like(p, terms) * Fraction(below_b, below_a * content)


def gcd(p: Any, q: Any) -> SparsePolynomial:
    """Return the greatest common divisor, computed modulo primes.

    For integer coefficients it includes their common factor and has a positive leading
    coefficient. With fractions or residues its leading coefficient is 1.

    >>> x, y = sparse.variables(2)
    >>> gcd(2 * x**2 - 2 * y**2, 4 * x * y + 4 * y**2) == 2 * x + 2 * y
    True
    """
    p, q = _as_polynomials([p, q])
    a, b = (packing.clear_denominators(f.terms())[0] for f in (p, q))
    if not a or not b:
        return _normalized(p + q, p, q)
    # Powers of the variables that divide a whole polynomial need no work, however high they are.
    (low_a, a), (low_b, b) = _without_monomial(a), _without_monomial(b)
    _check_gcd(a, b, p.modulus or divisors.LARGE_PRIME)
    g = divisors.modulo_prime(a, b, p.modulus) if p.modulus else divisors.over_integers(a, b)
    return _normalized(sparse.like(p, g) * sparse.like(p, {tuple(map(min, low_a, low_b)): 1}), p, q)


def gcd_by_remainders(p: Any, q: Any) -> SparsePolynomial:
    """Return the same as ``gcd``, by Euclid's algorithm. It is far slower in several variables.

    >>> x, y = sparse.variables(2)
    >>> gcd_by_remainders(x**2 - y**2, x * y + y**2) == x + y
    True
    """
    p, q = _as_polynomials([p, q])
    degrees = packing.degrees(p.terms() | q.terms())
    size = math.prod((k + 1) ** 2 for k in degrees) // (max(degrees, default=0) + 1)
    if size > limits.MAX_REMAINDER_SIZE or p.degree + q.degree > limits.MAX_REMAINDER_DEGREE:
        raise ValueError(
            f"The degrees {degrees} are too high for Euclid's algorithm. Use algebra.gcd."
        )
    a, b = (sparse.like(p, packing.clear_denominators(f.terms())[0]) for f in (p, q))
    return _normalized(_euclid(a, b, 0), p, q)


def determinant(matrix: Any) -> SparsePolynomial:
    """Return the determinant of a square matrix.

    >>> x, y = sparse.variables(2)
    >>> determinant([[x, 1], [y, x]]) == x**2 - y
    True
    """
    return _solve(matrix, with_adjugate=False)[0]


def adjugate(matrix: Any) -> Array:
    """Return the array of polynomials whose product with the matrix is its determinant times I.

    >>> x, y = sparse.variables(2)
    >>> adjugate([[x, 1], [2, y]]).tolist() == [[y, -1], [-2, x]]
    True
    """
    return _square(_solve(matrix, with_adjugate=True)[1:])


def inverse(matrix: Any) -> tuple[Array, SparsePolynomial]:
    """Return the inverse as an array of numerators and their least common denominator.

    >>> x, y = sparse.variables(2)
    >>> numerators, denominator = inverse([[x, 0], [0, x * y]])
    >>> numerators.tolist() == [[y, 0], [0, 1]] and denominator == x * y
    True
    """
    det, *entries = _solve(matrix, with_adjugate=True)
    if not det:
        m = math.isqrt(len(entries))
        raise ValueError(
            f"This {m} × {m} matrix is singular: its determinant is the zero polynomial, so it "
            "has no inverse. Look for a row that is a combination of the others."
        )
    common = det
    for entry in entries:
        common = common if common == 1 else gcd(common, entry)
    denominator = _normalized(divide(det, common), det, *entries)
    common = divide(det, denominator)
    return _square([divide(entry, common) for entry in entries]), denominator


def _euclid(p: SparsePolynomial, q: SparsePolynomial, i: int) -> SparsePolynomial:
    """Return a gcd of polynomials in which no variable before the ith appears."""
    if not p or not q:
        return p + q
    if i == p.dim:
        return p**0 * (1 if p.modulus else math.gcd(*p.terms().values(), *q.terms().values()))
    (content_p, p), (content_q, q) = _split(p, i), _split(q, i)
    while q:
        p, q = q, _split(_pseudo_remainder(p, q, i), i)[1]
    return _euclid(content_p, content_q, i + 1) * p


def _split(p: SparsePolynomial, i: int) -> tuple[SparsePolynomial, SparsePolynomial]:
    """Return the content and the primitive part with respect to variable i."""
    content = reduce(lambda a, b: _euclid(a, b, i + 1), _coefficients(p, i).values(), 0 * p)
    return content, divide(p, content) if p else p


def _pseudo_remainder(p: SparsePolynomial, q: SparsePolynomial, i: int) -> SparsePolynomial:
    x, (k, lead) = sparse.variables(p.dim, modulus=p.modulus)[i], max(_coefficients(q, i).items())
    while p and (top := max(_coefficients(p, i).items()))[0] >= k:
        p = lead * p - top[1] * x ** (top[0] - k) * q
    return p


def _coefficients(p: SparsePolynomial, i: int) -> dict[int, SparsePolynomial]:
    groups: dict[int, Terms] = {}
    for alpha, c in p.terms().items():
        groups.setdefault(alpha[i], {})[(*alpha[:i], 0, *alpha[i + 1 :])] = c
    return {k: sparse.like(p, terms) for k, terms in groups.items()}


def _normalized(g: SparsePolynomial, *given: SparsePolynomial) -> SparsePolynomial:
    lead = max(g.terms().items(), default=((), 1))[1]
    if g.modulus or any(type(c) is Fraction for p in given for c in p.terms().values()):
        return g / lead
    return g if lead > 0 else -g


def _without_monomial(a: Terms) -> tuple[list[int], Terms]:
    low = [min(column) for column in zip(*a)]
    return low, {tuple(i - j for i, j in zip(alpha, low)): c for alpha, c in a.items()}


def _check_gcd(a: Terms, b: Terms, prime: int) -> None:
    task = f"The gcd of polynomials with {len(a):,} and {len(b):,} terms"
    euclid_steps = sum((i + 10) * (j + 1) for i, j in zip(packing.degrees(a), packing.degrees(b)))
    limits.check_pairs(euclid_steps + 10 * sum(packing.degrees(b)), 0, task)
    images = math.prod(k + 2 for k in divisors.likely_degrees(a, b, prime)[1:] if k)
    limits.check_pairs(images * (100 + max(packing.degrees(a | b)) ** 2 // 10), 0, task)


def _solve(matrix: Any, with_adjugate: bool) -> list[SparsePolynomial]:
    array = np.array(matrix, dtype=object)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.size == 0:
        raise ValueError(
            f"The matrix must be square, but has shape {array.shape}. Give m rows of m entries."
        )
    m, entries = len(array), _as_polynomials(array.ravel().tolist())
    below = math.lcm(*(packing.clear_denominators(p.terms())[1] for p in entries))
    whole = [{alpha: int(c * below) for alpha, c in p.terms().items()} for p in entries]
    rows = [whole[i : i + m] for i in range(0, m * m, m)]
    det, *minors = determinants.solve(rows, entries[0].dim, with_adjugate)
    scaled = [(det, m), *((minor, m - 1) for minor in minors)]
    return [sparse.like(entries[0], terms) / below**power for terms, power in scaled]


def _square(entries: list[SparsePolynomial]) -> Array:
    return np.array(entries, dtype=object).reshape(math.isqrt(len(entries)), -1)


def _as_polynomials(given: list[Any]) -> list[SparsePolynomial]:
    first = next((p for p in given if isinstance(p, SparsePolynomial)), sparse.variables(1)[0])
    zero = 0 * first
    polynomials = [zero + p for p in given]
    if not all(isinstance(p, SparsePolynomial) and p.plain for p in polynomials):
        raise ValueError("Give polynomials or numbers, without plus or absolute forms.")
    if not all(p.exact for p in polynomials):
        raise ValueError(
            "A coefficient is a float, and rounding destroys common factors. "
            "Use integers or fractions, such as Fraction('0.1')."
        )
    return polynomials
