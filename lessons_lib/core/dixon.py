"""Exact linear solves without arithmetic on fractions, by Dixon's p-adic lifting.

Elimination in fractions spends its time on ever longer numbers. Here the matrix is inverted modulo
a prime p, in machine integers. That inverse gives the solution's digits in base p one at a time,
and enough digits determine a fraction. Every answer is checked by multiplying it out.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import isqrt, lcm, prod

import numpy as np

from lessons_lib.core.primes import primes_below
from lessons_lib.core.typing import Array

# A sum of 8,192 products of two numbers of this length still fits a machine integer.
BITS = 25


def solver(A: Array) -> Callable[[Array], Array] | None:
    """Return the function that takes exact columns b to A⁻¹ b, or raise ``LinAlgError``.

    Return None for a small matrix of very long numbers, on which elimination is faster.

    >>> solve = solver(np.array([[2, 1], [1, 3]], dtype=object))
    >>> print(*solve(np.array([1, 0], dtype=object)))
    3/5 -1/5
    """
    whole, scales = _whole_columns(A)
    if abs(whole).max().bit_length() > BITS * len(A):
        return None
    p, inverse = _inverse_modulo_a_prime(whole)
    pieces = _pieces(whole)

    def solve(b: Array) -> Array:
        right, divisors = _whole_columns(b.reshape(len(b), -1))
        for residues, modulus in _expansions(pieces, inverse, p, right):
            top, bottom = _as_fractions(residues, modulus)
            if bottom and np.array_equal(whole @ top, right * bottom):
                break
        divide = np.frompyfunc(Fraction, 2, 1)
        return divide(top * scales[:, None], bottom * divisors).reshape(b.shape)

    return solve


def pivot_rows(A: Array) -> Array:
    """Return m rows in which the first m columns of an integer matrix are surely independent.

    That holds for every smaller m too. Dependence modulo a prime proves nothing, so once in a
    long while m is less than it might be.

    >>> pivot_rows(np.array([[0, 1, 1], [1, 0, 1], [1, 1, 2]], dtype=object)).tolist()
    [1, 0]
    """
    p = next(primes_below(2**BITS))
    return _reduce((A % p).astype(np.int64), p)


def _whole_columns(A: Array) -> tuple[Array, Array]:
    """Return A with each column multiplied by its common denominator, and those denominators."""
    columns = A.T.tolist()
    scales = [lcm(*(v.denominator for v in column)) for column in columns]
    whole = [[v.numerator * (s // v.denominator) for v in c] for c, s in zip(columns, scales)]
    return np.array(whole, dtype=object).T, np.array(scales, dtype=object)


def _reduce(work: Array, p: int) -> Array:
    """Reduce in place modulo p until a column has no pivot. Return where the pivots came from."""
    order = np.arange(len(work))
    for j in range(min(work.shape)):
        column = work[:, j] % p
        i = j + int((column[j:] != 0).argmax())
        if column[i] == 0:
            return order[:j]
        if i != j:
            for rows in (order, work, column):
                rows[[j, i]] = rows[[i, j]]
        row = work[j] % p * pow(int(column[j]), -1, p) % p
        work -= column[:, None] * row  # The other rows can wait for their remainders.
        work[j] = row
    return order[: min(work.shape)]


def _inverse_modulo_a_prime(A: Array) -> tuple[int, Array]:
    """Return a prime that does not divide the determinant, and the inverse modulo that prime."""
    n, failed = len(A), 1
    for p in primes_below(2**BITS):
        work = np.hstack([(A % p).astype(np.int64), np.eye(n, dtype=np.int64)])
        if len(_reduce(work, p)) == n:
            return p, work[:, n:] % p
        failed *= p
        if failed > prod(abs(A).sum(axis=0)):  # Only zero has a divisor larger than itself.
            break
    raise np.linalg.LinAlgError("Singular matrix")


def _pieces(A: Array) -> list[tuple[int, Array, Array]]:
    """Return A as a sum of 2^shift · piece, as the shift, its nonzero columns and their entries."""
    pieces: list[tuple[int, Array, Array]] = []
    signs, columns = np.sign(A).astype(np.int64), np.arange(len(A))
    rest: Array = abs(A)
    while len(columns):
        piece = signs[:, columns] * (rest & (2**BITS - 1)).astype(np.int64)
        pieces.append((BITS * len(pieces), columns, piece))
        rest = rest >> BITS
        left = (rest != 0).any(axis=0)
        rest, columns = rest[:, left], columns[left]
    return pieces


def _expansions(
    pieces: list[tuple[int, Array, Array]], inverse: Array, p: int, b: Array
) -> Iterator[tuple[Array, int]]:
    """Yield A⁻¹ b modulo a power of p, and that power, with half as many digits again each time."""
    x, modulus, batch = 0 * b, 1, 4
    while True:
        digits, power = 0 * b, 1
        for _ in range(batch):
            digit = inverse @ (b % p).astype(np.int64) % p
            for shift, columns, piece in pieces:
                b = b - ((piece @ digit[columns]).astype(object) << shift)
            b, digits, power = b // p, digits + digit.astype(object) * power, power * p
        x, modulus = x + digits * modulus, modulus * power
        yield x, modulus
        batch = modulus.bit_length() // (2 * BITS) + 1


def _as_fractions(residues: Array, modulus: int) -> tuple[Array, int]:
    """Return short numerators with these residues, and their denominator: 0 if there is none."""
    bound, bottom = isqrt(modulus // 2), 1
    for residue in residues.flat:
        # Euclid's algorithm keeps r = t · residue · bottom (mod modulus), as r falls and t grows.
        r, r_before, t, t_before = (residue * bottom + bound) % modulus - bound, modulus, 1, 0
        while r > bound:
            quotient, remainder = divmod(r_before, r)
            r, r_before, t, t_before = remainder, r, t_before - quotient * t, t
        bottom *= abs(t)
        if bottom > bound:
            return residues, 0
    return (residues * bottom + bound) % modulus - bound, bottom
