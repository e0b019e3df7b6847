"""Part V: sparse polynomials, splines and blending, after Krishnamurthy and Venkateswaran (1978).

Read in this order:

- Chapter 15: ``processor.py``, the paper's lists as printed; then ``factors.py``, ``packing.py``
  and ``sparse.py``.
- Chapter 16: ``natural.py`` and ``splines.py``.
- Chapter 17: ``networks.py``, and ``blends.py``, which this package offers as its own.
- Chapter 18: ``modular.py``, ``divisors.py`` and ``determinants.py``, which ``algebra.py`` puts
  together.
"""

from lessons_lib.blending.blends import Blend, blend, gordon, grid_weights
from lessons_lib.blending.networks import GordonSurface

__all__ = ["blend", "gordon", "Blend", "GordonSurface", "grid_weights"]
