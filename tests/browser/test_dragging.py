"""The drag-the-nodes experiment: its solver, the built page, and a real JupyterLab."""

import ast
import base64
import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from lessons_lib import least
from lessons_lib.display import dragging

PAGE = ROOT / "_build/html/book/least/07-eleven-properties.html"
SLOW = 120_000
EDGE = 1.2

TENTHS = np.array(list(product(range(-10, 11), repeat=2)))
SETS = dragging._PRESETS | {
    "one node": [(0.3, -0.2)],
    "two nodes": [(0.3, -0.2), (-1, 1)],
    "twelve on a line": [(t / 10, t / 20) for t in range(-6, 6)],
    "twelve on a circle": TENTHS[(TENTHS**2).sum(axis=1) == 100] / 10,
    "a parabola": [(t / 5, t * t / 25) for t in range(-5, 6)],
    "two lines": [(t / 5, s * t / 10) for t in (-3, -2, -1, 1, 2, 4) for s in (1, -2)],
    "a box": list(product([-1, -0.3, 0.1, 1], [-0.5, 0, 0.9])),
    "nearly a line": [(-1, 0), (0, 0.001), (1, 0)],
    "nearly a circle": [(0.999, 0), (0.6, 0.8), (0, 1), (-0.8, 0.6), (-0.6, -0.8), (0, -1)],
    "a tight row and a far node": [(1 - t / 100, 1) for t in range(11)] + [(-1, -1)],
}


class Board:
    """The experiment as a reader handles it."""

    def __init__(self, page):
        self.page, self.root = page, page.locator(".drag-nodes")
        self.root.locator(".board").evaluate(
            "e => e.scrollIntoView({block: 'center', behavior: 'instant'})"
        )

    def pixel(self, point):
        box = self.root.locator(".board").bounding_box()
        x, y = (np.multiply(point, [1, -1]) + EDGE) / (2 * EDGE) * box["width"]
        return {"x": box["x"] + x, "y": box["y"] + y}

    def hold_and_move(self, start, end):
        self.page.mouse.move(**self.pixel(start))
        self.page.mouse.down()
        self.page.mouse.move(**self.pixel(end), steps=4)

    def drag(self, start, end):
        self.hold_and_move(start, end)
        self.page.mouse.up()

    def swipe(self, start, end):
        screen = self.page.context.new_cdp_session(self.page)
        path = [[self.pixel(point)] for point in np.linspace(start, end, 6)]
        for kind, fingers in zip(["Start", *["Move"] * 5, "End"], [*path, []]):
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers}
            )

    def nodes(self):
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )
        return ast.literal_eval(self.root.locator(".points").inner_text())

    def check(self, dimensions, data=None):
        """Compare the text and the pixels with Python's answer for the nodes on show."""
        nodes = self.nodes()
        space = least.space(nodes, exact=True)
        assert space.dimensions == dimensions
        expect(self.root.locator(".dimensions")).to_have_text(", ".join(map(str, dimensions)))

        ticks = np.linspace(-EDGE, EDGE, 361)
        grid = np.stack(np.meshgrid(ticks, -ticks), axis=-1)
        lebesgue = space.lebesgue(grid)
        shown = float(self.root.locator(".constant").inner_text())
        assert shown == pytest.approx(lebesgue[30:-30, 30:-30].max(), rel=6e-3)

        values = (lebesgue if data is None else space.interpolate(data)(grid))[::20, ::20]
        scale = dragging._scales()["lebesgue" if data is None else "signed"]
        clear = abs(values[..., None] - scale["levels"]).min(axis=-1) > 1e-9
        colors = np.array(scale["colors"])[np.searchsorted(scale["levels"], values)]
        pixels = self.root.locator("canvas").evaluate(
            """(canvas, places) => places.map(y => places.map(x =>
                [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]))""",
            list(range(0, 361, 20)),
        )
        assert np.array_equal(np.array(pixels)[clear], colors[clear])


@pytest.fixture(scope="module")
def solver(browser):
    page = browser.new_page()
    code = Path(dragging.__file__).with_name("dragging_solver.js").read_bytes()
    address = "data:text/javascript;base64," + base64.b64encode(code).decode()
    page.evaluate("async address => { window.solver = await import(address) }", address)
    yield page
    page.close()


def open_board(browser, **options):
    assert PAGE.exists(), "Build the book first."
    page, problems = browser.new_page(**options), []
    page.route(lambda url: url.startswith("http"), lambda route: route.abort())
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.goto(PAGE.as_uri())
    # Typesetting moves the board down the page, so it must end before we aim at a node.
    page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)", timeout=SLOW)
    page.on("pageerror", lambda error: problems.append(error))
    yield Board(page)
    page.close()
    assert problems == []


@pytest.fixture
def desk(browser):
    yield from open_board(browser, viewport={"width": 1200, "height": 900})


@pytest.fixture
def phone(browser):
    yield from open_board(browser, viewport={"width": 390, "height": 800}, has_touch=True)


def assert_solver_agrees(solver, nodes):
    nodes, ticks = np.array(nodes, dtype=float).tolist(), [-1.2, -0.5, 0.1, 0.75, 1]
    dimensions, values = solver.evaluate(
        """([nodes, ticks]) => {
            const space = solver.solve(nodes);
            const along = y => solver.lagrangeAlong(space, ticks, y).map(row => [...row]);
            return [space.dimensions, ticks.map(along)];
        }""",
        [nodes, ticks],
    )
    space = least.space(nodes, exact=True)
    assert dimensions == space.dimensions
    expected = space.lagrange([[(x, y) for x in ticks] for y in ticks])
    error = abs(np.swapaxes(values, 1, 2) - expected)
    assert error.max() <= 1e-11 * abs(expected).max()


@pytest.mark.parametrize("name", SETS)
def test_the_solver_agrees_with_python_on_special_sets(solver, name):
    assert_solver_agrees(solver, SETS[name])


@pytest.mark.parametrize("count", range(3, 13))
def test_the_solver_agrees_with_python_on_generic_sets_and_parts_of_a_lattice(solver, count):
    rng = np.random.default_rng(count)
    assert_solver_agrees(solver, rng.uniform(-1, 1, (count, 2)).round(3))
    lattice = np.array(list(product([-0.9, -0.3, 0.3, 0.9], repeat=2)))
    for _ in range(3):
        assert_solver_agrees(solver, rng.permutation(lattice)[:count])


def test_the_picture_follows_the_mouse_while_it_drags(desk):
    desk.check([1, 2, 2, 1])
    desk.hold_and_move((1, 0), (0.7, 0.2))
    assert desk.nodes()[0] == (0.7, 0.2)
    desk.check([1, 2, 3])
    desk.page.mouse.up()
    desk.page.mouse.move(**desk.pixel((0, 0)))
    assert desk.nodes() == [(0.7, 0.2), *SETS["hexagon"][1:]]

    desk.drag((0.7, 0.2), (1.4, 0))
    assert desk.nodes() == SETS["hexagon"], "a node stops at the edge of the square"
    desk.drag((1, 0), (-1, 0))
    assert len(set(desk.nodes())) == 6, "a node stops short of another"
    desk.root.get_by_label("Snap to tenths").uncheck()
    desk.drag((-1, 0), (-0.83, 0.27))
    assert (-0.83, 0.27) in desk.nodes()


def test_of_two_close_nodes_the_mouse_takes_the_nearer(desk):
    desk.drag((-1, 0), (0.9, 0))
    desk.drag((0.98, 0), (1, 0.5))
    nodes = desk.nodes()
    assert (nodes[0], nodes[3]) == ((1, 0.5), (0.9, 0))


def test_a_finger_moves_adds_and_removes_nodes_without_scrolling_the_page(phone):
    top = phone.page.evaluate("scrollY")
    phone.page.touchscreen.tap(**phone.pixel((0.5, 0.866)))
    assert phone.nodes() == SETS["hexagon"]
    phone.swipe((1, 0), (0.6, -0.4))
    assert phone.nodes()[0] == (0.6, -0.4)
    assert phone.page.evaluate("scrollY") == top
    phone.check([1, 2, 3])
    phone.page.touchscreen.tap(**phone.pixel((-0.2, 0.1)))
    assert phone.nodes()[6:] == [(-0.2, 0.1)]
    phone.check([1, 2, 3, 1])
    phone.root.get_by_role("button", name="Remove red node").tap()
    assert phone.nodes() == [(0.6, -0.4), *SETS["hexagon"][1:]]
    for element in phone.root.locator("select, button, canvas, .points").all():
        box = element.bounding_box()
        assert 0 <= box["x"] <= box["x"] + box["width"] <= 390


def test_the_keyboard_moves_and_removes_nodes(desk):
    desk.root.get_by_label("Show").focus()
    for key in ["Tab", "ArrowRight", "ArrowLeft", "ArrowUp", "Shift+ArrowDown"]:
        desk.page.keyboard.press(key)
    expect(desk.root.get_by_role("button", name="Node 1 at (0.9, 0.09)")).to_be_focused()
    desk.check([1, 2, 3])
    desk.page.keyboard.press("Delete")
    desk.check([1, 2, 2])
    for _ in range(6):
        desk.page.keyboard.press("Delete")
    desk.check([1])
    expect(desk.root.get_by_role("button", name="Remove red node")).to_be_disabled()


def test_the_presets_and_views_and_the_limit_of_twelve_nodes(desk):
    presets = {"line": [1] * 5, "circle": [1, 2, 2, 2, 1], "scattered": [1, 2, 3]}
    for name, dimensions in (presets | {"grid": [1, 2, 3, 2, 1]}).items():
        desk.root.get_by_label("Start from").select_option(name)
        desk.check(dimensions)
    desk.root.get_by_label("Show").select_option("interpolant")
    desk.check([1, 2, 3, 2, 1], np.sin(np.array(desk.nodes()) @ [2, 1]))
    desk.root.get_by_label("Show").select_option("lagrange")
    desk.page.mouse.click(**desk.pixel((0, 1)))
    desk.check([1, 2, 3, 2, 1], [node == (0, 1) for node in desk.nodes()])

    add = desk.root.get_by_role("button", name="Add node")
    for _ in range(3):
        add.click()
    expect(add).to_be_disabled()
    desk.page.mouse.click(**desk.pixel((0.8, 0.2)))
    assert len(set(desk.nodes())) == 12


def test_nodes_dragged_in_jupyterlab_reach_python_and_survive_a_restart(browser, link):
    server, token = link.split("/lab")[0], link.split("?")[1]
    code = "from lessons_lib.display.dragging import drag_nodes\n"
    code += "(board := drag_nodes([(-0.5, 0), (0, 0), (0.5, 0)], caption='Three nodes.'))"
    asking = "print('Python has', board.points[1].tolist())"
    notebook = new_notebook(cells=[new_code_cell(code), new_code_cell(asking)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    page = browser.new_page(viewport={"width": 1100, "height": 1200})
    content = json.dumps({"type": "notebook", "content": notebook})
    assert page.request.put(f"{server}/api/contents/board.ipynb?{token}", data=content).ok

    def choose(item):
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()

    address = f"{server}/lab/workspaces/board/tree/board.ipynb?{token}"
    page.goto(address)
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=SLOW)
    choose("Run All Cells")
    expect(page.locator(".drag-nodes .node")).to_have_count(3, timeout=SLOW)
    expect(page.locator("figcaption")).to_have_text("Three nodes.")

    board = Board(page)
    board.check([1, 1, 1])
    board.drag((0, 0), (0.2, 0.6))
    assert board.nodes() == [(-0.5, 0), (0.2, 0.6), (0.5, 0)]
    board.check([1, 2])
    page.keyboard.press("ArrowDown")
    assert board.nodes()[1] == (0.2, 0.5)
    note, first = page.locator(".lesson-stand-in"), page.locator(".jp-OutputArea").first
    expect(note).to_contain_text("[(-0.5, 0), (0.2, 0.5), (0.5, 0)]")
    assert "Run this cell" not in first.inner_text() and "Board(" not in first.inner_text()
    page.locator(".jp-InputArea-editor").nth(1).click()
    choose("Run Selected Cell and Do not Advance")
    expect(page.get_by_text("Python has [0.2, 0.5]")).to_be_visible()

    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.goto(address)
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=SLOW)
    expect(note).to_be_visible()
    assert "(0.2, 0.5)" in note.inner_text()
    choose("Run All Cells")
    expect(page.locator(".drag-nodes .node")).to_have_count(3, timeout=SLOW)
    assert Board(page).nodes() == [(-0.5, 0), (0.2, 0.5), (0.5, 0)]
    expect(page.get_by_text("Python has [0.2, 0.5]")).to_be_visible()
    page.locator(".drag-nodes [name=preset]").select_option("as given")
    expect(note).to_contain_text("[(-0.5, 0), (0, 0), (0.5, 0)]")
    page.close()


@pytest.mark.parametrize(
    ("points", "complaint"),
    [
        ("square", "no preset 'square'"),
        ([], "no points"),
        ([(0, 0, 0)], r"shape \(1, 3\)"),
        (TENTHS[:13] / 10, "up to 12"),
        ([(0, 0), (2, 0)], "row 1 is outside"),
        ([(0, 0), (0.0001, 0)], "rows 0 and 1"),
    ],
)
def test_bad_starting_nodes_are_refused(points, complaint):
    with pytest.raises(ValueError, match=complaint):
        dragging.drag_nodes(points, caption="", alt="")
