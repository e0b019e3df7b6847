import pytest
import sympy
from judges import expression, ordered, symbols

from lessons_lib import horner


@pytest.mark.parametrize(("dim", "degree"), [(1, 0), (1, 4), (2, 3), (3, 3), (4, 2), (5, 2)])
def test_both_schemes_expand_to_their_forms_for_all_coefficients(dim, degree):
    alphas, x = ordered(dim, degree), symbols(dim)
    c = sympy.symbols(f"c:{len(alphas)}")
    weights = [sympy.factorial(sum(a)) / sympy.prod(map(sympy.factorial, a)) for a in alphas]
    normalized = {a: w * value for a, w, value in zip(alphas, weights, c)}
    assert sympy.expand(horner.plain(c, x)[0]) == expression(dict(zip(alphas, c)), x)
    assert sympy.expand(horner.symmetric(c, x)[0]) == expression(normalized, x)


@pytest.mark.parametrize("scheme", [horner.plain, horner.symmetric])
def test_a_list_that_ends_inside_a_degree_is_refused(scheme):
    with pytest.raises(ValueError, match="No degree has 5 coefficients"):
        scheme([1] * 5, [1, 2])
