"""What surrounds the PDF and needs no TeX: its packages, `.ci/run` and the workflow."""

import re
import shutil
import subprocess

import pytest
import small_book
import yaml
from small_book import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="these run the Makefile")

TEX = {"texlive-xetex", "texlive-latex-extra", "fonts-texgyre-math", "latexmk", "xindy"}


def machine(folder, **scripts):
    """Return a PATH that has a shell's basic programs, the given scripts, and nothing else."""
    (folder / "bin").mkdir()
    for name in ("bash", "dirname", "env"):
        (folder / "bin" / name).symlink_to(shutil.which(name))
    for name, script in scripts.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / "bin" / name).chmod(0o755)
    return str(folder / "bin")


def packages_asked_for(folder, **scripts):
    small_book.write(folder)
    result = small_book.make(folder, "pdf", PATH=machine(folder, **scripts))
    assert result.returncode != 0 and not (folder / "_build").exists()
    return set(re.search("install --no-install-recommends (.*)", result.stderr)[1].split())


def test_without_tex_make_pdf_stops_at_once_and_names_the_packages(tmp_path):
    assert packages_asked_for(tmp_path) > TEX


def test_with_part_of_tex_it_names_only_the_rest(tmp_path):
    present = {"xelatex": "", "latexmk": "", "kpsewhich": 'test "$1" != tcolorbox.sty'}
    assert packages_asked_for(tmp_path, **present) == {"texlive-latex-extra", "xindy"}


@pytest.mark.parametrize("has_tex", [False, True])
def test_ci_installs_tex_between_the_tests_and_the_pdf(tmp_path, has_tex):
    scripts = {"id": "echo 0", "make": 'echo make "$@"', "apt-get": 'echo apt "$@"'}
    scripts |= dict.fromkeys(["git", "chromium", "npm"], "")
    if has_tex:
        scripts |= dict.fromkeys(["kpsewhich", "xelatex", "latexmk", "xindy", "pdftotext"], "")
    path = machine(tmp_path, **scripts)
    steps = subprocess.check_output(ROOT / ".ci/run", env={"PATH": path}, text=True).splitlines()
    assert steps[:4] == ["make lint", "make test test-all", "make test-released", "make test-lab"]
    assert steps[-1] == "make test-pdf"
    if has_tex:
        assert len(steps) == 5
    else:
        assert set(steps[-2].split()) > TEX | {"apt", "install", "poppler-utils"}


def test_only_tested_work_on_main_is_published_and_tests_can_only_read():
    workflow = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text())
    test, publish = workflow["jobs"]["test"], workflow["jobs"]["publish"]
    assert workflow["permissions"] == {} and test["permissions"] == {"contents": "read"}
    assert {"run": ".ci/run"} in test["steps"]
    assert test["steps"][-1]["with"] == {"path": "_build/html"}
    assert publish["needs"] == "test" and not any("run" in step for step in publish["steps"])
    assert publish["if"] == test["steps"][-1]["if"]
    assert {"github.event_name != 'pull_request'", "github.ref == 'refs/heads/main'"} == set(
        publish["if"].split(" && ")
    )


def test_the_workflow_gives_git_the_first_release():
    workflow = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text())
    checkout, trust, run = workflow["jobs"]["test"]["steps"][:3]
    assert checkout["with"]["fetch-depth"] == 0
    assert "safe.directory" in trust["run"] and run == {"run": ".ci/run"}
