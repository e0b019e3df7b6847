"""A sparse polynomial term by term: values, degree, LaTeX, and products with plus forms."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from math import comb, prod

import numpy as np

from lessons_lib.blending import factors, modular
from lessons_lib.blending.factors import Factor, IntegerTerms, Terms
from lessons_lib.core import checks, latex, limits
from lessons_lib.core.evaluation import chunks
from lessons_lib.core.tolerances import EPSILON, RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, Scalar

# An operation on fractions or on plus forms costs about this many on short integers.
SLOWDOWN = 10

# So many values of factors are kept at a time.
WORKSPACE = 10**6


def multiply(p: Terms, q: Terms) -> Terms:
    """Return a product that involves plus or absolute forms, one variable at a time."""
    spread = prod(map(_longest_product, zip(*p), zip(*q)))
    task = f"A product of {len(p):,} terms by {len(q):,}, with plus or absolute forms,"
    limits.check_pairs(SLOWDOWN * spread * len(p) * len(q), limits.bits(p.values()), task)
    total: Terms = {}
    times = cache(factors.times)
    for (u, a), (v, b) in product(p.items(), q.items()):
        factors.accumulate(total, a * b, list(map(times, u, v)))
    return total


def pairs_in_power(terms: Terms, k: int, plain: bool) -> int:
    """Return a bound on the pairs of terms that k multiplications by a polynomial form."""
    size, degree, dim = len(terms), total_degree(terms), len(next(iter(terms)))
    dense = comb(degree * k + dim + 1, dim + 1) // degree
    if not plain:
        return SLOWDOWN * size * size * degree * dense
    return size * min(dense, comb(k + size - 1, size) if min(k, size) < 100 else dense)


def total_degree(terms: Terms) -> int:
    """Return the highest degree of a term, or 0 if there is none."""
    return max((sum(map(factors.power, key)) for key in terms), default=0)


def rewrite(terms: Terms, rule: Callable[[Factor], dict[Factor, Scalar]]) -> Terms:
    """Return the terms with each factor replaced by the sum that the rule gives."""
    rule = cache(rule)
    size = sum(prod(len(rule(f)) for f in key) for key in terms)
    limits.check_pairs(SLOWDOWN * size, 0, f"Rewriting {len(terms):,} terms as {size:,}")
    total: Terms = {}
    for key, c in terms.items():
        factors.accumulate(total, c, list(map(rule, key)))
    return total


def derivative(terms: Terms, direction: list[Scalar]) -> Terms:
    """Return the derivative along a vector, one variable at a time. Zero terms may remain."""
    total: Terms = {}
    slope = cache(factors.derivative)
    for i, rate in ((i, rate) for i, rate in enumerate(direction) if rate):
        for key, c in terms.items():
            for f, weight in slope(key[i]).items():
                new = (*key[:i], f, *key[i + 1 :])
                total[new] = total.get(new, 0) + rate * weight * c
    return total


def residues_at(terms: IntegerTerms, points: Array, prime: int) -> Array:
    """Return the values modulo a prime at exact points."""
    limits.check_pairs(len(terms) * points.size, 0, f"Evaluation at {len(points):,} points")
    rows = [[modular.residue(x, prime) for x in point] for point in points]
    sums = [
        sum(c * prod(pow(x, a, prime) for x, a in zip(row, key)) for key, c in terms.items())
        for row in rows
    ]
    return np.array([s % prime for s in sums], dtype=object)


def fractions_at(terms: Terms, points: Array) -> Array:
    """Return the exact values at exact points."""
    length = total_degree(terms) * limits.bits(points.flat) // SLOWDOWN
    task = f"Exact evaluation of {len(terms):,} terms at {len(points):,} points"
    limits.check_pairs(SLOWDOWN * len(terms) * len(points), length, task)
    start = checks.zeros(len(points), exact=True)
    return sum(_terms_at(terms, points), start)


def floats_at(terms: Terms, points: Array, exact: bool) -> Array:
    """Return the values at floats. Exact terms that cancel badly are added up in fractions."""
    limits.check_work(SLOWDOWN * len(terms) * len(points), False, "This evaluation")
    total, size = np.zeros(len(points)), np.zeros(len(points))
    rounded = dict(zip(terms, checks.as_numbers(list(terms.values()), "the terms", False)))
    step = 100 + WORKSPACE // sum((len(set(column)) for column in zip(*terms)), start=50)
    with np.errstate(all="ignore"):
        for rows in chunks(len(points), step):
            for term in _terms_at(rounded, points[rows]):
                total[rows] += term
                size[rows] += np.abs(term)
    if not np.isfinite(size).all():
        raise ValueError("A term is too large for a float. Use smaller points, or fractions.")
    noise = 4 * EPSILON * size
    doubtful = noise > RESIDUAL_TOLERANCE * np.abs(total).max(initial=0)
    if exact and doubtful.any():
        try:  # We check before converting the points, which itself takes long.
            limits.check_pairs(SLOWDOWN * len(terms) * int(doubtful.sum()), 0, "Exact evaluation")
            total[doubtful] = fractions_at(terms, checks.as_numbers(points[doubtful], "x", True))
        except ValueError:
            checks.warn(
                f"Terms as large as {size.max():.1e} cancel, so the values may be wrong by "
                f"{noise.max():.1e}.",
                "At fewer points they are computed exactly.",
            )
    return total


def typeset(terms: Terms, names: list[str], per_line: int | None) -> str:
    """Return the first terms in LaTeX, on several lines if there are more than ``per_line``."""
    keys = sorted(terms, key=factors.reading_order)[: latex.TERMS_SHOWN]
    per_line = checks.whole_number(per_line, "per_line", least=1) if per_line else None
    parts = [factors.typeset(key, terms[key], names) for key in keys]
    return latex.total(parts, len(terms), per_line)


def _terms_at(terms: Terms, points: Array) -> Iterator[Array]:
    """Yield the values of each term. A factor that several share is evaluated once."""
    values = cache(lambda i, f: factors.values(f, points[:, i]))
    for key, c in terms.items():
        used = (values(i, f) for i, f in enumerate(key) if f != 0)
        yield prod(used, start=np.full(len(points), c, dtype=points.dtype))


def _longest_product(left: tuple[Factor, ...], right: tuple[Factor, ...]) -> int:
    """Return about how many terms can come from a factor on the left and one on the right."""
    if all(isinstance(f, int) for f in left + right) or not (any(left) and any(right)):
        return 1
    return 1 + max(map(factors.power, left + right))
