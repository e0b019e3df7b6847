"""The least space of any float nodes, with its basis in one of two forms (Chapter 8).

A basis comes in blocks, one for each degree. Where the space is Π_k, or lacks only part of its top
degree, it is Arnoldi's recurrence. Otherwise it is homogeneous polynomials in power form.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks
from lessons_lib.core.tolerances import CLEAR_GAP, EPSILON
from lessons_lib.core.typing import Array
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial
from lessons_lib.indexing.powerform import check_degree
from lessons_lib.least import arnoldi, leastterms, spaces, vandermonde
from lessons_lib.least.engine import replayed
from lessons_lib.least.engine.frames import Combination, Frame, InFrame

# In several variables a replay's rounding errors grow about 1.4 times a degree, to 1e-9 here.
STEADY_DEGREE = 50


class ArnoldiSpace(spaces.Space):
    """The least space of checked float nodes, which ``frame`` takes to the cube."""

    def __init__(self, nodes: Array, frame: Frame) -> None:
        self._frame = frame
        self._u, self._dim = self._frame(nodes), len(self._frame.widths)
        self._steps = arnoldi.checked_steps(self._u, self._frame.tol, self._frame.noise)
        super().__init__(nodes, frame.center, [1, *(step.rank for step in self._steps)])
        self._full = [m == indexing.count(self._dim - 1, k) for k, m in enumerate(self.dimensions)]
        self._by_recurrence = all(self._full[:-1])

    def _system(self) -> Array:
        if self._by_recurrence:
            # A residual cannot show the very rounding errors that were solved with, so make others.
            is_shaky = self._dim > 1 and len(self._steps) > STEADY_DEGREE
            u = self._u * (1 - EPSILON) if is_shaky else self._u
            return np.hstack(list(arnoldi.values(self._recurrence, u)))
        columns, V = [], np.ones((len(self._u), 1))
        for k, block in enumerate(self._least_terms):
            columns.append(V @ block.T)
            V = vandermonde.next_degree(V, self._u, k)
        return np.hstack(columns)

    def _function(self, coefficients: Array) -> InFrame:
        p: Combination
        if self._by_recurrence:
            p = replayed.Replayed(self._recurrence, coefficients, self._u)
        else:
            p = self._in_frame(coefficients)
        return InFrame(p, self._frame, self.degree, coefficients)

    def _polynomial(self, coefficients: Array) -> Polynomial:
        return self._frame.pull_back(self._in_frame(coefficients))

    def _blocks(self) -> list[Array]:
        dim, widths = len(self._frame.center), self._frame.widths / self._frame.widths.max()
        blocks = []
        for k, block in enumerate(self._least_terms):
            if len(block) == indexing.count(dim - 1, k):
                blocks.append(np.eye(len(block)))
                continue
            plain = np.vstack([np.zeros((indexing.count(self._dim, k - 1), len(block))), block.T])
            p = Polynomial(plain, self._dim).change_variables((self._frame.axes / widths).T)
            rows = p.coefficients[indexing.count(dim, k - 1) :].T
            blocks.append(rows / np.take_along_axis(rows, abs(rows).argmax(1, keepdims=True), 1))
        return blocks

    def _in_frame(self, coefficients: Array) -> Polynomial:
        if not self._by_recurrence:
            return leastterms.combine(self._least_terms, coefficients, np.zeros(self._dim))
        return Polynomial(replayed.expand(self._recurrence, coefficients, self._dim), self._dim)

    @cached_property
    def _components(self) -> list[Array]:
        """For each degree the matrix G with G[:, α] = Qᵀ u^α, up to a factor."""
        components = [np.ones((1, 1))]
        for k, step in enumerate(self._steps):
            G = components[-1]
            G = np.hstack([step.reach[i] @ G[:, :m] for i, m in indexing.blocks(self._dim, k)])
            components.append(G / np.abs(G).max())
        return components

    @cached_property
    def _least_terms(self) -> list[Array]:
        """For each degree, plain coefficients in u of a basis of the least terms."""
        check_degree(self._dim, len(self._steps))
        blocks = []
        for k, full in enumerate(self._full):
            if full:
                blocks.append(np.eye(self.dimensions[k]))
                continue
            # The least space depends on the shape of the nodes, so the widths come back in here.
            logs = np.log(powerform.weights_of_degree(self._dim, k, exact=False))
            logs += 2 * indexing.homogeneous(self._dim, k) @ np.log(self._frame.widths)
            blocks.append(_weighted_rows(self._components[k], logs, self._steps[k - 1].threshold))
        return blocks

    @cached_property
    def _recurrence(self) -> list[arnoldi.Step]:
        """The steps, with the last one steered so that its leading terms are least terms."""
        if self._full[-1]:
            return self._steps
        k, last = len(self._steps), self._steps[-1]
        # A homogeneous p is Σ u_i D_i p / k, and G gives the part of D_i p along the last block.
        alphas, M = indexing.homogeneous(self._dim, k - 1), indexing.successors(self._dim, k - 1)
        slopes = [(self._least_terms[k][:, M[i]] * (alphas[:, i] + 1)).T for i in range(self._dim)]
        mix = np.linalg.qr(np.vstack([self._components[k - 1] @ slope for slope in slopes]))[0]
        *_, previous, block = [self._u[:, :0], *arnoldi.values(self._steps[:-1], self._u)]
        recent = np.hstack([previous, block])
        overlap = np.linalg.lstsq(recent, arnoldi.products(self._u, block) @ mix)[0]
        return [*self._steps[:-1], replace(last, mix=mix, overlap=overlap)]


def _weighted_rows(G: Array, logs: Array, noise: float) -> Array:
    """Return a well-scaled basis of the rows of G · diag(exp(logs)).

    The weights can span hundreds of digits, and would blow rounding errors up into terms. So we
    eliminate without them, heaviest entry first, and set to zero whatever is only noise.
    """
    G, smallest = G.copy(), 1.0
    pivots = np.zeros(len(G), dtype=int)
    for j in range(len(G)):
        sizes = np.abs(G[j:])
        G[j:][sizes < min(noise, sizes.max())] = 0
        with np.errstate(divide="ignore"):
            row, column = divmod(int(np.argmax(np.log(abs(G[j:])) + logs / 2)), len(logs))
        if G[j + row, column] == 0:
            raise ValueError("Rounding errors hide the space. Use fewer nodes, or exact=True.")
        G[[j, j + row]] = G[[j + row, j]]
        smallest = min(smallest, abs(G[j, column]))
        G[j + 1 :] -= np.outer(G[j + 1 :, column] / G[j, column], G[j])
        G[j + 1 :, column] = 0
        pivots[j] = column
    if smallest < CLEAR_GAP * noise:
        checks.warn(
            f"A least term rests on a pivot of {smallest:.1e}, too near the rounding errors, "
            f"{noise:.1e}. The space may be the wrong one.",
            "Use fewer nodes, or exact=True.",
        )
    G = np.linalg.solve(G[:, pivots], G)
    G[np.abs(G) < noise] = 0
    G[:, pivots] = np.eye(len(G))
    return G * np.exp(np.where(G == 0, 0, logs - logs[pivots, None]))
