"""Products of Chebyshev polynomials on a box, and their sums (Chapters 8, 13 and 14).

The product t_α has degree α_i along side i. It is a multiple of x^α plus monomials that divide x^α,
so an elimination that starts from the t_α ends where one on the monomials does. But it loses far
fewer digits on the way, and never sees the nodes' units or offset.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.boxes import Box
from lessons_lib.core.checks import is_exact
from lessons_lib.core.evaluation import SplitForm
from lessons_lib.core.tolerances import EPSILON, SAFE_EXPONENT
from lessons_lib.core.typing import Array


class ChebyshevBasis(Box):
    """The products t_α on a box."""

    def factors(self, points: Array, degree: int) -> Array:
        """Return the table whose entry [i, j, n] is Chebyshev polynomial j of axis i at point n."""
        u = self.to_cube(points).T
        table = [0 * u + 1, u]
        for _ in range(degree - 1):
            table.append(2 * u * table[-1] - table[-2])
        return np.stack(table[: degree + 1], axis=1)

    def float_factors(self, points: Array, degree: int) -> Array:
        """Return the ``factors`` of an exact basis at points that are floats."""
        # Floats may not hold the centre, so subtract the part that they do, and then the rest.
        near = checks.as_numbers(self.center, "the points", exact=False)
        rest = self.center - [Fraction(c) for c in near]
        moved = ChebyshevBasis(*checks.as_numbers([rest, self.radius], "the points", exact=False))
        return moved.factors(points - near, degree)

    def rounding(self, alphas: Array) -> Array:
        """Return, for each α, how far rounding the nodes may move the values of t_α."""
        if is_exact(self.center):
            return np.zeros(len(alphas), dtype=int)
        return EPSILON * (1 + alphas @ (1 + abs(self.center) / self.radius))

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

    def integrals(self, alphas: Array, bounds: Array) -> Array:
        """Return the integral of each t_α between checked bounds."""
        T = self.factors(bounds.T, alphas.max() + 2)
        rises, j = T[:, :, 1] - T[:, :, 0], np.arange(2, alphas.max() + 1)
        # An antiderivative of T_j is T_{j+1} / 2(j + 1) - T_{j-1} / 2(j - 1), from j = 2 on.
        later = rises[:, j + 1] / (2 * j + 2) - rises[:, j - 1] / (2 * j - 2)
        table = np.column_stack([rises[:, 1], rises[:, 2] / 4, later]) * self.radius[:, None]
        return table[np.arange(len(table)), alphas].prod(axis=1)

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
        if (alphas @ (growth + abs(np.log10(self.radius)))).max() > SAFE_EXPONENT:
            raise ValueError(
                f"The coefficients of powers of degree {alphas.sum(axis=1).max()} on these nodes "
                "are beyond the range of floats. Call the interpolant itself, or use other units."
            )


class ChebyshevSum:
    """The sum of ``coefficients`` times the t_α of a ``basis``, over a lower set of ``indices``."""

    def __init__(self, basis: ChebyshevBasis, indices: Array, coefficients: Array) -> None:
        self.basis, self.indices, self.coefficients = basis, indices, coefficients
        self._form = SplitForm(indices, coefficients, basis.factors)

    def __call__(self, points: Array) -> Array:
        """Return the values at checked points, which may be floats even if the sum is exact."""
        same = is_exact(points) == is_exact(self.coefficients)
        return (self._form if same else self._in_floats)(points)

    def derivative(self, *directions: Array) -> ChebyshevSum:
        """Return the derivative along checked vectors in turn, as a sum over the same indices."""
        c = self.coefficients
        for u in directions:
            rates = u / self.basis.radius
            c = sum((rates[i] * self._slope(c, i) for i in np.flatnonzero(u).tolist()), 0 * c)
        return ChebyshevSum(self.basis, self.indices, c)

    def integral(self, bounds: Array) -> Array:
        """Return the integral between checked bounds."""
        return np.tensordot(self.basis.integrals(self.indices, bounds), self.coefficients, 1)

    def _slope(self, c: Array, i: int) -> Array:
        """Return the coefficients d of the derivative in u_i: d_{j-1} = d_{j+1} + 2j c_j."""
        # In this order, the row of α + e_i follows that of α, if it is there at all.
        order = np.lexsort([self.indices[:, i], *np.delete(self.indices, i, axis=1).T])
        entries, c, d = np.append(self.indices[order, i], 0), c[order], 0 * c
        for j in range(entries.max(), 0, -1):
            rows = np.flatnonzero(entries == j)
            d[rows - 1] = 2 * j * c[rows]
            inner = rows[entries[rows + 1] > 0]
            d[inner - 1] += d[inner + 1]
        d[entries[:-1] == 0] /= 2
        return d[np.argsort(order)]

    @cached_property
    def _in_floats(self) -> SplitForm:
        rounded = checks.as_numbers(self.coefficients, "the coefficients", exact=False)
        return SplitForm(self.indices, rounded, self.basis.float_factors)
