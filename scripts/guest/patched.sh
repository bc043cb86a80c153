#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patched.sh KIND SERIES: print the cache folder of the kernel net-SERIES with our patches.
# It is a copy of that kernel, in which only what the patches touch is built again.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

kind=$1 series=$2
case $kind in
uninitialized) steps=uninitialized ;;
hints) steps=0 ;;
restructured) steps=1 ;;
patched) steps='0 1 2' ;;
control) steps='0 1 2 control' ;;
esac
source=$("$TOP/scripts/guest/source.sh" "$series")
unpatched=$("$TOP/scripts/guest/kernel.sh" "net-$series")

# An earlier build of this kind is a nearer start than the unpatched kernel. Files that have not
# changed since then keep their times.
compile() {
	local dir=$1 make=(kbuild "net-$series" -C "$1/linux" O=build) old file

	say "building the $kind $series kernel"
	link_tree "$source" "$dir/linux"
	TABLES=$(patched_tables) STEPS=$steps EXTRAS='' OUT=$dir/patches \
		"$TOP/scripts/patches.sh" "$source" >/dev/null
	# git apply writes new files, so the hard-linked originals stay as they are.
	GIT_CEILING_DIRECTORIES=$dir git -C "$dir/linux" apply "$dir"/patches/*.patch
	for old in "$CACHE/$kind-$series"-*/; do
		[ "$old" != "$dir/" ] || continue
		if [ -e "$old/.complete" ] && [ "$(readlink "$old/unpatched")" = "$unpatched" ]; then
			mv "$old/linux/build" "$dir/linux"
			sed -n 's|^+++ b/||p' "$dir"/patches/*.patch "$old"/patches/*.patch | while read -r file; do
				if cmp -s {"$old","$dir"}/linux/"$file"; then
					touch -r {"$old","$dir"}/linux/"$file"
				elif [ -e "$dir/linux/$file" ]; then
					sed -i '' "$dir/linux/$file"
				fi
			done
		fi
		rm -rf "$old" "${old%/}.lock"
	done
	[ -e "$dir/linux/build" ] || cp -a "$unpatched/linux/build" "$dir/linux"
	logged "$dir/log" "${make[@]}" olddefconfig
	compiling "$dir/log" "${make[@]}" "-j$JOBS" vmlinux modules
	! our_warnings "$dir/log" || die "the $kind kernel does not build cleanly"
	ln -s "$unpatched" "$dir/unpatched"
	ln -s linux/build "$dir/build"
	ln -s build/vmlinux "$dir/image"
}

# shellcheck disable=SC2046 # patterns
key=$(cd "$TOP" && { echo "$unpatched"; find patches/library/*/append -type f | sort | xargs cat
	cat scripts/patches.sh Kbuild $(grep -hv '^#\|^Documentation\|^kunit' patches/library/*/files)
	sed -n '/^---$/,$p' -s patches/*/*.patch; } | digest)
cached "$kind-$series-$key" compile
