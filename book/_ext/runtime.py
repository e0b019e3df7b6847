"""The Python that the site runs in a browser: Pyodide, NumPy's wheel for it, and our library.

``runtime.json`` pins the first two. NumPy's wheel must be for the Python and the platform that
Pyodide's own ``pyodide-lock.json`` names. Both are fetched once, into the Python environment, or
into the folder that LESSONS_RUNTIME names.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import lessons_lib

PINS = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
FOLDER = "_static/python"
SCRIPTS = ["pyodide.mjs", "pyodide.asm.mjs", "package.json"]  # The last names licence and source.
DATA = ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"]
NOT_FOR_A_BROWSER = {"book", "classroom", "cli", "display"}


class Unavailable(Exception):
    """A part of the runtime cannot be had. The message says why, in a clause."""


@cache
def install(site: Path) -> dict[str, object] | None:
    """Put the runtime in a site, and return what its worker must know. Or else say why not."""
    folder = site / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    try:
        pyodide, numpy = fetch("pyodide"), fetch("numpy")
    except Unavailable as reason:
        # Not a warning, which would fail the build.
        print(f"The exercises will have no Run button: {reason}.", file=sys.stderr)
        return None
    # Each name changes with its content, so a browser never mixes files of two builds.
    home = folder / pyodide.stem
    home.mkdir(parents=True)
    with tarfile.open(pyodide) as archive:
        for name in SCRIPTS + DATA:
            (home / name).write_bytes(archive.extractfile(f"package/{name}").read())
    packages = [Path(shutil.copy(numpy, folder)), zip_library(folder)]
    size = sum(path.stat().st_size for path in [*packages, *(home / name for name in DATA)])
    return {"pyodide": home.name, "packages": [path.name for path in packages], "bytes": size}


def fetch(name: str) -> Path:
    """Return a pinned file, which is downloaded unless an intact copy is at hand."""
    store = Path(os.environ.get("LESSONS_RUNTIME") or Path(sys.prefix, "share/lessons-runtime"))
    pin = PINS[name]
    path = store / pin["file"]
    if path.exists() and digest(path) == pin["sha256"]:
        return path
    store.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store) as scratch:
        subprocess.run(download_command(name), cwd=scratch, capture_output=True)
        arrived = Path(scratch, path.name)
        if not arrived.exists():
            raise Unavailable(f"{path.name} could not be downloaded, so check the network")
        if digest(arrived) != pin["sha256"]:
            raise Unavailable(f"the download of {path.name} lacks the hash in runtime.json")
        return arrived.replace(path)


def download_command(name: str) -> list[str]:
    """Return the command that leaves a pinned file in the current folder."""
    pin = PINS[name]
    if name == "numpy":
        target = [f"--platform={pin['platform']}", f"--python-version={pin['python']}"]
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
        return [*pip, "--retries=1", *target, f"numpy=={pin['version']}"]
    if not (npm := shutil.which("npm")):
        raise Unavailable("install npm, which fetches Python for the browser, and build again")
    return [npm, "pack", "--ignore-scripts", "--fetch-retries=1", f"pyodide@{pin['version']}"]


def zip_library(folder: Path) -> Path:
    """Return a zip of the library, in which plain text stands in for the package ``display``."""
    library, path = Path(lessons_lib.__file__).parent, folder / "lessons_lib.zip"
    files = {file.relative_to(library): file for file in sorted(library.rglob("*.py"))}
    files[Path("display.py")] = library / "practice/page_display.py"
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files.items():
            if name.parts[0] not in NOT_FOR_A_BROWSER:
                undated = zipfile.ZipInfo(f"lessons_lib/{name.as_posix()}")
                archive.writestr(undated, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return path.replace(path.with_stem(f"lessons_lib-{digest(path)[:12]}"))


def digest(path: Path) -> str:
    """Return the SHA-256 of a file."""
    return hashlib.sha256(path.read_bytes()).hexdigest()
