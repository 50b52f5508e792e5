# The study floor against exact values, plain simulation and the union bound: about 20 core-minutes.

.PHONY: test-floors
test-floors: $(BUILD)/basin
	$(LONG_TEST) -s tests/long/floors.py
