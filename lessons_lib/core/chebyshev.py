"""The polynomials from which the eliminations of Chapters 13 and 14 start.

The paper starts from the monomials. We start from t_α, the product of the Chebyshev polynomials
of degrees α_i on the sides of the smallest box around the nodes. It is a multiple of x^α plus
monomials that divide x^α, so the elimination ends in the same place, but it loses far fewer digits
on the way, and never sees the nodes' units or offset.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.checks import Array, is_exact

MAX_EXPONENT = 250


@dataclass(frozen=True)
class StartBasis:
    """The products t_α on the box that reaches ``radius`` from ``center`` along each axis."""

    center: Array
    radius: Array

    @classmethod
    def around(cls, nodes: Array) -> StartBasis:
        """Return the basis for the smallest box that holds checked nodes."""
        low, high = nodes.min(axis=0) / 2, nodes.max(axis=0) / 2
        # A side of length zero may be given any length. This one keeps `rounding` modest.
        return cls(low + high, np.where(high == low, abs(2 * high) + 1, high - low))

    @classmethod
    def cube(cls, dim: int) -> StartBasis:
        """Return the basis for [-1, 1]^dim, in floats."""
        return cls(np.zeros(dim), np.ones(dim))

    def factors(self, points: Array, degree: int) -> Array:
        """Return the table whose entry [i, j, n] is Chebyshev polynomial j of axis i at point n."""
        u = ((points - self.center) / self.radius).T
        table = [0 * u + 1, u]
        for _ in range(degree - 1):
            table.append(2 * u * table[-1] - table[-2])
        return np.stack(table[: degree + 1], axis=1)

    def float_factors(self, points: Array, degree: int) -> Array:
        """Return the ``factors`` of an exact basis at points that are floats."""
        # Floats may not hold the centre, so subtract the part that they do, and then the rest.
        near = checks.as_numbers(self.center, "the points", exact=False)
        rest = self.center - [Fraction(c) for c in near]
        moved = StartBasis(*checks.as_numbers([rest, self.radius], "the points", exact=False))
        return moved.factors(points - near, degree)

    def rounding(self, alphas: Array) -> Array:
        """Return, for each α, how far rounding the nodes may move the values of t_α."""
        if is_exact(self.center):
            return np.zeros(len(alphas), dtype=int)
        return np.finfo(float).eps * (1 + alphas @ (1 + abs(self.center) / self.radius))

    def in_powers(self, alphas: Array, betas: Array, center: Array) -> Array:
        """Return the coefficients of (x - center)^β in t_α, with a row for each α."""
        self._check_range(alphas, center)
        result = checks.zeros((len(alphas), len(betas)), is_exact(center)) + 1
        for i, (a, b) in enumerate(zip(alphas.T, betas.T)):
            result *= self._axis_in_powers(i, max(a.max(), b.max()), center[i])[np.ix_(a, b)]
        return result

    def leading(self, alphas: Array) -> Array:
        """Return the coefficient of x^α in t_α, for each α."""
        self._check_range(alphas, self.center)
        table = np.cumprod([0 * self.radius + 1, *[2 / self.radius] * alphas.max()], axis=0)
        table[1:] /= 2
        return table[alphas, np.arange(len(self.radius))].prod(axis=1)

    def _axis_in_powers(self, i: int, degree: int, center: Array) -> Array:
        table = checks.zeros((degree + 1, degree + 1), is_exact(self.center))
        table[0, 0] += 1
        for j in range(degree):
            times_u = (np.roll(table[j], 1) + (center - self.center[i]) * table[j]) / self.radius[i]
            table[j + 1] = 2 * times_u - table[j - 1] if j else times_u
        return table

    def _check_range(self, alphas: Array, center: Array) -> None:
        if is_exact(center):
            return
        growth = np.log10(2.5 + 2 * abs(center - self.center) / self.radius)
        if (alphas @ (growth + abs(np.log10(self.radius)))).max() > MAX_EXPONENT:
            raise ValueError(
                f"The coefficients of powers of degree {alphas.sum(axis=1).max()} on these nodes "
                "are beyond the range of floats. Call the interpolant itself, or use other units."
            )


def products(table: Array, alphas: Array) -> Array:
    """Return a row of values for each α, from a table of factors such as ``StartBasis.factors``."""
    result = table[0, alphas[:, 0]]
    for i in np.flatnonzero(alphas[:, 1:].any(axis=0)) + 1:
        result = result * table[i, alphas[:, i]]
    return result
