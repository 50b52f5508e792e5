# make test-standards    every code of every LDPC and polar standard, published error rates, PEG floors

.PHONY: test-standards
test-standards: $(BUILD)/basin run-test_ldpc_standards $(BUILD)/tests/test_polar_code
	EVERY_POLAR_SIZE=1 $(BUILD)/tests/test_polar_code
	BASIN=$(abspath $(BUILD)/basin) $(PYTHON) -m pytest -q -s tests/long/ldpc_error_rates.py \
	    tests/long/polar_error_rates.py
