"""What divided differences cost in fractions, judged before they are computed."""

from collections.abc import Sequence
from itertools import combinations
from math import lcm

from lessons_lib.core.checks import Array

MAX_EXACT_COST = 10**7  # About twenty seconds, by a model fitted to timings.
HOPELESS_BITS = 200_000


def check_exact_cost(operations: float, ticks: Sequence[Array], values: Array) -> None:
    """Refuse a table whose fractions are so many or so long that it would seem to hang."""
    if operations <= MAX_EXACT_COST:
        bits = sum(map(_gap_bits, ticks)) + _denominator(values).bit_length()
        operations *= 1 + (bits / 2500) ** 1.7
    if operations > MAX_EXACT_COST:
        raise ValueError(
            f"Exact arithmetic on this grid, with up to {max(map(len, ticks)):,} ticks in a "
            "variable, would take very long. Use fewer nodes, numbers with fewer digits, or floats."
        )


def _denominator(numbers: Array) -> int:
    """Return the common denominator, or give up when it is hopelessly long."""
    common = 1
    for denominator in {v.denominator for v in numbers.flat}:
        common = lcm(common, denominator)
        if common.bit_length() > HOPELESS_BITS:
            break
    return common


def _gap_bits(ticks: Array) -> int:
    """Return the length of the product of the different gaps, by which the table will divide."""
    common, gaps, bits = _denominator(ticks), set(), 0
    for a, b in combinations([int(t * common) for t in ticks], 2):
        if (gap := abs(a - b)) not in gaps:
            gaps.add(gap)
            bits += gap.bit_length()
        if bits > 10 * HOPELESS_BITS:
            break
    return bits
