"""Part III: Newton's form on a grid, after Neidinger (2019).

Read in this order:

- Chapter 10: ``differences.py``, the paper's tables as printed.
- Chapter 11: ``lowersets.py`` and ``grids.py``, and then ``interpolation.py``, which this package
  offers as its own.
- Chapter 12: ``nodes.py``, ``axis.py`` and ``adaptive.py``.
"""

from lessons_lib.newton.grids import Grid
from lessons_lib.newton.interpolation import Interpolant, interpolate

__all__ = ["interpolate", "Grid", "Interpolant"]
