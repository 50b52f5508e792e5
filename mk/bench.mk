# Speed, as ratios within one run. Needs `make deps-bench`.

$(BUILD)/bench/itpp: bench/itpp.cpp
	@$(PKG_CONFIG) --exists itpp || { echo "Missing: libitpp-dev. Run 'make deps-bench'." >&2; exit 1; }
	@mkdir -p $(@D)
	$(CXX) -Wall -Wextra $(CFLAGS) -o $@ $< $(shell $(PKG_CONFIG) --cflags --libs itpp 2>/dev/null)

# BENCH_FLAGS='--rounds 3 turbo' gives a shorter run. RELEASED names the program of an earlier
# release, to compare with.
.PHONY: bench
bench: $(BUILD)/basin $(BUILD)/bench/itpp
	$(PYTHON) bench/speed.py --basin $(BUILD)/basin --itpp $(BUILD)/bench/itpp \
	    $(addprefix --released ,$(RELEASED)) $(BENCH_FLAGS)
