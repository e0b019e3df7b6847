"""Real elevations to interpolate, and maps of them.

The data are Matplotlib's sample ``jacksboro_fault_dem.npz``: 344 × 403 heights near Jacksboro,
Tennessee, one every three seconds of arc.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import cbook, colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LightSource, Normalize
from matplotlib.image import AxesImage
from scipy.ndimage import map_coordinates

from lessons_lib.core import checks
from lessons_lib.core.typing import Array, ArrayLike

KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Terrain:
    """Heights in metres. ``heights[i, j]`` lies ``east[j]`` and ``north[i]`` km from a corner.

    Attributes
    ----------
    east : Array
        The distance of each column from the western edge, in km.
    north : Array
        The distance of each row from the southern edge, in km.
    heights : Array
        Of shape ``(len(north), len(east))``.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import display as book
    >>> from lessons_lib.display.terrain import Terrain
    >>> terrain = Terrain.load(rows=slice(0, 50), columns=slice(0, 60))
    >>> terrain.heights.shape, terrain.points.shape
    ((50, 60), (50, 60, 2))
    >>> terrain.size.round(1).tolist()
    [4.4, 4.5]
    >>> bool(terrain([0, 0]) == terrain.heights[0, 0])
    True
    >>> fig, (left, right) = book.figure(2)
    >>> bar = fig.colorbar(terrain.draw(left), label="height (m)")
    >>> slope = terrain.paint(right, np.gradient(terrain.heights, axis=1), cmap="RdBu_r")
    """

    east: Array
    north: Array
    heights: Array

    @classmethod
    def load(cls, rows: slice = slice(None), columns: slice = slice(None)) -> "Terrain":
        """Return the survey, or some of its rows (counted from the north) and columns.

        Parameters
        ----------
        rows, columns : slice
            Which of the 344 rows and 403 columns to keep. A step thins them out.

        Returns
        -------
        Terrain
            Its distances start from its own corner.
        """
        with np.load(str(cbook.get_sample_data("jacksboro_fault_dem.npz", False))) as survey:
            heights = survey["elevation"][rows, columns][::-1].astype(float)
            latitude = np.radians((survey["ymin"] + survey["ymax"]) / 2)
            dx = survey["dx"] * KM_PER_DEGREE * np.cos(latitude) * (columns.step or 1)
            dy = survey["dy"] * KM_PER_DEGREE * (rows.step or 1)
        return cls(dx * np.arange(heights.shape[1]), dy * np.arange(heights.shape[0]), heights)

    @property
    def size(self) -> Array:
        """The width and the depth, in km."""
        return np.array([self.east[-1], self.north[-1]])

    @property
    def points(self) -> Array:
        """The surveyed points, arranged like ``heights``."""
        return np.stack(np.meshgrid(self.east, self.north), axis=-1)

    def __call__(self, x: ArrayLike) -> Array:
        """Return the height at points inside the survey, bilinear between surveyed ones.

        Parameters
        ----------
        x : ArrayLike
            Kilometres east and north, of shape ``(..., 2)``.

        Returns
        -------
        Array
            Metres, of shape ``(...)``.
        """
        points, shape = checks.as_points(x, 2, exact=False)
        if np.any(np.abs(points / self.size - 0.5) > 0.5 + 1e-12):
            width, depth = self.size
            raise ValueError(f"Points must lie in the survey: [0, {width:g}] × [0, {depth:g}] km.")
        cells = (points / [self.east[1], self.north[1]]).T[::-1]
        return map_coordinates(self.heights, cells, order=1, mode="nearest").reshape(shape)

    def draw(self, ax: Axes, heights: Array | None = None) -> AxesImage:
        """Draw a shaded map of the survey, or of other heights at its points, on one scale.

        Parameters
        ----------
        ax : Axes
            Where to draw.
        heights : Array | None
            Of the shape of the survey's own heights, which are the default.

        Returns
        -------
        AxesImage
            Give it to ``fig.colorbar``.
        """
        heights = self.heights if heights is None else heights
        scale = Normalize(self.heights.min(), self.heights.max())
        light = LightSource().hillshade(heights, dx=1e3 * self.east[1], dy=-1e3 * self.north[1])
        colors = 0.7 * colormaps["viridis"](scale(heights))[..., :3] + 0.3 * light[..., None]
        # One image is drawn in half the time of two. It keeps the scale for a colour bar.
        return self.paint(ax, np.rint(255 * colors).astype(np.uint8), norm=scale, cmap="viridis")

    def paint(self, ax: Axes, values: Array, **options: object) -> AxesImage:
        """Draw one value for each surveyed point. Options go to ``Axes.imshow``.

        Parameters
        ----------
        ax : Axes
            Where to draw.
        values : Array
            Of the shape of ``heights``.
        **options : object
            Such as ``cmap``, ``vmin`` and ``vmax``.

        Returns
        -------
        AxesImage
            Give it to ``fig.colorbar``.
        """
        ax.set(xlabel="km east", ylabel="km north")
        extent = (0, self.east[-1], 0, self.north[-1])
        more: dict[str, Any] = options  # Matplotlib checks these itself.
        return ax.imshow(values, origin="lower", extent=extent, interpolation="bicubic", **more)
