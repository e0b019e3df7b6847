"""A notebook's text as HTML that needs no script and no network. A student's HTML stays text."""

import html
import json
from functools import lru_cache
from itertools import pairwise
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer


def markdown(source: str, attachments: dict[str, Any] | None = None) -> str:
    """Return Markdown as HTML, with its formulas in MathML."""
    return _markdown(source, json.dumps(attachments or {}))


@lru_cache(maxsize=512)  # The questions are the same on every student's page.
def _markdown(source: str, attachments: str) -> str:
    renderer = _Renderer(
        escape=True,
        allow_harmful_protocols=False,
        exclude_anchor_links=True,
        attachments=json.loads(attachments),
    )
    try:
        return MarkdownWithMath(renderer=renderer).render(source)
    except Exception:  # A missing picture, say, must not cost the student the whole page.
        return f"<pre>{html.escape(source)}</pre>"


@lru_cache(maxsize=512)
def code(source: str) -> str:
    """Return Python as highlighted HTML."""
    return highlight(source, PythonLexer(), HtmlFormatter())


def code_style() -> str:
    """Return the style sheet for ``code``."""
    return "\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".highlight"))


def formula(latex: str, block: bool = False) -> str:
    """Return LaTeX as MathML, or as it was typed if it cannot be read."""
    typed = f"$${latex}$$" if block else f"${latex}$"
    try:
        root = convert_to_element(latex, display="block" if block else "inline")
    except Exception:  # The converter's errors have no common class.
        return f"<code>{html.escape(typed)}</code>"
    for element in root.iter():
        # The converter writes characters as entities, and passes on links and styles.
        element.text = html.unescape(element.text or "")
        element.attrib = {k: v for k, v in element.attrib.items() if k not in ("href", "style")}
    for row in root.iter("mrow"):
        for before, sign in pairwise(row):
            if sign.text == "−" and before.text in list("([{,=<>≤≥"):
                sign.set("form", "prefix")  # Or it would be spaced as a subtraction.
    root.set("alttext", typed)
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return formula(body)

    def block_math(self, body: str) -> str:
        return formula(body, block=True)

    def latex_environment(self, name: str, body: str) -> str:
        return formula(f"\\begin{{{name}}}{body}\\end{{{name}}}", block=True)
