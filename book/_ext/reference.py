"""The Sphinx extension that fits the docstrings of the library to the pages of its reference."""

import builtins
import inspect
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

# Types from other packages. The site links to no other, so they stay plain text.
FOREIGN = {"Axes", "ContourSet", "Figure", "Fraction", "Path", "PathLike", "QuadMesh", "AxesImage"}
FOREIGN |= {"Callable", "Iterable", "Iterator", "Mapping", "Sequence", "RandomState", "optional"}


def hide_constructors(
    app: Sphinx, what: str, name: str, thing: object, *_: object
) -> tuple[str, None] | None:
    """Show no arguments for a class that users only get from a function."""
    is_result = what == "class" and "Parameters\n---" not in (inspect.getdoc(thing) or "")
    return ("", None) if is_result else None


def link_chapters(
    app: Sphinx, what: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Make "Chapter 7" in a docstring a link, except in an example."""
    pages = {Path(page).name.partition("-")[0].lstrip("0"): page for page in app.env.found_docs}

    def link(found: re.Match[str]) -> str:
        return f":doc:`{found[0]} </{pages[found[1]]}>`" if found[1] in pages else found[0]

    in_example = False
    for i, line in enumerate(lines):
        in_example = bool(line) and (in_example or line.lstrip().startswith(">>>"))
        if not in_example:
            lines[i] = re.sub(r"Chapter (\d+)", link, line)


def qualify_names(app: Sphinx, doctree: nodes.document) -> None:
    """Head an entry as it is named after an import, as least.Interpolant.refit is."""
    for heading in doctree.findall(addnodes.desc_signature):
        path = f"{heading.get('module')}.{heading.get('fullname')}".rpartition(".")[0]
        if path.startswith("lessons_lib.") and (name := heading.next_node(addnodes.desc_name)):
            for prefix in list(heading.findall(addnodes.desc_addname)):
                heading.remove(prefix)
            short = f"{path.removeprefix('lessons_lib.')}."
            heading.insert(heading.index(name), addnodes.desc_addname(short, short))


def title_attributes(app: Sphinx, doctree: nodes.document) -> None:
    """Keep the word "variables" for mathematics. Sphinx uses it for a class's attributes."""
    for title in doctree.findall(nodes.field_name):
        if title.astext() == "Variables":
            title[:] = [nodes.Text("Attributes")]


def keep_foreign_types(
    app: Sphinx, env: BuildEnvironment, link: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """Let a type that is not ours go without a link. Any other unknown one fails the build."""
    name = link["reftarget"]
    return (
        text if link["refdomain"] == "py" and (name in FOREIGN or name in vars(builtins)) else None
    )


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("autodoc-process-signature", hide_constructors)
    app.connect("autodoc-process-docstring", link_chapters)
    app.connect("doctree-read", qualify_names)
    app.connect("doctree-read", title_attributes)
    app.connect("missing-reference", keep_foreign_types)
    return {"parallel_read_safe": True}
