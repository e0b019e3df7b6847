"""Time the library beside its peers, on one thread. Exit with 1 if any answers differ.

Words choose the jobs whose description holds them all, as in `run.py newton minterpy`. The words
races, growth, imports and redraws choose whole sections.
"""

import argparse
import importlib
import json
import os
import sys
from functools import cache

# The libraries read these as they load, so this comes before any of them is imported.
for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

import figures  # noqa: E402
from harness import Absent  # noqa: E402

FILES = ["grids_and_powers", "scattered", "blends"]
SAVED = figures.ROOT / "book/appendix/speed.json"
PACKAGES = ["lessons_lib", "lessons_lib.fitting", "lessons_lib.tables"]
SLOWEST = 10
RACE_COLUMNS = ["ours", "peer", "ratio", "must", "aim", "our MB", "peer MB"]


def main():
    arguments = parse()
    words = [word.lower() for word in arguments.words]
    named = [section for section in SECTIONS if section in words]
    words = [word for word in words if word not in SECTIONS]
    chosen = lambda *parts: all(word in " ".join(parts).lower() for word in words)
    # Finding the experiments means running the book, which stray words should not set off.
    sections = named or [section for section in SECTIONS if section != "redraws" or not words]
    found = {section: list(SECTIONS[section](chosen)) for section in sections}
    if not any(found.values()):
        return f"No job's description holds all of: {' '.join(arguments.words)}."
    if wrong := [row for row in found.get("races", []) if row.get("agree") is False]:
        return f"The answers differ in {len(wrong)} race(s)."
    if arguments.save:
        if absent := [row["peer"] for row in found["races"] if row.get("absent")]:
            return f"Nothing is saved: the speed page needs {' and '.join(absent)}."
        save(found)
    return 0


def parse():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--save", action="store_true", help="write book/appendix/speed.json")
    arguments = parser.parse_args()
    if arguments.save and arguments.words:
        parser.error("--save records a whole run, so it takes no words")
    return arguments


def races(chosen):
    work = None
    for file, race in jobs("races"):
        if isinstance(race, Absent):
            print(f"{race.peer} is left out: {race.reason}")
            yield {"peer": race.peer, "absent": True}
        elif chosen(file, race.work, race.size, race.peer):
            if work != (work := f"{race.work}, beside {race.peer}"):
                heading("Races. The ratio is the peer's time over ours.", *RACE_COLUMNS)
                print(work)
            row = figures.of_race(race)
            if row["agree"]:
                times = [duration(row["our_seconds"]), duration(row["their_seconds"])]
                keys = ["ratio", "must", "aim", "our_megabytes", "their_megabytes"]
                show(race.size, times + [number(row[key]) for key in keys], row["verdict"])
            else:
                show(race.size, [], "THE ANSWERS DIFFER")
            yield row


def growth(chosen):
    for file, job in jobs("growths"):
        if chosen(file, job.method, job.unit):
            heading("Growth. The time goes as the size to the power shown.")
            row = figures.of_growth(job)
            print(f"{job.method}: power {row['exponent']:.2f}")
            show(job.unit, [f"{size:,}" for size in row["sizes"]])
            show("time", map(duration, row["seconds"]))
            if (share := row["refit_share"]) is not None:
                show("refit, at most", [f"{share:.1%}"], "of a fit")
            if (memory := row["million_megabytes"]) is not None:
                remark = "beyond input and output" + over("million_megabytes", memory)
                show("a million points", [f"{memory:.1f} MB"], remark)
            yield row


def imports(chosen):
    for module in filter(chosen, PACKAGES):
        heading("Imports in a fresh Python: our files, and their dependencies.", "ours", "theirs")
        row = figures.of_import(module)
        show(module, [duration(row["own_seconds"]), duration(row["dependency_seconds"])])
        yield row


def redraws(chosen):
    heading("The slowest redraws of live experiments. Finding them runs the book.")
    times = [pair for pair in importlib.import_module("redraws").redraws() if chosen(pair[0])]
    for place, (name, time) in enumerate(sorted(times, key=lambda pair: -pair[1])):
        remark = over("redraw_seconds", time)
        if place < SLOWEST or remark:
            show(name, [duration(time)], remark)
        yield {"experiment": name, "seconds": time}


SECTIONS = {section.__name__: section for section in (races, growth, imports, redraws)}


def jobs(kind):
    """Yield the jobs one at a time, so that each is measured before the next is made."""
    for file in FILES:
        for job in getattr(importlib.import_module(file), kind)():
            yield file, job


def save(found):
    record = {"machine": figures.machine(), "limits": figures.LIMITS} | found
    rounded = json.loads(json.dumps(record), parse_float=lambda text: float(f"{float(text):.4g}"))
    SAVED.write_text(json.dumps(rounded, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    print(f"\nWrote {os.path.relpath(SAVED)}.")


@cache
def heading(text, *columns):
    """Print a section's heading, the first time only."""
    print(f"\n{text}", flush=True)
    if columns:
        show("", columns)


def show(label, cells, remark=""):
    line = f"  {label:28}{''.join(f'{cell:>10}' for cell in cells)}  {remark}"
    print(line.rstrip(), flush=True)


def over(limit, value):
    return " (OVER THE LIMIT)" if value > figures.LIMITS[limit] else ""


def number(value):
    return "" if value is None else f"{float(f'{value:.3g}'):g}"


def duration(time):
    return f"{number(time)} s" if time >= 1 else f"{number(1000 * time)} ms"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ModuleNotFoundError as error:
        sys.exit(f"{error}. Run `make bench`, which installs the peers.")
