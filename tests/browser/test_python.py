"""Every exercise that the site offers, and the library's doctests, in the browser's own Python."""

import json
import sys
import time
from html import unescape

import pytest
from built_site import ROOT, SITE
from worked import run as run_here
from worked import solved, typed

from lessons_lib.practice import exercises

# It goes through the page's own scripts. An endless run is stopped, so that it can be named.
RUN = """async request => {
    let output = '';
    const timer = setTimeout(python.stop, 180_000);
    const listeners = {onProgress() {}, onStart() {}, onOutput: text => output += text};
    const outcome = await python.run(request, listeners);
    clearTimeout(timer);
    return {...outcome, output};
}"""
DOCTESTS = """
import doctest, importlib, pkgutil
import lessons_lib
flags, tried = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS, 0
for part in "core indexing least newton sauer_olver blending".split():
    package = importlib.import_module(f"lessons_lib.{part}")
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        tried += doctest.testmod(importlib.import_module(module.name), optionflags=flags)[1]
tried > 400
"""
# Each of these passes 2³¹ on the way, and Python's own integers give the answer.
LARGE_INTEGERS = """
import numpy as np
from lessons_lib import examples, modular, packing

p = {(a, b): 10**6 + a - b for a in range(12) for b in range(12)}
for terms in (p, {(a * 1000, b * 100_000): c for (a, b), c in p.items()}):
    square = {}
    for (a, b), c in terms.items():
        for (i, j), d in terms.items():
            square[a + i, b + j] = square.get((a + i, b + j), 0) + c * d
    print(packing.multiply(terms, terms) == square)
print(packing.multiply_by_arrays({2**30: 1}, {2**30: 1}) == {2**31: 1})
prime, c = 2**31 - 1, [5, 10**9, 2 * 10**9, 77]
values = [sum(a * x**k for k, a in enumerate(c)) % prime for x in range(4)]
print(modular.interpolate(np.array(values), prime).tolist() == c)
print(examples.monomials([(10, 10)], [(6, 6)]).tolist() == [[10**12]])
"""


@pytest.fixture(scope="module")
def run(browser, address, runtime):
    """Return what runs a request. One worker serves them all, as it does on a page."""
    page = browser.new_page()
    page.goto(f"{address}book/newton/10-divided-differences.html", timeout=120_000)
    run = lambda check="", **work: page.evaluate(RUN, {"check": check, **work})
    run.seconds = []
    for _ in range(2):
        start = time.perf_counter()
        run.first = run(code="import sys, numpy; sys.platform, numpy.intp().nbytes")
        run.seconds.append(time.perf_counter() - start)
    yield run
    page.close()


def forms(chapter):
    """Return how the built page has each exercise worked, and the check that it gives it."""
    page = SITE / chapter.relative_to(ROOT).with_suffix(".html")
    parts = page.read_text("utf-8").split('data-exercise="')[1:]
    facts = [json.loads(unescape(part.partition('"')[0])) for part in parts]
    return {each["label"]: (each["form"], each.get("check")) for each in facts}


def trials(exercise, form):
    """Yield a name, some work, and the status that it should get."""
    code = lambda *cells: {"code": "\n".join([exercise.starter, *cells])}
    solution = exercise.tagged("solution", without="drawing")
    if not exercise.needs:
        yield "solution", code(*solution), "right" if exercise.check else "ran"
    if form == "blanks":
        boxes = lambda found: {
            b: "" if found[b] is ... else typed(found[b]) for b in exercise.blanks
        }
        yield "typed solution", {"blanks": boxes(solved(exercise))}, "right"
        for mistake in exercise.tagged("mistake"):
            yield "typed mistake", {"blanks": boxes(run_here(exercise, mistake))}, "wrong"
    else:
        yield "starter code", code(), "unfinished" if exercise.check else "ran"
        for mistake in exercise.tagged("mistake"):
            yield "mistake", code(mistake), "wrong"


def test_the_python_is_the_browsers(run, capsys):
    assert run.first["output"] == "('emscripten', 4)\n"
    first, second = run.seconds
    with capsys.disabled():  # Of what a parallel test prints, only stderr reaches the terminal.
        print(f"\nThe first Run took {first:.1f} s, and the next {second:.2f} s.", file=sys.stderr)


@pytest.mark.parametrize("chapter", exercises.chapters(), ids=lambda path: f"ch{path.name[:2]}")
def test_each_solution_is_right_and_each_mistake_is_wrong(run, chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    offered, faults = forms(chapter), []
    for exercise in exercises.read(chapter):
        form, check = offered[exercise.label]
        if form in ("notes", "notebook"):
            assert exercise.needs or not exercise.check, f"{exercise.number} cannot be checked"
            continue
        for name, work, status in trials(exercise, form):
            found = run(check, **work)
            if found["status"] != status or "cannot use an answer" in found["message"]:
                faults.append(f"{exercise.number} ({exercise.label}), {name}: {found['message']}")
    assert not faults, "\n".join(faults)


def test_the_librarys_examples_hold_with_integers_of_32_bits_and_no_scipy(run):
    found = run(code=DOCTESTS)
    assert (found["status"], found["output"]) == ("ran", "True\n"), found


def test_integers_beyond_32_bits_do_not_overflow(run):
    found = run(code=LARGE_INTEGERS)
    assert found["output"] == "True\n" * 5, found
