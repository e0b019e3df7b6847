from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judges import ordered

from lessons_lib import indexing

SIZES = list(product(range(1, 6), range(6)))


def raised(alpha, i):
    return (*alpha[:i], alpha[i] + 1, *alpha[i + 1 :])


def rows(array):
    return list(map(tuple, array.tolist()))


def test_tables_are_those_of_de_boor():
    one_based = [(indexing.successors(3, j) + 1).tolist() for j in range(3)]
    assert one_based == [
        [[3], [2], [1]],
        [[4, 5, 6], [2, 3, 5], [1, 2, 4]],
        [[5, 6, 7, 8, 9, 10], [2, 3, 4, 6, 7, 9], [1, 2, 3, 5, 6, 8]],
    ]


def test_degree_three_in_three_variables_has_no_repeated_row():
    listed = ["".join(map(str, alpha)) for alpha in indexing.homogeneous(3, 3)]
    assert " ".join(listed) == "003 012 021 030 102 111 120 201 210 300"


@pytest.mark.parametrize(("dim", "degree"), SIZES)
def test_orders_equal_their_definitions(dim, degree):
    alphas = ordered(dim, degree)
    assert rows(indexing.multi_indices(dim, degree)) == alphas
    assert rows(indexing.homogeneous(dim, degree)) == [a for a in alphas if sum(a) == degree]
    his = sorted(alphas, key=lambda a: (sum(a), [-entry for entry in a]))
    assert rows(indexing.neidinger_indices(dim, degree)) == his
    assert indexing.count(dim, degree) == len(alphas)
    assert indexing.degree_of(dim, len(alphas)) == degree


@pytest.mark.parametrize(("dim", "degree"), SIZES)
def test_positions_are_found_by_counting(dim, degree):
    alphas = ordered(dim, degree)
    assert [indexing.position(a) for a in alphas] == list(range(len(alphas)))
    assert indexing.positions(np.array(alphas)).tolist() == list(range(len(alphas)))
    assert [indexing.multi_index(dim, n) for n in range(len(alphas))] == alphas


@pytest.mark.parametrize(("dim", "degree"), SIZES)
def test_tables_equal_a_search(dim, degree):
    alphas = ordered(dim, degree + 1)
    this, following = ([a for a in alphas if sum(a) == j] for j in (degree, degree + 1))
    M = [[following.index(raised(a, i)) for a in this] for i in range(dim)]
    assert indexing.successors(dim, degree).tolist() == M
    table = [[alphas.index(raised(a, i)) for a in ordered(dim, degree)] for i in range(dim)]
    assert indexing.neighbours(dim, degree + 1).tolist() == table


@given(st.integers(1, 12), st.integers(0, 10**30))
def test_consecutive_positions_are_in_order_however_large(dim, number):
    a, b = indexing.multi_index(dim, number), indexing.multi_index(dim, number + 1)
    assert (sum(a), a) < (sum(b), b)
    assert indexing.position(a) == number


def test_cube_corners_are_all_choices_of_zero_and_one():
    assert rows(indexing.cube_corners(4)) == list(product((0, 1), repeat=4))


def test_one_variable_needs_no_loop_over_the_degrees():
    assert indexing.multi_indices(1, 10**7 - 1)[-1] == 10**7 - 1
    assert indexing.successors(1, 10**6).tolist() == [[0]]


@pytest.mark.parametrize("function", [indexing.multi_indices, indexing.successors])
@pytest.mark.parametrize(
    ("dim", "degree", "message"),
    [
        (0, 2, "dim must be"),
        (2, -1, "degree must be"),
        (2, 1.5, "not 1.5"),
        (1, 10**7, "limit"),
        (20, 20, "limit"),
        (10**6, 1, "limit"),
        (10**9, 10**9, "limit"),
    ],
)
def test_bad_sizes_are_refused(function, dim, degree, message):
    with pytest.raises(ValueError, match=message):
        function(dim, degree)


@pytest.mark.parametrize("alpha", [(), (1, -1), (0.5, 1), 3, [[1, 2]]])
def test_only_multi_indices_have_positions(alpha):
    with pytest.raises(ValueError, match="multi-index"):
        indexing.position(alpha)
