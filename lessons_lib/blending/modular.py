"""Primes, Chinese remaindering, and evaluation and interpolation modulo a prime (Chapter 18)."""

from typing import TypeVar

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.primes import is_prime, primes_below
from lessons_lib.core.typing import Array, Scalar

__all__ = ["primes_below", "as_modulus", "residue", "lift", "evaluate", "interpolate"]

Integers = TypeVar("Integers", int, Array)


def as_modulus(modulus: object) -> int:
    """Return a prime below 2⁶⁴ as an int.

    Parameters
    ----------
    modulus : object
        What a caller gave as a modulus. NumPy's integers will do.

    Returns
    -------
    int
        The same number.

    Raises
    ------
    ValueError
        If it is no such prime.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from lessons_lib import modular
    >>> modular.as_modulus(2**31 - 1)
    2147483647
    """
    prime = checks.whole_number(modulus, "The modulus", least=2)
    if prime >= 2**64 or not is_prime(prime):
        raise ValueError(
            f"The modulus must be a prime below 2^64, such as 7 or 2**61 - 1, not {prime}."
        )
    return prime


def residue(number: Scalar, prime: int) -> int:
    """Return the residue of an integer or a fraction, from 0 to ``prime - 1``.

    Parameters
    ----------
    number : int | Fraction
        It may be negative.
    prime : int
        The modulus.

    Returns
    -------
    int
        The numerator times the inverse of the denominator, modulo the prime.

    Raises
    ------
    ValueError
        If the number is a float, or the prime divides its denominator.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from lessons_lib import modular
    >>> modular.residue(-1, 7), modular.residue(Fraction(1, 2), 7)
    (6, 4)
    """
    if isinstance(number, float):
        raise ValueError(f"The float {number} has no residue. Use an integer or a Fraction.")
    if number.denominator % prime == 0:
        raise ValueError(f"{number} has no residue modulo {prime}, which divides its denominator.")
    return number.numerator * pow(number.denominator, -1, prime) % prime


def lift(known: Integers, modulus: int, residues: Integers, prime: int) -> Integers:
    """Return the integers nearest 0 that match ``known`` and ``residues``, each in its modulus.

    Parameters
    ----------
    known : int | Array
        What has been found so far. An array needs the dtype ``object`` if products may pass 63
        bits.
    modulus : int
        The product of the primes used so far, or 1 at the start.
    residues : int | Array
        The same numbers modulo the new prime.
    prime : int
        The new prime, which must not divide ``modulus``.

    Returns
    -------
    int | Array
        Numbers of size at most half of ``modulus * prime``.

    Notes
    -----
    Chapter 18. This is one step of Chinese remaindering.

    Examples
    --------
    >>> from lessons_lib import modular
    >>> modular.lift(2, 5, 3, 7)  # It leaves 2 modulo 5, and 3 modulo 7.
    17
    """
    step = (residues - known) * pow(modulus, -1, prime) % prime
    both = modulus * prime
    return (known + modulus * step + both // 2) % both - both // 2


def evaluate(coefficients: Array, count: int, prime: int) -> Array:
    """Return the values at 0, ..., count − 1 of polynomials whose coefficients run down axis 0.

    Parameters
    ----------
    coefficients : Array
        Residues, the constant first. Any further axes hold further polynomials.
    count : int
        The number of points.
    prime : int
        The modulus. Its product with ``count`` must fit in 63 bits.

    Returns
    -------
    Array
        Residues, of shape ``(count, ...)``.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import modular
    >>> modular.evaluate(np.array([1, 0, 1]), 4, 7).tolist()  # 1 + x²
    [1, 2, 5, 3]
    """
    ticks = np.arange(count).reshape(-1, *[1] * (coefficients.ndim - 1))
    values = np.zeros((count, *coefficients.shape[1:]), dtype=np.int64)
    for row in coefficients[::-1]:
        values = (values * ticks + row) % prime
    return values


def interpolate(values: Array, prime: int) -> Array:
    """Return the coefficients from the values at 0, 1, ..., modulo a prime below 2³¹.

    Parameters
    ----------
    values : Array
        Residues, with the points along axis 0. Any further axes hold further polynomials.
    prime : int
        The modulus, which must be at least the number of points.

    Returns
    -------
    Array
        Residues, of the same shape, the constant first.

    Notes
    -----
    Chapter 18.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import modular
    >>> modular.interpolate(np.array([1, 2, 5]), 7).tolist()  # 1 + x²
    [1, 0, 1]
    """
    table = checks.widened(values)
    for gap in range(1, len(table)):  # Divided differences.
        table[gap:] = (table[gap:] - table[gap - 1 : -1]) * pow(gap, -1, prime) % prime
    for tick in reversed(range(len(table) - 1)):  # Multiply out the Newton form.
        table[tick:-1] = (table[tick:-1] - tick * table[tick + 1 :]) % prime
    return table
