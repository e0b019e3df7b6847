"""Turns the book's MyST into Markdown that any notebook program shows, with the site's numbers.

The site counts each kind of statement by itself within a chapter, so Lemma 10.1 may follow
Theorem 10.2. It numbers only the equations that have a label.
"""

import re
from collections import Counter
from itertools import chain
from pathlib import Path

from lessons_lib.practice.exercises import cells_of, chapters

_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,})\{(?P<kind>[\w:]+)\} *(?P<title>.*)\n(?P<options>(?::\w+:.*\n)*)"
    r"(?P<body>(?s:.*?))\n(?P=fence)$",
    re.M,
)
_FORMULA = re.compile(r"\$\$\s*((?s:.+?))\s*\$\$(?: \((\S+)\)$)?", re.M)
_NUMBERED = re.compile(r"^`{3,}\{prf:(?!proof)(\w+)\}.*(?:\n:label: (\S+))?|\$\$ \((\S+)\)$", re.M)
_REFERENCE = re.compile(r"\{(?:prf:ref|eq)\}`(.+?)`")


def numbers(notebook: Path) -> dict[str, str]:
    """Return what the site calls each label of a notebook, such as "Lemma 10.1" or "(10.2)"."""
    chapter = notebook.name.partition("-")[0].lstrip("0")
    prefix = f"{chapter}." if chapter.isdecimal() else ""
    prose = "\n".join(cell.text for cell in cells_of(notebook) if not cell.is_code)
    counts: Counter[str] = Counter()
    names = {}
    for kind, statement, equation in _NUMBERED.findall(prose):
        if kind and not statement:
            raise ValueError(f"A {kind} in {notebook.name} needs a :label: on its second line.")
        counts[kind] += 1
        number = f"{prefix}{counts[kind]}"
        names[statement or equation] = f"{kind.title()} {number}" if kind else f"({number})"
    return names


def markdown(myst: str, names: dict[str, str]) -> str:
    """Return some MyST as plain Markdown. ``names`` are the ``numbers`` of its notebook.

    >>> markdown("By {prf:ref}`thm-box` and {eq}`eq-a`.", {"thm-box": "Lemma 3.1", "eq-a": "(3.2)"})
    'By Lemma 3.1 and (3.2).'
    """
    text = _REFERENCE.sub(lambda found: _name(found[1], names), myst)
    text = _FORMULA.sub(lambda found: _formula(found, names), text)
    return _without_directives(text, names)


def _name(label: str, names: dict[str, str]) -> str:
    """Return what a label is called. Other chapters are read only if it is not among ``names``."""
    for known in chain([names], map(numbers, chapters())):
        if label in known:
            return known[label]
    raise ValueError(f"No chapter has a statement or an equation with the label {label}.")


def _formula(found: re.Match[str], names: dict[str, str]) -> str:
    """Return a displayed formula, with the site's number or none.

    It takes one line, since in a quotation Jupyter would typeset the > of each new line. Without
    the starred environment, jupyterlab-myst would add numbers of its own.
    """
    latex, label = " ".join(line.strip() for line in found[1].splitlines()), found[2]
    tag = rf" \tag{{{names[label].strip('()')}}}" if label else ""
    return rf"$$\begin{{equation*}} {latex}{tag} \end{{equation*}}$$"


def _without_directives(text: str, names: dict[str, str]) -> str:
    return _DIRECTIVE.sub(lambda found: _directive(found, names), text)


def _directive(found: re.Match[str], names: dict[str, str]) -> str:
    kind, title = found["kind"], found["title"]
    body = _without_directives(found["body"].strip("\n"), names)
    if kind == "prf:proof":
        ends_in_prose = not re.match(r"\s*(\$\$|\||```)", body.splitlines()[-1])
        return _headed("*Proof.*", body) + (" ∎" if ends_in_prose else "\n\n∎")
    if kind == "admonition":
        return _quoted(f"**{title}**\n\n{body}")
    if kind.startswith("prf:"):
        name = names[re.findall(r":label: (\S+)", found["options"])[0]]
        return _quoted(f"**{name}**" + (f" ({title})" if title else "") + f"\n\n{body}")
    raise ValueError(f"A reader's notebook cannot show the directive {{{kind}}}.")


def _headed(heading: str, body: str) -> str:
    starts_with_block = re.match(r"\$\$|\||```|[-*] |\d+\. ", body)
    return heading + ("\n\n" if starts_with_block else " ") + body


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in text.split("\n"))
