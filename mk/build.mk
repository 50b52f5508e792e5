# Compiling the library, the program and the C tests.

HDF5_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags hdf5-serial 2>/dev/null || $(PKG_CONFIG) --cflags hdf5 2>/dev/null)
HDF5_LIBS ?= $(shell $(PKG_CONFIG) --libs hdf5-serial 2>/dev/null || $(PKG_CONFIG) --libs hdf5 2>/dev/null || echo -lhdf5)
MPI_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags ompi-c 2>/dev/null || mpicc --showme:compile 2>/dev/null)
MPI_LIBS ?= $(shell $(PKG_CONFIG) --libs ompi-c 2>/dev/null || mpicc --showme:link 2>/dev/null)
DEPENDENCY_CFLAGS := $(patsubst -I%,-isystem %,$(HDF5_CFLAGS) $(MPI_CFLAGS))
DEPENDENCY_LIBS := $(HDF5_LIBS) $(MPI_LIBS) -lyaml -lz -lgsl -lgslcblas -lglpk -lm -ldl -pthread

# These come after CFLAGS: the same bits everywhere depend on them.
EXACT_FLAGS = -std=c11 -ffp-contract=off -fno-fast-math -fno-math-errno
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -Wno-missing-field-initializers
INCLUDES = -D_GNU_SOURCE -Iinclude -Isrc -Itests -I$(BUILD) $(DEPENDENCY_CFLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(INCLUDES) $(WARNINGS) $(CFLAGS) $(EXACT_FLAGS) -pthread -fPIC -fvisibility=hidden -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

ISAS := portable $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
ISA_FLAGS_avx2 = -DBASIN_TARGET_AVX2 -mavx2 -mfma
ISA_FLAGS_avx512 = -DBASIN_TARGET_AVX512 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma
PRECISION_FLAGS_double = -DBASIN_REAL_DOUBLE
VARIANTS := $(foreach isa,$(ISAS),$(isa)-single $(isa)-double)

# Runs the AVX-512 kernels through SIMDe on a processor that has only AVX2. For tests.
ifdef EMULATE_AVX512
ISA_FLAGS_avx512 = -DBASIN_TARGET_AVX512 -DBASIN_EMULATE_AVX512 -mavx2 -mfma -Wno-psabi
$(BUILD)/obj/src/base/isa.o: override CPPFLAGS += -DBASIN_EMULATE_AVX512
endif

# A *_kernel.c file gives one object for each variant; an integer kernel has no double precision.
# Those for BORROWED_ISAS come from the build in LENDER.
kernels_for = $(filter-out $(if $(filter %-double,$(1)),%_int8_kernel.c %_int16_kernel.c),$(filter %_kernel.c,$(2)))
kernel_folder = $(if $(filter $(addsuffix -%,$(BORROWED_ISAS)),$(1)),$(LENDER),$(BUILD))/obj
objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %_kernel.c,$(1))) \
    $(foreach variant,$(VARIANTS),$(patsubst %.c,$(call kernel_folder,$(variant))/%.$(variant).o,\
    $(call kernels_for,$(variant),$(1))))

SOURCES := $(filter-out $(WITHOUT),$(sort $(shell find src -name '*.c')))
LIBRARY_OBJECTS := $(call objects_of,$(filter-out src/cli/%,$(SOURCES)))
PROGRAM_OBJECTS := $(call objects_of,$(filter src/cli/%,$(SOURCES)))

.PHONY: all clean FORCE
all: $(BUILD)/basin $(BUILD)/libbasin.a

$(BUILD)/basin: $(PROGRAM_OBJECTS) $(BUILD)/libbasin.a
	@echo "LD $@"
	@$(LINK) -o $@ $^ $(DEPENDENCY_LIBS)

# Appended, not replaced by name: different folders hold files of one name.
$(BUILD)/libbasin.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c | $(BUILD)/libraries-found
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c -o $@ $<

define kernel_rule
$$(BUILD)/obj/%.$(1)-$(2).o: %.c | $$(BUILD)/libraries-found
	@mkdir -p $$(@D)
	@echo "CC $$< ($(1), $(2))"
	@$$(COMPILE) $$(ISA_FLAGS_$(1)) $$(PRECISION_FLAGS_$(2)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(foreach precision,single double,$(eval $(call kernel_rule,$(isa),$(precision)))))

VERSION := $(shell cat VERSION)
COMMIT := $(shell cat COMMIT 2>/dev/null || { test -e .git && git rev-parse --short=12 HEAD 2>/dev/null; } || echo unknown)

# Rewritten only when it changes, so that nothing else is rebuilt.
$(BUILD)/obj/src/base/version.o: $(BUILD)/build_identity.h
$(BUILD)/build_identity.h: FORCE
	@mkdir -p $(@D)
	@printf '#define BASIN_BUILD_VERSION "%s"\n#define BASIN_BUILD_COMMIT "%s"\n' $(VERSION) $(COMMIT) >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
