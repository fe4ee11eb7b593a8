PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# The pinned versions have wheels up to Python 3.14.
PINS := $(shell $(PYTHON) -c 'import sys; print("--constraint constraints.txt" * (sys.version_info < (3, 15)))')

.PHONY: reports test lint verify lowest benchmarks

reports: $(VENV)/.installed
	$(BIN)/reportgen build --all

test: $(VENV)/.installed
	$(BIN)/pytest -n auto

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(VENV)/.installed
	$(BIN)/reportgen verify --all

lowest:
	$(PYTHON) -m venv $(VENV)/lowest
	sed -n 's/^    "\([A-Za-z0-9._-]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(VENV)/lowest/pins.txt
	$(VENV)/lowest/bin/pip install --quiet --constraint $(VENV)/lowest/pins.txt --editable . pytest pytest-xdist
	$(VENV)/lowest/bin/reportgen verify ccem-k8 ccem-k8-1 bipm-ri-k1-ce-139 bipm-em-k11b-nml-2004
	$(VENV)/lowest/bin/reportgen build ccem-k4-2017 --format pdf,tex,html,docx --out $(VENV)/lowest/build
	$(VENV)/lowest/bin/pytest -n auto tests/test_notebook.py tests/intake/test_as_shown.py tests/writers/test_figures.py \
		tests/workbench/test_pages.py tests/methods/test_analyse_command.py -k "not nothing_heavy"

benchmarks: $(VENV)/.installed
	$(BIN)/python benchmarks/build.py
	$(BIN)/python benchmarks/estimators.py
	$(BIN)/python benchmarks/workbench.py

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(PINS) --editable '.[dev]'
	touch $@
