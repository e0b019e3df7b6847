"""The assignments' form, and that their tests tell right answers from wrong ones.

For each assignment, answers/ has a module that maps every task to plausible wrong answers (WRONG),
to right answers unlike the model one (RIGHT), and to a mere call of the library (BORROWED).
"""

import re

import nbformat
import pytest
from mock_class import SOURCES as BY_NAME
from mock_class import answers, cells_of

from lessons_lib import coursework

SOURCES = list(BY_NAME.values())
BLANK = "raise NotImplementedError()"


def cases(kind):
    return [
        pytest.param(path, task, code, id=f"{path.stem}-{task}-{number}")
        for path in SOURCES
        for task, codes in answers(path.stem, kind).items()
        for number, code in enumerate(codes)
    ]


def marks(path, task, code=None, student="ab123"):
    """Yield each test's error or None, running the shared cells and those of one task alone."""
    space, cells = {"__name__": "__main__"}, cells_of(path)
    assert f"{task}-a" in cells
    for name, cell in cells.items():
        if cell.cell_type != "code" or not re.fullmatch(rf"setup|student|{task}(-.*)?", name):
            continue
        source = code if name == task and code is not None else cell.source
        try:
            error = exec(source.replace(coursework.PLACEHOLDER, student), space)
        except Exception as caught:
            error = caught
        assert name != task or code == BLANK or error is None, "a plausible answer at least runs"
        if cell.metadata.get("nbgrader", {}).get("grade"):
            yield error


def tasks(path):
    return [name for name in cells_of(path) if re.fullmatch(r"task\d", name)]


def personal_tasks(path):
    cells = cells_of(path)
    return sorted({n.split("-")[0] for n in cells if "graded_id" in cells[n].source})


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_an_assignment_has_tasks_with_partial_credit_and_a_rubric(path):
    cells = cells_of(path)
    assert not any(cell.get("outputs") for cell in cells.values())
    assert nbformat.read(path, 4).metadata.lessons.assignment == path.stem
    assert len(tasks(path)) >= 4 and personal_tasks(path)
    for task in tasks(path):
        tests = [c for n, c in cells.items() if re.fullmatch(rf"{task}-[a-z]", n)]
        assert len(tests) >= 2 and all(cell.metadata.nbgrader.points > 0 for cell in tests)
        assert all(cell.source.count("### BEGIN HIDDEN TESTS") == 1 for cell in tests)
    assert cells["written"].metadata.nbgrader.points > 0
    assert any("Rubric" in cell.source for cell in cells.values() if cell.id != "written")
    assert sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells.values()) == 100
    assert sorted(answers(path.stem, "WRONG")) == sorted(answers(path.stem, "RIGHT")) == tasks(path)
    assert set(answers(path.stem, "BORROWED")) >= set(tasks(path)) - set(personal_tasks(path))


@pytest.mark.parametrize(("path", "task", "code"), cases("RIGHT"))
def test_another_right_answer_earns_full_marks(path, task, code):
    assert set(marks(path, task, code)) == {None}


@pytest.mark.parametrize(("path", "task", "code"), cases("WRONG"))
def test_a_plausible_wrong_answer_loses_marks(path, task, code):
    assert any(isinstance(error, AssertionError) for error in marks(path, task, code))


@pytest.mark.parametrize(
    ("task", "code"),
    [
        pytest.param(task, code, id=f"{task}-{number}")
        for task, codes in answers("a3-newton", "TOO_SLOW").items()
        for number, code in enumerate(codes)
    ],
)
def test_a_right_answer_by_a_forbidden_method_fails_on_its_cost_alone(task, code):
    (error,) = filter(None, marks(BY_NAME["a3-newton"], task, code))
    assert "more than 2,000,000 steps" in str(error)


@pytest.mark.parametrize(("path", "task", "code"), cases("BORROWED"))
def test_calling_the_library_earns_nothing(path, task, code):
    assert all("Write this yourself" in str(error) for error in marks(path, task, code))


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_blank_task_earns_nothing(path):
    for task in tasks(path):
        assert all(marks(path, task, BLANK)), task


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_each_students_data_can_be_solved_and_give_another_answer(path):
    cells, students = cells_of(path), [f"s{number}" for number in range(5)]
    for task in personal_tasks(path):
        for student, friend in zip(students, students[1:]):
            assert set(marks(path, task, student=student)) == {None}, student
            # The friend's numbers, in a notebook that bears the student's own id.
            copied = "\n".join(
                [
                    f"STUDENT_ID = {friend!r}",
                    cells[f"{task}-data"].source,
                    cells[task].source,
                    f"STUDENT_ID = {student!r}",
                    cells[f"{task}-data"].source,
                ]
            )
            assert all(marks(path, task, copied, student)), (student, friend)


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_the_model_runs_without_error_and_each_test_says_that_it_passed(path, capsys):
    # The cells' tags let nbval pass over an error, so this is where one would show.
    space = {"__name__": "__main__"}
    for name, cell in cells_of(path).items():
        if cell.cell_type == "code":
            before = dict(space)
            exec(cell.source, space)
            is_test = bool(cell.metadata.get("nbgrader", {}).get("grade"))
            assert capsys.readouterr().out.startswith("Passed.") == is_test, name
            changed = {key for key in space if space[key] is not before.get(key)}
            assert not (is_test and changed), name


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_run_all_may_go_past_any_cell_that_a_skipped_task_can_break(path):
    cells = [cell for cell in cells_of(path).values() if cell.cell_type == "code"]
    assert [cell.id for cell in cells[:2]] == ["setup", "student"]
    assert all(cell.metadata.tags == ["raises-exception"] for cell in cells[2:])
