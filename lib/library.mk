# SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
# libtabhash, built into build/lib. scripts/user.mk includes this.

LIB := build/lib
SONAME := libtabhash.so.1
LIBDIR ?= $(PREFIX)/lib

EXPORTED := $(filter-out compat map rhashtable skb, \
	$(basename $(notdir $(wildcard include/linux/tabhash/*.h))))
LIB_HEADERS := $(EXPORTED:%=$(LIB)/include/tabhash/%.h) \
	$(patsubst lib/%,$(LIB)/%,$(wildcard lib/include/*.h lib/include/*/*.h))
LIB_SOURCES := $(wildcard lib/*.c) module/signature.c \
	$(if $(filter __x86_64__,$(shell $(CC) $(CPPFLAGS) $(CFLAGS) -dM -E -xc /dev/null)), \
		$(wildcard module/x86/*.S))
LIB_OBJECTS := $(LIB_SOURCES:%=$(LIB)/objects/%.o)

.PHONY: library install-library uninstall-library FORCE
library: $(LIB)/$(SONAME) $(LIB)/libtabhash.a $(LIB_HEADERS)

$(LIB)/include/%.h: lib/include/%.h
	install -Dm644 $< $@

$(LIB)/include/tabhash/%.h: include/linux/tabhash/%.h lib/export.sed
	@mkdir -p $(@D)
	sed -Ef lib/export.sed $< >$@

# This file changes when the compiler or its flags do, and then everything is built again.
LIB_CC := $(CC)
export LIB_SETTINGS := $(CC) $(AR) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)
$(LIB)/settings: FORCE
	@mkdir -p $(@D)
	@now=$$(printenv LIB_SETTINGS; $(LIB_CC) --version); [ "$$now" = "$$(cat $@ 2>/dev/null)" ] || \
		printf '%s\n' "$$now" >$@

$(LIB)/objects/%.o: % $(HEADERS) $(LIB_HEADERS) $(LIB)/settings
	@mkdir -p $(@D)
	$(CC) $(USER_FLAGS) -I$(LIB)/include $(CPPFLAGS) $(CFLAGS) -fPIC -Wa,--noexecstack -c $< -o $@

$(LIB)/libtabhash.a: $(LIB_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(LIB)/$(SONAME): $(LIB_OBJECTS) lib/libtabhash.map
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,-z,defs \
		-Wl,--version-script=lib/libtabhash.map $(LIB_OBJECTS) -o $@

install-library: library
	install -Dm644 -t '$(DESTDIR)$(PREFIX)/include' $(LIB)/include/*.h
	install -Dm644 -t '$(DESTDIR)$(PREFIX)/include/tabhash' $(LIB)/include/tabhash/*.h
	install -Dm644 -t '$(DESTDIR)$(PREFIX)/share/man/man3' lib/libtabhash.3
	install -Dm644 -t '$(DESTDIR)$(LIBDIR)' $(LIB)/libtabhash.a
	install -Dm755 $(LIB)/$(SONAME) '$(DESTDIR)$(LIBDIR)/libtabhash.so.$(VERSION)'
	ln -sf libtabhash.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libtabhash.so'
	sed '1d; s|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
		lib/tabhash.pc.in >$(LIB)/tabhash.pc
	install -Dm644 -t '$(DESTDIR)$(LIBDIR)/pkgconfig' $(LIB)/tabhash.pc

uninstall-library:
	rm -rf '$(DESTDIR)$(PREFIX)/include/tabhash'
	rm -f '$(DESTDIR)$(PREFIX)'/include/tabhash.h '$(DESTDIR)$(PREFIX)'/include/tabhash.bpf.h \
		'$(DESTDIR)$(PREFIX)/share/man/man3/libtabhash.3' \
		'$(DESTDIR)$(LIBDIR)'/libtabhash.* '$(DESTDIR)$(LIBDIR)/pkgconfig/tabhash.pc'
