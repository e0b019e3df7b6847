"""Conventions that let one notebook serve the site and JupyterLab, and the build's strictness."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
import small_book
from checkout import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lessons_lib.cli import copies

NOTEBOOKS = [path for path in copies.originals().values() if path.suffix == ".ipynb"]
CHAPTERS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


def text_of(path, kind):
    return "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == kind)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_clean_and_renders_in_both_media(path):
    assert path.relative_to(ROOT).with_suffix("").as_posix() in (ROOT / "_toc.yml").read_text()
    for cell in nbformat.read(path, 4).cells:
        assert not cell.get("outputs"), "commit notebooks without outputs"
        folded = {"hide-input", "solution"} & set(cell.metadata.get("tags", []))
        assert bool(folded) == cell.metadata.get("jupyter", {}).get("source_hidden", False)
    prose = text_of(path, "markdown")
    assert not re.findall(r"\{(?:cite\S*|ref|doc|literalinclude)\}|<details", prose)
    for target in re.findall(r"\]\(([\w./-]+\.\w+)\)", prose):
        assert (path.parent / target).resolve() in NOTEBOOKS, "a reader's copy has only notebooks"
    labels = re.findall(r"^:label: (\S+)", prose, re.M) + re.findall(r"\$\$ \((\S+)\)", prose)
    assert set(re.findall(r"\{(?:prf:ref|eq)\}`(.+?)`", prose)) <= set(labels)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_figures_an_experiment_and_solved_exercises(path):
    prose, code = text_of(path, "markdown"), text_of(path, "code")
    exercises = re.findall(r"\{exercise\} .* · (?:paper|computer).*\n:label: (\S+)", prose)
    assert len(exercises) == prose.count("{exercise}") >= 6
    assert re.findall(r"\{solution\} (\S+)\n:class: dropdown", prose) == exercises
    assert "book.experiment(" in code
    assert code.count("book.show(") + code.count("book.experiment(") >= 5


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
    for name in ("_config.yml", "Makefile"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("_ext", "_static"):
        shutil.copytree(ROOT / "book" / name, tmp_path / "book" / name)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    page = new_notebook(cells=[new_markdown_cell(f"# Title\n\n{prose}"), new_code_cell(code)])
    page.metadata = nbformat.read(CHAPTERS[0], 4).metadata
    nbformat.write(page, tmp_path / "book/index.ipynb")
    if not shutil.which("make"):
        pytest.skip("this checks the Makefile's flags")
    command = ["make", "book", "READY=", f"BIN={Path(sys.executable).parent}"]
    environment = os.environ | {"MAKEFLAGS": ""}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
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


@pytest.mark.skipif(not shutil.which("make") or os.cpu_count() == 1, reason="needs make, two cores")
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


@pytest.mark.skipif(not shutil.which("make"), reason="this runs the Makefile")
def test_the_tests_rebuild_the_site_unless_a_good_build_is_newer_than_every_source(tmp_path):
    def builds(target="fresh-book", script="true"):
        # A shell command stands in for the build.
        result = small_book.make(tmp_path, target, f"BUILD=echo building; {script}")
        return "building" in result.stdout

    small_book.write(tmp_path)
    (tmp_path / "_build/html").mkdir(parents=True)
    assert builds() and not builds()
    assert builds("book", script="false") and builds() and not builds()
    assert builds("book", script="sleep 0.1; touch book/index.md") and builds() and not builds()
    time.sleep(0.1)
    (tmp_path / "book/part/01-trial.ipynb").unlink()
    assert builds() and not builds()


@pytest.mark.skipif(not shutil.which("make"), reason="this runs the Makefile")
def test_a_chapters_fault_is_not_forgotten_by_its_next_build(tmp_path):
    small_book.write(tmp_path, code="1 / 0")
    for _ in range(2):
        result = small_book.make(tmp_path, "chapter", "N=01")
        assert result.returncode != 0 and "ZeroDivisionError" in result.stderr


def test_the_places_that_the_appendix_on_the_papers_names_exist():
    page = ROOT / "book/appendix/papers.ipynb"
    places = re.findall(r"\[Chapter \d+\]\((\S+)\):([^[|]+)", text_of(page, "markdown"))
    assert len(places) > 80
    for chapter, names in places:
        heading = r"^(?:##+|`+\{(?:exercise|prf:\w+)\}) (.+?)(?: · .*)?$"
        titles = re.findall(heading, text_of(page.parent / chapter, "markdown"), re.M)
        assert set(re.findall(r'"(.+?)"', names)) <= set(titles), chapter
