"""Every limit on the size of a problem, and the cost models that several modules share.

A task past a limit is refused with a ValueError before it starts. The limits keep a mistake from
taking all the memory, or from seeming to hang. The reference states them for users.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import combinations
from math import lcm

from lessons_lib.core.typing import Array, Scalar

# Everywhere.
MAX_FLOAT_OPERATIONS = 10**10
MAX_EXACT_OPERATIONS = 10**7  # On short numbers. Long ones count several times.
MAX_MATRIX_ENTRIES = 5 * 10**7  # In one working matrix: 400 MB.

# Multi-indices and polynomials, in Part I.
MAX_INDICES = 10**7  # Also the nodes of a lower set, or of the grids of a blend.
MAX_INDEX_ENTRIES = 2 * 10**8  # Multi-indices times variables.
MAX_DEGREE = 1_000  # Also of a plus form, and of a power that is multiplied by one.

# Scattered nodes, in Parts II and IV.
MAX_SCATTERED_NODES = 5_000  # Also the nodes of a grid that is not a lower set.
MAX_ELIMINATION_COST = 3 * 10**9  # About half a minute; see check_elimination.
MAX_EXACT_VANDERMONDE = 5 * 10**5  # Nodes squared times columns, in the eliminations for study.
MAX_CONDITIONS = 1_000
MAX_DERIVATIVE_ORDER = 100
MAX_DIRECTION_SUBSETS = 200  # Of a box spline. Each gives a node of an exact least space.

# Grids, in Part III.
MAX_VARIABLES = 1_000
MAX_TICKS = 5_000  # In one variable.
MAX_TABLE_STEPS = 2 * 10**6  # In the tables of differences for study, which keep every pass.
MAX_BUDGET = 20_000  # Of an adaptive interpolant,
MAX_ADAPTIVE_DEGREE = 1_024  # and its degree in one variable.

# Sparse polynomials, splines and blends, in Part V.
MAX_TERMS = 2 * 10**6  # In a product.
MAX_KNOTS = 2_000
MAX_SPLINE_TYPE = 8
MAX_LAGRANGE_KNOTS = 500
MAX_SPLINE_VALUES = 10**8  # Points times splines in one call, or nodes times variables in a blend.
MAX_LEVEL_ENTRIES = 10**6  # Levels times variables in a blend.
MAX_REMAINDER_SIZE = 20_000  # Terms that Euclid's algorithm may come to hold,
MAX_REMAINDER_DEGREE = 200  # and the sum of the degrees that it is given.
MAX_FIELD = 10**5  # Elements of a field that lends its points to a small prime.
MAX_POLYNOMIAL_ROWS = 100  # Of a matrix of polynomials,
MAX_MODULAR_VALUES = 5 * 10**6  # its values on a grid,
MAX_MODULAR_OPERATIONS = 5 * 10**9  # and the operations on their residues.

# The reader's own data, in Chapter 19.
MAX_SPLINE_TICKS = 100_000  # In one variable. The others may have MAX_KNOTS.
MAX_TABLE_BYTES = 50 * 10**6
MAX_TABLE_LINES = 2 * 10**6
MAX_TABLE_CELLS = 5 * 10**6

# Grading.
MAX_SUBMISSION_BYTES = 50 * 10**6
MAX_ZIP_DEPTH = 2  # A student's zip, inside the platform's.
MAX_KERNEL_MEMORY = 4 * 2**30

# Figures.
MAX_FRAMES = 60  # Of an experiment. Each weighs about 30 kB, and a reader downloads them all.
MAX_BOARD_NODES = 12  # The browser solves for them at each move.

# We stop measuring a denominator of this length, since any work on it is past the limits.
_HOPELESS_BITS = 200_000


def check_work(operations: int, exact: bool, task: str) -> None:
    """Refuse a task of too many operations, on floats or on short fractions."""
    limit = MAX_EXACT_OPERATIONS if exact else MAX_FLOAT_OPERATIONS
    if operations > limit:
        kind, remedy = ("exact", "Use floats or") if exact else ("floating-point", "Use")
        raise ValueError(
            f"{task} takes about {Decimal(operations):.1e} {kind} operations, more than the "
            f"limit of {Decimal(limit):.0e}. {remedy} a smaller problem."
        )


def check_pairs(pairs: int, length: int, task: str) -> None:
    """Refuse too many products of numbers with ``length`` bits.

    Up to 2,000 bits Python's own work outweighs the arithmetic. Beyond that, a product's cost
    grows as the square of the length.
    """
    work = pairs * (1 + length // 2_000) ** 2
    if work > MAX_EXACT_OPERATIONS:
        raise ValueError(
            f"{task} is past the limit of {MAX_EXACT_OPERATIONS:,} operations on short "
            f"numbers, by a factor of about 2^{(work // MAX_EXACT_OPERATIONS).bit_length()}."
            " Use fewer terms, lower degrees or shorter numbers."
        )


def bits(numbers: Iterable[Scalar]) -> int:
    """Return the largest binary logarithm of a numerator or denominator, rounded up."""
    exact = (c for c in numbers if not isinstance(c, float))
    return max(((max(abs(c.numerator), c.denominator) - 1).bit_length() for c in exact), default=0)


def check_elimination(points: Array, count: int, effort: float = 1) -> None:
    """Refuse an exact elimination on ``count`` rows whose fractions would grow too long.

    It takes count³ operations on numbers that grow with ``count`` and with the bits of the
    ``points``, which are measured from the centre that it uses. The powers are fitted to timings,
    and ``effort`` is the time of one kind of elimination beside that of the others.
    """
    common, largest = 1, abs(points).max()
    for value in points.flat:
        common = lcm(common, value.denominator)
        length = max(common, int(largest * common)).bit_length() + 1
        if effort * count**4 * length**1.6 > MAX_ELIMINATION_COST:
            raise ValueError(
                f"Exact arithmetic on {count:,} nodes whose coordinates need {length} or more bits "
                "would take very long. Use fewer nodes, round the coordinates, or use floats."
            )


def check_row_reduction(nodes: Array) -> None:
    """Refuse an elimination of Part IV whose degree is too high, or its fractions too long."""
    n, dim = nodes.shape
    if dim == 1 and n > MAX_DEGREE + 1:
        raise ValueError(f"{n:,} nodes need a degree above {MAX_DEGREE:,}. Use fewer of them.")
    if nodes.dtype == object:
        check_elimination(nodes - nodes.min(axis=0), n, effort=0.6)


def check_differences(operations: float, ticks: Sequence[Array], values: Array) -> None:
    """Refuse divided differences whose fractions are too many or too long.

    Their denominators hold the gaps between the ticks. By a fit to timings, an operation on 2,500
    bits costs two short ones, and the excess grows as the length to the power 1.7. The limit is
    then about twenty seconds.
    """
    if operations <= MAX_EXACT_OPERATIONS:
        length = sum(map(_gap_bits, ticks)) + _denominator(values).bit_length()
        operations *= 1 + (length / 2500) ** 1.7
    if operations > MAX_EXACT_OPERATIONS:
        raise ValueError(
            f"Exact arithmetic on this grid, with up to {max(map(len, ticks)):,} ticks in a "
            "variable, would take very long. Use fewer nodes, numbers with fewer digits, or floats."
        )


def _denominator(numbers: Array) -> int:
    """Return the common denominator, or give up when it is hopelessly long."""
    common = 1
    for denominator in {v.denominator for v in numbers.flat}:
        common = lcm(common, denominator)
        if common.bit_length() > _HOPELESS_BITS:
            break
    return common


def _gap_bits(ticks: Array) -> int:
    """Return the length of the product of the different gaps, by which the table will divide."""
    common, gaps, length = _denominator(ticks), set(), 0
    for a, b in combinations([int(t * common) for t in ticks], 2):
        if (gap := abs(a - b)) not in gaps:
            gaps.add(gap)
            length += gap.bit_length()
        if length > 10 * _HOPELESS_BITS:
            break
    return length
