import os
import shutil

import pytest
from built_site import SITE
from lab_server import lab_link
from playwright.sync_api import expect, sync_playwright
from site_server import served

# Generous, because a wait ends as soon as its condition holds, and test machines are often busy.
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("No Chromium was found.")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Where the built site is served."""
    with served(SITE, tmp_path_factory.mktemp("host")) as start:
        yield start


@pytest.fixture(scope="module")
def runtime(address):
    """The folder of the site's Python."""
    if not (SITE / "_static/python").exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
            "The site has no Python. Install npm, and run make book."
        )
    return f"{address}_static/python/"


@pytest.fixture(scope="module")
def link(browser, tmp_path_factory):
    """The link that `lessons start` prints, token and all."""
    with lab_link(tmp_path_factory.mktemp("reader")) as printed:
        yield printed
