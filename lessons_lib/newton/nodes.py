"""Well-placed nodes, and a good order for them (Chapter 12)."""

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks
from lessons_lib.core.typing import Array, ArrayLike

__all__ = ["padua", "chebyshev", "leja_order"]

# Mirror images have equal scores. This margin keeps rounding errors from choosing between them.
TIE = 1e-9

HUGE = 1e300  # Ticks beyond this are halved, so that their differences cannot overflow.


def padua(degree: int) -> Array:
    """Return the Padua points in the square [-1, 1]², one for each monomial up to ``degree``.

    They are the black squares of a chessboard whose rows and columns are Chebyshev points.

    Parameters
    ----------
    degree : int
        The total degree for which they are poised, 1 or more.

    Returns
    -------
    Array
        ``(degree + 1) * (degree + 2) / 2`` points, one in each row.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> from lessons_lib import nodes
    >>> nodes.padua(13).shape
    (105, 2)
    """
    indexing.check_size(2, checks.whole_number(degree, "degree", least=1))
    i, j = np.nonzero(np.add.outer(np.arange(degree + 1), np.arange(degree + 2)) % 2 == 0)
    return np.column_stack([np.cos(np.pi * i / degree), np.cos(np.pi * j / (degree + 1))])


def chebyshev(degree: int) -> Array:
    """Return the ``degree + 1`` Chebyshev–Lobatto points cos(jπ/degree), from -1 up to 1.

    Parameters
    ----------
    degree : int
        The degree of the polynomial that they determine. Degree 0 gives the middle alone.

    Returns
    -------
    Array
        A flat array of floats, symmetric about 0.

    Notes
    -----
    Chapter 12.

    Examples
    --------
    >>> from lessons_lib import nodes
    >>> nodes.chebyshev(2).tolist(), nodes.chebyshev(0).tolist()
    ([-1.0, 0.0, 1.0], [0.0])
    """
    indexing.check_size(1, degree)
    # The sine, unlike the cosine, makes the points symmetric to the last bit.
    return np.sin(np.pi * np.arange(-int(degree), int(degree) + 1, 2) / (2 * max(int(degree), 1)))


def leja_order(ticks: ArrayLike, priority: ArrayLike | None = None) -> Array:
    """Return the positions of up to 5,000 distinct ticks in Leja's order.

    The largest comes first. Each later one has the largest product of distances to those before it.

    Parameters
    ----------
    ticks : ArrayLike
        The ticks of one variable, as a flat list.
    priority : ArrayLike | None
        A number for each tick. Higher ones come first, and Leja's rule breaks the ties.

    Returns
    -------
    Array
        A permutation of 0, ..., n - 1, with which to index the ticks.

    Notes
    -----
    Chapter 12.

    Examples
    --------
    >>> from lessons_lib import nodes
    >>> nodes.leja_order([10, 20, 30, 40, 50]).tolist()
    [4, 0, 2, 1, 3]
    """
    x = checks.as_nodes(ticks, exact=False)
    if x.shape[1] != 1:
        raise ValueError(f"Give the ticks of one variable as a flat list, not shape {x.shape}.")
    rank = np.zeros(len(x)) if priority is None else checks.as_values(priority, len(x), False)
    return _leja(x[:, 0], rank.reshape(len(x)))


def _leja(x: Array, priority: Array) -> Array:
    places = np.lexsort([x, -priority])
    x, rank = x[places] / (2 if abs(x).max() > HUGE else 1), -priority[places]
    order: list[int] = []
    score = np.zeros(len(x))  # Logarithms, since the products would overflow.
    with np.errstate(divide="ignore"):  # A chosen tick is at distance 0, so it scores -inf.
        for end in np.searchsorted(rank, rank, side="right").tolist():
            allowed = score[:end]
            best = (allowed >= allowed[allowed.argmax()] - TIE).argmax() if order else end - 1
            order.append(int(best))
            score += np.log(abs(x - x[best]))
    return places[order]
