"""An assignment that has each kind of cell, and takes no time to run."""

from mock_class import hand_in
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lessons_lib.classroom.course import Course, add_sources, release

SECRET = "numbers_never_shown"
HIDDEN = f"""### BEGIN HIDDEN TESTS
for got in ({SECRET} := [10, 20]):
    check(double(got) == sum([got, got]), "Large numbers too.")
### END HIDDEN TESTS"""


def cell(name, source, points=None, solution=False, make=new_code_cell):
    flags = {"grade": points is not None, "locked": not solution, "solution": solution}
    flags |= {"grade_id": name, "schema_version": 3} | ({"points": points} if points else {})
    if solution:
        source = f"### BEGIN SOLUTION\n{source}\n### END SOLUTION"
    return make(source, id=name, metadata={"nbgrader": flags})


def quiz():
    cells = [
        new_markdown_cell("# A quiz"),
        cell("setup", "def check(truth, hint):\n    assert truth, hint"),
        new_markdown_cell("## Task 1: Double (8 points)"),
        cell("task1", "double = lambda x: 2 * x", solution=True),
        cell("task1-a", "got = 2\ngot\ncheck(double(got) == 4, 'Twice.')", 3),
        cell("task1-b", HIDDEN, 5),
        new_markdown_cell("## Task 2: Halve (2 points)"),
        cell("task2", "half = lambda x: x / 2", solution=True),
        cell("task2-a", "(half(2) == 1) + (half(1) == 0.5)  # nbgrader's partial credit", 2),
        new_markdown_cell("## Explain\n\nWhy is $2x = x + x$?"),
        cell("written", "By distributivity.", 5, solution=True, make=new_markdown_cell),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def make_course(home):
    hand_in(quiz(), home / "quiz.ipynb")
    course = Course(home / "course")
    list(add_sources(course, [home / "quiz.ipynb"]))
    with course.gradebook() as book:
        book.add_student("ann", first_name="Ann", last_name="<b>Lee</b>")
        for student in ("bob", "cy", "di"):
            book.add_student(student)
    list(release(course))
    return course
