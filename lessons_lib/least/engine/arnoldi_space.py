"""Bases of a least space, in the two forms in which the library evaluates them (Chapter 8).

A basis comes in blocks, one for each degree. Where the space is Π_k, or lacks only part of its top
degree, it is Arnoldi's recurrence. Otherwise it is homogeneous polynomials in power form.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from lessons_lib import indexing
from lessons_lib.core import checks
from lessons_lib.core.checks import Array
from lessons_lib.indexing import powerform
from lessons_lib.indexing.polynomial import Polynomial, check_size
from lessons_lib.least import arnoldi, vandermonde
from lessons_lib.least.engine import replayed
from lessons_lib.least.engine.frames import Frame

# In several variables a replay's rounding errors grow about 1.4 times a degree, to 1e-9 here.
STEADY_DEGREE = 50


def combine(blocks: list[Array], coefficients: Array, center: Array) -> Polynomial:
    """Return a combination of homogeneous polynomials, given by rows of plain coefficients."""
    parts = np.split(coefficients, np.cumsum([len(block) for block in blocks[:-1]], dtype=int))
    plain = [np.tensordot(block.T, part, 1) for block, part in zip(blocks, parts)]
    return Polynomial(np.concatenate(plain), len(center), center)


class ArnoldiBasis:
    """A basis of the least space of checked float nodes, whose ``frame`` may be known already."""

    def __init__(self, nodes: Array, tol: float | None, frame: Frame | None = None) -> None:
        self.frame = frame or Frame.around(nodes, tol)
        self._u, self._dim = self.frame(nodes), len(self.frame.widths)
        self.steps = arnoldi.checked_steps(self._u, self.frame.tol, self.frame.noise)
        self.dimensions = [1, *(step.rank for step in self.steps)]
        self._full = [m == indexing.count(self._dim - 1, k) for k, m in enumerate(self.dimensions)]
        self._by_recurrence = all(self._full[:-1])

    def at_nodes(self) -> Array:
        """Return the values of the basis, with a row for each node."""
        if self._by_recurrence:
            # A residual cannot show the very rounding errors that were solved with, so make others.
            is_shaky = self._dim > 1 and len(self.steps) > STEADY_DEGREE
            u = self._u * (1 - arnoldi.EPSILON) if is_shaky else self._u
            return np.hstack(list(arnoldi.values(self._recurrence, u)))
        columns, V = [], np.ones((len(self._u), 1))
        for k, block in enumerate(self._least_terms):
            columns.append(V @ block.T)
            V = vandermonde.next_degree(V, self._u, k)
        return np.hstack(columns)

    def function(self, coefficients: Array) -> Callable[[Array], Array]:
        """Return the function of checked points that has these coefficients."""
        if not self._by_recurrence:
            p = self._in_frame(coefficients)
            return lambda points: p(self.frame(points))
        return replayed.Replayed(self._recurrence, coefficients, self.frame, self._u)

    def polynomial(self, coefficients: Array) -> Polynomial:
        """Return the power form of the function that has these coefficients."""
        return self.frame.pull_back(self._in_frame(coefficients))

    @cached_property
    def blocks(self) -> list[Array]:
        """Homogeneous polynomials in x that span the space, as rows of plain coefficients."""
        dim, widths = len(self.frame.center), self.frame.widths / self.frame.widths.max()
        blocks = []
        for k, block in enumerate(self._least_terms):
            if len(block) == indexing.count(dim - 1, k):
                blocks.append(np.eye(len(block)))
                continue
            plain = np.vstack([np.zeros((indexing.count(self._dim, k - 1), len(block))), block.T])
            p = Polynomial(plain, self._dim).change_variables((self.frame.axes / widths).T)
            rows = p.coefficients[indexing.count(dim, k - 1) :].T
            blocks.append(rows / np.take_along_axis(rows, abs(rows).argmax(1, keepdims=True), 1))
        return blocks

    def _in_frame(self, coefficients: Array) -> Polynomial:
        if not self._by_recurrence:
            return combine(self._least_terms, coefficients, np.zeros(self._dim))
        return Polynomial(replayed.expand(self._recurrence, coefficients, self._dim), self._dim)

    @cached_property
    def _components(self) -> list[Array]:
        """For each degree the matrix G with G[:, α] = Qᵀ u^α, up to a factor."""
        components = [np.ones((1, 1))]
        for k, step in enumerate(self.steps):
            G = components[-1]
            G = np.hstack([step.reach[i] @ G[:, :m] for i, m in indexing.blocks(self._dim, k)])
            components.append(G / np.abs(G).max())
        return components

    @cached_property
    def _least_terms(self) -> list[Array]:
        """For each degree, plain coefficients in u of a basis of the least terms."""
        check_size(self._dim, len(self.steps))
        blocks = []
        for k, full in enumerate(self._full):
            if full:
                blocks.append(np.eye(self.dimensions[k]))
                continue
            # The least space depends on the shape of the nodes, so the widths come back in here.
            logs = np.log(powerform.weights_of_degree(self._dim, k, exact=False))
            logs += 2 * indexing.homogeneous(self._dim, k) @ np.log(self.frame.widths)
            blocks.append(_weighted_rows(self._components[k], logs, self.steps[k - 1].threshold))
        return blocks

    @cached_property
    def _recurrence(self) -> list[arnoldi.Step]:
        """The steps, with the last one steered so that its leading terms are least terms."""
        if self._full[-1]:
            return self.steps
        k, last = len(self.steps), self.steps[-1]
        # A homogeneous p is Σ u_i D_i p / k, and G gives the part of D_i p along the last block.
        alphas, M = indexing.homogeneous(self._dim, k - 1), indexing.successors(self._dim, k - 1)
        slopes = [(self._least_terms[k][:, M[i]] * (alphas[:, i] + 1)).T for i in range(self._dim)]
        mix = np.linalg.qr(np.vstack([self._components[k - 1] @ slope for slope in slopes]))[0]
        *_, previous, block = [self._u[:, :0], *arnoldi.values(self.steps[:-1], self._u)]
        recent = np.hstack([previous, block])
        overlap = np.linalg.lstsq(recent, arnoldi.products(self._u, block) @ mix)[0]
        return [*self.steps[:-1], replace(last, mix=mix, overlap=overlap)]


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
    if smallest < arnoldi.MARGIN * noise:
        checks.warn(
            f"A least term rests on a pivot of {smallest:.1e}, too near the rounding errors, "
            f"{noise:.1e}. The space may be the wrong one. Use fewer nodes, or exact=True."
        )
    G = np.linalg.solve(G[:, pivots], G)
    G[np.abs(G) < noise] = 0
    G[:, pivots] = np.eye(len(G))
    return G * np.exp(np.where(G == 0, 0, logs - logs[pivots, None]))
