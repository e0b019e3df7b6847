"""Experiments: a figure that follows its sliders in a notebook, on the site and on paper."""

import inspect
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import product
from math import prod

import ipywidgets
from matplotlib.figure import Figure

from lessons_lib.core import limits
from lessons_lib.display import figures, saving
from lessons_lib.display.layouts import Layout


def experiment(
    draw: Callable[..., Figure], /, caption: str, alt: str, **controls: Iterable[object]
) -> None:
    """Display the figure that ``draw`` returns, with a slider for each keyword.

    In a notebook the figure is drawn again at every move; for the site all combinations, at most
    60, are drawn in advance.

    Parameters
    ----------
    draw : Callable[..., Figure]
        It makes a new figure at each call.
    caption, alt : str
        What to notice, and a text for screen readers, as in ``show``.
    **controls : Iterable[object]
        Each keyword names a parameter of ``draw`` and lists two or more values that it may take. A
        slider starts at the parameter's default, or else at its first value.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> def saddle(twist=1):
    ...     fig, ax = book.figure()
    ...     book.contours(ax, lambda z: twist * z[..., 0] * z[..., 1], limit=2)
    ...     return fig
    >>> book.experiment(saddle, caption="A saddle.", alt="Hyperbolas.", twist=[-1, 1, 2])
    LiveExperiment(...)
    {...Run this cell...}
    """
    if not controls:
        raise ValueError("An experiment needs a control, such as degree=range(1, 9).")
    sliders = [Control.of(draw, name, values) for name, values in controls.items()]
    if figures.is_static():
        _publish_frames(draw, sliders, caption, alt)
    else:
        live = LiveExperiment(draw, sliders, caption, alt)
        stand_in = saving.StandIn(live, "Run this cell to use the sliders.", live.still())
        live.view.observe(lambda _: stand_in.update(live.still()), names="value")


@dataclass(frozen=True)
class Control:
    """One parameter of an experiment: its values, and the place where the slider starts."""

    name: str
    values: list[object]
    start: int

    @classmethod
    def of(cls, draw: Callable[..., Figure], name: str, given: Iterable[object]) -> "Control":
        """Return the control for one parameter of ``draw``."""
        values, parameter = list(given), inspect.signature(draw).parameters.get(name)
        if parameter is None or len(values) < 2:
            raise ValueError(f"The control {name} needs a parameter of that name, and two values.")
        if parameter.default is parameter.empty:
            return cls(name, values, 0)
        if parameter.default not in values:
            raise ValueError(f"The default {name}={parameter.default!r} is not among its values.")
        return cls(name, values, values.index(parameter.default))

    @property
    def label(self) -> str:
        """The name as the reader sees it."""
        return self.name.replace("_", " ")

    @property
    def texts(self) -> list[str]:
        """The values as the reader sees them."""
        return [f"{v:.4g}" if isinstance(v, float) else str(v) for v in self.values]


class LiveExperiment(ipywidgets.VBox):
    """Sliders above a figure that a kernel redraws."""

    def __init__(
        self, draw: Callable[..., Figure], controls: list[Control], caption: str, alt: str
    ) -> None:
        self.draw, self.controls, self.caption, self.alt = draw, controls, caption, alt
        self.layout_of_axes = _first_layout(draw, controls)
        self.sliders = [
            ipywidgets.SelectionSlider(
                options=[(text, place) for place, text in enumerate(control.texts)],
                value=control.start,
                description=control.label,
                continuous_update=False,
                style={"description_width": "initial"},
                layout={"width": "95%", "max_width": "600px"},
            )
            for control in controls
        ]
        self.view = ipywidgets.HTML(self.frame())
        for slider in self.sliders:
            slider.observe(self.redraw, names="value")
        super().__init__([*self.sliders, self.view])

    def frame(self, places: Sequence[int] = ()) -> str:
        """Return the HTML of the figure for these places of the sliders, or their present ones."""
        places = places or [slider.value for slider in self.sliders]
        picture = figures.render(_figure(self.draw, self.controls, places), self.layout_of_axes)
        return figures.figure_html(figures.image_html(picture, self.alt), self.caption)

    def still(self) -> str:
        """Return the HTML of what is on show, with the values in place of the sliders."""
        pairs = zip(self.controls, self.sliders)
        values = ", ".join(f"{c.label} = {c.texts[slider.value]}" for c, slider in pairs)
        return f"{self.view.value}<p>Shown for {escape(values)}.</p>"

    def redraw(self, _change: object) -> None:
        """Show the new figure, or why there is none: Jupyter hides errors raised in here."""
        try:
            self.view.value = self.frame()
        except Exception as error:
            self.view.value = (
                f'<pre role="alert">{escape(f"{type(error).__name__}: {error}")}</pre>'
            )


def _figure(draw: Callable[..., Figure], controls: list[Control], places: Iterable[int]) -> Figure:
    fig = draw(**{c.name: c.values[place] for c, place in zip(controls, places)})
    if not isinstance(fig, Figure):
        raise ValueError("The function of an experiment must end with `return fig`.")
    return fig


def _first_layout(draw: Callable[..., Figure], controls: list[Control]) -> Layout:
    return Layout.of(figures.prepare(_figure(draw, controls, [c.start for c in controls])))


def _publish_frames(
    draw: Callable[..., Figure], controls: list[Control], caption: str, alt: str
) -> None:
    """Display plain sliders over all the frames, which book/_static/experiments.js connects."""
    total = prod(len(c.values) for c in controls)
    if total > limits.MAX_FRAMES:
        raise ValueError(f"{total} frames are more than {limits.MAX_FRAMES}. Offer fewer values.")
    layout, frames = _first_layout(draw, controls), []
    for places in product(*(range(len(c.values)) for c in controls)):
        picture = figures.render(_figure(draw, controls, places), layout)
        frames.append(figures.image_source(picture))
        if list(places) == [c.start for c in controls]:
            still = picture
    body = "".join(map(_slider_html, controls)) + figures.image_html(still, alt)
    body += f'<script type="application/json">{json.dumps(frames)}</script>'
    values = ", ".join(f"{c.label} = {c.texts[c.start]}" for c in controls)
    html = figures.figure_html(body, caption, "experiment")
    figures.publish(html, still, f"{caption} Shown for {values}.", alt)


def _slider_html(control: Control) -> str:
    label = escape(control.label)
    return (
        f'<div class="control"><span>{label}</span><input type="range" aria-label="{label}" '
        f'min="0" max="{len(control.values) - 1}" value="{control.start}" autocomplete="off" '
        f'data-texts="{escape(json.dumps(control.texts))}">'
        f"<output>{escape(control.texts[control.start])}</output></div>"
    )
