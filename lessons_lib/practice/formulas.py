"""Answers typed as text, as in ``1/3``, ``(0, 1), (2, 1)`` or ``3x^2 y - 1``.

The text is read as mathematics, and never run as Python.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, pairwise
from unicodedata import normalize

from lessons_lib.core import limits
from lessons_lib.core.typing import Scalar

_SYMBOLS = str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*", "^": "**", "π": " pi "})
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_BRACKETS = str.maketrans("{}", "[]")
_FUNCTIONS: dict[str, Callable[..., Scalar]] = {
    name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos")
}
_FUNCTIONS.update(abs=lambda t: max(t, -t), max=max, min=min)
_FUNCTIONS["Fraction"] = lambda top, bottom=1: top / bottom
_TOKEN = re.compile(
    rf"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|{'|'.join(_FUNCTIONS)}|pi|[^\W\d_](?:_?\d+)?|\*\*|\S"
)
_FRACTIONS = str.maketrans(
    {c: f" ({normalize('NFKC', c).replace('⁄', '/')}) " for c in "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"}
)
_LABEL = re.compile(r"\s*([^\W\d][\w']*)(\([^()]*\))?\s*=")  # As in b0 = or p(x, y) =.
_ENTRY = re.compile(r"[-−]?([\d./]+([eE][-+]?\d+)?|[½⅓⅔¼¾])|\(.*,.*\)|\[.*\]")
_OPERATORS: dict[type, Callable[..., Scalar]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_LONGEST_POWER = 10**5  # In bits. A slip such as 9^9^9 must not hang the page.


def read(text: str) -> object:
    """Return the number or the nested list that some text means. Formulas and words stay text.

    >>> read("1/3"), read("(0, 1), (2^3, ½)")[1], read("a = 1, 2xy"), read("[1 0; 0 1]")
    (Fraction(1, 3), [8, Fraction(1, 2)], [1, '2xy'], [[1, 0], [0, 1]])
    """
    text = text.strip()
    for separator in ";,":
        if len(parts := _split(text, separator)) > 1:
            return [read(part) for part in parts if part.strip()]
    if label := _LABEL.match(text):
        found = read(text[label.end() :])
        return text if isinstance(found, str) else found
    parts = [part for part in _split(re.sub(r"(?<=[)\]])(?=[(\[])|\s", " ", text), " ") if part]
    if len(parts) > 1 and all(_ENTRY.fullmatch(part) for part in parts):  # A list without commas.
        return [read(part) for part in parts]
    if text[:1] in tuple("([{") and 0 not in _depths(text)[:-1] and text[-1] in ")]}":
        inside = read(text[1:-1]) if text[1:-1].strip() else []
        return inside if isinstance(inside, list) or text[0] == "(" else [inside]
    with suppress(ValueError):
        number = _value(_parse(text), {})
        return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number
    return text


def value(text: str, variables: Mapping[str, Scalar]) -> Scalar:
    """Return the value of a formula, or raise ValueError. An equation stands for left − right.

    >>> value("3x²y - (x + 1)(x - 1)/2", {"x": 2, "y": 1})
    Fraction(21, 2)
    """
    label = _LABEL.match(text)
    if label and label[1] not in variables:
        text = text[label.end() :]
    left, is_equation, right = text.partition("=")
    return _value(_parse(f"{left} - ({right})" if is_equation else text), variables)


def _depths(text: str) -> list[int]:
    """Return how many brackets are open after each character."""
    return list(accumulate((c in "([{") - (c in ")]}") for c in text))


def _split(text: str, separator: str) -> list[str]:
    """Cut some text at each separator that stands outside all brackets."""
    cuts = [i for i, depth in enumerate(_depths(text)) if text[i] == separator and depth == 0]
    return [text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)])]


def _parse(text: str) -> ast.expr:
    """Return the tree of a formula, with the signs of multiplication that people leave out."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^{found[0].translate(_SUPERSCRIPTS)} ", text)
    text = re.sub(r"\^\{(.*?)\}", r"^(\1)", text).translate(_BRACKETS)
    text = re.sub(r"(\d+)([½⅓⅔¼¾])", r"(\1 + \2)", text).translate(_FRACTIONS)
    text = re.sub(r"√([\d.]+)", r"√(\1)", text).replace("√", " sqrt")
    text = re.sub(r"(\([^()]*\)|[^\W\d_])(?:_\+|₊)", r" max(\1, 0)", text)
    text = re.sub(r"\|([^|]+)\|", r" abs(\1)", text)
    words: list[str] = []
    for word in _TOKEN.findall(text.translate(_SYMBOLS)):
        ends = words and re.search(r"[\w.)]$", words[-1]) and words[-1] not in _FUNCTIONS
        words += ["*"] if ends and re.match(r"[\w.(]", word) else []
        words.append(word.replace("_", ""))
    try:
        return ast.parse(" ".join(words), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(f"I cannot read {text.strip()!r} as mathematics") from None


def _value(node: ast.expr, variables: Mapping[str, Scalar]) -> Scalar:
    parts = lambda *nodes: [_value(each, variables) for each in nodes]
    try:
        match node:
            case ast.Constant(int() | float() as number):
                return Fraction(str(number))
            case ast.Name(name) if name in variables or name in ("pi", "e"):
                return variables[name] if name in variables else getattr(math, name)
            case ast.BinOp(left, ast.Pow(), right):
                return _power(*parts(left, right))
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](*parts(left, right))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](*parts(operand))
            case ast.Call(ast.Name(name), arguments) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*parts(*arguments))
    except (ArithmeticError, TypeError):
        raise ValueError(f"{ast.unparse(node)} has no value") from None
    raise ValueError(f"I do not know what {ast.unparse(node)} means")


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(base, float) or isinstance(exponent, float) or exponent.denominator != 1:
        return math.pow(base, exponent)
    if limits.bits([base]) * abs(int(exponent)) > _LONGEST_POWER:
        raise OverflowError
    return Fraction(base) ** int(exponent)
