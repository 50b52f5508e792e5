# Programs and scripts written against a release keep working. Part of `make test`.

.PHONY: test-released
test-cli: test-released
test-released: $(BUILD)/basin $(BUILD)/$(SONAME)
	BASIN=$(abspath $(BUILD)/basin) CC='$(CC)' $(PYTHON) -m pytest -q tests/released
