"""Part IV: Newton's form at any nodes, after Neidinger (2019).

Read in this order:

- Chapter 13: ``sauer.py``, beginning with ``steps``, and then ``rowform.py``, the class of its
  result.
- Chapter 14: ``olver.py``.
"""
