# SPDX-License-Identifier: GPL-2.0
# A table of contents: the logic is under scripts/, and the kernel reads Kbuild.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
PREFIX ?= /usr/local

# The module's options. "make install" takes those of the last build, unless it is given others.
OPTIONS := $(filter CONFIG_TABHASH%,$(MAKEOVERRIDES))

export KVER KDIR PREFIX DESTDIR

.NOTPARALLEL:
.PHONY: modules net-modules install-net-modules uninstall-net-modules net-deb \
	tools lib install install-lib uninstall uninstall-lib deb xdp-lb \
	bench bench-bpf bench-ovn bench-packets patches compare profile report quality vectors \
	kunit test test-all lint docs shell clean help

modules:	## tabhash.ko, for the kernel KVER=release or KDIR=folder
	@test -d '$(KDIR)' || { echo 'no kernel headers in $(KDIR): install them, give KDIR,' \
		'or try "make bench", which needs none' >&2; exit 1; }
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' $$(scripts/toolchain.sh '$(KDIR)') modules
	@mkdir -p build
	@echo '$(OPTIONS)' >build/options

net-modules:	## faster Open vSwitch and flower modules for that kernel; takes KERNEL_SRC, SIGN_KEY, SIGN_CERT
	@scripts/net-modules.sh

install-net-modules: net-modules	## install them, with the stock modules as a fallback; takes DESTDIR, PREFIX
	@scripts/install-net.sh install

uninstall-net-modules:	## undo that
	@scripts/install-net.sh uninstall

net-deb: net-modules	## [apt] a Debian package of them, into build/net-deb
	@scripts/net-deb.sh

tools:		## build/bin/tabhashctl
	@$(MAKE) -s -f scripts/user.mk build/bin/tabhashctl

lib:		## libtabhash and its headers, into build/lib
	@$(MAKE) -s -f scripts/user.mk library

install-lib:	## install them; takes DESTDIR, PREFIX, LIBDIR
	@$(MAKE) -s -f scripts/user.mk install-library

uninstall-lib:	## undo that
	@$(MAKE) -s -f scripts/user.mk uninstall-library

xdp-lb:		## [apt] the sample load balancer, build/bin/xdp-lb
	@scripts/build.sh bpf xdp-lb

install: tools	## module, headers and tool; takes DESTDIR, PREFIX, KVER, KDIR
	@$(MAKE) modules $(or $(OPTIONS),$$(cat build/options 2>/dev/null))
	@scripts/install.sh install

uninstall:	## undo that
	@scripts/install.sh uninstall

deb:		## [apt] Debian packages, into build/deb
	@scripts/deb.sh

bench:		## [apt] race jhash in a guest; takes PCAP, FORMAT=table|json, SUITES, SET, BATCH_PATH
	@scripts/bench.sh

bench-bpf:	## [apt] race jhash in BPF test runs on this machine's kernel; needs root
	@scripts/bench-bpf.sh

bench-ovn:	## [apt] whole packets on a node of OVN, patched against stock; takes NODES, RUNS, CONTROL=1
	@scripts/bench-ovn.sh

bench-packets:	## [apt] whole packets through the kernel's tables, patched against unpatched
	@scripts/bench-packets.sh

patches:	## [apt] a series that puts those tables on tabhash; takes KDIR, TABLES, EXTRAS, OUT
	@scripts/patches.sh $(if $(filter file,$(origin KDIR)),,'$(KDIR)')

compare:	## [apt] user space: against XXH3 and CRC32C, and the machine's limits
	@scripts/compare.sh

profile:	## [apt] a perf report of the benchmark; takes SUITES
	@scripts/profile.sh

report:		## [apt] SVG charts from a fresh run, into build/report
	@scripts/report.sh

quality:	## [apt] the experiments on the guarantees; takes SEED
	@scripts/quality.sh

vectors:	## [apt] check the schemes against known answers; takes VECTORS=file
	@scripts/vectors.sh

kunit:		## [apt] only the KUnit suites, in a guest; takes KERNEL
	@scripts/kunit.sh

test:		## [apt] KUnit and selftests in one guest, and the user-space tests; takes ONLY
	@scripts/test.sh

test-all:	## [apt] every job that has not yet passed on this code; takes ONLY, ACCEL, FRESH=1
	@scripts/test.sh all

lint:		## [apt] checkpatch, sparse, W=1, shellcheck, and the manual
	@scripts/lint.sh

docs:		## [apt] the manual as HTML, into build/docs
	@scripts/docs.sh

shell:		## [apt] a shell in a guest with the module loaded; takes KERNEL, MODULE=yours.c
	@scripts/shell.sh

clean:		## remove what was built here; the cached kernels stay
	rm -rf build Module.symvers modules.order
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' \) -exec rm -f {} +

help:		## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 23
	@printf '\n%s\n' '[apt] On Debian, this target installs the packages that it lacks, with sudo.'
