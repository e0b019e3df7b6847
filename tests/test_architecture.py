"""The shape of the library, read from its source: its imports, its reference and its map."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import nbformat
import pytest
from checkout import ROOT

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(ROOT.glob("lessons_lib/**/*.py"))
}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in FILES.items()}
NOTEBOOKS = sorted(ROOT.glob("book/*.ipynb")) + sorted(ROOT.glob("book/[a-z]*/*.ipynb"))
REFERENCE = (ROOT / "book/appendix/reference.md").read_text("utf-8")

# A module may import from its own layer and from those before it.
CHECKS, MATHEMATICS, DISPLAY, COMMANDS = range(4)
LAYERS = {"": CHECKS, "checks": CHECKS, "display": DISPLAY} | dict.fromkeys(
    ["cli", "classroom", "coursework", "fitcommand", "notebooks", "plaintext", "status", "storage"],
    COMMANDS,
)
# What the mathematics needs besides NumPy and scipy.linalg. Each is loaded only when it is used.
EXTRAS = {
    "lessons_lib.cells": ["openpyxl"],
    "lessons_lib.regions": ["scipy.optimize", "scipy.spatial"],
}
JUDGES = ["sympy", "scipy.interpolate"]


def layer(module):
    return LAYERS.get(module.partition(".")[2].partition(".")[0], MATHEMATICS)


def within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def imports(tree):
    """Yield each name that an import binds, what it stands for, and what is loaded for it."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.partition(".")[0]
                yield alias.asname or top, alias.name if alias.asname else top, alias.name
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "write imports in full"
            for alias in node.names:
                full = f"{node.module}.{alias.name}"
                yield alias.asname or alias.name, full, full


def uses(tree):
    """Return the full names of all that is imported, or reached by dots from an import."""
    bound = {name: meaning for name, meaning, _ in imports(tree)}
    found = {loaded for _, _, loaded in imports(tree)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            first, _, rest = ast.unparse(node).partition(".")
            if first in bound and re.fullmatch(r"[\w.]+", rest):
                found.add(f"{bound[first]}.{rest}")
    return found


def ours(names):
    return sorted(name for name in names if within(name, ["lessons_lib"]))


def split(name):
    """Return the module in a full name, and the word that follows it, if any."""
    module = max((module for module in TREES if within(name, [module])), key=len)
    return module, name[len(module) + 1 :].partition(".")[0]


def definition(module, name):
    """Return the module that defines a name, and the statement, following imports."""
    for node in TREES[module].body:
        targets = [node.target] if isinstance(node, ast.AnnAssign) else getattr(node, "targets", [])
        assigned = [getattr(part, "id", None) for target in targets for part in ast.walk(target)]
        if name in (getattr(node, "name", None), *assigned):
            return module, node
    sources = ours(meaning for bound, meaning, _ in imports(TREES[module]) if bound == name)
    return definition(*split(sources[0])) if sources else (module, None)


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def public(scope):
    """Return the functions and classes in a module or a class, less the private and special."""
    kinds = ast.FunctionDef | ast.ClassDef
    return [node for node in scope.body if isinstance(node, kinds) and node.name[0] != "_"]


def offered(module):
    """Return the names that Sphinx looks at: those in __all__, or else all the public ones."""
    _, listed = definition(module, "__all__")
    return ast.literal_eval(listed.value) if listed else [n.name for n in public(TREES[module])]


def examples(node):
    return "\n".join(re.findall(r"^\s*(?:>>>|\.\.\.) .*", ast.get_docstring(node) or "", re.M))


def entries():
    """Return the module and the name of all that the reference asks Sphinx to show."""
    found = []
    for kind, name in re.findall(r"^\.\. auto(\w+):: (\S+)$", REFERENCE, re.M):
        found += [(name, each) for each in offered(name)] if kind == "module" else [split(name)]
    return found


ENTRIES = entries()
NEEDS = {module: {split(name)[0] for name in ours(uses(tree))} for module, tree in TREES.items()}


def test_imports_run_one_way():
    assert not [(a, b) for a, needed in NEEDS.items() for b in needed if layer(b) > layer(a)]


def test_imports_form_no_cycle():
    order = TopologicalSorter(NEEDS).static_order()  # Its CycleError names the modules.
    assert set(order) == set(TREES)


def test_the_mathematics_rests_on_numpy_and_scipy_linalg():
    strangers = []
    for module in (module for module in TREES if layer(module) <= MATHEMATICS):
        allowed = [*sys.stdlib_module_names, "lessons_lib", "numpy", "scipy.linalg"]
        allowed += EXTRAS.get(module, [])
        names = uses(TREES[module]) - {"scipy"}  # By itself it loads none of its parts.
        strangers += [(module, name) for name in names if not within(name, allowed)]
    assert not strangers


def test_no_module_imports_a_judge():
    assert not [(m, name) for m in TREES for name in uses(TREES[m]) if within(name, JUDGES)]


def test_no_module_takes_a_private_name_from_another():
    taken = [(module, name) for module in TREES for name in ours(uses(TREES[module]))]
    assert not [(module, name) for module, name in taken if is_private(split(name)[1])]


def test_the_mathematics_loads_no_plotting_and_no_judge():
    modules = ", ".join(f"lessons_lib.{p.stem}" for p in (ROOT / "lessons_lib").glob("[a-z]*.py"))
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    unwanted = ["matplotlib", "ipywidgets", "IPython", *JUDGES, *sum(EXTRAS.values(), [])]
    assert not set(unwanted) & set(loaded)


@pytest.mark.parametrize("module", sorted({module for module, _ in ENTRIES}))
def test_every_name_in_the_reference_has_a_docstring_and_an_example(module):
    lacking = []
    for name in (name for place, name in ENTRIES if place == module):
        _, node = definition(module, name)
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            lacking += [] if examples(node) else [name]
            for member in public(node) if isinstance(node, ast.ClassDef) else []:
                # Sphinx leaves out a member that has no docstring.
                shown = examples(member) or re.search(rf"\.{member.name}\b", examples(node))
                lacking += [] if shown and ast.get_docstring(member) else [f"{name}.{member.name}"]
        elif not re.search(rf"\b{name}\b", examples(TREES[module])):
            lacking.append(name)  # A constant has no docstring, so its module's must show it.
    assert not lacking


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_name_that_a_notebook_uses_is_in_the_reference(path):
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    tree = ast.parse(re.sub(r"(?m)^[%!].*", "", "\n".join(cells)))
    printed = " ".join(re.findall(r"book\.source\((.*?)\)", ast.unparse(tree)))
    shown = {definition(*entry) for entry in ENTRIES}
    missing = {
        f"{module}.{name}"
        for module, name in map(split, ours(uses(tree)))
        if name and definition(module, name) not in shown
        if not (is_private(name) and name in printed)  # A chapter may print a private step.
    }
    assert not missing


def test_the_map_of_the_code_names_every_module_and_no_other():
    text = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    section = text.partition("## A map of the code")[2].partition("\n## ")[0]
    mapped = set()
    for folder, row in re.findall(r"^\| (?:`(\w+)/`)?(.*)", section, re.M):
        names = re.findall(r"`(\w+)\.py`", row)
        mapped |= {".".join(filter(None, ["lessons_lib", folder, name])) for name in names}
    assert mapped == {module for module, path in FILES.items() if path.name != "__init__.py"}
