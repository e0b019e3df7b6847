"""A book of a few pages, built with the real Makefile, settings and extensions."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from checkout import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

TOC = """
format: jb-book
root: book/index
parts:
  - {caption: I. Trials, numbered: 1, chapters: [file: book/part/01-trial]}
"""


def write(folder, prose="Some words.", code=""):
    """Write the book, whose one chapter holds the given prose and code."""
    for name in ("_config.yml", "Makefile"):
        shutil.copy(ROOT / name, folder)
    for name in (".ci", "book/_ext", "book/_static"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "_toc.yml").write_text(TOC)
    (folder / "book/index.md").write_text("# Front\n\nSee [the trial](part/01-trial.ipynb).\n")
    cells = [new_markdown_cell(f"# Trial\n\n{prose}")] + [new_code_cell(code)] * bool(code)
    metadata = nbformat.read(ROOT / "book/index.ipynb", 4).metadata
    (folder / "book/part").mkdir()
    chapter = new_notebook(cells=cells, metadata=metadata)
    nbformat.write(chapter, folder / "book/part/01-trial.ipynb")


def make(folder, *arguments, **environment):
    """Run make, with this Python's programs."""
    return subprocess.run(
        [shutil.which("make"), *arguments, "READY=", f"BIN={Path(sys.executable).parent}"],
        cwd=folder,
        env=os.environ | {"MAKEFLAGS": ""} | environment,
        capture_output=True,
        text=True,
    )
