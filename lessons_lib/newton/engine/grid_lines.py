"""The grid lines that run through a set of multi-indices (Chapter 11).

On a line along variable i only entry i varies. The multi-indices are distinct, as ``lowersets``
passes them, and are not checked again here.
"""

from collections.abc import Callable

import numpy as np

from lessons_lib.core.checks import is_exact, zeros
from lessons_lib.core.typing import Array
from lessons_lib.newton.lowersets import compact, line_orders

CHEAP_PADDING = 4096  # This many zeros cost about as much as setting up one more matrix.


class Lines:
    """The grid lines of a lower set, each variable's gathered into a few matrices of row numbers.

    A line is a column. Lines of similar length share a matrix, and the shorter are padded with the
    number of a spare row. In fractions, where no zero is cheap, pass ``exact``.
    """

    def __init__(self, indices: Array, exact: bool = False) -> None:
        small, slack = compact(indices), 0 if exact else CHEAP_PADDING
        self.bands = [
            _bands(order, small[:, i].take(order), slack) for i, order in line_orders(small)
        ]

    def apply(self, i: int, T: Array, data: Array, operation: Callable = np.matmul) -> Array:
        """Return ``data`` with ``operation(T, line)`` for each line along variable ``i``.

        ``T`` must be triangular, or else the padding would matter.
        """
        return self.sweep({i: T}, data, operation)

    def sweep(
        self, matrices: dict[int, Array], data: Array, operation: Callable = np.matmul
    ) -> Array:
        """Return ``data`` after applying ``matrices[i]`` along each variable i in turn."""
        spare = zeros((1, *data.shape[1:]), is_exact(data))
        work = np.concatenate([data, spare])
        for i, T in matrices.items():
            for rows in self.bands[i]:
                size, lines = len(rows), work.take(rows, axis=0)
                result = operation(T[:size, :size], lines.reshape(size, -1))
                work[rows], work[-1:] = result.reshape(lines.shape), spare
        return work[:-1]


def _bands(order: Array, entries: Array, slack: int) -> list[Array]:
    """Return matrices of row numbers. None has more padding than data, unless it is cheap."""
    bounds = np.concatenate([entries == 0, [True]]).nonzero()[0]
    starts, lengths = bounds[:-1], bounds[1:] - bounds[:-1]
    bands = []
    while len(starts):
        size = lengths.max()
        chosen = lengths > (0 if size * len(starts) <= slack else size // 2)
        place = np.arange(size)[:, None]
        rows = order.take(starts[chosen] + place, mode="clip")
        rows[place >= lengths[chosen]] = len(order)
        bands.append(rows if len(order) < 10**5 else rows.astype(np.int32))  # Speed, or memory.
        starts, lengths = starts[~chosen], lengths[~chosen]
    return bands
