"""The least, Newton–Sauer and Newton–Olver interpolants, beside general linear solvers.

A solver is handed its matrix ready made, and is timed on the solve alone. We start from the nodes,
and must also find the space. At Padua points the least interpolant takes the short cut of
``poised_space``; at random nodes it runs Arnoldi's method, twice.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from harness import Growth, Race
from numpy.polynomial.chebyshev import chebvander
from sympy import QQ, ZZ
from sympy.external.gmpy import GROUND_TYPES
from sympy.polys.matrices import DomainMatrix

from lessons_lib import indexing, least, nodes, olver, sauer


def races() -> Iterator[Race]:
    yield _beside_a_solve("least interpolant", least, 44, must=1 / 10, aim=1 / 4)
    yield _beside_a_solve("least interpolant", least, 44, random=True)
    yield _beside_a_solve("Newton–Sauer interpolant", sauer, 30, aim=1 / 10)
    yield _beside_a_solve("Newton–Olver interpolant", olver, 30, aim=1 / 10)
    yield from _beside_sympy()


def growths() -> Iterator[Growth]:
    for name, module in [("least", least), ("Newton–Sauer", sauer), ("Newton–Olver", olver)]:
        prepare = partial(_at_padua_points, module)
        yield Growth(name, "Padua points", [105, 231, 496, 1081], prepare, _refit, dim=2)
    sizes = [100, 300, 1000]
    yield Growth("least, scattered", "random nodes", sizes, _at_random_nodes, _refit, dim=2)
    yield Growth("least, with gradients", "conditions", [18, 63, 180], _with_gradients, _refit)
    yield Growth("least, exact", "integer nodes", [10, 21, 45, 100], _at_integer_nodes, _refit)


def _smooth(points):
    return np.cos(points @ [1, 2])


def _beside_a_solve(work, module, degree, random=False, **targets):
    """Race against the same interpolation problem, written in products of Chebyshev polynomials."""
    points, rng = nodes.padua(degree), np.random.default_rng(0)
    if random:
        points = rng.uniform(-1, 1, points.shape)
    i, j = indexing.multi_indices(2, degree).T
    basis = lambda z: chebvander(z[:, 0], degree)[:, i] * chebvander(z[:, 1], degree)[:, j]
    V, values = basis(points), _smooth(points)
    # Near the edges, rounding errors decide every interpolant at this many random nodes.
    probes = rng.uniform(-1, 1, (200, 2)) * (0.5 if random else 1)
    return Race(
        work,
        f"{len(points):,} {'random nodes' if random else 'Padua points'}",
        "numpy.linalg.solve",
        lambda: module.interpolate(points, values),
        lambda: np.linalg.solve(V, values),
        lambda p, c: abs(p(probes) - basis(probes) @ c).max() < 1e-9,
        **targets,
    )


def _beside_sympy():
    """Race against SymPy's own fastest solver, and against the one that it hands to FLINT."""
    points, values = _integer_data(45)
    alphas = list(map(tuple, indexing.multi_indices(2, 8).tolist()))
    V = DomainMatrix.from_list([[x**a * y**b for a, b in alphas] for x, y in points], ZZ)
    f = DomainMatrix.from_list([[value] for value in values], ZZ)

    def same(p, column):
        found = [Fraction(int(c.numerator), int(c.denominator)) for c in column.to_list_flat()]
        return p.polynomial().terms() == {alpha: c for alpha, c in zip(alphas, found) if c}

    race = partial(Race, "exact least interpolant", "45 integer nodes")
    ours = lambda: least.interpolate(points, values, exact=True)
    divided = lambda top, bottom: top.convert_to(QQ) / bottom
    yield race(
        "SymPy's solve_den", ours, lambda: V.solve_den(f), lambda p, x: same(p, divided(*x)), aim=1
    )
    rational, right = V.convert_to(QQ), f.convert_to(QQ)
    peer = "SymPy's lu_solve" + " on python-flint" * (GROUND_TYPES == "flint")
    yield race(peer, ours, lambda: rational.lu_solve(right), same)


def _integer_data(n):
    rng = np.random.default_rng(0)
    points = np.column_stack(np.divmod(rng.choice(21**2, n, replace=False), 21)) - 10
    return points.tolist(), rng.integers(-9, 10, n).tolist()


def _at_padua_points(module, n):
    points = nodes.padua(indexing.degree_of(2, n))
    return partial(module.interpolate, points, _smooth(points))


def _at_random_nodes(n):
    points = np.random.default_rng(0).uniform(-1, 1, (n, 2))
    return partial(least.interpolate, points, _smooth(points))


def _with_gradients(n):
    """Fit the values and gradients of exp(x + y) at n / 3 random nodes."""
    points = np.random.default_rng(0).uniform(-1, 1, (n // 3, 2)).repeat(3, axis=0)
    alphas = [(0, 0), (1, 0), (0, 1)] * (n // 3)
    return partial(least.interpolate, points, np.exp(points.sum(axis=1)), derivatives=alphas)


def _at_integer_nodes(n):
    return partial(least.interpolate, *_integer_data(n), exact=True)


def _refit(p):
    """Fit again to data that suit values and gradients alike."""
    if p.points.dtype == object:
        return partial(p.refit, _integer_data(len(p.points))[1][::-1])
    return partial(p.refit, np.exp(p.points.sum(axis=1) + 1))
