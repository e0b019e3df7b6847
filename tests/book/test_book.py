"""Conventions that let one notebook serve the site and JupyterLab."""

import re
from functools import cache

import nbformat
import pytest
from checkout import ROOT

from lessons_lib.cli import copies

NOTEBOOKS = [path for path in copies.originals().values() if path.suffix == ".ipynb"]
CHAPTERS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


@cache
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
    whole = "\n".join(text_of(chapter, "markdown") for chapter in CHAPTERS)
    labels = re.findall(r"^:label: (\S+)", whole, re.M) + re.findall(r"\$\$ \((\S+)\)", whole)
    assert set(re.findall(r"\{(?:prf:ref|eq)\}`(.+?)`", prose)) <= set(labels)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_figures_an_experiment_and_solved_exercises(path):
    prose, code = text_of(path, "markdown"), text_of(path, "code")
    exercises = re.findall(r"\{exercise\} .* · (?:paper|computer).*\n:label: (\S+)", prose)
    assert len(exercises) == prose.count("{exercise}") >= 6
    assert re.findall(r"\{solution\} (\S+)\n:class: dropdown", prose) == exercises
    assert "book.experiment(" in code
    assert code.count("book.show(") + code.count("book.experiment(") >= 5


def test_the_places_that_the_appendix_on_the_papers_names_exist():
    page = ROOT / "book/appendix/papers.ipynb"
    places = re.findall(r"\[Chapter \d+\]\((\S+)\):([^[|]+)", text_of(page, "markdown"))
    assert len(places) > 80
    for chapter, names in places:
        heading = r"^(?:##+|`+\{(?:exercise|prf:\w+)\}) (.+?)(?: · .*)?$"
        titles = re.findall(heading, text_of(page.parent / chapter, "markdown"), re.M)
        assert set(re.findall(r'"(.+?)"', names)) <= set(titles), chapter
