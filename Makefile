# SPDX-License-Identifier: GPL-2.0
# A table of contents: the logic is under tools/, and the kernel reads Kbuild.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
PREFIX ?= /usr/local
export KVER KDIR PREFIX DESTDIR

.NOTPARALLEL:
.PHONY: modules tools install uninstall deb bench compare profile report quality vectors \
	test test-all lint docs shell clean help

modules:	## tabhash.ko, for the kernel KVER=release or KDIR=folder
	@test -d '$(KDIR)' || { echo 'no kernel headers in $(KDIR): install them, give KDIR,' \
		'or try "make bench", which needs none' >&2; exit 1; }
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' modules

tools:		## build/bin/tabhashctl
	@$(MAKE) -s -f tools/user.mk build/bin/tabhashctl

install: modules tools	## module, headers and tool; takes DESTDIR, PREFIX, KVER, KDIR
	@tools/install.sh install

uninstall:	## undo that
	@tools/install.sh uninstall

deb:		## Debian packages, into build/deb
	@tools/deb.sh

bench:		## the benchmark, in a guest; takes PCAP, FORMAT=json, SUITES, SET, BATCH_PATH
	@tools/bench.sh

compare:	## user space: against XXH3 and CRC32C, other designs, the machine's limits
	@tools/compare.sh

profile:	## a perf report of the benchmark; takes SUITES
	@tools/profile.sh

report:		## SVG charts from a fresh run, into build/report
	@tools/report.sh

quality:	## the experiments on the guarantees; takes SEED
	@tools/quality.sh

vectors:	## check the schemes against known answers; takes VECTORS=file
	@tools/vectors.sh

test:		## KUnit and kselftests in guests, and the user-space tests; takes ONLY
	@tools/test.sh

test-all:	## the same on every supported kernel and architecture; takes ONLY
	@tools/test.sh all

lint:		## checkpatch, sparse, W=1, shellcheck, and the manual
	@tools/lint.sh

docs:		## the manual as HTML, into build/docs
	@tools/docs.sh

shell:		## a shell in a guest with the module loaded; takes KERNEL
	@tools/shell.sh

clean:		## remove what was built here; the cached kernels stay
	rm -rf build Module.symvers modules.order
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' \) -exec rm -f {} +

help:		## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 11
