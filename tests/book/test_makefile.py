"""What the Makefile's targets run, and when."""

import os
import re
import shutil
import subprocess
import time

import pytest
import small_book
from checkout import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="these run the Makefile")


def plan(folder, *targets):
    """Return the commands that make would run."""
    command, environment = (
        ["make", "--dry-run", "--no-print-directory", *targets],
        os.environ | {"MAKEFLAGS": ""},
    )
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


@pytest.fixture
def clone(tmp_path):
    """A folder whose environment is made, and whose site is not built."""
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv/.installed").touch()
    return tmp_path


def test_make_test_builds_nothing_and_test_all_adds_the_site(clone):
    (command,) = plan(clone, "test").splitlines()
    assert command.startswith(".venv/bin/pytest")
    steps = re.findall(r"-m quick|jupyter-book build|-m slow", plan(clone, "test-all"))
    assert steps == ["-m quick", "jupyter-book build", "-m slow"]


def test_ci_runs_each_group_of_tests_once(clone, pytestconfig):
    calls = re.findall(r"^make (.+?)(?: +#.*)?$", (ROOT / ".ci/run").read_text(), re.M)
    commands = "".join(plan(clone, *call.split()) for call in calls)
    chosen = re.findall(r"/pytest .*-m (\w+)", commands)
    groups = [line.split(":")[0] for line in pytestconfig.getini("markers") if "`make " in line]
    assert sorted(chosen) == sorted(groups) and len(chosen) == commands.count("/pytest ") > 0


def test_a_new_lock_is_installed_before_the_tests_run(clone):
    later = time.time() + 60
    os.utime(clone / "constraints.txt", (later, later))
    assert re.search(r"=constraints.txt .*pip install(?s:.*)/pytest ", plan(clone, "test"))


def test_the_tests_rebuild_the_site_unless_a_good_build_is_newer_than_every_source(tmp_path):
    def builds(target="fresh-book", script="true"):
        # A shell command stands in for the build.
        result = small_book.make(tmp_path, target, f"BUILD=echo building; {script}")
        return "building" in result.stdout

    small_book.write(tmp_path)
    (tmp_path / "_build/html").mkdir(parents=True)
    assert builds() and not builds()
    assert builds("book", script="false") and builds() and not builds()
    assert builds("book", script="sleep 0.1; touch book/index.md") and builds() and not builds()
    time.sleep(0.1)
    (tmp_path / "book/part/01-trial.ipynb").unlink()
    assert builds() and not builds()
