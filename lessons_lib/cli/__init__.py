"""The ``lessons`` command. ``parser.py`` has its options, and calls on the other files."""

from lessons_lib.cli.parser import main

__all__ = ["main"]
