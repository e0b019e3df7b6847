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

    >>> read("1/3"), read("(0, 1), (2^3, 0.5)")[1], read("1, 2xy"), read("not poised")
    (Fraction(1, 3), [8, Fraction(1, 2)], [1, '2 * x * y'], 'not poised')
    """
    if re.fullmatch(r"\s*[-−]?[\d./]+(\s+[-−]?[\d./]+)+\s*", text):  # A list without commas.
        return [read(word) for word in text.split()]
    if re.search(r"[^\W\d_]{2}", text) and re.fullmatch(r"[^\W\d_]+([\s,'-]+[^\W\d_]{2,})*", text):
        return (
            math.pi if text == "pi" else [*map(str.strip, text.split(","))] if "," in text else text
        )
    with suppress(ValueError):
        tree = _parse(text)
        found = _simplest(tree)
        return text if isinstance(found, str) else found
    return text


def value(text: str, variables: Mapping[str, Scalar]) -> Scalar:
    """Return the value of a formula, or raise ValueError.

    >>> value("3x²y - (x + 1)(x - 1)/2", {"x": 2, "y": 1})
    Fraction(21, 2)
    """
    return _value(_parse(text.rpartition("=")[2]), variables)


def _parse(text: str) -> ast.expr:
    """Return the tree of a formula, with the signs of multiplication that people leave out."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^{found[0].translate(_SUPERSCRIPTS)} ", text)
    text = re.sub(r"\^\{(.*?)\}", r"^(\1)", text).translate(_BRACKETS)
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


def _simplest(node: ast.expr) -> object:
    if isinstance(node, ast.Tuple | ast.List):
        return [_simplest(entry) for entry in node.elts]
    try:
        number = _value(node, {})
    except ValueError:
        return ast.unparse(node)
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number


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
