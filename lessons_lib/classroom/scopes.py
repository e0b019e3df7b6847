"""Gives the tests a scope of their own. This module runs in the kernel, beside a student's code.

A notebook has one namespace, so a test's variable would replace a student's helper of the same
name, and the student's ``sum`` or ``check`` would replace the test's. Here the locked cells run in
a second namespace, and a name means there what it means in the instructor's model notebook.
"""

import ast
import builtins
import copy
import dis
import linecache
from typing import Any, NamedTuple

import numpy as np
from IPython.core.inputtransformer2 import TransformerManager

from lessons_lib.core.execution import execute

HIDDEN = "HIDDEN TESTS"  # In the comments by which nbgrader knows them.


class Locked(NamedTuple):
    """A cell that the student may not change: a test, or code that is given."""

    source: str
    is_test: bool
    answers: list[str]  # What the model binds in the editable cells that come next.


def parse(source: str) -> ast.Module:
    """Return the syntax tree of a cell, which may use IPython's magics."""
    return ast.parse(TransformerManager().transform_cell(source), "<cell>")


def names(statements: list[ast.stmt], operation: str = "STORE") -> set[str]:
    """Return the globals that some statements bind, or with "DELETE" those that they delete."""
    code = compile(ast.Module(statements, []), "<cell>", "exec")
    kinds = f"{operation}_NAME", f"{operation}_GLOBAL"
    return {step.argval for step in dis.get_instructions(code) if step.opname in kinds}


class Scope:
    """The namespace of the locked cells, which looks in the student's for whatever it lacks."""

    def __init__(self, student: dict[str, Any], cells: dict[str, Locked]) -> None:
        self.student, self.cells = student, cells
        self.answers: set[str] = set()
        self.lent: dict[str, Any] = {}
        # Python looks among the builtins last, so they are the place for the student's names.
        outer = type("Outer", (dict,), {"__missing__": student.__getitem__})
        self.outer: dict[str, Any] = outer(vars(builtins))
        self.own: dict[str, Any] = {"__name__": "__main__", "__builtins__": self.outer}

    def run(self, name: str) -> Any:
        """Run a locked cell, and return the value of its last line, as a notebook does."""
        cell = self.cells[name]
        try:
            return self._test(cell.source) if cell.is_test else self._give(name, cell.source)
        finally:
            self.answers.update(cell.answers)
            for answer in cell.answers:
                self.own.pop(answer, None)
                self.outer.pop(answer, None)

    def _give(self, name: str, source: str) -> Any:
        """Run given code, and hand the student whatever it defines."""
        before, statements, file = dict(self.own), parse(source).body, f"<cell {name}>"
        linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
        try:
            return execute(statements, self.own, file)
        finally:
            bound = names(statements)
            for key, value in self.own.items():
                if key in bound or key not in before or before[key] is not value:
                    constant = key.isupper() and isinstance(value, list | dict | set | np.ndarray)
                    self.student[key] = copy.deepcopy(value) if constant else value

    def _test(self, source: str) -> Any:
        statements = parse(source).body
        if self._replaces_an_answer(statements):
            return execute(statements, self._merged(), "<test>")
        shown = source.lstrip().partition(HIDDEN)[0].count("\n") if HIDDEN in source else None
        visible = [s for s in statements if shown is None or (s.end_lineno or 0) <= shown]
        try:
            value = execute(visible, self.own, "<test>")
        finally:
            self._lend(names(visible))
        if hidden := statements[len(visible) :]:
            value = execute(hidden, self.own, "<test>")
        return value

    def _replaces_an_answer(self, statements: list[ast.stmt]) -> bool:
        """Return whether a test deletes one of the student's functions, to see who calls it."""
        return bool(names(statements, "DELETE") & self.answers)

    def _merged(self) -> dict[str, Any]:
        self._lend(set(self.own))
        return self.student

    def _lend(self, keys: set[str]) -> None:
        """Let later code use a visible test's variables, as it could for the student."""
        for key in keys & set(self.own):
            if key not in self.student or self.student[key] is self.lent.get(key, self):
                self.student[key] = self.lent[key] = self.own[key]


def start(shell: Any, cells: dict[str, tuple[str, bool, list[str]]]) -> None:
    """Prepare a kernel, before any of the student's code has run."""
    shell.lessons_scope = Scope(shell.user_ns, {k: Locked(*cell) for k, cell in cells.items()})
    shell.ask_exit = lambda: None  # After a student's exit(), the next cell would get the blame.
