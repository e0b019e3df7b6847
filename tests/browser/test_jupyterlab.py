"""A real JupyterLab, opened by `lessons start` outside the checkout.

`pytest -m lab` opens a sample and runs one chapter. `make test-lab` opens and runs every notebook.
"""

import os
import posixpath
import re
from urllib.parse import urlsplit

import nbformat
import pytest
from lab_server import port_for
from playwright.sync_api import expect

from lessons_lib.cli import copies
from lessons_lib.practice import reader

SLOW = 300_000
NOTEBOOKS = {name: path for name, path in copies.originals().items() if path.suffix == ".ipynb"}
SAMPLE = [copies.FIRST_CHAPTER, "least/06-elimination-by-degree.ipynb", "appendix/papers.ipynb"]
WORKED = "newton/10-divided-differences.ipynb"
OPEN, RUN = (NOTEBOOKS, NOTEBOOKS) if os.environ.get("LESSONS_RUN_ALL") else (SAMPLE, SAMPLE[:1])
STDERR = "[data-mime-type='application/vnd.jupyter.stderr']"
# How MyST shows a directive, role, reference or formula that it cannot render.
WARNINGS = "[title*='not found' i], .text-red-500, .text-yellow-600, .katex-error, mjx-merror"
RAW = re.compile(r"```|\{(prf:\w+|exercise|solution|admonition|eq)\}|:(label|class):|\$\$")


@pytest.fixture(scope="module")
def lab(browser, link):
    """One JupyterLab for all the notebooks, since it takes longer to load than they do."""
    page = browser.new_page(viewport={"width": 1100, "height": 900})
    page.set_default_timeout(SLOW)
    page.problems = []
    page.on("pageerror", lambda error: page.problems.append(error.message))
    page.goto(link)
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Why several variables", timeout=SLOW)
    yield page
    page.close()


def command(lab, name, **arguments):
    lab.evaluate("([n, a]) => jupyterapp.commands.execute(n, a).then(() => {})", [name, arguments])


def open_notebook(lab, name):
    """Show one notebook alone, and return it once its prose is rendered and its kernel is idle."""
    lab.evaluate(
        """async () => {
            for (const widget of [...jupyterapp.shell.widgets('main')]) widget.dispose();
            await jupyterapp.serviceManager.sessions.refreshRunning();
            await Promise.all([...jupyterapp.serviceManager.sessions.running()]
                .map(session => jupyterapp.serviceManager.sessions.shutdown(session.id)));
        }"""
    )
    lab.problems.clear()
    command(lab, "docmanager:open", path=name)
    # A locator would visit every element of every formula at each try, and slow the page down.
    lab.wait_for_function(
        """prose => document.querySelectorAll('.jp-MarkdownCell .myst').length == prose
            && jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'""",
        arg=sum(cell.cell_type == "markdown" for cell in cells_of(name)),
        polling=100,
    )
    return lab.locator(".jp-Notebook")


def cells_of(name):
    return nbformat.reads(reader.notebook(NOTEBOOKS[name]).decode(), 4).cells


def run_all(lab, name):
    """Choose Run All from the menu, and wait for the last cell of code or the first error."""
    count = sum(cell.cell_type == "code" for cell in cells_of(name))
    lab.get_by_role("menuitem", name="Run", exact=True).click()
    lab.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    lab.wait_for_function(
        """count => count == 0 || [...jupyterapp.shell.currentWidget.model.cells].some(cell =>
            cell.executionCount == count
            || cell.toJSON().outputs?.some(output => output.output_type == 'error'))""",
        arg=count,
        polling=500,
    )


def edit_and_run(lab, holding, old="", new=""):
    """Replace some text in the first cell of code that holds other text, run it, and return it."""
    place = lab.evaluate(
        """([holding, old, text]) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const cells = [...notebook.model.cells].map(cell => cell.sharedModel);
            const place = cells.findIndex(c => c.cell_type == 'code' && c.source.includes(holding));
            cells[place].source = cells[place].source.replace(old, text);
            notebook.activeCellIndex = place;
            return place;
        }""",
        [holding, old, new],
    )
    command(lab, "notebook:run-cell")
    return lab.locator(".jp-Notebook .jp-Cell").nth(place).locator(".jp-OutputArea")


def save_and_reopen(lab, name):
    """Save the open notebook, end its kernel, and open it with a new one."""
    lab.evaluate("jupyterapp.shell.currentWidget.context.save()")
    return open_notebook(lab, name)


def test_the_server_wants_its_token(browser, link):
    request = browser.new_context().request
    contents = link.split("/lab")[0] + "/api/contents"
    assert request.get(contents).status == 403
    assert request.get(f"{contents}?{link.split('?')[1]}").status == 200


def test_the_server_keeps_off_the_port_that_every_other_jupyter_tries_first(link):
    assert urlsplit(link).port - port_for(os.getpid()) in range(5)


def test_the_sample_has_every_directive_and_role_that_the_book_uses():
    def markup(names):
        cells = [cell for name in names for cell in nbformat.read(NOTEBOOKS[name], 4).cells]
        cells = [cell for cell in cells if cell.cell_type == "markdown"]
        return set(re.findall(r"(?<=`\{)[\w:]+|[\w:]+(?=\}`)", " ".join(c.source for c in cells)))

    assert markup(SAMPLE) == markup(NOTEBOOKS) > {"exercise", "prf:ref"}


@pytest.mark.parametrize("name", OPEN)
def test_a_notebook_renders_with_its_drawing_code_folded_and_its_links_whole(lab, name):
    notebook, cells = open_notebook(lab, name), cells_of(name)
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    folded = sum("hide-input" in cell.metadata.get("tags", []) for cell in cells)
    assert notebook.locator(".jp-InputPlaceholder").count() == folded
    assert notebook.locator(f".myst :is({WARNINGS})").all_text_contents() == []
    assert RAW.findall("\n".join(notebook.locator(".myst").all_text_contents())) == []
    own_numbers = notebook.locator(".myst a").filter(has_text=re.compile(r"^\(\d+\)$"))
    assert own_numbers.all_text_contents() == []
    for target in re.findall(r"\]\((?!http)([^)#\s]+\.\w+)", text):
        assert posixpath.normpath(posixpath.join(posixpath.dirname(name), target)) in NOTEBOOKS
    assert lab.problems == []


def test_a_link_opens_another_chapter(lab):
    notebook = open_notebook(lab, "least/06-elimination-by-degree.ipynb")
    notebook.get_by_role("link", name="Chapter 5").first.click()
    expect(lab.locator(".jp-Notebook h1:visible")).to_contain_text("The least space")


@pytest.mark.parametrize("name", RUN)
def test_run_all_succeeds_and_a_slider_redraws(lab, name):
    notebook = open_notebook(lab, name)
    run_all(lab, name)
    assert notebook.locator(STDERR).all_text_contents() == []
    assert "Not yet." not in "".join(notebook.locator(".jp-OutputArea").all_text_contents())
    if posixpath.basename(name)[0].isdigit():
        experiment = notebook.locator(".widget-vbox:has(.noUi-handle)").first
        image, handle = experiment.locator("img"), experiment.locator(".noUi-handle").first
        before, at_start = image.get_attribute("src"), handle.get_attribute("aria-valuenow")
        handle.press("ArrowRight" if float(at_start) == 0 else "ArrowLeft")
        expect(image).not_to_have_attribute("src", before)
    assert lab.problems == []


def test_an_exercise_is_worked_from_attempt_to_solution(lab):
    notebook = open_notebook(lab, WORKED)
    attempt, requests = 'check("ex-10-misprint")', 'hint("ex-10-misprint"'
    expect(edit_and_run(lab, attempt)).to_contain_text("Nothing to check yet: fill in place.")
    verdict = edit_and_run(lab, attempt, "place = ...", "place = (2, 4)")
    expect(verdict).to_contain_text("Not yet. Give x first, and then y.")

    shown = edit_and_run(lab, requests, "# practice.hint", "practice.hint")
    expect(shown).to_contain_text("Hint 1 of 2")
    edit_and_run(lab, attempt, "place = (2, 4)", "place = (4, 2)")
    expect(verdict).to_contain_text("Now fill in corrected.")
    edit_and_run(lab, attempt, "corrected = ...", "corrected = '66/2'")
    expect(verdict).to_contain_text("Right.")

    assert "should be" not in shown.inner_text()
    own = "print('mine:', corrected, 'suspect' in globals())"
    call = 'practice.solution("ex-10-misprint")'
    edit_and_run(lab, requests, f"# {call}", f"{call}\n{own}")
    for text in ("Solution to Exercise 10.6", "corrected: 33", "mine: 66/2 False"):
        expect(shown).to_contain_text(text)
    assert notebook.locator(STDERR).all_text_contents() == [] == lab.problems


def test_an_edited_experiment_keeps_its_last_picture_after_a_restart(lab):
    open_notebook(lab, WORKED)
    for cell in ("measured = ", "line_ticks, line_values = ", "whole = "):
        edit_and_run(lab, cell)
    shown = edit_and_run(lab, "def one_at_a_time", "np.cos", "np.sin")
    live, kept = shown.locator(".widget-vbox img"), shown.locator(".lesson-stand-in img")
    before = live.get_attribute("src")
    shown.locator(".noUi-handle").press("ArrowRight")
    expect(kept).not_to_have_attribute("src", before)
    last = live.get_attribute("src")
    expect(shown.locator(".lesson-stand-in")).to_be_hidden()

    save_and_reopen(lab, WORKED)
    expect(kept).to_be_visible()
    expect(kept).to_have_attribute("src", last)
    text = shown.inner_text()
    assert "Run this cell" in text and "nodes = 7" in text and "model not found" not in text
