"""Where a figure's axes stand.

Fitting axes around their lettering takes a third of the time of a redraw. Most frames of an
experiment have the same lettering, so they can take their places from the first.
"""

from dataclasses import dataclass

from matplotlib.figure import Figure, SubFigure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from lessons_lib.core.typing import Array


@dataclass(frozen=True)
class Layout:
    """The places of a figure's axes and subfigures, and the lettering that they leave room for."""

    lettering: list[object]
    axes: list[Bbox]
    subfigures: list[Array]

    @classmethod
    def of(cls, fig: Figure) -> "Layout":
        """Return the layout that Matplotlib finds for a figure not yet drawn."""
        lettering = _lettering(fig)
        if engine := fig.get_layout_engine():
            engine.execute(fig)
        axes = [ax.get_position(original=True) for ax in fig.axes]
        return cls(lettering, axes, [part.bbox_relative.get_points() for part in _parts(fig)])

    def offer(self, fig: Figure) -> None:
        """Give these places to another figure, if it needs the same room."""
        if _lettering(fig) == self.lettering:
            fig.set_layout_engine("none")
            for part, corners in zip(_parts(fig), self.subfigures):
                part.bbox_relative.set_points(corners)
            for ax, place in zip(fig.axes, self.axes):
                ax.set_position(place)


def _parts(fig: Figure | SubFigure) -> list[SubFigure]:
    return [part for child in fig.subfigs for part in (child, *_parts(child))]


def _lettering(fig: Figure) -> list[object]:
    """Return what decides the margins. Of a title only the number of lines counts."""
    found: list[object] = [fig.bbox.bounds, [text.get_text() for text in fig.texts]]
    legends = list(fig.legends)
    for ax in fig.axes:
        found += [ax.get_position(original=True).bounds, ax.viewLim.bounds, ax.get_aspect()]
        found += [ax.axison, len(ax.get_title().splitlines()), ax.get_xlabel(), ax.get_ylabel()]
        found += [(t.get_text(), *t.get_position()) for t in ax.texts if t.get_in_layout()]
        if ax.axison:
            found += [t.get_text() for t in ax.get_xticklabels() + ax.get_yticklabels()]
        legends += filter(None, [ax.get_legend()])
    return found + [text.get_text() for legend in legends for text in legend.findobj(Text)]
