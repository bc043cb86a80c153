#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# herd7.sh FILE: run a litmus test on the memory model of the newest kernel source.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# Only Debian's sid has herd7, so it is unpacked with the libraries that it was built for.
unpack() {
	say "fetching herd7"
	for package in herdtools7 libc6 libgmp10; do
		SUITE=sid deb_unpack $package "$1"
	done
}

file=$(realpath "$1")
root=$(cached herd7 unpack)
libraries=$root/usr/lib/x86_64-linux-gnu
source=$("$TOP/scripts/guest/source.sh" newest)
cd "$source/tools/memory-model"
exec "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" "$root/usr/bin/herd7" \
	-set-libdir "$(dirname "$(find "$root" -name stdlib.cat -print -quit)")" \
	-conf linux-kernel.cfg "$file"
