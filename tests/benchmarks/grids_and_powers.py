"""Newton grids beside minterpy and Tasmanian, and power forms beside NumPy.

Each library chooses its own ticks, so the function sampled is a polynomial of the grid's total
degree: then all three interpolants are the same polynomial, and must agree everywhere.
"""

import importlib
from copy import copy
from functools import partial
from importlib import metadata
from pathlib import Path

import numpy as np
from harness import Absent, Growth, Race
from numpy.polynomial.polynomial import polyval3d

from lessons_lib import adaptive, indexing, newton
from lessons_lib.bernstein import BezierForm
from lessons_lib.polynomial import Polynomial

SIZES = [(2, 30), (3, 20), (4, 15), (6, 8)]
FIT = "Newton: make the grid, sample and fit"
REFIT = "Newton: refit"
EVALUATE = "Newton: evaluate at 10,000 points"


def races():
    yield from newton_races("minterpy", minterpy_races, lambda: importlib.import_module("minterpy"))
    yield from newton_races("Tasmanian", tasmanian_races, import_tasmanian)
    yield power_race()


def growths():
    refit = lambda p: partial(p.refit, hill(p.grid.points))
    corners = [indexing.count(3, k) for k in (38, 50, 65, 85)]
    yield Growth("Newton, 3 variables", "nodes", corners, partial(corner_job, 3), refit, 3)
    corners = [indexing.count(10, k) for k in (6, 7, 8, 9)]
    yield Growth("Newton, 10 variables", "nodes", corners, partial(corner_job, 10), refit, 10)
    yield Growth("Adaptive, 5 variables", "nodes", [500, 1000, 2000, 5000], adaptive_job, refit, 5)
    terms = [indexing.count(3, k) for k in (10, 14, 18, 24)]
    yield Growth("Power form, evaluated", "terms", terms, power_job, dim=3)
    terms = [indexing.count(2, k) for k in (5, 8, 13, 19)]
    yield Growth("Bézier form, evaluated", "terms", terms, bezier_job, dim=2)


def newton_races(peer, races_beside, load):
    try:
        module = load()
    except (ImportError, OSError) as error:
        yield Absent(peer, f"it does not load ({error})")
        return
    for same_work in zip(*[races_beside(module, dim, degree) for dim, degree in SIZES]):
        yield from same_work


def import_tasmanian():
    """Import Tasmanian, after telling it where its shared libraries really are.

    Its wheel lacks the links from lib*.so to the files lib*.so.8.3.0. It also holds the path of the
    environment that compiled it, which is not ours if pip took it from its cache.
    """
    config, files = importlib.import_module("TasmanianConfig"), metadata.files("Tasmanian") or []
    for name in ("__path_libsparsegrid__", "__path_libdream__", "__path_libcaddons__"):
        stem = Path(getattr(config, name)).stem
        if found := [file for file in files if file.name.startswith(f"{stem}.")]:
            setattr(config, name, str(found[0].locate().resolve()))
    return importlib.import_module("Tasmanian")


def minterpy_races(minterpy, dim, degree):
    f, x, size = ridge(dim, degree), points(10_000, dim), f"d = {dim}, k = {degree}"
    ours = partial(fit, f, dim, degree)
    theirs = partial(minterpy.interpolate, f, dim, degree, lp_degree=1)
    same = lambda p, q: close(p(x[:200]), q(x[:200]))
    yield Race(FIT, size, "minterpy", ours, theirs, same, must=10, aim=30)
    p, q = ours(), theirs()
    yield Race(EVALUATE, size, "minterpy", first_call(p, x), lambda: q(x), close, must=4, aim=10)


def tasmanian_races(tasmanian, dim, degree):
    f, x, size = ridge(dim, degree), points(10_000, dim), f"d = {dim}, k = {degree}"

    def theirs():
        grid = tasmanian.makeSequenceGrid(dim, 1, degree, "level", "rleja")
        grid.loadNeededValues(f(grid.getNeededPoints())[:, None])
        return grid

    def their_refit():
        q.loadNeededValues(their_values)
        return q

    ours = partial(fit, f, dim, degree)
    same = lambda p, q: close(p(x[:200]), q.evaluateBatch(x[:200])[:, 0])
    yield Race(FIT, size, "Tasmanian", ours, theirs, same, aim=1)
    p, q = ours(), theirs()
    their_call = lambda: q.evaluateBatch(x)[:, 0]
    yield Race(EVALUATE, size, "Tasmanian", first_call(p, x), their_call, close, aim=1)
    our_values, their_values = f(-p.grid.points), f(-q.getLoadedPoints())[:, None]
    yield Race(REFIT, size, "Tasmanian", lambda: p.refit(our_values), their_refit, same, aim=1)


def power_race():
    p, x = Polynomial(coefficients(286), 3), points(100_000, 3)
    cube, columns = np.zeros((11, 11, 11)), x.T.copy()
    cube[tuple(indexing.multi_indices(3, 10).T)] = p.coefficients
    ours, theirs = first_call(p, x), lambda: polyval3d(*columns, cube)
    work = "Power form: evaluate at 100,000 points"
    return Race(work, "d = 3, k = 10", "polyval3d", ours, theirs, close, must=8, aim=25)


def first_call(p, x):
    """Return the job of evaluating p without anything that an earlier call would have kept."""
    return lambda: copy(p)(x)


def fit(f, dim, degree):
    grid = newton.Grid.chebyshev(dim, degree)
    return newton.interpolate(grid, f(grid.points))


def corner_job(dim, size):
    return partial(fit, hill, dim, indexing.degree_of(dim, size))


def adaptive_job(size):
    return partial(adaptive.interpolate, hill, [(-1, 1)] * 5, size)


def power_job(size):
    return evaluation_job(partial(Polynomial, coefficients(size), 3), points(10_000, 3))


def bezier_job(size):
    triangle = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]
    return evaluation_job(partial(BezierForm, triangle, coefficients(size)), points(10_000, 2))


def evaluation_job(make, x):
    def job():
        p = make()
        p(x)
        return p

    return job


def ridge(dim, degree):
    """Return a polynomial of this degree in all the variables, at most 1 in size on the cube."""
    weights = np.arange(1, dim + 1) / (dim * (dim + 1))
    return lambda x: (0.5 + x @ weights) ** degree


def hill(x):
    return 1 / (1 + np.einsum("ni,ni->n", x, x))


def points(count, dim):
    return np.random.default_rng(0).uniform(-1, 1, (count, dim))


def coefficients(count):
    return np.random.default_rng(1).normal(size=count)


def close(ours, theirs):
    return ours.shape == theirs.shape and abs(ours - theirs).max() <= 1e-9 * abs(theirs).max()
