"""What users may expect of both ``sauer`` and ``olver``."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

from lessons_lib import AccuracyWarning, nodes, olver, sauer
from lessons_lib.sauer_olver.engine import reduction

SIX = [(0, 0), (1, -1), (2, 1), (2, 2), (-1, 2), (-2, 1)]
pytestmark = pytest.mark.parametrize("method", [sauer, olver], ids=["sauer", "olver"])


def smooth(z):
    return np.exp(-(z**2).sum(axis=-1))


@pytest.mark.parametrize("seed", range(10))
def test_a_smooth_function_is_met_at_231_random_nodes(method, seed):
    points = np.random.default_rng(seed).random((231, 2))
    p = method.interpolate(points, smooth(points))
    assert p.degree == 20 and abs(p(points) - smooth(points)).max() < 1e-13
    assert p([0.5, 0.5]) == pytest.approx(np.exp(-0.5), abs=1e-8)


def test_a_fit_that_misses_its_data_warns(method):
    rng = np.random.default_rng(0)
    points = rng.random((351, 2))
    p = method.interpolate(points, smooth(points))
    with pytest.warns(AccuracyWarning, match="misses its own data") as caught:
        p.refit(rng.normal(size=351))
    assert caught[0].filename == __file__


def test_rough_data_are_met_at_a_thousand_good_nodes(method):
    points, rng = nodes.padua(44), np.random.default_rng(0)
    values, z = rng.normal(size=len(points)), rng.uniform(-1, 1, (50, 2))
    p = method.interpolate(points, values)
    assert abs(p(points) - values).max() < 1e-11
    assert abs(p.refit(smooth(points))(z) - smooth(z)).max() < 1e-13


@pytest.mark.parametrize("exact", [False, True])
def test_vector_values_and_refit(method, exact, monkeypatch):
    values = np.arange(24).reshape(6, 2, 2) ** 2
    p = method.interpolate(SIX, values[:, 1, 0], exact=exact)
    before, z = p([1, 1]), np.arange(24).reshape(3, 4, 2)
    monkeypatch.delattr(reduction.Reduction, "degrees")
    q = p.refit(values)
    assert q(z).shape == (3, 4, 2, 2) and q.coefficients.shape == (6, 2, 2)
    assert p([1, 1]) == before
    for a, b in [(q(SIX), values), (q(z)[..., 1, 0], p(z)), (q.polynomial()(z), q(z))]:
        assert abs(a - b).max() <= (0 if exact else 1e-9)


def test_exact_results_are_fractions_at_fractions_and_floats_at_floats(method):
    p = method.interpolate([0, 0.1, 0.3], [0, 0.01, 0.09], exact=True)
    assert p(Fraction(1, 3)) == Fraction(1, 9)
    assert isinstance(p(0.5), float) and p(0.5) == pytest.approx(0.25)
    assert pickle.loads(pickle.dumps(p))(2) == 4
    assert "x" in p._repr_latex_() and "degree 2 at 3 nodes" in repr(p)


def test_an_exact_result_is_right_at_floats_that_cannot_hold_its_centre(method):
    p = method.interpolate([10**17, 10**17 + 1, 10**17 + 3], [0, 1, 9], exact=True)
    assert p([1e17, 1e17 + 16]) == pytest.approx([0, 256])


@pytest.mark.parametrize("exact", [False, True])
def test_one_node_gives_a_constant(method, exact):
    p = method.interpolate([(2, 3)], [7], exact=exact)
    assert (p.degree, p([0, 0]), p.polynomial().terms()) == (0, 7, {(0, 0): 7})
    assert p.coefficients.tolist() == [7] and p.basis[0].terms() == {(0, 0): 1}


def test_arguments_and_results_are_independent(method):
    points, values = np.array(SIX, dtype=float), np.arange(6.0)
    p = method.interpolate(points, values)
    assert points.tolist() == list(map(list, SIX)) and values.tolist() == list(range(6))
    points[:], values[:], p.coefficients[:] = 0, 0, 0
    np.testing.assert_allclose(p(SIX), range(6), atol=1e-13)
    assert p.coefficients.any()


@pytest.mark.parametrize(
    ("points", "values", "message"),
    [
        ([(0, 0), (1, 2), (1, 2)], [1, 2, 3], "rows 1 and 2"),
        ([(0, 0), (1, np.nan), (1, 2)], [1, 2, 3], "row 1 of the points"),
        (SIX[:3], [1, 2, np.inf], "row 2 of the values"),
        (SIX[:3], [1, 2], "3 points but 2 values"),
        ([], [], "no points"),
        (np.arange(10_100).reshape(-1, 2), np.ones(5050), "limit of 5,000"),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_bad_input_is_explained(method, points, values, message, exact):
    with pytest.raises(ValueError, match=message):
        method.interpolate(points, values, exact=exact)


def test_other_mistakes_are_explained(method):
    p = method.interpolate(SIX, range(6))
    with pytest.raises(ValueError, match="2 variable"):
        p([1, 2, 3])
    with pytest.raises(ValueError, match="6 points but 2 values"):
        p.refit([1, 2])
    with pytest.raises(ValueError, match="very long"):
        method.interpolate(nodes.padua(12), np.ones(91), exact=True)
