"""One line on a terminal that says what a command is doing, and for how long."""

import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

WIDTH = 40


class Status:
    """The task in hand. It is shown only if standard error is a terminal."""

    def __init__(self, task: str) -> None:
        self.task, self._start = task, time.monotonic()

    def show(self) -> None:
        """Write the task and the seconds so far over the previous line."""
        _overwrite(f"{self.task}, {time.monotonic() - self._start:.0f} s")

    def count(self, task: str, items: list[Any]) -> Iterator[Any]:
        """Yield the items, and count them off."""
        for number, item in enumerate(items, 1):
            self.task = f"{task}: {number} of {len(items)}"
            self.show()
            yield item


@contextmanager
def working(task: str, interval: float = 1.0) -> Iterator[Status]:
    """Keep a clock running, since one factorisation may take a minute and has no steps to count."""
    status, done = Status(task), threading.Event()

    def tick() -> None:
        while not done.wait(interval):
            status.show()

    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    try:
        yield status
    finally:
        done.set()
        clock.join()
        _overwrite("")


def _overwrite(line: str) -> None:
    if sys.stderr.isatty():
        sys.stderr.write(f"{line:{WIDTH}}\r")
        sys.stderr.flush()


def printable(text: str) -> str:
    """Return text without the characters that would break a line or a terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def as_cell(text: str) -> str:
    """Return text that a spreadsheet takes for neither a formula nor a number.

    In some locales a semicolon starts a new cell, so what follows one is guarded too.

    >>> print(as_cell("depth"), as_cell("=A1"), as_cell("2024"))
    depth '=A1 '2024
    """
    text = re.sub(r'(^|;)(?=[\s"]*[-+=@])', r"\1'", printable(text))
    return "'" + text if re.fullmatch(r"[\d\s.,:/%-]*\d([eE][-+]?\d+)?%?", text) else text
