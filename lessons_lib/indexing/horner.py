"""Horner's two schemes in several variables, written to be read and counted (Chapter 3).

They use nothing but ``+`` and ``*``, so the numbers may be floats, fractions or symbols. Calling
a ``Polynomial`` gives the same values much faster.
"""

from collections.abc import Sequence
from typing import Protocol, Self, TypeVar

from lessons_lib.indexing.order import blocks, count, degree_of, neighbours

__all__ = ["symmetric", "plain"]


class _Arithmetic(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


Number = TypeVar("Number", bound=_Arithmetic)


def symmetric(normalized: Sequence[Number], x: Sequence[Number]) -> list[Number]:
    """Return all the numbers v(α) of the symmetric scheme. The first is p(x).

    Parameters
    ----------
    normalized : Sequence[Scalar]
        The normalized coefficients, in de Boor's order. They may also be symbols.
    x : Sequence[Scalar]
        One point, less the centre if there is one.

    Returns
    -------
    list[Scalar]
        Entry N(α) is v(α).

    Notes
    -----
    Chapter 3; de Boor (1999), sections 1 and 6.

    Examples
    --------
    >>> from lessons_lib import horner
    >>> horner.symmetric([1, 0, 0, 0, 3, 0], [2, 5])[0]  # 1 + 6xy
    61
    """
    dim, v = len(x), list(normalized)
    table = neighbours(dim, degree_of(dim, len(v)))
    for n in reversed(range(table.shape[1])):
        for i in range(dim):
            v[n] = v[n] + x[i] * v[table[i, n]]
    return v


def plain(coefficients: Sequence[Number], x: Sequence[Number]) -> list[Number]:
    """Return all the numbers v(α) of the plain scheme. The first is p(x).

    Parameters
    ----------
    coefficients : Sequence[Scalar]
        The plain coefficients, in de Boor's order. They may also be symbols.
    x : Sequence[Scalar]
        One point, less the centre if there is one.

    Returns
    -------
    list[Scalar]
        Entry N(α) is v(α).

    Notes
    -----
    Chapter 3; de Boor (1999), section 7, equation (9).

    Examples
    --------
    >>> from lessons_lib import horner
    >>> horner.plain([1, 0, 0, 0, 6, 0], [2, 5])[0]  # 1 + 6xy
    61
    """
    dim, v = len(x), list(coefficients)
    for j in reversed(range(degree_of(dim, len(v)))):
        child = count(dim, j)
        for i, size in blocks(dim, j):
            for parent in range(count(dim, j - 1), count(dim, j - 1) + size):
                v[parent] = v[parent] + x[i] * v[child]
                child += 1
    return v
