"""Part II: the least interpolant of de Boor and Ron (1992), one polynomial for any distinct nodes.

Read in this order:

- Chapter 5: ``echelon``, on the columns that ``vandermonde`` makes.
- Chapter 6: ``elimination``, the paper's algorithm as printed.
- Chapter 7: ``interpolation``, which this package offers as its own, and its results in ``spaces``.
- Chapter 8: ``arnoldi``.
- Chapter 9: ``functionals`` and ``leastterms``, and their uses in ``ideals`` and ``boxsplines``.
"""

from lessons_lib.least.interpolation import interpolate, space
from lessons_lib.least.spaces import Interpolant, Space

__all__ = ["Interpolant", "Space", "interpolate", "space"]
