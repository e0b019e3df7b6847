"""The fast paths of grids, each held to a slow computation that shares nothing with it."""

from collections import defaultdict
from fractions import Fraction as F
from math import inf

import numpy as np
import pytest
from grid_judges import below, newton_polynomial

from lessons_lib import AccuracyWarning, axis, differences, lowersets, newton, nodes
from lessons_lib.newton import Grid
from lessons_lib.newton.engine.grid_lines import Lines
from lessons_lib.newton.engine.transform import Transform


def shuffled(indices):
    return np.random.default_rng(0).permutation(indices)


def scaled_basis(ticks, j, x):
    return np.prod([(x - t) / (ticks[j] - t) for t in ticks[:j]], axis=0)


@pytest.mark.parametrize("triangle", [np.tril, np.triu])
@pytest.mark.parametrize(
    "tops",
    [[(3, 1), (1, 2)], [(300, 0), (40, 9), (2, 60)], [(20, 1, 0), (3, 30, 9), (0, 0, 70)]],
    ids=["one matrix", "several matrices, entries of two bytes", "three variables"],
)
def test_a_matrix_acts_on_each_line_as_if_the_line_were_alone(tops, triangle):
    indices, rng = shuffled(below(tops)), np.random.default_rng(1)
    data = rng.normal(size=(len(indices), 2))
    for i, top in enumerate(indices.max(axis=0)):
        T, rows_of = triangle(rng.normal(size=(top + 1, top + 1))), defaultdict(list)
        for row in np.argsort(indices[:, i]):
            rows_of[tuple(np.delete(indices[row], i))].append(row)
        found = Lines(indices).apply(i, T, data)
        for rows in rows_of.values():
            assert abs(found[rows] - T[: len(rows), : len(rows)] @ data[rows]).max() < 1e-12


@pytest.mark.parametrize("gap", [(255, 0), (256, 1), (0, 2)])
def test_a_gap_is_found_on_either_side_of_one_byte(gap):
    indices = [alpha for alpha in below([(300, 1), (1, 3)]) if alpha != gap]
    assert lowersets.missing(shuffled(indices)) == gap


def test_float_coefficients_equal_the_papers_table_where_some_variables_share_their_ticks():
    ticks = [[0, 4, -4, 2, -2], [1, 5, -3, 2, 0], [0, 4, -4, 2, -2], [0, 4, -4, 2, -2]]
    indices = shuffled(below([(4, 1, 0, 1), (1, 4, 2, 0), (0, 1, 4, 2)]))
    values = np.random.default_rng(1).integers(-9, 10, len(indices))
    table = differences.coordinate_wise(ticks, dict(zip(map(tuple, indices.tolist()), values)))[-1]
    p = newton.interpolate(Grid(ticks, indices), values)
    np.testing.assert_allclose(p.coefficients, np.array(list(table.values()), float), atol=1e-13)


def test_a_grid_of_more_than_100_000_nodes_reproduces_a_polynomial():
    f = lambda x: (0.5 + x @ [0.1, -0.15, 0.25]) ** 85
    grid, x = Grid.chebyshev(3, 85), np.random.default_rng(0).uniform(-1, 1, (50, 3))
    x[0] = 0.99, -0.99, 0.99
    assert len(grid) > 10**5
    assert abs(newton.interpolate(grid, f(grid.points))(x) - f(x)).max() < 1e-12


@pytest.mark.parametrize("norm", [0.5, 1, 2, inf])
def test_the_grids_that_skip_the_test_for_gaps_have_none(norm):
    for grid in (Grid.chebyshev(3, 6, norm), Grid.box([[3, 1, 2], [9, 7, 8, 5]])):
        assert grid.is_lower and sorted(map(tuple, grid.indices)) == below(grid.indices)


def test_ticks_that_rounding_merges_are_refused():
    with pytest.raises(ValueError, match="repeated"):
        Grid.chebyshev(2, 40, bounds=[(0, 1), (1, 1 + 1e-15)])


def test_a_grid_keeps_the_digits_of_its_ticks_whatever_becomes_of_the_callers_list():
    ticks = [0, 2**53 + 1]
    grid = Grid([ticks], [0, 1])
    ticks[1] = 5
    assert newton.interpolate(grid, [0, 1], exact=True).coefficients[1] == F(1, 2**53 + 1)


@pytest.mark.parametrize("size", [2, 9, axis.CHUNK // 2 + 20])
def test_the_peaks_are_the_largest_values_at_the_ticks_and_half_way(size):
    x = np.linspace(2, 5, 2 * size - 1)
    ticks = shuffled(x[::2])
    expected = [np.abs(scaled_basis(ticks, j, x)).max() for j in range(size)]
    np.testing.assert_allclose(axis.Axis(ticks).peaks, expected, rtol=1e-10)


@pytest.mark.parametrize("holed", [False, True])
@pytest.mark.parametrize("ticks", [nodes.chebyshev(9), np.linspace(0, 1, 10) ** 4])
def test_the_bound_that_spares_the_residual_exceeds_the_true_miss(ticks, holed):
    grid = Grid([ticks] * 2, lowersets.ball(2, 9)[int(holed) :])
    values = np.random.default_rng(0).normal(size=(len(grid), 8))
    transform = Transform(grid, exact=False)
    surpluses = transform.surpluses(values.copy())
    x, alphas = [list(map(F, ticks))] * 2, grid.indices.tolist()
    q = lambda alpha, beta: newton_polynomial(x, alpha, [x[0][b] for b in beta])
    G = np.array([[F(q(alpha, beta)) / q(alpha, alpha) for alpha in alphas] for beta in alphas])
    exactly = np.vectorize(F, otypes=[object])
    miss = abs(G @ exactly(surpluses) - exactly(values)).max(axis=0)
    assert (miss > 0).all() and (miss <= transform.worst_miss(surpluses)).all()


def test_a_large_component_that_is_met_does_not_excuse_a_small_one_that_is_missed():
    grid = Grid([nodes.chebyshev(40)], range(41))
    values = np.column_stack([np.full(41, 1e30), np.random.default_rng(0).normal(size=41)])
    with pytest.warns(AccuracyWarning, match="misses"):
        newton.interpolate(grid, values)


def test_fitting_and_evaluating_leave_their_arguments_alone():
    for grid in (Grid.chebyshev(2, 3), Grid([[0, 1, 2]], [1, 2])):
        values, x = np.arange(1.0, len(grid) + 1), np.full((4, grid.dim), 0.3)
        newton.interpolate(grid, values).refit(values)(x)
        assert values.tolist() == list(range(1, len(grid) + 1)) and (x == 0.3).all()
