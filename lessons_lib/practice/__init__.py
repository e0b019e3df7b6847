"""The exercises of the chapters: their checks, hints and solutions.

``exercises.py`` reads them from the chapters, ``answers.py`` understands the many ways to write an
answer, ``expect.py`` is what checks are written with, and ``judging.py`` runs one.
"""
