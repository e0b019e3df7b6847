"""Runs a submission so that each cell fails alone, and says why in words that quote no test."""

import json
import os
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbclient.util import run_sync
from nbformat import NotebookNode, v4
from nbgrader import utils
from nbgrader.preprocessors import Execute

from lessons_lib import coursework
from lessons_lib.classroom import scopes
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.restoring import findings, is_test, name_of, original

TIMED_OUT, DIED = "CellTimeoutError", "DeadKernelError"
FINDINGS = {
    TIMED_OUT: "a cell ran out of time",
    DIED: "a cell killed the kernel, and could not be run to its end",
    "ModuleNotFoundError": "a cell needs a package that the grader lacks",
    "FileNotFoundError": "a cell needs a file that the grader lacks",
}
# An import, since a student may have bound any name, get_ipython included.
CALL = "from IPython import get_ipython as _shell_\n_shell_().lessons_scope.run({!r})"
OTHER_ID = "the id in the notebook is not this student's"


class Run(Execute):
    """nbgrader's step that runs a notebook, with the locked cells in a scope of their own."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        """Run the notebook, and start again without any cell that takes the kernel with it."""
        course = Course(Path(self.parent.parent.coursedir.root))
        ids = course.identifiers(resources["nbgrader"]["student"])
        os.environ[coursework.IDS] = json.dumps(ids)
        self.locked = locked_cells(nb, original(self, "source", resources))
        self.stopped: dict[int, str] = {}
        self.fatal: set[int] = set()
        self.current: int | None = None
        while True:
            try:
                super().preprocess(nb, resources)
                break
            except (DeadKernelError, CellTimeoutError) as error:
                if self.current is None:
                    raise
                self.stopped[self.current] = DIED if type(error) is DeadKernelError else TIMED_OUT
                self.fatal.add(self.current)
                self.current = None
        findings(nb).extend(_findings(nb))
        return nb, resources

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[Any, Any]:
        """Run one cell, unless an earlier run has shown that to be useless."""
        if index == 0:
            self._start_scope()
        if cell.cell_type != "code":
            return cell, resources
        # A cell that only ran out of time may have defined something first.
        if index not in (self.stopped if is_test(cell) else self.fatal):
            self.stopped.pop(index, None)
            self._run(cell, resources, index)
        if index in self.stopped:
            kept = [output for output in cell.outputs if output.output_type != "error"]
            cell.outputs = [*kept, self._explanation(self.stopped[index])]
        shorten_errors(cell)
        return cell, resources

    def _start_scope(self) -> None:
        if self.nb.metadata.language_info.name != "python":
            self.locked = {}
            return
        cells = {name: tuple(cell) for name, cell in self.locked.items()}
        code = f"__import__({scopes.__name__!r}, fromlist='_').start(get_ipython(), {cells!r})"
        # Not the cells' time limit: on a busy machine, a short one would not cover the imports.
        reply = run_sync(self.kc.execute_interactive)(code, silent=True, timeout=120)
        if reply["content"]["status"] != "ok":
            self.locked = {}
            findings(self.nb).append("this kernel lacks lessons_lib, so tests had no scope")

    def _run(self, cell: NotebookNode, resources: Any, index: int) -> None:
        self.current, source = index, cell.source
        if name_of(cell) in self.locked:
            # The kernel's history and tracebacks see only this call, and never a hidden test.
            quiet = ";" if source.rstrip().endswith(";") else ""
            cell.source = CALL.format(name_of(cell)) + quiet
        try:
            super().preprocess_cell(cell, resources, index)
        finally:
            cell.source = source
        if any(output.get("ename") == TIMED_OUT for output in cell.outputs):
            self.stopped[index] = TIMED_OUT

    def _explanation(self, kind: str) -> NotebookNode:
        text = {
            TIMED_OUT: f"This cell ran out of time, and was stopped after {self.timeout} seconds.",
            DIED: "This cell killed Python, perhaps by using too much memory.",
        }
        return v4.new_output("error", ename=kind, evalue=text[kind], traceback=[])


def _findings(notebook: NotebookNode) -> list[str]:
    """Return the errors that may not mean a wrong answer, with the cells that had them."""
    found: dict[str, list[str]] = {}
    for number, cell in enumerate(notebook.cells, 1):
        for error in (o for o in cell.get("outputs", []) if o.output_type == "error"):
            if text := _finding(cell, error):
                found.setdefault(text, []).append(name_of(cell) or f"cell {number}")
    return [f"{text} ({', '.join(cells)})" for text, cells in found.items()]


def _finding(cell: NotebookNode, error: NotebookNode) -> str | None:
    if "was handed in by" in error.evalue:
        return OTHER_ID
    given = utils.is_locked(cell) and not is_test(cell) and error.ename != "NotImplementedError"
    return FINDINGS.get(error.ename, "given code failed" if given else None)


def locked_cells(notebook: NotebookNode, model: NotebookNode) -> dict[str, scopes.Locked]:
    """Return the locked code of a notebook, with the names that the model leaves to the student."""
    sources = {name_of(cell): cell.source for cell in notebook.cells}
    locked = {}
    answers: list[str] = []
    for cell in (cell for cell in model.cells if cell.cell_type == "code"):
        if utils.is_locked(cell) and name_of(cell) in sources:
            answers = []
            locked[name_of(cell)] = scopes.Locked(sources[name_of(cell)], is_test(cell), answers)
        else:
            answers += _bound(cell.source)
    return locked


def _bound(source: str) -> list[str]:
    try:
        return sorted(scopes.names(scopes.parse(source).body))
    except SyntaxError:  # A cell that shows a mistake, or has blanks to fill in, binds nothing.
        return []


def shorten_errors(cell: NotebookNode) -> None:
    """Cut each traceback down to its message, whatever the student has set with ``%xmode``."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            output.traceback = [f"{output.ename}: {output.evalue}"]
