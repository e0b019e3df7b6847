"""What the build makes of an exercise, and what it does without npm, tried on a small book."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
import small_book
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="these run the Makefile")


def exercise(label, starter, drawing=""):
    code = lambda text, *tags: new_code_cell(text, metadata={"tags": list(tags)})
    return [
        new_markdown_cell(
            f"```{{exercise}} Sum · computer · warm-up\n:label: {label}\n\nAdd.\n```"
        ),
        code(f"{starter}\nprint('start' + 'printed')", "attempt"),
        new_markdown_cell("Count on your fingers.", metadata={"tags": ["hint"]}),
        code("def check(total):\n    assert total == 2, 'checkword'", "check"),
        code("total = 'mistakeword'", "mistake"),
        new_markdown_cell(f"```{{solution}} {label}\n:class: dropdown\n\nSolutionword.\n```"),
        code("total = 2", "solution"),
        *[code(drawing, "solution", "drawing")] * bool(drawing),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    small_book.write(folder)
    chapter = nbformat.read(folder / "book/part/01-trial.ipynb", 4)
    chapter.cells += exercise("ex-1-plain", "total = ...", drawing="'book.figure() makes a plot.'")
    chapter.cells += exercise("ex-1-scipy", "import scipy\ntotal = ...")
    nbformat.write(chapter, folder / "book/part/01-trial.ipynb")
    return folder


def build(folder, **environment):
    """Return what a build complains of, the chapter's page, and how each exercise is worked."""
    result = small_book.make(folder, "book", **environment)
    assert result.returncode == 0, result.stderr
    html = (folder / "_build/html/book/part/01-trial.html").read_text("utf-8")
    page = BeautifulSoup(html, "html.parser").article
    forms = [json.loads(place["data-exercise"])["form"] for place in page.select(".workspace")]
    return result.stderr.splitlines(), page, forms


def test_checks_and_mistakes_never_show_and_what_needs_the_notebook_says_so(folder):
    complaints, page, forms = build(folder)
    if complaints and os.environ.get("CI") != "true":
        pytest.skip(complaints[0])
    assert forms == ["editor", "notebook"]
    plots, scipy = page.select(".remark")
    assert "Matplotlib" in plots.text and "needs SciPy" in scipy.text
    site = folder / "_build/html"
    download = (site / "book/part" / scipy.a["href"]).read_text("utf-8")
    index = (site / "searchindex.js").read_text("utf-8")
    assert "Solutionword" in page.text and "solutionword" in index and "import scipy" in download
    for word in ("checkword", "mistakeword", "startprint"):
        assert word not in page.text + index + download
    assert "Solutionword" not in download
    assert "exercises/" not in (site / "book/index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("npm", "reason"),
    [("", "install npm"), ("exit 1", "network"), ("echo 1 > pyodide-${4#*@}.tgz", "hash")],
)
def test_without_the_runtime_the_build_says_so_in_a_line_and_offers_no_run(
    folder, tmp_path, npm, reason
):
    for program in ("rm", "mkdir", "touch", "mv", "echo"):
        (tmp_path / program).symlink_to(shutil.which(program))
    if npm:
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{npm}\n")
        (tmp_path / "npm").chmod(0o755)
    (complaint,), page, forms = build(folder, PATH=str(tmp_path), LESSONS_RUNTIME=str(tmp_path))
    assert "no Run button" in complaint and reason in complaint
    assert forms == ["notebook"] * 2 and not (folder / "_build/html/_static/python").exists()
    for words in ("total = ...", "Count on your fingers.", "Solutionword.", "cannot run Python"):
        assert words in page.text


def test_make_serve_serves_the_site_to_this_machine_alone(folder):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [
        "make",
        "-s",
        "serve",
        "READY=",
        f"BIN={Path(sys.executable).parent}",
        f"PORT={port}",
    ]
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | {"MAKEFLAGS": ""}, **options
    ) as make:
        try:
            line = next(line for line in make.stdout if line.startswith("Serving"))
            assert f"on 127.0.0.1 port {port}" in line
            with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/book/") as page:
                assert b"Front" in page.read()
        finally:
            os.killpg(make.pid, signal.SIGTERM)
