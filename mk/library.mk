# Basin as a library: tests of Python, plug-ins and the examples, and the speed from Python.

.PHONY: test-library
test-cli: test-library
test-library: $(BUILD)/basin $(BUILD)/libbasin.so.0
	BASIN=$(abspath $(BUILD)/basin) CC='$(CC)' $(PYTHON) -m pytest -q tests/library

.PHONY: bench-library
bench-library: $(BUILD)/basin $(BUILD)/libbasin.so.0
	PYTHONPATH=analysis BASIN_LIBRARY=$(BUILD)/libbasin.so.0 $(PYTHON) bench/library.py $(abspath $(BUILD)/basin)
