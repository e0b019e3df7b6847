"""Tensor products from local pieces against the sum over the whole table, and their memory."""

import tracemalloc
from itertools import product

import numpy as np
import pytest

from lessons_lib import blending, fitting, sparse
from lessons_lib.blending.engine.tensor_splines import TensorSpline
from lessons_lib.splines import cardinal, lagrange


@pytest.mark.parametrize(("room", "local"), [(1, []), (4, [2]), (24, [2, 0]), (48, [2, 0, 3])])
def test_pieces_equal_the_whole_sum_for_knots_in_any_order(room, local):
    rng = np.random.default_rng(0)
    shapes = [(12, 3), (2, 2), (150, 2), (7, 1)]
    knots = [rng.permutation(np.arange(m) + rng.random(m) / 2) / m for m, _ in shapes]
    axes = [(t, n) for t, (_, n) in zip(knots, shapes)]
    table, x = rng.normal(size=(12, 2, 150, 7, 2)), rng.uniform(-0.2, 1.2, (60, 4))
    at = [cardinal(*axis)(column) for axis, column in zip(axes, x.T)]
    spline = TensorSpline(table.reshape(-1, 2), axes, room)
    assert spline.local == local
    expected = np.einsum("pi,pj,pk,pl,ijklm->pm", *at, table, optimize=True)
    assert spline(x, [at[i] for i in spline.plain], (0,) * 4) == pytest.approx(expected, rel=1e-10)


def test_a_blend_takes_more_variables_than_an_array_has_axes():
    ladder = [lagrange([0]), cardinal(np.arange(40), 2)]
    surface = blending.blend(lambda z: z @ np.arange(70), [ladder] * 70)
    x = np.random.default_rng(0).uniform(-5, 45, (9, 70))
    assert surface(x) == pytest.approx(x @ np.arange(70), rel=1e-11)


def test_pieces_that_overflow_are_refused():
    surface = blending.blend(lambda z: z.prod(axis=1), [[cardinal(np.arange(50), 2)]] * 2)
    with pytest.raises(ValueError, match="overflow"):
        surface([1e200, 1e200])


TICKS = np.linspace(0, 1, 60)
NODES = np.array(list(product(TICKS, TICKS)))
CURVES = {t: lambda s, t=t: s * t for t in TICKS}


@pytest.mark.parametrize(
    ("make", "shape"),
    [
        (lambda: lagrange(np.cos(np.pi * TICKS))[3], ()),
        (lambda: cardinal(TICKS, 3), ()),
        (lambda: (1 + sum(sparse.variables(2)) / 2.0) ** 12, (2,)),
        (lambda: blending.blend(lambda z: z[:, 0], [[cardinal(TICKS, 2)]] * 3), (3,)),
        (lambda: blending.gordon(CURVES, CURVES), (2,)),
        (lambda: fitting.fit(NODES, NODES.sum(axis=1)), (2,)),
    ],
    ids=["Lagrange polynomial", "basis", "sparse", "blend", "Gordon surface", "fit"],
)
def test_a_million_points_need_under_200_megabytes_beside_the_values(make, shape):
    def extra(count):
        f, x = make(), np.random.default_rng(0).random((count, *shape))
        tracemalloc.start()
        try:
            values = f(x)
            return tracemalloc.get_traced_memory()[1] - values.nbytes
        finally:
            tracemalloc.stop()

    # The workspace is full at the smaller size, and from there memory grows along a line.
    small, large = extra(40_000), extra(80_000)
    assert large + (large - small) * 23 < 200e6
