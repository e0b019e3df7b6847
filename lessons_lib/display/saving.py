"""What a saved notebook keeps of a widget, which itself lives only as long as its kernel.

Each widget is followed by an ordinary output, its stand-in. That is out of sight while the widget
is alive. Its metadata may hold some state, as ``{"lessons": {"version": 1, "state": ...}}``.
"""

import json
import os
from html import escape
from pathlib import Path
from uuid import uuid4

import ipywidgets
from IPython.core.getipython import get_ipython
from IPython.display import DisplayHandle, display

VERSION = 1

State = dict[str, object]

# JupyterLab puts bare text, "model not found", in the place of a widget whose kernel is gone.
# Other programs show the note alone, so that none of them can show the picture twice.
_STYLE = """<style>
.jp-OutputArea-child:has(+ * .lesson-stand-in) > .jupyter-widgets:not(:has(*)) { display: none; }
.jp-OutputArea .lesson-still { display: block !important; }
</style>"""


class StandIn:
    """Displays a widget, and after it a note and some HTML for when the widget is gone."""

    def __init__(
        self, widget: ipywidgets.Box, note: str, still: str = "", state: State | None = None
    ) -> None:
        self.note, self.name, self.handle = note, f"lesson-{uuid4().hex}", DisplayHandle()
        # The widget carries the rule that hides its stand-in, so the two go together.
        rule = f"<style>.{self.name} {{ display: none; }}</style>"
        widget.children += (ipywidgets.HTML(rule, layout={"display": "none"}),)
        display(widget)
        self.handle.display(self._forms(still), raw=True, metadata=_metadata(state))

    def update(self, still: str = "", state: State | None = None) -> None:
        """Replace what the notebook will save."""
        self.handle.update(self._forms(still), raw=True, metadata=_metadata(state))

    def _forms(self, still: str) -> dict[str, str]:
        html = (
            f'{_STYLE}<div class="lesson-stand-in {self.name}"><p><em>{escape(self.note)}</em></p>'
            f'<div class="lesson-still" style="display: none">{still}</div></div>'
        )
        return {"text/html": html, "text/plain": self.note}


def saved_states() -> list[State]:
    """Return the states that the notebook's file holds for the running cell, if it can be read.

    Jupyter's server tells a kernel the name of its notebook, and JupyterLab names the cell.
    """
    running = getattr(get_ipython(), "parent_header", {}).get("metadata", {}).get("cellId")
    file = Path(os.environ.get("JPY_SESSION_NAME", ""))
    try:
        cells = json.loads((file if file.is_absolute() else Path(file.name)).read_bytes())["cells"]
        outputs = [o for cell in cells if cell["id"] == running for o in cell.get("outputs", [])]
        found = [output.get("metadata", {}).get("lessons", {}) for output in outputs]
        return [dict(each["state"]) for each in found if each.get("version") == VERSION]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _metadata(state: State | None) -> dict[str, object]:
    return {"lessons": {"version": VERSION, "state": state}} if state else {}
