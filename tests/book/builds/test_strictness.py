"""What fails a build of the site, tried on a small book."""

import os
import shutil

import nbformat
import pytest
import small_book

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="these run the Makefile")


@pytest.mark.parametrize(
    ("prose", "code", "complaint"),
    [
        ("Fine.", "1", None),
        ("Fine.", "1 / 0", "ZeroDivisionError"),
        ("Fine.", "import warnings; warnings.warn('careful')", "stderr"),
        ("[Broken](missing.ipynb)", "1", "missing"),
    ],
)
def test_the_build_fails_on_errors_stderr_and_broken_links(tmp_path, prose, code, complaint):
    small_book.write(tmp_path, prose, code)
    result = small_book.make(tmp_path, "book")
    assert (result.returncode == 0) == (complaint is None), result.stderr
    assert (complaint or "") in result.stderr


# Each notebook signs in and waits for the other, so neither would end if they ran one by one.
MEETING = """
import pathlib, time
with open("{0}.runs", "a") as file:
    file.write("x")
for _ in range(600):
    if len(list(pathlib.Path().glob("*.runs"))) == 2:
        print("met", "the other")
        break
    time.sleep(0.1)
"""


@pytest.mark.skipif(os.cpu_count() == 1, reason="needs two cores")
def test_the_build_runs_notebooks_side_by_side_and_still_fails_if_one_does(tmp_path):
    small_book.write(tmp_path, code=MEETING.format("first"))
    folder = tmp_path / "book/part"
    second = nbformat.read(folder / "01-trial.ipynb", 4)
    second.cells[1].source = MEETING.format("second") + "1 / 0"
    nbformat.write(second, folder / "02-trial.ipynb")
    toc = small_book.TOC.replace("01-trial", "01-trial, file: book/part/02-trial")
    (tmp_path / "_toc.yml").write_text(toc)
    result = small_book.make(tmp_path, "book")
    assert result.returncode != 0 and "ZeroDivisionError" in result.stderr
    assert "met the other" in (tmp_path / "_build/html/book/part/01-trial.html").read_text("utf-8")
    assert (folder / "first.runs").read_text() == "x"


def test_a_chapters_fault_is_not_forgotten_by_its_next_build(tmp_path):
    small_book.write(tmp_path, code="1 / 0")
    for _ in range(2):
        result = small_book.make(tmp_path, "chapter", "N=01")
        assert result.returncode != 0 and "ZeroDivisionError" in result.stderr
