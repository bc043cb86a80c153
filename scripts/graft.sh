#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# graft.sh TREE [SOURCE]: put tabhash into a kernel tree, as lib/tabhash, replacing any earlier
# copy. With SOURCE, put in only what the kernel's own tables need, fitted to that kernel source.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

PAGES=Documentation/core-api/tabhash

copy() {
	tar -C "$1" --exclude={'*.o','*.ko','*.mod*','.*.cmd',modules.order,'*.inc',xdp,go} -c "${@:3}" |
		tar -C "$2" -x --no-same-owner
}

everything() {
	copy "$TOP" lib/tabhash Kbuild Kconfig kunit module samples
	copy "$TOP/include" include linux
}

for_the_tables() {
	local file to unaligned=asm/unaligned.h

	# shellcheck disable=SC2046 # patterns
	for file in $(cd "$TOP" && printf '%s\n' $(grep -v '^#' patches/library/files)); do
		case $file in
		include/*) to=$file ;;
		module/*) to=lib/tabhash/$file ;;
		*) to=$PAGES/${file##*/} ;;
		esac
		install -Dm644 "$TOP/$file" "$to"
	done
	cp "$TOP"/patches/library/{Kbuild,Kconfig} lib/tabhash
	cp "$TOP/patches/library/index.rst" $PAGES
	grep -q tabhash $PAGES/../index.rst || sed -i 's|^   xarray$|&\n   tabhash/index|' $PAGES/../index.rst

	# Take out what serves other kernels, the benchmark, and the rest of the manual.
	[ ! -e "$1/include/linux/unaligned.h" ] || unaligned=linux/unaligned.h
	sed -i "\|^/\* 6.12 moved|,\|^#include <asm/unaligned.h>|d" include/linux/tabhash/compat.h
	sed -i "0,/^#endif$/s||#include <$unaligned>|" include/linux/tabhash/compat.h
	sed -i 's|linux/tabhash/internal/compat.h|linux/sched/mm.h|; s/tabhash_set_active/set_active/' \
		lib/tabhash/module/map/memory.c
	sed -i '/bench/d' lib/tabhash/module/main.c
	sed -i '/^extern const struct tabhash \*__tabhash_default/,/^}$/d' include/linux/tabhash.h
	sed -i '/^#ifdef CONFIG_TABHASH_DEFAULT/,/^#endif/d' lib/tabhash/module/everyday.c
	sed -i '/^$/N; /^\n$/D' include/linux/tabhash.h lib/tabhash/module/everyday.c
	# shellcheck disable=SC2016 # backquotes of reStructuredText
	sed -i -E 's|kernel-doc:: module/|kernel-doc:: lib/tabhash/module/|
		/:doc:`(map|security|signatures)`/!s/:doc:`[a-z-]*`/the manual of the tabhash project/g' \
		$PAGES/*.rst
	find include/linux/tabhash* lib/tabhash -name '*.[ch]' -exec \
		sed -i "s|Documentation/|$PAGES/|" {} +
}

cd "$1"
rm -rf lib/tabhash include/linux/tabhash*
mkdir -p lib/tabhash include/linux
if [ -n "${2:-}" ]; then for_the_tables "$2"; else everything; fi

# sed -i writes a new file, so a hard-linked original stays as it is.
grep -q tabhash lib/Kconfig || sed -i '$a source "lib/tabhash/Kconfig"' lib/Kconfig
# shellcheck disable=SC2016 # for make to expand
grep -q tabhash lib/Makefile || sed -i '$a obj-$(CONFIG_TABHASH) += tabhash/' lib/Makefile
