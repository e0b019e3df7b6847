"""Leja's order against its definition."""

from math import prod

import numpy as np

from lessons_lib import nodes


def test_leja_order_takes_the_highest_priority_and_then_the_largest_product():
    rng = np.random.default_rng(0)
    x, priority = rng.normal(size=30), rng.integers(0, 4, 30)
    order = [max(range(30), key=lambda j: (priority[j], x[j]))]
    while left := set(range(30)) - set(order):
        order.append(max(left, key=lambda j: (priority[j], prod(abs(x[j] - x[order])))))
    assert nodes.leja_order(x, priority).tolist() == order
