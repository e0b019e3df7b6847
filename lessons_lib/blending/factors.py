"""What one variable can contribute to a term: a power, a plus form or an absolute form.

A power x^a is the whole number a. A term has one factor for each variable (Chapter 15).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import comb, prod
from typing import TypeAlias, TypeVar

import numpy as np

from lessons_lib.core import checks, latex, limits
from lessons_lib.core.typing import Array, MultiIndex, Scalar


@dataclass(frozen=True)
class _Kink:
    shift: Scalar
    power: int

    def __post_init__(self) -> None:
        power = checks.whole_number(self.power, "The power of a plus or absolute form", least=1)
        _check_power(power)
        shift = checks.as_vector(self.shift, "shift", 1, exact=True)[0]
        object.__setattr__(self, "shift", simplest(shift))
        object.__setattr__(self, "power", power)


class Plus(_Kink):
    """The factor (x − shift)₊^power, which is zero to the left of the shift.

    Parameters
    ----------
    shift : Scalar
        Where the factor starts. A float is read as its shortest decimal.
    power : int
        From 1 to 1,000.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 2.

    Examples
    --------
    >>> from lessons_lib.sparse import Plus, SparsePolynomial
    >>> Plus(0.5, 3)
    Plus(shift=Fraction(1, 2), power=3)
    >>> print(*SparsePolynomial({(Plus(1, 2),): 1})([0, 1, 3]))
    0 0 4
    """


class Absolute(_Kink):
    """The factor ``abs(x - shift)**power``, for an odd power.

    Parameters
    ----------
    shift : Scalar
        Where the factor is zero. A float is read as its shortest decimal.
    power : int
        Odd, and from 1 to 999. An even power would give a polynomial.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 2.2.

    Examples
    --------
    >>> from lessons_lib.sparse import Absolute, SparsePolynomial
    >>> print(*SparsePolynomial({(Absolute(1, 3),): 1})([-1, 1, 2]))
    8 0 1
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.power % 2 == 0:
            raise ValueError(
                f"An absolute form needs an odd power, not {self.power}: "
                "for an even one, |x - a| and x - a give the same polynomial."
            )


Factor: TypeAlias = int | Plus | Absolute

# Coefficients by their factors: any terms, those with powers alone, and those with integers too.
Terms: TypeAlias = dict[tuple[Factor, ...], Scalar]
PlainTerms: TypeAlias = dict[MultiIndex, Scalar]
IntegerTerms: TypeAlias = dict[MultiIndex, int]

# The keys of any of these.
Key = TypeVar("Key", bound=tuple[Factor, ...])

# Fractions give fractions.
Number = TypeVar("Number", Fraction, Scalar)


def simplest(number: Scalar) -> Scalar:
    """Return a whole fraction as an int, and any other number as it is."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


def as_keys(terms: object, dim: int | None) -> list[tuple[Factor, ...]]:
    """Return the keys of a dictionary of terms, each with one factor for each variable."""
    if not isinstance(terms, Mapping) or (not terms and dim is None):
        raise ValueError("Give a dictionary of one or more terms. For zero, write {(0, 0): 0}.")
    for key in terms:
        if not isinstance(key, tuple) or not key:
            raise ValueError(f"A multi-index is a tuple such as (2, 0) or (3,), not {key!r}.")
        dim = dim or len(key)
        if len(key) != dim:
            raise ValueError(
                f"The term {key} has {len(key)} variable(s), where {dim} were expected. "
                "Give every term an exponent for every variable."
            )
    return [
        tuple(
            f if isinstance(f, (Plus, Absolute)) else checks.whole_number(f, "An exponent")
            for f in key
        )
        for key in terms
    ]


def power(factor: Factor) -> int:
    """Return the degree of a factor."""
    return factor if isinstance(factor, int) else factor.power


def values(factor: Factor, x: Array) -> Array:
    """Return the values of a factor at floats or fractions."""
    if isinstance(factor, int):
        return x**factor
    t = x - (factor.shift if checks.is_exact(x) else float(factor.shift))
    return (np.maximum(t, 0) if isinstance(factor, Plus) else np.abs(t)) ** factor.power


def as_plus(factor: Factor) -> dict[Factor, Scalar]:
    """Return a factor as a sum of powers and plus forms."""
    if not isinstance(factor, Absolute):
        return {factor: 1}
    powers = dict(enumerate(binomial(-factor.shift, factor.power)))
    return {j: -c for j, c in powers.items()} | {Plus(factor.shift, factor.power): 2}


def as_absolute(factor: Factor) -> dict[Factor, Scalar]:
    """Return a factor as a sum of powers and absolute forms."""
    if not isinstance(factor, Plus):
        return {factor: 1}
    powers = dict(enumerate(binomial(-factor.shift, factor.power)))
    both = powers | {Absolute(factor.shift, factor.power): 1}
    return {f: Fraction(c) / 2 for f, c in both.items()}


def times(f: Factor, g: Factor) -> dict[Factor, Scalar]:
    """Return the product of two factors in the same variable, as a sum of factors."""
    if isinstance(f, int) and isinstance(g, int):
        return {f + g: 1}
    if f == 0 or g == 0:
        return {g if f == 0 else f: 1}
    if isinstance(f, Absolute) or isinstance(g, Absolute):
        total: dict[Factor, Scalar] = {}
        for (u, a), (v, b) in product(as_plus(f).items(), as_plus(g).items()):
            for w, c in times(u, v).items():
                total[w] = total.get(w, 0) + a * b * c
        return total
    if isinstance(g, int) or (isinstance(f, Plus) and f.shift > g.shift):
        f, g = g, f
    assert isinstance(g, Plus)
    # Wherever g is not zero, f is an ordinary power, which we expand about the shift of g.
    distance = g.shift - (0 if isinstance(f, int) else f.shift)
    return {Plus(g.shift, g.power + j): c for j, c in enumerate(binomial(distance, power(f)))}


def derivative(factor: Factor) -> dict[Factor, Scalar]:
    """Return the derivative of a factor, as a sum of factors."""
    if isinstance(factor, int):
        return {factor - 1: factor} if factor else {}
    if factor.power == 1:
        raise ValueError(
            f"The slope of {factor} jumps at its shift, and no sum of these factors has a jump. "
            "Differentiate the spline or the blend itself, and not its formula."
        )
    # For an odd k, the derivative of |t|^k is k t^(k-1) on the right, and minus that on the left.
    k, plus = factor.power, Plus(factor.shift, factor.power - 1)
    if isinstance(factor, Plus):
        return {plus: k}
    powers = enumerate(binomial(-factor.shift, k - 1))
    left: dict[Factor, Scalar] = {j: -k * c for j, c in powers}
    return left | {plus: 2 * k}


def binomial(a: Number, k: int) -> list[Number]:
    """Return the coefficients of 1, t, ..., t^k in (t + a)^k."""
    _check_power(k)
    return [comb(k, j) * a ** (k - j) for j in range(k + 1)]


def accumulate(total: Terms, coefficient: Scalar, sums: list[dict[Factor, Scalar]]) -> None:
    """Add to ``total`` a coefficient times one sum of factors for each variable."""
    for choice in product(*(s.items() for s in sums)):
        key, numbers = zip(*choice)
        total[key] = total.get(key, 0) + prod(numbers, start=coefficient)


def reading_order(key: tuple[Factor, ...]) -> tuple[int, list[tuple[int, Scalar]], int, list[int]]:
    """Return a sorting key: plain terms first, by degree, and then by their shifts."""
    shifts = [(i, f.shift) for i, f in enumerate(key) if not isinstance(f, int)]
    return len(shifts), shifts, sum(map(power, key)), [-power(f) for f in key]


def typeset(key: tuple[Factor, ...], coefficient: Scalar, names: list[str]) -> str:
    """Return one term in LaTeX, beginning with its sign."""
    return latex.small(latex.term(coefficient, zip(map(_base, key, names), map(power, key))))


def _base(f: Factor, name: str) -> str:
    """Return in LaTeX what a factor raises to its power."""
    if isinstance(f, int):
        return name
    inside = latex.less(name, f.shift)
    if isinstance(f, Absolute):
        return rf"\lvert {inside} \rvert"
    return f"({inside})_+" if f.shift else f"{{{inside}}}_+"


def _check_power(k: int) -> None:
    if k > limits.MAX_DEGREE:
        raise ValueError(
            f"Beside a plus or absolute form, the power {k:,} is past the limit of "
            f"{limits.MAX_DEGREE:,}."
        )
