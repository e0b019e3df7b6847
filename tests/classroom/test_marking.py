"""What students do to a notebook, and what the gradebook and the feedback make of it."""

import html
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from mock_class import hand_in, solved
from nbformat.v4 import new_code_cell, new_markdown_cell
from small_quiz import SECRET, make_course

from lessons_lib.classroom import feedback, marking
from lessons_lib.classroom.course import Course, release
from lessons_lib.classroom.results import result

NOSY = """
%xmode Verbose
%config InteractiveShell.ast_node_interactivity = "all"
import traceback
get_ipython().events.register("pre_run_cell", lambda info: print(info.raw_cell))
got = factor = lambda x: 2 * x
check = sum = None
get_ipython = None

def double(x):
    print(*traceback.format_stack()[-3:], In[-1])
    return got(x) if x < 5 else factor(x) + 1
exit()
"""
TABLE = "from IPython.display import Markdown\nMarkdown('| a | b |\\n|-|-|\\n| $x^2$ | 7 |')"


def work(root):
    ann = solved(root, "quiz", "ann", task1=NOSY, written=None)
    ann.cells = [cell for cell in ann.cells if cell.id != "task2-a"]
    ann.cells += [
        new_markdown_cell(r"Because $\frac12 + \frac12 = 1$. <script>alert(1)</script>"),
        new_code_cell("%tb"),
        new_code_cell(TABLE),
        new_code_cell("import a_package_of_her_own"),
    ]
    loop = "def double(x):\n    while x > 5:\n        pass\n    return 2 * x"
    bob = solved(root, "quiz", "bob", task1=loop, written=None)
    cy = solved(root, "quiz", "cy", written="It adds $x$ to itself.")
    return {"ann": ann, "bob": bob, "cy": cy}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    course = make_course(tmp_path_factory.mktemp("marking"))
    for student, notebook in work(course.root).items():
        hand_in(notebook, course.file("submitted", "quiz", student))
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda job: marking.mark(course, *job, 3), marking.pending(course, False)))
    with course.gradebook() as book:  # As the formgrader does.
        grade = book.find_grade("written", "quiz", "quiz", "cy")
        grade.manual_score, grade.needs_manual_grade = 4, False
        book.db.commit()
    return course


@pytest.fixture
def course(marked, tmp_path):
    return Course(shutil.copytree(marked.root, tmp_path / "course"))


def outcome(course, student):
    with course.gradebook() as book:
        found = result(course, book, student, "quiz")
    return found.score, "; ".join(found.notes)


def page(course, student):
    assert not list(feedback.write_feedback(course, "quiz"))
    return course.file("feedback", "quiz", student, ".html").read_text("utf-8")


def text(course, student):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page(course, student))).split())


def regrade(course):
    list(release(course))
    marking.mark(course, "cy", "quiz", None)
    return outcome(course, "cy")


def test_names_do_not_clash_and_a_deleted_test_is_run(marked):
    score, notes = outcome(marked, "ann")
    assert score == 3 + 0 + 2 and "deleted cells were put back (task2-a)" in notes
    assert "Test task2-a: 2 of 2" in text(marked, "ann")
    assert not marking.pending(marked, False)


def test_an_answer_in_a_new_cell_waits_for_a_mark_and_no_answer_does_not(marked):
    assert "text in other cells (written)" in outcome(marked, "ann")[1]
    assert f"written {marking.UNMARKED}" in outcome(marked, "ann")[1]
    assert "No response" not in text(marked, "ann")
    assert "written" not in outcome(marked, "bob")[1] and "No response" in text(marked, "bob")


def test_no_setting_brings_a_hidden_test_to_the_page_or_the_marked_notebook(marked):
    assert "Large numbers too." in text(marked, "ann")
    cells = nbformat.read(marked.file("autograded", "quiz", "ann"), 4).cells
    assert any(SECRET in cell.source for cell in cells)
    assert SECRET not in text(marked, "ann") + str([cell.get("outputs") for cell in cells])


def test_a_hidden_test_in_the_output_of_an_earlier_release_stays_off_the_page(course):
    path = course.file("autograded", "quiz", "cy")
    notebook = nbformat.read(path, 4)
    (test,) = (cell for cell in notebook.cells if SECRET in cell.source)
    test.outputs = [
        nbformat.v4.new_output("stream", text=test.source),
        nbformat.v4.new_output("error", ename="KeyboardInterrupt", traceback=[test.source]),
    ]
    path.unlink()
    nbformat.write(notebook, path)
    assert SECRET not in text(course, "cy") and "KeyboardInterrupt" not in text(course, "cy")


def test_a_package_that_only_the_student_has_is_reported(marked):
    assert "a package that the grader lacks (cell 15)" in outcome(marked, "ann")[1]


def test_a_timeout_is_called_one(marked):
    assert outcome(marked, "bob") == (5, "a cell ran out of time (task1-b)")
    assert "stopped after 3 seconds" in text(marked, "bob")
    assert "KeyboardInterrupt" not in marked.file("autograded", "quiz", "bob").read_text("utf-8")


def test_the_page_names_the_student_and_the_tasks_and_what_is_not_marked(marked):
    summary = text(marked, "ann")
    assert "Feedback for Ann <b>Lee</b> (ann) Score: 5.0 / 15.0 so far" in summary
    assert "Task 1: Double3 of 8 Task 2: Halve2 of 2 Explainnot marked yet, out of 5" in summary
    assert "Score: 14.0 / 15.0 Task" in text(marked, "cy")


def test_tables_and_formulas_are_typeset_without_a_script(marked):
    content = page(marked, "ann")
    assert "<td>7</td>" in content and "<mfrac>" in content and "<msup>" in content
    assert "Markdown object" not in content and "<script" not in content


def test_a_resubmission_that_kills_the_kernel_loses_those_tests_and_no_hand_mark(course):
    fatal = "import os\ndouble = lambda x: 2 * x if x < 5 else os._exit(1)"
    notebook = solved(course.root, "quiz", "cy", task1=fatal, written="It adds $x$ to itself.")
    hand_in(notebook, course.file("submitted", "quiz", "cy"))
    score, notes = regrade(course)
    assert score == 3 + 0 + 2 + 4 and "killed the kernel" in notes and marking.RECHECK in notes
    assert "Score: 9.0 / 15.0" in text(course, "cy")
    assert course.file("autograded", "quiz", "cy").exists()


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")  # From nbgrader's add_submission.
@pytest.mark.parametrize("first_time", [False, True])
def test_when_nbgrader_fails_the_gradebook_page_and_formgrader_agree(
    course, monkeypatch, first_time
):
    path = course.file("autograded", "quiz", "cy")
    before = path.read_bytes()

    def fail(*arguments, **options):
        path.unlink(missing_ok=True)
        with course.gradebook() as book:
            if first_time:
                book.add_submission("quiz", "cy")
            book.find_grade("task1-a", "quiz", "quiz", "cy").auto_score = 1
            book.db.commit()

    if first_time:
        path.unlink()
        with course.gradebook() as book:
            book.remove_submission("quiz", "cy")
    monkeypatch.setattr(course, "nbgrader", fail)
    score, notes = regrade(course)
    assert score == (0 if first_time else 14) and marking.FAILED in notes
    assert f"Score: {score:.1f} / 15.0" in text(course, "cy")
    assert b"blank assignment" in path.read_bytes() if first_time else path.read_bytes() == before


def edit_source(course, **points):
    source = nbformat.read(course.file("source", "quiz"), 4)
    for cell in (cell for cell in source.cells if cell.id in points):
        cell.metadata.nbgrader.points = points[cell.id]
    nbformat.write(source, course.file("source", "quiz"))


def test_a_hand_mark_stays_settled_when_the_same_work_is_run_again(course):
    assert regrade(course) == (14, "")


def test_moving_points_cannot_give_more_than_the_total_and_keeps_the_hand_mark(course):
    edit_source(course, **{"written": 1, "task1-a": 7})
    score, notes = regrade(course)
    assert score == 15 and "written was given 4, but is now worth only 1" in notes
    assert "changed from 10 to 14" in notes and "Score: 15.0 / 15.0" in text(course, "cy")
    with course.gradebook() as book:
        assert book.find_grade("written", "quiz", "quiz", "cy").manual_score == 4


def test_a_damaged_file_is_called_damaged(course):
    path = course.file("submitted", "quiz", "di")
    path.parent.mkdir(parents=True)
    path.write_text('{"cells": [')
    marking.mark(course, "di", "quiz", None)
    assert marking.DAMAGED in text(course, "di") and "nothing was" not in text(course, "di")
