"""The reader's own copy of the course's notebooks.

A copy holds a record, ``.lessons-copy.json``, which maps each file's path to the SHA-256 of the
version we put there. A file that still matches its record is ours to update. Any other is the
reader's, and is never touched.
"""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from lessons_lib.core.records import digest, read_record, write

RECORD = ".lessons-copy.json"
FIRST_CHAPTER = "01-why-several-variables.ipynb"


@dataclass
class Report:
    """What a copy did with each file, by its path inside the course."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)


def originals() -> dict[str, Path]:
    """Return the course's files by their paths inside it, from the wheel or from a checkout."""
    package = Path(__file__).resolve().parents[1]
    book = package / "book" if (package / "book").is_dir() else package.parent / "book"
    paths = [*sorted(book.rglob("*.ipynb")), book / "references.bib", book / "appendix/speed.json"]
    return {
        path.relative_to(book).as_posix(): path
        for path in paths
        if not {".ipynb_checkpoints", "assignments"} & set(path.relative_to(book).parts)
    }


def copy(folder: Path) -> Report:
    """Put the course in ``folder``, leaving alone every file that the reader has changed."""
    folder.mkdir(parents=True, exist_ok=True)
    record, report = read_record(folder / RECORD), Report()
    for name, original in originals().items():
        target, content = folder / name, original.read_bytes()
        found = digest(target.read_bytes()) if target.is_file() else None
        if found == digest(content):
            report.current.append(name)
        elif not os.path.lexists(target):
            write(target, content)
            report.added.append(name)
        elif found and found == record.get(name) and not target.is_symlink():
            write(target, content)
            report.updated.append(name)
        else:
            report.kept.append(name)
            continue
        record[name] = digest(content)
    write(folder / RECORD, json.dumps(record, indent=1).encode())
    return report
