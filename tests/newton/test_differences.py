"""The paper's algorithms, against its table and a general solve."""

from fractions import Fraction as F

import numpy as np
import pytest
from grid_judges import PASSES, TICKS, newton_form, problems, solve
from hypothesis import given
from judges import ordered

from lessons_lib import differences, newton


def test_table_1_pass_by_pass():
    assert differences.decreasing_order(TICKS, PASSES[0]) == PASSES


def test_the_coordinate_wise_algorithm_takes_six_passes_to_the_same_end():
    tables = differences.coordinate_wise(TICKS, PASSES[0])
    assert len(tables) == 7 and tables[0] == PASSES[0] and tables[-1] == PASSES[-1]


@given(problems())
def test_both_algorithms_and_the_fast_path_agree_with_an_exact_solve(problem):
    ticks, table = problem
    expected, grid = solve(ticks, table), newton.Grid(ticks, list(table))
    assert differences.decreasing_order(ticks, table)[-1] == expected
    assert differences.coordinate_wise(ticks, table)[-1] == expected
    values, wanted = list(table.values()), list(expected.values())
    assert newton.interpolate(grid, values, exact=True).coefficients.tolist() == wanted
    rounded = np.array(wanted, dtype=float)
    error = newton.interpolate(grid, values).coefficients - rounded
    assert abs(error).max() <= 1e-11 * abs(rounded).max()


@given(problems())
def test_nested_multiplication_sums_the_newton_form(problem):
    ticks, table = problem
    point = [F(2 * i + 3, 7) for i in range(len(ticks))]
    assert differences.nested(ticks, table, point) == newton_form(ticks, table, point)


def test_one_variable_gives_the_bottom_row_of_table_1():
    assert differences.divided_differences(TICKS[0], [5, 8, 2, F(17, 4)]).tolist() == [5, 3, 0, 6]


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
def test_positions_follow_the_definition_of_order_5(dim):
    order = sorted(ordered(dim, 4), key=lambda a: (sum(a), [-entry for entry in a]))
    for place, alpha in enumerate(order):
        lower = [(*alpha[:i], a - 1, *alpha[i + 1 :]) for i, a in enumerate(alpha)]
        assert differences.position(alpha) == place
        expected = [order.index(beta) if beta in order else None for beta in lower]
        assert differences.neighbour_positions(alpha) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: differences.divided_differences([0, 1, 0], [1, 2, 3]), "places 0 and 2"),
        (lambda: differences.divided_differences([0, 1, 2], [1, 2]), "shape"),
        (lambda: differences.divided_differences(range(4000), range(4000)), "very long"),
        (lambda: differences.decreasing_order(TICKS, {(0, 0): 1, (1, 1): 2}), "not a lower set"),
        (lambda: differences.coordinate_wise(TICKS, [1, 2]), "dictionary"),
        (lambda: differences.coordinate_wise(TICKS, {}), "one or more"),
        (lambda: differences.nested(TICKS, PASSES[3], [1]), "2 numbers"),
        (lambda: differences.arrow((2, 1), 4), "1 to 3"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
