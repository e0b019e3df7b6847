"""Numbers, matrices and polynomials as LaTeX, with fractions as fractions."""

from collections.abc import Iterable, Sequence
from math import prod
from numbers import Rational
from typing import Any

import numpy as np

MAX_TERMS = 40


def number(value: Any) -> str:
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


def entry(value: Any) -> str:
    """Return a number, or anything that typesets itself. A string is taken as LaTeX."""
    if hasattr(value, "_repr_latex_"):
        return value._repr_latex_().strip("$").removeprefix(r"\displaystyle").strip()
    return value if isinstance(value, str) else number(value)


def matrix(entries: Any) -> str:
    """Return a matrix in brackets. A flat list is one row."""
    rows = np.atleast_2d(np.array(entries, dtype=object))
    if rows.ndim != 2:
        raise ValueError(f"A matrix has rows and columns, but this has shape {rows.shape}.")
    cells = [[entry(v) for v in row] for row in rows]
    body = r" \\[2pt] ".join(" & ".join(row) for row in cells)
    return rf"\left[\begin{{array}}{{{'r' * rows.shape[1]}}} {body} \end{{array}}\right]"


def shifted_variables(center: Any) -> list[str]:
    """Return x, y, z, or x_1, x_2, ... for more variables, each less its centre.

    >>> shifted_variables([1, 0])
    ['(x - 1)', 'y']
    """
    names = "xyz" if len(center) <= 3 else [f"x_{{{i + 1}}}" for i in range(len(center))]
    return [
        name if c == 0 else f"({name} {'-' if c > 0 else '+'} {_small(abs(c))})"
        for name, c in zip(names, center)
    ]


def polynomial(terms: Iterable[tuple[Sequence[int], Any]], names: list[str]) -> str:
    """Return a sum of (multi-index, coefficient) terms, cut short after 40 of them.

    >>> print(polynomial([((0, 0), 1), ((2, 1), -3)], ["x", "y"]))
    1 - 3 x^{2} y
    """
    nonzero = [(alpha, c) for alpha, c in terms if c != 0]
    text = " ".join(_term(alpha, c, names) for alpha, c in nonzero[:MAX_TERMS])
    if len(nonzero) > MAX_TERMS:
        text += rf" + \cdots \quad (\text{{{len(nonzero)} terms}})"
    return text.removeprefix("+ ") or "0"


def polynomials(alphas: Any, coefficients: Any, names: list[str]) -> str:
    """Return a polynomial with scalar values, or a column or matrix of its components."""
    shape = coefficients.shape[1:]
    columns = coefficients.reshape(len(alphas), prod(shape)).T
    sums = [polynomial(zip(alphas, column), names) for column in columns]
    return matrix(np.array(sums, dtype=object).reshape(shape[0], -1)) if shape else sums[0]


def _small(value: Any) -> str:
    return number(value).replace(r"\frac", r"\tfrac")


def _term(alpha: Sequence[int], coefficient: Any, names: list[str]) -> str:
    factors = [name if a == 1 else f"{name}^{{{a}}}" for name, a in zip(names, alpha) if a]
    if abs(coefficient) != 1 or not factors:
        factors.insert(0, number(abs(coefficient)))
    return " ".join(["-" if coefficient < 0 else "+", *factors])
