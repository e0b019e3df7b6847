"""A page of feedback for each student, which needs no network and quotes no hidden test."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import nbformat
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode
from nbgrader.api import Gradebook

from lessons_lib.classroom import marking, typesetting
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.restoring import is_test, name_of
from lessons_lib.classroom.results import result
from lessons_lib.core.records import digest, write

TEMPLATE = Path(__file__).with_name("feedback.html").read_text("utf-8")
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp")
# What an error means to the student, where its own words do not say.
MEANINGS = {
    "NotImplementedError": "Not attempted.",
    "KeyboardInterrupt": "This cell ran out of time, and was stopped.",
}


class Points(NamedTuple):
    """The mark of one cell, or of all the cells of a task."""

    score: float
    top: float
    waiting: bool  # For the instructor's mark.
    by_hand: bool = False


class Sheet(NamedTuple):
    """All that a page shows, besides the student's notebook."""

    student: str
    score: float
    is_marked: bool
    notes: list[str]
    points: dict[str, Points]
    comments: dict[str, str]


class Handout:
    """What the pages of one assignment share."""

    def __init__(self, course: Course, assignment: str) -> None:
        cells = nbformat.read(course.file("release", assignment), 4).cells
        self.shown = {name_of(cell): cell.source for cell in cells if is_test(cell)}
        self.title, self.tasks = _outline(cells, assignment)
        model = nbformat.read(course.file("source", assignment), 4).cells
        lines = {line.strip() for c in model if is_test(c) for line in c.source.splitlines()}
        public = "\n".join(cell.source for cell in cells)
        self.secrets = [line for line in lines if len(line) > 20 and line not in public]

    def censor(self, text: str) -> str:
        """Return output without any line that quotes a hidden test."""
        lines = strip_ansi(text).split("\n")
        return "\n".join(line for line in lines if not any(s in line for s in self.secrets))


def write_feedback(course: Course, assignment: str) -> Iterator[str]:
    """Renew the pages whose work, marks or comments have changed."""
    handout, template = Handout(course, assignment), _template()
    shared = TEMPLATE + course.record.get(f"release/{assignment}", "")
    with course.gradebook() as book:
        sheets = {s.id: _sheet(course, book, s.id, assignment) for s in course.students()}
    for student, sheet in sheets.items():
        page = course.file("feedback", assignment, student, ".html")
        marked = course.file("autograded", assignment, student)
        work = marked.read_bytes() if sheet.points and marked.exists() else b""
        state = digest((shared + repr(sheet)).encode() + work)
        if page.exists() and state.encode() in page.read_bytes():
            continue
        try:
            cells = nbformat.reads(work.decode(), 4).cells if work else []
        except ValueError:
            cells = []
            yield f"{student}/{assignment}: {marked} is damaged. Grade with --again."
        tasks = _tasks(handout, sheet.points)
        text = template.render(sheet=sheet, handout=handout, tasks=tasks, cells=cells, state=state)
        write(page, text.encode(errors="replace"))
        _copy_pictures(course.file("release", assignment).parent, page.parent)


def _template() -> jinja2.Template:
    pages = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    pages.globals |= {"typesetting": typesetting, "name_of": name_of, "messages": _messages}
    pages.filters["number"] = lambda value: f"{value:g}"
    return pages.from_string(TEMPLATE)


def _sheet(course: Course, book: Gradebook, student: str, assignment: str) -> Sheet:
    grades, outcome = (
        marking.grades(book, student, assignment),
        result(course, book, student, assignment),
    )
    person = book.find_student(student)
    name = " ".join(filter(None, [person.first_name, person.last_name]))
    comments = grades[0].notebook.comments if grades else []
    return Sheet(
        f"{name} ({student})" if name else student,
        outcome.score,
        outcome.is_marked,
        # The page says in its own words what is not yet marked.
        [note for note in outcome.notes if not note.endswith(marking.UNMARKED)],
        dict(sorted((grade.name, _points(grade)) for grade in grades)),
        dict(sorted((c.name, c.comment) for c in comments if c.comment)),
    )


def _points(grade: Any) -> Points:
    by_hand = grade.manual_score is not None
    waiting = not by_hand and grade.auto_score is None
    return Points(marking.total([grade]), grade.cell.max_score, waiting, by_hand)


def _outline(cells: list[NotebookNode], assignment: str) -> tuple[str, dict[str, str]]:
    """Return an assignment's title, and for each marked cell the heading that it stands under."""
    title, heading, tasks = "", "", {}
    for cell in cells:
        prose = re.sub(r"(?s)```.*?```", "", cell.source) if cell.cell_type == "markdown" else ""
        for level, text in re.findall(r"(?m)^(#+) +(.+)", prose):
            if level == "#" and not title:
                title = text
            else:  # The gradebook knows the points better, for they may have been moved.
                heading = re.sub(r"\s*\([\d.]+ points?\)\s*$", "", text)
        if name := name_of(cell):
            tasks[name] = heading or name
    return title or assignment, tasks


def _tasks(handout: Handout, points: dict[str, Points]) -> list[tuple[str, str, Points]]:
    """Return the heading of each task, the name of its first marked cell, and its points."""
    groups: dict[str, list[str]] = {}
    for name in filter(points.__contains__, handout.tasks):
        groups.setdefault(handout.tasks[name], []).append(name)
    rows = []
    for heading, names in groups.items():
        scores, tops, waiting, _ = zip(*(points[name] for name in names))
        rows.append((heading, names[0], Points(sum(scores), sum(tops), any(waiting))))
    return rows


def _messages(cell: NotebookNode) -> list[str]:
    """Return what went wrong in a cell. A traceback could quote a hidden test, so none is shown."""
    errors = [output for output in cell.get("outputs", []) if output.output_type == "error"]
    plain = ("AssertionError", "CellTimeoutError", "DeadKernelError")
    texts = []
    for error in errors:
        text = error.evalue if error.ename in plain else f"{error.ename}: {error.evalue}"
        texts.append(MEANINGS.get(error.ename, text) or "The check did not hold.")
    return texts[:1]


def _copy_pictures(release: Path, folder: Path) -> None:
    """Copy the pictures that an assignment's text may show."""
    for path in (path for path in release.rglob("*") if path.suffix.lower() in PICTURES):
        target = folder / path.relative_to(release)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)
        shutil.copyfile(path, target)
