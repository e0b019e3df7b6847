"""The shape of the library, read from its source."""

import ast
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import nbformat
import pytest
from checkout import ROOT
from imports import ours, uses, within

from lessons_lib import olver, sauer
from lessons_lib.cli import copies

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(ROOT.glob("lessons_lib/**/*.py"))
}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in FILES.items()}

# A package may import from itself, and from the layers before its own.
LAYERS = [
    ["core"],
    ["indexing"],
    ["least", "newton", "sauer_olver", "blending"],
    ["fitting", "tables", "examples", "released"],
    ["display", "coursework", "practice"],
    ["classroom"],
    ["cli"],
    [""],
]
MATHEMATICS = [f"lessons_lib.{package}" for layer in LAYERS[:4] for package in layer]
# What the mathematics needs besides NumPy. Each is loaded only when it is used.
EXTRAS = {
    "lessons_lib.core.lapack": ["scipy.linalg"],
    "lessons_lib.tables.cells": ["openpyxl"],
    "lessons_lib.fitting.engine.geometry": ["scipy.optimize", "scipy.spatial"],
}
JUDGES = ["sympy", "scipy.interpolate"]
TEXTBOOK = """indexing.order indexing.horner indexing.powerform least.echelon least.elimination
    least.arnoldi least.leastterms newton.differences newton.axis blending.processor
    blending.natural blending.modular"""


def package(module):
    return module.partition(".")[2].partition(".")[0]


def layer(module):
    return next(place for place, names in enumerate(LAYERS) if package(module) in names)


def split(name):
    """Return the module in a full name, and the word that follows it, if any."""
    module = max((module for module in TREES if within(name, [module])), key=len)
    return module, name[len(module) + 1 :].partition(".")[0]


def at_run_time(tree):
    """Return a module without the imports that only a type checker makes."""
    is_typing = lambda node: isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    return ast.Module([node for node in tree.body if not is_typing(node)], [])


def is_private(name):
    is_hook = name.endswith("_")  # Python's own, and those of IPython such as _repr_latex_.
    return name.startswith("_") and not is_hook


NEEDS = {
    module: {split(name)[0] for name in ours(uses(at_run_time(tree)))} - {module}
    for module, tree in TREES.items()
}


def test_the_top_holds_few_files():
    assert len(list(ROOT.glob("lessons_lib/*.py"))) <= 6


def test_imports_run_one_way_and_parts_two_to_five_are_independent():
    pairs = [(a, b) for a, needed in NEEDS.items() for b in needed if package(a) != package(b)]
    assert not [(a, b) for a, b in pairs if layer(b) >= layer(a)]


def test_imports_form_no_cycle():
    order = TopologicalSorter(NEEDS).static_order()  # Its CycleError names the modules.
    assert set(order) == set(TREES)


def test_the_mathematics_rests_on_numpy_and_one_module_calls_lapack():
    strangers = []
    for module in (module for module in TREES if within(module, MATHEMATICS)):
        allowed = [*sys.stdlib_module_names, "lessons_lib", "numpy", *EXTRAS.get(module, [])]
        names = uses(TREES[module]) - {"scipy"}  # By itself it loads none of its parts.
        strangers += [(module, name) for name in names if not within(name, allowed)]
    assert not strangers


def test_no_module_imports_a_judge():
    assert not [(m, name) for m in TREES for name in uses(TREES[m]) if within(name, JUDGES)]


def test_the_mathematics_loads_no_plotting_no_judge_and_no_extra():
    modules = ", ".join(module for module in TREES if within(module, MATHEMATICS))
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    unwanted = ["matplotlib", "ipywidgets", "IPython", *JUDGES, *sum(EXTRAS.values(), [])]
    assert not set(unwanted) & set(loaded)


def test_no_module_takes_a_private_name_from_another():
    taken = [(module, name) for module in TREES for name in ours(uses(TREES[module]))]
    assert not [(module, name) for module, name in taken if is_private(split(name)[1])]


@pytest.mark.parametrize("module", [m for m in TREES if within(m, MATHEMATICS)])
def test_a_private_attribute_of_another_object_is_one_of_the_modules_own(module):
    nodes = list(ast.walk(TREES[module]))
    dotted = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.attr for node in dotted if isinstance(node.ctx, ast.Store)}
    others = [node for node in dotted if ast.unparse(node.value) not in ("self", "super()")]
    assert not [ast.unparse(node) for node in others if node.attr not in own]


@pytest.mark.parametrize("name", TEXTBOOK.split())
def test_a_textbook_algorithm_rests_on_no_engine(name):
    reached, waiting = set(), {f"lessons_lib.{name}"}
    while waiting:
        reached |= waiting
        waiting = set().union(*(NEEDS[module] for module in waiting)) - reached
    assert not [module for module in reached if ".engine" in module]


@pytest.mark.parametrize("module", [sauer, olver])
def test_the_steps_of_part_four_call_no_engine(module):
    reached, waiting = [], [module.steps]
    while waiting:
        reached.append(thing := waiting.pop())
        assert ".engine" not in thing.__module__, thing
        for node in ast.walk(ast.parse(inspect.getsource(thing))):
            found = vars(sys.modules[thing.__module__]).get(getattr(node, "id", None))
            if callable(found) and found.__module__.startswith("lessons_lib.sauer_olver"):
                waiting += [found] * (found not in reached)
    assert len(reached) > 2


def test_every_limit_is_in_one_file():
    found = {m for m, path in FILES.items() if re.search(r"(?m)^_?MAX_", path.read_text("utf-8"))}
    assert found == {"lessons_lib.core.limits"}


@pytest.mark.parametrize("name", [*sum(LAYERS[1:3], []), "fitting", "tables"])
def test_a_package_says_in_which_order_to_read_its_files(name):
    files = {path.stem for path in ROOT.glob(f"lessons_lib/{name}/[a-z]*.py")}
    guide = ast.get_docstring(TREES[f"lessons_lib.{name}"])
    assert set(re.findall(r"``(\w+)\.py``", guide)) == files


CHAPTERS = [path for path in copies.originals().values() if path.name[0].isdigit()]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_names_the_one_or_two_files_that_back_it(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    named = set(re.findall(r"`(lessons_lib/[\w/]+\.py)`", text))
    assert 1 <= len(named) <= 2 and all((ROOT / name).is_file() for name in named)
