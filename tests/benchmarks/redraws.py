"""How long each experiment of the book takes to redraw in a live notebook."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import nbformat
from harness import seconds

from lessons_lib import display
from lessons_lib.cli import copies
from lessons_lib.display.experiments import Control, LiveExperiment


def redraws() -> Iterator[tuple[str, float]]:
    """Yield each experiment's name, and the seconds of its slowest redraw."""
    for path in sorted(copies.originals().values(), key=lambda path: path.name):
        if path.suffix == ".ipynb":
            place = f"ch. {int(path.name[:2])}" if path.name[0].isdigit() else path.stem
            for experiment in experiments_in(path):
                yield f"{place} {experiment.draw.__name__}", slowest(experiment)


def experiments_in(path: Path) -> list[LiveExperiment]:
    """Run a notebook silently as far as its last experiment, and return its experiments."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    while cells and "book.experiment(" not in cells[-1]:
        cells.pop()
    found, names = [], {"__name__": "__main__"}

    def keep(draw, /, caption, alt, **controls):
        sliders = [Control.of(draw, name, values) for name, values in controls.items()]
        found.append(LiveExperiment(draw, sliders, caption, alt))

    with (
        mock.patch.multiple(display, experiment=keep, show=mock.DEFAULT, source=mock.DEFAULT),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.chdir(path.parent),
    ):
        for cell in cells:
            exec(cell, names)
    return found


def slowest(experiment: LiveExperiment) -> float:
    """Return the longest redraw among the starting place and both ends of each slider."""
    start = tuple(control.start for control in experiment.controls)
    settings = {start}
    for i, control in enumerate(experiment.controls):
        settings |= {(*start[:i], end, *start[i + 1 :]) for end in (0, len(control.values) - 1)}
    return max(seconds(lambda at=at: experiment.frame(at), budget=0) for at in settings)


if __name__ == "__main__":
    for name, time in redraws():
        print(f"{name:32}{1000 * time:5.0f} ms", flush=True)
