"""The augmented matrices of Chapters 13 and 14, and their rows as polynomials."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from lessons_lib import indexing
from lessons_lib.core import latex
from lessons_lib.core.typing import Array, ArrayLike
from lessons_lib.display.figures import GREY, ORANGE
from lessons_lib.display.gridplots import label
from lessons_lib.display.plots import Colors, draw_nodes
from lessons_lib.indexing.polynomial import Polynomial


def row_polynomials(M: Array) -> list[Polynomial]:
    """Return the polynomials in x and y that the right half of an augmented matrix describes.

    Parameters
    ----------
    M : Array
        Of shape ``(n, 2 * n)``. Its last n columns belong to 1, x, y, x², xy, y², ...

    Returns
    -------
    list[Polynomial]
        One for each row.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib.display import tableau
    >>> first, second = tableau.row_polynomials(np.array([[1, 1, 1, 0], [0, 1, -2, 1]]))
    >>> second.terms()  # x - 2
    {(0, 0): Fraction(-2, 1), (1, 0): Fraction(1, 1)}
    """
    alphas = [tuple(alpha) for alpha in _first_monomials(len(M))]
    return [Polynomial.from_terms(dict(zip(alphas, row[len(M) :]))) for row in M]


def draw_tableau(
    ax: Axes,
    M: Array,
    order: Array,
    pivots: Sequence[int] = (),
    colors: Sequence[str] | None = None,
) -> None:
    """Draw a small exact augmented matrix for nodes in the plane, ruled into blocks by degree.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    M : Array
        Of shape ``(n, 2 * n)``: values at the nodes, and then coefficients.
    order : Array
        The node of each column on the left, counted from 0.
    pivots : Sequence[int]
        The rows and columns, in a run, of a square to shade.
    colors : Sequence[str] | None
        A colour for each row. The default is black.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import tableau
    >>> fig, ax = book.figure()
    >>> M = np.array([[1, 1, 1, 0], [0, 1, -2, 1]])
    >>> tableau.draw_tableau(ax, M, np.arange(2), pivots=[1])
    >>> [text.get_text() for text in ax.texts[-4:]]
    ['0', '1', '−2', '1']
    """
    n, alphas = len(M), _first_monomials(len(M))
    heads = [rf"\theta_{{{j + 1}}}" for j in order]
    heads += [latex.polynomial([(alpha, 1)], ["x", "y"]) for alpha in alphas]
    for j, head in enumerate(heads):
        ax.text(j, -0.95, f"${head}$", ha="center", va="center")
    for (i, j), entry in np.ndenumerate(M):
        color = "#999999" if entry == 0 else colors[i] if colors else "black"
        if entry == int(entry):  # Plain text is several times quicker to set than a formula.
            text, size = label(entry), 12
        else:
            text, size = f"${latex.number(entry).replace('-', '{-}')}$", 14
        ax.text(j, i, text, ha="center", va="center", color=color, size=size, in_layout=False)
    edges = np.flatnonzero(np.diff(alphas.sum(axis=1))) + 0.5
    ax.hlines([-0.5, *edges], -0.5, 2 * n - 0.5, color=GREY, linewidth=0.6)
    ax.vlines([*edges, *(edges + n)], -0.5, n - 0.5, color=GREY, linewidth=0.6)
    ax.vlines(n - 0.5, -1.3, n - 0.5, color="black", linewidth=1.4)
    if len(pivots):
        corner, side = (pivots[0] - 0.5,) * 2, len(pivots)
        ax.add_patch(Rectangle(corner, side, side, color=ORANGE, alpha=0.3, linewidth=0))
    ax.set(xlim=(-0.5, 2 * n - 0.5), ylim=(n - 0.5, -1.4))
    ax.axis("off")


def draw_numbered(ax: Axes, points: ArrayLike, color: Colors = "black") -> None:
    """Draw nodes in the plane, numbered from 1.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    points : ArrayLike
        Of shape ``(n, 2)``.
    color : str | Sequence[str]
        One colour, or one for each node.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import tableau
    >>> fig, ax = book.figure()
    >>> tableau.draw_numbered(ax, [(0, 0), (1, 0)])
    >>> [text.get_text() for text in ax.texts]
    ['1', '2']
    """
    draw_nodes(ax, points, color=color)
    for number, point in enumerate(np.asarray(points, dtype=float), start=1):
        ax.annotate(str(number), point, (4, 3), textcoords="offset points", fontsize=11, zorder=6)


def _first_monomials(n: int) -> Array:
    return indexing.neidinger_indices(2, sum(indexing.multi_index(2, n - 1)))[:n]
