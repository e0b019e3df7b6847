"""Nodes that the reader drags while the least interpolant follows, and maps of Lebesgue functions.

The experiment runs in the browser and needs no kernel. ``dragging.js`` is the board, and
``dragging_solver.js`` finds the Lagrange polynomials.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import cast

import anywidget
import ipywidgets
import matplotlib
import numpy as np
import traitlets
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from lessons_lib import least
from lessons_lib.core import checks, limits
from lessons_lib.core.typing import Array, ArrayLike
from lessons_lib.display import figures, plots, saving

# The solver works in thousandths. So rounded, the hexagon lies on an ellipse very near the circle.
_HEXAGON = [(1, 0), (0.5, 0.866), (-0.5, 0.866), (-1, 0), (-0.5, -0.866), (0.5, -0.866)]
_PRESETS: dict[str, Sequence[tuple[float, float]]] = {
    "hexagon": _HEXAGON,
    "line": [(-0.8, -0.4), (-0.4, -0.2), (0, 0), (0.4, 0.2), (0.8, 0.4)],
    "circle": [
        (1, 0),
        (0.6, 0.8),
        (0, 1),
        (-0.8, 0.6),
        (-1, 0),
        (-0.6, -0.8),
        (0, -1),
        (0.8, -0.6),
    ],
    "grid": [(x, y) for y in (1, 0, -1) for x in (1, 0, -1)],
    "scattered": [(0.9, 0.7), (-0.2, 0.9), (-0.9, 0.4), (0.1, 0), (-0.7, -0.8), (0.8, -0.6)],
}

# The first level is just above 1, so that rounding errors do not speckle the region where λ = 1.
_LEBESGUE_LEVELS = [1.0001, 1.25, 1.5, 2, 3, 5, 10, 30, 100]
_LEBESGUE_COLORS = matplotlib.colormaps["viridis_r"](np.linspace(0, 0.95, 10))
_LEBESGUE_COLORS[0] = (1, 1, 0.85, 1)


class Board:
    """The board that ``drag_nodes`` has displayed.

    Attributes
    ----------
    points : Array
        The nodes that are on it now, one per row.

    Examples
    --------
    >>> from lessons_lib import least
    >>> from lessons_lib.display import dragging
    >>> board = dragging.drag_nodes("line")
    VBox(...)
    {...Run this cell...}
    >>> least.space(board.points).dimensions
    [1, 1, 1, 1, 1]
    """

    def __init__(self, points: ArrayLike) -> None:
        self.points: Array = np.array(points, dtype=float)
        self._made_in = _cell_count()

    def __repr__(self) -> str:
        return f"Board(points={_as_python(self.points)})"

    def _ipython_display_(self) -> None:
        if _cell_count() != self._made_in:  # The cell that made it already shows the board.
            print(self)


def drag_nodes(
    points: str | ArrayLike = "hexagon",
    *,
    caption: str = "",
    alt: str = "Nodes in a square, on a map of their Lebesgue function.",
) -> Board:
    """Display a board on which nodes can be moved, added and removed.

    The nodes are saved with the notebook. In JupyterLab, running the cell again with the same
    ``points`` brings back those last saved, and the menu *Start from* still offers ``points``. On
    paper the board is one still picture.

    Parameters
    ----------
    points : str | ArrayLike
        The nodes to start from: "hexagon", "line", "circle", "grid" or "scattered", or up to 12
        points of the square [-1, 1]², which are rounded to three decimals.
    caption, alt : str
        What to notice, and a text for screen readers.

    Returns
    -------
    Board
        Its ``points`` follow the nodes as you drag them.

    Examples
    --------
    >>> from lessons_lib.display import dragging
    >>> corner = [(0, 0), (1, 0), (0, 1)]
    >>> board = dragging.drag_nodes(corner)
    VBox(...)
    {...Run this cell...}
    >>> board.points.tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
    """
    start = points if isinstance(points, str) else "as given"
    presets = _PRESETS if isinstance(points, str) else {start: _checked(points)} | _PRESETS
    if start not in presets:
        raise ValueError(f"There is no preset {start!r}. Choose from {', '.join(presets)}.")
    settings: dict[str, object] = {
        "presets": presets,
        "start": start,
        "most": limits.MAX_BOARD_NODES,
        "scales": _scales(),
        "alt": alt,
    }
    if figures.is_static():
        _publish(settings, presets[start], caption, alt)
        return Board(presets[start])
    return _go_live(settings, presets[start], caption)


def draw_lebesgue(
    ax: Axes, points: ArrayLike, box: plots.Box = (-1.2, 1.2, -1.2, 1.2)
) -> ContourSet:
    """Draw nodes in the plane on a map of their Lebesgue function, and return it for a colour bar.

    The colours are those of the board, and the palest marks where the function is 1.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    points : ArrayLike
        Distinct nodes, of shape ``(n, 2)``. The function is that of their least space.
    box : Sequence[float]
        Left, right, bottom and top.

    Returns
    -------
    ContourSet
        Give it to ``fig.colorbar``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import dragging
    >>> fig, ax = book.figure()
    >>> bar = fig.colorbar(dragging.draw_lebesgue(ax, [(0, 0), (1, 0), (0, 1)]))
    """
    style = {"levels": _LEBESGUE_LEVELS, "colors": _LEBESGUE_COLORS, "extend": "both"}
    filled = plots.contours(ax, least.space(points).lebesgue, box, None, **style)
    plots.draw_nodes(ax, points)
    return filled


def _script() -> str:
    """Return the board and its solver as one module, since a widget cannot import a file."""
    board, solver = (
        Path(__file__).with_name(name).read_text(encoding="utf-8")
        for name in ("dragging.js", "dragging_solver.js")
    )
    return solver + "\n".join(line for line in board.split("\n") if not line.startswith("import "))


class _Widget(anywidget.AnyWidget):
    _esm = _script()
    settings = traitlets.Dict().tag(sync=True)
    points = traitlets.Any().tag(sync=True)


def _go_live(settings: dict[str, object], given: ArrayLike, caption: str) -> Board:
    """Display the widget, and keep the result and the saved output in step with it."""
    start = np.asarray(given, dtype=float).tolist()
    board = Board(_saved_nodes(start) or start)
    widget = _Widget(settings=settings, points=board.points.tolist())
    words = ipywidgets.HTML(figures.figure_html("", caption))
    box = ipywidgets.VBox([widget, words], layout={"max_width": "600px"})

    def note() -> str:
        return f"Run this cell to use the board. Its nodes were {_as_python(board.points)}."

    def follow(_change: object) -> None:
        board.points = np.array(widget.points, dtype=float)
        stand_in.note = note()
        stand_in.update(state={"start": start, "points": widget.points})

    stand_in = saving.StandIn(box, note(), state={"start": start, "points": widget.points})
    widget.observe(follow, names="points")
    return board


def _saved_nodes(start: object) -> Sequence[tuple[float, float]]:
    """Return the nodes saved with the running cell's board, if that had the same start."""
    for state in saving.saved_states():
        if state.get("start") == start:
            with suppress(ValueError):
                return _checked(cast(ArrayLike, state.get("points", [])))
    return []


def _as_python(points: Array) -> str:
    return f"[{', '.join(f'({x:g}, {y:g})' for x, y in points)}]"


def _cell_count() -> int | None:
    return getattr(get_ipython(), "execution_count", None)


def _checked(points: ArrayLike) -> Sequence[tuple[float, float]]:
    nodes = checks.as_nodes(points, exact=False).round(3)
    if nodes.shape[1] != 2 or len(nodes) > limits.MAX_BOARD_NODES:
        raise ValueError(
            f"The board takes up to {limits.MAX_BOARD_NODES} points in the plane, one per row, "
            f"but these have shape {nodes.shape}."
        )
    if len(outside := np.flatnonzero(abs(nodes).max(axis=1) > 1)):
        raise ValueError(
            f"The point in row {outside[0]} is outside the square [-1, 1]². Move and scale the "
            "points to fit: that does not change their space."
        )
    return checks.as_nodes(nodes, exact=False).tolist()  # Rounding may have made two equal.


def _scales() -> dict[str, object]:
    """Return the board's two colour scales, each with one more colour than it has levels."""

    def scale(levels: list[float], colors: Array) -> dict[str, object]:
        labels = [f"{level:.3g}".replace("-", "−") for level in levels]
        return {"levels": levels, "labels": labels, "colors": np.rint(255 * colors).tolist()}

    signed = [-2, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 2]
    return {
        "lebesgue": scale(_LEBESGUE_LEVELS, _LEBESGUE_COLORS),
        "signed": scale(signed, matplotlib.colormaps["RdBu_r"](np.linspace(0.03, 0.97, 10))),
    }


def _still(points: ArrayLike) -> Figure:
    fig, ax = figures.figure(height=3.6)
    fig.colorbar(draw_lebesgue(ax, points), format="%.3g", label="Lebesgue function")
    dimensions = least.space(points, exact=True).dimensions
    ax.set_title(f"Dimensions by degree: {', '.join(map(str, dimensions))}")
    return fig


def _publish(settings: dict[str, object], points: ArrayLike, caption: str, alt: str) -> None:
    """Display the still, and a script that puts the board in its place."""
    still = figures.render(_still(points))
    holder = (
        f'<div data-board="{escape(json.dumps(settings))}">{figures.image_html(still, alt)}</div>'
    )
    # Modules run in the order of the page, so the first board still waiting is this one.
    start = """
        const el = document.querySelector("[data-board]");
        render({ el, model: new Map([["settings", JSON.parse(el.dataset.board)]]) });
        delete el.dataset.board;"""
    html = figures.figure_html(holder, caption, "dragging")
    html += f'<script type="module">{_script()}{start}</script>'
    figures.publish(html, still, f"{caption} Shown for the starting nodes.", alt)
