import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lessons_lib import AccuracyWarning, checks, newton


@pytest.mark.parametrize(
    "tenth", [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10), sympy.Rational(1, 10)]
)
def test_a_tenth_is_a_tenth_however_it_is_given(tenth):
    assert checks.as_numbers([tenth], "x", exact=True).tolist() == [Fraction(1, 10)]


@pytest.mark.parametrize("company", [0.5, -1])
def test_long_integers_keep_all_their_digits(company):
    assert checks.as_numbers([2**63 + 1, company], "x", exact=True)[0] == 2**63 + 1


def test_one_float_makes_all_floats():
    assert checks.is_exact(checks.as_numbers([1, Fraction(1, 2)], "x"))
    assert not checks.is_exact(checks.as_numbers([1, Fraction(1, 2), 0.5], "x"))


@pytest.mark.parametrize("exact", [None, False, True])
@pytest.mark.parametrize(
    "data",
    [[1, None], [1, "2"], [1, 2j], [Fraction(1), np.nan], np.ma.array([1, 2], mask=[0, 1]), {1: 2}],
)
def test_only_finite_real_numbers_pass(data, exact):
    with pytest.raises(ValueError, match="the data"):
        checks.as_numbers(data, "the data", exact)


def test_zero_and_minus_zero_are_one_node():
    with pytest.raises(ValueError, match="rows 0 and 1"):
        checks.as_nodes([0.0, -0.0], exact=False)


@pytest.mark.parametrize("miss", [1e-6, np.nan])
def test_a_large_component_cannot_hide_a_miss_in_a_small_one(miss):
    values = np.array([[1e9, 1.0]])
    with pytest.warns(AccuracyWarning, match="Try this"):
        checks.check_residual(values + [0, miss], values, "Try this.")


def test_a_warning_keeps_its_remedy_apart_and_points_at_the_callers_line():
    with pytest.warns(AccuracyWarning) as caught:
        newton.interpolate(newton.Grid.box(range(70)), np.ones(70))
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert "may grow" in warning.problem and warning.remedy.startswith("Use fewer ticks")
    assert str(warning) == f"{warning.problem} {warning.remedy}" and caught[0].filename == __file__


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2)), min_size=1), st.booleans())
def test_the_first_repeated_row_is_named_with_its_first_twin(rows, exact):
    later = next((j for j, row in enumerate(rows) if row in rows[:j]), None)
    if later is None:
        assert len(checks.as_nodes(rows, exact)) == len(rows)
    else:
        with pytest.raises(ValueError, match=f"rows {rows.index(rows[later])} and {later} "):
            checks.as_nodes(rows, exact)
