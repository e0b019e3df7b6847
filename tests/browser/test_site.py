"""Every page of the built site, opened once from its file, on a phone, with the network blocked."""

from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from built_site import PAGES, SITE
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 800}
SHARED = [SITE / "_static" / name for name in ("mathjax", "scripts", "styles", "vendor")]
UNFOLD = """async () => {
    document.querySelectorAll('article details').forEach(details => details.open = true);
    document.querySelectorAll('article .toggle-hidden .toggle-button').forEach(b => b.click());
    // Scripts learn the new sizes while the next frame is drawn.
    await new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)));
}"""
# The time that axe-core takes grows with the number of elements. So empty each formula, whose
# inside is MathJax's, and keep one highlighted word of each colour on each kind of background.
THIN_OUT = """() => {
    const formulas = [...document.querySelectorAll('mjx-container')];
    const boxes = formulas.map(formula => formula.getBoundingClientRect());
    formulas.forEach((formula, i) => {
        formula.replaceChildren();
        formula.style = `display: inline-block; width: ${boxes[i].width}px; height: 1em`;
    });
    const seen = new Set();
    for (const word of document.querySelectorAll('article :is(pre, .sig) span[class]')) {
        const around = [word.closest('pre')?.parentNode.parentNode, word.closest('.admonition')];
        const kind = [word, ...around].map(element => element?.className).join();
        if (seen.has(kind) && !word.children.length) word.replaceWith(word.textContent);
        seen.add(kind);
    }
    document.querySelector('main').normalize();
}"""


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all the pages: opening a new one costs more than loading a chapter."""
    tab = browser.new_page(viewport=PHONE, offline=True)
    tab.set_default_timeout(120_000)
    tab.on("request", lambda request: tab.addresses.add(request.url))
    tab.on("requestfailed", lambda failed: tab.problems.append(failed.url))
    tab.on("pageerror", lambda error: tab.problems.append(error.message))
    tab.on("console", lambda line: line.type == "error" and tab.problems.append(line.text))
    return tab


def load(page, name):
    page.name, page.problems, page.addresses = name, [], set()
    page.emulate_media(color_scheme="light")
    page.goto((SITE / name).as_uri())
    page.add_style_tag(
        content="* { transition: none !important; animation: none !important; "
        "scroll-behavior: auto !important }"
    )
    if page.locator("script[src*='mathjax']").count():
        page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")
    assert page.evaluate("document.documentElement.dataset.theme") == "light"
    return page


def serious_faults(page, **options):
    """Return what axe-core finds serious or critical in our own content."""
    return page.evaluate(
        """async options => {
            const ours = 'main :is(article, .bd-search-container)';
            const quick = {resultTypes: ['violations'], selectors: false, preload: false};
            const found = await axe.run(ours, {...quick, ...options});
            return found.violations.flatMap(rule => rule.nodes
                .filter(node => ['serious', 'critical'].includes(node.impact))
                .map(node => `${rule.id}: ${node.html.slice(0, 100)} ${node.failureSummary}`));
        }""",
        options,
    )


class Checks:
    """What holds on every page. The checks share the page, so those that change it come last."""

    def test_every_formula_is_typeset(self, page):
        assert page.locator("mjx-merror").count() == 0
        assert page.locator("mjx-mtext[style*='red']").count() == 0, "an undefined macro"
        assert page.locator("article .math:not(:has(mjx-container))").count() == 0
        assert not [text for text in page.locator("article p").all_text_contents() if "$" in text]

    def test_every_slider_has_a_label_and_shows_each_value_that_the_keyboard_gives_it(self, page):
        controls = page.locator("figure.experiment .control").all()
        assert controls or not Path(page.name).name[0].isdigit(), "a chapter has an experiment"
        for control in controls:
            slider, seen = control.locator("input").element_handle(), []
            assert slider.get_attribute("aria-label") == control.locator("span").inner_text() != ""
            start = slider.input_value()
            slider.press("Home")
            for _ in range(int(slider.get_attribute("max")) + 1):
                picture, shown, spoken = slider.evaluate(
                    """async slider => {
                        const image = slider.closest('figure').querySelector('img');
                        await image.decode();
                        return [image.src, slider.nextSibling.textContent, slider.ariaValueText];
                    }"""
                )
                assert shown == spoken
                seen.append((picture, shown))
                page.keyboard.press("ArrowRight")
            for before, after in zip(seen, seen[1:]):
                assert before[0] != after[0] and before[1] != after[1], (before[1], after[1])
            slider.fill(start)
        assert page.url.endswith(page.name), "an arrow key turned the page"

    def test_solutions_and_long_proofs_start_folded_and_open_by_keyboard(self, page):
        codes = page.locator(".tag_solution").count()
        assert codes == page.locator(".solution .tag_solution").count()
        folds = page.locator("div.solution, div.proof.dropdown")
        visible = """folds => folds.map(fold => fold.lastElementChild.checkVisibility(
            {opacityProperty: true, visibilityProperty: true}))"""
        assert not any(folds.evaluate_all(visible))
        if folds.count():
            folds.first.locator("button.toggle-button").press("Enter")
            expect(folds.first.locator("> :last-child")).to_have_css("opacity", "1")
        page.evaluate(UNFOLD)
        assert all(folds.evaluate_all(visible))

    def test_nothing_overflows_and_every_picture_is_described(self, page):
        page.evaluate(UNFOLD)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        # The theme clips what sticks out of the article, so the page's width alone would not tell.
        clipped = page.evaluate(
            """[...document.querySelectorAll('article :is(p, li, img, .control *, mjx-container)')]
            .filter(e => !e.closest('div.math, table'))
            .filter(e => e.getBoundingClientRect().right > innerWidth)
            .map(e => e.textContent || e.tagName)"""
        )
        assert clipped == []
        texts = page.locator("article img").evaluate_all("images => images.map(i => i.alt)")
        assert [text for text in texts if len(text.split()) < 4] == []

    def test_axe_finds_nothing_serious_in_light_or_dark(self, page):
        page.evaluate(UNFOLD)
        page.evaluate(THIN_OUT)
        page.evaluate(Axe().axe_script)
        faults = serious_faults(page)
        page.emulate_media(color_scheme="dark")
        page.evaluate("document.documentElement.dataset.theme = 'dark'")
        faults += serious_faults(page, runOnly=["color-contrast", "link-in-text-block"])
        assert not faults, "\n".join(faults)

    def test_no_script_fails_and_under_3_mb_load_beyond_the_theme_all_from_the_site(self, page):
        assert not page.problems, "\n".join(page.problems)
        addresses = [urlparse(url) for url in page.addresses if not url.startswith("data:")]
        files = {Path(url2pathname(address.path)) for address in addresses}
        assert all(file.is_relative_to(SITE) for file in files)
        ours = [file for file in files if not any(map(file.is_relative_to, SHARED))]
        assert SITE / page.name in ours
        assert sum(file.stat().st_size for file in ours) < 3e6


def test_wide_output_and_tables_are_tab_stops_once_their_solution_is_open(browser):
    page = browser.new_page(viewport=PHONE, offline=True)
    # The theme looks again after any edit of the page, and a late look would hide the fault.
    page.add_init_script("MutationObserver.prototype.observe = () => {}")
    load(page, "book/newton/11-lower-sets.html").evaluate(UNFOLD)
    boxes = page.locator(".solution :is(pre, .pst-scrollable-table-container)")
    stops = boxes.evaluate_all(
        """boxes => boxes.filter(box => box.scrollWidth > box.clientWidth)
        .map(box => [box.tagName, box.tabIndex])"""
    )
    page.close()
    assert set(map(tuple, stops)) == {("PRE", 0), ("DIV", 0)}


def share(names):
    """Return the checks of some pages, as a class that one worker can take."""

    class Share(Checks):
        @pytest.fixture(scope="class", params=names)
        @classmethod
        def page(cls, request, tab):
            return load(tab, request.param)

    return Share


TestA, TestB, TestC, TestD = (share(PAGES[start::4]) for start in range(4))
