"""Puts a handed-in notebook back into the form that was handed out, with the student's work in it.

Only the text of the cells is taken from the student. Their tags, points and outputs are not.
"""

import copy
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode, v4
from nbgrader import utils
from nbgrader.preprocessors import NbGraderPreprocessor

ELSEWHERE = "*This cell was left empty. The answer may be in another.*"
NEW_CELL = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}


class Restore(NbGraderPreprocessor):
    """The first step of ``nbgrader autograde``."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        """Return the notebook that is to be run."""
        return restore(nb, original(self, "release", resources)), resources


def original(step: NbGraderPreprocessor, folder: str, resources: Any) -> NotebookNode:
    """Return the "source" or "release" version of the notebook that a step is working on."""
    folders, job = step.parent.parent.coursedir, resources["nbgrader"]
    place = folders.format_path(getattr(folders, f"{folder}_directory"), ".", job["assignment"])
    return nbformat.read(Path(place, f"{job['notebook']}.ipynb"), 4)


def name_of(cell: NotebookNode) -> str:
    """Return nbgrader's name for a cell, which is empty for an ordinary one."""
    marks = cell.get("metadata", {}).get("nbgrader")
    return str(marks.get("grade_id", "")) if isinstance(marks, dict) else ""


def is_test(cell: NotebookNode) -> bool:
    """Return whether a cell is marked by running it."""
    return bool(utils.is_grade(cell) and not utils.is_solution(cell))


def is_written(cell: NotebookNode) -> bool:
    """Return whether a cell is an answer that is marked by hand."""
    return bool(utils.is_grade(cell) and utils.is_solution(cell))


def findings(notebook: NotebookNode) -> list[str]:
    """Return the list, kept in a notebook, of what the instructor should know about it."""
    return notebook.metadata.setdefault("lessons_findings", [])


def restore(work: NotebookNode, handout: NotebookNode) -> NotebookNode:
    """Return the student's cells, among which each marked cell of the handout stands once."""
    found = _recognise(work.cells, handout.cells)
    cells = [_rebuilt(cell, found.get(place)) for place, cell in enumerate(work.cells)]
    notebook = v4.new_notebook(metadata=copy.deepcopy(handout.metadata))
    notebook.cells, deleted = _complete(cells, handout.cells)
    pairs = [(work.cells[place], ours) for place, ours in found.items()]
    lists = {
        "deleted cells were put back": deleted,
        "changes to locked cells were undone": [name_of(b) for a, b in pairs if _edited(a, b)],
        "the notebook is from another edition of the assignment": [
            name_of(b) for a, b in pairs if _other_edition(a, b)
        ],
        "an answer cell is empty, but there is text in other cells": list(
            _point_elsewhere(notebook.cells, handout.cells)
        ),
    }
    findings(notebook).extend(f"{text} ({', '.join(at)})" for text, at in lists.items() if at)
    return notebook


def _recognise(cells: list[NotebookNode], handed_out: list[NotebookNode]) -> dict[int, Any]:
    """Return the handout's marked cells, by their places in the student's notebook."""
    found = {}
    for ours in filter(name_of, handed_out):
        places = [i for i, cell in enumerate(cells) if name_of(cell) == name_of(ours)]
        if not places and "id" in ours:  # Some editors drop the metadata, but keep the id.
            places = [i for i, c in enumerate(cells) if c.get("id") == ours.id and not name_of(c)]
        if places:  # Of the copies of a cell, the last that was filled in counts.
            found[max(places, key=lambda i: (cells[i].source != ours.source, i))] = ours
    return found


def _rebuilt(cell: NotebookNode, ours: NotebookNode | None) -> NotebookNode:
    new = NEW_CELL.get((ours or cell).cell_type, v4.new_raw_cell)(cell.source)
    if ours:
        new.metadata = copy.deepcopy(ours.metadata)
        new.metadata.pop("tags", None)
        if utils.is_locked(ours):
            new.source = ours.source
    if new.cell_type == "markdown" and cell.get("attachments"):
        new.attachments = cell.attachments
    return new


def _complete(
    cells: list[NotebookNode], handed_out: list[NotebookNode]
) -> tuple[list[NotebookNode], list[str]]:
    """Put each missing cell before the one that followed it, so after any that replaced it."""
    missing: list[str] = []
    place = len(cells)
    for ours in reversed(handed_out):
        key = name_of if name_of(ours) else lambda cell: cell.source
        if places := [i for i, cell in enumerate(cells) if key(cell) == key(ours)]:
            place = places[-1]
        elif name_of(ours):
            cells.insert(place, _rebuilt(ours, ours))
            missing.insert(0, name_of(ours))
            if ours.cell_type == "code" and utils.is_solution(ours) and not is_written(ours):
                # The blank functions would replace those that the student wrote in a new cell.
                cells[place].source = "# This cell was deleted."
    return cells, missing


def _checksum(cell: NotebookNode) -> str | None:
    return cell.metadata.nbgrader.get("checksum") if name_of(cell) else None


def _edited(theirs: NotebookNode, ours: NotebookNode) -> bool:
    """Return whether given code was changed, as by an import that the student's work needs."""
    given = ours.cell_type == "code" and utils.is_locked(ours) and not is_test(ours)
    return given and theirs.source != ours.source and _checksum(theirs) in (None, _checksum(ours))


def _other_edition(theirs: NotebookNode, ours: NotebookNode) -> bool:
    """Return whether the student was given other blanks to fill in than today's."""
    task = utils.is_solution(ours) and not is_written(ours)
    return task and _checksum(theirs) not in (None, _checksum(ours))


def _point_elsewhere(cells: list[NotebookNode], handed_out: list[NotebookNode]) -> Iterator[str]:
    """Fill in each empty answer that may stand elsewhere, so that nbgrader asks for a mark."""
    known = {cell.source.strip() for cell in handed_out} | {""}
    added = [i for i, c in enumerate(cells) if not name_of(c) and c.source.strip() not in known]
    marked = [i for i, cell in enumerate(cells) if name_of(cell)]
    for place in (i for i in marked if is_written(cells[i]) and cells[i].source.strip() in known):
        start = max((i for i in marked if i < place), default=-1)
        end = min((i for i in marked if i > place), default=len(cells))
        if any(cells[i].cell_type != "code" or start < i < end for i in added):
            prefix = "# " if cells[place].cell_type == "code" else ""
            cells[place].source = prefix + ELSEWHERE
            yield name_of(cells[place])
