"""Makes the reader's notebook from a source: plain Markdown, room to work, and no solutions."""

import ast
import json
from collections.abc import Iterator
from pathlib import Path

from lessons_lib.practice import exercises, plain
from lessons_lib.practice.exercises import Exercise

Json = dict[str, object]

IMPORT = "from lessons_lib import practice"
GUIDE = """\
Under each question is a cell for your attempt. Replace each `...` and run the cell. If its last \
line is `practice.check`, it tells you whether you are right, and may name a mistake. An answer \
may be Python, or text such as `"3x^2 - 1/2"`. For a hint or the solution, remove the `#` from a \
line of the cell after it, and run that. A solution does not touch your variables."""


def notebook(path: Path) -> bytes:
    """Return the reader's version of one of the book's notebooks, the same bytes every time."""
    source, names = json.loads(path.read_bytes()), plain.numbers(path)
    found = exercises.read(path)
    questions = {exercise.cells[0].place: exercise for exercise in found}
    replaced = {cell.place for exercise in found for cell in exercise.cells}
    cells: list[Json] = []
    for place, cell in enumerate(source["cells"]):
        if place in questions:
            cells += [_prose("how-to-work", GUIDE)] if place == min(questions) else []
            cells += _workplace(questions[place], cell["id"], names)
        elif place not in replaced and "remove-cell" not in cell["metadata"].get("tags", []):
            is_folded = "hide-input" in cell["metadata"].get("tags", [])
            code = "".join(cell["source"])
            cells.append(_as_read(cell, _without_assertions(code) if is_folded else code, names))
    text = json.dumps(source | {"cells": cells}, indent=1, sort_keys=True, ensure_ascii=False)
    return f"{text}\n".encode()


def _as_read(cell: Json, text: str, names: dict[str, str]) -> Json:
    if cell["cell_type"] == "markdown":
        return cell | {"source": _lines(plain.markdown(text, names))}
    return cell | {"source": _lines(text), "execution_count": None, "outputs": []}


def _without_assertions(code: str) -> str:
    """Return code that a reader may change. Its assertions only hold the prose to the figures."""
    dropped = set(_assertion_lines(ast.parse(code).body))
    kept = (line for number, line in enumerate(code.split("\n"), 1) if number not in dropped)
    return "\n".join(kept).strip("\n")


def _assertion_lines(statements: list[ast.stmt]) -> Iterator[int]:
    """Yield the lines of the assertions outside functions, and of loops that only assert."""
    for node in statements:
        steps = node.body if isinstance(node, ast.For) else [node]
        if all(isinstance(step, ast.Assert) for step in steps):
            yield from range(node.lineno, (node.end_lineno or node.lineno) + 1)
        elif isinstance(node, ast.For):
            yield from _assertion_lines(steps)


def _workplace(exercise: Exercise, name: str, names: dict[str, str]) -> Iterator[Json]:
    """Yield an exercise's question, the cell for an attempt, and the cell that asks for help."""
    heading = f"### Exercise {exercise.number}: {exercise.title}"
    marks = f"*{exercise.kind} · {exercise.level}*"
    yield _prose(name, f"{heading}\n\n{marks}\n\n{plain.markdown(exercise.question, names)}")
    yield _code(f"{name}-attempt", _attempt(exercise), ["attempt"])
    requests = [f'# practice.{call}("{exercise.label}")' for call in ("hint", "solution")]
    yield _code(f"{name}-help", "\n".join([IMPORT, *requests]), ["help"])


def _attempt(exercise: Exercise) -> str:
    if not exercise.starter:
        return "# Work this one on paper, or here. It has no check: compare with the solution."
    if not exercise.check:
        return exercise.starter
    gap = "\n" if exercise.starter.startswith(("from ", "import ")) else "\n\n"
    return f'{IMPORT}{gap}{exercise.starter}\n\npractice.check("{exercise.label}")'


def _prose(name: str, text: str) -> Json:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": _lines(text)}


def _code(name: str, text: str, tags: list[str]) -> Json:
    unrun: Json = {"cell_type": "code", "execution_count": None, "outputs": []}
    return _prose(name, text) | unrun | {"metadata": {"tags": tags}}


def _lines(text: str) -> list[str]:
    return text.splitlines(keepends=True)
