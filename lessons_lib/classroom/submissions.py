"""From a folder of handed-in files to nbgrader's submitted/<student>/<assignment>."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lessons_lib.classroom.course import Course
from lessons_lib.classroom.roster import Student, words
from lessons_lib.core.records import digest, write

MAX_BYTES = 50 * 10**6


def collect(course: Course, folder: Path) -> Iterator[str]:
    """Copy in every notebook not seen before, and yield what the instructor must look at."""
    students, assignments = course.students(), course.assignments()
    handed_in = defaultdict(list)
    for path in _files(folder):
        name = path.relative_to(folder)
        try:
            _check_file(path)
            assignment = _assignment(name, _notebook(path.read_bytes()), assignments)
            handed_in[owner(name, students, assignment), assignment].append(path)
        except (ValueError, OSError) as error:
            yield f"{name} was not collected: {error}"
    for (student, assignment), paths in handed_in.items():
        yield from _receive(course, student, assignment, paths)


def is_notebook(path: Path) -> bool:
    """Return whether a file is a notebook that can be read."""
    return _notebook(path.read_bytes()) is not None


def owner(name: Path, students: list[Student], assignment: str) -> str:
    """Return the student whose id or full name stands in the first part of a path that has one.

    The id typed inside the notebook is no guide: a copied notebook has the friend's.
    """
    for part in (*name.parent.parts, name.name.partition(".ipynb")[0]):
        if exact := [student.id for student in students if student.id == part]:
            return exact[0]
        text = words(re.sub(rf"{re.escape(assignment)}(-\d\b)?|\(\d+\)", " ", part, flags=re.I))
        found = [(place, s.id) for s in students for place in _mentions(s, text)]
        # Where ann.lee stands, ann does not count.
        named = {s for place, s in found if not any(place < other for other, _ in found)}
        if len(named) > 1:
            raise ValueError(f"its name fits {' and '.join(sorted(named))}. Rename it to one id.")
        if named:
            return named.pop()
    raise ValueError("its path has no id or full name from the class list. Rename it to the id.")


def _mentions(student: Student, text: tuple[str, ...]) -> Iterator[set[int]]:
    """Yield the positions of the words in ``text`` that name the student."""
    last, _, first = student.last_name.partition(",")
    family, given = words(last), words(student.first_name or first)
    names = [words(student.id)]
    if len(given + family) > 1:
        names += [given + family, family + given, ("".join(family + given),)]
    for name in names:
        # A short number further on is more likely a date or a version than an id.
        starts = [0] if re.fullmatch(r"\d\d?", " ".join(name)) else range(len(text))
        yield from (set(range(i, i + len(name))) for i in starts if text[i : i + len(name)] == name)


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        hidden = any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
        clutter = path.name.lower() in ("timestamp.txt", "thumbs.db", "desktop.ini")
        if not hidden and not clutter and (path.is_symlink() or not path.is_dir()):
            yield path


def _check_file(path: Path) -> None:
    if path.is_symlink() or not path.is_file():
        raise ValueError("it is a link, or not an ordinary file.")
    if ".ipynb" not in path.name.lower():
        raise ValueError("unpack it first." if path.suffix == ".zip" else "it is not a notebook.")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES / 1e6:g} MB. Clear its outputs.")


def _notebook(content: bytes) -> dict[str, Any] | None:
    try:
        notebook = json.loads(content)
        return notebook if notebook["cells"] and isinstance(notebook["metadata"], dict) else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def _assignment(name: Path, notebook: dict[str, Any] | None, assignments: list[str]) -> str:
    """Return the assignment that the notebook says it is, or else the one in its path."""
    label = notebook["metadata"].get("lessons") if notebook else None
    if isinstance(label, dict) and label.get("assignment") in assignments:
        return str(label["assignment"])
    if len(named := [a for a in assignments if a.lower() in str(name).lower()]) == 1:
        return named[0]
    damage = "it is none of the assignments" if notebook else "it is damaged"
    raise ValueError(f"{damage}, and its path names no assignment, such as {assignments[0]}.")


def _receive(course: Course, student: str, assignment: str, paths: list[Path]) -> Iterator[str]:
    """Make the latest new file the submission. Every version stays in received/."""
    target, job = course.file("submitted", assignment, student), f"{student}/{assignment}"
    shelf = lambda content: course.root / f"received/{job}-{digest(content)[:12]}.ipynb"
    paths.sort(key=lambda path: (is_notebook(path), path.stat().st_mtime))
    new = {content: path for path in paths if not shelf(content := path.read_bytes()).exists()}
    if not new:
        return
    content = list(new)[-1]
    notebook, note = _notebook(content), ""
    if target.exists():
        write(shelf(target.read_bytes()), target.read_bytes())
    if notebook is None and target.exists() and is_notebook(target):
        note = f"{new[content].name} is damaged, so the earlier version stands"
    else:
        # nbgrader reads only plain UTF-8, and editors on Windows may save with a byte-order mark.
        plain = notebook is None or json.detect_encoding(content) == "utf-8"
        write(target, content if plain else json.dumps(notebook, indent=1).encode())
        if len(new) > 1:
            note = f"{len(new)} versions came at once, and {new[content].name} was taken"
    for version in new:
        write(shelf(version), version)
    course.remember(f"received/{job}", note)
    if note:
        yield f"{job}: {note}."
