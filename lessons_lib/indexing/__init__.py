"""Part I: multi-indices, and the forms of a polynomial that they index.

Read in this order:

- Chapter 2: ``order.py``, whose functions this package offers as its own.
- Chapter 3: ``horner.py`` and ``powerform.py``, and then the class in ``polynomial.py``.
- Chapter 4: ``simplex.py`` and ``bernstein.py``.
"""

from lessons_lib.indexing.order import (
    as_exponents,
    as_multi_index,
    blocks,
    check_size,
    count,
    cube_corners,
    degree_of,
    homogeneous,
    moved,
    multi_index,
    multi_indices,
    neidinger_indices,
    neighbours,
    position,
    positions,
    successor_tables,
    successors,
)

__all__ = [
    "count",
    "check_size",
    "degree_of",
    "blocks",
    "multi_indices",
    "homogeneous",
    "neidinger_indices",
    "cube_corners",
    "moved",
    "position",
    "multi_index",
    "positions",
    "successors",
    "successor_tables",
    "neighbours",
    "as_multi_index",
    "as_exponents",
]
