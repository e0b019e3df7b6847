"""Sparse polynomials, which store only their nonzero terms (Chapter 15).

Coefficients are integers, fractions, floats or residues modulo a prime, and a variable may appear
in a plus or absolute form. Limits: 2·10⁶ resulting terms in one product, and 10⁷ pairs of terms,
or 10⁹ if the degrees are low and the coefficients are floats or short integers.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import isfinite, prod
from typing import TypeAlias, cast

import numpy as np

from lessons_lib.blending import factors, modular, packing
from lessons_lib.blending.engine import termwise
from lessons_lib.blending.factors import (
    Absolute,
    IntegerTerms,
    Key,
    PlainTerms,
    Plus,
    Terms,
)
from lessons_lib.core import checks, latex, limits
from lessons_lib.core.pickling import Stored
from lessons_lib.core.typing import ArrayLike, MultiIndex, Scalar, Values
from lessons_lib.indexing.polynomial import Polynomial

__all__ = ["variables", "SparsePolynomial", "Plus", "Absolute", "inner", "tensor"]


class SparsePolynomial(Stored):
    """A sum of terms such as ``{(2, 0): 3, (Plus(1, 3), 1): -1}``, for 3x² − (x − 1)₊³ y.

    It never changes, and supports ``+ - * **`` and division by a number. Neither exponents nor
    integers overflow.

    Parameters
    ----------
    terms : Mapping[tuple[int | Plus | Absolute, ...], Scalar]
        The coefficients, keyed by one factor for each variable. One float makes them all floats.
    modulus : int | None
        A prime below 2⁶⁴, to make the coefficients residues from 0 to ``modulus - 1``.
    dim : int | None
        The number of variables. Only an empty dictionary needs it.

    Attributes
    ----------
    dim : int
        The number of variables.
    modulus : int | None
        The prime, if the coefficients are residues.
    exact : bool
        Whether no coefficient is a float.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), sections 2, 3.1 and 3.2.

    Examples
    --------
    >>> from lessons_lib.sparse import SparsePolynomial
    >>> p = SparsePolynomial({(2, 0): 3, (0, 1): -1})
    >>> p.degree, p([2, 5]), p.latex()
    (2, Fraction(7, 1), '- y + 3 x^{2}')
    >>> SparsePolynomial.from_dense(p.to_dense()) == p
    True
    >>> (SparsePolynomial({(1, 0): 1, (0, 1): 1}, modulus=7) ** 7).terms()
    {(7, 0): 1, (0, 7): 1}

    >>> from lessons_lib.sparse import Plus, SparsePolynomial
    >>> ramp = SparsePolynomial({(Plus(0, 1),): 2})
    >>> ramp.to_absolute().terms()
    {(1,): 1, (Absolute(shift=0, power=1),): 1}
    >>> ramp.plain, ramp.to_absolute().to_plus() == ramp
    (False, True)
    """

    _stored = ("_terms",)

    def __init__(
        self,
        terms: Mapping[Key, ArrayLike] | Mapping[MultiIndex, ArrayLike],
        *,
        modulus: int | None = None,
        dim: int | None = None,
    ) -> None:
        dim = None if dim is None else checks.whole_number(dim, "dim", least=1)
        keys = factors.as_keys(terms, dim)
        numbers = checks.as_numbers(list(terms.values()), "the coefficients").tolist()
        if any(isinstance(c, list) for c in numbers):
            raise ValueError("Each coefficient must be one number. Use a list of polynomials.")
        self.dim = dim or len(keys[0])
        self.modulus = None if modulus is None else modular.as_modulus(modulus)
        self._store(dict(zip(keys, numbers)))
        if self.modulus and not self.plain:
            raise ValueError(
                "Residues have no sign, so no plus or absolute form. Drop the modulus."
            )

    @classmethod
    def from_dense(cls, p: Polynomial) -> SparsePolynomial:
        """Return the sparse form of a ``Polynomial`` with scalar values.

        Parameters
        ----------
        p : Polynomial
            It may have any center.

        Returns
        -------
        SparsePolynomial
            Its nonzero terms, in powers of the variables themselves.
        """
        if not isinstance(p, Polynomial):
            raise ValueError(f"Expected a Polynomial, not {type(p).__name__}.")
        return cls(p.terms(), dim=p.dim)

    def to_dense(self) -> Polynomial:
        """Return the ``Polynomial`` with these terms.

        Returns
        -------
        Polynomial
            The power form about the origin.

        Raises
        ------
        ValueError
            If there is a modulus, or a plus or absolute form.
        """
        if self.modulus or not self.plain:
            raise ValueError("A dense Polynomial has no modulus, and no plus or absolute forms.")
        return Polynomial.from_terms(self._powers() or {(0,) * self.dim: 0})

    def to_plus(self) -> SparsePolynomial:
        """Return the same function with plus forms in place of absolute forms.

        Returns
        -------
        SparsePolynomial
            A sum of powers and plus forms alone.
        """
        return self if self.plain else self._with(termwise.rewrite(self._terms, factors.as_plus))

    def to_absolute(self) -> SparsePolynomial:
        """Return the same function with absolute forms in place of plus forms of odd power.

        Returns
        -------
        SparsePolynomial
            A sum of powers and absolute forms alone.

        Raises
        ------
        ValueError
            If a plus form has an even power.
        """
        return self._with(termwise.rewrite(self._terms, factors.as_absolute))

    def terms(self) -> Terms:
        """Return the nonzero coefficients, keyed by one factor for each variable.

        Returns
        -------
        dict[tuple[int | Plus | Absolute, ...], Scalar]
            A new dictionary, which is empty for the zero polynomial.
        """
        return dict(self._terms)

    @property
    def degree(self) -> int:
        """The highest degree of a term. Every constant has degree 0, zero included."""
        return termwise.total_degree(self._terms)

    @cached_property
    def plain(self) -> bool:
        """Whether there are no plus or absolute forms."""
        return set(map(type, chain.from_iterable(self._terms))) <= {int}

    def latex(self, names: Sequence[str] | None = None, per_line: int | None = None) -> str:
        """Return the first 40 terms in LaTeX, with these names for the variables.

        Parameters
        ----------
        names : Sequence[str] | None
            One for each variable, in LaTeX. By default they are x, y and z, or numbered if there
            are more.
        per_line : int | None
            How many terms to put on a line. By default all are on one.

        Returns
        -------
        str
            The formula, without dollar signs.
        """
        names = latex.shifted_variables([0] * self.dim) if names is None else list(names)
        if len(names) != self.dim:
            raise ValueError(f"Give {self.dim} names, one for each variable, not {len(names)}.")
        text = termwise.typeset(self._terms, names, per_line)
        return text + (rf" \pmod{{{self.modulus}}}" if self.modulus else "")

    def __call__(self, x: ArrayLike) -> Values:
        """Return the values at points of shape ``(..., dim)``, exactly if they are exact too.

        Parameters
        ----------
        x : ArrayLike
            Points, one in each row. With a modulus they must be integers or fractions.

        Returns
        -------
        Values
            Fractions, floats or residues, of shape ``(...)``.
        """
        points, shape = checks.as_points(x, self.dim, None if self.exact else False)
        if self.modulus:
            residues = cast(IntegerTerms, self._terms)
            values = termwise.residues_at(residues, points.astype(object), self.modulus)
        elif checks.is_exact(points):
            values = termwise.fractions_at(self._terms, points)
        else:
            values = termwise.floats_at(self._terms, points, self.exact)
        return values.reshape(shape)[()]

    def derivative(self, direction: ArrayLike, *more: ArrayLike) -> SparsePolynomial:
        """Return the derivative along a vector, and then along any further ones.

        Parameters
        ----------
        direction, *more : ArrayLike
            Vectors of length ``dim``, which are not scaled to length 1.

        Returns
        -------
        SparsePolynomial
            It is exact if this polynomial and the vectors are.

        Raises
        ------
        ValueError
            If a plus or absolute form of power 1 would be differentiated, since its slope jumps.

        Examples
        --------
        >>> from lessons_lib.sparse import Plus, SparsePolynomial
        >>> SparsePolynomial({(2, 1): 1, (Plus(1, 3), 0): 1}).derivative([1, 0]).terms()
        {(1, 1): 2, (Plus(shift=1, power=2), 0): 3}
        """
        directions = checks.as_directions((direction, *more), self.dim, None)
        p = self * (1 if checks.is_exact(directions) else 1.0)
        for u in directions.tolist():
            p = p._with(termwise.derivative(p._terms, list(map(factors.simplest, u))))
        return p

    def __add__(self, other: Operand) -> SparsePolynomial:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return total(self._beside(other))

    def __mul__(self, other: Operand) -> SparsePolynomial:
        if isinstance(other, np.ndarray):
            return NotImplemented
        p, q = self._beside(other)
        if p.plain and q.plain:
            return like(self, packing.multiply(p._powers(), q._powers()))
        return self._with(termwise.multiply(p._terms, q._terms))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> SparsePolynomial:
        return self._with({key: -c for key, c in self._terms.items()})

    def __sub__(self, other: Operand) -> SparsePolynomial:
        return -(-self + other)

    def __rsub__(self, other: Operand) -> SparsePolynomial:
        return -self + other

    def __truediv__(self, number: Scalar) -> SparsePolynomial:
        if isinstance(number, SparsePolynomial):
            raise ValueError("To divide by a polynomial, use algebra.divide(p, q).")
        divisor = checks.as_numbers(number, "the divisor")
        if divisor.ndim or divisor == 0:
            raise ValueError(f"A polynomial can be divided by one nonzero number, not {number}.")
        return self * (Fraction(1) / divisor.item())

    def __pow__(self, exponent: int) -> SparsePolynomial:
        k = checks.whole_number(exponent, "The exponent")
        size, task = len(self._terms), f"Raising {len(self._terms):,} term(s) to the power {k:,}"
        growth = limits.bits(self._terms.values()) + max(size - 1, 0).bit_length()
        length = 0 if self.modulus or not self.exact else k * growth
        if size > 1 or not self.plain:
            limits.check_pairs(
                termwise.pairs_in_power(self._terms, k, self.plain), length // 4, task
            )
            return prod([self] * k, start=self._constant(1))
        limits.check_pairs(1, length, task)
        result = self._constant(1)
        for digit in f"{k:b}":
            result = result * result * (self if digit == "1" else 1)
        return result

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | float | Fraction | np.number):
            other = self._constant(other)
        if not isinstance(other, SparsePolynomial):
            return NotImplemented
        alike = (self.dim, self.modulus) == (other.dim, other.modulus)
        return alike and self.to_plus()._terms == other.to_plus()._terms

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __repr__(self) -> str:
        if not 0 < len(self._terms) <= latex.TERMS_SHOWN or limits.bits(self._terms.values()) > 999:
            return f"<SparsePolynomial with {len(self._terms):,} terms in {self.dim} variable(s)>"
        modulus = f", modulus={self.modulus}" if self.modulus else ""
        return f"SparsePolynomial({self._terms}{modulus})"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"

    def _store(self, terms: Terms) -> None:
        if self.modulus:
            terms = {key: modular.residue(c, self.modulus) for key, c in terms.items()}
        if Fraction in set(map(type, terms.values())) or not all(terms.values()):
            terms = {key: factors.simplest(c) for key, c in terms.items() if c}
        self._terms, self.exact = terms, float not in set(map(type, terms.values()))
        if not self.exact and not all(map(isfinite, self._terms.values())):
            raise ValueError("A coefficient is too large for a float. Use integers or fractions.")

    def _powers(self) -> PlainTerms:
        """Return the terms of a polynomial that is known to be plain."""
        return cast(PlainTerms, self._terms)

    def _with(self, terms: Terms) -> SparsePolynomial:
        result = object.__new__(SparsePolynomial)
        result.dim, result.modulus = self.dim, self.modulus
        result._store(terms)
        return result

    def _constant(self, number: Scalar | np.number) -> SparsePolynomial:
        if isinstance(number, Polynomial):
            raise ValueError("Convert the dense polynomial with SparsePolynomial.from_dense.")
        return SparsePolynomial({(0,) * self.dim: number}, modulus=self.modulus)

    def _beside(self, other: Operand) -> list[SparsePolynomial]:
        other = other if isinstance(other, SparsePolynomial) else self._constant(other)
        return _alike([self, other])


# Where a polynomial is expected, a number stands for a constant.
Operand: TypeAlias = SparsePolynomial | Scalar


def variables(dim: int, *, modulus: int | None = None) -> tuple[SparsePolynomial, ...]:
    """Return the coordinates as sparse polynomials, to write formulas with.

    Parameters
    ----------
    dim : int
        The number of variables, at least 1.
    modulus : int | None
        A prime below 2⁶⁴, to compute with residues.

    Returns
    -------
    tuple[SparsePolynomial, ...]
        One for each variable, in order.

    Notes
    -----
    Chapter 15.

    Examples
    --------
    >>> from lessons_lib import sparse
    >>> x, y = sparse.variables(2)
    >>> (x + y) * (x - y)
    SparsePolynomial({(2, 0): 1, (0, 2): -1})
    """
    axes = range(checks.whole_number(dim, "dim", least=1))
    limits.check_pairs(dim * dim, 0, f"Making {dim:,} variables")
    keys = [tuple(int(i == j) for j in axes) for i in axes]
    return tuple(SparsePolynomial({key: 1}, modulus=modulus) for key in keys)


def inner(ps: Iterable[Operand], qs: Iterable[Operand]) -> SparsePolynomial:
    """Return the sum of ``ps[i] * qs[i]``. One of each pair may be a number.

    Parameters
    ----------
    ps, qs : Iterable[SparsePolynomial | Scalar]
        Two vectors of the same length, which is at least 1.

    Returns
    -------
    SparsePolynomial
        The inner product.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 3.3.

    Examples
    --------
    >>> from lessons_lib import sparse
    >>> x, y = sparse.variables(2)
    >>> sparse.inner([x, 3], [y, x]) == x * y + 3 * x
    True
    """
    ps, qs = list(ps), list(qs)
    if len(ps) != len(qs) or not ps:
        raise ValueError(
            f"An inner product needs equal, nonzero lengths, not {len(ps)}, {len(qs)}."
        )
    return total([_product(p, q) for p, q in zip(ps, qs)])


def tensor(ps: Iterable[Operand], *more: Iterable[Operand]) -> list[SparsePolynomial]:
    """Return every product of one entry from each vector, the last vector changing fastest.

    Parameters
    ----------
    ps, *more : Iterable[SparsePolynomial | Scalar]
        Vectors of any lengths. At least one entry of one must be a polynomial.

    Returns
    -------
    list[SparsePolynomial]
        A flat list, in the order of ``table.ravel()`` for a table with an axis for each vector.

    Notes
    -----
    Chapter 15; Krishnamurthy and Venkateswaran (1978), section 3.4.

    Examples
    --------
    >>> from lessons_lib import sparse
    >>> x, y = sparse.variables(2)
    >>> sparse.tensor([1, x], [y, y**2]) == [y, y**2, x * y, x * y**2]
    True
    """
    given = [list(v) for v in (ps, *more)]
    polynomials = [p for v in given for p in v if isinstance(p, SparsePolynomial)]
    if not polynomials:
        raise ValueError("The vectors hold no SparsePolynomial. For numbers, use numpy.kron.")
    vectors = [[polynomials[0]._beside(p)[1] for p in v] for v in given]
    size = prod(sum(len(p._terms) + 1 for p in v) for v in vectors)
    limits.check_pairs(termwise.SLOWDOWN * size, 0, "This tensor product")
    result = vectors[0]
    for qs in vectors[1:]:
        result = [p * q for p in result for q in qs]
    return result


def like(p: SparsePolynomial, terms: Mapping[Key, Scalar]) -> SparsePolynomial:
    """Return the polynomial with the variables and modulus of ``p``, and these checked terms."""
    return p._with(cast(Terms, terms))


def total(ps: list[SparsePolynomial]) -> SparsePolynomial:
    """Return the sum of one or more polynomials."""
    first, *rest = _alike(ps)
    terms = first.terms()
    for p in rest:
        for key, c in p._terms.items():
            terms[key] = terms.get(key, 0) + c
    return first._with(terms)


def _alike(ps: list[SparsePolynomial]) -> list[SparsePolynomial]:
    """Return polynomials with one dimension and modulus: all exact, or else all in floats."""
    for p in ps:
        if p.dim != ps[0].dim:
            raise ValueError(
                f"These polynomials have {ps[0].dim} and {p.dim} variables. "
                "Give each an exponent for every variable."
            )
        if p.modulus != ps[0].modulus:
            raise ValueError(
                f"One polynomial has modulus {ps[0].modulus} and another {p.modulus}. "
                "Convert with SparsePolynomial(p.terms(), modulus=...)."
            )
    if all(p.exact for p in ps):
        return ps
    floats = [checks.as_numbers(list(p._terms.values()), "the terms", False) for p in ps]
    return [p._with(dict(zip(p._terms, c.tolist()))) for p, c in zip(ps, floats)]


def _product(p: Operand, q: Operand) -> SparsePolynomial:
    if isinstance(p, SparsePolynomial):
        return p * p._beside(q)[1]
    if isinstance(q, SparsePolynomial):
        return _product(q, p)
    raise ValueError(f"Neither {p!r} nor {q!r} is a SparsePolynomial.")
