# SPDX-License-Identifier: GPL-2.0
# The user-space programs, each built into build/bin. Run from the top of the checkout.

BIN := build/bin
CFLAGS ?= -O2 -g
# The scheme headers are the kernel's, and like it do without strict aliasing.
USER_FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	-Wno-missing-field-initializers -fno-strict-aliasing -Iinclude -Itools/include
HEADERS := $(wildcard include/linux/*.h include/linux/tabhash/*.h tools/include/linux/*.h \
	tools/*/*.h userspace-tests/*.h userspace-tests/*/*.h module/*.h module/*/*.h) tools/user.mk
READER := $(addprefix tools/tabhashctl/, capture.c flows.c packet.c pcapng.c) module/signature.c

$(BIN)/tabhashctl: $(sort $(READER) $(wildcard tools/tabhashctl/*.c))
$(BIN)/tabhashctl: LDLIBS += -lpcap -lz

$(BIN)/%: $(HEADERS)
	@test -n '$(filter %.c,$^)' || { echo 'there is no program $*' >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) $(USER_FLAGS) $(CPPFLAGS) $(CFLAGS) $(EXTRA) $(LDFLAGS) $(filter %.c %.S,$^) \
		$(LDLIBS) -o $@
