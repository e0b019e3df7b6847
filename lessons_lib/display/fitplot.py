"""The picture that ``lessons fit --plot`` draws."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lessons_lib.display import figures, plots
from lessons_lib.fitting.selection import Fit


def draw(fit: Fit, names: Sequence[str]) -> Figure:
    """Return a figure of a fit in one or two variables, with its nodes.

    Parameters
    ----------
    fit : Fit
        From ``fitting.fit``.
    names : Sequence[str]
        A label for each variable, and then one for the values.

    Returns
    -------
    Figure
        A curve in one variable, and a coloured map in two.

    Examples
    --------
    >>> from lessons_lib import fitting
    >>> from lessons_lib.display import fitplot
    >>> fig = fitplot.draw(fitting.fit([0, 1], [90, 71]), ["time", "heat"])
    >>> fig.axes[0].get_title(), fig.axes[0].get_ylabel()
    ('Method newton', 'heat')
    """
    labels = [name.replace("$", r"\$") for name in names]
    fig, ax = figures.figure(height=4.2)
    if fit.points.shape[1] == 1:
        _curve(ax, fit)
    else:
        _map(fig, ax, fit, labels[2])
    error = f", held-out error {fit.error:.3g}" if len(fit.misses) else ""
    ax.set(xlabel=labels[0], ylabel=labels[1], title=f"Method {fit.method}{error}")
    return fig


def save(fit: Fit, names: Sequence[str], path: Path) -> None:
    """Draw a fit into a file.

    Parameters
    ----------
    fit : Fit
        In one or two variables.
    names : Sequence[str]
        A label for each variable, and then one for the values.
    path : Path
        Its suffix, such as ``.png`` or ``.pdf``, chooses the format. A file that is there is
        replaced.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from lessons_lib import fitting
    >>> from lessons_lib.display import fitplot
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "cooling.pdf")
    ...     fitplot.save(fitting.fit([0, 1], [90, 71]), ["time", "heat"], path)
    ...     path.read_bytes()[:4]
    b'%PDF'
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
        draw(fit, names).savefig(path)


def _curve(ax: Axes, fit: Fit) -> None:
    nodes = fit.points[:, 0]
    x = np.union1d(nodes, np.linspace(nodes.min(), nodes.max(), 1000))
    ax.plot(x, np.asarray(fit(x)))
    ax.plot(nodes, fit.values, "o", color="black", markersize=5 if len(nodes) < 100 else 1.5)


def _map(fig: Figure, ax: Axes, fit: Fit, label: str) -> None:
    """Colour the nodes' hull, on a scale that a wild interpolant cannot stretch."""
    low, high = fit.points.min(axis=0), fit.points.max(axis=0)
    pad = np.where(high > low, 0, np.maximum(1, abs(low) / 100))
    grid = plots.mesh(np.column_stack([low - pad, high + pad]).ravel().tolist(), 201)
    beyond, heights = fit.outside(grid), np.asarray(fit(grid))
    if np.mean(beyond) < 0.9:  # Nodes on a line surround nothing.
        heights = np.ma.masked_where(beyond, heights)
    scale = {"vmin": fit.values.min(), "vmax": fit.values.max()}
    image = ax.pcolormesh(grid[..., 0], grid[..., 1], heights, rasterized=True, **scale)
    fig.colorbar(image, label=label, extend="both")
    n = len(fit.points)
    size, rim = min(30, 4000 / n), 0.6 if n < 500 else 0
    x, y = fit.points.T
    ax.scatter(x, y, s=size, c="black", edgecolor="white", linewidth=rim, clip_on=False)
