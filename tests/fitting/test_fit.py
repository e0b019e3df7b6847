"""The choice of method, and its held-out error."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BarycentricInterpolator, CubicSpline
from scipy.spatial import Delaunay

from lessons_lib import AccuracyWarning, fitting, least, nodes
from lessons_lib.display.terrain import Terrain
from lessons_lib.newton.grids import Grid

doubts_allowed = pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
SCATTERED = np.random.default_rng(0).random((12, 2))


def box(*ticks):
    return np.array(list(product(*ticks)), dtype=float)


def wave(z):
    return np.sin(z @ np.arange(1, z.shape[-1] + 1))


def natural(ticks, table):
    return CubicSpline(ticks, table, bc_type="natural")


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize(
    ("points", "method"),
    [
        (box(range(8), range(3)), "newton"),
        (box(range(9), range(3)), "spline"),
        (box(nodes.chebyshev(40), [0, 1]), "newton"),
        (box([0, 1, 2, 3, 100]), "spline"),
        (Grid.chebyshev(3, 5).points, "newton"),
        (SCATTERED, "least"),
        (np.delete(box(range(4), range(4)), [0, 5], axis=0), "least"),
    ],
)
def test_the_choice_follows_the_nodes_in_any_order(points, method):
    assert fitting.choose(np.random.default_rng(0).permutation(points))[0] == method


@doubts_allowed
@given(st.lists(st.integers(2, 6), min_size=1, max_size=3), st.integers(0, 99))
def test_splines_agree_with_scipy_inside_the_grid(sizes, seed):
    rng = np.random.default_rng(seed)
    ticks, table = [np.cumsum(0.2 + rng.random(m)) for m in sizes], rng.normal(size=sizes)
    order, x = rng.permutation(table.size), [rng.uniform(t[0], t[-1]) for t in ticks]
    p = fitting.fit(box(*ticks)[order], table.ravel()[order], "spline")
    for t, coordinate in zip(ticks, x):
        table = natural(t, table)(coordinate)
    assert p([x])[0] == pytest.approx(table, abs=1e-10)


@doubts_allowed
def test_a_spline_reports_the_variable_that_predicts_its_lines_worst():
    t = np.linspace(0, 1, 6)
    table = wave(box(t, t)).reshape(6, 6)
    errors = [
        rms([natural(np.delete(t, j), np.delete(f, j, 0))(t[j]) - f[j] for j in range(1, 5)])
        for f in (table, table.T)
    ]
    assert fitting.fit(box(t, t), table.ravel(), "spline").error == pytest.approx(max(errors))


def test_splines_take_more_ticks_in_one_variable_than_a_basis_has():
    t, s = np.linspace(0, 1, 2500), np.linspace(0, 1, 5)
    table = wave(box(s, t) / 3).reshape(5, -1)
    expected = natural(t, natural(s, table)(0.3))(0.123)
    assert fitting.fit(box(s, t), table.ravel())([0.3, 0.123]) == pytest.approx(expected, rel=1e-12)


def test_a_polynomial_predicts_its_inner_ticks_in_pairs():
    t = np.linspace(0, 1, 6)
    rest = lambda j: BarycentricInterpolator(np.delete(t, j), np.exp(np.delete(t, j)))
    expected = np.concatenate([rest(j)(t[j]) - np.exp(t[j]) for j in ([1, 3], [2, 4])])
    assert fitting.fit(t, np.exp(t)).misses == pytest.approx(expected)


@doubts_allowed
@pytest.mark.parametrize("m", [9, 17, 25])
def test_the_held_out_error_sees_one_variable_magnify_the_others_error(m):
    land = Terrain.load(rows=slice(140, 237), columns=slice(100, 197))
    z = box(*[np.linspace(0, 1, m)] * 2) * land.size
    p = fitting.fit(z, land(z), "newton")
    assert p.error > rms(p(land.points) - land.heights) / 2


@doubts_allowed
@pytest.mark.parametrize("method", ["newton", "spline", "least"])
@pytest.mark.parametrize("m", [4, 5, 6])
def test_symmetry_does_not_pass_for_accuracy(method, m):
    z, x = box(*[np.linspace(-1, 1, m)] * 2), box(*[np.linspace(-1, 1, 41)] * 2)
    for f in (lambda z: 1 / (1 + 2 * (z**2).sum(axis=1)), lambda z: np.sin(2 * z).prod(axis=1)):
        p = fitting.fit(z, f(z), method)
        assert p.error > rms(p(x) - f(x)) / 2


@doubts_allowed
def test_leaving_one_out_agrees_with_exact_arithmetic():
    z = np.vstack([box([-1, 1], [-1, 1]), SCATTERED[:4].round(2)])
    f = wave(z)
    others = [least.interpolate(np.delete(z, i, 0), np.delete(f, i), exact=True) for i in range(8)]
    expected = [p(node) - value for p, node, value in zip(others, z, f)]
    assert fitting.fit(z, f).misses == pytest.approx(expected)


@doubts_allowed
@pytest.mark.parametrize(
    "points",
    [box(*[np.linspace(0, 1, m)] * 2) for m in (6, 30)]
    + [Grid.chebyshev(2, 12, bounds=(0, 1)).points, nodes.padua(18) / 2 + 0.5]
    + [np.random.default_rng(seed).random((n, 2)) for seed, n in enumerate((30, 160, 200, 250))],
    ids=len,
)
def test_the_held_out_error_does_not_flatter(points):
    hill = lambda z: 1 / (1 + 8 * ((z - 0.5) ** 2).sum(axis=1))
    p, x = fitting.fit(points, hill(points)), np.random.default_rng(9).random((3000, 2))
    true = rms((p(x) - hill(x))[~p.outside(x)])
    assert true / 2 < p.error < 1000 * true


@doubts_allowed
def test_the_least_fit_does_not_depend_on_units():
    p, q = (fitting.fit(SCATTERED * unit, wave(SCATTERED)) for unit in ([1, 1], [1e-3, 1e6]))
    assert p([0.5, 0.5]) == pytest.approx(q([0.5e-3, 0.5e6]), rel=1e-9)


@doubts_allowed
def test_lebesgue_constants_agree_with_scipy():
    t, x = np.arange(11.0), np.linspace(0, 10, 2001)
    for method, judge in [("newton", BarycentricInterpolator), ("spline", natural)]:
        constant = abs(judge(t, np.eye(11))(x)).sum(axis=1).max() ** 2
        assert 0.9 < fitting.fit(box(t, t), np.ones(121), method).lebesgue / constant < 1.001


@doubts_allowed
@pytest.mark.parametrize("method", ["newton", "least"])
@pytest.mark.parametrize("k", [2, 5, 8])
def test_lebesgue_constants_on_a_triangle_agree_with_the_vandermonde_matrix(method, k):
    def triangle(n):
        return np.array([(i, j) for i in range(n + 1) for j in range(n + 1 - i)])

    points, x = triangle(k) / k, triangle(200) / 200
    V, at_x = (np.prod(z[:, None] ** triangle(k), axis=-1) for z in (points, x))
    constant = abs(at_x @ np.linalg.inv(V)).sum(axis=1).max()
    assert 0.8 < fitting.fit(points, np.ones(len(points)), method).lebesgue / constant < 1.001


@doubts_allowed
@pytest.mark.parametrize("dim", [2, 3, 5])
def test_outside_means_outside_the_convex_hull(dim):
    rng = np.random.default_rng(dim)
    z, x = rng.random((25, dim)), rng.uniform(0.1, 0.9, (200, dim))
    p = fitting.fit(z, z[:, 0])
    assert p.outside(x).tolist() == (Delaunay(z).find_simplex(x) < 0).tolist()
    assert not p.outside(z).any()


def test_nodes_on_a_line_surround_only_their_segment():
    p = fitting.fit([(0, 0), (1, 1), (2, 2), (3, 3)], [0, 1, 2, 3])
    assert p.outside([(1.5, 1.5), (1, 2), (4, 4)]).tolist() == [False, True, True]


def test_each_doubt_has_its_own_remedy():
    t = np.linspace(-1, 1, 21)
    with pytest.warns(AccuracyWarning, match="may grow .* Try the method spline"):
        fitting.fit(t, 1 / (1 + 25 * t**2), "newton")
    with pytest.warns(AccuracyWarning, match="left out .* smooth"):
        fitting.fit(t, np.random.default_rng(0).normal(size=21))
    with pytest.warns(AccuracyWarning, match="Fill the gaps"):
        fitting.fit(box(t, t)[1:], wave(box(t, t)[1:]))
    assert fitting.fit(t, np.full(21, 0.1)).doubts == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (([1], [1]), "at least two"),
        (([1, 2, 1], [1, 2, 3]), "rows 0 and 2"),
        (([1, 2], [[1, 2], [3, 4]]), "one column"),
        (([1, 2], [1, 2], "cubic"), "Choose from"),
        ((SCATTERED, np.ones(12), "newton"), "lower set"),
        ((np.random.default_rng(0).random((5001, 2)), np.ones(5001)), "5,000"),
    ],
)
def test_bad_input_is_explained(arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        fitting.fit(*arguments)


@doubts_allowed
@pytest.mark.parametrize(
    "points", [SCATTERED, box(range(4), range(3)), box(range(12), range(3))], ids=len
)
def test_the_callers_points_are_converted_once(points):
    class Counted:
        times = 0

        def __array__(self, dtype=None, copy=None):
            self.times += 1
            return points

    given = Counted()
    fitting.fit(given, wave(points))
    assert given.times == 1


def test_a_refit_is_tested_afresh_and_a_doubt_names_the_better_method():
    points = box(range(12), range(3))
    p = fitting.fit(points, points[:, 0], "newton")
    assert p.error < 1e-10 and p.warning is None and p.alternative is None
    noise = np.random.default_rng(0).normal(size=len(points))
    with pytest.warns(AccuracyWarning, match="cannot be trusted") as caught:
        q, fresh = p.refit(noise), fitting.fit(points, noise, "newton")
    assert (q.error, q.doubts, q.alternative) == (fresh.error, fresh.doubts, "spline")
    assert caught[0].message.remedy == q.warning.remedy == "Try the method spline."
    assert p.error < 1e-10 and not p.doubts
