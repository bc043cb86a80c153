#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patched.sh SERIES: print the cache folder of the kernel net-SERIES with our patches.
# It is a copy of that kernel, in which only what the patches touch is built again.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

series=$1
source=$("$TOP/scripts/guest/source.sh" "$series")
unpatched=$("$TOP/scripts/guest/kernel.sh" "net-$series")

compile() {
	local dir=$1 old make=(kbuild "net-$series" -C "$1/linux" O=build)

	say "building the patched $series kernel"
	for old in "$CACHE/patched-$series"-*/; do
		[ "$old" = "$dir/" ] || rm -rf "$old" "${old%/}.lock"
	done
	link_tree "$source" "$dir/linux"
	cp -a "$unpatched/linux/build" "$dir/linux"
	TABLES='' OUT=$dir/patches "$TOP/scripts/patches.sh" "$source"
	# git apply writes new files, so the hard-linked originals stay as they are.
	GIT_CEILING_DIRECTORIES=$dir git -C "$dir/linux" apply "$dir"/patches/*.patch
	logged "$dir/log" "${make[@]}" olddefconfig
	compiling "$dir/log" "${make[@]}" "-j$JOBS" vmlinux modules
	! grep -E '(tabhash[^ :]*|cls_flower|flow_table[a-z_]*|hashtab)\.[ch]:.*warning:' "$dir/log" ||
		die "the patched kernel does not build cleanly"
	ln -s linux/build "$dir/build"
	ln -s build/vmlinux "$dir/image"
}

key=$(cd "$TOP" && { echo "$unpatched"; cat Kbuild Kconfig patches/*/* scripts/patches.sh
	find include module -name '*.[chS]' ! -path 'module/bench/*' | sort | xargs cat; } | digest)
cached "patched-$series-$key" compile
