import json
import warnings
from fractions import Fraction

import numpy as np
import pytest
from bs4 import BeautifulSoup
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from matplotlib import cbook
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine

from lessons_lib import AccuracyWarning, indexing
from lessons_lib import display as book
from lessons_lib.display import experiments, figures
from lessons_lib.display.layouts import Layout
from lessons_lib.display.terrain import Terrain

HOSTILE = '</script><b x="1">*a* | $b$'


@pytest.fixture
def outputs():
    """A function that returns what a call displays, as Jupyter would receive it."""
    InteractiveShell.instance()

    def run(function, *arguments, **options):
        with capture_output() as captured:
            function(*arguments, **options)
        return [output.data for output in captured.outputs]

    yield run
    InteractiveShell.clear_instance()


def draw(slope=2, title="a"):
    fig, ax = book.figure(height=1)
    ax.plot([0, 6 // slope])
    ax.set_title(str(len(title)))
    return fig


def test_a_live_slider_redraws_and_shows_errors():
    control = experiments.Control.of(draw, "slope", [0, 1, 2])
    live = experiments.LiveExperiment(draw, [control], "caption", "alt")
    live.sliders[0].index = 1
    assert figures.image_source(figures.render(draw(1))) in live.view.value
    live.sliders[0].index = 0
    assert "ZeroDivisionError" in live.view.value


@pytest.mark.parametrize("change", ["data", "title", "ticks", "label", "legend", "note", "panels"])
def test_a_frame_that_is_offered_the_first_layout_looks_as_it_would_alone(change):
    def frame(change=None):
        fig, unused = book.figure()
        unused.remove()
        top, bottom = fig.subfigures(2)
        ax = top.subplots()
        below = bottom.subplots(1, 2 if change == "panels" else 1, squeeze=False)[0, 0]
        bottom.colorbar(book.contours(below, lambda z: z[..., 0], limit=1))
        ax.plot([0, 1], [1, 0] if change == "data" else [0, 1], label="a")
        ax.set(title="a\nb" if change == "title" else "a", ylabel="y" * (change == "label"))
        ax.set_yticks([0, 1], ["0", "a long one" if change == "ticks" else "1"])
        ax.text(1.3 if change == "note" else 0.5, 0.5, "note")
        if change == "legend":
            ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
        return fig

    layout, offered = Layout.of(figures.prepare(frame())), frame(change)
    assert figures.render(offered, layout).tobytes() == figures.render(frame(change)).tobytes()
    assert isinstance(offered.get_layout_engine(), ConstrainedLayoutEngine) == (change != "data")


@pytest.mark.parametrize("label", ["−1", "a label much wider than its disc"])
def test_only_a_long_label_of_a_lattice_asks_for_a_new_layout(label):
    def frame(label):
        fig, ax = book.figure()
        book.draw_lattice(ax, [(0, 0), (3, 0), (0, 1)], ["1", label, "y"])
        return fig

    layout, offered = Layout.of(figures.prepare(frame("x"))), frame(label)
    assert figures.render(offered, layout).tobytes() == figures.render(frame(label)).tobytes()
    assert isinstance(offered.get_layout_engine(), ConstrainedLayoutEngine) == (label != "−1")


def test_a_shared_renderer_leaves_nothing_of_one_figure_in_the_next():
    fig, fresh = draw(1), FigureCanvasAgg(draw(1))
    fresh.draw()
    figures.render(draw(2, "long"))
    assert np.array_equal(figures.render(fig), np.asarray(fresh.buffer_rgba())[..., :3])


@pytest.mark.parametrize(("top", "marked"), [(50, True), (1e6, False)])
def test_only_a_short_logarithmic_axis_keeps_its_minor_ticks(top, marked):
    fig, ax = book.figure()
    ax.set(yscale="log", ylim=(2, top))
    figures.render(fig)
    assert bool(len(ax.get_yticks(minor=True))) == marked


def test_a_shaded_map_keeps_the_scale_of_its_heights_for_a_colour_bar():
    terrain, (fig, ax) = Terrain.load(slice(0, 20), slice(0, 20)), book.figure()
    bar = fig.colorbar(terrain.draw(ax, terrain.heights / 2))
    assert (bar.vmin, bar.vmax) == (terrain.heights.min(), terrain.heights.max())


def test_the_site_gets_every_frame_and_paper_gets_one_with_its_values(outputs, monkeypatch):
    monkeypatch.setenv("LESSONS_STATIC", "1")
    picture, caption = outputs(
        book.experiment, draw, caption="Look.", alt="A line.", slope=[1, 2], title=["a", "bb"]
    )
    page = BeautifulSoup(picture["text/html"], "html.parser")
    expected = [figures.render(draw(slope, title)) for slope in (1, 2) for title in ("a", "bb")]
    assert json.loads(page.script.string) == list(map(figures.image_source, expected))
    assert [slider["value"] for slider in page.find_all("input")] == ["1", "0"]
    assert picture["image/png"] == figures.encode(expected[2], "png")
    assert caption["text/markdown"] == "*Look. Shown for slope = 2, title = a.*"


def test_text_stays_text(outputs, monkeypatch):
    monkeypatch.setenv("LESSONS_STATIC", "1")
    shown = outputs(book.experiment, draw, caption=HOSTILE, alt=HOSTILE, title=["a", HOSTILE])
    page = BeautifulSoup(shown[0]["text/html"], "html.parser")
    assert page.figcaption.text == page.img["alt"] == HOSTILE
    assert json.loads(page.input["data-texts"])[1] == HOSTILE
    assert page.b is None
    (table,) = outputs(book.table, ["h"], [[HOSTILE]])
    assert r'\</script\>\<b x="1"\>\*a\* \| \$b\$' in table["text/markdown"]


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ({}, "needs a control"),
        ({"slop": [1, 2]}, "parameter of that name"),
        ({"slope": [1, 3]}, "not among"),
        ({"slope": range(1, 99)}, "Offer fewer"),
    ],
)
def test_bad_controls_are_explained(controls, message, monkeypatch):
    monkeypatch.setenv("LESSONS_STATIC", "1")
    with pytest.raises(ValueError, match=message):
        book.experiment(draw, caption="c", alt="a", **controls)


def test_matrices_keep_their_fractions(outputs):
    (shown,) = outputs(book.equation, "A =", [[Fraction(-1, 2), 3], [0.25, 1e-20]])
    assert r"-\frac{1}{2} & 3 \\[2pt] 0.25 & 1 \cdot 10^{-20}" in shown["text/latex"]


@pytest.mark.parametrize("function", [indexing.position, indexing.successors, indexing.check_size])
def test_shown_source_is_the_function_without_its_doctest(outputs, function):
    (shown,) = outputs(book.source, function)
    code, space = shown["text/markdown"].strip("`").removeprefix("python"), {}
    space |= function.__globals__
    exec(code, space)
    assert ">>>" not in code
    assert BeautifulSoup(shown["text/html"], "html.parser").find("span", string="def")["style"]
    assert space[function.__name__].__code__.co_code == function.__code__.co_code


def test_expecting_shows_what_it_expects_and_nothing_else(outputs):
    def block(kind, action):
        with book.expecting(kind):
            action()

    (shown,) = outputs(
        block, AccuracyWarning, lambda: warnings.warn(AccuracyWarning("a<b"), stacklevel=1)
    )
    assert "a&lt;b" in shown["text/html"]
    with pytest.raises(AssertionError, match="there was none"):
        block(ValueError, lambda: None)
    with pytest.raises(ZeroDivisionError):
        block(ValueError, lambda: 1 / 0)
    with pytest.warns(UserWarning, match="other"), pytest.raises(AssertionError):
        block(AccuracyWarning, lambda: warnings.warn("other", stacklevel=1))


def test_terrain_has_north_up_and_passes_through_the_survey():
    terrain = Terrain.load()
    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", False)) as survey:
        assert terrain([0, terrain.size[1]]) == survey["elevation"][0, 0]
    np.testing.assert_allclose(terrain(terrain.points), terrain.heights)
    with pytest.raises(ValueError, match="lie in the survey"):
        terrain([-1, 0])


def test_shown_source_has_only_the_first_paragraph_of_each_docstring(outputs):
    class Listed:
        """One line.

        Attributes
        ----------
        """

        def method(self):
            """Two lines
            of summary.

            More.
            """
            return """kept

            whole"""

    (shown,) = outputs(book.source, Listed)
    code = shown["text/markdown"]
    assert '"""One line."""' in code and 'of summary.\n        """\n' in code and "whole" in code
    assert "Attributes" not in code and "More" not in code
