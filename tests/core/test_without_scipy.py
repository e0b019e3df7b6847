"""The library in a Python that has NumPy alone, as a browser's does."""

import subprocess
import sys

from checkout import ROOT

WITHOUT_SCIPY = """
import sys
sys.modules["scipy"] = None
import doctest, importlib, pkgutil
import numpy as np
import lessons_lib
from lessons_lib import blending, fitting, least, newton, nodes, olver, sauer, splines

f = lambda z: np.cos(z @ [1, 2])
z, grid = nodes.padua(20), newton.Grid.chebyshev(2, 20)
found = [method.interpolate(z, f(z)) for method in (least, sauer, olver)]
found += [least.interpolate(z[1:], f(z[1:])), newton.interpolate(grid, f(grid.points))]
found += [blending.blend(f, [[splines.cardinal(np.linspace(-1, 1, 61), 4)]] * 2)]
found += [fitting.fit(found[-1].points, found[-1].values)]
for p in found:
    assert abs(p([0.3, 0.2]) - np.cos(0.7)) < 1e-6, p
    assert abs(p.derivative([0, 1])([0.3, 0.2]) + 2 * np.sin(0.7)) < 1e-4, p
    assert abs(p.integral((-0.5, 0.5)) - 2 * np.sin(0.5) * np.sin(1)) < 1e-6, p

flags, tried = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE, 0
for part in ("core", "indexing", "least", "newton", "sauer_olver", "blending"):
    path = [f"{lessons_lib.__path__[0]}/{part}"]
    for module in pkgutil.walk_packages(path, f"lessons_lib.{part}."):
        results = doctest.testmod(importlib.import_module(module.name), optionflags=flags)
        assert not results.failed, module.name
        tried += results.attempted
assert tried > 100
"""


def test_every_method_and_example_works_where_scipy_cannot_be_imported():
    subprocess.run([sys.executable, "-c", WITHOUT_SCIPY], cwd=ROOT, check=True)
