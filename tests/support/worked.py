"""An exercise as a student might work it: rightly, wrongly, or by typing into its blanks."""

import numbers
from fractions import Fraction

import numpy as np

from lessons_lib.practice.judging import judge


def run(exercise, *cells):
    """Return the variables after the starter code and then some cells."""
    variables = {}
    for code in (exercise.starter, *cells):
        exec(code, variables)
    return variables


def solved(exercise):
    """Return the variables after the solution, less its drawings."""
    return run(exercise, *exercise.tagged("solution", without="drawing"))


def verdict(exercise, variables):
    return judge(exercise.check, variables)


def typed(value, letters="xyz"):
    """Return a value as a student would type it into a box."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        return str(value if isinstance(value, numbers.Rational) else float(value))
    if hasattr(value, "terms"):
        monomial = lambda alpha: " ".join(f"{x}^{a}" for x, a in zip(letters, alpha) if a)
        return " + ".join(f"({Fraction(c)}) {monomial(a)}" for a, c in value.terms().items()) or "0"
    return ", ".join(
        f"({typed(v)})" if np.iterable(v) and not isinstance(v, str) else typed(v) for v in value
    )
