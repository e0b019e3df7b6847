"""Fast evaluation of a sum of products c_α · f_{α_1}(x_1) ··· f_{α_d}(x_d) at many points.

With the variables split into two halves the coefficients become a matrix C, each half gives a
table of products, X and Y, and the values are the column sums of X ∘ (C Y). Nearly all the work
is then one matrix product. See Chapter 3.
"""

from collections.abc import Callable
from math import prod

import numpy as np

from lessons_lib.core.checks import is_exact, zeros
from lessons_lib.core.typing import Array, RowFunction

__all__ = ["powers", "products", "in_chunks", "chunks", "SplitForm"]

CACHE_ENTRIES = 2**18  # A chunk's tables should stay in the processor's cache,
LEAST_CHUNK = 128  # but with fewer points than this Python's own work takes over,
TABLE_ENTRIES = 2**21  # and only a want of memory is worse.


def powers(x: Array, degree: int, center: Array | float = 0) -> Array:
    """Return the table whose entry [i, j, n] is (x_i - center_i)**j at point n.

    Parameters
    ----------
    x : Array
        Points, of shape ``(n, dim)``.
    degree : int
        The highest power.
    center : Array | float
        One number for each variable, or one for all.

    Returns
    -------
    Array
        Of shape ``(dim, degree + 1, n)``.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import evaluation
    >>> evaluation.powers(np.array([[2, 3]]), 3)[:, :, 0].tolist()
    [[1, 2, 4, 8], [1, 3, 9, 27]]
    """
    table = np.empty((degree + 1, x.shape[1], len(x)), dtype=np.result_type(x, center))
    table[0], u = 1, np.subtract(x.T, np.reshape(center, (-1, 1)), order="C")
    for j in range(degree):
        np.multiply(table[j], u, out=table[j + 1])
    return table.swapaxes(0, 1)


def products(table: Array, alphas: Array) -> Array:
    """Return a row of values for each α, from a table of factors such as ``powers`` makes.

    Parameters
    ----------
    table : Array
        Entry [i, j, n] is factor j of variable i at point n.
    alphas : Array
        Multi-indices, one in each row.

    Returns
    -------
    Array
        A row for each α and a column for each point.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import evaluation
    >>> table = evaluation.powers(np.array([[2, 3]]), 2)
    >>> evaluation.products(table, np.array([(1, 0), (1, 2)])).tolist()  # x and xy²
    [[2], [18]]
    """
    result = table[0, alphas[:, 0]]
    for i in np.flatnonzero(alphas[:, 1:].any(axis=0)) + 1:
        result = result * table[i, alphas[:, i]]
    return result


def in_chunks(
    function: RowFunction, points: Array, size: int, shape: tuple[int, ...] = ()
) -> Array:
    """Return a function's values, of this ``shape`` at each point, ``size`` points at a time.

    Its working arrays then stay small, however many points there are.

    Parameters
    ----------
    function : Callable[[Array], Array]
        It takes some rows of ``points``, and returns the values at them.
    points : Array
        One in each row. The values are stored with the same dtype.
    size : int
        The most points in one call, though a call always gets at least one.
    shape : tuple[int, ...]
        The default means one number at each point.

    Returns
    -------
    Array
        Of shape ``(len(points), *shape)``.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import evaluation
    >>> evaluation.in_chunks(lambda x: x - x[0], np.arange(5.0), 2).tolist()
    [0.0, 1.0, 0.0, 1.0, 0.0]
    """
    values = np.empty((len(points), *shape), dtype=points.dtype)
    for rows in chunks(len(points), size):
        values[rows] = function(points[rows]).reshape(-1, *shape)
    return values


def chunks(count: int, size: int) -> list[slice]:
    """Return slices of ``size`` rows, or at least one, that cover ``count`` rows.

    Parameters
    ----------
    count : int
        The number of rows in all.
    size : int
        The number in each slice. The last slice may reach past the end.

    Returns
    -------
    list[slice]
        In increasing order.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> from lessons_lib import evaluation
    >>> evaluation.chunks(3, 2)
    [slice(0, 2, None), slice(2, 4, None)]
    """
    size = max(1, size)
    return [slice(start, start + size) for start in range(0, count, size)]


class SplitForm:
    """The coefficients of some multi-indices, laid out as a matrix for evaluation.

    Parameters
    ----------
    indices : Array
        Distinct multi-indices, of shape ``(terms, dim)``.
    coefficients : Array
        One number, or one array of numbers, for each multi-index.
    factors : Callable[[Array, int], Array]
        ``factors(points, degree)`` tabulates the functions f_j of each variable, as ``powers``
        does.

    Attributes
    ----------
    degree : int
        The largest entry of any multi-index.
    shape : tuple[int, ...]
        The shape of the value at one point.
    components : int
        The number of entries in that value.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib.evaluation import SplitForm
    >>> form = SplitForm(np.array([[0, 0], [1, 1]]), np.array([1.0, 6.0]))  # 1 + 6xy
    >>> points = np.array([[2.0, 5.0], [0.0, 1.0]])
    >>> form(points).tolist(), form.evaluate(points).tolist()
    ([61.0, 1.0], [[61.0, 1.0]])
    """

    def __init__(
        self, indices: Array, coefficients: Array, factors: Callable[[Array, int], Array] = powers
    ) -> None:
        self.factors, self.degree = factors, int(indices.max())
        self.shape, self.half = coefficients.shape[1:], indices.shape[1] // 2
        self.components = prod(self.shape)
        columns = indices.T.astype(np.min_scalar_type(self.degree), order="C")  # Quick to sort.
        self.left, self.right = _Products(columns[: self.half]), _Products(columns[self.half :])
        entries = coefficients.reshape(len(indices), -1)
        self.bands = _bands(self.left.places, self.right.places, entries)
        self._dtype = self.bands[0][1].dtype
        rest = max(self.right.room, self.right.size + self.left.size * self.components)
        self._room = max(self.left.room, self.left.size + rest)

    def __call__(self, points: Array) -> Array:
        """Return the values at checked points, working in chunks that stay in the cache.

        Parameters
        ----------
        points : Array
            Of shape ``(n, dim)``.

        Returns
        -------
        Array
            Of shape ``(n, *shape)``.
        """
        height = self._room + points.shape[1] * (self.degree + 1)
        chunk = max(LEAST_CHUNK, CACHE_ENTRIES // height // 8 * 8)
        chunk = max(1, min(chunk, TABLE_ENTRIES // height, len(points)))
        points = points.astype(np.result_type(points, self._dtype), copy=False)
        # Fresh memory for every chunk would take the system longer than the arithmetic takes us.
        space = np.empty(self._room * chunk, points.dtype)
        return in_chunks(lambda x: self._evaluate(x, space).T, points, chunk, self.shape)

    def evaluate(self, points: Array) -> Array:
        """Return the values at checked points, with a row for each component.

        Parameters
        ----------
        points : Array
            Of shape ``(n, dim)``.

        Returns
        -------
        Array
            Of shape ``(components, n)``.
        """
        return self(points).reshape(len(points), self.components).T

    def _evaluate(self, points: Array, space: Array) -> Array:
        work = space[: self._room * len(points)].reshape(self._room, len(points))
        table = self.factors(points, self.degree)
        X = self.left(table[: self.half], work)
        Y = self.right(table[self.half :], work[len(X) :])
        CY = work[len(X) + len(Y) :][: len(X) * self.components]
        for rows, C in self.bands:
            np.matmul(C, Y[: C.shape[1]], out=CY[rows])
        return np.einsum("rn,rcn->cn", X, CY.reshape(len(X), self.components, -1))


class _Products:
    """The distinct basis products of some multi-indices, which are given as columns.

    There are ``size`` of them, by increasing degree, and ``places`` says which belongs to each
    multi-index. Each is a product for the first half of these variables times one for the rest.
    """

    def __init__(self, columns: Array) -> None:
        distinct, self.places = _distinct(columns)
        self.size = self.room = distinct.shape[1]
        self.half, self.entries = len(columns) // 2, distinct.ravel()
        if self.half:
            self.a, self.b = _Products(distinct[: self.half]), _Products(distinct[self.half :])
            self.room += max(self.a.room, self.a.size + max(self.b.room, self.b.size + self.size))

    def __call__(self, table: Array, work: Array) -> Array:
        """Return the products at each point, one per row. ``work`` needs ``room`` rows."""
        out, work = work[: self.size], work[self.size :]
        if self.half:
            A = self.a(table[: self.half], work)
            B = self.b(table[self.half :], work[len(A) :])
            _take(A, self.a.places, out)
            out *= _take(B, self.b.places, work[len(A) + len(B) :][: self.size])
        elif len(table) == 0:
            out[:] = 1
        elif self.entries[-1] == self.size - 1:  # They are 0, 1, 2, ..., as in the table.
            return table[0, : self.size]
        else:
            _take(table[0], self.entries, out)
        return out


def _take(table: Array, rows: Array, out: Array) -> Array:
    return table.take(rows, axis=0, out=out, mode="clip")  # The default mode makes a copy first.


def _distinct(columns: Array) -> tuple[Array, Array]:
    """Return the distinct columns by increasing degree, and where each given one is among them."""
    degrees = columns.sum(axis=0, dtype=np.uint32)
    order = np.lexsort([*columns, degrees.astype(np.min_scalar_type(degrees.max()))])
    ordered = columns.take(order, axis=1)
    is_new = np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])
    places = np.empty(len(order), dtype=int)
    places[order] = is_new.cumsum() - 1
    return ordered.compress(is_new, axis=1), places


def _bands(row: Array, column: Array, entries: Array) -> list[tuple[slice, Array]]:
    """Return C cut into bands of rows, each only as wide as it needs to be.

    High powers of the left half meet only low powers of the right, so C is a staircase. In many
    variables the whole rectangle would be nearly all zeros. Each component has rows of its own.
    """
    widths, m = np.zeros(row.max() + 1, dtype=int), entries.shape[1]
    np.maximum.at(widths, row, column + 1)
    widths = np.maximum.accumulate(widths[::-1])[::-1]
    bands, start = [], 0
    while start < len(widths):
        stop = int(np.count_nonzero(2 * widths > widths[start]))
        inside = (start <= row) & (row < stop)
        C = zeros((stop - start, m, widths[start]), is_exact(entries))
        C[row[inside] - start, :, column[inside]] = entries[inside]
        bands.append((slice(start * m, stop * m), C.reshape(-1, widths[start])))
        start = stop
    return bands
