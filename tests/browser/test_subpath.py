"""The built site as GitHub Pages serves it: over HTTP, in a folder below the server's root."""

import re
from html import unescape
from urllib.parse import urldefrag, urljoin, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from built_site import SITE
from playwright.sync_api import expect


def test_every_link_within_the_site_stays_below_the_subpath_and_is_served(address):
    targets = set()
    for page in [*SITE.glob("*.html"), *SITE.glob("book/**/*.html")]:
        here = address + page.relative_to(SITE).as_posix()
        found = re.findall(
            r'<\w+ (?:[^<>]*\s)?(?:href|src|action)="(.*?)"', page.read_text("utf-8")
        )
        inner = [unescape(link) for link in found if not urlsplit(link).scheme]
        targets |= {urldefrag(urljoin(here, link)).url for link in inner}
    assert len(targets) > 40
    assert [target for target in targets if not target.startswith(address)] == []
    assert (f"{address}course.pdf" in targets) == (SITE / "course.pdf").exists()
    for target in targets:
        with build_opener(ProxyHandler({})).open(Request(target, method="HEAD")) as answer:
            assert answer.status == 200


def test_a_reader_can_enter_move_a_slider_read_formulas_and_search(browser, address):
    page, problems = browser.new_page(), []
    page.set_default_timeout(120_000)
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    page.on("request", lambda sent: sent.url.startswith(address) or problems.append(sent.url))
    page.on("response", lambda answer: answer.status < 400 or problems.append(answer.url))

    page.goto(address)
    page.wait_for_url(f"{address}book/index.html")
    experiment = page.locator("figure.experiment").first
    before = experiment.locator("img").get_attribute("src")
    experiment.locator("input").first.press("Home")
    expect(experiment.locator("img")).not_to_have_attribute("src", before)

    page.locator("article a", has_text="II. The least interpolant").click()
    page.wait_for_url(f"{address}book/least/05-least-space.html")
    expect(page.locator("article mjx-container").first).to_be_visible()

    page.goto(f"{address}search.html?q=Lebesgue")
    page.locator("#search-results li a").first.click()
    page.wait_for_url(f"{address}book/**")
    expect(page.locator("article")).to_contain_text("Lebesgue")
    page.close()
    assert problems == []
