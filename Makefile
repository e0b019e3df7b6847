PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
PEERS := $(READY:=-peers)

UPDATE := $(BIN)/jupyter-book build . -W --keep-going -n -q
# --all reads every page again, so that a warning cannot hide behind an earlier build.
BUILD := $(UPDATE) --all

# This file is as old as the start of the last build, and exists only if that build succeeded.
BUILT := _build/html/.built
SOURCES := $(wildcard book lessons_lib _config.yml _toc.yml Makefile) $(READY)

# Our matrices are small: more threads only fight over the cores.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: book fresh-book chapter test lint clean
.PHONY: pdf test-pdf test-lab tex bench

book: $(READY)
	@rm -f $(BUILT) && mkdir -p _build && touch _build/started
	$(BUILD)
	@mv _build/started $(BUILT)
	@echo "Open file://$(CURDIR)/_build/html/index.html"

fresh-book: $(READY)
	@test -f $(BUILT) && test -z "$$(find $(SOURCES) -newer $(BUILT))" || $(MAKE) book

chapter: $(READY)
	@test -n "$(N)" || { echo "Name the chapter, as in: make chapter N=03"; exit 2; }
	LESSONS_CHAPTER=$(N) $(UPDATE) --path-output _build/chapter
	@find "$(CURDIR)/_build/chapter/_build/html/book" -name "$(N)*.html" | sed "s|^|Open file://|"

test: fresh-book
	$(BIN)/pytest -q -n 2 --dist loadscope --no-loadscope-reorder

test-lab: $(READY)
	LESSONS_RUN_ALL=1 $(BIN)/pytest -q -n 2 tests/browser/test_jupyterlab.py

# The site comes last, so that it links to the PDF.
pdf: tex $(READY)
	$(BUILD) --builder latex
	$(BIN)/python book/_ext/typeset.py _build/latex/course.tex
	$(BUILD)
	@echo "Open file://$(CURDIR)/_build/course.pdf"

test-pdf: pdf
	LESSONS_PDF=1 $(BIN)/pytest -q tests/book/test_pdf.py tests/browser/test_subpath.py

tex:
	@missing=$$(.ci/missing-tex) && test -z "$$missing" || { \
	  echo "The PDF needs TeX and its fonts. On Debian or Ubuntu, run:"; \
	  echo "  sudo apt-get install --no-install-recommends $$missing"; exit 2; } >&2

# ARGS holds words that choose the jobs, as in ARGS="newton minterpy", or else --save.
bench: $(PEERS)
	$(BIN)/python tests/benchmarks/run.py $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf _build

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "The course needs Python 3.11 or later. Name one, as in: make book PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

$(PEERS): $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@
