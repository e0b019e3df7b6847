"""Determinants and adjugates of matrices of integer polynomials, from their values (Chapter 18).

Each entry is a dictionary of terms. We evaluate on a grid modulo a prime, work with matrices of
residues, interpolate, and repeat with more primes until the coefficients are certain.
"""

from math import prod

import numpy as np

from lessons_lib.blending import modular, packing
from lessons_lib.blending.factors import IntegerTerms
from lessons_lib.core import limits
from lessons_lib.core.typing import Array

# With primes below 2^28, a sum of 100 products of residues fits in 63 bits.
PRIME_BITS = 28


def leverrier(A: Array, prime: int) -> tuple[Array, Array]:
    """Return the determinants and adjugates of a stack of matrices, modulo a prime.

    Parameters
    ----------
    A : Array
        Residues, of shape ``(..., m, m)``. A sum of m products of them must fit in 63 bits.
    prime : int
        The modulus, which must be above m.

    Returns
    -------
    determinants : Array
        Residues, of shape ``(...)``.
    adjugates : Array
        Residues, of the shape of ``A``.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import determinants
    >>> determinant, adjugate = determinants.leverrier(np.array([[1, 2], [3, 4]]), 7)
    >>> int(determinant), adjugate.tolist()
    (5, [[4, 5], [4, 1]])
    """
    m = A.shape[-1]
    identity, AB = np.eye(m, dtype=np.int64), np.zeros_like(A)
    c = np.ones(A.shape[:-2], dtype=np.int64)
    for j in range(1, m + 1):
        B = (AB + c[..., None, None] * identity) % prime
        AB = A @ B % prime
        c = -np.trace(AB, axis1=-2, axis2=-1) * pow(j, -1, prime) % prime
    return (-1) ** m * c % prime, (-1) ** (m - 1) * B % prime


def bounds(rows: list[list[IntegerTerms]], dim: int) -> tuple[list[int], int]:
    """Return bounds on each variable's degree, and on every coefficient, in any minor.

    Parameters
    ----------
    rows : list[list[dict[MultiIndex, int]]]
        A square matrix, each entry given by its terms.
    dim : int
        The number of variables.

    Returns
    -------
    degrees : list[int]
        For each variable, the sum over the rows of its highest exponent in the row.
    largest : int
        The product over the rows of the sum of the coefficients' sizes, or of 1 for a zero row.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import determinants
    >>> rows = [[{(1,): 1}, {(0,): 2}], [{(0,): -3}, {(2,): 1}]]  # [[x, 2], [−3, x²]]
    >>> determinants.bounds(rows, 1)
    ([3], 12)
    """
    tops = [packing.degrees([(0,) * dim, *(a for entry in row for a in entry)]) for row in rows]
    sizes = [sum(abs(c) for entry in row for c in entry.values()) for row in rows]
    return [sum(column) for column in zip(*tops)], prod(max(size, 1) for size in sizes)


def solve(rows: list[list[IntegerTerms]], dim: int, with_adjugate: bool) -> list[IntegerTerms]:
    """Return the determinant and, if wanted, the entries of the adjugate after it, row by row."""
    degrees, largest = bounds(rows, dim)
    _check_size(len(rows), degrees, largest, with_adjugate)
    used = [i for i in range(dim) if degrees[i]]
    dense, counts = _dense(rows, used), [degrees[i] + 1 for i in used]
    known: Array = np.zeros(1, dtype=object)
    modulus = 1
    for prime in modular.primes_below(2**PRIME_BITS):
        image = _image((dense % prime).astype(np.int64), counts, prime, with_adjugate)
        known, modulus = modular.lift(known, modulus, image.astype(object), prime), modulus * prime
        if modulus > 2 * largest:
            break
    return [_terms(known[..., j], used, dim) for j in range(known.shape[-1])]


def _image(A: Array, counts: list[int], prime: int, with_adjugate: bool) -> Array:
    for axis, count in enumerate(counts):
        A = modular.evaluate(A.swapaxes(0, axis), count, prime).swapaxes(0, axis)
    determinant, adjugate = leverrier(A, prime)
    table = np.reshape(determinant, (*counts, 1))
    if with_adjugate:
        table = np.concatenate([table, adjugate.reshape(*counts, -1)], axis=-1)
    for axis in range(len(counts)):
        table = modular.interpolate(table.swapaxes(0, axis), prime).swapaxes(0, axis)
    return table


def _dense(rows: list[list[IntegerTerms]], used: list[int]) -> Array:
    tops = packing.degrees(alpha for row in rows for entry in row for alpha in entry)
    dense = np.zeros((*(tops[i] + 1 for i in used), len(rows), len(rows)), dtype=object)
    for r, s in np.ndindex(len(rows), len(rows)):
        for alpha, c in rows[r][s].items():
            dense[(*(alpha[i] for i in used), r, s)] = c
    return dense


def _terms(dense: Array, used: list[int], dim: int) -> IntegerTerms:
    places = np.argwhere(dense)
    alphas = np.zeros((len(places), dim), dtype=int)
    alphas[:, used] = places
    return {tuple(alpha): dense[tuple(place)] for alpha, place in zip(alphas.tolist(), places)}


def _check_size(m: int, degrees: list[int], largest: int, with_adjugate: bool) -> None:
    points, primes = prod(k + 1 for k in degrees), largest.bit_length() // (PRIME_BITS - 1) + 1
    results = m * m if with_adjugate else 1
    each = m**4 + 10 * (m * m + results) * (sum(degrees) + m) + results * (200 + 20 * primes)
    if (
        m > limits.MAX_POLYNOMIAL_ROWS
        or points * m * m > limits.MAX_MODULAR_VALUES
        or points * primes * each > limits.MAX_MODULAR_OPERATIONS
    ):
        raise ValueError(
            f"This {m} × {m} matrix needs {points:,} point(s) and {primes:,} prime(s), which is "
            f"past the limit of {limits.MAX_MODULAR_VALUES:.0e} values or "
            f"{limits.MAX_MODULAR_OPERATIONS:.0e} operations. "
            "Lower the size or the degrees, or give some variables values."
        )
