"""Fast products of dictionaries of terms, with each multi-index packed in a word (Chapter 15)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from math import comb, lcm, prod
from typing import TypeAlias, cast

import numpy as np

from lessons_lib.blending.factors import PlainTerms
from lessons_lib.core import limits
from lessons_lib.core.checks import widened
from lessons_lib.core.evaluation import chunks
from lessons_lib.core.typing import Array, MultiIndex, Scalar

Packed: TypeAlias = dict[int, Scalar]


# Below this many pairs of terms, setting up arrays costs more than it saves.
FEW_PAIRS = 200

# A product in a box may have this many places and pairs. A batch of pairs fits a processor's cache.
BOX_PLACES, BOX_PAIRS, BATCH = 10**7, 10**9, 2**16


def degrees(terms: Iterable[MultiIndex]) -> list[int]:
    """Return the highest exponent of each variable."""
    return [max(column) for column in zip(*terms)]


def field_widths(p: PlainTerms, q: PlainTerms) -> list[int]:
    """Return how many bits each variable needs to hold its exponents in the product.

    Parameters
    ----------
    p, q : dict[MultiIndex, Scalar]
        The terms of the two factors.

    Returns
    -------
    list[int]
        A width for each variable, with which no sum of two words has a carry between fields.

    Notes
    -----
    Chapter 15.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> packing.field_widths({(3, 0): 1}, {(2, 1): 1})
    [3, 1]
    """
    return [(a + b).bit_length() for a, b in zip(degrees(p), degrees(q))]


def pack(alpha: Sequence[int], widths: Sequence[int]) -> int:
    """Return the word with the exponents in fields of these widths, the first on the left.

    Parameters
    ----------
    alpha : Sequence[int]
        The exponents. Each must fit its field, which is not checked.
    widths : Sequence[int]
        The number of bits for each variable.

    Returns
    -------
    int
        The word, which may be of any length.

    Notes
    -----
    Chapter 15. In Krishnamurthy and Venkateswaran (1978), section 2.2, every field is a byte.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> bin(packing.pack((5, 1), [3, 2]))
    '0b10101'
    """
    word = 0
    for exponent, width in zip(alpha, widths):
        word = word << width | exponent
    return word


def unpack(words: Iterable[int], widths: Sequence[int]) -> list[MultiIndex]:
    """Return the multi-index of each word.

    Parameters
    ----------
    words : Iterable[int]
        As made by ``pack``, or sums of such words.
    widths : Sequence[int]
        The number of bits for each variable, as given to ``pack``.

    Returns
    -------
    list[MultiIndex]
        The exponents, in the order of the words.

    Notes
    -----
    Chapter 15.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> packing.unpack([0b10101], [3, 2])
    [(5, 1)]
    """
    listed, total = list(words), sum(widths)
    fields = [(total - end, (1 << width) - 1) for end, width in zip(accumulate(widths), widths)]
    return list(zip(*([word >> shift & mask for word in listed] for shift, mask in fields)))


def multiply_by_table(p: Packed, q: Packed) -> Packed:
    """Return the product, finding each word in a hash table.

    Parameters
    ----------
    p, q : dict[int, Scalar]
        The coefficients by their words, packed with the same widths.

    Returns
    -------
    dict[int, Scalar]
        The same for the product. Terms that cancel remain, as zeros.

    Notes
    -----
    Chapter 15. The table replaces the search in Krishnamurthy and Venkateswaran (1978), sections
    3.1 and 3.2.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> packing.multiply_by_table({1: 1, 0: 1}, {1: 1, 0: -1})  # (x + 1)(x − 1)
    {2: 1, 1: 0, 0: -1}
    """
    total: Packed = {}
    for u, a in p.items():
        for v, b in q.items():
            total[u + v] = total.get(u + v, 0) + a * b
    return total


def multiply_by_arrays(p: Packed, q: Packed) -> Packed:
    """Return the product by array operations. Words and integer sums must fit in 63 bits.

    Parameters
    ----------
    p, q : dict[int, Scalar]
        Integers or floats by their words, packed with the same widths. Neither may be empty.

    Returns
    -------
    dict[int, Scalar]
        The nonzero coefficients of the product, by increasing word.

    Notes
    -----
    Chapter 15.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> packing.multiply_by_arrays({1: 1, 0: 1}, {1: 1, 0: -1})  # (x + 1)(x − 1)
    {0: -1, 2: 1}
    """
    words = np.add.outer(widened(list(p)), widened(list(q))).ravel()
    products = np.outer(widened(list(p.values())), widened(list(q.values()))).ravel()
    if words.max() < 4 * len(words):  # Few enough for each word to be its own address.
        labels, places = np.arange(words.max() + 1), words
    else:
        labels, places = np.unique(words, return_inverse=True)
    sums = np.zeros(len(labels), dtype=products.dtype)
    np.add.at(sums, places, products)
    return dict(zip(labels[sums != 0].tolist(), sums[sums != 0].tolist()))


def multiply_in_box(p: PlainTerms, q: PlainTerms) -> PlainTerms:
    """Return the product, added up in an array with a place for every multi-index in its box.

    A place is a word whose fields hold any number of values, not just a power of two, so none is
    wasted.

    Parameters
    ----------
    p, q : dict[MultiIndex, Scalar]
        Terms with integers or floats. Neither may be empty, and integer sums must fit in 63 bits.

    Returns
    -------
    dict[MultiIndex, Scalar]
        The nonzero terms of the product.

    Notes
    -----
    Chapter 15.

    Examples
    --------
    >>> from lessons_lib import packing
    >>> packing.multiply_in_box({(1, 0): 1, (0, 1): 1}, {(1, 0): 1, (0, 1): -1})
    {(0, 2): -1, (2, 0): 1}
    """
    sides = _box(p, q)
    strides = np.cumprod([1, *sides[:0:-1]])[::-1]
    (u, a), (v, b) = _places(p, strides), _places(q, strides)
    sums, step = np.zeros(u.max() + v.max() + 1, dtype=np.result_type(a, b)), 1 + BATCH // len(v)
    for rows in chunks(len(u), step):
        np.add.at(sums, np.add.outer(u[rows], v).ravel(), np.multiply.outer(a[rows], b).ravel())
    found = np.flatnonzero(sums != 0)
    exponents = [(found // stride % side).tolist() for stride, side in zip(strides, sides)]
    return dict(zip(zip(*exponents), sums[found].tolist()))


def multiply(p: PlainTerms, q: PlainTerms) -> PlainTerms:
    """Return the product of two exact polynomials, or two in floats. Zero terms may remain."""
    if not p or not q:
        return {}
    pairs, task = len(p) * len(q), f"A product of {len(p):,} terms by {len(q):,}"
    in_box = FEW_PAIRS < pairs <= BOX_PAIRS and prod(_box(p, q)) <= min(20 * pairs, BOX_PLACES)
    in_box = in_box and _sums_fit(p, q)
    if not in_box:
        limits.check_pairs(pairs, min(limits.bits(p.values()), limits.bits(q.values())), task)
    if pairs > limits.MAX_TERMS and _most_terms(p, q) > limits.MAX_TERMS:
        raise ValueError(f"{task} may pass the limit of {limits.MAX_TERMS:,} terms. Use fewer.")
    return multiply_in_box(p, q) if in_box else _multiply_words(p, q)


def clear_denominators(terms: PlainTerms) -> tuple[PlainTerms, int]:
    """Return the terms times their least common denominator, and that denominator."""
    below = lcm(*(c.denominator for c in terms.values() if type(c) is Fraction))
    return (terms if below == 1 else {a: int(c * below) for a, c in terms.items()}), below


def _multiply_words(p: PlainTerms, q: PlainTerms) -> PlainTerms:
    widths = field_widths(p, q)
    (p, below_p), (q, below_q) = clear_denominators(p), clear_denominators(q)
    a, b = ({pack(alpha, widths): c for alpha, c in terms.items()} for terms in (p, q))
    arrays = len(a) * len(b) > FEW_PAIRS and sum(widths) < 64 and _sums_fit(p, q)
    total, below = (multiply_by_arrays if arrays else multiply_by_table)(a, b), below_p * below_q
    numbers = (
        total.values() if below == 1 else [Fraction(cast(int, c), below) for c in total.values()]
    )
    return dict(zip(unpack(total, widths), numbers))


def _sums_fit(p: PlainTerms, q: PlainTerms) -> bool:
    """Return whether NumPy's integers or floats hold every partial sum of the product."""
    if Fraction in set(map(type, chain(p.values(), q.values()))):
        return False
    a, b = cast(list[Iterable[float]], [p.values(), q.values()])  # No fractions are left.
    bound = sum(map(abs, a)) * max(map(abs, b))
    return bound < (1e300 if isinstance(bound, float) else 2**63)


def _box(p: PlainTerms, q: PlainTerms) -> list[int]:
    """Return how many exponents each variable can have in the product."""
    return [a + b + 1 for a, b in zip(degrees(p), degrees(q))]


def _most_terms(p: PlainTerms, q: PlainTerms) -> int:
    sides, degree = _box(p, q), max(map(sum, p)) + max(map(sum, q))
    return min(prod(sides), comb(degree + len(sides), len(sides)))


def _places(terms: PlainTerms, strides: Array) -> tuple[Array, Array]:
    """Return the terms' places in a box, and their coefficients."""
    exponents = np.fromiter(chain.from_iterable(terms), np.int64).reshape(len(terms), -1)
    return exponents @ strides, widened(list(terms.values()))
