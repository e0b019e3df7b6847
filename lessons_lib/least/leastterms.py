"""Least terms of a space of power series, by elimination one degree at a time (Chapter 9)."""

from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits, linear
from lessons_lib.core.checks import is_exact
from lessons_lib.core.tolerances import CLEAR_GAP, RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial

__all__ = ["eliminate", "of_series", "polynomials", "combine", "exact_step"]

# Each series is scaled to size 1, so a few hundred rounding errors count as zero.
SERIES_TOL = 1e-13


def eliminate(
    column: Callable[[int], Array],
    dim: int,
    patience: int,
    tol: float,
    what: str,
    start: tuple[list[Array], Array] | None = None,
) -> list[Array]:
    """Return, for each degree, a basis of the least terms as rows of plain coefficients.

    Parameters
    ----------
    column : Callable[[int], Array]
        ``column(k)`` has a row for each series, with its derivatives of order k at the origin.
    dim : int
        The number of variables.
    patience : int
        The series count as dependent if more than so many degrees in a row bring nothing new.
    tol : float
        In floats, the relative singular value up to which a term counts as zero.
    what : str
        The word for the series in messages, in the plural.
    start : tuple[list[Array], Array] | None
        The blocks and the matrix N of some first degrees that are already done. See ``exact_step``
        for N.

    Returns
    -------
    list[Array]
        A block for each degree from 0, which has no rows if that degree has no least term.

    Raises
    ------
    ValueError
        If the series are dependent.

    Notes
    -----
    Chapter 9; de Boor and Ron (1992), section 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import leastterms
    >>> cosh_and_one = lambda k: np.array([[1.0 - k % 2], [k == 0]])
    >>> blocks = leastterms.eliminate(cosh_and_one, 1, patience=2, tol=1e-13, what="series")
    >>> [len(block) for block in blocks]
    [1, 0, 1]
    """
    # The rows of N are the combinations of the series that vanish below the present degree.
    blocks, N = start or ([], linear.identity(len(column(0)), is_exact(column(0))))
    doubts: list[float] = []
    idle = 0
    for k in count(len(blocks)):
        if blocks:
            _check_ahead(blocks, N, dim)
        V, weights = column(k), powerform.weights_of_degree(dim, k, is_exact(N))
        block, N = exact_step(N, V, weights) if is_exact(V) else _step(N, V, weights, tol, doubts)
        blocks.append(block)
        if len(N) == 0:
            break
        idle = 0 if len(block) else idle + 1
        if idle > patience:
            rows = np.flatnonzero(
                np.abs(N[0]) > (0 if is_exact(N) else RESIDUAL_TOLERANCE)
            ).tolist()
            raise ValueError(
                f"The {what} in rows {', '.join(map(str, rows[:12]))}{' ...' * (len(rows) > 12)} "
                f"are dependent: a combination of them vanishes up to degree {k}. Leave one out"
                f"{'' if is_exact(N) else ', or use exact arithmetic if rounding hides the rest'}."
            )
    if doubts:
        checks.warn(
            f"A singular value of {doubts[0]:.1e} is too near tol = {tol:.1e} to tell from zero. "
            "The space may be the wrong one.",
            f"Use fewer {what}, or exact arithmetic.",
        )
    return blocks


def of_series(series: Sequence[Polynomial]) -> list[Polynomial]:
    """Return a homogeneous basis of H↓, where H is spanned by these truncated power series.

    Parameters
    ----------
    series : Sequence[Polynomial]
        Independent polynomials with scalar values, in the same number of variables.

    Returns
    -------
    list[Polynomial]
        As many least terms at the origin, by increasing degree. They are exact if all the series
        are.

    Notes
    -----
    Chapter 5 and Chapter 9; de Boor and Ron (1992), formula (1.1) and the end of section 8.

    Examples
    --------
    >>> from lessons_lib import leastterms
    >>> from lessons_lib.polynomial import variables
    >>> x, y = variables(2)
    >>> [p.terms() for p in leastterms.of_series([1 + x, 1 + x + x * y])]
    [{(0, 0): Fraction(1, 1)}, {(1, 1): Fraction(1, 1)}]
    """
    if not len(series) or not all(isinstance(f, Polynomial) and not f.shape for f in series):
        raise ValueError("Give a list of one or more Polynomials with scalar values.")
    dim, degree = series[0].dim, max(f.degree for f in series)
    if any(f.dim != dim for f in series):
        raise ValueError("The series must all have the same number of variables.")
    rows = checks.alike(*(f.shift([0] * dim).normalized() for f in series))
    limits.check_work(len(rows) ** 2 * max(map(len, rows)), is_exact(rows[0]), "This elimination")
    table = checks.zeros((len(rows), indexing.count(dim, degree)), is_exact(rows[0]))
    for i, row in enumerate(rows):
        table[i, : len(row)] = row / (np.abs(row).max() or 1)

    def column(k: int) -> Array:
        if k > degree:
            return checks.zeros((len(table), indexing.count(dim - 1, k)), is_exact(table))
        return table[:, indexing.count(dim, k - 1) : indexing.count(dim, k)]

    return polynomials(eliminate(column, dim, degree, SERIES_TOL, "series"), dim)


def polynomials(blocks: list[Array], dim: int) -> list[Polynomial]:
    """Return the homogeneous polynomials whose plain coefficients are the rows of the blocks.

    Parameters
    ----------
    blocks : list[Array]
        A matrix for each degree from 0, with a column for each monomial of that degree in de Boor's
        order.
    dim : int
        The number of variables.

    Returns
    -------
    list[Polynomial]
        One for each row, about the origin.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import leastterms
    >>> blocks = [np.array([[1.0]]), np.array([[2.0, 3.0]])]
    >>> [p.terms() for p in leastterms.polynomials(blocks, dim=2)]
    [{(0, 0): 1.0}, {(0, 1): 2.0, (1, 0): 3.0}]
    """
    return [
        Polynomial(
            np.concatenate([checks.zeros(indexing.count(dim, k - 1), is_exact(row)), row]), dim
        )
        for k, block in enumerate(blocks)
        for row in block
    ]


def combine(blocks: list[Array], coefficients: Array, center: Array) -> Polynomial:
    """Return a combination of homogeneous polynomials, given by rows of plain coefficients.

    Parameters
    ----------
    blocks : list[Array]
        A matrix for each degree from 0, as ``eliminate`` returns them.
    coefficients : Array
        One number, or one row, for each row of the blocks in turn.
    center : Array
        The rows are read in powers of x - center.

    Returns
    -------
    Polynomial
        The sum, in power form about ``center``.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import leastterms
    >>> blocks = [np.array([[1.0]]), np.array([[2.0, 3.0]])]
    >>> leastterms.combine(blocks, np.array([5.0, 10.0]), center=np.zeros(2)).terms()
    {(0, 0): 5.0, (0, 1): 20.0, (1, 0): 30.0}
    """
    parts = np.split(coefficients, np.cumsum([len(block) for block in blocks[:-1]], dtype=int))
    plain = [np.tensordot(block.T, part, 1) for block, part in zip(blocks, parts)]
    return Polynomial(np.concatenate(plain), len(center), center)


def _check_ahead(blocks: list[Array], N: Array, dim: int) -> None:
    """Refuse early if the degree is heading for more monomials than we can work through."""
    k, rank = len(blocks) - 1, len(blocks[-1])
    # Once a degree brings no more than its own number, as on a curve, later ones seldom do better.
    last = k + (-(-len(N) // rank) if 0 < rank <= k else 1)
    work = N.size * indexing.count(dim, last) // 2
    limits.check_work(work, is_exact(N), f"Reaching degree {last} in {dim} variable(s)")


def exact_step(N: Array, V: Array, weights: Array) -> tuple[Array, Array]:
    """Return the least terms of this degree, and the combinations that still have none.

    Parameters
    ----------
    N : Array
        The combinations of the series that vanish below this degree, in rows of fractions.
    V : Array
        A row for each series, with its derivatives of this order at the origin.
    weights : Array
        The multinomial coefficient of each monomial of this degree.

    Returns
    -------
    terms : Array
        The plain coefficients of the least terms, in rows.
    left : Array
        The matrix N for the next degree.

    Notes
    -----
    Chapter 9.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import leastterms, linear
    >>> N, V = linear.identity(2, exact=True), np.array([[1, 1], [2, 2]])
    >>> terms, left = leastterms.exact_step(N, V, weights=np.array([1, 1]))
    >>> print(*terms[0], "and", *left[0])
    1 1 and -2 1
    """
    m = len(weights)
    work, pivots = linear.row_reduce(np.hstack([N @ V * weights, N]), reversed(range(m)))
    return work[: len(pivots), :m], work[len(pivots) :, m:]


def _step(
    N: Array, V: Array, weights: Array, tol: float, doubts: list[float]
) -> tuple[Array, Array]:
    """The same in floats, where singular values take the place of pivots."""
    roots = np.sqrt(weights)
    V = V / (np.abs(V).max() or 1) * roots
    U, sigma, rows = np.linalg.svd(
        N @ V / (np.linalg.norm(V) or 1), full_matrices=len(N) > len(roots)
    )
    doubts.extend(sigma[(tol / 10 < sigma) & (sigma < CLEAR_GAP * tol)])
    rank = int(np.sum(sigma > tol))
    block = np.eye(rank) if rank == len(roots) else rows[:rank] * roots
    return block, U[:, rank:].T @ N
