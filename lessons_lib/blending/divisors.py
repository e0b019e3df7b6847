"""The greatest common divisor, rebuilt from its images at primes and at points (Chapter 18).

The arguments are nonzero dictionaries of terms. Every answer is confirmed by division, so an
unlucky prime or point can cost time but cannot make it wrong.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TypeAlias, cast

from lessons_lib.blending import modular, packing
from lessons_lib.blending.engine import division, finite_fields
from lessons_lib.blending.factors import IntegerTerms
from lessons_lib.core import limits
from lessons_lib.core.typing import MultiIndex

# A polynomial in all variables but the last, whose coefficients are lists in the last.
Nested: TypeAlias = dict[MultiIndex, list[int]]

LARGE_PRIME = 2**61 - 1


class TooFewPoints(Exception):
    """A small prime has run out of residues at which to evaluate."""


def over_integers(a: IntegerTerms, b: IntegerTerms) -> IntegerTerms:
    """Return the gcd with a positive leading coefficient, one prime at a time.

    Parameters
    ----------
    a, b : dict[MultiIndex, int]
        The terms of two nonzero polynomials, with no zero coefficient.

    Returns
    -------
    dict[MultiIndex, int]
        The terms of the gcd, with the common factor of the coefficients included.

    Notes
    -----
    Chapter 18. Krishnamurthy and Venkateswaran (1978), section 5, suggest computing in finite
    fields.

    Examples
    --------
    >>> from lessons_lib import divisors
    >>> g = divisors.over_integers({(2,): 2, (0,): -2}, {(1,): 4, (0,): 4})
    >>> g == {(1,): 2, (0,): 2}
    True
    """
    content = math.gcd(*a.values(), *b.values())
    a, b = _primitive(a), _primitive(b)
    scale = math.gcd(a[max(a)], b[max(b)])
    known: IntegerTerms = {}
    primes = modular.primes_below(LARGE_PRIME + 1)
    while True:
        prime = next(primes)
        if a[max(a)] % prime == 0 or b[max(b)] % prime == 0:
            continue
        image = modulo_prime(_reduced(a, prime), _reduced(b, prime), prime)
        if not known or max(image) < max(known):  # Any earlier primes were unlucky.
            known, modulus = {}, 1
        elif max(image) > max(known):  # This prime is unlucky.
            continue
        known = {
            alpha: modular.lift(known.get(alpha, 0), modulus, scale * image.get(alpha, 0), prime)
            for alpha in known | image
        }
        modulus *= prime
        candidate = _primitive(known)
        if _divides_both(candidate, a, b, None):
            return {alpha: content * c for alpha, c in candidate.items()}


def modulo_prime(a: IntegerTerms, b: IntegerTerms, prime: int) -> IntegerTerms:
    """Return the gcd with leading coefficient 1. A small prime borrows a larger field's points."""
    with suppress(TooFewPoints):  # We start far from 0, as small numbers are often unlucky.
        return _by_points(a, b, prime, range(2**31, 2**31 + prime))
    k = max(2, math.ceil(math.log(100, prime)))
    while prime**k <= limits.MAX_FIELD:
        field = finite_fields.field(prime, k)
        # The field's elements do all that the algorithm asks of integers.
        residues, points = cast(list[list[int]], [field.residues, field.powers])
        with suppress(TooFewPoints):
            A, B = ({alpha: residues[c % prime] for alpha, c in p.items()} for p in (a, b))
            g = _by_points(A, B, prime, points)
            return {alpha: residues.index(c) for alpha, c in g.items()}
        k += 1
    raise ValueError(f"The degrees are too high for the modulus {prime}. Use a larger prime.")


def likely_degrees(a: IntegerTerms, b: IntegerTerms, prime: int) -> list[int]:
    """Return the gcd's degree in each variable at one point, from which to estimate the work."""
    point = [pow(3, 100 + 37 * i * i, prime) for i in range(len(max(a)))]
    lines = [[_along(p, point, i, prime) or [1] for p in (a, b)] for i in range(len(point))]
    return [len(division.gcd_of_lists(pair, prime)) - 1 for pair in lines]


def _by_points(a: IntegerTerms, b: IntegerTerms, prime: int, points: Sequence[int]) -> IntegerTerms:
    """Return the gcd with leading coefficient 1, one value of the last variable at a time."""
    (content_a, A), (content_b, B) = _split(_nested(a), prime), _split(_nested(b), prime)
    content = division.gcd_of_lists([content_a, content_b], prime)
    if not any(max(A)) or not any(max(B)):  # One of them has no variable but the last.
        return _flat({(0,) * len(max(A)): content})
    for candidate in _candidates(A, B, prime, points):
        if not any(max(candidate)) or _divides_both(_flat(candidate), a, b, prime):
            g = _flat(
                {key: division.multiply_lists(c, content, prime) for key, c in candidate.items()}
            )
            return _reduced(g, prime, pow(g[max(g)], -1, prime))
    raise TooFewPoints


def _candidates(A: Nested, B: Nested, prime: int, points: Sequence[int]) -> Iterator[Nested]:
    """Yield the Newton interpolant of the images, made primitive, whenever it may be complete."""
    scale = division.gcd_of_lists([A[max(A)], B[max(B)]], prime)
    known: Nested = {}
    for t in points:
        if not division.value(A[max(A)], t, prime) or not division.value(B[max(B)], t, prime):
            continue
        image = _by_points(_at(A, t, prime), _at(B, t, prime), prime, points)
        if not known or max(image) < max(known):
            known, vanishing = {}, [1]
        elif max(image) > max(known):
            continue
        image, fitted = (
            _reduced(image, prime, division.value(scale, t, prime)),
            _at(known, t, prime),
        )
        weight = pow(division.value(vanishing, t, prime), -1, prime)
        for key in image | fitted:
            correction = (image.get(key, 0) - fitted.get(key, 0)) * weight
            known[key] = division.combine(known.get(key, []), correction, vanishing, prime)
        if not fitted or fitted == image:
            yield _split(known, prime)[1]
        vanishing = division.multiply_lists(vanishing, [-t, 1], prime)


def _divides_both(g: IntegerTerms, a: IntegerTerms, b: IntegerTerms, prime: int | None) -> bool:
    return all(division.quotient(p, g, prime) is not None for p in (a, b))


def _primitive(a: IntegerTerms) -> IntegerTerms:
    content = math.gcd(*a.values()) * (1 if a[max(a)] > 0 else -1)
    return {alpha: c // content for alpha, c in a.items() if c}


def _reduced(a: IntegerTerms, prime: int, times: int = 1) -> IntegerTerms:
    return {alpha: r for alpha, c in a.items() if (r := c * times % prime)}


def _split(A: Nested, prime: int) -> tuple[list[int], Nested]:
    """Return the content and the primitive part."""
    content = division.gcd_of_lists(list(A.values()), prime)
    if len(content) == 1:
        return content, A
    return content, {key: division.divide_lists(c, content, prime)[0] for key, c in A.items()}


def _nested(a: IntegerTerms) -> Nested:
    result: Nested = {}
    for alpha, c in a.items():
        row = result.setdefault(alpha[:-1], [])
        row += [0] * (alpha[-1] + 1 - len(row))
        row[alpha[-1]] = c
    return result


def _flat(A: Nested) -> IntegerTerms:
    return {(*key, j): c for key, row in A.items() for j, c in enumerate(row) if c}


def _at(A: Nested, t: int, prime: int) -> IntegerTerms:
    return {key: c for key, row in A.items() if (c := division.value(row, t, prime))}


def _along(a: IntegerTerms, point: list[int], i: int, prime: int) -> list[int]:
    row = [0] * (packing.degrees(a)[i] + 1)
    for alpha, c in a.items():
        others = (pow(t, e, prime) for j, (t, e) in enumerate(zip(point, alpha)) if e and j != i)
        row[alpha[i]] += c * math.prod(others)
    return division.combine([], 1, row, prime)
