"""Every exercise of the book can be worked, and its check tells right from wrong."""

import re

import matplotlib.pyplot as plt
import pytest
from worked import run, solved, typed, verdict

from lessons_lib.practice import exercises

ALL = {}
for path in exercises.chapters():
    try:
        ALL |= {f"ch{path.name[:2]}-{e.label}": e for e in exercises.read(path)}
    except ValueError:  # The test of its chapter reports it.
        continue
CHECKED = [name for name, exercise in ALL.items() if exercise.check]


@pytest.fixture(autouse=True)
def tidy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("path", exercises.chapters(), ids=lambda path: f"ch{path.name[:2]}")
def test_a_chapter_has_checks_and_every_level_and_no_stray_cell(path):
    found = exercises.read(path)
    assert sum(bool(exercise.check) for exercise in found) >= 3
    assert {exercise.level for exercise in found} == set(exercises.LEVELS)
    tagged = {c for c in exercises.cells_of(path) if set(c.tags) & set(exercises.TAGS)}
    assert tagged <= {cell for exercise in found for cell in exercise.cells}


def test_the_book_has_a_hundred_checks():
    assert sum(bool(exercise.check) for exercise in exercises.catalogue().values()) >= 100


@pytest.mark.parametrize("name", ALL)
def test_an_exercise_has_its_cells_in_order(name):
    exercise = ALL[name]
    kinds = [next((t for t in exercises.TAGS if t in c.tags), "text") for c in exercise.cells]
    order = r"text (attempt )?(hint ){1,2}(check (mistake )+)?text (solution )*"
    assert re.fullmatch(order, " ".join(kinds) + " ")
    assert [not c.is_code for c in exercise.cells] == [k in ("text", "hint") for k in kinds]
    assert exercise.starter or (exercise.kind == "paper" and not exercise.check)
    assert exercise.blanks or exercise.kind != "paper" or not exercise.check
    assert not re.search(r"\bhint\b", exercise.question, re.I)


@pytest.mark.parametrize("name", ALL)
def test_the_solution_needs_only_the_starter_code_and_passes_the_check(name):
    exercise = ALL[name]
    variables = run(exercise, *exercise.tagged("solution"))
    if exercise.check:
        assert verdict(exercise, variables).message == "Right."


@pytest.mark.parametrize("name", CHECKED)
def test_untouched_starter_code_is_neither_right_nor_wrong(name):
    found = verdict(ALL[name], run(ALL[name]))
    assert found.status == "unfinished" and found.message.startswith("Nothing to check yet")


@pytest.mark.parametrize("name", CHECKED)
def test_the_check_names_each_plausible_mistake(name):
    for mistake in ALL[name].tagged("mistake"):
        found = verdict(ALL[name], run(ALL[name], mistake))
        assert found.status == "wrong" and found.is_named, found.message
        assert not re.search(r"[$\\]", found.message), "a message is plain text"


@pytest.mark.parametrize("name", [name for name in CHECKED if ALL[name].blanks])
def test_the_answers_may_be_typed_and_each_one_is_checked(name):
    exercise = ALL[name]
    variables = solved(exercise)
    texts = {blank: typed(variables[blank]) for blank in exercise.blanks}
    assert verdict(exercise, texts).message == "Right.", texts
    for blank in texts:
        assert verdict(exercise, texts | {blank: ""}).status == "unfinished"
        for nonsense in ("-977", "what?", "q + (", "1, (2, 3), 4, 5"):
            found = verdict(exercise, texts | {blank: nonsense})
            assert found.status == "wrong" and "Error" not in found.message, (blank, found.message)
