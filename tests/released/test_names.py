"""A call that the first release documents can still be made, with the same words."""

import ast
import importlib
import inspect
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest


def released():
    """Yield each module of names.txt with the lines under it."""
    lines = Path(__file__).with_name("names.txt").read_text("utf-8").splitlines()
    for line in (line for line in lines if line and not line.startswith("#")):
        if line.startswith("["):
            module = line.strip("[]")
        else:
            yield module, line


def signature(parameters):
    """Return the signature that some text spells, with its defaults as text."""
    function = ast.parse(f"lambda {parameters}: 0", mode="eval")
    for defaults in (function.body.args.defaults, function.body.args.kw_defaults):
        defaults[:] = [default and ast.Constant(ast.unparse(default)) for default in defaults]
    return inspect.signature(eval(ast.unparse(function)))


def faults(old, function):
    """Return the ways in which a call that fits the old signature may not mean the same now."""
    new = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    places = {p.name: place for place, p in enumerate(new)}
    found = []
    for place, was in enumerate(old.parameters.values()):
        now = new[places[was.name]] if was.name in places else None
        if now is None or now.kind != was.kind:
            found.append(f"{was.name} is gone")
        elif was.kind <= was.VAR_POSITIONAL and places[was.name] != place:
            found.append(f"{was.name} has moved")
        elif was.default not in (was.empty, getattr(now.default, "__name__", repr(now.default))):
            found.append(f"{was.name} has another default")
    needed = [p for p in new if p.default is p.empty and "VAR" not in p.kind.name]
    return found + [f"{p.name} is new and required" for p in needed if p.name not in old.parameters]


@pytest.mark.parametrize("module", sorted({module for module, _ in released()}))
def test_every_name_keeps_its_parameters(module):
    found = {}
    for line in (line for place, line in released() if place == module):
        name, bracket, rest = line.partition("(")
        thing = attrgetter(name)(importlib.import_module(module))
        if bracket and (wrong := faults(signature(rest[:-1]), thing)):
            found[line] = wrong
    assert not found


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        (lambda a, c=1: 0, "b is gone"),
        (lambda b=1, a=0: 0, "a has moved"),
        (lambda a, b=2: 0, "b has another default"),
        (lambda a, b: 0, "b has another default"),
        (lambda a, b=1, *, c: 0, "c is new and required"),
    ],
)
def test_a_changed_signature_is_noticed(now, fault):
    assert fault in faults(signature("a, b=1"), now)
    assert not faults(signature("a, b=1"), lambda a, b=1, c=2: 0)


def test_every_module_can_be_imported_in_each_way_in_a_fresh_python():
    modules = {module for module, _ in released() if module.count(".") == 1}
    lines = []
    for module in sorted(modules):
        short = module.partition(".")[2]
        lines += [f"import {module}", f"from lessons_lib import {short}"]
        lines += [f"assert {module} is {short}"]
    subprocess.run([sys.executable, "-c", "\n".join(lines)], check=True)
