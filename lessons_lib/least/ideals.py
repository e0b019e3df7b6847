"""What is orthogonal to a least space: the leading terms of its ideal (Chapter 9)."""

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, limits, linear
from lessons_lib.core.checks import is_exact
from lessons_lib.core.typing import Array
from lessons_lib.indexing import powerform

# In floats, a derivative lies in the space if no more than this share of it lies outside.
CLOSED_TOL = 1e-10


def leading_terms(blocks: list[Array], dim: int) -> list[Array]:
    """Return, for each degree, the leading terms that a set of generators needs there.

    ``blocks`` is a basis of the least space, as rows of plain coefficients. The leading terms of
    the ideal are all that is orthogonal to it; new ones are also orthogonal to multiples of old.
    """
    exact = is_exact(blocks[0])
    blocks = [*blocks, checks.zeros((0, indexing.count(dim - 1, len(blocks))), exact)]
    work = sum(dim * block.shape[1] ** 3 for block in blocks)
    limits.check_work(work // 10, exact, "Finding this ideal")
    new, old = [blocks[0][:0]], blocks[0][:0]
    for k, M in zip(range(1, len(blocks)), indexing.successor_tables(dim)):
        multiples = checks.zeros((dim, len(old), blocks[k].shape[1]), exact)
        for i in range(dim):
            multiples[i][:, M[i]] = old
        new.append(_complement(np.vstack([blocks[k], *multiples]), dim, k))
        old = _complement(blocks[k], dim, k)
    return new


def closed_degree(blocks: list[Array], dim: int) -> int:
    """Return the highest degree up to which the span of the blocks contains its derivatives."""
    exact = is_exact(blocks[0])
    for k, M in zip(range(1, len(blocks)), indexing.successor_tables(dim)):
        outside = _complement(blocks[k - 1], dim, k - 1)
        normalized = blocks[k] / powerform.weights_of_degree(dim, k, exact)
        for successors in M:
            sizes = np.abs(normalized).max(axis=1)[:, None] * np.abs(outside).sum(axis=1)
            if np.any(
                np.abs(normalized[:, successors] @ outside.T) > (0 if exact else CLOSED_TOL) * sizes
            ):
                return k - 1
    return len(blocks) - 1


def _complement(rows: Array, dim: int, degree: int) -> Array:
    """Return a basis of the polynomials of one degree that are orthogonal to these."""
    weights = powerform.weights_of_degree(dim, degree, is_exact(rows))
    if is_exact(rows):
        return linear.null_space(rows / weights)
    rows = rows / np.sqrt(weights)
    return linear.null_space(rows / np.linalg.norm(rows, axis=1, keepdims=True)) * np.sqrt(weights)
