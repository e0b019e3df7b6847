"""However a notebook's cells were shuffled, it is marked with all of ours and all of its text."""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, ComputeChecksums
from small_quiz import quiz

from lessons_lib.classroom.restoring import ELSEWHERE, findings, name_of, restore

HANDOUT = quiz()
for step in (ClearSolutions, ClearHiddenTests, ComputeChecksums):
    step().preprocess(HANDOUT, {})
NAMES = [name for name in map(name_of, HANDOUT.cells) if name]


@pytest.fixture
def work():
    return copy.deepcopy(HANDOUT)


def named(notebook, name):
    (cell,) = (cell for cell in notebook.cells if name_of(cell) == name)
    return cell


MISHAPS = {
    "delete": lambda cells, i: cells.pop(i),
    "copy": lambda cells, i: cells.insert(i, copy.deepcopy(cells[i])),
    "add": lambda cells, i: cells.insert(i, new_code_cell(f"mine = {i}")),
    "strip": lambda cells, i: cells[i].metadata.clear(),
    "tag": lambda cells, i: cells[i].metadata.update(tags=["skip-execution"]),
    "retype": lambda cells, i: cells[i].update(cell_type="raw"),
    "unmark": lambda cells, i: cells[i].metadata.get("nbgrader", {}).update(grade=False, points=99),
}


@given(st.lists(st.tuples(st.sampled_from(sorted(MISHAPS)), st.integers(0, 99)), max_size=8))
def test_every_marked_cell_comes_back_once_in_order_and_no_added_cell_is_lost(mishaps):
    work = copy.deepcopy(HANDOUT)
    for kind, place in mishaps:
        MISHAPS[kind](work.cells, place % len(work.cells))
    restored = restore(work, HANDOUT)
    assert [name for name in map(name_of, restored.cells) if name] == NAMES
    for name in NAMES:
        ours, theirs = named(HANDOUT, name), named(restored, name)
        assert (theirs.cell_type, theirs.metadata) == (ours.cell_type, ours.metadata)
    added = lambda notebook: [cell.source for cell in notebook.cells if "mine" in cell.source]
    assert added(restored) == added(work)


def test_an_untouched_notebook_has_no_findings(work):
    assert findings(restore(work, HANDOUT)) == []


def test_a_deleted_answer_cell_does_not_undo_the_cell_that_replaced_it(work):
    work.cells[work.cells.index(named(work, "task1"))] = new_code_cell("double = abs")
    assert "NotImplementedError" in named(HANDOUT, "task1").source
    assert "NotImplementedError" not in named(restore(work, HANDOUT), "task1").source


@pytest.mark.parametrize(
    ("place", "make", "asked"),
    [(11, new_markdown_cell, True), (0, new_markdown_cell, True), (11, new_code_cell, True)]
    + [(4, new_code_cell, False)],
)
def test_text_that_may_be_the_written_answer_is_pointed_out(work, place, make, asked):
    work.cells.insert(place, make("# Since 2 = 1 + 1."))
    assert (named(restore(work, HANDOUT), "written").source == ELSEWHERE) == asked


def test_of_two_copies_of_an_answer_the_one_that_was_filled_in_counts(work):
    work.cells.append(copy.deepcopy(work.cells[-1]))
    work.cells[-2].source = "Since 2 = 1 + 1."
    assert named(restore(work, HANDOUT), "written").source == "Since 2 = 1 + 1."


def test_an_import_added_to_given_code_is_reported(work):
    named(work, "setup").source += "\nimport math"
    assert findings(restore(work, HANDOUT)) == ["changes to locked cells were undone (setup)"]


def test_a_notebook_of_another_edition_is_reported_and_its_extra_cells_are_kept_as_plain(work):
    named(work, "task1").metadata.nbgrader.checksum = "of other blanks"
    work.cells.append(copy.deepcopy(named(work, "task2-a")))
    work.cells[-1].metadata.nbgrader.grade_id = "task9-a"
    restored = restore(work, HANDOUT)
    assert findings(restored) == ["the notebook is from another edition of the assignment (task1)"]
    assert len(restored.cells) == len(work.cells) and not restored.cells[-1].metadata
