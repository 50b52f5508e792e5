# C tests (cmocka, tests/unit) and tests of the program (pytest, tests/cli and tests/analysis).

UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(sort $(wildcard tests/unit/test_*.c)))
SUPPORT_OBJECTS := $(call objects_of,$(sort $(wildcard tests/support/*.c)))

$(SUPPORT_OBJECTS) $(patsubst $(BUILD)/tests/%,$(BUILD)/obj/tests/unit/%.o,$(UNIT_TESTS)): | $(BUILD)/test-libraries-found

$(BUILD)/tests/libsupport.a: $(SUPPORT_OBJECTS)
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/tests/test_%: $(BUILD)/obj/tests/unit/test_%.o $(BUILD)/tests/libsupport.a $(BUILD)/libbasin.a
	@$(LINK) -o $@ $^ -lcmocka $(DEPENDENCY_LIBS)

# `make run-test_random` runs one C test.
run-test_%: $(BUILD)/tests/test_% FORCE
	$(RUN_WITH) $<

# `make test/src/codes/product` runs those named after that folder, or that include its headers.
tests_of = $(patsubst tests/unit/%.c,run-%,$(sort $(wildcard tests/unit/test_$(notdir $(1:/=))*.c) \
    $(shell grep -l '^.include "$(1:/=)/' tests/unit/test_*.c)))
test/src/%: FORCE
	@$(if $(call tests_of,$*),$(MAKE) $(PARALLEL) --output-sync=target $(call tests_of,$*),\
	    echo "No C test belongs to src/$*." >&2; false)

.PHONY: test test-unit test-cli test-analysis test-sanitized
test:
	@$(MAKE) $(PARALLEL) --output-sync=target test-cli test-analysis test-unit
test-unit: $(patsubst $(BUILD)/tests/%,run-%,$(UNIT_TESTS))
test-cli test-analysis: test-%: $(BUILD)/basin
	BASIN=$(abspath $(BUILD)/basin) $(PYTHON) -m pytest -q tests/$*

# The C tests under AddressSanitizer and UndefinedBehaviorSanitizer. All instruction sets share the
# kernels' source, so by default only the one that this processor picks is instrumented.
# SANITIZED_ISAS='portable avx2 avx512' takes twice as long.
SANITIZED_ISAS ?= $(shell grep -qw avx512bw /proc/cpuinfo && echo avx512 || \
    { grep -qw avx2 /proc/cpuinfo && echo avx2 || echo portable; })
test-sanitized:
	@$(MAKE) $(PARALLEL) --silent $(LIBRARY_OBJECTS) $(SUPPORT_OBJECTS)
	@rm -f $(BUILD)/sanitized/libbasin.a $(BUILD)/sanitized/tests/libsupport.a
	@$(MAKE) $(PARALLEL) --output-sync=target BUILD=$(BUILD)/sanitized test-unit \
	    LENDER=$(BUILD) BORROWED_ISAS='$(filter-out $(SANITIZED_ISAS),$(ISAS))' \
	    CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'
