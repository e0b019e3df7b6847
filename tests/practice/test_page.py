"""What the Run button does, tried without a browser."""

import json
import sys
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lessons_lib import AccuracyWarning
from lessons_lib.indexing.polynomial import variables
from lessons_lib.practice import formulas, page, page_display

CHECK = """
from lessons_lib.practice import expect
def check(total):
    expect.numbers(total, 6, mistakes=[(5, "Count the 1 too.")])
"""


def run(code, check=""):
    pieces = []
    return (*page.run(code, check, pieces.append), "".join(pieces))


def test_output_warnings_and_the_last_value_come_in_order():
    code = """import sys, warnings
for _ in range(2):
    warnings.warn("careful")
    print("out")
print("err", file=sys.stderr)
total = 6
"last"
"""
    printed = "Line 3: UserWarning: careful\nout\nout\nerr\n'last'\n"
    assert run(code, CHECK) == ("right", "Right.", printed)


@pytest.mark.parametrize("code", ["", "None", "...", "1;", "# Nothing yet."])
def test_some_code_shows_nothing(code):
    assert run(code)[::2] == ("ran", "")


def test_no_variable_outlives_its_run():
    assert run("total = 5", CHECK)[:2] == ("wrong", "Not yet. Count the 1 too.")
    assert run("", CHECK)[0] == "unfinished"


def test_blanks_are_values_and_never_code(tmp_path):
    ask = lambda text: page.answer(json.dumps({"check": CHECK, "blanks": {"total": text}}), print)
    texts = ["12/2", "", f"open({str(tmp_path / 'made')!r}, 'w')"]
    assert [json.loads(ask(text))["status"] for text in texts] == ["right", "unfinished", "wrong"]
    assert not list(tmp_path.iterdir())


def test_the_inputs_of_a_check_are_not_printed():
    assert run("f = print", "def check(f): f('unseen')") == ("right", "Right.", "")


@pytest.mark.parametrize("code", ["print('x' * 10**6)", "for i in range(10**5): print(i)"])
def test_long_output_is_cut_once(code):
    printed = run(code)[2]
    assert printed[page.LONGEST_OUTPUT :] == "\n[The rest of the output is left out.]\n"


@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("def f():\n    return 1 / 0\nf()", ["Line 3: f()", "Line 2: return 1 / 0", "ZeroDiv"]),
        ("a = 1\nb = (\n", ["Line 2: b = (", "SyntaxError: '(' was never closed"]),
        ("a = 1\nreturn a", ["Line 2: return a", "SyntaxError"]),
        ("if 1:\npass", ["Line 2: pass", "IndentationError"]),
        ("raise SystemExit", ["Line 1", "SystemExit"]),
        ("def f(): f()\nf()", ["Line 2", "Line 1", "RecursionError"]),
        ("import fractions\nfractions.Fraction('a')", ["Line 2", "ValueError"]),
    ],
)
def test_an_error_shows_the_students_lines_alone(code, lines):
    status, message, _ = run(code, CHECK)
    assert status == "error" and len(message.split("\n")) == len(lines)
    assert all(map(str.startswith, message.split("\n"), lines)), message


def test_what_a_browser_lacks_is_said_to_need_the_notebook(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    assert "SymPy needs the notebook" in run("import sympy")[1]
    assert "notebook" not in run("import nosuchthing")[1]
    code = "from lessons_lib.practice import page_display as book\nbook.figure()"
    assert "book.figure needs the notebook" in run(code)[1]


@given(
    st.dictionaries(st.tuples(*[st.integers(0, 12)] * 2), st.fractions(-20, 20, max_denominator=9))
)
def test_a_polynomial_is_shown_as_text_that_can_be_typed_back(terms):
    x, y = variables(2)
    p = sum((c * x**a * y**b for (a, b), c in terms.items()), 0 * x)
    value = sum(c * 2**a * Fraction(-1, 3) ** b for (a, b), c in terms.items())
    assert formulas.value(page_display.typeset(p), {"x": 2, "y": Fraction(-1, 3)}) == value


def test_equations_and_tables_are_plain_text(capsys):
    x, y = variables(2)
    page_display.equation(r"12\,\Lambda_2 \approx \text{a} \frac{n + 1}{2} =", 1 + 2 * x * y)
    page_display.equation([Fraction(-1, 3), x / 2, 2.5e-9])
    page_display.table(["n", "error"], [(1000, 0.031249), (2, x**2)])
    assert capsys.readouterr().out.splitlines() == [
        "12 Λ₂ ≈ a (n + 1)/2 = 1 + 2xy",
        "[ -1/3  (1/2)x  2.5 · 10⁻⁹ ]",
        "    n   error",
        "1,000  0.0312",
        "    2      x²",
    ]


def test_an_expected_error_or_warning_is_printed_and_its_absence_fails(capsys):
    with page_display.expecting(ValueError):
        raise ValueError("bad")
    with page_display.expecting(AccuracyWarning):
        warnings.warn("rough", AccuracyWarning, stacklevel=1)
    assert capsys.readouterr().out == "ValueError: bad\nAccuracyWarning: rough\n"
    with pytest.raises(AssertionError), page_display.expecting(ValueError):
        pass
