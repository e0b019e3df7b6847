"""Settings for the whole test run, notebooks included."""

import os
import tempfile

import nbval.kernel
import pytest
from hypothesis import settings
from jupyter_client import KernelManager
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell

settings.register_profile("course", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("course")

# A test gets the marker of the first path that holds it, or else "quick". So it is in one group.
GROUPS = {
    "tests/released/test_from_git.py": "released",
    "tests/released/test_old_marks.py": "released",
    "tests/browser/test_jupyterlab.py": "lab",
    "tests/book/test_pdf.py": "pdf",
    "tests/book/builds": "slow",
    "tests/browser": "slow",
    "tests/classroom": "slow",
}

LONG_JOBS = ["tests/classroom/test_mock_class", "tests/browser", "tests/classroom", "book"]

# A reader runs the whole notebook and only then moves a slider. By that time a later cell may have
# reused a name that the experiment needs, and an error in a widget's callback fails no cell.
MOVE_EVERY_CONTROL = """
import gc as _gc
from lessons_lib.display.experiments import LiveExperiment as _Live

for _experiment in [o for o in _gc.get_objects() if type(o) is _Live]:
    _first, _name = _experiment.view.value, _experiment.draw.__name__
    assert _experiment.frame() == _first, f"a later cell changed the experiment {_name}"
    for _slider in _experiment.sliders:
        _start = _slider.index
        for _slider.index in (0, len(_slider.options) - 1, _start):
            assert "<img" in _experiment.view.value, (_name, _experiment.view.value)
"""


@pytest.fixture
def kernel_options(pytestconfig):
    """Return the settings for a kernel that a test starts itself."""
    return _kernel_options(pytestconfig)


def pytest_configure(config):
    """Give nbval's kernels the same settings."""
    nbval.kernel.KernelManager = lambda **given: KernelManager(**given, **_kernel_options(config))


def _kernel_options(config):
    # Jupyter picks a free TCP port some time before the kernel binds it, and a parallel test may
    # take it meanwhile. Socket files in a folder of their own cannot collide.
    if os.name == "nt":
        return {}
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    return {"transport": "ipc", "ip": f"{folder.name}/kernel"}


@pytest.hookimpl(tryfirst=True)  # The option -m must see the markers.
def pytest_collection_modifyitems(config, items):
    add_experiment_cells(items)
    for item in items:
        item.add_marker(group_of(item.path, config.rootpath))
    items.sort(key=place_in_queue)


def group_of(path, root):
    """Return the marker of the tests in a file."""
    return next((GROUPS[place] for place in GROUPS if path.is_relative_to(root / place)), "quick")


def place_in_queue(item):
    """Start the long jobs first, so that no worker is left to finish one alone."""
    places = (place for place, start in enumerate(LONG_JOBS) if item.nodeid.startswith(start))
    return next(places, len(LONG_JOBS))


def add_experiment_cells(items):
    """End each notebook with a cell that moves its experiments' controls to both ends."""
    last_cells = {item.parent: item for item in items if isinstance(item, IPyNbCell)}
    for notebook, last in last_cells.items():
        extra = IPyNbCell.from_parent(
            notebook,
            name="experiments",
            cell_num=last.cell_num + 1,
            cell=new_code_cell(MOVE_EVERY_CONTROL),
            options=last.options,
        )
        items.insert(items.index(last) + 1, extra)


def pytest_terminal_summary(terminalreporter):
    """Say in one line if the browser tests were skipped."""
    skipped = terminalreporter.stats.get("skipped", [])
    if any("Chromium" in str(report.longrepr) for report in skipped):
        terminalreporter.write_line(
            "Browser tests SKIPPED: no Chromium on PATH or in $CHROMIUM.", yellow=True, bold=True
        )
