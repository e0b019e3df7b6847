"""Notebooks as students hand them in, and the commands as an instructor types them."""

import csv
import runpy
import subprocess
import sys
from pathlib import Path

import nbformat
from checkout import ROOT

SOURCES = {path.stem: path for path in sorted(ROOT.glob("book/assignments/*.ipynb"))}


def lessons(*arguments, cwd=ROOT):
    command = [Path(sys.executable).with_name("lessons"), *map(str, arguments)]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def gradebook(course):
    with open(course / "grades.csv", encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def cells_of(path):
    return {cell.id: cell for cell in nbformat.read(path, 4).cells}


def answers(assignment, kind):
    return runpy.run_path(ROOT / f"tests/classroom/answers/{assignment.replace('-', '_')}.py")[kind]


def points(assignment, *tasks):
    """Return what the tests of some tasks are worth, or those of all."""
    starts = tuple(f"{task}-" for task in tasks) or "task"
    cells = cells_of(SOURCES[assignment]).values()
    return sum(c.metadata.nbgrader.get("points", 0) for c in cells if c.id.startswith(starts))


def solved(course, assignment, student, **changes):
    """Return the student version with the model answers filled in. None leaves a cell blank."""
    notebook = nbformat.read(course / f"release/{assignment}/{assignment}.ipynb", 4)
    model = cells_of(course / f"source/{assignment}/{assignment}.ipynb")
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = changes.get(cell.id, model[cell.id].source) or cell.source
        if cell.id == "student":
            cell.source = cell.source.replace("your-id", student)
    return notebook


def hand_in(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
