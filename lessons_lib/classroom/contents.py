"""What a handed-in notebook says of itself: whose it is, and which assignment."""

import json
import re
from typing import NamedTuple

from lessons_lib.coursework import PLACEHOLDER, canonical

DAMAGED = "it is damaged"
FOREIGN = "it has none of an assignment's cells"

_ID = re.compile(r"""^STUDENT_ID\s*=\s*(?:"([^"\n]{0,200})"|'([^'\n]{0,200})'|(\d{1,200}))""", re.M)


class Contents(NamedTuple):
    """A notebook's label, the id typed in it, and the names and checksums of nbgrader's cells."""

    label: str = ""
    typed: str = ""
    checksums: frozenset[tuple[str, str | None]] = frozenset()
    fault: str = ""
    answers: frozenset[tuple[str, str]] = frozenset()  # Each answer cell's name and text.


def read(content: bytes) -> Contents:
    """Return what a file says, or that it is damaged."""
    try:
        notebook = json.loads(content)
        label = notebook["metadata"].get("lessons")
        cells = notebook["cells"]
        marked = [cell.get("metadata", {}).get("nbgrader") or {} for cell in cells]
        checksums = frozenset((m["grade_id"], m.get("checksum")) for m in marked if "grade_id" in m)
        code = ["".join(cell.get("source", "")) for cell in cells if cell["cell_type"] == "code"]
        answers = frozenset(
            (m["grade_id"], " ".join("".join(cell.get("source", "")).split()))
            for cell, m in zip(cells, marked)
            if "grade_id" in m and m.get("solution")
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return Contents(fault=DAMAGED)
    ids = ["".join(found).strip() for found in _ID.findall("\n".join(code))]
    ids = [typed for typed in ids if typed and canonical(typed) != PLACEHOLDER]
    return Contents(
        str(label.get("assignment", "")) if isinstance(label, dict) else "",
        ids[-1] if ids else "",
        checksums,
        "" if checksums else FOREIGN if cells else DAMAGED,
        answers,
    )


def plain(content: bytes) -> bytes:
    """Return a notebook as plain UTF-8, which is all that nbgrader reads.

    Editors on Windows may save with a byte-order mark.
    """
    if json.detect_encoding(content) == "utf-8" or read(content).fault == DAMAGED:
        return content
    return json.dumps(json.loads(content), indent=1).encode()


def labelled(content: bytes, assignment: str) -> bytes:
    """Return a notebook that says which assignment it is."""
    notebook = json.loads(content)
    notebook["metadata"]["lessons"] = {"assignment": assignment}
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
