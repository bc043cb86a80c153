#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# debian.sh SUITE: print the path of a small Debian system of that suite, with its DKMS, compiler and
# initramfs-tools, and no kernel. Making it needs root.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

suite=$1
packages=bzip2,dkms,gcc,initramfs-tools,make,mount,openssl,patch,xz-utils,zstd
# What the packages of its kernel headers depend on
case $suite in
bullseye | bookworm) packages+=,dwarves,libelf1 ;;
*) packages+=,gcc-14-for-host,libelf1t64,pahole ;;
esac

unpack() {
	say "fetching a system of Debian $suite"
	debian_source "$suite" | as_root mmdebstrap --quiet --variant=apt "--include=$packages" "$suite" "$1/root" -
}

need chroot
echo "$(cached "system-$suite-$(digest <<<"$packages")" unpack)/root"
