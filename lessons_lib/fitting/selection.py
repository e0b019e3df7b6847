"""From measurements to a checked interpolant, as ``lessons fit`` does it (Chapter 19).

Limits: 5,000 scattered nodes; for splines, 100,000 ticks in one variable and 2,000 in the others.
"""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.checks import Array
from lessons_lib.fitting.engine import geometry, held_out

__all__ = ["Fit", "choose", "fit"]

METHODS: dict[str, Callable[[geometry.Layout, Array], held_out.Method]] = {
    "newton": held_out.Newton,
    "spline": held_out.Spline,
    "least": held_out.Least,
}
SAFE_LEBESGUE, LARGE_LEBESGUE, MAX_NEWTON_TICKS = 10, 100, 200
RADIAL = "scipy.interpolate.RBFInterpolator"

Progress = Callable[[list[Any]], Iterable[Any]]


def choose(points: Any) -> tuple[str, str]:
    """Return the method that suits these nodes, "newton", "spline" or "least", and the reason.

    >>> choose([(0, 0), (1, 0), (0, 1)])
    ('newton', 'the nodes are a lower set in a 2 × 2 grid')
    """
    nodes = geometry.as_layout(points)
    if not nodes.is_box:
        if nodes.is_lower:
            return "newton", f"the nodes are a lower set in a {nodes.shape} grid"
        return "least", "the nodes are neither a full grid nor a lower set"
    grid = f"the nodes are a full {nodes.shape} grid"
    if all(map(_suits_a_polynomial, nodes.ticks)):
        return "newton", f"{grid}, with ticks few or well placed enough for a polynomial"
    return "spline", f"{grid}, with ticks too many or too uneven for a polynomial"


def fit(points: Any, values: Any, method: str | None = None, *, progress: Progress = iter) -> "Fit":
    """Return an interpolant to one value at each point, tested on values that it was not given.

    ``method`` overrides ``choose``. ``progress`` wraps the list of tests, as ``tqdm`` would. If
    the result cannot be trusted, an ``AccuracyWarning`` says why and what to try.

    >>> p = fit([0, 1, 2, 3, 4], [0, 1, 4, 9, 16])
    >>> p.method, round(float(p(1.5)), 12), p.error < 1e-12
    ('newton', 2.25, True)
    """
    nodes = geometry.as_layout(points)
    data = checks.as_values(values, len(nodes.points), exact=False)
    if data.ndim != 1:
        raise ValueError(f"The values have shape {data.shape}. Fit one column at a time.")
    method = choose(nodes)[0] if method is None else method
    check_method(method, nodes)
    result = Fit(nodes, data, method, progress)
    for doubt in result.doubts:
        checks.warn(doubt)
    return result


def check_method(method: str, nodes: Any) -> None:
    """Raise ValueError unless the method can take these nodes."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    nodes = geometry.as_layout(nodes)
    n = len(nodes.points)
    if method == "least" and n > checks.MAX_NODES:
        raise ValueError(
            f"The least interpolant takes at most {checks.MAX_NODES:,} nodes, not {n:,}: use "
            f"splines on a full grid, with no gaps and equal ticks rounded alike, or else {RADIAL}."
        )
    if method == "least" or nodes.is_box:
        return
    if method == "spline" or not nodes.is_lower:
        needs = "a full grid" if method == "spline" else "a full grid or a lower set"
        raise ValueError(
            f"The method {method} needs {needs}, but these {n:,} nodes leave gaps in their "
            f"{nodes.shape} grid: fill the gaps, or use the method {choose(nodes)[0]}."
        )


class Fit:
    """An interpolant and its test, as made by ``fit``. Call it on points.

    ``misses`` are the errors at nodes that were left out, as ``test`` describes; on a grid, those
    of the direction that did worst. ``error`` is their root mean square, or NaN if nothing could be
    left out, and ``spread`` is the standard deviation of the values. ``lebesgue`` estimates the
    Lebesgue constant on the nodes' convex hull, from below. ``doubts`` holds a sentence for each
    reason not to trust the ``method`` on these data.

    >>> plane = fit([(x, y) for x in range(3) for y in range(3)], [0, 1, 2, 1, 2, 3, 2, 3, 4])
    >>> round(float(plane([0.5, 1])), 12), plane.outside([(1, 1), (1, 3)]).tolist(), plane.doubts
    (1.5, [False, True], [])
    """

    def __init__(self, points: Any, values: Array, method: str, progress: Progress) -> None:
        self._nodes = geometry.as_layout(points)
        self.points, self.values, self.method = self._nodes.points, values, method
        with np.errstate(all="ignore"), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self._p = METHODS[method](self._nodes, values)
            # The remedies that follow the first sentence are options that fit does not have.
            rounding = [str(w.message).split(". ")[0] + "." for w in caught[:1]]
            self.lebesgue = float(np.nan_to_num(self._p.lebesgue(), nan=np.inf, posinf=np.inf))
            self.misses, self.test = self._tested(progress)
            self.error, self.spread = _rms(self.misses), _rms(values - values.mean())
            self.doubts = [f"{doubt} {self._remedy()}" for doubt in self._doubt(rounding)]

    def __call__(self, x: Any) -> Any:
        """Return the values at points of shape ``(..., dim)``."""
        points, shape = checks.as_points(x, self.points.shape[1], exact=False)
        with np.errstate(all="ignore"):
            values = self._p(points) if len(points) else np.empty(0)
        if not np.isfinite(values).all():
            raise ValueError("The interpolant overflows there. Stay closer to the nodes.")
        return values.reshape(shape)[()]

    def outside(self, x: Any) -> Any:
        """Return whether each point is outside the nodes' convex hull, where we extrapolate."""
        points, shape = checks.as_points(x, self.points.shape[1], exact=False)
        with np.errstate(all="ignore"):
            return geometry.outside(self.points, points, self._nodes.is_box).reshape(shape)[()]

    def __repr__(self) -> str:
        return f"<{self.method} fit at {len(self.points):,} nodes, held-out error {self.error:.2g}>"

    def _tested(self, progress: Progress) -> tuple[Array, str]:
        n, dim = self.points.shape
        misses = _held_out(self._p, self._p.trials(), progress)
        if self.method != "least":
            return misses, "inner nodes" if dim == 1 else "inner grid lines"
        if n > 5 and _rms(misses) < 1e-10 * abs(self.values).max():
            # Single nodes test only the top degree, whose terms symmetry can make zero.
            order = np.random.default_rng(0).permutation(n)
            thirds = [np.array_split(order, 3)]
            return _held_out(self._p, thirds, progress), "a third of the nodes at a time"
        some = f"{len(misses)} nodes, the hardest included"
        return misses, "each node in turn" if len(misses) == n else some

    def _doubt(self, rounding: list[str]) -> list[str]:
        found, spread = [], self.spread
        if self.error > max(spread / 2, 1e-8 * abs(self.values).max()):
            found.append(
                f"It predicts values that were left out with an error of {self.error:.2g}, while "
                f"their mean alone is off by {spread:.2g}."
            )
        if self.lebesgue > LARGE_LEBESGUE:
            found.append(f"Errors in the values may grow {self.lebesgue:.2g} times between nodes.")
        found += rounding
        return [" ".join(["This fit cannot be trusted.", *found])] if found else []

    def _remedy(self) -> str:
        if self.lebesgue <= SAFE_LEBESGUE:
            return f"Measure more densely or, if the values are noisy, smooth them with {RADIAL}."
        if self.method == "spline":
            return "Drop ticks that nearly coincide, or space them evenly, as a logarithm may."
        if self._nodes.is_box:
            return "Try the method spline."
        if self.method == "newton":
            return f"Fill the gaps in the grid so that splines apply, or try {RADIAL}."
        return f"Try {RADIAL}, with smoothing if the values are noisy, or measure on a grid."


def _held_out(p: held_out.Method, series: list[list[Array]], progress: Progress) -> Array:
    """Return the errors at nodes left out, from the series of trials that does worst."""
    misses: list[list[Array]] = [[] for _ in series]
    for i, rows in progress([(i, rows) for i, trials in enumerate(series) for rows in trials]):
        misses[i].append(np.nan_to_num(p.misses(rows), nan=np.inf, posinf=np.inf, neginf=-np.inf))
    return max(map(np.concatenate, misses), key=_rms, default=np.empty(0))


def _rms(errors: Array) -> float:
    return float(np.hypot.reduce(abs(errors)) / len(errors) ** 0.5) if len(errors) else np.nan


def _suits_a_polynomial(ticks: Array) -> bool:
    return len(ticks) <= MAX_NEWTON_TICKS and held_out.polynomial_lebesgue(ticks) <= SAFE_LEBESGUE
