"""Benchmarks of Part V and Chapter 19: sparse products, gcds, splines, blends and tables."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import Absent, Growth, Race

from lessons_lib import algebra, blending, fitting, indexing, nodes, sparse, splines, tables
from lessons_lib.checks import AccuracyWarning


def races() -> Iterator[Race]:
    """Yield the product f · (f + 1). Each library makes f beforehand, in its own form."""
    import sympy

    _, *symbols = sympy.ring("x, y, z, t", sympy.ZZ)
    yield _race(10, "SymPy's ring", symbols, must=10)
    try:
        import flint
    except ImportError as error:
        yield Absent("python-flint", f"it does not load ({error})")
        return
    for power in (10, 15):
        symbols = flint.fmpz_mpoly_ctx.get(("x", "y", "z", "t"), "lex").gens()
        yield _race(power, "python-flint", symbols, aim=1 / 5)


def growths() -> Iterator[Growth]:
    """Yield each method at sizes from its usual one to ten times that."""
    yield Growth("sparse product, crowded terms", "terms", [500, 1500, 5000], _crowded_product)
    yield Growth("sparse product, scattered terms", "terms", [50, 150, 500], _scattered_product)
    yield Growth("gcd in three variables", "terms of the gcd", [20, 60, 200], _gcd)
    yield Growth("cardinal cubic splines", "knots", [50, 150, 500], _cardinal)
    yield Growth("blend of three levels", "ticks", [49, 145, 489], _blend, _refit, dim=2)
    yield Growth("Gordon surface", "curves each way", [10, 30, 100], _gordon, dim=2)
    yield Growth("tables.read", "rows", [10_000, 30_000, 100_000], _read)
    yield Growth("fitting.fit, even grid", "nodes", [10_000, 30_000, 100_000], _fit_grid, dim=2)
    yield Growth("fitting.fit, lower set", "nodes", [100, 300, 1000], _fit_lower, dim=2)
    yield Growth("fitting.fit, scattered", "nodes", [100, 300, 1000], _fit_scattered, dim=2)


def _race(power, peer, symbols, **targets):
    f, g = (1 + sum(sparse.variables(4))) ** power, (1 + sum(symbols)) ** power
    return Race(
        "exact f · (f + 1)",
        f"f = (1 + x + y + z + t)^{power}",
        peer,
        ours=lambda: f * (f + 1),
        theirs=lambda: g * (g + 1),
        agree=lambda p, q: p.terms() == {tuple(map(int, a)): int(c) for a, c in q.terms()},
        **targets,
    )


def _polynomial(exponents, seed):
    coefficients = np.random.default_rng(seed).integers(1, 1000, len(exponents))
    return sparse.SparsePolynomial(dict(zip(map(tuple, exponents), coefficients)))


def _crowded_product(count):
    p, q = (_polynomial(indexing.multi_indices(4, 17)[:count], seed) for seed in (1, 2))
    return lambda: p * q


def _scattered_product(count):
    exponents = np.random.default_rng(0).integers(0, 100, (2, count, 6))
    p, q = map(_polynomial, exponents, (1, 2))
    return lambda: p * q


def _gcd(count):
    g, p, q = (_polynomial(indexing.multi_indices(3, 9)[:count], seed) for seed in (1, 2, 3))
    return partial(algebra.gcd, g * p, g * q)


def _cardinal(count):
    return partial(splines.cardinal, np.linspace(-1, 1, count), 2)


def _hill(z):
    return np.exp(-(z[..., 0] ** 2)) * np.cos(2 * z[..., 1] + z[..., 0])


def _blend(count):
    ticks = np.linspace(-1, 1, count)

    def job():
        ladder = [splines.cardinal(ticks[::step], 2) for step in (8, 4, 1)]
        return blending.blend(_hill, [ladder, ladder])

    return job


def _refit(surface):
    return partial(surface.refit, 2 * surface.values)


def _gordon(count):
    curves = {t: lambda s, t=t: np.cos(s * t) for t in np.linspace(-1, 1, count)}
    return partial(blending.gordon, curves, curves)


def _read(count):
    folder = TemporaryDirectory()  # The job keeps it alive.
    rows = np.random.default_rng(0).uniform(-100, 100, (count, 3))
    np.savetxt(Path(folder.name, "t.csv"), rows, "%.6f", ",", header="x,y,f", comments="")
    return lambda: tables.read(Path(folder.name, "t.csv"))


def _fit_grid(count):
    axes = np.linspace(-1, 1, 100), np.linspace(-1, 1, count // 100)
    points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    return partial(fitting.fit, points, _hill(points))


def _fit_lower(count):
    indices = indexing.multi_indices(2, 44)[:count]
    ticks = nodes.chebyshev(indices.max())
    points = ticks[nodes.leja_order(ticks)][indices]
    return partial(_quietly, fitting.fit, points, _hill(points))


def _fit_scattered(count):
    angles = np.pi * np.random.default_rng(0).random((count, 2))
    return partial(_quietly, fitting.fit, np.cos(angles), _hill(np.cos(angles)))


def _quietly(job, *arguments):
    """Fit without the warning of a large Lebesgue constant, which such nodes rightly draw."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        return job(*arguments)
