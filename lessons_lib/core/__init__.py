"""What several parts of the book share. No chapter needs it to be read.

``interpolant.py`` is the interface of every interpolant, ``limits.py`` has every size limit, and
``checks.py`` converts a caller's input, once, to floats or fractions.
"""
