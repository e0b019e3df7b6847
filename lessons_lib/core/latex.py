"""Numbers, matrices and polynomials as LaTeX, with fractions as fractions."""

from collections.abc import Iterable, Sequence
from math import prod
from numbers import Rational
from typing import Protocol

import numpy as np

from lessons_lib.core.typing import Array, Scalar

TERMS_SHOWN = 40  # A longer sum is cut short.


class Typeset(Protocol):
    """Anything that typesets itself in Jupyter, as a polynomial does."""

    def _repr_latex_(self) -> str: ...


def number(value: Scalar) -> str:
    r"""Return a fraction exactly, or a float to six significant digits.

    >>> from fractions import Fraction
    >>> print(number(Fraction(-1, 3)), number(2.5e-9))
    -\frac{1}{3} 2.5 \cdot 10^{-9}
    """
    if isinstance(value, Rational):
        if value.denominator == 1:
            return str(value.numerator)
        sign = "-" if value < 0 else ""
        return rf"{sign}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
    digits, _, exponent = f"{value + 0.0:.6g}".partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def entry(value: Scalar | str | Typeset) -> str:
    """Return a number, or anything that typesets itself. A string is taken as LaTeX."""
    if hasattr(value, "_repr_latex_"):
        return value._repr_latex_().strip("$").removeprefix(r"\displaystyle").strip()
    return value if isinstance(value, str) else number(value)


def matrix(entries: object) -> str:
    """Return a matrix in brackets. A flat list is one row."""
    rows = np.atleast_2d(np.array(entries, dtype=object))
    if rows.ndim != 2:
        raise ValueError(f"A matrix has rows and columns, but this has shape {rows.shape}.")
    cells = [[entry(v) for v in row] for row in rows]
    body = r" \\[2pt] ".join(" & ".join(row) for row in cells)
    return rf"\left[\begin{{array}}{{{'r' * rows.shape[1]}}} {body} \end{{array}}\right]"


def shifted_variables(center: Array | Sequence[Scalar]) -> list[str]:
    """Return x, y, z, or x_1, x_2, ... for more variables, each less its centre.

    >>> shifted_variables([1, 0])
    ['(x - 1)', 'y']
    """
    names = "xyz" if len(center) <= 3 else [f"x_{{{i + 1}}}" for i in range(len(center))]
    return [name if c == 0 else f"({less(name, c)})" for name, c in zip(names, center)]


def less(name: str, shift: Scalar) -> str:
    """Return a variable minus a number, without brackets."""
    return f"{name} {'-' if shift > 0 else '+'} {small(_unsigned(shift))}" if shift else name


def polynomial(terms: Iterable[tuple[Sequence[int], Scalar]], names: list[str]) -> str:
    """Return a sum of (multi-index, coefficient) terms, cut short after 40 of them.

    >>> print(polynomial([((0, 0), 1), ((2, 1), -3)], ["x", "y"]))
    1 - 3 x^{2} y
    """
    nonzero = [(alpha, c) for alpha, c in terms if c != 0]
    return total([term(c, zip(names, alpha)) for alpha, c in nonzero[:TERMS_SHOWN]], len(nonzero))


def term(coefficient: Scalar, powers: Iterable[tuple[str, int]]) -> str:
    """Return a coefficient times some (name, exponent) pairs, beginning with its sign."""
    factors = [name if a == 1 else f"{name}^{{{a}}}" for name, a in powers if a]
    if abs(coefficient) != 1 or not factors:
        factors.insert(0, _unsigned(coefficient))
    return " ".join(["-" if coefficient < 0 else "+", *factors])


def total(terms: list[str], count: int, per_line: int | None = None) -> str:
    """Return the sum of the first of ``count`` terms, with at most ``per_line`` on a line."""
    parts = terms or ["0"]
    if count > len(terms):
        parts = [*terms, rf"+ \cdots \quad (\text{{{count} terms}})"]
    step = per_line or len(parts)
    lines = [" ".join(parts[i : i + step]) for i in range(0, len(parts), step)]
    text = r" \\ &".join(lines).removeprefix("+ ")
    return rf"\begin{{aligned}}[t] &{text} \end{{aligned}}" if len(lines) > 1 else text


def polynomials(alphas: Array, coefficients: Array, names: list[str]) -> str:
    """Return a polynomial with scalar values, or a column or matrix of its components."""
    shape = coefficients.shape[1:]
    columns = coefficients.reshape(len(alphas), prod(shape)).T
    sums = [polynomial(zip(alphas, column), names) for column in columns]
    return matrix(np.array(sums, dtype=object).reshape(shape[0], -1)) if shape else sums[0]


def small(text: str) -> str:
    """Return a formula with its fractions set at the height of the line."""
    return text.replace(r"\frac", r"\tfrac")


def _unsigned(value: Scalar) -> str:
    return number(value).removeprefix("-")
