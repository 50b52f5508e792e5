# Tests of Basin as a library: from Python, with plug-ins, and the examples.

.PHONY: test-library
test-cli: test-library
test-library: $(BUILD)/basin $(BUILD)/libbasin.so.0
	BASIN=$(abspath $(BUILD)/basin) CC='$(CC)' $(PYTHON) -m pytest -q tests/library
