"""Chapter 19: tables of measurements, read from files as people save them.

``reading`` is the entrance. Behind it ``cells`` splits the file, ``headers`` finds the data,
``columns`` names them and ``numerals`` reads the numbers.
"""

from lessons_lib.tables.reading import Table, points_and_notes, read, read_points

__all__ = ["Table", "points_and_notes", "read", "read_points"]
