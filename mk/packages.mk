# The Debian and Ubuntu packages that the project needs. Only the deps targets install anything.

# header:package, for each library.
LIBRARIES = mpi.h:libopenmpi-dev hdf5.h:libhdf5-dev yaml.h:libyaml-dev zlib.h:zlib1g-dev \
    gsl/gsl_cdf.h:libgsl-dev glpk.h:libglpk-dev
TEST_LIBRARIES = cmocka.h:libcmocka-dev Random123/philox.h:librandom123-dev
packages_of = $(foreach library,$(1),$(lastword $(subst :, ,$(library))))

PACKAGES_deps = build-essential pkg-config openmpi-bin $(call packages_of,$(LIBRARIES) $(TEST_LIBRARIES)) \
    libmatio-dev hdf5-tools iproute2 python3 python3-h5py python3-matplotlib python3-numpy python3-pytest \
    python3-scipy
PACKAGES_deps-bench = $(PACKAGES_deps) libitpp-dev
PACKAGES_deps-lint = $(PACKAGES_deps-bench) clang-format clang-tidy shellcheck python3-venv libsimde-dev git \
    python3-pandas python3-mpi4py
PACKAGES_deps-fuzz = $(PACKAGES_deps) clang libclang-rt-dev
PACKAGES_deps-cross = $(PACKAGES_deps) gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
PACKAGES_deps-slurm = $(PACKAGES_deps) slurmctld slurmd slurm-client munge iproute2

DEPS_TARGETS = deps deps-bench deps-lint deps-fuzz deps-cross deps-slurm
.PHONY: $(DEPS_TARGETS)
$(DEPS_TARGETS):
	@sh mk/install-packages.sh $(PACKAGES_$@)

# Compiling waits for these, so that a missing library is named before the compiler trips over it.
check_libraries = CC='$(CC)' FLAGS='$(INCLUDES)' sh mk/check-libraries.sh $(1) && mkdir -p $(@D) && touch $@
$(BUILD)/libraries-found:
	@$(call check_libraries,$(LIBRARIES))
$(BUILD)/test-libraries-found:
	@$(call check_libraries,$(TEST_LIBRARIES))
