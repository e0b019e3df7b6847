"""The Sphinx extension that decides which notebooks the build runs, and how."""

import hashlib
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from myst_nb.core.execute import cache
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ConfigError
from traitlets.config import Config as KernelConfig

import lessons_lib

# Each kernel needs some hundreds of megabytes, and a container may report cores that it cannot use.
KERNELS = min(4, os.cpu_count() or 1)


def prepare_kernels(app: Sphinx, config: Config) -> None:
    """Set what every notebook's kernel inherits."""
    os.environ["LESSONS_STATIC"] = "1"
    # A first import builds the font cache and says so on stderr, which would fail some cell.
    import matplotlib.font_manager  # noqa: F401

    if os.name != "nt":
        cache.single_nb_execution = execute_through_socket_files  # MyST-NB has no setting for this.


def execute_through_socket_files(*arguments: Any, **options: Any) -> Any:
    """Execute a notebook on a kernel that opens no TCP port, and so does not warn of one."""
    with tempfile.TemporaryDirectory() as folder:
        config = KernelConfig({"KernelManager": {"transport": "ipc", "ip": f"{folder}/kernel"}})
        # Jupyter interrupts a kernel to shut it down, which a busy one would log as an error.
        quiet = ["--IPKernelApp.log_level=CRITICAL"]
        return single_nb_execution(*arguments, config=config, extra_arguments=quiet, **options)


def key_cache_to_library(app: Sphinx, config: Config) -> None:
    """Drop cached outputs when the library or data change: the cache sees only a cell's code."""
    library = Path(lessons_lib.__file__).parent
    files = [path for path in library.rglob("*") if path.suffix in (".py", ".js")]
    files += [*Path(app.srcdir).glob("book/*.bib"), *Path(app.srcdir).glob("book/appendix/*.json")]
    key = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:16]
    caches = Path(app.outdir).parent / ".jupyter_cache"
    for stale in caches.glob("*"):
        if stale.name != key:
            shutil.rmtree(stale)
    config.nb_execution_cache_path = str(caches / key)


def run_one_chapter(app: Sphinx, config: Config) -> None:
    """Leave all other notebooks unexecuted if LESSONS_CHAPTER gives the start of one's name."""
    if start := os.environ.get("LESSONS_CHAPTER"):
        names = {path.name for path in Path(app.srcdir, "book").rglob("*.ipynb")}
        others = [name for name in names if not name.startswith(start)]
        if len(others) == len(names):
            raise ConfigError(f"No notebook's name starts with {start}.")
        config.nb_execution_excludepatterns = sorted(others)  # A new order would reread every page.


def reread_chapter(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
    """Return the chapter that LESSONS_CHAPTER names, so that its warnings show even if unedited."""
    start = os.environ.get("LESSONS_CHAPTER")
    return [page for page in env.found_docs if start and Path(page).name.startswith(start)]


def fill_cache(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Run the notebooks side by side: MyST-NB would run them one by one, as it reads them.

    A notebook that fails stays out of the cache, so MyST-NB runs it again and reports the error.
    """
    if app.config.nb_execution_excludepatterns:  # Only one chapter is to run.
        return
    store = get_cache(app.config.nb_execution_cache_path)
    paths = [Path(env.doc2path(page)) for page in pages]
    paths = [path for path in paths if path.suffix == ".ipynb" and not _is_cached(store, path)]
    if len(paths) < 2:
        return
    with ThreadPoolExecutor(KERNELS) as pool:
        for path, result in zip(paths, pool.map(partial(_run, app.config), paths)):
            if result.err is None:
                bundle = CacheBundleIn(result.nb, str(path))
                store.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)


def _is_cached(store: JupyterCacheAbstract, path: Path) -> bool:
    try:
        store.match_cache_file(str(path))
    except KeyError:
        return False
    return True


def _run(config: Config, path: Path) -> ExecutionResult:
    return cache.single_nb_execution(
        nbformat.read(path, 4),
        cwd=str(path.parent),
        timeout=config.nb_execution_timeout,
        allow_errors=config.nb_execution_allow_errors,
    )


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    for step in (prepare_kernels, key_cache_to_library, run_one_chapter):
        app.connect("config-inited", step)
    app.connect("env-get-outdated", reread_chapter)
    app.connect("env-before-read-docs", fill_cache)
    return {"parallel_read_safe": True}
