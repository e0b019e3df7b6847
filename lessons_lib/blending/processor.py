"""Krishnamurthy and Venkateswaran's processor as printed, to be read and counted (Chapter 15).

A polynomial is a pair of lists, one of degree words and one of coefficients. As in the paper,
nothing guards a sum of words against a carry. For real work, use ``sparse``.
"""

from collections.abc import Sequence
from typing import TypeAlias

from lessons_lib.blending.factors import Absolute, Factor, Plus
from lessons_lib.core import checks
from lessons_lib.core.typing import Scalar

__all__ = ["word", "add", "multiply"]

Lists: TypeAlias = tuple[list[int], list[Scalar]]

FORM_BIT, SIGN_BIT, VALUE_BITS = 0b10000000, 0b01000000, 0b00111111


def word(factors: Sequence[Factor]) -> int:
    """Return the degree word of a term: one byte for each variable, the first on the left.

    Parameters
    ----------
    factors : Sequence[int | Plus | Absolute]
        For each variable, an exponent up to 63, or a form with a whole shift from −63 to 63.

    Returns
    -------
    int
        Each byte has a bit for the form, a bit for the sign of the shift, and six for the exponent
        or the shift. A form's power is not stored.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 2.2.

    Examples
    --------
    >>> from lessons_lib import processor, sparse
    >>> f"{processor.word([sparse.Plus(-3, 3), 2]):016b}"
    '1100001100000010'
    """
    return int.from_bytes(bytes(map(_byte, factors)), "big")


def add(p: Lists, q: Lists, sign: int = 1) -> Lists:
    """Return p + q, or p − q if the sign is −1, by searching p for each word of q.

    Parameters
    ----------
    p, q : tuple[list[int], list[Scalar]]
        Each is a list of distinct degree words, and a list of their coefficients.
    sign : int
        1 to add, or −1 to subtract.

    Returns
    -------
    tuple[list[int], list[Scalar]]
        The words of p and then the new ones of q, without those whose coefficients are zero.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 3.1.

    Examples
    --------
    >>> from lessons_lib import processor
    >>> processor.add(([1, 0], [3, 5]), ([2, 0], [1, 5]), sign=-1)  # (3x + 5) − (x² + 5)
    ([1, 2], [3, -1])
    """
    words, coefficients = list(p[0]), list(p[1])
    for wanted, c in zip(*q):
        for j, candidate in enumerate(p[0]):
            if candidate == wanted:
                coefficients[j] += sign * c
                break
        else:
            words.append(wanted)
            coefficients.append(sign * c)
    kept = [j for j, c in enumerate(coefficients) if c != 0]
    return [words[j] for j in kept], [coefficients[j] for j in kept]


def multiply(p: Lists, q: Lists) -> Lists:
    """Return the product, adding up p times each term of q.

    Parameters
    ----------
    p, q : tuple[list[int], list[Scalar]]
        Each is a list of distinct degree words, and a list of their coefficients.

    Returns
    -------
    tuple[list[int], list[Scalar]]
        The two lists of the product. They are wrong if exponents add up to more than 63, or if a
        plus form meets a factor other than 1 in its own variable.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 3.2.

    Examples
    --------
    >>> from lessons_lib import processor
    >>> processor.multiply(([1, 0], [1, 1]), ([1, 0], [1, -1]))  # (x + 1)(x − 1)
    ([2, 0], [1, -1])
    """
    total: Lists = ([], [])
    for v, b in zip(*q):
        total = add(total, ([u + v for u in p[0]], [a * b for a in p[1]]))
    return total


def _byte(factor: Factor) -> int:
    if isinstance(factor, Plus | Absolute):
        flags, value = FORM_BIT | (SIGN_BIT if factor.shift < 0 else 0), abs(factor.shift)
    else:
        flags, value = 0, checks.whole_number(factor, "An exponent")
    if not isinstance(value, int) or value > VALUE_BITS:
        raise ValueError(
            f"Six bits hold a whole number up to {VALUE_BITS}, so not {value}. "
            "A SparsePolynomial has no such limit."
        )
    return flags | value
