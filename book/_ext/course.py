"""The Sphinx extension that turns the notebooks into a book that needs no kernel."""

from typing import Any

from course_index import link_terms
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_exercise.nodes import solution_node


def trim_site(app: Sphinx, config: Config) -> None:
    """Change the defaults of Sphinx and the theme that do not suit the book."""
    config.html_show_search_summary = False  # Each excerpt downloads a chapter and all its frames.
    config.html_domain_indices = False  # Nothing links to these lists of labels and modules.
    config.html_context = {"default_mode": "auto"} | config.html_context  # Or the theme complains.


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Leave out Thebe, which we do not use, and whose script fails because it is added twice."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}"
    ]


def fold_code_into_solutions(app: Sphinx, doctree: nodes.document) -> None:
    """Move each cell tagged "solution" into the solution before it, so one click opens both."""
    for solution in list(doctree.findall(solution_node)):
        siblings = solution.parent.children
        for cell in siblings[siblings.index(solution) + 1 :]:
            if not isinstance(cell, nodes.container) or "tag_solution" not in cell["classes"]:
                break
            solution.parent.remove(cell)
            solution.children[-1].append(cell)


def title_proofs(app: Sphinx, doctree: nodes.document) -> None:
    """Give each folded proof the title bar that it folds into. Without one, nothing folds."""
    for proof in doctree.findall(nodes.admonition):
        if "proof" in proof["ids"]:
            proof["ids"].remove("proof")  # Every proof on a page would share this one.
            proof["classes"].append("proof-body")
            if "dropdown" in proof["classes"]:
                opening = proof.next_node(nodes.Text)
                opening.parent.replace(opening, nodes.Text(opening.removeprefix("Proof. ")))
                proof.insert(0, nodes.title("", "Proof"))


def keep_punctuation_with_formulas(app: Sphinx, doctree: nodes.document) -> None:
    """Stop a comma or full stop from starting a new line after an inline formula."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(",.;:?)")):
            pair = nodes.inline("", "", formula.deepcopy(), nodes.Text(after[0]), classes=["whole"])
            parent[place : place + 2] = [pair, nodes.Text(after[1:])]


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("config-inited", trim_site)
    for change in (fold_code_into_solutions, title_proofs, keep_punctuation_with_formulas):
        app.connect("doctree-read", change)
    app.connect("doctree-resolved", link_terms)
    app.connect("html-page-context", drop_thebe)
    return {"parallel_read_safe": True}
