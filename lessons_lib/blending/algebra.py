"""Greatest common divisors, and determinants and inverses of polynomial matrices (Chapter 18).

The polynomials are sparse, with integers, fractions or residues as coefficients. A matrix is a
list of rows, whose entries may also be numbers. The leading term of a polynomial is the one with
the highest power of the first variable, then of the second, and so on.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import TypeAlias, cast

import numpy as np

from lessons_lib.blending import determinants, divisors, packing, sparse
from lessons_lib.blending.engine import division
from lessons_lib.blending.factors import IntegerTerms, PlainTerms
from lessons_lib.blending.sparse import Operand, SparsePolynomial
from lessons_lib.core import limits
from lessons_lib.core.typing import Array

__all__ = ["divide", "gcd", "gcd_by_remainders", "determinant", "adjugate", "inverse"]

Matrix: TypeAlias = Sequence[Sequence[Operand]] | Array


def divide(p: Operand, q: Operand) -> SparsePolynomial:
    """Return p / q, which must be a polynomial. Its coefficients may be fractions.

    Parameters
    ----------
    p, q : SparsePolynomial | int | Fraction
        The dividend and a nonzero divisor, with exact coefficients.

    Returns
    -------
    SparsePolynomial
        The quotient.

    Raises
    ------
    ValueError
        If the division leaves a remainder.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> algebra.divide(x**2 - y**2, x - y) == x + y
    True
    """
    p, q = _as_polynomials([p, q])
    if not q:
        raise ValueError("The divisor is zero.")
    (a, below_a), (b, below_b) = map(_cleared, (p, q))
    box = math.prod(max(i - j, 0) + 1 for i, j in zip(packing.degrees(a), packing.degrees(b)))
    if len(b) > 1:  # The quotient can be far longer than p, as (x^k − 1) / (x − 1) is.
        limits.check_pairs(min(box, len(a) * (p.degree + 1)) * len(b) // 10, 0, "This division")
    content = 1 if p.modulus else math.gcd(*b.values())
    terms = division.quotient(a, {alpha: c // content for alpha, c in b.items()}, p.modulus)
    if terms is None:
        raise ValueError("The division leaves a remainder. To cancel, divide both by their gcd.")
    return sparse.like(p, terms) * Fraction(below_b, below_a * content)


def gcd(p: Operand, q: Operand) -> SparsePolynomial:
    """Return the greatest common divisor, computed modulo primes.

    Parameters
    ----------
    p, q : SparsePolynomial | int | Fraction
        In the same variables, with integers, fractions or residues as coefficients.

    Returns
    -------
    SparsePolynomial
        For integer coefficients it includes their common factor and has a positive leading
        coefficient. With fractions or residues its leading coefficient is 1.

    Notes
    -----
    Chapter 18. Krishnamurthy and Venkateswaran (1978), section 5, propose the task but give no
    algorithm.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> algebra.gcd(2 * x**2 - 2 * y**2, 4 * x * y + 4 * y**2) == 2 * x + 2 * y
    True
    """
    p, q = _as_polynomials([p, q])
    a, b = (_cleared(f)[0] for f in (p, q))
    if not a or not b:
        return _normalized(p + q, p, q)
    # Powers of the variables that divide a whole polynomial need no work, however high they are.
    (low_a, a), (low_b, b) = _without_monomial(a), _without_monomial(b)
    _check_gcd(a, b, p.modulus or divisors.LARGE_PRIME)
    g = divisors.modulo_prime(a, b, p.modulus) if p.modulus else divisors.over_integers(a, b)
    return _normalized(sparse.like(p, g) * sparse.like(p, {tuple(map(min, low_a, low_b)): 1}), p, q)


def gcd_by_remainders(p: Operand, q: Operand) -> SparsePolynomial:
    """Return the same as ``gcd``, by Euclid's algorithm. It is far slower in several variables.

    Parameters
    ----------
    p, q : SparsePolynomial | int | Fraction
        In the same variables, with integers, fractions or residues as coefficients.

    Returns
    -------
    SparsePolynomial
        The greatest common divisor, scaled as by ``gcd``.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> algebra.gcd_by_remainders(x**2 - y**2, x * y + y**2) == x + y
    True
    """
    p, q = _as_polynomials([p, q])
    degrees = packing.degrees(_terms(p) | _terms(q))
    size = math.prod((k + 1) ** 2 for k in degrees) // (max(degrees, default=0) + 1)
    if size > limits.MAX_REMAINDER_SIZE or p.degree + q.degree > limits.MAX_REMAINDER_DEGREE:
        raise ValueError(
            f"The degrees {degrees} are too high for Euclid's algorithm. Use algebra.gcd."
        )
    a, b = (sparse.like(p, _cleared(f)[0]) for f in (p, q))
    return _normalized(_euclid(a, b, 0), p, q)


def determinant(matrix: Matrix) -> SparsePolynomial:
    """Return the determinant of a square matrix.

    Parameters
    ----------
    matrix : Sequence[Sequence[SparsePolynomial | int | Fraction]] | Array
        Its m rows of m entries, none with a float as a coefficient.

    Returns
    -------
    SparsePolynomial
        The exact determinant, which is zero if the matrix is singular.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> algebra.determinant([[x, 1], [y, x]]) == x**2 - y
    True
    """
    return _solve(matrix, with_adjugate=False)[0]


def adjugate(matrix: Matrix) -> Array:
    """Return the array of polynomials whose product with the matrix is its determinant times I.

    Parameters
    ----------
    matrix : Sequence[Sequence[SparsePolynomial | int | Fraction]] | Array
        Its m rows of m entries, none with a float as a coefficient. It may be singular.

    Returns
    -------
    Array
        Sparse polynomials, of shape ``(m, m)``.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> algebra.adjugate([[x, 1], [2, y]]).tolist() == [[y, -1], [-2, x]]
    True
    """
    return _square(_solve(matrix, with_adjugate=True)[1:])


def inverse(matrix: Matrix) -> tuple[Array, SparsePolynomial]:
    """Return the inverse as an array of numerators and their least common denominator.

    Parameters
    ----------
    matrix : Sequence[Sequence[SparsePolynomial | int | Fraction]] | Array
        Its m rows of m entries, none with a float as a coefficient.

    Returns
    -------
    numerators : Array
        Sparse polynomials, of shape ``(m, m)``.
    denominator : SparsePolynomial
        The determinant, divided by the factor that it shares with every entry of the adjugate.

    Raises
    ------
    ValueError
        If the determinant is the zero polynomial.

    Notes
    -----
    Chapter 18. Krishnamurthy and Venkateswaran (1978), section 5, propose the task but give no
    algorithm.

    Examples
    --------
    >>> from lessons_lib import algebra, sparse
    >>> x, y = sparse.variables(2)
    >>> numerators, denominator = algebra.inverse([[x, 0], [0, x * y]])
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
        constants = (c for f in (p, q) for c in _cleared(f)[0].values())
        return p**0 * (1 if p.modulus else math.gcd(*constants))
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
    groups: dict[int, PlainTerms] = {}
    for alpha, c in _terms(p).items():
        groups.setdefault(alpha[i], {})[(*alpha[:i], 0, *alpha[i + 1 :])] = c
    return {k: sparse.like(p, terms) for k, terms in groups.items()}


def _normalized(g: SparsePolynomial, *given: SparsePolynomial) -> SparsePolynomial:
    lead = max(_terms(g).items(), default=((), 1))[1]
    if g.modulus or any(type(c) is Fraction for p in given for c in p.terms().values()):
        return g / lead
    return g if lead > 0 else -g


def _without_monomial(a: IntegerTerms) -> tuple[list[int], IntegerTerms]:
    low = [min(column) for column in zip(*a)]
    return low, {tuple(i - j for i, j in zip(alpha, low)): c for alpha, c in a.items()}


def _check_gcd(a: IntegerTerms, b: IntegerTerms, prime: int) -> None:
    task = f"The gcd of polynomials with {len(a):,} and {len(b):,} terms"
    euclid_steps = sum((i + 10) * (j + 1) for i, j in zip(packing.degrees(a), packing.degrees(b)))
    limits.check_pairs(euclid_steps + 10 * sum(packing.degrees(b)), 0, task)
    images = math.prod(k + 2 for k in divisors.likely_degrees(a, b, prime)[1:] if k)
    limits.check_pairs(images * (100 + max(packing.degrees(a | b)) ** 2 // 10), 0, task)


def _solve(matrix: Matrix, with_adjugate: bool) -> list[SparsePolynomial]:
    array = np.array(matrix, dtype=object)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.size == 0:
        raise ValueError(
            f"The matrix must be square, but has shape {array.shape}. Give m rows of m entries."
        )
    m, entries = len(array), _as_polynomials(array.ravel().tolist())
    below = math.lcm(*(_cleared(p)[1] for p in entries))
    whole = [{alpha: int(c * below) for alpha, c in _terms(p).items()} for p in entries]
    rows = [whole[i : i + m] for i in range(0, m * m, m)]
    det, *minors = determinants.solve(rows, entries[0].dim, with_adjugate)
    scaled = [(det, m), *((minor, m - 1) for minor in minors)]
    return [sparse.like(entries[0], terms) / below**power for terms, power in scaled]


def _square(entries: list[SparsePolynomial]) -> Array:
    return np.array(entries, dtype=object).reshape(math.isqrt(len(entries)), -1)


def _terms(p: SparsePolynomial) -> PlainTerms:
    """Return the terms of a polynomial that ``_as_polynomials`` has passed."""
    return cast(PlainTerms, p.terms())


def _cleared(p: SparsePolynomial) -> tuple[IntegerTerms, int]:
    """Return those terms times their least common denominator, and that denominator."""
    return cast(tuple[IntegerTerms, int], packing.clear_denominators(_terms(p)))


def _as_polynomials(given: list[Operand]) -> list[SparsePolynomial]:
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
