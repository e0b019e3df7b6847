"""A course with one tiny assignment, and files built to the formats of the three platforms."""

import csv
import io
import json
import re
import zipfile
from functools import cache

import nbformat
import pytest
from mock_class import hand_in
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lessons_lib import cli
from lessons_lib.classroom import course as folders
from lessons_lib.classroom import feedback, marking

KERNEL = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
_course = cache(folders.Course)  # Only for its database, which is slow to open.


def run(*arguments):
    return cli.main(list(map(str, arguments)))


def source(question="Why?"):
    """Return an assignment: 6 points for a task, 2 for the right id, and 2 for an essay."""

    def marked(name, points=None, solution=False):
        flags = {"grade": points is not None, "locked": not solution, "solution": solution}
        flags |= {"grade_id": name, "schema_version": 3} | ({"points": points} if points else {})
        return {"id": name, "metadata": {"nbgrader": flags}}

    own = "from lessons_lib import coursework\ncoursework.graded_id(STUDENT_ID)"
    cells = [
        new_code_cell('STUDENT_ID = "your-id"', id="student"),
        new_code_cell("answer = 42", **marked("task", solution=True)),
        new_code_cell("assert answer == 42", **marked("test", 6)),
        new_code_cell(own, **marked("own", 2)),
        new_markdown_cell(question, **marked("question")),
        new_markdown_cell("Because.", **marked("essay", 2, solution=True)),
    ]
    return new_notebook(cells=cells, metadata=KERNEL)


def blank_course(factory):
    """Return a course with the assignments quiz and test2, and no students. It is made once."""
    home = factory.getbasetemp() / "quiz-class"
    if not (home / "made").exists():
        hand_in(source(), home / "quiz.ipynb")
        hand_in(source("Why not?"), home / "test2.ipynb")
        course = folders.Course(home / "course")
        list(folders.add_sources(course, sorted(home.glob("*.ipynb"))))
        list(folders.release(course))
        course.root.rename(home / "made")
    return home / "made"


def enrol(course, text, *options):
    """Run lessons course on a class list, without the book's assignments."""
    path = course.with_name("roster.csv")
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folders, "find_sources", list)
        return run("course", course, path, *options)


def work(course, typed="your-id", answer=42, essay="Because.", assignment="quiz"):
    """Return the bytes of a student's notebook."""
    (path,) = course.glob(f"release/{assignment}/*.ipynb")
    notebook = json.loads(path.read_bytes())
    texts = {"student": f'STUDENT_ID = "{typed}"', "task": f"answer = {answer}", "essay": essay}
    for cell in notebook["cells"]:
        cell["source"] = texts.get(cell["id"], cell["source"])
    return json.dumps(notebook).encode()


def zipped(files, day=1):
    """Return a zip. Canvas and Moodle date its entries by the download."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name, (2026, 10, day, 9, 0, 0)), data)
    return content.getvalue()


def download(course, files, day=1):
    path = course.with_name(f"download {day}.zip")
    path.write_bytes(zipped(files, day))
    return path


def attempt(user, time, content, title="Quiz_one", name="A Student"):
    """Return the file of an attempt on Blackboard, and its receipt."""
    stem = f"{title}_{user}_attempt_{time}"
    receipt = f"Name: {name} ({user})\r\nAssignment: {title}\r\nCurrent Grade: Needs Grading\r\n"
    return {f"{stem}.txt": receipt} | ({f"{stem}_quiz.ipynb": content} if content else {})


def table(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def submitted(course, student, assignment="quiz"):
    paths = list(course.glob(f"submitted/{student}/{assignment}/*.ipynb"))
    return paths[0].read_bytes() if paths else None


def version_of(course, content):
    """Return the number of the last version with this content."""
    versions = folders.Course(course).ledger.versions
    return [v.number for v in versions if v.stored and (course / v.stored).read_bytes() == content][
        -1
    ]


def mark_essay(course, student, score, comment=None):
    """Do what the formgrader does."""
    with _course(course).gradebook() as book:
        grade = book.find_grade("essay", "quiz", "quiz", student)
        grade.manual_score, grade.needs_manual_grade = score, score is None
        book.find_comment("essay", "quiz", "quiz", student).manual_comment = comment
        book.db.commit()


def essay_mark(course, student):
    """Return the essay's hand mark, its comment, and whether it needs a look."""
    with _course(course).gradebook() as book:
        grade = book.find_grade("essay", "quiz", "quiz", student)
        comment = book.find_comment("essay", "quiz", "quiz", student).manual_comment
        return grade.manual_score, comment, grade.needs_manual_grade


def without_kernels(patch):
    """Put a quick stand-in for nbgrader's run: 8 points for the answer 42, and no feedback."""

    def autograde(course, *arguments, log, limit=None, **_):
        if arguments[0] != "autograde":
            return real(course, *arguments, log=log, limit=limit)
        assignment = arguments[1]
        student = re.search(r"student_id=(\S+)", " ".join(arguments))[1]
        notebook = nbformat.read(course.file("submitted", assignment, student), 4)
        right = any(cell.source == "answer = 42" for cell in notebook.cells)
        with course.gradebook() as book, book.db.no_autoflush:
            book.update_or_create_submission(assignment, student)
            for grade in marking.grades(book, student, assignment):
                grade.auto_score = None if grade.name == "essay" else right * grade.max_score
                grade.needs_manual_grade = grade.name == "essay" or grade.manual_score is not None
            book.db.commit()
        hand_in(notebook, course.file("autograded", assignment, student))
        return True

    def page(course, assignment):
        for student in course.students():
            path = course.file("feedback", assignment, student.id, ".html")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(student.id, encoding="utf-8")
        return []

    real = folders.Course.nbgrader
    patch.setattr(folders.Course, "nbgrader", autograde)
    patch.setattr(feedback, "write_feedback", page)
