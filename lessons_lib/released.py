"""Old names that the first release's pickles and programs use, and what they mean now.

No student needs to read this. A pickle of format 1 names the class of each of a result's workings.
Those are thrown away and made again, so for most of them any class will do.
"""

import sys
from abc import ABC
from types import ModuleType

from lessons_lib import least
from lessons_lib.blending import factors, sparse
from lessons_lib.core import chebyshev, pickling
from lessons_lib.indexing import powerform
from lessons_lib.least import functionals
from lessons_lib.least.engine.frames import Frame
from lessons_lib.newton import grids


class _Discarded:
    """A working that is read from a pickle, and not used."""


class _OldSpace(ABC):  # noqa: B024 - an object can change only to a class with the same bases.
    """A least space of format 1, which turns into today's space of the same conditions."""

    def __setstate__(self, state: pickling.State) -> None:
        new = pickling.remake(1, lambda: _space(state))
        self.__dict__ = vars(new)
        self.__class__ = type(new)  # type: ignore[assignment]


def _space(state: pickling.State) -> least.Space:
    points, exact = state["points"], state["exact"]
    if "_conditions" in state:
        return functionals.space(state["_conditions"], exact=exact)
    if exact:
        return least.space(points, exact=True)
    tol = (state["_basis"].frame if "_basis" in state else state["_frame"]).tol
    return least.space(points, tol=None if tol == Frame.around(points, None).tol else tol)


_OLD_NAMES: dict[str, dict[str, object]] = {
    "bases": {"ArnoldiBasis": _Discarded},
    "exactnodes": {"ExactNodeSpace": _OldSpace},
    "factors": {"Absolute": factors.Absolute, "Plus": factors.Plus},
    "frames": {"Frame": _Discarded},
    "grids": {"Grid": grids.Grid},
    "least": {"_ArnoldiSpace": _OldSpace},
    "lines": {"Lines": _Discarded},
    "methods": {"Newton": _Discarded, "Spline": _Discarded},
    "moments": {"MomentSpace": _OldSpace},
    "poised": {"PoisedSpace": _OldSpace},
    "powerform": {"check_size": powerform.check_degree},
    "regions": {"Layout": _Discarded},
    "sparseform": {"SparsePolynomial": sparse.SparsePolynomial},
    "startbasis": {"StartBasis": chebyshev.ChebyshevBasis},
    "tensors": {"TensorSpline": _Discarded},
    "transforms": {"Transform": _Discarded},
}


def keep_old_names() -> None:
    """Put each name into its module, which is made if it no longer exists."""
    for short, names in _OLD_NAMES.items():
        path = f"lessons_lib.{short}"
        vars(sys.modules.setdefault(path, ModuleType(path))).update(names)
