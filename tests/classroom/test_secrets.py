"""Nothing that we publish holds an assignment's solution or hidden test."""

import html
import json
import re
import subprocess
import sys
import zipfile

import nbformat
import pytest
from mock_class import ROOT, SOURCES

REGION = re.compile(r"### BEGIN (SOLUTION|HIDDEN TESTS)\n(.*?)### END \1", re.S)
SITE = ROOT / "_build/html"


def squeezed(text):
    """Return text without what highlighting, JSON or typesetting would change."""
    return re.sub(r"[^A-Za-z0-9]", "", text)


def as_read(name, content):
    text = content.decode(errors="ignore")
    if name.endswith(".ipynb"):
        return "".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    return html.unescape(re.sub(r"<[^>]*>", "", text)) if name.endswith(".html") else text


@pytest.fixture(scope="module")
def secrets():
    """The longest line of every secret region that is not also in an assignment's open part."""
    texts = [cell.source for path in SOURCES.values() for cell in nbformat.read(path, 4).cells]
    shown = squeezed("".join(REGION.sub("", text) for text in texts))
    regions = [region for text in texts for _, region in REGION.findall(text)]
    assert len(regions) == sum(text.count("### BEGIN") for text in texts) > 100
    lines = [[squeezed(line) for line in region.splitlines()] for region in regions]
    longest = {max((s for s in region if s not in shown), key=len, default="") for region in lines}
    return {line for line in longest if len(line) > 25} | {"BEGINSOLUTION", "BEGINHIDDENTESTS"}


def leaks(secrets, files):
    texts = {name: squeezed(as_read(name, content)) for name, content in files}
    assert texts
    return [(name, secret) for name, text in texts.items() for secret in secrets if secret in text]


def test_the_search_finds_the_secrets_in_the_sources(secrets):
    found = leaks(secrets, [(path.name, path.read_bytes()) for path in SOURCES.values()])
    assert {secret for _, secret in found} == secrets and len(secrets) > 90


def test_the_site_holds_none(secrets):
    kinds = (".html", ".ipynb", ".md", ".txt", ".py", ".json")
    paths = [path for path in SITE.rglob("*") if path.suffix in kinds]
    assert len([path for path in paths if path.stem in SOURCES]) == len(SOURCES)
    assert not leaks(secrets, [(str(path), path.read_bytes()) for path in paths])


def test_the_search_index_holds_none():
    # The index has single words, so we look for names that only the hidden tests use.
    index = (SITE / "searchindex.js").read_text(encoding="utf-8")
    assert "book/appendix/assignments" in index and "book/assignments" not in index
    assert "own_target" in SOURCES["a2-least"].read_text(encoding="utf-8")
    assert "own_target" not in index


def test_the_wheel_holds_none(secrets, tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "lessons_lib/classroom/feedback.html" in wheel.namelist()
        assert not leaks(secrets, [(name, wheel.read(name)) for name in wheel.namelist()])
