"""The factorisations, with SciPy and without it, against the equations that they solve."""

import numpy as np
import pytest
import scipy.linalg

from lessons_lib.core import lapack

RNG = np.random.default_rng(0)
A = RNG.normal(size=(9, 9))


@pytest.fixture(autouse=True, params=["SciPy", "NumPy alone"])
def library(request, monkeypatch):
    if request.param != "SciPy":
        monkeypatch.setattr(lapack, "scipy", None)


@pytest.mark.parametrize("columns", [9, 4])
def test_the_factors_are_those_of_partial_pivoting(columns):
    P, L, U = scipy.linalg.lu(A[:, :columns])
    lu = lapack.LU(A[:, :columns])
    assert lu.order.tolist() == P.argmax(axis=0).tolist()
    np.testing.assert_allclose(np.tril(lu.factors, -1), np.tril(L, -1), atol=1e-13)
    np.testing.assert_allclose(np.triu(lu.factors)[:columns], U, atol=1e-13)


@pytest.mark.parametrize("shape", [(9,), (9, 1), (9, 3)])
def test_a_solution_solves_its_system(shape):
    b = np.random.default_rng(1).normal(size=shape)
    np.testing.assert_allclose(A @ lapack.LU(A).solve(b), b, atol=1e-12)


def test_the_condition_number_is_about_right():
    _, condition = lapack.factor_with_condition(A.copy())
    assert 0.3 < condition / np.linalg.cond(A, 1) < 1.0001


@pytest.mark.parametrize("shape", [(9,), (9, 0), (9, 1), (9, 3)])
@pytest.mark.parametrize("unit", [False, True])
@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize("layouts", ["CC", "CF", "FC", "FF"])
def test_a_triangular_solve_reads_one_triangle_however_it_is_stored(layouts, lower, unit, shape):
    full = np.array(A + 5 * np.eye(9), order=layouts[0])
    b = np.array(np.random.default_rng(1).normal(size=shape), order=layouts[1])
    T, before = np.tril(full) if lower else np.triu(full), b.copy()
    if unit:
        np.fill_diagonal(T, 1)
    x = lapack.solve_triangular(full, b, lower=lower, unit=unit)
    np.testing.assert_allclose(T @ x, before, atol=1e-12)
    assert (b == before).all()


def test_rows_are_divided_by_the_square_at_the_left():
    M = np.triu(A + 5 * np.eye(9))[:4]
    np.testing.assert_allclose(lapack.divide_by_upper(A[:, :4], M) @ M[:, :4], A[:, :4], atol=1e-13)


@pytest.mark.parametrize(("size", "width"), [(30, 4), (4, 4), (2, 2), (11, 1)])
def test_a_banded_system_is_solved_with_row_exchanges(size, width):
    rng = np.random.default_rng(1)
    i, j = np.nonzero(abs(np.subtract.outer(range(size), range(size))) <= width)
    dense, band = np.zeros((size, size)), np.zeros((2 * width + 1, size))
    dense[i, j] = band[width + i - j, j] = rng.normal(size=len(i)) * (i + j > 0)
    b = rng.normal(size=(size, 2))
    np.testing.assert_allclose(dense @ lapack.solve_banded(band, b.copy()), b, atol=1e-10)


@pytest.mark.parametrize(
    "solve",
    [
        lambda: lapack.LU(np.array([[1.0, 2.0], [2.0, 4.0]])),
        lambda: lapack.factor_with_condition(np.ones((2, 2))),
        lambda: lapack.solve_triangular(np.diag([1.0, 0.0]), np.ones(2), lower=True),
        lambda: lapack.divide_by_upper(np.ones((1, 2)), np.diag([1.0, 0.0])),
        lambda: lapack.solve_banded(np.array([[0.0, 1.0], [1, 1], [1, 0]]), np.ones((2, 1))),
    ],
)
def test_a_singular_matrix_is_refused(solve):
    with pytest.raises(np.linalg.LinAlgError):
        solve()


def test_an_svd_that_fails_is_tried_another_way(monkeypatch):
    svd, B = np.linalg.svd, A[:, :4]

    def failing(M, **options):
        if M is B:
            raise np.linalg.LinAlgError("SVD did not converge")
        return svd(M, **options)

    monkeypatch.setattr(np.linalg, "svd", failing)
    U, sigma, Vt = lapack.svd(B)
    np.testing.assert_allclose(U * sigma @ Vt, B, atol=1e-13)
