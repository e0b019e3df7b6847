import sys
import tracemalloc
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import sympy

from lessons_lib import coursework, indexing


@pytest.mark.parametrize("got", [None, np.nan, [1.0], "1", 1.001, np.inf, [[1], [1, 2]]])
def test_check_passes_nothing_but_the_value(got):
    with pytest.raises(AssertionError, match="Hint"):
        coursework.check(got, 1, "Hint.", tol=1e-6)


def test_check_is_exact_on_fractions_and_can_keep_a_secret():
    coursework.check([Fraction(1, 3)], [Fraction(2, 6)], "")
    with pytest.raises(AssertionError) as failure:
        coursework.check(Fraction(1, 3) + Fraction(1, 10**30), Fraction(1, 3), "", show=False)
    assert "Expected" not in str(failure.value)


def test_borrowing_is_seen_through_an_alias_a_handler_or_a_cache():
    def mine(alias=indexing.multi_indices):
        try:
            return alias(2, 3)
        except AssertionError:
            return None

    mine()
    with pytest.raises(AssertionError, match="multi_indices"), coursework.own_work():
        mine()
    with pytest.raises(AssertionError, match="sympy"), coursework.own_work("sympy"):
        sympy.Matrix([[1]]).det()


def test_an_id_gives_the_same_data_however_a_spreadsheet_spells_it():
    draw = lambda name, task="nodes": coursework.random_state(name, task).rand()
    assert draw("00417") == draw(417) != draw("418")
    assert draw("Zoe\u0308") == draw("zoë") != draw("zoë", "values")


def test_steps_are_counted_in_loops_and_in_arrays_even_if_the_error_is_caught():
    def loop(n):
        with suppress(AssertionError):
            for _ in range(n):
                pass

    before = sys.gettrace()
    for work in (
        loop,
        lambda n: np.ones(n).sum(),
        lambda n: [np.ones(500) for _ in range(n // 500)],
    ):
        with coursework.at_most(10_000, "Hint."):
            work(3_000)
        with pytest.raises(AssertionError, match="Hint"), coursework.at_most(10_000, "Hint."):
            work(11_000)
    assert sys.gettrace() is before and not tracemalloc.is_tracing()


def test_any_of_the_owners_ids_may_draw_the_data_and_no_other(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    monkeypatch.setenv(coursework.IDS, '["70412", "zoe@example.org"]')
    assert coursework.graded_id("Zoe@example.org") == "Zoe@example.org"
    with pytest.raises(AssertionError, match="was handed in by"):
        coursework.graded_id("70413")
