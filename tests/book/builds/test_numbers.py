"""A reader's notebook numbers its statements, equations and exercises as the built site does."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from built_site import SITE
from checkout import ROOT

from lessons_lib.practice import exercises, plain, reader


def on_the_site(page):
    """Return the numbers of a page's statements and equations, and then of its exercises."""
    soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")

    def captions(selector):
        found = soup.select(f"{selector} > .admonition-title .caption-number")
        return {number.find_parent("div")["id"]: number.text.strip() for number in found}

    equations = {
        number.parent["id"].removeprefix("equation-"): number.text.rstrip("#¶")
        for number in soup.select(".math > .eqno")
    }
    return captions("div.proof") | equations, captions("div.exercise")


@pytest.mark.parametrize("path", exercises.chapters(), ids=lambda path: path.stem)
def test_a_readers_notebook_has_the_numbers_of_the_site(path):
    statements, questions = on_the_site(SITE / path.relative_to(ROOT).with_suffix(".html"))
    assert plain.numbers(path) == statements
    assert {e.label: f"Exercise {e.number}" for e in exercises.read(path)} == questions
    text = "\n".join("".join(c["source"]) for c in json.loads(reader.notebook(path))["cells"])
    headings = re.findall(r"^> \*\*(\w+ \d+\.\d+)\*\*", text, re.M)
    tags = [f"({number})" for number in re.findall(r"\\tag\{(.+?)\}", text)]
    assert sorted(headings + tags) == sorted(statements.values())
    assert re.findall(r"^### (Exercise [\d.]+):", text, re.M) == list(questions.values())
