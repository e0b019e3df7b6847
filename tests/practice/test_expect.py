"""A check accepts every right form of an answer, refuses wrong ones, and gives nothing away."""

from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given
from judges import expression, symbols, term_dictionaries

from lessons_lib import least, sparse
from lessons_lib.polynomial import Polynomial, variables
from lessons_lib.practice import expect, formulas
from lessons_lib.practice.judging import judge

x, y = variables(2)
X, Y = sympy.symbols("x y")


def complaint(function, *arguments, **options):
    with pytest.raises(expect.Mistake) as caught:
        function(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    "answer",
    [F(-2, 3), -2 / 3, "-2/3", " − 4/6 ", "1/3 - 1", "-(2)(3^-1)", sympy.Rational(-2, 3)]
    + [
        np.array([-2 / 3]),
        [F(-2, 3)],
        "-sqrt(4)/3",
        "-√4/3",
        sympy.Float(-2 / 3),
        "-Fraction(2, 3)",
    ],
    ids=repr,
)
def test_a_number_in_any_form(answer):
    expect.numbers(answer, F(-2, 3))
    assert "sign" in complaint(expect.numbers, answer, F(2, 3))


@pytest.mark.parametrize(
    "answer",
    [
        [[1, 2], [3, 0.5]],
        "(1, 2), (3, 1/2)",
        "[[1,2],[3,.5]]",
        "1 2 3 1/2",
        np.array([1, 2, 3, 0.5]),
    ]
    + [sympy.Matrix([[1, 2], [3, F(1, 2)]]), [range(1, 3), ("3", "1/2")], "{{1, 2}, {3, 5e-1}}"],
    ids=repr,
)
def test_a_table_in_any_form(answer):
    expect.numbers(answer, [(1, 2), (3, F(1, 2))])


@pytest.mark.parametrize(
    ("answer", "right", "words"),
    [
        (0.333, F(1, 3), "rounded"),
        (10**20 + 1, 10**20, "not right"),
        ([1, 9, 3], [1, 2, 3], "entry 2 is wrong"),
        ([3, 2, 1], [1, 2, 3], "backwards"),
        ([[1, 3], [2, 4]], [[1, 2], [3, 4]], "rows and the columns"),
        ([1, 2], [1, 2, 3], "expected 3 numbers"),
        (None, 1, "return"),
        (np.nan, 1, "finite"),
        ("9^9^9^9", 1, "as a number"),
        ("__import__('os').getpid()", 1, "as a number"),
        (1e-3, 0, "not right"),
    ],
)
def test_a_wrong_number_is_described(answer, right, words):
    assert words in complaint(expect.numbers, answer, right)


def test_an_estimate_is_judged_entry_by_entry():
    expect.numbers([2.1e-12, 98], [2e-12, 100], tol=0.1)
    expect.numbers([5e-12, -40], [2e-12, -100], factor=3)
    for options in ({"tol": 0.1}, {"factor": 3}):
        assert "entry 1" in complaint(expect.numbers, [9e-12, 100], [2e-12, 100], **options)
        assert complaint(expect.numbers, 0, 2e-12, **options)


@pytest.mark.parametrize(
    "answer",
    [x**2 / 2 - 3 * x * y, 0.5 * x**2 - 3 * x * y, (x**2 / 2 - 3 * x * y).shift([1, 2])]
    + ["x^2/2 - 3xy", "x²/2 − 3·x·y", "p(x, y) = x(x/2 - 3y)", "0.5*x**2 - 3 y x", "x^{2}/2-3xy"]
    + [{(2, 0): 0.5, (1, 1): -3}, X**2 / 2 - 3 * X * Y, sympy.Poly(X**2 / 2 - 3 * X * Y)]
    + [lambda a, b: a * a / 2 - 3 * a * b, lambda z: z[..., 0] ** 2 / 2 - 3 * z.prod(axis=-1)]
    + [lambda z: z[0] ** 2 / 2 - 3 * z[0] * z[1]]
    + [sparse.SparsePolynomial({(2, 0): F(1, 2), (1, 1): -3})]
    + [
        least.interpolate([(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)], [0, 0.5, 2, 0, -2.5, 0])
    ],
)
def test_a_polynomial_in_any_form(answer):
    expect.polynomial(answer, "x^2/2 - 3xy")
    expect.polynomial(answer, "6xy - x^2", up_to_scale=True)
    assert "constant factor" in complaint(expect.polynomial, answer, "6xy - x^2")
    assert "constant term" in complaint(expect.polynomial, answer, "x^2/2 - 3xy + 1")
    assert "7" not in complaint(expect.polynomial, answer, "x^2/2 - 7xy")


@given(term_dictionaries(3))
def test_text_means_what_sympy_means_by_it(terms):
    text = str(expression(terms, symbols(3)))
    for written in (text, text.replace("**", "^").replace("*", " ")):
        expect.polynomial(written, Polynomial.from_terms(terms), "x0 x1 x2")


def test_zero_is_no_multiple_and_a_strange_letter_is_named():
    assert "not right" in complaint(expect.polynomial, 0, "x", up_to_scale=True)
    assert "what t means" in complaint(expect.polynomial, "x + t", "x")
    assert "2 variable(s)" in complaint(expect.polynomial, variables(3)[0], "x")


def test_any_basis_spans_its_space():
    right = ["1", "x + 2y", "(x + 2y)^2"]
    expect.span(least.space([(0, 0), (1, 2), (2, 4)]), right)
    expect.span("3, 1 - x - 2y, x^2 + 4xy + 4y^2 + 1", right)
    assert "number 2" in complaint(expect.span, "1, x, (x + 2y)^2", right)
    assert "needs more" in complaint(expect.span, [1, x + 2 * y], right)
    assert "independent" in complaint(expect.span, [1, 2, x + 2 * y], right)
    expect.span("xy, yx + x, y", ["x", "y", "x y"])


def test_nodes_come_in_any_order():
    right = [(0, 1), (2, F(1, 3))]
    expect.nodes(np.array([(2, 1 / 3), (0, 1)]), right)
    expect.nodes("3, 1", [1, 3], dim=1)
    assert "(5, 5) does not belong" in complaint(expect.nodes, [(0, 1), (5, 5)], right)
    assert "there are more" in complaint(expect.nodes, (0, 1), right)
    assert "twice" in complaint(expect.nodes, right * 2, right)


def test_a_function_is_tried_on_every_input_and_cannot_spoil_them():
    def spoiling(values):
        values.sort()
        return values[0]

    inputs = [([1, 5],), ([7, 2],)]
    said = complaint(expect.function, spoiling, lambda values: values[0], inputs)
    assert "input [7, 2]" in said and inputs[1] == ([7, 2],)
    assert complaint(expect.function, spoiling, max, inputs, mistakes=[(min, "Least.")]) == "Least."


CHECK = """
from lessons_lib.practice import expect
def check(f, n):
    expect.function(f, abs, [(3,), (0,)])
    expect.numbers(n, 2)
"""


@pytest.mark.parametrize(
    ("code", "status", "words"),
    [
        ("f = abs", "unfinished", "looks for n"),
        ("f, n = abs, ...", "unfinished", "No mistake so far"),
        ("f, n = lambda t: ..., 2", "unfinished", "replace the ..."),
        ("f, n = lambda t: -t, ...", "wrong", "sign"),
        ("n = 2\ndef f(t):\n    return t * t / t", "wrong", "line 3 in f raised ZeroDivisionError"),
        ("f, n = lambda: 1, 2", "wrong", "cannot use an answer of this form"),
        ("f, n = abs, '2'", "right", "Right."),
    ],
)
def test_a_verdict_says_what_to_do_next(code, status, words):
    exec(code, namespace := {})
    verdict = judge(CHECK, namespace)
    assert verdict.status == status and words in verdict.message


def test_words_stay_words():
    assert formulas.read("not poised") == "not poised" and formulas.read("2 pi") == 2 * np.pi
    expect.choice(" Not-poised. ", "not poised")
    assert complaint(expect.choice, "no", True, mistakes=[(False, "Look again.")]) == "Look again."


def test_plus_and_absolute_forms_may_be_typed_as_the_book_prints_them():
    right = sparse.SparsePolynomial({(sparse.Plus(0.5, 3), sparse.Plus(0, 1)): 2})
    for answer in ("2(x - 1/2)_+^3 y_+", "2(x − 0.5)₊³ y₊", "max(x - 1/2, 0)^3 (y + |y|)"):
        expect.polynomial(answer, right)


@pytest.mark.parametrize(
    "text",
    [
        "[1 -2; .5 4]",
        "(1,-2);(½,4)",
        "(1,−2) (1/2,4)",
        "(1, -2)(0.5, 4)",
        "[[1 -2] [.5 4]]",
        "1; -2; ½; 4",
    ]
    + [
        "a0=1, a₁=-2, b_0 = 1/2, E(s) = 4",
        "L = [[1, -2], [1/2, 4]]",
        "1, -2, 2½ - 2, 4,",
        "1 -2 5e-1 4",
    ],
)
def test_a_table_may_be_typed_as_on_paper_or_in_matlab(text):
    expect.numbers(text, [(1, -2), (F(1, 2), 4)])


def test_brackets_side_by_side_are_a_product_unless_they_hold_lists():
    assert formulas.read("(1 + 2) (3 - 1)") == formulas.read("(2)(3)") == 6
    assert formulas.read("1 - 2") == -1 and formulas.read("[7]") == [7]
    expect.polynomial("½(x - y)", "x/2 - y/2")


def test_an_equation_stands_for_the_difference_of_its_sides():
    expect.polynomial("x^2 + y^2 = 25", "25 - x^2 - y^2", up_to_scale=True)
    expect.polynomial("y = x^2", "y - x^2")
    expect.span("p1 = 1, p2 = x + y", ["1", "x + y"])


def test_an_estimate_is_said_to_be_too_large_or_too_small():
    assert "too small" in complaint(expect.numbers, [1, 1e-9], [1, 1e-3], factor=3)
    assert "too large" in complaint(expect.numbers, 5, 3, tol=0.1)
