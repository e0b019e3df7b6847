"""The Sphinx extension that arranges the book for paper, and links the site to the result.

``pdf_writer.py`` turns the arranged book into LaTeX, and ``textbook.sty`` says how that looks.
"""

import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from pdf_writer import TextbookWriter, environment
from practice import exercise_hints, workspace
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri
from sphinx_exercise.nodes import is_exercise_node, solution_node
from sphinx_proof.nodes import NODE_TYPES, proof_node, unenumerable_node

PDF = "course.pdf"
STATEMENTS = (*NODE_TYPES.values(), unenumerable_node)


def choose_writer(app: Sphinx) -> None:
    """Register our writer for LaTeX alone. If the theme sees one, it leaves wide tables unfixed."""
    if app.builder.format == "latex":
        app.set_translator("latex", TextbookWriter)


def arrange(app: Sphinx, book: nodes.document, docname: str) -> None:
    """Rearrange the tree of the whole book, if it is on its way to LaTeX."""
    if app.builder.format != "latex":
        return
    pages = {docname: divide_into_parts(app, book)}
    pages |= {page["docname"]: page for page in book.findall(addnodes.start_of_file)}
    for name, page in pages.items():
        numbers = app.env.toc_fignumbers.get(name, {})
        drop_folded_code(page)
        attach_captions(page)
        number_equations(page, numbers)
        box_statements(page, numbers)
        mark_proofs(page)
        print_starters(page)
        gather_answers(page, name)
        cite_pages(page)


def divide_into_parts(app: Sphinx, book: nodes.document) -> nodes.section:
    """Follow the table of contents, with the site's numbers. Return the front page, now a preface.

    A caption such as "II. Title" opens a part, and pages without a number are appendices.
    """
    preface = book.next_node(nodes.section)
    book["title"] = preface[0].astext()
    preface[0] = nodes.title("", "Preface")
    groups = [g for g in book.findall(nodes.compound) if "toctree-wrapper" in g["classes"]]
    for group in groups:
        group.parent.remove(group)
    book += latex(r"\mainmatter")
    toctrees = app.env.get_doctree(app.config.root_doc).findall(addnodes.toctree)
    for group, toctree in zip(groups, toctrees, strict=True):
        part = re.fullmatch(r"([IVX]+)\. (.+)", toctree["caption"] or "")
        if part:
            book += environment("bookpart", [nodes.Text(part[1])], [nodes.Text(part[2])])
        else:
            book += latex(r"\outsideparts" if toctree["numbered"] else r"\startappendices")
        for page in group.children:
            if number := app.env.toc_secnumbers.get(page["docname"], {}).get(""):
                book += latex(rf"\setcounter{{chapter}}{{{number[0] - 1}}}")
            book += page
    return preface


def drop_folded_code(page: nodes.Element) -> None:
    """Leave out the code that the site folds away: it only draws."""
    for cell in containers(page, "tag_hide-input"):
        for code in containers(cell, "cell_input"):
            code.parent.remove(code)


def attach_captions(page: nodes.Element) -> None:
    """Join each picture to the italic paragraph after it, so that no page ends between them."""
    for output in containers(page, "cell_output"):
        for image in list(output.findall(nodes.image)):
            after = image.next_node(descend=False, siblings=True)
            caption = []
            if isinstance(after, nodes.paragraph) and isinstance(after[0], nodes.emphasis):
                caption = after[0].children + after[1:]
                after.parent.remove(after)
            image.replace_self(environment("still", [nodes.image(**image.attributes)], caption))


def number_equations(page: nodes.Element, numbers: dict[str, Any]) -> None:
    """Give each labelled equation the number that it has on the site."""
    for formula in page.findall(nodes.math_block):
        formula["tag"] = site_number(formula, numbers.get("displaymath", {}))


def box_statements(page: nodes.Element, numbers: dict[str, Any]) -> None:
    """Put theorems, definitions and their kin in boxes, under the site's numbers."""
    for statement in list(page.findall(lambda node: isinstance(node, STATEMENTS))):
        title, content = statement.children
        number = site_number(statement, numbers.get(statement["countertype"], {}))
        name = nodes.Text(f"{statement['realtype'].title()} {number}".strip())
        kind = "definitionbox" if statement["realtype"] == "definition" else "theorembox"
        box = environment(kind, [name], title.children, body=content.children)
        statement.replace_self(box)


def mark_proofs(page: nodes.Element) -> None:
    """Set every proof alike, folded on the site or not, and mark its end."""
    for proof in list(page.findall(proof_node)):
        body = [child for child in proof[0] if not isinstance(child, nodes.title)]
        opening = body[0].next_node(nodes.Text)
        opening.parent.replace(opening, nodes.Text(opening.removeprefix("Proof. ")))
        if not isinstance(body[-1], nodes.paragraph):
            body.append(nodes.paragraph())
        body[-1] += latex(r"\proofmark")
        proof.replace_self(environment("bookproof", body=body))


def print_starters(page: nodes.Element) -> None:
    """Keep an exercise's starter code if it is more than blanks."""
    for place in list(page.findall(workspace)):
        place.parent.replace(place, [] if place["exercise"].blanks else place.children)


def gather_answers(page: nodes.Element, docname: str) -> None:
    """Move the hints, and after them the solutions, to their chapter's end: paper cannot fold."""
    solutions = {solution["target_label"]: solution for solution in page.findall(solution_node)}
    hinted, solved = (nodes.section("", nodes.title("", name)) for name in ("Hints", "Solutions"))
    for exercise in list(page.findall(is_exercise_node)):
        title, content = exercise.children
        name, subtitle = title[0], title[2:-1]  # The subtitle comes in brackets.
        hints, solution = content.next_node(exercise_hints), solutions[exercise["label"]]
        for part in (hints, solution):
            part.parent.remove(part)
        place, first_hint = (f"{kind}:{exercise['label']}" for kind in ("exercise", "hint"))
        answer = f"{docname}:{solution['label']}"
        for count, hint in enumerate(hints.children):
            heading = name.replace("Exercise", "Second hint for" if count else "Hint for")
            hinted += entry(heading, place, first_hint + "+" * count, hint.children)
        solved += entry(name.replace("Exercise", "Solution"), place, answer, solution[-1].children)
        subtitle.append(latex(rf"\answerpages{{{first_hint}}}{{{answer}}}"))
        body = [latex(rf"\label{{{place}}}"), *content.children]
        exercise.replace_self(environment("exercise", [name], subtitle, body=body))
    if solutions:
        page.next_node(nodes.section, include_self=True).extend([hinted, solved])


def entry(heading: str, exercise: str, label: str, body: list[nodes.Node]) -> nodes.Element:
    """Return a hint or a solution, under a heading that links back to its exercise."""
    body = [latex(rf"\label{{{label}}}"), *body]
    return environment("solution", [nodes.Text(heading)], [latex(exercise)], body=body)


def cite_pages(page: nodes.Element) -> None:
    """Give the site's indexes of terms and theorems what paper needs: page numbers."""
    for index in containers(page, "index-of-terms"):
        entries = []
        for term, places in index.findall(nodes.definition_list_item):
            numbers = [page_number(link) for link in places.findall(nodes.reference)]
            entries.append(environment("indexterm", term.children, numbers))
        index.replace_self(environment("termindex", body=entries))
    for index in containers(page, "index-of-theorems"):
        index[:] = [
            environment("indextheorem", link.children, [page_number(link)])
            for link in index.findall(nodes.reference)
        ]


def page_number(link: nodes.reference) -> nodes.raw:
    """Return the page to which a link leads, in bold if the link is."""
    label = link["refuri"].removeprefix("%").replace("#", ":")
    style = r"\bfseries" if link.next_node(nodes.strong) else ""
    return latex(rf"\indexpage{{{style}}}{{{label}}}")


def site_number(node: nodes.Element, numbers: dict[str, tuple[int, ...]]) -> str:
    """Return a node's number, such as "5.2", or nothing if it has none."""
    return ".".join(map(str, next((numbers[id] for id in node["ids"] if id in numbers), ())))


def containers(tree: nodes.Element, name: str) -> list[nodes.container]:
    """Return the containers of one class."""
    return [node for node in tree.findall(nodes.container) if name in node["classes"]]


def latex(code: str) -> nodes.raw:
    """Return a node that passes LaTeX through."""
    return nodes.raw("", code, format="latex")


def finished_pdf(app: Sphinx) -> Path:
    """Return where ``make pdf`` leaves a PDF that has passed its check."""
    return Path(app.outdir).parent / PDF


def offer_pdf(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Put the PDF in every page's download menu, if there is one."""
    for menu in context.get("header_buttons", []):
        if menu.get("label") == "download-buttons" and finished_pdf(app).exists():
            menu["buttons"].append(
                {
                    "type": "link",
                    "url": context["pathto"](PDF, 1),
                    "text": "Whole book",
                    "tooltip": "Download the whole book as a PDF",
                    "icon": "fas fa-book",
                    "label": "download-book-button",
                }
            )


def announce_pdf(app: Sphinx, page: nodes.document, docname: str) -> None:
    """Link to the PDF under the front page's title, if there is one."""
    is_front = app.builder.format == "html" and docname == app.config.root_doc
    if is_front and finished_pdf(app).exists():
        words = f"The whole book as a PDF ({finished_pdf(app).stat().st_size / 1e6:.0f} MB)"
        link = nodes.reference("", words, refuri=relative_uri(docname, PDF), internal=True)
        page.next_node(nodes.section).insert(1, nodes.paragraph("", "", link))


def copy_pdf(app: Sphinx, error: Exception | None) -> None:
    """Put the PDF in the site, or take away the copy of one that is gone."""
    if app.builder.format == "html":
        Path(app.outdir, PDF).unlink(missing_ok=True)
        if finished_pdf(app).exists():
            shutil.copy(finished_pdf(app), app.outdir)


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("builder-inited", choose_writer)
    app.connect("doctree-resolved", arrange, priority=900)  # After others fill the pages in.
    app.connect("doctree-resolved", announce_pdf)
    app.connect("html-page-context", offer_pdf, priority=600)  # After the theme makes its menus.
    app.connect("build-finished", copy_pdf)
    return {"parallel_read_safe": True}
