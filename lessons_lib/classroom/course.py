"""A course folder: nbgrader's own layout, and a record of the work that we have had it do.

The record, ``.lessons-course.json``, maps a job's name to a digest of what the job was done on, or
to a note about it. It holds no marks. Without it the jobs are only done again.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from nbgrader.api import Gradebook

from lessons_lib.classroom.roster import Student
from lessons_lib.core.records import digest, read_record, write
from lessons_lib.coursework import canonical

RECORD = ".lessons-course.json"
CONFIG = "nbgrader_config.py"
MAX_MEMORY = 4 * 2**30

_CONFIG_TEXT = """\
from lessons_lib.classroom import settings

c = get_config()  # noqa: F821
settings.apply(c)

# Your own nbgrader settings go here.
"""


class Course:
    """The folder that holds one class's assignments, submissions and marks."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if set("[*?") & set(str(self.root)):
            raise ValueError(f"nbgrader cannot work in {self.root}: avoid [, * and ? in the path.")
        self.record = read_record(self.root / RECORD)
        self._writing = threading.Lock()

    def assignments(self) -> list[str]:
        """Return the names of the assignments that have a source."""
        folders = {path.parent.name for path in self.root.glob("source/[!.]*/*.ipynb")}
        return sorted(name for name in folders if self.file("source", name).exists())

    def notebook(self, assignment: str) -> str:
        """Return the name of an assignment's notebook: its folder's, unless it stands alone."""
        names = [path.stem for path in (self.root / "source" / assignment).glob("[!.]*.ipynb")]
        return names[0] if len(names) == 1 else assignment

    def file(self, step: str, assignment: str, student: str = "", suffix: str = ".ipynb") -> Path:
        """Return the place of an assignment at one of nbgrader's steps, such as "submitted"."""
        return self.root / step / student / assignment / f"{self.notebook(assignment)}{suffix}"

    def gradebook(self) -> Gradebook:
        """Return nbgrader's database, for a ``with`` block."""
        # nbgrader looks for alembic on the PATH, which misses it in an environment not activated.
        if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
            os.environ["PATH"] = os.pathsep.join([scripts, *os.get_exec_path()])
        return Gradebook(f"sqlite:///{self.root / 'gradebook.db'}")

    def students(self) -> list[Student]:
        """Return everyone who has ever been on the class list."""
        with self.gradebook() as book:
            rows = [(s.id, s.last_name, s.first_name, s.email) for s in book.students]
        return sorted(Student(*(cell or "" for cell in row)) for row in rows)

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


def _limit_memory(pid: int) -> None:
    """Keep a list that grows for ever from taking the machine's memory, where the system allows."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.prlimit(pid, resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))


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


def enrol(course: Course, students: list[Student]) -> Iterator[str]:
    """Add the new students and update the others' names. Nobody is removed."""
    known = {canonical(student.id): student.id for student in course.students()}
    added = sum(canonical(student.id) not in known for student in students)
    with course.gradebook() as book:
        for name, last, first, email in students:
            given = {"last_name": last, "first_name": first, "email": email}
            given = {key: value for key, value in given.items() if value}
            book.update_or_create_student(known.pop(canonical(name), name), **given)
    yield f"{len(students)} students, {added} of them new."
    if known:
        yield f"Kept, though no longer on the list: {', '.join(known.values())}."


def release(course: Course) -> Iterator[str]:
    """Have nbgrader make the student version of each source that is new or has changed."""
    with course.gradebook() as book:
        known = {assignment.name for assignment in book.assignments}
    for name in course.assignments():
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
        course.remember(f"release/{name}", version)
        yield f"Made {target.relative_to(course.root)}."
