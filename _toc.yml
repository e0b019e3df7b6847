format: jb-book
root: book/index
parts:
  - caption: Introduction
    numbered: 1
    chapters:
      - file: book/01-why-several-variables
  - caption: I. Indexing
    numbered: 1
    chapters:
      - file: book/indexing/02-multi-indices
      - file: book/indexing/03-power-forms
      - file: book/indexing/04-bernstein-bezier
  - caption: II. The least interpolant
    numbered: 1
    chapters:
      - file: book/least/05-least-space
      - file: book/least/06-elimination-by-degree
      - file: book/least/07-eleven-properties
      - file: book/least/08-floating-point
      - file: book/least/09-beyond-values
  - caption: III. Newton grids
    numbered: 1
    chapters:
      - file: book/newton/10-divided-differences
      - file: book/newton/11-lower-sets
      - file: book/newton/12-high-degree
  - caption: IV. Sauer and Olver
    numbered: 1
    chapters:
      - file: book/sauer_olver/13-newton-sauer
      - file: book/sauer_olver/14-newton-olver
  - caption: V. Blending splines
    numbered: 1
    chapters:
      - file: book/blending/15-sparse-polynomials
      - file: book/blending/16-cardinal-splines
      - file: book/blending/17-boolean-sums
      - file: book/blending/18-gcd-and-matrices
  - caption: Conclusion
    numbered: 1
    chapters:
      - file: book/19-which-method
  - caption: Appendix
    chapters:
      - file: book/appendix/notation
      - file: book/appendix/glossary
      - file: book/appendix/papers
      - file: book/appendix/reference
      - file: book/appendix/reference/indexing
      - file: book/appendix/reference/least
      - file: book/appendix/reference/newton
      - file: book/appendix/reference/sauer-olver
      - file: book/appendix/reference/blending
      - file: book/appendix/reference/data
      - file: book/appendix/reference/display
      - file: book/appendix/speed
      - file: book/appendix/bibliography
      - file: book/appendix/terms
  - caption: In the classroom
    chapters:
      - file: book/appendix/assignments
      - file: book/appendix/teaching
      - file: book/appendix/grading
      - file: book/appendix/publishing
