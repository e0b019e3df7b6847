"""The book's one figure style, and figures with captions."""

import base64
import io
import os
import re
from functools import lru_cache
from html import escape
from typing import Any, cast

import matplotlib
from cycler import cycler
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from PIL import Image

from lessons_lib.display.layouts import Layout

# Okabe and Ito's colours, which stay distinct with the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"
GREY = "#777777"

# At this width in inches, 12-point lettering is still about 10 pixels high on a phone.
WIDTH = 6.0

matplotlib.rcParams.update(
    {
        "font.size": 12,
        "axes.titlesize": 12,
        "xtick.labelsize": 11,
        "ytick.labelsize": 11,
        "legend.fontsize": 11,
        "legend.frameon": False,
        "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, GREY]),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.8,
        "lines.markersize": 5,
        "image.cmap": "viridis",
    }
)


def figure(
    columns: int = 1, rows: int = 1, height: float = 3.2, **options: object
) -> tuple[Figure, Any]:
    """Return a figure of the book's width, and its axes. Options go to ``Figure.subplots``.

    Parameters
    ----------
    columns, rows : int
        The number of axes across and down.
    height : float
        In inches. The width is 6.
    **options : object
        Such as ``sharey=True``, or ``subplot_kw={"projection": "3d"}``.

    Returns
    -------
    tuple[Figure, Axes | Array]
        The figure, and its axes or an array of them.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, (left, right) = book.figure(2, height=2.5, sharey=True)
    >>> fig.get_size_inches().tolist()
    [6.0, 2.5]
    """
    fig = blank(height)
    return fig, fig.subplots(rows, columns, **options)  # type: ignore[call-overload]


def blank(height: float = 3.2) -> Figure:
    """Return a figure of the book's width with no axes, for a layout that is not a grid.

    Parameters
    ----------
    height : float
        In inches. The width is 6.

    Returns
    -------
    Figure
        With Matplotlib's constrained layout.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig = book.blank(height=5)
    >>> fig.get_size_inches().tolist(), fig.axes
    ([6.0, 5.0], [])
    """
    return Figure(figsize=(WIDTH, height), dpi=160, layout="constrained", facecolor="white")


def show(fig: Figure, caption: str, alt: str) -> None:
    """Display a figure, with a caption that says what to notice and a text for screen readers.

    Both are plain text: write x² rather than LaTeX.

    Parameters
    ----------
    fig : Figure
        From ``figure`` or ``blank``.
    caption : str
        It stands under the picture.
    alt : str
        What the picture shows, for a reader who cannot see it.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> fig, ax = book.figure()
    >>> book.draw_nodes(ax, [(0, 0), (1, 0), (0, 1)])
    >>> book.show(fig, caption="A poised set.", alt="Three dots in a triangle.")
    {...Three dots in a triangle...}
    """
    picture = render(fig)
    publish(figure_html(image_html(picture, alt), caption), picture, caption, alt)


def is_static() -> bool:
    """Return whether the book is being built, so that no kernel will stand behind the page."""
    return os.environ.get("LESSONS_STATIC") == "1"


def render(fig: Figure, layout: Layout | None = None) -> Image.Image:
    """Return the figure's pixels, taking the places of its axes from ``layout`` if that fits."""
    canvas = cast(FigureCanvasAgg, prepare(fig).canvas)
    if layout:
        layout.offer(fig)
    canvas.draw()
    return Image.frombytes("RGB", canvas.get_width_height(), canvas.buffer_rgba(), "raw", "RGBX")


def prepare(fig: Figure) -> Figure:
    """Return the figure, ready to be measured or drawn."""
    _Canvas(fig)
    for ax in fig.axes:
        for axis, ends in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
            # On a long logarithmic axis, minor ticks can cost as much as the rest of the figure.
            if axis.get_scale() == "log" and max(ends) >= 100 * min(ends):
                axis.set_minor_locator(NullLocator())
    return fig


class _Canvas(FigureCanvasAgg):
    """A canvas that shares its renderer, which remembers the formulas that it has typeset."""

    def get_renderer(self) -> RendererAgg:
        return _renderer(*self.get_width_height(), self.figure.dpi)


_renderer = lru_cache(maxsize=8)(RendererAgg)


def encode(picture: Image.Image, kind: str, **options: Any) -> str:
    """Return a picture's file as base-64 text."""
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return base64.b64encode(file.getvalue()).decode()


def image_source(picture: Image.Image) -> str:
    """Return an address that holds the picture itself, so that a page needs no other file."""
    return "data:image/webp;base64," + encode(picture, "webp", quality=75, method=2)


def image_html(picture: Image.Image, alt: str) -> str:
    """Return the ``img`` element of a picture."""
    return (
        f'<img class="dark-light" alt="{escape(alt)}" src="{image_source(picture)}" '
        f'width="{picture.width}" height="{picture.height}" '
        'style="width: 600px; max-width: 100%; height: auto">'
    )


def figure_html(body: str, caption: str, kind: str = "") -> str:
    """Return a ``figure`` element around some HTML."""
    return (
        f'<figure class="lesson-figure {kind}" style="margin: 0; max-width: 600px">{body}'
        f'<figcaption style="line-height: 1.4">{escape(caption)}</figcaption></figure>'
    )


def publish(html: str, still: Image.Image, caption: str, alt: str) -> None:
    """Display HTML for screens, and a still picture with its caption for paper."""
    display({"text/html": html, "image/png": encode(still, "png"), "text/plain": alt}, raw=True)
    if is_static():
        # One output has one form in each medium, so paper needs a second for the caption.
        display({"text/html": "", "text/markdown": f"*{plain_markdown(caption)}*"}, raw=True)


def plain_markdown(text: str) -> str:
    """Return Markdown that shows ``text`` as it stands, on one line."""
    return re.sub(r"([\\`*_{}\[\]<>#|$&~!])", r"\\\1", " ".join(text.split()))
