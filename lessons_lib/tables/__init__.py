"""Chapter 19: tables of measurements, read from files as people save them.

``reading.py`` is the entrance. Behind it ``cells.py`` splits the file, ``headers.py`` finds the
data, ``columns.py`` names them and ``numerals.py`` reads the numbers.
"""

from lessons_lib.tables.reading import Table, read, read_points

__all__ = ["read", "read_points", "Table"]
