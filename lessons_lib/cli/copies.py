"""The reader's own copy of the course's notebooks.

A copy holds a record, ``.lessons-copy.json``. Its "files" map each file's path to the SHA-256 of
what we put there. A file that still matches its record is ours to update. Any other is the
reader's, and is never touched. The record's "version" is 2. Version 1 was the map alone.
"""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from lessons_lib.core.records import digest, read_record, write
from lessons_lib.practice import exercises, reader

RECORD = ".lessons-copy.json"
VERSION = 2
FIRST_CHAPTER = "01-why-several-variables.ipynb"


@dataclass
class Report:
    """What a copy did with each file, by its path inside the course."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)


def originals() -> dict[str, Path]:
    """Return the source of each of the course's files, by its path inside a copy."""
    book = exercises.book_folder()
    paths = [*sorted(book.rglob("*.ipynb")), book / "references.bib", book / "appendix/speed.json"]
    return {
        path.relative_to(book).as_posix(): path
        for path in paths
        if not {".ipynb_checkpoints", "assignments"} & set(path.relative_to(book).parts)
    }


def enclosing(folder: Path) -> Path | None:
    """Return the nearest copy that is ``folder`` or holds it, if there is one."""
    places = [folder.resolve(), *folder.resolve().parents]
    return next((place for place in places if (place / RECORD).is_file()), None)


def copy(folder: Path) -> Report:
    """Put the course in ``folder``, leaving alone every file that the reader has changed."""
    folder.mkdir(parents=True, exist_ok=True)
    record, report = _recorded(folder), Report()
    contents = {name: _for_reader(original) for name, original in originals().items()}
    for name, content in contents.items():
        target = folder / name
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
    write(folder / RECORD, json.dumps({"version": VERSION, "files": record}, indent=1).encode())
    return report


def _for_reader(original: Path) -> bytes:
    return reader.notebook(original) if original.suffix == ".ipynb" else original.read_bytes()


def _recorded(folder: Path) -> dict[str, object]:
    """Return the digest of each file that we put in a copy, from a record of either version."""
    record: dict[str, object] = dict(read_record(folder / RECORD))
    version = record.get("version", 1)
    if isinstance(version, int) and version > VERSION:
        raise ValueError(f"A later release of the course made {folder}. Upgrade yours to use it.")
    files = record if version == 1 else record.get("files")
    return files if isinstance(files, dict) else {}
