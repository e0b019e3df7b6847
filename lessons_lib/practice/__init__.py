"""The exercises of the chapters: their checks, hints and solutions.

``exercises.py`` reads them from the chapters, ``answers.py`` understands the many ways to write an
answer, ``expect.py`` is what checks are written with, and ``judging.py`` runs one. ``reader.py``
makes the notebook that a student works in, ``plain.py`` its prose, and ``asking.py`` has the three
calls that it makes.
"""

from lessons_lib.practice.asking import check, hint, solution

__all__ = ["check", "hint", "solution"]
