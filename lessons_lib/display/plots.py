"""Pieces of figures that many chapters draw, so that they look the same in all of them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator

from lessons_lib.core.typing import Array, ArrayLike, Values
from lessons_lib.display.figures import BLUE, GREY

Function = Callable[[Array], Values]
Box = Sequence[float]
Colors = str | Sequence[str]  # One for all, or one for each.


def mesh(box: Box = (-1, 1, -1, 1), size: int = 151) -> Array:
    """Return points that fill the box (left, right, bottom, top), with shape (size, size, 2).

    Parameters
    ----------
    box : Sequence[float]
        The ends of x, and then those of y.
    size : int
        The number of points along each side, both ends included.

    Returns
    -------
    Array
        Entry [i, j] has the j-th x and the i-th y, as Matplotlib expects.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> book.mesh((0, 1, 0, 2), size=2).tolist()
    [[[0.0, 0.0], [1.0, 0.0]], [[0.0, 2.0], [1.0, 2.0]]]
    """
    x, y = np.linspace(box[0], box[1], size), np.linspace(box[2], box[3], size)
    return np.stack(np.meshgrid(x, y), axis=-1)


def draw_nodes(ax: Axes, points: ArrayLike, size: float = 36, color: Colors = "black") -> None:
    """Draw nodes in the plane as dots with a white rim, on axes of equal scale.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    points : ArrayLike
        Of shape ``(n, 2)``.
    size : float
        The area of a dot, as in ``Axes.scatter``.
    color : str | Sequence[str]
        One colour, or one for each node.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> book.draw_nodes(ax, [(0, 0), (1, 0), (0, 1)], color=book.RED)
    >>> ax.get_aspect()
    1.0
    """
    x, y = np.asarray(points, dtype=float).T
    ax.scatter(x, y, s=size, color=color, edgecolor="white", linewidth=0.7, zorder=5, clip_on=False)
    _plane(ax)


def contours(
    ax: Axes, f: Function, box: Box = (-1, 1, -1, 1), limit: float | None = None, **options: object
) -> ContourSet:
    """Fill the box with contours of ``f``, and return them for a colour bar.

    With a ``limit`` the colours diverge: blue at -limit, white at zero, red at +limit.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    f : Callable[[Array], Values]
        A function of points of shape ``(..., 2)``, such as an interpolant.
    box : Sequence[float]
        Left, right, bottom and top.
    limit : float | None
        By default the colours span the values.
    **options : object
        They go to ``Axes.contourf``.

    Returns
    -------
    ContourSet
        Give it to ``fig.colorbar``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> filled = book.contours(ax, lambda z: z[..., 0] * z[..., 1], limit=1)
    >>> bar = fig.colorbar(filled, label="xy")
    >>> filled.levels[[0, -1]].tolist()
    [-1.0, 1.0]
    """
    grid = mesh(box)
    style: dict[str, Any] = {"levels": 14}
    if limit is not None:
        style = {"levels": np.linspace(-limit, limit, 18), "cmap": "RdBu_r", "extend": "both"}
    style.update(options)
    _plane(ax)
    return ax.contourf(grid[..., 0], grid[..., 1], f(grid), **style)


def zero_curve(ax: Axes, f: Function, box: Box = (-1, 1, -1, 1), color: str = BLUE) -> None:
    """Draw the curve on which ``f`` changes sign inside the box.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    f : Callable[[Array], Values]
        A function of points of shape ``(..., 2)``, such as a polynomial.
    box : Sequence[float]
        Left, right, bottom and top.
    color : str
        A name such as "black", or one of the book's colours.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> book.zero_curve(ax, lambda z: (z**2).sum(axis=-1) - 0.25)
    >>> circle = ax.collections[0].get_paths()[0].vertices
    >>> circle.max(axis=0).round(3).tolist()
    [0.5, 0.5]
    """
    grid = mesh(box, 200)
    ax.contour(grid[..., 0], grid[..., 1], f(grid), levels=[0], colors=color, linewidths=1.6)
    _plane(ax)


def draw_lattice(
    ax: Axes,
    indices: ArrayLike,
    labels: Iterable[object],
    colors: Colors = "white",
    size: float = 400,
) -> None:
    """Draw multi-indices with two entries as discs, each with a label inside.

    Parameters
    ----------
    ax : Axes
        Where to draw. Its limits are set to fit the discs.
    indices : ArrayLike
        Of shape ``(n, 2)``.
    labels : Iterable[object]
        One for each disc, written as ``str`` gives it.
    colors : str | Sequence[str]
        One colour, or one for each disc.
    size : float
        The area of a disc, as in ``Axes.scatter``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> book.draw_lattice(ax, [(0, 0), (1, 0), (0, 1)], ["1", "x", "y"])
    >>> [text.get_text() for text in ax.texts]
    ['1', 'x', 'y']
    """
    indices = np.asarray(indices, dtype=float)
    ax.scatter(
        indices[:, 0], indices[:, 1], s=size, c=colors, edgecolors=GREY, zorder=3, clip_on=False
    )
    for (a, b), label in zip(indices, map(str, labels)):
        text = ax.text(a, b, label, ha="center", va="center_baseline", fontsize=11, zorder=4)
        # A short label needs no more room than its disc, so a redraw can keep its layout.
        text.set_in_layout(len(label) > 2)
    (left, bottom), (right, top) = indices.min(axis=0) - 0.5, indices.max(axis=0) + 0.5
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set(xlabel=r"$\alpha_1$", ylabel=r"$\alpha_2$")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def draw_arrow(
    ax: Axes, start: ArrayLike, end: ArrayLike, color: str = GREY, gap: float = 11
) -> None:
    """Draw an arrow between two points, stopping ``gap`` points short of each.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    start, end : ArrayLike
        Points of the plane. The head is at ``end``.
    color : str
        A name such as "black", or one of the book's colours.
    gap : float
        In printer's points. The default clears a disc of ``draw_lattice``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> book.draw_lattice(ax, [(0, 0), (1, 0)], ["1", "x"])
    >>> book.draw_arrow(ax, (0, 0), (1, 0))
    """
    style = {"arrowstyle": "-|>", "color": color, "shrinkA": gap, "shrinkB": gap, "linewidth": 1.4}
    (x0, y0), (x1, y1) = np.array([start, end], dtype=float)
    ax.annotate("", (x1, y1), (x0, y0), arrowprops=style, zorder=2)


def _plane(ax: Axes) -> None:
    ax.set(aspect="equal", xlabel=ax.get_xlabel() or "$x$", ylabel=ax.get_ylabel() or "$y$")
