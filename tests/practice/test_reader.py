"""The reader's notebook, and the checks, hints and solutions that it asks for."""

import ast
import json
import re
import subprocess
import sys

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from lessons_lib import practice
from lessons_lib.cli import copies
from lessons_lib.practice import asking, exercises, plain, reader

NOTEBOOKS = [path for path in copies.originals().values() if path.suffix == ".ipynb"]
MYST = re.compile(r"`\{[\w:]+\}|\{(?:prf:ref|eq)\}`|^:(?:label|class):|\$\$ \(\S+\)$", re.M)
every_chapter = pytest.mark.parametrize("path", exercises.chapters(), ids=lambda p: p.stem)


def cells_of(path):
    return nbformat.reads(reader.notebook(path).decode(), 4).cells


@pytest.fixture
def shown():
    """A function that returns, as text, all that a call displays and prints."""
    InteractiveShell.instance()

    def run(function, *arguments):
        with capture_output() as captured:
            function(*arguments)
        forms = [output.data for output in captured.outputs]
        texts = [f.get("text/markdown") or f.get("text/html") or f["text/plain"] for f in forms]
        return "\n".join([*texts, captured.stdout])

    yield run
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_valid_and_plain_and_keeps_the_chapters_code(path):
    written = json.loads(reader.notebook(path))
    assert len({cell["id"] for cell in written["cells"]}) == len(written["cells"])
    nbformat.validate(written)
    cells = cells_of(path)
    assert not [found for c in cells if c.cell_type != "code" for found in MYST.findall(c.source)]

    def lesson(cells):
        """Return the syntax of the chapter's own cells, less the assertions in folded ones."""
        others = {*exercises.TAGS, "help", "remove-cell"}
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            tags, tree = set(cell.metadata.get("tags", [])), ast.parse(cell.source)
            if not tags & others:
                yield (
                    cell.metadata,
                    ast.dump(Unasserted().visit(tree) if "hide-input" in tags else tree),
                )

    assert list(lesson(cells)) == list(lesson(nbformat.read(path, 4).cells))


class Unasserted(ast.NodeTransformer):
    def visit_Assert(self, node):
        return None

    def visit_For(self, node):
        return node if self.generic_visit(node).body else None


@every_chapter
def test_each_question_is_followed_by_an_attempt_and_nothing_gives_it_away(path):
    cells, names = cells_of(path), plain.numbers(path)
    whole = "\n".join(cell.source for cell in cells)
    places = [i for i, cell in enumerate(cells) if cell.source.startswith("### Exercise ")]
    assert whole.count(reader.GUIDE) == 1 and cells[places[0] - 1].source == reader.GUIDE
    assert places == list(range(places[0], places[-1] + 1, 3))
    for place, exercise in zip(places, exercises.read(path), strict=True):
        question, attempt, requests = cells[place : place + 3]
        assert f"{exercise.number}: {exercise.title}" in question.source
        assert f"{exercise.kind} · {exercise.level}" in question.source
        assert attempt.metadata.tags == ["attempt"] and exercise.starter in attempt.source
        assert f'# practice.solution("{exercise.label}")' in requests.source
        prose = [plain.markdown(text, names) for text in (*exercise.hints, exercise.solution)]
        assert not MYST.findall("\n".join(prose))
        assert not [text for text in (*prose, exercise.check) if text and text in whole]
        assert asking.find(exercise.label) == asking.find(exercise.number) == exercise
    tags = {tag for cell in cells for tag in cell.metadata.get("tags", [])}
    assert not tags & {"hint", "check", "mistake", "solution"}


@every_chapter
def test_an_untouched_attempt_runs_by_itself_and_is_not_called_wrong(
    path, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    attempts = [cell for cell in cells_of(path) if "attempt" in cell.metadata.get("tags", [])]
    for cell, exercise in zip(attempts, exercises.read(path), strict=True):
        exec(cell.source, {})
        printed = capsys.readouterr()
        assert ("Nothing to check yet" in printed.out) == bool(exercise.check), exercise.label
        assert not printed.err


@pytest.mark.parametrize(
    ("answer", "start"),
    [
        ("7, 0", "Right."),
        ("'14/2', '0'", "Right."),
        ("14, 0", "Not yet."),
        ("None, print", "No"),
        ("7, ...", "No mistake so far."),
    ],
)
def test_check_judges_the_callers_variables_and_raises_nothing(answer, start, capsys):
    exec(f"first, second = {answer}\npractice.check('10.2')", {"practice": practice})
    assert capsys.readouterr().out.startswith(start)


def test_a_proof_says_that_it_has_no_check(capsys):
    practice.check("ex-10-products")
    assert 'practice.solution("ex-10-products")' in capsys.readouterr().out


def test_hints_come_one_at_a_time_with_the_sites_numbers(shown):
    first, second = (shown(practice.hint, "ex-10-error", number) for number in (1, 2))
    assert first.startswith("**Hint 1 of 2**") and 'practice.hint("ex-10-error", 2)' in first
    assert "Proposition 10.1 applies" in second and "Proposition" not in first
    assert "no further hint" in second


@pytest.mark.parametrize("number", [0, -1, 3, "2", 1.0])
def test_a_hint_that_does_not_exist_is_refused(number):
    with pytest.raises(ValueError, match="Ask for 1 or 2"):
        practice.hint("ex-10-error", number)


@pytest.mark.parametrize("call", [practice.check, practice.hint, practice.solution])
@pytest.mark.parametrize(
    ("label", "advice"),
    [
        ("ex-10-eror", r"has 10\.1 \(ex-10-opening\)"),
        ("10.99", "That chapter has"),
        ("99.1", "Give its number"),
        ("", "Give its number"),
        (10.3, "in quotes"),
    ],
)
def test_an_unknown_exercise_is_explained(call, label, advice):
    with pytest.raises(ValueError, match=advice):
        call(label)


def test_a_solution_shows_its_results_and_neither_reads_nor_changes_your_variables(shown):
    mine = {"practice": practice, "printed": "spoilt", "corrected": 1}
    text = shown(exec, "practice.solution('ex-10-misprint')", mine)
    assert "size of the misprint" in text and "suspect = " in text and "corrected: 33" in text
    del mine["__builtins__"]
    assert mine == {"practice": practice, "printed": "spoilt", "corrected": 1}


def test_statements_are_counted_by_kind_and_formulas_stay_on_one_line(tmp_path):
    myst = (
        "```{prf:theorem} Big\n:label: thm-a\n\nSo\n\n$$\na =\nb\n$$ (eq-a)\n```\n\n"
        "```{prf:lemma}\n:label: lem-a\n\nSmall.\n```\n\n"
        "```{prf:proof}\n:class: dropdown\n\nUse {eq}`eq-a` and {prf:ref}`thm-b`.\n```\n\n"
        "```{prf:theorem} Last\n:label: thm-b\n\nDone.\n```\n\n```bash\nls\n```"
    )
    path = tmp_path / "07-trial.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(myst)]), path)
    assert cells_of(path)[0].source == (
        "> **Theorem 7.1** (Big)\n>\n> So\n>\n"
        "> $$\\begin{equation*} a = b \\tag{7.1} \\end{equation*}$$\n\n"
        "> **Lemma 7.1**\n>\n> Small.\n\n"
        "*Proof.* Use (7.1) and Theorem 7.2. ∎\n\n"
        "> **Theorem 7.2** (Last)\n>\n> Done.\n\n```bash\nls\n```"
    )


def test_a_reference_may_lead_to_another_chapter():
    assert plain.markdown("By {prf:ref}`thm-10-recurrence`.", {}) == "By Theorem 10.3."


@pytest.mark.parametrize("myst", ["```{figure} a.png\n\nA caption.\n```", "{eq}`eq-elsewhere`"])
def test_markup_that_cannot_be_made_plain_is_refused(myst):
    with pytest.raises(ValueError, match="figure|eq-elsewhere"):
        plain.markdown(myst, {})


def test_checking_loads_nothing_that_a_browser_lacks():
    code = (
        "import sys; from lessons_lib import practice; from lessons_lib.practice import expect; "
        "first, second = 7, 0; practice.check('10.2'); "
        "print({'IPython', 'matplotlib', 'nbformat'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert printed.split() == ["Right.", "set()"]


@pytest.mark.parametrize("path", exercises.chapters(), ids=lambda path: path.stem)
def test_no_assertion_stops_a_reader_who_changes_an_experiment(path):
    cells = nbformat.reads(reader.notebook(path).decode(), 4).cells
    experiments = [
        c.source for c in cells if c.cell_type == "code" and "book.experiment(" in c.source
    ]
    assert experiments and not [code for code in experiments if re.search(r"\bassert\b", code)]
