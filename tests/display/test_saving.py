"""What a notebook keeps of its experiments and boards, seen from the kernel."""

import json

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from lessons_lib.display import dragging

CORNER = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
MOVED = [[0.5, 0.5], [1.0, 0.0]]
WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def shell():
    yield InteractiveShell.instance(user_ns={"drag_nodes": dragging.drag_nodes, "mine": CORNER})
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("call", ["drag_nodes(mine)", "drag_nodes(mine, caption='A.', alt='B.')"])
def test_a_call_that_ends_a_cell_shows_one_board_and_a_later_cell_its_nodes(shell, call):
    with capture_output() as first:
        shell.run_cell(f"(board := {call})", store_history=True).raise_error()
    assert [WIDGET in output.data for output in first.outputs if output.data] == [True, False]
    assert "Board" not in first.stdout
    with capture_output() as second:
        shell.run_cell("board", store_history=True)
    assert "[(0, 0), (1, 0), (0, 1)]" in second.stdout


@pytest.mark.parametrize(
    ("cell", "saved", "expected"),
    [
        ("a", {"version": 1, "state": {"start": CORNER, "points": MOVED}}, MOVED),
        ("b", {"version": 1, "state": {"start": CORNER, "points": MOVED}}, CORNER),
        ("a", {"version": 1, "state": {"start": CORNER[:2], "points": MOVED}}, CORNER),
        ("a", {"version": 2, "state": {"start": CORNER, "points": MOVED}}, CORNER),
        ("a", {"version": 1, "state": {"start": CORNER, "points": [[5, 5]]}}, CORNER),
        ("a", {"version": 1}, CORNER),
    ],
)
def test_saved_nodes_return_only_to_the_same_cell_and_start(
    shell, tmp_path, monkeypatch, cell, saved, expected
):
    notebook = {"cells": [{"id": "a", "outputs": [{"metadata": {"lessons": saved}}]}]}
    (tmp_path / "mine.ipynb").write_text(json.dumps(notebook))
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "mine.ipynb"))
    shell.parent_header = {"metadata": {"cellId": cell}}
    assert dragging.drag_nodes(CORNER).points.tolist() == expected
