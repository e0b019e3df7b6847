"""Pictures of tick marks and of tables of divided differences, for Part III."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from lessons_lib.core.typing import MultiIndex, Scalar
from lessons_lib.display.plots import Colors, draw_lattice, draw_nodes
from lessons_lib.newton.grids import Grid


def label(number: Scalar) -> str:
    """Return an integer or a fraction as short text, with a true minus sign.

    Parameters
    ----------
    number : Scalar
        A float is written with all its digits.

    Returns
    -------
    str
        Plain text, not LaTeX.

    Examples
    --------
    >>> from lessons_lib.display import gridplots
    >>> gridplots.label(-3)
    '−3'
    """
    return str(number).replace("-", "−")


def draw_table(
    ax: Axes, table: Mapping[MultiIndex, Scalar], colors: Colors = "white", size: float = 620
) -> None:
    """Draw a table in two variables, each entry in a disc at its multi-index.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    table : Mapping[MultiIndex, Scalar]
        Integers or fractions, by multi-indices with two entries.
    colors : str | Sequence[str]
        One colour, or one for each entry.
    size : float
        The area of a disc, as in ``Axes.scatter``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import gridplots
    >>> fig, ax = book.figure()
    >>> gridplots.draw_table(ax, {(0, 0): 5, (1, 0): -2})
    >>> [text.get_text() for text in ax.texts]
    ['5', '−2']
    """
    draw_lattice(ax, list(table), map(label, table.values()), colors, size)


def draw_grid(ax: Axes, grid: Grid, color: Colors = "black") -> None:
    """Draw the nodes of a grid in the plane, on a faint line for each tick.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    grid : Grid
        In two variables.
    color : str | Sequence[str]
        One colour, or one for each node.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib import newton
    >>> from lessons_lib.display import gridplots
    >>> fig, ax = book.figure()
    >>> gridplots.draw_grid(ax, newton.Grid.box([[0, 1, 2], [0, 1]]))
    >>> len(ax.lines)
    5
    """
    for ticks, line in zip(grid.ticks, (ax.axvline, ax.axhline)):
        for tick in ticks:
            line(float(tick), color="lightgrey", linewidth=0.8, zorder=1)
    draw_nodes(ax, grid.points, color=color)


def draw_box(
    ax: Axes, low: Sequence[int], high: Sequence[int], color: str, pad: float = 0.35
) -> None:
    """Shade the multi-indices from ``low`` to ``high``.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    low, high : Sequence[int]
        The lower left corner and the upper right one.
    color : str
        That of the edge. The inside is a tint of it.
    pad : float
        How far the shading reaches past the corners, in the units of the axes.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import gridplots
    >>> fig, ax = book.figure()
    >>> gridplots.draw_box(ax, (0, 0), (2, 1), book.BLUE)
    >>> ax.patches[0].get_width(), ax.patches[0].get_height()
    (2, 1)
    """
    corner, width, height = (low[0], low[1]), high[0] - low[0], high[1] - low[1]
    box = FancyBboxPatch(corner, width, height, f"round,pad={pad}")
    box.set(facecolor=(color, 0.18), edgecolor=color, linewidth=1.6)
    ax.add_patch(box)
