"""Times ``lessons grade`` on a Canvas download of Assignment 1, as in ``large_class.py 200``."""

import argparse
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from mock_class import gradebook, lessons, points, solved

ASSIGNMENT = "a1-indexing"


def make_class(home, count):
    """Return a course and its download. Every fourth student has left Task 2 undone."""
    course, download = home / "course", home / "submissions.zip"
    rows = [f'"Student, No{n}",{5000 + n},s{n},A' for n in range(count)]
    (home / "roster.csv").write_text("\n".join(["Student,ID,SIS Login ID,Section", *rows]))
    lessons("course", course, home / "roster.csv")
    with zipfile.ZipFile(download, "w") as archive:
        for n in range(count):
            notebook = solved(
                course, ASSIGNMENT, f"s{n}", **({"task2": None} if n % 4 == 3 else {})
            )
            name = f"studentno{n}_{5000 + n}_{9000 + n}_{ASSIGNMENT}.ipynb"
            archive.writestr(name, nbformat.writes(notebook))
    return course, download


def seconds(*arguments):
    """Run the command with its progress in view, and return how long it took."""
    start = time.perf_counter()
    subprocess.run([Path(sys.executable).with_name("lessons"), *arguments], check=True)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", type=int)
    count = parser.parse_args().students
    with tempfile.TemporaryDirectory() as home:
        course, download = make_class(Path(home), count)
        first, again = seconds("grade", course, download), seconds("grade", course, download)
        marks = {student: float(row[ASSIGNMENT]) for student, row in gradebook(course).items()}
    full, task2 = points(ASSIGNMENT), points(ASSIGNMENT, "task2")
    assert marks == {f"s{n}": full - task2 * (n % 4 == 3) for n in range(count)}, marks
    print(f"{count} students, all marks right: {first:.0f} s. The same zip again: {again:.0f} s.")


if __name__ == "__main__":
    main()
