"""The teaching guide keeps up with the chapters that it describes."""

import re
from pathlib import Path

import nbformat
import pytest

from lessons_lib.cli import copies

BOOK = Path(__file__).parents[2] / "book"
GUIDE = (BOOK / "appendix/teaching.md").read_text(encoding="utf-8")
CHAPTERS = sorted(path for path in copies.originals().values() if path.name[0].isdigit())


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_sections_and_exercises_that_the_guide_names_exist(path):
    entry = GUIDE.split(f"(../{path.relative_to(BOOK).as_posix()})")[1].split("**[")[0]
    shown, *others = re.findall(r'"(.+?)"', " ".join(entry.split()))
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    sections = dict(re.findall(r"^##+ (.+)\n(?=((?s:.*?))(?:^## |\Z))", text, re.M))
    assert re.search(r"book\.experiment\(|drag_nodes\(", sections[shown])
    assert set(others) <= set(re.findall(r"^(?:##+|`+\{exercise\}) (.+?)(?: · .*)?$", text, re.M))
