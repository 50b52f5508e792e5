# make install [PREFIX=/usr/local] [DESTDIR=], make uninstall, make dist.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
SONAME = libbasin.so.0
INSTALL_ROOT = $(DESTDIR)$(PREFIX)
INSTALL_LIB = $(DESTDIR)$(LIBDIR)

# Outside the system's own folders, programs need to be told where the library is.
comma := ,
PC_RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir})

all: $(BUILD)/$(SONAME)

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS)
	@echo "LD $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined -o $@ $^ $(DEPENDENCY_LIBS)

$(BUILD)/basin.1: $(BUILD)/basin mk/manual.sh
	@sh mk/manual.sh man $(BUILD)/basin >$@

# Installs each file of the folders $(2) below $(1), keeping its path.
install_tree = for file in $$(find $(2) -type f ! -name '*.pyc'); do \
    install -D -m $$(test -x $$file && echo 755 || echo 644) $$file "$(1)/$$file" || exit 1; done

.PHONY: install uninstall dist
install: all $(BUILD)/basin.1
	install -D -m 755 $(BUILD)/basin "$(INSTALL_ROOT)/bin/basin"
	install -D -m 644 -t "$(INSTALL_ROOT)/include/basin" include/basin/*.h
	install -D -m 644 -t "$(INSTALL_LIB)" $(BUILD)/libbasin.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(INSTALL_LIB)/libbasin.so"
	@sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
	    -e 's|@RPATH@|$(PC_RPATH)|; s|@PRIVATE@|$(DEPENDENCY_LIBS)|' share/basin.pc.in >$(BUILD)/basin.pc
	install -D -m 644 -t "$(INSTALL_LIB)/pkgconfig" $(BUILD)/basin.pc
	install -D -m 644 -t "$(INSTALL_ROOT)/share/man/man1" $(BUILD)/basin.1
	install -D -m 644 share/completion.bash "$(INSTALL_ROOT)/share/bash-completion/completions/basin"
	@$(call install_tree,$(INSTALL_ROOT)/share/basin,jobs slurm examples)
	@$(call install_tree,$(INSTALL_ROOT)/share/doc/basin,README.md docs)
	@to=$$(realpath -m "$(INSTALL_ROOT)/share/basin/python") && cd analysis && $(call install_tree,$$to,basin)
	mkdir -p "$(INSTALL_ROOT)/share/basin/python/basin/_native"
	ln -sfr "$(INSTALL_LIB)/$(SONAME)" "$(INSTALL_ROOT)/share/basin/python/basin/_native/$(SONAME)"

uninstall:
	cd "$(INSTALL_LIB)" && rm -f libbasin.a libbasin.so $(SONAME) pkgconfig/basin.pc
	cd "$(INSTALL_ROOT)" && rm -rf bin/basin include/basin share/basin share/doc/basin \
	    share/man/man1/basin.1 share/bash-completion/completions/basin

# The last commit, with its name in the file COMMIT for the archives' provenance.
dist:
	@mkdir -p $(BUILD)/dist
	git rev-parse --short=12 HEAD >$(BUILD)/dist/COMMIT
	git archive --prefix=basin-$(VERSION)/ --add-file=$(BUILD)/dist/COMMIT -o $(BUILD)/basin-$(VERSION).tar.gz HEAD

.PHONY: test-install
test-install:
	sh tests/install/check.sh $(PYTHON)

docs: docs/commands.md
docs/commands.md: $(BUILD)/basin FORCE
	sh mk/manual.sh markdown $(BUILD)/basin >$@
