"""Part III: Newton's form on a grid, after Neidinger (2019).

Read in this order:

- Chapter 10: ``differences``, the paper's tables as printed.
- Chapter 11: ``lowersets`` and ``grids``, and then ``interpolation``, which this package offers as
  its own.
- Chapter 12: ``nodes``, ``axis`` and ``adaptive``.
"""

from lessons_lib.newton.grids import Grid
from lessons_lib.newton.interpolation import Interpolant, interpolate

__all__ = ["Grid", "Interpolant", "interpolate"]
