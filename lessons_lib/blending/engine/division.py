"""Division and Euclid's algorithm on dictionaries of terms and on lists of residues (Chapter 18).

The leading term is the one with the greatest multi-index, comparing first entries first. A list
holds a polynomial in one variable, constant first, with no zero at its end.
"""

from heapq import heappop, heappush
from itertools import zip_longest
from operator import sub

from lessons_lib.blending import packing
from lessons_lib.blending.factors import IntegerTerms


def quotient(a: IntegerTerms, b: IntegerTerms, prime: int | None) -> IntegerTerms | None:
    """Return a / b over the integers or modulo a prime, or None if it is no polynomial there."""
    tops, lead = packing.degrees(a | b), max(b)
    room, widths = list(map(sub, tops, packing.degrees(b))), [k.bit_length() for k in tops]
    rest = {packing.pack(alpha, widths): c for alpha, c in a.items()}
    tail = [(packing.pack(beta, widths), c) for beta, c in b.items() if beta != lead]
    inverse = pow(b[lead], -1, prime) if prime else 0
    # A heap of the words, negated, gives the leading term without a search through them all.
    result, waiting = {}, sorted(-word for word in rest)
    while waiting:
        top = -heappop(waiting)
        c, left = (rest.pop(top) * inverse % prime, 0) if prime else divmod(rest.pop(top), b[lead])
        if not c and not left:
            continue
        alpha = tuple(map(sub, packing.unpack([top], widths)[0], lead))
        if left or not all(0 <= entry <= most for entry, most in zip(alpha, room)):
            return None
        result[alpha], u = c, packing.pack(alpha, widths)
        for v, coefficient in tail:
            if u + v not in rest:
                heappush(waiting, -(u + v))
            rest[u + v] = rest.get(u + v, 0) - c * coefficient
    return result


def divide_lists(a: list[int], b: list[int], prime: int) -> tuple[list[int], list[int]]:
    """Return the quotient and the remainder."""
    rest, inverse, result = list(a), pow(b[-1], -1, prime), []
    for shift in reversed(range(len(a) - len(b) + 1)):
        c = rest.pop() * inverse % prime
        rest[shift:] = [(r - c * coefficient) % prime for r, coefficient in zip(rest[shift:], b)]
        result.append(c)
    return result[::-1], _trimmed(rest)


def gcd_of_lists(lists: list[list[int]], prime: int) -> list[int]:
    """Return the greatest common divisor with leading coefficient 1, by Euclid's algorithm."""
    a: list[int] = []
    for b in lists:
        while b and len(a) != 1:
            a, b = b, divide_lists(a, b, prime)[1]
    return combine([], pow(a[-1], -1, prime), a, prime)


def combine(a: list[int], c: int, b: list[int], prime: int) -> list[int]:
    """Return a + c b."""
    return _trimmed([(u + c * v) % prime for u, v in zip_longest(a, b, fillvalue=0)])


def multiply_lists(a: list[int], b: list[int], prime: int) -> list[int]:
    """Return the product."""
    total: list[int] = []
    for c in reversed(b):
        total = combine([0, *total], c, a, prime)
    return total


def value(a: list[int], t: int, prime: int) -> int:
    """Return the value at t, by Horner's scheme."""
    total = 0
    for c in reversed(a):
        total = (total * t + c) % prime
    return total


def _trimmed(a: list[int]) -> list[int]:
    while a and not a[-1]:
        a.pop()
    return a
