"""Part V: sparse polynomials, splines and blending, after Krishnamurthy and Venkateswaran (1978).

Read in this order:

- Chapter 15: ``processor``, the paper's lists as printed; then ``factors``, ``packing`` and
  ``sparse``.
- Chapter 16: ``natural`` and ``splines``.
- Chapter 17: ``networks``, and ``blends``, which this package offers as its own.
- Chapter 18: ``modular``, ``divisors`` and ``determinants``, which ``algebra`` puts together.
"""

from lessons_lib.blending.blends import Blend, blend, gordon, grid_weights
from lessons_lib.blending.networks import GordonSurface

__all__ = ["Blend", "GordonSurface", "blend", "gordon", "grid_weights"]
