"""What the chapters show, in one style, in a notebook, on the site and on paper.

Importing this package applies the book's Matplotlib style, and in JupyterLab keeps the results of
a folded solution folded. It needs the ``notebooks`` extra.

The colours stay distinct with the common kinds of colour blindness:

>>> from lessons_lib import display as book
>>> book.BLUE, book.ORANGE, book.GREEN, book.RED, book.PURPLE, book.GREY
('#0072B2', '#E69F00', '#009E73', '#D55E00', '#CC79A7', '#777777')
"""

from lessons_lib.display import solutions
from lessons_lib.display.experiments import experiment
from lessons_lib.display.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, blank, figure, show
from lessons_lib.display.plots import (
    contours,
    draw_arrow,
    draw_lattice,
    draw_nodes,
    mesh,
    zero_curve,
)
from lessons_lib.display.text import bibliography, equation, expecting, source, table

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "bibliography",
    "blank",
    "contours",
    "draw_arrow",
    "draw_lattice",
    "draw_nodes",
    "equation",
    "expecting",
    "experiment",
    "figure",
    "mesh",
    "show",
    "source",
    "table",
    "zero_curve",
]

solutions.fold_results()
