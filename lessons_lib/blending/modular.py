"""Primes, Chinese remaindering, and evaluation and interpolation modulo a prime (Chapter 18)."""

from typing import Any

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.primes import is_prime, primes_below
from lessons_lib.core.typing import Array

__all__ = ["as_modulus", "evaluate", "interpolate", "lift", "primes_below", "residue"]


def as_modulus(modulus: Any) -> int:
    """Return a prime below 2⁶⁴ as an int.

    >>> as_modulus(np.int64(101))
    101
    """
    prime = checks.whole_number(modulus, "The modulus", least=2)
    if prime >= 2**64 or not is_prime(prime):
        raise ValueError(
            f"The modulus must be a prime below 2^64, such as 7 or 2**61 - 1, not {prime}."
        )
    return prime


def residue(number: Any, prime: int) -> int:
    """Return the residue of an integer or a fraction, from 0 to ``prime - 1``.

    >>> from fractions import Fraction
    >>> residue(-1, 7), residue(Fraction(1, 2), 7)
    (6, 4)
    """
    if isinstance(number, float):
        raise ValueError(f"The float {number} has no residue. Use an integer or a Fraction.")
    if number.denominator % prime == 0:
        raise ValueError(f"{number} has no residue modulo {prime}, which divides its denominator.")
    return number.numerator * pow(number.denominator, -1, prime) % prime


def lift(known: Any, modulus: int, residues: Any, prime: int) -> Any:
    """Return the integers nearest 0 that match ``known`` and ``residues``, each in its modulus.

    >>> lift(2, 5, 3, 7)
    17
    """
    step = (residues - known) * pow(modulus, -1, prime) % prime
    both = modulus * prime
    return (known + modulus * step + both // 2) % both - both // 2


def evaluate(coefficients: Array, count: int, prime: int) -> Array:
    """Return the values at 0, ..., count − 1 of polynomials whose coefficients run down axis 0.

    >>> evaluate(np.array([1, 0, 1]), 4, 7).tolist()  # 1 + x²
    [1, 2, 5, 3]
    """
    ticks = np.arange(count).reshape(-1, *[1] * (coefficients.ndim - 1))
    values = np.zeros((count, *coefficients.shape[1:]), dtype=np.int64)
    for row in coefficients[::-1]:
        values = (values * ticks + row) % prime
    return values


def interpolate(values: Array, prime: int) -> Array:
    """Return the coefficients from the values at 0, 1, ..., modulo a prime below 2³¹.

    >>> interpolate(np.array([1, 2, 5]), 7).tolist()
    [1, 0, 1]
    """
    table = values.copy()
    for gap in range(1, len(table)):  # Divided differences.
        table[gap:] = (table[gap:] - table[gap - 1 : -1]) * pow(gap, -1, prime) % prime
    for tick in reversed(range(len(table) - 1)):  # Multiply out the Newton form.
        table[tick:-1] = (table[tick:-1] - tick * table[tick + 1 :]) % prime
    return table
