"""The batches of the fast reduction against its steps."""

import numpy as np
import pytest

from lessons_lib.sauer_olver.engine import reduction


def test_a_batch_of_pivots_is_the_same_as_one_at_a_time(monkeypatch):
    points = np.random.default_rng(0).uniform(-1, 1, (40, 2))
    together = reduction.Reduction(points)
    list(together.degrees())
    monkeypatch.setattr(reduction.Reduction, "_keep_all", lambda *_: False)
    singly = reduction.Reduction(points)
    list(singly.degrees())
    assert together.order.tolist() == singly.order.tolist() and together.kept == singly.kept
    assert together.smallest == pytest.approx(singly.smallest)
    np.testing.assert_allclose(together.M, singly.M, atol=1e-10 * abs(singly.M).max())
