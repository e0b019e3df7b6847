"""The names that the library's signatures use for kinds of data."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy.typing

# An array that has been checked. It holds floats, or fractions as objects, or indices.
Array: TypeAlias = numpy.typing.NDArray[Any]

# One number. Integers and fractions are exact.
Scalar: TypeAlias = int | float | Fraction

# Numbers as a caller may give them: one, or nested lists, or an array or a data frame.
ArrayLike: TypeAlias = numpy.typing.ArrayLike | Scalar | Sequence["ArrayLike"]

# What a function gives at points: an array, or one number for one point.
Values: TypeAlias = Array | Scalar

# The exponents of a monomial, or the places of a node among the ticks, one for each variable.
MultiIndex: TypeAlias = tuple[int, ...]

# A function of checked points, one in each row, that returns a value or a row of values for each.
RowFunction: TypeAlias = Callable[[Array], Array]
