"""Algorithms on the coefficients of a power form (Chapter 3).

Row N(α) of an array holds the coefficient of α; further axes hold vector values. The arrays are
all floats or all fractions, as ``Polynomial`` passes them, and are not checked again here.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product
from math import factorial

import numpy as np

from lessons_lib.core import limits
from lessons_lib.core.checks import is_exact, zeros
from lessons_lib.core.typing import Array, MultiIndex, Scalar
from lessons_lib.indexing import order
from lessons_lib.indexing.order import (
    blocks,
    count,
    degree_of,
    homogeneous,
    moved,
    multi_indices,
    neighbours,
    positions,
)

__all__ = [
    "check_degree",
    "multinomials",
    "weights_of_degree",
    "derivative",
    "partials",
    "means",
    "times_variable",
    "add",
    "multiply",
    "shift",
    "taylor",
    "substitute",
    "scale_rows",
    "nonzero_rows",
]


def check_degree(dim: int, degree: int) -> None:
    """Raise ValueError unless a polynomial of this size is within the limits.

    Parameters
    ----------
    dim, degree : int
        Its number of variables and its total degree.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> from lessons_lib import powerform
    >>> try:
    ...     powerform.check_degree(1, 2000)
    ... except ValueError as error:
    ...     print(error)
    Degree 2,000 is past the limit of 1,000. Lower it.
    """
    order.check_size(dim, degree)
    if degree > limits.MAX_DEGREE:
        raise ValueError(f"Degree {degree:,} is past the limit of {limits.MAX_DEGREE:,}. Lower it.")


def multinomials(dim: int, degree: int) -> Array:
    """Return the multinomial weights up to ``degree``, as Python integers.

    Parameters
    ----------
    dim, degree : int
        The number of variables and the highest degree.

    Returns
    -------
    Array
        Entry N(α) is ``|α|!/α!``.

    Notes
    -----
    Chapter 3; de Boor (1999), section 7.

    Examples
    --------
    >>> from lessons_lib import powerform
    >>> powerform.multinomials(2, 3).tolist()
    [1, 1, 1, 1, 2, 1, 1, 3, 3, 1]
    """
    table = neighbours(dim, degree)
    weights = np.zeros(count(dim, degree), dtype=object)
    weights[0] = 1
    for j in range(degree):
        level = slice(count(dim, j - 1), count(dim, j))
        for i in range(dim):
            weights[table[i, level]] += weights[level]
    return weights


def weights_of_degree(dim: int, degree: int, exact: bool) -> Array:
    """Return the multinomial weights of one degree, as Python integers or as floats.

    Parameters
    ----------
    dim, degree : int
        The number of variables, and the degree of every α.
    exact : bool
        Whether to give integers.

    Returns
    -------
    Array
        The weight ``|α|!/α!`` for each row of ``indexing.homogeneous(dim, degree)``.

    Notes
    -----
    Chapter 3; de Boor (1999), section 1.

    Examples
    --------
    >>> from lessons_lib import powerform
    >>> powerform.weights_of_degree(3, 2, exact=True).tolist()
    [1, 2, 1, 2, 2, 1]
    """
    factorials = np.array([factorial(j) for j in range(degree + 1)], dtype=object)
    weights = factorials[-1] // factorials[homogeneous(dim, degree)].prod(axis=1)
    return weights if exact else weights.astype(float)


def derivative(plain: Array, direction: Array) -> Array:
    """Return the plain coefficients of the derivative along ``direction``.

    Parameters
    ----------
    plain : Array
        The coefficients, with row N(α) for α.
    direction : Array
        One number for each variable. It is not scaled to length 1.

    Returns
    -------
    Array
        The rows of one degree less, or one row of zeros for a constant.

    Notes
    -----
    Chapter 3; de Boor (1999), section 7, equation (10).

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> plain = np.array([1, 0, 0, 0, 6, 0])  # 1 + 6xy
    >>> powerform.derivative(plain, np.array([1, 0])).tolist()  # 6y
    [0, 6, 0]
    """
    alphas, table = _tables(len(direction), len(plain))
    if table.size == 0:
        return 0 * plain
    result = 0 * plain[: len(alphas)]
    for i in np.flatnonzero(direction):
        result += scale_rows(direction[i] * (alphas[:, i] + 1), plain[table[i]])
    return result


def partials(directions: Array) -> dict[MultiIndex, Scalar]:
    """Return the weight of each D^α in the derivative along the rows of ``directions`` in turn.

    Parameters
    ----------
    directions : Array
        Of shape ``(order, dim)``.

    Returns
    -------
    dict[MultiIndex, Scalar]
        The weights that are not zero, by α.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.partials(np.array([(1, 1), (1, -1)]))
    {(2, 0): 1, (0, 2): -1}
    """
    weights: dict[MultiIndex, Scalar] = {(0,) * directions.shape[1]: 1}
    for u in directions.tolist():
        limits.check_work(len(weights) * sum(map(bool, u)) * 10, True, "Expanding this derivative")
        before, weights = weights, {}
        for (alpha, weight), i in product(before.items(), np.flatnonzero(u).tolist()):
            beta = moved(alpha, i, +1)
            weights[beta] = weights.get(beta, 0) + weight * u[i]
    return {alpha: weight for alpha, weight in weights.items() if weight}


def means(alphas: Array, ends: Array) -> Array:
    """Return the mean of each x^α over the box with a row (a, b) of ``ends`` for each variable.

    Parameters
    ----------
    alphas : Array
        Multi-indices, of shape ``(n, dim)``.
    ends : Array
        Of shape ``(dim, 2)``. The two ends of a side may be equal.

    Returns
    -------
    Array
        Of shape ``(n,)``. Times the box's volume, these are the integrals.

    Notes
    -----
    Chapter 3 has the power form whose terms these are.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> ends = np.array([(0.0, 3.0), (0.0, 1.0)])
    >>> powerform.means(np.array([(0, 0), (2, 1)]), ends).tolist()  # 1 and x²y
    [1.0, 1.5]
    """
    result = np.ones(len(alphas), dtype=ends.dtype)
    for (a, b), exponents in zip(ends, alphas.T):
        # (b^(j+1) - a^(j+1)) / (b - a), summed without the cancelling division.
        sums = [a**0]
        for j in range(1, exponents.max(initial=0) + 1):
            sums.append(b * sums[-1] + a**j)
        result = result * np.array(sums)[exponents] / (exponents + 1)
    return result


def times_variable(plain: Array, dim: int, i: int) -> Array:
    """Return the plain coefficients of the product with variable ``i``.

    Parameters
    ----------
    plain : Array
        The coefficients, with row N(α) for α.
    dim : int
        The number of variables.
    i : int
        Counted from 0.

    Returns
    -------
    Array
        The rows of one degree more.

    Notes
    -----
    Chapter 2; de Boor (1999), section 9.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.times_variable(np.array([1.0, 2.0, 0.0]), 2, 0).tolist()  # x (1 + 2y)
    [0.0, 0.0, 1.0, 0.0, 2.0, 0.0]
    """
    degree = degree_of(dim, len(plain)) + 1
    result = zeros((count(dim, degree), *plain.shape[1:]), is_exact(plain))
    result[neighbours(dim, degree)[i]] = plain
    return result


def add(a: Array, b: Array) -> Array:
    """Return the coefficients of a sum. The shorter list lines up with the longer one's start.

    Parameters
    ----------
    a, b : Array
        Coefficients about one centre, both plain or both normalized.

    Returns
    -------
    Array
        As long as the longer of the two.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.add(np.array([5]), np.array([1, 2, 3])).tolist()
    [6, 2, 3]
    """
    a, b = (a, b) if len(a) >= len(b) else (b, a)
    return np.concatenate([a[: len(b)] + b, a[len(b) :]])


def multiply(a: Array, b: Array, dim: int) -> Array:
    """Return the plain coefficients of a product: a_α b_β goes to position N(α + β).

    Parameters
    ----------
    a, b : Array
        Plain coefficients about one centre. Vector values are multiplied entry by entry.
    dim : int
        The number of variables.

    Returns
    -------
    Array
        The rows up to the sum of the two degrees.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> a, b = np.array([0.0, 1.0, 1.0]), np.array([0.0, -1.0, 1.0])  # x + y and x - y
    >>> powerform.multiply(a, b, 2).tolist()
    [0.0, 0.0, 0.0, -1.0, 0.0, 1.0]
    """
    k, m = degree_of(dim, len(a)), degree_of(dim, len(b))
    alphas, betas = multi_indices(dim, k), multi_indices(dim, m)
    result = zeros((count(dim, k + m), *a.shape[1:]), is_exact(a))
    for n in nonzero_rows(a):
        result[positions(alphas[n] + betas)] += a[n] * b
    return result


def shift(plain: Array, step: Array) -> Array:
    """Return the plain coefficients about a centre moved by ``step``, by Taylor's formula.

    Parameters
    ----------
    plain : Array
        The coefficients about the old centre.
    step : Array
        The new centre less the old.

    Returns
    -------
    Array
        Of the same shape as ``plain``.

    Notes
    -----
    Chapter 3; ``mpshft`` in de Boor (1999), section 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.shift(np.array([0.0, 0.0, 1.0]), np.array([3.0])).tolist()  # x² about 3
    [9.0, 6.0, 1.0]
    """
    result = term = plain
    for j in range(1, degree_of(len(step), len(plain)) + 1):
        term = derivative(term, step) / j
        result = add(result, term)
    return result


def taylor(
    form: Array, degree: int, directions: Array, differentiate: Callable[[Array, Array], Array]
) -> Iterator[Array]:
    """Yield, for j = 0, 1, ..., an array with D^β p / j! in a column for each β of degree j.

    D_i is the derivative along row i of ``directions``, taken by ``differentiate``. The values of
    the columns at a point are normalized coefficients about that point.

    Parameters
    ----------
    form : Array
        The coefficients of p, in the form that ``differentiate`` works on.
    degree : int
        The last j.
    directions : Array
        One vector in each row.
    differentiate : Callable[[Array, Array], Array]
        It takes coefficients and a direction, as ``derivative`` does.

    Yields
    ------
    Array
        Its columns are in the order of ``indexing.homogeneous``.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> square = np.array([0.0, 0.0, 1.0])
    >>> levels = powerform.taylor(square, 2, np.eye(1), powerform.derivative)
    >>> [level.T.tolist() for level in levels]
    [[[0.0, 0.0, 1.0]], [[0.0, 2.0]], [[1.0]]]
    """
    level = form[:, None]
    yield level
    for j in range(degree):
        steps = blocks(len(directions), j)
        parts = [differentiate(level[:, :size], directions[i]) for i, size in steps]
        level = np.concatenate(parts, axis=1) / (j + 1)
        yield level


def substitute(plain: Array, matrix: Array) -> Array:
    """Return the normalized coefficients of y ↦ p(matrix @ y).

    Parameters
    ----------
    plain : Array
        The plain coefficients of p about the origin.
    matrix : Array
        A row for each old variable and a column for each new one.

    Returns
    -------
    Array
        The rows up to the same degree, in the new variables.

    Notes
    -----
    Chapter 3; ``mpcov`` in de Boor (1999), section 8.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> square = np.array([0.0, 0.0, 1.0])
    >>> powerform.substitute(square, np.array([[1.0, 2.0]])).tolist()  # (x + 2y)²
    [0.0, 0.0, 0.0, 4.0, 2.0, 1.0]
    """
    levels = taylor(plain, degree_of(len(matrix), len(plain)), matrix.T, derivative)
    return np.concatenate([level[0].copy() for level in levels])


def scale_rows(factors: Array, coefficients: Array) -> Array:
    """Return the coefficients with row n multiplied by ``factors[n]``.

    Parameters
    ----------
    factors : Array
        Of shape ``(n,)``.
    coefficients : Array
        Of shape ``(n, ...)``.

    Returns
    -------
    Array
        A new array of that shape.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.scale_rows(np.array([1, 10]), np.array([[1, 2], [3, 4]])).tolist()
    [[1, 2], [30, 40]]
    """
    return (coefficients.T * factors).T


def nonzero_rows(coefficients: Array) -> Array:
    """Return the positions whose coefficient is not zero.

    Parameters
    ----------
    coefficients : Array
        Of shape ``(n, ...)``. A vector is zero only if all its entries are.

    Returns
    -------
    Array
        Integers, in increasing order.

    Notes
    -----
    Chapter 3.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import powerform
    >>> powerform.nonzero_rows(np.array([[0, 0], [0, 7], [0, 0]])).tolist()
    [1]
    """
    return np.flatnonzero((coefficients != 0).reshape(len(coefficients), -1).any(axis=1))


@lru_cache(maxsize=2)
def _tables(dim: int, length: int) -> tuple[Array, Array]:
    """Return the multi-indices below the top degree, and their neighbours' positions."""
    degree = degree_of(dim, length)
    return multi_indices(dim, max(degree - 1, 0)), neighbours(dim, degree)
