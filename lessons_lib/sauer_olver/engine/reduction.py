"""The reduction of [Vᵀ | I] to [W | R] for any distinct nodes, arranged for speed (Chapter 13).

A row is a polynomial: its values at the nodes on the left, its coefficients on the right. Rows
are made only when their turn comes, a batch at a time, so that most of the work is matrix
products. ``sauer.steps`` is the paper's version, to be read first.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, lapack, limits, linear
from lessons_lib.core.chebyshev import ChebyshevBasis
from lessons_lib.core.checks import is_exact
from lessons_lib.core.evaluation import products
from lessons_lib.core.typing import Array, MultiIndex

BATCH = 48  # Rows at a time: enough for matrix products to pay, and few enough to waste little.

# Pivots are measured in units of what rounding could have put there. One below ZERO is zero if
# all before it were above GAP. Any other is used, but below DOUBT it earns a warning.
ZERO, DOUBT, GAP = 4, 100, 1000


class Reduction:
    """The matrix ``M`` = [W | R] as it grows, with R in terms of the basis ``start``.

    Column j of W belongs to node ``order[j]``, and column j of R to the multi-index ``kept[j]``.
    ``dropped`` holds the other coefficients of each row that vanished; its own is 1.
    """

    def __init__(self, nodes: Array) -> None:
        limits.check_row_reduction(nodes)
        self.nodes, self.n, self.exact = nodes, len(nodes), is_exact(nodes)
        self.start = ChebyshevBasis.around(nodes)
        self.M = checks.zeros((self.n, 2 * self.n), self.exact)
        self.order = np.arange(self.n)
        self.kept: list[MultiIndex] = []
        self.dropped: dict[MultiIndex, Array] = {}
        self.smallest = (np.inf, 0)  # The smallest pivot used, in those units, and its degree.
        self._rounding = self.start.rounding(np.zeros(nodes.shape, dtype=int))

    def degrees(self) -> Iterator[int]:
        """Reduce one degree after another until every node has a pivot, and yield each degree."""
        waiting: Iterator[MultiIndex] = iter([(0,) * self.nodes.shape[1]])
        for degree, table in enumerate(self._tables()):
            first = len(self.kept)
            while len(self.kept) < self.n and (batch := list(islice(waiting, BATCH))):
                self._reduce(batch, products(table, np.array(batch))[:, self.order])
            block = slice(first, len(self.kept))
            yield degree
            if block.stop == self.n:
                return
            if block.stop == first:
                raise ValueError(self._stuck(degree))
            waiting = candidates(self.kept[block])
        raise ValueError(
            f"These nodes need a degree above {limits.MAX_DEGREE:,}. Use fewer of them."
        )

    def clear_above_pivots(self) -> None:
        """Finish Sauer's rows, so that the diagonal block of each degree becomes I."""
        ends = np.cumsum(np.bincount(np.sum(self.kept, axis=1)))
        for start, end in pairwise([0, *ends]):
            rows = self.M[start:end, start : self.n + end]
            rows[:] = linear.solve_triangular(rows[:, : end - start], rows, lower=False)

    def warn_of_doubts(self) -> None:
        """Issue a warning if some row was neither clearly zero nor clearly not."""
        size, degree = self.smallest
        if size < DOUBT:
            checks.warn(
                f"A pivot of degree {degree} is only {size:.2g} times its possible rounding error, "
                "so the nodes may call for another space, and the values between them may be far "
                "off.",
                "Use fewer or better spread nodes, or exact=True.",
            )

    def _tables(self) -> Iterator[Array]:
        """Yield a table of factors for each degree, making a new one only now and then."""
        for degree in range(limits.MAX_DEGREE + 1):
            if degree & (degree - 1) == 0:
                table = self.start.factors(self.nodes, 2 * degree)
            yield table

    def _reduce(self, batch: list[MultiIndex], values: Array) -> None:
        """Make the rows of a batch zero at the nodes that have pivots, then keep or drop each."""
        n, done = self.n, len(self.kept)
        rows = checks.zeros((len(batch), n + min(n, done + len(batch))), self.exact)
        rows[:, done:n] = values[:, done:]
        if done:
            a = linear.divide_by_upper(values[:, :done], self.M[:done])
            rows[:, done : n + done] -= a @ self.M[:done, done : n + done]
        if self.exact or not self._keep_all(batch[: n - done], rows[: n - done]):
            self._keep_or_drop(batch, rows)

    def _keep_all(self, batch: list[MultiIndex], rows: Array) -> bool:
        """Do the work of ``_keep_or_drop`` by one LU factorisation, if no pivot is near zero."""
        n, j, m = self.n, len(self.kept), len(batch)
        # LAPACK exchanges rows to find the largest pivot, so the transpose exchanges nodes.
        try:
            factored = lapack.LU(rows[:, j:n].T)
        except np.linalg.LinAlgError:
            return False
        lu, right = factored.factors, np.hstack([rows[:, n : n + j], np.eye(m)])
        right = lapack.solve_triangular(lu[:m].T, right, lower=True, overwrite=True)
        self._rounding[j : j + m] = self.start.rounding(np.array(batch))
        sizes = 1 / (abs(right) @ self._rounding[: j + m])
        if not sizes.min() >= ZERO:
            return False
        moved = j + factored.order
        changed = np.flatnonzero(moved != np.arange(j, n))
        for columns in (self.order, self.M[:j].T):
            columns[j + changed] = columns[moved[changed]]
        lu[:m] = np.tril(lu[:m], -1) + np.eye(m)
        self.M[j : j + m, j:n], self.M[j : j + m, n : n + j + m] = lu.T, right
        self.kept += batch
        self.smallest = min(self.smallest, (sizes.min(), sum(batch[0])))
        return True

    def _keep_or_drop(self, batch: list[MultiIndex], rows: Array) -> None:
        """Take the rows in turn: drop one that vanishes, and otherwise clear below its pivot."""
        n = self.n
        for i, alpha in enumerate(batch):
            j = len(self.kept)
            if j == n:
                break
            column = self._choose(alpha, rows[i], j)
            if column is None:
                self.dropped[alpha] = rows[i, n : n + j].copy()
                continue
            for columns in (self.order, self.M[:j].T, rows.T):
                columns[[j, column]] = columns[[column, j]]
            rows[i, n + j] += 1
            live = slice(j, n + j + 1)
            self.M[j, live] = rows[i, live] / rows[i, j]
            rows[i + 1 :, live] -= np.outer(rows[i + 1 :, j], self.M[j, live])
            self.kept.append(alpha)

    def _choose(self, alpha: MultiIndex, row: Array, j: int) -> int | None:
        """Return the column of the row's pivot, or None if the row vanishes at every node."""
        values, coefficients = abs(row[j : self.n]), abs(row[self.n : self.n + j])
        if self.exact:
            return j + int(np.argmax(values != 0)) if values.any() else None
        self._rounding[j] = self.start.rounding(np.array([alpha]))[0]
        size = values.max() / (self._rounding[j] + coefficients @ self._rounding[:j])
        if size == 0 or (size < ZERO and self.smallest[0] > GAP):
            return None
        self.smallest = min(self.smallest, (size, sum(alpha)))
        return j + int(np.argmax(values))

    def _stuck(self, degree: int) -> str:
        left = sorted(self.order[len(self.kept) :].tolist())
        rows = ", ".join(map(str, left[:5])) + (", ..." if len(left) > 5 else "")
        return (
            f"At degree {degree}, floats cannot tell {len(left)} node(s) from the others: row(s) "
            f"{rows} (counting from 0). Use fewer or better spread nodes, or exact=True."
        )


def candidates(kept: list[MultiIndex]) -> Iterator[MultiIndex]:
    """Yield, in Neidinger's order, the multi-indices whose predecessors are all in ``kept``.

    ``kept`` holds multi-indices of one degree, in that order.

    >>> list(candidates([(2, 0), (1, 1)]))
    [(3, 0), (2, 1)]
    """
    known, dim = set(kept), len(kept[0])
    is_full = len(kept) == indexing.count(dim - 1, sum(kept[0]))
    for beta in kept:
        used = [m for m, entry in enumerate(beta) if entry]
        for i in range(used[-1] if used else 0, dim):
            alpha = indexing.moved(beta, i, 1)
            if is_full or all(indexing.moved(alpha, m, -1) in known for m in used):
                yield alpha
