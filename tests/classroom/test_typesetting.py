"""Formulas become MathML, and nothing that a student writes becomes active."""

import re

import nbformat
import pytest
from mock_class import SOURCES

from lessons_lib.classroom import typesetting


@pytest.mark.parametrize("assignment", SOURCES)
def test_every_formula_of_an_assignment_is_understood(assignment):
    cells = nbformat.read(SOURCES[assignment], 4).cells
    page = "".join(typesetting.markdown(c.source) for c in cells if c.cell_type == "markdown")
    assert page.count("<math") > 30
    assert not re.findall(r"\\\w+|\$|&amp;#", re.sub(r"<[^>]*>", "", page))


@pytest.mark.parametrize(
    "source",
    [
        "<script>alert(1)</script>",
        r"$\text{<script>alert(1)</script>}$",
        r"$\text{&lt;script&gt;}$",
        r"$\href{javascript:alert(1)}{x}$",
        r"$\frac{<script>$",
        "[link](javascript:alert(1))",
        "![lost](attachment:none.png) <script>",
    ],
)
def test_markup_stays_text_and_a_mistake_stops_nothing(source):
    page = typesetting.markdown(source)
    assert page and "<script" not in page and 'href="javascript' not in page
