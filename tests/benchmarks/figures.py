"""The figures of each kind of benchmark, as the rows that book/appendix/speed.json holds."""

import math
import os
import platform
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
from harness import megabytes, seconds

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ["numpy", "scipy", "sympy", "python-flint", "minterpy", "numba", "Tasmanian"]
LIMITS = {"million_megabytes": 200, "redraw_seconds": 0.3}
MILLION = 10**6


def of_race(race):
    """Return a race's times and memory. Wrong answers are not timed."""
    row = {key: getattr(race, key) for key in ("work", "size", "peer", "must", "aim")}
    row["agree"] = bool(race.agree(race.ours(), race.theirs()))
    if not row["agree"]:
        return row
    ours, theirs = seconds(race.ours, 0.2), seconds(race.theirs, 0.2)
    # A second turn each, lest a busy moment fall on one side only.
    ours, theirs = _again(race.ours, ours), _again(race.theirs, theirs)
    return row | {
        "our_seconds": ours,
        "their_seconds": theirs,
        "ratio": theirs / ours,
        "verdict": verdict(theirs / ours, race.must, race.aim),
        "our_megabytes": megabytes(race.ours),
        "their_megabytes": megabytes(race.theirs),
    }


def verdict(ratio, must, aim):
    """Return how a ratio stands against its targets or, if it has none, against the peer."""
    if must is not None and ratio < must:
        return "below the must"
    if aim is not None:
        return "meets the aim" if ratio >= aim else "below the aim"
    if must is not None:
        return "meets the must"
    return "ahead" if ratio >= 1 else "behind"


def of_growth(growth):
    """Return a method's times by size, and what it costs to refit and to evaluate."""
    sizes, times, shares, million = [int(n) for n in growth.sizes], [], [], None
    for size in sizes:
        job = growth.prepare(size)
        result = job()
        times.append(seconds(job, 0.2))
        if growth.refit:
            shares.append(seconds(growth.refit(result), 0.1) / times[-1])
        if growth.dim and million is None:
            million = _beyond_input_and_output(result, growth.dim)
    return {
        "method": growth.method,
        "unit": growth.unit,
        "sizes": sizes,
        "seconds": times,
        "exponent": math.log(times[-1] / times[0]) / math.log(sizes[-1] / sizes[0]),
        "refit_share": max(shares, default=None),
        "million_megabytes": million,
    }


def of_import(module):
    """Return the time that a fresh Python spends on our files, and on all that they import."""
    own, others = min((_import_once(module) for _ in range(2)), key=sum)
    return {"module": module, "own_seconds": own, "dependency_seconds": others}


def machine():
    """Return the hardware, and the versions of Python and of the packages."""
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.+)", info.read_text()) if info.exists() else []
    installed = {d.name.lower().replace("_", "-"): d.version for d in metadata.distributions()}
    return {
        "processor": names[0] if names else platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"Python": platform.python_version()}
        | {name: installed[name.lower()] for name in PACKAGES if name.lower() in installed},
    }


def _again(job, best):
    return min(best, seconds(job, 0.2)) if best < 0.5 else best


def _beyond_input_and_output(p, dim):
    x, values = np.random.default_rng(0).random((MILLION, dim)), []
    return megabytes(lambda: values.append(p(x))) - values[0].nbytes / 1e6


def _import_once(module):
    code = f"import sys; print('START', file=sys.stderr); import {module}"
    command = [sys.executable, "-X", "importtime", "-c", code]
    compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # As installed packages are.
    run = subprocess.run(command, cwd=ROOT, env=compiled, capture_output=True, check=True)
    log = run.stderr.decode()
    lines = re.findall(r"import time: +(\d+) \| +\d+ \| +(\w+)", log.partition("START")[2])
    own = sum(int(micro) for micro, package in lines if package == "lessons_lib")
    return own / 1e6, (sum(int(micro) for micro, _ in lines) - own) / 1e6
