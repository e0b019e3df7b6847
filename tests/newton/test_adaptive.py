"""The growth of an adaptive interpolant against its rule."""

from itertools import product

import numpy as np
import pytest

from lessons_lib import adaptive


@pytest.mark.parametrize("patience", [1, 2, 4])
def test_adaptive_growth_follows_its_rule_as_a_plain_list_would(patience):
    f = lambda x: 1 / (2.3 + x @ [1.0, 0.6, 0.3])
    p = adaptive.interpolate(f, [(-1, 1)] * 3, 80, patience=patience)
    added = list(map(tuple, p.grid.indices.tolist()))
    size = dict(zip(added, abs(p.surpluses)))
    expected, done = [(0, 0, 0)], []
    while len(expected) < 80:
        waiting = [alpha for alpha in expected if alpha not in done]
        is_turn_of_oldest = len(done) % patience == patience - 1
        done.append(waiting[0] if is_turn_of_oldest else max(waiting, key=size.get))
        for beta in map(tuple, (done[-1] + np.eye(3, dtype=int)).tolist()):
            if set(product(*(range(b + 1) for b in beta))) - set(done) == {beta}:
                expected.append(beta)
    assert added == expected[:80]


def test_adaptive_growth_stops_when_the_ticks_run_out():
    p = adaptive.interpolate(lambda x: np.exp(x[:, 0]), [(0, 1)], 2000)
    assert len(p.grid) == 1025 and abs(p(0.3) - np.exp(0.3)) < 1e-13
