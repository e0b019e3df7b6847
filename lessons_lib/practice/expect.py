"""What the checks of exercises are written with.

Each function returns if an answer is right, in whatever form it comes, and otherwise raises a
``Mistake``. Its ``mistakes`` are pairs of a likely wrong answer and what to say of it. ``name`` is
what to call the answer, and ``otherwise`` is advice for a wrong one that is none of those.
"""

import copy
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn, TypeAlias

import numpy as np

from lessons_lib.core import checks
from lessons_lib.core.typing import Array
from lessons_lib.practice.answers import Mistake, as_function, as_list, as_nodes, as_numbers

__all__ = [
    "Mistake",
    "as_function",
    "as_list",
    "as_nodes",
    "as_numbers",
    "choice",
    "function",
    "nodes",
    "numbers",
    "polynomial",
    "probes",
    "span",
    "that",
]

Mistakes: TypeAlias = Sequence[tuple[object, str]]

ROUNDING = 1e-9  # Floats agree if they differ by this share of the largest number in the answer.
TYPED = 5e-3  # An answer that is this near has probably been rounded by hand.
PROBES = 60  # Two different polynomials of an exercise do not agree at so many random points.


def that(condition: object, message: str) -> None:
    """Expect something to hold of an answer, and say ``message`` if it does not."""
    if not condition:
        raise Mistake(message)


def numbers(
    given: object,
    right: object,
    *,
    name: str = "the answer",
    tol: float | None = None,
    factor: float | None = None,
    mistakes: Mistakes = (),
    otherwise: str = "",
) -> None:
    """Expect a number, or an array of them.

    An estimate may be off by ``tol`` times each number, or by a ``factor`` either way.

    >>> numbers("2/6", "1/3"), numbers(0.5, "1/2"), numbers(2e-9, 1e-9, factor=3)
    (None, None, None)
    """
    found, wanted = as_numbers(given, name).squeeze(), as_numbers(right).squeeze()
    if found.ndim == 1 and found.size == wanted.size:  # A table may be read out row by row.
        found = found.reshape(wanted.shape)
    same = lambda other: _agree(found, as_numbers(other).squeeze(), tol, factor)
    if same(wanted):
        return
    _name_mistake(same, mistakes)
    if wanted.ndim == 2 and same(wanted.T):
        raise Mistake(f"The rows and the columns of {name} have changed places.")
    if found.shape != wanted.shape:
        _refuse(f"I expected {_size(wanted)} in {name}, and found {_size(found)}.", otherwise)
    if same(-wanted):
        raise Mistake(f"Look at the sign of {name}.")
    if wanted.ndim and same(wanted[::-1]):
        raise Mistake(f"The order of {name} is backwards.")
    if tol is factor is None and _is_rounded(found, wanted):
        raise Mistake(f"That is close, but {name} seems to be rounded. Give it exactly, as in 2/3.")
    wrong = np.argwhere(~_matches(found, wanted, tol, factor)) + 1
    where = f": entry {', '.join(map(str, wrong[0]))} is wrong, counting from 1" * (wanted.ndim > 0)
    if tol or factor:  # Which way an estimate is off tells much, and does not give it away.
        is_large = abs(found[*wrong[0] - 1]) > abs(wanted[*wrong[0] - 1])
        where += f". It is too {'large' if is_large else 'small'} in size"
    _refuse(f"{_capital(name)} is not right yet{where}.", otherwise)


def polynomial(
    given: object,
    right: object,
    variables: str = "x y",
    *,
    name: str = "the answer",
    up_to_scale: bool = False,
    at: object = None,
    mistakes: Mistakes = (),
    otherwise: str = "",
) -> None:
    """Expect a polynomial or another formula, by its values at ``probes``, or ``at`` other points.

    >>> polynomial("(x + y)(x - y)", "x^2 - y^2")
    >>> polynomial("2 - 2t", "t - 1", "t", up_to_scale=True)
    """
    dim = len(variables.split())
    points = probes(dim) if at is None else as_nodes(at, dim)
    values = lambda f: as_function(f, variables, name)(points)
    found, wanted = values(given), values(right)
    scaled = lambda v: v / (v.flat[abs(v).argmax()] or 1) if up_to_scale else v
    same = lambda other: _agree(scaled(found), scaled(other))
    if same(wanted):
        return
    _name_mistake(lambda wrong: same(values(wrong)), mistakes)
    if found.shape == wanted.shape and found.any():
        found, wanted = checks.alike(found, wanted)
        if _rank(np.array([found.ravel(), wanted.ravel()])) == 1:
            raise Mistake(f"{_capital(name)} is right except for a constant factor, or a sign.")
        if _agree(found - found[0], wanted - wanted[0]):
            raise Mistake(f"{_capital(name)} is right except for its constant term.")
        if _agree(found, wanted, share=TYPED):
            raise Mistake(f"That is close. Give the coefficients of {name} exactly, as in 2/3.")
    _refuse(f"{_capital(name)} is not right yet.", otherwise)


def span(
    given: object,
    right: Sequence[object],
    variables: str = "x y",
    *,
    name: str = "the basis",
    mistakes: Mistakes = (),
    otherwise: str = "",
) -> None:
    """Expect any basis of the space that the independent polynomials in ``right`` span.

    >>> span("x - y, 2, y + x", ["1", "x", "y"])
    """
    points = probes(len(variables.split()), PROBES + 2 * len(right))
    table = lambda fs: np.array(
        [as_function(f, variables, name)(points).astype(float) for f in as_list(fs)]
    ).reshape(-1, len(points))
    found, wanted = table(getattr(given, "basis", given)), table(right)
    same = lambda other: _rank(found) == _rank(other) == _rank(np.vstack([found, other]))
    that(_rank(found) == len(found), f"The polynomials of {name} are not independent.")
    if same(wanted):
        return
    _name_mistake(lambda wrong: same(table(wrong)), mistakes)
    for place, row in enumerate(found, start=1):
        if _rank(np.vstack([wanted, row])) > len(wanted):
            _refuse(f"Polynomial number {place} of {name} is not in the space.", otherwise)
    raise Mistake(f"These are all in the space, but {name} needs more of them.")


def nodes(
    given: object,
    right: object,
    dim: int = 2,
    *,
    name: str = "the answer",
    mistakes: Mistakes = (),
    otherwise: str = "",
) -> None:
    """Expect a set of points, of multi-indices or, with ``dim=1``, of numbers, in any order.

    >>> nodes({(0, 1), (0.5, 0)}, "(1/2, 0), (0, 1)")
    """
    found = as_nodes(given, dim, name=name).astype(float)

    def near(other: object) -> Array:
        points = as_nodes(other, dim).astype(float)
        gaps = abs(found[:, None] - points).max(axis=2)
        return gaps <= ROUNDING * abs(points).max(initial=1)

    same = lambda other: near(other).any(axis=0).all() and near(other).any(axis=1).all()
    if same(right):
        return
    _name_mistake(same, mistakes)
    if dim == 2 and same(as_nodes(right, dim)[:, ::-1]):
        raise Mistake(f"The two coordinates in {name} have changed places.")
    for stranger in found[~near(right).any(axis=1)]:
        point = ", ".join(f"{x:g}" for x in stranger)
        _refuse(f"{f'({point})' if dim > 1 else point} does not belong in {name}.", otherwise)
    raise Mistake(f"These all belong in {name}, but there are more.")


def choice(
    given: object, right: object, *, name: str = "the answer", mistakes: Mistakes = ()
) -> None:
    """Expect a word, or True or False, or a list of those. ``mistakes`` name the other choices.

    >>> choice("Yes", True), choice("no, yes", [False, True])
    (None, None)
    """
    if _words(given) == _words(right):
        return
    _name_mistake(lambda wrong: _words(given) == _words(wrong), mistakes)
    if len(_words(given)) != len(_words(right)):
        _refuse(f"I expected {len(_words(right))} word(s) in {name}, with commas between.", "")
    _refuse(f"{_capital(name)} is not right yet.", "Use the words that the question offers.")


def function(
    given: object,
    right: Callable[..., object],
    inputs: Iterable[tuple[object, ...]],
    *,
    name: str = "your function",
    compare: Callable[[object, object], None] = numbers,
    mistakes: Sequence[tuple[Callable[..., object], str]] = (),
    otherwise: str = "",
) -> None:
    """Expect a function to agree with the ``right`` one on each tuple of arguments in ``inputs``.

    ``compare`` is one of the functions above. A likely mistake is a function too.

    >>> function(lambda n: n * (n + 1) / 2, lambda n: sum(range(n + 1)), [(0,), (7,)])
    """
    if not callable(given):
        raise Mistake(f"{_capital(name)} should be a function. Define it with def.", False)
    cases = list(inputs)
    results = [given(*copy.deepcopy(arguments)) for arguments in cases]
    results = [list(r) if hasattr(r, "__next__") else r for r in results]

    def first_fault(other: Callable[..., object]) -> str:
        for arguments, result in zip(cases, results):
            try:
                compare(result, other(*copy.deepcopy(arguments)))
            except Mistake as fault:
                shown = ", ".join(_short(argument) for argument in arguments)
                return f"{_capital(name)} fails on the input {shown}. {fault}"
        return ""

    if fault := first_fault(right):
        _name_mistake(lambda wrong: not first_fault(wrong), mistakes)  # type: ignore[arg-type]
        _refuse(fault, otherwise)


def probes(dim: int, count: int = PROBES) -> Array:
    """Return exact points of the cube [-1, 1]^dim that no exercise mentions."""
    places = np.random.RandomState(dim).permutation(2 * 1009)[: count * dim] - 1009
    return as_numbers(places.reshape(count, dim)) / 1013


def _matches(
    a: Array, b: Array, tol: float | None, factor: float | None, share: float = ROUNDING
) -> Array:
    """Return whether each entry of a is near enough to that of b."""
    a, b = checks.alike(a, b)
    is_whole = checks.is_exact(b) and all(v.denominator == 1 for v in (*a.flat, *b.flat))
    near = abs(a - b) <= (0 if is_whole else share * (np.max(abs(b), initial=0) or 1))
    if factor is not None:
        within = (abs(b) / factor <= a * np.sign(b)) & (abs(a) <= abs(b) * factor)
        near = np.where(b == 0, near, within)
    elif tol is not None:
        near = np.where(b == 0, near, abs(a - b) <= abs(b) * tol)
    return np.asarray(near, dtype=bool)


def _agree(
    a: Array,
    b: Array,
    tol: float | None = None,
    factor: float | None = None,
    share: float = ROUNDING,
) -> bool:
    return a.shape == b.shape and bool(_matches(a, b, tol, factor, share).all())


def _is_rounded(found: Array, wanted: Array) -> bool:
    has_decimals = any(v != round(v) for v in found.flat) and any(
        v != round(v) for v in wanted.flat
    )
    return has_decimals and _agree(found, wanted, TYPED)


def _rank(rows: Array) -> int:
    rows = rows.astype(float)
    sizes = abs(rows).max(axis=1, keepdims=True, initial=0)
    return (
        int(np.linalg.matrix_rank(rows / np.where(sizes, sizes, 1), ROUNDING)) if len(rows) else 0
    )


def _words(given: object) -> list[str]:
    entries = given.split(",") if isinstance(given, str) else as_list(given)
    words = [" ".join(re.findall(r"[^\W_]+", str(entry).lower())) for entry in entries]
    return [{"true": "yes", "false": "no", "y": "yes", "n": "no"}.get(w, w) for w in words]


def _name_mistake(same: Callable[[object], object], mistakes: Mistakes) -> None:
    for wrong, message in mistakes:
        if same(wrong):
            raise Mistake(message)


def _refuse(finding: str, advice: str) -> NoReturn:
    raise Mistake(f"{finding} {advice}".strip(), is_named=False)


def _size(array: Array) -> str:
    if array.ndim > 1:
        return f"a table of {' × '.join(map(str, array.shape))} numbers"
    return f"{array.size} numbers" if array.ndim else "one number"


def _short(argument: object) -> str:
    text = str(argument.tolist() if isinstance(argument, np.ndarray) else argument)
    text = re.sub(r"Fraction\((-?\d+), (\d+)\)", r"\1/\2", text)
    return re.sub(r"/1\b", "", text if len(text) <= 120 else text[:117] + "...")


def _capital(name: str) -> str:
    return name[0].upper() + name[1:] if " " in name else name
