"""Every entry of the library reference says what it takes and gives, and its examples run alone."""

import ast
import doctest
import inspect
import pkgutil
import re
from functools import cached_property

import nbformat
import pytest
from checkout import ROOT
from imports import ours, uses
from reference_pages import ENTRIES, TEXT

NOTEBOOKS = sorted(ROOT.glob("book/*.ipynb")) + sorted(ROOT.glob("book/[a-z]*/*.ipynb"))
DOCUMENTED = [name for name, thing in ENTRIES.items() if callable(thing)]
NO_MATHEMATICS = tuple(
    f"lessons_lib.{name}." for name in ("display", "practice", "coursework", "examples")
)


def sections(name):
    """Return the text under each NumPy heading of an entry's docstring."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(ENTRIES[name]) or "", flags=re.M)
    return dict(zip(["Summary", *parts[1::2]], parts[::2]))


def owner(name):
    """Return the entry of the class that a member belongs to, or None."""
    parent = name.rpartition(".")[0]
    return parent if parent in ENTRIES else None


def is_property(name):
    if not (parent := owner(name)):
        return False
    found = inspect.getattr_static(ENTRIES[parent], name.rpartition(".")[2])
    return isinstance(found, property | cached_property)


@pytest.mark.parametrize("name", DOCUMENTED)
def test_an_entry_lists_its_parameters_and_result_with_their_types(name):
    thing, found = ENTRIES[name], sections(name)
    assert found["Summary"].strip()
    is_result = inspect.isclass(thing) and "Parameters" not in found
    assert not re.search(r"^\w+, .* : ", found.get("Attributes", ""), re.M), "one name a line"
    if is_result or is_property(name):
        assert not is_result or "Attributes" in found
        return
    signature = inspect.signature(thing)
    parameters = [p for p in signature.parameters.values() if p.name not in ("self", "cls")]
    listed = re.findall(r"^(\S.*?) : \S.*\n +\S", found.get("Parameters", ""), re.M)
    assert [n.strip(" *\\") for line in listed for n in line.split(",")] == [
        p.name for p in parameters
    ]
    gives = str(signature.return_annotation)
    assert not re.search(r"(?<![\w\[.])(typing\.)?Any$", gives)
    assert not [p.name for p in parameters if str(p.annotation) in ("Any", "typing.Any")]
    if not inspect.isclass(thing) and not re.fullmatch(r"None|(typing\.)?NoReturn", gives):
        assert found.keys() & {"Returns", "Yields"}


@pytest.mark.parametrize(
    "name", [n for n in DOCUMENTED if not owner(n) and not n.startswith(NO_MATHEMATICS)]
)
def test_an_entry_names_the_chapter_behind_it(name):
    assert re.search(r"Chapter \d+", sections(name).get("Notes", ""))


@pytest.mark.parametrize("name", DOCUMENTED)
def test_an_example_runs_as_it_is_copied(name, tmp_path, monkeypatch):
    parser, found = doctest.DocTestParser(), sections(name)
    assert not [title for title, text in found.items() if ">>>" in text and title != "Examples"]
    if parent := owner(name):
        # A method may be shown in its class's example, and one that only raises needs none.
        member = name.rpartition(".")[2]
        is_shown = member == "__call__" or f".{member}" in sections(parent).get("Examples", "")
        assert "Examples" in found or is_shown or "Raises" in found
    else:
        assert "Examples" in found
    monkeypatch.chdir(tmp_path)
    # Each block has its own copy button, so it may rest on no other.
    for block in found.get("Examples", "").split("\n\n"):
        exec("".join(example.source for example in parser.get_examples(block)), {})


def test_the_examples_in_the_prose_run():
    blocks = re.findall(
        r"```python\n(.*?)```", TEXT + (ROOT / "README.md").read_text("utf-8"), re.S
    )
    assert len(blocks) > 1
    for block in blocks:
        exec(block, {})


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_name_that_a_notebook_uses_is_in_the_reference(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    # No reader sees an exercise's check, or the mistakes on which it is tried.
    cells = [c.source for c in code if not {"check", "mistake"} & {*c.metadata.get("tags", [])}]
    tree = ast.parse(re.sub(r"(?m)^[%!].*", "", "\n".join(cells)))
    printed = " ".join(re.findall(r"book\.source\((.*?)\)", ast.unparse(tree)))
    shown, missing = {id(thing) for thing in ENTRIES.values()}, set()
    for name in ours(uses(tree)):
        thing, word = pkgutil.resolve_name(name), name.rpartition(".")[2]
        is_listing = word.startswith("_") and word in printed  # A chapter may print a private step.
        if inspect.isfunction(thing) or inspect.isclass(thing):
            missing |= set() if id(thing) in shown or is_listing else {name}
    assert not missing
