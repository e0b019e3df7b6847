"""The ``lessons`` command: its options in ``parser``, and its work in ``copies`` and ``fit``."""

from lessons_lib.cli.parser import main

__all__ = ["main"]
