# SPDX-License-Identifier: GPL-2.0
# The user-space programs, each built into build/bin. Run from the top of the checkout.

BIN := build/bin
CFLAGS ?= -O2 -g
# The scheme headers are the kernel's, and like it do without strict aliasing.
USER_FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	-Wno-missing-field-initializers -fno-strict-aliasing -Iinclude -Itools/include
HEADERS := $(wildcard include/linux/*.h include/linux/tabhash/*.h tools/include/linux/*.h \
	tools/*/*.h userspace-tests/*.h userspace-tests/*/*.h module/*.h module/*/*.h \
	kunit/splitmix.h) tools/user.mk
READER := $(addprefix tools/tabhashctl/, capture.c flows.c packet.c pcapng.c) module/signature.c

$(BIN)/tabhashctl: $(sort $(READER) $(wildcard tools/tabhashctl/*.c))
$(BIN)/tabhashctl: LDLIBS += -lpcap -lz

TESTS := userspace-tests/programs
$(BIN)/vectors: $(TESTS)/vectors.c
$(BIN)/debugfs: $(TESTS)/debugfs.c $(addprefix build/include/, kselftest.h kselftest_harness.h)
$(BIN)/debugfs: EXTRA := -isystem build/include -Wno-sign-compare
$(BIN)/traffic: $(TESTS)/traffic.c
$(BIN)/traffic: LDLIBS += -lpcap

$(BIN)/fuzz: $(TESTS)/fuzz.c $(READER)
$(BIN)/fuzz: CC := clang
$(BIN)/fuzz: EXTRA := -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
$(BIN)/fuzz: LDLIBS += -lpcap -lz

$(BIN)/quality: $(wildcard userspace-tests/quality/*.c) $(READER) build/include/linux/jhash.h
$(BIN)/quality: EXTRA := -fopenmp -Ibuild/include
$(BIN)/quality: LDLIBS += -lpcap -lz -lm

# As in the kernel, the compiler makes no vector code of scalar code.
$(BIN)/compare: $(wildcard tools/compare/*.c) $(READER) $(wildcard module/x86/*.S) \
	build/include/linux/jhash.h
$(BIN)/compare: EXTRA := -fno-tree-vectorize -Wa,--noexecstack -Ibuild/include -pthread
$(BIN)/compare: LDLIBS += -lpcap -lz -lm

# The peer and the test harness are the kernel's own.
FROM_KERNEL = source=$$(tools/guest/source.sh) && install -Dm644 "$$source/$(1)/$(@F)" $@
build/include/linux/jhash.h:
	$(call FROM_KERNEL,include/linux)
build/include/kselftest.h build/include/kselftest_harness.h:
	$(call FROM_KERNEL,tools/testing/selftests)

$(BIN)/%: $(HEADERS)
	@test -n '$(filter %.c,$^)' || { echo 'there is no program $*' >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) $(USER_FLAGS) $(CPPFLAGS) $(CFLAGS) $(EXTRA) $(LDFLAGS) $(filter %.c %.S,$^) \
		$(LDLIBS) -o $@
