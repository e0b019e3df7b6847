"""Multi-indices in de Boor's order, and the tables that lead from one degree to the next.

The order is by degree, and within a degree lexicographic: in two variables
1, y, x, y², xy, x², ... Positions and variables are counted from zero. See Chapter 2.

No function here makes more than 10⁷ multi-indices, or a table of more than 2·10⁸ entries.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, islice
from math import comb

import numpy as np

from lessons_lib.core import limits
from lessons_lib.core.checks import whole_number
from lessons_lib.core.typing import Array, MultiIndex


def count(dim: int, degree: int) -> int:
    """Return the number of multi-indices with ``dim`` entries and degree at most ``degree``.

    Parameters
    ----------
    dim : int
        The number of variables, 0 or more.
    degree : int
        It may be -1, which no multi-index has.

    Returns
    -------
    int
        The binomial coefficient (degree + dim) choose dim.

    Notes
    -----
    Chapter 2; de Boor (1999), section 3.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.count(2, 2), indexing.count(3, 10), indexing.count(2, -1)
    (6, 286, 0)
    """
    dim, degree = whole_number(dim, "dim"), whole_number(degree, "degree", least=-1)
    return comb(degree + dim, dim) if degree >= 0 else 0


def check_size(dim: int, degree: int) -> None:
    """Raise ValueError unless the multi-indices up to this degree are within the size limits.

    Parameters
    ----------
    dim, degree : int
        The number of variables and the highest degree, as for ``multi_indices``.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> try:
    ...     indexing.check_size(10, 100)
    ... except ValueError as error:
    ...     print(error)
    Degree 100 in 10 variables is past the limit of 10,000,000 multi-indices, ...
    """
    dim, degree = whole_number(dim, "dim", least=1), whole_number(degree, "degree")
    # The first test spares us a binomial coefficient with millions of digits.
    if min(dim, degree) > 30 or count(dim, degree) > min(
        limits.MAX_INDICES, limits.MAX_INDEX_ENTRIES // dim
    ):
        raise ValueError(
            f"Degree {degree:,} in {dim:,} variables is past the limit of {limits.MAX_INDICES:,} "
            f"multi-indices, or {limits.MAX_INDEX_ENTRIES:,} entries. "
            "Lower the degree or use fewer variables."
        )


def degree_of(dim: int, length: int) -> int:
    """Return the degree of a polynomial in ``dim`` variables with ``length`` coefficients.

    Parameters
    ----------
    dim : int
        1 or more.
    length : int
        It counts the zero coefficients too.

    Returns
    -------
    int
        The degree for which ``count(dim, degree)`` is ``length``.

    Raises
    ------
    ValueError
        If there is no such degree.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.degree_of(2, 10)
    3
    """
    dim = whole_number(dim, "dim", least=1)
    degree = _first_degree_beyond(dim, length - 1)
    if count(dim, degree) != length:
        raise ValueError(
            f"No degree has {length} coefficients in {dim} variable(s). "
            f"Degree {degree} has {count(dim, degree)}: fill up with zeros."
        )
    return degree


def blocks(dim: int, degree: int) -> Iterator[tuple[int, int]]:
    """Yield the pairs (i, size) that build the next degree from this one.

    The next degree is, block after block, the first ``size`` multi-indices of this degree with
    entry ``i`` raised by one.

    Parameters
    ----------
    dim : int
        The number of variables.
    degree : int
        The degree to build from.

    Yields
    ------
    tuple[int, int]
        One pair for each variable, from the last to the first.

    Notes
    -----
    Chapter 2; de Boor (1999), section 4.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> list(indexing.blocks(3, 2))
    [(2, 1), (1, 3), (0, 6)]
    """
    for i in reversed(range(dim)):
        yield i, count(dim - 1 - i, degree)


def multi_indices(dim: int, degree: int) -> Array:
    """Return one row for each multi-index of degree at most ``degree``, in de Boor's order.

    Parameters
    ----------
    dim : int
        The number of variables, 1 or more.
    degree : int
        0 or more.

    Returns
    -------
    Array
        Integers, of shape ``(count(dim, degree), dim)``. Row N(α) is α.

    Notes
    -----
    Chapter 2; de Boor (1999), sections 3 and 4.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.multi_indices(2, 2).tolist()
    [[0, 0], [0, 1], [1, 0], [0, 2], [1, 1], [2, 0]]
    """
    check_size(dim, degree)
    if dim == 1:
        return np.arange(degree + 1)[:, None]
    table = np.zeros((count(dim, degree), dim), dtype=int)
    end = 1
    for j in range(degree):
        start = count(dim, j - 1)
        for i, size in blocks(dim, j):
            table[end : end + size] = table[start : start + size]
            table[end : end + size, i] += 1
            end += size
    return table


def homogeneous(dim: int, degree: int) -> Array:
    """Return the multi-indices of degree exactly ``degree``: de Boor's matrix A_degree.

    Parameters
    ----------
    dim : int
        The number of variables, 1 or more.
    degree : int
        The sum of each row.

    Returns
    -------
    Array
        One multi-index in each row, in lexicographic order.

    Notes
    -----
    Chapter 2; de Boor (1999), section 3.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.homogeneous(2, 2).tolist()
    [[0, 2], [1, 1], [2, 0]]
    """
    if whole_number(dim, "dim", least=1) == 1:
        return np.array([[whole_number(degree, "degree")]])
    tails = multi_indices(dim - 1, degree)
    first = degree - tails.sum(axis=1)
    return np.column_stack([first, tails])[np.argsort(first, kind="stable")]


def neidinger_indices(dim: int, degree: int) -> Array:
    """Return the rows of ``multi_indices`` in Neidinger's order: 1, x, y, x², xy, y², ...

    Parameters
    ----------
    dim, degree : int
        The number of variables and the highest degree.

    Returns
    -------
    Array
        De Boor's list with each degree reversed.

    Notes
    -----
    Chapter 2; Neidinger (2019), section 3.4, equation (5).

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.neidinger_indices(2, 2).tolist()
    [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
    """
    backwards = multi_indices(dim, degree)[::-1]
    return backwards[np.argsort(backwards.sum(axis=1), kind="stable")]


def cube_corners(dim: int) -> Array:
    """Return the corners of the unit cube, one per row, in lexicographic order.

    Parameters
    ----------
    dim : int
        The number of variables, from 1 to 23.

    Returns
    -------
    Array
        Zeros and ones, of shape ``(2**dim, dim)``.

    Notes
    -----
    Chapter 3; ``dcube`` in de Boor (1999), section 8.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.cube_corners(2).tolist()
    [[0, 0], [0, 1], [1, 0], [1, 1]]
    """
    if whole_number(dim, "dim", least=1) >= limits.MAX_INDICES.bit_length():
        raise ValueError(
            f"2^{dim} corners are past the limit of {limits.MAX_INDICES:,}. Lower dim."
        )
    return np.indices((2,) * dim).reshape(dim, -1).T


def moved(alpha: MultiIndex, i: int, step: int) -> MultiIndex:
    """Return α + step · e_i.

    Parameters
    ----------
    alpha : MultiIndex
        It is not checked.
    i : int
        The entry to change, counted from 0.
    step : int
        What to add to that entry.

    Returns
    -------
    MultiIndex
        A new tuple. A step down may make an entry negative.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.moved((2, 0), 1, +1), indexing.moved((2, 0), 0, -1)
    ((2, 1), (1, 0))
    """
    return (*alpha[:i], alpha[i] + step, *alpha[i + 1 :])


def position(alpha: Sequence[int]) -> int:
    """Return N(α), the number of multi-indices that come before α.

    Parameters
    ----------
    alpha : Sequence[int]
        Whole numbers, one for each variable.

    Returns
    -------
    int
        The row of α in ``multi_indices``.

    Notes
    -----
    Chapter 2; de Boor (1999), section 3, where positions count from one.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.position((1, 0, 2))
    14
    """
    tails = list(accumulate(reversed(as_multi_index(alpha))))
    later = sum(count(length, tail - 1) for length, tail in enumerate(tails[:-1], start=1))
    return count(len(tails), tails[-1]) - 1 - later


def multi_index(dim: int, number: int) -> MultiIndex:
    """Return the multi-index α with ``dim`` entries and N(α) = ``number``.

    Parameters
    ----------
    dim : int
        1 or more.
    number : int
        A position, counted from 0. No list is made, so it may be of any size.

    Returns
    -------
    MultiIndex
        The α that ``position`` takes to this number.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.multi_index(3, 14)
    (1, 0, 2)
    """
    dim, number = whole_number(dim, "dim", least=1), whole_number(number, "number")
    tails = [_first_degree_beyond(dim, number)]
    later = count(dim, tails[0]) - 1 - number
    for length in range(dim - 1, 0, -1):
        tails.append(_first_degree_beyond(length, later))
        later -= count(length, tails[-1] - 1)
    return tuple(a - b for a, b in zip(tails, [*tails[1:], 0]))


def positions(alphas: Array) -> Array:
    """Return ``position`` for every row of an integer array at once.

    Parameters
    ----------
    alphas : Array
        Multi-indices, of shape ``(n, dim)``.

    Returns
    -------
    Array
        Integers, of shape ``(n,)``.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import indexing
    >>> indexing.positions(np.array([[0, 0, 0], [1, 0, 2]])).tolist()
    [0, 14]
    """
    alphas = np.asarray(alphas)
    if alphas.ndim != 2 or alphas.dtype.kind not in "iu" or np.any(alphas < 0):
        raise ValueError("Expected an array of whole numbers, one multi-index per row.")
    check_size(alphas.shape[1], int(alphas.max(initial=0)))
    tails = np.cumsum(alphas[:, ::-1], axis=1, dtype=int).T
    check_size(len(tails), int(tails.max(initial=0)))
    below = np.arange(tails.max(initial=0) + 2)  # below[s] is count(length, s - 1)
    later = np.zeros(len(alphas), dtype=int)
    for tail in tails[:-1]:
        later += below[tail]
        below = np.cumsum(below)
    return below[tails[-1] + 1] - 1 - later


def successors(dim: int, degree: int) -> Array:
    """Return de Boor's table M_degree.

    Column r belongs to the r-th multi-index α of this degree. Its entry in row i is the place of
    α + e_i within the next degree.

    Parameters
    ----------
    dim : int
        The number of variables.
    degree : int
        The degree of the α.

    Returns
    -------
    Array
        Integers, with ``dim`` rows. Places count from 0.

    Notes
    -----
    Chapter 2; de Boor (1999), section 4, equation (2).

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.successors(3, 1).tolist()
    [[3, 4, 5], [1, 2, 4], [0, 1, 3]]
    """
    check_size(dim, degree)
    return next(islice(successor_tables(dim), degree if dim > 1 else 0, None))


def successor_tables(dim: int) -> Iterator[Array]:
    """Yield M_0, M_1, M_2, ... by de Boor's recurrence, without forming any multi-index.

    Parameters
    ----------
    dim : int
        The number of variables.

    Yields
    ------
    Array
        The table ``successors(dim, j)`` for j = 0, 1, 2, ..., without end.

    Notes
    -----
    Chapter 2; de Boor (1999), the Proposition of section 4, and section 5.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> tables = indexing.successor_tables(2)
    >>> next(tables).tolist(), next(tables).tolist()
    ([[1], [0]], [[1, 2], [0, 1]])
    """
    m, p, j = np.array([0]), np.array([0]), 0
    while True:
        m_next = np.concatenate([m[:size] for _, size in blocks(dim, j)])
        m_next[0] = j + 1
        p_next = np.argsort(m_next, kind="stable")
        M = np.empty((dim, len(m)), dtype=int)
        M[0] = np.arange(len(m_next) - len(m), len(m_next))
        for i in range(dim - 1, 0, -1):
            M[i, p] = p_next[M[(i + 1) % dim]]
        yield M
        m, p, j = m_next, p_next, j + 1


def neighbours(dim: int, degree: int) -> Array:
    """Return the table with N(α + e_i) in row i and column N(α), for all ``|α|`` < ``degree``.

    The table for a lower degree is its first columns.

    Parameters
    ----------
    dim : int
        The number of variables.
    degree : int
        The highest degree of the α + e_i.

    Returns
    -------
    Array
        Integers, of shape ``(dim, count(dim, degree - 1))``.

    Notes
    -----
    Chapter 2; de Boor (1999), section 9.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.neighbours(2, 2).tolist()
    [[2, 4, 5], [1, 3, 4]]
    """
    check_size(dim, degree)
    tables = [count(dim, j) + M for j, M in zip(range(degree), successor_tables(dim))]
    return np.hstack([np.empty((dim, 0), dtype=int), *tables])


def _first_degree_beyond(dim: int, number: int) -> int:
    """Return the smallest degree with more than ``number`` multi-indices up to it."""
    low, high = -1, max(number, 0)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if count(dim, middle) > number else (middle, high)
    return high


def as_multi_index(alpha: Sequence[float] | Array) -> MultiIndex:
    """Return ``alpha`` as a tuple of one or more whole numbers.

    Parameters
    ----------
    alpha : Sequence[int] | Array
        A tuple, list or array to check. In one variable write ``(3,)``, not 3.

    Returns
    -------
    MultiIndex
        Its entries are Python's own integers.

    Raises
    ------
    ValueError
        If it is anything else.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.as_multi_index([2, 0])
    (2, 0)
    """
    if np.ndim(alpha) != 1 or len(alpha) == 0:
        raise ValueError(f"A multi-index is a tuple such as (2, 0) or (3,), not {alpha!r}.")
    return tuple(whole_number(entry, "Each entry of a multi-index") for entry in alpha)


def as_exponents(terms: object) -> list[MultiIndex]:
    """Return the keys of a dictionary of terms: one or more multi-indices of one length.

    Parameters
    ----------
    terms : object
        The dictionary to check. Its values are not looked at.

    Returns
    -------
    list[MultiIndex]
        In the dictionary's order.

    Raises
    ------
    ValueError
        If it is empty or no dictionary, or its keys are not such multi-indices.

    Notes
    -----
    Chapter 2.

    Examples
    --------
    >>> from lessons_lib import indexing
    >>> indexing.as_exponents({(0, 0): 1, (1, 1): 6})
    [(0, 0), (1, 1)]
    """
    if not isinstance(terms, Mapping) or not terms:
        raise ValueError("Give a dictionary of one or more terms. For zero, write {(0, 0): 0}.")
    alphas = [as_multi_index(alpha) for alpha in terms]
    for alpha in alphas:
        if len(alpha) != len(alphas[0]):
            raise ValueError(
                f"The multi-indices {alphas[0]} and {alpha} differ in length. "
                "Give every term an exponent for every variable."
            )
    return alphas
