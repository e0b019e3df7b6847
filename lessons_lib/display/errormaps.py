"""Maps of an error that spans many powers of ten."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet

from lessons_lib.display.plots import Box, Function, contours


def error_map(
    ax: Axes, error: Function, low: int, high: int, box: Box = (-1, 1, -1, 1)
) -> ContourSet:
    """Fill the box with log₁₀ of the error's size, from low to high, and return the contours.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    error : Callable[[Array], Values]
        A function of points of shape ``(..., 2)``. Its sign is ignored.
    low, high : int
        The powers of ten at the ends of the scale, such as -16 and 0.
    box : Sequence[float]
        Left, right, bottom and top.

    Returns
    -------
    ContourSet
        Give it to ``fig.colorbar``.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display import errormaps
    >>> fig, ax = book.figure()
    >>> errormaps.error_map(ax, lambda z: z[..., 0] ** 9, -3, 0).levels.tolist()
    [-3.0, -2.0, -1.0, 0.0]
    """
    digits = lambda z: np.log10(np.maximum(abs(np.asanyarray(error(z))), 10.0 ** (low - 1)))
    return contours(
        ax, digits, box, levels=np.arange(low, high + 1), cmap="viridis_r", extend="both"
    )
