"""What several parts of the book share. No chapter needs it to be read.

``interpolant`` is the interface of every interpolant, ``limits`` has every size limit, and
``checks`` converts a caller's input, once, to floats or fractions.
"""
