"""What stands in for ``lessons_lib.display`` in a browser: equations and tables as plain text."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from numbers import Integral, Real
from typing import NoReturn

import numpy as np

from lessons_lib.core import latex

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_LOWERED = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_SYMBOLS = {
    **dict.fromkeys(["left", "right", "bigl", "bigr", "big", "displaystyle", "!"], ""),
    **dict.fromkeys([",", ";", ":", " ", "quad", "qquad"], " "),
    **dict.fromkeys(["dots", "ldots", "cdots"], "…"),
    **dict(zip(["to", "mapsto", "cdot", "times", "pm", "approx", "infty"], "→↦·×±≈∞")),
    **dict(zip(["le", "leq", "ge", "geq", "ne", "in", "sum", "prod", "int"], "≤≤≥≥≠∈∑∏∫")),
    **dict(zip(["partial", "ell", "lambda", "Lambda", "oplus", "downarrow", "|"], "∂ℓλΛ⊕↓‖")),
}


def equation(*parts: object) -> None:
    r"""Print LaTeX strings, numbers, matrices and polynomials side by side.

    >>> equation(r"\alpha^2 \to", [[1, 20], [-3, 4]])
    α² → [  1  20 ]
         [ -3   4 ]
    """
    blocks = [_block(part) for part in parts]
    for row in range(max(map(len, blocks), default=0)):
        pieces = [block[row] if row < len(block) else " " * len(block[0]) for block in blocks]
        print(" ".join(pieces).rstrip())


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. Floats keep three significant digits."""
    lines = [list(map(_cell, row)) for row in (header, *rows)]
    if any(len(line) != len(header) for line in lines):
        raise ValueError(f"Every row needs {len(header)} entries, one for each heading.")
    print(*_aligned(lines), sep="\n")


@contextmanager
def expecting(kind: type[Exception]) -> Iterator[None]:
    """Print the error or warning that a block is meant to give, and fail if it gives none."""
    found: list[object] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield
        except kind as error:
            found.append(error)
    for warning in caught:
        if issubclass(warning.category, kind):
            found.append(warning.message)
        else:
            warnings.warn(warning.message, stacklevel=3)
    if not found:
        raise AssertionError(f"Expected a {kind.__name__}, but there was none.")
    for message in found:
        print(f"{kind.__name__}: {message}")


def typeset(value: object) -> str:
    """Return as text what would typeset itself in Jupyter, or else nothing.

    >>> from lessons_lib.indexing.polynomial import variables
    >>> x, y = variables(2)
    >>> typeset(1 + 2 * x * y - y**3)
    '1 + 2xy - y³'
    """
    method = None if isinstance(value, type) else getattr(value, "_repr_latex_", None)
    text = _from_latex(method() or "") if method else ""
    return re.sub(r"(?<=[\w)]) (?=[xyz](?![a-w])|\()|(?<=^-) ", "", text)


def __getattr__(name: str) -> NoReturn:
    raise AttributeError(f"book.{name} needs the notebook. This page shows only text.")


def _block(part: object) -> list[str]:
    """Return the lines, all of one width, that show a part of an equation."""
    if hasattr(part, "_repr_latex_") or not np.asarray(part, dtype=object).ndim:
        return [_entry(part)]
    rows = np.atleast_2d(np.array(part, dtype=object))
    if rows.ndim != 2:
        raise ValueError(f"A matrix has rows and columns, but this has shape {rows.shape}.")
    return [f"[ {line} ]" for line in _aligned([list(map(_entry, row)) for row in rows])] or ["[]"]


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _entry(value: object) -> str:
    if isinstance(value, Real):
        return _from_latex(latex.number(value))  # type: ignore[arg-type]
    return _from_latex(value) if isinstance(value, str) else typeset(value) or str(value)


def _cell(value: object) -> str:
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, float):
        return f"{value:#.3g}".removesuffix(".")
    return typeset(value) or str(value)


def _from_latex(text: str) -> str:
    """Return a formula on one line, in which the rows of a matrix end in semicolons."""
    text = re.sub(r"\\\\ &|\\begin\{array\}\{\w*\}|\\(begin|end)\{\w+\}(\[t\])?|\$", "", text)
    text = re.sub(r"\s*\\\\(\[\w+\])?", ";", text).replace(" & ", ", ").replace("&", "")
    text = re.sub(r"([_^])(?:\{(-?\d+)\}|(\d))", _script, text)
    text = re.sub(r"\\[td]?frac\{([^{}]*)\}\{([^{}]*)\}( ?[a-z(])?", _fraction, text)
    text = re.sub(r"(?:(?<=[_^])|(?<=\\sqrt))\{([^{}]{2,})\}", r"(\1)", text)
    text = re.sub(r"\\(?:text|math[a-z]+|operatorname)\{([^{}]*)\}", r"{\1}", text)
    return " ".join(re.sub(r"\\([a-zA-Z]+|.)|[{}]", _symbol, text).split())


def _script(found: re.Match[str]) -> str:
    return (found[2] or found[3]).translate(_RAISED if found[1] == "^" else _LOWERED)


def _fraction(found: re.Match[str]) -> str:
    top, bottom = (part if part.isalnum() else f"({part})" for part in (found[1], found[2]))
    return f"({top}/{bottom}){found[3]}" if found[3] else f"{top}/{bottom}"


def _symbol(found: re.Match[str]) -> str:
    name = found[1] or ""  # A bare brace only groups.
    with suppress(KeyError):
        case = "CAPITAL" if name.istitle() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {name.removeprefix('var')}")
    return _SYMBOLS.get(name, name)
