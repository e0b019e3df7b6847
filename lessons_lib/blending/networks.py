"""Surfaces through networks of curves: Coons patches and Gordon surfaces (Chapter 17)."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from typing import NoReturn, TypeAlias

import numpy as np

from lessons_lib.blending import splines
from lessons_lib.core import checks
from lessons_lib.core.evaluation import in_chunks
from lessons_lib.core.pickling import State, Stored
from lessons_lib.core.typing import Array, ArrayLike, Values

# A curve takes an array, or else one float at a time.
Curve: TypeAlias = Callable[..., ArrayLike]
Curves: TypeAlias = Mapping[float, Curve] | Mapping[int, Curve] | Mapping[Fraction, Curve]

GAP_TOLERANCE = 1e-10  # Curves meet if their gap is no more than this share of their size.
CHUNK = 2_000  # Points at a time. Each needs the value of every curve.


class GordonSurface(Stored):
    """The Boolean sum L + M − LM of a network, as made by ``gordon``. Call it on points.

    Attributes
    ----------
    x_curves : dict[Scalar, Callable]
        The curves at fixed x, as they were given.
    y_curves : dict[Scalar, Callable]
        Those at fixed y.
    n : int
        The type of the splines that blend them.
    shape : tuple[int, ...]
        The shape of one value, which is ``()`` for a number.
    dim : int
        Always 2.
    exact : bool
        Always false.

    Notes
    -----
    Chapter 17; Krishnamurthy and Venkateswaran (1978), section 4.1, formulas (4.1.16) to (4.1.18).

    Examples
    --------
    >>> from lessons_lib import blending
    >>> edges = {0: lambda t: t**2, 1: lambda t: 1 + t**2}
    >>> bowl = blending.gordon(edges, edges)
    >>> print(bowl([0.5, 0.5]), "from", *bowl.parts([0.5, 0.5]))
    0.5 from 0.75 0.75 1.0
    >>> bowl.points.tolist()
    [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]
    """

    dim, exact = 2, False

    def __init__(self, x_curves: Curves, y_curves: Curves, n: int) -> None:
        self._x, self._y = _Family(x_curves, "x", n), _Family(y_curves, "y", n)
        self.x_curves, self.y_curves, self.n = dict(x_curves), dict(y_curves), n
        along_y, along_x = self._x.probe(self._y.basis.knots), self._y.probe(self._x.basis.knots)
        if along_y.shape[2:] != along_x.shape[2:]:
            raise ValueError(
                f"The curves at fixed x have values of shape {along_y.shape[2:]}, and those at "
                f"fixed y {along_x.shape[2:]}. Give them all the same number of components."
            )
        self.shape = along_y.shape[2:]
        self._crossings = along_x[: len(self._x.basis)]
        size = max(np.abs(along_x).max(), np.abs(along_y).max())
        self._check_crossings(along_y[: len(self._y.basis)].swapaxes(0, 1), size)

    def __call__(self, x: ArrayLike) -> Values:
        """Return the surface's values.

        Parameters
        ----------
        x : ArrayLike
            Points, of shape ``(..., 2)``.

        Returns
        -------
        Values
            Floats, of shape ``(...)``, or ``(..., m)`` for curves with m components.
        """
        Lf, Mf, LMf = self.parts(x)
        return Lf + (Mf - LMf)

    def __repr__(self) -> str:
        return f"<Gordon surface through {len(self._x.basis)} × {len(self._y.basis)} curves>"

    def parts(self, x: ArrayLike) -> tuple[Array | float, ...]:
        """Return the values of Lf, Mf and LMf.

        Parameters
        ----------
        x : ArrayLike
            Points, of shape ``(..., 2)``.

        Returns
        -------
        tuple[Values, Values, Values]
            The blend of the curves at fixed x, that of the curves at fixed y, and the tensor
            product through their crossings.
        """
        points, shape = checks.as_points(x, 2, exact=False)
        parts = in_chunks(self._parts, points, CHUNK, (3, *self.shape)).swapaxes(0, 1)
        return tuple(parts.reshape(3, *shape, *self.shape))

    @property
    def points(self) -> Array:
        """The crossings of the curves, with y changing fastest."""
        return np.array(list(product(self._x.basis.knots, self._y.basis.knots)))

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> NoReturn:
        """Raise ValueError: functions alone do not tell the curves' derivatives.

        Parameters
        ----------
        direction, *more : ArrayLike
            Not used.

        Raises
        ------
        ValueError
            Always. Sample the surface with ``blend``, and differentiate that.
        """
        raise _unknown("derivatives")

    def integral(self, region: ArrayLike) -> NoReturn:
        """Raise ValueError: functions alone do not tell the curves' integrals.

        Parameters
        ----------
        region : ArrayLike
            Not used.

        Raises
        ------
        ValueError
            Always. Sample the surface with ``blend``, and integrate that.
        """
        raise _unknown("integrals")

    def polynomial(self) -> NoReturn:
        """Raise ValueError: the curves need not be polynomials.

        Raises
        ------
        ValueError
            Always. Sample the surface with ``blend`` and Lagrange bases, and ask that.
        """
        raise _unknown("power forms", "splines.lagrange(ticks)")

    def refit(self, values: ArrayLike) -> NoReturn:
        """Raise ValueError: the data are whole curves, and not values at ``points``.

        Parameters
        ----------
        values : ArrayLike
            Not used.

        Raises
        ------
        ValueError
            Always. Call ``gordon`` with the new curves.
        """
        raise ValueError(
            "The data of a Gordon surface are whole curves, which values at their crossings cannot "
            "replace. Call blending.gordon with the new curves."
        )

    def _upgrade(self, state: State) -> State:
        x, y = (dict(zip(state[k].basis.exact_knots, state[k].curves)) for k in ("_x", "_y"))
        return state | {"x_curves": x, "y_curves": y, "n": state["_x"].basis.n}

    def _restore(self) -> None:
        GordonSurface.__init__(self, self.x_curves, self.y_curves, self.n)

    def _parts(self, points: Array) -> Array:
        x, y = points.T
        phi, psi = self._x.basis(x), self._y.basis(y)
        parts = [
            np.einsum("pi,pi...->p...", phi, self._x.at(y)),
            np.einsum("pj,pj...->p...", psi, self._y.at(x)),
            np.einsum("pj,pj...->p...", psi, np.tensordot(phi, self._crossings, 1)),
        ]
        return np.stack(parts, axis=1)

    def _check_crossings(self, others: Array, size: float) -> None:
        difference = (self._crossings - others).reshape(*others.shape[:2], -1)
        gaps = np.hypot.reduce(np.abs(difference), axis=-1)
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        if gaps[i, j] > GAP_TOLERANCE * size:
            raise ValueError(
                f"The curves x = {self._x.basis.knots[i]:g} and y = {self._y.basis.knots[j]:g} do "
                f"not meet: the gap is {gaps[i, j]:.3g}. Make the curves agree at every "
                "crossing."
            )


class _Family:
    """The curves along which one variable is fixed, and the splines that blend them."""

    def __init__(self, curves: Curves, name: str, n: int) -> None:
        if not isinstance(curves, Mapping) or not curves or not all(map(callable, curves.values())):
            raise ValueError(
                f"Give a dictionary from each {name} to a function of the other variable, "
                "such as {0: np.sin, 1: np.cos}."
            )
        if len(curves) < checks.whole_number(n, "The type n", least=1):
            raise ValueError(
                f"Splines of type n = {n} need at least {n} curves at fixed {name}, but there are "
                f"only {len(curves)}. Add curves, or lower n."
            )
        self.basis, self.name = splines.cardinal(list(curves), n), name
        self.curves = list(curves.values())

    def probe(self, knots: Array) -> Array:
        """Return the values at the other family's knots, then at points that show their size."""
        self.at(knots)  # Two lengths expose a curve that returns its components as rows.
        between = knots.min() + np.ptp(knots) * (np.arange(1, 12) * np.sqrt(2) % 1)
        return self.at(np.concatenate([knots, between]))

    def at(self, t: Array) -> Array:
        """Return the values with a row for each t and a column for each curve."""
        names = [f"the curve {self.name} = {knot:g}" for knot in self.basis.knots]
        columns = [_sample(curve, t, name) for curve, name in zip(self.curves, names)]
        for column, name in zip(columns, names):
            if column.shape != columns[0].shape:
                raise ValueError(
                    f"The values of {name} have shape {column.shape[1:]}, but those of {names[0]} "
                    f"have shape {columns[0].shape[1:]}. Give them the same number of components."
                )
        return np.stack(columns, axis=1)


def _sample(curve: Curve, t: Array, name: str) -> Array:
    try:
        given = curve(t.copy())
    except (TypeError, ValueError):  # Such as math.sin, which takes one number at a time.
        given = [curve(number) for number in t.tolist()]
    values = checks.as_numbers(given, f"the values of {name}", exact=False)
    if values.ndim and len(values) != len(t):
        raise ValueError(
            f"For {len(t)} points, {name} returned shape {values.shape}. Return one value, or one "
            "row, for each point, as np.stack([...], axis=-1) does."
        )
    return values if values.ndim else np.full(len(t), values)


def _unknown(what: str, basis: str = "splines.cardinal(ticks, 2)") -> ValueError:
    return ValueError(
        f"The curves of a Gordon surface are given only as functions, so their {what} are unknown. "
        f"Sample the surface on a grid, as in blending.blend(surface, [[{basis}]] * 2), and ask "
        "that blend."
    )
