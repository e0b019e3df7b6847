"""The Sphinx extension that prepares the files which a reader can download."""

import json
from pathlib import Path

from sphinx.application import Sphinx

from lessons_lib.practice import reader


def prepare_downloads(app: Sphinx, error: Exception | None) -> None:
    """Put the reader's notebooks in place of their sources, and give every download its script."""
    if error or app.builder.format != "html":
        return
    sources = Path(app.outdir, "_sources")
    for copy in list(sources.rglob("*.ipynb")):
        name = copy.relative_to(sources)
        if name.with_suffix("").as_posix() in app.env.found_docs:
            copy.write_bytes(reader.notebook(app.srcdir / name))
        else:
            copy.unlink()
    for path in [*sources.rglob("*"), *Path(app.outdir, "_downloads").rglob("*")]:
        if path.suffix in (".ipynb", ".md"):
            write_script(path)


def write_script(path: Path) -> None:
    """Write a script that saves a file: a page opened from a file can read nothing but scripts."""
    arguments = ", ".join(map(json.dumps, [path.name, path.read_bytes().decode()]))
    path.with_name(f"{path.name}.js").write_text(f"saveFile({arguments});\n")


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension."""
    app.connect("build-finished", prepare_downloads)
    return {"parallel_read_safe": True}
