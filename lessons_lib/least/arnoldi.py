"""Orthonormal polynomials on a set of nodes, one degree at a time (Chapter 8).

Block Arnoldi never forms a power. It multiplies the last degree's orthonormal vectors by each
coordinate, and keeps what is new. The ranks are the least space's dimensions by degree.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks, lapack, limits
from lessons_lib.core.tolerances import CLEAR_GAP, EPSILON
from lessons_lib.core.typing import Array, ArrayLike

__all__ = ["Step", "orthogonalize", "checked_steps", "check_room", "products", "replay", "values"]

# Good nodes keep singular values near 0.5. One below this may have grown out of rounding errors.
SUSPICIOUS = 0.1


@dataclass(frozen=True)
class Step:
    """How degree k + 1 is made: ``Q_next = products(Q) @ mix - [Q_previous, Q] @ overlap``.

    Attributes
    ----------
    mix : Array
        The combinations of the products, in that formula.
    overlap : Array
        The combinations of the last two blocks.
    reach : Array
        ``reach[i]`` is the matrix Q_nextᵀ diag(x_i) Q.
    singular_values : Array
        In decreasing order. The first ``rank`` were kept.
    threshold : float
        The size below which a singular value counted as rounding error.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import arnoldi
    >>> square = np.array([(1.0, 1), (1, -1), (-1, 1), (-1, -1)])
    >>> _, last = arnoldi.orthogonalize(square, tol=1e-10)
    >>> last.rank, round(last.smallest_kept**2, 9), last.largest_dropped < 1e-14
    (1, 2.0, True)
    """

    mix: Array
    overlap: Array
    reach: Array
    singular_values: Array
    threshold: float

    @property
    def rank(self) -> int:
        """The number of basis polynomials of this degree."""
        return self.mix.shape[1]

    @property
    def smallest_kept(self) -> float:
        """The last singular value that gave a basis polynomial."""
        return float(self.singular_values[self.rank - 1])

    @property
    def largest_dropped(self) -> float:
        """The first singular value that did not, or zero."""
        return float(self.singular_values[self.rank :].max(initial=0))


def orthogonalize(nodes: ArrayLike, tol: float) -> Iterator[Step]:
    """Yield the steps for degrees 1, 2, ... in floats, on nodes that fill [-1, 1]^d.

    Parameters
    ----------
    nodes : ArrayLike
        One node in each row, or a flat list in one variable. They are not scaled. They should be
        distinct, which is not checked: a repeated node gives a singular value near zero.
    tol : float
        Singular values up to this are dropped. It rises as the dropped ones grow.

    Yields
    ------
    Step
        One for each degree, until there are n polynomials with the constant.

    Raises
    ------
    ValueError
        When the first step is asked for, if the nodes are not rows of finite real numbers.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> from lessons_lib import arnoldi
    >>> [step.rank for step in arnoldi.orthogonalize([(-1, -1), (0, 1), (1, 0)], tol=1e-10)]
    [2]
    >>> [step.rank for step in arnoldi.orthogonalize([-1, 0, 1], tol=1e-10)]
    [1, 1]
    """
    nodes = _as_rows(nodes)
    n, dim = nodes.shape
    Q = np.empty((n, n), order="F")
    Q[:, 0] = n**-0.5
    degree, previous, start, end = 1, 0, 0, 1
    while end < n:
        Y, recent = products(nodes, Q[:, start:end]), Q[:, previous:end]
        overlap = recent.T @ Y
        new, sigma, directions = lapack.svd(Y - recent @ overlap)
        room = min(n - end, indexing.count(dim - 1, degree))
        rank = max(1, min(room, int(np.sum(sigma > tol))))
        # Once more against all earlier degrees, or the rounding errors would build up.
        new = new[:, :rank] - Q[:, :end] @ (Q[:, :end].T @ new[:, :rank])
        Q[:, end : end + rank] = new / np.linalg.norm(new, axis=0)
        mix = directions[:rank].T / np.maximum(sigma[:rank], EPSILON**2)
        reach = np.stack(np.hsplit(Q[:, end : end + rank].T @ Y, dim))
        yield Step(mix, overlap @ mix, reach, sigma, tol)
        tol = max(tol, min(CLEAR_GAP * sigma[rank:].max(initial=0), sigma[rank - 1] / CLEAR_GAP))
        degree, previous, start, end = degree + 1, start, end, end + rank


def checked_steps(nodes: ArrayLike, tol: float, noise: float) -> list[Step]:
    """Return all the steps, and warn if a rank may be due to errors of size ``noise``.

    Parameters
    ----------
    nodes : ArrayLike
        Distinct nodes that fill [-1, 1]^d: one in each row, or a flat list in one variable.
    tol : float
        The singular value up to which ``orthogonalize`` starts by dropping them.
    noise : float
        How far rounding may have moved a coordinate.

    Returns
    -------
    list[Step]
        The steps for degrees 1, 2, ...

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import arnoldi
    >>> cross = np.array([(1.0, 0), (-1, 0), (0, 1), (0, -1), (0, 0)])
    >>> [step.rank for step in arnoldi.checked_steps(cross, tol=1e-10, noise=1e-15)]
    [2, 2]
    """
    nodes = _as_rows(nodes)
    check_room(*nodes.shape)
    steps = list(orthogonalize(nodes, tol))
    if nodes.shape[1] > 1 and (doubt := _narrow_gap(steps) or _shaky_value(steps, nodes, noise)):
        checks.warn(
            f"{doubt}, so the space may be the wrong one.",
            "If the nodes are meant to lie on a grid or curve, pass a tol above that value. "
            "Otherwise use fewer, or exact=True.",
        )
    return steps


def check_room(n: int, dim: int) -> None:
    """Raise ValueError if the products of one degree would be too many to store.

    Parameters
    ----------
    n, dim : int
        The numbers of nodes and of variables.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> from lessons_lib import arnoldi
    >>> try:
    ...     arnoldi.check_room(5000, 12)
    ... except ValueError as error:
    ...     print(error)
    5,000 nodes in 12 variables need a matrix of more than 50,000,000 entries. ...
    """
    degree = sum(indexing.multi_index(dim, n - 1)) if dim else 0
    if degree and n * dim * indexing.count(dim - 1, degree - 1) > limits.MAX_MATRIX_ENTRIES:
        raise ValueError(
            f"{n:,} nodes in {dim} variables need a matrix of more than "
            f"{limits.MAX_MATRIX_ENTRIES:,} entries. Use fewer nodes or fewer variables."
        )


def products(points: Array, block: Array) -> Array:
    """Return the columns of ``block`` times the first coordinate, then the second, and so on.

    Parameters
    ----------
    points : Array
        Checked points, of shape ``(n, dim)``.
    block : Array
        The values of r polynomials there, of shape ``(n, r)``.

    Returns
    -------
    Array
        The values of the products, of shape ``(n, dim * r)``.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import arnoldi
    >>> arnoldi.products(np.array([(2, 3)]), np.array([(1, 10)])).tolist()
    [[2, 20, 3, 30]]
    """
    # Made by columns, which are long, and not by rows, which are short.
    return np.multiply(points.T.copy()[:, None], block.T, order="C").reshape(-1, len(points)).T


def replay(steps: list[Step], one: Array, times: Callable[[Array], Array]) -> Iterator[Array]:
    """Yield the orthogonal polynomials, a block of columns for each degree.

    Parameters
    ----------
    steps : list[Step]
        The steps from ``orthogonalize``.
    one : Array
        The column for the constant 1. Columns may hold values at new points, or coefficients.
    times : Callable[[Array], Array]
        Multiplies columns by the coordinates, and arranges them as ``products`` does.

    Yields
    ------
    Array
        The blocks of degrees 0, 1, ..., each with as many rows as ``one``.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import arnoldi
    >>> steps = list(arnoldi.orthogonalize(np.array([[-1.0], [0], [1]]), tol=1e-10))
    >>> *_, q = arnoldi.replay(steps, np.eye(3, 1), lambda c: np.roll(c, 1, axis=0))
    >>> print(abs(q / q[0]).round(9).ravel())  # From 1 - 1.5 x², without signs.
    [1.  0.  1.5]
    """
    previous, block = one[:, :0], one
    yield block
    for step in steps:
        recent = np.hstack([previous, block])
        previous, block = block, times(block) @ step.mix - recent @ step.overlap
        yield block


def values(steps: list[Step], points: ArrayLike) -> Iterator[Array]:
    """Yield the orthogonal polynomials' values at some points, a block for each degree.

    Parameters
    ----------
    steps : list[Step]
        The steps from ``orthogonalize``.
    points : ArrayLike
        One point in each row, in the coordinates of the nodes. A flat list is a list of points in
        one variable, and a single point in several. An array of such rows is used as it stands.

    Yields
    ------
    Array
        The blocks of degrees 0, 1, ..., with a row for each point and a column for each polynomial.

    Notes
    -----
    Chapter 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import arnoldi
    >>> nodes = np.array([(1.0, 0), (-1, 0), (0, 1), (0, -1)])
    >>> steps = list(arnoldi.orthogonalize(nodes, tol=1e-10))
    >>> Q = np.hstack(list(arnoldi.values(steps, nodes)))
    >>> np.allclose(Q.T @ Q, 4 * np.eye(4))
    True
    """
    rows = _as_points(steps, points)
    return replay(steps, np.ones((len(rows), 1)), lambda block: products(rows, block))


def _as_rows(nodes: ArrayLike) -> Array:
    """Return float nodes in rows. Unlike ``checks.as_nodes``, allow rows that repeat or are empty.

    Scaling may round two nodes to one, and a single node spans no direction, so has no coordinates.
    """
    array = checks.as_numbers(nodes, "the nodes", exact=False, copy=False)
    if array.ndim not in (1, 2) or len(array) == 0:
        raise ValueError(
            f"The nodes have shape {array.shape}. Give at least one node, with one node per row."
        )
    return array if array.ndim == 2 else array[:, None]


def _as_points(steps: list[Step], points: ArrayLike) -> Array:
    """Return points in rows, with as many coordinates as the nodes had, if the steps show that."""
    dim = len(steps[0].reach) if steps else None
    if isinstance(points, np.ndarray) and points.ndim == 2 and dim in (None, points.shape[1]):
        return points  # An interpolant has checked them already, and scaling may have overflowed.
    return _as_rows(points) if dim is None else checks.as_points(points, dim, exact=False)[0]


def _narrow_gap(steps: list[Step]) -> str | None:
    """Describe the first degree where what was kept is not clearly apart from what was not."""
    for degree, step in enumerate(steps, start=1):
        floor = max(step.threshold, step.largest_dropped)
        # Values dropped because there are no more monomials are no rivals to a large kept one.
        full = step.rank == indexing.count(len(step.reach) - 1, degree)
        if (
            step.smallest_kept
            < (1 if full and step.smallest_kept > SUSPICIOUS else CLEAR_GAP) * floor
        ):
            return (
                f"At degree {degree} a singular value of {step.smallest_kept:.1e} is too near "
                f"those taken for rounding errors, up to {floor:.1e}"
            )
    return None


def _shaky_value(steps: list[Step], nodes: Array, noise: float) -> str | None:
    """Describe the first singular value that moves when the nodes move by rounding errors.

    On a large equally spaced grid, errors grow unseen inside the kept vectors, and then surface
    as a singular value that is small but far above the dropped ones.
    """
    if all(step.smallest_kept > SUSPICIOUS for step in steps):
        return None
    shaken = nodes + noise * np.random.default_rng(0).uniform(-1, 1, nodes.shape)
    twins = orthogonalize(shaken, max(steps[0].threshold, CLEAR_GAP * noise))
    for degree, (step, twin) in enumerate(zip(steps, twins), start=1):
        if twin.rank != step.rank:
            break  # From here on the two are different spaces, and cannot be compared.
        if not 0.8 < twin.smallest_kept / step.smallest_kept < 1.25:
            return (
                f"At degree {degree} a singular value changes from {step.smallest_kept:.1e} to "
                f"{twin.smallest_kept:.1e} when the nodes move by {noise:.0e}"
            )
    return None
