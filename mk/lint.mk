# Formatters and linters. `make tidy/src/base/error.c` checks one file.

C_FILES := $(sort $(shell find include src tests bench examples -name '*.[ch]' 2>/dev/null))
CXX_FILES := $(sort $(shell find tests bench -name '*.cpp' 2>/dev/null))
LINT_TOOLS ?= $(BUILD)/lint-tools

.PHONY: lint format lint-format lint-tidy lint-warnings lint-includes lint-python lint-shell
lint: lint-format lint-tidy lint-warnings lint-includes lint-python lint-shell

format:
	@clang-format -i $(C_FILES) $(CXX_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES) $(CXX_FILES)

# The analyser's default of 225000 states a function takes several times as long.
TIDY_STATES ?= 15000
TIDY_FLAGS = $(INCLUDES) $(WARNINGS) -std=c11 -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_STATES)
lint-tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))
tidy/%: $(BUILD)/build_identity.h FORCE
	@found=$$(clang-tidy --quiet $* -- $(TIDY_FLAGS) 2>&1) || { echo "$$found"; exit 1; }

# The C that no build of `make test` compiles.
lint-warnings:
	$(CC) $(INCLUDES) $(WARNINGS) -Werror -std=c11 -fsyntax-only $(wildcard examples/*.c tests/cross/*.c tests/fuzz/*.c)

lint-includes:
	$(PYTHON) mk/check-includes.py

lint-shell:
	shellcheck .ci/run $(shell find mk slurm tests share -name '*.sh' -o -name '*.sbatch' -o -name '*.bash')

$(LINT_TOOLS)/bin/ruff:
	$(PYTHON) -m venv --system-site-packages $(LINT_TOOLS)
	$(LINT_TOOLS)/bin/pip install --quiet ruff==0.6.9 mypy==1.11.2

lint-python: $(LINT_TOOLS)/bin/ruff
	$(LINT_TOOLS)/bin/ruff check .
	$(LINT_TOOLS)/bin/ruff format --check .
	$(LINT_TOOLS)/bin/mypy
