"""The built reference: its headings and links, and what its copy buttons put on the clipboard."""

import pytest
from built_site import SITE
from reference_pages import PAGES

NAMES = [f"reference/{page.stem}" for page in PAGES[1:]]


def opened(browser, name):
    page = browser.new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto((SITE / f"book/appendix/{name}.html").as_uri())
    return page


def test_an_entry_has_its_qualified_name_and_links_to_its_result(browser):
    page = opened(browser, "reference/sauer-olver")
    headings = page.locator("dt.sig").all_inner_texts()
    assert headings and all(h.split("(")[0].split()[-1].count(".") for h in headings)
    entry = page.locator('dl.py:has(> dt[id="lessons_lib.olver.interpolate"])')
    assert entry.locator("dt.sig").inner_text().startswith("olver.interpolate(")
    assert entry.locator('a[href="#lessons_lib.olver.Interpolant"]').count()
    assert entry.locator('a[href$="14-newton-olver.html"]').count()


@pytest.mark.parametrize("name", NAMES)
def test_what_a_copy_button_copies_runs_by_itself(browser, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = opened(browser, name)
    buttons = page.locator("button.copybtn")
    buttons.first.wait_for(state="attached")
    for place in range(0, buttons.count(), 5):  # The quick tests run every example.
        buttons.nth(place).click(force=True)
        code = page.evaluate("navigator.clipboard.readText()")
        assert "lessons_lib" in code and ">>>" not in code
        exec(code, {})
