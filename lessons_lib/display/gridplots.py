"""Pictures of tick marks and of tables of divided differences, for Part III."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from lessons_lib.display.plots import draw_lattice, draw_nodes
from lessons_lib.newton.grids import Grid


def label(number: Any) -> str:
    """Return an integer or a fraction as short text, with a true minus sign.

    >>> label(-3)
    '−3'
    """
    return str(number).replace("-", "−")


def draw_table(
    ax: Axes, table: Mapping[tuple[int, ...], Any], colors: Any = "white", size: float = 620
) -> None:
    """Draw a table in two variables, each entry in a disc at its multi-index.

    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> draw_table(ax, {(0, 0): 5, (1, 0): -2})
    >>> [text.get_text() for text in ax.texts]
    ['5', '−2']
    """
    draw_lattice(ax, list(table), map(label, table.values()), colors, size)


def draw_grid(ax: Axes, grid: Grid, color: Any = "black") -> None:
    """Draw the nodes of a grid in the plane, on a faint line for each tick.

    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> draw_grid(ax, Grid.box([[0, 1, 2], [0, 1]]))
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

    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> draw_box(ax, (0, 0), (2, 1), book.BLUE)
    >>> ax.patches[0].get_width(), ax.patches[0].get_height()
    (2, 1)
    """
    corner, width, height = (low[0], low[1]), high[0] - low[0], high[1] - low[1]
    style: dict[str, Any] = {"facecolor": (color, 0.18), "edgecolor": color, "linewidth": 1.6}
    ax.add_patch(FancyBboxPatch(corner, width, height, f"round,pad={pad}", **style))
