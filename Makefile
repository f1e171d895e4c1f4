# Each target makes the virtual environment it needs. PYTHON must be 3.11 or later.
PYTHON ?= python3
RUN := .venv
NEWEST_PYTHON ?= python3.13
TEST := .venv-test
# A notebook's cells share a kernel, so each file stays whole on one core.
ON_ALL_CORES := --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
QUICK := $(addprefix tests/, test_every_table.py test_arguments.py test_public_interface.py \
	engine ordinary duration analysis symbolic datasets plots exercises)

.PHONY: run test quick lint lessons docs benchmarks test-oldest test-newest

run: $(RUN)/.installed
	$(RUN)/bin/msl-explore $(ARGS)

# Compiled first, or where Python keeps no bytecode each of the many kernels would do it again.
test: $(TEST)/.installed
	$(TEST)/bin/python -m compileall -q msl_explore
	$(TEST)/bin/python -m pytest --nbval $(ON_ALL_CORES) $(ARGS)

quick: $(TEST)/.installed
	$(TEST)/bin/python -m pytest --quiet $(ON_ALL_CORES) $(QUICK) $(ARGS)

lint: $(TEST)/.installed
	$(TEST)/bin/ruff check .
	$(TEST)/bin/ruff format --check .
	$(TEST)/bin/mypy

# Runs every lesson and stores it as it is committed. ARGS may name notebooks.
lessons: $(TEST)/.installed
	$(TEST)/bin/python tools/store_lessons.py $(ARGS)

docs: $(TEST)/.installed
	$(TEST)/bin/python tools/write_reference.py

benchmarks: $(TEST)/.installed
	for script in tests/benchmarks/bench_*.py; do \
		echo "== $$script"; PYTHONPATH=tests $(TEST)/bin/python $$script || exit 1; \
	done

# The tests against a wheel installed outside the checkout, with the lowest declared versions.
test-oldest: $(TEST)/.installed
	$(TEST)/bin/python tools/test_wheel.py --oldest $(ON_ALL_CORES) $(ARGS)

# The lessons and their exercises, likewise, on a later Python with the newest libraries.
test-newest:
	$(NEWEST_PYTHON) tools/test_wheel.py $(ON_ALL_CORES) lessons tests/exercises $(ARGS)

$(RUN)/.installed: EXTRAS := lab
$(TEST)/.installed: EXTRAS := lab,test
%/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed: make $(MAKECMDGOALS) PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv $*
	$*/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[$(EXTRAS)]"
	touch $@
