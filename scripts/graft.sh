#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# graft.sh TREE: put all of tabhash into a kernel tree, as lib/tabhash, replacing any earlier copy.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

copy() {
	tar -C "$1" --exclude={'*.o','*.ko','*.mod*','.*.cmd',modules.order,'*.inc',xdp,go} -c "${@:3}" |
		tar -C "$2" -x --no-same-owner
}

cd "$1"
rm -rf lib/tabhash include/linux/tabhash*
mkdir -p lib/tabhash include
copy "$TOP" lib/tabhash Kbuild Kconfig fixtures kunit module samples
copy "$TOP/include" include linux net

# sed -i writes a new file, so a hard-linked original stays as it is.
grep -q tabhash lib/Kconfig || sed -i '$a source "lib/tabhash/Kconfig"' lib/Kconfig
# shellcheck disable=SC2016 # for make to expand
grep -q tabhash lib/Makefile || sed -i '$a obj-$(CONFIG_TABHASH) += tabhash/' lib/Makefile
