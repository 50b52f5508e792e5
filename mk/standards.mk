# make test-standards    every code of every LDPC standard, published error rates, and PEG floors

.PHONY: test-standards
test-standards: $(BUILD)/basin run-test_ldpc_standards
	BASIN=$(abspath $(BUILD)/basin) $(PYTHON) -m pytest -q -s tests/long/ldpc_error_rates.py
