"""Horner's two schemes in several variables, written to be read and counted (Chapter 3).

They use nothing but ``+`` and ``*``, so the numbers may be floats, fractions or symbols. Calling
a ``Polynomial`` gives the same values much faster.
"""

from collections.abc import Sequence
from typing import Any

from lessons_lib.indexing.order import blocks, count, degree_of, neighbours

__all__ = ["plain", "symmetric"]


def symmetric(normalized: Sequence[Any], x: Sequence[Any]) -> list[Any]:
    """Return all the numbers v(α) of the symmetric scheme. The first is p(x).

    >>> symmetric([1, 0, 0, 0, 3, 0], [2, 5])[0]  # 1 + 6xy
    61
    """
    dim, v = len(x), list(normalized)
    table = neighbours(dim, degree_of(dim, len(v)))
    for n in reversed(range(table.shape[1])):
        for i in range(dim):
            v[n] = v[n] + x[i] * v[table[i, n]]
    return v


def plain(coefficients: Sequence[Any], x: Sequence[Any]) -> list[Any]:
    """Return all the numbers v(α) of the plain scheme. The first is p(x).

    >>> plain([1, 0, 0, 0, 6, 0], [2, 5])[0]  # 1 + 6xy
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
