"""The Vandermonde matrix by degrees, against its definition and the multinomial theorem."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judges import monomial, ordered, vectors

from lessons_lib import vandermonde

pairs = st.integers(1, 4).flatmap(lambda dim: st.tuples(vectors(dim), vectors(dim)))


@given(pairs)
def test_the_matrix_holds_the_monomials_in_de_boors_order(pair):
    expected = [[monomial(point, a) for a in ordered(len(point), 3)] for point in pair]
    assert vandermonde.matrix(np.array(pair), 3).tolist() == expected


@given(pairs)
def test_weighted_products_of_entries_are_powers_of_dot_products(pair):
    nodes = np.array(pair)
    for k, V, w in islice(vandermonde.by_degrees(nodes), 5):
        power = (nodes[0] @ nodes[1]) ** k
        assert V[0] @ (w * V[1]) == power
        assert vandermonde.homogeneous(V[0], k, 0 * nodes[0])(nodes[1]) == power


def test_too_many_columns_are_refused_before_they_are_made():
    with pytest.raises(ValueError, match="125,751 or more columns"):
        vandermonde.matrix(np.eye(400, 500), 2)
