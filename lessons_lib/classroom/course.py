"""A course folder: nbgrader's own layout, and a record of the work that we have had it do.

The record, ``.lessons-course.json``, maps a job's name to a digest of what the job was done on, or
to a note about it. It holds no marks. Without it the jobs are only done again.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nbgrader.api import Gradebook

from lessons_lib.classroom import contents
from lessons_lib.classroom.ledger import Ledger, Person
from lessons_lib.classroom.roster import Student, Table, cell
from lessons_lib.core import limits
from lessons_lib.core.records import digest, read_record, write
from lessons_lib.coursework import canonical

RECORD = ".lessons-course.json"
CONFIG = "nbgrader_config.py"

_CONFIG_TEXT = """\
from lessons_lib.classroom import settings

c = get_config()  # noqa: F821
settings.apply(c)

# Your own nbgrader settings go here.
"""


class Course:
    """The folder that holds one class's assignments, submissions and marks."""

    def __init__(self, root: Path) -> None:
        self.given, self.root = root, root.resolve()
        if set("[*?") & set(str(self.root)):
            raise ValueError(f"nbgrader cannot work in {self.root}: avoid [, * and ? in the path.")
        self.record = read_record(self.root / RECORD)
        self.ledger = Ledger(self.root)
        self._writing = threading.Lock()
        self._closed_books: list[Gradebook] = []

    def assignments(self) -> list[str]:
        """Return the names of the assignments that have a source."""
        folders = {path.parent.name for path in self.root.glob("source/[!.]*/*.ipynb")}
        return sorted(name for name in folders if self.file("source", name).exists())

    def notebook(self, assignment: str) -> str:
        """Return the name of an assignment's notebook: its folder's, unless it stands alone."""
        names = [path.stem for path in (self.root / "source" / assignment).glob("[!.]*.ipynb")]
        if len(names) > 1 and assignment not in names:  # A stray one must not hide the assignment.
            names = [n for n in names if (self.root / f"release/{assignment}/{n}.ipynb").exists()]
        return names[0] if len(names) == 1 else assignment

    def file(self, step: str, assignment: str, student: str = "", suffix: str = ".ipynb") -> Path:
        """Return the place of an assignment at one of nbgrader's steps, such as "submitted"."""
        return self.root / step / student / assignment / f"{self.notebook(assignment)}{suffix}"

    @contextmanager
    def gradebook(self) -> Iterator[Gradebook]:
        """Open nbgrader's database for a ``with`` block."""
        try:
            book = self._closed_books.pop()  # A new one would compile every query afresh.
        except IndexError:
            book = _connect(self.root / "gradebook.db")
        with book:
            yield book
        self._closed_books.append(book)

    def students(self) -> list[Student]:
        """Return everyone who has been on the class list, and has not been removed."""
        with self.gradebook() as book:
            rows = [(s.id, s.last_name, s.first_name, s.email) for s in book.students]
        return sorted(Student(*(cell or "" for cell in row)) for row in rows)

    def identifiers(self, student: str) -> list[str]:
        """Return a student's main id, and the other identifiers that are theirs alone."""
        people = self.ledger.people
        others = (
            p.identifiers(name) for name, p in people.items() if name != student and not p.removed
        )
        own = people.get(student, Person()).identifiers(student).difference(*others)
        return [student, *sorted(own - {canonical(student)})]

    def id_column(self, table: Table) -> str | None:
        """Return the heading that the instructor once gave with --id-column, if a table has it."""
        heading = self.ledger.id_column
        place = table.place(heading) if heading else None
        return heading if any(cell(row, place) for _, row in table.rows) else None

    def known(self, assignment: str) -> str:
        """Return the name of an assignment as the instructor typed it, if there is one."""
        if assignment not in self.assignments():
            names = ", ".join(self.assignments())
            raise ValueError(f"There is no assignment {assignment!r}: choose among {names}.")
        return assignment

    def command(self, name: str, *arguments: object) -> str:
        """Return a command for this course, as the instructor would type it."""
        words = ["lessons", name, str(self.given), *map(str, arguments)]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def forget(self, *jobs: str) -> None:
        """Take jobs from the record, so that they are done again."""
        with self._writing:
            if [job for job in jobs if self.record.pop(job, None) is not None]:
                write(self.root / RECORD, json.dumps(self.record, indent=1).encode())

    def remember(self, job: str, text: str) -> None:
        """Add to the record at once, so that an interrupted command can go on where it stopped."""
        with self._writing:
            self.record[job] = text
            write(self.root / RECORD, json.dumps(self.record, indent=1).encode())

    def nbgrader(self, *arguments: str, log: Path, limit: float | None = None) -> bool:
        """Run nbgrader for at most ``limit`` seconds, and return whether it succeeded."""
        # Another environment's python3 kernel would lack lessons_lib, and fail every test.
        environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-m", "nbgrader", *arguments]
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("wb") as file, tempfile.TemporaryDirectory() as sockets:
            if os.name != "nt":
                command += ["--KernelManager.transport=ipc", f"--KernelManager.ip={sockets}/k"]
            process = subprocess.Popen(
                command,
                cwd=self.root,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
            )
            try:
                _limit_memory(process.pid)
                return process.wait(limit) == 0
            except subprocess.TimeoutExpired:
                return False
            finally:
                process.kill()  # A kernel ends itself when its parent has gone.
                process.wait()


def _connect(path: Path) -> Gradebook:
    # nbgrader looks for alembic on the PATH, which misses it in an environment not activated.
    if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([scripts, *os.get_exec_path()])
    # SQLite has one writer at a time, and by default the others give up after five seconds.
    return Gradebook(f"sqlite:///{path}?timeout=120")


def _limit_memory(pid: int) -> None:
    """Keep a list that grows for ever from taking the machine's memory, where the system allows."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.prlimit(pid, resource.RLIMIT_AS, (limits.MAX_KERNEL_MEMORY,) * 2)


def find_sources() -> list[Path]:
    """Return the assignments of the checkout that we run in, or were installed from."""
    for root in (Path.cwd(), *Path.cwd().parents, Path(__file__).parents[2]):
        if sources := sorted(root.glob("book/assignments/*.ipynb")):
            return sources
    raise ValueError(
        "The package has no assignments, since they hold the solutions. "
        "Run this in a clone of the course's repository."
    )


def add_sources(course: Course, sources: list[Path]) -> Iterator[str]:
    """Copy in what is missing. A source that is there may have been handed out, so it stays."""
    if not (course.root / CONFIG).exists():
        write(course.root / CONFIG, _CONFIG_TEXT.encode())
    for source in sources:
        target = course.file("source", source.stem)
        if not target.exists():
            write(target, source.read_bytes())
        elif target.read_bytes() != source.read_bytes():
            yield f"Kept your {target.relative_to(course.root)}, which differs from the book's."


def release(course: Course) -> Iterator[str]:
    """Have nbgrader make the student version of each source that is new or has changed."""
    with course.gradebook() as book:
        known = {assignment.name for assignment in book.assignments}
    for name in course.assignments():
        yield from _label_again(course, name)
        version, target = (
            digest(course.file("source", name).read_bytes()),
            course.file("release", name),
        )
        if name in known and target.exists() and course.record.get(f"release/{name}") == version:
            continue
        log = course.root / f"logs/{name}.log"
        with tempfile.TemporaryDirectory() as spare:
            if target.parent.exists():  # nbgrader deletes the old version before it tries.
                shutil.copytree(target.parent, spare, dirs_exist_ok=True)
            if not course.nbgrader("generate_assignment", name, "--force", log=log):
                shutil.copytree(spare, target.parent, dirs_exist_ok=True)
                raise ValueError(
                    f"nbgrader refused the source of {name}: see {log}. Once work has been "
                    "graded, its cells may be edited but not added or removed."
                )
        if _label(target) != name:
            write(target, contents.labelled(target.read_bytes(), name))
        course.remember(f"release/{name}", version)
        yield f"Made {target.relative_to(course.root)}."
    yield from _strays(course)


def _label(path: Path) -> str:
    return contents.read(path.read_bytes()).label


def _label_again(course: Course, name: str) -> Iterator[str]:
    """Mend the label of a student version that the formgrader or the first release has made."""
    target = course.file("release", name)
    if target.exists() and (label := _label(target)) != name:
        if label:  # Students may have that version, so the label no longer settles anything.
            course.ledger.mislabelled[name] = label
            course.ledger.save()
            yield f"Check: {target.relative_to(course.root)} was labelled {label}. It is mended."
        write(target, contents.labelled(target.read_bytes(), name))


def _strays(course: Course) -> Iterator[str]:
    sources = {course.file("source", name) for name in course.assignments()}
    notebooks = [
        *course.root.glob("source/[!.]*.ipynb"),
        *course.root.glob("source/[!.]*/[!.]*.ipynb"),
    ]
    for path in sorted(set(notebooks) - sources):
        yield (
            f"Check: {path.relative_to(course.root)} is not graded. An assignment is one notebook: "
            "give it a folder of its own in source."
        )
