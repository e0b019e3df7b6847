"""Newton–Olver interpolation at poised nodes (Chapter 14), after Neidinger (2019).

Each basis polynomial is a monomial plus terms of lower degree, and vanishes at the nodes of all
lower degrees. The size limits are those of ``sauer``.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, linear
from lessons_lib.core.checks import is_exact
from lessons_lib.core.evaluation import products
from lessons_lib.core.typing import Array, ArrayLike
from lessons_lib.sauer_olver import sauer
from lessons_lib.sauer_olver.engine.reduction import Reduction
from lessons_lib.sauer_olver.rowform import RowForm

__all__ = ["interpolate", "Interpolant", "steps"]


class _Pivot:
    """A diagonal block, factored once so that rows can be divided by it many times."""

    def __init__(self, M: Array, block: slice) -> None:
        self.block, self._solve = block, linear.solver(M[block, block].T)

    def divide(self, rows: Array) -> Array:
        """Return the rows times the inverse of the block."""
        return self._solve(rows.T).T if len(rows) else rows


class Interpolant(RowForm):
    """A Newton–Olver interpolant, as made by ``interpolate``. Call it on points.

    Attributes
    ----------
    points : Array
        The nodes, as they were given.
    values : Array
        The data at the nodes.
    order : Array
        Basis polynomial j belongs to the node ``points[order[j]]``.
    indices : Array
        Row j is the multi-index of basis polynomial j.
    degree : int
        The highest degree in the basis. Particular values may give a polynomial of lower degree.
    exact : bool
        Whether it computes in fractions.

    Notes
    -----
    Chapter 14; Neidinger (2019), section 8.

    Examples
    --------
    >>> from lessons_lib import olver
    >>> p = olver.interpolate([[1, 1], [2, 1], [1, 3]], [3, 4, 7], exact=True)  # x + 2y
    >>> print(p([2, 3]), p.derivative([0, 1])([2, 3]), p.integral([(0, 1), (0, 1)]))
    8 2 3/2
    >>> print(p.refit([1, 2, 1])([2, 3]))  # Now it is x.
    2
    >>> print(*p.A[2], "and", *p.S[2])  # The values and coefficients of y - 1.
    0 0 2 and -1 0 1
    >>> p.dim, p.polynomial() == sum(a * o for a, o in zip(p.coefficients, p.basis))
    (2, True)
    """

    _name = "Newton–Olver"

    def __init__(self, reduction: Reduction, values: Array) -> None:
        nodes, indices = reduction.nodes, np.array(reduction.kept)
        blocks = _blocks(*nodes.shape)
        # Only the degree to which a node belongs matters, so within each we keep the given order.
        order = np.concatenate([np.sort(reduction.order[block]) for block in blocks])
        n, table = len(nodes), reduction.start.factors(nodes[order], len(blocks) - 1)
        M = reduction.M  # Sauer's rows have given the order, and their memory is free.
        M[:, :n], M[:, n:] = products(table, indices), linear.identity(n, is_exact(nodes))
        self._pivots = list(_eliminate(M, blocks))
        super().__init__(nodes, order, indices, M, values)

    @property
    def A(self) -> Array:
        """The values of the basis, a row for each member and a column for each of ``order``."""
        return self._left_half()

    @property
    def S(self) -> Array:
        """The basis in powers of x, a row for each member and a column for each of ``indices``."""
        return self._right_half(0 * self._start.center)

    def _substitute(self, f: Array) -> Array:
        return _substitute(self._left, self._pivots, f)

    def _scales(self) -> Array:
        return self._start.leading(self.indices)

    def _restore(self) -> None:
        Interpolant.__init__(self, _reduce(self.points), self.values)


def interpolate(points: ArrayLike, values: ArrayLike, *, exact: bool = False) -> Interpolant:
    """Return the Newton–Olver interpolant at nodes that are poised for all polynomials of a degree.

    Parameters
    ----------
    points : ArrayLike
        Distinct nodes, of shape ``(n, dim)``, as many as there are monomials up to some degree.
    values : ArrayLike
        The data, of shape ``(n,)`` or ``(n, m)``.
    exact : bool
        Whether to compute in fractions. Then the nodes keep their order if it is poised in block.
        In floats they are assigned to the degrees by the pivoting of ``sauer.interpolate``.

    Returns
    -------
    olver.Interpolant
        Call it on points.

    Raises
    ------
    ValueError
        If the nodes are not poised. ``sauer.interpolate`` takes any.

    Notes
    -----
    Chapter 14; Neidinger (2019), section 8.

    Examples
    --------
    >>> from lessons_lib import olver
    >>> p = olver.interpolate([[0, 0], [1, -1], [2, 1]], [5, 6, 7], exact=True)
    >>> print(*p.coefficients)
    5 1 0
    """
    nodes = checks.as_nodes(points, exact)
    data = checks.as_values(values, len(nodes), exact)
    return Interpolant(_reduce(nodes), data)


def steps(points: ArrayLike, *, exact: bool = False) -> Iterator[Array]:
    """Yield the matrix after each block pivot of the paper's method, which exchanges no nodes.

    This is for study: in floats it takes rounding errors at face value.

    Parameters
    ----------
    points : ArrayLike
        Nodes of shape ``(n, dim)``, in an order that is poised in block.
    exact : bool
        Whether to compute in fractions.

    Yields
    ------
    Array
        A copy of the matrix, of shape ``(n, 2 * n)``, for each degree. The last is ``[A | S]``.

    Raises
    ------
    ValueError
        On reaching a diagonal block that is singular.

    Notes
    -----
    Chapter 14; Neidinger (2019), section 8.

    Examples
    --------
    >>> from lessons_lib import olver
    >>> *_, M = olver.steps([[1, 1], [2, 1], [1, 3]])
    >>> M[1].tolist()
    [0.0, 1.0, 0.0, -1.0, 1.0, 0.0]
    """
    blocks = _blocks(*checks.as_nodes(points, exact).shape)
    M, _ = sauer.augmented(points, exact=exact)
    for _ in _eliminate(M, blocks):
        yield M.copy()


def _eliminate(M: Array, blocks: list[slice]) -> Iterator[_Pivot]:
    """Reduce M to [A | S] in place, and yield each diagonal block when it has been used."""
    for degree, block in enumerate(blocks):
        pivot = _pivot(M, block, degree)
        below, right = slice(block.stop, None), slice(block.stop, len(M) + block.stop)
        M[below, right] -= pivot.divide(M[below, block]) @ M[block, right]
        M[below, block] *= 0
        yield pivot


def _substitute(A: Array, pivots: list[_Pivot], f: Array) -> Array:
    """Return the rows a with a A = f."""
    a = f.copy()
    for pivot in pivots:
        lower, block = slice(pivot.block.start), pivot.block
        a[:, block] = pivot.divide(a[:, block] - a[:, lower] @ A[lower, block])
    return a


def _reduce(nodes: Array) -> Reduction:
    """Return Sauer's reduction, which puts poised nodes into a good order. Refuse any others."""
    top = len(_blocks(*nodes.shape)) - 1
    reduction = Reduction(nodes)
    for degree in reduction.degrees():
        if reduction.dropped:
            nearly = "" if reduction.exact else ", to within rounding"
            raise ValueError(
                f"These {len(nodes)} nodes are not poised for degree {top}: a polynomial of degree "
                f"{degree} vanishes at all of them{nearly}. "
                "Use sauer.interpolate, which finds a space that suits the nodes."
            )
    reduction.warn_of_doubts()
    return reduction


def _pivot(M: Array, block: slice, degree: int) -> _Pivot:
    try:
        return _Pivot(M, block)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"The block of degree {degree} is singular: the first {block.stop} nodes are not "
            "poised. Reorder the nodes, as olver.interpolate does, or use sauer.interpolate."
        ) from None


def _blocks(n: int, dim: int) -> list[slice]:
    """Return the rows of each degree, if n nodes are as many as some degree needs."""
    ends = [0]
    while ends[-1] < n:
        ends.append(indexing.count(dim, len(ends) - 1))
    if ends[-1] != n:
        raise ValueError(
            f"{n:,} nodes cannot be poised in {dim} variables: degree {len(ends) - 3} needs "
            f"{ends[-2]:,} and degree {len(ends) - 2} needs {ends[-1]:,}. "
            "Use sauer.interpolate, which takes any number."
        )
    return [slice(*pair) for pair in pairwise(ends)]
