"""The PDF, read back and compared with the site. `make test-pdf` builds both and runs these."""

import os
import re
import subprocess
import unicodedata
from collections import Counter
from functools import cache

import pytest
import small_book
import yaml
from bs4 import BeautifulSoup
from small_book import ROOT

from lessons_lib.practice import exercises

pytestmark = pytest.mark.skipif(not os.environ.get("LESSONS_PDF"), reason="run by make test-pdf")

PDF = ROOT / "_build/course.pdf"
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
CHAPTERS = [c["file"] for part in TOC["parts"] if part.get("numbered") for c in part["chapters"]]


def plain(text):
    """Return only the digits and Latin letters, which survive hyphenation and changes of font."""
    return re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKC", text))


@cache
def pages(pdf=PDF):
    return subprocess.check_output(["pdftotext", "-raw", pdf, "-"], encoding="utf-8").split("\f")


@cache
def site(name):
    html = (ROOT / f"_build/html/{name}.html").read_text("utf-8")
    return BeautifulSoup(html, "html.parser").article


def opening_page(heading):
    """Return the place of the first page that starts with a heading; running heads come later."""
    return next(i for i, page in enumerate(pages()) if plain(page).startswith(plain(heading)))


@cache
def page_range(name):
    """Return the places of the chapter's pages, found by the number and title on the site."""
    start = opening_page(f"Chapter {site(name).h1.text}".replace("#", ""))
    is_next = re.compile(r"(Chapter \d+|Part [IVX]+|Appendix A)\n").match
    return range(start, next(i for i in range(start + 1, len(pages())) if is_next(pages()[i])))


def text_of(name):
    return "\n".join(pages()[i].partition("\n")[2] for i in page_range(name))  # No running heads.


def test_the_preface_parts_chapters_and_appendices_come_in_the_sites_order():
    places = [opening_page(site(TOC["root"]).h1.text), opening_page("Contents")]
    places.append(opening_page("Preface"))
    letters = iter("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    for part in TOC["parts"]:
        if re.match(r"[IVX]+\. ", part["caption"]):
            places.append(opening_page(f"Part {part['caption']}"))
        for chapter in part["chapters"]:
            kind = "Chapter" if part.get("numbered") else f"Appendix {next(letters)}"
            places.append(opening_page(f"{kind} {site(chapter['file']).h1.text}"))
    assert places == sorted(set(places))


@pytest.mark.parametrize("name", CHAPTERS)
def test_theorems_equations_and_exercises_have_the_sites_numbers(name):
    text = text_of(name)
    titles = site(name).select("div:is(.proof, .exercise) > .admonition-title:has(.caption-number)")
    assert len(titles) >= 6
    for title in titles:
        assert plain(title.text.partition("\\(")[0]) in plain(text)
    assert text.count("Proof.") == len(site(name).select("div.proof-body"))
    for number in site(name).select(".eqno"):
        assert re.search(re.escape(number.text.rstrip("#")) + "$", text, re.M)


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_exercise_names_the_pages_of_its_hint_and_its_solution(name):
    heading = r"^Exercise\s(\d+\.\d+)\s.*(?:\n(?!Exercise).*)??Hint p.\s(\d+), solution p.\s(\d+)"
    found = re.findall(heading, text_of(name), re.M)
    assert len(found) == len(site(name).select("div.solution"))
    before_page_one = page_range(CHAPTERS[0]).start - 1
    for number, *places in found:
        for start, page in zip(("Hint for", "Solution"), places):
            assert re.search(rf"^{start}\s{number}\.", pages()[before_page_one + int(page)], re.M)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_hints_come_apart_from_the_questions_and_the_solutions(name):
    questions, hints, solutions = re.split(r"\n(?:[\d.]+ )?(?:Hints|Solutions)\n", text_of(name))
    counts = [len(re.findall(r"[Hh]int for\s\d", part)) for part in (questions, hints, solutions)]
    assert counts == [0, len(site(name).select(".exercise-hint")), 0]


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_figure_shares_a_page_with_its_caption_and_values(name):
    listing = subprocess.check_output(["pdfimages", "-list", PDF], text=True)
    pictures = Counter(int(page) - 1 for page in re.findall(r"^ *(\d+) +\d+ image", listing, re.M))
    captions = Counter()
    for figure in site(name).select("figure.lesson-figure"):
        caption = figure.figcaption.text
        if controls := figure.select(".control"):
            caption += "Shown for" + "".join(control.text for control in controls)
        holders = [i for i in page_range(name) if plain(caption) in plain(pages()[i])]
        assert holders, caption
        captions[holders[0]] += 1
    assert captions and captions == Counter({i: pictures[i] for i in page_range(name)})


@pytest.mark.parametrize("name", CHAPTERS)
def test_all_code_is_printed_except_what_only_draws_and_blanks_checks_and_mistakes(name):
    text, shown, folded = plain(text_of(name)), set(), set()
    chapter = ROOT / f"{name}.ipynb"
    blanks = [exercise.starter for exercise in exercises.read(chapter) if exercise.blanks]
    unprinted = {"check", "mistake", "remove-cell"}
    for cell in exercises.cells_of(chapter):
        if cell.is_code and not unprinted & set(cell.tags) and cell.text not in blanks:
            is_folded = "hide-input" in cell.tags
            (folded if is_folded else shown).update(map(plain, cell.text.splitlines()))
    assert "practiceimportexpect" not in text and not [b for b in blanks if plain(b) in text]
    assert [line for line in shown if line not in text] == []
    drawing = [line for line in folded if "bookfigure" in line and line not in "".join(shown)]
    assert [line for line in drawing if line in text] == []


def test_the_site_holds_the_pdf_and_links_to_it():
    assert (ROOT / "_build/html/course.pdf").read_bytes() == PDF.read_bytes()
    assert 'href="../course.pdf"' in (ROOT / f"_build/html/{TOC['root']}.html").read_text("utf-8")


def test_no_assignment_is_printed():
    text = plain("".join(pages()))
    assert "BEGINSOLUTION" not in text and "BEGINHIDDENTESTS" not in text


AWKWARD_PROSE = r"""
Symbols in prose: ∂ ⊕ ℓ ✓ ϑ 10⁻⁸ x₁.

```{prf:theorem}
:label: plain
A theorem without a title, and a proof that ends in a formula.
```
```{prf:proof}
Clearly

$$
a &= b \\ &= c.
$$ (last)
```

By {prf:ref}`plain` and {eq}`last`, we are done.
"""
AWKWARD_CODE = """
import numpy as np
from lessons_lib import display as book

book.equation("V =", np.arange(100, 140).reshape(2, 20))
book.equation(" + ".join(f"{c} x^{{{c}}}" for c in range(500, 540)))
book.table(["[a]", "words"], [[f"[row{i}]", "many words " * 20] for i in range(40)])
book.table(list("abcdefghijklmn"), [range(9000, 9014)])
print("unbroken" * 40)
"""


def test_wide_and_awkward_matter_fits_the_page(tmp_path):
    small_book.write(tmp_path, AWKWARD_PROSE, AWKWARD_CODE)
    (tmp_path / "book/assignments").mkdir()
    (tmp_path / "book/assignments/secret.md").write_text("# Secret")
    result = small_book.make(tmp_path, "pdf")
    assert result.returncode == 0, result.stderr
    pdf = tmp_path / "_build/course.pdf"
    text = " ".join(" ".join(pages(pdf)).split())
    for expected in ("✓", "By Theorem 1.1 and (1.1)", "139", "539", "[row39]", "9,013"):
        assert expected in text
    assert "Secret" not in text and not list(tmp_path.glob("_build/html/**/secret*"))
    boxes = subprocess.check_output(["pdftotext", "-bbox", pdf, "-"], encoding="utf-8")
    right_margin = (210 - 25) / 25.4 * 72
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < right_margin + 8
    assert (tmp_path / "_build/html/course.pdf").read_bytes() == pdf.read_bytes()


FAULTS = {
    "Missing character": "No font here has 漢.",
    "undefined on input line": r"See $\ref{nowhere}$.",
    "Overfull": "A word too long: $" + "x" * 120 + "$.",
    "Too wide to read": r"$$\begin{array}{c}" + "x" * 200 + r"\end{array}$$",
}


@pytest.mark.parametrize("faults", [FAULTS, {"Undefined control sequence": r"So $a \lt b$."}])
def test_a_fault_is_named_and_leaves_no_pdf(tmp_path, faults):
    small_book.write(tmp_path, "\n\n".join(faults.values()))
    (tmp_path / "_build").mkdir()
    (tmp_path / "_build/course.pdf").write_text("an earlier book")
    result = small_book.make(tmp_path, "pdf")
    assert result.returncode != 0 and not (tmp_path / "_build/course.pdf").exists()
    for complaint in [*faults, r"in \chapter{Trial}"]:
        assert complaint in result.stderr


def test_the_library_index_opens_with_a_clean_heading_for_symbols():
    assert pages()[opening_page("Index of the library")].splitlines()[1] == "Symbols"
