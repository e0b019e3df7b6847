"""The Newton basis of one variable, and the triangular matrices that act on it (Chapter 12).

The polynomials q_j = (x - x(0)) ··· (x - x(j-1)) overflow or vanish at high degree, so we compute
with h_j = q_j / q_j(x(j)), which is 1 at its own tick whatever the units. The ticks are all floats
or all fractions, as ``Grid`` passes them, and are not checked again here.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from lessons_lib.core import linear
from lessons_lib.core.checks import is_exact, zeros
from lessons_lib.core.evaluation import chunks
from lessons_lib.core.typing import Array, Values

CHUNK = 256  # Points at a time. Each needs a number for every tick.


class Axis:
    """The basis h_0, ..., h_k of k + 1 ticks, with h_{j+1} = h_j · (x - ticks[j]) / steps[j].

    Parameters
    ----------
    ticks : Array
        Distinct ticks, of shape ``(k + 1,)``, all floats or all fractions.

    Attributes
    ----------
    G : Array
        The lower triangular matrix with h_j(ticks[i]) in row i and column j.
    steps : Array
        The divisors in the recurrence, which make each h_j equal to 1 at its own tick.
    size : int
        The number of ticks.
    exact : bool
        Whether they are fractions.

    Notes
    -----
    Chapter 12.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib.axis import Axis
    >>> axis, h = Axis(np.array([0.0, 2.0, 1.0])), np.empty((3, 1))  # 1, x / 2, x(2 - x)
    >>> axis.tabulate(np.array([3.0]), h)
    >>> h[:, 0].tolist(), axis.peaks.tolist(), axis.powers(0)[:, 2].tolist()
    ([1.0, 1.5, -3.0], [1.0, 1.0, 1.0], [0.0, 2.0, -1.0])
    >>> axis.D[:2, 2].tolist(), axis.integrals(np.array([0.0, 2.0])).round(3).tolist()
    ([2.0, -4.0], [2.0, 1.0, 1.333])
    """

    def __init__(self, ticks: Array) -> None:
        self.ticks, self.size, self.exact = ticks, len(ticks), is_exact(ticks)
        self.G = zeros((self.size, self.size), self.exact).T
        self.G[:, 0] += 1
        # The last step belongs to h_{k+1}, which has no tick to be scaled by. Any size will do.
        self.steps = np.full(self.size, np.ptp(ticks) / 4 or self.G[0, 0])
        for j in range(1, self.size):
            column = self.G[j:, j - 1] * (ticks[j:] - ticks[j - 1])
            self.steps[j - 1] = column[0]
            np.divide(column, column[0], out=self.G[j:, j])

    def tabulate(self, x: Array, out: Array) -> None:
        """Fill row j of ``out`` with h_j(x). It may have k + 1 or k + 2 rows.

        Parameters
        ----------
        x : Array
            A flat array of points.
        out : Array
            The table to overwrite, with a column for each point.
        """
        out[0], k = 1, len(out) - 1
        np.subtract(x, self.ticks[:k, None], out=out[1:])
        out[1:] /= self.steps[:k, None]
        for before, row in pairwise(out):
            row *= before

    @cached_property
    def peaks(self) -> Array:
        """The largest size of each h_j at the ticks and half way between them, in floats."""
        x = np.sort(self.ticks)
        x, peaks = np.concatenate([x, x[:-1] / 2 + x[1:] / 2]), np.ones(self.size)
        for rows in chunks(len(x), CHUNK):
            h = np.cumprod((x[rows, None] - self.ticks) / self.steps, axis=1)
            peaks[1:] = np.maximum(peaks[1:], abs(h[:, :-1]).max(axis=0))
        return peaks

    @cached_property
    def D(self) -> Array:
        """The matrix whose column j holds the coefficients of h_j', for j up to k + 1."""
        D = zeros((self.size, self.size + 1), self.exact)
        for j in range(self.size):
            product = (self.ticks - self.ticks[j]) * D[:, j]
            product[1:] += self.steps[:-1] * D[:-1, j]
            product[j] += 1
            D[:, j + 1] = product / self.steps[j]
        return D

    def integrals(self, ends: Array) -> Array:
        """Return the integrals of h_0, ..., h_k between two ends.

        Parameters
        ----------
        ends : Array
            The pair (low, high), in the ticks' kind of number.

        Returns
        -------
        Array
            One integral for each tick.
        """
        h = zeros((self.size + 1, 2), self.exact)
        self.tabulate(ends, h)
        return linear.solve_triangular(self.D[:, 1:].T, h[1:, 1] - h[1:, 0], lower=True)

    def powers(self, center: Values) -> Array:
        """Return the matrix whose column j holds h_j in powers of x - center.

        Parameters
        ----------
        center : Values
            One number, of the ticks' kind.

        Returns
        -------
        Array
            An upper triangular matrix, with the coefficients of the power i in row i.
        """
        P = linear.identity(self.size, self.exact)
        for j in range(self.size - 1):
            product = (center - self.ticks[j]) * P[:, j]
            product[1:] += P[:-1, j]
            P[:, j + 1] = product / self.steps[j]
        return P


def for_each(ticks: list[Array]) -> list[Axis]:
    """Return the basis of each variable. Variables with the same ticks share one."""
    keys = [tuple(t.tolist()) for t in ticks]
    made = {key: Axis(t) for key, t in dict(zip(keys, ticks)).items()}
    return [made[key] for key in keys]


def factors(axes: list[Axis], points: Array, degree: int) -> Array:
    """Return the table whose entry [i, j, n] is h_j of variable i at point n."""
    table = np.zeros((len(axes), degree + 1, len(points)), dtype=points.dtype)
    for axis, x, out in zip(axes, points.T.copy(), table):
        axis.tabulate(x, out[: axis.size])
    return table
