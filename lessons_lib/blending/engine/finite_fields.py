"""Finite fields that contain the residues of a small prime, to supply more evaluation points.

An element is a polynomial in t with residues as coefficients, reduced by one rule for t^k. The
rule is chosen so that the powers of t run through every nonzero element. A product is then a sum
of exponents, and a sum needs only a table of the exponent of 1 + t^j (Chapter 18).
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product


class Field:
    """The field with ``prime**k`` elements, for k of 2 or more."""

    def __init__(self, prime: int, k: int) -> None:
        rules = (rule for rule in product(range(prime), repeat=k) if rule[0])
        cycles = (_powers_of_t(rule, prime) for rule in rules)
        powers = next(cycle for cycle in cycles if len(cycle) == prime**k - 1)
        self.powers = [Element(self, j) for j in range(len(powers))]
        self.zero = Element(self, None)
        named = dict(zip(powers, self.powers)) | {(0,) * k: self.zero}
        self.residues = [named[(r, *(0,) * (k - 1))] for r in range(prime)]
        self.plus_one = [named[((c + 1) % prime, *rest)] for c, *rest in powers]

    def element(self, number: int | Element) -> Element:
        """Return an integer as an element, and an element as it is."""
        return number if isinstance(number, Element) else self.residues[number % len(self.residues)]

    def power(self, exponent: int) -> Element:
        """Return a power of t."""
        return self.powers[exponent % len(self.powers)]


class Element:
    """Zero, or t to an exponent. It can stand wherever the algorithms expect a residue."""

    def __init__(self, field: Field, exponent: int | None) -> None:
        self.field, self.exponent = field, exponent

    def __mul__(self, number: int | Element) -> Element:
        other = self.field.element(number)
        if self.exponent is None or other.exponent is None:
            return self.field.zero
        return self.field.power(self.exponent + other.exponent)

    def __add__(self, number: int | Element) -> Element:
        other = self.field.element(number)
        if self.exponent is None or other.exponent is None:
            return self or other
        return self * self.field.plus_one[other.exponent - self.exponent]

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, number: int | Element) -> Element:
        return self + -number

    def __rsub__(self, number: int | Element) -> Element:
        return -self + number

    def __pow__(self, exponent: int, _prime: int) -> Element:
        if self.exponent is None:
            raise ZeroDivisionError("Only nonzero elements are raised to powers.")
        return self.field.power(self.exponent * exponent)

    def __mod__(self, _prime: int) -> Element:
        return self

    def __eq__(self, number: object) -> bool:
        return self is (self.field.element(number) if isinstance(number, int) else number)

    def __bool__(self) -> bool:
        return self.exponent is not None


field = lru_cache(maxsize=8)(Field)


def _powers_of_t(rule: tuple[int, ...], prime: int) -> list[tuple[int, ...]]:
    """Return 1, t, t², ... until they repeat, if t^k is the polynomial with these coefficients."""
    powers = [(1, *(0,) * (len(rule) - 1))]
    while True:
        *lower, top = powers[-1]
        following = tuple((c + top * r) % prime for c, r in zip((0, *lower), rule))
        if following == powers[0]:
            return powers
        powers.append(following)
