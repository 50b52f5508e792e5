# libFuzzer targets, one for each tests/fuzz/fuzz_NAME.c, under ASan and UBSan.
#   make fuzz                         runs them all
#   make fuzz-job FUZZ_SECONDS=600    runs one
# An input that fails is left in $(FUZZ_BUILD); give its path to the target's program to repeat it.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 30
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_FLAGS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

# The readers never run a kernel, so those come from the ordinary build.
FUZZ_SOURCES := $(filter-out src/cli/% src/api/% src/cluster/% src/archive/%,$(SOURCES))
FUZZ_OBJECTS := $(patsubst %.c,$(FUZZ_BUILD)/obj/%.o,$(filter-out %_kernel.c,$(FUZZ_SOURCES))) \
    $(call objects_of,$(filter %_kernel.c,$(FUZZ_SOURCES)))

$(FUZZ_BUILD)/obj/src/base/version.o: $(BUILD)/build_identity.h
$(FUZZ_BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (fuzz)"
	@$(FUZZ_CC) $(INCLUDES) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link $(EXACT_FLAGS) -MMD -MP -c -o $@ $<

# The targets for files need only the readers, which makes them quick to build.
fuzz_objects_of = $(patsubst %.c,$(FUZZ_BUILD)/obj/%.o,$(wildcard $(1)))
FUZZ_READERS := $(call fuzz_objects_of,src/base/array/*.c \
    $(patsubst %,src/base/%.c,buffer compressed error memory parse scanner text_file value))
$(FUZZ_BUILD)/fuzz_job: $(FUZZ_OBJECTS)
$(FUZZ_BUILD)/fuzz_matrix: $(FUZZ_READERS) \
    $(call fuzz_objects_of,src/codes/graph/matrix/*.c src/codes/graph/encoder/*.c)
$(FUZZ_BUILD)/fuzz_recording: $(FUZZ_READERS) \
    $(call fuzz_objects_of,src/channel/recording.c src/channel/recorded/*.c)
FUZZ_SEEDS_matrix = tests/inputs/matrices
FUZZ_SEEDS_recording = tests/inputs/recordings

$(FUZZ_BUILD)/fuzz_%: $(FUZZ_BUILD)/obj/tests/fuzz/fuzz_%.o
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ \
	    $(filter-out $(HDF5_LIBS) $(MPI_LIBS),$(DEPENDENCY_LIBS))

.PHONY: fuzz
fuzz: $(addprefix fuzz-,$(FUZZ_NAMES))

fuzz-%: $(FUZZ_BUILD)/fuzz_% FORCE
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 -verbosity=0 -print_final_stats=1 \
	    -artifact_prefix=$(FUZZ_BUILD)/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
	    $(FUZZ_BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*) $(FUZZ_SEEDS_$*)

-include $(shell find $(FUZZ_BUILD)/obj -name '*.d' 2>/dev/null)
