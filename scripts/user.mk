# SPDX-License-Identifier: GPL-2.0
# The user-space programs, each built into build/bin. Run from the top of the checkout.

BIN := build/bin
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
# Shared code has four homes on the include path: include/ for the hashes, lib/shim for the kernel
# names that they use, tools/tabhashctl for <reader/*.h>, and the top for <fixtures/*.h>.
INCLUDES := -Iinclude -Ilib/shim -Itools/tabhashctl -idirafter .
# The hashes are the kernel's code, which is compiled without strict aliasing.
USER_FLAGS = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	-Wno-missing-field-initializers -fno-strict-aliasing $(INCLUDES)
HEADERS := $(shell find $(wildcard fixtures include lib tools samples benchmarks userspace-tests) \
	-name '*.h') scripts/user.mk
READER := $(wildcard tools/tabhashctl/reader/*.c) module/signature.c
READER_LIBS := -lpcap -lz -lzstd -llzma -lbz2 -llz4

include lib/library.mk

$(BIN)/tabhashctl: $(wildcard tools/tabhashctl/*.c) $(READER) $(LIB)/libtabhash.a dkms.conf
$(BIN)/tabhashctl: EXTRA := -DTABHASH_VERSION='"$(VERSION)"'
$(BIN)/tabhashctl: LDLIBS += $(READER_LIBS)
$(BIN)/tabhashctl: | build/tabhashctl.1
build/tabhashctl.1: tools/tabhashctl/tabhashctl.1 tools/tabhashctl/main.c
	@mkdir -p $(@D)
	sed -n 's/-/\\-/g; s/^"\(.*\)\\n";*$$/\1/p' $(lastword $^) | \
		sed '/text of --help here/r /dev/stdin' $< >$@

TESTS := userspace-tests/programs
HARNESS := $(addprefix build/include/, kselftest.h kselftest_harness.h)
$(BIN)/vectors: $(TESTS)/vectors.c
$(BIN)/bound: $(TESTS)/bound.c
$(BIN)/bound: LDLIBS += -lgmp
$(BIN)/verdict: $(TESTS)/verdict.c $(addprefix tools/tabhashctl/, results.c verdict.c)
$(BIN)/debugfs: $(TESTS)/debugfs.c $(HARNESS)
$(BIN)/debugfs: EXTRA := -isystem build/include -Wno-sign-compare
$(BIN)/few-caps: $(TESTS)/few-caps.c
$(BIN)/idle-sockets: $(TESTS)/idle-sockets.c
$(BIN)/few-caps $(BIN)/idle-sockets: private INCLUDES :=
$(BIN)/traffic: $(TESTS)/traffic.c
$(BIN)/traffic: LDLIBS += -lpcap

$(BIN)/fuzz: $(TESTS)/fuzz.c $(READER)
$(BIN)/fuzz: private CC := clang
# Where vm.mmap_rnd_bits is 32, a PIE may land on the heap of an AddressSanitizer before clang 18.
$(BIN)/fuzz: EXTRA := -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -no-pie
$(BIN)/fuzz: LDLIBS += $(READER_LIBS)

$(BIN)/quality: $(wildcard userspace-tests/quality/*.c) $(READER) build/include/linux/jhash.h
$(BIN)/quality: EXTRA := -fopenmp -Ibuild/include
$(BIN)/quality: LDLIBS += $(READER_LIBS) -lm

# As in the kernel, the compiler makes no vector code of scalar code.
$(BIN)/compare: $(wildcard benchmarks/compare/*.c) $(READER) $(wildcard module/x86/*.S) \
	build/include/linux/jhash.h
$(BIN)/compare: EXTRA := -fno-tree-vectorize -Wa,--noexecstack -Ibuild/include -pthread
$(BIN)/compare: LDLIBS += $(READER_LIBS) -lm

$(BIN)/ovs-flows: $(TESTS)/ovs-flows.c
$(BIN)/ovs-reload: benchmarks/ovn/reload.c
$(BIN)/ovs-tunnel: $(TESTS)/ovs-tunnel.c
$(BIN)/ovs-flows $(BIN)/ovs-reload $(BIN)/ovs-tunnel: LDLIBS += -lmnl
$(BIN)/ovs-flows $(BIN)/ovs-reload $(BIN)/ovs-tunnel: private INCLUDES := -idirafter .

# These see libtabhash only as it is installed.
LIBRARY_USERS := $(addprefix $(BIN)/, xdp-lb bench-bpf agree balancer)
$(LIBRARY_USERS): $(LIB)/libtabhash.a
$(LIBRARY_USERS): private INCLUDES := -I$(LIB)/include -isystem build/bpf -isystem build/include \
	-idirafter .
$(LIBRARY_USERS): LDLIBS += -lbpf
$(BIN)/xdp-lb: samples/xdp/loader.c build/bpf/samples/xdp/balancer.skel.h
$(BIN)/bench-bpf: benchmarks/bpf/main.c build/bpf/benchmarks/bpf/race.skel.h
$(BIN)/agree: userspace-tests/agree/main.c build/bpf/userspace-tests/agree/forms.skel.h \
	build/bpf/userspace-tests/agree/loaders.skel.h $(HARNESS) | build/bpf/map-only.bpf.o
$(BIN)/balancer: $(TESTS)/balancer.c build/bpf/samples/xdp/balancer.skel.h $(HARNESS)
$(BIN)/agree $(BIN)/balancer: private USER_FLAGS += -Wno-sign-compare
$(BIN)/xdp-lb $(BIN)/balancer: EXTRA := -isystem build/bpf/samples/xdp -Isamples/xdp

BPF_FLAGS := -target bpf -mcpu=v3 -O2 -g -Wall -Werror -I$(LIB)/include \
	-idirafter /usr/include/$(shell gcc -dumpmachine 2>/dev/null) -idirafter build/include
build/bpf/%.bpf.o: %.bpf.c $(HEADERS) $(LIB_HEADERS)
	@mkdir -p $(@D)
	clang $(BPF_FLAGS) -c $< -o $@
build/bpf/map-only.bpf.o: userspace-tests/agree/loaders.bpf.c $(HEADERS) $(LIB_HEADERS)
	@mkdir -p $(@D)
	clang $(BPF_FLAGS) -DMAP_ONLY -c $< -o $@
build/bpf/%.skel.h: build/bpf/%.bpf.o
	PATH=$$PATH:/usr/sbin bpftool gen skeleton $< name $(*F) >$@
build/bpf/benchmarks/bpf/race.bpf.o: build/include/bare-jhash.h
build/include/bare-jhash.h: build/include/linux/jhash.h
	grep -v '^#include' $< >$@

.DELETE_ON_ERROR:
.SECONDARY:

# The peer and the test harness are the kernel's own.
FROM_KERNEL = source=$$(scripts/guest/source.sh) && install -Dm644 "$$source/$(1)/$(@F)" $@
build/include/linux/jhash.h:
	$(call FROM_KERNEL,include/linux)
$(HARNESS):
	$(call FROM_KERNEL,tools/testing/selftests)

$(BIN)/%: $(HEADERS)
	@test -n '$(filter %.c,$^)' || { echo 'there is no program $*' >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) $(USER_FLAGS) $(CPPFLAGS) $(CFLAGS) $(EXTRA) $(LDFLAGS) \
		$(filter %.c %.S %.o,$^) $(filter %.a,$^) $(LDLIBS) -o $@
