"""Index sets, grids and ticks, against brute force."""

from fractions import Fraction as F
from itertools import permutations, product
from math import inf, prod

import numpy as np
import pytest
from grid_judges import below, newton_polynomial, problems
from hypothesis import given
from hypothesis import strategies as st

from lessons_lib import lowersets, nodes
from lessons_lib.newton import Grid


@pytest.mark.parametrize("norm", [1, 2, 3, 60, inf])
@pytest.mark.parametrize(("dim", "degree"), [(1, 4), (2, 0), (2, 25), (3, 9), (4, 5)])
def test_a_ball_holds_what_its_definition_says(dim, degree, norm):
    inside = lambda alpha: norm == inf or sum(a**norm for a in alpha) <= degree**norm
    expected = [list(a) for a in product(range(degree + 1), repeat=dim) if inside(a)]
    assert lowersets.ball(dim, degree, norm).tolist() == expected


@given(problems(lower=False) | problems())
def test_gaps_are_found_and_filled(problem):
    indices = list(problem[1])
    full, gaps = lowersets.closure(indices), set(below(indices)) - set(indices)
    assert list(map(tuple, full[: len(indices)])) == indices
    assert sorted(map(tuple, full)) == below(indices)
    assert lowersets.missing(indices) in (gaps or {None})


@given(problems())
def test_the_lower_set_behind_shuffled_points_is_found(problem):
    points = Grid(problem[0], list(problem[1])).points
    found = Grid.from_points(points)
    assert found.points.tolist() == points.tolist()
    assert sorted(map(tuple, found.indices)) == below(found.indices)


@given(st.sets(st.tuples(*[st.integers(0, 2)] * 2), min_size=2))
def test_points_are_refused_only_if_no_order_of_the_ticks_works(points):
    labelled = (
        sorted((x[a], y[b]) for a, b in points)
        for x, y in product(permutations(range(3)), repeat=2)
    )
    if any(indices == below(indices) for indices in labelled):
        assert Grid.from_points(list(points)).is_lower
    else:
        with pytest.raises(ValueError, match="No order of the ticks"):
            Grid.from_points(list(points))


@given(problems(lower=False))
def test_the_basis_is_the_product_of_its_factors(problem):
    ticks, table = problem
    point = [F(5, 7)] * len(ticks)
    expected = [newton_polynomial(ticks, alpha, point) for alpha in table]
    assert Grid(ticks, list(table)).basis([point])[0].tolist() == expected


def test_a_box_lists_its_points_in_c_order_and_a_grid_keeps_its_order():
    ticks = [[3, 1, 2, 7], [10, 20], [0.5, -1, 4]]
    assert Grid.box(ticks).points.tolist() == list(map(list, product(*ticks)))
    grid = Grid(ticks, [(3, 0, 1), (0, 1, 2)])
    assert [t.tolist() for t in grid.ticks] == ticks
    assert grid.points.tolist() == [[7, 10, -1], [3, 20, 4]]


def test_chebyshev_grids_reach_their_bounds_and_no_further():
    grid = Grid.chebyshev(2, 8, bounds=[(-1, 1), (0.1, 0.7)])
    assert np.allclose(np.sort(grid.ticks[0]), np.polynomial.chebyshev.chebpts2(9), atol=1e-15)
    assert (grid.ticks[1].min(), grid.ticks[1].max()) == (0.1, 0.7)


@given(st.lists(st.integers(-50, 50), min_size=1, max_size=12, unique=True))
def test_each_leja_tick_has_the_largest_product_of_distances(ticks):
    x = [ticks[j] for j in nodes.leja_order(ticks)]
    assert sorted(x) == sorted(ticks) and x[0] == max(ticks)
    for j in range(len(x)):
        products = [prod(abs(t - s) for s in x[:j]) for t in x[j:]]
        assert products[0] == max(products)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Grid.box([[0, 1], [2, 3, 2]]), "places 0 and 2 of variable 1"),
        (lambda: Grid.box([[0, np.nan]]), "finite"),
        (lambda: Grid.box([]), "one or more"),
        (lambda: Grid.box([[0, 1], []]), "one or more"),
        (lambda: Grid.box([[0, 1], 2]), "variable 1 as a list"),
        (lambda: Grid.box(5), "list of ticks"),
        (lambda: Grid.box([["a", "b"]]), "real numbers"),
        (lambda: Grid.box(np.meshgrid([0, 1], [2, 3])), "flat list"),
        (lambda: Grid.box([range(1000)] * 3), "limit"),
        (lambda: Grid.box(range(10**10)), "limit"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0), (1, 0), (0, 1), (1, 0)]), "Rows 1 and 3"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0), (0, 2)]), "Row 1 .* tick 2 of variable 1"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0), (0, -1)]), "negative"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0.5)]), "whole numbers"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0), (1,)]), "differ in length"),
        (lambda: Grid([[0, 1]] * 2, [(0, 0, 0)]), "2 variable"),
        (lambda: Grid([[0, 1]] * 2, []), "one or more"),
        (lambda: Grid.chebyshev(10, 50), "limit"),
        (lambda: Grid.chebyshev(100, 2, inf), "limit"),
        (lambda: Grid.chebyshev(8, 20, 2), "limit"),
        (lambda: Grid.chebyshev(10**9, 0), "limit"),
        (lambda: Grid.chebyshev(2, -1), "whole number"),
        (lambda: Grid.chebyshev(2, 3, 0), "positive"),
        (lambda: Grid.chebyshev(2, 3, bounds=(1, 1)), "low < high"),
        (lambda: Grid.from_points([]), "at least one"),
        (lambda: Grid.from_points([(0, 0), (1, 0), (0, 0)]), "Rows 0 and 2"),
        (lambda: nodes.leja_order([1, 2, 1]), "rows 0 and 2"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
