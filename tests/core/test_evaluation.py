import tracemalloc
from fractions import Fraction as F
from math import factorial, prod

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval3d

from lessons_lib import indexing
from lessons_lib.bernstein import BezierForm
from lessons_lib.evaluation import SplitForm
from lessons_lib.polynomial import Polynomial


@pytest.mark.parametrize(("dim", "degree"), [(1, 9), (2, 12), (3, 7), (6, 4), (11, 2)])
@pytest.mark.parametrize("share", [1, 0.2])
def test_split_form_equals_the_sum_of_its_terms_in_any_order(dim, degree, share):
    rng = np.random.default_rng(0)
    alphas = rng.permutation(indexing.multi_indices(dim, degree))
    alphas = alphas[: int(share * len(alphas))]
    c, points = rng.normal(size=(len(alphas), 2)), rng.uniform(-1, 1, (2500, dim))
    expected = (points[:, None, :] ** alphas).prod(axis=-1) @ c
    np.testing.assert_allclose(SplitForm(alphas, c)(points), expected, atol=1e-12)


def test_many_variables_and_points_need_little_memory():
    alphas = indexing.multi_indices(20, 5)
    points = np.full((3000, 20), 0.1)
    tracemalloc.start()
    values = SplitForm(alphas, np.ones(len(alphas)))(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6
    np.testing.assert_allclose(values, sum(indexing.count(19, j) / 10**j for j in range(6)))


@pytest.mark.parametrize("dim", [1, 2, 5, 8])
@pytest.mark.parametrize("count", [0, 1, 7])
def test_a_few_high_powers_with_matrix_values_are_summed_exactly(dim, count):
    rng = np.random.default_rng(dim)
    alphas = np.unique(rng.choice([0, 1, 2, 255, 256, 300], (12, dim)), axis=0)
    c = rng.integers(-9, 10, (len(alphas), 2, 3)).astype(object) * F(1, 7)
    points = rng.integers(-3, 4, (count, dim)).astype(object) * F(1, 2)
    values = SplitForm(alphas, c)(points)
    assert values.shape == (count, 2, 3)
    for x, value in zip(points, values):
        assert (value == sum(a * prod(x**alpha) for a, alpha in zip(c, alphas.tolist()))).all()


def test_a_shifted_form_equals_numpys_over_many_chunks_and_leaves_the_points_alone():
    rng, center = np.random.default_rng(0), [0.5, -2.0, 0.25]
    c, cube = rng.normal(size=286), np.zeros((11, 11, 11))
    cube[tuple(indexing.multi_indices(3, 10).T)] = c
    x = center + rng.uniform(-1, 1, (10_001, 3))
    x.flags.writeable = False
    expected = polyval3d(*(x - center).T, cube)
    np.testing.assert_allclose(Polynomial(c, 3, center)(x), expected, atol=1e-12)


def test_a_million_points_need_little_memory_beyond_their_values():
    p, x = Polynomial(np.ones(286), 3, [1, 1, 1]), np.full((10**6, 3), 2.0)
    tracemalloc.start()
    values = p(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (values == 286).all() and peak < 2 * values.nbytes


@pytest.mark.parametrize(("dim", "degree"), [(1, 0), (1, 30), (2, 9), (3, 5), (4, 3)])
def test_a_bezier_form_in_floats_equals_its_definition_inside_and_outside(dim, degree):
    rng, alphas = np.random.default_rng(0), indexing.homogeneous(dim + 1, degree)
    vertices = np.eye(dim + 1, dim) + rng.uniform(-0.1, 0.1, (dim + 1, dim))
    b, xi = rng.normal(size=(len(alphas), 2)), rng.dirichlet(np.ones(dim + 1), 40)
    xi = 1.2 * xi - 0.2 / (dim + 1)
    weights = [factorial(degree) / prod(map(factorial, alpha)) for alpha in alphas]
    expected = (weights * (xi[:, None] ** alphas).prod(axis=-1)) @ b
    np.testing.assert_allclose(BezierForm(vertices, b)(xi @ vertices), expected, 1e-11, 1e-12)


@pytest.mark.parametrize(("degree", "size"), [(600, 1), (1000, 1), (60, 1e300), (600, 1e-300)])
def test_a_bezier_form_is_right_where_its_terms_near_the_ends_of_the_floats(degree, size):
    x = np.array([0, 1e-3, 0.5, 0.9, 1])
    line = BezierForm([0.0, 1.0], size * np.linspace(2, 1, degree + 1))
    np.testing.assert_allclose(line(x), size * (1 + x), rtol=1e-12)
