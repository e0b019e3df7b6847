"""The site's links to the PDF, Binder and Colab, tried on a small book."""

import re
import shutil
import textwrap

import pytest
import small_book
from bs4 import BeautifulSoup
from checkout import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="these run the Makefile")


def links(page):
    soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")
    return [link["href"] for link in soup.select("a[href]")]


def test_the_site_links_to_the_pdf_only_while_there_is_one(tmp_path):
    small_book.write(tmp_path)
    site, pdf = tmp_path / "_build/html", tmp_path / "_build/course.pdf"
    front, chapter = site / "book/index.html", site / "book/part/01-trial.html"
    pdf.parent.mkdir()
    pdf.write_text("the book")
    assert small_book.make(tmp_path, "book").returncode == 0
    assert (site / "course.pdf").read_text() == "the book"
    assert links(front).count("../course.pdf") == 2 and "../../course.pdf" in links(chapter)

    pdf.unlink()
    assert small_book.make(tmp_path, "book").returncode == 0
    assert not (site / "course.pdf").exists()
    assert not [link for link in links(front) + links(chapter) if re.search("pdf|binder", link)]


def test_the_manuals_settings_give_binder_and_colab_buttons(tmp_path):
    small_book.write(tmp_path)
    manual = (ROOT / "book/appendix/publishing.md").read_text("utf-8")
    lines = textwrap.indent(re.search("```yaml\n(.*?)```", manual, re.S)[1], " " * 6)
    config, heading = tmp_path / "_config.yml", "html_theme_options:\n"
    config.write_text(config.read_text().replace(heading, heading + lines))
    assert small_book.make(tmp_path, "book").returncode == 0
    notebook = "book/part/01-trial.ipynb"
    assert {
        f"https://mybinder.org/v2/gh/OWNER/REPO/main?urlpath=lab/tree/{notebook}",
        f"https://colab.research.google.com/github/OWNER/REPO/blob/main/{notebook}",
    } < set(links(tmp_path / "_build/html/book/part/01-trial.html"))
