#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# debian.sh SUITE: print the path of a small Debian system of that suite, with its DKMS, compiler and
# initramfs-tools, and no kernel. Making it needs root.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

suite=$1
packages=bzip2,dkms,dwarves,gcc,initramfs-tools,libelf1,make,mount,openssl,patch,xz-utils,zstd
# Debian 13 has renamed two of them.
[ "$suite" != trixie ] || packages=${packages/dwarves/pahole} packages=${packages/libelf1/libelf1t64}

unpack() {
	say "fetching a system of Debian $suite"
	debian_source "$suite" | as_root mmdebstrap --quiet --variant=apt "--include=$packages" "$suite" "$1/root" -
}

need chroot
echo "$(cached "system-$suite-$(digest <<<"$packages")" unpack)/root"
