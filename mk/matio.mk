# matio reads MATLAB's files. It is used if its header is found; `make MATIO=` builds without it.

MATIO ?= $(shell $(CC) $(CPPFLAGS) -include matio.h -E -x c /dev/null >/dev/null 2>&1 && echo -lmatio)
MATIO := $(MATIO)
DEPENDENCY_LIBS += $(MATIO)

MAT_OBJECTS = $(BUILD)/obj/src/base/array/mat.o $(BUILD)/fuzz/obj/src/base/array/mat.o
$(MAT_OBJECTS): override CPPFLAGS += $(if $(MATIO),,-DBASIN_WITHOUT_MATIO)

# The name of this file changes with the choice, so that installing matio rebuilds its reader.
$(MAT_OBJECTS): $(BUILD)/matio-$(if $(MATIO),found,absent)
$(BUILD)/matio-found $(BUILD)/matio-absent:
	@mkdir -p $(@D) && rm -f $(BUILD)/matio-* && touch $@
