PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
READY := .venv/.installed
PEERS := $(READY:=-peers)

# Unlike pip's option -c, these variables reach the build backend too. Older pips read only the first.
LOCK := constraints.txt
INSTALL := PIP_CONSTRAINT=$(LOCK) PIP_BUILD_CONSTRAINT=$(LOCK) $(BIN)/python -m pip install --quiet

# conftest.py gives each test one marker, by its path, and each marker has one target here.
PYTEST := $(BIN)/pytest -q
BY_FILE := -n 2 --dist loadscope --no-loadscope-reorder

UPDATE := $(BIN)/jupyter-book build . -W --keep-going -n -q
# --all reads every page again, so that a warning cannot hide behind an earlier build.
BUILD := $(UPDATE) --all

# This file is as old as the start of the last build, and exists only if that build succeeded.
BUILT := _build/html/.built
SOURCES := $(wildcard book lessons_lib _config.yml _toc.yml Makefile) $(READY)

# Our matrices are small: more threads only fight over the cores.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: book fresh-book serve chapter pdf tex bench lint lock clean
.PHONY: test test-all test-released test-lab test-pdf

book: $(READY)
	@rm -f $(BUILT) && mkdir -p _build && touch _build/started
	$(BUILD)
	@mv _build/started $(BUILT)
	@echo "Open file://$(CURDIR)/_build/html/index.html, or run the exercises too with: make serve"

fresh-book: $(READY)
	@test -f $(BUILT) && test -z "$$(find $(SOURCES) -newer $(BUILT))" || $(MAKE) book

# A browser runs Python only in a page that is served. No other machine can reach this address.
serve: fresh-book
	$(BIN)/python -u -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

chapter: $(READY)
	@test -n "$(N)" || { echo "Name the chapter, as in: make chapter N=03"; exit 2; }
	LESSONS_CHAPTER=$(N) $(UPDATE) --path-output _build/chapter
	@find "$(CURDIR)/_build/chapter/_build/html/book" -name "$(N)*.html" | sed "s|^|Open file://|"

test: $(READY)
	$(PYTEST) -m quick $(BY_FILE)

test-all: test fresh-book
	$(PYTEST) -m slow $(BY_FILE)

test-released: $(READY)
	$(PYTEST) -m released -n 2

test-lab: $(READY)
	LESSONS_RUN_ALL=1 $(PYTEST) -m lab -n 2

# The site comes last, so that it links to the PDF.
pdf: tex $(READY)
	$(BUILD) --builder latex
	$(BIN)/python book/_ext/typeset.py _build/latex/course.tex
	$(BUILD)
	@echo "Open file://$(CURDIR)/_build/course.pdf"

test-pdf: pdf
	LESSONS_PDF=1 $(PYTEST) -m pdf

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

# Versions that still fit are kept, unless ARGS says otherwise, as in ARGS="--upgrade-package numpy".
# uv has its own environment, because ours cannot be made while the lock contradicts pyproject.toml.
lock:
	$(PYTHON) -m venv _build/uv
	_build/uv/bin/python -m pip install --quiet uv
	_build/uv/bin/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
	  --quiet --no-annotate --custom-compile-command "make lock" --output-file $(LOCK) $(ARGS)

clean:
	rm -rf _build

$(READY): pyproject.toml $(LOCK)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "The course needs Python 3.11 or later. Name one, as in: make book PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[dev]"
	touch $@

$(PEERS): $(READY)
	$(INSTALL) --editable ".[bench]"
	touch $@
