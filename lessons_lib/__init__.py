"""The library of the course *Polynomial Interpolation in Several Variables*.

Each part of the book has a package, whose ``__init__.py`` says which file backs which chapter:

====================  =========================================================================
``indexing``          Part I: multi-indices, power forms and Bézier forms
``least``             Part II: the least interpolant
``newton``            Part III: Newton's form on grids
``sauer_olver``       Part IV: Newton's form at any nodes
``blending``          Part V: sparse polynomials, splines and Boolean sums
``fitting``           Chapter 19: from data to a tested interpolant. ``tables`` reads the data.
``core``              What the parts share, such as the interface of every interpolant
====================  =========================================================================

A module that the chapters use also has a short name, as in ``from lessons_lib import sauer``.
"""

import sys
from types import ModuleType

from lessons_lib import released
from lessons_lib.blending import (
    algebra,
    determinants,
    divisors,
    modular,
    natural,
    networks,
    packing,
    processor,
    sparse,
    splines,
)
from lessons_lib.core import checks, evaluation, linear
from lessons_lib.core.checks import AccuracyWarning
from lessons_lib.indexing import bernstein, horner, polynomial, powerform, simplex
from lessons_lib.least import (
    arnoldi,
    boxsplines,
    echelon,
    elimination,
    functionals,
    leastterms,
    spaces,
    vandermonde,
)
from lessons_lib.newton import adaptive, axis, differences, lowersets, nodes
from lessons_lib.sauer_olver import olver, rowform, sauer

__all__ = ["AccuracyWarning"]

# The short names are import paths too, as os.path is: from lessons_lib.polynomial import variables.
# They are set now, and not on demand, since coursework.own_work objects to any of our code running.
for _name, _module in list(globals().items()):
    if isinstance(_module, ModuleType) and _module.__name__.startswith("lessons_lib."):
        sys.modules.setdefault(f"lessons_lib.{_name}", _module)
released.keep_old_names()
