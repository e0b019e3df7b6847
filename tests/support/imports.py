"""The names that some code takes from elsewhere, read from its syntax tree."""

import ast
import re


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
