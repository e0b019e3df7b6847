"""Typeset output: equations, tables, source code, expected errors and the bibliography."""

import ast
import inspect
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from numbers import Integral, Real
from pathlib import Path
from typing import cast

import numpy as np
from IPython.display import Markdown, Math, display
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from lessons_lib.core import latex
from lessons_lib.core.typing import ArrayLike, Scalar
from lessons_lib.display.figures import is_static, plain_markdown


def equation(*parts: str | ArrayLike | latex.Typeset) -> None:
    """Display one formula made of LaTeX strings, numbers, matrices and polynomials.

    Fractions stay fractions.

    Parameters
    ----------
    *parts : str | ArrayLike | Polynomial
        They are set side by side. Anything else that typesets itself in Jupyter will do too.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> book.equation("V =", [[1, 0], [1, 1]])
    <IPython.core.display.Math object>
    """
    display(Math(" ".join(map(_latex, parts))))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Display a table. Strings stay plain text, and floats keep three significant digits.

    Parameters
    ----------
    header : Sequence[str]
        The heading of each column.
    rows : Iterable[Sequence[object]]
        Each has an entry for each heading. Fractions and polynomials are typeset.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> book.table(["degree", "error"], [(4, 0.0312), (8, 0.00097)])
    <IPython.core.display.Markdown object>
    """
    lines = [list(map(_cell, header)), ["--:"] * len(header)]
    lines += [list(map(_cell, row)) for row in rows]
    if any(len(line) != len(header) for line in lines):
        raise ValueError(f"Every row needs {len(header)} entries, one for each heading.")
    display(Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines)))


def source(*functions: Callable[..., object]) -> None:
    """Display the source of library functions, with only the first paragraph of each docstring.

    Parameters
    ----------
    *functions : Callable
        Functions, methods or classes, in the order in which to list them.

    Examples
    --------
    >>> from lessons_lib import display as book
    >>> from lessons_lib import indexing
    >>> book.source(indexing.position)
    {...def position(...}
    """
    code = "\n\n".join(_with_short_docstrings(inspect.getsource(f)) for f in functions)
    forms = {"text/markdown": f"````python\n{code}````"}
    if not is_static():  # Sphinx highlights code in Markdown output, but JupyterLab does not.
        style = HtmlFormatter(noclasses=True, prestyles="color: black; background: none")
        forms["text/html"] = highlight(code, PythonLexer(), style)
    display(forms, raw=True)


@contextmanager
def expecting(kind: type[Exception]) -> Iterator[None]:
    """Show the error or warning that a block is meant to give, and fail if it gives none.

    Parameters
    ----------
    kind : type[Exception]
        Such as ``ValueError`` or ``AccuracyWarning``. Other kinds pass through.

    Yields
    ------
    None
        Use it in a ``with`` statement.

    Raises
    ------
    AssertionError
        If the block gives nothing of this kind.

    Examples
    --------
    >>> from lessons_lib import least
    >>> from lessons_lib import display as book
    >>> with book.expecting(ValueError):
    ...     least.interpolate([(0, 0), (0, 0)], [1, 2])
    {...ValueError:...rows 0 and 1...}
    """
    messages = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield
        except kind as error:
            messages.append(str(error))
    for warning in caught:
        if issubclass(warning.category, kind):
            messages.append(str(warning.message))
        else:
            warnings.warn_explicit(
                warning.message, warning.category, warning.filename, warning.lineno
            )
    if not messages:
        raise AssertionError(f"Expected a {kind.__name__}, but there was none.")
    for message in messages:
        html = f"<blockquote><b>{kind.__name__}:</b> {escape(message)}</blockquote>"
        markdown = f"> **{kind.__name__}:** {plain_markdown(message)}"
        display({"text/html": html, "text/markdown": markdown}, raw=True)


def bibliography(path: str | Path) -> None:
    """Display every entry of a BibTeX file, sorted by author.

    Parameters
    ----------
    path : str | Path
        The ``.bib`` file.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from lessons_lib import display as book
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "my.bib")
    ...     _ = path.write_text("@misc{notes, title={Notes}, year=2026}")
    ...     book.bibliography(path)
    <IPython.core.display.Markdown object>
    """
    from pybtex.database import parse_file
    from pybtex.style.formatting.plain import Style

    entries = Style().format_bibliography(parse_file(path))
    display(Markdown("\n\n".join(e.text.render_as("markdown").replace("\n", " ") for e in entries)))


def _latex(part: str | ArrayLike | latex.Typeset) -> str:
    is_matrix = not hasattr(part, "_repr_latex_") and np.asarray(part).ndim
    return (
        latex.matrix(part) if is_matrix else latex.entry(cast(Scalar | str | latex.Typeset, part))
    )


def _cell(value: object) -> str:
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, float):
        return f"{value:#.3g}".removesuffix(".")
    if isinstance(value, Real) or hasattr(value, "_repr_latex_"):
        return f"${latex.entry(value)}$"
    return plain_markdown(str(value))


def _with_short_docstrings(code: str) -> str:
    """Return source in which each docstring is cut to its first paragraph."""
    code = textwrap.dedent(code)
    lines = code.split("\n")
    kinds = ast.FunctionDef | ast.ClassDef
    nodes = [n for n in ast.walk(ast.parse(code)) if isinstance(n, kinds) and ast.get_docstring(n)]
    for docstring in sorted((node.body[0] for node in nodes), key=lambda d: -d.lineno):
        own = slice(docstring.lineno - 1, docstring.end_lineno)
        first, gap, _ = "\n".join(lines[own]).partition("\n\n")
        if gap:
            lines[own] = [first + ("\n" + " " * docstring.col_offset) * ("\n" in first) + '"""']
    return "\n".join(lines)
