"""From measurements to a checked interpolant, as ``lessons fit`` does it (Chapter 19).

Limits: 5,000 scattered nodes; for splines, 100,000 ticks in one variable and 2,000 in the others.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from typing import TypeAlias

import numpy as np

from lessons_lib.core import checks, limits
from lessons_lib.core.checks import AccuracyWarning
from lessons_lib.core.interpolant import BaseInterpolant
from lessons_lib.core.tolerances import RESIDUAL_TOLERANCE
from lessons_lib.core.typing import Array, ArrayLike, RowFunction, Values
from lessons_lib.fitting.engine import geometry, held_out
from lessons_lib.indexing.polynomial import Polynomial

__all__ = ["Fit", "choose", "fit", "recommend"]

METHODS: dict[str, Callable[[geometry.Layout, Array], held_out.Method]] = {
    "newton": held_out.Newton,
    "spline": held_out.Spline,
    "least": held_out.Least,
}

# Nodes suit a polynomial if their Lebesgue constant is at most the first of these. Past the second
# we doubt the fit.
SAFE_LEBESGUE, LARGE_LEBESGUE = 10, 100

# On more ticks than this, however well placed, we take splines, whose tests are far quicker.
POLYNOMIAL_TICKS = 200

# A held-out error below this share of the values is rounding error.
ROUNDING = 1e-10

RADIAL = "scipy.interpolate.RBFInterpolator"

# A trial is the number of its series, and the rows that it leaves out.
Trial: TypeAlias = tuple[int, Array]
Progress: TypeAlias = Callable[[list[Trial]], Iterable[Trial]]


def choose(points: ArrayLike) -> tuple[str, str]:
    """Return the method that suits these nodes, "newton", "spline" or "least", and the reason.

    Parameters
    ----------
    points : ArrayLike
        Two or more distinct nodes, of shape ``(n, dim)``, or ``(n,)`` in one variable.

    Returns
    -------
    method : str
        The method that ``fit`` takes by default.
    reason : str
        A clause that can follow the word "because".

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> from lessons_lib import fitting
    >>> fitting.choose([(0, 0), (1, 0), (0, 1)])
    ('newton', 'the nodes are a lower set in a 2 × 2 grid')
    """
    return recommend(geometry.as_layout(points))


def recommend(nodes: geometry.Layout) -> tuple[str, str]:
    """Return the method that suits the layout of some checked nodes, and the reason.

    This is the rule behind ``choose``. Call that, which takes the points themselves.

    Parameters
    ----------
    nodes : object
        The library's own record of checked nodes and the grid that they lie on.

    Returns
    -------
    tuple[str, str]
        The method and the reason, which ``choose`` passes on.

    Notes
    -----
    Chapter 19 prints this function.

    Examples
    --------
    >>> from lessons_lib import fitting
    >>> fitting.choose(range(20))[0]
    'spline'
    """
    if not nodes.is_box:
        if nodes.is_lower:
            return "newton", f"the nodes are a lower set in a {nodes.shape} grid"
        return "least", "the nodes are neither a full grid nor a lower set"
    grid = f"the nodes are a full {nodes.shape} grid"
    if all(map(_suits_a_polynomial, nodes.ticks)):
        return "newton", f"{grid}, with ticks few or well placed enough for a polynomial"
    return "spline", f"{grid}, with ticks too many or too uneven for a polynomial"


def fit(
    points: ArrayLike, values: ArrayLike, method: str | None = None, *, progress: Progress = iter
) -> "Fit":
    """Return an interpolant to one value at each point, tested on values that it was not given.

    Parameters
    ----------
    points : ArrayLike
        Two or more distinct nodes, of shape ``(n, dim)``, or ``(n,)`` in one variable.
    values : ArrayLike
        The data, of shape ``(n,)``.
    method : str | None
        "newton" for a full grid or a lower set, "spline" for a full grid, or "least" for any nodes.
        By default ``choose`` decides.
    progress : Callable[[list], Iterable]
        It wraps the list of tests, as ``tqdm`` would.

    Returns
    -------
    Fit
        Call it on points, and read its ``error``.

    Warns
    -----
    AccuracyWarning
        If the result cannot be trusted. It says why and what to try.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> from lessons_lib import fitting
    >>> p = fitting.fit([0, 1, 2, 3, 4], [0, 1, 4, 9, 16])
    >>> p.method, round(float(p(1.5)), 12), p.error < 1e-12
    ('newton', 2.25, True)
    """
    return _warned(Fit(points, values, method, progress))


def fit_layout(nodes: geometry.Layout, values: Array, method: str, progress: Progress) -> "Fit":
    """Return the fit to checked data by a method that can take them, and issue no warning."""
    result = object.__new__(Fit)
    result._start(nodes, values, method, progress)
    return result


def check_method(method: str, nodes: geometry.Layout) -> None:
    """Raise ValueError unless the method can take these nodes."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    n = len(nodes.points)
    if method == "least" and n > limits.MAX_SCATTERED_NODES:
        raise ValueError(
            f"The least interpolant takes at most {limits.MAX_SCATTERED_NODES:,} nodes, not {n:,}: "
            "use splines on a full grid, with no gaps and equal ticks rounded alike, "
            f"or else {RADIAL}."
        )
    if method == "least" or nodes.is_box:
        return
    if method == "spline" or not nodes.is_lower:
        needs = "a full grid" if method == "spline" else "a full grid or a lower set"
        raise ValueError(
            f"The method {method} needs {needs}, but these {n:,} nodes leave gaps in their "
            f"{nodes.shape} grid: fill the gaps, or use the method {recommend(nodes)[0]}."
        )


class Fit(BaseInterpolant):
    """An interpolant and its test, as made by ``fit``. Call it on points.

    Attributes
    ----------
    points : Array
        The nodes, of shape ``(n, dim)``.
    values : Array
        The data, of shape ``(n,)``.
    method : str
        "newton", "spline" or "least".
    misses : Array
        The errors at nodes that were left out; on a grid, those of the direction that did worst.
    test : str
        A phrase that says which nodes were left out.
    error : float
        The root mean square of the misses, or NaN if nothing could be left out.
    spread : float
        The standard deviation of the values.
    lebesgue : float
        An estimate, from below, of the Lebesgue constant on the nodes' convex hull.
    doubts : list[str]
        The text of ``warning``, or an empty list if there is none.
    exact : bool
        Always false.

    Notes
    -----
    Chapter 19.

    Examples
    --------
    >>> from lessons_lib import fitting
    >>> points = [(x, y) for x in range(3) for y in range(3)]
    >>> plane = fitting.fit(points, [x + 2 * y for x, y in points])
    >>> plane.dim, plane.method, plane.warning, plane.alternative
    (2, 'newton', None, None)
    >>> print(plane([0.5, 1]).round(12), plane.derivative([0, 1])([0.5, 1]).round(12))
    2.5 2.0
    >>> print(plane.integral([(0, 2), (0, 1)]).round(12))
    4.0
    >>> plane.outside([(1, 1), (1, 3)]).tolist()
    [False, True]
    >>> twice = plane.refit(2 * plane.values)
    >>> print(twice.polynomial()([1, 3]).round(12))
    14.0
    """

    exact = False

    def __init__(
        self, points: ArrayLike, values: ArrayLike, method: str | None, progress: Progress
    ) -> None:
        nodes = geometry.as_layout(points)
        data = _as_column(values, len(nodes.points))
        method = recommend(nodes)[0] if method is None else method
        check_method(method, nodes)
        self._start(nodes, data, method, progress)

    def refit(self, values: ArrayLike) -> "Fit":
        """Return the fit to other values by the same method. It is tested afresh.

        Parameters
        ----------
        values : ArrayLike
            One for each row of ``points``.

        Returns
        -------
        Fit
            A new fit, with its own ``misses`` and ``error``.

        Warns
        -----
        AccuracyWarning
            If the new fit cannot be trusted.
        """
        other = copy(self)
        other.values = _as_column(values, len(self.points))
        with _noting() as problems:
            other._p = self._p.refit(other.values)
        other._rounding = problems or self._rounding  # Doubts about the nodes are not repeated.
        other._test(iter)
        return _warned(other)

    def polynomial(self) -> Polynomial:
        """Return the power form about the middle of the nodes, unless the method is "spline".

        Returns
        -------
        Polynomial
            In floats, and in the units of the points.

        Raises
        ------
        ValueError
            If the fit is made of splines.
        """
        return self._p.polynomial()

    @property
    def warning(self) -> AccuracyWarning | None:
        """Why the fit cannot be trusted and what to try, or None if there is no reason."""
        if not (reasons := self._reasons()):
            return None
        return AccuracyWarning(" ".join(["This fit cannot be trusted.", *reasons]), self._remedy())

    @property
    def alternative(self) -> str | None:
        """The method that is likely to do better, if this one is in doubt and there is one."""
        is_unstable = self.lebesgue > SAFE_LEBESGUE and self.method != "spline"
        return "spline" if is_unstable and self._nodes.is_box and self._reasons() else None

    def outside(self, x: ArrayLike) -> Array | np.bool_:
        """Return whether each point is outside the nodes' convex hull, where we extrapolate.

        Parameters
        ----------
        x : ArrayLike
            Points, of shape ``(..., dim)``.

        Returns
        -------
        Array | bool
            Of shape ``(...)``. A point on the edge, up to rounding errors, is not outside.
        """
        points, shape = checks.as_points(x, self.dim, exact=False)
        with np.errstate(all="ignore"):
            return geometry.outside(self.points, points, self._nodes.is_box).reshape(shape)[()]

    def __repr__(self) -> str:
        return f"<{self.method} fit at {len(self.points):,} nodes, held-out error {self.error:.2g}>"

    def _start(
        self, nodes: geometry.Layout, values: Array, method: str, progress: Progress
    ) -> None:
        self.points, self.values, self.method = nodes.points, values, method
        self._make(nodes)
        with _noting():
            self.lebesgue = float(np.nan_to_num(self._p.lebesgue(), nan=np.inf, posinf=np.inf))
        self._test(progress)

    def _restore(self) -> None:
        self._make(geometry.Layout(self.points))

    def _make(self, nodes: geometry.Layout) -> None:
        with _noting() as self._rounding:
            self._nodes, self._p = nodes, METHODS[self.method](nodes, self.values)

    def _test(self, progress: Progress) -> None:
        with _noting():
            self.misses, self.test = self._tested(progress)
            self.error, self.spread = _rms(self.misses), _rms(self.values - self.values.mean())
        self.doubts = [str(self.warning)] if self.warning else []

    def _at(self, points: Array) -> Array:
        return _finite(self._p, points)

    def _derivative(self, directions: Array) -> RowFunction:
        return partial(_finite, self._p.derivative(directions))

    def _integral(self, bounds: Array) -> Values:
        return self._p.integral(bounds)

    def _tested(self, progress: Progress) -> tuple[Array, str]:
        n, dim = self.points.shape
        misses = _held_out(self._p, self._p.trials(), progress)
        if self.method != "least":
            return misses, "inner nodes" if dim == 1 else "inner grid lines"
        if n > 5 and _rms(misses) < ROUNDING * abs(self.values).max():
            # Single nodes test only the top degree, whose terms symmetry can make zero.
            order = np.random.default_rng(0).permutation(n)
            thirds = [np.array_split(order, 3)]
            return _held_out(self._p, thirds, progress), "a third of the nodes at a time"
        some = f"{len(misses)} nodes, the hardest included"
        return misses, "each node in turn" if len(misses) == n else some

    def _reasons(self) -> list[str]:
        found, spread = [], self.spread
        if self.error > max(spread / 2, RESIDUAL_TOLERANCE * abs(self.values).max()):
            found.append(
                f"It predicts values that were left out with an error of {self.error:.2g}, while "
                f"their mean alone is off by {spread:.2g}."
            )
        if self.lebesgue > LARGE_LEBESGUE:
            found.append(f"Errors in the values may grow {self.lebesgue:.2g} times between nodes.")
        return found + self._rounding[:1]

    def _remedy(self) -> str:
        if self.lebesgue <= SAFE_LEBESGUE:
            return f"Measure more densely or, if the values are noisy, smooth them with {RADIAL}."
        if self.method == "spline":
            return "Drop ticks that nearly coincide, or space them evenly, as a logarithm may."
        if self.alternative:
            return f"Try the method {self.alternative}."
        if self.method == "newton":
            return f"Fill the gaps in the grid so that splines apply, or try {RADIAL}."
        return f"Try {RADIAL}, with smoothing if the values are noisy, or measure on a grid."


@contextmanager
def _noting() -> Iterator[list[str]]:
    """Collect the problems that a block warns of. Their remedies are options that a fit lacks."""
    problems: list[str] = []
    with np.errstate(all="ignore"), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield problems
    problems += [w.message.problem for w in caught if isinstance(w.message, AccuracyWarning)]


def _warned(result: Fit) -> Fit:
    if warning := result.warning:
        checks.warn(warning.problem, warning.remedy)
    return result


def _as_column(values: ArrayLike, count: int) -> Array:
    data = checks.as_values(values, count, exact=False)
    if data.ndim != 1:
        raise ValueError(f"The values have shape {data.shape}. Fit one column at a time.")
    return data


def _finite(function: RowFunction, points: Array) -> Array:
    with np.errstate(all="ignore"):
        values = function(points)
    if not np.isfinite(values).all():
        raise ValueError("The interpolant overflows there. Stay closer to the nodes.")
    return values


def _held_out(p: held_out.Method, series: list[list[Array]], progress: Progress) -> Array:
    """Return the errors at nodes left out, from the series of trials that does worst."""
    misses: list[list[Array]] = [[] for _ in series]
    for i, rows in progress([(i, rows) for i, trials in enumerate(series) for rows in trials]):
        misses[i].append(np.nan_to_num(p.misses(rows), nan=np.inf, posinf=np.inf, neginf=-np.inf))
    return max(map(np.concatenate, misses), key=_rms, default=np.empty(0))


def _rms(errors: Array) -> float:
    return float(np.hypot.reduce(abs(errors)) / len(errors) ** 0.5) if len(errors) else np.nan


def _suits_a_polynomial(ticks: Array) -> bool:
    return len(ticks) <= POLYNOMIAL_TICKS and held_out.polynomial_lebesgue(ticks) <= SAFE_LEBESGUE
