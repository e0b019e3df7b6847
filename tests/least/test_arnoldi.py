"""Large problems in floats: the right dimensions, and a warning wherever digits are lost."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.interpolate import BarycentricInterpolator

from lessons_lib import AccuracyWarning, arnoldi, least, nodes


def chebyshev(n):
    return np.cos(np.linspace(0, np.pi, n))


def grid(ticks):
    return np.array(list(product(ticks, repeat=2)))


def tent(n):
    return [*range(1, n + 1), *range(n - 1, 0, -1)]


def smooth(z):
    return np.cos(3 * z[:, 0] + z[:, 1])


ELSEWHERE = np.random.default_rng(0).uniform(-1, 1, (1500, 2))


@pytest.mark.parametrize("n", [1, 4, 7])
def test_padua_points_are_equally_spaced_samples_of_a_lissajous_curve(n):
    t = np.linspace(0, np.pi, n * (n + 1) + 1)
    curve = np.column_stack([np.cos((n + 1) * t), np.cos(n * t)])
    assert sorted(map(tuple, nodes.padua(n).round(9))) == sorted(set(map(tuple, curve.round(9))))


@pytest.mark.parametrize("degree", [25, 98])
def test_padua_points_give_all_polynomials_up_to_the_size_limit(degree):
    assert least.space(nodes.padua(degree)).dimensions == list(range(1, degree + 2))


def test_arnoldis_tolerance_rises_with_the_errors_at_padua_points_of_degree_64():
    steps = arnoldi.checked_steps(nodes.padua(64), tol=1e-10, noise=2e-15)
    assert [step.rank for step in steps] == list(range(2, 66))
    assert steps[-1].threshold > steps[-2].largest_dropped > 1e-10


@pytest.mark.parametrize("left_out", [[], [400]], ids=["short cut", "replayed"])
def test_random_data_at_padua_points_of_degree_40_are_met_but_not_by_the_power_form(left_out):
    points = np.delete(nodes.padua(40), left_out, axis=0)
    values = np.random.default_rng(0).uniform(-1, 1, len(points))
    p = least.interpolate(points, values)
    assert abs(p(points) - values).max() < 1e-10
    assert abs(p.refit(smooth(points))(ELSEWHERE) - smooth(ELSEWHERE)).max() < 1e-13
    with pytest.warns(AccuracyWarning, match="power form"):
        p.polynomial()


@pytest.mark.parametrize("n", [20, 38])
def test_chebyshev_grids_give_the_tensor_product(n):
    points = grid(chebyshev(n))
    p = least.interpolate(points, smooth(points))
    assert p.space.dimensions == tent(n)
    assert abs(p(ELSEWHERE) - smooth(ELSEWHERE)).max() < 1e-11
    assert max(max(alpha) for b in p.space.basis for alpha in b.terms()) == n - 1
    with pytest.warns(AccuracyWarning, match="misses its own data"):
        p.refit(np.random.default_rng(0).random(n * n))


@pytest.mark.parametrize("n", [30, 500])
def test_a_slanted_line_gives_the_one_variable_interpolant(n):
    t, direction = chebyshev(n), np.array([2, -1, 2]) / 3
    values = np.random.default_rng(0).random(n)
    p = least.interpolate(np.outer(t, direction) + 5, values)
    assert p.space.dimensions == [1] * n
    off_the_line = np.outer(ELSEWHERE[:, 0], direction) + 5 + [1, 2, 0]
    expected = BarycentricInterpolator(t, values)(ELSEWHERE[:, 0])
    np.testing.assert_allclose(p(off_the_line), expected, atol=1e-9)


@pytest.mark.parametrize("n", [41, 401])
def test_a_circle_gives_two_polynomials_of_each_degree(n):
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, n)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    assert least.space(points).dimensions == [1] + [2] * (n // 2)


@pytest.mark.parametrize("seed", range(3))
def test_a_thousand_random_points_fill_each_degree_in_turn(seed):
    points = np.random.default_rng(seed).random((1000, 2))
    assert least.interpolate(points, smooth(points)).space.dimensions == [*range(1, 45), 10]


def test_a_partly_filled_top_degree_equals_the_exact_interpolant():
    rng = np.random.default_rng(0)
    points, values = rng.permutation(grid(range(-20, 21)))[:50], rng.integers(-9, 9, 50)
    expected = least.interpolate(points, values, exact=True)(20 * ELSEWHERE)
    found = least.interpolate(points, values)(20 * ELSEWHERE)
    assert abs(found - expected).max() < 1e-9 * abs(expected).max()


@pytest.mark.parametrize("n", [26, 32, 40])
def test_large_equally_spaced_grids_warn_and_a_larger_tol_mends_them(n):
    points = grid(np.linspace(-1, 1, n))
    with pytest.warns(AccuracyWarning, match=f"At degree {n} .* wrong one"):
        least.space(points)
    assert least.space(points, tol=1e-4).dimensions == tent(n)


def test_nodes_that_may_be_flat_warn():
    with pytest.warns(AccuracyWarning, match="In one direction"):
        least.space([(0, 0), (1, 1 + 1e-12), (2, 2)])


def test_extreme_units_evaluate_and_their_power_form_is_refused():
    points = nodes.padua(20)
    p = least.interpolate(1e-100 * points, smooth(points))
    np.testing.assert_allclose(p(1e-100 * ELSEWHERE), smooth(ELSEWHERE), atol=1e-12)
    with pytest.raises(ValueError, match="other units"):
        p.polynomial()


def test_too_many_variables_for_the_nodes_are_refused():
    with pytest.raises(ValueError, match="fewer variables"):
        least.space(np.random.default_rng(0).random((5000, 12)))


@pytest.mark.parametrize(
    "ticks", [[-1, 0, 1], [[-1], [0], [1]], range(-1, 2), np.arange(-1.0, 2), [Fraction(-1), 0, 1]]
)
def test_three_ticks_in_any_form_give_the_polynomials_found_by_hand(ticks):
    by_hand = lambda x: np.column_stack([x**0, 1.5**0.5 * x, (3 * x**2 - 2) / 2**0.5])
    for steps in (
        list(arnoldi.orthogonalize(ticks, 1e-10)),
        arnoldi.checked_steps(ticks, 1e-10, 0),
    ):
        for points in (ticks, [0.5, 2], 3):
            found = np.hstack(list(arnoldi.values(steps, points)))
            np.testing.assert_allclose(
                abs(found), abs(by_hand(np.ravel(points).astype(float))), atol=1e-14
            )


def test_in_the_plane_a_list_of_pairs_is_points_and_a_flat_list_is_one_point():
    diamond = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    steps = list(arnoldi.orthogonalize(diamond, 1e-10))
    Q = np.hstack(list(arnoldi.values(steps, diamond)))
    np.testing.assert_allclose(Q.T @ Q, 4 * np.eye(4), atol=1e-14)
    np.testing.assert_allclose(np.hstack(list(arnoldi.values(steps, [0, 1]))), Q[1:2], atol=1e-14)
    for points in ([0, 1, 2], np.zeros((4, 3))):
        with pytest.raises(ValueError, match="one point per row"):
            arnoldi.values(steps, points)


@pytest.mark.parametrize("node", [np.empty((1, 0)), [(2, 3)], [5]])
def test_one_node_of_any_width_has_only_the_constant(node):
    assert list(arnoldi.orthogonalize(node, 1e-10)) == []
    assert [block.tolist() for block in arnoldi.values([], node)] == [[[1]]]


def test_a_repeated_node_is_not_refused_but_shows_as_a_zero_singular_value():
    *_, last = arnoldi.orthogonalize([-1, 0.3, 0.3, 1], 1e-10)
    assert last.smallest_kept < 1e-14


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([], "at least one node"),
        (3, "one node per row"),
        (np.zeros((2, 2, 2)), "one node per row"),
        ([(0, 1), (2,)], "differ in length"),
        ([0, np.nan], "finite"),
        (["a", "b"], "real numbers"),
    ],
)
def test_bad_nodes_are_explained(bad, message):
    with pytest.raises(ValueError, match=message):
        list(arnoldi.orthogonalize(bad, 1e-10))
