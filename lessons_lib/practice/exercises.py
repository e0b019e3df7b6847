"""The exercises, read from the chapters in which they are written.

An exercise is a run of cells. A Markdown cell that is one ``{exercise}`` directive opens it, and
the others follow in this order:

=====================  ===========================================================================
tag ``attempt``        Starter code, with ``...`` where the answer goes. A proof needs none.
tag ``hint``           One or two Markdown cells.
tag ``check``          Code that defines ``check``, whose parameters name the student's variables.
tag ``mistake``        One or more plausible wrong answers, which the check must name.
``{solution}``         A Markdown cell that is one directive.
tag ``solution``       Code that sets the answer. A cell also tagged ``drawing`` needs Matplotlib.
=====================  ===========================================================================

The check runs by itself. A mistake or a solution runs after the starter code, and after no other.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LEVELS = ("warm-up", "practice", "challenge")
TAGS = ("attempt", "hint", "check", "mistake", "solution")

# What a browser's Python lacks, by the words that show that some code needs it.
_ABSENT = {
    "Matplotlib": r"matplotlib|lessons_lib\.display\.|\bbook\.(?!equation|table|expecting)\w",
    "SciPy": r"\bscipy\b|\.outside\(",
    "SymPy": r"\bsympy\b",
    "mpmath": r"\bmpmath\b",
}
_QUESTION = re.compile(r"(`{3,})\{exercise\} (.+)\n:label: (\S+)\n\n((?s:.+?))\n\1\s*")
_SOLUTION = re.compile(r"(`{3,})\{solution\} (\S+)\n:class: dropdown\n\n((?s:.+?))\n\1\s*")
_BLANK = re.compile(r"(\w+) = \.\.\.  # (.+)")


@dataclass(frozen=True)
class Cell:
    """A cell of a notebook, and its ``place`` there."""

    place: int
    is_code: bool
    text: str
    tags: tuple[str, ...]


@dataclass(frozen=True)
class Exercise:
    """One exercise. Its prose is MyST, and ``number`` is such as "10.3".

    ``kind`` starts with "paper" or "computer", and ``level`` is one of ``LEVELS``.
    """

    chapter: Path
    number: str
    label: str
    title: str
    kind: str
    level: str
    question: str
    solution: str
    cells: tuple[Cell, ...]

    def tagged(self, tag: str, without: str = "") -> list[str]:
        """Return the text of each cell that has one tag and not another."""
        return [c.text for c in self.cells if tag in c.tags and without not in c.tags]

    @property
    def starter(self) -> str:
        """The code from which a student starts, or nothing."""
        return "".join(self.tagged("attempt"))

    @property
    def hints(self) -> list[str]:
        """The hints, the gentlest first."""
        return self.tagged("hint")

    @property
    def check(self) -> str:
        """The code that defines the check, or nothing if the answer is not a definite one."""
        return "".join(self.tagged("check"))

    @property
    def blanks(self) -> dict[str, str]:
        """What to write for each variable, if the starter code is no more than such blanks."""
        found = [_BLANK.fullmatch(line) for line in self.starter.splitlines()]
        return {line[1]: line[2] for line in found if line} if all(found) else {}

    @property
    def needs(self) -> list[str]:
        """The packages, beyond NumPy, without which it cannot be worked and checked."""
        code = "\n".join([self.starter, self.check, *self.tagged("solution", without="drawing")])
        return [package for package, words in _ABSENT.items() if re.search(words, code)]


def book_folder() -> Path:
    """Return the folder of the book's sources, in the wheel or in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "book" if (package / "book").is_dir() else package.parent / "book"


def chapters() -> list[Path]:
    """Return the chapters' sources, in their order."""
    found = book_folder().rglob("[0-9][0-9]-*.ipynb")
    return sorted((p for p in found if p.parent.name != ".ipynb_checkpoints"), key=lambda p: p.name)


def cells_of(path: Path) -> list[Cell]:
    """Return the cells of a notebook."""
    return [
        Cell(place, c["cell_type"] == "code", "".join(c["source"]), tuple(tags))
        for place, c in enumerate(json.loads(path.read_bytes())["cells"])
        for tags in [c["metadata"].get("tags", [])]
    ]


def read(chapter: Path) -> list[Exercise]:
    """Return the exercises of a notebook, or raise ValueError if one is not written as above."""
    start = chapter.name.partition("-")[0].lstrip("0")
    runs = enumerate(_runs(cells_of(chapter)), start=1)
    return [_exercise(chapter, f"{start}.{count}", cells) for count, cells in runs]


@cache
def catalogue() -> dict[str, Exercise]:
    """Return every exercise of the book, by its label."""
    return {exercise.label: exercise for path in chapters() for exercise in read(path)}


def _runs(cells: list[Cell]) -> Iterator[list[Cell]]:
    """Yield each question, with the cells after it that belong to it."""
    for first in (cell for cell in cells if not cell.is_code and "`{exercise}" in cell.text):
        run = [first]
        for cell in cells[first.place + 1 :]:
            if not set(cell.tags) & set(TAGS) and not _SOLUTION.fullmatch(cell.text):
                break
            run.append(cell)
        yield run


def _exercise(chapter: Path, number: str, cells: list[Cell]) -> Exercise:
    question = _QUESTION.fullmatch(cells[0].text)
    solutions = [found for cell in cells if (found := _SOLUTION.fullmatch(cell.text))]
    if not question or [found[2] for found in solutions] != [question[3]]:
        raise ValueError(
            f"Exercise {number} in {chapter.name} needs one cell for its {{exercise}} directive, "
            "and a later one for its {solution}, with nothing else in them."
        )
    title, *marks = question[2].split(" · ")
    if len(marks) != 2 or marks[1] not in LEVELS:
        raise ValueError(
            f"Head exercise {number} in {chapter.name} as: Title · paper · {LEVELS[0]}. "
            f"The levels are {', '.join(LEVELS)}."
        )
    (kind, level), label, solution = marks, question[3], solutions[0][3]
    return Exercise(chapter, number, label, title, kind, level, question[4], solution, tuple(cells))
