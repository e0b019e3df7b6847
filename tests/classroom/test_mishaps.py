"""What else goes wrong in a term, on a tiny assignment of the instructor's own."""

import shutil

import nbformat
import pytest
from mock_class import gradebook, hand_in, solved
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from lessons_lib import cli
from lessons_lib.classroom import course as folders

SCRIPT = "<script>alert(1)</script>"


def cell(name, source, points=None):
    test = points is not None
    flags = {"grade": test, "locked": test, "solution": not test, "schema_version": 3}
    flags |= {"grade_id": name} | ({"points": points} if test else {})
    return new_code_cell(source, id=name, metadata={"nbgrader": flags})


def run(*arguments):
    return cli.main(list(map(str, arguments)))


@pytest.fixture(scope="module")
def empty_course(tmp_path_factory):
    home = tmp_path_factory.mktemp("mishaps")
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
    cells = [cell("task", "double = lambda x: 2 * x"), cell("test", "assert double(2) == 4", 10)]
    hand_in(new_notebook(cells=cells, metadata=kernel), home / "quiz.ipynb")
    (home / "roster.csv").write_text("id\nann\nbob\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folders, "find_sources", lambda: [home / "quiz.ipynb"])
        assert run("course", home / "course", home / "roster.csv") == 0
    return home / "course"


@pytest.fixture
def course(empty_course, tmp_path):
    return shutil.copytree(empty_course, tmp_path / "course")


def test_a_dead_kernel_stops_nobody_else_and_harmless_habits_cost_nothing(course, tmp_path):
    hand_in(
        solved(course, "quiz", "ann", task="import os; os._exit(1)"), tmp_path / "in/ann quiz.ipynb"
    )
    noisy = "import sys\ndouble = lambda x: print('note', file=sys.stderr) or 2 * x"
    notebook = solved(course, "quiz", "bob", task=noisy)
    notebook.cells += [
        nbformat.from_dict(notebook.cells[1] | {"id": "pasted"}),
        new_markdown_cell(f"$a<b$ {SCRIPT} [link](javascript:alert(1))"),
        new_raw_cell(SCRIPT),
        new_code_cell(f"from IPython.display import HTML\nprint({SCRIPT!r})\nHTML({SCRIPT!r})"),
    ]
    (tmp_path / "in/bob quiz.ipynb").write_text(nbformat.writes(notebook), encoding="utf-8-sig")
    assert run("grade", course, tmp_path / "in") == 0
    rows = gradebook(course)
    assert (rows["ann"]["quiz"], rows["bob"]["quiz"]) == ("0", "10")
    assert "could not be run" in rows["ann"]["notes"]
    page = (course / "feedback/bob/quiz/quiz.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "a&lt;b" in page
    assert SCRIPT not in page and 'href="javascript' not in page


def test_later_versions_replace_earlier_ones_and_all_are_kept(course, tmp_path, capsys):
    hand_in(solved(course, "quiz", "ann", task="double = abs"), tmp_path / "first/ann/quiz.ipynb")
    hand_in(solved(course, "quiz", "ann"), tmp_path / "second/ann/quiz.ipynb")
    (tmp_path / "third").mkdir()
    (tmp_path / "third/ann-quiz.ipynb").write_text('{"cells": [')
    for folder, mark in [("first", "0"), ("second", "10"), ("first", "10"), ("third", "10")]:
        assert run("grade", course, tmp_path / folder) == 0
        assert gradebook(course)["ann"]["quiz"] == mark
    assert "the earlier version stands" in capsys.readouterr().out
    assert len(list(course.glob("received/ann/*"))) == 3


def test_a_mended_test_is_run_again_and_a_refused_change_loses_nothing(course, tmp_path, capsys):
    hand_in(solved(course, "quiz", "ann"), tmp_path / "in/ann/quiz.ipynb")
    assert run("grade", course, tmp_path / "in") == 0
    path = course / "source/quiz/quiz.ipynb"
    source = nbformat.read(path, 4)
    source.cells[1].source = "assert double(2) == 5"
    nbformat.write(source, path)
    (course / "grades.csv").write_text("my own notes")
    assert run("grade", course) == 0
    assert gradebook(course)["ann"]["quiz"] == "0"
    assert (course / "grades-edited-1.csv").read_text() == "my own notes"
    source.cells.append(cell("more", "assert True", 1))
    nbformat.write(source, path)
    assert run("grade", course) == 1
    assert "not added or removed" in capsys.readouterr().err
    assert "== 5" in (course / "release/quiz/quiz.ipynb").read_text()


def test_files_that_are_not_submissions_are_reported(course, tmp_path, capsys):
    (tmp_path / "in/.ipynb_checkpoints").mkdir(parents=True)
    for name in ("ann.zip", "bob.pdf", "ann.ipynb", ".ipynb_checkpoints/ann-quiz.ipynb"):
        (tmp_path / "in" / name).write_text("?")
    (tmp_path / "in/bob-quiz.ipynb").symlink_to(course / "source/quiz/quiz.ipynb")
    assert run("grade", course, tmp_path / "in") == 0
    assert capsys.readouterr().out.count("was not collected") == 4
    assert not (course / "submitted").exists()


def test_a_wrong_folder_or_list_gets_one_sentence_and_makes_nothing(course, tmp_path, capsys):
    for arguments in [
        ("grade", tmp_path / "new"),
        ("grade", course, tmp_path / "nowhere"),
        ("grade", course, tmp_path),
        ("course", tmp_path / "new", tmp_path / "nowhere.csv"),
    ]:
        assert run(*arguments) == 1
        assert capsys.readouterr().err.count("\n") == 1
    assert not (tmp_path / "new").exists()
