"""Keeps the results of a solution's code out of sight in JupyterLab until the code is unfolded.

JupyterLab unfolds a cell's output whenever it runs the cell, so metadata cannot do this. But it
sends the cell's tags to the kernel, which can begin the output with a rule of style.
"""

from IPython.core.getipython import get_ipython
from IPython.display import display

_FOLDED = ".jp-CodeCell:has(.jp-InputPlaceholder):has(.lesson-solution)"
_ERROR = '[data-mime-type="application/vnd.jupyter.stderr"]'
_MARK = f"""<style>
.jp-OutputArea-child:has(.lesson-solution),
{_FOLDED} .jp-OutputArea-child:not(:has({_ERROR})) {{ display: none; }}
</style><span class="lesson-solution"></span>"""


def fold_results() -> None:
    """From now on, mark the output of each cell tagged "solution". Outside IPython, do nothing."""
    if shell := get_ipython():
        shell.events.register("pre_run_cell", _mark)


def _mark(_cell: object) -> None:
    request = getattr(get_ipython(), "parent_header", {})
    if "solution" in request.get("metadata", {}).get("tags", []):
        display({"text/html": _MARK}, raw=True)
