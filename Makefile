# Every target makes .venv and installs what it needs, at the versions in requirements.txt.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--constraint requirements.txt --editable

.PHONY: infra chaos schemas kafka up bench-live bench-console console help install install-dev compiled demo test test-install lint format bench clean

help:
	@echo "make demo          recover a 650-flight hub closure into goaround-demo/"
	@echo "make console       the controller's page on a stormy day, until Ctrl-C"
	@echo "make up            the live system on this machine, with Apache Kafka, until Ctrl-C"
	@echo "make kafka         only the broker and its topics [ARGS='--port 9092 --data DIR']"
	@echo "make test          run the tests"
	@echo "make test-install  install from a wheel and from git, and run the demo from each"
	@echo "make lint          ruff, mypy and the import contracts"
	@echo "make infra         rewrite the generated files of infra/"
	@echo "make format        let ruff mend what it can"
	@echo "make schemas       write schemas/ again from the message models"
	@echo "make chaos         kill each part of the live system at work [ARGS='--only crew']"
	@echo "make bench         write docs/performance.md [ROADEF=folder] [AUDITS=folder] [ARGS='--studies hub650']"
	@echo "make bench-live    the live system's benchmarks [AUDITS=folder] [ARGS='--quick']"
	@echo "make bench-console write benchmarks/console.md"

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Goaround needs Python 3.11 or newer: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing Goaround into $(VENV)"
	@$(INSTALL) .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing Goaround and its development tools into $(VENV)"
	@$(INSTALL) '.[dev]'
	@touch $@ $(VENV)/.installed

install: $(VENV)/.installed

install-dev: $(VENV)/.installed-dev

demo: $(VENV)/.installed
	$(BIN)/goaround demo $(ARGS)

console: $(VENV)/.installed
	$(BIN)/goaround console benchmarks/scenarios/hub650/storm $(ARGS)

up: $(VENV)/.installed
	$(BIN)/goaround up $(ARGS)

kafka: $(VENV)/.installed
	$(BIN)/python -m goaround.runtime.servers $(ARGS)

# Once, or each test process would compile the same bytecode and kernels for itself.
compiled: $(VENV)/.installed-dev
	@$(BIN)/python -m compileall -q services
	@plan=$$(mktemp -d) && $(BIN)/goaround recover benchmarks/scenarios/hub650/closed-14-15 \
		--out $$plan --work-limit 1 --workers 1 >/dev/null; rm -rf $$plan

test: compiled
	$(BIN)/python -m goaround.runtime.servers --fetch-only
	$(BIN)/python -m pytest -q -n 2 --dist loadfile $(ARGS)

test-install: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -q -m install tests/e2e/test_install.py $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks $(if $(ROADEF),--roadef "$(ROADEF)") $(if $(AUDITS),--audits "$(AUDITS)") $(ARGS)

bench-live: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.live $(if $(AUDITS),--audits "$(AUDITS)") $(ARGS)

bench-console: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.console

chaos: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.live.chaos $(ARGS)

schemas: $(VENV)/.installed
	$(BIN)/python -m schemas

infra: $(VENV)/.installed-dev
	$(BIN)/python infra/generate.py

clean:
	rm -rf build dist .mypy_cache .ruff_cache .pytest_cache .hypothesis .import_linter_cache
