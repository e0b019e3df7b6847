"""Tests and students do not share names, except those that the model notebook shares."""

import nbformat
import pytest
from clashes import check_every_name
from mock_class import SOURCES

from lessons_lib.classroom.scopes import Locked, Scope


@pytest.mark.parametrize("assignment", SOURCES)
def test_a_student_may_use_every_name_that_a_test_uses(assignment):
    check_every_name(nbformat.read(SOURCES[assignment], 4))


def run(given, answers, work, *tests):
    """Return the student's names and the last test's value."""
    cells = {"given": Locked(given, False, answers)}
    cells |= {str(number): Locked(test, True, []) for number, test in enumerate(tests)}
    student = {}
    scope = Scope(student, cells)
    scope.run("given")
    exec(work, student)
    return student, [scope.run(str(number)) for number in range(len(tests))][-1]


def test_a_given_name_is_the_students_only_if_the_model_changes_it():
    given = "n, m = 1, 1\ndef both():\n    return n, m"
    assert run(given, ["n"], "n = m = 2", "both()")[1] == (2, 1)


def test_a_builtin_is_the_students_only_if_the_model_defines_it():
    assert run("", ["pow"], "pow = abs = lambda *x: 7", "pow(2, 2), abs(-1)")[1] == (7, 1)


def test_a_constant_is_safe_from_changes_in_place_and_other_data_are_shared():
    given, work = "TICKS, data = [0, -1], [0, -1]", "TICKS.sort(); data.sort()"
    assert run(given, [], work, "TICKS, data")[1] == ([0, -1], [-1, 0])


def test_later_tests_see_a_tests_variables_and_the_student_only_the_visible_ones():
    first = "a = b = 1\n### BEGIN HIDDEN TESTS\na = b = c = 2\n### END HIDDEN TESTS"
    student, value = run("", [], "b = 'mine'", first, "a, b, c")
    assert value == (2, 2, 2) and (student["a"], student["b"]) == (1, "mine")
    assert "c" not in student


def test_a_test_may_delete_a_function_to_see_whether_another_calls_it():
    test = """
kept = square
del square
try:
    outcome = cube(2)
except NameError:
    outcome = "called"
square = kept
outcome
"""
    work = "square = lambda x: x * x\ncube = lambda x: x * square(x)"
    assert run("", ["square", "cube"], work, test)[1] == "called"


def test_a_missing_answer_is_a_name_error():
    with pytest.raises(NameError, match="answer"):
        run("answer = None", ["answer"], "del answer", "answer")
