"""What the pages of the library reference ask Sphinx to show."""

import inspect
import pkgutil
import re

from checkout import ROOT

PAGES = [ROOT / "book/appendix/reference.md", *sorted(ROOT.glob("book/appendix/reference/*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
DIRECTIVES = re.findall(r"^\.\. auto(\w+):: (\S+)$(\n +:no-members:)?", TEXT, re.M)


def offered(module):
    """Return the names in __all__, or else the public functions and classes defined there."""
    own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    return getattr(module, "__all__", [name for name in own if not name.startswith("_")])


def members(kind):
    """Yield the name and function of each public method and property that we have written."""
    for name in dir(kind):
        found = inspect.getattr_static(kind, name)
        for inner in ("fget", "func", "__func__"):
            found = getattr(found, inner, found)
        is_ours = inspect.isfunction(found) and found.__module__.startswith("lessons_lib")
        if is_ours and (name == "__call__" or not name.startswith("_")):
            yield name, found


def entries():
    """Return each entry's object by its full name, the members of classes included."""
    found = {}
    for kind, path, bare in DIRECTIVES:
        thing = pkgutil.resolve_name(path)
        named = {path: thing}
        if kind == "module":
            named = {f"{path}.{name}": getattr(thing, name) for name in offered(thing)}
        for name, each in named.items():
            found[name] = each
            if inspect.isclass(each) and not bare:
                found |= {f"{name}.{member}": function for member, function in members(each)}
    return found


ENTRIES = entries()
