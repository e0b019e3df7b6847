"""The Sphinx extension that gives each exercise its place to work and its hints.

The page holds the starter code and the hints as plain HTML. The scripts in ``_static/exercises``
then put an editor or boxes in place of that code, and ``pdf.py`` arranges the same for paper.
"""

import json
from html import escape
from pathlib import Path

import runtime
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri
from sphinx.writers.html5 import HTML5Translator
from sphinx_exercise.nodes import is_exercise_node

from lessons_lib.practice import exercises

SCRIPTS = ("attempts", "python", "editor", "workspace")


class workspace(nodes.General, nodes.Element):
    """Where a student works on an ``exercise``. It holds the starter code, if there is any."""


class exercise_hints(nodes.General, nodes.Element):
    """The hints of an exercise, a child for each."""


def mark_hints(app: Sphinx, page: str, source: list[str]) -> None:
    """Wrap each hint in a container, since MyST-NB keeps no trace of a Markdown cell's tags."""
    if Path(app.env.doc2path(page)).suffix == ".ipynb":
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            if "hint" in cell["metadata"].get("tags", []):
                cell["source"] = f"`````{{container}} tag-hint\n\n{''.join(cell['source'])}\n`````"
        source[0] = json.dumps(notebook)


def assemble(app: Sphinx, doctree: nodes.document) -> None:
    """Move the starter code and hints into their exercise, and drop its check and mistakes."""
    boxes = {box["label"]: box for box in doctree.findall(is_exercise_node)}
    for exercise in exercises.read(Path(app.env.doc2path(app.env.docname))) if boxes else []:
        box = boxes[exercise.label]
        place, hints = workspace(exercise=exercise), exercise_hints()
        siblings = box.parent.children
        for cell in siblings[siblings.index(box) + 1 :]:
            tags = set(cell.get("classes", []))
            if not tags & {"tag_attempt", "tag-hint", "tag_check", "tag_mistake"}:
                break
            box.parent.remove(cell)
            if "tag_attempt" in tags:
                place += cell.next_node(nodes.literal_block)
            elif "tag-hint" in tags:
                hints += cell
        box[-1].extend([place, hints])


def form_of(exercise: exercises.Exercise, has_python: bool) -> str:
    """Return how an exercise is worked: in "notes", "blanks", an "editor" or the "notebook"."""
    if exercise.kind == "paper" and not exercise.check:
        return "notes"
    if exercise.kind == "paper" and exercise.blanks and has_python:
        return "blanks"
    return "editor" if has_python and not exercise.needs else "notebook"


def remark_on(exercise: exercises.Exercise, form: str) -> str:
    """Return the words that lead to a link to the notebook, if some of the work is for there."""
    packages = " and ".join(exercise.needs)
    if form == "notebook" and packages:
        return f"This exercise needs {packages}, which this page lacks. Work it in"
    if form == "notebook":
        return "This copy of the site cannot run Python. Check your answer in"
    if packages:
        return f"The solution's code needs {packages}, so it runs only in"
    if form == "editor" and "book.figure(" in "".join(exercise.tagged("drawing")):
        return "Plots need Matplotlib, which this page lacks. Draw them in"
    return ""


def open_workspace(writer: HTML5Translator, node: workspace) -> None:
    """Write what the scripts need to know of an exercise, and any remark on the notebook."""
    exercise, builder = node["exercise"], writer.builder
    form = form_of(exercise, has_python=bool(runtime.install(Path(builder.outdir))))
    facts = {"label": exercise.label, "number": exercise.number, "form": form}
    if form in ("blanks", "editor"):
        facts |= {"starter": exercise.starter, "blanks": exercise.blanks, "check": exercise.check}
    writer.body.append(f'<div class="workspace" data-exercise="{escape(json.dumps(facts))}">')
    if remark := remark_on(exercise, form):
        page = builder.current_docname
        address = relative_uri(builder.get_target_uri(page), f"_sources/{page}.ipynb")
        link = f'<a class="notebook" href="{address}" download>the chapter’s notebook</a>'
        writer.body.append(f'<p class="remark">{remark} {link}.</p>')


def close_workspace(writer: HTML5Translator, node: workspace) -> None:
    """End what ``open_workspace`` began."""
    writer.body.append("</div>")


def write_hints(writer: HTML5Translator, node: exercise_hints) -> None:
    """Fold each hint inside the one before, so that they open one at a time."""
    for count, hint in enumerate(node.children, start=1):
        name = f"Hint {count}" if len(node) > 1 else "Hint"
        writer.body.append(f'<details class="exercise-hint"><summary>{name}</summary>')
        hint.walkabout(writer)
    writer.body.append("</details>" * len(node))
    raise nodes.SkipNode


def add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, object], tree: nodes.document | None
) -> None:
    """Give the scripts to the pages that have exercises, and to no other."""
    if tree and tree.next_node(workspace):
        settings = json.dumps(runtime.install(Path(app.outdir)))
        app.add_js_file(None, body=f"const PYTHON_RUNTIME = {settings};")
        app.add_css_file("exercises/workspace.css", priority=900)
        for name in SCRIPTS:  # They are not modules, which a page opened from a file cannot load.
            app.add_js_file(f"exercises/{name}.js")


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension."""
    app.add_node(workspace, html=(open_workspace, close_workspace))
    app.add_node(exercise_hints, html=(write_hints, None))
    app.connect("source-read", mark_hints)
    app.connect("doctree-read", assemble, priority=400)  # Before pictures in outputs are collected.
    app.connect("html-page-context", add_scripts)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
