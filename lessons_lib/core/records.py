"""How the commands write files, and know them again."""

import hashlib
import json
import os
from pathlib import Path


def read_record(path: Path) -> dict[str, str]:
    """Return a record of earlier work, or an empty one if it is missing or damaged."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def digest(content: bytes) -> str:
    """Return the SHA-256 by which a record knows a file again."""
    return hashlib.sha256(content).hexdigest()


def write(target: Path, content: bytes) -> None:
    """Write all or nothing: half a file would later be mistaken for the user's work."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
