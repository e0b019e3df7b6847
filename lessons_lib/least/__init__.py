"""Part II: the least interpolant of de Boor and Ron (1992), one polynomial for any distinct nodes.

Read in this order:

- Chapter 5: ``echelon.py``, on the columns that ``vandermonde.py`` makes.
- Chapter 6: ``elimination.py``, the paper's algorithm as printed.
- Chapter 7: ``interpolation.py``, which this package offers as its own, and its results in
  ``spaces.py``.
- Chapter 8: ``arnoldi.py``.
- Chapter 9: ``functionals.py`` and ``leastterms.py``, and their uses in ``ideals.py`` and
  ``boxsplines.py``.
"""

from lessons_lib.least.interpolation import interpolate, space
from lessons_lib.least.spaces import Interpolant, Space

__all__ = ["interpolate", "space", "Interpolant", "Space"]
