"""A student works the exercises of one chapter, on a site that is served below a sub-path."""

import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from built_site import ROOT, SITE
from playwright.sync_api import expect

from lessons_lib.practice import exercises, reader

NAME = "book/newton/10-divided-differences"
EXERCISES = {exercise.label: exercise for exercise in exercises.read(ROOT / f"{NAME}.ipynb")}
CODE, BLANKS, PROOF = "#ex-10-closed", "#ex-10-monomials", "#ex-10-error"
TOP = EXERCISES[CODE[1:]]
MARKUP = "<img src=x onerror=alert(1)></pre><b>$x$</b>"


@pytest.fixture(scope="module")
def shared(browser, address, runtime):
    """One page for most of the tests, since each new one must start Python again."""
    page = browser.new_context().new_page()
    page.requests, page.errors = [], []
    page.context.on("request", lambda request: page.requests.append(request.url))
    page.on("pageerror", lambda error: page.errors.append(error.message))
    yield visit(page, address)
    page.context.close()


@pytest.fixture
def page(shared, address):
    yield shared
    assert [url for url in shared.requests if not url.startswith((address, "blob:"))] == []
    assert shared.errors == []


@pytest.fixture
def fresh(browser):
    """A page with a storage of its own. Typesetting would take most of its time."""
    context = browser.new_context()
    context.route("**/mathjax/**", lambda route: route.abort())
    yield context.new_page()
    context.close()


def visit(page, address):
    page.set_default_timeout(120_000)
    page.goto(f"{address}{NAME}.html")
    return page


def button(page, place, name):
    return page.locator(place).get_by_role("button", name=name)


def outcome(page, place):
    """Return the verdict and the output, once a run has ended."""
    expect(button(page, place, "Stop")).to_be_hidden(timeout=180_000)
    return [page.locator(f"{place} {part}").text_content() for part in (".verdict", ".printed")]


def run(page, code):
    page.locator(f"{CODE} textarea").fill(code)
    button(page, CODE, "Run").click()
    return outcome(page, CODE)


def saved(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_python_loads_only_for_the_first_run_which_shows_its_progress(page, runtime):
    loads = lambda: [url for url in page.requests if url.startswith(runtime) or "worker" in url]
    assert page.locator(f"{CODE} textarea").input_value() == TOP.starter and loads() == []
    button(page, CODE, "Run").click()
    expect(page.locator(f"{CODE} progress")).to_be_visible()
    expect(page.locator(f"{CODE} .verdict")).to_contain_text("Loading Python")
    assert outcome(page, CODE)[0].startswith("Nothing to check yet")
    first = loads()
    assert run(page, "6 * 7")[1] == "42\n" and loads() == first != []
    expect(page.locator(f"{CODE} progress")).to_be_hidden()


def test_a_wrong_answer_is_named_and_a_right_one_earns_a_tick(page):
    assert "The sign is wrong" in run(page, TOP.tagged("mistake")[0])[0]
    expect(page.locator(f"{CODE} .solved")).to_be_hidden()
    assert run(page, TOP.tagged("solution")[0]) == ["Right.", "-1 -1\n"]
    expect(page.locator(f"{CODE} .solved")).to_be_visible()
    assert "not defined" in run(page, "")[0], "the last run's function is gone"


def test_blanks_take_mathematics_and_not_code(page):
    first, second = (page.locator(BLANKS).get_by_label(name) for name in ("first:", "second:"))
    second.fill("0")
    for text, words in [("14", "derivative"), ("len('seventh')", "Not yet"), ("21/3", "Right.")]:
        first.fill(text)
        first.press("Enter")
        assert words in outcome(page, BLANKS)[0]


def test_an_error_names_the_students_line_and_none_of_the_librarys(page):
    code = "from lessons_lib import least\nprint(1)\nleast.interpolate([(0, 0), (0, 0)], [1, 2])"
    verdict, output = run(page, code)
    place, reason = verdict.split("\n")
    assert place.startswith("Line 3: least.") and reason.startswith("ValueError")
    assert output == "1\n"
    for code in (
        "import scipy",
        "import matplotlib.pyplot",
        "from lessons_lib.display import show",
    ):
        assert "needs the notebook" in run(page, code)[0]
    assert "RecursionError" in run(page, "f = lambda: f()\nf()")[0]


def test_markup_stays_text(page):
    verdict, output = run(page, f"print({MARKUP!r})\nraise ValueError({MARKUP!r})")
    assert output == f"{MARKUP}\n" and verdict.endswith(MARKUP)
    assert page.locator(f"{CODE} :is(.verdict, .printed) *").count() == 0


def test_an_endless_loop_can_be_stopped_and_python_runs_again(page):
    page.locator(f"{CODE} textarea").fill("while True: print('again')")
    button(page, CODE, "Run").click()
    expect(page.locator(f"{CODE} .printed")).to_contain_text("left out")
    button(page, CODE, "Stop").press("Enter")
    verdict, output = outcome(page, CODE)
    assert verdict == "Stopped." and len(output) < 21_000
    expect(button(page, CODE, "Run")).to_be_focused()
    assert run(page, "1 + 1")[1] == "2\n"


def test_the_keyboard_indents_runs_and_leaves_the_editor(page):
    area = page.locator(f"{CODE} textarea")
    area.fill("")
    page.keyboard.type("for i in (1, 2):\nif i > 1:\nprint(i)\n")
    for key in ("Shift+Tab", "Shift+Tab", "Shift+Tab", "Tab", "i", "Control+Enter"):
        page.keyboard.press(key)
    assert area.input_value() == "for i in (1, 2):\n    if i > 1:\n        print(i)\n    i"
    assert outcome(page, CODE)[1] == "2\n"
    assert page.locator(f"{CODE} .gutter").text_content() == "1\n2\n3\n4"
    for key in ("Escape", "Tab"):
        page.keyboard.press(key)
    expect(button(page, CODE, "Run")).to_be_focused()


def test_reset_asks_first(page):
    area = page.locator(f"{CODE} textarea")
    area.fill("mine")
    for choice, code in [("dismiss", "mine"), ("accept", TOP.starter)]:
        page.once("dialog", lambda dialog, choice=choice: getattr(dialog, choice)())
        button(page, CODE, "Reset").click()
        assert area.input_value() == code


def test_hints_open_one_at_a_time(page):
    first, second = page.locator(f"{BLANKS} summary").all()
    words = page.locator(f"{BLANKS} .tag-hint")
    for summary, name, shown in [(first, "Hint 1", 0), (second, "Hint 2", 1)]:
        assert words.filter(visible=True).count() == shown
        assert second.is_visible() == bool(shown) and summary.text_content() == name
        summary.press("Enter")
    assert words.filter(visible=True).count() == 2
    assert page.locator(f"{CODE} summary").text_content() == "Hint"


def test_on_a_phone_all_fits_and_axe_finds_nothing_in_light_or_dark(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.add_style_tag(content="* { transition: none !important }")
    page.evaluate(Axe().axe_script)
    run(page, "print('wide ' * 99)\n1 / 0  # " + "x" * 99)
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        found = page.evaluate("axe.run('.workspace, .attempts, .solved, .exercise-hint summary')")
        assert [(rule["id"], rule["nodes"][0]["html"]) for rule in found["violations"]] == []
    parts = page.locator(".workspace *, .attempts *")
    assert max(parts.evaluate_all("all => all.map(e => e.getBoundingClientRect().right)")) <= 360
    boxes = page.locator(".workspace :is(textarea, .field input)")
    assert set(boxes.evaluate_all("all => all.map(e => getComputedStyle(e).fontSize)")) == {"16px"}


def test_work_survives_a_reload_stays_with_its_book_and_moves_by_export(fresh, address, runtime):
    def work():
        texts = [f"{CODE} textarea", f"{BLANKS} input >> nth=0", f"{PROOF} textarea"]
        ticks = fresh.locator(".solved").filter(visible=True).count()
        return [*(fresh.locator(text).input_value() for text in texts), ticks]

    def take(content):
        file = {"name": "work.json", "mimeType": "application/json", "buffer": content}
        fresh.locator(".attempts input").set_input_files(file)
        return expect(fresh.locator(".attempts [role=status]"))

    visit(fresh, address).locator(f"{CODE} textarea").fill("mine = 1")
    fresh.locator(f"{BLANKS} input").first.fill("1/3")
    fresh.locator(PROOF).get_by_label("Your notes").fill(MARKUP)
    fresh.locator(PROOF).get_by_label("I have solved").check()
    fresh.reload()
    assert work() == ["mine = 1", "1/3", MARKUP, 1]
    expect(fresh.locator(".attempts")).to_contain_text(f"1 of {len(EXERCISES)} solved")
    _, exported = saved(fresh, button(fresh, ".attempts", "Export"))
    assert json.loads(exported) == {
        "format": "lessons-attempts",
        "version": 1,
        "attempts": {
            CODE[1:]: {"code": "mine = 1"},
            BLANKS[1:]: {"blanks": {"first": "1/3", "second": ""}},
            PROOF[1:]: {"notes": MARKUP, "solved": True},
        },
    }

    visit(fresh, address.replace("course", "other"))
    assert work() == [TOP.starter, "", "", 0]
    take(b"[1, 2").to_contain_text("not made by Export")
    take(exported.replace(b'"version": 1', b'"version": 2')).to_contain_text("later edition")
    take(exported).to_contain_text("3 exercise")
    assert work() == ["mine = 1", "1/3", MARKUP, 1]
    fresh.locator(f"{CODE} textarea").fill("newer")
    take(exported).to_contain_text("Nothing has changed")  # The question is dismissed.
    assert work()[0] == "newer"


def test_without_storage_the_page_says_so_and_still_exports(fresh, address):
    fresh.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    visit(fresh, address).locator(f"{PROOF} textarea").fill("By induction.")
    expect(fresh.locator(f"{PROOF} .unsaved")).to_contain_text("Export")
    assert b"By induction." in saved(fresh, button(fresh, ".attempts", "Export"))[1]


def test_a_failed_download_of_python_is_reported_and_can_be_tried_again(fresh, address, runtime):
    fresh.context.route("**/*.wasm", lambda route: route.abort())
    assert "could not be loaded" in run(visit(fresh, address), "1")[0]
    fresh.context.unroute("**/*.wasm")
    assert run(fresh, "1")[1] == "1\n"


def test_from_a_file_run_says_to_serve_the_site(fresh, runtime):
    assert "make serve" in run(visit(fresh, f"{SITE.as_uri()}/"), "1")[0]


@pytest.mark.parametrize("is_served", [True, False])
def test_a_download_saves_the_readers_notebook_or_the_assignment(fresh, address, is_served):
    start = address if is_served else f"{SITE.as_uri()}/"
    visit(fresh, start).get_by_role("button", name="Download this page").hover()
    name, content = saved(fresh, fresh.locator(".btn-download-source-button"))
    assert NAME.endswith(name.removesuffix(".ipynb"))
    assert content == reader.notebook(ROOT / f"{NAME}.ipynb")
    fresh.goto(f"{start}book/appendix/assignments.html")
    name, content = saved(fresh, fresh.locator("article a.download").first)
    assert content == next(SITE.glob(f"_downloads/*/{name}")).read_bytes()


def test_without_scripts_the_starter_code_hints_and_solution_can_be_read(browser, address):
    page = visit(browser.new_page(java_script_enabled=False), address)
    page.locator(f"{CODE} summary").press("Enter")
    text = page.locator("article").inner_text()
    page.close()
    assert TOP.starter in text and "Write the interpolant in Lagrange" in text
    assert "The formula treats all ticks alike" in text and "def check" not in text
