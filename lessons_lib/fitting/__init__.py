"""Chapter 19: from measurements to an interpolant that has been tested on them.

``selection.py`` chooses the method and tests the result. This package offers it as its own.
"""

from lessons_lib.fitting.selection import Fit, choose, fit, recommend

__all__ = ["fit", "Fit", "choose", "recommend"]
