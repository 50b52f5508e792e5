# The same bits on targets that this machine cannot run natively. Both compare a digest of many
# decoders' results with that of the ordinary build.
#   make test-aarch64     the portable kernels under qemu-user, on Debian; needs `make deps-cross`
#   make test-emulated    the AVX-512 kernels through SIMDe, on a processor that has only AVX2;
#                         also checks tests/digests with them

CODEC_TESTS = $(addprefix run-,$(basename $(notdir $(wildcard $(addprefix tests/unit/test_,$(addsuffix *.c,\
    elementary random channel observe frames product trellis graph orbits))))))
SYSROOT = $(abspath $(BUILD))/aarch64/sysroot
AARCH64 = BUILD=$(BUILD)/aarch64 CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
    WITHOUT='src/archive/% src/cluster/% src/api/%' HDF5_CFLAGS= MPI_CFLAGS= HDF5_LIBS= MPI_LIBS= LIBRARIES= MATIO= \
    CPPFLAGS='-isystem $(SYSROOT)/usr/include' \
    LDFLAGS='-L$(SYSROOT)/usr/lib/aarch64-linux-gnu -Wl,--allow-shlib-undefined' \
    DEPENDENCY_LIBS='-lyaml -lz -l:libgsl.a -l:libgslcblas.a -lglpk -lm -pthread' \
    RUN_WITH='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(SYSROOT)/usr/lib/aarch64-linux-gnu:$(SYSROOT)/lib/aarch64-linux-gnu'

$(BUILD)/digest: $(BUILD)/obj/tests/cross/digest.o $(BUILD)/tests/libsupport.a $(BUILD)/libbasin.a
	@$(LINK) -o $@ $< $(BUILD)/tests/libsupport.a $(BUILD)/libbasin.a -lcmocka $(DEPENDENCY_LIBS)

$(BUILD)/digest.txt: $(BUILD)/digest
	$(RUN_WITH) $< >$@

.PHONY: test-aarch64 test-emulated
test-aarch64: $(BUILD)/digest.txt
	test -d $(SYSROOT)/usr || sh tests/cross/fetch-arm64.sh $(SYSROOT)
	@$(MAKE) $(PARALLEL) --output-sync=target $(AARCH64) $(BUILD)/aarch64/digest.txt $(CODEC_TESTS)
	diff $(BUILD)/digest.txt $(BUILD)/aarch64/digest.txt

test-emulated: $(BUILD)/digest.txt
	@$(MAKE) $(PARALLEL) --output-sync=target BUILD=$(BUILD)/emulated EMULATE_AVX512=1 \
	    $(BUILD)/emulated/digest.txt $(BUILD)/emulated/basin $(CODEC_TESTS)
	diff $(BUILD)/digest.txt $(BUILD)/emulated/digest.txt
	BASIN=$(abspath $(BUILD)/emulated/basin) DIGEST_ISAS=avx512 \
	    $(PYTHON) -m pytest -q tests/cli/test_digests.py
