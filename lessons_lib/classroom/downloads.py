"""The files of a download, which may be a folder, a zip or one notebook.

A zip is read where it lies. Nothing is ever written under a name that it holds.
"""

import io
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import IO, NamedTuple

from lessons_lib.core import limits

OTHER_KIND = "it is not a notebook"

_CLUTTER = ("timestamp.txt", "thumbs.db", "desktop.ini")
_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)
_LINK = "it is a link, or not an ordinary file"
_LARGE = f"it is larger than {limits.MAX_SUBMISSION_BYTES / 1e6:g} MB"


class File(NamedTuple):
    """A file's path in the download, its time, and its content or the reason to refuse it."""

    name: str
    time: str
    content: bytes = b""
    refusal: str = ""
    zipped: bool = False


def files(download: Path) -> Iterator[File]:
    """Yield every file but the hidden ones."""
    if download.is_dir():
        for path in sorted(download.rglob("*")):
            name = path.relative_to(download).as_posix()
            if not _is_hidden(name) and (path.is_symlink() or not path.is_dir()):
                yield from _from_disk(path, _composed(name))
    elif _is_notebook(download.name) and download.is_file():
        yield from _from_disk(download.resolve(), _composed(download.name))
    elif zipfile.is_zipfile(download):
        try:
            yield from _from_zip(download, "", 1)
        except _BROKEN:
            raise ValueError(f"{download} is damaged: download it again.") from None
    else:
        raise ValueError(
            f"{download} is not a folder, a notebook or a whole zip file. "
            "Check the path, or download it again."
        )


def _from_disk(path: Path, name: str) -> Iterator[File]:
    file = File(name, datetime.fromtimestamp(path.lstat().st_mtime).isoformat())
    try:
        if path.is_symlink() or not path.is_file():
            yield file._replace(refusal=_LINK)
        elif name.lower().endswith(".zip"):
            yield from _unpacked(file, path, 1)
        else:
            with path.open("rb") as stream:
                yield _read(file, stream)
    except OSError as error:
        yield file._replace(refusal=f"it cannot be read ({error.strerror})")


def _from_zip(source: Path | IO[bytes], above: str, depth: int) -> Iterator[File]:
    with zipfile.ZipFile(source) as archive:
        # Of a zip that was cut short, zipfile may take an inner zip for the whole.
        if min((entry.header_offset for entry in archive.infolist()), default=0) > 4:
            raise zipfile.BadZipFile
        for entry in archive.infolist():
            if not entry.is_dir() and not _is_hidden(name := _name(entry)):
                file = File(above + name, _time(entry), zipped=True)
                yield from _from_entry(archive, entry, file, depth)


def _from_entry(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, file: File, depth: int
) -> Iterator[File]:
    if stat.S_ISLNK(entry.external_attr >> 16):
        yield file._replace(refusal=_LINK)
        return
    try:
        with archive.open(entry) as stream:
            if file.name.lower().endswith(".zip") and depth < limits.MAX_ZIP_DEPTH:
                content = stream.read(limits.MAX_SUBMISSION_BYTES + 1)
                if len(content) > limits.MAX_SUBMISSION_BYTES:
                    yield file._replace(refusal=_LARGE)
                else:
                    yield from _unpacked(file, io.BytesIO(content), depth + 1)
            else:
                yield _read(file, stream)
    except _BROKEN:
        yield file._replace(refusal="it cannot be unpacked")


def _unpacked(file: File, source: Path | IO[bytes], depth: int) -> Iterator[File]:
    """Yield the files of an inner zip, or the zip itself if it gives none."""
    inner = None
    try:
        for inner in _from_zip(source, f"{file.name}/", depth):
            # The times in a student's zip are by their clock, not the platform's.
            yield inner._replace(time=file.time) if file.zipped else inner
    except _BROKEN:
        inner = None
    if inner is None:
        yield file._replace(refusal="it cannot be unpacked")


def _read(file: File, stream: IO[bytes]) -> File:
    if not _is_notebook(file.name):  # A receipt's first line is all that is wanted.
        return file._replace(content=stream.read(1000), refusal=OTHER_KIND)
    content = stream.read(limits.MAX_SUBMISSION_BYTES + 1)
    too_large = len(content) > limits.MAX_SUBMISSION_BYTES
    return file._replace(refusal=_LARGE) if too_large else file._replace(content=content)


def _name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # Many programs write UTF-8 without saying so.
        try:
            name = name.encode("cp437").decode()
        except UnicodeError:
            name = entry.filename
    return _composed(name.replace("\\", "/").removeprefix("./"))


def _time(entry: zipfile.ZipInfo) -> str:
    try:
        return datetime(*entry.date_time).isoformat()
    except ValueError:  # Some programs write zeros.
        return datetime(1980, 1, 1).isoformat()


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _is_notebook(name: str) -> bool:
    """Return whether a name is a notebook's, though a browser may have added to it."""
    return name.lower().endswith((".ipynb", ".ipynb.json", ".ipynb.txt"))


def _is_hidden(name: str) -> bool:
    parts = name.split("/")
    return any(p.startswith((".", "__MACOSX")) for p in parts) or parts[-1].lower() in _CLUTTER
